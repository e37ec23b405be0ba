"""What a student does to a workbook, and what a lecturer then sees."""

import warnings
from contextlib import contextmanager
from functools import cache

import openpyxl

import cellkit as ck
from cellkit.teach.homework.fair_shops import draw_task

SECRET = "a phrase for the tests"
STUDENTS = ["007", "20260002", "김민수"]


@cache
def tasks(count, weight=0.5):
    return [draw_task(str(student), b"key", weight) for student in range(count)]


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


def marked(folder, returned):
    """The marks, and the text of all warnings."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        marks = ck.mark_homework(folder, returned)
    return marks, "\n".join(str(warning.message) for warning in caught)


def snapshot(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}
