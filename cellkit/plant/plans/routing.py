"""Once the machines stand: which route each part takes, and the cell of each operation.

Without capacities, each part takes its shortest way. With them, the parts choose their ways in
rounds, like drivers who avoid a toll. In each round, some of them take their cheapest way, and pay
a toll for any overload that they add. A station's toll rises for as long as it is overloaded, so
the parts that lose least by leaving are the first to leave.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...compare.optimal.clock import Clock
from ...shop.operations import Bools, Floats, Ints
from ..layout import sums_by
from .problem import SLACK, Candidate, PlanProblem, better_of

FIRST_TOLL = 0.3
HIGHEST_PENALTY = 1e6  # at which any overload outweighs all moves

# If too many parts choose in one round, they all rush to the same free machine.
_CHOOSERS_PER_MACHINE = 6  # about so many operations for each machine may choose in one round
_MOST_CHOOSING = 0.5  # but never a larger share of the parts than this
_FITTING_ROUNDS = 60  # in which fewer and fewer parts choose
_LAST_SHARE_DIVISOR = 15  # the safe share, divided by this, choose in the last of them
_FITTING_TIME_SHARE = 0.5  # which leaves some time for repairs
_REPAIR_CHANCES = 10  # repairs go on until each crowded part has had about so many chances

_BASE_OVERLOAD = 0.5  # any overload counts as this many average operations, besides its size
_TOLL_RISE = 0.1  # the share by which an overloaded station's toll rises in a round
_TOLL_RISE_PER_SHARE = 1.5  # it rises by this much more, times the share of parts that chose
_TOLL_FALL_PER_SHARE = 0.15  # any other toll falls by this much, times the same share
_LOWEST_TOLL = 0.05  # so that a toll can soon rise again when it is needed
_HIGHEST_TOLL = 1e30  # so that no cost overflows
_SMALLEST_QUANTITY = 1e-9  # as a share of the typical one; a toll is divided by the quantity
_NOISE = 0.6  # a random cost of up to the square of this, in moves, varies the parts' choices
_NOISE_SHIFTS = 32  # the noise is drawn once and shifted by a place each round, which is quicker

_CROWDING_COST = 1e-3  # of a full station when loads are evened out, so that a move weighs more
_LEAST_EVENING = 1e-9  # a change must lower the unevenness by more than rounding could


def cheapest_cells(problem: PlanProblem, cost: Floats) -> tuple[Ints, Floats]:
    """The cells of the cheapest way along every route, and each route's cost.

    This is dynamic programming. Working back from the last step, each operation adds the cost of
    the best way to finish, in which a change of cell costs 1. Then, working forwards, a part
    stays in its cell unless moving is cheaper.

    Args:
        problem: The problem.
        cost: Cells × operations × placements: the cost of doing the operation there, counted in
            moves of its part. The array is overwritten.
    """
    for step, following in reversed(list(pairwise(problem.steps))):
        staying = cost[:, following]
        cost[:, step][:, : staying.shape[1]] += np.minimum(staying, staying.min(axis=0) + 1)

    least = cost.min(axis=0)
    cell = cost.argmin(axis=0)
    is_worth_staying = (cost <= least + 1).ravel()
    flat_index = np.arange(cell.size).reshape(cell.shape)
    for previous, step in pairwise(problem.steps):
        last_cell = cell[previous][: step.stop - step.start]
        stays = is_worth_staying[last_cell * cell.size + flat_index[step]]
        np.copyto(cell[step], last_cell, where=stays)
    route_cost = np.zeros((len(problem.owner), cell.shape[1]))
    route_cost[problem.steps[0]] = least[problem.steps[0]]
    return cell, route_cost


def cheapest_ways(problem: PlanProblem, cost: Floats, choices: Ints) -> Ints:
    """Operations × placements: the cells on each part's cheapest route of `choices`, or else -1."""
    cell, route_cost = cheapest_cells(problem, cost)
    taken = np.take_along_axis(choices.T, route_cost[choices].argmin(axis=0), axis=1)
    return np.where(taken[problem.part] == problem.route[:, None], cell, -1)


def shortest_ways(problem: PlanProblem, machines: Ints, choices: Ints) -> Ints:
    """The cell of each operation, if each part makes the fewest moves and ignores capacities."""
    barred = np.where(machines.T > 0, 0, np.inf)
    return cheapest_ways(problem, barred[:, problem.type, None], choices)[:, 0]


class Rerouted(NamedTuple):
    """The best round of each placement, and the best candidate of them all."""

    score: Floats  # of each placement: its moves plus the penalty for its overloads
    cell: Ints  # operations × placements
    toll: Floats  # types × cells × placements, after the last round
    is_overloaded: Bools  # of each placement
    best: Candidate


