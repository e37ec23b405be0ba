"""Local search: change a grouping a little, and keep each change that raises its value.

Trying every change would be slow, so each round tries only a few of each kind: those that the
parts which miss their cell point to. Every change is then rated in full.
"""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from ....compare.optimal.clock import Clock
from ....shop.operations import Floats, Ints
from ..grouping import Grouping
from ..rules import MIN_OWN_WORK, ROUNDING, Limits
from .demand import Demand
from .rating import Rating, rate, sharing_cost
from .starts import cells_for

# A change is made to the best grouping so far, which may have moved on since it was proposed.
Change = Callable[[Rating], Grouping]

ADDITIONS_TRIED = 10  # In one round, this many types are tried in another cell,
REMOVALS_TRIED = 6  # this many are tried out of their cell,
PARTS_TRIED = 3  # this many unowned parts are given all their types,
JOINS_TRIED = 3  # this many pairs of cells are joined,
SHARINGS_TRIED = 3  # and this many types are tried as shared.
COMMON_TYPE_LINK = 0.01  # A type in two cells speaks for joining them as much as this quantity.
MAX_ROUNDS = 40  # A climb ends here even if it is still creeping upwards.
NEW_CELL = -1  # Each round begins with an empty last cell, from which a new one can grow.


class Climber:
    """Improves groupings for one demand.

    Args:
        demand: The parts to be owned.
        limits: What the user allows.
        clock: Ends a climb early if the time runs out.
        lenience: The share of its gain that a cell keeps if it only just breaks a rule.
    """

    def __init__(self, demand: Demand, limits: Limits, clock: Clock, lenience: float) -> None:
        self.demand = demand
        self.limits = limits
        self.clock = clock
        self.lenience = lenience
        self._values: dict[bytes, float] = {}
        self._summits: dict[bytes, Rating] = {}

    def rate(self, grouping: Grouping) -> Rating:
        """The rating of a grouping, with its cells in a fixed order and an empty one added."""
        stands = grouping.tidied().stands
        empty = np.zeros((len(stands), 1), dtype=bool)
        with_new_cell = Grouping(np.hstack([stands, empty]), grouping.shared)
        return rate(self.demand, with_new_cell, self.limits, self.lenience)

    def climb(self, grouping: Grouping) -> Rating:
        """Change the grouping until no proposed change makes it better."""
        best = self.rate(grouping)
        for _ in range(MAX_ROUNDS):
            key = best.grouping.key()
            if key in self._summits:
                break
            better = self._round(best)
            if better is best:
                self._summits[key] = best
                break
            best = self.rate(better.grouping)
        return best

    def _round(self, best: Rating) -> Rating:
        """Try each proposed change once."""
        for change in list(self._changes(best)):
            if self.clock.expired():
                break
            changed = change(best)
            key = changed.key()
            if self._values.get(key, np.inf) <= best.value + ROUNDING:
                continue
            rating = rate(self.demand, changed, self.limits, self.lenience)
            self._values[key] = rating.value
            if rating.value > best.value + ROUNDING and not changed.has_nested_cells():
                best = rating
        return best

    def _changes(self, rating: Rating) -> Iterator[Change]:
        """The changes that are worth trying, the sweeping ones first."""
        demand = self.demand
        stands, shared = rating.grouping
        pull = self._pull(rating)

        yield self.regroup
        yield self.drop_idle
        for machine in np.flatnonzero(shared & ~self.limits.given).tolist():
            yield partial(self.unshare, machine=machine, join=False)
            yield partial(self.unshare, machine=machine, join=True)
        for machine in _best(pull.sum(axis=1) - sharing_cost(demand) / 2, SHARINGS_TRIED):
            yield partial(self.share, machine=machine)

        loss = np.where(stands, rating.own_quantity, np.inf).min(axis=1)
        loss[stands.sum(axis=1) < demand.counts] = 0
        for machine, cell in _best_pairs(pull - loss[:, None] / 2, ADDITIONS_TRIED):
            yield partial(self.add, machines=np.array([machine]), cell=cell)
        foreign = np.where(rating.meets_rules, MIN_OWN_WORK, 1) - rating.own_share
        for machine, cell in _best_pairs(foreign * stands, REMOVALS_TRIED):
            yield partial(self.remove, machine=machine, cell=cell)

        fits = demand.unshared(shared).length <= self.limits.max_size
        for part in _best(demand.quantity * (fits & (rating.missing > 0)), PARTS_TRIED):
            yield partial(self.add, machines=demand.types_of(part), cell=rating.home[part])
            yield partial(self.add, machines=demand.types_of(part), cell=NEW_CELL)

        links = stands.T @ pull + COMMON_TYPE_LINK * (stands.T @ stands.astype(np.float64))
        for first, second in _best_pairs(np.triu(links + links.T, 1), JOINS_TRIED):
            yield partial(self.join, cells=np.array([first, second]))
        is_weak = ~rating.meets_rules | (rating.cell_values <= 0)
        for cell in np.flatnonzero(is_weak & (rating.sizes > 0)).tolist():
            yield partial(self.dissolve, cell=cell)

    def _pull(self, rating: Rating) -> Floats:
        """Types × cells: how much the unowned parts near a cell want a type, near misses most."""
        demand = self.demand
        stands, shared = rating.grouping
        has_home = rating.missing < demand.unshared(shared).length
        weight = has_home * demand.quantity / np.maximum(rating.missing, 1) ** 2
        pull = demand.by_type(rating.home, stands.shape[1], weight[demand.needs.part])
        return pull * ~(stands | shared[:, None])

    def regroup(self, rating: Rating) -> Grouping:
        """Give each cell the types that the parts which mostly stay in it need."""
        return cells_for(self.demand, rating.area, len(rating.sizes), rating.grouping.shared)

    def drop_idle(self, rating: Rating) -> Grouping:
        """Take every type out of the cells whose own parts do not need it."""
        stands, shared = rating.grouping
        return Grouping(stands & (rating.own_quantity > 0), shared)

    def add(self, rating: Rating, machines: Ints, cell: int) -> Grouping:
        """Put types in a cell. If none is spare, the cell that needs the type least loses it."""
        stands, shared = rating.grouping.copy()
        new = machines[~shared[machines] & ~stands[machines, cell]]
        for machine in new:
            holders = np.flatnonzero(stands[machine])
            if len(holders) >= self.demand.counts[machine]:
                stands[machine, holders[rating.own_quantity[machine, holders].argmin()]] = False
        excess = min(len(new), int(rating.sizes[cell]) + len(new) - self.limits.max_size)
        if excess > 0:
            others = np.setdiff1d(np.flatnonzero(stands[:, cell]), machines)
            least_used = np.argsort(rating.own_quantity[others, cell], kind="stable")
            stands[others[least_used[:excess]], cell] = False
        stands[new, cell] = True
        return Grouping(stands, shared)

    def remove(self, rating: Rating, machine: int, cell: int) -> Grouping:
        """Take a type out of a cell."""
        stands, shared = rating.grouping.copy()
        stands[machine, cell] = False
        return Grouping(stands, shared)

    def join(self, rating: Rating, cells: Ints) -> Grouping:
        """Make one cell of several."""
        return _joined(rating.grouping, cells)

    def dissolve(self, rating: Rating, cell: int) -> Grouping:
        """Give a cell's machines back to the job shop."""
        stands, shared = rating.grouping.copy()
        stands[:, cell] = False
        return Grouping(stands, shared)

    def share(self, rating: Rating, machine: int) -> Grouping:
        """Let a type serve all cells, if the limit on shared machines leaves room for it."""
        stands, shared = rating.grouping.copy()
        stands[machine] = False
        shared[machine] = True
        if self.demand.counts[shared & ~self.limits.given].sum() > self.limits.spare_machines:
            return rating.grouping
        return Grouping(stands, shared)

    def unshare(self, rating: Rating, machine: int, join: bool) -> Grouping:
        """Put a shared type in the cells that need it most, perhaps after joining two of them."""
        stands, shared = rating.grouping.copy()
        shared[machine] = False
        users = _best(rating.own_quantity[machine], self.demand.counts[machine] + join)
        stands[machine, users] = True
        grouping = Grouping(stands, shared)
        if len(users) > self.demand.counts[machine]:
            return _joined(grouping, users[-2:])
        return grouping


def _joined(grouping: Grouping, cells: Ints) -> Grouping:
    stands, shared = grouping.copy()
    together = stands[:, cells].any(axis=1)
    stands[:, cells] = False
    stands[:, cells[0]] = together
    return Grouping(stands, shared)


def _best(merit: Floats, most: int) -> Ints:
    """The positions of the `most` largest merits, as far as they are positive."""
    positive = np.flatnonzero(merit > 0)
    return positive[np.argsort(-merit[positive], kind="stable")[:most]]


def _best_pairs(merit: Floats, most: int) -> list[tuple[int, int]]:
    """Like `_best`, for the rows and columns of a table."""
    return [divmod(int(position), merit.shape[1]) for position in _best(merit.ravel(), most)]
