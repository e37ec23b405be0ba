"""The cells of a workbook, as Excel shows them. python-calamine reads the values."""

import io
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any
from zipfile import ZipFile

import numpy as np
import python_calamine as calamine

from ...errors import InputError
from ..table import Table, check_size, make_table
from .marks import MAX_SPAN, Marks, shown
from .ods import ods_marks
from .text import LARGE, TOP_ROWS, Preview, without_returns
from .xls import xls_marks
from .xlsx import Archive, Page

MAX_UNPACKED = 400_000_000  # a full sheet of a million operations unpacks to about half of this
ZIP, XLS = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


class Workbook:
    """An open xlsx, xls or ods file."""

    def __init__(self, data: bytes, name: str, preview: Preview) -> None:
        self.data, self.name, self.preview = data, name, preview
        with _reading(name):
            files = ZipFile(io.BytesIO(data)) if data.startswith(ZIP) else None
            parts = {item.filename: item.file_size for item in files.infolist()} if files else {}
            if (unpacked := sum(parts.values())) > MAX_UNPACKED:
                raise InputError(
                    f"{name} unpacks to {unpacked // 10**6:,} MB, and the limit is "
                    f"{MAX_UNPACKED // 10**6} MB. Save the sheet of routings as CSV."
                )
            if "xl/workbook.bin" in parts:
                raise InputError(f"{name} is a binary workbook. Save it as plain .xlsx or CSV.")
            self.ods = ods_marks(files, name) if files and "content.xml" in parts else None
            self.xlsx = Archive(files) if files and self.ods is None else None
            self.ours = self.xlsx is not None and self.xlsx.ours
            self.book = _load(data)
        sheets = [s for s in self.book.sheets_metadata if s.typ == calamine.SheetTypeEnum.WorkSheet]
        self.hidden = [s.name for s in sheets if s.visible != calamine.SheetVisibleEnum.Visible]
        self.titles = [s.name for s in sheets if s.name not in self.hidden] + self.hidden

    def table(self, title: str) -> Table:
        """One sheet."""
        source = f"{self.name}, sheet {title!r}"
        with _reading(self.name):
            if self.xlsx:
                return self._xlsx_table(Page(self.xlsx, title), title, source)
            if self.ods is not None:
                marks = self.ods[title]
            else:
                marks = xls_marks(self.data, self.book.sheet_names.index(title))
                marks.merges = self.book.get_sheet_by_name(title).merged_cell_ranges or []
            return self._table([self.book], title, marks, source)

    def _xlsx_table(self, page: Page, title: str, source: str) -> Table:
        rows, width = page.size(1_000_000)
        check_size(rows, width, source)
        if rows * width > LARGE:
            top = self._table([_load(page.top(TOP_ROWS))], title, Marks(), source)
            self.preview(top, rows - int(top.rows.max(initial=0)))
        rows, width = page.size(len(page.xml))
        check_size(rows, width, source)
        whole = page.last_row * width < MAX_SPAN // 5
        books = [self.book] if whole else map(_load, page.slabs(width))
        return self._table(books, title, page.marks(), source)

    def _table(self, books: Iterable[Any], title: str, marks: Marks, source: str) -> Table:
        rows: dict[int, list[Any]] = {}
        for sheet in (book.get_sheet_by_name(title) for book in books):
            top, left = sheet.start or (0, 0)
            for number, row in enumerate(sheet.to_python(), top):
                if bool in map(type, row):  # or True would be the same value as 1
                    row = [str(value).upper() if type(value) is bool else value for value in row]
                if row.count("") < len(row):
                    rows[number] = [""] * left + row if left else row
        numbers = sorted({*rows, *(number for number, _ in marks.values)})
        width = max([0, *map(len, rows.values()), *(column + 1 for _, column in marks.values)])
        cells = np.full((len(numbers), width), "", dtype=object)
        position = {number: k for k, number in enumerate(numbers)}
        while rows:
            number, row = rows.popitem()
            cells[position[number], : len(row)] = row
        for (number, column), value in marks.values.items():
            cells[position[number], column] = value
        for (number, column), layout in marks.layouts.items():
            if number in position and column < width:
                cells[position[number], column] = shown(cells[position[number], column], layout)
        _spread(cells, np.array(numbers), marks)
        table = make_table(cells, np.array(numbers) + 1, source)
        exact = self.ours and len(table) and table.line(0)[1:2] in (["step"], ["cell"])
        return table if exact else without_returns(table)


def _spread(cells: np.ndarray, numbers: np.ndarray, marks: Marks) -> None:
    """Give a merged range's value to its other cells.

    It goes across only in the body of a table: to the right of another value, and into columns
    that have a header. So a title, a group's header and "Total" stay in their first cell.
    """
    if not marks.merges or not cells.size:
        return
    filled = cells != ""
    first_row = np.where(filled.any(axis=0), filled.argmax(axis=0), len(cells))
    for (top, left), (bottom, right) in marks.merges:
        start, stop = np.searchsorted(numbers, [top, bottom + 1])
        if start < stop and numbers[start] == top and left < cells.shape[1]:
            across = left + np.flatnonzero(first_row[left : right + 1] < start)
            columns = [left, *across] if filled[start, :left].any() else [left]
            cells[start:stop, columns] = cells[start, left]


def _load(data: bytes) -> Any:
    return calamine.CalamineWorkbook.from_filelike(io.BytesIO(data))


@contextmanager
def _reading(name: str) -> Iterator[None]:
    try:
        yield
    except (InputError, MemoryError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # damage shows in any way, even as a panic inside calamine
        raise InputError(
            f"{name} is damaged, has a password, or is not a workbook ({type(error).__name__}). "
            "Open it in Excel and save it again as plain .xlsx or CSV."
        ) from error