class TollRouter:
    """Fits the work of a problem into its capacities.

    Attributes:
        average_load: Types × 1: the load of an average operation. Overloads are measured in it.
        safe_share: The share of the parts that can choose in the same round.
        typical_quantity: The median quantity of the parts.
    """

    def __init__(self, problem: PlanProblem, rng: np.random.Generator) -> None:
        self.problem = problem
        self.rng = rng
        visits = np.bincount(problem.type, minlength=problem.n_types).clip(1)
        average = sums_by(problem.type, problem.load, problem.n_types) / visits
        self.average_load = np.where(average > 0, average, 1)[:, None]
        choosers = _CHOOSERS_PER_MACHINE * problem.least.sum()
        self.safe_share = min(_MOST_CHOOSING, choosers / len(problem.type))
        self.typical_quantity = np.median(problem.quantity[problem.quantity > 0])
        # Costs are counted in moves of the part itself, so a large part feels a toll less.
        relative = np.maximum(problem.quantity / self.typical_quantity, _SMALLEST_QUANTITY)
        self._sensitivity = 1 / relative[problem.part, None]
        part_and_type = problem.part * problem.n_types + problem.type
        _, self._part_and_type = np.unique(part_and_type, return_inverse=True)

    def fitted(self, start: Candidate, clock: Clock) -> Candidate:
        """The placement of `start`, after all parts have chosen their ways many times."""
        shares = np.geomspace(
            _MOST_CHOOSING, self.safe_share / _LAST_SHARE_DIVISOR, _FITTING_ROUNDS
        )
        toll = np.full(start.machines.shape, FIRST_TOLL)
        stage = clock.portion(_FITTING_TIME_SHARE)
        found = self.reroute(
            start.machines[..., None], start.cell, toll, HIGHEST_PENALTY, shares, stage
        )
        if found.best.is_feasible:
            return found.best
        return self.repaired(start._replace(cell=found.cell[:, 0]), clock, found.toll[..., 0])

    def repaired(
        self, start: Candidate, clock: Clock, toll: Floats | float = FIRST_TOLL
    ) -> Candidate:
        """The placement of `start`, with only those parts sent another way that do not fit."""
        shares = np.zeros(int(_REPAIR_CHANCES / self.safe_share))
        toll = np.full(start.machines.shape, toll)
        found = self.reroute(
            start.machines[..., None], start.cell, toll, HIGHEST_PENALTY, shares, clock
        )
        return self.problem.checked(start.machines, found.cell[:, 0])

    def reroute(
        self,
        placements: np.ndarray,
        cell: Ints,
        toll: Floats,
        penalty: float,
        shares: Floats,
        clock: Clock,
    ) -> Rerouted:
        """Let the parts choose their ways in each placement, for one round for each share.

        Args:
            placements: Types × cells × placements.
            cell: The cell of each operation at the start, in every placement.
            toll: Types × cells: the tolls at the start.
            penalty: What an overload of one average operation adds to the score, counted in moves
                of a typical part.
            shares: The share of the parts that choose in each round. A share of 0 repairs a single
                placement: only a few parts choose, all from overloaded stations, and the rounds
                end as soon as nothing is overloaded.
            clock: The time limit.
        """
        problem = self.problem
        n_operations = len(cell)
        n_placements = placements.shape[2]
        best = Candidate(placements[..., 0], cell)
        room = placements * (1 + SLACK)
        barred = self._by_operation(np.where(room > 0, 0, np.inf))
        outlay = problem.outlay(placements)
        noise = self.rng.random((problem.n_cells, n_operations + _NOISE_SHIFTS, n_placements))
        noise *= self.rng.uniform(0, _NOISE, n_placements) ** 2
        must_choose = (cell >= 0)[:, None] & (room[problem.type, cell] == 0)  # its station is gone

        cell = np.repeat(cell[:, None], n_placements, axis=1)
        toll = np.repeat(toll[..., None], n_placements, axis=2)
        overload = problem.loads(cell, problem.type, problem.n_types) - room
        best_score = np.full(n_placements, np.inf)
        best_cell = cell.copy()
        is_overloaded = np.ones(n_placements, bool)
        for turn, share in enumerate(shares):
            if clock.expired():
                break
            cost = self._tolls(cell, overload, toll)
            cost += barred
            cost += noise[:, turn % _NOISE_SHIFTS :][:, :n_operations]
            choosing = self.rng.random((len(problem.quantity), n_placements)) < share
            if share == 0:
                is_crowded = (overload[problem.type[:, None], cell, 0] > 0) & (cell >= 0)
                must_choose |= is_crowded & (self.rng.random(cell.shape) < self.safe_share)
            operation, placement = np.nonzero(must_choose)
            choosing[problem.part[operation], placement] = True
            must_choose[:] = False
            ways = cheapest_ways(problem, cost, problem.choices)
            cell = np.where(choosing[problem.part], ways, cell)

            overload = problem.loads(cell, problem.type, problem.n_types) - room
            excess = overload / self.average_load[..., None] + _BASE_OVERLOAD
            excess = excess.sum(axis=(0, 1), where=overload > 0)
            moves = problem.moves(cell)
            score = moves + penalty * self.typical_quantity * excess
            improved = score <= best_score
            np.copyto(best_score, score, where=improved)
            np.copyto(best_cell, cell, where=improved)
            np.copyto(is_overloaded, excess > 0, where=improved)
            top = np.lexsort((outlay, moves, excess > 0))[0]
            if excess[top] == 0:
                found = Candidate(placements[..., top], cell[:, top], moves[top], outlay[top])
                best = better_of(best, found)
                if share == 0:
                    break

            rise = 1 + _TOLL_RISE + _TOLL_RISE_PER_SHARE * share
            toll *= np.where(overload > 0, rise, 1 - _TOLL_FALL_PER_SHARE * share)
            toll = toll.clip(_LOWEST_TOLL, _HIGHEST_TOLL)
        return Rerouted(best_score, best_cell, toll, is_overloaded, best)

    def _by_operation(self, by_station: Floats) -> Floats:
        """Cells × operations × placements, from types × cells × placements."""
        return by_station.swapaxes(0, 1).take(self.problem.type, axis=1)

    def _tolls(self, cell: Ints, overload: Floats, toll: Floats) -> Floats:
        """What each operation would pay in each cell, if all other work stayed where it is."""
        problem = self.problem
        load = problem.load[:, None]
        average = self.average_load[problem.type]
        after = self._by_operation(overload)  # the station's overload with this operation in it
        after += load * (cell != np.arange(problem.n_cells)[:, None, None])
        if len(problem.choices) > 1:  # a part that changes its route gives up the present one
            group = self._part_and_type
            after -= problem.loads(cell, group, group.max() + 1)[group].swapaxes(0, 1) * (cell < 0)
        cost = ((after > 0) & (after <= load)) * (_BASE_OVERLOAD * average)
        np.maximum(after, 0, out=after)
        cost += np.minimum(after, load, out=after)  # the overload that is this operation's own
        cost *= self._by_operation(toll)
        cost *= self._sensitivity / average
        return cost


