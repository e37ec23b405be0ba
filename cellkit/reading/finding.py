"""Finding the table in a grid: its header, and the rows and columns that belong under it."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from ..helpers.wording import counted
from . import headers
from .headers import Wanted, header_score, key, layout_of, roles
from .table import Table, text_of
from .values import TOTAL, Reading, is_filler, is_numeric

SIZE = re.compile(r"\b(machines|parts)\W+(\d+)", re.IGNORECASE)  # in a preamble
_RULE = re.compile(r"([-=*+~_#])\1\1\W*")
_REMARK = re.compile(r"\S\s+\S+\s+\S|[:=*]|^\d+ \D")
_PAGE = re.compile(r"\b(page|seite|p[aá]gina)\W*\d", re.IGNORECASE)
_SEARCHED_ROWS = 100


def with_header(grid: Table, wanted: Wanted) -> Table:
    """The rows under the header."""
    grid, row = _header(grid, wanted, Reading())
    return grid.below(row)


def find_table(grid: Table, wanted: Wanted, reading: Reading) -> tuple[Table, int]:
    """The grid without what is no part of its table, and the row of the header."""

    def doubt(row: int, column: int, which: str = "a second table") -> None:
        message = f"{which} starts here, and is left out. Give each table a sheet of its own."
        reading.doubt(grid.error(row, column, message))

    rules = _rows_of(grid, _RULE.fullmatch, _RULE.fullmatch)
    whole = grid = grid.take(~rules) if 0 < rules.sum() < len(grid) else grid
    grid, row = _header(grid, wanted, reading)
    if header_score(grid.line(row), headers.named_words(wanted)):
        top = whole.take(whole.rows <= grid.rows[row])
        if (again := _page_heads(grid, top, row) | _sums(grid, row, wanted)).any():
            grid = grid.take(~again)
            reading.notes.append(f"Skipped {counted(again.sum(), 'row')} of headers or sums.")
        above = [k for k in range(row - 2) if header_score(grid.line(k)) > 1]
        for k in [k for k in above if not _is_preamble(grid.line(k))][:1]:
            doubt(k, 0, "another table")
        if column := _neighbour(grid, row, wanted):
            doubt(row, column)
            grid = replace(grid, codes=grid.codes[:, : column - 1])
            grid = grid.take(grid.codes.any(axis=1) | (np.arange(len(grid)) < row))
    if (end := _second_table(grid, row)) is not None:
        doubt(end, int(grid.codes[end].argmax()))
        grid = grid.take(slice(end))
    end = len(grid)
    while end > row + 2 and not grid.codes[end - 1, 1:].any():
        end -= 1
    for k in range(end, len(grid)):
        text, gap = grid.line(k)[0], grid.rows[k] > grid.rows[k - 1] + 1
        if (gap and _REMARK.search(text)) or re.fullmatch(r"\(\d+ \D+\)", text):
            reading.notes.append(f"The remarks from row {grid.rows[k]} on are skipped.")
            return grid.take(slice(k)), row
    return grid, row


def _rows_of(grid: Table, first: Callable[[str], Any], rest: Callable[[str], Any]) -> np.ndarray:
    """Which rows start with such a `first` cell, and have only such cells in the `rest`."""
    found = np.zeros(len(grid), dtype=bool)
    if len(grid) < 10**5:  # no report for the eye is longer
        cells = {code: grid.values[code] for code in np.unique(grid.codes[:, 0])}
        starts = [code for code, text in cells.items() if type(text) is str and first(text)]
        for k in np.flatnonzero(np.isin(grid.codes[:, 0], starts)).tolist():
            found[k] = all(map(rest, filter(None, grid.line(k)[1:])))
    return found


def _header(grid: Table, wanted: Wanted, reading: Reading) -> tuple[Table, int]:
    """The grid with a header of two rows made one, and the header's row.

    That is the first row that shows a layout, the one with the most known titles, or a wide one.
    """
    words = headers.named_words(wanted)
    lines = [grid.line(row) for row in range(min(len(grid), _SEARCHED_ROWS))]
    filled = [sum(map(bool, line)) for line in lines]
    best, titles, two = (False, 1, 0), None, False  # has a layout, known titles, minus its row
    for row, line in enumerate(lines):
        if best[0] and row > 2 - best[2]:  # then that one has rows of its own
            break
        if filled[row] > 1 and header_score(line, words) and not _is_preamble(line):
            if more := _continues(grid, row, wanted):
                line = _stacked(line, lines[row + 1], words)
            layout = layout_of(replace(grid, header=tuple(line)), wanted)
            score = header_score(line, words) + (layout in ("steps", "numbered") or more)
            merit = layout not in (None, "numbered") and score > 1, score, -row
            if merit > best:
                best, titles, two = merit, line, more
    if titles is None:
        usual = np.median(filled)
        return grid, next(
            k for k, n in enumerate(filled) if n + (n > 1 > len(lines[k][0])) >= usual
        )
    row = -best[2]
    if not two:
        return grid, row
    if titles == lines[row] and filled[row + 1] == filled[row]:
        message = "this row is read as a second row of the header. If it is data, correct it."
        reading.doubt(grid.error(row + 1, 0, message))
    return grid.with_texts(row + 1, titles).take(np.arange(len(grid)) != row), row


def _is_preamble(line: list[str]) -> bool:
    """Whether a row gives facts, as "Machines 3" and "Material: all" do, and is no header."""
    cells = [text for text in line[:20] if text]
    labels = len(cells) > 1 and cells[0].endswith(":") and not cells[1].endswith(":")
    return labels or 2 * len(SIZE.findall(" ".join(cells))) >= len(cells)


def _continues(grid: Table, row: int, wanted: Wanted) -> bool:
    """Whether the row under a header is more of that header, and not its first row of data."""
    if row + 2 >= len(grid) or grid.rows[row + 1] > grid.rows[row] + 1:
        return False
    upper, lower = grid.line(row), grid.line(row + 1)
    part = headers.candidates(grid.take(slice(row + 1)).below(row), "part", wanted)
    if not part:
        return False
    under = lower[part[0]]
    pairs = [(u, t) for u, t in zip(upper, lower, strict=True) if t]
    titles = [t for u, t in pairs if roles(t) or (key(t) and roles(u + t))]
    if not any(key(t) for _, t in pairs):  # only dashes, and units in brackets
        return True
    spans = len({u for u, _ in pairs} - {""}) < len(pairs)
    if (under in titles or not under) and (spans or len(titles) > bool(under)):
        return lower != upper
    # Units, or the titles in another language: words above numbers, or Step 2 above Schritt 2.
    rest = grid.take(slice(row + 2, row + 200))
    seen = np.isin(grid.codes[row + 1], rest.codes[rest.codes > 0]).any()
    if seen or len(rest) < 2 or any(is_numeric(t) for _, t in pairs):
        return False
    numbered = headers.families(upper).values()
    if any(stem[3:] and c[1:] and c in numbered for stem, c in headers.families(lower).items()):
        return True
    worded = [c for c, t in enumerate(lower[:50]) if re.fullmatch(r"\D+", t) and not is_filler(t)]
    return any(_kinds(rest, c) == {True} for c in worded if not under or "order" in roles(upper[c]))


def _kinds(table: Table, column: int) -> set[bool]:
    """Whether a column's values are numbers: {True} if all are."""
    return set(map(is_numeric, table.texts(column)))


