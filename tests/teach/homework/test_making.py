"""Rosters, and the files that `make_homework` writes."""

import re
import shutil
import sys
from zipfile import ZipFile

import openpyxl
import pandas as pd
import pytest

import cellkit as ck
from cellkit.__main__ import main
from cellkit.teach.homework.contents import read_contents, read_key
from cellkit.teach.homework.roster import read_roster
from tests.conftest import ROOT

from .desk import SECRET, STUDENTS, box, editing, marked, shop_of, snapshot

STORED = ROOT / "tests" / "stored" / "homework_format_1"


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("kind", ["students", "keys"])
def test_read_shop_reads_the_shop_from_a_workbook(made, kind):
    assert sorted(path.stem for path in (made / kind).iterdir()) == STUDENTS
    assert ck.read_shop(made / kind / "007.xlsx") == shop_of(read_key(made / "keys" / "007.xlsx"))


def test_a_students_file_holds_no_answer_and_no_secret(made):
    path = made / "students" / "007.xlsx"
    book = openpyxl.load_workbook(path)
    assert [(s.title, s.sheet_state) for s in book] == [
        ("Shop", "visible"),
        ("Questions", "visible"),
    ]
    assert read_contents("", path.read_bytes())[0].answers == {}
    assert [box(book, row, "pair").value is None for row in ("1a", "2a")] == [False, True]
    assert sum(str(v).startswith("see 1") for row in book["Questions"].values for v in row) == 4
    for file in path, made / "keys" / "007.xlsx":
        with ZipFile(file) as archive:
            assert not any(SECRET.encode() in archive.read(name) for name in archive.namelist())


def test_a_key_shows_arithmetic_that_is_true(made):
    sheet = openpyxl.load_workbook(made / "keys" / "007.xlsx")["Solution"]
    text = " ".join(str(value) for row in sheet.values for value in row if value is not None)
    sums = re.findall(r"([\d(][\d.() ]*[×/+−][\d.()×/+− ]+) = (\d+(?:\.\d+)?)", text)
    assert len(sums) == 4 * 5 + 2
    for left, right in sums:
        value = eval(left.replace("×", "*").replace("−", "-"))
        assert value == pytest.approx(float(right), abs=0.000501)


def test_a_late_student_changes_nothing_else(folder, tmp_path):
    with editing(folder / "students" / "007.xlsx") as book:  # returned in place
        box(book, "6a", "moves").value = 1
    before = snapshot(folder)
    made = ck.make_homework(["late", *STUDENTS], folder, secret=SECRET)
    assert made["new"].to_dict() == {"late": True} | dict.fromkeys(STUDENTS, False)
    assert before.items() < snapshot(folder).items()
    ck.make_homework(["late"], tmp_path / "alone", secret=SECRET)
    ck.make_homework(["late"], tmp_path / "other", secret="another")
    shops = [
        read_key(f / "keys" / "late.xlsx") for f in (folder, tmp_path / "alone", tmp_path / "other")
    ]
    assert shops[0] == shops[1] != shops[2]


@pytest.mark.parametrize(
    ("roster", "options", "message"),
    [
        (["new"], {"secret": "another"}, "another secret or weight"),
        (["new"], {"weight": 0.3}, "another secret or weight"),
        (["new"], {"secret": " "}, "secret is empty"),
        (["new"], {"secret": None}, "secret is empty"),
        (["new"], {"weight": 1}, "0.1 to 0.9"),
        ([], {}, "no students"),
        (["ab1", "AB1"], {}, "'AB1' more than once"),
        ([7, "7"], {}, "'7' more than once"),
        (["new", "../up", "con", "a:b"], {}, "'../up', 'con', 'a:b', which cannot be the name"),
        (["new", None], {}, "None"),
        ("no_such_roster.csv", {}, "no_such_roster.csv"),
    ],
)
def test_a_refusal_writes_nothing(folder, roster, options, message):
    before = snapshot(folder)
    with pytest.raises(ck.InputError, match=re.escape(message)):
        ck.make_homework(roster, folder, **{"secret": SECRET} | options)
    assert snapshot(folder) == before


@pytest.mark.parametrize(
    ("text", "students"),
    [
        ("007\n\n008\n", ["007", "008"]),
        ("007", ["007"]),
        ("ana\nben\n", ["ana", "ben"]),
        ("Student ID\n007\n008\n", ["007", "008"]),
        ("id\nana\nNA\n", ["ana", "NA"]),
        ("a.b@example.org\nc-d@example.org\n", ["a.b@example.org", "c-d@example.org"]),
        ("Student,ID,Student No.\nAna,1,007\nBen,2,008\n", ["007", "008"]),
        ("Class list\nName;학번\nAna;007\nBen;008\n", ["007", "008"]),
    ],
)
@pytest.mark.filterwarnings("error")
def test_rosters_in_text_files(tmp_path, text, students):
    (tmp_path / "roster.csv").write_text(text, encoding="utf-8")
    assert read_roster(tmp_path / "roster.csv", None) == students


def test_a_roster_with_spaces_is_never_cut_short():
    for text in b"Ana Lee\nBen Ode\n", b"student id\nA 1\nA 2\n":
        with pytest.raises(ck.InputError, match="has spaces"):
            read_roster(text, None)


def test_rosters_in_tables(tmp_path):
    frame = pd.DataFrame({"Name": ["Ana", "Ben"], "Kennung": [20260001, 20260002]})
    frame.to_excel(tmp_path / "roster.xlsx", index=False)
    students = ["20260001", "20260002"]
    assert read_roster(frame["Kennung"], None) == students
    for roster in frame, tmp_path / "roster.xlsx":
        assert read_roster(roster, "kennung") == students
        with pytest.raises(ck.InputError, match="several columns") as refusal:
            read_roster(roster, None)
        assert refusal.value.remedies == {"column": ("Name", "Kennung")}
    with pytest.warns(ck.InputWarning, match="'Kennung', is taken for a header"):
        assert read_roster(frame[["Kennung"]], None) == students
    with pytest.raises(ck.InputError, match=r"row 3.*ID is missing"):
        read_roster(pd.DataFrame({"name": ["Ana", "Ben"], "id": ["1", None]}), None)


def test_the_commands(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "roster.csv").write_text("id\n=1+1\n", encoding="utf-8")
    for line in "homework roster.csv one --secret abc --weight 0.3", "mark one one/keys":
        monkeypatch.setattr(sys, "argv", ["cellkit", *line.split()])
        main()
    assert "Marked: 1 of 1 student. Out of 40, the mean is 40.0." in capsys.readouterr().out
    assert read_key(tmp_path / "one" / "keys" / "=1+1.xlsx").weight == 0.3
    assert "\n'=1+1,4.0," in (tmp_path / "one" / "marks.csv").read_text(encoding="utf-8")
    monkeypatch.setattr(sys, "argv", ["cellkit", "homework", "roster.csv", "two"])
    with pytest.raises(SystemExit, match="--secret"):
        main()


def test_stored_homework_is_still_marked_and_its_class_can_grow(tmp_path):
    """Lecturers have folders like this one: never write it again."""
    folder = shutil.copytree(STORED, tmp_path / "homework")
    marks, warned = marked(folder, folder / "keys")
    assert marks["total"].to_dict() == {"007": 40} and not warned
    assert marked(folder, folder / "students")[0]["total"].to_dict() == {"007": 0}
    assert ck.make_homework(["late"], folder, secret="format 1", weight=0.3)["new"].all()
