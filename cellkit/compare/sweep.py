"""Choosing the weight: LCC's cells at every weight, the best of them, and how well they hold."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from itertools import combinations, groupby, pairwise
from statistics import fmean
from typing import Any

import numpy as np
import pandas as pd

from ..arguments import choice, number, seeded, whole_number
from ..display import ProgressBar, Summarized, Summary
from ..errors import InputError
from ..messages import Call, Change, Message
from ..method import lcc
from ..method.design import Design
from ..method.formation import cell_count, form_cells
from ..method.hierarchy import grouped
from ..method.measures import DIRECTIONS, is_lopsided, measured
from ..method.similarities import Coefficient, similarity_values, takes_weight
from ..shop.names import Names, as_names, selected
from ..shop.operations import Floats, Ints
from ..shop.shop import Shop, check_shop, need_routings
from ..wording import counted, listing
from .comparison import agreement
from .crossings import Span, lines_of, stretches

MAX_SWEEP_MACHINES = 200
MAX_TRIALS = 1_000_000  # of `pair_stability`, whose shares are then sure to a thousandth

_GRID_DIGITS = 2  # of the weights that are tried if a coefficient is not linear in the weight
_GRID_STEPS = 10**_GRID_DIGITS
_UNTUNED = 0.5  # the weight of `form_cells`, and of the paper's example
_RESAMPLES = 20
_FIRM = 0.8  # the mean agreement over the resamples from which cells are said to hold well
_MOST_DIGITS = 17  # of a float

# Breakpoints crowd near 0 if the first interval, or half of all the intervals, end below these.
_CROWDED_FIRST = 0.01
_CROWDED_MEDIAN = 0.1


@dataclass(frozen=True, eq=False, repr=False)
class Sweep(Summarized):
    """LCC's cells for every weight from 0 to 1, from `sweep_weights`. Immutable.

    Attributes:
        shop: The shop, without any shared machines.
        n_cells: The number of cells, or None for the natural number at each weight.
        by: The measure that chooses the best weight.
        shared: The machines that were left out.
        coefficient: The coefficient whose weight was swept.
        exact: False if the coefficient is not linear in the weight, so that a grid was tried.
    """

    shop: Shop
    n_cells: int | None
    by: str
    shared: Names
    coefficient: Coefficient
    exact: bool
    _stretches: tuple[Span, ...]

    @cached_property
    def headline(self) -> str:
        """The answer in a sentence: which weights give the best cells."""
        span = self._best
        cells = f"these {self.best.n_cells} cells" if span.cell.any() else "one cell"
        if span.low == span.high:
            answer = f"Only a tie at weight {span.weight:.6g} gives {cells}"
        else:
            answer = f"Any weight from {self._ends(span)} gives {cells}"
        if span.high - span.low == 1:
            answer += ", so the weight does not matter."
        else:
            extreme = "highest" if DIRECTIONS[self.by] > 0 else "fewest"
            answer += f", with the {extreme} {self.by.replace('_', ' ')}."
        if self._giant:
            size = f"at least {self._giant} of the {len(span.cell)} machines"
            answer = f"Every weight gives one giant cell, with {size}. {answer}"
        if not self.exact:
            answer += " This rests on a grid of weights, as the coefficient is not linear."
        return answer

    @cached_property
    def best(self) -> Design:
        """The best design by the measure `by`. One cell is best only if no weight gives more."""
        return self.design_at(self.best_weight)

    @property
    def best_weight(self) -> float:
        """A round weight that gives `best`."""
        return self._best.weight

    @property
    def best_interval(self) -> pd.Series:
        """The row of `intervals` that is best by the measure `by`; of several, the widest."""
        return self.intervals.iloc[self.spans.index(self._ranked(self.spans, self.by)[0])]

    @cached_property
    def stability(self) -> float:
        """The mean `agreement` of `best` with the cells that its weight gives on resampled parts.

        Each of the 20 resamples leaves out a random third of the parts.
        """
        rng = np.random.default_rng(0)
        parts = selected(self.shop.parts, np.diff(self.shop.arrays.starts))
        agreements = []
        for _ in range(_RESAMPLES):
            shop = self.shop.without(parts=rng.choice(parts, len(parts) // 3, replace=False))
            design = form_cells(shop, self.n_cells, self.best_weight, self.coefficient)
            agreements.append(agreement(self.best, design))
        return fmean(agreements)

    @property
    def intervals(self) -> pd.DataFrame:
        """Every maximal interval. Its cells hold between `low` and `high`, such as at `weight`."""
        return self._table(self.spans)

    @property
    def ties(self) -> pd.DataFrame:
        """Single weights (0, 1 or a crossing) where ties give cells that neither side has."""
        return self._table(self.points).reindex(columns=["weight", "cells", "moves"])

    @property
    def breakpoints(self) -> pd.DataFrame:
        """Where the cells change: there the pair `rising` overtakes the pair `falling`.

        A sweep that is not `exact` does not know the pairs.
        """
        pairs = list(combinations(self.shop.machines, 2))
        rows = [
            (float(span.low), span.low, *([pairs[pair] for pair in span.cause] or [None, None]))
            for span in self.spans[1:]
        ]
        return pd.DataFrame(rows, columns=["weight", "exact", "falling", "rising"])

    @cached_property
    def spans(self) -> tuple[Span, ...]:
        """`intervals` in exact fractions, for drawing."""
        runs = (list(run) for _, run in groupby(self._stretches, lambda each: each.cell.tolist()))
        return tuple(self._completed(run[0]._replace(high=run[-1].high)) for run in runs)

    @cached_property
    def points(self) -> tuple[Span, ...]:
        """The same for `ties`."""
        weights = [Fraction(0), *(stretch.high for stretch in self._stretches)]
        found = (Span(w, w, self.design_at(float(w)).machine_cell) for w in weights if self.exact)
        return tuple(self._completed(at) for at in found if not self.span_at(at.low, at.cell))

    @property
    def log_floor(self) -> float | None:
        """Where a logarithmic weight axis should begin, if the breakpoints crowd near 0."""
        ends = [float(span.high) for span in self.spans]
        crowded = ends[0] < _CROWDED_FIRST or np.median(ends) < _CROWDED_MEDIAN
        return 10.0 ** math.floor(math.log10(ends[0])) if crowded else None

    @cached_property
    def lines(self) -> dict[tuple[int, int], Floats]:
        """For drawing an exact sweep: each pair's similarity at the weights 0 and 1."""
        ends = np.dstack([similarity_values(self.shop, self.coefficient, w) for w in (0, 1)])
        return {pair: ends[pair] for pair in combinations(range(len(ends)), 2) if self.exact}

    def design_at(self, weight: float) -> Design:
        """The design at one weight.

        Args:
            weight: A weight from 0 to 1.
        """
        return form_cells(self.shop, self.n_cells, weight, self.coefficient)

    def span_at(self, weight: Any, cell: Ints) -> Span | None:
        """The interval that has this weight and these cells. A tie has none.

        Args:
            weight: A weight from 0 to 1.
            cell: The `machine_cell` of the design at that weight.
        """
        for span in self.spans:
            if span.low <= weight <= span.high and np.array_equal(span.cell, cell):
                return span
        return None

    def outline(self) -> Summary:
        notes = [self._described("Weight", self.best_weight, is_rival=False)]
        if len(self.spans) > 1:
            notes.append(self._described("Without tuning, weight", _UNTUNED))
            if self.shop.arrays.ordered and self.by != "moves":
                fewest = self._ranked(self.spans, "moves")[0]
                notes.append(self._described("Tuned for the fewest moves, weight", fewest.weight))
        if self.best.n_cells > 1 and len(self.shop.parts) >= 3:
            notes.append(
                f"The cells {'hold' if self.stability >= _FIRM else 'do not hold'} well when the "
                f"parts are resampled. Their mean agreement is {self.stability:.2f}, where 1 means "
                "the same cells and 0 means chance."
            )
        notes += [self._giant_note()] if self._giant else self.best.notes
        if self.shared:
            notes.append(f"Left out as shared: {listing(self.shared)}.")
        if not takes_weight(self.coefficient):
            notes.append("This coefficient has no parameter `weight`.")
        rows = [row[:2] for row in self.best.outline().rows]
        return Summary(self.headline, ("cell", "machines"), rows, notes)

    @cached_property
    def _best(self) -> Span:
        # The paper's rule takes the fewest moves at any weight, even where only a tie gives them.
        spans = self.spans + self.points if self.by == "moves" else self.spans
        for span in self._ranked(spans, self.by):
            # LCC compares at 12 decimals, so no weight reaches an interval that is finer than that.
            if np.array_equal(self.design_at(span.weight).machine_cell, span.cell):
                return span
        raise InputError("The coefficient gives other values each time. Make it repeatable.")

    @cached_property
    def _giant(self) -> int:
        """The least size of the largest cell if every interval has a giant one, and else 0."""
        least = min(np.bincount(span.cell).max() for span in self.spans)
        is_uneven = is_lopsided(self.best.sizes) or (self.best.n_cells == 1 and not self.n_cells)
        return least if is_uneven and least > len(self.shop.machines) / 2 else 0

    def _giant_note(self) -> str:
        """What to try instead. Machines that far more parts visit than usual join all the rest."""
        visitors = self.shop.arrays.shared_parts.diagonal()
        is_busy = visitors > max(2 * np.median(visitors), visitors.max() / 3)
        if busy := selected(self.shop.machines, is_busy):
            return Message(
                f"Very many parts visit {listing(busy)}, which ties the other machines together.",
                Change("set", "shared", [[*self.shared, *busy]], "to form cells without them"),
            )
        return (
            "No machine stands out as the cause. Try another `n_cells`, or call "
            "`form_cells(shop, n_cells, method='average')` for more even cells."
        )

    def _described(self, opening: str, weight: float, is_rival: bool = True) -> str:
        design = self.design_at(weight)
        if is_rival and design == self.best:
            return f"{opening} {weight} gives the same cells."
        facts = f"volume efficacy {design.blocks['volume_efficacy']:.3f}"
        if design.moves is not None:
            facts += f" and {counted(design.moves, 'move')}"
        cells = f"{counted(design.n_cells, 'cell')}, the largest of size {max(design.sizes)}"
        return f"{opening} {weight:.6g} gives {cells}, with {facts}."

    def _ends(self, span: Span) -> str:
        """The ends of an interval, rounded inwards so that both give its cells."""
        for digits in range(2, _MOST_DIGITS):
            low = math.ceil(span.low * 10**digits) / 10**digits
            high = math.floor(span.high * 10**digits) / 10**digits
            if high - low >= (span.high - span.low) / 2:
                break
        words = []
        for side, end in ("just above ", low), ("just below ", high):
            is_tie = not np.array_equal(self.design_at(end).machine_cell, span.cell)
            words.append(side * is_tie + np.format_float_positional(end, trim="-"))
        return " to ".join(words)

    def _completed(self, span: Span) -> Span:
        """The span with its measures, and the shortest decimal in its middle half."""
        middle = (span.low + span.high) / 2
        reach = (span.high - span.low) / 4
        decimals = (round(middle, digits) for digits in range(1, _MOST_DIGITS))
        weight = next((each for each in decimals if abs(each - middle) <= reach), middle)
        if not self.exact:
            weight = round(weight, _GRID_DIGITS)  # one that was tried
        names = "moves", "volume_efficacy", self.by
        measures = {name: measured(name, self.shop.arrays, span.cell) for name in names}
        return span._replace(weight=float(weight), measures=measures)

    def _table(self, spans: Iterable[Span]) -> pd.DataFrame:
        rows = []
        for low, high, cell, _, weight, measures in spans:
            cells = grouped(self.shop.machines, cell, cell.max() + 1)
            row = {"low": float(low), "high": float(high), "cells": cells}
            rows.append({**row, "moves": measures["moves"], "weight": weight, **measures})
        return pd.DataFrame(rows)

    @staticmethod
    def _ranked(spans: Iterable[Span], by: str) -> list[Span]:
        """The best first, and of equals the widest. One cell is no design, so it comes last."""

        def merit(span: Span) -> Any:
            value = round(span.measures[by], lcc.DECIMALS)
            return not span.cell.any(), -DIRECTIONS[by] * value, span.low - span.high

        return sorted(spans, key=merit)


