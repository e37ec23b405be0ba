"""Turn what the search found into a placement that meets every rule, counted from the routings."""

import numpy as np

from ...shop.shop import Shop
from .grouping import Grouping
from .placement import Placement
from .placing import overloaded, place
from .rules import Limits, needed_by_several


def settle(shop: Shop, grouping: Grouping, limits: Limits) -> Placement:
    """Place the machines, and give up one thing after another until no rule is broken.

    The cell that owns the most comes first.
    """
    while True:
        placement = place(shop, grouping.tidied(), limits.max_size)
        mended = _mended(placement, limits)
        if mended is None:
            return placement.reordered(np.argsort(-placement.owned, kind="stable"))
        grouping = mended


def _mended(placement: Placement, limits: Limits) -> Grouping | None:
    """The grouping with one cause of a broken rule taken out, or None if there is none."""
    stands, shared = placement.grouping.copy()

    # A type must not be overloaded just because its machines were parted.
    is_parted = (placement.machines > 0).sum(axis=1) > 1
    strained = np.flatnonzero(is_parted & overloaded(placement).any(axis=1))
    if len(strained):
        use = np.where(stands[strained[0]], placement.own_quantity[strained[0]], np.inf)
        stands[strained[0], use.argmin()] = False
        return Grouping(stands, shared)

    faulty = np.flatnonzero([bool(fault) for fault in placement.faults(limits.max_size)])
    if len(faulty):
        stands[:, faulty[placement.owned[faulty].argmin()]] = False
        return Grouping(stands, shared)

    is_needed = needed_by_several(placement.own_quantity, placement.visiting)
    needless = np.flatnonzero(shared & ~limits.given & ~is_needed)
    if len(needless):
        shared[needless[0]] = False
        use = placement.own_quantity[needless[0]]
        if use.any():
            stands[needless[0], use.argmax()] = True
        return Grouping(stands, shared)
    return None
