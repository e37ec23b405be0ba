"""Move machines of a placement by hand."""

from typing import Any

import numpy as np

from ...arguments import whole_number
from ...errors import InputError
from ...messages import Change, Do
from ...shop.equipment import SHARED
from .given import REMAINDER, in_use, place_named, shared_types, types_named
from .placement import Placement
from .placing import route


def moved(placement: Placement, machine: Any, to: Any, source: Any, count: Any) -> Placement:
    """The placement after a move. The arguments are those of `Advice.moved`."""
    shop = placement.shop
    [moving] = types_named(shop, [machine], "the move")
    name = shop.machines[moving]
    new_cell = np.zeros(len(shop.machines), dtype=np.int64)
    machines = np.column_stack([placement.machines, new_cell])
    shared = placement.shared.copy()
    shared[moving] = place_named(to) == SHARED
    if shared_types(shop, None)[moving] and not shared[moving]:
        raise InputError(
            f"Machine {name!r} has a role in the machine table that keeps it out of the cells.",
            Do("Clear its role first."),
        )

    target = _column(to, "to", placement.n_cells + 1)
    sources = np.flatnonzero(machines[moving])
    if source is not None and not shared[moving]:  # a type is shared with all its machines
        sources = sources[sources == _column(source, "source", placement.n_cells)]
        if len(sources) == 0:
            raise InputError(f"No machine {name!r} stands there.", Change("set", "source"))
    leaving = machines[moving, sources]
    if count is not None and not shared[moving]:
        if len(sources) > 1:
            raise InputError(f"Machine {name!r} stands in several places.", Change("set", "source"))
        leaving = np.array([whole_number(count, "count", 1, leaving[0])])
    machines[moving, sources] -= leaving
    machines[moving, target] += leaving.sum()
    return route(shop, machines[:, in_use(machines)], shared)


def _column(place: Any, argument: str, last_cell: int) -> int:
    """The number of a cell, or 0 for the remainder and the shared machines."""
    label = place_named(place)
    if label in (SHARED, REMAINDER):
        return 0
    number = int(label) if label.isdecimal() else place
    return whole_number(number, argument, 1, last_cell, ', or "shared" or "remainder"')
