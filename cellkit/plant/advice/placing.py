"""From cells to a layout: divide the machines of each type, and route the operations.

A part that some cell can make whole is made there, and if several can, in the least busy. Other
parts stay in the job shop as far as its machines allow. Where that overloads a station,
operations go to the type's other stations.
"""

from collections import deque
from typing import NamedTuple

import numpy as np
from scipy import sparse

from ...shop.operations import Bools, Floats, Ints, table_of_sums
from ...shop.shop import Shop
from ..layout import NOT_TAKEN, ROUNDING, Layout, capacities_of, counts_of, loads_of, ratio, sums_by

# A station with this utilization is overloaded, since with no spare time its queue never clears.
FULL = 1 - ROUNDING
# Spare machines are handed out by load / (machines + this), as seats are by Webster's method.
_HALF_A_MACHINE = 0.5


class Grouping(NamedTuple):
    """Cells as sets of machine types. It does not say how many machines of a type stand there."""

    stands: Bools  # types × cells: whether the type stands in the cell
    shared: Bools  # the types that serve all cells

    def copy(self) -> "Grouping":
        """A grouping whose arrays may be changed."""
        return Grouping(self.stands.copy(), self.shared.copy())

    def only(self, cells: Bools | list[int]) -> "Grouping":
        """Some of the cells."""
        return Grouping(self.stands[:, cells], self.shared)

    def tidied(self) -> "Grouping":
        """The same cells in order of their first types, without the empty ones."""
        cells = np.flatnonzero(self.stands.any(axis=0))
        return self.only(sorted(cells, key=lambda cell: (~self.stands[:, cell]).tobytes()))

    def key(self) -> bytes:
        """A value that is equal for equal groupings."""
        return np.packbits(np.column_stack(self)).tobytes()


class Homes(NamedTuple):
    """For each route of a shop, the cell that could do the most of its unshared operations."""

    cell: Ints  # counted from 1; 0 if no cell could do any
    missing: Floats  # how many of the route's unshared operations that cell could not do

    @property
    def is_owned(self) -> Bools:
        """Whether a cell could do all of each route."""
        return (self.cell > 0) & (self.missing == 0)


def homes_of(shop: Shop, grouping: Grouping) -> Homes:
    """The home of each route."""
    routes = shop.routes
    entries = np.ones(len(routes.route)), (routes.route, routes.machine)
    operations = sparse.csr_array(entries, shape=(len(routes.part), len(shop.machines)))
    route, cell, count = sparse.find(operations @ sparse.csr_array(grouping.stands))
    best = _least_of_each(route, -count)
    home = np.zeros(len(routes.part), dtype=np.int64)
    home[route[best]] = cell[best] + 1
    missing = operations @ ~grouping.shared
    missing[route[best]] -= count[best]
    return Homes(home, missing)


def best_routes(shop: Shop, fault: np.ndarray) -> Bools:
    """Whether each route is the one of its part with the least `fault`, or the first of those."""
    chosen = np.zeros(len(fault), dtype=bool)
    chosen[_least_of_each(shop.routes.part, fault)] = True
    return chosen


def place(shop: Shop, grouping: Grouping, max_size: int) -> Layout:
    """Divide the machines on hand among these cells by their loads, and route the operations.

    Spare machines are given out in rounds, with one of each type in a round. Each goes where its
    type is busiest, if there is room. The job shop keeps those that no cell has load and room for.
    """
    routes = shop.routes
    counts = counts_of(shop)
    standing = np.column_stack([np.zeros_like(counts), grouping.stands])
    homes = homes_of(shop, grouping)
    owner = (homes.cell * homes.is_owned)[routes.route]
    loads = loads_of(shop) * _operations_taken(shop, homes, counts)
    loads = table_of_sums(standing.shape, routes.machine, owner, loads)
    room = np.append(counts.sum(), max_size - grouping.stands.sum(axis=0))
    waiting = deque(np.argsort(-loads[:, 1:].sum(axis=1) / counts, kind="stable"))
    while waiting:
        machine = waiting.popleft()
        claim = loads[machine] / (standing[machine] + _HALF_A_MACHINE) * (room > 0)
        if standing[machine].sum() < counts[machine] and claim[1:] @ grouping.stands[machine]:
            cell = claim.argmax()
            standing[machine, cell] += 1
            room[cell] -= 1
            waiting.append(machine)
    standing[:, 0] += counts - standing.sum(axis=1)
    return route(shop, standing, grouping.shared.copy())


