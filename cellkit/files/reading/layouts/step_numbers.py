"""Telling a column of step numbers by its content, whatever the language of its title."""

import re

import numpy as np
import pandas as pd

from ....shop.operations import Floats, Ints
from .. import headers
from ..table import TIMES, Table, text_of
from ..values import UNIT
from .groups import by_key, changes

_LABELLED_STEP = re.compile(
    r"(?P<prefix>[^\d+-]*)[ -]?(?P<number>\d+)"
    rf"(?:(?P<letter>[a-z]?)|st|nd|rd|th|[.)]|[-:. ]+(?!(?:{UNIT})$)[^\W\d]{{4}}.*)",
    re.IGNORECASE,
)
_ONES = "I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X"
_ROMAN = [ten + one for ten in ("", "X") for one in _ONES]
_LONGEST_LABEL = 30  # of a step such as "10 - Cut to length", only the start matters

_USUAL_INTERVALS = (1, 10, 100)
_USUAL_FIRST_STEPS = (0, 1, 5, 10, 100)
_EVEN_SHARE = 0.6  # steps are evenly spaced if this share of them follow at one interval
_SAME_START_SHARE = 0.7  # routes start alike if this share of them have the same first step


def labelled_steps(table: Table, column: int) -> Floats | None:
    """A column as numbers or NaN, if it holds whole numbers or labels: Op10, 20a, B, IV, 1.2."""
    index, values, _ = table.distinct(column)
    if len(values) > 1 and all(value in _ROMAN for value in values):
        values = [_ROMAN.index(value) + 1 for value in values]
    title = table.header[column]
    says_step = headers.hints(title, "order") and not headers.hints(title, "amount")
    if says_step and all(re.fullmatch(r"\d+(\.\d)?", text_of(value)) for value in values):
        steps: list[float] | None = [float(text_of(value)) for value in values]
    else:
        steps = _numbers_of_labels(values)
    return None if steps is None else np.append(steps, np.nan)[index]


def _numbers_of_labels(values: list[object]) -> list[float] | None:
    """A number for each label, if all are steps with the same prefix. 20a comes just after 20."""
    steps = []
    prefixes = set()
    for value in values:
        text = text_of(value).removesuffix(".0")
        if re.fullmatch("[A-Za-z]", text):
            text = "0" + text
        label = _LABELLED_STEP.fullmatch(text[:_LONGEST_LABEL])
        if isinstance(value, TIMES) or not label:
            return None
        prefixes.add(label["prefix"].strip().casefold())
        letter = ord(label["letter"].lower()) - ord("a") + 1 if label["letter"] else 0
        is_bare_letter = text[:-1] == "0"
        steps.append(int(label["number"]) + (letter if is_bare_letter else letter / 1000))
    return steps if len(prefixes) == 1 else None


def counts_like_steps(table: Table, column: int, steps: Floats, part: Ints, machine: Ints) -> bool:
    """Whether numbers count through each part's rows, as 1, 2, 3 and 0010, 0020, 0040 do.

    Args:
        table: The rows under their header.
        column: The column that holds the numbers.
        steps: Its numbers, without the blanks.
        part: The part of each number.
        machine: The machine of each number.
    """
    title = table.header[column]
    if headers.hints(title, "duration", "amount", "remark", "route", "revision"):
        return False
    count = Count(steps, part)
    if not len(count.rises):
        return False
    says_step = headers.hints(title, "order")
    is_padded = any(re.match(r"0\d\d", text) for text in table.texts(column, 20))
    if count.has_repeats:
        is_order_number = headers.hints(title, "work order")
        return not is_order_number and count.restarts_plainly(marked=says_step or is_padded)
    if count.is_regular or says_step:
        return True
    if len(count.rises) < 2 or count.belongs_to(machine):
        return False
    return is_padded or count.is_round_or_running


class Count:
    """How some numbers rise within each part, once they are sorted."""

    def __init__(self, steps: Floats, part: Ints) -> None:
        self.steps = steps
        self.part = part
        rows = by_key(part, steps).rows
        same_part = np.diff(part[rows]) == 0
        self.gaps = np.diff(steps[rows])[same_part]
        self.rises = self.gaps[self.gaps > 0]
        self.firsts = steps[rows][np.append(True, ~same_part)]

    @property
    def has_repeats(self) -> bool:
        return len(self.rises) < len(self.gaps)

    @property
    def interval(self) -> float:
        return float(np.median(self.rises))

    @property
    def starts_alike(self) -> bool:
        """Whether most parts start at the same usual number."""
        first = self.firsts.min()
        return first in _USUAL_FIRST_STEPS and (self.firsts == first).mean() >= _SAME_START_SHARE

    @property
    def is_regular(self) -> bool:
        """Whether most parts count 1, 2, 3 or 10, 20, 30."""
        is_even = (self.rises == self.interval).mean() >= _EVEN_SHARE
        return bool(self.interval in _USUAL_INTERVALS and is_even and self.starts_alike)

    def restarts_plainly(self, marked: bool) -> bool:
        """Whether numbers that repeat are still steps, as 1, 2, 1, 2 for two routes of a part.

        A shift or a crew size also runs 1, 2, so a count by ones needs more evidence: that it
        rises in the file's own order, or that it is `marked` by its title or by leading zeros.
        """
        rises_in_file = (changes(self.part, self.steps) == self.interval).mean() >= _EVEN_SHARE
        restarts = rises_in_file and len(self.gaps) > 2
        return self.is_regular and bool(restarts or marked or self.interval > 1)

    def belongs_to(self, machine: Ints) -> bool:
        """Whether each machine has one number wherever it appears, as a bay or a rate has."""
        n_machines = machine.max() + 1
        n_pairs = len(pd.unique(machine * (self.steps.max() + 1) + self.steps))
        visits_needed = 2 if self.starts_alike else 1
        return bool(n_pairs == n_machines and len(self.steps) > visits_needed * n_machines)

    @property
    def is_round_or_running(self) -> bool:
        """Whether the numbers go by fives or tens, by ones, or through the whole file."""
        if self.starts_alike:
            is_round = not (self.steps % 5).any()
        else:
            is_round = not (self.steps % 10).any() and self.interval <= 20
        is_running = len(np.unique(self.steps)) == len(self.steps) == np.ptp(self.steps) + 1
        return bool(is_round or is_running or (self.rises == 1).all())
