"""Finding any design within the limits, or saying which of the limits conflict.

A quick greedy fill usually finds one. If it does not, an integer program decides the matter.
"""

from dataclasses import replace

import numpy as np
from scipy import sparse

from ...errors import InputError
from ...messages import Change, Do, Message, Remedy
from ...shop.operations import Ints
from ...solver import Outcome, Rows, solve_integer_program
from ...wording import counted
from .clock import Clock
from .limits import Limits
from .problem import Problem

_GRACE = 0.5  # seconds for finding any design at all, however short the time limit
_UNPLACED = -1
_NOT_FOUND = Message(
    "The time ran out before any design within the limits was found, though one may well exist.",
    Change("increase", "time_limit"),
    Do("Wider cell sizes, or fewer machines kept together or apart, would also help."),
)


def first_design(limits: Limits, clock: Clock) -> Ints:
    """Any allowed cell for each node of the problem, or an error that names the conflict."""
    cell = _allowed_design(limits, max(clock.left(), _GRACE))
    if cell is None:
        conflicting = _smallest_conflict(limits, Clock(max(clock.left(), _GRACE)))
        raise _conflict_error(conflicting)
    return cell


def _allowed_design(limits: Limits, seconds: float) -> Ints | None:
    """An allowed design, None if there is provably none, or a TimeoutError."""
    node_sizes = np.bincount(limits.node)
    most_apart = max(map(len, limits.groups("apart")), default=0)
    if not most_apart <= limits.n_cells <= len(node_sizes) or limits.contradictory():
        return None
    problem = limits.problem()
    if node_sizes.max() > problem.max_size:
        return None
    cell = _filled(problem, np.full(problem.n_nodes, _UNPLACED))
    if problem.faults(cell) == 0:
        return cell
    return _packed(problem, seconds)


def _filled(problem: Problem, cell: Ints) -> Ints:
    """Put each node without a cell, the most awkward first, in the emptiest cell it may enter."""
    conflicts = problem.conflicts()
    placed = cell != _UNPLACED
    loads = np.bincount(cell[placed], problem.size[placed], problem.n_cells).astype(np.float64)
    largest_first = np.lexsort((-conflicts.sum(axis=1), -problem.size))
    for node in largest_first:
        if cell[node] == _UNPLACED:
            barred = np.isin(np.arange(problem.n_cells), cell[conflicts[node] > 0])
            cell[node] = np.where(barred, np.inf, loads).argmin()
            loads[cell[node]] += problem.size[node]
    return cell


def _packed(problem: Problem, seconds: float) -> Ints | None:
    """Place the nodes that rules bind by an integer program. The free machines then fill up.

    The unknowns form a table with a column for each cell. It has a row for each bound node, with
    a 1 in the node's cell, and a last row that counts the free machines in each cell.
    """
    bound_nodes = np.union1d(np.flatnonzero(problem.size > 1), problem.apart)
    ruled = problem.within(bound_nodes, problem.n_cells)
    n_bound = ruled.n_nodes
    n_cells = ruled.n_cells
    each_cell = sparse.eye_array(n_cells)

    row_totals = np.append(np.ones(n_bound), problem.n_nodes - n_bound)
    row_sums = sparse.kron(sparse.eye_array(n_bound + 1), np.ones((1, n_cells)))
    cell_sizes = sparse.kron(np.append(ruled.size, 1)[None], each_cell)
    pair_of_end = np.repeat(np.arange(len(ruled.apart)), 2)
    pairs = sparse.csr_array(
        (np.ones(ruled.apart.size), (pair_of_end, ruled.apart.ravel())),
        shape=(len(ruled.apart), n_bound + 1),
    )
    constraints = [
        Rows(row_sums, row_totals, row_totals),
        Rows(cell_sizes, ruled.min_size, ruled.max_size),
        Rows(sparse.kron(pairs, each_cell), 0, 1),
    ]

    most = np.outer(row_totals, np.ones(n_cells))
    most[:n_bound] = np.tri(n_bound, n_cells)  # cells are alike, so node i needs only cells 0 to i
    outcome, values = solve_integer_program(
        np.zeros(most.size), constraints, whole=1, seconds=seconds, most=most.ravel()
    )
    if outcome is Outcome.INFEASIBLE:
        return None
    if values is None:
        raise TimeoutError(_NOT_FOUND)
    cell = np.full(problem.n_nodes, _UNPLACED)
    cell[bound_nodes] = values.reshape(most.shape)[:n_bound].argmax(axis=1)
    return _filled(problem, cell)


def _smallest_conflict(limits: Limits, clock: Clock) -> Limits:
    """Drop each limit without which the others are still impossible."""

    def if_impossible(fewer: Limits, otherwise: Limits) -> Limits:
        if clock.expired():
            return otherwise
        try:
            design = _allowed_design(fewer, clock.left())
        except TimeoutError:
            return otherwise
        return fewer if design is None else otherwise

    limits = if_impossible(replace(limits, min_size=1), limits)
    limits = if_impossible(replace(limits, max_size=limits.n_machines), limits)
    for rule in limits.rules:
        others = tuple(other for other in limits.rules if other is not rule)
        limits = if_impossible(replace(limits, rules=others), limits)
    return limits


def _conflict_error(limits: Limits) -> InputError:
    named = []
    remedies: list[Remedy] = [Do("Loosen or drop one of them.")]
    if not limits.contradictory():
        named.append(counted(limits.n_cells, "cell"))
        remedies.append(Change("set", "n_cells", purpose="for another number of cells"))
    if limits.min_size > 1:
        named.append(f"at least {limits.min_size:,} machines in a cell")
        remedies.append(Change("reduce", "min_size", purpose="to allow smaller cells"))
    if limits.max_size < limits.n_machines:
        named.append(f"at most {counted(limits.max_size, 'machine')} in a cell")
        remedies.append(Change("increase", "max_size", purpose="to allow larger cells"))
    named += map(str, limits.rules)
    return InputError(
        f"These limits conflict for {counted(limits.n_machines, 'machine')}: {'; '.join(named)}.",
        *remedies,
    )
