"""The layout with one operation per row."""

import re

import numpy as np

from ...shop.saving import ANY_ORDER, UNUSED
from ..headers import Wanted
from ..table import Table
from ..values import Reading, durations, one_each
from .found import Found, find_columns, own_quantities
from .identity import find_routes, from_above, name_split, routes_by
from .order import find_order, settled_rows, sorted_rows, step_column


def read_operations(table: Table, wanted: Wanted, reading: Reading) -> Found:
    """One operation per row. A blank part is the part above it."""
    columns = find_columns(table, wanted, reading, "machine", *{"preference", "count"} & {*wanted})
    part, parts = table.names(columns["part"])
    machine, machines = table.names(columns["machine"])
    step = step_column(table, wanted, from_above(part), list(columns.values()))
    unused = _marked(table, step, UNUSED) & ((part < 0) != (machine < 0))
    part = np.where(unused, part, from_above(part))
    table.require((part < 0) & ~unused, columns["part"], "part")
    table.require((machine < 0) & ~unused, columns["machine"], "machine")
    if step is None and len(parts) == len(table) and "machine" not in wanted:
        _refuse_routings(table, columns["machine"])
    found = Found("one operation per row", machines, parts, machine, part)
    if "count" in columns:
        found.counts = one_each(table, columns["count"], machine, machines, "count", reading)

    # A row that only names a part stays, as the step 0 of its route, until the routes are known.
    whole, owner = table, part
    found.ordered = not (_marked(table, step, ANY_ORDER) | unused).all()
    if unused.any():
        table = table.with_texts((unused, step), ["0"]).take(part >= 0)
        part, machine = part[part >= 0], machine[part >= 0]
    route = routes_by(table, columns["alternative"], part)[0] if "alternative" in columns else part
    order = find_order(table, step, wanted, route, machine, reading) if found.ordered else None
    steps = order.keys[0] if order and order.numbered else None
    rows, tied = sorted_rows(route, order)
    if "alternative" not in wanted and wanted.get("routing") is not False and found.ordered:
        name_split(table, part, parts, machine + 1, rows, steps, reading)
    route, found.routes = find_routes(table, part, steps, wanted, reading)
    if found.routes:
        rows, tied = sorted_rows(route, order)
    if order:
        rows = settled_rows(table, order, route, rows, tied, lambda k: parts[part[k]], reading)
    elif found.ordered:
        reading.notes.append("There is no step column, so the order of the rows is the routing.")
    rows = rows[machine[rows] >= 0]
    found.op_machine, found.op_route = machine[rows], route[rows]
    found.quantity = own_quantities(whole, owner, parts, reading)
    if "time" in columns:
        found.times = durations(table.take(rows), columns["time"], reading)
    return found


def _refuse_routings(table: Table, column: int) -> None:
    index, names = table.names(column)
    for k, name in enumerate(names):
        if re.search(r"[→,;]|\s>|\d[ >-]+\w*\d|^[^<]*\w>\w", name[:200]):
            title = table.header[column]
            message = f"{name!r} looks like a routing. Pass routing={title!r} if it is"
            message += f", or else machine={title!r}."
            raise table.error(index == k, column, message, routing=[title], machine=[title])


def _marked(table: Table, column: int | None, word: str) -> np.ndarray:
    code = np.flatnonzero(table.values == word)
    if column is None or not len(code):
        return np.zeros(len(table), dtype=bool)
    return table.codes[:, column] == code[0]
