"""Read the cells that a user gives: a design, a plan, lists of names or a table."""

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...arguments import is_number
from ...errors import InputError
from ...messages import Call, Do
from ...method.design import Design
from ...shop.equipment import OUTSIDE, SHARED
from ...shop.names import as_list, as_name, as_names, positions
from ...shop.operations import Ints
from ...shop.shop import Shop
from ..layout import Layout
from ..plans.plan import Plan
from .placement import NOT_TAKEN, Placement
from .placing import route
from .rules import Bools, counts_of

REMAINDER = "remainder"


class Entry(NamedTuple):
    """Machines of one type in one place."""

    place: str  # a cell's label, SHARED or REMAINDER
    machine: str
    number: int | None = None  # with None, the type's machines are divided evenly among its places


def shared_types(shop: Shop, shared: Iterable[Any] | None) -> Bools:
    """Whether each type is named in `shared`, or has the role of a shared or outside machine."""
    roles = shop.roles
    is_shared = np.array([roles.get(name) in (SHARED, OUTSIDE) for name in shop.machines])
    if shared is not None:
        is_shared[types_named(shop, as_names(shared, "shared"), "the shared machines")] = True
    return is_shared


def placement_of(
    shop: Shop, cells: Any, shared: Bools, bought: Mapping[str, int] | None = None
) -> Placement:
    """The placement of the given cells.

    Args:
        shop: The shop.
        cells: What `judge_cells` takes, but not advice.
        shared: The types that are taken out of the cells.
        bought: The machines that the cells may use beyond those on hand.
    """
    if isinstance(cells, Layout):
        standing = cells.standing * ~shared[:, None]
        standing[shared, 0] = cells.standing[shared].sum(axis=1)
        kept = in_use(standing)
        cell = (kept.cumsum() - 1)[cells.operation_cell] * ~shared[shop.routes.machine]
        cell[cells.operation_cell == NOT_TAKEN] = NOT_TAKEN
        return Placement(cells.shop, standing[:, kept], shared | cells.is_shared, cell)
    if isinstance(cells, Plan):
        return _placement_of_plan(shop, cells, shared)
    more = np.array([(bought or {}).get(name, 0) for name in shop.machines])
    return _placement_of_entries(shop, _entries(cells), shared, counts_of(shop) + more)


def _placement_of_entries(
    shop: Shop, entries: list[Entry], shared: Bools, counts: Ints
) -> Placement:
    """The placement of these entries. Machines that have none go to the remainder."""
    types = types_named(shop, [entry.machine for entry in entries], "the cells")
    shared = shared.copy()
    shared[[t for t, entry in zip(types, entries, strict=True) if entry.place == SHARED]] = True
    labels = dict.fromkeys([REMAINDER, *(entry.place for entry in entries)])
    column = {label: position for position, label in enumerate(labels)}

    machines = np.zeros((len(counts), len(column)), dtype=np.int64)
    is_open = np.zeros(machines.shape, dtype=bool)
    for machine, entry in zip(types, entries, strict=True):
        machines[machine, column[entry.place]] += 1 if entry.number is None else entry.number
        is_open[machine, column[entry.place]] |= entry.number is None
    machines[shared] = 0
    is_open[shared] = False
    _refuse_too_many(shop, machines.sum(axis=1), counts)

    each, extra = np.divmod(counts - machines.sum(axis=1), np.maximum(is_open.sum(axis=1), 1))
    machines += is_open * (each[:, None] + (is_open.cumsum(axis=1) <= extra[:, None]))
    machines[:, 0] += counts - machines.sum(axis=1)
    return route(shop, machines[:, in_use(machines)], shared)


def _entries(cells: Any) -> list[Entry]:
    if isinstance(cells, pd.DataFrame):
        return _entries_of_table(cells)
    if isinstance(cells, Design):
        cells = cells.cells
    entries = []
    for number, cell in enumerate(as_list(cells, "cells", "[['Saw', 'Mill'], ['Drill']]"), 1):
        for name, times in Counter(as_names(cell, f"cell {number}")).items():
            entries.append(Entry(str(number), name, times if times > 1 else None))
    return entries


