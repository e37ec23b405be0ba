"""Tabu search by swaps (Taillard, 1991), from several placements at once.

A placement lists the location of each machine. Spare locations hold dummy machines with no flow.
Each step makes the best swap of two machines, even if it adds distance. So that the search does not
turn back, a swap is barred for a while if it would return both machines to places they have left.
"""

from typing import NamedTuple

import numpy as np

from ...compare.optimal.clock import Clock
from ...shop.operations import Floats, Ints
from .areas import Areas


class Rewards:
    """What each machine earns at each location. It is taken off the distance of a placement.

    Args:
        table: Machines × locations, in the unit of the distance. Dummy machines earn nothing.
    """

    def __init__(self, table: Floats) -> None:
        n_machines, n_locations = table.shape
        self.table = np.pad(table, ((0, n_locations - n_machines), (0, 0)))

    def total(self, location: Ints) -> float:
        """What all the machines of a placement earn."""
        return float(self.table[np.arange(len(location)), location].sum())

    def changes(self, placements: Ints) -> Floats:
        """Placements × machines × machines: how much more a swap of the two would earn."""
        in_place_of = self.table[:, placements].transpose(1, 0, 2)
        gain = in_place_of - in_place_of.diagonal(axis1=1, axis2=2)[..., None]
        return gain + gain.transpose(0, 2, 1)


class Rules(NamedTuple):
    """What a placement must respect, besides having a short distance."""

    areas: Areas | None = None  # groups that should stand together, at any cost in distance
    fixed: tuple[tuple[int, int], ...] = ()  # each machine that cannot move, with its location
    rewards: Rewards | None = None  # for which some distance may be given up

    def reward(self, location: Ints) -> float:
        """What the machines of a placement earn for standing where they do."""
        return self.rewards.total(location) if self.rewards else 0

    def splits(self, location: Ints) -> int:
        """How many more connected areas than groups a placement has."""
        return self.areas.splits(location) if self.areas else 0

    def is_fixed(self, n_machines: int) -> np.ndarray:
        """Whether each machine cannot move."""
        return np.isin(np.arange(n_machines), [machine for machine, _ in self.fixed])

    def with_fixed_in_place(self, location: Ints) -> Ints:
        """The placement after each fixed machine has been swapped into its own location."""
        location = location.copy()
        for machine, home in self.fixed:
            location[location == home] = location[machine]
            location[machine] = home
        return location


class Swaps:
    """Several placements, with the effect of every swap kept up to date.

    Args:
        flow: Machines × machines: the from-to chart.
        distances: Locations × locations, of the same size.
        placements: Placements × machines: the locations at the start.

    Attributes:
        placements: The locations now.
        change: `change[b, i, j]` is what a swap of machines i and j adds to placement b.
        flow: Machines × directions × machines.
    """

    def __init__(self, flow: Floats, distances: Floats, placements: Ints) -> None:
        # Work leaves a machine and arrives at it. With a symmetric table, one direction will do.
        if (flow == flow.T).all() or (distances == distances.T).all():
            self.flow = np.stack([flow + flow.T], axis=1)
            self._distances = np.stack([(distances + distances.T) / 2], axis=1)
        else:
            self.flow = np.stack([flow, flow.T], axis=1)
            self._distances = np.stack([distances, distances.T], axis=1)
        self._pair_flow = _between_pairs(flow)
        self._pair_distance = _between_pairs(distances)
        self.placements = placements.copy()
        self._holders = np.argsort(placements)  # the machine at each location
        self._each = np.arange(len(placements))[:, None]
        self._travel = np.zeros(placements.shape, flow.dtype)  # to and from each machine
        all_machines = np.indices(placements.shape)[1]
        self.change = self._rows(all_machines, _pick(self._distances, placements, placements))

    def swap(self, pairs: Ints, barred: Floats) -> None:
        """Swap a pair of machines in each placement, with work of the order of machines².

        Args:
            pairs: Placements × 2: the machines to swap.
            barred: Placements × 2 × machines: what to add to those machines' rows of `change`.
        """
        each = self._each
        new_locations = self.placements[each, pairs[:, ::-1]]
        self.placements[each, pairs] = new_locations
        self._holders[each, new_locations] = pairs

        # Let u be the difference between the two machines' flows to each machine, and v that
        # between their distances. A swap of two other machines i and j then changes by
        # -(u[i] - u[j]) * (v[i] - v[j]), and one matrix product gives that for all i and j.
        flows = self.flow[pairs]
        distances = _pick(self._distances, new_locations, self.placements)
        u = flows[:, 0] - flows[:, 1]
        v = distances[:, 0] - distances[:, 1]
        uv = (u * v).sum(axis=1, keepdims=True)
        ones = np.ones_like(uv)
        left = np.concatenate([u, v, uv, ones], axis=1)
        right = np.concatenate([v, u, -ones, -uv], axis=1)
        self.change += left.transpose(0, 2, 1) @ right
        self._travel += uv[:, 0]

        rows = self._rows(pairs, distances) + barred
        self.change[each, pairs] = rows
        self.change[each, :, pairs] = rows

    def _rows(self, machines: Ints, distances: Floats) -> Floats:
        """Compute these machines' rows of `change` afresh, and update their own travel.

        Args:
            machines: Placements × some machines.
            distances: From each of those machines to every machine, in each direction.
        """
        n_machines = len(self.flow)
        own_travel = np.einsum("bmkn,bmkn->bm", self.flow[machines], distances)
        self._travel[self._each, machines] = own_travel

        # The travel of each of these machines, if it stood where each other machine stands.
        flow_by_location = _pick(self.flow, machines, self._holders).reshape(machines.size, -1)
        from_each_location = flow_by_location @ self._distances.reshape(n_machines, -1).T
        row_numbers = np.arange(machines.size).reshape(machines.shape)
        rows = _pick(from_each_location, row_numbers, self.placements)
        # The travel of each other machine, if it stood where this one stands.
        from_here = distances.reshape(machines.size, -1) @ self.flow.reshape(n_machines, -1).T
        rows += from_here.reshape(*machines.shape, -1)
        # Neither of those terms has the flow between the two machines right.
        own_locations = self.placements[self._each, machines]
        apart = _pick(self._pair_distance, own_locations, self.placements)
        rows += self._pair_flow[machines] * apart
        return rows - self._travel[:, None] - own_travel[..., None]


