"""A shop as the rows of its saved file, and its machine table as a file to fill in.

A shop is saved in the oldest format that can hold it, so that older releases can open it too.
"""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ..arguments import FilePath
from ..errors import InputError, warn
from ..messages import Change
from ..shop.equipment import COLUMNS, MachineType, table_frame, table_rows
from ..shop.shop import Shop
from .writing import (
    Sheet,
    check_sheet,
    checked_path,
    csv_bytes,
    frame_sheet,
    heading,
    is_free,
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
_GUIDE_WIDTH = 120  # of its column, in characters


def shop_rows(shop: Shop) -> list[list[Any]]:
    """The header, a row for each operation, one for each idle machine, and any machine table."""
    table = _saved_table(shop)
    return [list(table), *table.where(table.notna(), None).to_numpy().tolist()]


def shop_sheet(shop: Shop) -> Sheet:
    """The same rows as a sheet of a workbook."""
    check_sheet("Operations", len(shop.routes.route) + 1)
    return frame_sheet("Operations", _saved_table(shop))


def write_machine_table(shop: Shop, path: FilePath, overwrite: bool) -> None:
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
    lines = [[f"{column}: {meaning}"] for column, meaning in _TABLE_GUIDE.items()]
    guide = Sheet("How to fill it in", [heading(["What the columns mean"]), *lines], [_GUIDE_WIDTH])
    return [frame_sheet(TABLE_SHEET, table_frame(types)), guide]


def _holds_machine_table(path: Path) -> bool:
    from . import read_machine_table  # The reader needs this module's names, so it comes later.

    try:
        read_machine_table(path)
    except InputError:
        return False
    return True


def _saved_table(shop: Shop) -> pd.DataFrame:
    """The rows, with only the columns that this shop needs."""
    has_table = not all(kind.is_plain for kind in shop.types)
    has_choice = set(shop.routes.names) != {"1"}
    in_format_2 = {
        ROUTE: has_choice,
        RANK: has_choice,
        TIME: shop.routes.time is not None,
        COUNT: max(shop.counts.values()) > 1 and not has_table,  # or else the table has the counts
    }
    second = [title for title, is_needed in in_format_2.items() if is_needed]
    rows = _operation_rows(shop)
    third = [title for title in (SETUP, LOT, PRODUCT) if rows[title].notna().any()]
    table = rows[[*HEADER, *second, *third]]
    if has_table:
        machines = pd.DataFrame(table_rows(shop.types), columns=TABLE_TITLES.values(), dtype=object)
        table = pd.concat([table, machines.dropna(axis=1, how="all").assign(step=MACHINE_ROW)])
    version = 3 if third or has_table else 2 if second else 1
    if version > 1:
        table = table.assign(**{f"{FORMAT} {version}": None})
    return table.astype(object)


def _operation_rows(shop: Shop) -> pd.DataFrame:
    """Every column for each operation and each empty route, and then for each idle machine."""
    routes = shop.routes
    of_parts = {
        "part": shop.parts,
        "quantity": shop.arrays.totals(shop.arrays.quantity),
        LOT: shop.given_lots,
        PRODUCT: shop.part_products,
    }
    by_route = pd.DataFrame(of_parts, dtype=object).iloc[routes.part].reset_index(drop=True)
    by_route[ROUTE] = routes.names
    by_route[RANK] = by_route.groupby(routes.part).cumcount() + 1
    of_operations = {
        "step": routes.step if shop.arrays.ordered else ANY_ORDER,
        "machine": np.array(shop.machines, dtype=object)[routes.machine],
        TIME: routes.time,
        SETUP: routes.setup,
    }
    by_operation = pd.DataFrame(of_operations, routes.route, dtype=object)
    idle = np.delete(np.array(shop.machines, dtype=object), routes.machine)
    rows = by_route.astype(object).join(by_operation)
    rows = pd.concat([rows, pd.DataFrame({"machine": idle}, dtype=object)], ignore_index=True)
    rows.loc[rows["step"].isna(), "step"] = UNUSED
    return rows.assign(**{COUNT: rows["machine"].map(pd.Series(shop.counts, dtype=object))})
