"""From cells as sets of types to a placement: divide the machines, and route the operations.

A part that some cell can make whole is made there, and if several can, in the least busy. Other
parts stay in the job shop as far as its machines allow.
Where that overloads a station, operations go to the type's other stations.
"""

import numpy as np

from ...shop.operations import Floats, Ints
from ...shop.shop import Shop
from .grouping import Grouping, Homes, best_routes, homes_of
from .placement import NOT_TAKEN, Placement, capacities_of, loads_of, station_sums
from .rules import ROUNDING, Bools, counts_of, ratio, sums_by

# Spare machines are handed out by load / (machines + this), as seats are by Webster's method.
_HALF_A_MACHINE = 0.5


def place(shop: Shop, grouping: Grouping, max_size: int) -> Placement:
    """Divide the machines on hand among these cells by their loads, and route the operations."""
    return route(shop, _divided(shop, grouping, max_size), grouping.shared)


def route(shop: Shop, machines: Ints, shared: Bools) -> Placement:
    """Choose each part's route, and the cell of each of its operations.

    Args:
        shop: The shop.
        machines: Types × cells, with cell 0: how many machines stand there.
        shared: The types that serve all cells.
    """
    routes = shop.routes
    homes = homes_of(shop, Grouping(machines[:, 1:] > 0, shared))
    home = homes.cell[routes.route]
    is_owned = homes.is_owned[routes.route]
    cell = np.where(
        machines[routes.machine, home] > 0, home, machines.argmax(axis=1)[routes.machine]
    )
    cell[~is_owned & (machines[routes.machine, 0] > 0)] = 0
    cell[~_routes_taken(shop, homes, machines.sum(axis=1))[routes.route]] = NOT_TAKEN
    _balance(shop, machines, shared, cell, homes)
    _relieve(shop, machines, cell, is_owned)
    return Placement(shop, machines, shared.copy(), cell)


def overloaded(placement: Placement) -> Bools:
    """Types × cells, with cell 0: whether the load is above the capacity of the machines there."""
    capacity = capacities_of(placement.shop)[:, None]
    return ratio(placement.loads, placement.machines) > capacity * (1 + ROUNDING)


def _routes_taken(shop: Shop, homes: Homes, counts: Ints) -> Bools:
    """A part leaves its first route for one that a cell owns, if the machines have time for it."""
    routes = shop.routes
    wanted = best_routes(shop, ~homes.is_owned)
    capacity = capacities_of(shop) * counts
    if not routes.has_choice or np.isinf(capacity).all():
        return wanted
    loads = loads_of(shop)

    def load_of(operations: slice | Bools) -> Floats:
        return sums_by(routes.machine[operations], loads[operations], len(counts))

    taken = routes.is_first.copy()
    firsts = np.flatnonzero(taken)
    total = load_of(taken[routes.route])
    others = np.flatnonzero(wanted & ~taken)
    for new in others[np.argsort(-shop.arrays.quantity[routes.part[others]], kind="stable")]:
        old = firsts[routes.part[new]]
        change = load_of(slice(*routes.starts[new : new + 2]))
        change = change - load_of(slice(*routes.starts[old : old + 2]))
        if ((change <= 0) | (total + change <= capacity)).all():
            total = total + change
            taken[old] = False
            taken[new] = True
    return taken


def _divided(shop: Shop, grouping: Grouping, max_size: int) -> Ints:
    """Types × cells, with cell 0: one machine wherever a type stands, and the others by load."""
    counts = counts_of(shop)
    machines = np.column_stack([np.zeros_like(counts), grouping.stands])
    in_cells = grouping.stands.any(axis=1)
    spare = np.where(in_cells, counts - machines.sum(axis=1), 0)
    if spare.any():
        rows = np.flatnonzero(spare)
        loads = _wanted_loads(shop, grouping)[rows]
        room = np.append(counts.sum(), max_size - grouping.stands.sum(axis=0))
        machines[rows] = _handed_out(
            machines[rows], spare[rows], loads, room, capacities_of(shop)[rows]
        )
    machines[:, 0] += counts - machines.sum(axis=1)
    return machines


def _wanted_loads(shop: Shop, grouping: Grouping) -> Floats:
    """Types × cells, with cell 0: the loads if the job shop made all parts that no cell owns."""
    routes = shop.routes
    homes = homes_of(shop, grouping)
    taken = _routes_taken(shop, homes, counts_of(shop))[routes.route]
    cell = (homes.cell * homes.is_owned)[routes.route]
    shape = (len(shop.machines), grouping.stands.shape[1] + 1)
    return station_sums(shape, routes.machine, cell, loads_of(shop) * taken)


