"""The work that the search sees: which machine types each part needs, and how much of them."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse

from ....shop.operations import Floats, Ints, Operations
from ....shop.shop import Shop
from ..placement import capacities_of, loads_of
from ..rules import Bools, counts_of, ratio, sums_by

# Where a capacity is not known, a cell is reckoned to need enough machines of a type that none
# gets more than this many times the type's average load.
MOST_LOAD_OVER_AVERAGE = 2.0
DEALING_ROUNDS = 50  # A shuffle tries this often to give no part the same type twice.


class Needs(NamedTuple):
    """One entry for each part and each machine type that it visits, in order of part."""

    part: Ints
    machine: Ints
    quantity: Floats  # the part's share of the quantity
    work: Floats  # that share times the part's operations on the type
    load: Floats  # in the shop's unit of time; without times, in pieces


class Unshared(NamedTuple):
    """What is left of the demand when some machine types are shared."""

    length: Floats  # how many unshared types each part needs
    exponents: Floats  # each length that occurs, less one
    group: Ints  # the position of each part's length among those
    quantity: Floats  # types × lengths: each part's quantity, divided evenly among its types
    work: float  # all the work on unshared types


@dataclass(frozen=True, eq=False)
class Demand:
    """Parts with one route each. Quantities are shares of the whole shop's quantity."""

    operations: Operations
    load: Floats  # of each operation
    counts: Ints  # how many machines of each type are on hand
    capacity: Floats  # of one machine of each type; infinite if it is not known
    _unshared: dict[bytes, Unshared] = field(default_factory=dict, init=False)

    @property
    def quantity(self) -> Floats:
        """Each part's share of the quantity."""
        return self.operations.quantity

    @property
    def n_types(self) -> int:
        """The number of machine types."""
        return len(self.counts)

    @cached_property
    def needs(self) -> Needs:
        """The operations, with those of one part on one type added up."""
        ops = self.operations
        pairs, entry = np.unique(ops.part * self.n_types + ops.machine, return_inverse=True)
        part, machine = np.divmod(pairs, self.n_types)
        quantity = ops.quantity[part]
        work = quantity * np.bincount(entry)
        return Needs(part, machine, quantity, work, sums_by(entry, self.load))

    @cached_property
    def visits(self) -> sparse.csr_array:
        """The 0/1 matrix of parts × types."""
        return sparse.csr_array(self.operations.incidence.T)

    @cached_property
    def visitors(self) -> list[Ints]:
        """The parts that visit each type."""
        by_type = self.visits.tocsc()
        return np.split(by_type.indices.astype(np.int64), by_type.indptr[1:-1])

    @cached_property
    def type_quantity(self) -> Floats:
        """The share of the quantity that visits each type."""
        return sums_by(self.needs.machine, self.needs.quantity, self.n_types)

    @cached_property
    def type_parts(self) -> Floats:
        """The share of the parts that visit each type."""
        return np.bincount(self.needs.machine, minlength=self.n_types) / len(self.quantity)

    @cached_property
    def spread(self) -> Floats:
        """How much the parts that visit each type are like all parts, from 0 to 1.

        A service is visited by parts of every family, even if it is not visited often.
        """
        visits = self.visits.astype(np.float64)
        both = (visits.T @ visits).toarray()
        of_all = self.type_parts
        overlap = np.minimum(ratio(both, both.diagonal()[:, None]), of_all)
        return ratio(overlap.sum(axis=1) - of_all, of_all.sum() - of_all)

    @cached_property
    def type_work(self) -> Floats:
        """The work on each type."""
        return sums_by(self.needs.machine, self.needs.work, self.n_types)

    @cached_property
    def most_load(self) -> Floats:
        """The most load that one machine of each type should be given."""
        average = sums_by(self.needs.machine, self.needs.load, self.n_types) / self.counts
        known = np.isfinite(self.capacity)
        return np.where(known, np.maximum(self.capacity, average), MOST_LOAD_OVER_AVERAGE * average)

    def types_of(self, part: int) -> Ints:
        """The machine types that a part needs."""
        first, end = self.visits.indptr[part : part + 2]
        return self.visits.indices[first:end]

    def by_type(self, cell: Ints, n_cells: int, values: Floats) -> Floats:
        """Types × cells: the sum of `values`, one for each need, given the `cell` of each part.

        Parts whose cell is `n_cells` are left out.
        """
        slot = cell[self.needs.part] * self.n_types + self.needs.machine
        sums = sums_by(slot, values, (n_cells + 1) * self.n_types)
        return sums.reshape(n_cells + 1, self.n_types)[:n_cells].T

    def unshared(self, shared: Bools) -> Unshared:
        """The demand on the types that are not `shared`."""
        key = shared.tobytes()
        if key not in self._unshared:
            length = self.visits @ (~shared).astype(np.float64)
            lengths, group = np.unique(np.maximum(length, 1), return_inverse=True)
            each = ratio(self.quantity, length)[self.needs.part]
            quantity = self.by_type(group, len(lengths), each)
            work = float(self.type_work[~shared].sum())
            self._unshared[key] = Unshared(length, lengths - 1, group, quantity, work)
        return self._unshared[key]

    def scaled(self, factor: Floats) -> "Demand":
        """The demand with each part's quantity multiplied. Parts that come to 0 are left out."""
        ops = self.operations
        quantity = ops.quantity * factor
        stays = (quantity > 0) & (np.diff(ops.starts) > 0)
        kept = stays[ops.part]
        part = (stays.cumsum() - 1)[ops.part[kept]]
        operations = replace(ops, part=part, machine=ops.machine[kept], quantity=quantity[stays])
        return replace(self, operations=operations, load=(self.load * factor[ops.part])[kept])

    def sample(self, size: int, rng: np.random.Generator) -> "Demand":
        """At most `size` parts that stand for all, with every high-volume part among them.

        This is the priority sampling of Duffield, Lund and Thorup (2007).
        """
        if len(self.quantity) <= size:
            return self
        priority = self.quantity / (1 - rng.random(len(self.quantity)))
        threshold = np.partition(priority, -size - 1)[-size - 1]
        factor = np.maximum(1, threshold / self.quantity)
        return self.scaled(np.where(priority > threshold, factor, 0))

    def shuffled(self, shared: Bools, rng: np.random.Generator) -> "Demand":
        """A demand with no families: the visits to unshared types are dealt out again at random.

        Each type keeps its number of visits, and each part its quantity and its number of types.
        """
        needs = self.needs
        machine = needs.machine.copy()
        dealt = ~shared[machine]
        machine[dealt] = _dealt_out(needs.part[dealt], machine[dealt], self.n_types, rng)
        operations = replace(self.operations, part=needs.part, machine=machine)
        return Demand(operations, needs.quantity, self.counts, np.full(self.n_types, np.inf))


def _dealt_out(part: Ints, machine: Ints, n_types: int, rng: np.random.Generator) -> Ints:
    """The machines in random order. One that a part gets twice is swapped with any other."""
    machine = rng.permutation(machine)
    for _ in range(DEALING_ROUNDS):
        is_repeat = np.ones(len(part), dtype=bool)
        is_repeat[np.unique(part * n_types + machine, return_index=True)[1]] = False
        if not is_repeat.any():
            break
        is_repeat[rng.integers(len(part), size=is_repeat.sum())] = True
        machine[is_repeat] = rng.permutation(machine[is_repeat])
    return machine


def demand_of(shop: Shop, route_share: Floats) -> Demand:
    """The demand in which each route of the shop makes this share of its part's quantity."""
    routes = shop.routes
    quantity = ratio(shop.arrays.quantity, shop.arrays.quantity.sum())[routes.part]
    n_types = len(shop.machines)
    operations = Operations(routes.route, routes.machine, quantity, n_types, shop.arrays.ordered)
    every_route = Demand(operations, loads_of(shop), counts_of(shop), capacities_of(shop))
    return every_route.scaled(route_share)
