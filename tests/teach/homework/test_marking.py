"""Files as students really return them."""

import csv
import math
import shutil
from zipfile import ZipFile

import pytest

import cellkit as ck

from .desk import SECRET, STUDENTS, box, editing, marked, snapshot


def text_of(path):
    return path.read_text(encoding="utf-8-sig")


def test_keys_earn_full_marks_and_empty_workbooks_are_listed(folder):
    marks, warned = marked(folder, folder / "keys")
    assert list(marks.index) == STUDENTS and not warned
    assert (marks["total"] == marks["out_of"]).all()
    assert (marks.loc[:, "C":"efficacy"].sum(axis=1) == 40).all()
    assert "40 of 40 marks" in text_of(folder / "feedback" / "007.html")
    marks, warned = marked(folder, folder)  # the keys in it are not taken for returned work
    assert (marks["total"] == 0).all() and "students/007.xlsx has no answers" in warned


def test_renamed_files_in_folders_and_zips_are_found_and_left_unchanged(folder, returned):
    (returned / "late" / "again").mkdir(parents=True)
    (returned / "007.xlsx").rename(returned / "late" / "again" / "my homework (2)")
    with ZipFile(returned / "mine.zip", "w") as archive:
        archive.write(returned / "김민수.xlsx", "a/b.XLSX")
        archive.writestr("__MACOSX/a/._b.XLSX", "x")
    (returned / "김민수.xlsx").unlink()
    (returned / "~$20260002.xlsx").write_bytes(b"x")
    whole = shutil.make_archive(str(returned), "zip", returned)
    before = snapshot(returned)
    for source in returned, whole, list(returned.iterdir()):
        marks, warned = marked(folder, source)
        assert list(marks["total"]) == [40, 40, 40] and not warned
    assert snapshot(returned) == before


def test_missing_damaged_and_stray_files_are_listed_and_get_no_mark(folder, returned):
    (returned / "007.xlsx").unlink()
    damaged = returned / "20260002.xlsx"
    damaged.write_bytes(damaged.read_bytes()[:3000])
    (returned / "scan.pdf").write_bytes(b"%PDF-1.4")
    (returned / "empty.xlsx").touch()
    (returned / "broken.zip").write_bytes(b"PK\x03\x04 and no more")
    ck.example().to_excel(returned / "shop.xlsx")
    marks, warned = marked(folder, returned)
    assert marks["total"].isna().tolist() == [True, True, False]
    assert "20260002.xlsx is damaged" in marks.loc["20260002", "note"]
    for listed in warned, text_of(folder / "summary.html"):
        names = [
            "Student 007: No workbook",
            "20260002.xlsx",
            "scan.pdf",
            "empty.xlsx",
            "broken.zip",
            "shop.xlsx",
        ]
        assert [name for name in names if name not in listed] == []
    rows = list(csv.DictReader(text_of(folder / "marks.csv").splitlines()))
    assert [row["total"] for row in rows] == ["", "", "40.0"]
    assert "right answer" not in text_of(folder / "feedback" / "007.html")


def test_doubled_files(folder, returned):
    shutil.copy(returned / "007.xlsx", returned / "copy.xlsx")
    shutil.copy(folder / "students" / "김민수.xlsx", returned / "empty.xlsx")
    with editing(shutil.copy(returned / "20260002.xlsx", returned / "second try.xlsx")) as book:
        box(book, "6a", "moves").value = 1
    marks, warned = marked(folder, returned)
    assert marks["total"].fillna(-1).tolist() == [40, -1, 40]
    assert "007.xlsx, copy.xlsx" in warned and "empty.xlsx" in warned
    assert "20260002.xlsx (40 marks), second try.xlsx (37 marks)" in warned


def test_a_download_that_was_cut_short_and_a_link_to_itself_are_listed(folder, tmp_path):
    returned = tmp_path / "download"
    returned.mkdir()
    with ZipFile(returned / "class.zip", "w") as archive:
        for student in STUDENTS:
            archive.write(folder / "keys" / f"{student}.xlsx", f"{student}.xlsx")
    (returned / "class.zip").write_bytes((returned / "class.zip").read_bytes()[:-2000])
    (returned / "link").symlink_to("link")
    marks, warned = marked(folder, returned)
    assert marks["total"].isna().all()
    assert "class.zip is a zip file that was cut short" in warned
    assert "link is not an ordinary file" in warned


def test_hidden_rows_and_a_working_copy_of_the_shop_do_no_harm(folder, returned):
    with editing(returned / "007.xlsx") as book:
        book["Questions"].row_dimensions[box(book, "1a").row].hidden = True
        book["Questions"]["XFD9000"] = "far away"
        working = book.copy_worksheet(book["Shop"])
        working["B2"] = 1
        book.move_sheet(working, -3)
    assert marked(folder, returned)[0].loc["007", ["total", "note"]].tolist() == [40, ""]


