"""The rules that cells must meet to be recommended, and the verdict that follows."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...shop.equipment import OUTSIDE
from ...shop.operations import Floats, Ints
from ...shop.shop import Shop

Bools = NDArray[np.bool_]

MIN_SIZE = 2  # A cell has at least this many machines.
MIN_OWN_WORK = 0.5  # At least this share of a cell's work is for the parts that it owns.
MAX_WORK_SHARE = 0.75  # A cell that does more of the unshared work is the whole shop over again.
MACHINES_PER_SHARED = 5  # At most one machine in this many is proposed as shared.
# A type is only shared if at least this share of its visitors are not those of its main cell.
MIN_OTHER_VISITORS = 0.1
SHARE_FOR_CELLS = 0.7  # The verdict is "cells" from this share of the quantity,
SHARE_FOR_SOME = 0.2  # and "some" from this share.
ROUNDING = 1e-9  # Sums of floats may miss a limit by this share of it and still meet it.


class Limits(NamedTuple):
    """What the user allows the search to do."""

    max_size: int  # the most machines in one cell
    given: Bools  # the machine types that the user calls shared
    spare_machines: int  # how many more machines may be proposed as shared

    def sharing(self, shared: Bools, counts: Ints) -> "Limits":
        """The limits that are left once the `shared` types, with these counts, are decided on."""
        taken = int(counts[shared & ~self.given].sum())
        return Limits(self.max_size, self.given | shared, self.spare_machines - taken)


def limits_for(shop: Shop, given: Bools, max_size: int, may_propose: bool) -> Limits:
    """The limits for a shop. Subcontractors and stock bookings do not count as its machines.

    Args:
        shop: The shop.
        given: Whether the user calls each machine type shared.
        max_size: The most machines in one cell.
        may_propose: Whether the search may propose more shared machines.
    """
    if not may_propose:
        return Limits(max_size, given, 0)
    roles = shop.roles
    on_site = np.array([roles.get(name) != OUTSIDE for name in shop.machines])
    counts = counts_of(shop)
    spare = counts[on_site].sum() // MACHINES_PER_SHARED - counts[given & on_site].sum()
    return Limits(max_size, given, max(0, int(spare)))


def counts_of(shop: Shop) -> Ints:
    """How many machines of each type are on hand."""
    return np.array(list(shop.counts.values()), dtype=np.int64)


def needed_by_several(own_quantity: Floats, visiting: Floats) -> Bools:
    """Whether several cells need each type. Beside a single cell, the job shop counts as one.

    Args:
        own_quantity: Types × cells: the quantity that the cell owns and that visits the type.
        visiting: All of the quantity that visits each type.
    """
    n_cells = own_quantity.any(axis=0).sum()
    users = (own_quantity > 0).sum(axis=1)
    others = visiting - own_quantity.max(axis=1, initial=0)
    return (users >= np.clip(n_cells, 1, 2)) & (others >= MIN_OTHER_VISITORS * visiting)


def verdict_for(share: float) -> str:
    """The verdict on cells that own this share of the quantity.

    >>> verdict_for(0.85), verdict_for(0.2), verdict_for(0.19)
    ('cells', 'some', 'none')
    """
    if share >= SHARE_FOR_CELLS - ROUNDING:
        return "cells"
    if share >= SHARE_FOR_SOME - ROUNDING:
        return "some"
    return "none"


def sums_by(index: Ints, values: np.ndarray, length: int = 0) -> Floats:
    """The sum of the `values` that have each index, for at least `length` indices."""
    return np.asarray(np.bincount(index, values, length), dtype=np.float64)


def ratio(above: np.ndarray, below: np.ndarray | float) -> Floats:
    """One array divided by another, with 0 wherever the divisor is not positive."""
    return above / np.where(np.greater(below, 0), below, np.inf)
