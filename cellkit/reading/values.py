"""Numbers and times, as people in different countries write them."""

import re
import unicodedata
from typing import Any

import numpy as np

from ..errors import InputError
from ..shop.building import MAX_MACHINES, MAX_QUANTITY
from ..shop.operations import Floats, Ints
from .state import Reading
from .table import Grouped, Table, text_of

_NUMBER = {
    mark: re.compile(
        rf"[+-]?(\d*|[1-9]\d{{0,2}}([{other} '’]\d{{2,3}})*[{other} '’]\d{{3}})"
        rf"([{mark}]\d*)?([eE][+-]?\d+)?"
    )
    for mark, other in (".,", ",.")
}
UNIT = r"(?:min\w*|m|sec\w*|s|h|hrs?|hours?|std|분|초)\.?|'"
AMOUNT = re.compile(rf"(\d*[.,]?\d+) ?({UNIT})?", re.IGNORECASE)
_FILLER = re.compile(
    r"[-–—_.…?/*\s]+|[(<]?(n ?[/.] ?[ad]\.?|(?-i:NA|na)|nan|no(ne|thing)?|null|nil|tbd|empty|blank"
    r"|unknown|unused|skip(ped)?|end|not (used|applicable|required)|k\. ?a\.?|entfällt|leer|keine?"
    r"|aucune?|ningun[oa]|nessuno|없음|无|なし|нет)[)>]?",
    re.IGNORECASE,
)
TOTAL = re.compile(r"(grand|sub|row|col(umn)?)?(total[es]?|sum(me|a)?)|gesamt|σ|합계|合计|итого")
CLOCK = re.compile(r"(?:(\d+) days?,? )?(\d+):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?")
_TWICE = {
    "quantity": ("two quantities", ", or give each order its own name"),
    "count": ("two counts", ""),
}


def as_number(value: Any, mark: str) -> float:
    """The number in a cell if `mark` is the decimal mark, and NaN if there is none.

    >>> as_number("1.234,5", ","), as_number("1 234", "."), as_number("1,5", ".")
    (1234.5, 1234.0, nan)
    """
    try:
        if not isinstance(value, str):
            return float(value.value if isinstance(value, Grouped) else value)
        text = unicodedata.normalize("NFKC", value).replace("−", "-")
        if _NUMBER[mark].fullmatch(text):
            return float(re.sub(rf"[^\deE+\-{mark}]", "", text).replace(",", "."))
    except (TypeError, ValueError, OverflowError):
        pass
    return np.nan


def is_numeric(value: Any) -> bool:
    """Whether a cell holds a number, with either decimal mark."""
    return any(np.isfinite(as_number(value, mark)) for mark in ".,")


def is_filler(name: str) -> bool:
    """Whether a cell says that there is nothing."""
    return bool(_FILLER.fullmatch(name))


def numbers(table: Table, column: int, reading: Reading) -> Floats:
    """A column's numbers, with NaN for blanks. The whole column shares one decimal mark."""
    marks = reading.decimal or ".,"

    def both_ways(value: Any) -> list[float]:
        options = [as_number(value, mark) for mark in marks]
        if np.isnan(options).all():
            raise ValueError(f"{text_of(value)!r} is not a number. Write one like 1200 or 12.5.")
        return options

    index, parsed = table.parsed(column, both_ways)
    ways = np.array([*parsed, [np.nan] * len(marks)]).T
    fits = [way for way in range(len(marks)) if not np.isnan(ways[way, :-1]).any()]
    if not fits:
        rows = sorted(np.flatnonzero(np.isnan(way[index]) & (index >= 0))[0] for way in ways)
        raise table.error(rows, column, "decimal points and commas are mixed. Use only one.")
    if len(fits) == 2 and (differ := (ways[0] != ways[1])[index] & (index >= 0)).any():
        row = int(differ.argmax())
        text, (point, comma) = table.line(row)[column], ways[:, index[row]]
        doubt = table.error(
            row,
            column,
            f"{text!r} could be {point:g} or {comma:g}. "
            "Pass decimal='.' for the first or decimal=',' for the second.",
            decimal=".,",
        )
        if table.delimiter != ",":
            raise doubt
        reading.notes.append(f"{text} is read as {point:g}, as is usual in a file with commas.")
        if "." in text:
            reading.doubts.append(InputError(f"{doubt} It is read as the first.", decimal=".,"))
    return ways[fits[0]][index]


def durations(table: Table, column: int, reading: Reading) -> Floats:
    """A full column of times: numbers with one unit or none, or h:mm and h:mm:ss as minutes."""
    table.require(table.codes[:, column] == 0, column, "time")
    index, values, _ = table.distinct(column)
    clocks = [[*clock.groups(0)] for value in values if (clock := CLOCK.fullmatch(text_of(value)))]
    if len(clocks) == len(values):
        reading.notes.append("Times like 1:30 are hours and minutes, and are read as minutes.")
        return (np.array(clocks, dtype=float) @ [1440, 60, 1, 1 / 60])[index]
    worded = [AMOUNT.fullmatch(text_of(value)) for value in values]
    if len(units := {time and time[2] for time in worded}) == 1 and all(units):  # 5 min
        texts = [time[1] for time in worded if time]
        table = table.with_texts((slice(None), column), [texts[k] for k in index])
    return amounts(table, column, "time", reading)


def amounts(table: Table, column: int, what: str, reading: Reading) -> Floats:
    """A column's numbers, which may not be negative."""
    values = numbers(table, column, reading)
    for row in np.flatnonzero((values < 0) | (values > MAX_QUANTITY)):
        message = f"the {what} is {values[row]:g}. Give a finite number of 0 or more."
        raise table.error(row, column, message)
    return values


def one_each(
    table: Table, column: int, owner: Ints, names: list[str], what: str, reading: Reading
) -> Floats:
    """Each part's "quantity" or each machine's "count", which may stand in any or all of its rows.

    A machine that has none is there once.
    """
    values, each = amounts(table, column, what, reading), np.full(len(names), np.nan)
    given = np.flatnonzero(~np.isnan(values) & (owner >= 0))
    each[owner[given[::-1]]] = values[given[::-1]]
    for row in given[values[given] != each[owner[given]]]:
        k, (two, remedy) = owner[row], _TWICE[what]
        message = f"{names[k]!r} has {two}, {each[k]:g} and {values[row]:g}. Give it one{remedy}."
        raise table.error([given[owner[given] == k][0], row], column, message)
    if what == "count":
        for row in given[~np.isin(values[given], np.arange(1, MAX_MACHINES + 1))]:
            raise table.error(row, column, f"give a whole count from 1 to {MAX_MACHINES:,}.")
        return np.nan_to_num(each, nan=1)
    for k in np.flatnonzero(np.isnan(each)):
        message = f"part {names[k]!r} has no quantity. Fill it in; 0 is allowed."
        raise table.error((owner == k).argmax(), column, message)
    return each
