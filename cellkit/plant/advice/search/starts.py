"""First groupings for the search to improve: from trees of machines, and from similar parts."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

import numpy as np
from scipy.cluster.hierarchy import fcluster, linkage
from scipy.spatial.distance import pdist, squareform

from ....method import lcc
from ....method.coefficients import commonality, handling, weighted
from ....method.hierarchy import cut
from ....shop.operations import Floats, Ints
from ..grouping import Grouping
from ..rules import ROUNDING, Bools, Limits, ratio
from .demand import Demand
from .rating import CellSums, Rating, cell_values

PAPER_WEIGHT = 0.5  # The weight of commonality that the paper's method uses by default.
PARTS_CLUSTERED = 300  # Families are first formed from a sample of this many parts.
FAMILY_COUNTS = (2, 3, 4, 5, 6, 8, 10, 13, 16, 20, 26, 32)  # How many families are tried.
CELLS_DIVIDED = 5  # This many of the largest cells are tried as two.
HUB_COUNTS = (1, 2, 3, 4, 5, 6, 8, 11, 15, 20, 30, 50)  # How many busy types are tried as shared.
# A type looks like a service if this share of its visitors belong to other cells than its main one.
SERVICE_SPREAD = 0.25
EVIDENT_VISITORS = 0.3  # A machine is a service without any search if this share of parts visit it,
EVIDENT_SPREAD = 0.9  # and those parts are this much like all parts.
# A family asks for a type if at least this share of the family's quantity visits it.
MIN_FAMILY_USE = 0.1
TREE_LENIENCE = 0.3  # A branch that nearly meets the rules is kept for the search to mend.


class Starts:
    """Makes first groupings for one demand."""

    def __init__(self, demand: Demand, limits: Limits, rng: np.random.Generator) -> None:
        self.demand = demand
        self.limits = limits
        self.rng = rng

    def shared_sets(self) -> Iterator[Bools]:
        """The user's shared types, and then those with more and more of the likeliest services."""
        yield self.limits.given
        busy = self.demand.type_parts + self.demand.type_quantity
        for merit in busy, self.demand.spread:
            for count in HUB_COUNTS:
                if count <= self.limits.spare_machines:
                    yield _proposing(self.demand, self.limits, merit / self.demand.counts, count)

    def services(self, rating: Rating) -> Bools:
        """The user's shared types, and those whose visitors come from several cells of a rating."""
        demand = self.demand
        visiting = demand.by_type(rating.home, len(rating.sizes), demand.needs.quantity)
        largest_first = -np.sort(-visiting, axis=1)
        has_copy = np.arange(visiting.shape[1]) < demand.counts[:, None]
        unserved = (largest_first * ~has_copy).sum(axis=1)
        is_spread = unserved >= SERVICE_SPREAD * demand.type_quantity
        return _proposing(demand, self.limits, unserved * is_spread, self.limits.spare_machines)

    def paper(self, shared: Bools) -> Grouping:
        """The natural cells of the paper's method, in the shop without its shared machines."""
        ops = self.demand.operations
        types = self._unshared_types(shared)
        stands = np.zeros((self.demand.n_types, 1), dtype=bool)
        if len(types) < 2:
            return Grouping(stands, shared)
        kept = ~shared[ops.machine]
        machine = np.searchsorted(types, ops.machine[kept])
        ops = replace(ops, part=ops.part[kept], machine=machine, n_machines=len(types))
        similarity = weighted(commonality(ops).value(), handling(ops).value(), PAPER_WEIGHT)
        merges, natural = lcc.cluster(similarity)
        stands = np.zeros((self.demand.n_types, natural), dtype=bool)
        stands[types, cut(merges, natural)] = True
        return Grouping(stands, shared)

    def branches(self, shared: Bools) -> Grouping:
        """The most valuable branches of an average-linkage tree of the unshared types."""
        types = self._unshared_types(shared)
        cells = []
        if len(types) >= 2:
            distance = squareform(1 - self._similarity[np.ix_(types, types)], checks=False)
            children = linkage(distance, "average")[:, :2].astype(np.int64)
            members = [types[[leaf]] for leaf in range(len(types))]
            for left, right in children:
                members.append(np.concatenate([members[left], members[right]]))
            values = self._branch_values(children, members, shared)
            cells = [members[branch] for branch in _best_branches(children, values)]
        stands = np.zeros((self.demand.n_types, len(cells) + 1), dtype=bool)
        for cell, machines in enumerate(cells):
            stands[machines, cell] = True
        return Grouping(stands, shared)

    def branches_with_copies(self, shared: Bools) -> Grouping:
        """Branches of the types that have one machine. The other types go where they are needed.

        A type that several cells need would tie their branches together, as a service does.
        """
        demand = self.demand
        stands = self.branches(shared | (demand.counts > 1)).stands
        held = demand.visits @ stands.astype(np.float64)
        family = np.where(held.any(axis=1), held.argmax(axis=1), stands.shape[1])
        return cells_for(demand, family, stands.shape[1], shared)

    def families(self, shared: Bools) -> Iterator[Grouping]:
        """Cells for families of similar parts, with more and more families.

        A tree of machines cannot put a type in two cells, but two families can both ask for it.
        """
        sample = self.demand.sample(PARTS_CLUSTERED, self.rng)
        visits = sample.visits.toarray()[:, self._unshared_types(shared)] > 0
        if len(visits) < 2 or visits.shape[1] < 2:
            return
        tree = linkage(pdist(visits, "jaccard"), "ward")
        for count in FAMILY_COUNTS:
            if count <= min(len(visits), self.demand.counts.sum() // 2):
                family = fcluster(tree, count, "maxclust").astype(np.int64) - 1
                yield cells_for(sample, family, count, shared)

    def divisions(self, rating: Rating) -> Iterator[Grouping]:
        """The grouping with one of its cells in two, for each of its largest cells.

        The cell's parts are divided along the first principal component of their visits.
        """
        stands, shared = rating.grouping
        new_cell = stands.shape[1] - 1  # a climb always ends with an empty last cell
        for cell in np.argsort(-rating.sizes, kind="stable")[:CELLS_DIVIDED]:
            parts = np.flatnonzero(rating.area == cell)
            if len(parts) < 2:
                continue
            visits = self.demand.visits[parts][:, np.flatnonzero(stands[:, cell])].toarray()
            centred = visits - visits.mean(axis=0)
            component = np.linalg.eigh(centred.T @ centred)[1][:, -1]
            component = component * np.sign(component[np.abs(component).round(9).argmax()])
            family = rating.area.copy()
            family[parts[centred @ component > ROUNDING]] = new_cell
            yield cells_for(self.demand, family, stands.shape[1], shared)

    @cached_property
    def _similarity(self) -> Floats:
        """Jaccard's coefficient for each pair of types: the mean of that by parts and by pieces."""
        ops = self.demand.operations
        both = ops.shared_quantity
        either = both.diagonal()[:, None] + both.diagonal() - both
        return np.clip((commonality(ops).value() + ratio(both, either)) / 2, 0, 1)

    def _unshared_types(self, shared: Bools) -> Ints:
        return np.flatnonzero(~shared & (self.demand.type_quantity > 0))

    def _branch_values(self, children: Ints, members: list[Ints], shared: Bools) -> Floats:
        """What each branch would be worth as a cell. The leaves come first, as in `members`."""
        demand = self.demand
        unshared = demand.unshared(shared)
        n_leaves = len(children) + 1
        types = np.concatenate(members[:n_leaves])

        # The smallest branch that holds two types, and from that the smallest that owns a part.
        meeting = np.zeros((demand.n_types, demand.n_types), dtype=np.int32)
        meeting[types, types] = np.arange(n_leaves)
        for branch, (left, right) in enumerate(children, n_leaves):
            meeting[members[left][:, None], members[right]] = branch
        meeting = np.maximum(meeting, meeting.T)
        kept = ~shared[demand.needs.machine]
        part = demand.needs.part[kept]
        machine = demand.needs.machine[kept]
        is_first = np.diff(part, prepend=-1) > 0
        firsts = np.flatnonzero(is_first)
        first_machine = machine[firsts][is_first.cumsum() - 1]
        owner = np.maximum.reduceat(meeting[first_machine, machine], firsts)
        part_work = np.add.reduceat(demand.needs.work[kept], firsts)

        # The columns are those of CellSums. A branch's row includes those of its children.
        table = np.zeros((len(members), 4 + len(unshared.exponents)))
        table[:, 0] = np.bincount(owner, demand.quantity[part[firsts]], len(members))
        table[:, 1] = np.bincount(owner, part_work, len(members))
        table[:n_leaves, 2] = demand.type_work[types]
        table[:n_leaves, 3] = 1
        table[:n_leaves, 4:] = unshared.quantity[types]
        for branch, (left, right) in enumerate(children, n_leaves):
            table[branch] += table[left] + table[right]
        sums = CellSums(table[:, 0], table[:, 1], table[:, 2], table[:, 3], table[:, 4:])
        values, _ = cell_values(demand, shared, sums, self.limits.max_size, TREE_LENIENCE)
        return values


def cells_for(demand: Demand, family: Ints, n_families: int, shared: Bools) -> Grouping:
    """A cell for each family. The machines of a type go to the families that need it most.

    Args:
        demand: The parts.
        family: The family of each part, from 0. A part with the value `n_families` has none.
        n_families: The number of families.
        shared: The types that stand in no cell.
    """
    use = demand.by_type(family, n_families, demand.needs.quantity)
    quantity = np.bincount(family, demand.quantity, n_families + 1)[:n_families]
    rank = np.argsort(np.argsort(-use, axis=1, kind="stable"), axis=1)
    asks = (use > 0) & ((rank == 0) | (use >= MIN_FAMILY_USE * quantity))
    return Grouping(asks & (rank < demand.counts[:, None]) & ~shared[:, None], shared)


def evident_services(demand: Demand, limits: Limits) -> Bools:
    """The user's shared types, and single machines that many parts of every kind visit.

    A cell that took the only inspection station would seem to own much. But the rest of the plant
    would pass through it, so no engineer would build it.
    """
    is_evident = (demand.spread >= EVIDENT_SPREAD) & (demand.type_parts >= EVIDENT_VISITORS)
    merit = np.where(is_evident & (demand.counts == 1), demand.type_parts, 0)
    return _proposing(demand, limits, merit, limits.spare_machines)


def _proposing(demand: Demand, limits: Limits, merit: Floats, most: int) -> Bools:
    """The user's shared types, and at most `most` others by merit, as far as is allowed."""
    shared = limits.given.copy()
    merit = np.where(shared, 0, merit)
    room = limits.spare_machines
    for machine in np.argsort(-merit, kind="stable")[:most]:
        if merit[machine] > 0 and demand.counts[machine] <= room:
            shared[machine] = True
            room -= demand.counts[machine]
    return shared


def _best_branches(children: Ints, values: Floats) -> list[int]:
    """The branches, none inside another, whose values have the largest sum."""
    n_leaves = len(children) + 1
    best_value = [0.0] * n_leaves
    best: list[list[int]] = [[] for _ in range(n_leaves)]
    for branch, (left, right) in enumerate(children.tolist(), n_leaves):
        apart = best_value[left] + best_value[right]
        if values[branch] > apart:
            best_value.append(values[branch])
            best.append([branch])
        else:
            best_value.append(apart)
            best.append(best[left] + best[right])
    return best[-1]
