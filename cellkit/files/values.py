"""Numbers, lengths of time and dates, as people in different countries write them.

Each `parse_` function takes the distinct texts of a column, which must agree on one way of writing.
"""

import re
import unicodedata
from functools import partial

import numpy as np
import pandas as pd

from ..arguments import is_number
from ..shop.operations import Floats
from .headers import words
from .tables import BadText, Shown, Table, Texts, offer, refuse_broken

DAY = 1440  # minutes
MINUTES = {"days": DAY, "hours": 60, "minutes": 1, "seconds": 1 / 60}
_UNITS = {
    "days": r"d|days?",
    "hours": r"h|hrs?|hours?|std|stunden?|heures|horas|시간|ч",
    "minutes": r"m|mins?|minut\w*|분|分|мин|'",
    "seconds": r"s|secs?|se[ck][ou]nd\w*|sek|초",
}
UNIT = "(?i:{})".format("|".join(_UNITS.values()).removeprefix("d|"))
# One piece of "1 h 30 min" or of "PT1H30M". With three decimals, a mark could be for thousands.
_PIECE = re.compile(
    rf"(?:PT?|T)?(\d+(?:[.,](?:\d\d?|\d{{4,}}))?|0?[.,]\d+) ?({UNIT}|D(?=T))"
    r"(?:(?![^\W\d])[.,]? ?|(?=T))"
)
_CLOCK = re.compile(r"(\d+):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?$")
_IN_SECONDS = r"(?i)(?<![h:])\bm+(in)?:s+"  # in a title such as "Time (mm:ss)"

DATE = re.compile(
    r"(\d{4}\W ?\d\d?\W ?\d\d?|\d\d?[-/.]\d\d?[-/.](20)?\d\d|20\d\d[01]\d[0-3]\d"
    r"|(\w+,? )?\d\d?\w{0,2}\W{1,2}[^\W\d]{3,9}\W{1,2}(\d\d){1,2}"
    r"|(\w+,? )?[^\W\d]{3,9}\.? \d\d?,? \d{4})\.?([ T,].*)?"
)
TIME_OF_DAY = re.compile(r"(?i)\d\d?:\d\d(:\d\d(\.\d+)?)?( ?[ap]m)?")
_YEAR_LAST = r"(?m)^(\d\d?)[-/.](\d\d?)[-/.](?:20)?(\d\d)\b"
# For the day first and for the month first: how to put the year first, and which dates exclude it.
_ORDERS = {
    True: (r"20\3-\2-\1", r"(?m)^\d\d?[-/](1[3-9]|[23]\d)[-/]"),
    False: (r"20\3-\1-\2", r"(?m)^((1[3-9]|[23]\d)[-/]|\d\d?\.)\d\d?[-/.]"),
}
_START = pd.Timestamp("2000-01-01", tz="UTC")

FILLER = re.compile(
    r"(?i)[-–—_.…?/*\s]+|[(<]?(n ?[/.] ?[ad]\.?|(?-i:NA|na)|nan|no(ne|thing)?|null|nil|tbd|empty"
    r"|blank|unknown|unused|skip(ped)?|end|not (used|applicable|required)|k\. ?a\.?|entfällt|leer"
    r"|keine?|aucune?|néant|vide|ningun[oa]|vac[ií]o|nessuno|vuoto|brak|geen|yok|없음|无|なし|нет)[)>]?"
)

# A number with a decimal point. Its digits may be in groups, of two as in India too.
_NUMBER = re.compile(
    r"[+-]?(?=\.?\d)(\d*|[1-9]\d{0,2}([, '’]\d{2,3})*[, '’]\d{3})(\.\d*)?([eE][+-]?\d+)?"
)
_SWAP_MARKS = str.maketrans(".,", ",.")
_PLAIN_NUMBERS = r"(?:(?:\d++(?:\.(?:\d{4,}+|\d\d?))?|0\.\d++)\n)*+"


def as_number(text: str, decimal: str = ".") -> float:
    """The number in a cell with this decimal mark, or NaN if there is none.

    >>> as_number("1.234,5", ","), as_number("1 234"), as_number("1,5")
    (1234.5, 1234.0, nan)
    """
    if isinstance(text, Shown):
        return float(text.value) if is_number(text.value) else np.nan
    text = unicodedata.normalize("NFKC", text).replace("−", "-")
    if decimal == ",":
        text = text.translate(_SWAP_MARKS)
    return float(re.sub("[, '’]", "", text)) if _NUMBER.fullmatch(text) else np.nan


def is_numeric(text: str) -> bool:
    """Whether a cell holds a number, with either decimal mark."""
    return any(as_number(text, mark) > -np.inf for mark in ".,")


def numbers(table: Table, column: int) -> Floats:
    """The numbers in a column, with NaN for a blank."""
    return table.columns[column].parsed(parse_numbers, table)


