"""How LCC's cells depend on the weight, exactly."""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..display import Summarized, Summary
from ..errors import InputError
from ..messages import Call, Change, Message
from ..method import lcc
from ..method.design import Design
from ..method.formation import cell_count, form_cells
from ..method.hierarchy import Cells, grouped
from ..method.measures import inter_cell_moves
from ..progress import ProgressBar
from ..shop.operations import Ints
from ..shop.shop import Shop, need_routings
from ..wording import amount, counted, listing
from .crossings import Stretch, stretches

MAX_SWEEP_MACHINES = 200
_ROWS_SHOWN = 10
_MOST_DIGITS = 17  # of a float
# Breakpoints crowd near 0 if the first interval, or half of all the intervals, end below these.
_CROWDED_FIRST = 0.01
_CROWDED_MEDIAN = 0.1


class Span(NamedTuple):
    """Weights that give the same cells. A single weight has low == high."""

    low: Fraction
    high: Fraction
    cell: Ints
    moves: float

    @property
    def one_cell(self) -> bool:
        """Whether all machines share a cell. That has no moves, but it is no design."""
        return not self.cell.any()

    @property
    def merit(self) -> tuple[bool, float, Fraction]:
        """Sorts one cell last, else the fewest moves first, and of those the widest span."""
        return self.one_cell, self.moves, self.low - self.high

    @property
    def weight(self) -> float:
        """The shortest decimal in the middle half of the span."""
        middle = (self.low + self.high) / 2
        reach = (self.high - self.low) / 4
        for digits in range(1, _MOST_DIGITS + 1):
            if abs(round(middle, digits) - middle) <= reach:
                return float(round(middle, digits))
        return float(middle)


@dataclass(frozen=True, eq=False, repr=False)
class Sweep(Summarized):
    """LCC's cells for every weight from 0 to 1, from `sweep_weights`. Immutable."""

    shop: Shop
    n_cells: int | None
    spans: tuple[Span, ...]  # `intervals` in exact fractions, for drawing
    points: tuple[Span, ...]  # the same for `ties`
    _crossings: tuple[tuple[int, int], ...]  # one between each two spans

    @property
    def intervals(self) -> pd.DataFrame:
        """Every maximal interval. Its cells hold between `low` and `high`, such as at `weight`."""
        rows = [
            (float(s.low), float(s.high), self._cells(s), s.moves, s.weight) for s in self.spans
        ]
        return pd.DataFrame(rows, columns=["low", "high", "cells", "moves", "weight"])

    @property
    def breakpoints(self) -> pd.DataFrame:
        """Where the cells change: there the pair `rising` overtakes the pair `falling`."""
        names = self.shop.machines
        first, second = lcc.all_pairs(len(names))

        def named(pair: int) -> tuple[str, str]:
            return names[first[pair]], names[second[pair]]

        rows = [
            (float(span.low), span.low, named(falling), named(rising))
            for span, (falling, rising) in zip(self.spans[1:], self._crossings, strict=True)
        ]
        return pd.DataFrame(rows, columns=["weight", "exact", "falling", "rising"])

    @property
    def ties(self) -> pd.DataFrame:
        """Single weights (0, 1 or a crossing) where ties give cells that neither side has."""
        rows = [(point.weight, self._cells(point), point.moves) for point in self.points]
        return pd.DataFrame(rows, columns=["weight", "cells", "moves"])

    @property
    def best_interval(self) -> pd.Series:
        """The row of `intervals` that is best, as for `best`; of several, the widest."""
        spans = self.spans
        return self.intervals.iloc[min(range(len(spans)), key=lambda k: spans[k].merit)]

    @property
    def best(self) -> Design:
        """The design with the fewest moves at any weight: in `best_interval`, or in `ties`.

        It has at least two cells, unless every weight gives one.
        """
        return self._best[1]

    @property
    def best_weight(self) -> float:
        """A weight that gives `best`."""
        return self._best[0].weight

    @cached_property
    def _best(self) -> tuple[Span, Design]:
        # LCC compares at 12 decimals, so no weight reaches an interval that is finer than that.
        ranked = sorted(self.spans + self.points, key=lambda span: span.merit)
        tried = ((span, form_cells(self.shop, self.n_cells, span.weight)) for span in ranked)
        return next((span, design) for span, design in tried if design.cells == self._cells(span))

    @property
    def log_floor(self) -> float | None:
        """Where a logarithmic weight axis should begin, if the breakpoints crowd near 0."""
        ends = [float(span.high) for span in self.spans]
        crowded = ends[0] < _CROWDED_FIRST or np.median(ends) < _CROWDED_MEDIAN
        return 10.0 ** math.floor(math.log10(ends[0])) if crowded else None

    def _cells(self, span: Span) -> Cells:
        return grouped(self.shop.machines, span.cell, int(span.cell.max()) + 1)

    def outline(self) -> Summary:
        cells = counted(self.n_cells, "cell") if self.n_cells else "natural cells"
        rows = [
            (f"{float(s.low):.4g} to {float(s.high):.4g}", _sizes(s.cell), amount(s.moves))
            for s in self.spans[:_ROWS_SHOWN]
        ]
        if len(self.spans) > _ROWS_SHOWN:
            rows.append(("...", f"{len(self.spans) - _ROWS_SHOWN:,} more in .intervals", ""))
        headline = f"Weight sweep, {cells}: {counted(len(self.spans), 'interval')}"
        return Summary(headline, ("weights", "cell sizes", "moves"), rows, self._notes())

    def _notes(self) -> list[str]:
        low, high, _, moves, weight = self.best_interval
        notes = [
            f"The best interval is {low:.4g} to {high:.4g}, with {amount(moves)} moves. "
            f"The weight {weight} lies in it."
        ]
        best, _ = self._best
        if best.low == best.high:
            notes.append(
                f"At exactly {self.best_weight:.6g}, tied similarities give "
                f"{counted(self.best.n_cells, 'cell')} with {amount(best.moves)} moves."
            )
        if not best.one_cell and any(span.one_cell for span in self.spans + self.points):
            notes.append("A weight that gives one cell is passed over: one cell is no design.")
        elif best.one_cell and not self.n_cells:
            remedy = Change("set", "n_cells", purpose="to get more cells")
            notes.append(Message("Every weight gives one cell.", remedy))
        return notes


