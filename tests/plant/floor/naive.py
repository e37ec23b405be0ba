"""Recounts by the definitions, which share no code with the library."""

from itertools import pairwise, permutations

import numpy as np
import pandas as pd


def chart(n, seed, density=0.6):
    rng, names = np.random.default_rng(seed), [f"M{k}" for k in range(n)]
    flow = rng.integers(1, 50, (n, n)) * (rng.random((n, n)) < density) * (1 - np.eye(n, dtype=int))
    return pd.DataFrame(flow, names, names)


def line_measures(flow, order, lengths=None):
    """In sequence, bypassing, backtracking and distance. `flow[a][b]` goes from a to b."""
    centre, end, totals = {}, 0, [0, 0, 0, 0]
    for machine in order:
        length = lengths[machine] if lengths else 1
        centre[machine], end = end + length / 2, end + length
    for (i, a), (j, b) in permutations(enumerate(order), 2):
        totals[0 if j == i + 1 else 1 if j > i else 2] += flow[a][b]
        totals[3] += flow[a][b] * abs(centre[a] - centre[b])
    return tuple(totals)


def placed_distance(flow, way, spot):
    machines = range(len(flow))
    return sum(flow[a][b] * way[spot[a]][spot[b]] for a in machines for b in machines)


def walked(shop, xy, parts=None):
    """The distance, by following each part along its routing."""
    return sum(
        shop.quantities[part] * (abs(xy[a][0] - xy[b][0]) + abs(xy[a][1] - xy[b][1]))
        for part in parts or shop.parts
        for a, b in pairwise(shop.routings[part])
    )


def points(floor):
    return {machine: (x, y) for machine, x, y, _ in floor.positions.itertuples()}


def connected(spots):
    """Whether these spots of a grid with steps of 1 are one area."""
    reached, *left = spots
    area = [reached]
    for x, y in area:
        area += [(u, v) for u, v in left if abs(u - x) + abs(v - y) == 1]
        left = [spot for spot in left if spot not in area]
    return not left


def whole(cells, xy):
    return all(connected([xy[machine] for machine in cell]) for cell in cells)
