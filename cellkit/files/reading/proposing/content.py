"""What the cells of a column look like, whatever the language of its header."""

import re
from functools import cached_property

import numpy as np

from ....shop.operations import Floats, Ints
from .. import headers
from ..layouts.dates import is_date
from ..layouts.groups import from_above, pair_codes
from ..layouts.step_numbers import labelled_steps
from ..table import Table, text_of
from ..values import CLOCK, is_numeric
from ..vocabulary import sounds_like_a_machine, topic_of

_SAMPLE = 200  # this many of a column's different values show what it holds
_MOST_COLUMNS = 80  # any further ones are not ranked
_WHOLE = re.compile(r"(\d{1,15})(?:[.,]0{1,2})?")
_SPARSE = 3  # numbers are scattered if their range is this many times as long as their list


class Column:
    """One column of a table.

    Attributes:
        position: Its place in the table, from 0.
        title: Its header, as an argument of `read_shop` names it.
        topic: What the header seems to be about, if it has a known word.
        labels: Each row's position among the column's different values, or −1 for a blank.
        n_values: How many different values it has.
        texts: The first of those values.
    """

    def __init__(self, table: Table, position: int, title: str) -> None:
        self.table = table
        self.position = position
        self.title = title
        self.topic = topic_of(title)
        self.labels, values, _ = table.distinct(position)
        self.n_values = len(values)
        self.texts = [text_of(value) for value in values[:_SAMPLE]]

    @cached_property
    def groups(self) -> Ints:
        """Like `labels`, where a blank means the same as the row above."""
        return np.maximum(from_above(self.labels), 0)

    @cached_property
    def filled(self) -> float:
        """The share of the rows that have a value."""
        return float((self.labels >= 0).mean())

    @cached_property
    def holds_dates(self) -> bool:
        """Whether most values are dates or times. 20250301 may as well be a part's number."""
        dates = [text for text in self.texts if is_date(text) or CLOCK.fullmatch(text)]
        return 2 * sum(not text.isdecimal() for text in dates) > len(self.texts)

    @cached_property
    def holds_numbers(self) -> bool:
        """Whether all values are numbers."""
        return all(map(is_numeric, self.texts))

    @cached_property
    def holds_fractions(self) -> bool:
        """Whether the values are numbers, and not all of them whole."""
        return self.holds_numbers and not all(map(_WHOLE.fullmatch, self.texts))

    @cached_property
    def holds_amounts(self) -> bool:
        """Whether the values are numbers like 5, 120 and 36, and not codes like 1, 2, 3 or 4110."""
        if not self.holds_numbers or self.holds_fractions:
            return self.holds_fractions
        digits = [re.split("[.,]", text)[0] for text in self.texts]
        numbers = list(map(int, digits))
        n_in_range = (max(numbers) - min(numbers)) / max(np.gcd.reduce(numbers), 1)
        return len(set(map(len, digits))) > 1 and bool(n_in_range > _SPARSE * self.n_values)

    @cached_property
    def as_steps(self) -> Floats | None:
        """The number in each row, if all rows have one such as 10 or Op20."""
        return labelled_steps(self.table, self.position) if self.filled == 1 else None

    @cached_property
    def machine_words(self) -> float:
        """The share of the values that sound like the names of machines."""
        return float(np.mean(list(map(sounds_like_a_machine, self.texts))))

    @cached_property
    def n_words(self) -> float:
        """The mean number of words in a value."""
        return float(np.mean([len(text.split()) for text in self.texts]))

    @cached_property
    def togetherness(self) -> float:
        """How close the rows with one value stand: 1 if side by side, and 0 if as if shuffled.

        A part's rows follow each other in a list of routings, and are near each other in a log.
        """
        rows = np.argsort(self.groups, kind="stable")
        is_same = np.diff(self.groups[rows]) == 0
        if not is_same.any() or self.n_values == 1:
            return 0.0
        gaps = np.diff(rows)[is_same]
        sizes = np.bincount(self.groups)[self.groups[rows][1:]][is_same]
        gaps_by_chance = (len(rows) + 1) / (sizes + 1)
        return float(np.clip(1 - (gaps - 1).sum() / (gaps_by_chance - 1).sum(), 0, 1))

    def is_constant_within(self, groups: Ints) -> bool:
        """Whether no group of rows has two values. Blanks do not count."""
        given = self.labels >= 0
        n_pairs = pair_codes(groups[given], self.labels[given]).max() + 1
        return bool(n_pairs == len(np.unique(groups[given])))


def columns_in(table: Table) -> list[Column]:
    """The columns that have a header and some values."""
    titles = headers.unique_titles(table)[:_MOST_COLUMNS]
    return [
        Column(table, position, title)
        for position, title in enumerate(titles)
        if title and table.codes[:, position].any()
    ]
