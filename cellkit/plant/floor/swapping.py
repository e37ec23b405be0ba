"""Tabu search by swaps (Taillard, 1991), from several placements at once.

A placement lists the spot of each machine. Spare spots hold machines that have no flow.
"""

import numpy as np

from ...optimize.clock import Clock
from ...shop.operations import Floats, Ints
from .areas import Areas


class Swaps:
    """Placements, and `change[b, i, j]`: what a swap of machines i and j adds to placement b."""

    def __init__(self, flow: Floats, way: Floats, spots: Ints) -> None:
        layers = [(flow, way), (flow.T, way.T)]  # the work that leaves, and that arrives
        if (flow == flow.T).all() or (way == way.T).all():
            layers = [(flow + flow.T, (way + way.T) / 2)]
        self.flow, self.way = (np.stack(tables, axis=1) for tables in zip(*layers, strict=True))
        self.between = [t + t.T - t.diagonal() - t.diagonal()[:, None] for t in (flow, way)]
        self.spots, self.holders = spots.copy(), np.argsort(spots)
        self.each = np.arange(len(spots))[:, None]
        self.own = np.zeros(spots.shape, flow.dtype)  # the distance to and from each machine
        everyone = np.indices(spots.shape)[1]
        self.change = self._rows(everyone, pick(self.way, spots, spots))

    def swap(self, pairs: Ints, barred: Floats) -> None:
        """Swap a pair in each placement, in n² steps. `barred` is added to the pair's rows."""
        self.spots[self.each, pairs] = now = self.spots[self.each, pairs[:, ::-1]]
        self.holders[self.each, now] = pairs
        flows, ways = self.flow[pairs], pick(self.way, now, self.spots)
        u, v = flows[:, 0] - flows[:, 1], ways[:, 0] - ways[:, 1]
        uv = (u * v).sum(axis=1, keepdims=True)
        ones = np.ones_like(uv)  # all other swaps change by −(uᵢ − uⱼ)(vᵢ − vⱼ)
        left, right = np.concatenate([u, v, uv, ones], 1), np.concatenate([v, u, -ones, -uv], 1)
        self.change += left.transpose(0, 2, 1) @ right
        self.own += uv[:, 0]
        rows = self._rows(pairs, ways) + barred
        self.change[self.each, pairs] = self.change[self.each, :, pairs] = rows

    def _rows(self, machines: Ints, ways: Floats) -> Floats:
        """These machines' rows of `change`, afresh. `ways` lead from them to every machine."""
        n, shape = len(self.flow), (*machines.shape, -1)
        own = self.own[self.each, machines] = np.einsum("bmkn,bmkn->bm", self.flow[machines], ways)
        by_spot = pick(self.flow, machines, self.holders).reshape(machines.size, -1)
        going = by_spot @ self.way.reshape(n, -1).T  # the machine's distance from each spot
        rows = pick(going, np.arange(machines.size).reshape(machines.shape), self.spots)
        rows += (ways.reshape(machines.size, -1) @ self.flow.reshape(n, -1).T).reshape(shape)
        apart = pick(self.between[1], self.spots[self.each, machines], self.spots)
        return rows + self.between[0][machines] * apart - self.own[:, None] - own[..., None]


def pick(table: np.ndarray, rows: Ints, columns: Ints) -> np.ndarray:
    """`table[rows[b], ..., columns[b]]` for each b, but faster."""
    starts = np.arange(0, table.size, table.shape[-1]).reshape(table.shape[:-1])[rows]
    return table.take(starts[..., None] + columns.reshape(len(rows), *[1] * (table.ndim - 1), -1))


def improve(swaps: Swaps, tenures: Ints, clock: Clock, areas: Areas | None = None) -> Ints:
    """The best placement on each walk, which takes a step for each row of `tenures`.

    For that many steps, a swap is barred if it sends both machines back to spots they have left.
    """
    spots, each, best = swaps.spots, swaps.each, swaps.spots.copy()
    (size, n), split = spots.shape, 2 * swaps.flow.sum()  # a split outweighs any distance
    idle = areas.cell < 0 if areas else swaps.flow.sum(axis=(1, 2)) == 0
    until = np.zeros((size, n, n), np.int32)  # by machine and spot
    until[:, idle] = until[each, np.arange(n), spots] = len(tenures)
    swaps.change[:, np.eye(n, dtype=bool) | np.outer(idle, idle)] = np.inf
    above = np.zeros(size)  # how far each walk is above its best
    bar = np.array([0, np.inf], swaps.change.dtype)
    for step, tenure in enumerate(tenures):
        if clock.expired():
            break
        change = swaps.change + (split or 1) * areas.changes(spots) if areas else swaps.change
        chosen = change.reshape(size, -1).argmin(axis=1)
        above += change.reshape(size, -1)[each[:, 0], chosen]
        pairs = np.column_stack(np.divmod(chosen, n))
        after, left = spots.copy(), spots[each, pairs]
        after[each, pairs] = left[:, ::-1]
        until[each, pairs, left] = np.where(idle[pairs], len(tenures), step + tenure[:, None])
        until[each, pairs, left[:, ::-1]] = len(tenures)
        back = pick(until.reshape(-1, n), each * n + pairs, after)
        swaps.swap(pairs, bar.take(np.minimum(back, until[each, :, left[:, ::-1]]) > step))
        best[above < 0], above = spots[above < 0], np.maximum(above, 0)
    return best
