"""The order of a part's rows, by steps or dates, and the bookings of a log."""

import re
from functools import reduce
from typing import Any

import numpy as np
import pandas as pd

from ..errors import InputError
from ..messages import Change
from ..shop.names import natural_order
from ..shop.operations import Floats, Ints
from ..wording import counted, listing
from .headers import topic
from .stages import AssignedTable, Request, UnclearColumns, only
from .tables import (
    BadText,
    Column,
    Columns,
    Texts,
    is_broken,
    n_pairs,
    names_of,
    offer,
    pair_codes,
    refuse_broken,
)
from .values import DATE, DAY, TIME_OF_DAY, as_number, is_numeric, parse_moments

# A step such as 10, Op20, 30a or "10 milling", or else B or IV. Up to VIII, these sort as text.
_STEP = re.compile(r"([^\W\d]{0,12}\W{0,2})\d+([.,]\d+)*([^\d:].*)?|[A-Za-z]|I{1,3}|IV|VI{1,3}")
_NOT_WHEN_DONE = re.compile(r"chang|modif|updat|creat|valid|effect|due|deliv|änder|gültig")
_DURATION = r"dur|dauer|run|setup|span|proc|cycle|lead|elaps|hours|hrs|min|std|소요"
_CLOCK_TITLE = r"hour|clock|.*zet|uhrzeit"
# Under the title "Time", both 1:30 and 13.05 may be lengths of time.
_UNCLEAR_TIME = re.compile(r"0?[0-5]:(?!.*[mM])|(0?[6-9]|[12]\d)\.[0-5]\d?$")
_CLOCK_TIME = re.compile(r"(0?[6-9]|1\d|2[0-3]):\d\d.*")  # is too long for a piece
_LEAST_TIME_STAMP = 1e9  # seconds from 1970 to 2001

# A table with dates is taken for a log if this share of its rows shows a sign of being booked
# again. A routing may come back to a machine, but it rarely stays or swings to and fro.
_LEAST_BOOKED_AGAIN = 0.1
# Without dates, much more is asked: this many rows, of which this share stay on the machine.
_LEAST_UNDATED_ROWS = 100
_LEAST_UNDATED_STAYS = 0.3

_JOIN = offer("bookings", "to join an order's rows on one machine", True)
_UNSORTED = offer("order", "to keep the order of the file", False)


def has_dates(column: Column) -> bool:
    """Whether at least half of a column's values are dates."""
    return column.share(DATE.fullmatch) >= 0.5


def is_timed(column: Column) -> bool:
    """Whether a column holds dates or times of day."""
    return has_dates(column) or column.is_all(TIME_OF_DAY.fullmatch)


def _has_steps(column: Column) -> bool:
    """Whether at least half of a column's values are steps, and they begin alike."""
    starts = {
        match[1].lower() for match in map(_STEP.fullmatch, column.texts) if match and match[1]
    }
    return column.share(_STEP.fullmatch) >= 0.5 and len(starts) <= 1 and not has_dates(column)


def order_columns(table: AssignedTable, owner: Ints, request: Request) -> Columns:
    """The column of steps, or of dates and their times of day, by which the rows are sorted."""
    if "order" in request.named:
        return with_clock(table, table["order"])
    for column in table["alternative"] + table["part"][1:]:
        owner = pair_codes(owner, column.codes)

    def n_values(column: Column) -> int:
        """How many values a column has, if those of each part are counted apart."""
        return n_pairs(owner, column.codes)

    steps = [
        own
        for own in table.free
        if "order" in own.roles and (_has_steps(own) or own.share(is_broken))
    ]
    steps = [own for own in steps if own.topic != "order" or n_values(own) == len(table)]
    steps = [own for own in steps if not own.key.endswith("code")] or steps
    if steps:
        steps.sort(key=lambda own: (-own.share(_STEP.fullmatch), -n_values(own)))
        return only("order", steps if _disagree(steps, owner) else steps[:1])
    if table["start"]:
        return with_clock(table, table["start"])

    free = [column for column in table.free if not _NOT_WHEN_DONE.search(column.key)]
    for column in sorted(free, key=lambda own: (not has_dates(own), own.topic != "start")):
        found = with_clock(table, [column])
        if max(map(n_values, found)) == n_pairs(owner, owner):
            continue
        is_start = column.topic == "start" and (is_timed(column) or column.is_all(is_numeric))
        if has_dates(column) or is_start or (column.topic == "step" and _has_steps(column)):
            return found
        is_clock = (
            column.key == "time"
            and "time" not in request.named
            and column.is_all(_CLOCK_TIME.fullmatch)
        )
        is_plain = column.topic in ("", "operation", "routing")
        if is_clock or (is_plain and _is_other_order(column, owner)):
            raise UnclearColumns(
                f"{table.source}: column {column.name!r} may give the order of the operations.",
                offer("order", "to sort the rows by it", column.name),
                _UNSORTED,
            )
    return []


