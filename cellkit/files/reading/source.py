"""From whatever the user hands over to its sheets."""

import os
import re
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from ...arguments import is_number
from ...errors import InputError
from ...messages import Call, Change, Do
from ...wording import listing
from ..saved_shops import FORMAT, HEADER
from .formats.codepages import decoded
from .formats.text import LARGE, TOP_ROWS, Preview, text_table, without_returns
from .formats.workbook import XLS, ZIP, Workbook
from .table import Table, frame_table

MAX_BYTES = 500_000_000
_PIECE = 2**24  # bytes that are read at a time, so that an endless stream meets the limit
_SHEETS_SHOWN = 30  # in a message

# How files begin that hold no plain table, though some programs give them the ending .xls or .csv.
_OTHER_FORMATS = {
    rb"%PDF": "a PDF",
    rb"\x1f\x8b": "compressed",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a": "a picture",
    rb"\{\\rtf": "a text document",
    rb"ID;P": "in the old format SYLK",
}
_WEB_PAGES = {
    r"<(\?xml|!doctype|!--|html|head|body|table|meta|style|div)": "a web page or XML",
    r"(?s)(?=[\w-]+:)(.*\n)?MIME-Version: *1": "a web page in one file (MHTML)",
}
_OPENING = 2_000  # characters by which a web page is recognized
_WORKBOOK_ENDINGS = (".xlsx", ".xlsm", ".xlsb", ".ods")
_SAVED = re.compile(f"\ufeff{','.join(HEADER)}(,.*{FORMAT} .*)?\r?\n")  # how to_csv begins


@dataclass(frozen=True)
class Book:
    """The sheets of a file, each read when it is first asked for. A text file has one."""

    name: str
    sheets: Mapping[str, Callable[[], Table]]
    notes: tuple[str, ...] = ()
    hidden: frozenset[str] = frozenset()  # these come last
    ours: bool = False  # whether it looks as cellkit's writer leaves a file

    def sheet_name(self, sheet: str | int) -> str:
        """The sheet that the user means by a name or by a position from 0."""
        names = list(self.sheets)
        for name in names:
            if name.strip().casefold() == str(sheet).strip().casefold():
                return name
        if is_number(sheet) and sheet in range(len(names)):
            return names[int(sheet)]
        fact = f"{self.name} has no sheet {sheet!r}."
        if names == [""]:
            raise InputError(f"{fact} It is not a workbook.", Change("omit", "sheet"))
        raise InputError(fact, Do(f"Use one of {listing(names, _SHEETS_SHOWN, quote=True)}."))


class File(NamedTuple):
    """A file's name and its contents, which are text if it was opened as text."""

    name: str
    data: bytes | str


def open_book(
    source: Any,
    encoding: str | None = None,
    words: Collection[str] = (),
    preview: Preview = lambda top, more: None,
) -> Book:
    """Open a table in any form.

    Args:
        source: A path, bytes, an open or uploaded file, or a DataFrame.
        encoding: The encoding of a text file, if the user named one.
        words: Headers that the user named, which help to find the delimiter.
        preview: What is shown the first rows of a large table, and may refuse it.
    """
    if isinstance(source, pd.DataFrame):
        return _frame_book(source, preview)
    name, data = contents(source)
    if isinstance(data, str):
        return _text_book(name, data, "Plain", words, preview)
    if data.startswith((ZIP, XLS)):
        book = Workbook(data, name, preview)
        sheets = {title: cache(partial(book.table, title)) for title in book.titles}
        return Book(name, sheets, hidden=frozenset(book.hidden), ours=book.ours)
    _refuse_other_formats(name, data)
    text, encoding = decoded(data, name, encoding)
    return _text_book(name, text, encoding, words, preview)


def _frame_book(frame: pd.DataFrame, preview: Preview) -> Book:
    if frame.size > LARGE and len(frame) > TOP_ROWS:
        preview(frame_table(frame.head(TOP_ROWS)), len(frame) - TOP_ROWS)
    table = without_returns(frame_table(frame))
    return Book(table.source, {"": lambda: table})


def _text_book(
    name: str, text: str, encoding: str, words: Collection[str], preview: Preview
) -> Book:
    _refuse_web_page(name, text[:_OPENING])
    ours = bool(_SAVED.match(text))
    table, how = text_table(text, name, words, preview, ours)
    return Book(name, {"": lambda: table}, (f"{encoding} text with {how}",), ours=ours)


