"""The columns that every layout with a header may have, and those that describe a whole part."""

import numpy as np

from ....errors import InputError
from ....messages import Change, Do
from ....shop.operations import Floats, Ints
from .. import headers
from ..header_rows import refuse_overflow
from ..headers import Wanted
from ..state import Reading
from ..table import Table
from ..values import is_numeric, one_each
from .found import Found
from .quantities import choose_quantity, is_one_for_each_part

_OPTIONAL_ROLES = ("quantity", "time", "alternative", "setup", "lot", "product")
_MAY_SHARE_A_COLUMN = ({"quantity", "lot"}, {"part", "product"})


def find_columns(table: Table, wanted: Wanted, reading: Reading, *roles: str) -> dict[str, int]:
    """The column of each role that has one: of `roles`, and those that every table may have."""
    refuse_overflow(table)
    columns = reading.columns
    for role in ("part", *roles, *_OPTIONAL_ROLES):
        if wanted.get(role) is True:  # it stands in no column of its own
            continue
        if role == "quantity" and role not in wanted:
            column = choose_quantity(table, columns["part"], wanted, reading)
        else:
            column = headers.column(table, role, wanted)
        if column is not None:
            _refuse_second_role(table, role, column, columns)
            columns[role] = column
    return columns


def _refuse_second_role(table: Table, role: str, column: int, columns: dict[str, int]) -> None:
    for other, taken in columns.items():
        if taken == column and {role, other} not in _MAY_SHARE_A_COLUMN:
            raise InputError(
                f"{table.source}: column {table.header[column]!r} cannot hold both the {other} "
                f"and the {role}. They need a different column each.",
                Change("set", role),
            )


def read_part_columns(found: Found, table: Table, part: Ints, reading: Reading) -> None:
    """Give `found` each part's quantity, lot size and product, where the table has them.

    Args:
        found: What has been read so far.
        table: The rows under their header.
        part: The part of each row, or −1 for a row that has none.
        reading: The state of the reading.
    """
    columns = reading.columns
    if "quantity" in columns:
        found.quantity = _quantities(table, columns["quantity"], part, found.parts, reading)
    if "lot" in columns:
        found.lots = one_each(table, columns["lot"], part, found.parts, "lot", reading)
    if "product" in columns:
        found.products = products_in(table, columns["product"], part, found.parts)


def _quantities(
    table: Table, column: int, part: Ints, parts: list[str], reading: Reading
) -> Floats:
    """Each part's quantity. A log may have a column of the pieces in each booking instead."""
    try:
        return one_each(table, column, part, parts, "quantity", reading)
    except InputError as refusal:
        is_readable = all(map(is_numeric, table.texts(column))) and not refusal.remedies
        if not is_readable or is_one_for_each_part(table, column, reading.columns["part"]):
            raise
        remedy = Change(
            "set", "quantity", [False], "if this column does not hold the parts' quantities"
        )
        raise InputError(refusal.message, remedy) from None


def products_in(table: Table, column: int, part: Ints, parts: list[str]) -> list[str | None]:
    """Each part's product, which may stand in any or all of its rows."""
    product, names = table.names(column)
    given = np.flatnonzero((product >= 0) & (part >= 0))
    first_row = np.full(len(parts), -1)
    first_row[part[given[::-1]]] = given[::-1]  # the first row is written last
    others = given[product[given] != product[first_row[part[given]]]]
    if len(others):
        row = others[0]
        first = first_row[part[row]]
        raise table.error(
            [first, row],
            column,
            f"part {parts[part[row]]!r} has two products, {names[product[first]]!r} and "
            f"{names[product[row]]!r}.",
            Do("Give it one."),
        )
    return [names[product[row]] if row >= 0 else None for row in first_row]


def without_blanks(table: Table, blank: np.ndarray, column: int, reading: Reading) -> np.ndarray:
    """Which rows to keep, given those that name no machine. Unless told to skip them, refuse.

    Args:
        table: The rows under their header.
        blank: Which rows name no machine.
        column: The column in which they lack it.
        reading: The state of the reading.
    """
    n_blank = int(blank.sum())
    what = "machine" if "machine" in reading.columns else "routing"
    if n_blank == len(table):
        raise table.error(0, column, f"the {what} is missing in every row.", Change("set", what))
    if n_blank and not reading.skip_blank_machines:
        where = f" in {n_blank:,} rows" if n_blank > 1 else ""
        raise table.error(
            np.flatnonzero(blank),
            column,
            f"the {what} is missing{where}.",
            Do("Fill it in."),
            Change(
                "set", "skip_blank_machines", [True], "to skip such rows, as for work done by hand"
            ),
        )
    reading.leave_out(table, blank, "with no machine")
    return ~blank
