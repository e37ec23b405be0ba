"""Reading where machines stand, from a table, a file, a dict or a list."""

import re
from collections.abc import Collection, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...errors import InputError
from ...files.reading.source import open_book
from ...files.reading.table import Table
from ...files.reading.values import as_number
from ...messages import Do
from ...shop.names import as_list, selected
from ...shop.operations import Floats
from ...wording import listing

FLOOR_SHEET = "Floor"  # in a saved workbook; it is tried before any other
_FARTHEST = 1e15  # beyond this, floating point cannot tell neighbouring positions apart
_HEADER_ROWS = 20  # the header is looked for in so many rows of each sheet


class Points(NamedTuple):
    """The rows of a table of positions."""

    xy: Floats
    names: list[str]  # the machine of each row, or its number in the file if none are wanted


class _Found(NamedTuple):
    """A table with a column for x and one for y."""

    table: Table  # the rows below the header
    header: list[str]  # in lower case
    axes: list[int]  # the columns of x and y


def read_points(
    source: Any,
    subject: str,
    machines: Sequence[str] = (),
    may_repeat: Collection[tuple[float, float]] = (),
) -> Points:
    """Read a table of distinct positions.

    Args:
        source: A DataFrame, a file, an upload, a dict of pairs or a list of rows.
        subject: What the table holds, for messages: "positions" or "locations".
        machines: The names to expect. With none, the table needs no column of names.
        may_repeat: Positions that several rows may have.
    """
    place = f"The table of {subject}"
    found = _find_table(_as_table(source, subject), place)
    rows = [found.table.line(row) for row in range(len(found.table))]
    xy = _coordinates(found, rows)
    if machines:
        names = _machine_names(found, rows, set(machines), place)
    else:
        names = [f"row {number}" for number in found.table.rows]

    repeated = [(x, y) for x, y in xy[pd.DataFrame(xy).duplicated()] if (x, y) not in may_repeat]
    if repeated:
        x, y = repeated[0]
        together = sorted(selected(names, (xy == (x, y)).all(axis=1)))
        raise InputError(
            f"{place} puts {listing(together, quote=bool(machines))} at one location, "
            f"({x:g}, {y:g}).",
            Do("Give each a location of its own."),
        )
    return Points(xy, names)


def _as_table(source: Any, subject: str) -> Any:
    """A dict of pairs or a list of rows as a DataFrame. Anything else is left for the reader."""
    if isinstance(source, Mapping) and "content" not in source:  # an upload has content
        source = [[name, *as_list(xy, subject, "(0, 2.5)")] for name, xy in source.items()]
    if not isinstance(source, list | tuple | np.ndarray):
        return source
    if any(isinstance(row, Mapping) for row in source):  # a list of uploads
        return source
    rows = [as_list(row, subject, "(0, 2.5)") for row in source]
    lengths = {len(row) for row in rows}
    if lengths == {2}:
        return pd.DataFrame(rows, columns=["x", "y"])
    if lengths == {3}:
        return pd.DataFrame(rows, columns=["machine", "x", "y"])
    raise InputError(
        f"The table of {subject} needs an x and a y for each machine.",
        Do("Write it like {'Saw': (0, 2.5)}."),
    )


def _find_table(source: Any, place: str) -> _Found:
    """The rows below the first header that has one x and one y."""
    sheets = open_book(source).sheets
    for name in sorted(sheets, key=lambda name: name != FLOOR_SHEET):
        table = sheets[name]()
        for row in range(min(len(table) - 1, _HEADER_ROWS)):
            header = [title.casefold() for title in table.line(row)]
            x_columns = _columns_with("x", header)
            y_columns = _columns_with("y", header)
            if len(x_columns) == len(y_columns) == 1 and x_columns != y_columns:
                return _Found(table.below(row), header, x_columns + y_columns)
    raise InputError(
        f"{place} has no rows below a header with one x and one y.",
        Do("Name the columns machine, x and y."),
    )


def _columns_with(word: str, header: list[str]) -> list[int]:
    """The columns whose title has this word, as "X (m)" and "pos_x" have "x"."""
    return [column for column, title in enumerate(header) if word in re.split(r"[\W_]+", title)]


def _coordinates(found: _Found, rows: list[list[str]]) -> Floats:
    """The x and y of each row, with the decimal mark that makes more of them numbers."""
    texts = np.array([[row[column] for column in found.axes] for row in rows])
    with_point = np.vectorize(as_number)(texts, ".")
    with_comma = np.vectorize(as_number)(texts, ",")
    xy = with_comma if np.isnan(with_comma).sum() < np.isnan(with_point).sum() else with_point
    both_marks_fit = np.isfinite([with_point, with_comma]).all()
    is_ambiguous = both_marks_fit & (np.char.count(texts, ",") > 0) & (with_point != with_comma)
    faulty = np.argwhere(~(np.abs(xy) < _FARTHEST) | is_ambiguous)
    if len(faulty):
        row, axis = faulty[0]
        column = found.axes[axis]
        fault = "can be read in two ways" if is_ambiguous[row, axis] else "is not a position"
        fact = f"{rows[row][column]!r} {fault}."
        raise found.table.error(row, column, fact, Do("Write a number like 1200.5."))
    return xy


def _machine_names(found: _Found, rows: list[list[str]], known: set[str], place: str) -> list[str]:
    """The column that is named "machine", or else the one that holds the most known names."""
    others = [column for column in range(len(found.header)) if column not in found.axes]
    if not others:
        raise InputError(f"{place} has only x and y.", Do("Add a column named machine."))

    def likelihood(column: int) -> tuple[bool, int]:
        return found.header[column] == "machine", len(known & {row[column] for row in rows})

    column = max(others, key=likelihood)
    names = [row[column] for row in rows]
    found.table.require(np.array(names) == "", column, "machine")
    return names
