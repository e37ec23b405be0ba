"""Writing files: the one rule for what may be replaced, and plain tables as CSV and xlsx.

cellkit replaces only a file that it wrote itself and that nobody has saved again since. To know
such a file, it puts a check sum of the content into the microseconds of the file's modification
time. That mark fits every kind of file, even CSV, and any program that saves the file erases it.
"""

import csv
import io
import math
import os
import re
import shutil
import stat
import time
import uuid
import zlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from datetime import datetime
from functools import cache
from itertools import islice
from numbers import Real
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import xlsxwriter

from ..errors import InputError
from ..messages import Call, Change
from ..shop.names import CONTROL

AUTHOR = "cellkit"  # among a workbook's properties
_CREATED = datetime(2000, 1, 1)  # With a fixed date, equal sheets give equal files.

# A name that a spreadsheet would run as a formula is saved in CSV behind an apostrophe.
FORMULA = re.compile(r"'*[=+\-@]")

TableRows = Iterable[Iterable[Any]]

# Excel's limits.
SHEET_ROWS = 1_048_576
_SHEET_COLUMNS = 16_384
_CELL_LENGTH = 32_767  # in UTF-16 units, of which an emoji or a rare Chinese character takes two

# Column widths, in characters.
_NARROWEST = 10
_WIDEST = 50
_MARGIN = 3
_ROWS_MEASURED = 1_000

_MICROSECOND = 1_000  # nanoseconds
_SECOND = 1_000_000_000


def write_file(path: Any, data: bytes, suffixes: Sequence[str], overwrite: bool = False) -> None:
    """Write a file. A failure leaves the old file as it was, and equal content is left alone.

    Args:
        path: The file to write.
        data: Its whole content.
        suffixes: The endings that its name may have. The first is the usual one.
        overwrite: Whether to replace a file that someone else has written or saved again.
    """
    target = checked_path(path, suffixes)
    with _writing(path):
        if not _holds(target, data):
            check_output(path, suffixes, overwrite)
            _replace(target, data)


def write_files(folder: Any, files: Mapping[str, bytes], overwrite: bool = False) -> list[Path]:
    """Write files by name into a folder, which is made if need be. One refusal stops them all."""
    if not isinstance(folder, str | os.PathLike) or "\0" in os.fsdecode(folder):
        raise InputError(f"`folder` is {folder!r:.60}.", "Give the name of a folder.")
    contents = {Path(os.path.expanduser(folder), name): data for name, data in files.items()}
    for path, data in contents.items():
        with _writing(path):
            path.parent.mkdir(parents=True, exist_ok=True)
            if not _holds(path, data):
                check_output(path, (path.suffix,), overwrite)
    for path, data in contents.items():
        write_file(path, data, (path.suffix,), overwrite)
    return list(contents)


def check_output(path: Any, suffixes: Sequence[str], overwrite: bool = False) -> None:
    """Refuse a path that `write_file` would refuse. Call it before any long work."""
    target = checked_path(path, suffixes)
    name = repr(os.fspath(path))
    if not os.path.isdir(target.parent):
        raise InputError(f"The folder of {name} does not exist.", "Make the folder first.")
    if os.path.exists(target) and not target.is_file():
        raise InputError(f"{name} is not an ordinary file.", "Choose another name.")
    if not (overwrite is True or is_free(target)):
        raise InputError(
            f"{name} already exists, and it is write-protected, was not written by cellkit, or has "
            "been saved again since. It was left as it is.",
            "Choose another name.",
            Change("set", "overwrite", [True], "to replace the file"),
        )


def checked_path(path: Any, suffixes: Sequence[str]) -> Path:
    """The full path of a file whose name must end in one of `suffixes`."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(
            f"`path` is a {type(path).__name__}.", f"Give a file name, like 'a{suffixes[0]}'."
        )
    name = os.fsdecode(path)
    if Path(name).suffix.lower() not in suffixes or "\0" in name:
        raise InputError(f"Cannot save this as {name!r}.", f"End the name in {suffixes[0]}.")
    return Path(os.path.realpath(os.path.expanduser(name)))


def is_free(path: Path) -> bool:
    """Whether there is no such file, or it is just as cellkit wrote it and not write-protected."""
    if not os.path.isfile(path):
        return True
    status = path.stat()
    is_open = bool(status.st_mode & stat.S_IWUSR) and os.access(path, os.R_OK)
    return is_open and status.st_mtime_ns % _SECOND == _mark(path.read_bytes())


@contextmanager
def _writing(path: Any) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(
            f"Cannot write {os.fspath(path)!r}: {error.strerror or error}.",
            "Check that you may write there, that there is room, and that Excel has closed it.",
        ) from error


def _holds(path: Path, data: bytes) -> bool:
    return path.is_file() and path.read_bytes() == data


def _mark(data: bytes) -> int:
    """The fraction of a second, in nanoseconds, that marks this content as cellkit's own."""
    return zlib.crc32(data) * _MICROSECOND % _SECOND


def _replace(target: Path, data: bytes) -> None:
    """Write beside the file, and then swap the two."""
    unfinished = target.with_name(f".{uuid.uuid4().hex}.tmp")
    try:
        with unfinished.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        last_second = (int(time.time()) - 1) * _SECOND
        marked = last_second + _mark(data)
        os.utime(unfinished, ns=(marked, marked))
        if target.exists():
            shutil.copymode(target, unfinished)
        os.replace(unfinished, target)
    finally:
        unfinished.unlink(missing_ok=True)


# CSV


