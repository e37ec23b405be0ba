"""Proving a design best, by set partitioning over every allowed cell.

A cell costs half the traffic across its boundary, and a design is `n_cells` cells that cover each
node once. The linear relaxation gives a bound and a reduced cost for every cell. A design costs
the bound plus its cells' reduced costs, so only the few cells that are cheap enough can be part
of a better design than the one in hand. A depth-first search over those settles the matter.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import reduce

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import linprog

from ..shop.operations import Floats, Ints
from .clock import Clock
from .problem import Problem

Masks = NDArray[np.int64]  # one bit for each node of a cell
MAX_NODES = 63
MAX_CELLS = 12_000_000  # about 600 MB at the peak
_MAX_CHEAP_CELLS = 1_000_000
_NEW_COLUMNS = 300  # added to the linear program in each round


class _OutOfReachError(Exception):
    """The proof needs more time or memory than it has."""


@dataclass
class Proof:
    """A subclass may give cells other costs, if a design's add up to no more than its moves."""

    problem: Problem
    cell: Ints
    step: float
    clock: Clock
    bound: float = 0

    def attempt(self) -> tuple[Ints, float]:
        """The best design found, and a bound: infinite if nothing beats it by `step` or more."""
        with suppress(_OutOfReachError):
            if self.problem.n_nodes <= MAX_NODES and _count(self.problem) <= MAX_CELLS:
                self.run()
                self.bound = np.inf
        return self.cell, self.bound

    def run(self) -> None:
        self.moves = self.problem.moves(self.cell)
        masks, cost = self.allowed_cells()
        base, reduced = self.relax(masks, cost)
        # Widening the search in stages raises the bound even if time runs out, at little cost.
        for share in (0.25, 0.5, 0.75, 1):
            self.target = base + share * (self.moves - self.step - base)
            cheap = np.flatnonzero(reduced <= self.target - base)
            if len(cheap) > _MAX_CHEAP_CELLS:
                raise _OutOfReachError
            cheap = cheap[np.argsort(reduced[cheap], kind="stable")]
            self.cover([], base, masks[cheap], reduced[cheap], as_bits(masks[cheap], self.problem))
            self.bound = max(self.bound, min(self.target, self.moves - self.step))

    def tick(self) -> None:
        if self.clock.expired():
            raise _OutOfReachError

    def allowed_cells(self) -> tuple[Masks, Floats]:
        """Every cell within the limits whose boundary alone is not already too many moves."""
        problem, conflicts = self.problem, self.problem.conflicts()
        masks, size, boundary = np.zeros(1, np.int64), np.zeros(1, np.int16), np.zeros(1)
        for node, traffic in enumerate(problem.traffic):
            self.tick()
            barred = sum(1 << other for other in np.flatnonzero(conflicts[node]).tolist())
            fits = (size <= problem.max_size - problem.size[node]) & (masks & barred == 0)
            grown = boundary[fits] + traffic.sum() - 2 * sums(traffic)(masks[fits])
            boundary = np.concatenate([boundary, grown])
            masks = np.concatenate([masks, masks[fits] | 1 << node])
            size = np.concatenate([size, size[fits] + int(problem.size[node])])
        keep = (size >= problem.min_size) & (boundary <= self.moves + self.step)
        return masks[keep], boundary[keep] / 2

    def relax(self, masks: Masks, cost: Floats) -> tuple[float, Floats]:
        """The relaxation's bound and the reduced costs, by column generation."""
        n, k = self.problem.n_nodes, self.problem.n_cells
        own = [sum(1 << node for node in np.flatnonzero(self.cell == c).tolist()) for c in range(k)]
        columns = np.flatnonzero(np.isin(masks, own, kind="sort"))
        while True:
            self.tick()
            rows = np.vstack([as_bits(masks[columns], self.problem).T, np.ones(len(columns))])
            result = linprog(cost[columns] / self.moves, A_eq=rows, b_eq=[*[1] * n, k])
            duals = result.eqlin.marginals * self.moves if result.success else np.zeros(n + 1)
            reduced = cost - sums(duals[:n])(masks) - duals[n]
            # This bound holds for any duals, so it does not rest on the solver's tolerances.
            least = reduced.min()
            base = float(duals[:n].sum() + k * (duals[n] + least))
            self.bound = max(self.bound, base - self.step / 1000)
            new = np.flatnonzero(reduced < -1e-8 * self.moves)
            if len(new) > _NEW_COLUMNS:
                new = new[np.argpartition(reduced[new], _NEW_COLUMNS)[:_NEW_COLUMNS]]
            if np.isin(new, columns).all():
                return base, reduced - least
            columns = np.union1d(columns, new)

    def cover(
        self,
        chosen: list[int],
        spent: float,
        masks: Masks,
        reduced: Floats,
        bits: NDArray[np.uint8],
    ) -> None:
        """Try every way to finish `chosen` with these cells, which are in order of reduced cost."""
        self.tick()
        problem, left = self.problem, self.problem.n_cells - len(chosen)
        rest = (1 << problem.n_nodes) - 1 - sum(chosen)
        if left == 1 or rest == 0:  # the empty cell is among the masks only if min_size is 0
            if (masks == rest).any():
                self.offer([*chosen, rest])
            return
        nodes = np.flatnonzero(rest >> np.arange(problem.n_nodes) & 1)
        sizes, todo = bits @ problem.size.astype(np.int16), problem.size[nodes].sum()
        fits = (todo - sizes <= (left - 1) * problem.max_size) & (
            todo - sizes >= (left - 1) * problem.min_size
        )
        masks, reduced, bits = masks[fits], reduced[fits], bits[fits]
        options = np.flatnonzero(bits[:, nodes[bits.sum(axis=0)[nodes].argmin()]])
        least = spent + reduced[options]  # of any design that goes on with each option
        if left == 2 and len(options):  # the last cell is whatever the one before it leaves
            order = np.argsort(masks)
            last = order[np.searchsorted(masks, rest - masks[options], sorter=order) % len(masks)]
            least += np.where(masks[last] + masks[options] == rest, reduced[last], np.inf)
        options, least = options[least <= self.target], least[least <= self.target]
        least = self.sharpened(least, chosen, bits[options])
        for value, option in sorted(zip(least.tolist(), options.tolist(), strict=True)):
            if value > self.target:
                break
            budget = self.target - spent - reduced[option]
            end = np.searchsorted(reduced, budget - (left - 2) * reduced[0], side="right")
            free = np.flatnonzero(masks[:end] & masks[option] == 0)
            if np.bitwise_or.reduce(masks[free]) == rest - masks[option]:
                now = [*chosen, int(masks[option])]
                self.cover(now, spent + reduced[option], masks[free], reduced[free], bits[free])

    def sharpened(self, least: Floats, chosen: list[int], options: NDArray[np.uint8]) -> Floats:
        """Where a subclass can raise the bound on designs with `chosen` and each of `options`."""
        return least

    def offer(self, cells: list[int]) -> None:
        cell = as_bits(np.array(cells), self.problem).argmax(axis=0)
        if (moves := self.problem.moves(cell)) < self.moves:
            self.cell, self.moves = cell, moves
            self.target = min(self.target, moves - self.step)


def _count(problem: Problem) -> float:
    """How many sets of nodes fit in a cell."""
    counts = np.zeros(problem.max_size + 1)
    counts[0] = 1
    for size in problem.size:
        counts[size:] += counts[:-size].copy()
    return float(counts.sum())


def as_bits(masks: Masks, problem: Problem) -> NDArray[np.uint8]:
    """Cells × nodes, as 0 and 1."""
    octets = masks.astype("<i8").view(np.uint8).reshape(-1, 8)
    return np.unpackbits(octets, axis=1, count=problem.n_nodes, bitorder="little")


def sums(values: Floats) -> Callable[[Masks], Floats]:
    """A function that adds up `values` over each mask's nodes, by a table for every 16 bits."""

    def table(chunk: Floats) -> Floats:
        return reduce(
            lambda known, value: np.concatenate([known, known + value]), chunk, np.zeros(1)
        )

    tables = [table(values[start : start + 16]) for start in range(0, len(values), 16)]

    def total(masks: Masks) -> Floats:
        words = masks.astype("<i8", copy=False).view("<u2").reshape(-1, 4)
        return reduce(np.add, (table[words[:, index]] for index, table in enumerate(tables)))

    return total
