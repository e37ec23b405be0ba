"""Numbers, lengths of time and dates, as people in different countries write them.

Each function takes the distinct texts of a column, which must agree on one way of writing.
"""

import datetime as dt
import re
import unicodedata
from collections.abc import Sequence

import numpy as np
import pandas as pd

from ..arguments import is_number
from ..messages import Change, Do
from ..shop.building import MAX_QUANTITY
from ..shop.operations import Floats
from .tables import BadText, Shown, Table, refuse_broken

MINUTES = {"hours": 60, "minutes": 1, "seconds": 1 / 60}
_UNITS = {
    "hours": r"h|hrs?|hours?|std|stunden?|heures|horas|시간|ч",
    "minutes": r"m|mins?|minut\w*|분|分|мин|'",
    "seconds": r"s|secs?|se[ck][ou]nd\w*|sek|초",
}
UNIT = "(?i:{})".format("|".join(_UNITS.values()))
_DAY = 1440  # minutes

CLOCK = re.compile(r"(?:(\d+) days?,? )?(\d+):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?")
_ISO_SPAN = re.compile(r"P(?=.*\d)(?:(\d+)D)?(?:T(?:(\d+)H)?(?:(\d+)M)?(?:(\d+(?:\.\d+)?)S)?)?")
# One piece of "1 h 30 min". With three decimals, the mark could be a thousands mark.
_PIECE = re.compile(rf"(\d+(?:[.,](?:\d\d?|\d{{4,}}))?|0?[.,]\d+) ?({UNIT})(?![^\W\d])\.? ?")
# A spreadsheet keeps a length of time as a moment soon after its first day, and may show it so.
_EARLY = re.compile(r"(1899.12|1900.0\d).\d\d([ T][\d:.]+)?")
DATE = re.compile(
    r"(\d{4}\W ?\d\d?\W ?\d\d?|\d\d?[-/.]\d\d?[-/.](\d\d){1,2}|\d{4}[年년].+\d[日일]"
    r"|(\w+,? )?\d\d?\w{0,2}\W{1,2}[^\W\d]{3,9}\W{1,2}(\d\d){1,2}|(\w+,? )?[^\W\d]{3,9}\.? \d\d?,? \d{4})"
    r"\.?([ T,].*)?"
)
TIME_OF_DAY = re.compile(r"(?i)\d\d?:\d\d(:\d\d(\.\d+)?)?( ?[ap]m)?")
_DAY_AND_MONTH = re.compile(r"(\d\d?)([-/.])(\d\d?)[-/.]\d")
_SERIAL_DAYS = (30_000, 60_000)  # how a spreadsheet counts the days from 1982 to 2064

FILLER = re.compile(
    r"(?i)[-–—_.…?/*\s]+|[(<]?(n ?[/.] ?[ad]\.?|(?-i:NA|na)|nan|no(ne|thing)?|null|nil|tbd|empty"
    r"|blank|unknown|unused|skip(ped)?|end|not (used|applicable|required)|k\. ?a\.?|entfällt|leer"
    r"|keine?|aucune?|néant|ningun[oa]|nessuno|brak|없음|无|なし|нет)[)>]?"
)


def _number_pattern(decimal: str, thousands: str) -> re.Pattern[str]:
    """A number with this decimal mark. Its digits may be in groups, of two as in India too."""
    gap = f"[{thousands} '’]"
    grouped = rf"[1-9]\d{{0,2}}({gap}\d{{2,3}})*{gap}\d{{3}}"
    return re.compile(rf"[+-]?(?=[{decimal}]?\d)(\d*|{grouped})([{decimal}]\d*)?([eE][+-]?\d+)?")


_NUMBER = {".": _number_pattern(".", ","), ",": _number_pattern(",", ".")}
_GROUP_MARKS = {".": str.maketrans("", "", ", '’"), ",": str.maketrans(",", ".", ". '’")}