def _stacked(upper: list[str], lower: list[str], words: list[str]) -> list[str]:
    """One title for each column of two header rows. An upper title spans the blanks after it."""
    overs = list(upper)
    for c in range(1, len(overs)):
        overs[c] = overs[c] or (overs[c - 1] if lower[c] else "")
    titles, spans, repeats = [], Counter(overs), Counter(lower)
    for own, over, title in zip(upper, overs, lower, strict=True):
        both = f"{over} {title}".strip()
        if not key(title) or title == own:
            titles.append(own or title)
        elif roles(both) or (repeats[title] > 1 and (spans[over] > 1 or roles(title))):
            titles.append(title if title in words else both)
        elif spans[over] > 1 or title in words or not own or (roles(title) and own not in words):
            titles.append(title)
        else:
            titles.append(own)
    return titles


def _page_heads(grid: Table, top: Table, row: int) -> np.ndarray:
    """Which rows repeat the header and the titles above it."""

    def shape(line: list[str]) -> str:
        return re.sub(r"[\d\s]", "", "".join(line))

    again, head = np.zeros(len(grid), dtype=bool), top.codes[-1]
    rows = np.flatnonzero(grid.codes[:, head.argmax()] == head.max())
    rows = rows[(rows > row) & (grid.codes[rows] == head).all(axis=1)]
    again[rows] = True
    shapes = {shape(top.line(k)) for k in range(len(top) - 1)} - {""}
    for k in [*rows.tolist(), len(grid)] if len(rows) else ():
        while (k := k - 1) > row and not again[k]:
            line = grid.line(k)
            if not (shape(line) in shapes or _PAGE.search(" ".join(line))):
                break
            again[k] = True
    return again