def test_altered_files_are_marked_against_the_key(folder, returned):
    with editing(returned / "007.xlsx") as book:
        book["Shop"]["B3"] = 1
        box(book, "weight").value = 0.9
    with editing(returned / "20260002.xlsx") as book:
        box(book, "student").value = "Ana"
        del book["Shop"]
    with editing(returned / "김민수.xlsx") as book:
        box(book, "code").value = None
        box(book, "M1", "M2").value = box(book, "M1", "M3").value = box(book, "M1", "M4").value = 1
    marks, warned = marked(folder, returned)
    assert list(marks["total"]) == [40, 40, 40]
    assert "007.xlsx was altered: the weight, part P2." in warned
    assert "20260002.xlsx was altered: the student's ID, the whole shop." in warned
    assert "김민수.xlsx was altered: the code, the given S of M1" in warned


def test_inserted_rows_and_renamed_sheets_do_no_harm_but_a_lost_table_does(folder, returned):
    with editing(returned / "007.xlsx") as book:
        sheet = book["Questions"]
        sheet.merged_cells.ranges.clear()
        sheet.insert_rows(15, 3)
        sheet.insert_cols(5)
        sheet.insert_cols(1)
        sheet["M20"] = "my working"
        sheet.title = "Answers"
    with editing(returned / "20260002.xlsx") as book:
        book["Questions"].cell(box(book, "6a").row, 1).value = None
    marks, _ = marked(folder, returned)
    assert marks.loc["007", ["total", "note"]].tolist() == [40, ""]
    assert math.isnan(marks.loc["20260002", "total"])
    assert "table of question 6 cannot be found" in marks.loc["20260002", "note"]


def test_another_students_shop_and_another_homework_earn_no_mark(folder, returned, tmp_path):
    with editing(shutil.copy(returned / "20260002.xlsx", returned / "007.xlsx")) as book:
        box(book, "student").value = "007"
    ck.make_homework(["김민수"], tmp_path / "last year", secret="another")
    shutil.copy(tmp_path / "last year" / "keys" / "김민수.xlsx", returned)
    marks, warned = marked(folder, returned)
    assert marks["total"].fillna(-1).tolist() == [-1, 40, -1]
    assert "007.xlsx has this student's ID, but the shop of 20260002" in warned
    assert "김민수.xlsx, with the ID '김민수', matches no key" in warned
    assert "20260002" not in text_of(folder / "feedback" / "007.html")


def test_a_students_text_stays_text_and_mistakes_are_summarised(folder, returned):
    for student in STUDENTS[:2]:
        with editing(returned / f"{student}.xlsx") as book:
            box(book, "1a", "C").value = "<script>alert(1)</script>"
            box(book, "1b", "C").value = "=1/2"  # with no saved result
            box(book, "7a", "ones").value = 33
    (returned / "007.xlsx").rename(returned / "=1+1.xlsx")
    shutil.copy(folder / "students" / "김민수.xlsx", returned / "김민수.xlsx")
    (returned / "김민수.xlsx").rename(returned / "@sum.xlsx")
    marks, warned = marked(folder, returned)
    assert list(marks["total"]) == [37, 37, 0]
    assert "1a C: <script>" in warned and "1b C: (a formula" in warned
    feedback = text_of(folder / "feedback" / "007.html")
    summary = text_of(folder / "summary.html")
    assert all("&lt;script&gt;" in page and "<script" not in page for page in (feedback, summary))
    assert "The matrix counts repeated visits" in feedback
    assert "<td>The matrix counts repeated visits</td><td>2</td>" in summary
    fields = [f for row in csv.reader(text_of(folder / "marks.csv").splitlines()) for f in row]
    assert "'@sum.xlsx has no answers in its boxes." in fields
    assert not any(field.startswith(tuple("=+-@")) for field in fields)


def test_a_changed_or_missing_key_is_listed_and_can_be_made_again(folder, returned):
    with editing(folder / "keys" / "007.xlsx") as book:
        book["Shop"]["B3"] = 1
    (folder / "keys" / "20260002.xlsx").unlink()
    marks, warned = marked(folder, returned)
    assert marks["total"].fillna(-1).tolist() == [-1, -1, 40]
    assert "007.xlsx has been changed" in warned and "20260002.xlsx is missing" in warned
    (folder / "keys" / "007.xlsx").unlink()
    ck.make_homework(STUDENTS, folder, secret=SECRET)
    assert list(marked(folder, returned)[0]["total"]) == [40, 40, 40]


def test_a_later_format_and_wrong_folders_are_named(folder, returned):
    with editing(returned / "007.xlsx") as book:
        book["Questions"].cell(book["Questions"].max_row, 1).value = "cellkit homework format 2"
    assert "format 2, and this cellkit reads format 1" in marked(folder, returned)[1]
    with pytest.raises(ck.InputError, match="no keys in"):
        ck.mark_homework(returned, folder)
    with pytest.raises(ck.InputError, match="no folder or file"):
        ck.mark_homework(folder, returned / "nothing")
