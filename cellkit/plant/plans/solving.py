"""Search and proof in turn, from the quickest to the most thorough.

1. Ignore the capacities. Tabu search finds a good placement, and branch and bound either proves it
   best or finds a better one. Both are repeated with more effort until the proof is complete.
2. If that plan overloads a machine, search again from it, with the capacities.
3. Prove the result with an integer program, if the problem is small enough.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...compare.optimal.clock import Clock
from ...compare.optimal.problem import Problem
from ...compare.optimal.search import search
from ...shop.operations import Ints
from . import bounds
from .changes import shaken
from .model import NO_PLAN, Model, Solution, better_of
from .program import MAX_CHOICES, Within, program
from .routing import solution
from .search import capped_search, free_search, repaired

# Each stage gets this share of the time that is left when it starts.
_START_SHARE = 0.7  # the first placement
_CAPPED_START_SHARE = 0.3  # the same, if there are capacities
_CAPPED_FREE_SHARE = 0.2  # the search that ignores the capacities, if there are any
_QUICK_SEARCH_SHARE = 0.1  # the short search for an easy problem
_QUICK_PROOF_SHARE = 0.5  # the proof that follows it
_CAPPED_SEARCH_SHARE = 0.75  # the search with capacities, if a proof may follow
_REROUTE_SHARE = 0.2  # an integer program that routes the parts in one given placement
_BRANCH_SHARE = 0.3  # listing the placements that a proof must settle

_EFFORTS = (1, 4, 16)  # an effort of e makes e - 1 restarts, and branches with an effort of e²
_PROOF_EFFORT = 4  # for listing the placements that a proof must settle
_FEW_MACHINES = 30  # with more, the first placement comes from partitioning a graph
_EASY_CHOICES = 200  # operations × cells, up to which a proof is quicker than a thorough search
_QUICK_PATIENCE = 5  # steps without a record, in the short search for an easy problem
_QUICK_SEARCH_STEPS = 20  # such steps in `solve_quickly`
_RESTART_PATIENCE = 2  # such steps for each machine, after a restart without capacities
_CAPPED_PATIENCE = 3  # such steps for each machine, with capacities
_MACHINES_PER_RESTART = 4  # with capacities, one more fruitless restart for so many machines
_MOST_SHAKES = 40  # a restart makes a random change for each machine, up to so many
_FREE_SHAKE_DIVISORS = (1, 2, 3)  # that number is divided by each of these in turn
_CAPPED_SHAKE_DIVISORS = (4, 1, 2)

_SOLVER_TOLERANCE = 1e-7  # the smallest difference that HiGHS sees, as a share of the moves
_FRACTION_STEP = 0.01  # with fractional quantities, it must see this share of the smallest
_OUTLAY_STEP = 1e-4  # the smallest saving in outlay that HiGHS is asked to look for
_BOUND_ROUNDING = 1e-12  # the share by which rounding may have raised a bound
_LIMIT_ROUNDING = 1e-9  # the share by which HiGHS may exceed moves that it only has to match
_SUM_ROUNDING = 1e-15  # the share by which two sums of the same moves may differ


class Bounded(NamedTuple):
    """The best plan found, and a bound on the moves of any plan."""

    best: Solution  # or NO_PLAN
    bound: float  # the plan's own moves if it is proven best; infinite if there is no plan at all


class _Case(NamedTuple):
    """A set of placements that a proof must settle."""

    within: Within | None  # None for all placements
    bound: float  # on the moves of any plan in the set


def solve(
    model: Model, known: Solution, rng: np.random.Generator, clock: Clock, proof: bool
) -> Bounded:
    """A plan that is at least as good as `known`.

    Args:
        model: The problem.
        known: A plan for the same or a smaller budget, or `NO_PLAN`.
        rng: The source of random numbers.
        clock: The time limit.
        proof: Whether to spend time on proving a plan that has capacities.
    """
    free = replace(model, capped=False)
    if known is NO_PLAN:
        share = _CAPPED_START_SHARE if model.capped else _START_SHARE
        start = _first_placement(free, rng, clock.portion(share))
    else:
        known = known._replace(outlay=float(model.outlay(known.machines)))  # at today's prices
        start = known.machines
    if model.capped:
        uncapped = _solve_free(free, start, rng, clock.portion(_CAPPED_FREE_SHARE))
        best, bound = _solve_capped(model, uncapped, known, rng, clock, proof)
    else:
        best, bound = _solve_free(free, start, rng, clock)
    return Bounded(_without_idle_purchases(model, best), min(bound, best.moves))


def solve_quickly(
    model: Model, start: Solution, rng: np.random.Generator, clock: Clock
) -> Solution:
    """The best plan that a short search finds from an allowed placement, or `NO_PLAN`."""
    nearby = repaired(model, start, rng, clock) if model.capped else NO_PLAN
    free = replace(model, capped=False)
    n_machines = int(start.machines.sum())
    stage = clock.portion(_CAPPED_FREE_SHARE if model.capped else 1)
    ideal = free_search(free, start.machines, min(n_machines, _QUICK_SEARCH_STEPS), rng, stage)
    better = bounds.branch(free, ideal, _EFFORTS[0], stage)
    if len(better.placements):
        ideal = solution(free, free.filled(better.placements[0]))
    best = solution(model, ideal.machines, ideal.cell)
    if best is NO_PLAN and not clock.expired():
        best = capped_search(model, start, _QUICK_SEARCH_STEPS, rng, clock).best
    return better_of(nearby, best)


def _first_placement(model: Model, rng: np.random.Generator, clock: Clock) -> Ints:
    """An allowed placement. In a large shop, machines with much traffic between them are grouped.

    For that grouping, the machines of a type share its traffic evenly.
    """
    work = model.work
    machines = model.filled(np.zeros((model.n_types, model.n_cells), np.int64))
    if machines.sum() <= _FEW_MACHINES or clock.expired():
        return machines
    station = np.repeat(np.arange(machines.size), machines.ravel())
    type_of, cell_of = np.divmod(station, model.n_cells)
    count = machines.sum(axis=1)
    traffic = work.traffic(work.amount, model.n_types) / np.outer(count, count)
    problem = Problem(
        traffic=traffic[type_of][:, type_of],
        size=np.ones_like(type_of),
        apart=np.zeros((0, 2), np.int64),
        n_cells=model.n_cells,
        min_size=model.min_size,
        max_size=model.max_size,
    )
    station = type_of * model.n_cells + search(problem, [cell_of], rng, clock)
    return np.bincount(station, minlength=machines.size).reshape(machines.shape)


def _solve_free(model: Model, start: Ints, rng: np.random.Generator, clock: Clock) -> Bounded:
    """The best plan found if capacities are ignored."""
    n_machines = int(start.sum())
    bound = bounds.neighbour_bound(model) * (1 - _BOUND_ROUNDING)
    best = free_search(model, start, n_machines, rng, clock)
    for effort in _EFFORTS:
        for restart in range(effort - 1):
            if clock.expired() or best.is_perfect:
                break
            n_changes = _n_shakes(n_machines, _FREE_SHAKE_DIVISORS, restart)
            start = shaken(model, best.machines, n_changes, rng)
            found = free_search(model, start, _RESTART_PATIENCE * n_machines, rng, clock)
            best = better_of(best, found)
        better = bounds.branch(model, best, effort**2, clock)
        if len(better.placements):
            best = solution(model, model.filled(better.placements[0]))
        bound = max(bound, min(better.rest_bound, best.moves))
        may_be_cheaper = better.rest_bound == best.moves and best.outlay > 0
        if better.rest_bound >= best.moves and not may_be_cheaper:
            break
    return Bounded(best, bound)


def _solve_capped(
    model: Model,
    uncapped: Bounded,
    known: Solution,
    rng: np.random.Generator,
    clock: Clock,
    proof: bool,
) -> Bounded:
    """The best plan found within the capacities, starting from the best one without them."""
    ideal, bound = uncapped
    best = better_of(known, solution(model, ideal.machines, ideal.cell))
    if model.n_choices <= _EASY_CHOICES and ideal.beats(best):
        stage = clock.portion(_QUICK_SEARCH_SHARE)
        best = better_of(best, capped_search(model, ideal, _QUICK_PATIENCE, rng, stage).best)
        best, bound = _prove(model, best, bound, clock.portion(_QUICK_PROOF_SHARE))
        if bound >= best.moves:
            return Bounded(best, bound)
    share = _CAPPED_SEARCH_SHARE if model.n_choices <= MAX_CHOICES else 1
    best = _search_with_restarts(model, ideal, best, rng, clock.portion(share))
    is_open = ideal.beats(best) or bound < best.moves
    if best is NO_PLAN or (proof and is_open):
        return _prove(model, best, bound, clock)
    return Bounded(best, bound)


def _search_with_restarts(
    model: Model, ideal: Solution, best: Solution, rng: np.random.Generator, clock: Clock
) -> Solution:
    """Search with capacities again and again, until that stops helping or `ideal` is matched."""
    n_machines = int(ideal.machines.sum())
    most_failures = n_machines // _MACHINES_PER_RESTART + 1
    start = ideal
    failures = 0
    while failures < most_failures and ideal.beats(best) and not clock.expired():
        found, promising = capped_search(model, start, _CAPPED_PATIENCE * n_machines, rng, clock)
        # Settling is only a heuristic, so HiGHS routes the parts again in the best placements.
        placements = [promising] if found is NO_PLAN else [promising, found.machines]
        for machines in placements:
            limit = _better_than(model, better_of(best, found))
            stage = clock.portion(_REROUTE_SHARE)
            rerouted = program(model, stage, limit, within=Within(machines, machines))
            found = better_of(found, rerouted.best)
        failures = 0 if found.beats(best) else failures + 1
        best = better_of(best, found)
        centre = ideal if best is NO_PLAN else best
        n_changes = _n_shakes(n_machines, _CAPPED_SHAKE_DIVISORS, failures)
        start = centre._replace(machines=shaken(model, centre.machines, n_changes, rng))
    return best


def _n_shakes(n_machines: int, divisors: tuple[int, ...], turn: int) -> int:
    """How many random changes to make before a restart. Large and small shakes take turns."""
    return min(n_machines, _MOST_SHAKES) // divisors[turn % len(divisors)]


def _prove(model: Model, best: Solution, bound: float, clock: Clock) -> Bounded:
    """Settle the fewest moves with the integer program, and then whether buying less would do."""
    cases = _open_cases(model, best, bound, clock)
    for case in cases:
        best, is_settled = _settle_case(model, best, case, clock)
        if not is_settled:
            # The cases come in order of their bounds, and all the earlier ones are settled.
            if best is NO_PLAN or _sees_single_moves(model, best.moves):
                bound = max(bound, case.bound)
            return Bounded(best, bound)
    if best is NO_PLAN:
        return Bounded(NO_PLAN, math.inf)
    for case in cases:
        best = _cheapest_in_case(model, best, case, clock)
    return Bounded(best, best.moves if _sees_single_moves(model, best.moves) else bound)


def _open_cases(model: Model, best: Solution, bound: float, clock: Clock) -> list[_Case]:
    """A case for each placement that could still win, or one for all if there are too many."""
    better = bounds.branch(model, best, _PROOF_EFFORT, clock.portion(_BRANCH_SHARE))
    is_complete = better.rest_bound > best.moves or better.rest_bound == math.inf
    if not is_complete:
        return [_Case(None, bound)]
    return [
        _Case(Within(stands, stands * model.most[:, None]), moves)
        for stands, moves in zip(better.placements, better.moves, strict=True)
    ]


def _settle_case(model: Model, best: Solution, case: _Case, clock: Clock) -> tuple[Solution, bool]:
    """The better of `best` and the case's best plan, and whether the case holds none better."""
    amount = model.work.amount
    while case.bound <= _better_than(model, best):
        limit = _better_than(model, best)
        found, is_settled = program(model, clock, limit, within=case.within)
        improved = found.beats(best)
        best = better_of(best, found)
        # Beside a huge quantity, HiGHS overlooks the small ones, and its optimum may be none.
        # Asked again with a lower limit, it keeps the huge one from moving and sees the others.
        was_blind = not _sees_single_moves(model, amount[amount <= limit].max(initial=0))
        if not (is_settled and improved and was_blind):
            return best, is_settled
    return best, True


