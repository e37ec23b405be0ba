"""The user's limits on cells: checking them, meeting them, or saying which ones conflict."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse.csgraph import connected_components

from ..errors import InputError
from ..helpers.arguments import whole_number
from ..helpers.wording import counted, listing
from ..shop.names import as_list, as_names, positions, refuse_repeats
from ..shop.operations import Floats, Ints
from ..shop.shop import Shop
from .clock import Clock
from .problem import Problem, between

_GRACE = 0.5  # seconds for finding any design at all, however short the time limit


class Rule(NamedTuple):
    """Machines that must all be "together" in one cell, or all "apart" in different ones."""

    kind: str
    names: tuple[str, ...]
    machines: tuple[int, ...]

    def __str__(self) -> str:
        return f"{self.kind} ({listing(self.names)})"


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

    @cached_property
    def node(self) -> Ints:
        """Each machine's node. Machines that must be together are one node."""
        links = [(group[0], i) for group in self.groups("together") for i in group]
        ends = tuple(np.array(links, dtype=np.int32).reshape(-1, 2).T)
        graph = sparse.csr_array((np.ones(len(links)), ends), shape=(self.n_machines,) * 2)
        return connected_components(graph, directed=False)[1].astype(np.int64)

    def contradictory(self) -> bool:
        """Whether two machines must be both together and apart."""
        return any(len(set(self.node[group])) < len(group) for group in self.groups("apart"))

    def problem(self, traffic: Floats | None = None) -> Problem:
        """The problem on the nodes. Without `traffic` it only tests the limits, and is small."""
        m, k, size = self.n_machines, self.n_cells, np.bincount(self.node)
        if traffic is None:
            traffic = np.broadcast_to(0.0, (len(size), len(size)))
        elif len(size) < m:
            traffic = between(traffic, self.node)
        apart = np.zeros((m, m), dtype=bool)
        for group in self.groups("apart"):
            apart[np.ix_(group, group)] = group[:, None] < group
        return Problem(
            traffic,
            size,
            self.node[np.argwhere(apart)],
            k,
            max(self.min_size, m - (k - 1) * self.max_size),  # what the other cells leave over
            min(self.max_size, m - (k - 1) * self.min_size),
        )


def read_limits(
    shop: Shop, n_cells: int, min_size: int, max_size: int | None, together: Any, apart: Any
) -> Limits:
    """An optimiser's arguments, checked."""
    m = len(shop.machines)
    k = whole_number(n_cells, "n_cells", 1, m, ", the number of machines")
    low = whole_number(min_size, "min_size", 1)
    high = max(m, low) if max_size is None else whole_number(max_size, "max_size", 1)
    if low > high:
        raise InputError(
            f"min_size={low} conflicts with max_size={high}. Make min_size the smaller."
        )
    if k * low > m:
        raise InputError(
            f"n_cells={k} conflicts with min_size={low}: that takes {k * low} machines, and the "
            f"shop has {m}. Lower min_size to {m // k}, or ask for fewer cells."
        )
    if k * high < m:
        raise InputError(
            f"n_cells={k} conflicts with max_size={high}: that holds {k * high} machines, and the "
            f"shop has {m}. Raise max_size to {-(-m // k)}, or ask for more cells."
        )
    rules = [*_rules(shop, "together", together), *_rules(shop, "apart", apart)]
    return Limits(m, k, low, min(high, m), tuple(rules))


def first_design(limits: Limits, clock: Clock) -> Ints:
    """Any allowed cell for each node of the problem, or an error that names the conflict."""
    cell = _allowed(limits, max(clock.left(), _GRACE))
    if cell is None:
        raise _conflict(limits, Clock(max(clock.left(), _GRACE)))
    return cell


def _rules(shop: Shop, kind: str, groups: Iterable[Any]) -> Iterable[Rule]:
    for group in as_list(groups, kind, "[('Saw', 'Mill')]"):
        names = as_names(as_list(group, kind, f"{kind}=[('Saw', 'Mill')]"), kind)
        refuse_repeats(names, "machine", f"A group in {kind}")
        if len(names) < 2:
            raise InputError(
                f"The group {names} in {kind} is too small. Name two or more machines."
            )
        yield Rule(kind, tuple(names), tuple(positions(names, shop.machines, "machine", kind)))