def as_number(text: str, decimal: str = ".") -> float:
    """The number in a cell with this decimal mark, or NaN if there is none.

    >>> as_number("1.234,5", ","), as_number("1 234"), as_number("1,5")
    (1234.5, 1234.0, nan)
    """
    if isinstance(text, Shown):
        return float(text.value) if is_number(text.value) else np.nan
    if text.isdecimal():
        return float(text)
    text = unicodedata.normalize("NFKC", text).replace("−", "-")
    if not _NUMBER[decimal].fullmatch(text):
        return np.nan
    return float(text.translate(_GROUP_MARKS[decimal]))


def is_numeric(text: str) -> bool:
    """Whether a cell holds a number, with either decimal mark."""
    return not (np.isnan(as_number(text)) and np.isnan(as_number(text, ",")))


def numbers(table: Table, column: int, decimal: str | None = None) -> Floats:
    """The numbers in a column, with NaN for a blank."""
    position, texts = table.distinct(column)
    with table.locating(column):
        return np.append(parse_numbers(texts, decimal, table.delimiter), np.nan)[position]


def parse_numbers(texts: Sequence[str], decimal: str | None, delimiter: str = "") -> Floats:
    """Numbers that share a decimal mark. In doubt, a file with commas has a decimal point."""
    refuse_broken(texts, verbatim=False)
    readings = np.array([[as_number(text, mark) for text in texts] for mark in decimal or ".,"])
    is_read = np.isfinite(readings)
    if not is_read.any(axis=0).all():
        text = texts[is_read.any(axis=0).argmin()]
        raise BadText(text, f"{text!r:.60} is not a number.", Do("Write one like 1200 or 12.5."))
    fitting = readings[is_read.all(axis=1)]
    if not len(fitting):
        comma, point = (texts[row.argmin()] for row in is_read)
        fact = f"decimal points and commas are mixed, as in {point!r} and {comma!r}."
        raise BadText(comma, fact, Do("Use only one of them."))
    differs = fitting[0] != fitting[-1]
    if differs.any() and delimiter != ",":
        text = texts[differs.argmax()]
        raise BadText(
            text,
            f"{text!r} could be {as_number(text):g} or {as_number(text, ','):g}.",
            Change("set", "decimal", ["."], "for the first"),
            Change("set", "decimal", [","], "for the second"),
        )
    return fitting[0]


def parse_amounts(texts: Sequence[str], kind: str, decimal: str | None, delimiter: str) -> Floats:
    """Quantities, counts or times, which cannot be negative."""
    # Pieces are mostly whole, so 1.200 is open to doubt even in a file with commas.
    is_open = kind != "time" and not any("," in text for text in texts)
    values = parse_numbers(texts, decimal, "" if is_open else delimiter)
    unfit = (values < 0) | (values > MAX_QUANTITY)
    if unfit.any():
        text = texts[unfit.argmax()]
        raise BadText(text, f"the {kind} is {text}.", Do("Give a finite number of 0 or more."))
    return values


def unit_in(title: str) -> str:
    """The unit of time that a header names, or "".

    >>> [unit_in(title) for title in ("Run Hrs/Pc", "time_in_mins", "SetupSec", "Std time")]
    ['hours', 'minutes', 'seconds', '']
    """
    words = re.findall(r"[^\W\d_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", title))
    units = {_unit(word) for word in words if word.lower() not in ("std", "m")} - {""}
    return units.pop() if len(units) == 1 else ""


def _unit(word: str) -> str:
    return next((unit for unit in _UNITS if re.fullmatch(_UNITS[unit], word.lower())), "")


def is_span(text: str) -> bool:
    """Whether a cell is a length of time that says its own units."""
    return bool(CLOCK.fullmatch(text) or _ISO_SPAN.fullmatch(text) or not _PIECE.sub("", text))


