"""Once the machines stand: which route each part takes, and the cell of each operation.

Without capacities, each part takes its shortest way. With them, the parts choose their ways in
rounds, like drivers who avoid a toll. In each round, some of them take their cheapest way, and pay
a toll for any overload that they add. A station's toll rises for as long as it is overloaded, so
the parts that lose least by leaving are the first to leave.

At the end, the loads of each type's stations are balanced, as far as that costs no moves.
"""

from itertools import islice, pairwise
from typing import NamedTuple

import numpy as np

from ...compare.optimal.clock import Clock
from ...shop.operations import Floats, Ints
from ..layout import sums_by
from .problem import SLACK, Candidate, PlanProblem, better_of

FIRST_TOLL = 0.3
HIGHEST_PENALTY = 1e6  # at which any overload outweighs all moves

# If too many parts choose in one round, they all rush to the same free machine.
_CHOOSERS_PER_MACHINE = 6  # about so many operations for each machine may choose in one round
_MOST_CHOOSING = 0.5  # but never a larger share of the parts than this
_REPAIR_CHANCES = 10  # repairs go on until each crowded part has had about so many chances

_BASE_OVERLOAD = 0.5  # any overload counts as this many average operations, besides its size
_TOLL_RISE = 0.1  # the share by which an overloaded station's toll rises in a round
_TOLL_RISE_PER_SHARE = 1.5  # it rises by this much more, times the share of parts that chose
_TOLL_FALL_PER_SHARE = 0.15  # any other toll falls by this much, times the same share
_LOWEST_TOLL = 0.05  # so that a toll can soon rise again when it is needed
_HIGHEST_TOLL = 1e30  # so that no cost overflows
_SMALLEST_QUANTITY = 1e-9  # as a share of the typical one; a toll is divided by the quantity

_CROWDING_COST = 1e-3  # of a full station when loads are evened out, so that a move weighs more
_LEAST_EVENING = 1e-4  # a change must lower the sum of the squared utilizations by this much
_MOST_GROUPS = 64  # of parts are tried in one round of that


def cheapest_ways(problem: PlanProblem, cost: Floats, choices: Ints) -> Ints:
    """Operations × placements: the cells of each part's cheapest way, and -1 on its other routes.

    This is dynamic programming. Working back from the last step, each operation adds the cost of
    the best way to finish, in which a change of cell costs 1. Then, working forwards, a part
    stays in its cell unless moving is cheaper.

    Args:
        problem: The problem.
        cost: Cells × operations × placements: the cost of doing the operation there, counted in
            moves of its part. The array is overwritten.
        choices: Choices × parts: the routes that each part may take.
    """
    for step, following in reversed(list(pairwise(problem.steps))):
        staying = cost[:, following]
        cost[:, step][:, : staying.shape[1]] += np.minimum(staying, staying.min(axis=0) + 1)

    least = cost.min(axis=0)
    cell = cost.argmin(axis=0)
    is_worth_staying = cost <= least + 1
    for previous, step in pairwise(problem.steps):
        last_cell = cell[previous][: step.stop - step.start]
        stays = np.take_along_axis(is_worth_staying[:, step], last_cell[None], axis=0)
        np.copyto(cell[step], last_cell, where=stays[0])
    route_cost = np.zeros((len(problem.owner), cell.shape[1]))
    route_cost[problem.steps[0]] = least[problem.steps[0]]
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
    best: Candidate


