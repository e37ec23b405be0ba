"""What a grouping of machine types is worth: the quantity that its cells own beyond chance.

All values are shares of the shop's quantity. A rating only steers the search. It estimates how
the machines of a type would be divided, and the advice is counted afresh from the routings.
"""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse

from ...shop.operations import Bools, Floats, Ints, Operations, table_of_sums
from ...shop.shop import Shop
from ..layout import ROUNDING, capacities_of, counts_of, loads_of, ratio, sums_by
from .assessment import MAX_WORK_SHARE, MIN_OWN_WORK, MIN_SIZE
from .placing import FULL, Grouping

# Where a capacity is not known, a cell is reckoned to need enough machines of a type that none
# gets more than this many times the type's average load.
MOST_LOAD_OVER_AVERAGE = 2.0
# Even in a plant with true cells, some parts stray into any other cell. So that two cells are not
# joined for the sake of these, a cell's gain counts this much more for each halving of its share
# of the work. Two equal cells are then joined only if that owns about a tenth more.
SMALLNESS_BONUS = 0.16
# A cell must close at least this share of the gap between what chance gives it and all of the
# quantity that passes through it. A slice of a job shop closes almost none.
MIN_BEYOND_CHANCE = 0.25
# A cell must gain this much divided by the number of machines in the shop, or else ENOUGH_GAIN.
MIN_GAIN = 0.3
ENOUGH_GAIN = 0.015
PLACE_COST = 0.00001  # A machine type that adds nothing to a cell is left out of it.
SPLIT_COST = 0.001  # Machines of one type stay together unless parting them gains this much.
LACK_COST = 0.3  # If the cells lack a machine, they lose this share of what it would have made.
SHARING_COST = 0.03  # Sharing a machine type must gain this much,
TRIP_COST = 0.12  # and also this share of the quantity of its main users, who must now travel.
# A type is no service unless these shares of its visitors come from outside its main cell.
MIN_OTHER_PARTS = 0.15
MIN_OTHER_QUANTITY = 0.1


class Limits(NamedTuple):
    """What the user allows the search to do."""

    max_size: int  # the most machines in one cell
    given: Bools  # the machine types that are shared in any case
    spare_machines: int  # how many more machines may be proposed as shared


class Needs(NamedTuple):
    """One entry for each part and each machine type that it visits."""

    part: Ints
    machine: Ints
    quantity: Floats  # the part's share of the quantity
    work: Floats  # that share times the part's operations on the type
    load: Floats  # in the shop's unit of time; without times, in pieces


class Unshared(NamedTuple):
    """What is left of the demand when some machine types are shared.

    A part that needs only one type is owned wherever that stands, so it says nothing about a
    cell. The other parts are called long.
    """

    length: Ints  # how many unshared types each part needs
    long_quantity: Floats  # of each part, or 0 if it is not long
    work: Floats  # of each part
    by_length: Floats  # the long quantity with each length, from 0
    by_type: Floats  # the long quantity, with that of each part divided evenly among its types