def sweep_weights(
    shop: Shop,
    n_cells: int | None = None,
    progress: bool = True,
    *,
    by: str = "volume_efficacy",
    shared: Iterable[Any] = (),
    coefficient: Coefficient = "weighted",
) -> Sweep:
    """LCC's cells for every weight, and the best of them. No interval is missed, however narrow.

    Args:
        shop: A shop of at most 200 machines. The weighted coefficient needs routings.
        n_cells: The number of cells, or None for the natural number at each weight.
        progress: Whether a long run shows a progress bar.
        by: The measure that chooses the best weight, as `Design.measures` names it. "moves" is the
            paper's rule, which rewards one giant cell.
        shared: Machines that serve all cells. They are left out, as by `shop.without`.
        coefficient: A coefficient, as in `similarity`. If it is a function that is not linear in
            its weight, the weights 0, 0.01, ..., 1 are tried.

    >>> import cellkit as ck
    >>> ck.sweep_weights(ck.example()).headline
    'Any weight from 0.26 to 0.37 gives these 3 cells, with the highest volume efficacy.'
    """
    check_shop(shop)
    choice(by, "by", DIRECTIONS)
    if (takes_weight(coefficient) and not callable(coefficient)) or by.endswith("moves"):
        need_routings(shop, "sweep_weights")
    shared = tuple(as_names(shared, "shared"))
    if shared:
        shop = shop.without(shared)
    n_cells = cell_count(shop, n_cells)
    size = len(shop.machines)
    if size > MAX_SWEEP_MACHINES:
        raise InputError(
            f"The shop has {size:,} machines, and the exact sweep's limit is {MAX_SWEEP_MACHINES}.",
            Call("form_cells(shop, weight=...)", purpose="to try one weight at a time"),
        )

    lines = lines_of(shop, coefficient)
    found = []
    with ProgressBar(1, "Sweeping weights", progress) as bar:
        for stretch in (
            stretches(lines, size, n_cells) if lines else _grid(shop, n_cells, coefficient)
        ):
            found.append(stretch)
            bar.reach(math.sqrt(stretch.high))  # most crossings lie near 0
    return Sweep(shop, n_cells, by, shared, coefficient, bool(lines), tuple(found))


