"""The search for a plan, in turns with the proof.

1. A large shop starts from cells that keep each type whole, so that no work has to be divided.
2. Capacities are ignored. Tabu search finds a good placement, and branch and bound either proves it
   best or finds a better one. Both are repeated with more effort until the proof is complete.
3. If that plan overloads a machine, a second tabu search takes the capacities into account.
4. An integer program proves the result, if the problem is small enough.

Each step of a tabu search draws many small changes and makes the best, even if it is worse than
making none. A station that has just changed is *tabu* for a few steps, which keeps the search from
turning back.
"""

import numpy as np

from ...compare.optimal.clock import Clock
from ...compare.optimal.problem import Problem
from ...compare.optimal.search import search
from ...shop.operations import Ints
from .problem import SLACK, Candidate, PlanProblem, better_of
from .proof import LARGEST_PROGRAM, branch, neighbour_bound, program, prove
from .routing import FIRST_TOLL, HIGHEST_PENALTY, TollRouter, shortest_ways

# Each stage gets this share of the time that is left when it starts.
_START_SHARES = (0.3, 0.9)  # the cells that keep each type whole, rising from the one to the other
_START_TYPES = (100, 1000)  # between so many types
_FREE_SHARE = 0.2  # the search that ignores the capacities, if there are any
_REPAIR_SHARE = 0.5  # making an overloaded start fit
_QUICK_SHARE = 0.5  # a short search in an easy problem, and then the first try to prove it
_CAPPED_SHARE = 0.75  # the search with capacities, if a proof may follow
_REROUTE_SHARE = 0.2  # an integer program that routes the parts in one given placement

_FEW_MACHINES = 30  # so many need no good start, unless they have very many operations
_EASY_SIZE = 200  # operations × cells, up to which a proof is quicker than a thorough search
_EFFORTS = (1, 4, 16)  # an effort of e makes e - 1 restarts, and branches with an effort of e²
_MOST_SHAKES = 40  # a restart makes a random change for each machine, up to so many
_SHAKE_DIVISORS = (4, 1, 2)  # that number is divided by each of these in turn

# Drawing changes. A number from 0 to 1 decides what a change does. Where both ranges hold it, one
# purchase replaces another, and where neither does, a machine moves.
_RETURN_BELOW = 0.3
_BUY_ABOVE = 0.05
_BUY_BELOW = 0.4
_MAKE_ROOM_CHANCE = 0.5  # that a machine makes room although its cell is not full
_SWAP_CHANCE = 0.75  # that it then takes the place of the first machine, and not a random one
_MOST_DRAWS = 800  # changes that are drawn for one step
_FEWEST_DRAWS = 2  # in however large a shop
_STEP_WORK = 20_000_000  # between those limits, a step judges so many operations × placements
_WIDE_MASK_WORK = 10  # more than 64 cells need Python's own integers, which are so much slower
_ENTRY_WORK = 8  # an entry of a placement costs as much work as so many operations

# Without capacities.
_RESTART_PATIENCE = 2  # steps without a record for each machine, after a restart
_FREE_TENURE = 8  # a change is tabu for a random number of steps below this
_MANY_MACHINES = 40  # from this many machines on, a step that sets a record makes several changes
_MOST_COMBINED = 20  # it tries to combine so many of the best changes

# With capacities.
_CAPPED_PATIENCE = 3  # steps without a record for each machine
_QUICK_PATIENCE = 5  # such steps in all, in the short search of an easy problem
_MACHINES_PER_RESTART = 4  # one more fruitless restart is made for so many machines
_CAPPED_TENURE = 3  # rerouting is itself random, so a longer memory only drives the search away
_ROUND_WORK = 40_000  # operations × cells × placements in one round of rerouting
_MOST_REROUTED = 40  # placements in a step, in however small a shop
_STEP_SHARES = np.geomspace(1, 0.5, 6)  # of the safe share of parts, in each round of a step
_PENALTY_GROWTH = 1.1  # after a step that ends overloaded
_PENALTY_DECAY = 0.9  # after one that does not
_LOWEST_PENALTY = 0.1
_TOLL_PER_PENALTY = 4  # a step inherits tolls of at most this many times the penalty


