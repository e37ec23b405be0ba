"""A matrix of zeros and ones, step numbers or times, with or without labels, either way round."""

import re
from functools import cached_property
from itertools import chain
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ....errors import InputError
from ....messages import Change, Do, Message, Remedy
from ....shop.building import MAX_MACHINES, refuse_large
from ....shop.operations import Floats, Ints
from ....wording import listing
from .. import headers
from ..header_rows import SIZE
from ..headers import Wanted
from ..state import Reading
from ..table import Table, text_of
from ..values import durations, one_each
from .found import Found
from .margins import COLUMNS, ROWS, Margins
from .marks import FRACTION, ONE, STEPS, TEXT, ZERO

_MOSTLY = 0.7  # a matrix with slips still has this share of its entries, or of its parts, right
_MOST_ODD_ENTRIES = 0.2  # the share of text and fractions that a matrix of steps with slips has
_SHORT_STEMS = {"p": {"part"}, "m": {"machine"}, "mc": {"machine"}}  # as in P1 and M1


class _Steps(NamedTuple):
    """The operations of a matrix, part by part, in the order of their step numbers."""

    part: Ints
    machine: Ints
    number: Ints


class Matrix(Margins):
    """A table seen as a matrix."""

    def __init__(self, table: Table, wanted: Wanted) -> None:
        super().__init__(table, wanted)
        self.wanted = wanted
        if any(self.labelled) and self.kinds.size and not self.regular:
            self.leave_out_numbers()
            del self.sound  # it is worked out again for the lines that are left

    @property
    def binary(self) -> bool:
        """Whether all the entries are zeros and ones."""
        return bool((self.kinds <= ONE).all())

    @property
    def regular(self) -> bool:
        """Whether the entries are zeros and ones, or step numbers without a fault."""
        return self.binary or (any(map(np.all, self.sound)) and self.kinds.max() <= STEPS)

    @property
    def of_amounts(self) -> bool:
        """Whether this is a labelled table of numbers with gaps, as a matrix of times is."""
        return all(self.labelled) and ZERO in self.kinds and ZERO < self.kinds.max() < TEXT

    @property
    def mostly_ones(self) -> bool:
        """Whether most marks are ones, as in a 0/1 matrix with a slip."""
        return bool((self.kinds == ONE).sum() > _MOSTLY * (self.kinds > ZERO).sum())

    @property
    def likely(self) -> bool:
        """Whether this was meant as a matrix, even if some cells are wrong."""
        if self.mostly_ones:
            return True
        are_whole = (self.kinds > STEPS).sum() < _MOST_ODD_ENTRIES * (self.kinds > ZERO).sum()
        return bool(are_whole) and any(sound.mean() > 0.5 for sound in self.sound)

    @cached_property
    def sound(self) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
        """By axis, for each line as a part: whether its steps run 1, 2, 3 or 10, 20, 30."""
        return self._sound(ROWS), self._sound(COLUMNS)

    def _sound(self, axis: int) -> NDArray[np.bool_]:
        part, _, number = self._steps(axis)
        start = np.searchsorted(part, part)
        first = number[start]
        position = np.arange(len(part)) - start + 1
        is_wrong = (number != first * position) | ~np.isin(first, (1, 10))
        return np.bincount(part, is_wrong, len(self.lines[axis])) == 0

    def _steps(self, part_axis: int) -> _Steps:
        where = np.nonzero((self.kinds == ONE) | (self.kinds == STEPS))
        entry, codes = pd.factorize(self.codes[where])
        numbers = [_step_numbers(text_of(value)) for value in self.table.values[codes]]
        lengths = np.array(list(map(len, numbers)), dtype=np.int64)
        all_numbers = np.array(list(chain.from_iterable(numbers)), dtype=np.int64)
        cell = np.repeat(np.arange(len(entry)), lengths[entry])  # of each operation
        visit = np.arange(len(cell)) - np.searchsorted(cell, cell)
        part = where[part_axis][cell]
        machine = where[1 - part_axis][cell]
        number = all_numbers[(lengths.cumsum() - lengths)[entry[cell]] + visit]
        order = np.lexsort((number, part))
        return _Steps(part[order], machine[order], number[order])

    def refuse_large(self, reading: Reading, more: int = 0) -> None:
        """Refuse too many machines or operations. `more` rows are still to come."""
        if self._part_axis(reading) == ROWS:
            n_machines = len(self.lines[COLUMNS])
            other_way = "machines"
        else:
            n_machines = len(self.lines[ROWS]) + more
            other_way = "parts"
        if n_machines > MAX_MACHINES:
            raise InputError(
                f"{self.table.source} has {n_machines:,} machines, and the limit is "
                f"{MAX_MACHINES:,}.",
                Do("Split the plant into areas."),
                Change("set", "rows", [other_way], "if it lies the other way round"),
            )
        refuse_large(0, int(np.count_nonzero(self.kinds)))

    def read(self, reading: Reading) -> Found:
        """The shop in the matrix."""
        self._refuse_bad_cells()
        self.refuse_large(reading)
        axis = self._part_axis(reading)
        if axis is None:
            self._doubt_direction(reading)
            axis = COLUMNS
        if self.left_out:
            reading.notes.append(f"Not part of the matrix: {listing(self.left_out)}.")
        machines = self._names(1 - axis, "machine")
        parts = self._names(axis, "part")
        quantity = self._quantities(axis, parts, reading)

        is_faulty = FRACTION in self.kinds or not (self.binary or self.sound[axis].all())
        is_timed = self.wanted.get("time") is True
        if is_timed or (reading.layout and is_faulty and not self.mostly_ones):
            where = np.nonzero(self.kinds)
            part = where[axis]
            machine = where[1 - axis]
            times = self._times(axis, reading)
            layout = "a matrix of times"
        elif is_faulty:
            raise self._misfit(axis, parts)
        else:
            part, machine, _ = self._steps(axis)
            times = None
            layout = "a 0/1 matrix" if self.binary else "a matrix of step numbers"
        layout += " with parts as rows" if axis == ROWS else " with machines as rows"
        ordered = times is None and not self.binary
        rows = self._used_rows(reading)
        return Found(layout, machines, parts, machine, part, rows, quantity, ordered, times)

    def _used_rows(self, reading: Reading) -> Ints:
        """The file's rows that hold the matrix, its labels and its quantities."""
        is_used = np.zeros(len(self.table), dtype=bool)
        is_used[self.lines[ROWS]] = True
        is_used[0] |= self.labelled[COLUMNS]
        if self.quantities and self.quantities.part_axis == COLUMNS:
            is_used[self.quantities.line] = True
        reading.leave_out(self.table, ~is_used, "of totals or descriptions")
        return self.table.rows[is_used]

    def _refuse_bad_cells(self) -> None:
        broken = next(self.table.broken(self.codes), None)
        if broken:
            (i, j), why = broken
            raise self.table.error(self.lines[ROWS][i], self.lines[COLUMNS][j], why)
        if TEXT in self.kinds:
            i, j = np.argwhere(self.kinds == TEXT)[0]
            raise self._error(i, j, "is not 0, 1, x, a blank or a step number.", Do("Correct it."))
        if not self.kinds.any():
            fact = f"{self.table.source} is an empty matrix."
            raise InputError(fact, Do("Mark each part's machines."))

    def _doubt_direction(self, reading: Reading) -> None:
        remedy = Change("set", "rows", ["parts"], "if its rows are parts")
        note = Message("Nothing says which way round it lies.", remedy)
        reading.notes.append(note)
        if len(self.lines[ROWS]) > len(self.lines[COLUMNS]):
            opening = f"{self.table.source} is read as having more machines than parts. "
            reading.doubts.append(InputError(note.after(opening), rows=("parts", "machines")))

    def _times(self, axis: int, reading: Reading) -> Floats:
        """The entries as times, row by row."""
        is_nearly_steps = FRACTION not in self.kinds and self.sound[axis].mean() > _MOSTLY
        if is_nearly_steps and "time" not in self.wanted:
            fact = "some parts' steps do not run 1, 2, 3, so the numbers are read as times."
            remedy = Change("set", "time", [True], "to confirm that")
            reading.doubt(InputError(f"{self.table.source}: {fact}", remedy))
        i, j = np.nonzero(self.kinds)
        cells = self.table.of_cells(self.lines[ROWS][i], self.lines[COLUMNS][j])
        return durations(cells, 0, reading)

    def _misfit(self, axis: int, parts: list[str]) -> InputError:
        """The refusal of the entry that fits least among marks or step numbers."""
        suspects = self.kinds
        if not self.mostly_ones and FRACTION not in self.kinds:
            suspects = self.kinds * np.expand_dims(~self.sound[axis], 1 - axis)
        i, j = np.unravel_index(suspects.argmax(), suspects.shape)
        return self._error(
            int(i),
            int(j),
            f"does not fit part {parts[i if axis == ROWS else j]!r}.",
            Do(
                "Use only 0 and 1 in the matrix, or number each part's steps 1, 2, 3 once each, "
                "with no alternative machines."
            ),
            Change("set", "time", [True], "if this is a matrix of times"),
            Change("set", "layout", ["steps"], "if its rows list machines"),
        )

    def _names(self, axis: int, kind: str) -> list[str]:
        """The labels of an axis, which must be names and must differ."""
        seen: set[str] = set()
        for k, label in enumerate(self.labels[axis]):
            cell = self.label_cell(axis, k)
            try:
                self.table.name(self.table.values[self.table.codes[cell]])
            except ValueError as error:
                raise self.table.error(*cell, error.args[0]) from None
            if not label or label in seen:
                fact = f"{kind} {label!r} is there twice." if label else f"the {kind} has no name."
                raise self.table.error(*cell, fact, Do(f"Give each {kind} a name of its own."))
            seen.add(label)
        return self.labels[axis]

    def _part_axis(self, reading: Reading) -> int | None:
        """The axis that the parts lie on, if the user or the matrix says so."""
        if reading.rows:
            return ROWS if reading.rows == "parts" else COLUMNS
        if self.quantities:
            return self.quantities.part_axis
        for sign in (self._axis_by_steps, self._axis_by_labels, self._axis_by_corner):
            axis = sign()
            if axis is not None:
                return axis
        return self._axis_by_preamble()

    def _axis_by_steps(self) -> int | None:
        """Example: the numbers run 1, 2, 3 in every row, but not in every column."""
        if self.binary or self.sound[ROWS].all() == self.sound[COLUMNS].all():
            return None
        return ROWS if self.sound[ROWS].all() else COLUMNS

    def _axis_by_labels(self) -> int | None:
        """Example: the columns are M1, M2, M3, or the rows are Part 1, Part 2."""
        votes = set()
        for axis, labels in enumerate(self.labels):
            stems = {re.sub(r"\d+$", "", headers.key(label)) for label in labels}
            stem = stems.pop() if len(stems) == 1 else ""
            roles = _SHORT_STEMS.get(stem, headers.roles(stem))
            if "part" in roles:
                votes.add(axis)
            elif "machine" in roles:
                votes.add(1 - axis)
        return votes.pop() if len(votes) == 1 else None

    def _axis_by_corner(self) -> int | None:
        """Example: "Parts / Machines", where the first word names the rows."""
        first = headers.key(re.split(r"[\\/|×]", self.corner)[0]).removesuffix("s")
        if "machine" in headers.roles(first):
            return COLUMNS
        return ROWS if "part" in headers.roles(first) else None

    def _axis_by_preamble(self) -> int | None:
        """Example: "Machines: 5" and "Parts: 7" above a matrix of 7 rows."""
        sizes = {kind.lower(): size for kind, size in SIZE.findall(self.preamble)}
        n_rows, n_columns = (str(len(lines)) for lines in self.lines)
        if n_rows == n_columns:
            return None
        if sizes == {"parts": n_rows, "machines": n_columns}:
            return ROWS
        return COLUMNS if sizes == {"parts": n_columns, "machines": n_rows} else None

    def _quantities(self, axis: int, parts: list[str], reading: Reading) -> Floats | None:
        if self.quantities is None:
            return None
        if self.quantities.part_axis != axis:
            fact = f"{self.table.source}: the quantities run along the machines."
            raise InputError(fact, Change("set", "rows", ["machines" if axis == ROWS else "parts"]))
        lines = self.lines[axis]
        if axis == ROWS:
            cells = self.table.of_cells(lines, self.quantities.line)
        else:
            cells = self.table.of_cells(np.full(len(lines), self.quantities.line), lines)
        return one_each(cells, 0, np.arange(len(parts)), parts, "quantity", reading)

    def _error(self, i: int, j: int, why: str, *remedies: Remedy) -> InputError:
        fact = f"{text_of(self.table.values[self.codes[i, j]])!r} {why}"
        return self.table.error(self.lines[ROWS][i], self.lines[COLUMNS][j], fact, *remedies)


def _step_numbers(text: str) -> list[int]:
    """The steps in a cell, such as 1 and 3 for two visits. A mark like x is step 1."""
    return [int(number) for number in re.findall(r"[1-9]\d*", text)] or [1]
