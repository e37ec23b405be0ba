"""Machines at given locations: the quadratic assignment problem.

A *placement* lists the location of each machine. Spare locations hold dummy machines with no flow.
The search keeps several placements, and each of its rounds has three stages.

1. Tabu search (Taillard, 1991) improves every child.
2. The best placements survive, but they must differ from each other. The difference that is asked
   for shrinks from round to round, so that the search settles on one placement only at its end.
3. Each new child takes a compact half of the floor from one parent, and the rest from another
   (after Drezner, 2003).
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from types import MappingProxyType
from typing import Any, Protocol

import numpy as np
from numpy.random import Generator
from scipy.optimize import linear_sum_assignment

from ...arguments import seeded
from ...compare.optimal.clock import Clock, timed
from ...display import Summarized, Summary
from ...messages import Notes
from ...shop.operations import Bools, Floats, Ints
from ...wording import amount, counted
from .charts import check_room, read_chart

_FEWEST_ROUNDS = 10
_CUBED_MACHINES_PER_ROUND = 50  # there are machines³ / this more rounds
_POPULATION_WORK = 320_000  # placements × locations², which is the work of one tabu step
_POPULATION_LIMITS = (2, 16)
_STEPS_PER_MACHINE = 2  # of tabu search, for each child
_SHORTEST_TENURE = 2  # a swap cannot be undone for a random number of steps, from this
_TENURE_LIMIT = 4  # to below this
_MACHINES_PER_TENURE = 3  # plus one step for so many machines
_FIRST_DIFFERENCE = 0.8  # at first, survivors must differ in this share of the machines
_TIME_ALLOWANCE = 1.2  # it hurries once the share of rounds left is so many times that of time
_CHILD_NOISE = 3  # a child's machines stray by about so many locations from where they should be
_SINGLE_PRECISION_RANGE = 1e-4  # float32 is quicker, and will do if no term is a smaller share
_MACHINES_SHOWN = 30


@dataclass(frozen=True, repr=False)
class Placement(Summarized):
    """Each machine's location, and how far the work travels. Immutable.

    Attributes:
        distance: Σ flow × the distance from the one machine's location to the other's.
        notes: Whether the time ran out.
    """

    _spots: tuple[tuple[str, str], ...]
    distance: float
    notes: Notes

    @property
    def spots(self) -> Mapping[str, str]:
        """The name of each machine's location."""
        return MappingProxyType(dict(self._spots))

    def outline(self) -> Summary:
        headline = (
            f"Placement: {counted(len(self._spots), 'machine')}, distance {amount(self.distance)}"
        )
        rows = first_rows(self._spots, _MACHINES_SHOWN)
        return Summary(headline, ("machine", "location"), rows, self.notes)


def first_rows(rows: Sequence[tuple[str, str]], most: int) -> Sequence[tuple[str, str]]:
    """The rows of a summary, cut short with a count."""
    return [*rows[:most], ("...", f"{len(rows) - most:,} more")] if len(rows) > most else rows


def place(
    flow: Any, distances: Any, time_limit: float = 10, seed: int = 0, *, progress: bool = True
) -> Placement:
    """Give each machine of a from-to chart its own location, for the least distance found.

    Args:
        flow: A square DataFrame or array of the flow from the row's machine to the column's.
        distances: A square table of the distance from the row's location to the column's. There may
            be more locations than machines, and neither table has to be symmetric.
        time_limit: The most seconds to search for.
        seed: The same seed repeats the result, unless the time runs out, which the notes then say.
        progress: Whether a long search shows a progress bar.

    >>> place([[0, 9], [1, 0]], [[0, 5, 8], [5, 0, 4], [8, 2, 0]])
    Placement: 2 machines, distance 22
    machine  location
    0        2
    1        1
    """
    rng = seeded(seed)
    with timed(time_limit, "Placing", progress) as clock:
        machines, flow = read_chart(flow, "`flow`", "machine")
        locations, distances = read_chart(distances, "`distances`", "location")
        check_room(len(flow), len(distances))
        rounds = _FEWEST_ROUNDS + len(flow) ** 3 // _CUBED_MACHINES_PER_ROUND
        location = best_placement(flow, distances, rounds, rng, clock)
    spots = tuple(zip(machines, (locations[index] for index in location), strict=False))
    return Placement(spots, travel(flow, distances, location), tuple(clock.notes))


