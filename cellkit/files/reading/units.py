"""The units of a file's times, as far as its titles and cells say them."""

import re

from .layouts.found import Found
from .spans import minutes_in
from .state import Reading
from .values import unit_of_cells

UNIT_NAMES = {60: "hours", 1: "minutes", 1 / 60: "seconds"}  # by their length in minutes
_NO_UNITS = ("std", "m", "minimum")  # in a title, these mostly mean something else
_FULL_WORDS = {"heures": 60, "horas": 60, "ore": 60, "hod": 60, "ч": 60, "мин": 1, "分": 1}


def unit_in_title(title: str) -> float | None:
    """The unit that a header names, in minutes.

    >>> [unit_in_title(title) for title in ("Run Hrs/Pc", "time_in_mins", "SetupSec", "Time")]
    [60, 1, 0.016666666666666666, None]
    """
    words = re.findall(r"[^\W\d_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", title).casefold())
    words = [word for word in words if word not in _NO_UNITS]
    units = {minutes_in(word) or _FULL_WORDS.get(word) for word in words} - {None}
    return units.pop() if len(units) == 1 else None


def unit_of(role: str, reading: Reading) -> float | None:
    """The unit of the "time" or the "setup" that was read, in minutes, if the file says it."""
    if role == "time" and "start" in reading.columns:
        return 1
    column = reading.columns.get(role, reading.columns.get(f"{role} 1"))
    if column is None or reading.table is None:
        return None
    return unit_of_cells(reading.table, column) or unit_in_title(reading.table.header[column])


def convert_setups(found: Found, reading: Reading) -> None:
    """Give the set-ups the unit of the other times. Example: "Setup (min)" and "Run Hrs"."""
    if found.setups is None or found.times is None or reading.saved:
        return
    setup_unit = unit_of("setup", reading)
    time_unit = unit_of("time", reading)
    if setup_unit and time_unit and setup_unit != time_unit:
        found.setups = found.setups * setup_unit / time_unit
        reading.notes.append(
            f"The set-up times are in {UNIT_NAMES[setup_unit]}, and are converted to "
            f"{UNIT_NAMES[time_unit]} like the other times."
        )