def _cheapest_in_case(model: Model, best: Solution, case: _Case, clock: Clock) -> Solution:
    """The cheapest plan found in the case that has no more moves than `best`, or else `best`."""
    while best.outlay > 0 and case.bound <= best.moves:
        moves = best.moves * (1 + _LIMIT_ROUNDING)
        found = program(model, clock, moves, best.outlay - _OUTLAY_STEP, case.within).best
        if not found.beats(best):
            break
        best = found
    return best


def _better_than(model: Model, best: Solution) -> float:
    """The most moves that a better plan can have, as far as HiGHS can tell."""
    return min(best.moves - model.work.exact.step, best.moves * (1 - _SOLVER_TOLERANCE))


def _sees_single_moves(model: Model, moves: float) -> bool:
    """Whether HiGHS can see a single move of any part beside this many moves."""
    amount = model.work.amount
    smallest = amount[amount > 0].min(initial=math.inf)
    finest = model.work.exact.unit or _FRACTION_STEP * smallest
    return finest > _SOLVER_TOLERANCE * moves


def _without_idle_purchases(model: Model, best: Solution) -> Solution:
    """The plan without purchases that save nothing, which a search that was cut short may hold."""
    if best is NO_PLAN:
        return best
    returnable = best.machines.T * (best.machines.sum(axis=1) > model.least)
    each_machine = np.argwhere(returnable).repeat(returnable[returnable > 0], axis=0)
    for cell, machine_type in each_machine:
        fewer = best.machines.copy()
        fewer[machine_type, cell] -= 1
        if model.free_moves(fewer[..., None])[0] <= best.moves * (1 + _SUM_ROUNDING):
            best = better_of(best, solution(model, fewer, best.cell if model.capped else None))
    return best
