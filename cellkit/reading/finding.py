"""Finding the table in a grid: its header, and the rows that belong under it."""

import re
from dataclasses import replace
from itertools import zip_longest

import numpy as np

from ..helpers.wording import counted
from . import headers
from .headers import Wanted, key, roles
from .table import Table, check_size, make_table, text_of
from .values import Reading, is_numeric

SIZE = re.compile(r"\b(machines|parts)\W+(\d+)", re.IGNORECASE)  # in a preamble
_REMARK = re.compile(r"\S+\s+\S+\s+\S+|[:=*]|^\d+ \D")
_PAGE = re.compile(r"\b(page|seite|p[aá]gina)\W*\d", re.IGNORECASE)
_SEARCHED_ROWS = 100


def with_header(grid: Table, wanted: Wanted) -> Table:
    """The rows under the header."""
    grid, row = _header(grid, wanted)
    return grid.below(row)


def find_table(grid: Table, wanted: Wanted, reading: Reading) -> tuple[Table, int]:
    """The grid without the rows that are no part of its table, and the row of the header."""
    grid = _spread(grid)
    rules = [k for k, v in enumerate(grid.values) if type(v) is str and v[:3] in ("---", "===")]
    if rules and not (rule := np.isin(grid.codes, [0, *rules]).all(axis=1)).all():
        grid = grid.take(~rule)
    whole, (grid, row) = grid, _header(grid, wanted)
    if headers.layout_of(grid.below(row), wanted) or headers.header_score(grid.line(row)):
        top = whole.take(whole.rows <= grid.rows[row])
        if (again := _page_heads(grid, top, row)).any():
            grid = grid.take(~again)
            reading.notes.append(f"Skipped {counted(again.sum(), 'row')} of repeated headers.")
        for k in range(row - 2):
            if headers.header_score(line := grid.line(k)) > 1 and not _is_preamble(line):
                above = "another table starts here, above the one that is read, and is left out."
                reading.doubt(grid.error(k, 0, f"{above} Give each table a sheet of its own."))
                break
    if (end := _second_table(grid, row)) is not None:
        below = "a second table starts here, and is left out. Give each table a sheet of its own."
        reading.doubt(grid.error(end, int(grid.codes[end].argmax()), below))
        grid = grid.take(slice(end))
    end = len(grid)
    while end > row + 2 and not grid.codes[end - 1, 1:].any():
        end -= 1
    for k in range(end, len(grid)):
        if grid.rows[k] > grid.rows[k - 1] + 1 and _REMARK.search(grid.line(k)[0]):
            reading.notes.append(f"The remarks from row {grid.rows[k]} on are skipped.")
            return grid.take(slice(k)), row
    return grid, row


def _spread(grid: Table) -> Table:
    """The grid split at spaces, if each of its last rows is one cell of several numbers."""
    last = [" ".join(grid.line(k)).strip() for k in range(max(0, len(grid) - 2), len(grid))]
    if grid.codes[-2:, 1:].any() or not any(re.search(r"\b\d+ +\d+\b", text) for text in last):
        return grid
    if grid.width > 1 and headers.header_score(with_header(grid, {}).header) > 1:
        return grid
    lines = [" ".join(grid.line(k)).split() for k in range(len(grid))]
    check_size(len(lines), max(map(len, lines)), grid.source)
    cells = np.array([*zip_longest(*lines, fillvalue="")], dtype=object).T
    return replace(make_table(cells, grid.rows, grid.source), delimiter=" ")


def _header(grid: Table, wanted: Wanted) -> tuple[Table, int]:
    """The grid with a header of two rows made one, and the header's row.

    That is the first row that shows a layout, the one with the most known titles, or a wide one.
    """
    words = headers.named_words(wanted)
    lines = [grid.line(row) for row in range(min(len(grid), _SEARCHED_ROWS))]
    filled = [sum(map(bool, line)) for line in lines]
    scores = [
        headers.header_score(line, words) if n > 1 and not _is_preamble(line) else 0
        for line, n in zip(lines, filled, strict=True)
    ]
    best: tuple[int, int, list[str], int] | None = None  # score, row, titles, how many rows
    for row, line in enumerate(lines):
        part = headers.candidates(replace(grid, header=tuple(line)), "part", wanted)
        if not part or _is_preamble(line) or (best and row <= best[1]):
            continue
        last, titles, depth = row, line, 1
        if row + 1 < len(lines) and _continues(line, lines[row + 1], part[0]):
            last, titles, depth = row + 1, _stacked(line, lines[row + 1], words), 2
        elif row and (stacked := _stacked(lines[row - 1], line, words)) != line:
            titles = stacked if filled[row - 1] > 1 else line
        layout = headers.layout_of(replace(grid, header=tuple(titles)), wanted)
        score = headers.header_score(titles, words) + (layout == "steps")
        if sum(map(bool, titles)) < 2 or not (layout or depth > 1):
            continue
        if best and row > best[1] + 2:  # then the first has rows of its own
            break
        if not best or score > best[0]:
            best = score, last, titles, depth
    if best and (best[0] > 1 or max(scores) < 2 or scores.index(max(scores)) > best[1] + 2):
        _, row, titles, depth = best
        if depth > 1 or titles != lines[row]:
            kept = np.arange(len(grid)) != (row - 1 if depth > 1 else -1)
            grid = grid.with_texts(row, titles).take(kept)
        return grid, row + 1 - depth
    if max(scores) > 1:
        return grid, max(range(len(lines)), key=lambda row: (scores[row], filled[row]))
    return grid, next(row for row, count in enumerate(filled) if count >= np.median(filled))


