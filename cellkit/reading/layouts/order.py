"""The order of a part's operations: by step numbers, by dates and times, or by the rows."""

import re
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...errors import InputError
from ...helpers.wording import counted
from ...shop.operations import Floats, Ints
from ...shop.saving import ANY_ORDER, UNUSED
from .. import headers
from ..headers import Wanted
from ..table import TIMES, Table, text_of
from ..values import UNIT, Reading, is_numeric, numbers
from .dates import clock_beside, is_date, seconds

_STEP_OR_TIME = re.compile(rf"\D{{0,10}}\d[\d\W]*[a-zTZ]?[\d\W]*|{UNUSED}|{ANY_ORDER}")
_LABELLED_STEP = re.compile(
    rf"([^\d+-]*)[ -]?(\d+)(?:([a-z]?)|st|nd|rd|th|[.)]|[-:. ]+(?!(?:{UNIT})$)[^\W\d]{{4}}.*)", re.I
)
_ONES = "I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X"
_ROMAN = [ten + one for ten in ("", "X") for one in _ONES]
_NOT_WORKED = re.compile(r"chang|modif|creat|valid|updat|due|änder|gültig|releas|deliver|ship")


@dataclass
class Order:
    """What a table's rows are sorted by."""

    column: int
    keys: list[Floats]  # of each row; two where dates may start with the day or with the month
    numbered: bool  # steps, which a route has once each, and not times
    guessed: bool = False  # from the content alone


def step_column(table: Table, wanted: Wanted, part: Ints, used: list[int]) -> int | None:
    """The column that the user or its header calls the steps."""
    found = headers.candidates(table, "order", wanted)
    if isinstance(wanted.get("order"), list | tuple):  # a date and its time
        found = [headers.column(table, "order", {"order": t}) or 0 for t in wanted["order"]][:1]
    if "order" in wanted:
        return headers.column(table, "order", wanted, found)
    # "Operation" may hold descriptions, and "Order" an order's number.
    first = {c: "".join(table.texts(c, 1)) for c in found if c not in used}
    found = [c for c in first if _STEP_OR_TIME.fullmatch(first[c])]
    plain = [c for c in found if not headers.key(table.header[c]).startswith("order")]
    short = (c for c in found if len(first[c]) < 4)
    found = plain or [c for c in short if len(by_key(part, table.codes[:, c])[1]) < len(part) * 0.4]
    return headers.column(table, "order", wanted, found)


def find_order(
    table: Table, step: int | None, wanted: Wanted, part: Ints, machine: Ints, reading: Reading
) -> Order | None:
    """The order by column `step`, or else by a column that holds steps or times in any language."""
    if step is not None:
        order: Order | None = _keys(table, step, part, wanted, reading)
    elif "order" in wanted:
        return None
    else:
        free = [c for c in reading.free(table) if varies(table, c, part) or _is_dated(table, c)]
        stamps = [c for c in free if _holds_times(table, c)]
        order = _by_times(table, stamps, part, reading)
        for column in (c for c in free if c not in stamps and c in reading.free(table)):
            if by_steps := _by_steps(table, column, order, part, machine, reading):
                reading.columns.pop("time of day", None)
                order = by_steps
                break
    if order:
        reading.columns["order"] = order.column
    return order


def _by_times(table: Table, stamps: list[int], part: Ints, reading: Reading) -> Order | None:
    """The order by the most exact of the columns that say when the work was done."""
    known = [c for c in stamps if "date" in headers.roles(table.header[c])]

    def rank(c: int) -> tuple[bool, bool, bool]:
        texts = " ".join(table.texts(c, 20)).replace("00:00:00", "")
        exact = re.search(r":\d\d", texts) or clock_beside(table, c, reading.free(table))
        return not _is_dated(table, c), not exact, c not in known

    for column in sorted(stamps, key=rank):
        try:
            order = _keys(table, column, part, {}, reading)
        except InputError as error:
            if _disagrees(part, seconds(table, column, True)):
                if column in known:
                    raise
                if not known:
                    reading.doubt(InputError(f"{error} The rows' order is used.", order=[False]))
            continue
        sure = (column in known and not order.numbered) or "time of day" in reading.columns
        if not (varies(table, column, part) or "time of day" in reading.columns):
            continue
        if sure or _disagrees(part, order.keys[0]):
            return Order(column, order.keys, numbered=False, guessed=not sure)
        break
    return None


