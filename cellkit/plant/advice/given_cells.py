"""The layout of cells that a user gives: as lists of names, as a table, or by moving a machine."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from ...arguments import whole_number
from ...errors import InputError
from ...messages import Change
from ...shop.equipment import SHARED
from ...shop.names import as_list, as_name, as_names, positions
from ...shop.operations import Bools
from ...shop.shop import Shop
from ..layout import REMAINDER, Layout, counts_of, shared_mask
from .placing import route

_MAX_COUNT = 1_000_000_000
_NUMBERED = re.compile(r"(?:cell)?[\s_#]*([0-9]{1,9})(?:\.0*)?")
_SHARED = re.compile(r"shared(?: machines?| area)?")
_REMAINDER = re.compile(r"(?:the )?(?:remainder|rest|job[\s_-]*shop)|none|no cell|-")


def placed(
    shop: Shop,
    table: pd.DataFrame,
    bought: Mapping[str, int] | None = None,
    shared: Iterable[Any] = (),
) -> Layout:
    """The layout of a table like `Layout.placement`. Machines with no row stay in the job shop.

    Args:
        shop: The shop.
        table: The columns are cell and machine, and perhaps count. The machines of a type are
            divided evenly among those of its rows that have no count.
        bought: How many machines of each type the table may use beyond those on hand.
        shared: Further types that serve all cells, wherever the table puts them.
    """
    table = table.rename(columns=lambda name: str(name).strip().lower())
    titles = Counter(table.columns)
    if (titles["cell"], titles["machine"]) != (1, 1) or titles["count"] > 1:
        raise InputError(
            "The table of cells must have one column called 'cell' and one called 'machine'.",
            "Give it those two columns, and one called 'count' if it needs one.",
        )
    types = types_named(shop, table["machine"], "the cells")
    places = [_place_named(cell) for cell in table["cell"]]
    numbers = sorted(place for place in places if isinstance(place, int))
    column = {place: at for at, place in enumerate(dict.fromkeys([REMAINDER, *numbers, *places]))}

    is_shared = shared_types(shop, shared)
    standing = np.zeros((len(is_shared), len(column)), dtype=np.int64)
    is_open = np.zeros(standing.shape, dtype=bool)
    counts = table.get("count", [None] * len(table))
    for machine, place, count in zip(types, places, counts, strict=True):
        is_shared[machine] |= place == SHARED
        is_blank = _is_blank(count)
        is_open[machine, column[place]] |= is_blank
        standing[machine, column[place]] += 1 if is_blank else _count(count, shop.machines[machine])

    on_hand = counts_of(shop)
    allowed = on_hand + [(bought or {}).get(name, 0) for name in shop.machines]
    in_table = standing.sum(axis=1)
    for machine in np.flatnonzero((in_table > allowed) & ~is_shared).tolist():
        raise InputError(
            f"The cells hold {in_table[machine]:,} of machine {shop.machines[machine]!r}, "
            f"but the shop has only {allowed[machine]:,}.",
            "Take it out of a cell, or give it a higher count in the machine table.",
        )
    total = in_table.clip(on_hand, allowed)
    each, extra = np.divmod(total - in_table, is_open.sum(axis=1).clip(1))
    standing += is_open * (each[:, None] + (is_open.cumsum(axis=1) <= extra[:, None]))
    standing[is_shared] = 0
    standing[:, 0] += total - standing.sum(axis=1)
    return route(shop, standing, is_shared)


def table_of(cells: Any) -> pd.DataFrame:
    """The table for `placed` of a list of machines for each cell. A name may be there twice."""
    rows = [
        (number, name, times if times > 1 else None)
        for number, cell in enumerate(as_list(cells, "cells", "[['Saw', 'Mill'], ['Drill']]"), 1)
        for name, times in Counter(as_names(cell, f"cell {number}")).items()
    ]
    return pd.DataFrame(rows, columns=["cell", "machine", "count"])


def moved(layout: Layout, machine: Any, to: Any, source: Any, count: Any) -> Layout:
    """The layout after a move by hand. The arguments are those of `Advice.moved`."""
    shop = layout.shop
    [moving] = types_named(shop, [machine], "the move")
    name = shop.machines[moving]
    standing = np.pad(layout.standing, [(0, 0), (0, 1)])  # with room for a new cell
    shared = layout.is_shared.copy()
    shared[moving] = _place_named(to) == SHARED
    if shared[moving]:  # a type is shared with all its machines
        source = count = None
    elif shared_mask(shop)[moving]:
        raise InputError(
            f"Machine {name!r} has a role in the machine table that keeps it out of the cells.",
            "Clear its role first.",
        )

    target = _column(to, "to", layout.n_cells + 1)
    sources = np.flatnonzero(standing[moving])
    if source is not None:
        sources = sources[sources == _column(source, "source", layout.n_cells)]
    if len(sources) == 0:
        raise InputError(f"No machine {name!r} stands there.", Change("set", "source"))
    leaving = standing[moving, sources]
    if count is not None:
        if len(sources) > 1:
            raise InputError(f"Machine {name!r} stands in several places.", Change("set", "source"))
        leaving[0] = whole_number(count, "count", 1, leaving[0])
    standing[moving, sources] -= leaving
    standing[moving, target] += leaving.sum()
    return route(shop, standing, shared)


def shared_types(shop: Shop, names: Iterable[Any] | None) -> Bools:
    """Whether each type is among `names`, or has the role of a shared or outside machine."""
    is_shared = shared_mask(shop)
    if names is not None:
        is_shared[types_named(shop, names, "the shared machines")] = True
    return is_shared


def types_named(shop: Shop, names: Iterable[Any], place: str) -> list[int]:
    """The type of each name. A machine that was joined into a type may go by its own name."""
    type_of = {member.name: kind.name for kind in shop.types for member in kind.members}
    type_of |= {name: name for name in shop.machines}
    types = [type_of.get(name, name) for name in as_names(names, place)]
    return positions(types, shop.machines, "machine", place)


def _place_named(value: Any) -> int | str:
    """A cell's number or its other label, or SHARED, or REMAINDER.

    >>> [_place_named(value) for value in ("Cell 2", 2.0, "Job Shop", 0, None, "Shared", "Gears")]
    [2, 2, 'remainder', 'remainder', 'remainder', 'shared', 'gears']
    """
    if _is_blank(value):
        return REMAINDER
    label = as_name(value, "the cell").casefold()
    if numbered := _NUMBERED.fullmatch(label):
        return int(numbered[1]) or REMAINDER
    if _SHARED.fullmatch(label):
        return SHARED
    return REMAINDER if _REMAINDER.fullmatch(label) else label


def _column(value: Any, argument: str, last_cell: int) -> int:
    """The number of a cell, or 0 for the job shop and the shared machines."""
    place = _place_named(value)
    if place in (SHARED, REMAINDER):
        return 0
    return whole_number(place, argument, 1, last_cell, ', or "shared" or "job shop"')


def _count(value: Any, machine: str) -> int:
    name = f"In the table of cells, the count of machine {machine!r}"
    return whole_number(value, name, 0, _MAX_COUNT, ", or leave it blank")


def _is_blank(value: Any) -> bool:
    return pd.isna(value) is True or (isinstance(value, str) and not value.strip())
