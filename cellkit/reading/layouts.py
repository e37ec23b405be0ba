"""The layouts with a header: an operation per row, a routing per row, or a column per step."""

import re
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from ..errors import InputError
from ..helpers.wording import listing
from ..shop.operations import Floats, Ints
from ..shop.saving import ANY_ORDER, UNUSED
from . import headers
from .headers import Wanted
from .routings import has_steps, split_routings
from .table import Table, text_of
from .values import Reading, as_number, part_quantities, sequence

_STEP_OR_TIME = re.compile(rf"\D{{0,10}}\d[\d\W]*[a-zTZ]?[\d\W]*|{UNUSED}|{ANY_ORDER}")


@dataclass
class Found:
    """What a layout read. Operations index the names, each part's in routing order."""

    layout: str
    machines: list[str]
    parts: list[str]
    op_machine: Ints
    op_part: Ints
    quantity: Floats | None = None
    ordered: bool = True
    columns: dict[str, int] = field(default_factory=dict)  # by role


def read_operations(table: Table, wanted: Wanted, reading: Reading) -> Found:
    """One operation per row. A blank part is the part above it."""
    columns = _columns(table, wanted, "part", "machine", "quantity")
    step = _order_column(table, wanted, columns)
    part, parts = table.names(columns["part"])
    machine, machines = table.names(columns["machine"])
    unused = _marked(table, step, UNUSED) & ((part < 0) != (machine < 0))
    above = np.maximum.accumulate(np.where(part >= 0, np.arange(len(table)), 0))
    part = np.where(unused, part, part[above])
    table.require((part < 0) & ~unused, columns["part"], "part")
    table.require((machine < 0) & ~unused, columns["machine"], "machine")
    quantity = _quantity(table, columns, part, parts, reading)
    _refuse_alternatives(table, wanted, part, parts, step)

    if unused.any():
        table, part, machine = table.take(~unused), part[~unused], machine[~unused]
    ordered = not _marked(table, step, ANY_ORDER).all()
    order = np.arange(len(table))
    if step is not None:
        columns["order"] = step
        order = sequence(table, step, part, parts, reading) if ordered else order
    else:
        reading.notes.append("There is no step column, so the order of the rows is the routing.")
        if "order" not in wanted:
            headers.warn_of_unused(table, "order", columns.values(), "the rows' order is used")
    if step is None and len(parts) == len(table) and "machine" not in wanted:
        for row, name in enumerate(machines[i] for i in machine.tolist()):
            if re.search(r"[→,;]|\s>|\d[ >-]+\w*\d", name):
                title = table.header[columns["machine"]]
                message = f"{name!r} looks like a routing. Pass routing={title!r} if it is"
                raise table.error(row, columns["machine"], f"{message}, or else machine={title!r}.")
    layout = "one operation per row"
    return Found(layout, machines, parts, machine[order], part[order], quantity, ordered, columns)


def read_routings(table: Table, wanted: Wanted, reading: Reading) -> Found:
    """One routing per row, in one cell."""
    columns = _columns(table, wanted, "part", "quantity")
    found = headers.candidates(table, "routing", wanted)
    if len(found) > 1:  # a column of route numbers is not the routing
        found = [c for c in found if any(map(has_steps, table.distinct(c)[1]))] or found
    column = columns["routing"] = headers.column(table, "routing", wanted, found) or 0
    refuse_overflow(table, column)
    table.require(table.codes[:, column] == 0, column, "routing")
    parts = one_row_each(table, columns["part"], "routing")
    machines, machine, part = split_routings(table, column, reading)
    quantity = _quantity(table, columns, np.arange(len(parts)), parts, reading)
    return Found("one routing per row", machines, parts, machine, part, quantity, columns=columns)


