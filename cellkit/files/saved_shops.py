"""A shop as the rows of its saved file, and its machine table as a file to fill in.

A shop is saved in the oldest format that can hold it, so that older releases can open it too.
"""

from collections.abc import Iterator, Sequence
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ..errors import InputError, warn
from ..messages import Change
from ..shop.equipment import COLUMNS, MachineType, table_rows
from ..shop.operations import Ints
from ..shop.routes import Routes
from ..shop.shop import Shop
from .writing import (
    Sheet,
    check_sheet,
    checked_path,
    csv_bytes,
    heading,
    is_free,
    width_of,
    write_file,
    xlsx_bytes,
)

# Format 1 has these columns.
HEADER = ("part", "step", "machine", "quantity")
# Format 2 adds those of these that the shop needs, and an empty column that gives the version.
ROUTE = "alternative"
RANK = "preference"
TIME = "time per piece"
COUNT = "machines on hand"
FORMAT = "cellkit shop format"
# Format 3 adds those of these that the shop needs, and those of the machine table.
SETUP = "set-up per lot"
LOT = "lot size"
PRODUCT = "product"
TABLE_TITLES = {column: column for column in COLUMNS} | {"count": COUNT}
VERSION = 3

# Words in the step column.
UNUSED = "unused"  # a route or a machine with no operation
ANY_ORDER = "any"  # an operation of unknown order
MACHINE_ROW = "machine"  # a row of the machine table

TABLE_SHEET = "Machine table"
_TABLE_SUFFIXES = (".xlsx", ".csv")
_TABLE_GUIDE = {
    "machine": "The name in the routings. Every other column may stay blank.",
    "type": "Give machines the same type if they can do each other's work. They become one name.",
    "count": "How many such machines there are.",
    "capacity": "The time that one machine can work, in the unit of the times, while the "
    "quantities are made.",
    "price": "The price of one more machine.",
    "role": "shared: serves all cells and stands in none. outside: a subcontractor or a stock "
    "booking. fixed: cannot be moved from its x and y.",
    "x, y": "Where the machine stands today.",
}
_STEP_WIDTH = 8  # of a column in a workbook, in characters
_QUANTITY_WIDTH = 12
_GUIDE_WIDTH = 120

Columns = dict[str, list[Any]]


class _Rows(NamedTuple):
    """What each row of the file is about, with −1 where it has no such thing."""

    route: Ints
    operation: Ints
    machine: Ints


def shop_rows(shop: Shop) -> Iterator[tuple[Any, ...]]:
    """The header, a row for each operation, one for each idle machine, and any machine table."""
    rows = _plan_rows(shop.routes, len(shop.types))
    columns = _format_1_columns(shop, rows)
    second = _format_2_columns(shop, rows)
    third = _format_3_columns(shop, rows)
    columns |= second | third
    has_table = not all(kind.is_plain for kind in shop.types)
    if has_table:
        columns.pop(COUNT, None)  # the table has the counts
        columns = _with_table(columns, shop.types)
    if third or has_table:
        columns[f"{FORMAT} 3"] = _blanks(len(columns["part"]))
    elif second:
        columns[f"{FORMAT} 2"] = _blanks(len(columns["part"]))
    yield tuple(columns)
    yield from zip(*columns.values(), strict=True)


def shop_sheet(shop: Shop) -> Sheet:
    """The same rows as a sheet of a workbook."""
    check_sheet("Operations", len(shop.routes.route) + 1)
    header, *rows = shop_rows(shop)
    machine_width = width_of(kind.name for kind in shop.types)
    widths = [width_of(shop.parts), _STEP_WIDTH, machine_width, _QUANTITY_WIDTH]
    widths += [width_of([title]) for title in header[len(HEADER) :]]
    return Sheet("Operations", [heading(header), *rows], widths)


def write_machine_table(shop: Shop, path: str | PathLike[str], overwrite: bool) -> None:
    """Save a machine table as CSV, or as a workbook whose second sheet explains the columns."""
    target = checked_path(path, _TABLE_SUFFIXES)
    if not (overwrite or is_free(target)) and _holds_machine_table(target):
        fact = f"{target.name} already holds a machine table, so it was left as it is."
        warn(fact, Change("set", "overwrite", [True], "to replace it"))
        return
    if target.suffix.lower() == ".csv":
        data = csv_bytes([COLUMNS, *table_rows(shop.types)])
    else:
        data = xlsx_bytes(machine_table_sheets(shop.types))
    write_file(path, data, _TABLE_SUFFIXES, overwrite)


