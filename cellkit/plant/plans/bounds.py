"""Lower bounds on a plan's moves. They ignore capacities, and so they hold with them too.

`neighbour_bound` is quick and weak. `branch` is branch and bound: it gives the types their sets of
cells one after another, the busiest type first. A type that has no set yet is taken to stand in
every cell that has room. That can only spare moves, so a partial placement's moves are a bound on
all the ways to complete it, and it is dropped if it cannot beat the best plan known.
"""

import math
from typing import NamedTuple

import numpy as np

from ...compare.optimal.clock import Clock
from ...shop.operations import Floats, Ints
from .model import Model, Solution

_MAX_CELLS = 12  # for branching, which lists every set of cells
_WORK_PER_EFFORT = 25_000_000  # operations × partial placements × types
_OVERHEAD = 200  # a partial placement costs as much work as so many more operations
_CHUNK_WORK = 4_000_000  # operations × partial placements that are held in memory at once
_MOST_RETURNED = 300  # placements; each may need an integer program of its own
_SAME_OUTLAY = 1e-9  # outlays that are closer than this differ only by rounding


def neighbour_bound(model: Model) -> float:
    """At best, each machine shares its cell with as many of its busiest neighbours as fit.

    Only parts with one route count, and each purchase is taken to help the type that gains most.
    """
    work = model.work
    traffic = work.traffic(work.amount * work.forced[work.target], model.n_types)
    busiest_first = np.sort(traffic)[:, ::-1]
    n_mates = max(model.max_size - 1, 1)
    # Types × machines: the traffic that the type's first, second, ... machine keeps in a cell.
    kept = np.add.reduceat(busiest_first, np.arange(0, model.n_types, n_mates), axis=1)
    machine = np.arange(kept.shape[1])
    impossible = machine >= model.most[:, None]
    optional = (machine >= model.least[:, None]) & ~impossible
    n_purchases = (model.most - model.least).max()
    not_bought = np.sort(kept[optional])[::-1][n_purchases:]
    return float(kept[impossible].sum() + not_bought.sum()) / 2  # each move has two ends


class Candidates(NamedTuple):
    """The placements that could beat a given plan, the best first."""

    placements: Ints  # placements × types × cells: 1 where the type stands, however many do
    moves: Floats  # of each, without capacities
    rest_bound: float  # on the moves of any such placement that is not listed


class _Partials(NamedTuple):
    """Partial placements, along the last axis of each array."""

    moves: Floats  # a bound on the moves of any completion
    outlay: Floats  # a bound on its outlay
    masks: np.ndarray  # types × partials: the cells of each type, as bits
    size: np.ndarray  # cells × partials: the machines that are placed so far
    alike: np.ndarray  # bit c is set if cells c and c + 1 have the same types so far
    bought: Floats  # 3 × partials: the purchases as a number, as money and as outlay

    def taken(self, index: np.ndarray) -> "_Partials":
        return _Partials(*(array.take(index, axis=-1) for array in self))


def branch(model: Model, best: Solution, effort: int, clock: Clock) -> Candidates:
    """The placements that could beat `best`.

    Args:
        model: The problem.
        best: The best plan known.
        effort: How much work may be done. If too many partial placements could still beat `best`,
            the worst are dropped, and `rest_bound` covers them.
        clock: The time limit.
    """
    nothing = Candidates(np.zeros((0, model.n_types, model.n_cells), np.int64), np.zeros(0), 0)
    if model.n_cells > _MAX_CELLS:
        return nothing
    tree = _Tree(model, best, effort)
    partials = tree.root()
    for depth in range(model.n_types):
        children = tree.next_level(partials, depth, clock)
        if children is None:
            return nothing._replace(rest_bound=min(tree.dropped_bound, partials.moves.min()))
        if not len(children.moves):
            return nothing._replace(rest_bound=tree.dropped_bound)
        partials = children
    stands = partials.masks.T[:_MOST_RETURNED, :, None] & model.bits > 0
    rest_bound = partials.moves[_MOST_RETURNED:].min(initial=tree.dropped_bound)
    return Candidates(stands.astype(np.int64), partials.moves[:_MOST_RETURNED], rest_bound)


