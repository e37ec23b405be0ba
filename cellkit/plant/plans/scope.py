"""The part of a shop that a plan decides on: all but its shared and outside machines."""

from typing import NamedTuple

import numpy as np

from ...errors import InputError
from ...messages import Do
from ...shop.equipment import OUTSIDE, SHARED
from ...shop.names import selected
from ...shop.operations import Ints
from ...shop.shop import Shop, build_shop
from .stations import NOT_TAKEN


class Scope(NamedTuple):
    """A shop without its shared machines, and the way back to the whole shop.

    The routings close over the gap. So a part that goes from one cell to another by way of a shared
    machine still counts as changing its cell, and the search still tries to prevent that.
    """

    whole: Shop
    shop: Shop
    has_type: np.ndarray  # for each of the whole shop's machine types, whether it is in `shop`
    has_route: np.ndarray  # the same for its routes

    @property
    def shared(self) -> tuple[str, ...]:
        """The machines that stand in no cell."""
        return tuple(selected(self.whole.machines, ~self.has_type))

    def whole_placement(self, machines: Ints) -> Ints:
        """A placement with a row of zeros for each shared machine."""
        placement = np.zeros((len(self.has_type), machines.shape[1]), np.int64)
        placement[self.has_type] = machines
        return placement

    def whole_cells(self, cell: Ints) -> Ints:
        """The cell of each of the whole shop's operations, from 1, and 0 on a shared machine.

        Args:
            cell: The cell of each operation of `shop`, from 0, or -1 on a route that is not taken.
        """
        routes = self.whole.routes
        in_scope = self.has_route[routes.route] & self.has_type[routes.machine]
        cells = np.zeros(len(routes.route), np.int64)
        cells[in_scope] = cell + 1

        # A part takes the route that has a cell, or else its first that needs none.
        n_routes = len(routes.part)
        is_taken = np.bincount(routes.route, cells, n_routes) > 0
        needs_no_cell = self.has_route & (np.bincount(routes.route, in_scope, n_routes) == 0)
        is_undecided = np.bincount(routes.part, is_taken) == 0
        candidates = np.flatnonzero(needs_no_cell & is_undecided[routes.part])
        _, first = np.unique(routes.part[candidates], return_index=True)
        is_taken[candidates[first]] = True
        return np.where(is_taken[routes.route], cells, NOT_TAKEN)


def shared_names(shop: Shop) -> tuple[str, ...]:
    """The machines that their role keeps out of every cell."""
    return tuple(name for name, role in shop.roles.items() if role in (SHARED, OUTSIDE))


def scope_of(shop: Shop) -> Scope:
    """Take the shared machines out of a shop.

    The search does not see trips to shared machines, so it would take them for free. Therefore a
    route is also left out if it has more operations on shared machines than its part's first.
    """
    routes = shop.routes
    has_type = ~np.isin(shop.machines, shared_names(shop))
    if has_type.all():
        return Scope(shop, shop, has_type, np.ones(len(routes.part), bool))
    if not has_type[shop.arrays.machine].any():
        raise InputError(
            "Every operation is done on a shared or outside machine, so no work is left for cells.",
            Do("Take those roles from some machines in the machine table."),
        )
    n_shared = np.bincount(routes.route, ~has_type[routes.machine], len(routes.part))
    has_route = n_shared <= n_shared[routes.is_first][routes.part]
    kept = has_route[routes.route] & has_type[routes.machine]
    owners = routes.part[has_route].tolist()
    inner = build_shop(
        machines=selected(shop.machines, has_type),
        parts=shop.parts,
        op_machine=(has_type.cumsum() - 1)[routes.machine[kept]],
        op_part=(has_route.cumsum() - 1)[routes.route[kept]],
        quantity=shop.arrays.quantity,
        times=None if routes.time is None else routes.time[kept],
        routes=list(zip(owners, selected(routes.names, has_route), strict=True)),
        counts=np.array(list(shop.counts.values()))[has_type],
        setups=None if routes.setup is None else routes.setup[kept],
        lots=shop.given_lots,
    )
    return Scope(shop, inner, has_type, has_route)
