"""Which row of a sheet is the header. A header of two rows is made one."""

import re
from collections import Counter
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...messages import Do
from . import headers
from .accounting import HEADER
from .headers import Wanted, header_score, key, layout_of, roles
from .state import Reading
from .table import Table
from .values import is_filler, is_numeric
from .vocabulary import topic_of

SIZE = re.compile(r"\b(machines|parts)\W+(\d+)", re.IGNORECASE)  # in a preamble
SEARCHED_ROWS = 100
_WORDS = re.compile(r"^(?!(?i:true|false)$).*([^\W\d]{4}|[぀-鿿가-힣]{2})")  # and no marks
_NO_TITLE = re.compile(r"^\d+(\W\d+){2}|\w ?(-?>|→) ?\w")  # a date or a routing
_SAMPLE_ROWS = 200  # these show what a column holds
_SAMPLE_COLUMNS = 50


class _Header(NamedTuple):
    """A row that could be the header."""

    row: int
    titles: list[str]
    has_two_rows: bool
    shows_layout: bool
    score: int

    @property
    def merit(self) -> tuple[bool, int]:
        return self.shows_layout, self.score


def with_header(grid: Table, wanted: Wanted) -> Table:
    """The rows under the header."""
    grid, row = find_header(grid, wanted, Reading())
    return grid.below(row)


def find_header(grid: Table, wanted: Wanted, reading: Reading) -> tuple[Table, int]:
    """The grid with a header of two rows made one, and the header's row.

    That is the first row that shows a layout, or else the one with the most known titles, or else
    the one that looks most like the header of the longest table.
    """
    lines = [grid.line(row) for row in range(min(len(grid), SEARCHED_ROWS))]
    best = _best_known_header(grid, lines, wanted)
    if best is None:
        return grid, _unknown_header(grid, lines)
    row = best.row
    if not best.has_two_rows:
        return grid, row
    if best.titles == lines[row] and _n_filled(lines[row + 1]) == _n_filled(lines[row]):
        fact = "this row is read as a second row of the header."
        reading.doubt(grid.error(row + 1, 0, fact, Do("If it is data, correct it.")))
    reading.leave_out(grid, row, HEADER)
    return grid.with_texts(row + 1, best.titles).take(np.arange(len(grid)) != row), row


def _best_known_header(grid: Table, lines: list[list[str]], wanted: Wanted) -> _Header | None:
    words = headers.named_words(wanted)
    best = None
    for row, line in enumerate(lines):
        if best and best.shows_layout and row > best.row + 2:  # then it has rows of its own
            break
        if _n_filled(line) < 2 or not header_score(line, words) or is_preamble(line):
            continue
        header = _as_header(grid, row, wanted)
        if header.score > 1 and (best is None or header.merit > best.merit):
            best = header
    return best


def _as_header(grid: Table, row: int, wanted: Wanted) -> _Header:
    """How good a header a row makes. Numbered columns, or a second row, count as a known title."""
    words = headers.named_words(wanted)
    titles = grid.line(row)
    has_two_rows = _continues(grid, row, wanted)
    if has_two_rows:
        titles = _stacked(titles, grid.line(row + 1), words)
    layout = layout_of(replace(grid, header=tuple(titles)), wanted)
    score = header_score(titles, words)
    figures = set(filter(is_numeric, titles))
    are_marks = bool(figures) and figures <= {"0", "1"}  # as in a row of a matrix
    if has_two_rows or layout == "steps" or (layout == "numbered" and not are_marks):
        score += 1
    return _Header(row, titles, has_two_rows, layout not in (None, "numbered"), score)


def _unknown_header(grid: Table, lines: list[list[str]]) -> int:
    """The first wide row, unless it starts a preamble or a small table above a longer one."""
    first, *later = _wide_rows(lines)
    starts = np.flatnonzero(np.diff(grid.rows) > 1) + 1
    ends = np.append(starts, len(grid))

    def merit(row: int) -> tuple[bool, int]:
        n_topics = len({topic_of(title) for title in lines[row][:_SAMPLE_COLUMNS]} - {None})
        return n_topics > 1, int(ends[ends > row][0]) - row

    is_alone = merit(first)[1] == 1 and holds_titles(grid, first)  # a gap follows the header
    rivals = [
        row
        for row in later
        if (row in starts and not is_alone) or merit(row)[0] > merit(first)[0]
        if not any(re.search(r"\d", title) for title in lines[row][:2]) and holds_titles(grid, row)
    ]
    return max([first, *rivals], key=merit)


def holds_titles(grid: Table, row: int) -> bool:
    """Whether a row could be a header: it has no dates or routings, and none of its cells recur."""
    below = grid.codes[row + 1 : row + _SAMPLE_ROWS]
    recurs = (below == grid.codes[row]) & (below > 0)
    texts = list(filter(None, grid.line(row)[:_SAMPLE_COLUMNS]))
    return not recurs.any() and not any(map(_NO_TITLE.search, texts))


def _wide_rows(lines: list[list[str]]) -> list[int]:
    """The rows with the usual number of cells, but for those that only repeat one title."""
    usual = np.median(list(map(_n_filled, lines)))
    wide = []
    for row, line in enumerate(lines):
        n_cells = _n_filled(line)
        if n_cells > 1 and not line[0]:  # the corner of a matrix is blank
            n_cells += 1
        if n_cells >= usual:
            wide.append(row)
    return [row for row in wide if not _is_one_title(lines[row])] or wide


