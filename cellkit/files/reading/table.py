"""A sheet of cells, whatever file it came from, that can say where each cell was."""

import datetime as dt
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...arguments import is_number
from ...errors import InputError
from ...messages import Do, Message, Remedy
from ...shop.names import CONTROL, as_name, trimmed
from ...shop.operations import Ints
from ...wording import counted, listing

MAX_CELLS = 50_000_000
TIMES = (dt.date, dt.time, dt.timedelta)
RETYPE = "Format the column as Text and type it again."
_FRAME = "The DataFrame"  # in place of a file's name


@dataclass(frozen=True)
class Broken:
    """A cell that holds no value, such as #REF!. It is an error only if it is needed."""

    why: str

    def __str__(self) -> str:
        return "#"


@dataclass(frozen=True)
class Grouped:
    """A whole number that Excel shows with thousands marks, which may have been typed as commas."""

    value: int


@dataclass(frozen=True)
class Labelled:
    """A whole number that its format shows as a name, as the format "M"00 shows 7 as M07."""

    value: int
    text: str

    def __str__(self) -> str:
        return self.text


class Distinct(NamedTuple):
    """The different values of a column, in the order in which they first appear."""

    position: Ints  # of each row's value among them, or −1 for a blank
    values: list[Any]
    first_row: Ints  # of each value


