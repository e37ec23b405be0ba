"""The user's limits on cells: their number, their sizes, and machines to keep together or apart.

A quick greedy fill usually finds a design within them. If it does not, an integer program finds one
or shows which of the limits conflict.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from ...errors import InputError
from ...messages import Change, Message, Remedy
from ...shop.names import Names, as_list, as_names, positions, refuse_repeats
from ...shop.operations import Floats, Ints
from ...shop.shop import Shop
from ...solver import Outcome, Rows, solve_integer_program
from ...wording import counted, listing
from .clock import Clock
from .problem import Problem, between
from .sizes import sizes_for


class Rule(NamedTuple):
    """Machines that must all be "together" in one cell, or all "apart" in different ones."""

    kind: str
    names: Names
    machines: tuple[int, ...]

    def __str__(self) -> str:
        return f"machines {listing(self.names)} {self.kind}"


@dataclass(frozen=True)
class Limits:
    """What a design must satisfy."""

    n_machines: int
    n_cells: int
    min_size: int
    max_size: int
    rules: tuple[Rule, ...]

    def groups(self, kind: str) -> list[Ints]:
        """The machines of each rule of this kind."""
        return [np.array(rule.machines) for rule in self.rules if rule.kind == kind]

    def names(self, kind: str) -> tuple[Names, ...]:
        """The same groups, by the machines' names."""
        return tuple(rule.names for rule in self.rules if rule.kind == kind)

    @cached_property
    def node(self) -> Ints:
        """Each machine's node. Machines that must be together are one node."""
        links = sparse.lil_array((self.n_machines, self.n_machines))
        for group in self.groups("together"):
            links[group[0], group] = 1
        _, node = connected_components(links, directed=False)
        return node.astype(np.int64)

    def contradictory(self) -> bool:
        """Whether two machines must be both together and apart."""
        return any(len(set(self.node[group])) < len(group) for group in self.groups("apart"))

    def problem(self, traffic: Floats | None = None) -> Problem:
        """The problem on the nodes. Without `traffic` it only tests the limits, and is small."""
        size = np.bincount(self.node)
        if traffic is None:
            traffic = np.broadcast_to(0.0, (len(size), len(size)))
        elif len(size) < self.n_machines:
            traffic = between(traffic, self.node)

        apart = np.zeros((self.n_machines, self.n_machines), dtype=bool)
        for group in self.groups("apart"):
            apart[np.ix_(group, group)] = group[:, None] < group

        # A cell has whatever the other cells leave over, which may narrow its limits.
        others = self.n_cells - 1
        min_size = max(self.min_size, self.n_machines - others * self.max_size)
        max_size = min(self.max_size, self.n_machines - others * self.min_size)
        apart_nodes = self.node[np.argwhere(apart)]
        return Problem(traffic, size, apart_nodes, self.n_cells, min_size, max_size)


def read_limits(
    shop: Shop, n_cells: int, min_size: int, max_size: int | None, together: Any, apart: Any
) -> Limits:
    """An optimiser's arguments, checked."""
    n_machines = len(shop.machines)
    sizes = sizes_for(n_machines, n_cells, min_size, max_size)
    rules = (*_rules(shop, "together", together), *_rules(shop, "apart", apart))
    return Limits(n_machines, *sizes, rules)


def _rules(shop: Shop, kind: str, groups: Iterable[Any]) -> Iterator[Rule]:
    for group in as_list(groups, kind, "[('Saw', 'Mill')]"):
        names = as_names(as_list(group, kind, f"{kind}=[('Saw', 'Mill')]"), kind)
        refuse_repeats(names, "machine", f"A group in {kind}")
        if len(names) < 2:
            raise InputError(
                f"The group {names} in `{kind}` is too small. Name two or more machines."
            )
        yield Rule(kind, tuple(names), tuple(positions(names, shop.machines, "machine", kind)))


_GRACE = 0.5  # seconds for finding any design at all, however short the time limit
_UNPLACED = -1
_NOT_FOUND = Message(
    "The time ran out before any design within the limits was found, though one may well exist.",
    Change("increase", "time_limit"),
    "Wider cell sizes, or fewer machines kept together or apart, would also help.",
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
    most_apart = max(map(len, limits.groups("apart")), default=0)
    if not most_apart <= limits.n_cells <= limits.node.max() + 1 or limits.contradictory():
        return None
    problem = limits.problem()
    if problem.size.max() > problem.max_size:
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
    each_row = sparse.eye_array(n_bound + 1, format="csr")

    row_totals = np.append(np.ones(n_bound), problem.n_nodes - n_bound)
    row_sums = sparse.kron(each_row, np.ones((1, n_cells)))
    cell_sizes = sparse.kron(np.append(ruled.size, 1)[None], each_cell)
    first, second = ruled.apart.T
    pairs = each_row[first, :] + each_row[second, :]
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
    remedies: list[Remedy] = ["Loosen or drop one of them."]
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
