"""A matrix of zeros and ones, step numbers or times, with or without labels, either way round."""

import re
from functools import cached_property
from typing import Any

import numpy as np

from ...errors import InputError
from ...helpers.wording import listing
from ...shop.building import MAX_MACHINES, refuse_large
from ...shop.operations import Floats, Ints
from .. import headers
from ..finding import SIZE
from ..headers import Wanted
from ..table import Table, text_of
from ..values import Reading, durations, one_each
from .found import Found
from .margins import FRACTION, ONE, STEPS, TEXT, ZERO, Margins


class Matrix(Margins):
    """A table seen as a matrix."""

    def __init__(self, table: Table, wanted: Wanted) -> None:
        super().__init__(table, wanted)
        self.wanted = wanted
        if any(self.labelled) and self.kinds.size and not self.regular:
            self.leave_out_numbers()
            del self.sound

    @property
    def regular(self) -> bool:
        """Whether the entries are zeros and ones, or step numbers without a fault."""
        return self.binary or (any(map(np.all, self.sound)) and self.kinds.max() <= STEPS)

    @property
    def of_amounts(self) -> bool:
        """Whether this is a labelled table of numbers with gaps, as a matrix of times is."""
        return all(self.labelled) and ZERO in self.kinds and ZERO < self.kinds.max() < TEXT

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
        numbers = (self.kinds > STEPS).sum() < 0.2 * (self.kinds > ZERO).sum()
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

    def refuse_chart(self, reading: Reading) -> None:
        """Refuse a from-to chart: the same names both ways, or amounts around an empty diagonal."""
        rows, columns = (
            [re.sub(r"^(from|to)\W+", "", label.casefold()) for label in own] for own in self.labels
        )
        common = set(rows) & set(columns)
        alike = len(common) >= max(2, 0.6 * max(len(rows), len(columns)))
        said = re.match(r"(?i)(from|von|de|desde)([\W_]|$)|.*\bfrom$", self.corner)
        if reading.verbatim or not (alike or (said and common)):
            return
        hollow = not any(self.kinds[rows.index(name), columns.index(name)] for name in common)
        named = not all(map(str.isdecimal, common))
        amounts = not self.regular and not self.mostly_ones and self.kinds.max() < TEXT
        words, unasked = min(map(len, common)) > 1, not reading.layout
        if said or (named and (hollow or words or amounts)) or (hollow and amounts and unasked):
            raise InputError(
                f"{self.table.source} looks like a from-to chart, with machines both ways. That "
                "has no parts, so it makes no shop: read it with pandas and give it to line_up or "
                "place. Pass verbatim=True if it is a matrix of machines and parts.",
                verbatim=[True],
            )

    def refuse_large(self, reading: Reading, more: int = 0) -> None:
        """Refuse too many machines or operations. `more` rows are still to come."""
        axis = self._part_axis(reading)[0]
        if (n := len(self.lines[1 - axis]) + more * axis) > MAX_MACHINES:
            other = ("machines", "parts")[axis]
            raise InputError(
                f"{self.table.source} has {n:,} machines, and the limit is {MAX_MACHINES:,}. Split "
                f"the plant into areas, or pass rows={other!r} if it lies the other way round.",
                rows=[other],
            )
        refuse_large(0, int(np.count_nonzero(self.kinds)))

    def read(self, reading: Reading) -> Found:
        """The shop in the matrix."""
        for (i, j), why in self.table.broken(self.codes):
            raise self.table.error(self.lines[0][i], self.lines[1][j], why)
        for i, j in np.argwhere(self.kinds == TEXT):
            raise self._error(i, j, "is not 0, 1, x, a blank or a step number. Correct it.")
        if not self.kinds.any():
            raise InputError(f"{self.table.source} is an empty matrix. Mark each part's machines.")
        self.refuse_large(reading)
        axis, sure = self._part_axis(reading)
        if not sure:
            note = "Nothing says which way round it lies. If its rows are parts, pass rows='parts'."
            reading.notes.append(note)
            if len(self.lines[0]) > len(self.lines[1]):
                doubt = f"{self.table.source} is read as having more machines than parts. {note}"
                reading.doubts.append(InputError(doubt, rows=("parts", "machines")))
        if self.left_out:
            reading.notes.append(f"Not part of the matrix: {listing(self.left_out)}.")
        machines, parts = (
            self._names(a, kind) for a, kind in ((1 - axis, "machine"), (axis, "part"))
        )
        way = f"with {('parts', 'machines')[axis]} as rows"
        quantity = self._quantities(axis, parts, reading)
        fractions = FRACTION in self.kinds
        faulty = fractions or not (self.binary or self.sound[axis].all())
        if self.wanted.get("time") is True or (reading.layout and faulty and not self.mostly_ones):
            if not fractions and self.sound[axis].mean() > 0.7 and "time" not in self.wanted:
                message = (
                    f"{self.table.source}: some parts' steps do not run 1, 2, 3, so the numbers "
                    "are read as times. Pass time=True to confirm."
                )
                reading.doubt(InputError(message, time=[True]))
            where = np.nonzero(self.kinds)
            cells = self.table.of_cells(self.lines[0][where[0]], self.lines[1][where[1]])
            operations = where[1 - axis], where[axis], quantity, False, durations(cells, 0, reading)
            return Found(f"a matrix of times {way}", machines, parts, *operations)
        part, machine, _ = self._steps(axis)
        if faulty:
            odd = (self.kinds > ZERO) & np.expand_dims(~self.sound[axis], 1 - axis)
            odd |= self.mostly_ones or fractions  # then the odd one out is the number
            i, j = np.unravel_index((odd * self.kinds).argmax(), odd.shape)
            raise self._error(
                i,
                j,
                f"does not fit part {parts[(i, j)[axis]]!r}. Use only 0 and 1 in the matrix, or "
                "number each part's steps 1, 2, 3 once each, with no alternative machines. Pass "
                "time=True if this is a matrix of times, or layout='steps' if its rows list "
                "machines.",
                time=[True],
                layout=["steps"],
            )
        layout = "a 0/1 matrix" if self.binary else "a matrix of step numbers"
        return Found(f"{layout} {way}", machines, parts, machine, part, quantity, not self.binary)

    def _names(self, axis: int, kind: str) -> list[str]:
        seen: set[str] = set()
        for k, label in enumerate(self.labels[axis]):
            cell = self.label_cell(axis, k)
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

    def _part_axis(self, reading: Reading) -> tuple[int, bool]:
        """The axis that parts lie on, and whether the user or the matrix says so."""
        if reading.rows:
            return int(reading.rows == "machines"), True
        if self.amounts:
            return self.amounts[0], True
        if not self.binary and self.sound[0].all() != self.sound[1].all():
            return int(self.sound[1].all()), True
        votes = set()
        for axis, labels in enumerate(self.labels):
            stems = {re.sub(r"\d+$", "", headers.key(label)) for label in labels}
            stem = stems.pop() if len(stems) == 1 else ""
            roles = {"p": {"part"}, "m": {"machine"}, "mc": {"machine"}}.get(
                stem, headers.roles(stem)
            )
            votes |= {axis} if "part" in roles else {1 - axis} if "machine" in roles else set()
        if len(votes) == 1:
            return votes.pop(), True
        first = headers.key(re.split(r"[\\/|×]", self.corner)[0]).removesuffix("s")
        if headers.roles(first) & {"part", "machine"}:
            return int("machine" in headers.roles(first)), True
        sizes = {kind.lower(): size for kind, size in SIZE.findall(self.preamble)}
        for axis in (1, 0):
            parts, machines = (str(len(self.lines[a])) for a in (axis, 1 - axis))
            if parts != machines and sizes == {"parts": parts, "machines": machines}:
                return axis, True
        return 1, False

    def _quantities(self, axis: int, parts: list[str], reading: Reading) -> Floats | None:
        if self.amounts is None:
            return None
        if self.amounts[0] != axis:
            raise InputError(
                f"{self.table.source}: the quantities run along the machines. Change rows=."
            )
        line, lines = self.amounts[1], self.lines[axis]
        cells = (np.full(len(lines), line), lines) if axis else (lines, line)
        table = self.table.of_cells(*cells)
        return one_each(table, 0, np.arange(len(parts)), parts, "quantity", reading)

    def _error(self, i: Any, j: Any, why: str, **remedies: Any) -> InputError:
        text = text_of(self.table.values[self.codes[i, j]])
        return self.table.error(self.lines[0][i], self.lines[1][j], f"{text!r} {why}", **remedies)