def _by_steps(
    table: Table, column: int, other: Order | None, part: Ints, machine: Ints, reading: Reading
) -> Order | None:
    """The order by a column whose numbers count like steps, if it is not the `other` anyway."""
    if (steps := labelled_steps(table, column)) is None:
        return None
    given = ~np.isnan(steps)
    if given.mean() < 0.75:
        return None
    if not _like_steps(table, column, steps[given], part[given], machine[given]):
        return None
    if given.all():
        rows, tied = by_key(part, steps)
        differs = (rows != sorted_rows(part, other)[0]).any() or (len(tied) and not other)
        return Order(column, [steps], numbered=True, guessed=True) if differs else None
    if not other and _disagrees(part, steps):
        message = "this column looks like the order of the operations, but has a gap. Fill it in, "
        message += "or pass order=False to confirm the rows' order."
        reading.doubt(table.error(given.argmin(), column, message, order=[False]))
    return None


def sorted_rows(route: Ints, order: Order | None) -> tuple[Ints, Ints]:
    """Like `by_key`, for an order or for that of the file."""
    return by_key(route, order.keys[0]) if order else (np.argsort(route, kind="stable"), route[:0])


def settled_rows(
    table: Table,
    order: Order,
    route: Ints,
    rows: Ints,
    tied: Ints,
    part_in: Callable[[int], str],
    reading: Reading,
) -> Ints:
    """The sorted rows, once what is doubtful in their order has been refused or told."""
    column, title = order.column, table.header[order.column]
    if order.numbered and len(tied):
        message = (
            f"part {part_in(rows[tied[0]])!r} has this step twice: two routings, alternative "
            "machines for one step, or a repeated row. Keep one row for each step. Or pass "
            "alternative=True if a route starts wherever the steps start again, or order=False "
            "if all rows are done in turn."
        )
        fault = table.error(rows[tied[0] :][:2], column, message, alternative=[True], order=[False])
        if not order.guessed:
            raise fault
        reading.doubt(fault)
        del reading.columns["order"]
        return sorted_rows(route, None)[0]
    for row in rows[rows != by_key(route, order.keys[1])[0]] if order.keys[1:] else ():
        message = (
            f"{table.line(row)[column]!r} could start with the day or with the month, and the "
            "routing depends on it. Pass dayfirst=True or dayfirst=False."
        )
        raise table.error(row, column, message, dayfirst=(True, False))
    if len(tied):
        reading.notes.append(f"Equal times keep the file's order: {counted(len(tied), 'case')}.")
    if order.guessed and len(moved := rows[rows != sorted_rows(route, None)[0]]):
        message = (
            "this column looks like the order of the operations and disagrees with the rows, so "
            f"it is used. Pass order={title!r} to confirm, or order=False to keep the rows' order."
        )
        reading.doubt(table.error(moved[0], column, message, order=[title, False]))
    return rows


def by_key(group: Ints, keys: Floats | Ints) -> tuple[Ints, Ints]:
    """The rows by group and key, and the places in that order where the next row ties."""
    rank = pd.factorize(keys, sort=True)[0]
    combined = group * (rank.max(initial=0) + 1) + rank
    rows = np.argsort(combined, kind="stable")
    return rows, np.flatnonzero(np.diff(combined[rows]) == 0)


def _keys(table: Table, column: int, part: Ints, wanted: Wanted, reading: Reading) -> Order:
    table.require(table.codes[:, column] == 0, column, "step number or time")
    texts = table.texts(column)
    if not all(map(is_date, texts)):
        if all(map(is_numeric, texts)):
            return Order(column, [numbers(table, column, reading)], numbered=True)
        if (steps := labelled_steps(table, column)) is not None:
            return Order(column, [steps], numbered=True)
    ways = (True, False) if reading.dayfirst is None else (reading.dayfirst,)
    both = any(re.match(r"\d\d?[/-]", text) for text in texts)
    times = [seconds(table, column, dayfirst) for dayfirst in ways[: 1 + both]]
    if not (keys := [way for way in times if not np.isnan(way).any()]):
        row = int(max(np.isnan(way).argmax() for way in times))
        if is_numeric(texts[0]):
            numbers(table, column, reading)  # names the first cell that is not a number
        raise table.error(
            row,
            column,
            f"{table.line(row)[column]!r} is not a step number or a time like the others. Correct "
            "it, name another column with order=, or pass order=False to keep the rows' order.",
            order=[False],
        )
    free = [c for c in reading.free(table) if c != column]
    named = headers.candidates(table, "order", wanted)[1:] if "order" in wanted else []
    if not (keys[0] % 86400).any() and (clock := clock_beside(table, column, named or free, named)):
        timed = [way + clock[1] for way in keys]
        if named or clock[1].max() >= 4 * 3600:
            reading.columns["time of day"], keys = clock[0], timed
        elif (by_key(part, timed[0])[0] != by_key(part, keys[0])[0]).any():
            pair = table.header[column], table.header[clock[0]]
            message = (
                "this is taken for how long the work lasts, and not for the time of day. If it "
                f"is that, pass order={pair!r}."
            )
            reading.doubt(table.error(0, clock[0], message, order=[pair]))
    return Order(column, keys, numbered=False)