class TollRouter:
    """Fits the work of a problem into its capacities.

    Attributes:
        safe_share: The share of the parts that can choose in the same round.
        typical_quantity: The median quantity of the parts.
    """

    def __init__(self, problem: PlanProblem, rng: np.random.Generator) -> None:
        self.problem = problem
        self.rng = rng
        self.safe_share = min(
            _MOST_CHOOSING, _CHOOSERS_PER_MACHINE * problem.least.sum() / len(problem.type)
        )
        self.typical_quantity = np.median(problem.quantity[problem.quantity > 0])
        # Overloads are measured in the load of an average operation of the type.
        visits = np.bincount(problem.type, minlength=problem.n_types).clip(1)
        average = sums_by(problem.type, problem.load, problem.n_types) / visits
        self._average_load = np.where(average > 0, average, 1)[:, None]
        # Costs are counted in moves of the part itself, so a large part feels a toll less.
        relative = np.maximum(problem.quantity / self.typical_quantity, _SMALLEST_QUANTITY)
        self._relative_quantity = relative[problem.part, None]

    def repaired(self, start: Candidate, clock: Clock) -> Candidate:
        """The placement of `start`, with only those parts sent another way that do not fit."""
        shares = np.zeros(int(_REPAIR_CHANCES / self.safe_share))
        toll = np.full(start.machines.shape, FIRST_TOLL)
        placements = start.machines[..., None]
        found = self.reroute(placements, start.cell, toll, HIGHEST_PENALTY, shares, clock)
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
        n_placements = placements.shape[2]
        best = Candidate(placements[..., 0], cell)
        room = placements * (1 + SLACK)
        barred = self._by_operation(np.where(room > 0, 0, np.inf))
        outlay = problem.outlay(placements)

        cell = np.repeat(cell[:, None], n_placements, axis=1)
        toll = np.repeat(toll[..., None], n_placements, axis=2)
        overload = problem.loads(cell) - room
        best_score = np.full(n_placements, np.inf)
        best_cell = cell.copy()
        for share in shares:
            if clock.expired():
                break
            station = problem.type[:, None], cell, np.arange(n_placements)
            must_choose = room[station] == 0  # since its station is gone
            if share == 0:
                is_drawn = self.rng.random(cell.shape) < self.safe_share
                must_choose |= is_drawn & (overload[station] > 0)
            choosing = self.rng.random((len(problem.quantity), n_placements)) < share
            operation, placement = np.nonzero(must_choose & (cell >= 0))
            choosing[problem.part[operation], placement] = True
            cost = self._tolls(cell, overload, toll)
            cost += barred
            ways = cheapest_ways(problem, cost, problem.choices)
            cell = np.where(choosing[problem.part], ways, cell)

            overload = problem.loads(cell) - room
            excess = overload / self._average_load[..., None] + _BASE_OVERLOAD
            excess = excess.sum(axis=(0, 1), where=overload > 0)
            moves = problem.moves(cell)
            score = moves + penalty * self.typical_quantity * excess
            improved = score <= best_score
            np.copyto(best_score, score, where=improved)
            np.copyto(best_cell, cell, where=improved)
            top = np.lexsort((outlay, moves, excess > 0))[0]
            if excess[top] == 0:
                found = Candidate(placements[..., top], cell[:, top], moves[top], outlay[top])
                best = better_of(best, found)
                if share == 0:
                    break

            rise = 1 + _TOLL_RISE + _TOLL_RISE_PER_SHARE * share
            toll *= np.where(overload > 0, rise, 1 - _TOLL_FALL_PER_SHARE * share)
            toll = toll.clip(_LOWEST_TOLL, _HIGHEST_TOLL)
        return Rerouted(best_score, best_cell, toll, best)

    def _by_operation(self, by_station: Floats) -> Floats:
        """Cells × operations × placements, from types × cells × placements."""
        return by_station.swapaxes(0, 1).take(self.problem.type, axis=1)

    def _tolls(self, cell: Ints, overload: Floats, toll: Floats) -> Floats:
        """What each operation would pay in each cell, if all other work stayed where it is."""
        problem = self.problem
        load = problem.load[:, None]
        average = self._average_load[problem.type]
        after = self._by_operation(overload)  # the station's overload with this operation in it
        after += load * (cell != np.arange(problem.n_cells)[:, None, None])
        cost = ((after > 0) & (after <= load)) * (_BASE_OVERLOAD * average)
        np.maximum(after, 0, out=after)
        cost += np.minimum(after, load, out=after)  # the overload that is this operation's own
        cost *= self._by_operation(toll)
        cost /= self._relative_quantity * average
        return cost


def balanced(problem: PlanProblem, best: Candidate, clock: Clock) -> Candidate:
    """The plan with the loads of each type's stations evened out, as far as that costs no moves."""
    before = None
    while best is not before and not clock.expired():
        before = best
        # Each part finds the least busy stations that it fits into and reaches in as few moves.
        machines = best.machines.T[:, problem.type]
        after = problem.station_loads(best.cell).T[:, problem.type]
        after += problem.load * (best.cell != np.arange(problem.n_cells)[:, None])
        fits = (machines > 0) & (after <= machines * (1 + SLACK))
        cost = np.where(fits, _CROWDING_COST * after / machines.clip(1), np.inf)
        wanted = cheapest_ways(problem, cost[..., None], problem.routes_taken(best.cell))[:, 0]
        # They cannot all go there at once. A group that does not help is tried again in halves.
        groups = [np.unique(problem.part[wanted != best.cell])]
        for parts in islice(groups, _MOST_GROUPS):
            if clock.expired():
                break
            cell = np.where(np.isin(problem.part, parts), wanted, best.cell)
            best = _more_even(problem, best, problem.checked(best.machines, cell))
            if best.cell is not cell and len(parts) > 1:
                groups += parts[::2], parts[1::2]

        for machine_type in np.flatnonzero(np.count_nonzero(best.machines, axis=1) > 1):
            if not clock.expired():
                best = _more_even(problem, best, _with_machine_moved(problem, best, machine_type))
    return best


def _with_machine_moved(
    problem: PlanProblem, best: Candidate, machine_type: np.integer
) -> Candidate:
    """The plan with a machine moved from its type's idlest station to the busiest."""
    machines = best.machines.copy()
    own = machines[machine_type]
    cells = np.flatnonzero(own)
    utilization = problem.station_loads(best.cell)[machine_type, cells] / own[cells]
    ends = cells[np.argsort(utilization)[[0, -1]]]
    own[ends] += -1, 1
    is_stranded = (machines[problem.type, best.cell] == 0) & (best.cell >= 0)
    return problem.checked(machines, np.where(is_stranded, ends[1], best.cell))


def _more_even(problem: PlanProblem, best: Candidate, trial: Candidate) -> Candidate:
    """`trial` if it is no worse and the squares of its machines' utilizations add up to less."""
    old, new = (
        np.sum(problem.station_loads(each.cell) ** 2 / each.machines.clip(1))
        for each in (best, trial)
    )
    return trial if new < old - _LEAST_EVENING and not best.beats(trial) else best
