"""What stands around a matrix: a preamble, labels, descriptions, totals and quantities."""

import re
from dataclasses import replace
from typing import Any

import numpy as np

from ...shop.names import selected
from ...shop.operations import Ints
from .. import headers
from ..headers import Wanted
from ..table import Broken, Table, make_table, text_of
from ..values import TOTAL, UNIT, as_number
from .found import numbered

_ZERO = re.compile(r"[0０]([.,]0+)?(e\+?0+)?|[-–—.·]?|false|no?", re.IGNORECASE)
_ONE = re.compile(r"[1１]([.,]0+)?(e\+?0+)?|[x×*✓✔●√•]|true|y(es)?", re.IGNORECASE)
_STEPS = re.compile(r"[1-9]\d{0,5}([.,]0|([\s,;/&+]+[1-9]\d{0,5})*)")
_FRACTION = re.compile(rf"\d*[.,]\d+|\d*[.,]?\d+ ?({UNIT})|\d+(:\d\d)+")  # or another time
ZERO, ONE, STEPS, FRACTION, TEXT = range(5)


class Margins:
    """A table taken apart into a matrix's entries and the rest. Axis 0 is rows, 1 is columns."""

    def __init__(self, table: Table, wanted: Wanted) -> None:
        self.preamble, table = _bare_matrix(table)
        used = np.flatnonzero(np.bincount(table.codes.ravel(order="K")))
        self.kind_of = np.zeros(len(table.values), dtype=np.int8)
        self.kind_of[used] = [_kind(value) for value in table.values[used]]
        start = self._start(table)
        self.preamble += " ".join(text for row in range(start) for text in table.line(row))
        self.table = table = table.take(slice(start, None))
        columns = self._columns(wanted)
        top, left = self._has_labels(table.codes[:, columns])
        if not top and not ((table.codes > 0) & (self.kind_of[table.codes] == ZERO)).any():
            columns = np.arange(columns[0], columns[-1] + 1)  # a blank column is one of zeros

        self.corner = table.line(0)[columns[0]] if top and left else ""
        self.label_column = int(columns[0]) if left else None
        self.labelled = left, top
        self.lines = [np.arange(top, len(table)), columns[left:]]
        self.labels = [self._labels(axis) for axis in (0, 1)]
        self.codes = table.codes[np.ix_(*self.lines)]
        self.kinds = self.kind_of[self.codes]
        self.left_out: list[str] = []
        self.amounts: tuple[int, int] | None = None  # the axis that parts lie on, and the line
        for axis in (1, 0) if self.kinds.size else ():
            titles = replace(table, header=tuple(self.labels[axis]))
            named = headers.candidates(titles, "quantity", wanted) if self.labelled[axis] else []
            if named and not self.amounts:
                self.amounts = 1 - axis, int(self.lines[axis][named[0]])
            extra = self._wordy(axis) | np.isin(np.arange(len(self.lines[axis])), named[:1])
            for k, label in enumerate(self.labels[axis] if self.labelled[axis] else ()):
                roles = headers.roles(label)
                if "count" in roles or TOTAL.fullmatch(headers.key(label)):  # unless it is a name
                    extra[k] |= (line := self.kinds.take(k, axis)).all() or line.max() > ONE
                extra[k] |= "quantity" in roles
            self.leave_out(axis, extra)

    def leave_out(self, axis: int, extra: np.ndarray) -> None:
        """Take these lines out of the matrix."""
        if extra.any():
            self.left_out += selected(self.labels[axis], extra)
            self.labels[axis] = selected(self.labels[axis], ~extra)
            self.lines[axis] = self.lines[axis][~extra]
            self.codes, self.kinds = (a.compress(~extra, axis) for a in (self.codes, self.kinds))

    def leave_out_numbers(self) -> None:
        """Take out totals under any label, and lines of amounts beside a 0/1 matrix."""
        value = np.array([as_number(v, ".") for v in self.table.values])
        value = np.nan_to_num(np.where(self.kind_of <= ONE, self.kind_of, value))
        for axis in (axis for axis in (1, 0) if self.labelled[axis] and min(self.kinds.shape) > 1):
            *others, last = np.moveaxis(value[self.codes], axis, 0)
            equal = np.isclose(last, np.sum(others, axis=0))
            equal[-1] |= len(equal) > 2 and last[-1] in (0, last[:-1].sum())  # the corner
            kinds = np.moveaxis(self.kinds, axis, 0)
            extra = ((kinds > ONE).mean(axis=1) >= 0.5) & kinds.all(axis=1)
            extra &= (~extra).sum() > 1 and kinds[~extra].max() == ONE
            extra[-1] |= len(others) > 1 and equal.all() and last.max() > 1
            self.leave_out(axis, extra)

    def label_cell(self, axis: int, k: int) -> tuple[int, int]:
        """Where the label of a line stands in the table."""
        line = int(self.lines[axis][k])
        return (0, line) if axis else (line, self.label_column or 0)

    def _start(self, table: Table) -> int:
        """The first row after the titles and the preamble."""
        kinds, cells = self.kind_of[table.codes[:200]], table.codes[:200] > 0
        filled, words = cells.sum(axis=1), (kinds == TEXT).sum(axis=1)
        marks = ((kinds > ZERO) & (kinds < TEXT)).any(axis=1)
        width = cells[marks].any(axis=0).sum() if marks.any() else filled.max()
        title = (words > 0) & ~marks & (filled < max(2, width - 1))
        labels = np.flatnonzero((words >= max(3, width - 1)) & ~marks)
        if len(labels) and (filled[: labels[0]] <= max(2, width // 2)).all():
            title[: labels[0]] = True
        return int(title.argmin())

    def _columns(self, wanted: Wanted) -> Ints:
        """The filled columns, from that of the labels on."""
        table, codes = self.table, self.table.codes
        columns = np.flatnonzero(codes.any(axis=0))
        titles = replace(table, header=tuple(table.line(0)[: columns[0] + 3]))
        named = [
            c for role in ("part", "machine") for c in headers.candidates(titles, role, wanted)
        ]
        if named and (self.kind_of[codes[:, min(named)]] == TEXT).all():
            return columns[columns >= min(named)]
        return columns

    def _wordy(self, axis: int) -> np.ndarray:
        """Which lines hold descriptions. A slip of the pen is one letter among marks."""
        kinds = np.moveaxis(self.kinds, axis, 0)
        marks = (kinds > ZERO) & (kinds < TEXT)
        wordy: np.ndarray = (kinds == TEXT).sum(axis=1) > marks.sum(axis=1)
        across = self.labels[1 - axis]
        if not self.labelled[axis] or (~wordy).sum() < 2 or len(set(across)) < len(across):
            return np.zeros_like(wordy)
        for k in np.flatnonzero(wordy):
            codes = np.unique(np.moveaxis(self.codes, axis, 0)[k, kinds[k] == TEXT])
            wordy[k] = len(codes) > 1 or len(text_of(self.table.values[codes[0]])) > 3
        return wordy

    def _has_labels(self, codes: Ints) -> tuple[bool, bool]:
        """Whether the first row, and whether the first column, holds labels."""
        kinds, corner = self.kind_of[codes], text_of(self.table.values[codes[0, 0]])
        binary = (kinds[1:, 1:] <= ONE).mean() > 0.9 if kinds[1:, 1:].size else True
        edges = codes[0, 1:], codes[1:, 0]
        distinct = [0 < len(edge) == len(set(edge.tolist()) - {0}) for edge in edges]
        if not corner and all(distinct) and max(map(len, edges)) > 1:
            return True, True

        def labelled(edge: Ints, other: Ints, unique: bool) -> bool:
            if not len(edge):
                return False
            stem = {re.sub(r"\d+", "", text_of(value)) for value in self.table.values[other[:1]]}
            titled = kinds[0, 0] == TEXT and re.sub(r"\d+", "", corner) not in stem
            numbers = self.kind_of[edge].max() > ONE and (binary or (titled and unique))
            return bool(
                (self.kind_of[edge] == TEXT).mean() >= 0.5
                or (numbers and (self.kind_of[edge] > ONE).mean() >= 0.3)
            )

        return labelled(*edges, distinct[0]), labelled(*edges[::-1], distinct[1])

    def _labels(self, axis: int) -> list[str]:
        if not self.labelled[axis]:
            return numbered(len(self.lines[axis]))
        cells = (self.label_cell(axis, k) for k in range(len(self.lines[axis])))
        return [text_of(self.table.values[self.table.codes[cell]]) for cell in cells]


def _bare_matrix(table: Table) -> tuple[str, Table]:
    """The text above and the table of a block of zeros and ones that stands among other lines."""
    if table.codes.size > 10**6 or (table.width > 1 and table.codes.all()):
        return "", table
    texts = [" ".join(table.line(row)) for row in range(len(table))]
    lines = [re.findall(r"[^\s,;\\\[\]{}|]+", re.sub(r".*=\s*(?=[\[{])", "", t)) for t in texts]
    rows = [k for k, line in enumerate(lines) if len(line) > 1 and {*line} <= {"0", "1"}]
    if len(rows) < 2 or rows[-1] - rows[0] >= len(rows) or len({len(lines[k]) for k in rows}) > 1:
        return "", table
    size = len(lines[rows[0]])
    near = [k for k in (rows[0] - 1, rows[-1] + 1) if 0 <= k < len(table)]
    plain = [k for k in near if not re.search("[:=#%]", texts[k])]
    labels = any(size in (len(lines[k]), np.count_nonzero(table.codes[k])) for k in plain)
    slip = any(k > rows[0] and {"0", "1"} & {*lines[k][:2]} for k in near)
    if labels or slip or not any("0" in lines[k] for k in rows):
        return "", table
    cells = np.array([lines[k] for k in rows], dtype=object)
    return " ".join(texts[: rows[0]]), make_table(cells, table.rows[rows], table.source)


def _kind(value: Any) -> int:
    text = "1" if isinstance(value, Broken) else text_of(value)  # it is named, and not left out
    patterns = (ZERO, _ZERO), (ONE, _ONE), (STEPS, _STEPS), (FRACTION, _FRACTION)
    return next((kind for kind, pattern in patterns if pattern.fullmatch(text)), TEXT)
