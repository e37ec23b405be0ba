"""The order of a part's operations: by step numbers, by dates and times, or by the rows."""

import re
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ....errors import InputError
from ....messages import Change, Do, Message
from ....shop.operations import Floats, Ints
from ....wording import counted
from ...saved_shops import ANY_ORDER, UNUSED
from .. import headers
from ..headers import Wanted
from ..state import Reading
from ..table import Table
from ..values import is_numeric, numbers
from .dates import DAY, HOUR, clock_beside, is_date, is_dated, seconds, seconds_each_way
from .groups import Sorted, by_key, changes, in_file_order, varies
from .step_numbers import counts_like_steps, labelled_steps

_STEP_OR_TIME = re.compile(rf"\D{{0,10}}\d[\d\W]*[a-zTZ]?[\d\W]*|{UNUSED}|{ANY_ORDER}")
_NOT_WORKED = re.compile(r"chang|modif|creat|valid|updat|due|änder|gültig|releas|deliver|ship")
_SERIAL_TIME = re.compile(r"4\d{4}\.\d+|1\d{9}(\d{3})?")  # Excel's day number, or Unix time
_KEEP_THE_ROWS = Change("set", "order", [False], "to keep the order of the rows")

_SAMPLE = 20  # this many cells show what a column holds
_MOST_TIES_OF_STEPS = 0.4  # a column "Order" with more ties than this holds an order's number
_LEAST_FILLED = 0.75  # an untitled column of steps is filled in this share of the rows
_LONGEST_DURATION = 4 * HOUR  # if no clock beside a date is later than this, they may be durations
_EARLIEST_WORK = 5 * HOUR  # clocks with no date are times of day only if none is earlier


@dataclass
class Order:
    """What a table's rows are sorted by."""

    column: int
    keys: list[Floats]  # of each row; two where dates may start with the day or with the month
    numbered: bool  # steps, which a route has once each, and not times
    guessed: bool = False  # from the content alone


def step_column(table: Table, wanted: Wanted, part: Ints, used: list[int]) -> int | None:
    """The column that the user or its header calls the steps."""
    if isinstance(wanted.get("order"), list | tuple):  # a date and its time
        found = [headers.column(table, "order", {"order": title}) or 0 for title in wanted["order"]]
        return headers.column(table, "order", wanted, found[:1])
    if "order" in wanted:
        return headers.column(table, "order", wanted)
    found = [c for c in headers.candidates(table, "order", wanted) if c not in used]
    found = [c for c in found if _starts_with_a_step(table, c)]
    plain = [c for c in found if not headers.key(table.header[c]).startswith("order")]
    if not plain:
        plain = [c for c in found if not _holds_order_numbers(table, c, part)]
    return headers.column(table, "order", wanted, plain)


def _starts_with_a_step(table: Table, column: int) -> bool:
    """Whether a column such as "Operation" holds steps, and not descriptions."""
    return any(map(_STEP_OR_TIME.fullmatch, table.texts(column, 1)))


def _holds_order_numbers(table: Table, column: int, part: Ints) -> bool:
    """Whether a column "Order" holds work orders, which are long or repeat within a part."""
    if len(table.texts(column, 1)[0]) > 3:
        return True
    return len(by_key(part, table.codes[:, column]).tied) >= _MOST_TIES_OF_STEPS * len(part)


def find_order(
    table: Table, step: int | None, wanted: Wanted, part: Ints, machine: Ints, reading: Reading
) -> Order | None:
    """The order by column `step`, or else by a column that holds steps or times in any language."""
    if step is not None:
        return _order_by(table, step, part, wanted, reading)
    if "order" in wanted:
        return None
    free = [c for c in reading.free(table) if varies(table, c, part) or is_dated(table, c)]
    stamps = [c for c in free if holds_times(table, c)]
    by_times = _by_times(table, stamps, part, reading)
    for column in free:
        if column in stamps or column == reading.columns.get("time of day"):
            continue
        by_steps = _by_steps(table, column, by_times, part, machine, reading)
        if by_steps:
            reading.columns.pop("time of day", None)
            return by_steps
    return by_times


def _by_times(table: Table, stamps: list[int], part: Ints, reading: Reading) -> Order | None:
    """The order by the most exact of the columns that say when the work was done."""
    titled = [c for c in stamps if "date" in headers.roles(table.header[c])]

    def merit(column: int) -> tuple[bool, bool, bool]:
        return is_dated(table, column), _has_clock(table, column, reading), column in titled

    for column in sorted(stamps, key=merit, reverse=True):
        try:
            order = _order_by(table, column, part, {}, reading)
        except InputError as error:
            _report_unreadable_times(error, table, column, part, titled, reading)
            continue
        has_clock = "time of day" in reading.columns
        if not has_clock and not varies(table, column, part):
            continue
        is_sure = has_clock or (column in titled and not order.numbered)
        if is_sure or _ever_falls(part, order.keys[0]):
            return Order(column, order.keys, numbered=False, guessed=not is_sure)
        break
    return None