def _disagree(columns: Columns, owner: Ints) -> bool:
    """Whether a part's steps rise in one of these columns where they fall in another."""
    keys = [own.parsed(_step_numbers) for own in columns if all(map(_STEP.fullmatch, own.texts))]
    if len(keys) < 2:
        return False
    steps = pd.DataFrame(np.transpose(keys), owner).dropna()
    return (steps.sort_values(list(steps)).groupby(level=0).diff() < 0).any(axis=None)


def _is_other_order(column: Column, owner: Ints) -> bool:
    """Whether a column numbers the rows, of each part or of all, and not as the file has them."""
    if not (_has_steps(column) and all(map(_STEP.fullmatch, column.texts))):
        return False
    steps = pd.Series(column.parsed(_step_numbers)).dropna()
    by_part = steps.groupby(owner[steps.index])
    has_repeats = by_part.nunique().sum() < len(steps)
    if (has_repeats and not column.topic) or not (by_part.diff() <= 0).any():
        return False
    is_running = np.ptp(steps) == len(steps) - 1 or steps.min() > _LEAST_TIME_STAMP
    return is_running or (by_part.min() == steps.min()).mean() > 0.8


def with_clock(table: AssignedTable, columns: Columns) -> Columns:
    """Some columns. If they are one column of bare dates, the times of day are added."""
    if len(columns) != 1 or not has_dates(date := columns[0]) or ":" in date.texts[0]:
        return columns
    for column in sorted(table.free, key=lambda own: abs(own.at - date.at - 0.25)):
        is_clock = column.is_all(TIME_OF_DAY.fullmatch) and not re.search(_DURATION, column.key)
        if column.key == "time" and column.is_all(_UNCLEAR_TIME.match):
            raise UnclearColumns(
                f"{table.source}: column {column.name!r} may hold times of day or durations.",
                offer("order", "if they are times of day", (date.name, column.name)),
                _UNSORTED,
            )
        if is_clock or (re.fullmatch(_CLOCK_TITLE, column.key) and column.share(is_numeric)):
            return [date, column]
    return columns


def _step_numbers(texts: Texts) -> Floats:
    refuse_broken(texts, verbatim=False)
    for text in texts:
        if not _STEP.fullmatch(text):
            raise BadText(text, "{} is not a step number. Write one like 10.")
    values = np.array([as_number(text.replace(",", ".")) for text in texts])
    if not np.isnan(values).any():
        return values
    same, bare = pd.factorize(np.array([re.sub(r"^\D*0*(?=\d)", "", text) for text in texts]))
    return np.argsort(natural_order(bare.tolist()))[same]


def _keys(column: Column, request: Request) -> Any:
    """Each row's step or minute. Dates that can be read in two ways give two rows of these."""
    if is_timed(column):
        column.require("time", _UNSORTED)
        return column.parsed(parse_moments, request.dayfirst)
    column.require("step", _UNSORTED)
    return column.parsed(_step_numbers)[None]


def _agreed(column: Column, readings: Any) -> np.ndarray:
    """A result that is the same whether the dates have the day or the month first."""
    differs = readings[0] != readings[-1]
    if differs.any():
        raise column.error(
            differs.argmax(),
            "the dates could have the day or the month first.",
            offer("dayfirst", "for the day", True),
            offer("dayfirst", "for the month", False),
        )
    return readings[0]


def sorted_rows(columns: Columns, route: Ints, request: Request) -> tuple[Ints, Any]:
    """The rows in order of route and step, and whether each ties with the one before it."""
    in_file = route.argsort(kind="stable")
    if not columns:
        return in_file, np.zeros(len(route), dtype=bool)
    readings = _keys(columns[0], request)
    clocks = [_keys(column, request)[0] for column in columns[:0:-1]]
    orders = []
    for first in readings:
        steps = np.diff(first[in_file])[np.diff(route[in_file]) == 0]
        is_newest_first = steps.any() and steps.max() <= 0  # then ties are in reverse order too
        rows = in_file[::-1] if is_newest_first else in_file
        orders.append(rows[np.lexsort([own[rows] for own in (*clocks, first, route)])])
    order = _agreed(columns[0], orders)
    keys = np.array([route, readings[0], *clocks])[:, order]
    return order, ~np.diff(keys, prepend=-1).any(axis=0)


def in_order(
    table: AssignedTable, visits: pd.DataFrame, machines: Texts, request: Request
) -> tuple[pd.DataFrame, Texts]:
    """The operations of a table that has one in each row, in routing order, and notes on them."""
    order, is_tie = sorted_rows(table["order"], visits["route"].to_numpy(), request)
    table = table.take(order)
    visits = visits.take(order)
    route = visits["route"].to_numpy()
    machine = visits["machine"].to_numpy()
    notes = []
    starts, ends = _event_rows(table, pair_codes(route, machine))
    if len(starts) < len(table):
        notes.append("Each operation has a row for its start and one for its end.")
    elif not request.bookings:
        _refuse_step_twice(table, is_tie, np.diff(machine, prepend=-1) == 0, request)
        if request.bookings is None:
            _refuse_log(table, route, machine)
    visits = visits.take(starts)
    if table["start"]:
        if not table["end"] and len(starts) == len(table):
            raise InputError(
                "The start of the work is given, but not its end.", Change("set", "end")
            )
        start, end = (
            reduce(np.add, [_keys(column, request) for column in with_clock(table, own)])[:, rows]
            for own, rows in ((table["start"], starts), (table["end"] or table["start"], ends))
        )
        visits["time"] = _elapsed(
            table.take(ends)["end" if table["end"] else "start"][0], end - start
        )
        notes.append("The times are in minutes, from each start to its end.")
        notes += _open_at_once(visits.assign(start=start[0], end=end[0]), machines)
    return visits, notes