@dataclass(frozen=True, eq=False)
class Demand:
    """The work that the search sees: parts with one route each, and their share of the quantity."""

    operations: Operations
    load: Floats  # of each operation
    counts: Ints  # how many machines of each type are on hand
    capacity: Floats  # of one machine of each type; infinite if it is not known
    _unshared: dict[bytes, Unshared] = field(default_factory=dict, init=False)

    @property
    def quantity(self) -> Floats:
        """Each part's share of the quantity."""
        return self.operations.quantity

    @cached_property
    def needs(self) -> Needs:
        """The operations, with those of one part on one type added up."""
        ops = self.operations
        pairs, entry = np.unique(ops.part * ops.n_machines + ops.machine, return_inverse=True)
        part, machine = np.divmod(pairs, ops.n_machines)
        quantity = ops.quantity[part]
        work = quantity * np.bincount(entry)
        return Needs(part, machine, quantity, work, sums_by(entry, self.load))

    @cached_property
    def visits(self) -> sparse.csr_array:
        """The 0/1 matrix of parts × types."""
        return sparse.csr_array(self.operations.incidence.T)

    @cached_property
    def type_parts(self) -> Floats:
        """The share of the parts that visit each type."""
        return self.visits.mean(axis=0)

    @cached_property
    def type_quantity(self) -> Floats:
        """The share of the quantity that visits each type."""
        return self.quantity @ self.visits

    @cached_property
    def type_work(self) -> Floats:
        """The work on each type."""
        return sums_by(self.needs.machine, self.needs.work, len(self.counts))

    @cached_property
    def spread(self) -> Floats:
        """How much the parts that visit each type are like all parts, from 0 to 1.

        A service is visited by parts of every family, even if it is not visited often.
        """
        both = self.operations.shared_parts
        of_all = self.type_parts
        overlap = np.minimum(ratio(both, both.diagonal()[:, None]), of_all)
        return ratio(overlap.sum(axis=1) - of_all, of_all.sum() - of_all)

    @cached_property
    def most_load(self) -> Floats:
        """The most load that one machine of each type should be given."""
        average = sums_by(self.needs.machine, self.needs.load, len(self.counts)) / self.counts
        most = np.where(np.isfinite(self.capacity), self.capacity, MOST_LOAD_OVER_AVERAGE * average)
        return np.maximum(FULL * most, average)

    def by_type(self, cell: Ints, n_cells: int, values: np.ndarray) -> Floats:
        """Types × cells: the sum of `values`, one for each need, given the `cell` of each part.

        Parts whose cell is `n_cells` are left out.
        """
        shape = len(self.counts), n_cells + 1
        return table_of_sums(shape, self.needs.machine, cell[self.needs.part], values)[:, :-1]

    def unshared(self, shared: Bools) -> Unshared:
        """The demand on the types that are not `shared`."""
        key = shared.tobytes()
        if key not in self._unshared:
            length = (self.visits @ ~shared).astype(np.int64)
            quantity = self.quantity * (length > 1)
            work = sums_by(self.needs.part, self.needs.work * ~shared[self.needs.machine])
            by_type = ratio(quantity, length) @ self.visits
            self._unshared[key] = Unshared(
                length, quantity, work, sums_by(length, quantity), by_type
            )
        return self._unshared[key]

    def scaled(self, factor: Floats) -> "Demand":
        """The demand with each part's quantity multiplied. Parts that come to 0 are left out.

        The others are sorted by their quantity and routing, so that their names decide no tie.
        """
        ops = self.operations
        quantity = ops.quantity * factor * (np.diff(ops.starts) > 0)
        step = np.arange(len(ops.part)) - ops.starts[ops.part]
        routing_key = sums_by(ops.part, np.sin(ops.machine + np.sqrt(step + 2)), ops.n_parts)
        order = np.lexsort((routing_key, -quantity))
        kept = np.flatnonzero(quantity[ops.part])
        part = np.argsort(order)[ops.part]
        kept = kept[np.argsort(part[kept], kind="stable")]
        quantity = quantity[order[: np.count_nonzero(quantity)]]
        operations = replace(ops, part=part[kept], machine=ops.machine[kept], quantity=quantity)
        return replace(self, operations=operations, load=(self.load * factor[ops.part])[kept])

    def sample(self, size: int, rng: np.random.Generator) -> "Demand":
        """At most `size` parts that stand for all, with every high-volume part among them.

        This is the priority sampling of Duffield, Lund and Thorup (2007).
        """
        if len(self.quantity) <= size:
            return self
        priority = self.quantity / (1 - rng.random(len(self.quantity)))
        threshold = np.sort(priority)[-size - 1]
        return self.scaled((priority > threshold) * np.maximum(1, threshold / self.quantity))


def demand_of(shop: Shop, route_share: np.ndarray) -> Demand:
    """The demand in which each route of the shop makes this share of its part's quantity."""
    routes = shop.routes
    quantity = ratio(shop.arrays.quantity, shop.arrays.quantity.sum())[routes.part]
    operations = replace(shop.arrays, part=routes.route, machine=routes.machine, quantity=quantity)
    every_route = Demand(operations, loads_of(shop), counts_of(shop), capacities_of(shop))
    return every_route.scaled(route_share)


class Rating(NamedTuple):
    """A grouping with its value, and with what the search needs to improve it."""

    grouping: Grouping
    value: float
    owned: float  # the quantity that the cells own
    meets_rules: Bools  # of each cell
    sizes: Floats  # the machines that each cell needs
    home: Ints  # the cell that has the most of each part's types
    missing: Floats  # how many of each part's unshared types its home lacks
    own_quantity: Floats  # types × cells: the quantity that the cell owns and that visits the type