def parse_numbers(texts: Texts, table: Table, are_pieces: bool = False) -> Floats:
    """Numbers that share a decimal mark.

    In doubt, a file with commas has a decimal point. But pieces are mostly whole, so for them
    1.200 is asked about even there.
    """
    if table.decimal != "," and re.fullmatch(_PLAIN_NUMBERS, "\n".join([*texts, ""])):
        return np.array(texts, dtype=object).astype(float)
    refuse_broken(texts, verbatim=False)
    marks = table.decimal or ".,"
    readings = np.array([[as_number(text, mark) for text in texts] for mark in marks])
    is_read = np.isfinite(readings)
    fitting = readings[is_read.all(axis=1)]
    if not len(fitting):
        text = texts[(is_read.sum(axis=0) + is_read[0]).argmin()]
        raise BadText(
            text,
            "{} is not a number, or decimal points and commas are mixed. "
            "Write all numbers like 1200 or 12.5.",
        )
    differs = fitting[0] != fitting[-1]
    text = texts[differs.argmax()]
    if differs.any() and (table.delimiter != "," or (are_pieces and "." in text)):
        raise BadText(
            text,
            f"{text!r} could be {as_number(text):g} or {as_number(text, ','):g}.",
            offer("decimal", "for the first", "."),
            offer("decimal", "for the second", ","),
        )
    return fitting[0]


def parse_amounts(texts: Texts, table: Table, kind: str) -> Floats:
    """Quantities, counts or times, which cannot be negative."""
    values = parse_numbers(texts, table, kind != "time")
    if values.min(initial=0) < 0:
        text = texts[values.argmin()]
        raise BadText(text, f"the {kind} is {text}. Give a number of 0 or more.")
    return values


def unit_in(title: str) -> str:
    """The unit of time that a header names, or "".

    >>> [unit_in(title) for title in ("Run Hrs/Pc", "time_in_mins", "SetupSec", "Std time")]
    ['hours', 'minutes', 'seconds', '']
    """
    units = {_unit(word) for word in words(title) if word not in ("std", "m")} - {"", "days"}
    return units.pop() if len(units) == 1 else ""


def conversion(unit: str, new_unit: str) -> float:
    """The factor that turns one unit of time into another, or 1 if either is not known."""
    return MINUTES[unit] / MINUTES[new_unit] if unit and new_unit else 1


def _unit(word: str) -> str:
    return next((unit for unit in _UNITS if re.fullmatch(_UNITS[unit], word.lower())), "")


def _pieces(text: str, clock: str = r"\1h\2m0\3s") -> list:
    """The numbers and units in a length of time, or nothing if the text is something else."""
    text = _CLOCK.sub(clock, text)
    return [] if _PIECE.sub("", text) else _PIECE.findall(text)


def is_span(text: str) -> bool:
    """Whether a cell is a length of time that says its own units."""
    return bool(_pieces(text))


def parse_spans(texts: Texts, table: Table, title: str = "") -> tuple:
    """Lengths of time, and their unit if it is known. Mixed units become minutes."""
    if not (re.search(r"[^\d.,\s]", " ".join(texts)) and any(map(is_span, texts))):
        return parse_amounts(texts, table, "time"), unit_in(title)
    refuse_broken(texts, verbatim=False)
    minutes = []
    units = set()
    for text in texts:
        in_seconds = re.search(_IN_SECONDS, title) and text.count(":") == 1
        pieces = _pieces(text, r"\1m\2s") if in_seconds else _pieces(text)
        if not pieces and as_number(text) != 0:
            raise BadText(
                text,
                "{} is not a length of time like the others. "
                "Write all of them like 1:30 or like 90 min.",
            )
        minutes.append(sum(float(n.replace(",", ".")) * MINUTES[_unit(own)] for n, own in pieces))
        units |= {_unit(own) for _, own in pieces}
    unit = units.pop() if len(units) == 1 and "days" not in units else "minutes"
    return np.round(np.divide(minutes, MINUTES[unit]), 10), unit


def parse_moments(texts: Texts, dayfirst: bool | None) -> Floats:
    """Dates or times of day in minutes, in one row for each possible order of day and month."""
    refuse_broken(texts, verbatim=False)
    joined = "\n".join(texts)
    # With the year put first, pandas cannot swap the day and the month as it sees fit.
    spellings = [
        re.sub(_YEAR_LAST, year_first, joined).split("\n")
        for is_dayfirst, (year_first, excluding) in _ORDERS.items()
        if dayfirst == is_dayfirst or (dayfirst is None and not re.search(excluding, joined))
    ]
    if not spellings:
        raise BadText(
            texts[0],
            "some dates have the day first, and others have the month first. "
            "Write them in one way.",
        )
    parse = partial(pd.to_datetime, format="mixed", utc=True, errors="coerce")
    minutes = np.array([(parse(own) - _START) / pd.Timedelta(minutes=1) for own in spellings])
    for text, minute in zip(texts, minutes[0], strict=False):
        if np.isnan(minute) or not (DATE.fullmatch(text) or TIME_OF_DAY.fullmatch(text)):
            raise BadText(text, "{} is not a date. Write it like 2025-03-14 08:30.")
    return minutes % DAY if all(map(TIME_OF_DAY.fullmatch, texts)) else minutes
