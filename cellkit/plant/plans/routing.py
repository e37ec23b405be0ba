"""Once the machines stand: which route each part takes, and the cell of each operation."""

from itertools import pairwise
from typing import Any

import numpy as np

from ...shop.operations import Floats, Ints
from .model import NO_PLAN, SLACK, Model, Solution
from .work import Work


def cheapest_ways(work: Work, cost: Floats) -> Ints:
    """Operations × placements: the cells of each part's cheapest way, and -1 on its other routes.

    This is dynamic programming. Working back from the last step, each operation adds the cost of
    the best way to finish, in which a change of cell costs 1. Then, working forwards, a part
    stays in its cell unless moving is cheaper.

    Args:
        work: The operations.
        cost: Cells × operations × placements: the cost of doing the operation there, counted in
            moves of its part. The array is overwritten.
    """
    for step, following in reversed(list(pairwise(work.steps))):
        staying = cost[:, following]
        moving = staying.min(axis=0) + 1
        n_routes = staying.shape[1]
        cost[:, step][:, :n_routes] += np.minimum(staying, moving)

    least = cost.min(axis=0)
    cell = cost.argmin(axis=0)
    worth_staying = (cost <= least + 1).ravel()
    flat_index = np.arange(cell.size).reshape(cell.shape)
    for previous, step in pairwise(work.steps):
        last_cell = cell[previous][: step.stop - step.start]
        stays = worth_staying[last_cell * cell.size + flat_index[step]]
        np.copyto(cell[step], last_cell, where=stays)
    if not work.has_choice:
        return cell

    first_step = work.steps[0]
    route_cost = np.zeros((len(work.owner), cell.shape[1]))
    route_cost[first_step] = least[first_step]
    best_choice = route_cost[work.choices].argmin(axis=0)
    taken = np.take_along_axis(work.choices.T, best_choice, axis=1)
    return np.where(taken[work.part] == work.route[:, None], cell, -1)


def moves_of(work: Work, cell: Ints) -> Any:
    """The moves when the operations are done in these cells, for one placement or for many."""
    return work.amount @ (cell[work.source] != cell[work.target])


def loads_of(model: Model, cell: Ints, group: Ints, n_groups: int) -> Floats:
    """Cells × groups × placements: the load, as a number of machines.

    Args:
        model: The problem.
        cell: Operations × placements: where each operation is done.
        group: The group of each operation, such as its machine type.
        n_groups: How many groups there are.
    """
    n_placements = cell.shape[1]
    row = cell + 1  # row 0 collects the routes that are not taken
    flat_index = (row * n_groups + group[:, None]) * n_placements + np.arange(n_placements)
    size = (model.n_cells + 1) * n_groups * n_placements
    sums: Any = np.bincount(flat_index.ravel(), np.repeat(model.work.load, n_placements), size)
    return sums.reshape(-1, n_groups, n_placements)[1:]


def solution(model: Model, machines: Ints, cell: Ints | None = None) -> Solution:
    """The solution with this placement, or `NO_PLAN` if it breaks any limit.

    Args:
        model: The problem.
        machines: The placement.
        cell: The cell of each operation. Without it, each part makes the fewest moves it can.
    """
    work = model.work
    if cell is None:
        barred = np.where(machines.T > 0, 0.0, np.inf)
        cell = cheapest_ways(work, barred[:, work.type, None])[:, 0]
    load = loads_of(model, cell[:, None], work.type, model.n_types)[..., 0].T
    overloaded = model.capped and (load > machines * (1 + SLACK)).any()
    lacks_machine = ((machines[work.type, cell] < 1) & (cell >= 0)).any()
    if overloaded or lacks_machine or not model.allows(machines[..., None])[0]:
        return NO_PLAN
    moves = float(moves_of(work, cell))
    return Solution(moves, float(model.outlay(machines)), machines.astype(np.int64), cell)
