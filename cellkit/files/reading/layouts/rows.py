"""The layout with one operation per row, which is also the layout of a log."""

import re
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from ....errors import InputError
from ....messages import Change
from ....shop.operations import Ints
from ...saved_shops import ANY_ORDER, UNUSED
from ..headers import Wanted
from ..state import Reading
from ..table import Table
from ..values import durations, one_each
from .columns import find_columns, read_part_columns, without_blanks
from .dates import MINUTE
from .events import one_row_each, pair_events
from .found import Found
from .groups import from_above, varies
from .identity import (
    UNNAMED_ROUTE,
    PartRows,
    find_routes,
    join_route_names,
    name_split,
    route_columns,
    routes_by,
)
from .moments import Spans, open_at_once, read_moments, spans_between
from .order import Order, find_order, holds_times, settled_rows, sorted_rows, step_column

_LIKE_A_ROUTING = re.compile(r"[→,;]|\s>|\d[ >-]+\w*\d|^[^<]*\w>\w")
_SAVED_ROLES = ("preference", "count")  # only a shop that cellkit saved has these columns


@dataclass(frozen=True)
class _Rows:
    """The rows that are operations, with what is known of each."""

    table: Table
    part: Ints
    machine: Ints  # −1 in the row of a saved part that has no operation
    step_column: int | None
    spans: Spans | None = None

    def take(self, kept: NDArray[np.bool_] | Ints) -> "_Rows":
        return _Rows(self.table.take(kept), self.part[kept], self.machine[kept], self.step_column)


def read_operations(table: Table, wanted: Wanted, reading: Reading) -> Found:
    """One operation per row. A blank part is the part above it."""
    saved_roles = [role for role in _SAVED_ROLES if role in wanted]
    columns = find_columns(table, wanted, reading, "machine", *saved_roles)
    part, parts = table.names(columns["part"])
    machine, machines = table.names(columns["machine"])
    step = step_column(table, wanted, from_above(part), list(columns.values()))
    # A saved shop has a row for each machine or part that has no operation.
    is_idle = _marked(table, step, UNUSED) & ((part < 0) != (machine < 0))
    part = np.where(is_idle, part, from_above(part))
    table.require((part < 0) & ~is_idle, columns["part"], "part")
    is_kept = without_blanks(table, (machine < 0) & ~is_idle, columns["machine"], reading)
    if step is None and len(parts) == len(table) and "machine" not in wanted:
        _refuse_routings(table, columns["machine"])

    found = Found("one operation per row", machines, parts, machine, part, table.rows)
    found.ordered = not (_marked(table, step, ANY_ORDER) | is_idle).all()
    if "count" in columns:
        found.counts = one_each(table, columns["count"], machine, machines, "count", reading)
    rows = _Rows(table, part, machine, step)
    if is_idle.any():  # an idle part's row stays, as step 0 of its route, until routes are known
        rows = replace(rows, table=table.with_texts((is_idle, step), ["0"])).take(part >= 0)
    elif not is_kept.all():
        rows = _with_route_names_filled(rows, reading).take(is_kept)
    if not reading.saved:
        rows = _as_log(rows, wanted, reading)
    _read_rows(found, rows, wanted, reading)
    read_part_columns(found, table, part, reading)
    return found


def _read_rows(found: Found, rows: _Rows, wanted: Wanted, reading: Reading) -> None:
    """Give `found` its routes and its operations, each route's in order."""
    order = _find_order(rows, wanted, reading) if found.ordered else None
    steps = order.keys[0] if order and order.numbered else None
    table = join_route_names(rows.table, rows.part, steps, reading)
    ranked = sorted_rows(rows.part, order)
    if "alternative" not in wanted and wanted.get("routing") is not False and found.ordered:
        part_rows = PartRows(rows.part, found.parts, rows.machine + 1, steps, ranked.rows)
        name_split(table, part_rows, reading)
    route, found.routes = find_routes(table, rows.part, steps, wanted, reading)
    if found.routes:
        ranked = sorted_rows(route, order)
        without_rows = np.setdiff1d(np.arange(len(found.parts)), rows.part)
        found.routes += [(part, UNNAMED_ROUTE) for part in without_rows.tolist()]

    in_order = ranked.rows
    if order:
        names = np.array(found.parts, dtype=object)
        in_order = settled_rows(table, order, route, ranked, lambda k: names[rows.part[k]], reading)
    elif found.ordered:
        reading.notes.append("There is no step column, so the order of the rows is the routing.")
    in_order = in_order[rows.machine[in_order] >= 0]
    found.op_machine = rows.machine[in_order]
    found.op_route = route[in_order]
    found.is_dated = _is_dated(rows, reading)
    _read_times(found, rows, in_order, reading)


