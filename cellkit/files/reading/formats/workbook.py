"""The cells of a workbook, as Excel shows them. python-calamine reads the values."""

import io
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any
from xml.etree.ElementTree import ParseError
from zipfile import BadZipFile, ZipFile

import numpy as np
import python_calamine as calamine

from ....errors import InputError
from ....messages import Do
from ..table import Table, check_size, make_table
from .marks import Marks
from .number_formats import shown
from .ods import ods_marks
from .text import LARGE, TOP_ROWS, Preview, without_returns
from .xls import xls_marks
from .xlsx import SLAB_CELLS, Archive, Page

MAX_UNPACKED = 400_000_000  # a full sheet of a million operations unpacks to about half of this
ZIP = b"PK\x03\x04"  # how xlsx and ods files begin
XLS = b"\xd0\xcf\x11\xe0"
_FIRST_LOOK = 1_000_000  # bytes of a sheet's XML from which its width is first estimated

Rows = dict[int, list[Any]]  # those that are not empty, by their number from 0


class Workbook:
    """An open xlsx, xls or ods file.

    Attributes:
        titles: The names of its sheets, with the hidden ones last.
        hidden: The names of its hidden sheets.
        ours: Whether it looks as cellkit's writer leaves a workbook.
    """

    def __init__(self, data: bytes, name: str, preview: Preview) -> None:
        self.data = data
        self.name = name
        self.preview = preview
        self.ods: dict[str, Marks] | None = None
        self.xlsx: Archive | None = None
        with _reading(name):
            if data.startswith(ZIP):
                files = _checked_archive(data, name)
                if "content.xml" in files.namelist():
                    self.ods = ods_marks(files, name)
                else:
                    self.xlsx = Archive(files)
            self.ours = self.xlsx is not None and self.xlsx.ours
            self.book = _load(data)
        sheets = [
            sheet
            for sheet in self.book.sheets_metadata
            if sheet.typ == calamine.SheetTypeEnum.WorkSheet
        ]
        visible = calamine.SheetVisibleEnum.Visible
        self.hidden = [sheet.name for sheet in sheets if sheet.visible != visible]
        self.titles = [sheet.name for sheet in sheets if sheet.visible == visible] + self.hidden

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
                marks.merges = (
                    self.book.get_sheet_by_name(title, load_merged_cells=True).merged_cell_ranges
                    or []
                )
            return self._table([self.book], title, marks, source)

    def _xlsx_table(self, page: Page, title: str, source: str) -> Table:
        """A sheet that is measured, and may be refused, before its cells are loaded."""
        n_rows, width = page.size(_FIRST_LOOK)
        check_size(n_rows, width, source)
        if n_rows * width > LARGE:
            top = self._table([_load(page.top(TOP_ROWS))], title, Marks(), source)
            self.preview(top, n_rows - int(top.rows.max(initial=0)))
        n_rows, width = page.size(len(page.xml))
        check_size(n_rows, width, source)
        fits_at_once = page.last_row * width < SLAB_CELLS
        books = [self.book] if fits_at_once else map(_load, page.slabs(width))
        return self._table(books, title, page.marks(), source)

    def _table(self, books: Iterable[Any], title: str, marks: Marks, source: str) -> Table:
        """The sheet of this title, whose rows may be shared out among several books."""
        rows: Rows = {}
        for book in books:
            rows |= _filled_rows(book.get_sheet_by_name(title, load_merged_cells=False))
        numbers = np.array(sorted({*rows, *(number for number, _ in marks.values)}), dtype=int)
        cells = _corrected_cells(rows, numbers, marks)
        _spread_merges(cells, numbers, marks)
        table = make_table(cells, numbers + 1, source)
        if not (self.ours and _has_saved_names(table)):
            table = without_returns(table)
        return replace(table, hidden=tuple(number + 1 for number in marks.hidden_rows))


def _checked_archive(data: bytes, name: str) -> ZipFile:
    files = ZipFile(io.BytesIO(data))
    unpacked = sum(item.file_size for item in files.infolist())
    if unpacked > MAX_UNPACKED:
        raise InputError(
            f"{name} unpacks to {unpacked // 10**6:,} MB, and the limit is "
            f"{MAX_UNPACKED // 10**6} MB.",
            Do("Save the sheet of routings as CSV."),
        )
    if "xl/workbook.bin" in files.namelist():
        raise InputError(f"{name} is a binary workbook.", Do("Save it as plain .xlsx or CSV."))
    return files


def _has_saved_names(table: Table) -> bool:
    """Whether a sheet of ours lists operations or members, whose names must stay exact."""
    return len(table) > 0 and table.line(0)[1:2] in (["step"], ["cell"])


def _filled_rows(sheet: Any) -> Rows:
    """calamine's rows, with each cell in its own column even if the first columns are empty."""
    top, left = sheet.start or (0, 0)
    margin = [""] * left
    rows = {}
    for number, row in enumerate(sheet.to_python(), top):
        if bool in map(type, row):  # or True would be the same value as 1
            row = [str(value).upper() if type(value) is bool else value for value in row]
        if row.count("") < len(row):
            rows[number] = margin + row if margin else row
    return rows


def _corrected_cells(rows: Rows, numbers: np.ndarray, marks: Marks) -> np.ndarray:
    """The rows with these numbers as an array. `rows` is emptied meanwhile, to save memory."""
    width = max([0, *map(len, rows.values()), *(column + 1 for _, column in marks.values)])
    cells = np.full((len(numbers), width), "", dtype=object)
    position = {number: index for index, number in enumerate(numbers.tolist())}
    while rows:
        number, row = rows.popitem()
        cells[position[number], : len(row)] = row
    for (number, column), value in marks.values.items():
        cells[position[number], column] = value
    for (number, column), layout in marks.layouts.items():
        if number in position and column < width:
            place = position[number], column
            cells[place] = shown(cells[place], layout)
    return cells


def _spread_merges(cells: np.ndarray, numbers: np.ndarray, marks: Marks) -> None:
    """Give a merged range's value to its other cells.

    It goes across only in the body of a table: to the right of another value, and into columns
    that have a header. So a title, a group's header and "Total" stay in their first cell.
    """
    if not marks.merges or not cells.size:
        return
    filled = cells != ""
    first_filled = np.where(filled.any(axis=0), filled.argmax(axis=0), len(cells))
    for (top, left), (bottom, right) in marks.merges:
        start, stop = np.searchsorted(numbers, [top, bottom + 1])
        if start >= stop or numbers[start] != top or left >= cells.shape[1]:
            continue  # the range is empty
        columns = [left]
        if filled[start, :left].any():
            columns += list(left + np.flatnonzero(first_filled[left : right + 1] < start))
        cells[start:stop, columns] = cells[start, left]


def _load(data: bytes) -> Any:
    return calamine.CalamineWorkbook.from_filelike(io.BytesIO(data))


@contextmanager
def _reading(name: str) -> Iterator[None]:
    """Turn whatever goes wrong inside into an InputError about the file."""
    try:
        yield
    except (calamine.CalamineError, BadZipFile, ParseError, KeyError) as error:
        raise InputError(
            f"{name} is damaged, has a password, or is not a workbook ({type(error).__name__}).",
            Do("Open it in Excel and save it again as plain .xlsx or CSV."),
        ) from error