@dataclass(frozen=True)
class Table:
    """The rows that are not empty. Each distinct value is kept once, so work is done once."""

    codes: NDArray[np.intp]  # rows × columns, positions in `values`; 0 is the blank
    values: NDArray[np.object_]  # trimmed text, numbers, times, Broken, Grouped or Labelled
    rows: Ints  # as a spreadsheet numbers them
    source: str
    delimiter: str | None = None  # of a text file
    header: tuple[str, ...] = ()  # once the header row has been taken off
    across: Ints | None = None  # each row's column in the file, in a table of picked cells
    hidden: tuple[int, ...] = ()  # the numbers of the rows that the workbook does not show
    stray_quotes: tuple[int, ...] = ()  # those in which a quote mark was read as a plain letter

    def __len__(self) -> int:
        return len(self.rows)

    @property
    def width(self) -> int:
        return self.codes.shape[1]

    def take(self, rows: Any) -> "Table":
        """The table of just these rows."""
        return replace(self, codes=self.codes[rows], rows=self.rows[rows])

    def below(self, row: int) -> "Table":
        """The rows under `row`, which becomes the header."""
        return replace(self.take(slice(row + 1, None)), header=tuple(self.line(row)))

    def of_cells(self, rows: Ints, columns: Any, texts: Sequence[str] | None = None) -> "Table":
        """Some cells as a table of one column that knows their places, with other text if given."""
        if texts is None:
            codes = self.codes[rows, columns]
            values = self.values
        else:
            codes, values = pd.factorize(np.array(["", *texts], dtype=object))
            codes = codes[1:]
        across = np.broadcast_to(columns, len(rows))
        return replace(
            self, codes=codes[:, None], values=values, rows=self.rows[rows], across=across
        )

    def with_texts(self, cells: Any, texts: Sequence[str]) -> "Table":
        """The table with other text in the cells that `cells` indexes."""
        same, values = pd.factorize(np.append(self.values, np.array(texts, dtype=object)))
        codes = self.codes.copy(order="K")
        codes[cells] = same[len(self.values) :]
        return replace(self, codes=codes, values=values)

    def texts(self, column: int, most: int | None = None) -> list[str]:
        """A column's distinct values as text: all, or those of its first `most` filled cells."""
        codes = self.codes[:, column]
        filled = codes[codes > 0][:most]
        return [text_of(value) for value in self.values[pd.unique(filled)]]

    def line(self, row: int) -> list[str]:
        """A row as text."""
        return [text_of(value) for value in self.values[self.codes[row]]]

    def distinct(self, column: int) -> Distinct:
        """A column's different values, and which of them each row has."""
        codes = self.codes[:, column]
        row_of = np.full(len(self.values), -1)
        row_of[codes[::-1]] = np.arange(len(codes) - 1, -1, -1)  # the first row is written last
        row_of[0] = -1  # the blank is no value
        first_row = np.sort(row_of[row_of >= 0])
        position = np.full(len(self.values), -1)
        position[codes[first_row]] = np.arange(len(first_row))
        return Distinct(position[codes], self.values[codes[first_row]].tolist(), first_row)

    def parsed(self, column: int, parse: Callable[[Any], Any]) -> tuple[Ints, list[Any]]:
        """Like `distinct`, with each value parsed. `parse` refuses one by raising a ValueError."""
        position, values, first_row = self.distinct(column)
        results = []
        for value, row in zip(values, first_row, strict=True):
            if isinstance(value, Broken):
                raise self.error(row, column, value.why)
            try:
                results.append(parse(value))
            except ValueError as error:
                raise self.error(row, column, message_of(error)) from None
        return position, results

    def names(self, column: int) -> tuple[Ints, list[str]]:
        """Each row's position among the column's distinct names (−1 if blank), and those names."""
        position, values, _ = self.distinct(column)
        if set(map(type, values)) == {str} and "".join(values).isprintable():
            return position, values
        position, names = self.parsed(column, self.name)
        same, distinct = pd.factorize(np.array(names, dtype=object))  # 7 and "7" are one name
        return np.append(same, -1)[position], distinct.tolist()

    def name(self, value: Any) -> str:
        """The name in a cell, or an InputError that says why it holds none, but not where."""
        text = text_of(value)
        if isinstance(value, Broken):
            raise InputError(value.why)
        if isinstance(value, TIMES):
            raise InputError(f"Excel made the date {text} of a name.", Do(RETYPE))
        if CONTROL.search(text):
            raise InputError(f"{text!r} holds a control character.", Do("Retype the name."))
        if self.delimiter and "\n" in text and text.count(self.delimiter) > 1:
            raise InputError(
                f"{text!r:.60} runs over several rows.", Do("Remove the stray quote mark.")
            )
        return text

    def broken(self, codes: NDArray[np.intp]) -> Iterator[tuple[Any, str]]:
        """The places in some of the table's `codes` that hold no value, and why."""
        for code in np.flatnonzero(np.bincount(codes.ravel(order="K"))):
            value = self.values[code]
            if isinstance(value, Broken):
                yield np.argwhere(codes == code)[0], value.why

    def require(self, missing: NDArray[np.bool_], column: int, what: str) -> None:
        """Refuse the first row that is `missing` its value."""
        if missing.any():
            remedy = Do("Fill it in, or delete the row if it is not data.")
            raise self.error(missing.argmax(), column, f"the {what} is missing.", remedy)

    def file_doubts(self) -> list[InputError]:
        """Warnings about those of these rows that a spreadsheet would not show as they are read."""
        doubts = []
        hidden = self._among_rows(self.hidden)
        if hidden:
            fact = (
                f"{self.source} has {counted(len(hidden), 'hidden or filtered row')}: "
                f"{listing(hidden)}. Such rows are read like any other."
            )
            remedy = Do("Show them if they belong to the data, and delete them if they do not.")
            doubts.append(InputError(fact, remedy))
        quoted = self._among_rows(self.stray_quotes)
        if quoted:
            fact = (
                f"{self.source}, row {listing(quoted)}: a stray quote mark would make one cell of "
                "the rows up to the next quote mark. It is read as a plain letter."
            )
            doubts.append(InputError(fact, Do("Remove the quote mark.")))
        return doubts

    def _among_rows(self, numbers: tuple[int, ...]) -> list[str]:
        if not numbers:
            return []
        return [str(number) for number in np.intersect1d(self.rows, numbers)]

    def error(
        self, rows: Any, column: int, fact: str, *remedies: Remedy, **offers: Any
    ) -> InputError:
        """An error that starts with the place of one or more cells of a column.

        Args:
            rows: A position in the table, several, or a mask.
            column: The position of the column.
            fact: What is wrong, as it reads after the place and a colon. It may be a `Message`.
            remedies: What the reader can do about it.
            offers: Values for further arguments, as `InputError` takes them.
        """
        numbers = [str(number) for number in np.atleast_1d(self.rows[rows])]
        if self.across is not None:
            column = int(np.min(self.across[rows]))
        noun = "rows" if len(numbers) > 1 else "row"
        place = f"{self.source}, {noun} {listing(numbers)}, column {letter(column)}"
        if column < len(self.header) and self.header[column]:
            place += f" ({self.header[column]!r})"
        return InputError(Message(fact, *remedies).after(f"{place}: "), **offers)


