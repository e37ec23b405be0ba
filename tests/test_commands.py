"""The command line: its messages name options, and it never replaces a user's file."""

import shlex
import subprocess
import sys

import pytest

import cellkit as ck
from cellkit.cli import main

ROUTINGS = "part,routing\nA,Saw-Mill\nB,Saw-Mill\nC,Drill-Press\nD,Drill-Press\n"


@pytest.fixture
def run(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("HOME", str(tmp_path))
    (tmp_path / "r.csv").write_text(ROUTINGS, "utf-8")

    def call(line):
        monkeypatch.setattr(sys, "argv", ["cellkit", *shlex.split(line)])
        main()

    return call


def test_the_module_is_the_same_as_the_command(tmp_path):
    subprocess.run([sys.executable, "-m", "cellkit", "course", tmp_path], check=True)
    assert (tmp_path / "notebooks" / "01_worked_example.ipynb").is_file()


def test_bad_input_ends_with_its_message(run):
    with pytest.raises(SystemExit, match=r"r\.csv"):
        run("course r.csv")


@pytest.mark.parametrize(
    ("line", "option"),
    [
        ("advise r.csv --max-size 0", "--max-size"),
        ("advise r.csv --time-limit -1", "--time-limit"),
        ("walkthrough --cells 99", "--cells"),
        ("tables slides --weight 2", "--weight"),
        ("app --port 0", "--port"),
        ("homework r.csv hw --secret 'a long enough phrase'", "--column"),
    ],
)
def test_a_message_names_the_option(run, line, option):
    with pytest.raises(SystemExit, match=option) as caught:
        run(line)
    assert "`" not in str(caught.value)


def test_the_proposed_command_runs_when_pasted(run, tmp_path, capsys):
    rows = [
        f"{part},{step},{machine}"
        for part in "ABC"
        for step, machine in enumerate(["Saw", "Mill", "Oven"], 1)
    ]
    header = "Part in $HOME,Step,Machine that's used"
    (tmp_path / "it's mine.csv").write_text("\n".join([header, *rows]), "utf-8")
    with pytest.raises(SystemExit) as caught:
        run('advise "it\'s mine.csv" --seed 3')
    command = str(caught.value).splitlines()[-1].strip().removeprefix("cellkit ")
    assert "--seed 3" in command
    run(command)
    assert "3 machines, 3 parts" in capsys.readouterr().out


@pytest.mark.parametrize(
    "line",
    ["advise r.xlsx --excel=~/r.xlsx", "advise r.csv --machine-table r.xlsx --excel r.xlsx"],
)
def test_an_input_is_never_replaced_even_by_force(run, tmp_path, line):
    ck.example().to_excel(tmp_path / "r.xlsx")
    with pytest.raises(SystemExit, match=r"r\.xlsx"):
        run(f"{line} --force")
    assert ck.read_shop(tmp_path / "r.xlsx") == ck.example()


@pytest.mark.parametrize(
    ("line", "name"),
    [
        ("advise r.csv --excel mine.xlsx", "mine.xlsx"),
        ("advise r.csv --report mine.html", "mine.html"),
        ("walkthrough -o mine.html", "mine.html"),
        ("walkthrough mine.html", "mine.html"),
    ],
)
def test_a_users_file_is_refused_before_any_work(run, tmp_path, capsys, line, name):
    (tmp_path / name).write_bytes(b"my own work")
    with pytest.raises(SystemExit, match="--force"):
        run(line)
    assert (tmp_path / name).read_bytes() == b"my own work"
    assert capsys.readouterr().out == ""
    run(f"{line} --force")
    run(line)  # Now it is cellkit's own.
    assert (tmp_path / name).read_bytes() != b"my own work"