def _entries_of_table(table: pd.DataFrame) -> list[Entry]:
    """The rows of a table. Numbered cells come in the order of their numbers."""
    table = table.rename(columns=lambda name: str(name).strip().lower())
    titles = list(table.columns)
    for title in "cell", "machine":
        if titles.count(title) != 1:
            raise InputError(
                f"The table of cells must have exactly one column called {title!r}.",
                Do("Give it the columns 'cell' and 'machine', and 'count' if it needs one."),
            )
    counts = table["count"] if "count" in titles else [None] * len(table)
    entries = []
    for cell, machine, count in zip(table["cell"], table["machine"], counts, strict=True):
        name = as_name(machine, "the table of cells")
        entries.append(Entry(place_named(cell), name, _count(count, name)))
    return sorted(entries, key=lambda each: int(each.place) if each.place.isdecimal() else np.inf)


def place_named(value: Any) -> str:
    """A cell's label as text, or SHARED, or REMAINDER for a blank or a 0."""
    if pd.isna(value) is True or (isinstance(value, str) and not value.strip()):
        return REMAINDER
    label = as_name(value, "the cell")
    if label.lower() in (SHARED, REMAINDER):
        return label.lower()
    return REMAINDER if label == "0" else label


def _count(value: Any, machine: str) -> int | None:
    if pd.isna(value):
        return None
    if not is_number(value) or value < 0 or value != int(value):
        raise InputError(
            f"In the table of cells, the count of machine {machine!r} is {value!r}.",
            Do("Give a whole number of 0 or more, or leave it blank."),
        )
    return int(value)


def types_named(shop: Shop, names: Iterable[Any], place: str) -> list[int]:
    """The type of each name. A machine that was joined into a type may go by its own name."""
    type_of = {member.name: kind.name for kind in shop.types for member in kind.members}
    type_of |= {name: name for name in shop.machines}
    types = [type_of.get(name, name) for name in as_names(names, place)]
    return positions(types, shop.machines, "machine", place)


def _refuse_too_many(shop: Shop, placed: Ints, counts: Ints) -> None:
    too_many = np.flatnonzero(placed > counts)
    if len(too_many):
        machine = too_many[0]
        raise InputError(
            f"The cells hold {placed[machine]:,} of machine {shop.machines[machine]!r}, "
            f"but the shop has only {counts[machine]:,}.",
            Do("Take it out of a cell, or give it a higher count in the machine table."),
        )


def in_use(machines: Ints) -> Bools:
    """Cell 0, and the cells that have a machine."""
    return np.append(True, machines[:, 1:].any(axis=0))


def _placement_of_plan(shop: Shop, plan: Plan, shared: Bools) -> Placement:
    """A plan keeps its purchases, its capacities, its routes and the cell of each operation."""
    if plan.shop != shop:
        raise InputError(
            "The plan was made for another shop.",
            Call("judge_cells(plan.shop, plan)", purpose="to judge it on its own shop"),
        )
    stations = plan.stations
    shop = _with_capacities(shop, stations)
    machines = np.zeros((len(shop.machines), stations["cell"].max() + 1), dtype=np.int64)
    types = types_named(shop, list(stations["machine"]), "the plan")
    machines[types, stations["cell"].to_numpy()] = stations["count"].to_numpy()
    machines[shared, 0] = machines[shared].sum(axis=1)
    machines[shared, 1:] = 0

    keys = ["part", "alternative", "step"]
    found = shop.operations[keys].merge(plan.operations[[*keys, "cell"]], how="left")["cell"]
    cell = found.fillna(0).to_numpy(dtype=np.int64) * ~shared[shop.routes.machine]
    kept = in_use(machines)
    cell = np.where(found.isna(), NOT_TAKEN, (kept.cumsum() - 1)[cell])
    return Placement(shop, machines[:, kept], shared, cell)


def _with_capacities(shop: Shop, stations: pd.DataFrame) -> Shop:
    """The shop with any capacities that a plan was given in place of the machine table's."""
    table = {}
    if "capacity" in stations:
        known = stations[np.isfinite(stations["capacity"])]
        for name, each in zip(known["machine"], known["capacity"] / known["count"], strict=True):
            if not np.isclose(each, shop.capacities.get(name, np.nan)):
                table[name] = {"capacity": each}
    return shop.with_machine_table(table) if table else shop