def travel(flow: Floats, distances: Floats, placement: Ints) -> float:
    """Σ flow × distance over ordered pairs of machines."""
    location = placement[: len(flow)]
    return float((flow * distances[location][:, location]).sum())


class Penalty(Protocol):
    """Something that is added to the distance of a placement."""

    def total(self, placement: Ints) -> float:
        """The penalty of one placement."""

    def changes(self, placements: Ints) -> Floats:
        """Placements × machines × machines: what a swap of the two would add to it."""


def best_placement(
    flow: Floats,
    distances: Floats,
    rounds: int,
    rng: Generator,
    clock: Clock,
    starts: Sequence[Ints] = (),
    penalties: Sequence[Penalty] = (),
) -> Ints:
    """The best placement found.

    Args:
        flow: Machines × machines: the from-to chart.
        distances: Locations × locations. There may be more of them than machines.
        rounds: How many rounds to search for, if the time allows.
        rng: The random numbers.
        clock: The time limit.
        starts: Placements to begin with. The result is no worse than any of them.
        penalties: What counts besides the distance.
    """

    def scored(placement: Ints) -> tuple[float, Ints]:
        added = sum(penalty.total(placement) for penalty in penalties)
        return travel(flow, distances, placement) + added, placement

    n_machines = len(flow)
    n_locations = len(distances)
    size = np.clip(_POPULATION_WORK // n_locations**2, *_POPULATION_LIMITS)
    children = [*starts, *(rng.permutation(n_locations) for _ in range(size - len(starts)))]
    population = sorted(map(scored, children), key=lambda one: one[0])
    if clock.expired():
        return population[0][1]

    # Tabu search counts in units of the largest flow and the longest distance.
    most_flow = flow.max() or 1
    longest = distances.max() or 1
    n_spare = n_locations - n_machines
    tables = np.array([np.pad(flow / most_flow, (0, n_spare)), distances / longest])
    if tables.min(axis=(1, 2), initial=1, where=tables > 0).prod() > _SINGLE_PRECISION_RANGE:
        tables = tables.astype(np.float32)
    # It is of no use to swap two idle machines. A penalty may care about any real one, though.
    has_work = flow.any(axis=0) | flow.any(axis=1) | bool(penalties)
    is_idle = ~np.pad(has_work, (0, n_spare))

    # Two locations are alike if they have similar distances to all the others. Unlike the distance
    # between them, that makes sense for any table.
    unlike = -between_pairs(distances @ distances.T)
    tenure_limit = _TENURE_LIMIT + n_machines // _MACHINES_PER_TENURE
    seconds = clock.left()
    rounds_left = rounds
    is_behind = False  # a search that has fallen behind goes by the clock, and uses all its time
    while (rounds_left or is_behind) and not clock.expired():
        shape = _STEPS_PER_MACHINE * n_machines, len(children)
        tenures = rng.integers(_SHORTEST_TENURE, tenure_limit, shape)
        swaps = _Swaps(tables, children)
        improved = _tabu_search(swaps, tenures, is_idle, penalties, most_flow * longest, clock)
        population = sorted([*population, *map(scored, improved)], key=lambda one: one[0])
        if clock.ran_out:
            break
        rounds_left -= 1
        by_clock = _TIME_ALLOWANCE * clock.left() / seconds
        is_behind |= by_clock < rounds_left / rounds
        share_left = min(1, by_clock) if is_behind else rounds_left / rounds
        ranked = np.array([placement[:n_machines] for _, placement in population])
        chosen = _survivors(ranked, size, _FIRST_DIFFERENCE * n_machines * share_left)
        population = [population[index] for index in chosen]
        children = [_child(ranked[rng.permutation(chosen)[:2]], unlike, rng) for _ in chosen]
    return population[0][1]


def _survivors(ranked: Ints, count: int, difference: float) -> list[int]:
    """The best placements that differ in more than so many machines, and then the least alike."""
    chosen = [0]
    apart = np.full(len(ranked), difference // 1 + 1)  # from the nearest chosen one, up to enough
    while len(chosen) < count:
        apart = np.minimum(apart, (ranked != ranked[chosen[-1]]).sum(axis=1))
        chosen.append(int(apart.argmax()))
    return chosen


def _child(parents: Ints, unlike: Floats, rng: Generator) -> Ints:
    """Machines near a random one stand as in the first parent, and the others as in the second."""
    first, second = parents
    from_centre = unlike[rng.choice(first), first]
    wanted = np.where(from_centre < np.median(from_centre), first, second)

    # Two machines may want the same location, so each gets the most similar that it can.
    cost = unlike[wanted]
    noise = rng.random(cost.shape) * unlike.mean() / len(unlike) * _CHILD_NOISE
    _, location = linear_sum_assignment(cost + noise)
    return with_spare(location, len(unlike))


def with_spare(location: Ints, n_locations: int) -> Ints:
    """The placement that has the machines at these locations."""
    return np.append(location, np.delete(np.arange(n_locations), location))


# Tabu search, from several placements at once


class _Swaps:
    """Several placements, with the effect of every swap kept up to date.

    Args:
        tables: The from-to chart and the distances, which have the same size.
        placements: Placements × machines: the locations at the start.

    Attributes:
        placements: The locations now.
        change: `change[b, i, j]` is what a swap of machines i and j adds to placement b.
    """

    def __init__(self, tables: Floats, placements: Any) -> None:
        flow, distances = tables
        # Work leaves a machine and arrives at it. With a symmetric table, one direction will do.
        directions = [flow, flow.T], [distances, distances.T]
        if (flow == flow.T).all() or (distances == distances.T).all():
            directions = [flow + flow.T], [(distances + distances.T) / 2]
        self._flow, self._distances = (np.stack(each, axis=1) for each in directions)
        self._pair_flow = between_pairs(flow)
        self._pair_distance = between_pairs(distances)
        self.placements = placements = np.array(placements)
        self._each = np.arange(len(placements))[:, None]
        self._travel = np.zeros(placements.shape, flow.dtype)  # to and from each machine
        machines = np.indices(placements.shape)[1]
        self.change = self._rows(machines, _pick(self._distances, placements, placements))

    def swap(self, pairs: Ints) -> Floats:
        """Swap a pair of machines in each placement, with work of the order of machines².

        The caller must put the rows that this returns into `change`, for those machines.
        """
        each = self._each
        new_locations = self.placements[each, pairs[:, ::-1]]
        self.placements[each, pairs] = new_locations

        # Let u be the difference between the two machines' flows to each machine, and v that
        # between their distances. A swap of two other machines i and j then changes by
        # -(u[i] - u[j]) * (v[i] - v[j]), and one matrix product gives that for all i and j.
        flows = self._flow[pairs]
        distances = _pick(self._distances, new_locations, self.placements)
        u = flows[:, 0] - flows[:, 1]
        v = distances[:, 0] - distances[:, 1]
        uv = (u * v).sum(axis=1, keepdims=True)
        ones = np.ones_like(uv)
        left = np.concatenate([u, v, uv, ones], axis=1)
        right = np.concatenate([v, u, -ones, -uv], axis=1)
        self.change += left.transpose(0, 2, 1) @ right
        self._travel += uv[:, 0]
        return self._rows(pairs, distances)

    def _rows(self, machines: Ints, distances: Floats) -> Floats:
        """Compute these machines' rows of `change` afresh, and update their own travel.

        Args:
            machines: Placements × some machines.
            distances: From each of those machines to every machine, in each direction.
        """
        flow = self._flow
        placements = self.placements
        own_travel = np.einsum("bmkn,bmkn->bm", flow[machines], distances)
        self._travel[self._each, machines] = own_travel

        # The travel of each of these machines, if it stood where each other machine stands.
        flow_by_location = _pick(flow, machines, placements.argsort()).reshape(machines.size, -1)
        from_each_location = flow_by_location @ self._distances.reshape(len(flow), -1).T
        row_numbers = np.arange(machines.size).reshape(machines.shape)
        rows = _pick(from_each_location, row_numbers, placements)
        # The travel of each other machine, if it stood where this one stands.
        from_here = distances.reshape(machines.size, -1) @ flow.reshape(len(flow), -1).T
        rows += from_here.reshape(rows.shape)
        # Neither of those terms has the flow between the two machines right.
        apart = _pick(self._pair_distance, placements[self._each, machines], placements)
        rows += self._pair_flow[machines] * apart
        return rows - self._travel[:, None] - own_travel[..., None]


def _tabu_search(
    swaps: _Swaps,
    tenures: Ints,
    is_idle: Bools,
    penalties: Sequence[Penalty],
    unit: float,
    clock: Clock,
) -> Ints:
    """The best placement that each walk meets.

    Each step makes the best swap, even if it adds distance. So that a walk does not turn back, a
    swap is barred for a while if it would return both machines to locations that they have left.
    Its entry of `swaps.change` is then infinite.

    Args:
        swaps: The placements from which the walks start. They are changed.
        tenures: Steps × placements: for how many steps the swap of that step may not be undone.
        is_idle: The machines that are never swapped with each other.
        penalties: What counts besides the distance.
        unit: The distance that `swaps` counts as 1.
        clock: The time limit.
    """
    placements = swaps.placements
    n_walks, n_machines = placements.shape
    walks = np.arange(n_walks)
    each = walks[:, None]
    never = len(tenures)
    # Walks × machines × locations: the step until which the machine should not go there.
    until = np.zeros(swaps.change.shape, np.int32)
    until[:, is_idle] = never
    until[each, np.arange(n_machines), placements] = never
    swaps.change[:, np.eye(n_machines, dtype=bool) | np.outer(is_idle, is_idle)] = np.inf

    best = placements.copy()
    above_best = np.zeros(n_walks)
    for step, tenure in enumerate(tenures):
        if clock.expired():
            break
        change = swaps.change
        for penalty in penalties:
            change = change + penalty.changes(placements) / unit
        change = change.reshape(n_walks, -1)
        chosen = change.argmin(axis=1)
        above_best += change[walks, chosen]
        pairs = np.column_stack(np.divmod(chosen, n_machines))
        rows = swaps.swap(pairs)

        reached = placements[each, pairs]
        until[each, pairs, reached[:, ::-1]] = np.where(is_idle[pairs], never, step + tenure[each])
        until[each, pairs, reached] = never
        going_there = _pick(until.reshape(-1, n_machines), each * n_machines + pairs, placements)
        rows[np.minimum(going_there, until[each, :, reached]) > step] = np.inf
        swaps.change[each, pairs] = swaps.change[each, :, pairs] = rows

        is_record = above_best < 0
        best[is_record] = placements[is_record]
        above_best[is_record] = 0
    return best


def between_pairs(table: np.ndarray) -> Floats:
    """For each pair, its two entries less its two diagonal entries, along the last two axes."""
    gain = table - table.diagonal(axis1=-2, axis2=-1)[..., None]
    return gain + gain.swapaxes(-2, -1)


def _pick(table: np.ndarray, rows: Ints, columns: Ints) -> np.ndarray:
    """`table[rows[b]][..., columns[b]]` for each b. One flat index is quicker than several."""
    row_starts = np.arange(0, table.size, table.shape[-1]).reshape(table.shape[:-1])[rows]
    inner_axes = (1,) * (table.ndim - 1)
    return table.take(row_starts[..., None] + columns.reshape(len(rows), *inner_axes, -1))
