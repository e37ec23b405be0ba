"""Lengths of time that carry their own units, such as 006:19, 1h 30min or PT1H30M."""

import datetime as dt
import re

UNIT = r"(?:min\w*|m|sec\w*|s|h|hrs?|hours?|std|분|초)\.?|'"
CLOCK = re.compile(r"(?:(\d+) days?,? )?(\d+):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?")

_DAY = 1440  # minutes
_CLOCK_MINUTES = (_DAY, 60, 1, 1 / 60)  # in a day, an hour, a minute and a second
_UNIT_MINUTES = {
    r"h|hrs?|hours?|std|stunden?|시간": 60,
    r"m|min\w*|분|'": 1,
    r"s|sec\w*|sek\w*|초": 1 / 60,
}
_NUMBER = r"\d+(?:\.\d+)?"
_ISO = re.compile(
    rf"P(?=.*\d)(?:({_NUMBER})D)?(?:T(?:({_NUMBER})H)?(?:({_NUMBER})M)?(?:({_NUMBER})S)?)?"
)
# One piece of "1 h 30 min". With three decimals the mark could be a thousands mark.
_PIECE = re.compile(r"(\d+(?:[.,](?:\d{1,2}|\d{4,}))?|0[.,]\d+) ?([^\W\d]+|')\.? ?")
# A spreadsheet keeps a length of time as a moment soon after its first day, and may show it so.
_DATED = re.compile(r"(1899|1900)[-/](\d\d)[-/](\d\d)[ T](\d\d:\d\d(?::\d\d(?:\.\d+)?)?)")
_DAY_ZERO = dt.date(1899, 12, 31)  # Excel's. Other programs start a day earlier.
EARLY_DAY_ZERO = re.compile(r"1899[-/]12[-/]30")


def minutes_in(unit: str) -> float | None:
    """How many minutes a unit has, or None if it is no unit of time.

    >>> minutes_in("Hrs."), minutes_in("min"), minutes_in("kg")
    (60, 1, None)
    """
    for pattern, minutes in _UNIT_MINUTES.items():
        if re.fullmatch(pattern, unit.removesuffix("."), re.IGNORECASE):
            return minutes
    return None


def span_minutes(text: str) -> float | None:
    """A length of time in minutes, or None if the text does not say its units.

    >>> [span_minutes(text) for text in ("006:19", "1h 30min", "PT120H", "1 day, 2:00:00", "12")]
    [379.0, 90.0, 7200.0, 1560.0, None]
    """
    match = CLOCK.fullmatch(text) or _ISO.fullmatch(text)
    if match:
        pairs = zip(match.groups(0), _CLOCK_MINUTES, strict=True)
        return sum(float(number) * minutes for number, minutes in pairs)
    if not text or _PIECE.sub("", text):
        return None
    total = 0.0
    for number, unit in _PIECE.findall(text):
        minutes = minutes_in(unit)
        if minutes is None:
            return None
        total += float(number.replace(",", ".")) * minutes
    return total


def dated_minutes(text: str, starts_early: bool) -> float | None:
    """A length of time that a spreadsheet turned into a date in 1899 or 1900, or else None.

    Args:
        text: The cell.
        starts_early: Whether the spreadsheet counts from 30 December 1899.

    >>> dated_minutes("1899/12/31 01:49:00", False), dated_minutes("1900-01-02 00:30", False)
    (109.0, 2910.0)
    """
    match = _DATED.fullmatch(text)
    if not match:
        return None
    year, month, day, clock = match.groups()
    try:
        days = (dt.date(int(year), int(month), int(day)) - _DAY_ZERO).days
    except ValueError:
        return None
    if starts_early:
        days += 1
    minutes = span_minutes(clock)
    if minutes is None or days < 0:
        return None
    return days * _DAY + minutes