def _handed_out(machines: Ints, spare: Ints, loads: Floats, room: Ints, capacity: Floats) -> Ints:
    """Give out spare machines one at a time, for as long as any cell has load and room for one.

    A cell whose own parts overload a type is served first. After that, the next machine goes
    where its type is busiest, compared with the type's average.
    """
    average = ratio(loads.sum(axis=1), machines.sum(axis=1) + spare)[:, None]
    while True:
        is_open = (spare > 0)[:, None] & (room > 0) & (loads > 0)
        if not is_open[:, 1:].any():
            return machines
        is_short = is_open & (ratio(loads, machines) > capacity[:, None] * (1 + ROUNDING))
        is_short[:, 0] = False
        claim = ratio(loads, average) / (machines + _HALF_A_MACHINE)
        claim *= is_short if is_short.any() else is_open
        machine, cell = divmod(int(claim.argmax()), len(room))
        machines[machine, cell] += 1
        spare[machine] -= 1
        room[cell] -= 1


def _balance(shop: Shop, machines: Ints, shared: Bools, cell: Ints, homes: Homes) -> None:
    """Change `cell` so that a part which several cells could make goes to the least busy of them.

    The parts with the most load choose first. A cell is as busy as the busiest station that the
    part needs there, compared with the type's capacity or else its average load.
    """
    routes = shop.routes
    able = homes.able
    is_taken = cell != NOT_TAKEN
    is_free = (np.diff(able.indptr) > 1)[routes.route] & is_taken & ~shared[routes.machine]
    if not is_free.any():
        return
    loads = loads_of(shop)
    total = np.bincount(routes.machine[is_taken], loads[is_taken], len(machines))
    capacity = capacities_of(shop)
    usual = np.where(np.isfinite(capacity), capacity, total / machines.sum(axis=1))
    strain = ratio(np.ones(machines.shape), machines * usual[:, None])  # of one unit of load
    fixed = is_taken & ~is_free
    busy = strain * station_sums(machines.shape, routes.machine[fixed], cell[fixed], loads[fixed])

    route_loads = np.bincount(routes.route[is_free], loads[is_free])
    free_routes = np.unique(routes.route[is_free])
    for each in free_routes[np.argsort(-route_loads[free_routes], kind="stable")]:
        first, end = routes.starts[each : each + 2]
        ops = first + np.flatnonzero(is_free[first:end])
        types = routes.machine[ops]
        choices = able.indices[able.indptr[each] : able.indptr[each + 1]]
        stations = (types[:, None], choices)
        after = busy[stations] + strain[stations] * loads[ops, None]
        chosen = choices[after.max(axis=0).argmin()]
        np.add.at(busy[:, chosen], types, strain[types, chosen] * loads[ops])
        cell[ops] = chosen


def _relieve(shop: Shop, machines: Ints, cell: Ints, is_owned: Bools) -> None:
    """Change `cell` so that overloaded stations pass work to others of their type that have time.

    The operations of unowned parts go first, and then those that free the most time for the least
    quantity. A part that loses an operation is no longer owned.
    """
    routes = shop.routes
    capacity = capacities_of(shop)
    loads = loads_of(shop)
    part = routes.part[routes.route]
    quantity = shop.arrays.quantity[part]
    has_left = np.zeros(len(shop.parts), dtype=bool)
    for machine in np.flatnonzero(np.isfinite(capacity) & ((machines > 0).sum(axis=1) > 1)):
        ops = np.flatnonzero((routes.machine == machine) & (cell != NOT_TAKEN) & (loads > 0))
        free = machines[machine] * capacity[machine] * (1 + ROUNDING)
        free = free - np.bincount(cell[ops], loads[ops], len(free))
        ops = ops[free[cell[ops]] < 0]
        loss = quantity[ops] * (is_owned[ops] & ~has_left[part[ops]])
        for op in ops[np.lexsort((-loads[ops], loss / loads[ops]))]:
            target = free.argmax()
            if free[cell[op]] < 0 and loads[op] <= free[target]:
                free[cell[op]] += loads[op]
                free[target] -= loads[op]
                cell[op] = target
                has_left[part[op]] = True