def first_candidate(problem: PlanProblem, rng: np.random.Generator, clock: Clock) -> Candidate:
    """An allowed placement, with each part on its first route. It may be overloaded.

    In a large shop, it groups the types that have much traffic between them, and keeps all the
    machines of a type together as far as the sizes of the cells allow.
    """
    machines = np.zeros((problem.n_types, problem.n_cells), int)
    types = np.flatnonzero(problem.least)
    is_small = problem.least.sum() <= _FEW_MACHINES and problem.size <= LARGEST_PROGRAM
    if not is_small and len(types) >= problem.n_cells:
        counts = problem.least[types]
        traffic = problem.traffic(np.isin(problem.route, problem.choices[0]))[np.ix_(types, types)]
        size = np.minimum(counts, problem.max_size)
        apart = np.zeros((0, 2), int)
        graph = Problem(traffic, size, apart, *problem.sizes)
        largest_first = np.argsort(np.argsort(-size)) % problem.n_cells
        stage = clock.portion(np.interp(len(types), _START_TYPES, _START_SHARES))
        machines[types, search(graph, [largest_first], rng, stage)] = counts
    machines = problem.resized(machines)
    return problem.checked(machines, shortest_ways(problem, machines, problem.choices[:1]))


def solve(
    problem: PlanProblem, start: Candidate, rng: np.random.Generator, clock: Clock, proof: bool
) -> tuple[Candidate, float]:
    """A plan that is at least as good as `start`, and a bound on the moves of any plan.

    The bound is infinite if there is certainly no plan.

    Args:
        problem: The problem.
        start: An allowed placement, whose operations need not fit it.
        rng: The source of random numbers.
        clock: The time limit.
        proof: Whether to spend time on proving a plan that has capacities.
    """
    best = problem.checked(start.machines, start.cell)
    if problem.load.any():
        best, bound = _solve_capped(problem, best, rng, clock, proof)
    else:
        best, bound = _solve_free(problem, start.machines, rng, clock)
    return _without_idle_purchases(problem, best), min(bound, best.moves)


def _solve_free(
    problem: PlanProblem, start: Ints, rng: np.random.Generator, clock: Clock
) -> tuple[Candidate, float]:
    """The best plan found if capacities are ignored, and a bound."""
    n_machines = start.sum()
    bound = 0 if clock.expired() else neighbour_bound(problem)
    best = _free_search(problem, start, n_machines, rng, clock)
    for effort in _EFFORTS:
        for restart in range(effort - 1):
            if clock.expired() or best.moves == best.outlay == 0:
                break
            start = _shaken(problem, best.machines, restart + 1, rng, clock)
            found = _free_search(problem, start, _RESTART_PATIENCE * n_machines, rng, clock)
            best = better_of(best, found)
        rivals, rest_bound = branch(problem, best, effort**2, clock)
        if rivals:
            best = _unrouted(problem, problem.filled(rivals[0][0]))
        bound = max(bound, min(rest_bound, best.moves))
        may_be_cheaper = rest_bound == best.moves and best.outlay > 0
        if rest_bound >= best.moves and not may_be_cheaper:
            break
    return best._replace(cell=shortest_ways(problem, best.machines, problem.choices)), bound


def _unrouted(problem: PlanProblem, machines: Ints) -> Candidate:
    """The placement with its moves if capacities are ignored, but with no cells for the work."""
    (moves,) = problem.free_moves(machines[..., None])
    return Candidate(machines, np.zeros(0, int), moves, problem.outlay(machines))


def _solve_capped(
    problem: PlanProblem, best: Candidate, rng: np.random.Generator, clock: Clock, proof: bool
) -> tuple[Candidate, float]:
    """The best plan found within the capacities, and a bound."""
    router = TollRouter(problem, rng)
    if not best.is_feasible:
        best = router.repaired(best, clock.portion(_REPAIR_SHARE))
    ideal, bound = _solve_free(problem, best.machines, rng, clock.portion(_FREE_SHARE))
    best = better_of(best, problem.checked(ideal.machines, ideal.cell))
    if problem.size <= _EASY_SIZE and ideal.beats(best):
        found, _ = _capped_search(router, ideal, _QUICK_PATIENCE, clock.portion(_QUICK_SHARE))
        best = better_of(best, found)
        best, bound = prove(problem, best, bound, clock.portion(_QUICK_SHARE))
        if bound >= best.moves:
            return best, bound

    stage = clock.portion(_CAPPED_SHARE if problem.size <= LARGEST_PROGRAM else 1)
    start = ideal
    failures = 0
    n_machines = ideal.machines.sum()
    most_failures = n_machines // _MACHINES_PER_RESTART
    while failures <= most_failures and ideal.beats(best) and not stage.expired():
        found, promising = _capped_search(router, start, _CAPPED_PATIENCE * n_machines, stage)
        found = better_of(best, found)
        # Rerouting by tolls is only a heuristic, so HiGHS routes the parts again.
        for machines in promising:
            found, _ = program(problem, found, (machines, machines), stage.portion(_REROUTE_SHARE))
        failures = failures + 1 if found is best else 0
        best = found
        centre = best if best.is_feasible else ideal
        start = centre._replace(machines=_shaken(problem, centre.machines, failures, rng, stage))

    is_open = ideal.beats(best) or bound < best.moves
    if problem.size <= LARGEST_PROGRAM and (not best.is_feasible or (proof and is_open)):
        return prove(problem, best, bound, clock)
    return best, bound


