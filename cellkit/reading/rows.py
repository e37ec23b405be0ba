"""The layout with one operation per row."""

import re

import numpy as np

from ..helpers.wording import counted
from ..shop.operations import Ints
from ..shop.saving import ANY_ORDER, UNUSED
from .found import Found, find_columns, own_quantities
from .headers import Wanted
from .identity import from_above, routes_by, routes_in_turn, telling_split
from .order import Order, by_key, find_order, step_column
from .table import Table
from .values import Reading, durations


def read_operations(table: Table, wanted: Wanted, reading: Reading) -> Found:
    """One operation per row. A blank part is the part above it."""
    columns = find_columns(table, wanted, reading, "machine")
    part, parts = table.names(columns["part"])
    machine, machines = table.names(columns["machine"])
    step = step_column(table, wanted, from_above(part), list(columns.values()))
    unused = _marked(table, step, UNUSED) & ((part < 0) != (machine < 0))
    part = np.where(unused, part, from_above(part))
    table.require((part < 0) & ~unused, columns["part"], "part")
    table.require((machine < 0) & ~unused, columns["machine"], "machine")
    if step is None and len(parts) == len(table) and "machine" not in wanted:
        _refuse_routings(table, columns["machine"])
    whole, owner = table, part
    if unused.any():
        table, part, machine = table.take(~unused), part[~unused], machine[~unused]

    rows, route, routes, times = np.arange(len(table)), part, None, None
    if step is not None:
        columns["order"] = step
    if ordered := not _marked(table, step, ANY_ORDER).all():
        if "alternative" in columns:
            route, routes = routes_by(table, columns["alternative"], part)
        order = find_order(table, step, wanted, route, machine, reading)
        if order:
            columns["order"] = order.column
        rows, tied = _sorted(route, order)
        steps = order.keys[0] if order and order.numbered else None
        if wanted.get("alternative") is True and steps is not None:
            route, routes = routes_in_turn(part, steps)
        elif (
            "alternative" not in wanted
            and wanted.get("routing") is not False
            and (split := telling_split(table, part, machine, rows, steps, reading))
        ):
            if not (split.says_route and split.long(machine) > 0.5):
                raise split.refusal(parts, reading)
            columns["alternative"] = split.column
            route, routes = routes_by(table, split.column, part)
        if route is not part:
            rows, tied = _sorted(route, order)
        names = [parts[k] for k, _ in routes] if routes else parts
        rows = _settled(table, order, route, names, rows, tied, reading)
    if routes:  # a part with no operation has a route too
        routes += [(k, "1") for k in np.setdiff1d(np.arange(len(parts)), part).tolist()]
    quantity = own_quantities(whole, owner, parts, reading)
    if "time" in columns:
        times = durations(table, columns["time"], reading)[rows]
    operations = machine[rows], route[rows], quantity, ordered, times, routes
    return Found("one operation per row", machines, parts, *operations)


def _sorted(route: Ints, order: Order | None) -> tuple[Ints, Ints]:
    if order is None:
        return np.argsort(route, kind="stable"), route[:0]
    return by_key(route, order.keys[0])


def _settled(
    table: Table,
    order: Order | None,
    route: Ints,
    names: list[str],
    rows: Ints,
    tied: Ints,
    reading: Reading,
) -> Ints:
    """The sorted rows, once what is doubtful in their order has been refused or told."""
    if order is None:
        reading.notes.append("There is no step column, so the order of the rows is the routing.")
        return rows
    if order.numbered and len(tied):
        pair = rows[tied[0] : tied[0] + 2]
        fault = table.error(
            pair,
            order.column,
            f"part {names[route[pair[0]]]!r} has this step twice: two routings, alternative "
            "machines for one step, or a repeated row. Keep one row for each step. Or pass "
            "alternative=True if a route starts wherever the steps start again, or order=False "
            "if all rows are done in turn.",
            alternative=[True],
            order=[False],
        )
        if not order.guessed:
            raise fault
        reading.doubt(fault)
        del reading.columns["order"]
        return _sorted(route, None)[0]
    for k in np.flatnonzero(rows != by_key(route, order.keys[1])[0]) if order.keys[1:] else ():
        raise table.error(
            rows[k],
            order.column,
            f"{table.line(rows[k])[order.column]!r} could start with the day or with the month, "
            "and the routing depends on it. Pass dayfirst=True or dayfirst=False.",
            dayfirst=(True, False),
        )
    if len(tied):
        reading.notes.append(f"Equal times keep the file's order: {counted(len(tied), 'case')}.")
    if order.guessed and len(moved := np.flatnonzero(rows != _sorted(route, None)[0])):
        title = table.header[order.column]
        message = (
            "this column looks like the order of the operations and disagrees with the rows, so "
            f"it is used. Pass order={title!r} to confirm, or order=False to keep the rows' order."
        )
        reading.doubt(table.error(rows[moved[0]], order.column, message, order=[title, False]))
    return rows


def _refuse_routings(table: Table, column: int) -> None:
    index, names = table.names(column)
    for k, name in enumerate(names):
        if re.search(r"[→,;]|\s>|\d[ >-]+\w*\d|^[^<]*\w>\w", name):
            title = table.header[column]
            message = f"{name!r} looks like a routing. Pass routing={title!r} if it is"
            message += f", or else machine={title!r}."
            raise table.error(
                (index == k).argmax(), column, message, routing=[title], machine=[title]
            )


def _marked(table: Table, column: int | None, word: str) -> np.ndarray:
    code = np.flatnonzero(table.values == word)
    if column is None or not len(code):
        return np.zeros(len(table), dtype=bool)
    return table.codes[:, column] == code[0]
