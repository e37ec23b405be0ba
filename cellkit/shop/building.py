"""A shop's limits, and its arrays in their one standard order."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from ..errors import InputError
from .names import Names, natural_order
from .operations import MAX_OPERATIONS, Floats, Ints, Routes

MAX_MACHINES = 5_000  # each machines × machines table then takes 200 MB
MAX_QUANTITY = 1e100  # for times too: far from where sums of floats overflow


def refuse_large(n_machines: int, n_operations: int = 0) -> None:
    """Refuse more machines or operations than the limits."""
    if n_machines > MAX_MACHINES:
        raise InputError(
            f"The shop has {n_machines:,} machines, and the limit is {MAX_MACHINES:,}.",
            "Check that machines and parts are not swapped, or split the plant into areas.",
        )
    if n_operations > MAX_OPERATIONS:
        raise InputError(
            f"The shop has {n_operations:,} operations, and the limit is {MAX_OPERATIONS:,}.",
            "Split the plant into areas, or take a shorter period.",
        )


def checked_amounts(values: ArrayLike, parts: Sequence[str], part: Ints, what: str) -> Floats:
    """Quantities or times within their limits. `part` says whose each one is."""
    amounts = np.asarray(values, dtype=np.float64) + 0.0  # adding 0 turns −0 into 0
    fits = (amounts >= 0) & (amounts <= MAX_QUANTITY)
    if not fits.all():
        first = int(fits.argmin())
        raise InputError(
            f"{what} of part {parts[part[first]]!r} is {amounts[first]:g}.",
            f"Give a finite number from 0 to {MAX_QUANTITY:g}.",
        )
    return amounts


def checked_lots(lots: ArrayLike, parts: Sequence[str]) -> Floats:
    """The lot size of each part, with NaN where the whole quantity is one lot."""
    sizes = np.asarray(lots, dtype=np.float64)
    unfit = (sizes < 1 / MAX_QUANTITY) | (sizes > MAX_QUANTITY)
    if unfit.any():
        first = int(unfit.argmax())
        raise InputError(
            f"The lot size of part {parts[first]!r} is {sizes[first]:g}.",
            "Give a finite number above 0, or none if the whole quantity is one lot.",
        )
    return sizes


def in_natural_order(names: Sequence[str]) -> tuple[Names, Ints]:
    """The names sorted, and where each stood before."""
    order = natural_order(names)
    return tuple(map(names.__getitem__, order)), np.array(order, dtype=np.int64)


def sorted_routes(given: Routes, machine_order: Ints, part_order: Ints, ordered: bool) -> Routes:
    """The routes for sorted names. Those of one part, and their steps, keep their order."""
    part = np.argsort(part_order)[given.part]
    by_part = np.argsort(part, kind="stable")
    route = np.argsort(by_part)[given.route]
    machine = np.argsort(machine_order)[given.machine]
    order = np.argsort(route, kind="stable") if ordered else np.lexsort((machine, route))
    names = tuple(map(given.names.__getitem__, by_part.tolist()))
    return Routes(part[by_part], names, route, machine, given.time, given.setup).only(order)


def with_each_machine_once(given: Routes, n_machines: int) -> Routes:
    """Routes of unknown order, in which a route's operations on one machine have become one."""
    pairs, pair_of = np.unique(given.route * n_machines + given.machine, return_inverse=True)
    route, machine = np.divmod(pairs, n_machines)
    time, setup = (
        None if own is None else np.bincount(pair_of, own).astype(float)
        for own in (given.time, given.setup)
    )
    return Routes(given.part, given.names, route, machine, time, setup)
