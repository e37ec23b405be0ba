"""Finding the table in a sheet: the rows and columns that belong under its header.

Every row that is taken away here is recorded in the reading's ledger, with the reason.
"""

import re
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...messages import Do
from ...wording import listing
from . import headers
from .header_rows import find_header, is_preamble
from .headers import Wanted, header_score, layout_of
from .named import table_with_named_columns
from .other_tables import table_below, table_beside
from .state import Reading
from .table import Table, letter
from .values import TOTAL, is_numeric

_RULE = re.compile(r"([-=*+~_#])\1\1\W*")
_REMARK = re.compile(r"\S\s+\S+\s+\S|[:=*]|^\d+ \D")
_ROW_COUNT = re.compile(r"\(\d+ \D+\)")  # a database ends its output with "(12 rows)"
_PAGE = re.compile(r"\b(page|seite|p[aá]gina)\W*\d", re.IGNORECASE)
_STARS = {"*", "**", "***"}  # an ERP system marks its sums so
_LONGEST_REPORT = 10**5  # rows; no report for the eye is longer


def find_table(grid: Table, wanted: Wanted, reading: Reading) -> tuple[Table, int]:
    """The grid without what is no part of its table, and the row of the header."""
    trial = Reading()
    table, row = _first_table(grid, wanted, trial)
    other = table_with_named_columns(grid, table.line(row), wanted)
    if other is not None:
        trial = Reading()
        table, row = _first_table(other, wanted, trial)
        note = f"The named columns are in the table at row {table.rows[row]}, so that is read."
        reading.notes.append(note)
    reading.ledger = trial.ledger
    reading.notes += trial.notes
    reading.doubts += trial.doubts
    return table, row


def _first_table(grid: Table, wanted: Wanted, reading: Reading) -> tuple[Table, int]:
    is_rule = _rows_of(grid, _RULE.fullmatch, _RULE.fullmatch)
    if not is_rule.all():
        grid = _without(grid, is_rule, "of ruled lines", reading)
    whole = grid
    grid, row = find_header(grid, wanted, reading)
    if header_score(grid.line(row), headers.named_words(wanted)):
        top = whole.take(slice(np.searchsorted(whole.rows, grid.rows[row], side="right")))
        is_sum = _sums(grid, row, wanted)
        reading.leave_out(grid, is_sum, "of sums")
        grid = _without(grid, is_sum | _page_heads(grid, top, row), "of page headers", reading)
        _doubt_table_above(grid, row, reading)
        grid = _without_table_beside(grid, row, wanted, reading)
        grid = _without_side_notes(grid, row, wanted, reading)
    end = table_below(grid, row)
    if end is not None:
        _doubt_table(grid, end, int(grid.codes[end].argmax()), "a second table", reading)
        grid = _without(grid, np.arange(len(grid)) >= end, "of a second table", reading)
    is_remark = np.arange(len(grid)) >= _first_remark(grid, row)
    return _without(grid, is_remark, "of remarks", reading), row


def _without(grid: Table, dropped: NDArray[np.bool_], reason: str, reading: Reading) -> Table:
    if not dropped.any():
        return grid
    reading.leave_out(grid, dropped, reason)
    return grid.take(~dropped)


def _doubt_table(grid: Table, row: int, column: int, which: str, reading: Reading) -> None:
    fact = f"{which} starts here, and is left out."
    reading.doubt(grid.error(row, column, fact, Do("Give each table a sheet of its own.")))


def _doubt_table_above(grid: Table, row: int, reading: Reading) -> None:
    for above in range(row - 2):
        line = grid.line(above)
        if header_score(line) > 1 and not is_preamble(line):
            _doubt_table(grid, above, 0, "another table", reading)
            return


def _without_table_beside(grid: Table, row: int, wanted: Wanted, reading: Reading) -> Table:
    column = table_beside(grid, row, wanted)
    if column is None:
        return grid
    _doubt_table(grid, row, column, "a second table", reading)
    grid = replace(grid, codes=grid.codes[:, : column - 1])
    is_empty = ~grid.codes.any(axis=1) & (np.arange(len(grid)) >= row)
    return _without(grid, is_empty, "of a second table", reading)


