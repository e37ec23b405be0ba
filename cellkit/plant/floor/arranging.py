"""The search for a floor: each cell in one area, fixed machines in place, and a short distance.

The first search keeps every cell in one area. The second lets the cells scatter, to show what
keeping them together costs. If the machine table says where machines stand today, a third adds a
penalty for each machine that moves. So a machine moves only if its cell needs that, or if the move
saves more distance than the penalty.
"""

from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np
from scipy.optimize import linear_sum_assignment
from scipy.spatial import Voronoi
from scipy.spatial.distance import cdist

from ...compare.optimal.clock import Clock
from ...shop.operations import Bools, Floats, Ints
from .floor import SHARED_AREA, Floor, FloorSearch
from .qap import best_placement, between_pairs, travel, with_spare

_FEWEST_ROUNDS = 5
_SQUARED_MACHINES_PER_ROUND = 12  # there are machines² / this more rounds
_START_SHARE = 0.5  # of the time for a search with cells goes to finding its start
_START_ROUNDS_DIVISOR = 4  # which gets the rounds divided by this
_CELLS_SHARE = 0.66  # of the time goes to the first search, and the rest to the second
_SHORTEST_SHARE = 0.5  # of the time goes to those two, if there is a third
_ROUNDING = 1e-9  # the smallest tolerance, so that of two equal floors the nearer to today wins
_ON_CIRCLE = 1e-9  # a point that rounding puts this share outside a circle is still on it
_CACHED_ENTRIES = 20_000_000  # the most that the remembered tables of exchanges may hold together


def arrange(
    start: Floor, xy: Floats, tolerance: float, rng: np.random.Generator, clock: Clock
) -> Floor:
    """The floor with each unit at one of the locations `xy`.

    Args:
        start: The units at their positions in the machine table, or at NaN.
        xy: The locations. They include one for each fixed unit.
        tolerance: As for `lay_out`.
        rng: The random numbers.
        clock: The time limit.
    """
    flow = start.flow
    distances = cdist(xy, xy, "cityblock")
    rounds = _FEWEST_ROUNDS + len(flow) ** 2 // _SQUARED_MACHINES_PER_ROUND
    # A shared machine is a group of its own, so it may stand wherever it serves best.
    group = np.where(start.areas == SHARED_AREA, -1 - np.arange(len(flow)), start.positions["cell"])

    is_home = (start.xy[:, None] == xy).all(axis=2)
    is_away = np.array(start.is_fixed)[:, None] & ~is_home
    same_type = np.equal.outer(start.types, start.types)
    n_moving = start.count[:, None] * (same_type @ is_home.astype(float) == 0)  # units × locations
    n_today = start.count @ np.isfinite(start.xy[:, 0])

    # A split outweighs any distance and any moves, and a fixed machine outweighs any splits.
    longest = flow.sum() * distances.max() or 1
    split_cost = 2 * (1 + tolerance) * longest
    fixed_costs = split_cost * len(xy) * is_away
    fixed = [_LocationCosts(fixed_costs)] if is_away.any() else []
    areas = [_Splits(group, xy, split_cost, clock)] if start.has_cells else []
    _, homes = linear_sum_assignment(len(xy) * is_away + 1 - is_home)
    as_today = with_spare(homes, len(xy))

    def search(starts: list[Ints], penalties: list[Any], areas: list[Any], clock: Clock) -> Ints:
        if areas:  # a good start is a floor on which each cell's machines attract each other
            together = group[:, None] == group
            pulled = flow + together * (flow.sum() or 1) / together.sum()
            few = rounds // _START_ROUNDS_DIVISOR
            brief = clock.portion(_START_SHARE)
            starts.append(best_placement(pulled, distances, few, rng, brief, [as_today], penalties))
        return best_placement(flow, distances, rounds, rng, clock, starts, areas + penalties)

    def distance(placement: Ints) -> float:
        return travel(flow, distances, placement)

    def rank(placement: Ints) -> tuple[float, float]:
        return sum(penalty.total(placement) for penalty in areas), distance(placement)

    has_homes = is_home.any()
    first = clock.portion(_SHORTEST_SHARE if has_homes else 1)
    shortest = as_today
    if areas:
        shortest = search([_snake(group, xy), as_today], fixed, areas, first.portion(_CELLS_SHARE))
    free = search([shortest], fixed, [], first.portion(1))
    best = shortest = min(shortest, free, key=rank)
    if has_homes:
        move_cost = max(tolerance, _ROUNDING) * (distance(shortest) or longest) / n_today
        moves = _LocationCosts(move_cost * n_moving + fixed_costs)
        best = search([as_today, shortest], [moves], areas, clock)
        shortest = min(best, shortest, key=rank)

    moved = replace(start, xy=xy[shortest[: len(flow)]]).relocations
    found = FloorSearch(
        free_distance=min(map(distance, (free, shortest, best))),
        shortest_distance=distance(shortest),
        shortest_moves=None if moved is None else len(moved.dropna()),
        is_split=bool(rank(best)[0]),
        ran_out=clock.ran_out,
    )
    taken, spare = np.split(xy[best], [len(flow)])
    return replace(start, xy=taken, spare_locations=spare, search=found)


