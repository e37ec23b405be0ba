"""The bookings of a log, of which one operation may have many.

An order is booked again for each shift and each partial quantity. If it is on two machines during
the same days, its rows alternate between them, although the pieces move only once.
"""

from dataclasses import replace

import numpy as np

from ...errors import InputError
from ...messages import Change
from ...shop.operations import Floats, Ints
from ...shop.shop import Shop, build_shop
from ...wording import amount, counted, listing
from .layouts.found import Found
from .layouts.groups import pair_codes
from .state import Reading

# A table with dates is taken for a log if this share of its rows shows a sign of being booked
# again. A routing may come back to a machine, but it rarely stays or swings to and fro.
_LEAST_BOOKED_AGAIN = 0.1
# Without dates, much more is asked: this many rows, of which this share stay on the machine.
_LEAST_UNDATED_ROWS = 100
_LEAST_UNDATED_STAYS = 0.3


def merge_bookings(shop: Shop) -> Shop:
    """The shop in which all of a route's operations on one machine are one.

    It stands where the first of them stood, and their times and set-up times are added up.
    """
    routes = shop.routes
    operation, first = _operations(routes.route, routes.machine)

    def added_up(values: Floats | None) -> Floats | None:
        return None if values is None else np.bincount(operation, values).astype(float)

    note = (
        f"All of an order's rows on one machine are one operation, so "
        f"{counted(len(operation), 'booking')} are read as {counted(len(first), 'operation')}."
    )
    merged = build_shop(
        shop.machines,
        shop.parts,
        routes.machine[first],
        routes.route[first],
        shop.arrays.quantity,
        shop.arrays.ordered,
        [*shop.notes, note],
        times=added_up(routes.time),
        routes=list(zip(routes.part.tolist(), routes.names, strict=True)),
        setups=added_up(routes.setup),
        lots=shop.given_lots,
        products=shop.part_products,
    )
    return replace(merged, types=shop.types)


def _operations(route: Ints, machine: Ints) -> tuple[Ints, Ints]:
    """The operation that each booking belongs to, and the first booking of each operation."""
    operation = pair_codes(route, machine)
    return operation, np.unique(operation, return_index=True)[1]


def doubt_bookings(shop: Shop, found: Found, source: str, reading: Reading) -> None:
    """Warn if the rows look like bookings, which are counted as operations and moves."""
    if not _looks_like_a_log(found):
        return
    merged = merge_bookings(shop)
    fact = (
        f"{source} looks like a log, in which one operation has several bookings. Each row is "
        f"read as an operation, which gives {counted(shop.n_operations, 'operation')} and "
        f"{counted(shop.moves or 0, 'move')}. With all of an order's rows on one machine as one "
        f"operation, there are {amount(merged.n_operations)} and {amount(merged.moves or 0)}."
    )
    remedies = (
        Change("set", "bookings", [True], "to join them"),
        Change("set", "bookings", [False], "to keep them"),
    )
    reading.doubt(InputError(fact, *remedies))


def _looks_like_a_log(found: Found) -> bool:
    route = found.op_route
    machine = found.op_machine
    stays = (route[1:] == route[:-1]) & (machine[1:] == machine[:-1])
    if not found.is_dated:
        return len(route) >= _LEAST_UNDATED_ROWS and stays.mean() >= _LEAST_UNDATED_STAYS
    n_staying_routes = len(np.unique(route[1:][stays]))
    if n_staying_routes >= max(2, len(np.unique(route)) / 2):
        return True
    is_move = np.append(True, ~stays)
    route = route[is_move]
    machine = machine[is_move]
    swings = (route[3:] == route[:-3]) & (machine[3:] == machine[1:-2])
    swings &= machine[2:-1] == machine[:-3]  # as in Saw, Mill, Saw, Mill
    comes_back = pair_codes(route, machine).max() + 1 < len(route)
    n_signs = stays.sum() + 2 * swings.sum()
    return bool(comes_back and n_signs >= max(2, _LEAST_BOOKED_AGAIN * len(found.op_route)))


def doubt_open_at_once(shop: Shop, found: Found, source: str, reading: Reading) -> None:
    """Warn of each machine that often has several bookings open, unless it has a count."""
    single = {name: n for name, n in found.open_at_once.items() if shop.counts.get(name) == 1}
    if single:
        machines = listing([f"{name!r} (mostly up to {n})" for name, n in single.items()])
        fault = InputError(
            f"{source}: several bookings are often open at once on {machines}. Such a name "
            "probably stands for several machines or workplaces, but is counted as one.",
            Change("set", "counts", purpose="to say how many there are"),
        )
        reading.doubt(fault)
