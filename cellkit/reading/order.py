"""The order of a part's operations: by step numbers, by dates and times, or by the rows."""

import re
from typing import Any

import numpy as np
import pandas as pd

from ..helpers.wording import counted
from ..shop.operations import Floats, Ints
from ..shop.saving import ANY_ORDER, UNUSED
from . import headers
from .headers import Wanted
from .table import TIMES, Table, text_of
from .values import Reading, as_number, numbers

_STEP_OR_TIME = re.compile(rf"\D{{0,10}}\d[\d\W]*[a-zTZ]?[\d\W]*|{UNUSED}|{ANY_ORDER}")
_DAY_MONTH_YEAR = re.compile(r"(\d{1,2})([./-]) ?(\d{1,2})\2 ?(\d{4}|\d\d)\b,?(.*)")
_TIME = re.compile(r"\d:\d\d|(19|20)\d\d\W\d|\d.*\W(19|20)\d\d\b|\d-[A-Za-z]{3}-\d\d")
_LABELLED_STEP = re.compile(r"([^\d+-]*)[ -]?(\d+)([a-z]?)", re.IGNORECASE)


def order_column(table: Table, wanted: Wanted, columns: dict[str, int]) -> int | None:
    """Step numbers if there are any, or else times."""
    found = headers.candidates(table, "order", wanted)
    if "order" in wanted:
        return headers.column(table, "order", wanted, found)

    def first(column: int) -> str:
        return text_of(table.values[table.codes[(table.codes[:, column] > 0).argmax(), column]])

    # "Operation" may hold descriptions, "Order" an order's number, and "Time" a duration.
    found = [c for c in found if _STEP_OR_TIME.fullmatch(first(c))]
    plain = [c for c in found if not headers.key(table.header[c]).startswith("order")]
    found = plain or [c for c in found if len(first(c)) < 4]
    times = headers.candidates(table, "date", wanted)
    times = [
        c for c in times if first(c) and np.isnan([as_number(first(c), m) for m in ".,"]).all()
    ]
    times = [c for c in times if headers.key(table.header[c]) != "time" or len(first(c)) > 8]
    return headers.column(
        table, "order", wanted, [c for c in found or times if c not in columns.values()]
    )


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
            dayfirst=(True, False),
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