def _snake(group: Ints, xy: Floats) -> Ints:
    """Group after group along the rows, to and fro. On a full grid, each is then in one area."""
    x, y = xy.T
    _, row = np.unique(y, return_inverse=True)
    path = np.lexsort((np.where(row % 2, -x, x), row))
    return np.append(path[np.argsort(np.argsort(group))], path[len(group) :])


class _LocationCosts:
    """A penalty for each machine at each location."""

    def __init__(self, table: Floats) -> None:
        n_machines, n_locations = table.shape
        self.table = np.pad(table, ((0, n_locations - n_machines), (0, 0)))

    def total(self, placement: Ints) -> float:
        return self.table[np.arange(len(placement)), placement].sum()

    def changes(self, placements: Ints) -> Floats:
        return between_pairs(self.table[:, placements].swapaxes(0, 1))


class _Splits:
    """A penalty of `cost` for each connected area that a group of machines has beyond its first."""

    def __init__(self, group: Ints, xy: Floats, cost: float, clock: Clock) -> None:
        self._cost = cost
        self._clock = clock
        self._touch = _neighbours(xy)
        self._beside = [set(np.flatnonzero(row).tolist()) for row in self._touch]
        groups = (np.flatnonzero(group == number) for number in np.unique(group))
        self._groups = [members for members in groups if len(members) > 1]
        self._exchanges = lru_cache(_CACHED_ENTRIES // len(xy) ** 2)(self._count_exchanges)

    def total(self, placement: Ints) -> float:
        pieces = (self._pieces(set(placement[members].tolist())) for members in self._groups)
        return self._cost * sum(len(own) - 1 for own in pieces)

    def changes(self, placements: Ints) -> Floats:
        n_placements, n_locations = placements.shape
        by_location = np.zeros((n_placements, n_locations, n_locations), np.int8)
        each = np.arange(n_placements)[:, None]
        for members in self._groups:
            held = np.sort(placements[:, members])
            by_location[each, held] = [self._exchanges(tuple(row)) for row in held.tolist()]
        pairs = zip(between_pairs(by_location), placements, strict=True)  # two groups take part
        return self._cost * np.array([table[location][:, location] for table, location in pairs])

    def _pieces(self, locations: set[int]) -> list[list[int]]:
        """The connected areas that these locations form. The set is emptied."""
        pieces = []
        while locations:
            piece = [locations.pop()]
            for location in piece:  # the list grows until nothing more is reached
                reached = self._beside[location] & locations
                piece += reached
                locations -= reached
            pieces.append(piece)
        return pieces

    def _count_exchanges(self, held: tuple[int, ...]) -> np.ndarray:
        """Held × all locations: the splits that a group adds by giving up the one for the other."""
        # Afterwards there is a piece with the new location, and each piece that it does not touch.
        added = np.full((len(held), len(self._touch)), 1 - len(self._pieces(set(held))), np.int8)
        for row, given_up in zip(added, held, strict=True):
            if self._clock.expired():  # a very large group takes long
                break
            for piece in self._pieces(set(held) - {given_up}):
                row += ~self._touch[piece].any(axis=0)
        added[:, held] = 0
        return added


def _neighbours(xy: Floats) -> Bools:
    """Two locations touch if no third lies in or on the circle that has them as its diameter.

    That is Gabriel's graph. On a grid, it joins a location to the four beside it.
    """
    points, point = np.unique(xy, axis=0, return_inverse=True)  # fixed machines may share one
    points -= points.min(axis=0)
    points /= points.max() or 1
    # Only points whose Voronoi regions meet can touch. Three far ones keep a row from being flat.
    ridges = Voronoi([*points, (-9, -9), (9, -9), (0, 9)]).ridge_points
    a, b = ridges[ridges.max(axis=1) < len(points)].T
    squared = cdist(points, points, "sqeuclidean")
    # By Thales's theorem, c is in the circle on a and b if |ac|² + |bc|² <= |ab|².
    in_circle = squared[a] + squared[b] <= squared[a, b, None] * (1 + _ON_CIRCLE)
    touch = squared == 0
    touch[a, b] = touch[b, a] = in_circle.sum(axis=1) == 2  # only a and b themselves
    return touch[np.ix_(point.ravel(), point.ravel())]