def message_of(error: ValueError) -> Message:
    """What an error says, with its remedies if it has any."""
    if len(error.args) == 1 and isinstance(error.args[0], Message):
        return error.args[0]
    return Message(str(error))


def make_table(cells: NDArray[np.object_], rows: Sequence[int] | Ints, source: str) -> Table:
    """The table of a 2-D array of values, in which None, NaN and spaces are blank."""
    codes, raw = pd.factorize(cells.ravel(order="F"))
    values = [trimmed(value) if isinstance(value, str) else value for value in raw.tolist()]
    return coded_table((codes + 1).reshape(cells.shape, order="F"), ["", *values], rows, source)


def coded_table(
    codes: NDArray[np.intp],
    values: Sequence[Any],
    rows: Sequence[int] | Ints,
    source: str,
    delimiter: str | None = None,
) -> Table:
    """The table of positions in `values`, which start with the blank and may hold repeats."""
    same, distinct = pd.factorize(np.fromiter(values, dtype=object, count=len(values)))
    by_column = same[codes.T].T  # each column lies together in memory, as it is used
    table = Table(by_column, distinct, np.asarray(rows, dtype=np.int64), source, delimiter)
    filled = table.codes.any(axis=1)
    return table if filled.all() else table.take(filled)


def frame_table(frame: pd.DataFrame) -> Table:
    """A DataFrame as it would be saved, with its header as row 1. Default labels are left out."""
    check_size(len(frame), frame.shape[1], _FRAME)
    cells = np.empty((len(frame) + 1, frame.shape[1]), dtype=object)
    cells[1:] = frame.to_numpy(dtype=object)
    for column in np.flatnonzero(frame.dtypes == np.dtype(object)):
        if pd.api.types.infer_dtype(cells[1:, column]).startswith("mixed"):
            cells[1:, column] = [_scalar(value) for value in cells[1:, column]]
    if not _is_default(frame.columns):
        cells[0] = [_title(label) for label in frame.columns]
    if not _is_default(frame.index):
        index = frame.index
        labels = [[name, *index.get_level_values(level)] for level, name in enumerate(index.names)]
        cells = np.hstack([np.array(labels, dtype=object).T, cells])
    return make_table(cells, np.arange(len(cells)) + 1, _FRAME)


def _is_default(labels: pd.Index) -> bool:
    """Whether these are the labels 0, 1, 2, ... that pandas gives when there are none."""
    return labels.name is None and labels.equals(pd.RangeIndex(len(labels)))


def _title(label: Any) -> Any:
    """A column's label: its lowest level, leaving out those that pandas made up for blanks."""
    levels = label if isinstance(label, tuple) else (label,)
    for title in reversed(levels):
        if not re.fullmatch(r"(Unnamed: \d.*)?", str(title)):
            return title
    return ""


def _scalar(value: Any) -> Any:
    """A DataFrame's cell as a spreadsheet could hold it. A list is a routing."""
    if isinstance(value, list | tuple | np.ndarray):
        return " → ".join(map(text_of, value))
    if isinstance(value, bool):
        return str(value)
    if pd.api.types.is_scalar(value):
        return value
    return Broken(Message(f"{value!r:.40} is no text or number.", Do("Replace it with one.")))


def check_size(rows: int, columns: int, source: str) -> None:
    """Refuse a table that is too large to hold."""
    if rows * columns > MAX_CELLS:
        raise InputError(
            f"{source} has {rows:,} rows × {columns:,} columns, and the limit is {MAX_CELLS:,} "
            "cells.",
            Do("Delete the columns that are not needed, or give one routing per row."),
        )


def text_of(value: Any) -> str:
    """Any cell as text."""
    if type(value) is str:
        return value
    if isinstance(value, Grouped):
        value = value.value
    return as_name(value, "") if is_number(value) else str(value)


def letter(column: int) -> str:
    """A column as a spreadsheet names it.

    >>> letter(0), letter(26)
    ('A', 'AA')
    """
    earlier, last = divmod(column, 26)
    start = letter(earlier - 1) if earlier else ""
    return start + chr(ord("A") + last)
