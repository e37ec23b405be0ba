"""The search for cells that own their parts.

1. Share the machines that are evidently services. Guess which other types are shared: none, or
   more and more of the likeliest. For each guess, take the best branches of a tree of the rest.
2. For the best guess, also try the paper's method, and cells for families of similar parts.
3. Improve the best grouping of each method by local search.

Only the samples of a large shop are random, so the seed changes no cell of a small one.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np
from scipy.cluster.hierarchy import fcluster, linkage
from scipy.spatial.distance import pdist, squareform

from ...compare.optimal.clock import Clock
from ...method import lcc
from ...method.coefficients import commonality, handling, weighted
from ...method.hierarchy import cut
from ...shop.operations import Bools, Floats, Ints
from ...shop.shop import Shop
from ..layout import ratio
from .placing import Grouping, best_routes, homes_of
from .rating import (
    CellSums,
    Demand,
    Limits,
    Rating,
    cell_values,
    demand_of,
    needed_by_several,
    rate,
)

TREE = "a tree of similar machines"
PAPER = "Oh and Cho's method"
FAMILIES = "families of similar parts"
IMPROVED = ", improved by local search"

PARTS_SEARCHED = 2000  # A larger demand is searched on a sample, and only finished in full.
LENIENCE = 0.3  # At first, a cell that nearly meets the rules keeps this share of its gain.
EVIDENT_VISITORS = 0.3  # A machine is a service without any search if this share of parts visit it,
EVIDENT_SPREAD = 0.9  # and those parts are this much like all parts.
SERVICE_COUNTS = (1, 2, 3, 4, 5, 6, 8, 11, 15, 20, 30, 50)  # How many types are tried as shared.
PAPER_WEIGHT = 0.5  # The weight of commonality that the paper's method uses by default.
PARTS_CLUSTERED = 300  # Families are first formed from a sample of this many parts.
FAMILY_COUNTS = (2, 3, 4, 5, 6, 8, 10, 13, 16, 20, 26, 32)  # How many families are tried.
ADDITIONS_TRIED = 10  # In one round of local search, this many types are tried in another cell,
PARTS_TRIED = 3  # this many unowned parts are given all their types,
SHARINGS_TRIED = 3  # and this many types are tried as shared.
MAX_ROUNDS = 40  # A local search ends here even if it is still creeping upwards.
NEW_CELL = -1  # Each round begins with an empty last cell, from which a new one can grow.

# A change is made to the best grouping so far, which may have moved on since it was proposed.
Step = Callable[[Rating], Grouping]


class Candidate(NamedTuple):
    """The best cells that came from one method."""

    method: str  # in words for the reader
    rating: Rating

    @property
    def grouping(self) -> Grouping:
        """The cells that meet the rules."""
        return self.rating.grouping.only(self.rating.meets_rules)


def search_shop(
    shop: Shop, weight: Floats, limits: Limits, clock: Clock, rng: np.random.Generator
) -> list[Candidate]:
    """The candidates for a shop, the best first. A shop with no work has none.

    Args:
        shop: The shop.
        weight: A factor for each part's quantity. Parts with 0 play no part in the search.
        limits: What the user allows.
        clock: Ends the search early if the time runs out.
        rng: The source of all random choices.
    """
    routes = shop.routes

    def search_on(route_share: np.ndarray) -> list[Candidate]:
        demand = demand_of(shop, weight[routes.part] * route_share)
        return Search(demand, limits, clock, rng).run() if len(demand.quantity) else []

    candidates = search_on(1 / np.bincount(routes.part)[routes.part])
    if not (candidates and routes.has_choice) or clock.expired():
        return candidates
    homes = homes_of(shop, candidates[0].rating.grouping)
    return search_on(best_routes(shop, np.where(homes.cell > 0, homes.missing, np.inf)))


class Search:
    """The steps of the search on one demand."""

    def __init__(
        self, whole: Demand, limits: Limits, clock: Clock, rng: np.random.Generator
    ) -> None:
        self.whole = whole
        self.demand = demand = whole.sample(PARTS_SEARCHED, rng)
        self.clock = clock
        self.rng = rng
        self.limits = limits
        # A cell that took the only inspection station would seem to own much. But the rest of the
        # plant would pass through it, so no engineer would build it.
        is_evident = (demand.spread >= EVIDENT_SPREAD) & (demand.type_parts >= EVIDENT_VISITORS)
        shared = self._proposed(demand.type_parts * (is_evident & (demand.counts == 1)))
        self.limits = Limits(limits.max_size, shared, self._room(shared))

    def run(self) -> list[Candidate]:
        """The best cells by each method, the most valuable first."""
        tree = self._best_of(map(self._branches, self._guesses())).grouping
        candidates = [self._improved(TREE, tree)]
        for method, start in (PAPER, self._by_the_paper), (FAMILIES, self._by_families):
            if not self.clock.expired():
                candidates.append(self._improved(method, start(tree.shared)))
        # Of two that are as good, one that needed no local search comes first.
        return sorted(
            candidates, key=lambda each: (-each.rating.value, IMPROVED in each.method, each.method)
        )

    def services_of(self, stands: Bools) -> Bools:
        """The types that are best shared among given cells, which then lose them."""
        groupings = (Grouping(stands & ~each[:, None], each) for each in self._guesses())
        best = self._best_of(groupings)
        return best.grouping.shared & needed_by_several(
            best.own_quantity, self.demand.type_quantity
        )

    # The shared types

    def _guesses(self) -> list[Bools]:
        """The types that are shared in any case, and those with more and more likely services."""
        demand = self.demand
        merits = demand.type_parts + demand.type_quantity, demand.spread
        guesses = [
            self._proposed(merit / demand.counts, count)
            for count in SERVICE_COUNTS
            for merit in merits
        ]
        return list({each.tobytes(): each for each in [self.limits.given, *guesses]}.values())

    def _proposed(self, merit: Floats, most: int | None = None) -> Bools:
        """The types that are shared in any case, and at most `most` others by their merit."""
        shared = self.limits.given.copy()
        for machine in _best(merit * ~shared, most):
            shared[machine] = self.demand.counts[machine] <= self._room(shared)
        return shared

    def _room(self, shared: Bools) -> int:
        """How many more machines may be shared besides these types."""
        return self.limits.spare_machines - self.demand.counts[shared & ~self.limits.given].sum()

    # First groupings

    def _branches(self, shared: Bools) -> Grouping:
        """The most valuable branches of an average-linkage tree of the unshared types."""
        demand = self.demand
        types = np.flatnonzero(~shared & (demand.type_quantity > 0))
        stands = np.zeros((len(shared), 2 * len(types)), dtype=bool)  # the leaves come first
        stands[types, np.arange(len(types))] = True
        if len(types) < 2:
            return Grouping(stands, shared)
        distance = squareform(1 - self._similarity[np.ix_(types, types)], checks=False)
        children = linkage(distance, "average")[:, :2].astype(np.int64)
        for branch, (left, right) in enumerate(children, len(types)):
            stands[:, branch] = stands[:, left] | stands[:, right]

        unshared = demand.unshared(shared)
        members = stands.astype(np.float64)
        owns = demand.visits @ members == unshared.length[:, None]
        sums = CellSums(
            owned=unshared.long_quantity @ owns,
            passing=unshared.by_type @ members,
            own_work=unshared.work @ owns,
            work=demand.type_work @ members,
            size=members.sum(axis=0),
        )
        values, _ = cell_values(demand, shared, sums, self.limits.max_size, LENIENCE)
        best: list[list[int]] = [[] for _ in types]  # the best branches within each branch
        for branch, (left, right) in enumerate(children, len(types)):
            apart = best[left] + best[right]
            best.append([branch] if values[branch] > values[apart].sum() else apart)
        return Grouping(stands[:, best[-1]], shared)

    @cached_property
    def _similarity(self) -> Floats:
        """Jaccard's coefficient for each pair of types: the mean of that by parts and by pieces."""
        ops = self.demand.operations
        both = ops.shared_quantity
        either = both.diagonal()[:, None] + both.diagonal() - both
        return np.clip((commonality(ops).value() + ratio(both, either)) / 2, 0, 1)

    def _by_the_paper(self, shared: Bools) -> Grouping:
        """The natural cells of the paper's method, in the shop without its shared machines."""
        ops = self.demand.operations
        kept = ~shared[ops.machine]
        types, machine = np.unique(ops.machine[kept], return_inverse=True)
        stands = np.zeros((len(shared), len(types)), dtype=bool)
        if len(types) > 1:
            ops = replace(ops, part=ops.part[kept], machine=machine, n_machines=len(types))
            similarity = weighted(commonality(ops).value(), handling(ops).value(), PAPER_WEIGHT)
            stands[types, cut(*lcc.cluster(similarity))] = True
        return Grouping(stands, shared)

    def _by_families(self, shared: Bools) -> Grouping:
        """A cell for each family of similar parts, with the best number of families.

        A tree of machines cannot put a type in two cells, but two families can both ask for it.
        The machines of a type go to the families that need it most.
        """
        sample = self.demand.sample(PARTS_CLUSTERED, self.rng)
        if len(sample.quantity) < 2:
            return self._by_the_paper(shared)
        tree = linkage(pdist(sample.visits.toarray() * ~shared > 0, "jaccard"), "ward")

        def cells_for(n_families: int) -> Grouping:
            family = fcluster(tree, n_families, "maxclust") - 1
            use = sample.by_type(family, n_families, sample.needs.quantity) * ~shared[:, None]
            rank = np.argsort(np.argsort(-use, axis=1, kind="stable"), axis=1)
            return Grouping((use > 0) & (rank < sample.counts[:, None]), shared)

        most = max(2, sample.counts.sum() // 2)
        return self._best_of(cells_for(count) for count in FAMILY_COUNTS if count <= most).grouping

    # Local search

    def _rate(self, demand: Demand, grouping: Grouping, lenience: float) -> Rating:
        """The rating of a grouping, with its cells in a fixed order and an empty one added."""
        stands = np.column_stack([grouping.tidied().stands, np.zeros_like(grouping.shared)])
        return rate(demand, Grouping(stands, grouping.shared), self.limits, lenience)

    def _best_of(self, groupings: Iterable[Grouping]) -> Rating:
        """The rating of the most valuable grouping. There is always time for the first."""
        ratings = []
        for grouping in groupings:
            ratings.append(self._rate(self.demand, grouping, LENIENCE))
            if self.clock.expired():
                break
        return max(ratings, key=lambda rating: rating.value)

    def _improved(self, method: str, first: Grouping) -> Candidate:
        """Climb leniently, so that a cell can grow into the rules, and then strictly."""
        rating = self._climbed(self.demand, first, LENIENCE)
        rating = self._climbed(self.whole, rating.grouping, 0)
        if rating.grouping.tidied().key() != first.tidied().key():
            method += IMPROVED
        return Candidate(method, rating)

    def _climbed(self, demand: Demand, grouping: Grouping, lenience: float) -> Rating:
        """Change the grouping a little at a time, and keep each change that raises its value."""
        best = self._rate(demand, grouping, lenience)
        tried = {best.grouping.key()}
        for _ in range(MAX_ROUNDS):
            start = best
            for step in self._steps(demand, start):
                if self.clock.expired():
                    return best
                changed = step(best)
                if changed.key() in tried or self._room(changed.shared) < 0:
                    continue
                tried.add(changed.key())
                rating = rate(demand, changed, self.limits, lenience)
                if rating.value > best.value:
                    best = rating
            if best is start:
                break
            best = self._rate(demand, best.grouping, lenience)
        return best

    def _steps(self, demand: Demand, rating: Rating) -> Iterator[Step]:
        """A few changes of each kind: those that the parts which miss their cell point to."""
        stands, shared = rating.grouping
        n_cells = stands.shape[1]
        length = demand.unshared(shared).length
        # Types × cells: how much the unowned parts near a cell want a type, near misses most.
        weight = demand.quantity * (rating.missing < length) / rating.missing.clip(1) ** 2
        pull = demand.by_type(rating.home, n_cells, weight[demand.needs.part])
        pull *= ~(stands | shared[:, None])
        add = partial(_added, counts=demand.counts, max_size=self.limits.max_size)

        yield _without_idle
        proposed = np.flatnonzero(shared & ~self.limits.given)
        for machine in *proposed, *_best(pull.sum(axis=1), SHARINGS_TRIED):
            yield partial(_toggled, machine=machine)
        for at in _best(pull.ravel(), ADDITIONS_TRIED):
            yield partial(add, machines=np.array([at // n_cells]), cell=at % n_cells)
        fits = length <= self.limits.max_size
        for part in _best(demand.quantity * (fits & (rating.missing > 0)), PARTS_TRIED):
            machines = demand.needs.machine[demand.needs.part == part]
            yield partial(add, machines=machines, cell=rating.home[part])
            yield partial(add, machines=machines, cell=NEW_CELL)


def _added(rating: Rating, machines: Ints, cell: int, counts: Ints, max_size: int) -> Grouping:
    """Put types in a cell. If none is spare, the cell that needs the type least loses it.

    If the cell gets too large, it gives up the types that it needs least.
    """
    stands, shared = rating.grouping.copy()
    new = machines[~shared[machines] & ~stands[machines, cell]]
    for machine in new:
        holders = np.flatnonzero(stands[machine])
        if len(holders) >= counts[machine]:
            stands[machine, holders[rating.own_quantity[machine, holders].argmin()]] = False
    excess = min(len(new), int(rating.sizes[cell]) + len(new) - max_size)
    if excess > 0:
        others = np.setdiff1d(np.flatnonzero(stands[:, cell]), machines)
        least_used = np.argsort(rating.own_quantity[others, cell], kind="stable")
        stands[others[least_used[:excess]], cell] = False
    stands[new, cell] = True
    return Grouping(stands, shared)


def _without_idle(rating: Rating) -> Grouping:
    """Take every type out of the cells whose own parts do not need it."""
    stands, shared = rating.grouping
    return Grouping(stands & (rating.own_quantity > 0), shared)


def _toggled(rating: Rating, machine: int) -> Grouping:
    """Share a type, or put a shared one in the cell that needs it most."""
    stands, shared = rating.grouping.copy()
    stands[machine] = False
    stands[machine, rating.own_quantity[machine].argmax()] = shared[machine]
    shared[machine] = not shared[machine]
    return Grouping(stands, shared)


def _best(merit: Floats, most: int | None) -> Ints:
    """The positions of the `most` largest merits, as far as they are positive."""
    positive = np.flatnonzero(merit > 0)
    return positive[np.argsort(-merit[positive], kind="stable")[:most]]
