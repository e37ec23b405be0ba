"""A plan with capacities as an integer program.

There are four blocks of unknowns, in this order:

    done      operations × cells   1 if the operation is done in the cell
    leaves    steps × cells        1 if the part leaves the cell at this step, which is a move
    machines  types × cells        the placement
    taken     routes               1 if the route's part takes it

Every coefficient is scaled to a modest size, since HiGHS refuses a model with a huge one. It
treats a tiny one as 0, which only loosens a limit, and `solution` checks each answer again.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from ...compare.optimal.clock import Clock
from ...shop.operations import Floats, Ints
from ...solver import Outcome, Rows, solve_integer_program
from .model import NO_PLAN, Model, Solution
from .routing import solution

MAX_CHOICES = 8_000  # operations × cells; HiGHS overruns its time limit on much larger models
_CHOICES_A_SECOND = 4_000  # what it can set up before it first looks at its clock
_TIME_SHARE = 0.9  # of the time left; the rest is for its usual overrun
_OVERRUN_SHARE = 0.25  # of the set-up time is held back too, as a large model overruns more
_LARGEST_COST = 1000  # the quantities are scaled so that the largest is this


class Within(NamedTuple):
    """Types × cells: the fewest and the most machines that may stand there."""

    fewest: np.ndarray
    most: np.ndarray


class Answer(NamedTuple):
    """What the integer program found."""

    best: Solution  # or NO_PLAN
    is_settled: bool  # whether it showed that nothing is better, or that there is no plan


class _Limit(NamedTuple):
    """Rows of constraints: `low` <= the sum of each matrix times its unknowns <= `high`."""

    low: ArrayLike
    high: ArrayLike
    done: Any = None
    leaves: Any = None
    machines: Any = None
    taken: Any = None


def program(
    model: Model,
    clock: Clock,
    moves: float,
    outlay: float = np.inf,
    within: Within | None = None,
) -> Answer:
    """The plan with the fewest moves, among those within these further limits.

    Args:
        model: The problem.
        clock: The time limit.
        moves: The most moves that the plan may have.
        outlay: The highest outlay that it may have.
        within: Limits on its placement.
    """
    if model.n_choices > MAX_CHOICES:
        return Answer(NO_PLAN, is_settled=False)
    setting_up = model.n_choices / _CHOICES_A_SECOND
    seconds = _TIME_SHARE * clock.left() - _OVERRUN_SHARE * setting_up
    if seconds < setting_up:
        clock.give_up()
        return Answer(NO_PLAN, is_settled=False)

    work = model.work
    n_cells = model.n_cells
    may_move = work.amount <= moves  # the others stay put, so that they cannot drown small costs
    scale = (work.amount * may_move).max(initial=0) / _LARGEST_COST or 1
    cost = work.amount * may_move / scale
    if within is None:
        within = Within(np.zeros((model.n_types, n_cells)), np.repeat(model.most, n_cells))
    sizes = [model.n_choices, len(cost) * n_cells, model.n_types * n_cells, len(work.owner)]
    solved = solve_integer_program(
        _joined(sizes, leaves=np.repeat(cost, n_cells)),
        [_stacked(_limits(model, cost, moves / scale, outlay))],
        whole=_joined(sizes, done=1, machines=1, taken=1),
        least=_joined(sizes, machines=within.fewest),
        most=_joined(sizes, 1, np.repeat(may_move, n_cells), within.most, 1),
        seconds=seconds,
    )
    if solved.outcome is Outcome.OUT_OF_TIME:
        clock.give_up()
    if solved.values is None:
        return Answer(NO_PLAN, is_settled=solved.outcome is Outcome.INFEASIBLE)

    done, _, machines, _ = np.split(solved.values.round().astype(np.int64), np.cumsum(sizes)[:3])
    cell = done.reshape(-1, n_cells) @ np.arange(1, n_cells + 1) - 1  # -1 if it is done nowhere
    found = solution(model, machines.reshape(-1, n_cells), cell)
    return Answer(found, is_settled=solved.outcome is Outcome.OPTIMAL and found is not NO_PLAN)


def _limits(model: Model, cost: Floats, most_cost: float, most_outlay: float) -> list[_Limit]:
    """All the constraints. `cost` is the scaled quantity of each step."""
    work = model.work
    n_cells = model.n_cells

    def in_each_cell(matrix: Any) -> Any:
        return sparse.kron(matrix, sparse.eye_array(n_cells))

    def over_all_cells(matrix: Any) -> Any:
        return sparse.kron(matrix, sparse.coo_array(np.ones((1, n_cells))))

    operations = sparse.eye_array(work.n_operations)
    types = sparse.eye_array(model.n_types)
    type_of = _picking(work.type, model.n_types)
    route_of = _picking(work.route, len(work.owner))
    routes_of_part = _picking(work.owner, len(work.quantity)).T
    step = _picking(work.source, work.n_operations) - _picking(work.target, work.n_operations)
    # A load that no station could carry stays impossible if it is cut down to this.
    load = np.minimum(work.load, model.most[work.type] + 1)
    # With one machine of a type and no other route, its operations are done wherever it stands.
    has_one_place = np.repeat((model.most == 1)[work.type] & work.forced, n_cells)
    price = model.price / (model.budget or 1)
    budget = 1 if model.budget > 0 else 0
    return [
        # Each operation of a route that is taken is done in one cell.
        _Limit(0, 0, done=over_all_cells(operations), taken=-route_of),
        # Each part takes one route.
        _Limit(1, 1, taken=routes_of_part),
        # A part leaves a cell if one operation is done there and the next is not.
        _Limit(-np.inf, 0, done=in_each_cell(step), leaves=-sparse.eye_array(len(cost) * n_cells)),
        # An operation is done only in a cell that has its machine type.
        _Limit(
            np.where(has_one_place, 0, -np.inf),
            0,
            done=sparse.eye_array(model.n_choices),
            machines=-in_each_cell(type_of),
        ),
        # Each station's load is within its capacity.
        _Limit(-np.inf, 0, done=in_each_cell(type_of.T * load), machines=-in_each_cell(types)),
        # Each type has an allowed number of machines, and so has each cell.
        _Limit(model.least, model.most, machines=over_all_cells(types)),
        _Limit(model.min_size, model.max_size, machines=in_each_cell(np.ones((1, model.n_types)))),
        # The machines beyond those on hand keep to the budget, and to the outlay.
        _Limit(0, budget + price @ model.on_hand, machines=over_all_cells(price[None])),
        _Limit(
            0,
            most_outlay + model.relative_price @ model.on_hand,
            machines=over_all_cells(model.relative_price[None]),
        ),
        # The moves keep to their limit.
        _Limit(0, most_cost, leaves=over_all_cells(cost[None])),
    ]


def _picking(index: Ints, size: int) -> Any:
    """The matrix whose row i has a single 1, in column `index[i]`."""
    return sparse.eye_array(size, format="csr")[index]


def _stacked(limits: list[_Limit]) -> Rows:
    """The constraints as one matrix over all the unknowns."""
    blocks = []
    lows = []
    highs = []
    for limit in limits:
        matrices = [limit.done, limit.leaves, limit.machines, limit.taken]
        n_rows = next(matrix.shape[0] for matrix in matrices if matrix is not None)
        blocks.append(matrices)
        lows.append(np.full(n_rows, limit.low, dtype=float))
        highs.append(np.full(n_rows, limit.high, dtype=float))
    return Rows(sparse.bmat(blocks), np.concatenate(lows), np.concatenate(highs))


def _joined(
    sizes: list[int],
    done: ArrayLike = 0,
    leaves: ArrayLike = 0,
    machines: ArrayLike = 0,
    taken: ArrayLike = 0,
) -> Floats:
    """One value for each unknown, from a number or an array for each block."""
    blocks = zip(sizes, (done, leaves, machines, taken), strict=True)
    return np.concatenate([np.full(size, np.ravel(values), dtype=float) for size, values in blocks])
