"""A sheet of cells, whatever file it came from, that can say where each cell was."""

import datetime as dt
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..errors import InputError
from ..helpers.arguments import is_number
from ..helpers.wording import listing
from ..shop.names import CONTROL, as_name, trimmed
from ..shop.operations import Ints

MAX_CELLS = 50_000_000
TIMES = (dt.date, dt.time, dt.timedelta)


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
class Table:
    """The rows that are not empty. Each distinct value is kept once, so work is done once."""

    codes: NDArray[np.intp]  # rows × columns, positions in `values`; 0 is the blank
    values: NDArray[np.object_]  # trimmed text, numbers, times, Broken or Grouped
    rows: Ints  # as a spreadsheet numbers them
    source: str
    delimiter: str | None = None  # of a text file
    header: tuple[str, ...] = ()  # once the header row has been taken off
    across: Ints | None = None  # each row's column in the file, in a table of picked cells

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
        codes, values = self.codes[rows, columns], self.values
        if texts is not None:
            codes, values = pd.factorize(np.array(["", *texts], dtype=object))
            codes = codes[1:]
        across = np.broadcast_to(columns, len(rows))
        table = replace(self, codes=codes[:, None], values=values)
        return replace(table, rows=self.rows[rows], across=across)

    def with_texts(self, cells: Any, texts: Sequence[str]) -> "Table":
        """The table with other text in the cells that `cells` indexes."""
        same, values = pd.factorize(np.append(self.values, np.array(texts, dtype=object)))
        codes = self.codes.copy(order="K")
        codes[cells] = same[len(self.values) :]
        return replace(self, codes=codes, values=values)

    def texts(self, column: int, most: int | None = None) -> list[str]:
        """A column's distinct values as text: all, or those of its first `most` filled cells."""
        codes = self.codes[:, column]
        return [text_of(value) for value in self.values[pd.unique(codes[codes > 0][:most])]]

    def line(self, row: int) -> list[str]:
        """A row as text."""
        return [text_of(value) for value in self.values[self.codes[row]]]

    def distinct(self, column: int) -> tuple[Ints, list[Any], Ints]:
        """Each row's position among the column's values (−1 if blank), those, and a row of each."""
        codes = self.codes[:, column]
        row_of = np.full(len(self.values), -1)
        row_of[codes[::-1]] = np.arange(len(codes) - 1, -1, -1)  # the first row is written last
        first = np.sort(row_of[1:][row_of[1:] >= 0])
        position = np.full(len(self.values), -1)
        position[codes[first]] = np.arange(len(first))
        return position[codes], self.values[codes[first]].tolist(), first

    def parsed(self, column: int, parse: Callable[[Any], Any]) -> tuple[Ints, list[Any]]:
        """Like `distinct`, with each value parsed. `parse` refuses one by raising a ValueError."""
        index, values, first = self.distinct(column)
        results = []
        try:
            for value in values:
                if isinstance(value, Broken):
                    raise ValueError(value.why)
                results.append(parse(value))
        except ValueError as error:
            raise self.error(first[len(results)], column, str(error)) from None
        return index, results

    def names(self, column: int) -> tuple[Ints, list[str]]:
        """Each row's position among the column's distinct names (−1 if blank), and those names."""
        index, names, _ = self.distinct(column)
        if set(map(type, names)) == {str} and "".join(names).isprintable():
            return index, names
        index, names = self.parsed(column, self.name)
        same, distinct = pd.factorize(np.array(names, dtype=object))  # 7 and "7" are one name
        return np.append(same, -1)[index], distinct.tolist()

    def name(self, value: Any) -> str:
        """The name in a cell, or a ValueError that says why it holds none."""
        text = text_of(value)
        if isinstance(value, Broken):
            raise ValueError(value.why)
        if isinstance(value, TIMES):
            raise ValueError(f"Excel made the date {text} of a name. {RETYPE}")
        if CONTROL.search(text):
            raise ValueError(f"{text!r} holds a control character. Retype the name.")
        if self.delimiter and "\n" in text and text.count(self.delimiter) > 1:
            raise ValueError(f"{text!r:.60} runs over several rows. Remove the stray quote mark.")
        return text

    def broken(self, codes: NDArray[np.intp]) -> Iterator[tuple[Any, str]]:
        """The places in some of the table's `codes` that hold no value, and why."""
        for code in np.flatnonzero(np.bincount(codes.ravel(order="K"))):
            if isinstance(value := self.values[code], Broken):
                yield np.argwhere(codes == code)[0], value.why

    def require(self, missing: NDArray[np.bool_], column: int, what: str) -> None:
        """Refuse the first row that is `missing` its value."""
        if missing.any():
            message = f"the {what} is missing. Fill it in, or delete the row if it is not data."
            raise self.error(missing.argmax(), column, message)

    def error(self, rows: Any, column: int, message: str, **remedies: Any) -> InputError:
        """An error that starts with the place of one or more cells of a column."""
        numbers = [str(number) for number in np.atleast_1d(self.rows[rows])]
        column = column if self.across is None else int(np.min(self.across[rows]))
        title = self.header[column] if column < len(self.header) else ""
        return InputError(
            f"{self.source}, row{'s' * (len(numbers) > 1)} {listing(numbers)}, "
            f"column {letter(column)}{f' ({title!r})' if title else ''}: {message}",
            **remedies,
        )