def rate(demand: Demand, grouping: Grouping, limits: Limits, lenience: float) -> Rating:
    """Rate a grouping.

    Args:
        demand: The parts to be owned.
        grouping: The cells and the shared types. It has at least one cell, which may be empty.
        limits: What the user allows.
        lenience: The share of its gain that a cell keeps if it only just breaks a rule.
    """
    stands, shared = grouping
    n_types, n_cells = stands.shape
    needs = demand.needs
    unshared = demand.unshared(shared)

    held = demand.visits @ stands.astype(np.float64)
    home = (held - stands.sum(axis=0) / (n_types + 1)).argmax(axis=1)  # on a tie, the smaller cell
    missing = unshared.length - held[np.arange(len(home)), home]
    # A part belongs to the area of its home if that has most of its types, and else to no cell.
    area = np.where(2 * missing < unshared.length, home, n_cells)
    owner = np.where(missing == 0, area, n_cells)
    own_quantity = demand.by_type(owner, n_cells, needs.quantity)
    own_work = demand.by_type(owner, n_cells, needs.work) * stands
    filled = ratio(demand.by_type(owner, n_cells, needs.load), demand.most_load[:, None])
    machines = stands * np.ceil(filled - ROUNDING / 2).clip(1)

    # The cells must also work for other parts on each type that the job shop no longer has.
    in_cells = machines.sum(axis=1)
    other = (demand.type_work - own_work.sum(axis=1)) * (in_cells >= demand.counts)
    other_work = ratio(other, in_cells)[:, None] * machines
    owned = sums_by(owner, unshared.long_quantity, n_cells + 1)[:-1]
    passing = owned + ratio(unshared.by_type, demand.type_work) @ other_work
    own = own_work.sum(axis=0)
    sizes = machines.sum(axis=0)
    sums = CellSums(owned, passing, own, own + other_work.sum(axis=0), sizes)
    values, meets_rules = cell_values(demand, shared, sums, limits.max_size, lenience)

    costs = PLACE_COST * stands.sum() + SPLIT_COST * (stands.sum() - stands.any(axis=1).sum())
    lacking = ratio(in_cells - demand.counts, in_cells).clip(0) * np.isfinite(demand.capacity)
    costs += LACK_COST * lacking @ own_quantity.sum(axis=1)
    if (proposed := shared & ~limits.given).any():
        costs += _sharing_costs(demand, area, n_cells)[proposed].sum()
    value = round(values.sum() - costs, 9)
    in_all = demand.quantity @ (owner < n_cells)
    return Rating(grouping, value, in_all, meets_rules, sizes, home, missing, own_quantity)


class CellSums(NamedTuple):
    """The sums that decide what cells are worth, with one entry for each cell."""

    owned: Floats  # the long quantity that it owns
    passing: Floats  # that, and its share of the other long quantity
    own_work: Floats  # its work for the parts that it owns
    work: Floats  # all of its work
    size: Floats  # the machines that it needs


def cell_values(
    demand: Demand, shared: Bools, sums: CellSums, max_size: int, lenience: float
) -> tuple[Floats, Bools]:
    """What each cell is worth, and whether it meets the rules.

    A cell with a share f of the work owns a part of n types by chance with a probability of about
    f to the power n.
    """
    unshared = demand.unshared(shared)
    share = ratio(sums.passing, unshared.by_length.sum()).clip(ROUNDING, 1)
    chance = share[:, None] ** np.arange(len(unshared.by_length)) @ unshared.by_length
    gain = sums.owned - chance

    # Each of these is 1 or more if the cell meets that rule.
    rules = [
        ratio(sums.own_work, MIN_OWN_WORK * sums.work),
        ratio(MAX_WORK_SHARE * unshared.work.sum(), sums.work),
        ratio(max_size, sums.size),
        sums.size / MIN_SIZE,
        ratio(gain, MIN_BEYOND_CHANCE * (sums.passing - chance)),
        gain / min(ENOUGH_GAIN, MIN_GAIN / demand.counts.sum()),
    ]
    closeness = np.clip(rules, 0, 1).prod(axis=0)
    meets_rules = closeness >= 1 - ROUNDING
    kept = np.where(meets_rules, 1, lenience * closeness)
    return kept * gain * (1 - SMALLNESS_BONUS * np.log2(share)), meets_rules


def needed_by_several(own_quantity: Floats, visiting: Floats) -> Bools:
    """Whether several cells need each type. Beside a single cell, the job shop counts as one.

    Args:
        own_quantity: Types × cells: the quantity that the cell owns and that visits the type.
        visiting: All of the quantity that visits each type.
    """
    n_cells = own_quantity.any(axis=0).sum()
    users = (own_quantity > 0).sum(axis=1)
    others = visiting - own_quantity.max(axis=1, initial=0)
    return (users >= np.clip(n_cells, 1, 2)) & (others >= MIN_OTHER_QUANTITY * visiting)


def _sharing_costs(demand: Demand, area: Ints, n_cells: int) -> Floats:
    """The cost of sharing each type. One that is no service forfeits its visitors."""
    quantity = demand.by_type(area, n_cells + 1, demand.needs.quantity)
    parts = demand.by_type(area, n_cells, demand.needs.quantity > 0) / len(area)
    is_no_service = parts.max(axis=1) > (1 - MIN_OTHER_PARTS) * demand.type_parts
    return SHARING_COST + TRIP_COST * quantity.max(axis=1) + demand.type_quantity * is_no_service
