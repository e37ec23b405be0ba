"""What a student does to a workbook, and what a lecturer then sees."""

import warnings
from contextlib import contextmanager
from functools import cache

import openpyxl

import cellkit as ck
from cellkit.teach.homework.making import draw_task
from tests.conftest import ROOT

STORED = ROOT / "tests" / "stored"
SECRET = "a phrase for the tests"  # that of the stored format 2, from which their class grows
STUDENTS = ["007", "20260002", "김민수"]


@cache
def tasks(count, weight=0.5):
    return [draw_task(str(student), b"key", weight, "") for student in range(count)]


def shop_of(task):
    routings = {f"P{p.number}": [f"M{m}" for m in p.routing] for p in task.parts}
    return ck.Shop.from_routings(routings, {f"P{p.number}": p.quantity for p in task.parts})


@contextmanager
def editing(path):
    book = openpyxl.load_workbook(path)
    yield book
    book.save(path)


def box(book, label, title=None):
    """The cell in the row with this label, under this title or else beside the label."""
    rows = list(book["Questions"].iter_rows())
    at = next(k for k, row in enumerate(rows) if row[0].value == label)
    if title is None:
        return rows[at][1]
    header = next(cell for row in rows[at::-1] for cell in row if cell.value == title)
    return rows[at][header.column - 1]


def answers_of(key):
    """What the yellow boxes of a key hold, by their cells' addresses."""
    cells = [cell for row in openpyxl.load_workbook(key)["Questions"].iter_rows() for cell in row]
    return {
        cell.coordinate: cell.value
        for cell in cells
        if cell.value is not None and cell.fill.fgColor.rgb.endswith("FFF6C8")
    }


def solve(folder, student, target):
    """Save a student's own workbook with the right answers in it."""
    book = openpyxl.load_workbook(folder / "students" / f"{student}.xlsx")
    for address, value in answers_of(folder / "keys" / f"{student}.xlsx").items():
        book["Questions"][address] = value
    target.mkdir(exist_ok=True)
    book.save(target / f"{student}.xlsx")


def marked(folder, returned):
    """The marks, and the text of all warnings."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        marks = ck.mark_homework(folder, returned)
    return marks, "\n".join(
        str(warning.message) for warning in caught if warning.category is ck.InputWarning
    )


def snapshot(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def in_ranges(text, dash):
    """Write each run of names such as M1, M2, M3 by its two ends."""
    runs = []
    for name in text.split(", "):
        if runs and int(name[1:]) == int(runs[-1][-1][1:]) + 1:
            runs[-1].append(name)
        else:
            runs.append([name])
    return ", ".join(dash.join(dict.fromkeys([run[0], run[-1]])) for run in runs)
