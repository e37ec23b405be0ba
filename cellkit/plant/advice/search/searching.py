"""The search for cells that own their parts.

1. Share the machines that are evidently services. Guess which other types are shared: none, or
   more and more of the likeliest. For each guess, take the best branches of a tree of the rest.
2. In the best of those groupings, see which types serve several cells, and guess again.
3. For the best guess, also try the paper's method, and cells for families of similar parts.
4. Improve the best grouping of each method by local search.
5. Shake the best result a few times and improve it again: by dividing a cell in two, and by giving
   an unowned part all its machines.

The search does a fixed amount of work, so one seed gives one result unless the time runs out.
"""

from typing import NamedTuple

import numpy as np

from ....compare.optimal.clock import Clock
from ....shop.operations import Floats
from ....shop.shop import Shop
from ..grouping import Grouping, nearest_routes
from ..rules import ROUNDING, Bools, Limits, needed_by_several
from .climbing import NEW_CELL, Climber
from .demand import Demand, demand_of
from .rating import Rating
from .starts import Starts, evident_services

PAPER = "Oh and Cho's method"
TREE = "a tree of similar machines"
FAMILIES = "families of similar parts"

PARTS_SEARCHED = 2000  # A larger demand is searched on a sample, and only finished in full.
LENIENCE = 0.3  # At first, a cell that nearly meets the rules keeps this share of its gain.
GUESSES_REFINED = 3  # This many groupings are asked which types serve several cells.
STARTS_IMPROVED = 2  # This many first groupings of each method are improved.
DIVISIONS = 2  # This many cells of the best grouping are tried as two cells.
SHAKES = 8  # The search ends after this many shakes in a row that find nothing better,
MAX_SHAKES = 40  # or after this many in all.
MIN_SHAKEN_QUANTITY = 0.01  # A part with a smaller share of the quantity is not worth a shake.
ROUTE_ROUNDS = 2  # With alternative routes, cells and routes are chosen in turn this often.


class Candidate(NamedTuple):
    """The best cells that came from one method."""

    method: str
    improved: bool  # whether local search changed what the method gave
    rating: Rating

    @property
    def name(self) -> str:
        """The method, in words for the reader."""
        return f"{self.method}, improved by local search" if self.improved else self.method


def search_shop(
    shop: Shop, weight: Floats, limits: Limits, clock: Clock, rng: np.random.Generator
) -> list[Candidate]:
    """The candidates for a shop, the best first.

    Args:
        shop: The shop.
        weight: A factor for each part's quantity. Parts with 0 play no part in the search.
        limits: What the user allows.
        clock: Ends the search early if the time runs out.
        rng: The source of all random choices.
    """
    routes = shop.routes
    weight = weight[routes.part]
    first_routes = demand_of(shop, weight * routes.is_first)
    if len(first_routes.quantity) == 0:
        return []

    def search_with(limits: Limits) -> list[Candidate]:
        if routes.has_choice:
            return _search_with_routes(shop, weight, limits, clock, rng)
        return search(first_routes, limits, clock, rng)

    evident = evident_services(first_routes, limits)
    candidates = search_with(limits.sharing(evident, first_routes.counts))
    own_quantity = candidates[0].rating.own_quantity
    needed = limits.given | (evident & needed_by_several(own_quantity, first_routes.type_quantity))
    if own_quantity.any() and (needed != evident).any() and not clock.expired():
        return search_with(limits.sharing(needed, first_routes.counts))
    return candidates


def search(
    demand: Demand, limits: Limits, clock: Clock, rng: np.random.Generator
) -> list[Candidate]:
    """The candidates for parts with one route each, the best first."""
    sample = demand.sample(PARTS_SEARCHED, rng)
    candidates = _Search(sample, limits, clock, rng).run()
    if sample is demand:
        return candidates
    finisher = Climber(demand, limits, clock, lenience=0)
    return _best_of_each_method(
        [_updated(each, finisher.climb(each.rating.grouping)) for each in candidates]
    )


def _search_with_routes(
    shop: Shop, weight: Floats, limits: Limits, clock: Clock, rng: np.random.Generator
) -> list[Candidate]:
    """Choose rough cells and routes in turn, and then search in full on the routes chosen.

    The rough cells start once from the first routes, and once from all routes alike.
    """
    routes = shop.routes

    def search_on(route_share: np.ndarray) -> _Search:
        demand = demand_of(shop, weight * route_share).sample(PARTS_SEARCHED, rng)
        return _Search(demand, limits, clock, rng)

    sketches = []
    for route_share in routes.is_first, 1 / np.bincount(routes.part)[routes.part]:
        rating = search_on(route_share).sketch()
        for _ in range(ROUTE_ROUNDS):
            rating = search_on(nearest_routes(shop, rating.grouping)).improve(rating.grouping)
        sketches.append(rating)
    best = _by_value(sketches)[0].grouping
    demand = demand_of(shop, weight * nearest_routes(shop, best))
    finished = Candidate(TREE, True, Climber(demand, limits, clock, lenience=0).climb(best))
    return _best_of_each_method([*search(demand, limits, clock, rng), finished])


