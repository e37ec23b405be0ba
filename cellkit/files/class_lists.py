"""The students' IDs in a class list, such as an export from Canvas or Moodle."""

import re
from typing import Any

import numpy as np

from ..errors import InputError
from ..messages import Change, Do
from .opening import open_book
from .tables import Table

_TOP_ROWS = 30  # among which the header is looked for
# Headers of a column of IDs, without their spaces and punctuation. The surest come first.
_ID_TITLES = (
    r"(student|matric(ulation)?|registration|candidate|roll|sis(user)?|orgdefined)"
    r"(id|number|no|nr)s?|idnumber|matrikel(nummer|nr)?|학번|学号|學號|学籍番号",
    r"ids?|userid|username|(sis)?login(id)?",
    r"students?",
)
_OTHER_TITLES = re.compile(r"(?i)name|mail|section|group|grade|이름|성명|姓名")
_NO_STUDENT = re.compile(
    r"(?i)points possible|(student,? test|test,? student)|.*_previewuser|(overall )?average"
)
_COUNT_LINE = re.compile(r"(?i)(total|count|sum)\b.*|.*: .*|.*\b(students|rows|records)\b.*")


def read_class_list(
    source: Any, column: str | None = None, encoding: str | None = None
) -> list[str]:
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
    grids = [grid for grid in map(book.grid, book.sheets) if len(grid)]
    if not grids:
        return []
    patterns = _ID_TITLES if column is None else [re.escape(_key(str(column)))]
    for grid in grids:
        if grid.delimiter == " ":
            raise InputError(
                f"{grid.source} has spaces in its lines, so it is not clear what the IDs are.",
                Do("Save the list as an Excel workbook, or put commas between its columns."),
            )
        for pattern in patterns:
            for row, at in np.argwhere(_titles_like(grid, pattern)):
                students = _students(grid.below(row), at)
                if students.codes[:, at].any() or not len(students):
                    return _ids(students, at)
    return _without_id_title(grids[0], column)


def _key(title: str) -> str:
    return re.sub(r"[\W_]", "", title.casefold())


def _titles_like(grid: Table, pattern: str) -> np.ndarray:
    """Which of the first cells are such a title. A lone cell above a table is its caption."""
    top = grid.take(slice(_TOP_ROWS))
    is_header = np.count_nonzero(top.codes, axis=1) > (grid.width > 2)
    return top.where(lambda text: re.fullmatch(pattern, _key(text))) & is_header[:, None]


def _students(table: Table, column: int) -> Table:
    """The rows that stand for students."""
    title = _key(table.header[column])
    is_other = table.where(_NO_STUDENT.fullmatch).any(axis=1)
    is_other |= table.where(lambda text: _key(text) == title, column)
    names = [at for at, own in enumerate(table.header) if re.search(r"(?i)name", own)]
    is_test = table.where(lambda text: text.casefold() == "test", names).any(axis=1)
    is_other |= is_test & table.where(lambda text: text.casefold() == "student", names).any(axis=1)
    is_short = np.count_nonzero(table.codes, axis=1) <= 2
    first = table.codes.astype(bool).argmax(axis=1)
    is_other |= is_short & table.where(_COUNT_LINE.fullmatch)[np.arange(len(table)), first]
    # Canvas has a row on how each mark is posted, with nothing in the columns about the student.
    is_other |= table.where(re.compile(r"(?i)manual posting|muted").fullmatch).any(axis=1)
    return table.take(~is_other)


def _ids(students: Table, column: int) -> list[str]:
    others = Change("set", "column", _fit_columns(students), "to use another column")
    remedies = [others] if others.values else []
    students.require(students.codes[:, column] == 0, column, "student's ID", *remedies)
    if np.isin(students.rows, students.hidden).any():
        rows = np.isin(students.rows, students.hidden)
        fact = "some students are in hidden or filtered rows."
        raise students.error(rows, None, fact, Do("Show those rows, or delete them."))
    with students.locating(column):
        rounded = students.where(re.compile(r"\d[.,]\d+E\+\d+").fullmatch, column)
    if rounded.any():
        fact = "Excel has rounded the ID to scientific notation."
        raise students.error(rounded, column, fact, Do("Export the list again."))
    return students.names(column, "student's ID")


def _fit_columns(students: Table) -> list[str]:
    """The titles of the columns that tell all students apart. Those with no spaces come first."""
    fit = [
        at
        for at, title in enumerate(students.header)
        if title and len(set(students.cells(at)) - {""}) == len(students)
    ]
    fit.sort(
        key=lambda at: ("mail" not in students.header[at].lower(), " " in students.cells(at)[0])
    )
    return [students.header[at] for at in fit]


def _without_id_title(grid: Table, column: str | None) -> list[str]:
    """The IDs of a list that has one column. Any other list is refused."""
    first, *others = grid.cells(0)
    if grid.width == 1 and column is None:
        has_digit = [bool(re.search(r"[\d@]", text)) for text in (first, *others)]
        if others and all(has_digit[1:]) and not has_digit[0]:
            if not _OTHER_TITLES.search(first):
                fact = f"{first!r} could be a header or a student."
                remedy = Do("If it is a student, add the header 'student ID' above it.")
                raise grid.error(
                    0, None, fact, Change("set", "column", [first], "if it is a header"), remedy
                )
        if _OTHER_TITLES.fullmatch(first) or (_OTHER_TITLES.search(first) and not has_digit[0]):
            return _ids(_students(grid.below(0), 0), 0)
        return grid.take(~grid.where(_COUNT_LINE.fullmatch, 0)).names(0, "student's ID")
    header = np.count_nonzero(grid.codes[:_TOP_ROWS], axis=1).argmax()
    students = _students(grid.below(header), 0)
    lack = "no filled column with a header such as 'student ID'"
    if column is not None:
        lack = f"no filled column {column!r}"
    titles = _fit_columns(students) if len(students) else []
    raise InputError(
        f"{grid.source} has {lack}. {students.its_columns()}",
        Change("set", "column", titles, "to say which column has the IDs"),
    )
