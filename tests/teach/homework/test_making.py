"""Rosters, and the files that `make_homework` writes."""

import io
import re
import shutil
import sys
from unittest.mock import Mock
from zipfile import ZipFile

import openpyxl
import pandas as pd
import pytest

import cellkit as ck
from cellkit.cli import main

from .desk import SECRET, STORED, STUDENTS, answers_of, box, editing, marked, snapshot, solve


def shop_in(folder, student, kind="students"):
    return ck.read_shop(folder / kind / f"{student}.xlsx")


@pytest.mark.filterwarnings("error::cellkit.InputWarning")
def test_read_shop_reads_the_shop_that_the_key_solves(made):
    for student in STUDENTS:
        shop = shop_in(made, student)
        assert shop == shop_in(made, student, "keys")
        key = openpyxl.load_workbook(made / "keys" / f"{student}.xlsx")
        assert box(key, "6a", "moves").value == ck.form_cells(shop, 2).moves


def test_every_printed_page_names_its_student(tmp_path):
    made = ck.make_homework([20260001, "R&G"], tmp_path, SECRET)
    for shown, key in zip(["20260001", "R＆G"], made["key"], strict=True):
        for sheet in openpyxl.load_workbook(key):
            assert sheet.oddHeader.right.text == f"{sheet.title}, student {shown}"


def test_a_students_file_holds_no_answer_and_no_secret(made):
    path = made / "students" / "20260002.xlsx"
    book = openpyxl.load_workbook(path)
    assert [(s.title, s.sheet_state) for s in book] == [
        ("Shop", "visible"),
        ("Questions", "visible"),
    ]
    assert answers_of(path) == {}
    assert [box(book, row, "pair").value is None for row in ("1a", "2a")] == [False, True]
    assert sum(v == "?" for row in book["Questions"].values for v in row) == 4
    for file in path, made / "keys" / "20260002.xlsx":
        with ZipFile(file) as archive:
            assert not any(SECRET.encode() in archive.read(name) for name in archive.namelist())


def test_a_key_shows_arithmetic_that_is_true(made):
    sheet = openpyxl.load_workbook(made / "keys" / "20260002.xlsx")["Solution"]
    text = " ".join(str(value) for row in sheet.values for value in row if value is not None)
    sums = re.findall(r"([\d(][\d.() ]*[×/+−][\d.()×/+− ]+) = (\d+(?:\.\d+)?)", text)
    assert len(sums) == 4 * 5 + 2
    for left, right in sums:
        value = eval(left.replace("×", "*").replace("−", "-"))
        assert value == pytest.approx(float(right), abs=0.000501)


def test_a_late_student_changes_nothing_else(folder):
    with editing(folder / "students" / "007.xlsx") as book:  # returned in place
        box(book, "6a", "moves").value = 1
    before = snapshot(folder)
    made = ck.make_homework(["late", *STUDENTS], folder, secret=SECRET)
    assert made["new"].to_dict() == {"late": True} | dict.fromkeys(STUDENTS, False)
    assert before.items() < snapshot(folder).items()
    shop = shop_in(folder, "late")
    for kind in "students", "keys":
        (folder / kind / "late.xlsx").unlink()
    ck.make_homework(["late"], folder, secret=SECRET)
    assert shop_in(folder, "late") == shop


def test_a_new_folder_gets_new_shops_even_with_an_old_secret(tmp_path):
    folders = tmp_path / "2026" / "homework", tmp_path / "2027" / "homework"
    for folder in folders:
        ck.make_homework(["007"], folder, secret=SECRET)
    assert shop_in(folders[0], "007") != shop_in(folders[1], "007")


def test_a_lost_folder_is_made_again_from_one_returned_workbook(returned, tmp_path):
    (tmp_path / "again" / "students").mkdir(parents=True)
    shutil.copy(returned / "007.xlsx", tmp_path / "again" / "students")
    ck.make_homework(STUDENTS, tmp_path / "again", secret=SECRET)
    assert list(marked(tmp_path / "again", returned)[0]["total"]) == [40, 40, 40]