class _Search:
    """The steps of the search on one demand."""

    def __init__(
        self, demand: Demand, limits: Limits, clock: Clock, rng: np.random.Generator
    ) -> None:
        self.demand = demand
        self.limits = limits
        self.clock = clock
        self.rng = rng
        self.starts = Starts(demand, limits, rng)
        self.lenient = Climber(demand, limits, clock, LENIENCE)
        self.strict = Climber(demand, limits, clock, lenience=0)

    def run(self) -> list[Candidate]:
        trees = self._trees()
        guesses = _distinct([trees[0].grouping.shared, self.limits.given])
        groupings = {
            PAPER: [self.starts.paper(shared) for shared in guesses],
            TREE: [tree.grouping for tree in trees],
            FAMILIES: [each for shared in guesses for each in self.starts.families(shared)],
        }
        candidates = []
        for method, firsts in groupings.items():
            for first in _by_value([self.lenient.rate(each) for each in firsts])[:STARTS_IMPROVED]:
                start = Candidate(method, False, first)
                candidates.append(_updated(start, self.improve(first.grouping)))
        best, *others = _best_of_each_method(candidates)
        return [_updated(best, self._shaken(self._divided(best.rating))), *others]

    def sketch(self) -> Rating:
        """A quick answer: only the best tree, improved."""
        return self.improve(self._trees()[0].grouping)

    def improve(self, grouping: Grouping) -> Rating:
        """Climb leniently, so that a cell can grow into the rules, and then strictly."""
        rating = self.lenient.climb(grouping)
        if (rating.meets_rules | (rating.sizes == 0)).all():  # then lenience makes no difference
            return rating
        return self.strict.climb(rating.grouping)

    def _trees(self) -> list[Rating]:
        """The best branches for each guess at the shared types, the most valuable first."""
        trees: dict[bytes, Rating] = {}

        def add_tree(shared: Bools) -> None:
            if shared.tobytes() in trees or (trees and self.clock.expired()):
                return
            groupings = [self.starts.branches(shared)]
            if self.demand.counts.max() > 1:
                groupings.append(self.starts.branches_with_copies(shared))
            trees[shared.tobytes()] = _by_value([self.lenient.rate(each) for each in groupings])[0]

        for shared in self.starts.shared_sets():
            add_tree(shared)
        for tree in _by_value(list(trees.values()))[:GUESSES_REFINED]:
            add_tree(self.starts.services(tree))
        return _by_value(list(trees.values()))

    def _divided(self, best: Rating) -> Rating:
        """Try the most promising divisions of a cell, which no small change would reach."""
        divisions = [self.lenient.rate(each) for each in self.starts.divisions(best)]
        improved = [self.improve(each.grouping) for each in _by_value(divisions)[:DIVISIONS]]
        return max([best, *improved], key=lambda rating: round(rating.value, 9))

    def _shaken(self, best: Rating) -> Rating:
        """Force a large unowned part into a cell and climb from there, to leave a local optimum."""
        failures = 0
        for _ in range(MAX_SHAKES):
            fits = self.demand.unshared(best.grouping.shared).length <= self.limits.max_size
            is_large = self.demand.quantity >= MIN_SHAKEN_QUANTITY
            odds = self.demand.quantity * (fits & is_large & (best.missing > 0))
            choices = 2 * int((odds > 0).sum())  # each part may go to its home or to a new cell
            if failures >= min(SHAKES, choices) or self.clock.expired():
                break
            part = self.rng.choice(len(odds), p=odds / odds.sum())
            cell = self.rng.choice([best.home[part], NEW_CELL])
            shaken = self.improve(self.lenient.add(best, self.demand.types_of(part), cell))
            if shaken.value > best.value + ROUNDING:
                best = shaken
                failures = 0
            else:
                failures += 1
        return best


def _updated(candidate: Candidate, rating: Rating) -> Candidate:
    """The candidate after local search."""
    changed = rating.grouping.tidied().key() != candidate.rating.grouping.tidied().key()
    return Candidate(candidate.method, candidate.improved or changed, rating)


def _best_of_each_method(candidates: list[Candidate]) -> list[Candidate]:
    """The best first. Of two that are as good, one that needed no local search comes first."""
    best: dict[str, Candidate] = {}
    for each in sorted(candidates, key=lambda each: (-round(each.rating.value, 9), each.improved)):
        best.setdefault(each.method, each)
    return list(best.values())


def _by_value(ratings: list[Rating]) -> list[Rating]:
    """The ratings of different groupings, the most valuable first."""
    distinct = {rating.grouping.key(): rating for rating in ratings}
    return sorted(distinct.values(), key=lambda rating: -rating.value)


def _distinct(masks: list[Bools]) -> list[Bools]:
    return list({mask.tobytes(): mask for mask in masks}.values())
