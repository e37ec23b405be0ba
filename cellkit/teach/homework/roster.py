"""The students' IDs, from a list or from a file."""

import os
import re
import unicodedata
from collections.abc import Iterable
from typing import Any

import pandas as pd

from ...errors import InputError, warn
from ...files.reading.source import open_book
from ...files.reading.table import Table
from ...messages import Change, Do
from ...shop.names import as_names
from ...wording import listing

LONGEST_ID = 100  # in bytes, which leaves room in a path on any system
TOP_ROWS = 10  # how far down a header is looked for
# Headers of a column of IDs, without their spaces and punctuation. The surest come first.
_ID_HEADERS = (
    r"(student|matriculation|registration|candidate|roll|sisuser)(id|number|no|nr)s?|idnumber"
    r"|matrikel(nummer|nr)?|학번|学号|學號|学籍番号",
    r"ids?|userid|username|login",
    r"students?",
)
# An ID becomes a file's name, so it must suit Windows, macOS and Linux alike.
_NO_FILE_NAME = re.compile(
    r'[<>:"/\\|?*\t\n]|^[.~]|\.$|^(con|prn|aux|nul|com\d|lpt\d)(\.|$)', re.IGNORECASE
)


def read_roster(roster: Any, column: str | None) -> list[str]:
    """The IDs in the roster's order, each of which can name a file of its own."""
    is_file = isinstance(roster, str | bytes | os.PathLike) or hasattr(roster, "read")
    if is_file or isinstance(roster, pd.DataFrame):
        students = _from_file(roster, column)
    else:
        students = as_names(roster, "the roster")
    if not students:
        raise InputError("The roster has no students.", Do("Give one ID for each student."))
    _check_ids(students)
    return students


def folded(name: str) -> str:
    """A name in the form in which Windows and macOS compare the names of files."""
    return unicodedata.normalize("NFC", name).casefold()


def _from_file(source: Any, column: str | None) -> list[str]:
    book = open_book(source)
    tables = (read() for read in book.sheets.values())
    table = next((table for table in tables if len(table)), None)
    if table is None:
        return []
    if table.delimiter == " ":
        raise InputError(
            f"{table.source} has spaces in its lines, so it is not clear what the IDs are.",
            Do("Save the roster as an Excel workbook, or put commas between its columns."),
        )
    body, position = _id_column(table, column)
    index, names = body.names(position)
    body.require(index < 0, position, "student's ID")
    return [names[k] for k in index]


def _id_column(table: Table, column: str | None) -> tuple[Table, int]:
    """The rows under the header, if there is one, and the position of the IDs in them."""
    patterns = _ID_HEADERS if column is None else [re.escape(_key(str(column)))]
    for pattern in patterns:
        for row in range(min(len(table), TOP_ROWS)):
            for position, title in enumerate(table.line(row)):
                if title and re.fullmatch(pattern, _key(title)):
                    return table.below(row), position
    titles = [title for title in table.line(0) if title]
    if column is not None:
        raise InputError(
            f"{table.source} has no column {column!r}.", Change("set", "column", titles)
        )
    filled = [position for position in range(table.width) if table.texts(position)]
    if len(filled) > 1:
        raise InputError(
            f"{table.source} has several columns, and none has a header such as 'student ID'.",
            Do("Put that header above the IDs."),
            Change("set", "column", titles, purpose="to use another header"),
        )
    return _without_header(table, filled[0]), filled[0]


def _without_header(table: Table, position: int) -> Table:
    """A single column, without a first row that is the only one with no digit."""
    first, *others = table.texts(position)
    if others and not _has_digit(first) and all(map(_has_digit, others)):
        warn(
            f"{table.source}: the first row, {first!r}, is taken for a header.",
            Do("If it is a student, add the header 'student ID' above it."),
        )
        return table.below(0)
    return table


def _has_digit(text: str) -> bool:
    return any(letter.isdigit() for letter in text)


def _key(title: str) -> str:
    return re.sub(r"[\W_]", "", title.casefold())


def _check_ids(students: Iterable[str]) -> None:
    seen = set()
    repeated = []
    unfit = []
    for student in students:
        if folded(student) in seen:
            repeated.append(student)
        seen.add(folded(student))
        if _NO_FILE_NAME.search(student) or len(student.encode("utf-8")) > LONGEST_ID:
            unfit.append(student)
    if repeated:
        raise InputError(
            f"The roster has {listing(repeated, quote=True)} more than once, if capital letters "
            "are ignored.",
            Do("Give each student one ID of their own."),
        )
    if unfit:
        raise InputError(
            f"The roster has {listing(unfit, quote=True)}, which cannot be the name of a file.",
            Do("Use short IDs of letters, digits and hyphens."),
        )
