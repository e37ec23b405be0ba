"""Check sums of a workbook's sheets, by which cellkit sees what was edited after it was saved."""

import re
import zlib
from collections.abc import Sequence
from contextlib import suppress
from functools import lru_cache
from typing import Any

import numpy as np

from ..shop.names import CONTROL, trimmed
from .opening import Book
from .tables import Texts
from .writing import Cell, Sheet, TableRows, heading

CHECK_SUMS = "Check sums"
_TITLES = ("sheet", "check sum")
_WIDTHS = (24, 14)
# A number is rounded as cellkit saves it, then as a spreadsheet may, and then to what is compared.
_DIGITS = (16, 15, 9)


def with_fingerprints(sheets: Sequence[Sheet]) -> list[Sheet]:
    """The sheets, whose rows must be lists, and a last sheet with the check sum of each."""
    rows = [(sheet.title, fingerprint(sheet.rows)) for sheet in sheets]
    return [*sheets, Sheet(CHECK_SUMS, [heading(_TITLES), *rows], _WIDTHS)]


def edited_sheets(book: Book) -> Texts:
    """The sheets that were changed or deleted. Without the check sums, none is known to be."""
    if CHECK_SUMS not in book.sheets:
        return []
    table = book.table(CHECK_SUMS, *_TITLES)
    titles, sums = (table.cells(table.column(title)) for title in _TITLES)
    return [
        title
        for title, expected in zip(titles, sums, strict=True)
        if title not in book.sheets or fingerprint(sheet_rows(book, title)) != expected
    ]


def sheet_rows(book: Book, title: str) -> list[Texts]:
    """The rows of a sheet that are not empty, with each cell in its own column."""
    grid = book.grid(title)
    cells = np.full((len(grid), grid.places.max(initial=0)), "", dtype=object)
    cells[:, grid.places - 1] = grid.texts[grid.codes]
    return cells.tolist()


def fingerprint(rows: TableRows, ignored: str = r"\s") -> str:
    """A check sum of the rows' values, which neither sorting nor saving in Excel changes.

    Args:
        rows: Values or styled cells.
        ignored: A pattern for the characters that do not count.

    >>> fingerprint([["Saw", 1.5], ["Mill", 2]]) == fingerprint([["Mill", "2.0"], ["Saw", "1.5"]])
    True
    """

    @lru_cache(maxsize=None, typed=True)
    def plain(entry: Any) -> str:
        value = entry.value if isinstance(entry, Cell) else entry
        text = "" if value is None else trimmed(CONTROL.sub(" ", str(value)))
        with suppress(ValueError):
            for digits in _DIGITS:
                text = f"{float(text) + 0:.{digits}g}"
        return "" if text == "nan" else re.sub(f"{ignored}|_x000D_", "", text)

    lines = ("|".join(map(plain, row)).rstrip("|").encode() for row in rows)
    return f"{sum(map(zlib.crc32, lines)) % 2**32:x}"