def _without_idle_purchases(problem: PlanProblem, best: Candidate) -> Candidate:
    """The plan without purchases that get no work, which a search that was cut short may hold."""
    for machine_type in np.flatnonzero(best.machines.sum(axis=1) > problem.least):
        for cell in np.repeat(np.arange(problem.n_cells), best.machines[machine_type]):
            fewer = best.machines.copy()
            fewer[machine_type, cell] -= 1
            best = better_of(best, problem.checked(fewer, best.cell))
    return best


# Tabu search


def _free_search(
    problem: PlanProblem, machines: Ints, patience: int, rng: np.random.Generator, clock: Clock
) -> Candidate:
    """The best placement found without capacities, until `patience` steps set no record."""
    tabu_steps = np.zeros(machines.shape)  # how long each station stays tabu
    best = _unrouted(problem, machines)
    idle_steps = 0
    while idle_steps < patience and (best.moves or best.outlay) and not clock.expired():
        idle_steps += 1
        near = _neighbours(problem, machines, rng)
        if not near.size:
            continue
        moves = problem.free_moves(near)
        outlay = problem.outlay(near)
        is_tabu = (near[tabu_steps > 0] != machines[tabu_steps > 0, None]).any(axis=0)
        is_tabu &= moves >= best.moves  # a change that sets a record is never held back
        top, *further = np.lexsort((outlay, moves, is_tabu))[:_MOST_COMBINED]

        chosen = Candidate(near[..., top], best.cell, moves[top], outlay[top])
        if machines.sum() >= _MANY_MACHINES and chosen.moves < best.moves:
            for index in further:
                trial = chosen.machines + near[..., index] - machines
                if problem.allows(trial) and not clock.expired():
                    chosen = better_of(chosen, _unrouted(problem, trial))
        is_new = chosen.machines != machines
        tabu_steps = np.where(is_new, rng.integers(1, _FREE_TENURE), tabu_steps - 1)
        machines = chosen.machines
        if chosen.beats(best):
            best = chosen
            idle_steps = 0
    return best