def _has_clock(table: Table, column: int, reading: Reading) -> bool:
    """Whether a column of dates has the time of day, in its own cells or in another column."""
    texts = " ".join(table.texts(column, _SAMPLE)).replace("00:00:00", "")
    return bool(re.search(r":\d\d", texts) or clock_beside(table, column, reading.free(table)))


def _report_unreadable_times(
    error: InputError, table: Table, column: int, part: Ints, titled: list[int], reading: Reading
) -> None:
    """Speak of a column of times with a fault, but only if it would have changed the order."""
    if not _ever_falls(part, seconds(table, column, dayfirst=True)):
        return
    if column in titled:
        raise error
    if not titled:
        fact = f"{error.message.fact} The order of the rows is used."
        reading.doubt(InputError(fact, Do("Correct the cell."), _KEEP_THE_ROWS))


def _by_steps(
    table: Table, column: int, other: Order | None, part: Ints, machine: Ints, reading: Reading
) -> Order | None:
    """The order by a column whose numbers count like steps, if it is not the `other` anyway."""
    steps = labelled_steps(table, column)
    if steps is None:
        return None
    given = ~np.isnan(steps)
    if given.mean() < _LEAST_FILLED:
        return None
    if not counts_like_steps(table, column, steps[given], part[given], machine[given]):
        return None
    if not given.all():
        if not other and _ever_falls(part, steps):
            fact = "this column looks like the order of the operations, but has a gap."
            fault = table.error(given.argmin(), column, fact, Do("Fill it in."), _KEEP_THE_ROWS)
            reading.doubt(fault)
        return None
    rows, tied = by_key(part, steps)
    changes_the_order = (rows != sorted_rows(part, other).rows).any()
    if changes_the_order or (len(tied) and not other):
        return Order(column, [steps], numbered=True, guessed=True)
    return None


def _order_by(table: Table, column: int, part: Ints, wanted: Wanted, reading: Reading) -> Order:
    """The order by a column that must have a step or a time in every row."""
    table.require(table.codes[:, column] == 0, column, "step number or time")
    texts = table.texts(column)
    if not all(map(is_date, texts)):
        if all(map(is_numeric, texts)):
            return Order(column, [numbers(table, column, reading)], numbered=True)
        steps = labelled_steps(table, column)
        if steps is not None:
            return Order(column, [steps], numbered=True)
    ways = seconds_each_way(table, column, reading.dayfirst)
    keys = [way for way in ways if not np.isnan(way).any()]
    if not keys:
        if is_numeric(texts[0]):
            numbers(table, column, reading)  # refuses the first cell that is not a number
        row = int(max(np.isnan(way).argmax() for way in ways))
        raise table.error(
            row,
            column,
            f"{table.line(row)[column]!r} is not a step number or a time like the others.",
            Do("Correct it, or use another column."),
            _KEEP_THE_ROWS,
        )
    if not (keys[0] % DAY).any():
        keys = _with_time_of_day(table, column, keys, part, wanted, reading)
    return Order(column, keys, numbered=False)


def _with_time_of_day(
    table: Table, column: int, days: list[Floats], part: Ints, wanted: Wanted, reading: Reading
) -> list[Floats]:
    """Dates with the time of day from another column added, if there is such a column."""
    named = headers.candidates(table, "order", wanted)[1:] if "order" in wanted else []
    free = [c for c in reading.free(table) if c != column]
    clock = clock_beside(table, column, named or free, named)
    if clock is None:
        return days
    timed = [way + clock.seconds for way in days]
    if named or clock.seconds.max() >= _LONGEST_DURATION:
        reading.columns["time of day"] = clock.column
        return timed
    if (by_key(part, timed[0]).rows != by_key(part, days[0]).rows).any():
        pair = table.header[column], table.header[clock.column]
        fact = "this is taken for how long the work lasts, and not for the time of day."
        remedy = Change("set", "order", [pair], "if it is the time of day")
        reading.doubt(table.error(0, clock.column, fact, remedy))
    return days


def holds_times(table: Table, column: int) -> bool:
    """Whether a column says when the work was done. 10:30 alone may as well say for how long."""
    texts = table.texts(column, _SAMPLE)
    title = headers.key(table.header[column])
    if not texts or _NOT_WORKED.search(title):
        return False
    if 2 * sum(map(is_date, texts)) >= len(texts):
        return True
    if all(map(is_numeric, texts)):
        is_schedule = title in ("start", "starttime", "timestamp")
        return is_schedule or all(map(_SERIAL_TIME.fullmatch, texts))
    if title == "time" or not all(":" in text for text in texts):
        return False
    if "date" in headers.roles(title):
        return True
    clock = clock_beside(table, column, [column])
    return clock is not None and clock.seconds.min() >= _EARLIEST_WORK


