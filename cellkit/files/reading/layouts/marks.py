"""What a cell of a matrix holds: nothing, a mark, step numbers, a time or other text."""

import re
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..table import Broken, Table, make_table, text_of
from ..values import UNIT

ZERO, ONE, STEPS, FRACTION, TEXT = range(5)  # in this order, so that kinds can be compared
Kinds = NDArray[np.int8]

_PATTERNS = {
    ZERO: re.compile(r"[0０]([.,]0+)?(e\+?0+)?|[-–—.·]?|false|no?", re.IGNORECASE),
    ONE: re.compile(r"[1１]([.,]0+)?(e\+?0+)?|[x×*✓✔●√•]|true|y(es)?", re.IGNORECASE),
    STEPS: re.compile(r"[1-9]\d{0,5}([.,]0|([\s,;/&+]+[1-9]\d{0,5})*)"),
    FRACTION: re.compile(rf"\d*[.,]\d+|\d*[.,]?\d+ ?({UNIT})|\d+(:\d\d)+"),  # or another time
}
_MOST_CELLS_IN_PROSE = 10**6  # a larger matrix does not stand among lines of text


def kinds_of_values(table: Table) -> Kinds:
    """The kind of each of the table's `values`."""
    used = np.flatnonzero(np.bincount(table.codes.ravel(order="K")))
    kinds = np.zeros(len(table.values), dtype=np.int8)
    kinds[used] = [_kind(value) for value in table.values[used]]
    return kinds


def _kind(value: Any) -> int:
    if isinstance(value, Broken):  # so that it is named in a message, and not left out
        return ONE
    text = text_of(value)
    return next((kind for kind, pattern in _PATTERNS.items() if pattern.fullmatch(text)), TEXT)


def is_entry(kinds: Kinds) -> NDArray[np.bool_]:
    """Which cells say that a part visits a machine."""
    return (kinds > ZERO) & (kinds < TEXT)


def bare_matrix(table: Table) -> tuple[str, Table]:
    """A block of zeros and ones that stands among other lines, and the text above it.

    Example: `A = [1 0 1; ...]` in a modelling language. Any other table is returned as it is.
    """
    if table.codes.size > _MOST_CELLS_IN_PROSE or (table.width > 1 and table.codes.all()):
        return "", table
    texts = [" ".join(table.line(row)) for row in range(len(table))]
    lines = list(map(_tokens, texts))
    rows = [k for k, line in enumerate(lines) if len(line) > 1 and set(line) <= {"0", "1"}]
    if not _is_one_block(rows, lines) or _goes_on_beyond(table, rows, texts):
        return "", table
    cells = np.array([lines[k] for k in rows], dtype=object)
    return " ".join(texts[: rows[0]]), make_table(cells, table.rows[rows], table.source)


def _tokens(text: str) -> list[str]:
    without_assignment = re.sub(r".*=\s*(?=[\[{])", "", text)
    return re.findall(r"[^\s,;\\\[\]{}|]+", without_assignment)


def _is_one_block(rows: list[int], lines: list[list[str]]) -> bool:
    """Whether these lines follow each other, are equally long, and hold a zero."""
    if len(rows) < 2 or rows[-1] - rows[0] >= len(rows):
        return False
    return len({len(lines[k]) for k in rows}) == 1 and any("0" in lines[k] for k in rows)


def _goes_on_beyond(table: Table, rows: list[int], texts: list[str]) -> bool:
    """Whether the line above or below a block holds its labels, or is a row of it with a slip."""
    width = len(_tokens(texts[rows[0]]))
    for row in (rows[0] - 1, rows[-1] + 1):
        if not 0 <= row < len(table):
            continue
        tokens = _tokens(texts[row])
        is_as_wide = width in (len(tokens), np.count_nonzero(table.codes[row]))
        if is_as_wide and not re.search("[:=#%]", texts[row]):
            return True
        if row > rows[0] and {"0", "1"} & set(tokens[:2]):
            return True
    return False