def machine_table_sheets(types: Sequence[MachineType]) -> list[Sheet]:
    """The machine table, and a sheet that explains its columns."""
    rows = table_rows(types)
    name_width = width_of(str(row[0]) for row in rows)
    widths = [name_width, name_width, *(width_of([title]) for title in COLUMNS[2:])]
    table = Sheet(TABLE_SHEET, [heading(COLUMNS), *rows], widths)
    lines = [[f"{column}: {meaning}"] for column, meaning in _TABLE_GUIDE.items()]
    guide = Sheet("How to fill it in", [heading(["What the columns mean"]), *lines], [_GUIDE_WIDTH])
    return [table, guide]


def _holds_machine_table(path: Path) -> bool:
    from . import read_machine_table  # The reader needs this module's names, so it comes later.

    try:
        read_machine_table(path)
    except InputError:
        return False
    return True


def _plan_rows(routes: Routes, n_machines: int) -> _Rows:
    """A row for each operation and each empty route, and then one for each idle machine."""
    lengths = np.diff(routes.starts)
    route = np.repeat(np.arange(len(lengths)), np.maximum(lengths, 1))
    is_operation = lengths[route] > 0
    operation = np.where(is_operation, is_operation.cumsum() - 1, -1)
    machine = np.where(is_operation, routes.machine[operation], -1)
    idle = np.flatnonzero(np.bincount(routes.machine, minlength=n_machines) == 0)
    nothing = np.full(len(idle), -1)
    return _Rows(
        route=np.append(route, nothing),
        operation=np.append(operation, nothing),
        machine=np.append(machine, idle),
    )


def _format_1_columns(shop: Shop, rows: _Rows) -> Columns:
    routes = shop.routes
    steps = routes.step if shop.arrays.ordered else np.full(len(routes.route), ANY_ORDER)
    return {
        "part": _part_column(shop.parts, shop, rows),
        "step": _column(steps, rows.operation, otherwise=UNUSED),
        "machine": _column([kind.name for kind in shop.types], rows.machine),
        "quantity": _part_column(shop.arrays.totals(shop.arrays.quantity), shop, rows),
    }


def _format_2_columns(shop: Shop, rows: _Rows) -> Columns:
    routes = shop.routes
    columns = {}
    if set(routes.names) != {"1"}:
        first_route = np.flatnonzero(routes.is_first)[routes.part]
        rank = np.arange(len(routes.part)) - first_route + 1
        columns[ROUTE] = _column(routes.names, rows.route)
        columns[RANK] = _column(rank, rows.route)
    if routes.time is not None:
        columns[TIME] = _column(routes.time, rows.operation)
    counts = [kind.on_hand for kind in shop.types]
    if max(counts) > 1:
        columns[COUNT] = _column(counts, rows.machine)
    return columns


def _format_3_columns(shop: Shop, rows: _Rows) -> Columns:
    columns = {}
    if shop.routes.setup is not None:
        columns[SETUP] = _column(shop.routes.setup, rows.operation)
    if shop.given_lots is not None:
        lots = [None if np.isnan(lot) else lot for lot in shop.given_lots.tolist()]
        columns[LOT] = _part_column(lots, shop, rows)
    if shop.part_products is not None:
        columns[PRODUCT] = _part_column(shop.part_products, shop, rows)
    return columns


def _with_table(columns: Columns, types: Sequence[MachineType]) -> Columns:
    """The columns with the rows of the machine table below, and those of its columns in use."""
    rows = table_rows(types)
    below: Columns = {"step": [MACHINE_ROW for _ in rows]}
    for column, cells in zip(COLUMNS, zip(*rows, strict=True), strict=True):
        if any(cell is not None for cell in cells):
            below[TABLE_TITLES[column]] = list(cells)
    blanks_above = _blanks(len(columns["part"]))
    blanks_below = _blanks(len(rows))
    return {
        title: columns.get(title, blanks_above) + below.get(title, blanks_below)
        for title in columns | below
    }


def _column(values: Any, index: Ints, otherwise: Any = None) -> list[Any]:
    """The value at each index, and `otherwise` where the index is −1."""
    return np.append(np.array(values, dtype=object), [otherwise])[index].tolist()


def _part_column(values: Any, shop: Shop, rows: _Rows) -> list[Any]:
    """A value for each part, repeated in all of that part's rows."""
    return _column(np.array(values, dtype=object)[shop.routes.part], rows.route)


def _blanks(length: int) -> list[Any]:
    return [None] * length