def parse_spans(
    texts: Sequence[str], title: str, decimal: str | None, delimiter: str
) -> tuple[Floats, str]:
    """Lengths of time, and their unit if it is known. Mixed units become minutes.

    >>> parse_spans(["006:19", "1h 30min", "PT2H"], "", None, ",")
    (array([379.,  90., 120.]), 'minutes')
    """
    if not any(is_span(text) or _EARLY.fullmatch(text) for text in texts):
        return parse_amounts(texts, "time", decimal, delimiter), unit_in(title)
    refuse_broken(texts, verbatim=False)
    starts_early = any(re.match(r"1899.12.30", text) for text in texts)
    first_day = pd.Timestamp(1899, 12, 30 if starts_early else 31)
    in_seconds = re.search(r"(?i)(?<![h:])\bm+(in)?:s+", title)
    minutes = np.array([_minutes(text, first_day, bool(in_seconds)) for text in texts])
    pieces = [_PIECE.findall(text) for text in texts if as_number(text) != 0]
    units = {_unit(own[0][1]) if len(own) == 1 else "minutes" for own in pieces}
    unit = units.pop() if len(units) == 1 else "minutes"
    return (minutes / MINUTES[unit]).round(12), unit


def _minutes(text: str, first_day: pd.Timestamp, in_seconds: bool) -> float:
    match = CLOCK.fullmatch(text) or _ISO_SPAN.fullmatch(text)
    if match:
        days, hours, minutes, seconds = map(float, match.groups(0))
        total = days * _DAY + hours * 60 + minutes + seconds / 60
        return total / 60 if in_seconds and text.count(":") == 1 else total
    if _EARLY.fullmatch(text) and not pd.isna(moment := pd.to_datetime(text, errors="coerce")):
        return (moment - first_day) / dt.timedelta(minutes=1)
    if is_span(text) or as_number(text) == 0:
        pieces = _PIECE.findall(text)
        return sum(float(n.replace(",", ".")) * MINUTES[_unit(unit)] for n, unit in pieces)
    fact = f"{text!r:.60} is not a length of time like the others."
    raise BadText(text, fact, Do("Write all of them like 1:30 or like 90 min."))


def parse_moments(texts: Sequence[str], dayfirst: bool | None) -> Floats:
    """Dates or times of day in minutes. If day and month can be swapped, there is a row for each.

    Plain numbers stay as they are, unless they are a spreadsheet's count of days.
    """
    refuse_broken(texts, verbatim=False)
    if all(map(is_numeric, texts)):
        values = parse_numbers(texts, None, ",")
        is_days = ((values > _SERIAL_DAYS[0]) & (values < _SERIAL_DAYS[1])).all()
        return values[None] * (_DAY if is_days else 1)
    matches = [_DAY_AND_MONTH.match(text) for text in texts]
    is_open = np.array(list(map(bool, matches)))
    orders = [dayfirst]
    if dayfirst is None:
        heads = [match for match in matches if match]
        can_be_day_first = all(int(head[3]) <= 12 for head in heads)
        can_be_month_first = all(int(head[1]) <= 12 and head[2] != "." for head in heads)
        orders = [True] * can_be_day_first + [False] * can_be_month_first
        if not orders:
            text = next(head.string for head in heads if int(head[3]) > 12)
            fact = f"{text!r} has the month first, and other dates have the day first."
            raise BadText(text, fact, Do("Write all dates in one way."))
    written = pd.Series([re.sub(r"[年月년월] ?", "-", text).strip("日일") for text in texts])
    readings = np.zeros((len(orders), len(texts)))
    readings[:, ~is_open] = _to_minutes(written[~is_open], False)
    for row, order in enumerate(orders):
        readings[row, is_open] = _to_minutes(written[is_open], bool(order))
    is_moment = [DATE.fullmatch(text) or TIME_OF_DAY.fullmatch(text) for text in texts]
    unfit = np.isnan(readings[0]) | np.logical_not(is_moment)
    if unfit.any():
        text = texts[unfit.argmax()]
        raise BadText(text, f"{text!r:.60} is not a date.", Do("Write it like 2025-03-14 08:30."))
    return readings


def _to_minutes(texts: pd.Series, dayfirst: bool) -> Floats:
    moments = pd.to_datetime(texts, format="mixed", dayfirst=dayfirst, utc=True, errors="coerce")
    return ((moments - pd.Timestamp(2000, 1, 1, tz="UTC")) / dt.timedelta(minutes=1)).to_numpy()
