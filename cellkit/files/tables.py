"""A grid of cells, whatever file it came from, that can say where each cell stood."""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
import pandas as pd
from openpyxl.utils import get_column_letter

from ..errors import InputError
from ..messages import Change, Message, Remedy
from ..shop.names import CONTROL
from ..shop.operations import Bools, Floats, Ints
from ..wording import counted, listing
from . import headers

UNSAVED = "#UNSAVED!"  # stands for a formula that has no saved result
ERROR_VALUE = re.compile(r"#(N/A|NV|[A-ZÀ-Ü/0]+[!?])|#{3,}")
ALL = slice(None)  # rows or columns
_TITLES_SHOWN = 20
_ROWS_SAMPLED = 200

Texts = list[str]
Positions = list[int]
Test = Callable[[str], Any]


def offer(argument: str, purpose: str, *values: Any) -> Change:
    """The remedy to pass an argument. With no values, the user must choose one."""
    return Change("set", argument, values, purpose)


class Shown(str):
    """The text of a workbook's cell that holds something else than text.

    Attributes:
        value: The number, truth value, date, time or length of time. It is None for an error.
    """

    value: Any

    def __new__(cls, text: str, value: Any = None) -> "Shown":
        shown = super().__new__(cls, text)
        shown.value = value
        return shown


class BadText(InputError):
    """A refusal of one text, for which the fact may have "{}". `Table.locating` adds its place."""

    def __init__(self, text: str, fact: str, *remedies: Remedy) -> None:
        super().__init__(fact.replace("{}", f"{text!r:.60}"), *remedies)
        self.text = text