RETYPE = "Format the column as Text and type it again."


def make_table(cells: NDArray[np.object_], rows: Sequence[int] | Ints, source: str) -> Table:
    """The table of a 2-D array of values, in which None, NaN and spaces are blank."""
    codes, raw = pd.factorize(cells.ravel(order="F"))
    values = ["", *(trimmed(value) if isinstance(value, str) else value for value in raw.tolist())]
    return coded_table((codes + 1).reshape(cells.shape, order="F"), values, rows, source)


def coded_table(
    codes: NDArray[np.intp],
    values: Sequence[Any],
    rows: Sequence[int] | Ints,
    source: str,
    delimiter: str | None = None,
) -> Table:
    """The table of positions in `values`, which start with the blank and may hold repeats."""
    same, distinct = pd.factorize(np.fromiter(values, dtype=object, count=len(values)))
    table = Table(same[codes.T].T, distinct, np.asarray(rows, dtype=np.int64), source, delimiter)
    filled = table.codes.any(axis=1)
    return table if filled.all() else table.take(filled)


def frame_table(frame: pd.DataFrame) -> Table:
    """A DataFrame as it would be saved, with its header as row 1. Default labels are left out."""
    check_size(len(frame), frame.shape[1], "The DataFrame")

    def default(labels: pd.Index) -> bool:
        return labels.name is None and labels.equals(pd.RangeIndex(len(labels)))

    cells = np.empty((len(frame) + 1, frame.shape[1]), dtype=object)
    cells[1:] = frame.to_numpy(dtype=object)
    for column in np.flatnonzero(frame.dtypes == np.dtype(object)):
        if pd.api.types.infer_dtype(cells[1:, column]).startswith("mixed"):
            cells[1:, column] = [_scalar(value) for value in cells[1:, column]]
    if not default(frame.columns):
        cells[0] = list(map(_title, frame.columns))
    if not default(frame.index):
        levels = range(frame.index.nlevels)
        labels = [[frame.index.names[k], *frame.index.get_level_values(k)] for k in levels]
        cells = np.hstack([np.array(labels, dtype=object).T, cells])
    return make_table(cells, np.arange(len(cells)) + 1, "The DataFrame")


def _title(label: Any) -> Any:
    """A column's label: its lowest level, leaving out those that pandas made up for blanks."""
    levels = label if isinstance(label, tuple) else (label,)
    return next((t for t in levels[::-1] if not re.fullmatch(r"(Unnamed: \d.*)?", str(t))), "")


def _scalar(value: Any) -> Any:
    """A DataFrame's cell as a spreadsheet could hold it. A list is a routing."""
    if isinstance(value, list | tuple | np.ndarray):
        return " → ".join(map(text_of, value))
    if isinstance(value, bool):
        return str(value)
    return (
        value if pd.api.types.is_scalar(value) else Broken(f"{value!r:.40} is no text or number.")
    )


def check_size(rows: int, columns: int, source: str) -> None:
    """Refuse a table that is too large to hold."""
    if rows * columns > MAX_CELLS:
        raise InputError(
            f"{source} has {rows:,} rows × {columns:,} columns, and the limit is {MAX_CELLS:,} "
            "cells. Delete the columns that are not needed, or give one routing per row."
        )


def text_of(value: Any) -> str:
    """Any cell as text."""
    if type(value) is str:
        return value
    value = value.value if isinstance(value, Grouped) else value
    return as_name(value, "") if is_number(value) else str(value)


def letter(column: int) -> str:
    """A column as a spreadsheet names it.

    >>> letter(0), letter(26)
    ('A', 'AA')
    """
    return (letter(column // 26 - 1) if column >= 26 else "") + chr(65 + column % 26)