def _is_preamble(line: list[str]) -> bool:
    """Whether a row gives facts, as "Machines 3" and "Material: all" do, and is no header."""
    cells = [text for text in line[:20] if text]
    labels = len(cells) > 1 and cells[0].endswith(":") and not cells[1].endswith(":")
    return labels or 2 * len(SIZE.findall(" ".join(cells))) >= len(cells)


def _continues(upper: list[str], lower: list[str], part: int) -> bool:
    """Whether the row under a header, with its parts in column `part`, is more of that header."""
    pairs = [(u, t) for u, t in zip(upper, lower, strict=True) if t]
    titled = sum(bool(roles(t) or (key(t) and roles(u + t))) for u, t in pairs)
    spans = any(not u for u, _ in pairs) or len({u for u, _ in pairs}) < len(pairs)
    if lower[part] not in ("", upper[part]):
        named = roles(lower[part]) or roles(upper[part] + lower[part])
        return bool(named) and (spans or titled > 1)
    units = all(u == t or re.fullmatch(r"[(\[].*[)\]]", t) for u, t in pairs)
    return spans or units or titled > 0


def _stacked(upper: list[str], lower: list[str], words: list[str]) -> list[str]:
    """One title for each column of two header rows. An upper title spans the blanks after it."""
    titles, repeats = [], {t for k, t in enumerate(lower[:200]) if t in lower[:k]}
    over = ""
    for own, title in zip(upper, lower, strict=True):
        over = own or over
        both = f"{over} {title}".strip()
        if not key(title) or title == own:
            titles.append(own or title)
        elif title in repeats or (roles(both) and not roles(title)):
            titles.append(both)
        else:
            titles.append(own if own in words and title not in words else title)
    return titles


def _page_heads(grid: Table, top: Table, row: int) -> np.ndarray:
    """Which rows repeat the header, or beside such a repeat the titles that stand above it."""

    def shape(line: list[str]) -> str:
        return re.sub(r"[\d\s]", "", "".join(line))

    again = np.zeros(len(grid), dtype=bool)
    head = top.codes[-1]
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


def _second_table(grid: Table, row: int) -> int | None:
    """The row where another table starts: with known titles, or after a gap with other content."""
    codes, head = grid.codes, grid.codes[row]
    first = int((head > 0).argmax())
    gaps = np.flatnonzero(np.diff(grid.rows[row + 1 :]) > 1) + row + 2
    own = np.flatnonzero(codes[row + 2 :, first] == head[first]) + row + 2
    own = own if roles(grid.line(row)[first]) else own[:0]
    ends = range(max(row + 2, len(grid) - _SEARCHED_ROWS), len(grid) - 1)
    after_gap = {*gaps[:_SEARCHED_ROWS].tolist(), *gaps[-_SEARCHED_ROWS:].tolist()}
    for start in sorted({*after_gap, *own[:1].tolist(), *ends}):
        wide = np.count_nonzero(codes[start : start + 4], axis=1) > 1
        k = start + int(wide.argmax()) * (start in after_gap)  # past a title of its own
        cells = [text_of(value) for value in grid.values[codes[k][codes[k] > 0][:20]]]
        if len(cells) < 2 or k + 1 == len(grid):
            continue
        known = (start in after_gap) + headers.header_score(cells) > 1 and roles(cells[0])
        fresh = start in after_gap and not any(map(is_numeric, cells))
        if k in own[:1] or known or (fresh and _heads_other_content(grid, row, start, k)):
            return start
    return None


def _heads_other_content(grid: Table, row: int, start: int, k: int) -> bool:
    """Whether row k is unlike the rows around it, and those below are unlike those above."""
    above, below = grid.codes[row + 1 : start][-200:], grid.codes[k + 1 :][:200]
    columns = np.flatnonzero(grid.codes[k])[:20]
    if np.isin(grid.codes[k, columns], [*above.ravel(), *below.ravel()]).any():
        return False

    def numeric(codes: np.ndarray) -> set[bool]:
        return {is_numeric(value) for value in grid.values[np.unique(codes[codes > 0])]}

    kinds = [(numeric(above[:, c]), numeric(below[:, c])) for c in columns]
    # A legend or a list of facts starts its rows with names from above.
    names = below[:, columns[0]]
    seen = names.all() and np.isin(names, above).all() and len(set(names)) == len(names) > 1
    return bool(seen) or any(a != b == {True} or (a == {True} and b == {False}) for a, b in kinds)
