"""Dates and times of day, as people in different countries write them."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from ....shop.operations import Floats
from .. import headers
from ..table import Table, text_of

MINUTE = 60  # in seconds, like every moment here
HOUR = 3600
DAY = 86_400

_DAY_MONTH_YEAR = re.compile(r"(\d{1,2})([./-]) ?(\d{1,2})\2 ?(\d{4}|\d\d)\b,?(.*)")
_TIME = re.compile(r"\d:\d\d|(19|20)\d\d\W\d|\d.*\W(19|20)\d\d\b|\d-[A-Za-z]{3}-\d\d")
_DATE = re.compile(
    r"(19|20)\d\d(\W ?\d\d?\W ?\d|년|年|[01]\d[0-3]\d$)|\d\d?(\W) ?\d\d?\3 ?\d\d"
    r"|(\d\d?\W+[A-Za-z]{3,9}|[A-Za-z]{3,9}\W+\d\d?)\W+(19|20)?\d\d\b"
)
_CLOCK = re.compile(r"(?:0 days |1899-12-3\d |1900-01-01 )?(오. )?(\d\d?)[:h](\d\d(?:\W.*|[ap]m)?)")
_LAST_YEAR_OF_THIS_CENTURY = "68"  # as in POSIX, the year 69 is 1969


class Clock(NamedTuple):
    """A column that holds the time of day."""

    column: int
    seconds: Floats  # since midnight, for each row


def is_date(text: str) -> bool:
    """Whether text starts with a day, a month and a year.

    >>> is_date("1.3.2025 08:00"), is_date("20250301"), is_date("08:00:30")
    (True, True, False)
    """
    return bool(_DATE.match(text)) and not _CLOCK.fullmatch(text)


def is_dated(table: Table, column: int) -> bool:
    """Whether a column's first value is a date."""
    return any(map(is_date, table.texts(column, 1)))


def seconds(table: Table, column: int, dayfirst: bool) -> Floats:
    """A column as seconds since 1970, and NaN for what is not a time."""
    index, values, _ = table.distinct(column)
    return np.append(_times(list(map(text_of, values)), dayfirst), np.nan)[index]


def seconds_each_way(table: Table, column: int, dayfirst: bool | None) -> list[Floats]:
    """Like `seconds`. If 01/02 may start with the day or with the month, it is read both ways."""
    if dayfirst is not None:
        return [seconds(table, column, dayfirst)]
    ways = [seconds(table, column, dayfirst=True)]
    if any(re.match(r"\d\d?[/-]", text) for text in table.texts(column)):
        ways.append(seconds(table, column, dayfirst=False))
    return ways


def clock_beside(
    table: Table, date: int, columns: Sequence[int], named: Sequence[int] = ()
) -> Clock | None:
    """Of `columns`, the nearest to column `date` that holds the time of day, the right one first.

    A column whose title speaks of a duration is passed over, unless it is among the `named`.
    """
    for column in sorted(columns, key=lambda c: abs(c - date - 0.6)):
        if headers.hints(table.header[column], "duration") and column not in named:
            continue
        follows_digits = column == date + 1 and "".join(table.texts(date, 1)).isdecimal()
        clock = times_of_day(table, column, follows_digits)
        if clock is not None:
            return Clock(column, clock)
    return None


def times_of_day(table: Table, column: int, as_digits: bool = False) -> Floats | None:
    """A column as seconds since midnight, or None unless every row has a time of day.

    `as_digits` allows 0830, which is a time only beside a date like 20250301.
    """
    as_hours = headers.key(table.header[column]) == "hour"

    def on_first_day(text: str) -> str:
        if as_digits and re.fullmatch(r"\d{3,6}", text):
            text = ":".join(re.findall(r"\d\d?(?=(?:..)*$)", text))
        if as_hours and text.isdecimal():
            text += ":00"
        clock = _CLOCK.fullmatch(re.sub(r"^(\d\d)\.(?=\d\d$)", r"\1:", text))
        if not clock:
            return ""
        half_of_day, hours, rest = clock.groups("")
        return f"1970-01-01 {half_of_day}{hours:0>2}:{rest}"

    if not any(map(on_first_day, table.texts(column, 1))):
        return None
    index, values, _ = table.distinct(column)
    texts = [on_first_day(text_of(value)) for value in values]
    times = np.append(_times(texts, dayfirst=True), np.nan)[index]
    return None if np.isnan(times).any() else times


def _times(texts: list[str], dayfirst: bool) -> Floats:
    """Seconds since 1970, and NaN for what is not a time."""
    series = pd.Series([_year_first(text, dayfirst) for text in texts], dtype=object)
    long_enough = series.where(series.str.len() >= len("20250301"), "")
    usual = _parsed(long_enough, "ISO8601")  # this is quick, so it is tried first
    others = _parsed(series[usual.isna()].map(_in_english), "mixed")
    return usual.fillna(others).to_numpy()


def _year_first(text: str, dayfirst: bool) -> str:
    """A date like 1/3/25 as 2025-03-01. With points, as in 1.3.25, the day is always first."""
    date = _DAY_MONTH_YEAR.match(text)
    if not date:
        return text
    day, mark, month, year, rest = date.groups()
    if not dayfirst and mark != ".":
        month = date[1]
        day = date[3]
    if len(year) == 2:
        year = ("19" if year > _LAST_YEAR_OF_THIS_CENTURY else "20") + year
    return f"{year}-{month:0>2}-{day:0>2}{rest}" if int(month) <= 12 else ""


def _in_english(text: str) -> str:
    """A Korean, Chinese or Japanese date as pandas can read it, or "" for what is no time."""
    text = re.sub(r"(\d{4})[.년年] ?(\d+)[.월月] ?(\d+)[.일日]?", r"\1-\2-\3", text)
    text = re.sub(r"오전 (\S+)", r"\1 AM", text)
    text = re.sub(r"오. (\S+)", r"\1 PM", text)
    return text if _TIME.search(text) else ""


def _parsed(series: pd.Series, layout: str) -> pd.Series:
    times = pd.to_datetime(series, errors="coerce", format=layout, utc=True)
    return (times.dt.as_unit("us") - pd.Timestamp(0, unit="s", tz="UTC")).dt.total_seconds()