def _ever_falls(part: Ints, keys: Floats) -> bool:
    """Whether keys ever fall from one of a part's rows to its next."""
    return bool((changes(part, keys) < 0).any())


def sorted_rows(route: Ints, order: Order | None) -> Sorted:
    """The rows by route, and within a route by `order` or else as in the file."""
    return by_key(route, order.keys[0]) if order else in_file_order(route)


def settled_rows(
    table: Table,
    order: Order,
    route: Ints,
    ranked: Sorted,
    part_in: Callable[[int], str],
    reading: Reading,
) -> Ints:
    """The sorted rows, once what is doubtful in their order has been refused or told.

    Args:
        table: The rows under their header.
        order: What they are sorted by.
        route: The route of each row.
        ranked: The result of `sorted_rows`.
        part_in: Gives the name of a row's part.
        reading: The state of the reading.
    """
    rows, tied = ranked
    if order.numbered and len(tied):
        twice = rows[tied[0] : tied[0] + 2]
        message = _step_twice(table, twice, part_in(twice[0]), reading)
        fault = table.error(twice, order.column, message)
        if not order.guessed:
            raise fault
        reading.doubt(fault)
        del reading.columns["order"]
        return in_file_order(route).rows
    _refuse_unclear_dates(table, order, route, rows)
    if len(tied):
        rows = _settle_equal_times(table, order, route, ranked, reading)
    if order.guessed:
        _doubt_guessed_order(table, order, route, rows, reading)
    return rows


def _step_twice(table: Table, rows: Ints, part: str, reading: Reading) -> Message:
    """The refusal of two rows with one step number. The likeliest remedy comes first."""
    as_routes = Change(
        "set", "alternative", [True], "if a route starts wherever the steps start again"
    )
    in_turn = Change("set", "order", [False], "if all rows are done in turn")
    as_log = Change("set", "bookings", [True], "if the rows are bookings in a log")
    first, second = table.codes[rows, reading.columns["machine"]]
    if first == second and any(holds_times(table, column) for column in range(table.width)):
        remedies = as_log, as_routes, in_turn
    elif abs(rows[1] - rows[0]) == 1:  # so no other step has come between them
        remedies = in_turn, as_routes, as_log
    else:
        remedies = as_routes, in_turn, as_log
    return Message(
        f"part {part!r} has this step twice: two routings, alternative machines for one step, or "
        "a repeated row.",
        Do("Keep one row for each step."),
        *remedies,
    )


def _refuse_unclear_dates(table: Table, order: Order, route: Ints, rows: Ints) -> None:
    """Refuse dates like 01/02 and 02/01, if the two ways to read them give two routings."""
    if len(order.keys) == 1:
        return
    moved = rows[rows != by_key(route, order.keys[1]).rows]
    if len(moved):
        raise table.error(
            moved[0],
            order.column,
            f"{table.line(moved[0])[order.column]!r} could start with the day or with the month, "
            "and the routing depends on it.",
            Change("set", "dayfirst", [True, False]),
        )


def _settle_equal_times(
    table: Table, order: Order, route: Ints, ranked: Sorted, reading: Reading
) -> Ints:
    """The sorted rows. Those with equal times go the way that the rest of the file goes."""
    cases = counted(len(ranked.tied), "case")
    steps_in_time = changes(route, order.keys[0])
    is_newest_first = (steps_in_time < 0).any() and not (steps_in_time > 0).any()
    if not is_newest_first:
        reading.notes.append(f"Equal times keep the file's order: {cases}.")
        return ranked.rows
    fault = table.error(
        ranked.rows[ranked.tied[0] : ranked.tied[0] + 2],
        order.column,
        "the file has its newest rows first, so rows with equal times are read from the bottom "
        f"up ({cases}).",
        Do("If that is wrong, give them different times."),
    )
    reading.doubt(fault)
    from_the_bottom = by_key(route[::-1], order.keys[0][::-1]).rows
    return len(route) - 1 - from_the_bottom


def _doubt_guessed_order(
    table: Table, order: Order, route: Ints, rows: Ints, reading: Reading
) -> None:
    moved = rows[rows != in_file_order(route).rows]
    if len(moved):
        fault = table.error(
            moved[0],
            order.column,
            "this column looks like the order of the operations and disagrees with the rows, so "
            "it is used.",
            Change("set", "order", [table.header[order.column]], "to confirm that"),
            _KEEP_THE_ROWS,
        )
        reading.doubt(fault)