def _capped_search(
    router: TollRouter, start: Candidate, patience: int, clock: Clock
) -> tuple[Candidate, list[Ints]]:
    """The best plan found within the capacities from a start, and the placements that did best.

    The work must be fitted into a placement before its moves are known. That is slow, so it is done
    only for the changes that look best without capacities. The search may pass through overloaded
    placements, at a penalty that rises while it is overloaded and falls while it is not.
    """
    problem = router.problem
    rng = router.rng
    n_rerouted = np.clip(_ROUND_WORK // problem.size, 1, _MOST_REROUTED)
    best = router.repaired(start, clock)
    machines = promising = best.machines
    cell = best.cell
    tabu_steps = np.zeros(machines.shape)
    toll = np.full(machines.shape, FIRST_TOLL)
    penalty = 1.0
    lowest_score = np.inf
    idle_steps = 0
    while idle_steps < patience and (best.moves or best.outlay) and not clock.expired():
        idle_steps += 1
        near = _neighbours(problem, machines, rng)
        is_tabu = (near[tabu_steps > 0] != machines[tabu_steps > 0, None]).any(axis=0)
        doubt = rng.exponential(1, len(is_tabu))
        estimate = problem.free_moves(near) + router.typical_quantity * doubt
        tried = np.lexsort((estimate, is_tabu))[:n_rerouted]

        near = np.dstack([near[..., tried], machines])  # the present placement is rerouted further
        found = router.reroute(near, cell, toll, penalty, router.safe_share * _STEP_SHARES, clock)
        if found.best.beats(best):
            best = found.best
            idle_steps = 0

        chosen = np.lexsort((problem.outlay(near)[:-1], found.score[:-1]))[0] if len(tried) else 0
        is_new = near[..., chosen] != machines
        tabu_steps = np.where(is_new, rng.integers(1, _CAPPED_TENURE), tabu_steps - 1)
        machines = near[..., chosen]
        cell = found.cell[:, chosen]
        is_overloaded = found.score[chosen] > problem.moves(cell) * (1 + SLACK)
        penalty *= _PENALTY_GROWTH if is_overloaded else _PENALTY_DECAY
        penalty = np.clip(penalty, _LOWEST_PENALTY, HIGHEST_PENALTY)
        toll = np.minimum(found.toll[..., chosen], _TOLL_PER_PENALTY * penalty)
        if found.score[chosen] < lowest_score:
            promising = machines
            lowest_score = found.score[chosen]
    return best, [promising, best.machines]


# Changes to a placement


def _shaken(
    problem: PlanProblem, machines: Ints, turn: int, rng: np.random.Generator, clock: Clock
) -> Ints:
    """The placement after some changes at random. Large and small shakes take turns."""
    divisor = _SHAKE_DIVISORS[turn % len(_SHAKE_DIVISORS)]
    for _ in range(min(machines.sum(), _MOST_SHAKES) // divisor):
        if not clock.expired() and (near := _neighbours(problem, machines, rng)).size:
            machines = near[..., 0]
    return machines


def _neighbours(problem: PlanProblem, machines: Ints, rng: np.random.Generator) -> np.ndarray:
    """Types × cells × placements: distinct, allowed placements that differ by one change.

    A change moves a machine to another cell, buys one, gives back one that was bought, or replaces
    one purchase with another. A machine in the cell that is entered may leave it to make room.
    """
    work_each = len(problem.type) + _ENTRY_WORK * machines.size
    if problem.bits.dtype == object:
        work_each *= _WIDE_MASK_WORK
    n_draws = np.clip(_STEP_WORK // work_each, _FEWEST_DRAWS, _MOST_DRAWS)
    # List the single machines, cell after cell.
    station = np.repeat(np.arange(machines.size), machines.T.ravel())
    cell_of, type_of = np.divmod(station, problem.n_types)
    size = machines.sum(axis=0)
    returnable = np.flatnonzero((machines.sum(axis=1) > problem.least)[type_of])
    for_sale = np.flatnonzero(problem.most > problem.least)

    action, swap_draw, room_draw = rng.random((3, n_draws))
    returns = (action < _RETURN_BELOW) & (len(returnable) > 0)
    buys = (action > _BUY_ABOVE) & (action < _BUY_BELOW) & (len(for_sale) > 0)
    leaves = returns | ~buys
    enters = buys | ~returns
    leaver = rng.integers(len(type_of), size=n_draws)
    leaver[returns] = rng.choice(returnable, returns.sum())
    source = cell_of[leaver]
    target, elsewhere = rng.integers(problem.n_cells, size=(2, n_draws))
    entering_type = type_of[leaver]
    entering_type[buys] = rng.choice(for_sale, buys.sum())
    displaced = type_of[(size.cumsum() - size)[target] + rng.integers(size[target])]
    makes_room = enters & ((size[target] == problem.max_size) | (room_draw < _MAKE_ROOM_CHANCE))
    makes_room &= ~leaves | (target != source)
    edits = [
        (type_of[leaver], source, -1 * leaves),
        (entering_type, target, enters),
        (displaced, target, -1 * makes_room),
        (displaced, np.where(swap_draw < _SWAP_CHANCE, source, elsewhere), makes_room),
    ]

    # Each station gets a random code. Equal changes then have equal sums of codes, and a change
    # that alters nothing has the sum 0.
    code = rng.integers(2**60, size=machines.shape)
    signature = np.zeros(n_draws, int)
    changed = np.repeat(machines.astype(np.int16)[..., None], n_draws, axis=2)
    for machine_type, cell, added in edits:
        changed[machine_type, cell, np.arange(n_draws)] += added
        signature += added * code[machine_type, cell]
    signature, distinct = np.unique(signature * problem.allows(changed), return_index=True)
    return changed.take(distinct[signature != 0], axis=2)