def _is_one_title(line: list[str]) -> bool:
    """Whether a row has the same words in every cell, as a title in merged cells has."""
    texts = set(line) - {""}
    return _n_filled(line) > 1 and len(texts) == 1 and bool(_WORDS.search(texts.pop()))


def _n_filled(line: list[str]) -> int:
    return sum(map(bool, line))


def is_preamble(line: list[str]) -> bool:
    """Whether a row gives facts, as "Machines 3" and "Material: all" do, and is no header."""
    cells = [text for text in line[:20] if text]
    is_labelled = len(cells) > 1 and cells[0].endswith(":") and not cells[1].endswith(":")
    return is_labelled or 2 * len(SIZE.findall(" ".join(cells))) >= len(cells)


def _continues(grid: Table, row: int, wanted: Wanted) -> bool:
    """Whether the row under a header is more of that header, and not its first row of data."""
    if row + 2 >= len(grid) or grid.rows[row + 1] > grid.rows[row] + 1:
        return False
    upper = grid.line(row)
    lower = grid.line(row + 1)
    part = headers.candidates(replace(grid, header=tuple(upper)), "part", wanted)
    if not part:
        return False
    under_part = lower[part[0]]
    if not any(map(key, lower)):  # only dashes, and units in brackets
        return True
    if _has_subtitles(upper, lower, under_part):
        return lower != upper
    rest = grid.take(slice(row + 2, row + _SAMPLE_ROWS))
    recurs = np.isin(grid.codes[row + 1], rest.codes[rest.codes > 0]).any()
    if recurs or len(rest) < 2 or any(map(is_numeric, filter(None, lower))):
        return False
    return _translates_steps(upper, lower) or _has_units(upper, lower, rest, under_part)


def _has_subtitles(upper: list[str], lower: list[str], under_part: str) -> bool:
    """Example: "Routing" spans "Step" and "Machine", or "Work" stands above "Center"."""
    pairs = [(over, title) for over, title in zip(upper, lower, strict=True) if title]
    known = [title for over, title in pairs if roles(title) or (key(title) and roles(over + title))]
    if under_part and under_part not in known:  # so it is the name of a part
        return False
    spans_columns = len({over for over, _ in pairs} - {""}) < len(pairs)
    n_other_titles = len(known) - bool(under_part)
    return spans_columns or n_other_titles > 0


def _translates_steps(upper: list[str], lower: list[str]) -> bool:
    """Example: "Schritt 1" and "Schritt 2" stand under "Step 1" and "Step 2"."""
    above = headers.families(upper).values()
    return any(
        len(stem) > 3 and len(columns) > 1 and columns in above
        for stem, columns in headers.families(lower).items()
    )


def _has_units(upper: list[str], lower: list[str], rest: Table, under_part: str) -> bool:
    """Example: "pcs" stands above a column of numbers."""
    for column, text in enumerate(lower[:_SAMPLE_COLUMNS]):
        is_word = re.fullmatch(r"\D+", text) and not is_filler(text)
        cannot_be_data = not under_part or "order" in roles(upper[column])
        if is_word and cannot_be_data and holds_numbers(rest, column):
            return True
    return False


def holds_numbers(table: Table, column: int) -> bool:
    """Whether a column has values, and all are numbers."""
    return set(map(is_numeric, table.texts(column))) == {True}


def _stacked(upper: list[str], lower: list[str], words: list[str]) -> list[str]:
    """One title for each column of two header rows. An upper title spans the blanks after it."""
    overs = list(upper)
    for column in range(1, len(overs)):
        if not overs[column] and lower[column]:
            overs[column] = overs[column - 1]
    spans = Counter(overs)
    repeats = Counter(lower)
    return [
        _one_title(own, over, title, spans[over] > 1, repeats[title] > 1, words)
        for own, over, title in zip(upper, overs, lower, strict=True)
    ]


def _one_title(
    own: str, over: str, title: str, spans: bool, repeats: bool, words: list[str]
) -> str:
    """The title of a column that has two.

    Args:
        own: The text in the upper row.
        over: That, or the text to its left that spans this column.
        title: The text in the lower row.
        spans: Whether `over` stands above several columns.
        repeats: Whether `title` is in the lower row more than once.
        words: The titles that the user named.
    """
    if not key(title) or title == own:
        return own or title
    if title in words:
        return title
    both = f"{over} {title}".strip()
    if roles(both) or (repeats and (spans or roles(title))):
        return both
    if spans or not own or (roles(title) and own not in words):
        return title
    return own


def refuse_overflow(table: Table, last: int | None = None) -> None:
    """Refuse values past the header: in a text file anywhere, in a sheet next to column `last`."""
    end = max(column for column, title in enumerate(table.header) if title) + 1
    if table.delimiter:
        beyond = table.codes[:, end:]
    elif last == end - 1:
        beyond = table.codes[:, end : end + 1]
    else:
        return
    if beyond.any():
        row, offset = np.argwhere(beyond)[0]
        raise table.error(
            row,
            end + offset,
            f"{table.line(row)[end + offset]!r} has no header above it.",
            Do("Give the column a title."),
            Do("If a value that holds the delimiter fell apart, put it in double quotes."),
        )
