"""What every layout's reader gives, and the checks of a table that they share."""

from dataclasses import dataclass

import numpy as np

from ...errors import InputError
from ...helpers.wording import listing
from ...shop.operations import Floats, Ints
from ...shop.shop import Shop, build_shop
from .. import headers
from ..headers import Wanted
from ..table import Table
from ..values import Reading, one_each


@dataclass
class Found:
    """Operations that index the names, each route's in order."""

    layout: str
    machines: list[str]
    parts: list[str]
    op_machine: Ints
    op_route: Ints  # a position in `routes`, or without those in `parts`
    quantity: Floats | None = None
    ordered: bool = True
    times: Floats | None = None
    routes: list[tuple[int, str]] | None = None  # the part and the name of each
    counts: Floats | None = None

    def shop(self, notes: list[str]) -> Shop:
        """The shop of these operations."""
        plain = self.machines, self.parts, self.op_machine, self.op_route, self.quantity
        return build_shop(
            *plain, self.ordered, notes, times=self.times, routes=self.routes, counts=self.counts
        )


def find_columns(table: Table, wanted: Wanted, reading: Reading, *roles: str) -> dict[str, int]:
    """The column of each role that has one: of `roles`, and those that every table may have."""
    refuse_overflow(table)
    columns = reading.columns
    for role in ("part", *roles, "quantity", "time", "alternative"):
        if wanted.get(role) is True:  # it stands in no column of its own
            continue
        if (column := headers.column(table, role, wanted)) is not None:
            columns[role] = column
    if len(set(columns.values())) < len(columns):
        raise InputError(f"{table.source}: give {listing(columns)} a different column each.")
    return columns


def own_quantities(table: Table, part: Ints, parts: list[str], reading: Reading) -> Floats | None:
    """The parts' quantities, if the table has a column of them."""
    column = reading.columns.get("quantity")
    return None if column is None else one_each(table, column, part, parts, "quantity", reading)


def numbered(count: int) -> list[str]:
    """Names for things that have none."""
    return [str(number) for number in range(1, count + 1)]


def has_holes(filled: np.ndarray) -> bool:
    """Whether any row has a filled cell after an empty one."""
    return bool((filled[:, 1:] & ~filled[:, :-1]).any())


def refuse_overflow(table: Table, last: int | None = None) -> None:
    """Refuse values past the header: in a text file anywhere, in a sheet next to column `last`."""
    end = max(column for column, title in enumerate(table.header) if title) + 1
    beyond = table.codes[:, end : None if table.delimiter else end + (last == end - 1)]
    for row, offset in np.argwhere(beyond):
        raise table.error(
            row,
            end + offset,
            f"{table.line(row)[end + offset]!r} has no header above it. Name the column; or, "
            "if a value that holds the delimiter fell apart, put it in double quotes.",
        )
