"""The user's limits on cells: their number, their sizes, and machines to keep together or apart."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from ...errors import InputError
from ...shop.names import as_list, as_names, positions, refuse_repeats
from ...shop.operations import Floats, Ints
from ...shop.shop import Shop
from ...wording import listing
from .problem import Problem, between
from .sizes import sizes_for


class Rule(NamedTuple):
    """Machines that must all be "together" in one cell, or all "apart" in different ones."""

    kind: str
    names: tuple[str, ...]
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

    def names(self, kind: str) -> tuple[tuple[str, ...], ...]:
        """The same groups, by the machines' names."""
        return tuple(rule.names for rule in self.rules if rule.kind == kind)

    @cached_property
    def node(self) -> Ints:
        """Each machine's node. Machines that must be together are one node."""
        links = [(group[0], machine) for group in self.groups("together") for machine in group]
        first, second = np.array(links, dtype=np.int32).reshape(-1, 2).T
        shape = (self.n_machines, self.n_machines)
        graph = sparse.csr_array((np.ones(len(links)), (first, second)), shape=shape)
        _, node = connected_components(graph, directed=False)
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
    return Limits(n_machines, sizes.n_cells, sizes.min_size, sizes.max_size, rules)


def _rules(shop: Shop, kind: str, groups: Iterable[Any]) -> Iterator[Rule]:
    for group in as_list(groups, kind, "[('Saw', 'Mill')]"):
        names = as_names(as_list(group, kind, f"{kind}=[('Saw', 'Mill')]"), kind)
        refuse_repeats(names, "machine", f"A group in {kind}")
        if len(names) < 2:
            raise InputError(
                f"The group {names} in `{kind}` is too small. Name two or more machines."
            )
        yield Rule(kind, tuple(names), tuple(positions(names, shop.machines, "machine", kind)))