def _find_order(rows: _Rows, wanted: Wanted, reading: Reading) -> Order | None:
    """What the rows are sorted by: their steps, their starts, or else what a column shows."""
    route = rows.part
    if "alternative" in reading.columns:
        route, _ = routes_by(rows.table, reading.columns["alternative"], rows.part)
    if rows.spans and rows.step_column is None and "order" not in wanted:
        order: Order | None = Order(rows.spans.start.column, rows.spans.start.ways, numbered=False)
    else:
        order = find_order(rows.table, rows.step_column, wanted, route, rows.machine, reading)
    if order is None:
        return None
    reading.columns["order"] = order.column
    if reading.bookings and wanted.get("alternative") is not True:
        order.numbered = False  # a step may be booked many times
    return order


def _read_times(found: Found, rows: _Rows, in_order: Ints, reading: Reading) -> None:
    """Give `found` the time and the set-up time of each operation."""
    columns = reading.columns
    if rows.spans:
        found.times = rows.spans.seconds[in_order] / MINUTE
        found.open_at_once = open_at_once(rows.spans, rows.machine, found.machines)
    elif "time" in columns:
        found.times = durations(rows.table.take(in_order), columns["time"], reading)
    if "setup" in columns:
        table = rows.table.take(in_order)
        found.setups = durations(table, columns["setup"], reading, what="set-up", blank=0.0)


def _as_log(rows: _Rows, wanted: Wanted, reading: Reading) -> _Rows:
    """The rows with their spans of time, and with each start row and completion row made one."""
    table = rows.table
    start = read_moments(table, "start", wanted, reading) if wanted.get("start") else None
    end = read_moments(table, "end", wanted, reading) if wanted.get("end") else start
    if start and end and start.column != end.column:
        return replace(rows, spans=spans_between(table, start, end, reading))
    pairs = None
    if start or reading.bookings is not False:
        pairs = pair_events(table, rows.part, rows.machine, start is not None, reading)
    if pairs is None:
        if start:
            raise _no_end(table, start.column)
        return rows
    rows = replace(rows.take(pairs.starts), table=one_row_each(table, pairs, reading))
    if start:
        spans = spans_between(rows.table, start.take(pairs.starts), start.take(pairs.ends), reading)
        rows = replace(rows, spans=spans)
    return rows


def _no_end(table: Table, start: int) -> InputError:
    ends = [table.header[c] for c in range(table.width) if c != start and holds_times(table, c)]
    return InputError(
        f"{table.source}: column {table.header[start]!r} says when the work starts, but nothing "
        "says when it ends. That needs a second column, or a row for each completion.",
        Change("set", "end", ends),
    )


def _is_dated(rows: _Rows, reading: Reading) -> bool:
    """Whether a column says when each of a part's rows was worked."""
    if reading.saved:
        return False
    if rows.spans or "time of day" in reading.columns:
        return True
    columns = reading.free(rows.table)
    if "order" in reading.columns:
        columns.append(reading.columns["order"])
    return any(holds_times(rows.table, c) and varies(rows.table, c, rows.part) for c in columns)


def _with_route_names_filled(rows: _Rows, reading: Reading) -> _Rows:
    """The rows with each route's name in all of them, so that none is lost with a skipped row."""
    codes = rows.table.codes.copy(order="K")
    for column in route_columns(rows.table, reading):
        codes[:, column] = from_above(codes[:, column] - 1, rows.part) + 1
    return replace(rows, table=replace(rows.table, codes=codes))


def _refuse_routings(table: Table, column: int) -> None:
    """Refuse a column "Machine" that holds 4-3-5, where each part has only one row."""
    index, names = table.names(column)
    title = table.header[column]
    odd = next((k for k, name in enumerate(names) if _LIKE_A_ROUTING.search(name[:200])), None)
    if odd is not None:
        raise table.error(
            index == odd,
            column,
            f"{names[odd]!r} looks like a routing.",
            Change("set", "routing", [title], "if it is one"),
            Change("set", "machine", [title], "if it is the name of one machine"),
        )


def _marked(table: Table, column: int | None, word: str) -> NDArray[np.bool_]:
    """Which rows have this word in a column."""
    if column is None:
        return np.zeros(len(table), dtype=bool)
    return np.isin(table.codes[:, column], np.flatnonzero(table.values == word))
