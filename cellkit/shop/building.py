"""A shop's limits, and its arrays in their one standard order."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from ..errors import InputError
from .names import natural_order
from .operations import MAX_OPERATIONS, Floats, Ints
from .routes import Routes

MAX_MACHINES = 5_000  # each machines × machines table then takes 200 MB
MAX_QUANTITY = 1e100  # for times too: far from where sums of floats overflow


def refuse_large(n_machines: int, n_operations: int = 0) -> None:
    """Refuse more machines or operations than the limits."""
    if n_machines > MAX_MACHINES:
        raise InputError(
            f"The shop has {n_machines:,} machines, and the limit is {MAX_MACHINES:,}. "
            "Check that machines and parts are not swapped, or split the plant into areas."
        )
    if n_operations > MAX_OPERATIONS:
        raise InputError(
            f"The shop has {n_operations:,} operations, and the limit is {MAX_OPERATIONS:,}. "
            "Split the plant into areas, or take a shorter period."
        )


def bad_quantity(part: str, shown: str, what: str = "The quantity") -> InputError:
    """The refusal of a part's quantity or time."""
    return InputError(
        f"{what} of part {part!r} is {shown}. Give a finite number from 0 to {MAX_QUANTITY:g}."
    )


def checked_amounts(values: ArrayLike, parts: Sequence[str], part: Ints, what: str) -> Floats:
    """Quantities or times within their limits. `part` says whose each one is."""
    amounts = np.asarray(values, dtype=np.float64) + 0.0  # turns −0 into 0
    for k in np.flatnonzero(~((amounts >= 0) & (amounts <= MAX_QUANTITY))).tolist():
        raise bad_quantity(parts[part[k]], f"{amounts[k]:g}", what)
    return amounts


def checked_counts(counts: ArrayLike | None, machines: Sequence[str]) -> Ints:
    """How many of each machine are on hand."""
    values = np.ones(len(machines)) if counts is None else np.asarray(counts, dtype=np.float64)
    for i in np.flatnonzero(~np.isin(values, np.arange(1, MAX_MACHINES + 1))).tolist():
        raise InputError(
            f"The count of machine {machines[i]!r} is {values[i]:g}. Give a whole number from 1 "
            f"to {MAX_MACHINES:,}, or set the machine aside with shop.without."
        )
    return values.astype(np.int64)


def in_natural_order(names: Sequence[str]) -> tuple[tuple[str, ...], Ints]:
    """The names sorted, and where each stood before."""
    order = natural_order(names)
    return tuple(map(names.__getitem__, order)), np.array(order, dtype=np.int64)


def sorted_routes(given: Routes, machine_order: Ints, part_order: Ints, ordered: bool) -> Routes:
    """The routes for sorted names. Those of one part, and their steps, keep their order."""
    part = np.argsort(part_order)[given.part]
    by_part = np.argsort(part, kind="stable")
    route, machine = np.argsort(by_part)[given.route], np.argsort(machine_order)[given.machine]
    order = np.argsort(route, kind="stable") if ordered else np.lexsort((machine, route))
    names = tuple(map(given.names.__getitem__, by_part.tolist()))
    time = None if given.time is None else given.time[order]
    return Routes(part[by_part], names, route[order], machine[order], time)