def balanced(problem: PlanProblem, best: Candidate, clock: Clock) -> Candidate:
    """The plan with the loads of each type's stations evened out, as far as that costs no moves.

    The unevenness is the sum of the squared utilizations of all machines.
    """
    unevenness = np.inf
    while _unevenness(problem, best) < unevenness - _LEAST_EVENING and not clock.expired():
        unevenness = _unevenness(problem, best)
        best = _with_parts_spread(problem, best, clock)
        for machine_type in np.flatnonzero(np.count_nonzero(best.machines, axis=1) > 1):
            if not clock.expired():
                best = _with_machine_moved(problem, best, machine_type)
    return best


def _unevenness(problem: PlanProblem, plan: Candidate) -> float:
    return (problem.station_loads(plan.cell) ** 2 / plan.machines.clip(1)).sum()


def _with_parts_spread(problem: PlanProblem, best: Candidate, clock: Clock) -> Candidate:
    """Send parts, one after another, to the least busy stations that they reach in as few moves."""
    loads = problem.station_loads(best.cell)
    count = best.machines.clip(1)
    room = best.machines * (1 + SLACK)
    is_elsewhere = best.cell != np.arange(problem.n_cells)[:, None]
    after = loads.T[:, problem.type] + problem.load * is_elsewhere
    fits = (after <= room.T[:, problem.type]) & (best.machines.T > 0)[:, problem.type]
    cost = np.where(fits, _CROWDING_COST * after / count.T[:, problem.type], np.inf)
    wanted = cheapest_cells(problem, cost[..., None])[0][:, 0]

    cell = best.cell.copy()
    for route in np.unique(problem.route[(wanted != cell) & (cell >= 0)]):
        if clock.expired():
            break
        own = np.flatnonzero(problem.route == route)
        trial = loads.copy()
        np.subtract.at(trial, (problem.type[own], cell[own]), problem.load[own])
        np.add.at(trial, (problem.type[own], wanted[own]), problem.load[own])
        if (trial <= room + SLACK / 2).all() and (
            (trial**2 - loads**2) / count
        ).sum() < -_LEAST_EVENING:
            cell[own] = wanted[own]
            loads = trial
    return better_of(problem.checked(best.machines, cell), best)


def _with_machine_moved(problem: PlanProblem, best: Candidate, machine_type: int) -> Candidate:
    """Move a machine from a type's idlest station to its busiest, if that only evens the loads."""
    machines = best.machines.copy()
    cells = np.flatnonzero(machines[machine_type])
    utilization = (
        problem.station_loads(best.cell)[machine_type, cells] / machines[machine_type, cells]
    )
    idlest, busiest = cells[np.argsort(utilization)[[0, -1]]]
    machines[machine_type, [idlest, busiest]] += -1, 1
    is_stranded = (machines[problem.type, best.cell] == 0) & (best.cell >= 0)
    trial = problem.checked(machines, np.where(is_stranded, busiest, best.cell))
    if (
        best.beats(trial)
        or _unevenness(problem, trial) > _unevenness(problem, best) - _LEAST_EVENING
    ):
        return best
    return trial