def test_a_long_run_shows_progress(folder, monkeypatch):
    monkeypatch.delenv("TQDM_DISABLE")
    monkeypatch.setattr("cellkit.display._DELAY", -1)
    bar = Mock(return_value=Mock(n=0))
    monkeypatch.setattr("tqdm.auto.tqdm", bar)
    ck.make_homework(STUDENTS, folder, SECRET, progress=False)
    assert not bar.called
    ck.make_homework(STUDENTS, folder, SECRET)
    assert bar.return_value.update.call_count >= len(STUDENTS)


@pytest.mark.parametrize(
    ("roster", "options", "message"),
    [
        (["new"], {"secret": "another"}, "another secret or weight"),
        (["new"], {"weight": 0.3}, "another secret or weight"),
        (["new"], {"secret": " "}, "secret is empty"),
        (["new"], {"secret": None}, "secret is empty"),
        (["new"], {"weight": 1}, "0.1 to 0.9"),
        ([], {}, "no students"),
        (["ab1", "AB1"], {}, "'ab1' more than once"),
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


def test_an_id_keeps_its_capitals(folder):
    ck.make_homework(["Ab1"], folder, SECRET)
    with pytest.raises(ck.InputError, match="'ab1' more than once"):
        ck.make_homework(["ab1"], folder, SECRET)


def test_rosters_of_every_kind(folder, tmp_path):
    def students(roster, **options):
        return list(ck.make_homework(roster, folder, SECRET, **options).index)

    frame = pd.DataFrame({"Name": ["A", "B", "C"], "Kennung": STUDENTS})
    frame.to_excel(tmp_path / "roster.xlsx", index=False)
    text = "\n".join(["학번", *STUDENTS])
    (tmp_path / "roster.csv").write_text(text, encoding="cp949")
    assert students(frame["Kennung"]) == students(iter(STUDENTS)) == STUDENTS
    assert students(text.encode()) == students(io.StringIO(text)) == STUDENTS
    assert students(tmp_path / "roster.csv", encoding="cp949") == STUDENTS
    for roster in frame, tmp_path / "roster.xlsx":
        assert students(roster, column="kennung") == STUDENTS
        with pytest.raises(ck.InputError) as refusal:
            students(roster)
        assert "Kennung" in refusal.value.remedies["column"]


def test_the_commands(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "roster.csv").write_text("id\n=1+1\n", encoding="utf-8")
    for line in "homework roster.csv one --secret abc --weight 0.3", "mark one one/keys":
        monkeypatch.setattr(sys, "argv", ["cellkit", *line.split()])
        main()
    assert "Marked: 1 of 1 student. Out of 40, the mean is 40.0." in capsys.readouterr().out
    assert (
        box(openpyxl.load_workbook(tmp_path / "one" / "keys" / "=1+1.xlsx"), "weight").value == 0.3
    )
    assert "\n'=1+1,4.0," in (tmp_path / "one" / "trial" / "marks.csv").read_text(encoding="utf-8")
    monkeypatch.setattr(sys, "argv", ["cellkit", "homework", "roster.csv", "two"])
    with pytest.raises(SystemExit, match="--secret"):
        main()


@pytest.mark.parametrize(("version", "secret", "weight"), [(1, "format 1", 0.3), (2, SECRET, 0.5)])
def test_stored_homework_is_still_marked_and_its_class_can_grow(tmp_path, version, secret, weight):
    """Lecturers have folders like these: never write them again."""
    folder = shutil.copytree(STORED / f"homework_format_{version}", tmp_path / "homework")
    assert ck.make_homework(["late"], folder, secret, weight)["new"].all()
    for student in "007", "late":
        solve(folder, student, tmp_path / "returned")
    marks, warned = marked(folder, tmp_path / "returned")
    assert marks["total"].to_dict() == {"007": 40, "late": 40} and not warned
    shop = shop_in(folder, "007", "keys")
    (folder / "keys" / "007.xlsx").unlink()
    ck.make_homework(["007"], folder, secret, weight)
    assert shop_in(folder, "007", "keys") == shop
