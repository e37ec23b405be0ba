"""The students' IDs in a class list, such as an export from Canvas or Moodle."""

import re
from typing import Any

import numpy as np

from ..errors import InputError
from ..messages import Change
from .finding import TOP_ROWS
from .headers import key
from .opening import open_book
from .tables import Table, Texts

# Headers of a column of IDs, without their spaces and punctuation. The surest come first.
_ID_TITLES = (
    r"(student|matric(ulation)?|registration|candidate|roll|sis(user)?|orgdefined)"
    r"(id|number|no|nr)s?|idnum[bm]er|matrikel(nummer|nr)?|학번|学号|學號|学籍番号",
    r"ids?|userid|username|(sis)?login(id)?",
    r"students?",
)
_OTHER_TITLE = r"(?i)(\w+ )?(names?|e-?mail( address)?)|이름|성명|姓名"
# Rows that are no students, by their cells with commas between them.
_NO_STUDENT = (
    r"(?i)(^|,)(points possible|student[, ]+test|test[, ]student|manual posting|muted"
    r"|\w+_previewuser|teacher|instructor|teaching assistant)(,|$)"
    r"|^(overall )?average(,|$)|^(exported|printed|generated|downloaded)\b"
    r"|^(total\b[^,]*|(count|sum|enrolled)[ :=\d]*|[^,]*(: |\b(students|rows|records)\b)[^,]*)"
    r"(,[^,]*)?$"
    r"|^```|^[-=:|, ]+$"
)
_ROUNDED = re.compile(r"\d[.,]\d+E\+\d+")


def read_class_list(source: Any, column: str | None = None, encoding: str | None = None) -> Texts:
    """The IDs in a file or a DataFrame, in its order.

    Test students, a row of possible points, and lines below the list are left out.

    Args:
        source: A path, bytes, an open or uploaded file, or a DataFrame.
        column: The header of the IDs, if it is not a usual one.
        encoding: The encoding of a text file that is not in UTF-8 or UTF-16.

    >>> read_class_list(b"Student,SIS User ID\\nPoints Possible,\\nLearner,007")
    ['007']
    """
    book = open_book(source, encoding)
    grids = list(filter(len, map(book.grid, book.sheets)))
    patterns = _ID_TITLES if column is None else [re.escape(key(str(column)))]
    for grid in grids:
        if grid.delimiter == " ":
            raise InputError(
                f"{grid.source} has spaces in its lines, so it is not clear what the IDs are. "
                "Save the list as an Excel workbook, or put commas between its columns.",
            )
        top = grid.take(slice(TOP_ROWS))
        for pattern in patterns:
            is_title = top.where(lambda text: re.fullmatch(pattern, key(text)))  # noqa: B023
            # A lone cell above a table is its caption.
            for row, at in sorted(np.argwhere(is_title), key=lambda place: -top.n_filled[place[0]]):
                students = _students(grid.below(row))
                if students.codes[:, at].any() or not len(students):
                    return _ids(students, at)
    return _without_id_title(grids[0], column) if grids else []


def _students(table: Table) -> Table:
    """The rows that stand for students."""
    lines = [",".join(filter(None, table.line(row))) for row in range(len(table))]
    header = ",".join(filter(None, table.header)).lower()
    return table.take(
        [not (re.search(_NO_STUDENT, line) or line.lower() == header) for line in lines]
    )


def _other_column(students: Table) -> Change:
    """The offer of the columns that tell all students apart. Addresses come first."""
    fit = [own for own in students.columns if own.title and len(own.texts) == len(students)]
    fit.sort(key=lambda own: ("mail" not in own.key, "name" in own.key))
    return Change("set", "column", [own.title for own in fit], "to say which column has the IDs")


def _ids(students: Table, at: int) -> Texts:
    column = students.columns[at]
    column.require("student's ID", _other_column(students))
    if (is_rounded := column.where(_ROUNDED.fullmatch)).any():
        raise column.error(is_rounded, "Excel has rounded the ID. Export the list again.")
    ids = students.names(at, "student's ID")
    count = str(len(ids) - 1)  # It may stand below the IDs, which are longer.
    if [own for own in ids if len(own) <= len(count)] == [count]:
        ids.remove(count)
    return ids


def _without_id_title(grid: Table, column: str | None) -> Texts:
    """The IDs of a list that has one column. Any other list is refused."""
    students = _students(grid.below(grid.n_filled[:TOP_ROWS].argmax()))
    if grid.width > 1 or column is not None:
        lack = "with a header such as 'student ID'" if column is None else repr(column)
        raise InputError(
            f"{grid.source} has no filled column {lack}. {students.its_columns()}",
            _other_column(students),
        )
    (first,) = students.header
    if re.fullmatch(_OTHER_TITLE, first):
        return _ids(students, 0)
    has_digit = re.compile(r"[\d@]").search
    if students.columns[0].is_all(has_digit) and not has_digit(first):
        raise grid.error(
            0,
            None,
            f"{first!r} could be a header or a student.",
            _other_column(students),
            "If it is a student, add the header 'student ID' above it.",
        )
    return _ids(_students(grid), 0)
