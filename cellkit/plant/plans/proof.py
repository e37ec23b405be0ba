"""Lower bounds on a plan's moves, and proofs that a plan is best.

Branch and bound ignores capacities, so its bounds hold with them too. It gives the types their sets
of cells one after another, the busiest type first. A type that has no set yet is taken to stand in
every cell that has room. That can only spare moves, so a partial placement's moves are a bound on
all the ways to complete it, and it is dropped if it cannot beat the best plan known.

With capacities, an integer program then settles each placement that could still win.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from ...compare.optimal.clock import Clock
from ...shop.operations import Floats, Ints
from ...solver import Outcome, Rows, solve_integer_program
from ..layout import sums_by
from .problem import SLACK, Candidate, PlanProblem, better_of

# Branch and bound.
_MOST_CELLS = 12  # since it lists every set of cells
_WORK_PER_EFFORT = 25_000_000  # operations × partial placements × types
_OVERHEAD = 200  # a partial placement costs as much work as so many more operations
_CHUNK_WORK = 4_000_000  # operations × partial placements that are held in memory at once
_MOST_RIVALS = 300  # each may need an integer program of its own
_SAME_OUTLAY = 1e-9  # outlays that are closer than this differ only by rounding
_BOUND_ROUNDING = 1e-12  # the share by which rounding may have raised a bound
_PROOF_EFFORT = 4  # for listing the placements that a proof with capacities must settle
_LISTING_SHARE = 0.3  # of the time, for the same

# The integer program.
LARGEST_PROGRAM = 8_000  # operations × cells; HiGHS overruns its time limit on much larger models
_SET_UP_A_SECOND = 4_000  # what it can set up before it first looks at its clock
_TIME_SHARE = 0.9  # of the time left; the rest is for its usual overrun
_OVERRUN_SHARE = 0.25  # of the set-up time is held back too, as a large model overruns more
_LARGEST_COST = 1000  # the quantities are scaled so that the largest is this
_SOLVER_TOLERANCE = 1e-7  # the smallest difference that HiGHS sees, as a share of the moves
_FRACTION_STEP = 0.01  # with fractional quantities, it must see this share of the smallest
_OUTLAY_STEP = 1e-4  # the smallest saving in outlay that it is asked to look for
_LIMIT_ROUNDING = 1e-9  # the share by which it may exceed moves that it only has to match


def neighbour_bound(problem: PlanProblem) -> float:
    """At best, each machine shares its cell with as many of its busiest neighbours as fit.

    Only parts with one route count, and each purchase is taken to help the type that gains most.
    """
    busiest_first = np.sort(problem.traffic(problem.is_forced))[:, ::-1]
    n_mates = max(problem.max_size - 1, 1)
    # Types × machines: the traffic that the type's first, second, ... machine keeps in a cell.
    kept = np.add.reduceat(busiest_first, np.arange(0, problem.n_types, n_mates), axis=1)
    machine = np.arange(kept.shape[1])
    is_impossible = machine >= problem.most[:, None]
    is_optional = (machine >= problem.least[:, None]) & ~is_impossible
    not_bought = np.sort(kept[is_optional])[::-1][(problem.most - problem.least).max() :]
    ends = kept[is_impossible].sum() + not_bought.sum()
    return ends / 2 * (1 - _BOUND_ROUNDING)


class _Partials(NamedTuple):
    """Partial placements, along the last axis of each array."""

    moves: Floats  # a bound on the moves of any completion
    outlay: Floats  # a bound on its outlay
    masks: np.ndarray  # types × partials: the cells of each type, as bits
    size: np.ndarray  # cells × partials: the machines that are placed so far
    alike: np.ndarray  # bit c is set if cells c and c + 1 have the same types so far
    bought: Floats  # 3 × partials: the purchases as a number, as money and as outlay

    def taken(self, index: np.ndarray) -> "_Partials":
        return _Partials(*(array.take(index, axis=-1) for array in self))


def branch(
    problem: PlanProblem, best: Candidate, effort: int, clock: Clock
) -> tuple[list[tuple[Ints, float]], float]:
    """The placements that could beat `best`, and a bound on the moves of any that is not listed.

    The best come first, each with its moves. They have a 1 where a type stands, however many do.

    Args:
        problem: The problem.
        best: The best plan known.
        effort: How much work may be done. If too many partial placements could still beat `best`,
            the worst are dropped, and the bound covers them.
        clock: The time limit.
    """
    if problem.n_cells > _MOST_CELLS:
        return [], 0
    sets = np.arange(1, 2**problem.n_cells).astype(problem.bits.dtype)
    set_size = (sets & problem.bits[:, None] > 0).sum(axis=0)
    work_each = len(problem.type) + _OVERHEAD
    work_per_partial = np.sum(set_size <= problem.most.max()) * work_each * problem.n_types
    width = max(effort * _WORK_PER_EFFORT // work_per_partial, 1)
    volume = sums_by(problem.type, problem.quantity[problem.part], problem.n_types)
    order = np.argsort(-volume, kind="stable")
    order = order[~problem.is_shared[order]]
    purchase = np.array([np.ones(problem.n_types), problem.price, problem.relative_price])

    bound = np.inf
    partials = _Partials(
        moves=np.zeros(1),
        outlay=np.zeros(1),
        masks=np.zeros((problem.n_types, 1), sets.dtype),
        size=np.zeros((problem.n_cells, 1), np.int16),
        alike=sets[-1:] >> 1,
        bought=(purchase @ (problem.least - problem.on_hand))[:, None],
    )
    for depth, machine_type in enumerate(order):
        options = sets[set_size <= problem.most[machine_type]]
        chunk = max(_CHUNK_WORK // (len(options) * work_each), 1)
        parents = partials
        partials = parents.taken(np.arange(0))
        for some in np.array_split(np.arange(len(parents.moves)), len(parents.moves) // chunk + 1):
            if clock.expired():
                return [], min(bound, parents.moves.min())
            more = _children(problem, parents.taken(some), options, order[depth:], purchase, best)
            partials = _Partials(*map(np.hstack, zip(partials, more, strict=True)))
            ranked = np.lexsort((partials.outlay, partials.moves))
            bound = partials.moves[ranked[width:]].min(initial=bound)
            partials = partials.taken(ranked[:width])
        if not len(partials.moves):
            break
    stands = (partials.masks.T[:_MOST_RIVALS, :, None] & problem.bits > 0).astype(int)
    rivals = list(zip(stands, partials.moves, strict=False))
    return rivals, partials.moves[_MOST_RIVALS:].min(initial=bound)


def _children(
    problem: PlanProblem,
    parents: _Partials,
    options: np.ndarray,
    unplaced: Ints,
    purchase: Floats,
    best: Candidate,
) -> _Partials:
    """Give the next type a set of cells in each parent, and keep the results that could win.

    Args:
        problem: The problem.
        parents: The partial placements.
        options: The sets of cells that the type may get, as bits.
        unplaced: That type, and then those that follow.
        purchase: What a machine of each type adds to the three rows of `_Partials.bought`.
        best: The best plan known.
    """
    machine_type = unplaced[0]
    # Cells can be renumbered. So of two that are alike so far, the second gets a type only if the
    # first does.
    parent, option = np.nonzero(parents.alike[:, None] & (options >> 1) & ~options == 0)
    member = (options & problem.bits[:, None] > 0).astype(np.int16)
    n_bought = np.maximum(member.sum(axis=0) - problem.least[machine_type], 0)
    size = parents.size[:, parent] + member[:, option]
    bought = parents.bought[:, parent] + purchase[:, machine_type, None] * n_bought[option]

    n_machines = problem.on_hand.sum() + bought[0]
    n_fillers = (size.clip(problem.min_size).sum(axis=0) - n_machines).clip(0)  # for small cells
    _, money, outlay = bought + purchase[:, problem.cheapest, None] * n_fillers
    is_allowed = size.max(axis=0) <= problem.max_size
    is_allowed &= n_machines <= problem.n_cells * problem.max_size
    is_allowed &= n_fillers <= (problem.most - problem.least).max()
    allowed = np.flatnonzero(is_allowed & (money <= problem.budget * (1 + SLACK)))

    parent = parent[allowed]
    cells = options[option[allowed]]
    outlay = outlay[allowed]
    size = size.take(allowed, axis=1)
    masks = parents.masks.take(parent, axis=1)
    masks[unplaced] = problem.bits @ (size < problem.max_size)
    masks[machine_type] = cells
    moves = problem.mask_moves(masks)
    alike = parents.alike[parent] & ~((cells >> 1) ^ cells)
    children = _Partials(moves, outlay, masks, size, alike, bought.take(allowed, axis=1))
    is_cheaper = (moves == best.moves) & (outlay < best.outlay - _SAME_OUTLAY)
    return children.taken(np.flatnonzero((moves < best.moves) | is_cheaper))


def prove(
    problem: PlanProblem, best: Candidate, bound: float, clock: Clock
) -> tuple[Candidate, float]:
    """The best plan within the capacities, and a bound, which is infinite if there is no plan.

    The fewest moves are settled first, and then whether buying less would do.
    """
    rivals, rest_bound = branch(problem, best, _PROOF_EFFORT, clock.portion(_LISTING_SHARE))
    most = problem.most[:, None]
    cases: list[tuple[Any, float]] = [((stands, stands * most), moves) for stands, moves in rivals]
    if rest_bound <= best.moves and rest_bound < np.inf:  # too many to settle one by one
        cases = [((0, np.repeat(most, problem.n_cells)), bound)]

    for within, case_bound in cases:
        # Beside a huge quantity, HiGHS overlooks the small ones, and its optimum may be none. Asked
        # again with a lower limit, it keeps the huge one from moving and sees the others.
        before = None
        while best is not before and case_bound <= best.moves - problem.exact.step:
            before = best
            best, is_settled = program(problem, best, within, clock)
            if not is_settled:
                # The cases come in order of their bounds, and all the earlier ones are settled.
                is_sure = not best.is_feasible or _sees_single_moves(problem, best.moves)
                return best, max(bound, case_bound) if is_sure else bound
    if not best.is_feasible:
        return best, np.inf

    for within, case_bound in cases:
        before = None
        while best is not before and best.outlay > 0 and case_bound <= best.moves:
            before = best
            best, _ = program(problem, best, within, clock, cheaper=True)
    return best, best.moves if _sees_single_moves(problem, best.moves) else bound


def _sees_single_moves(problem: PlanProblem, moves: float) -> bool:
    """Whether HiGHS can see a single move of any part beside this many moves."""
    smallest = problem.amount[problem.amount > 0].min(initial=math.inf)
    return (problem.exact.unit or _FRACTION_STEP * smallest) > _SOLVER_TOLERANCE * moves


def program(
    problem: PlanProblem, best: Candidate, within: Any, clock: Clock, cheaper: bool = False
) -> tuple[Candidate, bool]:
    """The better of `best` and an integer program's answer, and whether that program was settled.

    There are four blocks of unknowns, in this order:

        done      operations × cells   1 if the operation is done in the cell
        leaves    steps × cells        1 if the part leaves the cell at this step, which is a move
        machines  types × cells        the placement
        taken     routes               1 if the route's part takes it

    Every coefficient is scaled to a modest size, since HiGHS refuses a model with a huge one. It
    treats a tiny one as 0, which only loosens a limit, and each answer is checked again.

    Args:
        problem: The problem.
        best: The best plan known.
        within: Types × cells: the fewest and the most machines that may stand there.
        clock: The time limit.
        cheaper: Whether to look for a plan that buys less, and not for one with fewer moves.
    """
    if problem.size > LARGEST_PROGRAM:
        return best, False
    setting_up = problem.size / _SET_UP_A_SECOND
    seconds = _TIME_SHARE * clock.left() - _OVERRUN_SHARE * setting_up
    if seconds < setting_up:
        clock.give_up()
        return best, False

    most_moves = min(best.moves - problem.exact.step, best.moves * (1 - _SOLVER_TOLERANCE))
    most_outlay = np.inf
    if cheaper:
        most_moves = best.moves * (1 + _LIMIT_ROUNDING)
        most_outlay = best.outlay - _OUTLAY_STEP
    n_cells = problem.n_cells
    may_move = problem.amount <= most_moves  # the others stay put, and cannot drown small costs
    cost = problem.amount * may_move
    scale = cost.max(initial=0) / _LARGEST_COST or 1
    cost /= scale
    sizes = [problem.size, len(cost) * n_cells, problem.n_types * n_cells, len(problem.owner)]
    is_considered = np.isin(np.arange(len(problem.owner)), problem.choices)
    solved = solve_integer_program(
        _joined(sizes, 0, np.repeat(cost, n_cells), 0, 0),
        [_constraints(problem, cost, most_moves / scale, most_outlay)],
        whole=_joined(sizes, 1, 0, 1, 1),
        least=_joined(sizes, 0, 0, within[0], 0),
        most=_joined(sizes, 1, np.repeat(may_move, n_cells), within[1], is_considered),
        seconds=seconds,
    )
    if solved.outcome is Outcome.OUT_OF_TIME:
        clock.give_up()
    if solved.values is None:
        return best, solved.outcome is Outcome.INFEASIBLE
    done, _, machines, _ = np.split(solved.values.round().astype(int), np.cumsum(sizes)[:3])
    cell = done.reshape(-1, n_cells) @ np.arange(1, n_cells + 1) - 1  # -1 if it is done nowhere
    found = problem.checked(machines.reshape(-1, n_cells), cell)
    return better_of(best, found), solved.outcome is Outcome.OPTIMAL and found.is_feasible


def _constraints(problem: PlanProblem, cost: Floats, most_cost: float, most_outlay: float) -> Rows:
    """All the constraints of `program`. `cost` is the scaled quantity of each step."""
    n_cells = problem.n_cells

    def in_each_cell(matrix: Any) -> Any:
        return sparse.kron(matrix, sparse.eye_array(n_cells))

    def over_all_cells(matrix: Any) -> Any:
        return sparse.kron(matrix, sparse.coo_array(np.ones((1, n_cells))))

    operations, types, routes, parts, steps = (
        sparse.eye_array(len(each), format="csr")
        for each in (problem.type, problem.on_hand, problem.owner, problem.quantity, cost)
    )
    type_of = types[problem.type]
    change = operations[problem.source] - operations[problem.target]
    # With one machine of a type and no other route, its operations are done wherever it stands.
    has_one_place = np.repeat((problem.most == 1)[problem.type] & problem.is_forced, n_cells)
    fewest_done = np.where(has_one_place, 0, -np.inf)
    # A load that no station could carry stays impossible if it is cut down to this.
    load = type_of.T * np.minimum(problem.load, problem.most[problem.type] + 1)
    every_type = np.ones((1, problem.n_types))
    prices = np.array([problem.price / (problem.budget or 1), problem.relative_price])
    spending = prices @ problem.on_hand + (1, most_outlay)

    # Each entry has a matrix for each block of unknowns, and the least and the most of their sum.
    limits: list[tuple[list[Any], Any, Any]] = [
        # Each part takes one route, and each operation of that route is done in one cell.
        ([None, None, None, parts[problem.owner].T], 1, 1),
        ([over_all_cells(operations), None, None, -routes[problem.route]], 0, 0),
        # A part leaves a cell if one operation is done there and the next is not.
        ([in_each_cell(change), -in_each_cell(steps), None, None], -np.inf, 0),
        # An operation is done only where its type stands, and within the capacity there.
        ([in_each_cell(operations), None, -in_each_cell(type_of), None], fewest_done, 0),
        ([in_each_cell(load), None, -in_each_cell(types), None], -np.inf, 0),
        # Each type has an allowed number of machines, and so has each cell.
        ([None, None, over_all_cells(types), None], problem.least, problem.most),
        ([None, None, in_each_cell(every_type), None], problem.min_size, problem.max_size),
        # The purchases keep to the budget and to the outlay, and the moves keep to their limit.
        ([None, None, over_all_cells(prices), None], 0, spending),
        ([None, over_all_cells(cost[None]), None, None], 0, most_cost),
    ]
    blocks, *ends = zip(*limits, strict=True)
    heights = [next(each.shape[0] for each in row if each is not None) for row in blocks]
    return Rows(sparse.bmat(blocks), *(_joined(heights, *values) for values in ends))


def _joined(sizes: list[int], *blocks: Any) -> Floats:
    """One array, from a number or an array for each block of these sizes."""
    pairs = zip(sizes, blocks, strict=True)
    return np.concatenate([np.full(size, np.ravel(values), float) for size, values in pairs])
