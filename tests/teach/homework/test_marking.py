"""Files as students really return them."""

import csv
import math
import shutil
from zipfile import ZipFile

import pandas as pd
import pytest

import cellkit as ck

from .desk import SECRET, STORED, STUDENTS, box, editing, marked, snapshot, solve


def text_of(path):
    return path.read_text(encoding="utf-8-sig")


def totals(folder, returned):
    return marked(folder, returned)[0]["total"].fillna(-1).tolist()


def rows_of(folder):
    rows = csv.DictReader(text_of(folder / "marks.csv").splitlines())
    return {row["student"]: row for row in rows}


def test_right_work_earns_full_marks_and_an_empty_workbook_none(folder, returned):
    shutil.copy(folder / "students" / "김민수.xlsx", returned)
    marks, warned = marked(folder, returned)
    assert marks["total"].to_dict() == dict(zip(STUDENTS, [40, 40, 0], strict=True))
    assert (marks.loc[:, "C":"efficacy"].sum(axis=1) == marks["total"]).all()
    assert "40 of 40 marks" in text_of(folder / "feedback" / "007.html")
    assert "김민수.xlsx has no answers" in warned and "007" not in warned


def test_a_trial_with_the_keys_leaves_no_marks_behind(folder):
    marks, warned = marked(folder, folder / "keys")
    assert (marks["total"] == marks["out_of"]).all() and not warned
    assert (folder / "trial" / "summary.html").exists() and not (folder / "marks.csv").exists()
    assert totals(folder, folder) == [-1, -1, -1]


def test_the_lecturers_own_files_are_never_returned_work(folder, returned, tmp_path):
    marked(folder, returned / "007.xlsx")
    shutil.copy(returned / "20260002.xlsx", folder / "students")  # returned in place
    whole = shutil.make_archive(tmp_path / "whole", "zip", tmp_path, "homework")
    with editing(folder / "keys" / "김민수.xlsx"):  # so that the zip has another copy
        pass
    blanks = shutil.make_archive(tmp_path / "students", "zip", folder / "students")
    for source in whole, folder, folder / "students", blanks, [folder / "keys", whole]:
        marks, warned = marked(folder, source)
        assert marks["total"].fillna(-1).tolist() == [40, 40, -1]
        assert len(warned.splitlines()) == 2 and "김민수" in warned
    marks, warned = marked(folder, shutil.copytree(folder / "keys", tmp_path / "renamed"))
    assert marks["total"].isna()["김민수"] and "김민수.xlsx is a copy of your own key" in warned


def test_marking_adds_to_what_is_there(folder, returned, tmp_path):
    with editing(returned / "007.xlsx") as book:
        box(book, "7a", "ones").value = 33
    assert totals(folder, returned / "007.xlsx") == [39, -1, -1]
    feedback = text_of(folder / "feedback" / "007.html")
    assert totals(folder, returned / "20260002.xlsx") == [39, 40, -1]
    (tmp_path / "late").mkdir()
    before = snapshot(folder)
    assert totals(folder, tmp_path / "late") == totals(folder, []) == [39, 40, -1]
    assert snapshot(folder) == before
    shutil.copy(folder / "students" / "007.xlsx", tmp_path / "late")
    (tmp_path / "late" / "20260002.xlsx").write_bytes(b"damaged")
    assert totals(folder, tmp_path / "late") == [39, 40, -1]
    assert text_of(folder / "feedback" / "007.html") == feedback
    assert "repeated visits</td><td>1</td>" in text_of(folder / "summary.html")
    assert [row["total"] for row in rows_of(folder).values()] == ["39.0", "40.0", ""]
    solve(folder, "007", tmp_path / "late")
    marks, warned = marked(folder, tmp_path / "late")
    assert marks["total"]["007"] == 40 and "marks.csv had 39" in warned


@pytest.mark.parametrize("saving", [{}, {"sep": ";", "decimal": ",", "encoding": "utf-16"}])
def test_edits_to_the_marks_are_kept(folder, returned, saving):
    marked(folder, returned / "007.xlsx")
    table = pd.read_csv(folder / "marks.csv", dtype={"note": str})
    table.loc[0, ["student", "total", "note"]] = "7", 35.5, "late; minus 4,5"  # as Excel has 007
    table["group"] = ["A", "B", "C"]
    table.loc[3, ["student", "total"]] = "guest", 12
    table[::-1].to_csv(folder / "marks.csv", index=False, **saving)
    edited = (folder / "marks.csv").read_bytes()
    for _ in range(2):
        marks, _ = marked(folder, returned)
        assert marks["total"].to_dict() == {"007": 35.5, "20260002": 40, "guest": 12, "김민수": 40}
        rows = rows_of(folder)
        assert (rows["007"]["note"], rows["김민수"]["note"]) == ("late; minus 4,5", "")
        assert [rows[student]["group"] for student in STUDENTS] == ["A", "B", "C"]
    assert [path.read_bytes() for path in folder.glob("marks (*")] == [edited]


def test_marks_from_before_the_record_are_kept(folder, returned):
    marked(folder, returned / "007.xlsx")
    (folder / "marking.json").unlink()
    assert totals(folder, returned / "20260002.xlsx") == [40, 40, -1]


def test_a_stored_record_is_still_read(folder, returned):
    shutil.copy(STORED / "homework_record_1.json", folder / "marking.json")
    assert totals(folder, returned / "김민수.xlsx") == [39, -1, 40]
    assert "repeated visits</td><td>1</td>" in text_of(folder / "summary.html")


def test_a_lecturers_own_files_are_never_replaced(folder, returned):
    (folder / "feedback").mkdir()
    for name in "marks.csv", "marking.json", "summary.html", "feedback/007.html":
        (folder / name).write_text(f"student,total\nmy own {name},1", encoding="utf-8")
    before = set(snapshot(folder).values())
    marks, warned = marked(folder, returned)
    assert list(marks["total"]) == [40, 40, 40] and before < set(snapshot(folder).values())
    assert "marks (kept 1).csv" in warned and "007 (kept 1).html" in warned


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
    assert "007.xlsx was altered at weight, P2 quantity." in warned
    assert "20260002.xlsx was altered at student, P1 quantity" in warned
    assert "김민수.xlsx was altered at code, M1 M" in warned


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
    assert "007.xlsx has this ID, but the shop of 20260002" in warned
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
    assert "1a C: <script>" in warned and "1b C: #" in warned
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
        book["Questions"].cell(book["Questions"].max_row, 1).value = "cellkit homework format 3"
    assert "format 3, which needs a newer cellkit" in marked(folder, returned)[1]
    with pytest.raises(ck.InputError, match="no keys in"):
        ck.mark_homework(returned, folder)
    with pytest.raises(ck.InputError, match="no folder or file"):
        ck.mark_homework(folder, returned / "nothing")