class _Tree:
    """The search tree, which is explored one level at a time. Each level places one type.

    Attributes:
        dropped_bound: The lowest bound of any partial placement that was dropped to save work.
    """

    def __init__(self, model: Model, best: Solution, effort: int) -> None:
        work = model.work
        self.dropped_bound = np.inf
        self._model = model
        self._best = best
        self._work_each = work.n_operations + _OVERHEAD
        n_sets = sum(math.comb(model.n_cells, n + 1) for n in range(model.most.max()))
        work_per_partial = n_sets * self._work_each * model.n_types
        self._width = max(effort * _WORK_PER_EFFORT // work_per_partial, 1)

        volume = np.bincount(work.type, work.quantity[work.part], model.n_types)
        self._order = np.argsort(-volume, kind="stable")
        self._sets = np.arange(1, 2**model.n_cells).astype(model.bits.dtype)
        self._member = (self._sets & model.bits[:, None] > 0).astype(np.int16)  # cells × sets
        self._set_size = self._member.sum(axis=0)
        # Cells can be renumbered. So of two that are alike so far, the second gets a type only if
        # the first does. Bit c of these two says how a set treats the cells c and c + 1.
        self._has_only_second = (self._sets >> 1) & ~self._sets
        self._has_only_one = (self._sets >> 1) ^ self._sets
        # What one more machine of each type adds to the three rows of `_Partials.bought`.
        self._purchase = np.array([np.ones(model.n_types), model.price, model.relative_price])

    def root(self) -> _Partials:
        """The one partial placement in which no type is placed."""
        model = self._model
        return _Partials(
            moves=np.zeros(1),
            outlay=np.zeros(1),
            masks=np.zeros((model.n_types, 1), self._sets.dtype),
            size=np.zeros((model.n_cells, 1), np.int16),
            alike=self._sets[-1:] >> 1,
            bought=(self._purchase @ (model.least - model.on_hand))[:, None],
        )

    def next_level(self, parents: _Partials, depth: int, clock: Clock) -> _Partials | None:
        """The best partial placements with one more type placed, or None if the time runs out."""
        options = np.flatnonzero(self._set_size <= self._model.most[self._order[depth]])
        chunk = max(_CHUNK_WORK // (len(options) * self._work_each), 1)
        found = []
        for first in range(0, len(parents.moves), chunk):
            if clock.expired():
                return None
            alike = parents.alike[first : first + chunk, None]
            parent, option = np.nonzero((alike & self._has_only_second[options]) == 0)
            found.append(self._children(parents, first + parent, options[option], depth))
            if sum(len(children.moves) for children in found) > 2 * self._width:
                found = [self._best_of(found)]
        return self._best_of(found)

    def _children(self, parents: _Partials, parent: Ints, cell_set: Ints, depth: int) -> _Partials:
        """Give the next type a set of cells in each parent, and keep those that could win."""
        model = self._model
        machine_type = self._order[depth]
        n_bought = np.maximum(self._set_size - model.least[machine_type], 0)
        size = parents.size[:, parent] + self._member[:, cell_set]
        bought = parents.bought[:, parent]
        bought += self._purchase[:, machine_type, None] * n_bought[cell_set]
        is_allowed, outlay = self._within_limits(size, bought)

        allowed = np.flatnonzero(is_allowed)
        parent = parent[allowed]
        cell_set = cell_set[allowed]
        outlay = outlay[allowed]
        size = size.take(allowed, axis=1)
        masks = parents.masks.take(parent, axis=1)
        masks[machine_type] = self._sets[cell_set]
        masks[self._order[depth + 1 :]] = model.bits @ (size < model.max_size)
        moves = model.work.fewest_moves(masks)
        alike = parents.alike[parent] & ~self._has_only_one[cell_set]
        children = _Partials(moves, outlay, masks, size, alike, bought.take(allowed, axis=1))

        is_cheaper = (moves == self._best.moves) & (outlay < self._best.outlay - _SAME_OUTLAY)
        return children.taken(np.flatnonzero((moves < self._best.moves) | is_cheaper))

    def _within_limits(self, size: np.ndarray, bought: Floats) -> tuple[np.ndarray, Floats]:
        """Which partial placements can still meet the sizes and the budget, and at what outlay."""
        model = self._model
        n_machines = model.on_hand.sum() + bought[0]
        unplaced = n_machines - size.sum(axis=0)
        empty_places = np.maximum(model.min_size - size, 0).sum(axis=0)
        n_fillers = np.maximum(empty_places - unplaced, 0)  # bought only to fill small cells
        _, money, outlay = bought + self._purchase[:, model.cheapest, None] * n_fillers
        is_allowed = size.max(axis=0) <= model.max_size
        is_allowed &= n_machines <= model.n_cells * model.max_size
        is_allowed &= n_fillers <= (model.most - model.least).max()
        return is_allowed & model.affords(money), outlay

    def _best_of(self, found: list[_Partials]) -> _Partials:
        """As many of the partial placements as the effort allows, the best first."""
        fields = zip(*found, strict=True)
        joined = _Partials(*(np.concatenate(arrays, axis=-1) for arrays in fields))
        ranked = np.lexsort((joined.outlay, joined.moves))
        dropped = joined.moves[ranked[self._width :]]
        self.dropped_bound = dropped.min(initial=self.dropped_bound)
        return joined.taken(ranked[: self._width])
