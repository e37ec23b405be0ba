"""The search for a floor: each cell in one area, fixed machines in place, and a short distance.

There are three searches in a row. The first adds a pull between the machines of each cell, which
gives a good start. The second keeps every cell in one area. The third lets the cells scatter, to
show what keeping them together costs.

If the machine table says where machines stand today, the first two are then repeated, from today's
floor and from the shortest one, with a reward for each machine that stays. So a machine moves only
if its cell needs that, or if the move saves more distance than the reward.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.spatial.distance import cdist

from ...compare.optimal.clock import Clock
from ...shop.operations import Floats, Ints
from .areas import Areas
from .breeding import best_placement, mirrors, travel
from .charts import check_room
from .copies import Copies
from .swapping import Rewards, Rules

_FEWEST_ROUNDS = 5  # of breeding
_SQUARED_MACHINES_PER_ROUND = 12  # there are machines² / this more rounds
_START_SHARE = 0.15  # of the time goes to the first search
_START_ROUNDS_DIVISOR = 4  # which gets the rounds divided by this
_CELLS_SHARE = 0.6  # of the remaining time goes to the second search
_SHORTEST_SHARE = 0.5  # of the time goes to those three searches, if today's floor is searched too
_ROUNDING = 1e-9  # the smallest tolerance, so that of two equal floors the nearer to today wins


class Arrangement(NamedTuple):
    """What the search found."""

    location: Ints  # of each unit
    shortest: Ints  # the same, if moving a machine were free
    free_distance: float  # the least found if cells may scatter
    is_split: bool  # whether some cell is not in one area


class _Problem(NamedTuple):
    """The units as the search sees them. Fixed units that share a position are one *node*."""

    node: Ints  # of each unit
    flow: Floats  # nodes × nodes
    group: Ints  # of each node; the nodes of a group should stand together
    fixed: tuple[tuple[int, int], ...]  # nodes, with their locations
    n_staying: Ints  # nodes × locations: how many of its machines would not have to move
    n_today: int  # the machines that have a position today


def arrange(copies: Copies, xy: Floats, tolerance: float, seed: int, clock: Clock) -> Arrangement:
    """Give each unit one of the locations `xy`. `tolerance` is as for `lay_out`."""
    problem = _problem(copies, xy)
    check_room(len(problem.flow), len(xy))
    search = _Search(problem, xy, copies.subject.has_cells, seed)
    if problem.n_staying.any():
        shortest, free = search.shortest_and_free(clock.portion(_SHORTEST_SHARE))
        reward = max(tolerance, _ROUNDING) * (search.distance(shortest) or 1) / problem.n_today
        location = search.near_today(shortest, reward, clock)
        shortest = min(location, shortest, key=search.rank)
    else:
        shortest, free = search.shortest_and_free(clock)
        location = shortest
    return Arrangement(
        location=location[problem.node],
        shortest=shortest[problem.node],
        free_distance=min(map(search.distance, (free, shortest, location))),
        is_split=search.rules.splits(location) > 0,
    )


class _Search:
    """The searches for one floor. Each gives a placement of the nodes."""

    def __init__(self, problem: _Problem, xy: Floats, has_cells: bool, seed: int) -> None:
        self.rules = Rules(Areas(problem.group, xy) if has_cells else None, problem.fixed)
        self._problem = problem
        self._xy = xy
        self._seed = seed
        self._distances = cdist(xy, xy, "cityblock")
        self._rounds = _FEWEST_ROUNDS + len(problem.flow) ** 2 // _SQUARED_MACHINES_PER_ROUND
        self._as_today = _as_today(problem.n_staying > 0)

    def distance(self, location: Ints) -> float:
        """How far the work travels."""
        return travel(self._problem.flow, self._distances, location)

    def rank(self, location: Ints) -> tuple[int, float]:
        """Whole areas come first, and then a short distance."""
        return self.rules.splits(location), self.distance(location)

    def shortest_and_free(self, clock: Clock) -> tuple[Ints, Ints]:
        """The shortest placement found with each cell in one area, and the shortest of all."""
        rules = self.rules
        free_rules = rules._replace(areas=None)
        if not rules.areas:
            free = self._best([self._as_today], free_rules, clock)
            return free, free
        pulled = self._pulled([], free_rules, clock.portion(_START_SHARE))
        starts = [pulled, _snake(self._problem.group, self._xy), self._as_today]
        shortest = self._best(starts, rules, clock.portion(_CELLS_SHARE))
        free = self._best([shortest], free_rules, clock.portion(1))
        if rules.splits(free) <= rules.splits(shortest):
            return free, free
        return shortest, free

    def near_today(self, shortest: Ints, reward: float, clock: Clock) -> Ints:
        """The best placement found if each machine that stays is worth `reward` in distance."""
        rules = self.rules._replace(rewards=Rewards(reward * self._problem.n_staying.astype(float)))
        images = mirrors(self._distances, np.random.default_rng(self._seed), clock)[:, shortest]
        starts = [self._as_today, shortest, max(images, key=rules.reward)]
        if rules.areas:
            free_rules = rules._replace(areas=None)
            starts.append(self._pulled([self._as_today], free_rules, clock.portion(_START_SHARE)))
        return self._best(starts, rules, clock)

    def _best(self, starts: list[Ints], rules: Rules, clock: Clock) -> Ints:
        flow = self._problem.flow
        return best_placement(flow, self._distances, self._rounds, self._seed, clock, starts, rules)

    def _pulled(self, starts: list[Ints], rules: Rules, clock: Clock) -> Ints:
        """A short search in which the machines of each cell attract each other."""
        flow = self._problem.flow
        together = self._problem.group[:, None] == self._problem.group
        pull = together * (flow.sum() or 1) / together.sum()
        rounds = self._rounds // _START_ROUNDS_DIVISOR
        return best_placement(
            flow + pull, self._distances, rounds, self._seed, clock, starts, rules
        )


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
    n_of_type = np.zeros((len(first_unit), len(xy)), np.int64)  # that stand there today
    fixed = {}
    for index, unit in enumerate(units):
        if unit.home is not None and unit.home in location_at:
            is_same_type = node_type == copies.type_names[index]
            n_of_type[is_same_type, location_at[unit.home]] += unit.n_machines
            if unit.is_fixed:
                fixed[int(node[index])] = location_at[unit.home]
    n_staying = np.minimum(n_of_type, copies.n_machines[first_unit, None])
    n_today = sum(unit.n_machines for unit in units if unit.home is not None)
    return _Problem(node, flow, group, tuple(fixed.items()), n_staying, n_today)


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
