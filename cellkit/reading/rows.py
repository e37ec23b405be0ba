"""The layout with one operation per row."""

import re

import numpy as np
import pandas as pd

from ..shop.operations import Ints
from ..shop.saving import ANY_ORDER, UNUSED
from . import headers
from .found import Found, find_columns, own_quantities
from .headers import Wanted
from .identity import routes_of
from .order import order_column, sequence
from .table import Table
from .values import Reading, durations


def read_operations(table: Table, wanted: Wanted, reading: Reading) -> Found:
    """One operation per row. A blank part is the part above it."""
    columns = find_columns(
        table, wanted, reading, "part", "machine", "quantity", "time", "alternative"
    )
    step = order_column(table, wanted, columns)
    part, parts = table.names(columns["part"])
    machine, machines = table.names(columns["machine"])
    unused = _marked(table, step, UNUSED) & ((part < 0) != (machine < 0))
    above = np.maximum.accumulate(np.where(part >= 0, np.arange(len(table)), 0))
    part = np.where(unused, part, part[above])
    table.require((part < 0) & ~unused, columns["part"], "part")
    table.require((machine < 0) & ~unused, columns["machine"], "machine")
    quantity = own_quantities(table, part, parts, reading)
    route, routes = routes_of(table, part, parts, reading)
    if routes is None:
        _refuse_alternatives(table, wanted, part, parts, step)

    if unused.any():
        table, route, machine = table.take(~unused), route[~unused], machine[~unused]
    ordered = not _marked(table, step, ANY_ORDER).all()
    order = np.arange(len(table))
    if step is not None:
        columns["order"] = step
        order = (
            sequence(
                table, step, route, [parts[k] for k, _ in routes] if routes else parts, reading
            )
            if ordered
            else order
        )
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
    times = durations(table, columns["time"], reading)[order] if "time" in columns else None
    operations = machine[order], route[order]
    return Found(layout, machines, parts, *operations, quantity, ordered, times, routes)


def _marked(table: Table, column: int | None, word: str) -> np.ndarray:
    code = np.flatnonzero(table.values == word)
    if column is None or not len(code):
        return np.zeros(len(table), dtype=bool)
    return table.codes[:, column] == code[0]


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
