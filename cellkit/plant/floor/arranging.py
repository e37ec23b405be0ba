"""The search for a floor: each cell in one area, fixed machines in place, and a short distance.

There are three searches in a row. The first adds a pull between the machines of each cell, which
gives a good start. The second keeps every cell in one area. The third lets the cells scatter, to
show what keeping them together costs. Then machines go back to where they stand today, wherever
that costs nothing.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.spatial.distance import cdist

from ...optimize.clock import Clock
from ...shop.operations import Floats, Ints
from .areas import Areas
from .breeding import best_placement, mirrors, travel
from .charts import check_room
from .copies import Copies
from .swapping import Rules

_FEWEST_ROUNDS = 5  # of breeding
_SQUARED_MACHINES_PER_ROUND = 12  # there are machines² / this more rounds
_START_SHARE = 0.15  # of the time goes to the first search
_START_ROUNDS_DIVISOR = 4  # which gets the rounds divided by this
_CELLS_SHARE = 0.6  # of the remaining time goes to the second search
_ROUNDING = 1e-12  # a change by less than this share of the distance is none


class Arrangement(NamedTuple):
    """What the search found."""

    location: Ints  # of each unit
    free_distance: float  # the least found if cells may scatter
    is_split: bool  # whether some cell is not in one area


class _Problem(NamedTuple):
    """The units as the search sees them. Fixed units that share a position are one *node*."""

    node: Ints  # of each unit
    flow: Floats  # nodes × nodes
    group: Ints  # of each node; the nodes of a group should stand together
    fixed: tuple[tuple[int, int], ...]  # nodes, with their locations
    is_home: np.ndarray  # nodes × locations: whether a machine of its type stands there today


def arrange(copies: Copies, xy: Floats, seed: int, clock: Clock) -> Arrangement:
    """Give each unit one of the locations `xy`."""
    problem = _problem(copies, xy)
    flow = problem.flow
    check_room(len(flow), len(xy))
    distances = cdist(xy, xy, "cityblock")
    rounds = _FEWEST_ROUNDS + len(flow) ** 2 // _SQUARED_MACHINES_PER_ROUND
    free_rules = Rules(fixed=problem.fixed)
    as_today = _as_today(problem.is_home)
    if not copies.subject.has_cells:
        rules = free_rules
        location = free = best_placement(flow, distances, rounds, seed, clock, [as_today], rules)
    else:
        rules = Rules(Areas(problem.group, xy), problem.fixed)
        together = problem.group[:, None] == problem.group
        pull = together * (flow.sum() or 1) / together.sum()
        few_rounds = rounds // _START_ROUNDS_DIVISOR
        stage = clock.portion(_START_SHARE)
        pulled = best_placement(flow + pull, distances, few_rounds, seed, stage, (), free_rules)

        starts = [pulled, _snake(problem.group, xy), as_today]
        stage = clock.portion(_CELLS_SHARE)
        location = best_placement(flow, distances, rounds, seed, stage, starts, rules)

        stage = clock.portion(1)
        free = best_placement(flow, distances, rounds, seed, stage, [location], free_rules)
        if rules.splits(free) <= rules.splits(location):
            location = free
    if problem.is_home.any():
        location = _nearest_to_today(location, problem, distances, rules)
    free_distance = min(travel(flow, distances, free), travel(flow, distances, location))
    return Arrangement(location[problem.node], free_distance, rules.splits(location) > 0)


def _problem(copies: Copies, xy: Floats) -> _Problem:
    units = copies.units
    subject = copies.subject
    keys = [unit.home if unit.is_fixed else index for index, unit in enumerate(units)]
    node = pd.factorize(pd.Series(keys, dtype=object))[0]
    _, first_unit = np.unique(node, return_index=True)
    flow = np.zeros((len(first_unit), len(first_unit)))
    np.add.at(flow, (node[:, None], node), copies.flow)

    # A shared machine is a group of its own, so it may stand wherever it serves best.
    station = copies.station[first_unit]
    alone = subject.cell.max() + 1 + np.arange(len(station))
    group = np.where(subject.is_shared[station], alone, subject.cell[station])

    location_at = {(x, y): location for location, (x, y) in enumerate(xy.tolist())}
    node_type = np.array(copies.type_names)[first_unit]
    is_home = np.zeros((len(first_unit), len(xy)), bool)
    fixed = {}
    for index, unit in enumerate(units):
        if unit.home is not None and unit.home in location_at:
            is_home[node_type == copies.type_names[index], location_at[unit.home]] = True
            if unit.is_fixed:
                fixed[int(node[index])] = location_at[unit.home]
    return _Problem(node, flow, group, tuple(fixed.items()), is_home)


def _as_today(is_home: np.ndarray) -> Ints:
    """Today's placement as far as it is known. The other nodes take the locations in order."""
    is_free = np.ones(is_home.shape[1], bool)
    location = np.full(len(is_free), -1)
    for node, homes in enumerate(is_home):
        free_homes = np.flatnonzero(homes & is_free)
        if len(free_homes):
            location[node] = free_homes[0]
            is_free[free_homes[0]] = False
    location[location < 0] = np.flatnonzero(is_free)
    return location


def _snake(group: Ints, xy: Floats) -> Ints:
    """Group after group along the rows, to and fro. On a full grid, each is then in one area."""
    _, row = np.unique(xy[:, 1], return_inverse=True)
    along_row = np.where(row % 2, -xy[:, 0], xy[:, 0])
    path = np.lexsort((along_row, row))
    place_in_queue = np.argsort(np.argsort(group))
    return np.append(path[place_in_queue], path[len(group) :])


def _nearest_to_today(location: Ints, problem: _Problem, distances: Floats, rules: Rules) -> Ints:
    """A placement that is as good, with as many machines as possible left where they stand."""
    n_nodes = len(problem.flow)
    n_spare = len(location) - n_nodes
    is_home = np.pad(problem.is_home, ((0, n_spare), (0, 0)))
    traffic = np.pad(problem.flow + problem.flow.T, (0, n_spare))
    np.fill_diagonal(traffic, 0)
    rounding = _ROUNDING * travel(problem.flow, distances, location)
    splits = rules.splits(location)

    def n_staying(placement: Ints) -> int:
        return int(is_home[np.arange(len(placement)), placement].sum())

    def is_allowed(placement: Ints) -> bool:
        keeps_fixed = all(placement[node] == home for node, home in rules.fixed)
        return keeps_fixed and rules.splits(placement) <= splits

    images = mirrors(distances, np.random.default_rng(0), Clock(np.inf))[:, location]
    location = max(filter(is_allowed, images), key=n_staying)
    for node, home in np.argwhere(is_home):
        other = int(np.argmax(location == home))
        here = location[node]
        trial = location.copy()
        trial[[node, other]] = home, here
        further = distances[home, location] - distances[here, location]
        change = (traffic[node] - traffic[other]) @ further
        change += 2 * traffic[node, other] * distances[here, home]  # they stay as far apart
        if change <= rounding and n_staying(trial) > n_staying(location) and is_allowed(trial):
            location = trial
    return location