def _event_rows(table: AssignedTable, visit: Ints) -> Any:
    """The row at which each operation starts, and at which it ends. They are mostly the same.

    `visit` tells the pairs of a route and a machine apart.
    """
    has_singles = (np.bincount(visit) % 2).any()
    for column in table.free:
        if has_singles or len(column.texts) != 2:
            continue
        is_start = column.where(lambda text: topic(text) == "start")
        starts, ends = (
            np.flatnonzero(own)[visit[own].argsort(kind="stable")] for own in (is_start, ~is_start)
        )
        if np.array_equal(visit[starts], visit[ends]):
            return np.sort(starts), ends[starts.argsort()]
    return [np.arange(len(table))] * 2


def _elapsed(column: Column, spans: Floats) -> Floats:
    """The minutes from each start to its end, which stands in this column."""
    if is_timed(column) and not has_dates(column):
        spans %= DAY  # The work may go on past midnight.
    forward = spans[(spans >= 0).all(axis=1)].round(6)
    if not len(forward):
        raise column.error(spans[0] < 0, "the work ends before it starts. Correct the times.")
    return _agreed(column, forward)


def _open_at_once(bookings: pd.DataFrame, machines: Texts) -> Texts:
    """A note on the machines that mostly have several bookings open, if there are any."""
    shares = (
        bookings.sort_values("start")
        .groupby("machine")[["start", "end"]]
        .apply(lambda own: (own["start"] < own["end"].cummax().shift()).mean())
    )
    names = [machines[at] for at in shares.index[shares > 0.5]]
    if not names:
        return []
    return [
        f"Several bookings are often open at once on {listing(names, quote=True)}. "
        "Such a name may stand for several machines."
    ]


def _refuse_step_twice(table: AssignedTable, is_tie: Any, stays: Any, request: Request) -> None:
    twice = is_tie & ~stays if request.bookings is False else is_tie
    if twice.any() and not is_timed(column := table["order"][0]) and column.topic != "start":
        row = twice.argmax()
        raise column.error(
            [row - 1, row],
            "the part has this step twice, as with alternative machines, revisions or work orders.",
            *[_JOIN] * bool(stays[is_tie].all()),
            *telling_apart(table, (~is_tie).cumsum()),
            offer("alternative", "if a route starts wherever the steps start again", True),
            "For alternative machines, keep one of them.",
        )


def telling_apart(table: AssignedTable, group: Ints) -> list[Change]:
    """The remedies by which the plainest other column would tell the rows of each group apart."""
    fit = [column for column in table.free if n_pairs(group, column.codes) == len(table)]
    return dividing(table, min(fit, key=lambda column: len(column.texts))) if fit else []


def dividing(table: AssignedTable, column: Column) -> list[Change]:
    """The remedies for a column that divides a part's rows into work orders or into routes."""
    name = column.name
    is_nested = n_pairs(table["part"][0].codes, column.codes) == len(column.texts)
    whole = name if is_nested else (*names_of(table["part"]), name)
    remedies = [
        offer("alternative", f"if {name!r} tells routes or revisions apart", name),
        offer("part", f"if {name!r} tells work orders apart", whole),
    ]
    return remedies[::-1] if is_nested or column.topic == "order" else remedies


def _refuse_log(table: AssignedTable, route: Ints, machine: Ints) -> None:
    """Ask about rows that look like bookings, of which one operation may have many."""
    n_operations = n_pairs(route, machine)
    if n_operations == len(route):
        return
    stays = (np.diff(route) == 0) & (np.diff(machine) == 0)
    is_log = len(route) >= _LEAST_UNDATED_ROWS and stays.mean() >= _LEAST_UNDATED_STAYS
    n_routes = n_pairs(route, route)
    dated = [own for own in table.columns if has_dates(own) and not _NOT_WHEN_DONE.search(own.key)]
    if any(n_pairs(route, column.codes) > n_routes for column in dated):
        visit = pair_codes(route, machine)[np.append(True, ~stays)]
        returns = visit[2:] == visit[:-2]
        n_signs = stays.sum() + 2 * (returns[1:] & returns[:-1]).sum()  # as in Saw, Mill, Saw, Mill
        is_log |= len(set(route[1:][stays])) >= max(2, n_routes / 2)
        is_log |= n_operations < len(visit) and n_signs >= max(2, _LEAST_BOOKED_AGAIN * len(route))
    if is_log:
        raise InputError(
            f"{table.source} looks like a log, in which one operation has several bookings, or a "
            f"start and an end. Its {len(route):,} rows would be "
            f"{counted(n_operations, 'operation')} "
            "if those were joined.",
            _JOIN,
            offer("bookings", "to take each row as an operation", False),
        )
