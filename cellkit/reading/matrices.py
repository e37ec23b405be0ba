"""A matrix of zeros and ones or of step numbers, with or without labels, either way round."""

import re
from functools import cached_property
from typing import Any

import numpy as np

from ..errors import InputError, warn
from ..shop.operations import Floats, Ints
from . import headers
from .found import Found
from .table import Table, text_of
from .values import Reading, part_quantities

_ZERO = re.compile(r"0([.,]0+(e\+?0+)?)?|[-–—.·]?|false", re.IGNORECASE)
_ONE = re.compile(r"1([.,]0+(e\+?0+)?)?|[x×*✓✔●]|true", re.IGNORECASE)
_STEPS = re.compile(r"[1-9]\d{0,5}([.,]0|([\s,;/&+]+[1-9]\d{0,5})*)")
ZERO, ONE, STEPS, TEXT = range(4)


class Matrix:
    """A table seen as a matrix. Axis 0 is its rows and axis 1 its columns."""

    def __init__(self, table: Table) -> None:
        used = np.unique(table.codes)
        self.kind_of = np.zeros(len(table.values), dtype=np.int8)
        self.kind_of[used] = [_kind(value) for value in table.values[used]]
        kinds, filled = self.kind_of[table.codes], table.codes > 0
        columns = np.flatnonzero(filled.any(axis=0))
        width = len(columns)
        # Titles: text that spans too little to be the labels, with no marks beside it.
        title = (kinds == TEXT).any(axis=1) & ~np.isin(kinds, (ONE, STEPS)).any(axis=1)
        title &= filled.sum(axis=1) < max(2, width - 1)
        self.table = table = table.take(slice(int(title.argmin()), None))
        kinds, filled = kinds[title.argmin() :], filled[title.argmin() :]
        columns = np.flatnonzero(filled.any(axis=0))
        top, left = self._has_labels(table.codes[:, columns])
        if not top and not (filled & (kinds == ZERO)).any():  # a blank column is a column of zeros
            columns = np.arange(columns[0], columns[-1] + 1)

        self.corner = table.line(0)[columns[0]] if top and left else ""
        self.label_column = int(columns[0]) if left else None
        self.top = top
        self.lines = [np.arange(top, len(table)), columns[left:]]
        self.labels = [self._labels(axis) for axis in (0, 1)]
        self.amounts: tuple[int, int] | None = None  # the axis that parts lie on, and the line
        for axis, labels in enumerate(self.labels):
            for k in [k for k, label in enumerate(labels) if "quantity" in headers.roles(label)][
                :1
            ]:
                self.amounts = 1 - axis, int(self.lines[axis][k])
                self.lines[axis] = np.delete(self.lines[axis], k)
                del labels[k]
        self.codes = table.codes[np.ix_(*self.lines)]
        self.kinds = self.kind_of[self.codes]

    @property
    def binary(self) -> bool:
        """Whether all the entries are zeros and ones."""
        return bool((self.kinds <= ONE).all())

    @property
    def mostly_ones(self) -> bool:
        """Whether most marks are ones, as in a 0/1 matrix with a slip."""
        return bool((self.kinds == ONE).sum() > 0.7 * (self.kinds > ZERO).sum())

    @property
    def likely(self) -> bool:
        """Whether this was meant as a matrix, even if some cells are wrong."""
        numbers = (self.kinds == TEXT).sum() < 0.2 * (self.kinds > ZERO).sum()
        return self.mostly_ones or (numbers and any(sound.mean() > 0.5 for sound in self.sound))

    @cached_property
    def sound(self) -> tuple[np.ndarray, np.ndarray]:
        """By axis, for each line as a part: whether its steps run 1, 2, 3 or 10, 20, 30."""
        return self._sound(0), self._sound(1)

    def _sound(self, axis: int) -> np.ndarray:
        part, _, step = self._steps(axis)
        start = np.searchsorted(part, part)
        wrong = (step != step[start] * (np.arange(len(part)) - start + 1)) | ~np.isin(
            step[start], (1, 10)
        )
        return np.bincount(part, wrong, len(self.lines[axis])) == 0

    def read(self, reading: Reading) -> Found:
        """The shop in the matrix."""
        for i, j in np.argwhere(self.kinds == TEXT):
            raise self._error(i, j, "is not 0, 1, x, a blank or a step number. Correct it.")
        axis = self._part_axis(reading)
        machines, parts = (
            self._names(a, kind) for a, kind in ((1 - axis, "machine"), (axis, "part"))
        )
        part, machine, _ = self._steps(axis)
        if not self.binary and not (sound := self.sound[axis]).all():
            faulty = (self.kinds > ZERO) & np.expand_dims(~sound, 1 - axis)
            faulty |= self.mostly_ones  # then the odd one out is the number
            i, j = np.unravel_index((faulty * self.kinds).argmax(), faulty.shape)
            raise self._error(
                i,
                j,
                f"does not fit part {parts[(i, j)[axis]]!r}. Use only 0 and 1 in the matrix, or "
                "number each part's steps 1, 2, 3 with none missing or repeated.",
            )
        layout = "a 0/1 matrix" if self.binary else "a matrix of step numbers"
        layout += f" with {('parts', 'machines')[axis]} as rows"
        quantity = self._quantities(axis, parts, reading)
        return Found(layout, machines, parts, machine, part, quantity, not self.binary)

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

    def _label_cell(self, axis: int, k: int) -> tuple[int, int]:
        line = int(self.lines[axis][k])
        return (0, line) if axis else (line, self.label_column or 0)

    def _labels(self, axis: int) -> list[str]:
        if not (self.top if axis else self.label_column is not None):
            return numbered(len(self.lines[axis]))
        cells = (self._label_cell(axis, k) for k in range(len(self.lines[axis])))
        return [text_of(self.table.values[self.table.codes[cell]]) for cell in cells]

    def _names(self, axis: int, kind: str) -> list[str]:
        seen: set[str] = set()
        for k, label in enumerate(self.labels[axis]):
            cell = self._label_cell(axis, k)
            try:
                self.table.name(self.table.values[self.table.codes[cell]])
            except ValueError as error:
                raise self.table.error(*cell, str(error)) from None
            if not label or label in seen:
                fault = f"{kind} {label!r} is there twice" if label else f"the {kind} has no name"
                raise self.table.error(*cell, f"{fault}. Give each {kind} a name of its own.")
            seen.add(label)
        return self.labels[axis]

    def _steps(self, axis: int) -> tuple[Ints, Ints, Ints]:
        """The part, machine and step number of each operation, in order, with parts on `axis`."""
        where = np.nonzero((self.kinds == ONE) | (self.kinds == STEPS))
        codes = self.codes[where].tolist()
        steps_of = {
            code: [int(n) for n in re.findall(r"[1-9]\d*", text_of(self.table.values[code]))] or [1]
            for code in set(codes)
        }
        counts = [len(steps_of[code]) for code in codes]
        part, machine = (np.repeat(where[a], counts) for a in (axis, 1 - axis))
        step = np.array([n for code in codes for n in steps_of[code]], dtype=np.int64)
        order = np.lexsort((step, part))
        return part[order], machine[order], step[order]

    def _part_axis(self, reading: Reading) -> int:
        """The axis that parts lie on: as the user says, or the matrix shows, or is usual."""
        if reading.rows:
            return int(reading.rows == "machines")
        if self.amounts:
            return self.amounts[0]
        if not self.binary and self.sound[0].all() != self.sound[1].all():
            return int(self.sound[1].all())
        votes = set()
        for axis, labels in enumerate(self.labels):
            stems = {re.sub(r"\d+$", "", headers.key(label)) for label in labels}
            stem = stems.pop() if len(stems) == 1 else ""
            roles = {"p": {"part"}, "m": {"machine"}, "mc": {"machine"}}.get(
                stem, headers.roles(stem)
            )
            votes |= {axis} if "part" in roles else {1 - axis} if "machine" in roles else set()
        if len(votes) == 1:
            return votes.pop()
        first = headers.key(re.split(r"[\\/|×]", self.corner)[0]).removesuffix("s")
        if headers.roles(first) & {"part", "machine"}:
            return int("machine" in headers.roles(first))
        note = "Nothing says which way round it lies. If its rows are parts, pass rows='parts'."
        reading.notes.append(note)
        if len(self.lines[0]) > len(self.lines[1]):
            doubt = f"{self.table.source} is read as having more machines than parts. {note}"
            warn(doubt, rows=("parts", "machines"))
        return 1

    def _quantities(self, axis: int, parts: list[str], reading: Reading) -> Floats | None:
        if self.amounts is None:
            return None
        if self.amounts[0] != axis:
            raise InputError(
                f"{self.table.source}: the quantities run along the machines. Change rows=."
            )
        line, lines = self.amounts[1], self.lines[axis]
        cells = (np.full(len(lines), line), lines) if axis else (lines, line)
        return part_quantities(
            self.table.of_cells(*cells), 0, np.arange(len(parts)), parts, reading
        )

    def _error(self, i: Any, j: Any, why: str) -> InputError:
        text = text_of(self.table.values[self.codes[i, j]])
        return self.table.error(self.lines[0][i], self.lines[1][j], f"{text!r} {why}")


def _kind(value: Any) -> int:
    text = text_of(value)
    patterns = (ZERO, _ZERO), (ONE, _ONE), (STEPS, _STEPS)
    return next((kind for kind, pattern in patterns if pattern.fullmatch(text)), TEXT)


def numbered(count: int) -> list[str]:
    """Names for things that have none."""
    return [str(number) for number in range(1, count + 1)]
