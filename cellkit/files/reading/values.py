"""Numbers and times, as people in different countries write them."""

import math
import re
import unicodedata
from typing import Any

import numpy as np

from ...errors import InputError
from ...messages import Change, Do, Message
from ...shop.building import MAX_MACHINES, MAX_QUANTITY
from ...shop.operations import Floats, Ints
from .spans import CLOCK as CLOCK
from .spans import EARLY_DAY_ZERO, dated_minutes, minutes_in, span_minutes
from .spans import UNIT as UNIT
from .state import Reading
from .table import Grouped, Labelled, Table, text_of

AMOUNT = re.compile(rf"(\d*[.,]?\d+) ?({UNIT})?", re.IGNORECASE)
TOTAL = re.compile(r"(grand|sub|row|col(umn)?)?(total[es]?|sum(me|a)?)|gesamt|σ|합계|合计|итого")
_FILLER = re.compile(
    r"[-–—_.…?/*\s]+|[(<]?(n ?[/.] ?[ad]\.?|(?-i:NA|na)|nan|no(ne|thing)?|null|nil|tbd|empty|blank"
    r"|unknown|unused|skip(ped)?|end|not (used|applicable|required)|k\. ?a\.?|entfällt|leer|keine?"
    r"|aucune?|ningun[oa]|nessuno|없음|无|なし|нет)[)>]?",
    re.IGNORECASE,
)
_PLURALS = {"quantity": "quantities", "count": "counts", "lot": "lot sizes"}


def _number_pattern(decimal: str, thousands: str) -> re.Pattern[str]:
    """A number with this decimal mark. Its digits may be in groups, of two as in India too."""
    gap = f"[{thousands} '’]"
    grouped = rf"[1-9]\d{{0,2}}({gap}\d{{2,3}})*{gap}\d{{3}}"
    return re.compile(rf"[+-]?(\d*|{grouped})([{decimal}]\d*)?([eE][+-]?\d+)?")


_NUMBER = {".": _number_pattern(".", ","), ",": _number_pattern(",", ".")}


def as_number(value: Any, mark: str) -> float:
    """The number in a cell if `mark` is the decimal mark, and NaN if there is none.

    >>> as_number("1.234,5", ","), as_number("1 234", "."), as_number("1,5", ".")
    (1234.5, 1234.0, nan)
    """
    if isinstance(value, Grouped | Labelled):
        value = value.value
    elif isinstance(value, str) and not value.isdecimal():
        text = unicodedata.normalize("NFKC", value).replace("−", "-")
        if not _NUMBER[mark].fullmatch(text):
            return np.nan
        value = re.sub(rf"[^\deE+\-{mark}]", "", text).replace(",", ".")
    try:
        return float(value)
    except (TypeError, ValueError, OverflowError):
        return np.nan


def is_numeric(value: Any) -> bool:
    """Whether a cell holds a number, with either decimal mark."""
    return any(math.isfinite(as_number(value, mark)) for mark in ".,")


def is_filler(name: str) -> bool:
    """Whether a cell says that there is nothing."""
    return bool(_FILLER.fullmatch(name))


def numbers(table: Table, column: int, reading: Reading) -> Floats:
    """A column's numbers, with NaN for blanks. The whole column shares one decimal mark."""
    marks = reading.decimal or ".,"

    def with_each_mark(value: Any) -> list[float]:
        options = [as_number(value, mark) for mark in marks]
        if all(map(math.isnan, options)):
            raise InputError(
                f"{text_of(value)!r} is not a number.", Do("Write one like 1200 or 12.5.")
            )
        return options

    position, parsed = table.parsed(column, with_each_mark)
    by_mark = np.array(parsed, dtype=float).reshape(-1, len(marks)).T
    fitting = [values for values in by_mark if not np.isnan(values).any()]
    if not fitting:
        rows = sorted(_first_row(position, np.isnan(values)) for values in by_mark)
        raise table.error(rows, column, "decimal points and commas are mixed.", Do("Use only one."))
    if len(fitting) == 2 and (fitting[0] != fitting[1]).any():
        row = _first_row(position, fitting[0] != fitting[1])
        _settle_decimal_mark(table, row, column, reading)
    return np.append(fitting[0], np.nan)[position]


def _first_row(position: Ints, is_wanted: np.ndarray) -> int:
    """The first row that has one of some distinct values."""
    return int(np.append(is_wanted, False)[position].argmax())


def _settle_decimal_mark(table: Table, row: int, column: int, reading: Reading) -> None:
    """Ask what a number like 1.200 means, unless commas divide the file's columns."""
    text = table.line(row)[column]
    with_point = as_number(text, ".")
    fact = f"{text!r} could be {with_point:g} or {as_number(text, ','):g}."
    remedies = (
        Change("set", "decimal", ["."], "for the first"),
        Change("set", "decimal", [","], "for the second"),
    )
    if table.delimiter != ",":
        raise table.error(row, column, fact, *remedies)
    reading.notes.append(f"{text} is read as {with_point:g}, as is usual in a file with commas.")
    if "." in text:
        doubt = table.error(row, column, f"{fact} It is read as the first.", *remedies)
        reading.doubts.append(doubt)


def amounts(table: Table, column: int, what: str, reading: Reading) -> Floats:
    """A column's numbers, which may not be negative."""
    values = numbers(table, column, reading)
    unfit = (values < 0) | (values > MAX_QUANTITY)
    if unfit.any():
        row = unfit.argmax()
        remedy = Do("Give a finite number of 0 or more.")
        raise table.error(row, column, f"the {what} is {values[row]:g}.", remedy)
    return values


