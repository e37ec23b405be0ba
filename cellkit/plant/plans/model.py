"""The limits that a plan must keep to, as arrays.

A *placement* is an array of types × cells, which says how many machines stand there. The searches
judge many placements at once, stacked along a third axis.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ...shop.operations import Floats, Ints
from .work import Work, cell_bits, cell_masks

SLACK = 1e-10  # the share by which rounding may take a load or a sum of prices past its limit
_SAME_MOVES = 2e-15  # two sums of moves that differ by this share differ only by rounding
_LEAST_OUTLAY = 2.0**-20  # what a free machine counts for, so that it is not bought for nothing
_OUTLAY_DECIMALS = 11  # outlays are rounded, so that the order of a sum cannot break a tie


class Solution(NamedTuple):
    """A placement, with the cell of each operation."""

    moves: float
    outlay: float  # what it buys: see `Model.outlay`
    machines: Ints  # the placement
    cell: Ints  # of each operation, or -1 on a route that is not taken

    @property
    def exists(self) -> bool:
        """False for `NO_PLAN`, also in a plan that has been copied or pickled."""
        return self.moves < math.inf

    @property
    def is_perfect(self) -> bool:
        """Whether it has no moves and buys nothing, so that no search could improve it."""
        return self.moves == 0 and self.outlay == 0

    def beats(self, other: "Solution") -> bool:
        """Whether it has fewer moves, or as many for less money."""
        if math.isclose(self.moves, other.moves, rel_tol=_SAME_MOVES):
            return self.outlay < other.outlay
        return self.moves < other.moves


NO_PLAN = Solution(math.inf, math.inf, np.zeros((0, 0), np.int64), np.zeros(0, np.int64))


def better_of(old: Solution, new: Solution) -> Solution:
    """The better of two solutions, or `old` on a tie."""
    return new if new.beats(old) else old


@dataclass(frozen=True)
class Model:
    """What a plan must satisfy. Each array has one entry for each machine type."""

    work: Work
    n_cells: int
    min_size: int
    max_size: int
    on_hand: Ints
    least: Ints  # the machines on hand, or as many as the load needs if that is more
    most: Ints  # as many as the budget and the cells allow
    price: Floats  # 0 for a type that cannot be bought, so that no price exceeds the budget
    budget: float
    capped: bool  # whether capacities apply

    @property
    def n_types(self) -> int:
        """The number of machine types."""
        return len(self.on_hand)

    @property
    def n_choices(self) -> int:
        """Operations × cells, which measures the size of the problem."""
        return self.work.n_operations * self.n_cells

    @cached_property
    def bits(self) -> np.ndarray:
        """One bit for each cell."""
        return cell_bits(self.n_cells)

    @cached_property
    def relative_price(self) -> Floats:
        """Each price as a share of the highest. These break ties between plans."""
        return self.price / (self.price.max() or 1) + _LEAST_OUTLAY

    @cached_property
    def cheapest(self) -> int:
        """The type to buy when a cell only has to reach its smallest size."""
        return int(np.where(self.most > self.least, self.price, np.inf).argmin())

    def without_buying(self) -> "Model | None":
        """The problem with only the machines on hand, or None if they are plainly too few."""
        needed = max(self.least.sum(), self.n_cells * self.min_size)
        if self.on_hand.sum() < needed:
            return None
        return replace(self, most=self.on_hand)

    def affords(self, money: Any) -> Any:
        """Whether the budget covers a sum of money, or each of many."""
        return money <= self.budget * (1 + SLACK)

    def allows(self, placements: np.ndarray) -> np.ndarray:
        """Which placements keep to the counts, the cell sizes and the budget."""
        count = placements.sum(axis=1, dtype=np.int32)
        size = placements.sum(axis=0, dtype=np.int32)
        allowed = ((count >= self.least[:, None]) & (count <= self.most[:, None])).all(axis=0)
        allowed &= ((size >= self.min_size) & (size <= self.max_size)).all(axis=0)
        allowed &= placements.min(axis=(0, 1)) >= 0
        return allowed & self.affords(self.price @ (count - self.on_hand[:, None]))

    def outlay(self, placements: np.ndarray) -> Any:
        """What one placement buys, or each of many, at the relative prices."""
        bought = placements.sum(axis=1).T - self.on_hand
        return np.round(bought @ self.relative_price, _OUTLAY_DECIMALS)

    def free_moves(self, placements: np.ndarray) -> Floats:
        """The moves of each placement if capacities are ignored."""
        return self.work.fewest_moves(cell_masks(placements, self.bits))

    def filled(self, machines: Ints) -> Ints:
        """The placement with the machines that it lacks, each put in the smallest cell."""
        machines = machines.copy()
        size = machines.sum(axis=0)
        lacking = np.maximum(self.least - machines.sum(axis=1), 0)
        empty_places = np.maximum(self.min_size - size, 0).sum()
        lacking[self.cheapest] += max(empty_places - lacking.sum(), 0)
        for machine_type in np.repeat(np.arange(self.n_types), lacking):
            smallest = size.argmin()
            machines[machine_type, smallest] += 1
            size[smallest] += 1
        return machines