def _sums(grid: Table, row: int, wanted: Wanted) -> np.ndarray:
    """Which rows under a header are a report's sums, marked by a word or by stars."""
    sums = _rows_of(grid, lambda text: TOTAL.fullmatch(text.casefold().rstrip(":")), is_numeric)
    if not grid.codes[row, 0]:
        sums |= _rows_of(grid, {"*", "**", "***"}.__contains__, bool)
    sums[: row + 2] = False
    return sums & (layout_of(grid.below(row), wanted) not in (None, "numbered"))  # not in a matrix


def _neighbour(grid: Table, row: int, wanted: Wanted) -> int | None:
    """The first column of a table that stands beside this one, after an empty column."""
    used, header = np.count_nonzero(grid.codes[row:], axis=0) > 0, grid.line(row)
    for start in (np.flatnonzero(~used[:-2] & used[1:-1])[:5] + 1).tolist():
        left = replace(grid, codes=grid.codes[row:, :start], header=tuple(header[:start]))
        ends_apart = (left.codes.any(axis=1) != grid.codes[row:, start:].any(axis=1)).any()
        layout, kinds = layout_of(left, wanted), roles(header[start])
        apart = "part" in kinds or ("machine" in kinds and (ends_apart or layout == "steps"))
        titled = header_score(left.header, headers.named_words(wanted)) and any(header[start + 1 :])
        if layout and apart and titled:
            return start
    return None


def _second_table(grid: Table, row: int) -> int | None:
    """The row where another table starts: with known titles, or after a gap with other content."""
    codes, head = grid.codes, grid.codes[row]
    parts = [c for c, title in enumerate(grid.line(row)) if "part" in roles(title)]
    first = parts[0] if parts else int((head > 0).argmax())
    gaps = np.flatnonzero(np.diff(grid.rows[row + 1 :]) > 1) + row + 2
    own = np.flatnonzero(codes[row + 2 :, first] == head[first]) + row + 2
    own = own[: bool(roles(grid.line(row)[first]))].tolist()
    ends = range(max(row + 2, len(grid) - _SEARCHED_ROWS), len(grid) - 1)
    after_gap = {*gaps[:_SEARCHED_ROWS].tolist(), *gaps[-_SEARCHED_ROWS:].tolist()}
    for start in sorted({*after_gap, *own, *ends}):
        wide = np.count_nonzero(codes[start : start + 4], axis=1) > 1
        k = start + int(wide.argmax()) * (start in after_gap)  # past a title of its own
        cells = [text_of(value) for value in grid.values[codes[k][codes[k] > 0][:20]]]
        if len(cells) < 2 or k + 1 == len(grid):
            continue
        known = (start in after_gap) + header_score(cells) > 1 and roles(cells[0])
        if k in own or known or (start in after_gap and _has_other_content(grid, row, start, k)):
            return start
    return None


def _has_other_content(grid: Table, row: int, start: int, k: int) -> bool:
    """Whether row k is unlike the rows around it, and those below are unlike those above."""
    above = grid.take(slice(max(row + 1, start - 200), start))
    block, below = grid.take(slice(k, k + 200)), grid.take(slice(k + 1, k + 200))
    first, *rest = columns = np.flatnonzero(grid.codes[k])[:20].tolist()
    if all((_kinds(above, c), _kinds(block, c)) == ({False}, {True}) for c in rest):
        return True  # numbers under words
    around = np.append(above.codes, below.codes)
    if any(map(is_numeric, grid.line(k))) or np.isin(grid.codes[k, columns], around).any():
        return False
    if any({True} in (_kinds(above, c), _kinds(below, c)) for c in columns):
        return True

    def words(table: Table, columns: list[int]) -> set[str]:
        return set(re.findall(r"\w+", " ".join(t for c in columns for t in table.texts(c))))

    # A legend starts its rows with names from above. Another family shares some machine.
    legend = len(below.texts(first)) == len(below) > 1
    legend = legend and words(below, [first]) <= words(above, columns)
    apart = grid.rows[start] > grid.rows[start - 1] + 2 or k > start
    alone = not words(block, rest) & words(above, rest)
    unique = len(below) > 1 and len(np.unique(below.codes[:, rest])) >= below.codes[:, rest].size
    return legend or (apart and alone and unique)