def write_csv(path: Any, rows: TableRows, overwrite: bool = False) -> None:
    """Save the rows as a CSV file that a spreadsheet opens safely."""
    write_file(path, csv_bytes(rows), (".csv", ".txt"), overwrite)


def csv_bytes(rows: TableRows) -> bytes:
    """The rows in UTF-8, with the mark by which Excel knows it."""
    text = io.StringIO()
    csv.writer(text).writerows(map(_field, row) for row in rows)
    return text.getvalue().encode("utf-8-sig")


def _field(value: Any) -> Any:
    if isinstance(value, float):  # 1.234 could be read as a thousand, and 1.2340 cannot
        return re.sub(r"\.\d{3}$", r"\g<0>0", repr(float(value)))
    if isinstance(value, str) and FORMULA.match(value):
        return f"'{value}"
    return value


# Workbooks


class Cell(NamedTuple):
    """A value with a look. A row may hold these beside bare values."""

    value: Any
    bold: bool = False
    fill: str = ""  # a colour like #0072B2
    layout: str = ""  # a number format
    upright: bool = False


class Sheet(NamedTuple):
    """Rows of text, numbers, None or `Cell`. All but a row's first are centred."""

    title: str
    rows: TableRows
    widths: Sequence[float]
    freeze: str | None = "A2"
    top: float | None = None  # the first row's height, in points


def heading(values: Iterable[Any]) -> list[Cell]:
    """A row in bold."""
    return [Cell(value, bold=True) for value in values]


def width_of(names: Iterable[str]) -> int:
    """A column width that fits these names."""
    # In GBK, a letter that takes two places on the screen also takes two bytes.
    longest = max(len(name.encode("gbk", "replace")) for name in names)
    return min(max(_NARROWEST, longest + _MARGIN), _WIDEST)


def frame_sheet(title: str, frame: pd.DataFrame) -> Sheet:
    """A table's columns under their names. The index is left out, and a gap stays blank."""
    values = frame.astype(object).where(frame.notna(), None)
    measured = values.head(_ROWS_MEASURED)
    widths = [width_of([str(name), *map(str, column)]) for name, column in measured.items()]
    return Sheet(title, [heading(map(str, frame)), *values.to_numpy().tolist()], widths)


def write_xlsx(path: Any, sheets: Iterable[Sheet], overwrite: bool = False) -> None:
    """Save the sheets as a workbook."""
    write_file(path, xlsx_bytes(sheets), (".xlsx",), overwrite)


def xlsx_bytes(sheets: Iterable[Sheet]) -> bytes:
    """The workbook's file. Text stays text, and numbers keep 16 digits."""
    data = io.BytesIO()
    book = xlsxwriter.Workbook(data, {"in_memory": True})
    book.set_properties({"author": AUTHOR, "created": _CREATED})

    @cache
    def style(bold: bool, fill: str, layout: str, upright: bool, centred: bool) -> Any:
        look = {"bold": bold, "num_format": layout, "rotation": 90 if upright else 0}
        look["align"] = "center" if centred else "left"
        return book.add_format(look | {"bg_color": fill} if fill else look)

    for sheet in sheets:
        rows = list(islice(sheet.rows, SHEET_ROWS + 1))
        check_sheet(sheet.title, len(rows), len(sheet.widths))
        page = _new_page(book, sheet)
        for row, entries in enumerate(rows):
            for column, entry in enumerate(entries):
                value, bold, fill, layout, upright = entry if type(entry) is Cell else Cell(entry)
                layout = "@" if isinstance(value, str) else layout  # "@" is the format Text
                _put(page, row, column, value, style(bold, fill, layout, upright, column > 0))
    book.close()
    return data.getvalue()


def check_sheet(title: str, rows: int, columns: int = 1) -> None:
    """Refuse a sheet that Excel could not open."""
    if rows > SHEET_ROWS or columns > _SHEET_COLUMNS:
        raise InputError(
            f"The sheet {title!r} is past Excel's limit of {SHEET_ROWS:,} rows and "
            f"{_SHEET_COLUMNS:,} columns.",
            Call("to_csv", purpose="to save the shop or a table as text instead"),
        )


def _new_page(book: Any, sheet: Sheet) -> Any:
    page = book.add_worksheet(sheet.title)
    for column, width in enumerate(sheet.widths):
        page.set_column(column, column, width)
    if sheet.freeze:
        page.freeze_panes(sheet.freeze)
    if sheet.top:
        page.set_row(0, sheet.top)
    return page


def _put(page: Any, row: int, column: int, value: Any, style: Any) -> None:
    """Write one cell. XlsxWriter's own `write` would make formulas and links of some text."""
    if isinstance(value, bool | np.bool_):
        page.write_boolean(row, column, bool(value), style)
    elif isinstance(value, Real) and math.isfinite(value):
        page.write_number(row, column, float(value), style)
    elif pd.isna(value):
        page.write_blank(row, column, None, style)
    elif (text := _cell_text(str(value))).startswith("<r>"):
        page.write_rich_string(row, column, *"<r", text[2:], style)  # in one piece, it is raw XML
    else:
        page.write_string(row, column, text, style)


def _cell_text(text: str) -> str:
    text = CONTROL.sub(" ", text)
    if len(text.encode("utf-16-le")) // 2 > _CELL_LENGTH:
        raise InputError(
            f"{text[:30]!r}... is too long for an Excel cell, which holds {_CELL_LENGTH:,} "
            "characters.",
            "Shorten the name.",
        )
    return text