def sweep_weights(shop: Shop, n_cells: int | None = None, progress: bool = True) -> Sweep:
    """LCC's cells for every weight, exactly: no interval is missed, however narrow.

    At a breakpoint itself, and at 0 and 1, similarities tie and machine order decides. That mostly
    gives the cells of one side; where it gives others, they are in `ties` and count for `best`.
    One cell has no moves but is no design, so it is best only if no weight gives more cells.

    Args:
        shop: A shop with routings, and with at most 200 machines.
        n_cells: The number of cells, or None for the natural number at each weight.
        progress: Whether a long run shows a progress bar.

    >>> import cellkit as ck
    >>> [str(weight) for weight in ck.sweep_weights(ck.example()).breakpoints["exact"]]
    ['477/1877', '4851/12851']
    """
    need_routings(shop, "sweep_weights")
    n_cells = cell_count(shop, n_cells)
    ops = shop.arrays
    if ops.n_machines > MAX_SWEEP_MACHINES:
        raise InputError(
            f"The shop has {ops.n_machines:,} machines, and the exact sweep's limit is "
            f"{MAX_SWEEP_MACHINES}.",
            Call("form_cells(shop, weight=...)", purpose="to try one weight at a time"),
        )

    def span(low: Fraction, high: Fraction, cell: Ints) -> Span:
        return Span(low, high, cell, inter_cell_moves(ops, cell))

    spans: list[Span] = []
    crossings: list[tuple[int, int]] = []
    points: list[Span] = []
    last = None
    with ProgressBar(1, "Sweeping weights", progress) as bar:
        for stretch, at_low in stretches(ops, n_cells):
            low = stretch.low
            if not _gives(stretch, at_low) and not _gives(last, at_low):
                points.append(span(low, low, at_low))
            if _gives(last, stretch.cell):
                spans[-1] = spans[-1]._replace(high=stretch.high)
            else:
                spans.append(span(low, stretch.high, stretch.cell))
                if last is not None:
                    crossings.append(_cause(last, stretch))
            last = stretch
            bar.reach(math.sqrt(stretch.high))  # most crossings lie near 0
    at_one = form_cells(shop, n_cells, weight=1).machine_cell
    if not np.array_equal(at_one, spans[-1].cell):
        points.append(span(Fraction(1), Fraction(1), at_one))
    return Sweep(shop, n_cells, tuple(spans), tuple(points), tuple(crossings))


def _gives(stretch: Stretch | None, cell: Ints) -> bool:
    """Whether there is a stretch, and it has these cells."""
    return stretch is not None and np.array_equal(stretch.cell, cell)


def _cause(before: Stretch, after: Stretch) -> tuple[int, int]:
    """Of the crossings between two stretches, one that changed the cells."""
    first, second = lcc.all_pairs(len(before.cell))

    def evidence(crossing: tuple[int, int]) -> tuple[int, int]:
        falling, rising = crossing
        swapped = (falling not in after.used) + (rising in after.used - before.used)
        split = after.cell[first[falling]] != after.cell[second[falling]]
        joined = before.cell[first[rising]] != before.cell[second[rising]]
        return swapped, int(split) + int(joined)

    return max(before.crossing, key=evidence)


def _sizes(cell: Ints) -> str:
    return listing([str(size) for size in np.bincount(cell)])