def _holds_times(table: Table, column: int) -> bool:
    """Whether a column says when the work was done. 10:30 alone may as well say for how long."""
    texts, title = table.texts(column, 20), table.header[column]
    if not texts or _NOT_WORKED.search(headers.key(title)):
        return False
    if 2 * sum(map(is_date, texts)) >= len(texts):
        return True
    if all(map(is_numeric, texts)):  # a schedule's start, Excel's day number, or Unix time
        stamps = all(re.fullmatch(r"4\d{4}\.\d+|1\d{9}(\d{3})?", text) for text in texts)
        return stamps or headers.key(title) in ("start", "starttime", "timestamp")
    if not all(":" in text for text in texts) or headers.key(title) == "time":
        return False
    clock = clock_beside(table, column, [column])
    return "date" in headers.roles(title) or (clock is not None and clock[1].min() >= 5 * 3600)


def _is_dated(table: Table, column: int) -> bool:
    return is_date("".join(table.texts(column, 1)))


def varies(table: Table, column: int, part: Ints) -> bool:
    """Whether any part has two values in a column."""
    one = np.zeros(part.max() + 1, dtype=np.intp)
    one[part] = table.codes[:, column]
    return bool((one[part] != table.codes[:, column]).any())


def _disagrees(part: Ints, keys: Floats) -> bool:
    """Whether keys ever fall from one of a part's rows to its next."""
    rows = np.argsort(part, kind="stable")
    rows = rows[~np.isnan(keys[rows])]
    return bool((np.diff(keys[rows])[np.diff(part[rows]) == 0] < 0).any())


def labelled_steps(table: Table, column: int) -> Floats | None:
    """A column as numbers or NaN, if it holds whole numbers or labels: Op10, 20a, B, IV, 1.2."""
    index, values, _ = table.distinct(column)
    if len(values) > 1 and all(value in _ROMAN for value in values):
        values = [_ROMAN.index(value) + 1 for value in values]
    title = table.header[column]
    marked = headers.hints(title, "order") and not headers.hints(title, "amount")
    if marked and all(re.fullmatch(r"\d+(\.\d)?", text_of(value)) for value in values):
        return np.append([float(text_of(value)) for value in values], np.nan)[index]
    steps, prefixes = [], set()
    for value in values:
        text = re.sub(r"^(?=[A-Za-z]$)", "0", text_of(value).removesuffix(".0"))
        if isinstance(value, TIMES) or not (step := _LABELLED_STEP.fullmatch(text[:30])):
            return None
        prefixes.add(step[1].strip().casefold())
        letter = ord(step[3].lower()) - 96 if step[3] else 0
        steps.append(int(step[2]) + letter / (1000 if text[:-1] != "0" else 1))
    return np.append(steps, np.nan)[index] if len(prefixes) == 1 else None


def _like_steps(table: Table, column: int, steps: Floats, part: Ints, machine: Ints) -> bool:
    """Whether numbers count through each part's rows, as 1, 2, 3 and 0010, 0020, 0040 do."""
    title, rows = table.header[column], by_key(part, steps)[0]
    inside = np.diff(part[rows]) == 0
    gaps = np.diff(steps[rows])[inside]
    rises = gaps[gaps > 0]
    others = "duration", "amount", "remark", "route", "revision"
    if not len(rises) or headers.hints(title, *others):
        return False
    starts = steps[rows][np.append(True, ~inside)]
    unit = np.median(rises)
    even = unit in (1, 10, 100) and (rises == unit).mean() >= 0.6
    alike = starts.min() in (0, 1, 5, 10, 100) and (starts == starts.min()).mean() >= 0.7
    padded = any(re.match(r"0\d\d", text) for text in table.texts(column, 20))
    marked = padded or headers.hints(title, "order")
    if len(rises) < len(gaps):  # with repeats, only the plainest count
        listed = np.diff(steps[np.argsort(part, kind="stable")])[inside]
        restarts = (listed == unit).mean() >= 0.6 and len(gaps) > 2
        plain = even and alike and not headers.hints(title, "work order")
        return bool(plain and (restarts or marked or unit > 1))
    if (even and alike) or headers.hints(title, "order"):
        return True
    pairs = len(pd.unique(machine * (steps.max() + 1) + steps))
    if len(rises) < 2 or pairs == machine.max() + 1 < len(steps) / (1 + alike):  # of the machine
        return False
    running = len(np.unique(steps)) == len(steps) == np.ptp(steps) + 1
    tens = not (steps % (5 if alike else 10)).any() and (alike or unit <= 20)
    return bool(marked or running or tens or (rises == 1).all())
