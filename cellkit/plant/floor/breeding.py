"""The search for each machine's location: placements breed, and tabu search improves each child.

Each round has three stages.

1. Tabu search improves every child.
2. The best placements survive, but they must differ from each other. The difference that is asked
   for shrinks from round to round, so that the search settles on one placement only at its end.
3. Each new child takes a compact half of the floor from one parent, and the rest from another
   (after Drezner, 2003).

A floor can often be turned or flipped with no change in any distance. Such *mirror images* of a
placement count as the same placement.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.optimize import linear_sum_assignment

from ...compare.optimal.clock import Clock
from ...shop.operations import Floats, Ints
from .swapping import Rewards, Rules, Swaps, improve

_POPULATION_WORK = 320_000  # placements × locations², which is the work of one tabu step
_SMALLEST_POPULATION = 2
_LARGEST_POPULATION = 16
_STEPS_PER_MACHINE = 2  # of tabu search, for each child
_SHORTEST_TENURE = 2  # a swap cannot be undone for a random number of steps, from this
_TENURE_LIMIT = 4  # to below this
_MACHINES_PER_TENURE = 3  # plus one step for so many machines
_FIRST_DIFFERENCE = 0.8  # at first, survivors must differ in this share of the machines
_TIME_ALLOWANCE = 1.2  # it hurries once the share of rounds left is so many times that of time
_CHILD_NOISE = 3  # a child's machines stray by about so many locations from where they should be
_SINGLE_PRECISION_RANGE = 1e-4  # float32 is quicker, and will do if no term is a smaller share

_MIRROR_TRIALS = 20
_MOST_MIRRORS = 8  # a square has no more
_ANCHORS = 6  # once so many of the outermost locations are mapped, all the others follow

_NO_RULES = Rules()


class _Scored(NamedTuple):
    """A placement with what it is ranked by: whole areas first, and then a short distance."""

    splits: int
    distance: float  # less any rewards
    location: Ints


def travel(flow: Floats, distances: Floats, location: Ints) -> float:
    """Σ flow × distance over ordered pairs of machines."""
    location = location[: len(flow)]
    return float((flow * distances[location][:, location]).sum())


def best_placement(
    flow: Floats,
    distances: Floats,
    rounds: int,
    seed: int,
    clock: Clock,
    starts: Sequence[Ints] = (),
    rules: Rules = _NO_RULES,
) -> Ints:
    """The location of each machine, and then the spare locations, in the best placement found.

    Args:
        flow: Machines × machines: the from-to chart.
        distances: Locations × locations. There may be more of them than machines.
        rounds: How many rounds to breed for, if the time allows.
        seed: The seed of the random numbers.
        clock: The time limit.
        starts: Placements to begin with. The result is no worse than any of them.
        rules: What the placement must respect.
    """
    n_machines = len(flow)
    n_locations = len(distances)
    is_plain = n_machines == n_locations and not starts and rules == _NO_RULES
    if is_plain and np.count_nonzero(distances) < np.count_nonzero(flow):
        # The two tables can change roles, and children are better if the fuller one is the floor.
        return np.argsort(best_placement(distances, flow, rounds, seed, clock))

    def scored(location: Ints) -> _Scored:
        distance = travel(flow, distances, location) - rules.reward(location)
        return _Scored(rules.splits(location), distance, location)

    def ranked(old: list[_Scored], new: Ints) -> list[_Scored]:
        return sorted([*old, *map(scored, new)], key=lambda one: (one.splits, one.distance))

    rng = np.random.default_rng(seed)
    breeder = _Breeder(flow, distances, rules, rng, clock)
    children = breeder.first_children(starts)
    population = ranked([], children)
    pace = _Pace(rounds, clock)
    while pace.has_rounds_left() and not clock.expired():
        population = ranked(population, breeder.improved(children, clock))
        if clock.ran_out:
            break
        difference = _FIRST_DIFFERENCE * n_machines * pace.finish_round()
        survivors = breeder.survivors(np.array([one.location for one in population]), difference)
        population = [population[index] for index in survivors]
        children = breeder.children([one.location for one in population])
    return population[0].location


def mirrors(distances: Floats, rng: np.random.Generator, clock: Clock) -> Ints:
    """Ways to turn or flip the floor that keep every distance, as the image of each location.

    They are found by trial, so some may be missing. The first leaves the floor as it is.
    """
    n_locations = len(distances)
    unchanged = np.arange(n_locations)
    total = distances.sum(axis=1)
    may_map = np.isclose(total[:, None], total)
    if may_map.sum() == n_locations:
        return unchanged[None]
    found = [unchanged]
    for _ in range(_MIRROR_TRIALS - 1):
        if clock.expired():
            break
        fits = may_map.copy()
        for anchor in np.argsort(-total)[:_ANCHORS]:
            anchor_image = np.argmax(fits[anchor] * rng.random(n_locations))
            fits &= distances[anchor][:, None] == distances[anchor_image]
        image = fits.argmax(axis=1)
        if len(set(image)) == n_locations and (distances[image][:, image] == distances).all():
            found.append(image)
    distinct = np.unique(found, axis=0)[:_MOST_MIRRORS]
    one_after_another = distinct[:, distinct].reshape(-1, n_locations)
    return np.unique(one_after_another, axis=0)[:_MOST_MIRRORS]


class _Pace:
    """How much of the search is left: by the rounds, or by the clock once it falls behind."""

    def __init__(self, rounds: int, clock: Clock) -> None:
        self._rounds = rounds
        self._clock = clock
        self._seconds = clock.left()
        self._done = 0
        self._is_behind = False

    def has_rounds_left(self) -> bool:
        """Whether to go on. A search that has fallen behind uses all of its time."""
        return self._done < self._rounds or self._is_behind

    def finish_round(self) -> float:
        """Count a round, and give the share of the search that is left."""
        self._done += 1
        by_rounds = 1 - self._done / self._rounds
        by_clock = _TIME_ALLOWANCE * self._clock.left() / self._seconds
        if by_clock < by_rounds:
            self._is_behind = True
        return min(1, by_clock) if self._is_behind else by_rounds


class _Breeder:
    """The three stages of a round."""

    def __init__(
        self, flow: Floats, distances: Floats, rules: Rules, rng: np.random.Generator, clock: Clock
    ) -> None:
        self._n_machines = len(flow)
        self._n_locations = len(distances)
        self._rules = rules
        self._rng = rng
        size = _POPULATION_WORK // self._n_locations**2
        self._size = int(np.clip(size, _SMALLEST_POPULATION, _LARGEST_POPULATION))

        # The search counts in units of the largest flow and the longest distance.
        if rules.rewards:
            unit = (flow.max() or 1) * (distances.max() or 1)
            self._rules = rules._replace(rewards=Rewards(rules.rewards.table / unit))
        flow = np.pad(flow / (flow.max() or 1), (0, self._n_locations - self._n_machines))
        distances = distances / (distances.max() or 1)
        least_flow = flow.min(initial=1, where=flow > 0)
        least_distance = distances.min(initial=1, where=distances > 0)
        precision = np.float32 if least_flow * least_distance > _SINGLE_PRECISION_RANGE else float
        self._flow = flow.astype(precision)
        self._distances = distances.astype(precision)
        self._mirrors = mirrors(self._distances, rng, clock)
        # Two locations are alike if they have similar distances to all the others. Unlike the
        # distance between them, that makes sense for any table.
        products = distances @ distances.T
        self._unlike = products.diagonal() + products.diagonal()[:, None] - 2 * products

    def first_children(self, starts: Sequence[Ints]) -> Ints:
        """The given placements, and random ones to fill the population."""
        n_random = self._size - len(starts)
        at_random = [self._rng.permutation(self._n_locations) for _ in range(n_random)]
        return np.array([self._rules.with_fixed_in_place(one) for one in (*starts, *at_random)])

    def improved(self, children: Ints, clock: Clock) -> Ints:
        """The children after tabu search."""
        n_steps = _STEPS_PER_MACHINE * self._n_machines
        limit = _TENURE_LIMIT + self._n_machines // _MACHINES_PER_TENURE
        tenures = self._rng.integers(_SHORTEST_TENURE, limit, (n_steps, len(children)))
        return improve(Swaps(self._flow, self._distances, children), tenures, self._rules, clock)

    def survivors(self, ranked: Ints, difference: float) -> list[int]:
        """The best placements that differ in more than so many machines, then the least alike."""
        ranked = ranked[:, : self._n_machines]
        chosen = [0]
        from_nearest = np.full(len(ranked), np.inf)
        enough = difference // 1 + 1
        while len(chosen) < self._size:
            images = self._mirrors[:, None, ranked[chosen[-1]]]
            from_latest = (images != ranked).sum(axis=2).min(axis=0)
            from_nearest = np.minimum(from_nearest, from_latest)
            chosen.append(int(np.minimum(from_nearest, enough).argmax()))
        return chosen

    def children(self, parents: list[Ints]) -> Ints:
        """As many children as parents, each of a random couple."""
        couples = [self._rng.permutation(self._size)[:2] for _ in range(self._size)]
        return np.array([self._child(parents[first], parents[second]) for first, second in couples])

    def _child(self, first: Ints, second: Ints) -> Ints:
        """Machines near a random one stand as in `first`, and the others as in `second`."""
        unlike = self._unlike
        first = first[: self._n_machines]
        images = self._mirrors[:, second[: self._n_machines]]
        second = images[unlike[first, images].sum(axis=1).argmin()]  # the image most like `first`
        from_centre = unlike[self._rng.choice(first), first]
        wanted = np.where(from_centre < np.median(from_centre), first, second)

        # Two machines may want the same location, so each gets the most similar that it can.
        cost = unlike[wanted]
        noise = self._rng.random(cost.shape) * unlike.mean() / self._n_locations * _CHILD_NOISE
        location = linear_sum_assignment(cost + noise)[1]
        spare = np.setdiff1d(np.arange(self._n_locations), location)
        return self._rules.with_fixed_in_place(np.append(location, spare))