def durations(
    table: Table, column: int, reading: Reading, what: str = "time", blank: float | None = None
) -> Floats:
    """A column of times. Numbers with one unit or none stay as they are, and others become minutes.

    Args:
        table: The rows.
        column: The position of the column.
        reading: The decimal mark, and where notes go.
        what: The word for such a time in a message.
        blank: The time for a blank cell. Without one, a blank is refused.
    """
    is_blank = table.codes[:, column] == 0
    if blank is None:
        table.require(is_blank, column, what)
    position, values, _ = table.distinct(column)
    texts = [text_of(value) for value in values]
    if _common_unit(texts):
        bare = [AMOUNT.sub(r"\1", text) for text in texts]
        table = table.with_texts((~is_blank, column), [bare[k] for k in position[~is_blank]])
        times = amounts(table, column, what, reading)
    elif _are_spans(texts):
        times = np.append(_spans(table, column, reading), np.nan)[position]
    else:
        times = amounts(table, column, what, reading)
    return times if blank is None else np.where(is_blank, blank, times)


def unit_of_cells(table: Table, column: int) -> float | None:
    """The minutes in one unit of what `durations` gives, or None if the cells do not say."""
    texts = table.texts(column)
    unit = _common_unit(texts)
    if unit:
        return minutes_in(unit)
    return 1 if _are_spans(texts) else None


def _common_unit(texts: list[str]) -> str | None:
    """The unit that every cell has behind its number, as in "5 min". A plain 0 needs none."""
    units = set()
    for text in texts:
        match = AMOUNT.fullmatch(text)
        if not match or not (match[2] or text == "0"):
            return None
        units.add(match[2])
    units.discard(None)
    return units.pop() if len(units) == 1 else None


def _are_spans(texts: list[str]) -> bool:
    """Whether the first cell that is not 0 is a length of time with its own units."""
    first = next((text for text in texts if text != "0"), "")
    return span_minutes(first) is not None or dated_minutes(first, starts_early=True) is not None


def _spans(table: Table, column: int, reading: Reading) -> list[float]:
    """The distinct values of a column like 006:19 or 1h 30min, in minutes."""
    texts = table.texts(column)
    starts_early = any(map(EARLY_DAY_ZERO.match, texts))

    def minutes_of(value: Any) -> float:
        text = text_of(value)
        minutes = 0.0 if text == "0" else span_minutes(text)
        if minutes is None:
            minutes = dated_minutes(text, starts_early)
        if minutes is None:
            raise InputError(
                f"{text!r} is not a length of time like the others in its column.",
                Do("Write it with its unit, like 1:30 or 90 min."),
            )
        return minutes

    position, minutes = table.parsed(column, minutes_of)
    if any(":" in text for text in texts):
        reading.notes.append("Times like 1:30 are hours and minutes, and are read as minutes.")
    else:
        reading.notes.append("The times have units of their own, and are read as minutes.")
    is_dated = np.array([dated_minutes(text, starts_early) is not None for text in texts])
    if is_dated.any() and not is_dated.all():
        first = is_dated.argmax()
        fact = (
            f"a spreadsheet has made the date {texts[first]} of a time. "
            f"It is read as {minutes[first]:g} minutes."
        )
        rows = np.append(is_dated, False)[position]
        reading.doubt(table.error(rows, column, fact, Do("Check it, and type it again.")))
    return minutes


def one_each(
    table: Table, column: int, owner: Ints, names: list[str], what: str, reading: Reading
) -> Floats:
    """One number for each part or machine, which may stand in any or all of its rows.

    Args:
        table: The rows.
        column: The position of the column.
        owner: Each row's position in `names`, or −1 if it belongs to none.
        names: The parts or the machines.
        what: "quantity", which every part needs; "count", which is 1 where there is none; or
            "lot", which is NaN where there is none or where an export has put 0.
        reading: The decimal mark, and where notes go.
    """
    values = amounts(table, column, what, reading)
    if what == "lot" and (values == 0).any():
        values = np.where(values == 0, np.nan, values)
        reading.notes.append("A lot size of 0 is read as a blank, which means the whole quantity.")
    given = np.flatnonzero(~np.isnan(values) & (owner >= 0))
    each = np.full(len(names), np.nan)
    each[owner[given[::-1]]] = values[given[::-1]]  # the first row is written last

    differing = given[values[given] != each[owner[given]]]
    if len(differing):
        row = differing[0]
        first = given[owner[given] == owner[row]][0]
        message = _two_values(names[owner[row]], what, values[first], values[row])
        raise table.error([first, row], column, message)
    if what == "count":
        unfit = given[~np.isin(values[given], np.arange(1, MAX_MACHINES + 1))]
        if len(unfit):
            remedy = Do(f"Give a whole count from 1 to {MAX_MACHINES:,}.")
            raise table.error(unfit[0], column, f"the count is {values[unfit[0]]:g}.", remedy)
        return np.nan_to_num(each, nan=1)
    if what == "quantity" and np.isnan(each).any():
        part = np.isnan(each).argmax()
        fact = f"part {names[part]!r} has no quantity."
        raise table.error((owner == part).argmax(), column, fact, Do("Fill it in; 0 is allowed."))
    return each


def _two_values(name: str, what: str, first: float, second: float) -> Message:
    fact = f"{name!r} has two {_PLURALS[what]}, {first:g} and {second:g}."
    if what == "quantity":
        return Message(fact, Do("Give it one, or give each order its own name."))
    return Message(fact, Do("Give it one."))