def _allowed(limits: Limits, seconds: float) -> Ints | None:
    """An allowed design, None if there is provably none, or a TimeoutError."""
    crowd, size = max(map(len, limits.groups("apart")), default=0), np.bincount(limits.node)
    if not crowd <= limits.n_cells <= len(size) or limits.contradictory():
        return None
    if size.max() > (problem := limits.problem()).max_size:
        return None
    cell = _filled(problem, np.full(problem.n_nodes, -1))
    return cell if problem.faults(cell) == 0 else _packed(problem, seconds)


def _filled(problem: Problem, cell: Ints) -> Ints:
    """Put each node without a cell, the most awkward first, in the emptiest cell it may enter."""
    conflicts, placed = problem.conflicts(), cell >= 0
    loads = np.bincount(cell[placed], problem.size[placed], problem.n_cells).astype(np.float64)
    for node in np.lexsort((-conflicts.sum(axis=1), -problem.size)):
        if cell[node] < 0:
            barred = np.isin(np.arange(problem.n_cells), cell[conflicts[node] > 0])
            cell[node] = np.where(barred, np.inf, loads).argmin()
            loads[cell[node]] += problem.size[node]
    return cell


def _packed(problem: Problem, seconds: float) -> Ints | None:
    """Place the nodes that rules bind by an integer program; single free machines fill up."""
    bound = np.union1d(np.flatnonzero(problem.size > 1), problem.apart)
    part = problem.within(bound, problem.n_cells)
    n, k, cells = part.n_nodes, part.n_cells, sparse.eye_array(part.n_cells)
    ends = np.repeat(np.arange(len(part.apart)), 2), part.apart.ravel()
    pairs = sparse.csr_array((np.ones(part.apart.size), ends), shape=(len(part.apart), n + 1))
    nodes = sparse.kron(sparse.eye_array(n + 1), np.ones((1, k)))  # the last counts free machines
    amounts = np.append(np.ones(n), problem.n_nodes - n)
    most = np.repeat(amounts, k)
    most[: n * k] = (np.arange(k) <= np.arange(n)[:, None]).ravel()  # cells are interchangeable
    rows: Sequence[tuple[Any, Any, Any]] = (
        (nodes, amounts, amounts),
        (sparse.kron(np.append(part.size, 1)[None], cells), part.min_size, part.max_size),
        (sparse.kron(pairs, cells), 0, 1),
    )
    constraints = [LinearConstraint(for_highs(a), low, high) for a, low, high in rows if a.shape[0]]
    result = milp(
        np.zeros(len(most)),
        integrality=1,
        bounds=Bounds(0, most),
        constraints=constraints,
        options={"time_limit": seconds},
    )
    if result.status == 2:
        return None
    if result.x is None:
        raise TimeoutError(
            "Time ran out before any design within the limits was found. One may well exist: "
            "raise time_limit, or loosen min_size, max_size, together or apart."
        )
    cell = np.full(problem.n_nodes, -1)
    cell[bound] = result.x[: n * k].reshape(n, k).argmax(axis=1)
    return _filled(problem, cell)


def for_highs(matrix: Any) -> sparse.csc_array:
    """A constraint matrix with 32-bit indices, which scipy before 1.15 insists on."""
    matrix = sparse.csc_array(matrix, dtype=np.float64)
    matrix.indices, matrix.indptr = matrix.indices.astype(np.int32), matrix.indptr.astype(np.int32)
    return matrix


def _conflict(limits: Limits, clock: Clock) -> InputError:
    """Drop each limit that the rest are impossible without, and name those that remain."""

    def impossible(fewer: Limits) -> bool:
        try:
            return not clock.expired() and _allowed(fewer, clock.left()) is None
        except TimeoutError:
            return False

    for change in {"min_size": 1}, {"max_size": limits.n_machines}:
        fewer = replace(limits, **change)  # type: ignore[arg-type]
        limits = fewer if impossible(fewer) else limits
    for rule in limits.rules:
        fewer = replace(limits, rules=tuple(r for r in limits.rules if r is not rule))
        limits = fewer if impossible(fewer) else limits
    named = [] if limits.contradictory() else [f"n_cells={limits.n_cells}"]
    named += [f"min_size={limits.min_size}"] * (limits.min_size > 1)
    named += [f"max_size={limits.max_size}"] * (limits.max_size < limits.n_machines)
    return InputError(
        f"These limits conflict for {counted(limits.n_machines, 'machine')}: "
        f"{'; '.join([*named, *map(str, limits.rules)])}. Loosen or drop one of them."
    )