def _grid(shop: Shop, n_cells: int | None, coefficient: Coefficient) -> Iterator[Span]:
    """A stretch around each weight of the grid."""
    borders = [Fraction(2 * step + 1, 2 * _GRID_STEPS) for step in range(_GRID_STEPS)]
    for step, ends in enumerate(pairwise([Fraction(0), *borders, Fraction(1)])):
        yield Span(*ends, form_cells(shop, n_cells, step / _GRID_STEPS, coefficient).machine_cell)


def pair_stability(
    shop: Shop,
    n_cells: int | None = None,
    weight: float = 0.5,
    error: float = 0.2,
    trials: int = 200,
    seed: int = 0,
    *,
    coefficient: Coefficient = "weighted",
) -> pd.DataFrame:
    """Machines × machines: how often the two share an LCC cell when the quantities are uncertain.

    Args:
        shop: The shop.
        n_cells: The number of cells, or None for the natural number.
        weight: The weight of commonality, from 0 to 1.
        error: Each quantity is off by a random share of up to this much, either way.
        trials: How many sets of quantities to draw.
        seed: The same seed gives the same table.
        coefficient: A coefficient, as in `similarity`.
    """
    check_shop(shop)
    error = number(error, "error", 0, 1)
    trials = whole_number(trials, "trials", 1, MAX_TRIALS)
    rng = seeded(seed)
    ops = shop.arrays
    together = 0
    with ProgressBar(trials, "Varying quantities") as bar:
        for _ in range(trials):
            quantity = ops.quantity * rng.uniform(1 - error, 1 + error, ops.n_parts)
            varied = replace(shop, arrays=replace(ops, quantity=quantity))
            cell = form_cells(varied, n_cells, weight, coefficient).machine_cell
            together += cell[:, None] == cell
            bar.advance()
    names = pd.Index(shop.machines, name="machine")
    return pd.DataFrame(together / trials, names, [*names])
