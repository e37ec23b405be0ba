"""Numbers and times, as people in different countries write them."""

import re
import unicodedata
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from ..errors import warn
from ..helpers.wording import counted
from ..shop.building import MAX_QUANTITY
from ..shop.operations import Floats, Ints
from .table import TIMES, Grouped, Table, text_of

_NUMBER = {
    mark: re.compile(
        rf"[+-]?(\d*|[1-9]\d{{0,2}}([{other} '’]\d{{2,3}})*[{other} '’]\d{{3}})"
        rf"([{mark}]\d*)?([eE][+-]?\d+)?"
    )
    for mark, other in (".,", ",.")
}
_DAY_MONTH_YEAR = re.compile(r"(\d{1,2})([./-]) ?(\d{1,2})\2 ?(\d{4}|\d\d)\b,?(.*)")
_TIME = re.compile(r"\d:\d\d|(19|20)\d\d\W\d|\d.*\W(19|20)\d\d\b|\d-[A-Za-z]{3}-\d\d")
_LABELLED_STEP = re.compile(r"([^\d+-]*)[ -]?(\d+)([a-z]?)", re.IGNORECASE)


@dataclass
class Reading:
    """The user's answers to what a file may leave open, and the notes for the shop's summary."""

    separator: str | None = None
    decimal: str | None = None
    dayfirst: bool | None = None
    rows: str | None = None
    layout: str | None = None
    encoding: str | None = None
    notes: list[str] = field(default_factory=list)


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
        )
        if table.delimiter != ",":
            raise doubt
        reading.notes.append(f"{text} is read as {point:g}, as is usual in a file with commas.")
        if "." in text:
            warn(f"{doubt} It is read as the first.")
    return ways[fits[0]][index]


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


def sequence(table: Table, column: int, part: Ints, names: list[str], reading: Reading) -> Ints:
    """The rows in routing order, by step number or by time."""
    index, values, _ = table.distinct(column)
    table.require(index < 0, column, "step number or time")
    if (steps := _step_numbers(table, column, values, index, reading)) is not None:
        order, tied = _sorted(part, steps)
        for k in tied:
            raise table.error(
                order[k : k + 2],
                column,
                f"part {names[part[order[k]]]!r} has this step twice, so it has two routings or "
                "a repeated row. Keep one routing, and number its steps once each.",
            )
        return order

    ways = (True, False) if reading.dayfirst is None else (reading.dayfirst,)
    texts = [text_of(value) for value in values]
    if not any(map(_DAY_MONTH_YEAR.match, texts)):
        ways = ways[:1]
    times = [_times(texts, dayfirst)[index] for dayfirst in ways]
    results = [_sorted(part, way) for way in times if not np.isnan(way).any()]
    if not results:
        row = max(np.isnan(way).argmax() for way in times)
        if np.isfinite(as_number(values[index[0]], ".")):
            numbers(table, column, reading)  # names the first cell that is not a number
        raise table.error(
            row,
            column,
            f"{texts[index[row]]!r} is not a step number or a time like the others. Correct it, "
            "name another column with order=, or pass order=False to keep the rows' order.",
        )
    order, tied = results[0]
    for k in np.flatnonzero(order != results[-1][0]):
        raise table.error(
            order[k],
            column,
            f"{texts[index[order[k]]]!r} could start with the day or with the month, and the "
            "routing depends on it. Pass dayfirst=True or dayfirst=False.",
        )
    if len(tied):
        reading.notes.append(f"Equal times keep the file's order: {counted(len(tied), 'case')}.")
    return order


def _step_numbers(
    table: Table, column: int, values: list[Any], index: Ints, reading: Reading
) -> Floats | None:
    """The column as numbers, if it holds numbers or labels such as Op10 and 20a."""
    if all(any(np.isfinite(as_number(value, mark)) for mark in ".,") for value in values):
        return numbers(table, column, reading)
    steps, prefixes = [], set()
    for value in values:
        if isinstance(value, TIMES) or not (step := _LABELLED_STEP.fullmatch(text_of(value))):
            return None
        prefixes.add(step[1].strip().casefold())
        steps.append(int(step[2]) + ord(step[3].lower() or "\0") / 1000)
    return np.array(steps)[index] if len(prefixes) == 1 else None


def _times(texts: list[str], dayfirst: bool) -> Floats:
    """Seconds since 1970, and NaN for what is not a time."""

    def year_first(text: str) -> str:
        if date := _DAY_MONTH_YEAR.match(text):
            first, mark, second, year, rest = date.groups()
            day, month = (first, second) if dayfirst or mark == "." else (second, first)
            year = year if len(year) == 4 else f"{19 if year > '68' else 20}{year}"
            return f"{year}-{month:0>2}-{day:0>2}{rest}" if int(month) <= 12 else ""
        return text

    def spelled_out(text: str) -> str:
        text = re.sub(r"(\d{4})[.년] ?(\d+)[.월] ?(\d+)[.일]?", r"\1-\2-\3", text)
        text = re.sub(r"오(.) (\S+)", lambda m: f"{m[2]} {'AM' if m[1] == '전' else 'PM'}", text)
        return text if _TIME.search(text) else ""

    def parse(series: pd.Series, layout: str) -> pd.Series:
        times = pd.to_datetime(series, errors="coerce", format=layout, utc=True)
        return (times.dt.as_unit("us") - pd.Timestamp(0, unit="s", tz="UTC")).dt.total_seconds()

    series = pd.Series(list(map(year_first, texts)), dtype=object)
    seconds = parse(series.where(series.str.len() > 7, ""), "ISO8601")  # quick, and the usual
    return seconds.fillna(parse(series[seconds.isna()].map(spelled_out), "mixed")).to_numpy()


def _sorted(part: Ints, keys: Floats) -> tuple[Ints, Ints]:
    """The rows by part and key, and the places in that order where the next row ties."""
    rank = pd.factorize(keys, sort=True)[0]
    combined = part * (rank.max() + 1) + rank
    order = np.argsort(combined, kind="stable")
    return order, np.flatnonzero(np.diff(combined[order]) == 0)
