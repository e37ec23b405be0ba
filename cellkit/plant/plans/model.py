"""A plan as arrays. A *placement* is kinds × cells: how many machines stand there.

Many placements are judged at once, along a last axis.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from ...optimize.clock import Clock
from ...optimize.precision import precision
from ...shop.operations import Floats, Ints
from ...shop.shop import Shop

SLACK = 1e-10  # the share by which rounding may take a load or a sum of prices past its limit


class Work:
    """Every route's operations, ordered by step, so that one slice advances all routes.

    Routes are ranked longest first, so those that reach a step are the first so many. Repeats in
    a row on a kind with no capacity count as one operation, since nothing could split them.
    """

    def __init__(self, shop: Shop, capacity: Floats) -> None:
        routes, self.quantity = shop.routes, shop.arrays.quantity
        kept = (np.diff(routes.route, prepend=-1) != 0) | (np.diff(routes.machine, prepend=-1) != 0)
        kept |= np.isfinite(capacity)[routes.machine]
        route = routes.route[kept]
        step = np.arange(len(route)) - np.searchsorted(route, route)
        ranked = np.argsort(-np.bincount(route, minlength=len(routes.part)), kind="stable")
        rank = np.argsort(ranked)
        order = np.lexsort((rank[route], step))
        self.position = np.argsort(order)[kept.cumsum() - 1]  # of each operation of shop.routes
        self.owner = routes.part[ranked]  # of each route
        self.route, self.kind = rank[route][order], routes.machine[kept][order]
        self.part = self.owner[self.route]
        time = 0 if routes.time is None else routes.time[kept][order]
        self.load = self.quantity[self.part] * time / capacity[self.kind]  # in machines

        widths = np.bincount(step)
        self.steps = [slice(a, b) for a, b in pairwise([0, *widths.cumsum().tolist()])]
        self.target = np.arange(widths[0], len(route))  # each operation that follows another
        self.source = self.target - np.repeat(widths[:-1], widths[1:])
        self.amount = self.quantity[self.part[self.target]]  # of each such step
        self.exact = precision(self.amount)
        first, number = np.flatnonzero(routes.is_first), np.bincount(routes.part)
        turns: Ints = np.arange(int(number.max()))
        self.choices = rank[first + turns[:, None] % number]  # routes × parts
        self.forced = (number == 1)[self.part]  # whether an operation's route is its part's only

    def traffic(self, amount: Floats, m: int) -> Floats:
        """The amounts of the steps between each two of the m kinds, in both directions."""
        flow = np.bincount(self.kind[self.source] * m + self.kind[self.target], amount, m * m)
        return (flow.reshape(m, m) + flow.reshape(m, m).T) * (1.0 - np.eye(m))


class Solution(NamedTuple):
    """A placement with the cell of each operation, which is −1 on a route not taken."""

    moves: float
    outlay: float
    machines: Ints
    cell: Ints

    def beats(self, other: "Solution") -> bool:
        """Whether it has fewer moves, or as many for less money."""
        tie = math.isclose(self.moves, other.moves, rel_tol=2e-15)
        return self.outlay < other.outlay if tie else self.moves < other.moves


NO_PLAN = Solution(math.inf, math.inf, np.zeros((0, 0), np.int64), np.zeros(0, np.int64))


@dataclass(frozen=True)
class Model:
    """What a plan must satisfy. Each array has one entry for each kind."""

    work: Work
    n_cells: int
    min_size: int
    max_size: int
    on_hand: Ints
    least: Ints  # those on hand, or as many as the load needs
    most: Ints
    price: Floats  # 0 where `most` allows no purchase
    budget: float
    capped: bool  # whether capacities apply

    @cached_property
    def bits(self) -> Any:
        """One bit for each cell, in the narrowest type that holds them all."""
        kind = np.min_scalar_type(2**self.n_cells - 1)
        return np.array([1 << cell for cell in range(self.n_cells)], dtype=kind)

    @cached_property
    def thrift(self) -> Floats:
        """Prices as they break ties between plans: even a free machine counts for something."""
        return self.price / (self.price.max() or 1) + 2.0**-20

    @cached_property
    def cheapest(self) -> int:
        """The kind to buy when a cell only has to reach min_size."""
        return int(np.where(self.most > self.least, self.price, np.inf).argmin())

    def without_buying(self) -> "Model | None":
        """The problem with only the machines on hand, unless they are plainly too few."""
        enough = self.on_hand.sum() >= max(self.least.sum(), self.n_cells * self.min_size)
        return replace(self, most=self.on_hand) if enough else None

    def affords(self, money: Any) -> Any:
        return money <= self.budget * (1 + SLACK)

    def allows(self, machines: Any) -> Any:
        """Which placements keep to the counts, the budget and the cell sizes."""
        total, size = machines.sum(axis=1, dtype=np.int32), machines.sum(axis=0, dtype=np.int32)
        fine = ((total >= self.least[:, None]) & (total <= self.most[:, None])).all(axis=0)
        fine &= ((size >= self.min_size) & (size <= self.max_size)).all(axis=0)
        fine &= machines.min(axis=(0, 1)) >= 0
        return fine & self.affords(self.price @ (total - self.on_hand[:, None]))

    def outlay(self, machines: Any) -> Any:
        """What one placement buys, or each of many, by `thrift`."""
        return np.round((machines.sum(axis=1).T - self.on_hand) @ self.thrift, 11)

    def masks(self, machines: Any) -> Any:
        """The cells that have each kind, as bits."""
        return np.bitwise_or.reduce((machines > 0) * self.bits[:, None], axis=1)

    def free_moves(self, masks: Any) -> Floats:
        """The moves if capacity were no object: a part stays while any cell can still serve it."""
        work = self.work
        breaks = np.zeros((len(work.owner), masks.shape[1]), np.min_scalar_type(len(work.steps)))
        serving = masks[work.kind[work.steps[0]]]
        for step in work.steps[1:]:
            offered = masks[work.kind[step]]
            serving = serving[: len(offered)] & offered
            broken = (serving == 0).view(np.uint8)
            breaks[: len(offered)] += broken
            serving |= offered * broken
        return work.quantity @ breaks[work.choices].min(axis=0).astype(np.float64)

    def filled(self, machines: Ints) -> Ints:
        """The placement with the machines that it lacks, each in the smallest cell."""
        machines, size = machines.copy(), machines.sum(axis=0)
        lacking = np.maximum(self.least - machines.sum(axis=1), 0)
        short = np.maximum(self.min_size - size, 0).sum() - lacking.sum()
        lacking[self.cheapest] += max(short, 0)
        for kind in np.repeat(np.arange(len(lacking)), lacking):
            machines[kind, size.argmin()] += 1
            size[size.argmin()] += 1
        return machines


class Portion(Clock):
    """A share of the time that another clock has left. If it runs out, that clock is told."""

    def __init__(self, whole: Clock, share: float) -> None:
        super().__init__(share * whole.left())
        self.whole: Clock = whole.whole if isinstance(whole, Portion) else whole

    def expired(self) -> bool:
        return min(self.left(), self.whole.left()) <= 0 and not self.give_up()

    def give_up(self) -> bool:
        """Note that some work is left undone for lack of time. Returns False: it is not done."""
        self.whole.ran_out = True
        return False