def read_step_columns(table: Table, wanted: Wanted, reading: Reading) -> Found:
    """One routing per row, with a column for each step."""
    columns = _columns(table, wanted, "part", "quantity")
    steps = headers.step_columns(table.header)[0]
    refuse_overflow(table, max(steps))
    parts = one_row_each(table, columns["part"], "routing")
    cells = np.empty((len(table), len(steps)), dtype=object)
    for position, column in enumerate(steps):
        index, names = table.names(column)
        names = [re.sub(r"^(\d+)\.0$|^[-–—]$", r"\1", name) for name in names]  # pandas writes 4.0
        cells[:, position] = np.array([*names, ""], dtype=object)[index]
    zero = cells == "0"
    if zero.any() and not (cells == "").any() and not has_holes(~zero):
        cells[zero] = ""
        reading.notes.append("Zeros at the end of a row are read as no step.")
    filled = cells != ""
    table.require(~filled.any(axis=1), steps[0], "routing")
    columns |= {f"step {position}": column for position, column in enumerate(steps, 1)}
    machine, machines = pd.factorize(cells[filled])
    quantity = _quantity(table, columns, np.arange(len(parts)), parts, reading)
    operations = machine, np.nonzero(filled)[0]
    return Found("one column per step", [*machines], parts, *operations, quantity, columns=columns)


def has_holes(filled: np.ndarray) -> bool:
    """Whether any row has a filled cell after an empty one."""
    return bool((filled[:, 1:] & ~filled[:, :-1]).any())


def one_row_each(table: Table, column: int, what: str) -> list[str]:
    """The parts of a table that may name each only once."""
    part, parts = table.names(column)
    table.require(part < 0, column, "part")
    for k in np.flatnonzero(np.bincount(part) > 1).tolist():
        raise table.error(
            part == k,
            column,
            f"part {parts[k]!r} has more than one {what}. "
            "Keep one row, or give each row a part name of its own.",
        )
    return parts


def _columns(table: Table, wanted: Wanted, *roles: str) -> dict[str, int]:
    refuse_overflow(table)
    found = {role: headers.column(table, role, wanted) for role in roles}
    columns = {role: column for role, column in found.items() if column is not None}
    if len(set(columns.values())) < len(columns):
        raise InputError(f"{table.source}: give {listing(columns)} a different column each.")
    return columns


def _quantity(
    table: Table, columns: dict[str, int], part: Ints, parts: list[str], reading: Reading
) -> Floats | None:
    if "quantity" not in columns:
        return None
    return part_quantities(table, columns["quantity"], part, parts, reading)


def _order_column(table: Table, wanted: Wanted, columns: dict[str, int]) -> int | None:
    """Step numbers if there are any, or else times."""
    found = headers.candidates(table, "order", wanted)
    if "order" in wanted:
        return headers.column(table, "order", wanted, found)

    def first(column: int) -> str:
        return text_of(table.values[table.codes[(table.codes[:, column] > 0).argmax(), column]])

    # "Operation" may hold descriptions, "Order" an order's number, and "Time" a duration.
    found = [c for c in found if _STEP_OR_TIME.fullmatch(first(c))]
    plain = [c for c in found if not headers.key(table.header[c]).startswith("order")]
    found = plain or [c for c in found if len(first(c)) < 4]
    times = headers.candidates(table, "time", wanted)
    times = [
        c for c in times if first(c) and np.isnan([as_number(first(c), m) for m in ".,"]).all()
    ]
    times = [c for c in times if headers.key(table.header[c]) != "time" or len(first(c)) > 8]
    return headers.column(
        table, "order", wanted, [c for c in found or times if c not in columns.values()]
    )


def _marked(table: Table, column: int | None, word: str) -> np.ndarray:
    code = np.flatnonzero(table.values == word)
    if column is None or not len(code):
        return np.zeros(len(table), dtype=bool)
    return table.codes[:, column] == code[0]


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


def _refuse_alternatives(
    table: Table, wanted: Wanted, part: Ints, parts: list[str], step: int | None
) -> None:
    """Refuse a part whose operations belong to different routes."""
    for column in headers.candidates(table, "routing", wanted):
        if column != step and headers.key(table.header[column]).startswith("rout"):
            rows = np.flatnonzero((table.codes[:, column] > 0) & (part >= 0))
            routes = pd.DataFrame({"part": part[rows], "route": table.codes[rows, column]}, rows)
            routes = routes.drop_duplicates()
            for k in routes["part"][routes["part"].duplicated()]:
                raise table.error(
                    routes.index[routes["part"] == k],
                    column,
                    f"part {parts[k]!r} has more than one routing. Keep one, or pass "
                    "routing=False if this column does not tell routes apart.",
                )
