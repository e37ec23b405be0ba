"""Numbers and times, as people in different countries write them."""

import re
import unicodedata
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..errors import InputError
from ..shop.building import MAX_QUANTITY
from ..shop.operations import Floats, Ints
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
    r"[-–—_.?/*\s]+|[(<]?(n ?[/.] ?[ad]\.?|(?-i:NA|na)|nan|none|null|nil|tbd|empty|unknown"
    r"|not (used|applicable|required)|k\. ?a\.?|entfällt|leer|keine?|없음|无|なし|нет)[)>]?",
    re.IGNORECASE,
)
CLOCK = re.compile(r"(?:(\d+) days?,? )?(\d+):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?")


@dataclass
class Reading:
    """The user's answers to what a file may leave open, and the notes for the shop's summary."""

    separator: str | None = None
    decimal: str | None = None
    dayfirst: bool | None = None
    rows: str | None = None
    layout: str | None = None
    encoding: str | None = None
    time_per: str = "piece"
    verbatim: bool = False
    notes: list[str] = field(default_factory=list)
    doubts: list[InputError] = field(default_factory=list)  # warned of only if a shop comes out
    # What is known so far, which a preview shows even if the file is then refused.
    sheet: str = ""
    table: Table | None = None
    found_layout: str | None = None
    columns: dict[str, int] = field(default_factory=dict)  # by role

    def doubt(self, fault: InputError) -> None:
        """Warn of what is not sure to be a fault, and keep it for the summary."""
        self.notes.append(str(fault))
        self.doubts.append(fault)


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
    amounts = [AMOUNT.fullmatch(text_of(value)) for value in values]
    if len(units := {amount and amount[2] for amount in amounts}) == 1 and all(units):  # 5 min
        texts = [amount[1] for amount in amounts if amount]
        table = table.with_texts((slice(None), column), [texts[k] for k in index])
    times = numbers(table, column, reading)
    for row in np.flatnonzero((times < 0) | (times > MAX_QUANTITY)):
        raise table.error(row, column, f"the time is {times[row]:g}. Give a number of 0 or more.")
    return times


def part_quantities(
    table: Table, column: int, part: Ints, names: list[str], reading: Reading
) -> Floats:
    """Each part's one quantity, which may stand in any or all of its rows."""
    values = numbers(table, column, reading)
    for row in np.flatnonzero((values < 0) | (values > MAX_QUANTITY)):
        message = f"the quantity is {values[row]:g}. Give a finite number of 0 or more."
        raise table.error(row, column, message)
    given = np.flatnonzero(~np.isnan(values) & (part >= 0))
    first = np.full(len(names), -1)
    first[part[given[::-1]]] = given[::-1]
    for k in np.flatnonzero(first < 0).tolist():
        message = f"part {names[k]!r} has no quantity. Fill it in; 0 is allowed."
        raise table.error((part == k).argmax(), column, message)
    for row in given[values[given] != values[first[part[given]]]]:
        other = first[part[row]]
        raise table.error(
            [other, row],
            column,
            f"part {names[part[row]]!r} has two quantities, {values[other]:g} and "
            f"{values[row]:g}. Give it one, or give each order its own name.",
        )
    return values[first]
