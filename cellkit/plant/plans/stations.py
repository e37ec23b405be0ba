"""What follows from the `operations` and `stations` tables of a plan, or of advice.

A station is the machines of one type in one cell. In these tables the cells count from 1, and cell
0 holds the machines that are in no cell.
"""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...shop.equipment import MachineType
from ...shop.operations import Floats, Ints
from ...shop.shop import Shop, build_shop
from .sharing_out import station_types

NOT_TAKEN = -1  # in place of the cell of an operation whose route is not taken
_AMONG_SHARED = -1  # the one area that all shared machines form when moves are counted


class StationShop(NamedTuple):
    """A shop whose machines are stations, with the routes that are taken."""

    shop: Shop
    type: tuple[str, ...]  # of each of its machines: the name in the original shop
    cell: Ints  # of each of its machines


class Traffic(NamedTuple):
    """Every move of the whole plant from one machine to another, counted once."""

    inside: float  # between two machines of one cell
    between: float  # straight from one cell to another
    shared: float  # from a cell to a shared machine, or back
    among_shared: float  # from one shared machine to another

    @property
    def total(self) -> float:
        """All the moves. This is the base of every share."""
        return sum(self)


def operation_cells(shop: Shop, operations: pd.DataFrame) -> Ints:
    """The cell of each operation of `shop.routes`, or `NOT_TAKEN` if the table lacks it."""
    routes = shop.routes
    parts = np.array(shop.parts, dtype=object)
    known = pd.MultiIndex.from_arrays([parts[routes.part], routes.names])
    route = known.get_indexer(pd.MultiIndex.from_frame(operations[["part", "alternative"]]))
    cell = np.full(len(routes.route), NOT_TAKEN)
    cell[routes.starts[route] + operations["step"].to_numpy(int) - 1] = operations["cell"]
    return cell


def operations_table(shop: Shop, cell: Ints) -> pd.DataFrame:
    """The reverse of `operation_cells`: part, alternative, step, machine and cell."""
    table = shop.operations[["part", "alternative", "step", "machine"]].assign(cell=cell)
    return table[cell != NOT_TAKEN].reset_index(drop=True)


def station_shop(shop: Shop, operations: pd.DataFrame, stations: pd.DataFrame) -> StationShop:
    """The shop in which a type that stands in two cells is two machines, "Saw #1" and "Saw #2".

    Its machine table has the capacities, prices, roles and positions of the original.

    Args:
        shop: The original shop.
        operations: The operations of the routes taken, with their cells.
        stations: The columns cell, machine and count. A type is numbered in the order of its rows.
    """
    routes = shop.routes
    cell = operation_cells(shop, operations)
    taken = cell != NOT_TAKEN
    station_type = pd.Index(shop.machines).get_indexer(stations["machine"])
    station_cell = stations["cell"].to_numpy(np.int64)
    station_at = np.full((len(shop.machines), station_cell.max() + 1), -1)
    station_at[station_type, station_cell] = np.arange(len(stations))
    names = station_names(stations["machine"].tolist())
    split = build_shop(
        machines=names,
        parts=shop.parts,
        op_machine=station_at[routes.machine[taken], cell[taken]],
        op_part=routes.part[routes.route[taken]],
        quantity=shop.arrays.quantity,
        times=None if routes.time is None else routes.time[taken],
        setups=None if routes.setup is None else routes.setup[taken],
        lots=shop.given_lots,
        products=shop.part_products,
    )
    types = _types_by_station(shop, stations, names)
    split = replace(split, types=tuple(types[name] for name in split.machines))
    row = pd.Index(names).get_indexer(split.machines)  # the shop has sorted its machines
    return StationShop(split, tuple(stations["machine"].iloc[row]), station_cell[row])


def station_loads(shop: Shop, cell: Ints, n_cells: int) -> Floats:
    """Types × cells, from cell 0: the load, set-ups included. It is 0 in a shop with no times."""
    loads = np.zeros((len(shop.machines), n_cells + 1))
    if shop.operation_loads is not None:
        taken = cell != NOT_TAKEN
        np.add.at(loads, (shop.routes.machine[taken], cell[taken]), shop.operation_loads[taken])
    # A time for a batch, divided and multiplied again, must come back as it was.
    return np.vectorize(lambda load: float(f"{load:.14g}"))(loads)


def idle_stations(shop: Shop, cell: Ints, stations: pd.DataFrame) -> pd.DataFrame:
    """The rows of `stations` at which no operation is done."""
    has_work = np.zeros((len(shop.machines), stations["cell"].max() + 1), bool)
    taken = cell != NOT_TAKEN
    has_work[shop.routes.machine[taken], cell[taken]] = True
    machine_type = pd.Index(shop.machines).get_indexer(stations["machine"])
    return stations[~has_work[machine_type, stations["cell"]]]


def traffic_of(shop: Shop, operations: pd.DataFrame, shared: Collection[str]) -> Traffic:
    """The plant's moves by where they go. Other machines of cell 0 count as one more cell."""
    steps = _steps(shop, operation_cells(shop, operations), shared)
    quantity = shop.arrays.quantity[steps.part]
    crosses = steps.source != steps.target
    is_shared = (steps.source == _AMONG_SHARED) | (steps.target == _AMONG_SHARED)
    total = shop.arrays.total
    return Traffic(
        inside=total(quantity[~crosses & ~is_shared].sum()),
        between=total(quantity[crosses & ~is_shared].sum()),
        shared=total(quantity[crosses & is_shared].sum()),
        among_shared=total(quantity[~crosses & is_shared].sum()),
    )


def border_moves(shop: Shop, cell: Ints, shared: Collection[str]) -> Floats:
    """Each part's moves across the border of a cell, with its trips to shared machines."""
    steps = _steps(shop, cell, shared)
    crossings = np.bincount(steps.part, steps.source != steps.target, len(shop.parts))
    return crossings * shop.arrays.quantity


class _Steps(NamedTuple):
    """Each step of a part from one station to another."""

    part: Ints
    source: Ints  # the cell that it leaves, or _AMONG_SHARED
    target: Ints  # the cell that it reaches


def _steps(shop: Shop, cell: Ints, shared: Collection[str]) -> _Steps:
    routes = shop.routes
    taken = cell != NOT_TAKEN
    machine = routes.machine[taken]
    part = routes.part[routes.route[taken]]
    is_shared = np.isin(shop.machines, list(shared))
    area = np.where(is_shared[machine], _AMONG_SHARED, cell[taken])
    changes_station = (np.diff(machine) != 0) | (np.diff(area) != 0)
    is_step = (np.diff(part) == 0) & changes_station
    return _Steps(part[1:][is_step], area[:-1][is_step], area[1:][is_step])


def _types_by_station(
    shop: Shop, stations: pd.DataFrame, names: Sequence[str]
) -> dict[str, MachineType]:
    counts: dict[str, dict[str, int]] = {name: {} for name in shop.machines}
    for name, type_name, count in zip(names, stations["machine"], stations["count"], strict=True):
        counts[type_name][name] = count
    return {
        station.name: station
        for machine_type in shop.types
        for station in station_types(machine_type, counts[machine_type.name])
    }


def station_names(types: Sequence[str]) -> list[str]:
    """The types, numbered where one occurs twice, with a mark that no name contains."""
    n_stations = Counter(types)
    mark = " #"
    while any(mark in name for name in n_stations):
        mark += "#"
    seen = Counter[str]()
    names = []
    for name in types:
        seen[name] += 1
        names.append(f"{name}{mark}{seen[name]}" if n_stations[name] > 1 else name)
    return names
