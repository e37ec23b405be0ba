"""Advice tests itself: on parts that its cells were not formed from, and on shuffled routings."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from ...compare.optimal.clock import Clock
from ...shop.operations import Floats, Ints
from ...shop.shop import Shop
from .grouping import Grouping, nearest_routes
from .placement import Placement
from .rules import SHARE_FOR_CELLS, Bools, Limits, ratio
from .search.demand import demand_of
from .search.searching import search
from .search.starts import evident_services

# Cells hold up if they own at least this much of unseen parts, relative to their own share.
MIN_HELD = 0.8
MIN_HELD_OF_FEW = 0.55  # Half of a few parts miss some machines of even a true cell.
FEW_PARTS = 40  # With fewer parts than this, half of them says little,
FEW_PARTS_PER_CELL = 8  # and likewise with fewer than this for each cell,
FEW_EQUAL_PARTS = 10  # or if the quantity is as concentrated as in fewer equal parts than this.
SPLITS_OF_FEW_PARTS = 3  # A shop with few parts is split this often, since one split is luck.
SHUFFLES = 3  # The search is repeated on this many shuffled shops,
MIN_OVER_SHUFFLED = 0.25  # and the real cells must gain this much more of the quantity than any.
MIN_DOUBT = 0.5  # A machine is uncertain if at least this share of the halves place it otherwise.
MIN_CONFIRMED = 0.5  # A cell is confirmed if this share of its quantity was owned when left out.
MIN_FAMILY = 4  # Fewer parts than this are no family.
HIGH_VOLUME = 0.05  # A part with this share of the quantity is a reason for a cell by itself.

# Forms cells from the parts that it is given, and places all parts in them.
Former = Callable[[Bools], Placement]


class Trial(NamedTuple):
    """What came of forming cells from one half of the parts, and scoring them on the other."""

    held: Floats  # for each part: how often a cell owned it when it was left out, from 0 to 1
    placements: tuple[Placement, ...]  # the cells that each half gave

    def unseen(self, placement: Placement) -> float:
        """The share of the quantity that was owned when it was left out."""
        return min(1.0, float(self.held @ placement.part_shares))

    def holds_up(self, placement: Placement) -> bool:
        """Whether unseen parts were owned nearly as often, or often enough for "cells"."""
        least = MIN_HELD_OF_FEW if has_few_parts(placement) else MIN_HELD
        nearly_as_much = least * placement.share_of(placement.owner > 0)
        return self.unseen(placement) >= min(nearly_as_much, SHARE_FOR_CELLS)


def try_on_unseen(shop: Shop, form: Former, rng: np.random.Generator) -> Trial | None:
    """Form cells from each half of the parts in turn. A shop with one part cannot be split."""
    n_made = is_made(shop).sum()
    if n_made < 2:
        return None
    splits = SPLITS_OF_FEW_PARTS if n_made < FEW_PARTS else 1
    held = np.zeros(len(shop.parts))
    placements = []
    for half in _halves(shop, splits, rng):
        placement = form(half)
        held += ~half & (placement.owner > 0)
        placements.append(placement)
    return Trial(held / splits, tuple(placements))


def is_made(shop: Shop) -> Bools:
    """Whether each part has both a quantity and an operation."""
    operations = np.bincount(shop.routes.part[shop.routes.route], minlength=len(shop.parts))
    return (shop.arrays.quantity > 0) & (operations > 0)


def has_few_parts(placement: Placement) -> bool:
    """Whether half of the parts are too few to show what the cells should be."""
    quantity = placement.part_shares[is_made(placement.shop)]
    equal_parts = ratio(quantity.sum() ** 2, (quantity**2).sum())
    needed = max(FEW_PARTS, FEW_PARTS_PER_CELL * placement.n_cells)
    return bool(len(quantity) < needed or equal_parts < FEW_EQUAL_PARTS)


def beats_shuffled(
    shop: Shop,
    grouping: Grouping,
    value: float,
    limits: Limits,
    clock: Clock,
    rng: np.random.Generator,
) -> bool:
    """Whether cells of this `value` are clearly better than the search finds in random routings."""
    demand = demand_of(shop, nearest_routes(shop, grouping).astype(np.float64))
    limits = limits.sharing(grouping.shared & evident_services(demand, limits), demand.counts)
    shuffled = (demand.shuffled(grouping.shared, rng) for _ in range(SHUFFLES))
    to_beat = value - MIN_OVER_SHUFFLED
    return to_beat > 0 and all(
        search(each, limits, clock, rng)[0].rating.value <= to_beat for each in shuffled
    )


def confirmed_cells(placement: Placement, trial: Trial, is_suspect: bool) -> Bools:
    """Whether each cell rests on more than a few parts that happen to fit it.

    A cell is confirmed if its parts were mostly owned when they were left out, or have high
    volumes, or are most of the parts that enter it. Parts that need only one machine prove
    nothing, since any cell with that machine owns them. So they count only beside a family.

    Args:
        placement: The cells.
        trial: Their test on unseen parts.
        is_suspect: Whether the cells as a whole may be chance. Then a family is no excuse.
    """
    shares = placement.part_shares
    sound = np.where(shares >= HIGH_VOLUME, 1, trial.held) * shares

    def is_sound(owner: Ints) -> Bools:
        return placement.by_cell(owner, sound) > MIN_CONFIRMED * placement.by_cell(owner, shares)

    is_longer = placement.lengths > 1
    family = np.where(is_longer, placement.owner, 0)
    if is_suspect:
        return is_sound(family)
    ops = placement.unshared.only(is_longer[placement.unshared.part])
    entered = np.unique(ops.part * (placement.n_cells + 1) + ops.cell) % (placement.n_cells + 1)
    n_entering = placement.by_cell(entered, np.ones(len(entered)))
    n_owned = placement.by_cell(family, np.ones(len(family)))
    is_backed = is_sound(placement.owner) | (n_owned >= MIN_CONFIRMED * n_entering)
    return is_sound(family) | (is_backed & (n_owned >= MIN_FAMILY))


def uncertain_types(placement: Placement, trial: Trial) -> Bools:
    """The types in cells, or shared, that the halves of the parts often place otherwise."""
    stands, shared = placement.grouping
    if placement.n_cells == 0:
        return np.zeros(len(stands), dtype=bool)
    doubt = np.zeros(len(stands))
    for other in trial.placements:
        as_ours = _matched(other.grouping.stands, stands)
        doubt += (stands & ~as_ours).any(axis=1) | (shared != other.shared)
    return doubt >= MIN_DOUBT * len(trial.placements)


def _matched(theirs: Bools, ours: Bools) -> Bools:
    """Types × our cells: where types stand if each of their cells counts as our most similar."""
    matched = np.zeros_like(ours)
    common = theirs.T @ ours.astype(np.float64)
    either = theirs.sum(axis=0)[:, None] + ours.sum(axis=0) - common
    for cell in np.flatnonzero(common.any(axis=1)):
        matched[:, (common[cell] / either[cell]).argmax()] |= theirs[:, cell]
    return matched


def _halves(shop: Shop, splits: int, rng: np.random.Generator) -> Iterator[Bools]:
    """Both halves of each random split. Parts that are next in quantity are parted."""
    n_parts = len(shop.parts)
    quantity = shop.arrays.quantity * is_made(shop)
    for _ in range(splits):
        order = np.lexsort((rng.random(n_parts), -quantity))
        rank = np.argsort(order)
        coin = rng.integers(2, size=n_parts)
        half = coin[rank // 2] == rank % 2
        yield half
        yield ~half