def route(shop: Shop, standing: Ints, shared: Bools) -> Layout:
    """Choose each part's route, and the cell of each of its operations. Empty cells are dropped.

    Args:
        shop: The shop.
        standing: Types × cells, from cell 0: how many machines stand there.
        shared: The types that serve all cells.
    """
    standing = standing[:, np.append(True, standing[:, 1:].any(axis=0))]
    routes = shop.routes
    homes = homes_of(shop, Grouping(standing[:, 1:] > 0, shared))
    home = homes.cell[routes.route]
    is_owned = homes.is_owned[routes.route]
    main_station = standing.argmax(axis=1)[routes.machine]
    cell = np.where(standing[routes.machine, home] > 0, home, main_station)
    cell[~is_owned & (standing[routes.machine, 0] > 0)] = 0
    cell[~_operations_taken(shop, homes, standing.sum(axis=1))] = NOT_TAKEN
    _balance(shop, standing, cell, is_owned & (cell > 0))
    _relieve(shop, standing, cell, is_owned)
    return Layout(shop, standing, shared, cell)


def _least_of_each(group: np.ndarray, values: np.ndarray) -> Ints:
    """The position of the least value in each group, or of the first of those."""
    order = np.lexsort((values, group))
    return order[np.diff(group[order], prepend=-1) > 0]


def _operations_taken(shop: Shop, homes: Homes, counts: Ints) -> Bools:
    """A part leaves its first route for one that a cell owns, if the machines have time for it."""
    routes = shop.routes
    loads = loads_of(shop)
    taken = routes.is_first.copy()
    first_route = np.flatnonzero(taken)[routes.part]
    free = FULL * capacities_of(shop) * counts
    free -= sums_by(routes.machine, loads * taken[routes.route], len(counts))

    def load_of(route: int) -> Floats:
        ops = slice(*routes.starts[route : route + 2])
        return sums_by(routes.machine[ops], loads[ops], len(counts))

    others = np.flatnonzero(best_routes(shop, ~homes.is_owned) & ~taken)
    for new in others[np.argsort(-shop.arrays.quantity[routes.part[others]], kind="stable")]:
        change = load_of(new) - load_of(first_route[new])
        if (change <= np.maximum(free, 0)).all():
            free -= change
            taken[[first_route[new], new]] = False, True
    return taken[routes.route]


def _balance(shop: Shop, standing: Ints, cell: Ints, is_owned: Bools) -> None:
    """Change `cell` so that a part which several cells could make goes to the least busy of them.

    The parts with the most load choose first. A cell is as busy as the busiest station that the
    part needs there, compared with the type's capacity or else its average load.
    """
    routes = shop.routes
    loads = loads_of(shop) * (cell != NOT_TAKEN)
    is_single = (standing[:, 1:] > 0).sum(axis=1) == 1
    is_free = is_owned & ~np.isin(routes.route, routes.route[is_single[routes.machine]])
    capacity = capacities_of(shop)
    average = sums_by(routes.machine, loads, len(standing)) / standing.sum(axis=1)
    strain = ratio(1, standing * np.where(np.isfinite(capacity), capacity, average)[:, None])
    busy = table_of_sums(standing.shape, routes.machine, cell.clip(0), loads * ~is_free)

    free_routes = np.unique(routes.route[is_free])
    route_loads = sums_by(routes.route, loads * is_free)[free_routes]
    for each in free_routes[np.argsort(-route_loads, kind="stable")]:
        first, end = routes.starts[each : each + 2]
        ops = first + np.flatnonzero(is_free[first:end])
        types = routes.machine[ops]
        after = strain[types] * (busy[types] + loads[ops, None])
        chosen = np.where(standing[types], after, np.inf).max(axis=0)[1:].argmin() + 1
        cell[ops] = chosen
        np.add.at(busy[:, chosen], types, loads[ops])


def _relieve(shop: Shop, standing: Ints, cell: Ints, is_owned: Bools) -> None:
    """Change `cell` so that overloaded stations pass work to others of their type that have time.

    The operations of unowned parts go first, and then those that free the most time for the least
    quantity. A part that loses an operation is no longer owned.
    """
    routes = shop.routes
    capacity = FULL * capacities_of(shop)
    loads = loads_of(shop) * (cell != NOT_TAKEN)
    part = routes.operation_part
    at_stake = shop.arrays.quantity.copy()
    for machine in np.flatnonzero(np.isfinite(capacity) & ((standing > 0).sum(axis=1) > 1)):
        ops = np.flatnonzero((routes.machine == machine) & (loads > 0))
        free = standing[machine] * capacity[machine]
        free -= sums_by(cell[ops], loads[ops], len(free))
        ops = ops[free[cell[ops]] < 0]
        loss = at_stake[part[ops]] * is_owned[ops]
        for op in ops[np.lexsort((-loads[ops], loss / loads[ops]))]:
            target = free.argmax()
            if free[cell[op]] < 0 and loads[op] <= free[target]:
                free[cell[op]] += loads[op]
                free[target] -= loads[op]
                cell[op] = target
                at_stake[part[op]] = 0