def improve(swaps: Swaps, tenures: Ints, rules: Rules, clock: Clock) -> Ints:
    """The best placement that each walk meets.

    Args:
        swaps: The placements from which the walks start. They are changed.
        tenures: Steps × placements: for how many steps the swap of that step may not be undone.
        rules: What the placements must respect.
        clock: The time limit.
    """
    placements = swaps.placements
    n_placements = len(placements)
    each = np.arange(n_placements)
    split_cost = 2 * swaps.flow.sum() or 1  # more than any distance, as none is longer than 1
    if rules.rewards:
        split_cost += rules.rewards.table.max(axis=1).sum()
    tabu = _Tabu(swaps, rules, n_steps=len(tenures))
    best = placements.copy()
    above_best = np.zeros(n_placements)
    for step, tenure in enumerate(tenures):
        if clock.expired():
            break
        change = swaps.change
        if rules.areas:
            change = change + split_cost * rules.areas.changes(placements)
        if rules.rewards:
            change = change - rules.rewards.changes(placements)
        change = change.reshape(n_placements, -1)
        chosen = change.argmin(axis=1)
        above_best += change[each, chosen]
        pairs = np.column_stack(np.divmod(chosen, placements.shape[1]))
        swaps.swap(pairs, tabu.bar(placements, pairs, step, tenure))
        is_record = above_best < 0
        best[is_record] = placements[is_record]
        above_best[is_record] = 0
    return best


class _Tabu:
    """Remembers until which step each machine should not return to each location.

    A swap is barred by making its entry of `Swaps.change` infinite.
    """

    def __init__(self, swaps: Swaps, rules: Rules, n_steps: int) -> None:
        n_placements, n_machines = swaps.placements.shape
        self._never = n_steps
        self._each = np.arange(n_placements)[:, None]
        self._bars = np.array([0, np.inf], swaps.change.dtype)
        self._is_fixed = rules.is_fixed(n_machines) if rules.fixed else None
        # It is of no use to swap two idle machines. In a cell, though, even those matter.
        if rules.areas:
            self._is_idle = np.arange(n_machines) >= rules.areas.n_machines
        else:
            self._is_idle = swaps.flow.sum(axis=(1, 2)) == 0
        if rules.rewards:
            self._is_idle &= ~rules.rewards.table.any(axis=1)
        self._until = np.zeros((n_placements, n_machines, n_machines), np.int32)
        self._until[:, self._is_idle] = self._never
        self._until[self._each, np.arange(n_machines), swaps.placements] = self._never

        barred = np.eye(n_machines, dtype=bool) | np.outer(self._is_idle, self._is_idle)
        if self._is_fixed is not None:
            barred |= self._is_fixed | self._is_fixed[:, None]
        swaps.change[:, barred] = np.inf

    def bar(self, placements: Ints, pairs: Ints, step: int, tenure: Ints) -> Floats:
        """Note a swap that is about to be made, and give the argument `barred` for it."""
        each = self._each
        until = self._until
        n_machines = placements.shape[1]
        left = placements[each, pairs]
        reached = left[:, ::-1]
        after = placements.copy()
        after[each, pairs] = reached
        expiry = step + tenure[:, None]
        until[each, pairs, left] = np.where(self._is_idle[pairs], self._never, expiry)
        until[each, pairs, reached] = self._never

        going_there = _pick(until.reshape(-1, n_machines), each * n_machines + pairs, after)
        coming_here = until[each, :, reached]
        is_barred = np.minimum(going_there, coming_here) > step
        if self._is_fixed is not None:
            is_barred |= self._is_fixed | self._is_fixed[pairs][..., None]
        return self._bars.take(is_barred)


def _between_pairs(table: Floats) -> Floats:
    """For each pair, its two entries less its two diagonal entries."""
    return table + table.T - table.diagonal() - table.diagonal()[:, None]


def _pick(table: np.ndarray, rows: Ints, columns: Ints) -> np.ndarray:
    """`table[rows[b]][..., columns[b]]` for each b. One flat index is quicker than several."""
    row_starts = np.arange(0, table.size, table.shape[-1]).reshape(table.shape[:-1])[rows]
    inner_axes = (1,) * (table.ndim - 1)
    return table.take(row_starts[..., None] + columns.reshape(len(rows), *inner_axes, -1))
