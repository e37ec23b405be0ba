"""The cells of an xlsx workbook, as Excel shows them."""

import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache, partial
from typing import Any

import numpy as np
import openpyxl

from ..errors import InputError
from .table import Broken, Grouped, Table, check_size, make_table

MAX_UNPACKED = 400_000_000  # a full sheet of a million operations unpacks to about half of this
_UNCALCULATED = Broken("the formula has no saved result. Open the workbook in Excel and save it.")


def workbook_sheets(data: bytes, name: str) -> dict[str, Callable[[], Table]]:
    """A reader for each sheet, with hidden sheets last."""
    with _reading(name):
        unpacked = sum(item.file_size for item in zipfile.ZipFile(io.BytesIO(data)).infolist())
        if unpacked > MAX_UNPACKED:
            raise InputError(
                f"{name} unpacks to {unpacked // 10**6:,} MB, and the limit is "
                f"{MAX_UNPACKED // 10**6} MB. Save the sheet of routings as CSV."
            )

        @cache
        def load(results: bool) -> Any:
            options = {"read_only": True, "data_only": results, "keep_links": False}
            return openpyxl.load_workbook(io.BytesIO(data), **options)

        sheets = sorted(load(False).worksheets, key=lambda sheet: sheet.sheet_state != "visible")
    return {sheet.title: cache(partial(_table, load, sheet.title, name)) for sheet in sheets}


@contextmanager
def _reading(name: str) -> Iterator[None]:
    try:
        with warnings.catch_warnings():  # about styles and extensions, which are not read
            warnings.filterwarnings("ignore", module="openpyxl")
            yield
    except (InputError, MemoryError):
        raise
    except Exception as error:  # a damaged archive can fail in any way inside openpyxl
        raise InputError(
            f"{name} is damaged, or not an xlsx workbook ({type(error).__name__}). "
            "Open it in Excel and save it again as .xlsx or CSV."
        ) from error


def _table(load: Callable[[bool], Any], title: str, name: str) -> Table:
    source = f"{name}, sheet {title!r}"
    with _reading(name):
        rows = _rows(load(False)[title], source)
        if any(value is _UNCALCULATED for row in rows.values() for value in row):
            for number, results in _rows(load(True)[title], source).items():
                for column, result in enumerate(results):
                    if result is not None:
                        rows[number][column] = result
    cells = np.empty((len(rows), max(map(len, rows.values()), default=0)), dtype=object)
    for line, row in zip(cells, rows.values(), strict=True):
        line[: len(row)] = row
    return make_table(cells, list(rows), source)


def _rows(sheet: Any, source: str) -> dict[int, list[Any]]:
    sheet.reset_dimensions()  # other programs often state them wrongly
    rows, width = {}, 0
    for number, cells in enumerate(sheet.iter_rows(), 1):
        row = [_value(cell) for cell in cells]
        while row and row[-1] is None:
            row.pop()
        if row:
            rows[number], width = row, max(width, len(row))
        check_size(max(len(rows), number // 100), width, source)
    return rows


def _value(cell: Any) -> Any:
    value, kind = cell.value, cell.data_type
    if value is None:
        return "" if kind == "str" else None  # "str": a formula whose result is empty text
    if kind == "f":
        return _UNCALCULATED
    if kind == "e":
        return Broken(f"the cell shows the error {value}. Mend its formula, or type the value.")
    if kind == "b":
        return str(value).upper()
    if kind == "n" and value == int(value) and (layout := cell.number_format or "") != "General":
        if re.fullmatch("00+", layout):
            return f"{int(value):0{len(layout)}d}"  # shown as 007
        if "#,##" in layout and value >= 1000:
            return Grouped(int(value))
    return value