def _without_side_notes(grid: Table, row: int, wanted: Wanted, reading: Reading) -> Table:
    """The grid without the cells that have no title, and that an empty column keeps apart."""
    is_titled = grid.codes[row] > 0
    if is_titled.all() or layout_of(grid.below(row), wanted) in (None, "numbered"):
        return grid
    is_filled = grid.codes[row:].any(axis=0)
    block = np.cumsum(~is_filled)
    is_aside = is_filled & ~np.isin(block, block[is_titled])
    if not is_aside.any() or (grid.delimiter and is_aside[is_titled.argmax() :].any()):
        return grid  # in a text file they may be the pieces of a row, which is refused later
    letters = listing([letter(column) for column in np.flatnonzero(is_aside).tolist()])
    reading.notes.append(f"Left out, since they stand beside the table: columns {letters}.")
    grid = replace(grid, codes=np.where(is_aside, 0, grid.codes))
    is_empty = ~grid.codes.any(axis=1) & (np.arange(len(grid)) >= row)
    return _without(grid, is_empty, "beside the table", reading)


def _first_remark(grid: Table, row: int) -> int:
    """The row where the remarks under the table begin, or the number of rows if there are none."""
    end = len(grid)
    while end > row + 2 and not grid.codes[end - 1, 1:].any():
        end -= 1
    for k in range(end, len(grid)):
        text = grid.line(k)[0]
        follows_gap = grid.rows[k] > grid.rows[k - 1] + 1
        if (follows_gap and _REMARK.search(text)) or _ROW_COUNT.fullmatch(text):
            return k
    return len(grid)


def _rows_of(grid: Table, first: Callable[[str], Any], rest: Callable[[str], Any]) -> np.ndarray:
    """Which rows start with such a `first` cell, and have only such cells in the `rest`."""
    found = np.zeros(len(grid), dtype=bool)
    if len(grid) < _LONGEST_REPORT:
        cells = {code: grid.values[code] for code in np.unique(grid.codes[:, 0])}
        starts = [code for code, text in cells.items() if type(text) is str and first(text)]
        for row in np.flatnonzero(np.isin(grid.codes[:, 0], starts)).tolist():
            found[row] = all(map(rest, filter(None, grid.line(row)[1:])))
    return found


def _page_heads(grid: Table, top: Table, row: int) -> NDArray[np.bool_]:
    """Which rows repeat the header and the titles above it. `top` holds those, as in the file."""
    head = top.codes[-1]
    rows = np.flatnonzero(grid.codes[:, head.argmax()] == head.max())
    rows = rows[(rows > row) & (grid.codes[rows] == head).all(axis=1)]
    is_repeat = np.zeros(len(grid), dtype=bool)
    if not len(rows):
        return is_repeat
    is_repeat[rows] = True
    titles = {_without_figures(top.line(k)) for k in range(len(top) - 1)} - {""}
    for page_end in [*rows.tolist(), len(grid)]:
        for k in range(page_end - 1, row, -1):
            line = grid.line(k)
            is_title = _without_figures(line) in titles or _PAGE.search(" ".join(line))
            if is_repeat[k] or not is_title:
                break
            is_repeat[k] = True
    return is_repeat


def _without_figures(line: list[str]) -> str:
    """What a page's title has in common with that of the next page."""
    return re.sub(r"[\d\s]", "", "".join(line))


def _sums(grid: Table, row: int, wanted: Wanted) -> NDArray[np.bool_]:
    """Which rows under a header are a report's sums, marked by a word or by stars."""
    if layout_of(grid.below(row), wanted) in (None, "numbered"):  # a matrix finds its own totals
        return np.zeros(len(grid), dtype=bool)
    is_sum = _rows_of(grid, lambda text: TOTAL.fullmatch(text.casefold().rstrip(":")), is_numeric)
    if not grid.codes[row, 0]:
        is_sum |= _rows_of(grid, _STARS.__contains__, bool)
    is_sum[: row + 2] = False
    return is_sum
