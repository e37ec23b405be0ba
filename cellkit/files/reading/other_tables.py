"""Where a second table starts, beside the first or under it."""

import re
from dataclasses import replace

import numpy as np

from . import headers
from .header_rows import SEARCHED_ROWS, holds_numbers
from .headers import Wanted, header_score, layout_of, roles
from .table import Table, text_of
from .values import is_numeric

_SAMPLE_ROWS = 200  # these show what a column holds
_SAMPLE_COLUMNS = 20
_MOST_NEIGHBOURS = 5
_MOST_TITLE_ROWS = 3  # above the header of a second table


def table_beside(grid: Table, row: int, wanted: Wanted) -> int | None:
    """The first column of a table that stands beside this one, after an empty column."""
    is_used = np.count_nonzero(grid.codes[row:], axis=0) > 0
    header = grid.line(row)
    starts = np.flatnonzero(~is_used[:-2] & is_used[1:-1]) + 1
    for start in starts[:_MOST_NEIGHBOURS].tolist():
        left = replace(grid.take(slice(row, None)), header=tuple(header[:start]))
        layout = layout_of(left, wanted)
        is_titled = header_score(left.header, headers.named_words(wanted))
        if not (layout and is_titled and any(header[start + 1 :])):
            continue
        ends_apart = (left.codes[:, :start].any(axis=1) != left.codes[:, start:].any(axis=1)).any()
        kinds = roles(header[start])
        if "part" in kinds or ("machine" in kinds and (ends_apart or layout == "steps")):
            return start
    return None


def table_below(grid: Table, row: int) -> int | None:
    """The row where another table starts: with known titles, or after a gap with other content."""
    gaps = np.flatnonzero(np.diff(grid.rows[row + 1 :]) > 1) + row + 2
    after_gap = {*gaps[:SEARCHED_ROWS].tolist(), *gaps[-SEARCHED_ROWS:].tolist()}
    repeated = _repeated_title(grid, row)
    near_the_end = range(max(row + 2, len(grid) - SEARCHED_ROWS), len(grid) - 1)
    for start in sorted({*after_gap, *repeated, *near_the_end}):
        follows_gap = start in after_gap
        head = _past_titles(grid, start) if follows_gap else start
        codes = grid.codes[head]
        cells = list(map(text_of, grid.values[codes[codes > 0][:_SAMPLE_COLUMNS]]))
        if len(cells) < 2 or head + 1 == len(grid):
            continue
        titles_needed = 1 if follows_gap else 2
        if head in repeated or (roles(cells[0]) and header_score(cells) >= titles_needed):
            return start
        if follows_gap and _has_other_content(grid, row, start, head):
            return start
    return None


def _repeated_title(grid: Table, row: int) -> list[int]:
    """The first row in which the title of the parts stands again, if there is one."""
    titles = grid.line(row)
    parts = [column for column, title in enumerate(titles) if "part" in roles(title)]
    column = parts[0] if parts else int((grid.codes[row] > 0).argmax())
    if not roles(titles[column]):
        return []
    again = np.flatnonzero(grid.codes[row + 2 :, column] == grid.codes[row, column])
    return [int(k) + row + 2 for k in again[:1]]


def _past_titles(grid: Table, start: int) -> int:
    """The first row from `start` on that has several cells."""
    is_wide = np.count_nonzero(grid.codes[start : start + _MOST_TITLE_ROWS + 1], axis=1) > 1
    return start + int(is_wide.argmax())


def _has_other_content(grid: Table, row: int, start: int, head: int) -> bool:
    """Whether the rows after a gap are another table, although their titles are unknown.

    Args:
        grid: The whole sheet.
        row: The header of the first table.
        start: The first row after the gap.
        head: The row that would be the header of the second table.
    """
    above = grid.take(slice(max(row + 1, start - _SAMPLE_ROWS), start))
    block = grid.take(slice(head, head + _SAMPLE_ROWS))
    below = block.take(slice(1, None))
    columns = np.flatnonzero(grid.codes[head])[:_SAMPLE_COLUMNS].tolist()
    if all(_holds_words(above, c) and holds_numbers(block, c) for c in columns[1:]):
        return True
    recurs = np.isin(grid.codes[head, columns], np.append(above.codes, below.codes)).any()
    if recurs or any(map(is_numeric, grid.line(head))):  # so it is no header
        return False
    if any(holds_numbers(above, c) or holds_numbers(below, c) for c in columns):
        return True
    stands_apart = grid.rows[start] > grid.rows[start - 1] + 2 or head > start
    is_unrelated = stands_apart and _is_unrelated(above, block, columns[1:])
    return is_unrelated or _is_legend(above, below, columns)


def _is_legend(above: Table, below: Table, columns: list[int]) -> bool:
    """Example: each row starts with a machine from the table above, and then describes it."""
    first = columns[0]
    has_one_row_each = len(below.texts(first)) == len(below) > 1
    return has_one_row_each and _words(below, [first]) <= _words(above, columns)


def _is_unrelated(above: Table, block: Table, columns: list[int]) -> bool:
    """Whether a block has only new words, each once. Another family would share some machine."""
    cells = block.codes[1:, columns]
    are_distinct = len(cells) > 1 and len(np.unique(cells)) == cells.size
    return are_distinct and not _words(block, columns) & _words(above, columns)


def _holds_words(table: Table, column: int) -> bool:
    return set(map(is_numeric, table.texts(column))) == {False}


def _words(table: Table, columns: list[int]) -> set[str]:
    return set(re.findall(r"\w+", " ".join(text for c in columns for text in table.texts(c))))
