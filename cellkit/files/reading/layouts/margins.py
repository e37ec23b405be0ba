"""What stands around a matrix: a preamble, labels, descriptions, totals and quantities."""

import re
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ....shop.names import selected
from ....shop.operations import Ints
from .. import headers
from ..headers import Wanted
from ..table import Table, text_of
from ..values import TOTAL, as_number
from .found import numbered
from .marks import ONE, TEXT, ZERO, bare_matrix, is_entry, kinds_of_values

ROWS, COLUMNS = range(2)  # the axes; a "line" is a row or a column
_SEARCHED_ROWS = 200
_BINARY_SHARE = 0.9  # with this share of zeros and ones inside, other numbers at an edge are labels
_LEAST_NUMBER_LABELS = 0.3  # the share of an edge that must then be such numbers
_LONGEST_SLIP = 3  # letters; a longer text among the marks is a description


class Quantities(NamedTuple):
    """Where the quantities stand beside a matrix."""

    part_axis: int
    line: int  # the row or column of the table


class Margins:
    """A table taken apart into a matrix's entries and the rest.

    Attributes:
        table: The table from its labels on.
        preamble: The text above that.
        corner: The text where the two lines of labels meet.
        labelled: For each axis, whether its lines have labels.
        lines: For each axis, the rows or columns of `table` that belong to the matrix.
        labels: For each axis, the names of those lines.
        codes: The entries, as the table holds them.
        kinds: What each entry is, from ZERO to TEXT.
        left_out: The labels of the lines that are no part of the matrix.
        quantities: Where the quantities stand, if there are any.
    """

    def __init__(self, table: Table, wanted: Wanted) -> None:
        self.preamble, table = bare_matrix(table)
        self.kind_of = kinds_of_values(table)
        start = self._first_row(table)
        self.preamble += " ".join(text for row in range(start) for text in table.line(row))
        self.table = table.take(slice(start, None))

        columns = self._without_group_labels(self._filled_columns(wanted))
        has_top, has_left = self._has_labels(self.table.codes[:, columns])
        if has_top and not has_left and self._holds_names(columns[-1]):  # labels on the right
            columns = np.roll(columns, 1)
            has_left = True
        if not has_top and not self._writes_zeros():  # then a blank column is one of zeros
            columns = np.arange(columns[0], columns[-1] + 1)
        self.corner = self.table.line(0)[columns[0]] if has_top and has_left else ""
        self.label_column = int(columns[0]) if has_left else 0
        self.labelled = has_left, has_top
        self.lines = [np.arange(int(has_top), len(self.table)), columns[int(has_left) :]]
        self.labels = [self._labels(ROWS), self._labels(COLUMNS)]
        self.codes = self.table.codes[np.ix_(*self.lines)]
        self.kinds = self.kind_of[self.codes]

        self.left_out: list[str] = []
        self.quantities: Quantities | None = None
        if self.kinds.size:
            self._leave_out_titled(COLUMNS, wanted)
            self._leave_out_titled(ROWS, wanted)

    def label_cell(self, axis: int, k: int) -> tuple[int, int]:
        """The row and the column of the table in which the label of a line stands."""
        line = int(self.lines[axis][k])
        return (0, line) if axis == COLUMNS else (line, self.label_column)

    def leave_out_numbers(self) -> None:
        """Take out totals under any label, and lines of amounts beside a 0/1 matrix."""
        value = np.array([as_number(value, ".") for value in self.table.values])
        value = np.nan_to_num(
            np.where(self.kind_of <= ONE, self.kind_of, value), posinf=0, neginf=0
        )
        for axis in (COLUMNS, ROWS):
            if self.labelled[axis] and min(self.kinds.shape) > 1:
                extra = _amounts_beside_marks(np.moveaxis(self.kinds, axis, 0))
                extra[-1] |= _ends_in_totals(np.moveaxis(value[self.codes], axis, 0))
                self._leave_out(axis, extra)

    def _leave_out(self, axis: int, extra: NDArray[np.bool_]) -> None:
        """Take these lines out of the matrix."""
        if extra.any():
            self.left_out += selected(self.labels[axis], extra)
            self.labels[axis] = selected(self.labels[axis], ~extra)
            self.lines[axis] = self.lines[axis][~extra]
            self.codes = self.codes.compress(~extra, axis)
            self.kinds = self.kinds.compress(~extra, axis)

    def _leave_out_titled(self, axis: int, wanted: Wanted) -> None:
        """Take out descriptions, and lines that are labelled as quantities, counts or totals."""
        if not self.labelled[axis]:
            return
        extra = self._descriptions(axis)
        titles = replace(self.table, header=tuple(self.labels[axis]))
        named = headers.candidates(titles, "quantity", wanted)
        if named:
            extra[named[0]] = True
            line = int(self.lines[axis][named[0]])
            self.quantities = self.quantities or Quantities(1 - axis, line)
        for k, label in enumerate(self.labels[axis]):
            roles = headers.roles(label)
            if "quantity" in roles:
                extra[k] = True
            elif "count" in roles or TOTAL.fullmatch(headers.key(label)):
                kinds = self.kinds.take(k, axis)
                extra[k] |= kinds.all() or kinds.max() > ONE  # or else it is a machine's name
        self._leave_out(axis, extra)

    def _descriptions(self, axis: int) -> NDArray[np.bool_]:
        """Which lines hold descriptions. A slip of the pen is one letter among marks."""
        kinds = np.moveaxis(self.kinds, axis, 0)
        codes = np.moveaxis(self.codes, axis, 0)
        is_wordy: NDArray[np.bool_] = (kinds == TEXT).sum(axis=1) > is_entry(kinds).sum(axis=1)
        across = self.labels[1 - axis]
        if (~is_wordy).sum() < 2 or len(set(across)) < len(across):
            return np.zeros_like(is_wordy)
        for k in np.flatnonzero(is_wordy):
            words = self.table.values[np.unique(codes[k, kinds[k] == TEXT])]
            is_wordy[k] = len(words) > 1 or len(text_of(words[0])) > _LONGEST_SLIP
        return is_wordy

    def _first_row(self, table: Table) -> int:
        """The first row after the titles and the preamble."""
        codes = table.codes[:_SEARCHED_ROWS]
        kinds = self.kind_of[codes]
        n_filled = np.count_nonzero(codes, axis=1)
        n_words = (kinds == TEXT).sum(axis=1)
        has_entries = is_entry(kinds).any(axis=1)
        width = codes[has_entries].any(axis=0).sum() if has_entries.any() else n_filled.max()
        holds_marks = is_entry(kinds).any(axis=0) & ~(kinds[has_entries] == TEXT).any(axis=0)
        labels_all = (codes[:, holds_marks] > 0).all(axis=1) & (holds_marks.sum() > 2)
        is_short = (n_filled < max(2, width - 1)) & ~labels_all
        is_one_text = (n_filled > 1) & ((codes == codes[:, -1:]) | (codes == 0)).all(axis=1)
        is_title = (n_words > 0) & ~has_entries & (is_short | is_one_text)
        label_rows = np.flatnonzero((n_words >= max(3, width - 1)) & ~has_entries & ~is_one_text)
        if len(label_rows) and (n_filled[: label_rows[0]] <= max(2, width // 2)).all():
            is_title[: label_rows[0]] = True
        return int(is_title.argmin())

    def _filled_columns(self, wanted: Wanted) -> Ints:
        """The filled columns. If one of the first is titled as parts or machines, from that on."""
        codes = self.table.codes
        columns = np.flatnonzero(codes.any(axis=0))
        titles = replace(self.table, header=tuple(self.table.line(0)[: columns[0] + 3]))
        named = headers.candidates(titles, "part", wanted)
        named += headers.candidates(titles, "machine", wanted)
        if named and (self.kind_of[codes[:, min(named)]] == TEXT).all():
            return columns[columns >= min(named)]
        return columns

    def _without_group_labels(self, columns: Ints) -> Ints:
        """The columns without a first one that only groups the labels in the second.

        Example: "Stations" is written once, or in a merged cell, beside Saw, Mill and Drill.
        """
        if len(columns) < 4 or len(self.table) < 3:
            return columns
        groups = self.table.codes[1:, columns[0]]
        labels = self.table.codes[1:, columns[1]]
        are_labels = len(set(labels) - {0}) == len(labels) and (self.kind_of[labels] > ONE).any()
        are_words = (self.kind_of[groups[groups > 0]] == TEXT).all()
        are_few = 0 < len(set(groups) - {0}) <= len(groups) / 2
        is_untitled = not self.table.codes[0, columns[0]] or not groups.all()
        rest = self.kind_of[self.table.codes[1:, columns[2:]]]
        if are_labels and are_words and are_few and is_untitled and rest.max() < TEXT:
            return columns[1:]
        return columns

    def _holds_names(self, column: int) -> bool:
        """Whether a column has a different word in every row under the labels."""
        codes = self.table.codes[1:, column]
        return len(codes) > 1 and _are_distinct(codes) and bool((self.kind_of[codes] == TEXT).all())

    def _writes_zeros(self) -> bool:
        codes = self.table.codes
        return bool(((codes > 0) & (self.kind_of[codes] == ZERO)).any())

    def _has_labels(self, codes: Ints) -> tuple[bool, bool]:
        """Whether the first row, and whether the first column, holds labels."""
        top = codes[0, 1:]
        left = codes[1:, 0]
        if not codes[0, 0] and _are_distinct(top) and _are_distinct(left) and codes.size > 4:
            return True, True
        return self._are_labels(top, left, codes), self._are_labels(left, top, codes)

    def _are_labels(self, edge: Ints, other_edge: Ints, codes: Ints) -> bool:
        """Whether an edge holds words, or numbers that cannot be entries."""
        if not len(edge):
            return False
        kinds = self.kind_of[edge]
        if (kinds == TEXT).mean() >= 0.5:
            return True
        if (kinds > ONE).mean() < _LEAST_NUMBER_LABELS:
            return False
        inside = self.kind_of[codes[1:, 1:]]
        if not inside.size or (inside <= ONE).mean() > _BINARY_SHARE:
            return True
        # The corner is a title such as "Part", and not the first of the labels M1, M2, M3.
        corner = codes[0, 0]
        is_title = self._stem(corner) not in map(self._stem, other_edge[:1])
        return bool(self.kind_of[corner] == TEXT and is_title and _are_distinct(edge))

    def _stem(self, code: int) -> str:
        return re.sub(r"\d+", "", text_of(self.table.values[code]))

    def _labels(self, axis: int) -> list[str]:
        if not self.labelled[axis]:
            return numbered(len(self.lines[axis]))
        cells = (self.label_cell(axis, k) for k in range(len(self.lines[axis])))
        return [text_of(self.table.values[self.table.codes[cell]]) for cell in cells]


def _are_distinct(codes: Ints) -> bool:
    """Whether there are cells, and all are filled and differ."""
    return 0 < len(codes) == len(set(codes.tolist()) - {0})


def _amounts_beside_marks(kinds: np.ndarray) -> NDArray[np.bool_]:
    """Which lines are full of numbers, such as weights, where all the others hold only 0 and 1."""
    is_amounts: NDArray[np.bool_] = ((kinds > ONE).mean(axis=1) >= 0.5) & kinds.all(axis=1)
    others = kinds[~is_amounts]
    if len(others) > 1 and others.max() == ONE:
        return is_amounts
    return np.zeros_like(is_amounts)


def _ends_in_totals(values: np.ndarray) -> bool:
    """Whether the last line is the sum of the others. Its corner may be blank or a grand total."""
    *others, last = values
    is_sum = np.isclose(last, np.sum(others, axis=0))
    if len(last) > 2 and last[-1] in (0, last[:-1].sum()):
        is_sum[-1] = True
    return bool(len(others) > 1 and is_sum.all() and last.max() > 1)
