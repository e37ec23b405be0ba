"""When the work in each row of a log started and ended."""

from typing import NamedTuple

import numpy as np

from ....errors import InputError
from ....messages import Change, Do
from ....shop.operations import Floats, Ints
from ....wording import counted
from .. import headers
from ..headers import Wanted
from ..state import Reading
from ..table import Table
from ..values import is_numeric, numbers
from .dates import DAY, MINUTE, clock_beside, is_date, is_dated, seconds_each_way, times_of_day

_EXCEL_DAYS = 30_000, 70_000  # Excel's numbers for the years 1982 to 2091
_UNIX_SECONDS = 1e9  # September 2001; from a thousand times this, the numbers are milliseconds
# A machine is reported if it has several bookings open during this share of its busy time. Less
# is usual on a single machine, where the next order is booked in before the last is booked out.
_OFTEN = 1 / 3
_LEAST_OVERLAPS = 2
_USUAL_PEAK = 0.9  # the number reported is enough during this share of the busy time


class Moments(NamedTuple):
    """A column of moments."""

    column: int
    ways: list[Floats]  # in seconds; two where dates may start with the day or with the month
    has_own_date: bool  # False for a time of day, which may be past midnight
    has_date: bool  # False if nothing says on which day it was

    def read_in(self, way: int) -> Floats:
        """The moments as one way reads them. If there is only one, it stands for both."""
        return self.ways[min(way, len(self.ways) - 1)]

    def take(self, rows: Ints) -> "Moments":
        """The moments of just these rows."""
        return self._replace(ways=[way[rows] for way in self.ways])


class Spans(NamedTuple):
    """When each row's work started, and for how long it went on."""

    start: Moments
    seconds: Floats


def read_moments(table: Table, role: str, wanted: Wanted, reading: Reading) -> Moments:
    """The column for "start" or "end": dates with times, times of day, or minutes as numbers."""
    titles = headers.titles_in(wanted[role])
    column, *clocks = (headers.column(table, role, {role: title}) or 0 for title in titles)
    reading.columns[role] = column
    table.require(table.codes[:, column] == 0, column, role)
    texts = table.texts(column)
    if all(map(is_numeric, texts)) and not all(map(is_date, texts)):
        return Moments(column, [_as_seconds(numbers(table, column, reading))], True, True)
    clock = None if is_dated(table, column) else times_of_day(table, column)
    if clock is not None:
        return _on_the_rows_date(table, column, clock, reading)
    ways = _dates(table, column, reading)
    if clocks or not (ways[0] % DAY).any():
        ways = _with_clock(table, role, ways, clocks, reading)
    return Moments(column, ways, True, True)


def _as_seconds(values: Floats) -> Floats:
    """Numbers as seconds. They are minutes, unless they are Unix times or Excel's day numbers."""
    if values.min() >= 1000 * _UNIX_SECONDS:
        return values / 1000
    if values.min() >= _UNIX_SECONDS:
        return values
    first, last = _EXCEL_DAYS
    if first < values.min() and values.max() < last and (values % 1).any():
        return np.round(values * DAY)
    return values * MINUTE


def _dates(table: Table, column: int, reading: Reading) -> list[Floats]:
    """A column in each way of reading dates. One that does not fit is kept, with its NaNs."""
    ways = seconds_each_way(table, column, reading.dayfirst)
    if all(np.isnan(way).any() for way in ways):
        row = int(max(np.isnan(way).argmax() for way in ways))
        fact = f"{table.line(row)[column]!r} is not a date or a time like the others."
        raise table.error(row, column, fact, Do("Write it like 2025-03-01 08:30."))
    return ways


def _on_the_rows_date(table: Table, column: int, clock: Floats, reading: Reading) -> Moments:
    """Times of day, with the nearest column of dates added if the table has one."""
    dated = [c for c in range(table.width) if is_dated(table, c) and table.codes[:, c].all()]
    if not dated:
        return Moments(column, [clock], has_own_date=False, has_date=False)
    date = min(dated, key=lambda c: (c > column, abs(c - column)))
    is_own = date == column - 1 and reading.columns.get("date", date) != date
    reading.columns.setdefault("date", date)
    ways = [way - way % DAY + clock for way in _dates(table, date, reading)]
    return Moments(column, ways, has_own_date=is_own, has_date=True)


