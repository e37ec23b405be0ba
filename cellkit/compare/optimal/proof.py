"""Proving a design best, by set partitioning over every allowed cell.

1. List every allowed cell. It costs half the traffic across its boundary, so that the costs of a
   design's cells add up to its moves.
2. Solve the linear relaxation of "choose `n_cells` cells that cover each node once". That gives a
   bound, and a reduced cost for every cell.
3. A design costs the bound plus its cells' reduced costs. So only a few cheap cells can be part of
   a better design than the one in hand, and a depth-first search over them settles the matter.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import linprog

from ...shop.operations import Floats, Ints
from .clock import Clock
from .problem import Problem

MAX_CELLS = 12_000_000  # about 600 MB at the peak
_MAX_CHEAP_CELLS = 1_000_000
_NEW_COLUMNS = 300  # added to the linear program in each round
_NEGLIGIBLE_COST = 1e-8  # a reduced cost above minus this share of the moves counts as zero
_BOUND_MARGIN = 1e-3  # the share of a step by which the relaxation's bound is lowered, to be safe
# The search is widened to these shares of the gap in turn. That costs little, and it raises the
# bound even if the time runs out.
_STAGES = (0.25, 0.5, 0.75, 1)


# Sets of nodes are the bits of an integer, so that a proof can hold millions of cells.

Masks = NDArray[np.int64]  # one bit for each node of a cell
Bits = NDArray[np.uint8]  # cells × nodes, as 0 and 1
MAX_NODES = 63
_WORD = 16  # bits that share one table of sums


def mask_of(selected: np.ndarray) -> int:
    """The mask of the nodes at which `selected` is not zero.

    >>> mask_of(np.array([True, False, True]))
    5
    """
    return sum(1 << node for node in np.flatnonzero(selected).tolist())


def as_bits(masks: Masks, n_nodes: int) -> Bits:
    """A row of zeros and ones for each mask."""
    octets = masks.astype("<i8").view(np.uint8).reshape(-1, 8)
    return np.unpackbits(octets, axis=1, count=n_nodes, bitorder="little")


def sums(values: Floats) -> Callable[[Masks], Floats]:
    """A function that adds up `values` over the nodes of each mask.

    >>> sums(np.array([1.0, 10, 100]))(np.array([5, 3])).tolist()
    [101.0, 11.0]
    """
    tables = [_subset_sums(values[start : start + _WORD]) for start in range(0, len(values), _WORD)]

    def add_up(masks: Masks) -> Floats:
        words = masks.astype("<i8", copy=False).view("<u2").reshape(-1, 64 // _WORD)
        total = tables[0][words[:, 0]]
        for index in range(1, len(tables)):
            total += tables[index][words[:, index]]
        return total

    return add_up


def _subset_sums(values: Floats) -> Floats:
    """The sum of every subset of `values`, at the position of its mask."""
    known = np.zeros(1)
    for value in values:
        known = np.concatenate([known, known + value])
    return known


class _OutOfReachError(Exception):
    """The proof needs more time or memory than it has."""


class _Candidates(NamedTuple):
    """The cells that a design may still use, in rising order of reduced cost."""

    masks: Masks
    reduced: Floats
    bits: Bits

    def only(self, which: Any) -> "_Candidates":
        return _Candidates(self.masks[which], self.reduced[which], self.bits[which])


@dataclass
class Proof:
    """An attempt to prove that no design beats `cell` by `step` or more, or to find one that does.

    A subclass may give cells other costs, if those of a design add up to no more than its moves.
    """

    problem: Problem
    cell: Ints  # the best design so far
    step: float
    clock: Clock
    bound: float = 0  # no design has fewer moves
    moves: float = 0  # of `cell`
    target: float = 0  # the search looks for designs with at most this many moves

    def attempt(self) -> tuple[Ints, float]:
        """The best design found, and a bound: infinite if nothing beats it by `step` or more."""
        self.moves = self.problem.moves(self.cell)
        if self.bound >= self.moves - self.step:
            return self.cell, np.inf
        if self.problem.n_nodes <= MAX_NODES and _count_cells(self.problem) <= MAX_CELLS:
            with suppress(_OutOfReachError):
                self._run()
                self.bound = np.inf
        return self.cell, self.bound

    def check_clock(self) -> None:
        """Abandon the proof if the time is up."""
        if self.clock.expired():
            raise _OutOfReachError

    def allowed_cells(self) -> tuple[Masks, Floats]:
        """Each allowed cell whose boundary is not already too many moves, and its cost."""
        problem = self.problem
        conflicts = problem.conflicts()
        masks = np.zeros(1, np.int64)  # start from the empty cell, and add each node in turn
        size = np.zeros(1, np.int16)
        boundary = np.zeros(1)
        for node, traffic in enumerate(problem.traffic):
            self.check_clock()
            has_room = size <= problem.max_size - problem.size[node]
            fits = has_room & (masks & mask_of(conflicts[node]) == 0)
            new_boundary = boundary[fits] + traffic.sum() - 2 * sums(traffic)(masks[fits])
            boundary = np.concatenate([boundary, new_boundary])
            masks = np.concatenate([masks, masks[fits] | 1 << node])
            size = np.concatenate([size, size[fits] + int(problem.size[node])])
        keep = (size >= problem.min_size) & (boundary <= self.moves + self.step)
        return masks[keep], boundary[keep] / 2

    def sharpened(self, least: Floats, chosen: list[int], options: Bits) -> Floats:
        """Where a subclass can raise the bound on designs with `chosen` and each of `options`."""
        return least

    def _run(self) -> None:
        masks, cost = self.allowed_cells()
        base, reduced = self._relax(masks, cost)
        for share in _STAGES:
            self.target = base + share * (self.moves - self.step - base)
            cheap = np.flatnonzero(reduced <= self.target - base)
            if len(cheap) > _MAX_CHEAP_CELLS:
                raise _OutOfReachError
            cheap = cheap[np.argsort(reduced[cheap], kind="stable")]
            bits = as_bits(masks[cheap], self.problem.n_nodes)
            self._cover([], base, _Candidates(masks[cheap], reduced[cheap], bits))
            self.bound = max(self.bound, min(self.target, self.moves - self.step))

    def _relax(self, masks: Masks, cost: Floats) -> tuple[float, Floats]:
        """The relaxation's bound and the reduced costs, by column generation."""
        n_cells = self.problem.n_cells
        own_cells = [mask_of(self.cell == cell) for cell in range(n_cells)]
        columns = np.flatnonzero(np.isin(masks, own_cells, kind="sort"))
        while True:
            self.check_clock()
            node_prices, cell_price = self._dual_prices(masks[columns], cost[columns])
            reduced = cost - sums(node_prices)(masks) - cell_price
            # This bound holds for any prices, so it does not rest on the solver's tolerances.
            least = reduced.min()
            base = float(node_prices.sum() + n_cells * (cell_price + least))
            self.bound = max(self.bound, base - _BOUND_MARGIN * self.step)

            new = np.flatnonzero(reduced < -_NEGLIGIBLE_COST * self.moves)
            if len(new) > _NEW_COLUMNS:
                new = new[np.argpartition(reduced[new], _NEW_COLUMNS)[:_NEW_COLUMNS]]
            if np.isin(new, columns).all():
                return base, reduced - least
            columns = np.union1d(columns, new)

    def _dual_prices(self, masks: Masks, cost: Floats) -> tuple[Floats, float]:
        """The price of covering each node and of using one cell. All are 0 if the solver fails."""
        n_nodes = self.problem.n_nodes
        rows = np.vstack([as_bits(masks, n_nodes).T, np.ones(len(masks))])
        totals = np.append(np.ones(n_nodes), self.problem.n_cells)
        result = linprog(cost / self.moves, A_eq=rows, b_eq=totals)
        if not result.success:
            return np.zeros(n_nodes), 0.0
        prices = result.eqlin.marginals * self.moves
        return prices[:-1], prices[-1]

    def _cover(self, chosen: list[int], spent: float, candidates: _Candidates) -> None:
        """Try every way to finish a design from the `chosen` cells, which cost `spent`."""
        self.check_clock()
        cells_left = self.problem.n_cells - len(chosen)
        uncovered = (1 << self.problem.n_nodes) - 1 - sum(chosen)
        if cells_left == 1 or uncovered == 0:
            # The last cell has all the other nodes. An empty one is listed only if it is allowed.
            if (candidates.masks == uncovered).any():
                self._offer([*chosen, uncovered])
            return

        nodes = np.flatnonzero(uncovered >> np.arange(self.problem.n_nodes) & 1)
        candidates = self._that_leave_room(candidates, nodes, cells_left)
        masks, reduced, bits = candidates

        # Branch on the node that the fewest candidates cover.
        scarcest = nodes[bits.sum(axis=0)[nodes].argmin()]
        options = np.flatnonzero(bits[:, scarcest])
        least = spent + reduced[options]  # of any design that goes on with each option
        if cells_left == 2 and len(options):
            least += _reduced_cost_of(uncovered - masks[options], candidates)
        promising = least <= self.target
        options = options[promising]
        least = self.sharpened(least[promising], chosen, bits[options])

        for value, option in sorted(zip(least.tolist(), options.tolist(), strict=True)):
            if value > self.target:
                break
            # Each cell after the next costs at least as much as the cheapest candidate.
            budget = self.target - spent - reduced[option] - (cells_left - 2) * reduced[0]
            affordable = np.searchsorted(reduced, budget, side="right")
            disjoint = np.flatnonzero(masks[:affordable] & masks[option] == 0)
            if np.bitwise_or.reduce(masks[disjoint]) == uncovered - masks[option]:
                extended = [*chosen, int(masks[option])]
                self._cover(extended, spent + reduced[option], candidates.only(disjoint))

    def _that_leave_room(
        self, candidates: _Candidates, nodes: Ints, cells_left: int
    ) -> _Candidates:
        """The candidates after which the rest of `nodes` can fill the other cells."""
        problem = self.problem
        rest = problem.size[nodes].sum() - candidates.bits @ problem.size.astype(np.int16)
        others = cells_left - 1
        return candidates.only(
            (others * problem.min_size <= rest) & (rest <= others * problem.max_size)
        )

    def _offer(self, cells: list[int]) -> None:
        """Keep this design if it is the best so far."""
        cell = as_bits(np.array(cells), self.problem.n_nodes).argmax(axis=0)
        moves = self.problem.moves(cell)
        if moves < self.moves:
            self.cell = cell
            self.moves = moves
            self.target = min(self.target, moves - self.step)


def _reduced_cost_of(wanted: Masks, candidates: _Candidates) -> Floats:
    """The reduced cost of each wanted cell, or infinity if it is not a candidate."""
    masks = candidates.masks
    order = np.argsort(masks)
    found = order[np.searchsorted(masks, wanted, sorter=order) % len(masks)]
    return np.where(masks[found] == wanted, candidates.reduced[found], np.inf)


def _count_cells(problem: Problem) -> float:
    """How many sets of nodes fit in a cell."""
    sets_by_size = np.zeros(problem.max_size + 1)
    sets_by_size[0] = 1
    for size in problem.size:
        sets_by_size[size:] += sets_by_size[:-size].copy()
    return float(sets_by_size.sum())
