"""A grid of cells, whatever file it came from, that can say where each cell stood."""

import re
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from openpyxl.utils import get_column_letter

from ..errors import InputError
from ..messages import Change, Do, Message, Remedy
from ..shop.names import CONTROL
from ..shop.operations import Bools, Ints
from ..wording import counted, listing

UNSAVED = "#UNSAVED!"  # stands for a formula that has no saved result
ERROR_VALUE = re.compile(r"#(N/A|NV|[A-ZÀ-Ü/0]+[!?])|#{3,}")
_TITLES_SHOWN = 20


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
    """A refusal of one text. `Table.locating` adds the place where that text stands."""

    def __init__(self, text: str, fact: str, *remedies: Remedy) -> None:
        super().__init__(fact, *remedies)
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
        columns: The number of each column in the file, from 1.
        header: The title of each column, once the header has been taken off the rows.
        sheet: The name of the sheet, or "" for a text file.
        delimiter: What divides the columns of a text file.
        hidden: The numbers of the rows that the workbook does not show.
        looks_saved: Whether the file starts as cellkit's writer starts one.
        left_out: The reasons for which rows were dropped, each with the numbers of its rows.
    """

    source: str
    codes: Ints
    texts: np.ndarray
    rows: Ints
    columns: Ints
    header: tuple[str, ...] = ()
    sheet: str = ""
    delimiter: str = ""
    hidden: tuple[int, ...] = ()
    looks_saved: bool = False
    left_out: tuple[tuple[str, Ints], ...] = ()

    def __len__(self) -> int:
        return len(self.rows)

    @property
    def width(self) -> int:
        return len(self.columns)

    def line(self, row: int) -> list[str]:
        """The cells of a row."""
        return self.texts[self.codes[row]].tolist()

    def cells(self, column: int) -> list[str]:
        """The cells of a column."""
        return self.texts[self.codes[:, column]].tolist()

    def column(self, title: str) -> int:
        """The position of the column with this title, in any case."""
        titles = folded(self.header)
        (wanted,) = folded([title])
        if wanted not in titles:
            raise InputError(f"{self.source} has no column {title!r}. {self.its_columns()}")
        return titles.index(wanted)

    def its_columns(self) -> str:
        """A sentence that lists the titles."""
        titles = list(filter(None, self.header))
        return f"Its columns are {listing(titles, _TITLES_SHOWN, quote=True)}."

    def take(self, rows: Any) -> "Table":
        """The table of some rows, given as positions, a mask or a slice."""
        return replace(self, codes=self.codes[rows], rows=self.rows[rows])

    def below(self, row: int) -> "Table":
        """The rows under one that becomes the header."""
        return replace(self.take(slice(row + 1, None)), header=tuple(self.line(row)))

    def without(self, is_dropped: Bools, reason: str) -> "Table":
        """The table without some rows. The reason can follow "3 rows", as "of totals" does."""
        if not is_dropped.any():
            return self
        left_out = (*self.left_out, (reason, self.rows[is_dropped]))
        return replace(self.take(~is_dropped), left_out=left_out)

    def distinct(self, columns: Any) -> tuple[Ints, list[str]]:
        """For one or more columns, each cell's position among their texts, and those texts.

        A blank has the position -1. The texts are in the order in which they first appear.
        """
        codes = self.codes[:, columns]
        used = pd.unique(codes.ravel())
        used = used[used > 0]
        position = np.full(len(self.texts), -1)
        position[used] = np.arange(len(used))
        return position[codes], self.texts[used].tolist()

    def where(self, test: Callable[[str], Any], columns: Any = slice(None)) -> Bools:
        """Whether each cell of one or more columns passes a test. A blank does not."""
        position, texts = self.distinct(columns)
        return np.array([*map(bool, map(test, texts)), False])[position]

    def names(self, column: int, kind: str) -> list[str]:
        """The cells of a column in which each row must have a name, such as that of a "part"."""
        self.require(self.codes[:, column] == 0, column, kind)
        with self.locating(column):
            refuse_broken(self.distinct(column)[1])
        return list(map(str, self.cells(column)))

    def require(self, is_missing: Bools, column: int, kind: str, *remedies: Remedy) -> None:
        """Refuse rows that lack a value."""
        if is_missing.any():
            rows = np.flatnonzero(is_missing)
            many = f" in {counted(len(rows), 'row')}" if len(rows) > 1 else ""
            fact = f"the {kind} is missing{many}."
            raise self.error(rows, column, fact, Do("Fill it in."), *remedies)

    def error(self, rows: Any, column: int | None, fact: str, *remedies: Remedy) -> InputError:
        """An error that names the file, the sheet, one or more rows, and perhaps a column."""
        place = f"{self.source}, {row_numbers(self.rows[rows])}"
        if column is not None:
            place += f", column {get_column_letter(self.columns[column])}"
            if self.header and self.header[column]:
                place += f" ({self.header[column]!r:.60})"
        return InputError(Message(fact, *remedies).after(f"{place}: "))

    @contextmanager
    def locating(self, columns: Any) -> Iterator[None]:
        """Turn a `BadText` into an error at the first cell of these columns that has the text."""
        try:
            yield
        except BadText as fault:
            columns = np.atleast_1d(columns)
            wanted = fault.text
            found = self.where(wanted.__eq__, columns)
            if not found.any():
                found = self.where(lambda text: wanted in text, columns)
            row, column = np.unravel_index(found.argmax(), found.shape)
            raise self.error(row, columns[column], fault.message) from None

    def visible(self, hidden_rows: bool | None) -> "Table":
        """The table with or without its hidden rows, as the user has chosen."""
        is_hidden = np.isin(self.rows, self.hidden)
        if hidden_rows is None and is_hidden.any():
            raise self.error(
                is_hidden,
                None,
                f"the sheet has {counted(is_hidden.sum(), 'hidden or filtered row')}.",
                Change("set", "hidden_rows", [True], "to read hidden rows too"),
                Change("set", "hidden_rows", [False], "to leave them out"),
            )
        return self if hidden_rows else self.without(is_hidden, "hidden in the workbook")


def make_table(source: str, codes: Ints, texts: Sequence[str], **details: Any) -> Table:
    """A table without the empty rows and columns of a grid. Its texts may repeat, or be blank."""
    numbers: dict[Any, int] = {"": 0}
    keys = [(text, text.value) if isinstance(text, Shown) else text for text in texts]
    renumbered = np.array([numbers.setdefault(key, len(numbers)) for key in keys], dtype=np.int32)
    distinct = np.full(len(numbers), "", dtype=object)
    distinct[renumbered] = np.array(texts, dtype=object)
    codes = renumbered[codes]
    in_rows = codes.any(axis=1)
    in_columns = codes.any(axis=0)
    rows = details.pop("rows", np.arange(len(codes)) + 1)[in_rows]
    columns = details.pop("columns", np.arange(codes.shape[1]) + 1)[in_columns]
    codes = codes.compress(in_rows, axis=0).compress(in_columns, axis=1)
    return Table(source, codes, distinct, rows, columns, **details)


def row_numbers(numbers: Any) -> str:
    """Rows as a message names them.

    >>> row_numbers(4), row_numbers([7, 3])
    ('row 4', 'rows 3, 7')
    """
    distinct = np.unique(numbers)
    word = "row" if len(distinct) == 1 else "rows"
    return f"{word} {listing(distinct.astype(str), 5)}"


def folded(names: Sequence[str]) -> list[str]:
    """Names in a form that ignores their case, the width of their letters and double spaces."""
    text = unicodedata.normalize("NFKC", "\0".join(names)).lower()  # all at once, for speed
    return re.sub(r"  +", " ", text).split("\0")[: len(names)]


def is_broken(text: str) -> bool:
    """Whether a workbook's cell is an error, or a formula with no saved result."""
    return isinstance(text, Shown) and text.value is None


def refuse_broken(texts: Sequence[str], verbatim: bool = True) -> None:
    """Refuse errors and unprintable text. Unless `verbatim`, text like #N/A is an error too."""
    joined = " ".join(texts)
    if "#" not in joined and not CONTROL.search(joined):
        return
    for text in texts:
        if text == UNSAVED:
            remedy = Do("Open the workbook in Excel and save it, or type the value.")
            raise BadText(text, "the formula has no saved result.", remedy)
        if is_broken(text) or (not verbatim and ERROR_VALUE.fullmatch(text)):
            raise BadText(text, f"the cell holds the Excel error {text}.", Do("Correct it."))
        if CONTROL.search(text):
            raise BadText(text, f"{text!r:.60} has an unprintable character.", Do("Remove it."))
