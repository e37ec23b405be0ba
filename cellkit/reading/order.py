"""The order of a part's operations: by step numbers, by dates and times, or by the rows."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..errors import InputError
from ..shop.operations import Floats, Ints
from ..shop.saving import ANY_ORDER, UNUSED
from . import headers
from .dates import clock_beside, is_date, seconds
from .headers import Wanted
from .table import TIMES, Table, text_of
from .values import Reading, is_numeric, numbers

_STEP_OR_TIME = re.compile(rf"\D{{0,10}}\d[\d\W]*[a-zTZ]?[\d\W]*|{UNUSED}|{ANY_ORDER}")
_LABELLED_STEP = re.compile(r"([^\d+-]*)[ -]?(\d+)([a-z]?)", re.IGNORECASE)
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
        return _keys(table, step, part, wanted, reading)
    if "order" in wanted:
        return None
    free = [c for c in range(table.width) if c not in reading.columns.values()]
    stamps = [c for c in free if _holds_times(table, c) and _varies(table, c, part)]
    known = [c for c in stamps if "date" in headers.roles(table.header[c])]

    def rank(c: int) -> tuple[bool, bool, bool]:
        texts = " ".join(table.texts(c, 20))
        exact = re.search(r":\d\d", texts.replace("00:00:00", "")) or clock_beside(table, c, free)
        return not is_date(table.texts(c, 1)[0]), not exact, c not in known

    order = None
    for column in sorted(stamps, key=rank):
        try:
            order = _keys(table, column, part, wanted, reading)
            dated = column in known and not order.numbered
            order.guessed = not dated and "time of day" not in reading.columns
            order.numbered = False
            break
        except InputError as error:
            if column in known:
                raise
            if not known and _disagrees(part, seconds(table, column, True)):
                reading.doubt(InputError(f"{error} The rows' order is used.", order=[False]))
    for column in free:
        steps = (
            None
            if column in (*stamps, *reading.columns.values())
            else labelled_steps(table, column)
        )
        if steps is not None and _like_steps(table, column, steps, part, machine):
            otherwise = by_key(part, order.keys[0] if order else np.zeros(len(part)))[0]
            rows, tied = by_key(part, steps)
            if (rows != otherwise).any() or (len(tied) and not order):
                reading.columns.pop("time of day", None)
                return Order(column, [steps], numbered=True, guessed=True)
    return order if order and (not order.guessed or _disagrees(part, order.keys[0])) else None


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
    free = [c for c in range(table.width) if c not in [column, *reading.columns.values()]]
    named = headers.candidates(table, "order", wanted)[1:] if "order" in wanted else []
    if not (keys[0] % 86400).any() and (clock := clock_beside(table, column, named or free, named)):
        timed = [way + clock[1] for way in keys]
        if named or clock[1].max() >= 4 * 3600:
            reading.columns["time of day"], keys = clock[0], timed
        elif (by_key(part, timed[0])[0] != by_key(part, keys[0])[0]).any():
            both = table.header[column], table.header[clock[0]]
            message = (
                "this is taken for how long the work lasts, and not for the time of day. If it "
                f"is that, pass order={both!r}."
            )
            reading.doubt(table.error(0, clock[0], message, order=[both]))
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


def _varies(table: Table, column: int, part: Ints) -> bool:
    """Whether any part has two values in a column, or a time of day beside it."""
    one = np.zeros(part.max() + 1, dtype=np.intp)
    one[part] = table.codes[:, column]
    others = [c for c in range(table.width) if c != column]
    return bool((one[part] != table.codes[:, column]).any() or clock_beside(table, column, others))


def _disagrees(part: Ints, keys: Floats) -> bool:
    """Whether keys ever fall from one of a part's rows to its next."""
    rows = np.argsort(part, kind="stable")
    rows = rows[~np.isnan(keys[rows])]
    return bool((np.diff(keys[rows])[np.diff(part[rows]) == 0] < 0).any())


def labelled_steps(table: Table, column: int) -> Floats | None:
    """A full column as numbers, if it holds whole numbers or labels such as Op10, 20a or B."""
    index, values, _ = table.distinct(column)
    steps, prefixes = [], set()
    for value in values:
        text = re.sub(r"^(?=[A-Za-z]$)", "0", text_of(value).removesuffix(".0"))
        if isinstance(value, TIMES) or not (step := _LABELLED_STEP.fullmatch(text[:30])):
            return None
        prefixes.add(step[1].strip().casefold())
        letter = ord(step[3].lower()) - 96 if step[3] else 0
        steps.append(int(step[2]) + letter / (1000 if text[:-1] != "0" else 1))
    return np.array(steps)[index] if len(prefixes) == 1 and index.min() >= 0 else None


def _like_steps(table: Table, column: int, steps: Floats, part: Ints, machine: Ints) -> bool:
    """Whether numbers count through each part's rows, as 1, 2, 3 and 0010, 0020, 0040 do."""
    title, rows = table.header[column], by_key(part, steps)[0]
    inside = np.diff(part[rows]) == 0
    gaps = np.diff(steps[rows])[inside]
    rises = gaps[gaps > 0]
    if not len(rises) or any(headers.hints(title, kind) for kind in ("duration", "amount")):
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
        return bool(even and alike and (restarts or marked or unit > 1))
    if (even and alike) or headers.hints(title, "order"):
        return True
    pairs = len(pd.unique(machine * (steps.max() + 1) + steps))
    if len(rises) < 2 or pairs == machine.max() + 1 < len(steps) / (1 + alike):  # of the machine
        return False
    running = len(np.unique(steps)) == len(steps) == np.ptp(steps) + 1
    tens = not (steps % (5 if alike else 10)).any() and (alike or unit <= 20)
    return bool(marked or running or tens or (rises == 1).all())
