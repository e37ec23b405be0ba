"""A plan with capacities as an integer program, for HiGHS."""

from typing import Any

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

from ...optimize.limits import for_highs
from ...shop.operations import Ints
from .model import NO_PLAN, Model, Portion, Solution
from .routing import solution

MAX_CHOICES = 8_000  # operations × cells; HiGHS overruns its time limit on much more
_CHOICES_A_SECOND = 4_000  # what it can set up before it first looks at its clock


def program(
    model: Model, clock: Portion, moves: float, outlay: float = np.inf, within: Any = None
) -> tuple[Solution, bool]:
    """The best plan found with at most these moves and this outlay, and whether that is settled.

    The unknowns are the cell of each operation, the cell that each step leaves, the placement
    (`within` its least and most entries, if given), and the route of each part.
    """
    work, k, m = model.work, model.n_cells, len(model.least)
    n, n_routes = len(work.kind), len(work.owner)
    seconds = 0.9 * clock.left() - n * k / _CHOICES_A_SECOND / 4
    if n * k > MAX_CHOICES or seconds < n * k / _CHOICES_A_SECOND:
        return NO_PLAN, n * k <= MAX_CHOICES and clock.give_up()

    def pick(index: Ints, size: int) -> Any:
        return sparse.eye_array(size, format="csr")[index]

    def each_cell(matrix: Any) -> Any:
        return sparse.kron(matrix, sparse.eye_array(k))

    def all_cells(matrix: Any) -> Any:
        return sparse.kron(matrix, sparse.coo_array(np.ones((1, k))))

    amount = work.amount
    may_move = amount <= moves  # so that a huge quantity does not drown the others
    scale = (amount * may_move).max(initial=0) / 1000 or 1
    cost, kind = amount * may_move / scale, pick(work.kind, m)
    single = np.repeat((model.most == 1)[work.kind] & work.forced, k)
    leaving = each_cell(pick(work.source, n) - pick(work.target, n))
    price, owned = model.price / (model.budget or 1), model.on_hand
    kinds, none = sparse.eye_array(m), None
    rows: list[tuple[Any, ...]] = [
        (all_cells(sparse.eye_array(n)), none, none, -pick(work.route, n_routes), 0, 0),
        (none, none, none, pick(work.owner, len(work.quantity)).T, 1, 1),
        (leaving, -sparse.eye_array(leaving.shape[0]), none, none, -np.inf, 0),
        (sparse.eye_array(n * k), none, -each_cell(kind), none, np.where(single, 0, -np.inf), 0),
        (each_cell(kind.T * work.load), none, -each_cell(kinds), none, -np.inf, 0),
        (none, none, all_cells(kinds), none, model.least, model.most),
        (none, none, each_cell(np.ones((1, m))), none, model.min_size, model.max_size),
        (none, none, all_cells(price[None]), none, 0, (model.budget > 0) + price @ owned),
        (none, none, all_cells(model.thrift[None]), none, 0, outlay + model.thrift @ owned),
        (none, all_cells(cost[None]), none, none, 0, moves / scale),
    ]
    ones = [np.ones(next(b for b in row if b is not None).shape[0]) for row in rows]
    low = np.concatenate([one * row[4] for one, row in zip(ones, rows, strict=True)])
    high = np.concatenate([one * row[5] for one, row in zip(ones, rows, strict=True)])
    sizes = n * k, len(cost) * k, m * k, n_routes
    fewest, most = within or (np.zeros((m, k)), np.repeat(model.most, k))
    result = milp(
        np.concatenate([np.zeros(n * k), np.repeat(cost, k), np.zeros(m * k + n_routes)]),
        integrality=np.repeat([1, 0, 1, 1], sizes),
        bounds=Bounds(
            np.r_[np.zeros(sizes[0] + sizes[1]), fewest.ravel(), np.zeros(n_routes)],
            np.r_[np.ones(n * k), np.repeat(may_move, k), most.ravel(), np.ones(n_routes)],
        ),
        constraints=LinearConstraint(for_highs(sparse.bmat([row[:4] for row in rows])), low, high),
        options={"time_limit": seconds, "mip_rel_gap": 0},
    )
    if result.status == 1:
        clock.give_up()
    if result.x is None:
        return NO_PLAN, result.status == 2
    chosen, _, machines, _ = np.split(result.x.round().astype(np.int64), np.cumsum(sizes)[:3])
    found = solution(model, machines.reshape(m, k), chosen.reshape(n, k) @ np.arange(1, k + 1) - 1)
    return found, result.status == 0 and found is not NO_PLAN
