"""What a student means by the value in a box. A formula counts as its saved result."""

import datetime
import re
import unicodedata
from collections.abc import Callable, Mapping
from typing import Any, TypeVar

from ...arguments import is_number
from ...files.reading.table import Broken, text_of
from ...wording import short
from .questions import CASES, Slot
from .task import MACHINES, PARTS, Group, Pair, as_pair

T = TypeVar("T")

LONGEST_SHOWN = 60  # letters of an answer that a note or the feedback repeats
LONGEST_READ = 200  # no answer is longer
_NUMBER = r"-?(?:\d+(?:[.,]\d+)*|[.,]\d+)"
_QUOTIENT = re.compile(rf"({_NUMBER})(?:[/:÷]({_NUMBER}))?(%?)")
_THOUSANDS = re.compile(r"[1-9]\d{0,2}([.,]\d{3})+")
_GROUP_TITLE = re.compile(r"^\s*(cell|family|c|f) ?\w? ?[:=({]")  # as in "Cell 1: M2, M5"
_GROUP_WORDS = ("and", "with", "machine", "machines", "part", "parts", "pair", "merge", "along")
_NOTHING = re.compile(r"[-–—/]*|n/?a|none|stop|end|done", re.IGNORECASE)  # fills an unused row


class Answers:
    """A student's answers. Each reading is None if the box is empty or cannot be understood.

    Args:
        values: What is in each box that is not empty.

    Attributes:
        unreadable: The boxes that were asked for, and could not be understood.
    """

    def __init__(self, values: Mapping[Slot, Any]) -> None:
        self._values = {
            slot: value for slot, value in values.items() if not _NOTHING.fullmatch(text_of(value))
        }
        self.unreadable: list[Slot] = []

    def shown(self, slot: Slot) -> str:
        """The answer as short text, or "" if there is none."""
        value = self._values.get(slot, "")
        if isinstance(value, Broken):
            return "(a formula with an error, or with no saved result)"
        if isinstance(value, float):
            return f"{value:.6g}"
        return short(text_of(value), LONGEST_SHOWN)

    def ratio(self, slot: Slot) -> float | None:
        """A coefficient or an efficacy."""
        return self._read(slot, as_ratio)

    def count(self, slot: Slot) -> float | None:
        """A number of moves, or of elements of the matrix."""
        return self._read(slot, as_count)

    def pair(self, slot: Slot) -> Pair | None:
        """Two machines."""
        return self._read(slot, as_machine_pair)

    def case(self, slot: Slot) -> str | None:
        """One of LCC's cases, or "merge"."""
        return self._read(slot, as_case)

    def machines(self, slot: Slot) -> Group | None:
        """The machines of a cell."""
        return self._read(slot, lambda value: as_group(value, "m", MACHINES))

    def cells(self, slot: Slot) -> list[Group]:
        """The cells in a box, which is meant for one but may hold several."""
        return self._read(slot, as_cells) or []

    def parts(self, slot: Slot) -> Group | None:
        """The parts of a family."""
        return self._read(slot, lambda value: as_group(value, "p", PARTS))

    def _read(self, slot: Slot, parse: Callable[[Any], T | None]) -> T | None:
        if slot not in self._values:
            return None
        reading = parse(self._values[slot])
        if reading is None and slot not in self.unreadable:
            self.unreadable.append(slot)
        return reading


def as_ratio(value: Any) -> float | None:
    """A decimal with a point or a comma, a fraction, or a percentage.

    >>> as_ratio("0,375"), as_ratio("C = 3/8"), as_ratio("37.5 %"), as_ratio("3/8 ≈ 0.38")
    (0.375, 0.375, 0.375, 0.38)
    """
    if is_number(value):
        return float(value)
    if isinstance(value, datetime.date):  # the spreadsheet took 3/8 for a day of the year
        return min(value.day, value.month) / max(value.day, value.month)
    found = _QUOTIENT.fullmatch(_last_result(value))
    if not found:
        return None
    above, below, percent = found.groups()
    try:
        quotient = _whole(above) / _whole(below) if below else float(above.replace(",", "."))
    except (ValueError, ZeroDivisionError):
        return None
    return quotient / 100 if percent else quotient


def as_count(value: Any) -> float | None:
    """A whole number, with any mark between its thousands.

    >>> as_count("1,230"), as_count("1.230"), as_count("1 230 moves"), as_count("12,0")
    (1230.0, 1230.0, 1230.0, 12.0)
    """
    if is_number(value):
        return float(value)
    text = _last_result(value)
    try:
        return _whole(text) if re.fullmatch(_NUMBER, text) else None
    except ValueError:
        return None


def as_group(value: Any, letter: str, numbers: range) -> Group | None:
    """Machines or parts, with or without their `letter`, in any order and with any separator.

    >>> sorted(as_group("{m5; M2 and 7}", "m", MACHINES))
    [2, 5, 7]
    """
    if isinstance(value, datetime.date):  # the spreadsheet took 2-5 for a day of the year
        value = f"{value.day} {value.month}"
    text = _GROUP_TITLE.sub("", _text(value))
    words = set(re.findall(r"[^\W\d_]+", text))
    if not words <= {letter, *_GROUP_WORDS}:
        return None
    one_number = r"\d" if max(numbers) < 10 else r"\d+"  # so the machines 2 and 5 may be "25"
    group = frozenset(int(digits) for digits in re.findall(one_number, text))
    return group if group and group.issubset(numbers) else None


def as_cells(value: Any) -> list[Group] | None:
    """One cell, or several that brackets or semicolons keep apart. No cell has just one machine.

    >>> [len(as_cells(text)) for text in ("{M1, M2} {M3, M4}", "1 2; 3 4", "M1; M2; M3; M4")]
    [2, 2, 1]
    """
    pieces = [piece for piece in re.split(r"[;|/)}\]\n]", _text(value)) if piece.strip(" ,.")]
    groups = [as_group(piece, "m", MACHINES) for piece in pieces]
    cells = [group for group in groups if group and len(group) > 1]
    if len(cells) == len(pieces) > 1:
        return cells
    cell = as_group(value, "m", MACHINES)
    return [cell] if cell else None


def as_machine_pair(value: Any) -> Pair | None:
    """Two different machines, in either order."""
    group = as_group(value, "m", MACHINES)
    return as_pair(*group) if group and len(group) == 2 else None


def as_case(value: Any) -> str | None:
    """The one case that the text names, as "Deferred" or "M3 joins" do."""
    named = [case for case in (*CASES, "merge") if case in _text(value)]
    return named[0] if len(named) == 1 else None


def _text(value: Any) -> str:
    """The value in lower case, with wide digits and signs in their plain form."""
    text = text_of(value)
    if len(text) > LONGEST_READ:
        return ""
    return unicodedata.normalize("NFKC", text).casefold().replace("⁄", "/").replace("−", "-")


def _last_result(value: Any) -> str:
    """What follows the last equals sign, without spaces, and without words before or after it."""
    text = re.split("[=≈~]", _text(value))[-1]
    return re.sub(r"^[a-z ]+ |[a-z. ]+$|[\s'’]", "", text)


def _whole(text: str) -> float:
    """A number that is likely to be whole, so that 1,230 and 1.230 are both above a thousand."""
    if _THOUSANDS.fullmatch(text):
        return float(re.sub("[.,]", "", text))
    return float(text.replace(",", "."))
