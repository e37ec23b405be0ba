"""From whatever the user hands over to its sheets."""

import os
import re
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path
from typing import Any

import pandas as pd

from ..errors import InputError
from ..helpers.arguments import is_number
from ..helpers.wording import listing
from ..shop.saving import FORMAT, HEADER
from .formats.codepages import decoded
from .formats.text import LARGE, TOP_ROWS, Preview, text_table, without_returns
from .formats.workbook import XLS, ZIP, Workbook
from .table import Table, frame_table

MAX_BYTES = 500_000_000
_OTHER_FORMATS = {
    rb"%PDF": "a PDF",
    rb"\x1f\x8b": "compressed",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a": "a picture",
    rb"(?i)(\xef\xbb\xbf)?\s*<(\?xml|!doctype|html|table|meta)": "a web page or XML",
}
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
        remedy = f"Use one of {listing(names, 30, True)}." if names != [""] else "Leave sheet out."
        raise InputError(f"{self.name} has no sheet {sheet!r}. {remedy}")


def open_book(
    source: Any,
    encoding: str | None = None,
    words: Collection[str] = (),
    preview: Preview = lambda top, more: None,
) -> Book:
    """Open a path, bytes, an open or uploaded file, or a DataFrame. `words` are known headers."""
    if isinstance(source, pd.DataFrame):
        if source.size > LARGE and len(source) > TOP_ROWS:
            preview(frame_table(source.head(TOP_ROWS)), len(source) - TOP_ROWS)
        frame = without_returns(frame_table(source))
        return Book(frame.source, {"": lambda: frame})
    name, data = contents(source)
    if isinstance(data, str):
        text, encoding = data, "Plain"
    elif data.startswith((ZIP, XLS)):
        book = Workbook(data, name, preview)
        sheets = {title: cache(partial(book.table, title)) for title in book.titles}
        return Book(name, sheets, (), frozenset(book.hidden), book.ours)
    else:
        for signature, kind in _OTHER_FORMATS.items():
            if re.match(signature, data):
                raise InputError(f"{name} is {kind}. Save the table as plain .xlsx or CSV.")
        if name.lower().endswith((".xlsx", ".xlsm", ".xlsb", ".ods")):
            raise InputError(
                f"{name} is damaged, or not a workbook. Save it again from Excel; "
                "if it is text, rename it to end in .csv."
            )
        text, encoding = decoded(data, name, encoding)
    table, how = text_table(text, name, words, preview, ours := bool(_SAVED.match(text)))
    return Book(name, {"": lambda: table}, (f"{encoding} text with {how}",), ours=ours)


def contents(source: Any) -> tuple[str, bytes | str]:
    """The name and the contents of a file."""
    if type(source).__name__ == "FileUpload":
        source = source.value
    if isinstance(source, Mapping) and "content" in source:  # one upload, by ipywidgets 8 or 7
        name = source.get("metadata", source).get("name", "The upload")
        return name, contents(source["content"])[1]
    if isinstance(source, Mapping | tuple | list):
        uploads = list(source.values() if isinstance(source, Mapping) else source)
        if all(isinstance(upload, Mapping) and "content" in upload for upload in uploads):
            if len(uploads) != 1:
                raise InputError(f"{len(uploads)} files are uploaded. Upload exactly one.")
            return contents(uploads[0])

    name = os.path.basename(str(getattr(source, "name", "The file")))
    try:
        if isinstance(source, str | os.PathLike):
            path = Path(source).expanduser()
            name = path.name
            check_length(path.stat().st_size, name)
            with path.open("rb") as file:
                return name, contents(file)[1]
        if hasattr(source, "read"):
            if getattr(source, "seekable", bool)():
                source.seek(0)
            pieces = [source.read(2**24)]
            while pieces[-1]:
                check_length(sum(map(len, pieces)), name)
                pieces.append(source.read(2**24))
            return name, pieces[0][:0].join(pieces)
    except InputError:
        raise
    except UnicodeError:
        raise InputError(f"{name} was opened in the wrong encoding. Pass its path.") from None
    except (OSError, ValueError) as error:
        place = repr(os.fspath(source)) if isinstance(source, str | os.PathLike) else name
        raise InputError(
            f"Cannot read {place:.200}: {getattr(error, 'strerror', None) or error}. "
            "Check the path; a relative one starts in the notebook's folder."
        ) from None
    if isinstance(source, bytes | bytearray | memoryview):
        check_length(len(source), name)
        return name, bytes(source)
    raise InputError(
        f"Cannot read a {type(source).__name__}. Give a path, an open or uploaded file, "
        "or a DataFrame; for a dict of routings use Shop.from_routings."
    )


def check_length(size: int, name: str) -> None:
    """Refuse a file of too many bytes."""
    if size > MAX_BYTES:
        raise InputError(
            f"{name} is larger than the limit of {MAX_BYTES // 10**6} MB. "
            "Export only the part, step, machine and quantity columns."
        )