@dataclass(frozen=True, eq=False)
class Table:
    """The rows and columns that are not empty. Methods take their positions, counted from 0.

    Each distinct text is kept once, so that work on it is done once.

    Attributes:
        source: The file and the sheet, for messages.
        codes: For each row and column, a position in `texts`.
        texts: The trimmed texts. The first is the blank.
        rows: The number of each row in the file, from 1.
        places: The number of each column in the file, from 1.
        header: The title of each column, once the header has been taken off the rows.
        sheet: The name of the sheet, or "" for a text file.
        delimiter: What divides the columns of a text file.
        decimal: The decimal mark, if the user has named it.
        hidden: The numbers of the rows that the workbook does not show.
        looks_saved: Whether the file starts as cellkit's writer starts one.
        left_out: The reasons for which rows were dropped, each with the numbers of its rows.
    """

    source: str
    codes: Ints
    texts: np.ndarray
    rows: Ints
    places: Ints
    header: Texts = field(default_factory=list)
    sheet: str = ""
    delimiter: str = ""
    decimal: str | None = None
    hidden: Any = ()
    looks_saved: bool = False
    left_out: dict[str, Ints] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.rows)

    @property
    def width(self) -> int:
        return len(self.places)

    @cached_property
    def columns(self) -> "Columns":
        """The columns, each with a name that no other has: "Op" and "Op.1", or else its letter."""
        seen: Counter[str] = Counter()
        columns = []
        for at, title in enumerate(self.header or [""] * self.width):
            name = str(title or get_column_letter(self.places[at]))
            columns.append(Column(self, at, title, f"{name}.{seen[name]}" if seen[name] else name))
            seen[name] += 1
        return columns

    @cached_property
    def n_filled(self) -> Ints:
        """How many cells each row has."""
        return np.count_nonzero(self.codes, axis=1)

    def select(self, positions: Positions) -> "Columns":
        """The columns at these positions."""
        return [self.columns[at] for at in positions]

    def line(self, row: Any) -> Texts:
        """The cells of a row."""
        return self.texts[self.codes[row]].tolist()

    def cells(self, column: int) -> Texts:
        """The cells of a column."""
        return self.texts[self.codes[:, column]].tolist()

    def column(self, title: str) -> int:
        """The position of the column with this title, in any case."""
        wanted, *titles = folded([title, *self.header])
        if wanted not in titles:
            raise InputError(f"{self.source} has no column {title!r}. {self.its_columns()}")
        return titles.index(wanted)

    def its_columns(self) -> str:
        """A sentence that lists the titles."""
        titles = list(filter(None, self.header))
        return f"Its columns are {listing(titles, _TITLES_SHOWN, quote=True)}."

    def take(self, rows: Any, columns: Any = ALL) -> Self:
        """The table of some rows, and perhaps columns, given as positions, a mask or a slice."""
        codes = self.codes[rows][:, columns]
        return replace(self, codes=codes, rows=self.rows[rows], places=self.places[columns])

    def below(self, row: Any) -> Self:
        """The rows under one that becomes the header."""
        return replace(self.take(slice(row + 1, None)), header=self.line(row))

    def without(self, is_dropped: Any, reason: str) -> Self:
        """The table without some rows. The reason can follow "3 rows", as "of totals" does."""
        if not is_dropped.any():
            return self
        left_out = self.left_out | {reason: self.rows[is_dropped]}
        return replace(self.take(~is_dropped), left_out=left_out)

    def distinct(self, columns: Any) -> tuple[Ints, Texts]:
        """For one or more columns, each cell's position among their texts, and those texts.

        A blank has the position -1. The texts are in the order in which they first appear.
        """
        codes = self.codes[:, columns]
        position, used = pd.factorize(np.insert(codes, 0, 0))  # The blank comes first.
        return position[1:].reshape(codes.shape) - 1, self.texts[used[1:]].tolist()

    def where(self, test: Test, columns: Any = ALL) -> Bools:
        """Whether each cell of one or more columns passes a test. A blank does not."""
        position, texts = self.distinct(columns)
        return np.array([*map(test, texts), False], dtype=bool)[position]

    def has(self, test: Test, columns: Any = ALL) -> Bools:
        """Whether each row has a cell in these columns that passes a test."""
        return np.any(self.where(test, columns), axis=1)

    def names(self, column: int, kind: str) -> Texts:
        """The cells of a column in which each row must have a name, such as that of a "part"."""
        own = self.columns[column]
        own.require(kind)
        with self.locating(column):
            refuse_broken(own.texts)
        return list(map(str, self.cells(column)))

    def error(self, rows: Any, column: int | None, fact: str, *remedies: Remedy) -> InputError:
        """An error that names the file, the sheet, one or more rows, and perhaps a column."""
        place = f"{self.source}, {row_numbers(self.rows[rows])}"
        if column is not None:
            place += f", column {get_column_letter(self.places[column])}"
            if title := self.columns[column].title:
                place += f" ({title!r:.60})"
        return InputError(Message(fact, *remedies).after(f"{place}: "))

    @contextmanager
    def locating(self, columns: Any = ALL) -> Iterator[None]:
        """Turn a `BadText` into an error at the first cell of these columns that has the text."""
        try:
            yield
        except BadText as fault:
            text = fault.text
            columns = np.atleast_1d(np.arange(self.width)[columns])
            is_same = self.where(text.__eq__, columns)
            fit = is_same if is_same.any() else self.where(lambda own: text in own, columns)
            row, at = divmod(fit.argmax(), len(columns))
            raise self.error(row, columns[at], fault.message) from None

    def visible(self, hidden_rows: bool | None) -> Self:
        """The table with or without its hidden rows, as the user has chosen."""
        is_hidden = np.isin(self.rows, self.hidden)
        if hidden_rows is None and is_hidden.any():
            raise self.error(
                is_hidden,
                None,
                "the workbook hides these rows, or a filter does.",
                offer("hidden_rows", "to read them too", True),
                offer("hidden_rows", "to leave them out", False),
            )
        return self if hidden_rows else self.without(is_hidden, "hidden in the workbook")


