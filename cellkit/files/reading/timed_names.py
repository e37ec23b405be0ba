"""Times that stand beside their machines, as in Saw(1.5), Saw: 3 min or (Saw, 2)."""

import re
import unicodedata

import numpy as np
import pandas as pd

from ...errors import InputError
from .layouts.found import Found
from .state import Reading
from .table import make_table
from .values import CLOCK, UNIT, durations

_NAME = "(?P<name>.{1,80}?)"
_TIME = rf"(?P<time>(?:\d+(?::\d\d)+|\d*[.,]?\d+) ?(?:{UNIT})?)"
# The ways to write a time beside its machine. Where the group "weak" matches, it may be a name.
_FORMS = [
    re.compile(form, re.IGNORECASE)
    for form in (
        rf"\({_NAME}[,;]\s*{_TIME}\s*\)",  # (Saw, 2)
        rf"{_NAME}\s*[(\[{{:=@]\s*{_TIME}(?P<weak>[/+;] ?[\d.]+)?\s*[)\]}}]?",  # Saw(2), Saw(2/5)
        rf"[(\[]{_TIME}[)\]]\s*{_NAME}",  # (2) Saw
        rf"{_NAME} (?=\S+ ?(?:{UNIT})$){_TIME}",  # Saw 2 min
        rf"{_NAME}(?P<weak>/|(?<=[^\W\d]\d) |(?<=[^\W\d]\d\d) ){_TIME}",  # Saw/2, M1 2
    )
]
_MOST_COPIES = 4  # Saw (2) is the second saw, but Saw (15) is hardly the fifteenth
RARELY_REUSED = 0.6  # names are not machines if there are more of them than this for an operation


class TimedNames:
    """The names of a shop's machines, and the times that they seem to hold."""

    def __init__(self, found: Found) -> None:
        self.found = found
        self.matches = list(map(_match, found.machines))
        self.timed = [match for match in self.matches if match]
        self.times = [match["time"] for match in self.timed]

    @property
    def example(self) -> str:
        """The first name that holds a time."""
        return self.found.machines[self.matches.index(self.timed[0])]

    def verdict(self) -> str:
        """What the numbers are: "times", "names", or "unclear" if the user should be asked."""
        if not self.timed or all(map(CLOCK.fullmatch, self.found.machines)):
            return "names"
        if self._are_copies() or self._are_asset_numbers():
            return "names"
        if any(match.groupdict().get("weak") for match in self.timed):
            return "unclear" if self._weak_forms_suggest_times() else "names"
        if 2 * len(self.timed) <= len(self.matches):
            return "unclear" if self._vary() else "names"
        is_sure = self._vary() and self._are_everywhere() and not self._digits_of_codes()
        return "times" if is_sure or not self._are_whole() else "unclear"

    def _vary(self) -> bool:
        """Whether one machine has several numbers."""
        return len({match["name"] for match in self.timed}) < len(self.timed)

    def _are_everywhere(self) -> bool:
        return len(self.timed) == len(self.matches)

    def _are_whole(self) -> bool:
        return all(map(str.isdecimal, self.times))

    def _are_copies(self) -> bool:
        """Example: Saw (1) and Saw (2)."""
        is_spaced = all(" (" in match[0] for match in self.timed)
        return self._are_whole() and is_spaced and max(map(int, self.times)) <= _MOST_COPIES

    def _digits_of_codes(self) -> int:
        """The length of the numbers, if all have the same length of three digits or more."""
        lengths = set(map(len, self.times))
        return min(lengths) if self._are_whole() and len(lengths) == 1 and min(lengths) > 2 else 0

    def _are_asset_numbers(self) -> bool:
        """Example: Lathe (4711), or Lathe (471) if no machine has two such numbers."""
        digits = self._digits_of_codes()
        return digits > 3 or (digits == 3 and not self._vary())

    def _weak_forms_suggest_times(self) -> bool:
        """Example: Saw/5, Saw/12 and Mill/3, where hardly any name is used twice."""
        is_rare = len(self.matches) > RARELY_REUSED * len(self.found.op_machine)
        lengths_differ = len(set(map(len, self.times))) > 1
        return self._are_everywhere() and self._vary() and is_rare and lengths_differ

    def split(self, reading: Reading) -> None:
        """Take the times out of the names, and use them if every operation has one."""
        found = self.found
        if found.times is None and self._are_everywhere():
            cells = np.array([[time] for time in self.times], dtype=object)
            table = make_table(cells, range(len(cells)), "")
            try:
                times = durations(table, 0, Reading(decimal=reading.decimal))
                found.times = times[found.op_machine]
            except InputError:
                note = "The times beside the machines are not all written alike, so none is used."
                reading.notes.append(note)
        machine = self.timed[0]["name"]
        reading.notes.append(f"{self.example} is read as machine {machine} with a time.")
        pairs = zip(found.machines, self.matches, strict=True)
        bare = [match["name"] if match else name for name, match in pairs]
        same, machines = pd.factorize(np.array(bare, dtype=object))
        found.machines = machines.tolist()
        found.op_machine = same[found.op_machine]


def _match(name: str) -> re.Match[str] | None:
    plain = unicodedata.normalize("NFKC", name)
    if plain.isalnum():
        return None
    return next(filter(None, (form.fullmatch(plain) for form in _FORMS)), None)