def _refuse_other_formats(name: str, data: bytes) -> None:
    """Refuse a file that is neither a workbook nor text, before its encoding is asked about."""
    kinds = [kind for signature, kind in _OTHER_FORMATS.items() if re.match(signature, data)]
    if kinds:
        raise InputError(f"{name} is {kinds[0]}.", Do("Save the table as plain .xlsx or CSV."))
    _refuse_web_page(name, data[:_OPENING].decode("utf-8", errors="replace"))
    if name.lower().endswith(_WORKBOOK_ENDINGS):
        raise InputError(
            f"{name} is damaged, or not a workbook.",
            Do("Save it again from Excel. If it is text, rename it to end in .csv."),
        )


def _refuse_web_page(name: str, opening: str) -> None:
    opening = opening.lstrip("\ufeff").lstrip()
    kinds = [kind for start, kind in _WEB_PAGES.items() if re.match(start, opening, re.IGNORECASE)]
    if kinds:
        raise InputError(
            f"{name} is {kinds[0]}.",
            Do("Open it in Excel, and save the table as plain .xlsx or CSV."),
        )


def is_upload(source: Any) -> bool:
    """Whether this is one uploaded file, or a collection of them, as ipywidgets gives it."""
    return _is_one_upload(source) or bool(_uploads(source))


def _is_one_upload(source: Any) -> bool:
    return isinstance(source, Mapping) and "content" in source


def _uploads(source: Any) -> list[Any] | None:
    """The files in an upload control's value: a dict in ipywidgets 7, and a tuple in version 8."""
    if not isinstance(source, Mapping | tuple | list):
        return None
    items = list(source.values() if isinstance(source, Mapping) else source)
    return items if all(map(_is_one_upload, items)) else None


def contents(source: Any) -> File:
    """The name and the contents of a path, bytes, or an open or uploaded file."""
    if type(source).__name__ == "FileUpload":
        source = source.value
    if _is_one_upload(source):
        name = source.get("metadata", source).get("name", "The upload")
        return File(name, contents(source["content"]).data)
    uploads = _uploads(source)
    if uploads is not None:
        if len(uploads) != 1:
            raise InputError(f"{len(uploads)} files are uploaded.", Do("Upload exactly one."))
        return contents(uploads[0])
    if isinstance(source, str | os.PathLike):
        return _read_path(source)
    if hasattr(source, "read"):
        return _read_open_file(source)
    if isinstance(source, bytes | bytearray | memoryview):
        check_length(len(source), "The file")
        return File("The file", bytes(source))
    raise InputError(
        f"Cannot read a {type(source).__name__}.",
        Do("Give a path, an open or uploaded file, or a DataFrame."),
        Call("Shop.from_routings", purpose="for a dict of routings"),
    )


def _read_path(source: str | os.PathLike) -> File:
    try:
        path = Path(source).expanduser()
        check_length(path.stat().st_size, path.name)
        with path.open("rb") as file:
            return _read_open_file(file)
    except InputError:
        raise
    except (OSError, ValueError) as error:
        raise _unreadable(repr(os.fspath(source)), error) from None


def _read_open_file(file: Any) -> File:
    name = os.path.basename(str(getattr(file, "name", "The file")))
    try:
        if hasattr(file, "seekable") and file.seekable():
            file.seek(0)
        pieces = [file.read(_PIECE)]
        while pieces[-1]:
            check_length(sum(map(len, pieces)), name)
            pieces.append(file.read(_PIECE))
    except InputError:
        raise
    except UnicodeError:
        raise InputError(
            f"{name} was opened in the wrong encoding.", Do("Pass its path instead.")
        ) from None
    except (OSError, ValueError) as error:
        raise _unreadable(name, error) from None
    nothing = pieces[0][:0]  # empty text or empty bytes, whichever the file gives
    return File(name, nothing.join(pieces))


def _unreadable(place: str, error: Exception) -> InputError:
    reason = getattr(error, "strerror", None) or error
    return InputError(
        f"Cannot read {place:.200}: {reason}.",
        Do("Check the path; a relative one starts in the notebook's folder."),
    )


def check_length(size: int, name: str) -> None:
    """Refuse a file of too many bytes."""
    if size > MAX_BYTES:
        raise InputError(
            f"{name} is larger than the limit of {MAX_BYTES // 10**6} MB.",
            Do("Export only the part, step, machine and quantity columns."),
        )