class Column:
    """One column of a table, with what its title says. See headers.py for key, roles and topic.

    Attributes:
        at: Its position in the table.
        title: Its header, which may be blank.
        name: How an argument of `read_shop` names it.
    """

    def __init__(self, table: Table, at: int, title: str, name: str) -> None:
        self.table = table
        self.at = at
        self.title = title
        self.name = name
        self.codes = table.codes[:, at]
        self.key = headers.key(title)
        self.roles = headers.roles(title)
        self.topic = headers.topic(title)

    @cached_property
    def texts(self) -> Texts:
        """Its distinct texts, but for the blank."""
        return self.table.distinct(self.at)[1]

    def share(self, test: Test) -> float:
        """The share of the texts in its first rows that pass a test, or 0 if there are none."""
        texts = self.table.texts[list(set(self.codes[:_ROWS_SAMPLED].tolist()) - {0})]
        return sum(map(bool, map(test, texts))) / max(len(texts), 1)

    def is_all(self, test: Test) -> bool:
        """Whether its first rows have texts, and all of them pass a test."""
        return self.share(test) == 1

    def where(self, test: Test) -> Bools:
        """Whether each cell passes a test. A blank does not."""
        return self.table.where(test, self.at)

    def parsed(self, parse: Callable[..., Any], *arguments: Any) -> Floats:
        """The number that `parse(texts, *arguments)` gives for each row, with NaN for a blank."""
        position, texts = self.table.distinct(self.at)
        with self.table.locating(self.at):
            return np.where(position < 0, np.nan, parse(texts or ["0"], *arguments)[..., position])

    def require(self, kind: str, *remedies: Remedy, is_missing: Any = None) -> None:
        """Refuse the rows that lack a value. Unless they are given, those are the blank ones."""
        rows = np.flatnonzero(self.codes == 0 if is_missing is None else is_missing)
        if len(rows):
            raise self.error(
                rows,
                f"the {kind} is missing in {counted(len(rows), 'row')}.",
                "Fill it in.",
                *remedies,
            )

    def error(self, rows: Any, fact: str, *remedies: Remedy) -> InputError:
        """An error at one or more of its cells."""
        return self.table.error(rows, self.at, fact, *remedies)


Columns = list[Column]
Tables = list[Table]
Coded = tuple[Ints, Texts]  # the position of each item among some texts, and those texts


def names_of(columns: Columns) -> Texts:
    """The names by which the arguments of `read_shop` know some columns."""
    return [column.name for column in columns]


def row_numbers(numbers: Any) -> str:
    """Rows as a message names them.

    >>> row_numbers(4), row_numbers([7, 3])
    ('row 4', 'rows 3, 7')
    """
    distinct = np.unique(numbers).astype(str)
    return ("row " if len(distinct) == 1 else "rows ") + listing(distinct, 5)


def folded(names: Sequence[str]) -> Texts:
    """Names in a form that ignores their case, the width of their letters and double spaces."""
    text = unicodedata.normalize("NFKC", "\0".join(names)).lower()  # all at once, for speed
    return re.sub(r"  +", " ", text).split("\0")[: len(names)]


def pair_codes(first: Ints, second: Ints) -> Ints:
    """A number for each distinct pair of two codes, in the order in which they first appear."""
    return pd.factorize((first.astype(np.int64) << 32) + second)[0]


def n_pairs(first: Ints, second: Ints) -> int:
    """How many distinct pairs two codes form."""
    return pair_codes(first, second).max(initial=-1) + 1


def filled_down(codes: Ints) -> Ints:
    """A column in which each blank has the value above it."""
    return codes[np.maximum.accumulate(np.arange(len(codes)) * (codes > 0))]


def is_broken(text: str) -> bool:
    """Whether a workbook's cell is an error, or a formula with no saved result."""
    return getattr(text, "value", "") is None


def refuse_broken(texts: Texts, verbatim: bool = True) -> None:
    """Refuse errors and unprintable text. Unless `verbatim`, text like #N/A is an error too."""
    joined = " ".join(texts)
    if "#" not in joined and not CONTROL.search(joined):
        return
    for text in texts:
        if text == UNSAVED:
            raise BadText(
                text,
                "the formula has no saved result. "
                "Open the workbook in Excel and save it, or type the value.",
            )
        if is_broken(text) or (not verbatim and ERROR_VALUE.fullmatch(text)):
            raise BadText(text, "the cell holds the Excel error {}. Correct it.")
        if CONTROL.search(text):
            raise BadText(text, "{} has an unprintable character. Remove it.")