def _with_clock(
    table: Table, role: str, days: list[Floats], named: list[int], reading: Reading
) -> list[Floats]:
    """Dates with the time of day from the `named` column, or else from the next one."""
    column = reading.columns[role]
    beside = [c for c in reading.free(table) if c == column + 1]
    clock = clock_beside(table, column, named or beside, named)
    if clock is None:
        if named:
            fact = "this column does not hold a time of day in every row."
            raise table.error(0, named[0], fact, Do("Write each like 08:30."))
        return days
    reading.columns[f"{role} time"] = clock.column
    return [way + clock.seconds for way in days]


def spans_between(table: Table, start: Moments, end: Moments, reading: Reading) -> Spans:
    """The time from each start to its end. An end before its start is refused.

    A date such as 01/02 can be read in two ways, so the lengths are worked out for each way. A way
    is sound if no work ends before it starts. If both are sound, they must give the same lengths.
    """
    n_ways = max(len(start.ways), len(end.ways))
    starts = [start.read_in(k) for k in range(n_ways)]
    lengths = [end.read_in(k) - starts[k] for k in range(n_ways)]
    readable = [k for k in range(n_ways) if not np.isnan(lengths[k]).any()]
    if not readable:
        fact = "the dates of the starts and of the ends are not written in the same order."
        raise table.error(0, end.column, fact, Do("Write them like 2025-03-01 08:30."))
    if not end.has_own_date:
        overnight = int((lengths[readable[0]] < 0).sum())
        lengths = [length % DAY for length in lengths]
        if overnight:
            reading.notes.append(f"Work goes on past midnight in {counted(overnight, 'row')}.")
    sound = [k for k in readable if (lengths[k] >= 0).all()]
    if not sound:
        rows = np.flatnonzero(lengths[readable[0]] < 0)
        raise table.error(rows, end.column, "the work ends before it starts.", Do("Correct it."))
    differ = lengths[sound[0]] != lengths[sound[-1]]
    if differ.any():
        raise _unclear_date(table, int(differ.argmax()), end.column)
    are_days = not (np.append(starts[sound[0]], lengths[sound[0]]) % DAY).any()
    if are_days and is_dated(table, start.column):
        fact = "the starts and the ends have no time of day, so the work lasts for whole days."
        reading.doubt(table.error(0, start.column, fact, Do("Export the times too.")))
    return Spans(start._replace(ways=[starts[k] for k in sound]), lengths[sound[0]])


def _unclear_date(table: Table, row: int, column: int) -> InputError:
    return table.error(
        row,
        column,
        f"{table.line(row)[column]!r} could start with the day or with the month, and the length "
        "of the work depends on it.",
        Change("set", "dayfirst", [True, False]),
    )


def open_at_once(spans: Spans, machine: Ints, machines: list[str]) -> dict[str, int]:
    """The machines that often have several bookings open at once, and up to how many as a rule."""
    if not spans.start.has_date:
        return {}
    start = spans.start.ways[0]
    moment = np.concatenate([start, start + spans.seconds])
    change = np.repeat([1, -1], len(start))
    whose = np.tile(machine, 2)
    order = np.lexsort((change, moment, whose))  # at one moment, an end comes before a start
    n_open = change[order].cumsum()[:-1]  # this is back at 0 after each machine's last end
    lasting = np.diff(moment[order])
    busy = (n_open > 0) & (lasting > 0)
    n_open = n_open[busy]
    lasting = lasting[busy]
    whose = whose[order][:-1][busy]

    is_crowded = n_open > 1
    crowded_time = np.bincount(whose, lasting * is_crowded, len(machines))
    is_often = crowded_time > _OFTEN * np.bincount(whose, lasting, len(machines))
    is_often &= np.bincount(whose, is_crowded, len(machines)) >= _LEAST_OVERLAPS
    found = {}
    for k in np.flatnonzero(is_often):
        time_up_to = np.bincount(n_open[whose == k], lasting[whose == k]).cumsum()
        found[machines[k]] = int(np.searchsorted(time_up_to, _USUAL_PEAK * time_up_to[-1]))
    return found
