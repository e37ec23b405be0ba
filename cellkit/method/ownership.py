"""Which cell owns a part: the one in which all its operations are done, shared machines apart."""

import numpy as np
from numpy.typing import NDArray

from ..shop.operations import Ints
from ..shop.shop import Shop

NO_CELL = -1
_SERVING_ROLES = ("shared", "outside")


def shared_mask(shop: Shop) -> NDArray[np.bool_]:
    """Whether each machine serves all cells, by its role in the machine table."""
    roles = shop.roles
    return np.array([roles.get(name) in _SERVING_ROLES for name in shop.machines])


def owning_cells(part: Ints, cell: Ints, n_parts: int) -> Ints:
    """The cell that owns each part, or `NO_CELL`. A part with no operation is owned by none.

    Args:
        part: The part of each operation. Leave out the operations on shared machines.
        cell: The cell of each operation, from 0, or `NO_CELL` for a machine in no cell.
        n_parts: How many parts the shop has.

    >>> owning_cells(np.array([0, 0, 1, 1]), np.array([2, 2, 0, 1]), 3).tolist()
    [2, -1, -1]
    """
    owner = np.full(n_parts, NO_CELL)
    owner[part] = cell  # any one of the part's cells
    owner[part[cell != owner[part]]] = NO_CELL
    return owner
