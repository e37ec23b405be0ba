"""Dates and times of day, as people in different countries write them."""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from ...shop.operations import Floats
from .. import headers
from ..table import Table, text_of

_DAY_MONTH_YEAR = re.compile(r"(\d{1,2})([./-]) ?(\d{1,2})\2 ?(\d{4}|\d\d)\b,?(.*)")
_TIME = re.compile(r"\d:\d\d|(19|20)\d\d\W\d|\d.*\W(19|20)\d\d\b|\d-[A-Za-z]{3}-\d\d")
_DATE = re.compile(
    r"(19|20)\d\d(\W ?\d\d?\W ?\d|년|年|[01]\d[0-3]\d$)|\d\d?(\W) ?\d\d?\3 ?\d\d"
    r"|(\d\d?\W+[A-Za-z]{3,9}|[A-Za-z]{3,9}\W+\d\d?)\W+(19|20)?\d\d\b"
)
_CLOCK = re.compile(r"(?:0 days |1899-12-3\d |1900-01-01 )?(오. )?(\d\d?)[:h](\d\d(?:\W.*|[ap]m)?)")


def is_date(text: str) -> bool:
    """Whether text starts with a day, a month and a year.

    >>> is_date("1.3.2025 08:00"), is_date("20250301"), is_date("08:00:30")
    (True, True, False)
    """
    return bool(_DATE.match(text)) and not _CLOCK.fullmatch(text)


def seconds(table: Table, column: int, dayfirst: bool) -> Floats:
    """A column as seconds since 1970, and NaN for what is not a time."""
    index, values, _ = table.distinct(column)
    return np.append(_times(list(map(text_of, values)), dayfirst), np.nan)[index]


def clock_beside(
    table: Table, date: int, columns: Sequence[int], named: Sequence[int] = ()
) -> tuple[int, Floats] | None:
    """Of `columns`, the one nearest to a date that holds the time of day, and that in seconds."""

    def clock(text: str) -> str:
        if re.fullmatch(r"\d{3,6}", text) and digits:  # 0830, beside a date like 20250301
            text = ":".join(re.findall(r"\d\d?(?=(?:..)*$)", text))
        text += ":00" * (text.isdecimal() and headers.key(table.header[column]) == "hour")
        found = _CLOCK.fullmatch(re.sub(r"^(\d\d)\.(?=\d\d$)", r"\1:", text))
        return f"1970-01-01 {found[1] or ''}{found[2]:0>2}:{found[3]}" if found else ""

    for column in sorted(columns, key=lambda c: abs(c - date - 0.6)):
        digits = column == date + 1 and "".join(table.texts(date, 1)).isdecimal()
        lasts = headers.hints(table.header[column], "duration") and column not in named
        if not lasts and clock("".join(table.texts(column, 1))):
            index, values, _ = table.distinct(column)
            texts = [clock(text_of(value)) for value in values]
            times = np.append(_times(texts, True), np.nan)[index]
            if not np.isnan(times).any():
                return column, times
    return None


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
        text = re.sub(r"(\d{4})[.년年] ?(\d+)[.월月] ?(\d+)[.일日]?", r"\1-\2-\3", text)
        text = re.sub(r"오(.) (\S+)", lambda m: f"{m[2]} {'AM' if m[1] == '전' else 'PM'}", text)
        return text if _TIME.search(text) else ""

    def parse(series: pd.Series, layout: str) -> pd.Series:
        times = pd.to_datetime(series, errors="coerce", format=layout, utc=True)
        return (times.dt.as_unit("us") - pd.Timestamp(0, unit="s", tz="UTC")).dt.total_seconds()

    series = pd.Series(list(map(year_first, texts)), dtype=object)
    found = parse(series.where(series.str.len() > 7, ""), "ISO8601")  # quick, and the usual
    return found.fillna(parse(series[found.isna()].map(spelled_out), "mixed")).to_numpy()
