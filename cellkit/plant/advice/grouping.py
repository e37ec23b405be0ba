"""Which machine types stand in which cell, and which cell could therefore make each part."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from ...shop.operations import Ints
from ...shop.shop import Shop
from .rules import Bools


class Grouping(NamedTuple):
    """Cells as sets of machine types. It does not say how many machines of a type stand there."""

    stands: Bools  # types × cells: whether the type stands in the cell
    shared: Bools  # the types that serve all cells

    def copy(self) -> "Grouping":
        """A grouping whose arrays may be changed."""
        return Grouping(self.stands.copy(), self.shared.copy())

    def key(self) -> bytes:
        """A value that is equal for equal groupings."""
        return np.packbits(np.column_stack([self.shared, self.stands]).T, axis=1).tobytes()

    def tidied(self) -> "Grouping":
        """The same cells in order of their first types, without the empty ones."""
        stands = self.stands[:, self.stands.any(axis=0)]
        order = sorted(range(stands.shape[1]), key=lambda cell: (~stands[:, cell]).tobytes())
        return Grouping(stands[:, order], self.shared)

    def has_nested_cells(self) -> bool:
        """Whether one cell has every type of another, and so could make all of its parts."""
        if self.stands.sum(axis=1).max() < 2:
            return False
        common = self.stands.T @ self.stands.astype(np.float64)
        sizes = common.diagonal()
        return bool(((common == sizes).sum(axis=0)[sizes > 0] > 1).any())


class Homes(NamedTuple):
    """For each route of a shop, the cell that could do the most of its unshared operations."""

    cell: Ints  # counted from 1; 0 if no cell could do any
    missing: Ints  # how many of the route's unshared operations that cell could not do
    able: sparse.csr_array  # routes × cells, with cell 0: whether the cell could do all of them

    @property
    def is_owned(self) -> Bools:
        """Whether a cell could do all of each route."""
        return (self.cell > 0) & (self.missing == 0)


def homes_of(shop: Shop, grouping: Grouping) -> Homes:
    """The home of each route. Of two cells that could do as much, it is the smaller."""
    routes = shop.routes
    n_routes = len(routes.part)
    stands, shared = grouping
    length = np.bincount(routes.route[~shared[routes.machine]], minlength=n_routes)
    entries = np.ones(len(routes.route), dtype=np.int64), (routes.route, routes.machine)
    operations = sparse.csr_array(entries, shape=(n_routes, len(stands)))
    by_size = np.argsort(stands.sum(axis=0), kind="stable")
    doable = (operations @ sparse.csr_array(stands[:, by_size].astype(np.int64))).tocoo()

    order = np.lexsort((doable.col, -doable.data, doable.row))
    best = order[np.diff(doable.row[order], prepend=-1) > 0]
    cell = np.zeros(n_routes, dtype=np.int64)
    cell[doable.row[best]] = by_size[doable.col[best]] + 1
    is_whole = doable.data == length[doable.row]
    pairs = (doable.row[is_whole], by_size[doable.col[is_whole]] + 1)
    able = sparse.csr_array((is_whole[is_whole], pairs), shape=(n_routes, stands.shape[1] + 1))
    length[doable.row[best]] -= doable.data[best]
    return Homes(cell, length, able)


def best_routes(shop: Shop, fault: np.ndarray) -> Bools:
    """Whether each route is the one of its part with the least `fault`, or the first of those."""
    part = shop.routes.part
    order = np.lexsort((fault, part))
    chosen = np.zeros(len(part), dtype=bool)
    chosen[order[shop.routes.is_first]] = True
    return chosen


def nearest_routes(shop: Shop, grouping: Grouping) -> Bools:
    """Whether each route is the one of its part that comes nearest to being owned.

    Of two that come as near, it is the one with fewer trips to shared machines.
    """
    routes = shop.routes
    homes = homes_of(shop, grouping)
    trips = np.bincount(routes.route, grouping.shared[routes.machine], len(routes.part))
    tie_break = trips / (trips.max() + 1)
    return best_routes(shop, np.where(homes.cell > 0, homes.missing + tie_break, np.inf))
