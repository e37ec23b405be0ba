"""The search for each machine's spot: tabu search by swaps, on a population that breeds.

A placement lists the spot of each machine. Spare spots hold machines that have no flow.
"""

import numpy as np

from ..optimize.clock import Clock
from ..shop.operations import Floats, Ints
from .areas import Areas

CUT_SHORT = "The time ran out, so another run may differ. A higher time_limit may find better."


def travel(flow: Floats, way: Floats, spot: Ints) -> float:
    """Σ flow × way over ordered pairs of machines."""
    return float((flow * way[spot[: len(flow)]][:, spot[: len(flow)]]).sum())


def best_spots(
    flow: Floats, way: Floats, seed: int, clock: Clock, areas: Areas | None = None
) -> Ints:
    """The best placement found. With `areas`, whole cells come before distance."""
    n, rng = len(way), np.random.default_rng(seed)
    flow = np.pad(flow / (flow.max() or 1), (0, n - len(flow)))
    way = way / (way.max() or 1)
    size = int(np.clip(320_000 // n**2, 2, 16))

    def score(spot: Ints) -> tuple[int, float]:
        return areas.splits(spot) if areas else 0, travel(flow, way, spot)

    spots = np.array([rng.permutation(n) for _ in range(size)])
    if areas:
        spots[: len(areas.starts)] = areas.starts
    best, stale = min(spots, key=score), 0
    kept = spots
    while stale < n // 3 + 1 and not clock.expired():
        found = improve(flow, way, spots, 3 * n, clock, areas)
        kept = np.array([min(pair, key=score) for pair in zip(kept, found, strict=True)])
        top = min(kept, key=score)
        best, stale = (top, 0) if score(top) < score(best) else (best, stale + 1)
        spots = np.array([_child(a, kept[rng.integers(size)], way, rng) for a in kept])
    return best


def _child(a: Ints, b: Ints, way: Floats, rng: np.random.Generator) -> Ints:
    a = a.copy()
    moved = rng.permutation(len(a))[: len(a) // 2]
    a[moved] = a[rng.permutation(moved)]
    return a


def improve(
    flow: Floats, way: Floats, spots: Ints, steps: int, clock: Clock, areas: Areas | None = None
) -> Ints:
    """The best placement on a tabu walk from each row of `spots`. All walks step together."""
    (size, n), spots, best = spots.shape, spots.copy(), spots.copy()
    each = np.arange(size)
    idle = ~(flow + flow.T).any(axis=1)
    barred = np.where(np.eye(n, dtype=bool) | (np.outer(idle, idle) & (areas is None)), np.inf, 0)
    delta = np.zeros((size, n, n))
    cost = np.array([float(areas.splits(s)) * flow.sum() if areas else 0.0 for s in spots])
    low = cost.copy()
    both = flow + flow.T
    until = np.zeros((size, n, n), int)
    for step in range(steps):
        if clock.expired():
            break
        ways = way[spots[:, :, None], spots[:, None, :]]
        at = both @ ways
        half = at - np.einsum("bii->bi", at)[:, :, None] + both * ways
        half += flow.sum() * areas.changes(spots) if areas else 0
        delta = half + half.transpose(0, 2, 1) + barred
        r, s = np.divmod(np.where(until > step, np.inf, delta).reshape(size, -1).argmin(axis=1), n)
        cost += delta[each, r, s]
        spots[each, r], spots[each, s] = spots[each, s], spots[each, r]
        until[each, r, s] = until[each, s, r] = step + n // 2 + each % 3
        best[cost < low], low = spots[cost < low], np.minimum(low, cost)
    return best
