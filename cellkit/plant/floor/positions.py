"""Reading where machines stand, from a table, a file, a dict or a list."""

import re
from collections.abc import Collection, Mapping
from typing import Any

import numpy as np
import pandas as pd

from ...errors import InputError
from ...files.reading.source import open_book
from ...files.reading.values import as_number
from ...messages import Do
from ...shop.names import as_list
from ...shop.operations import Floats
from ...wording import listing

FLOOR_SHEET = "Floor"  # in a saved workbook; it is tried before any other
_FARTHEST = 1e15  # beyond this, floating point cannot tell neighbouring positions apart
_HEADER_ROWS = 20  # the header is looked for in so many rows of each sheet


def read_points(
    source: Any, subject: str, machines: Collection[str] = (), may_repeat: Collection[Any] = ()
) -> tuple[Floats, np.ndarray]:
    """The x and y of each row of a table of distinct positions, and the machine of each.

    Args:
        source: A DataFrame, a file, an upload, a dict of pairs or a list of rows.
        subject: What the table holds, for messages: "positions" or "locations".
        machines: The names to expect. With none, the rows are named by their numbers.
        may_repeat: Positions, as lists, that several rows may have.
    """
    place = f"The table of {subject}"
    table, axes = _find_table(_as_table(source, place), place)
    xy = _coordinates(table[axes], place)
    names = np.array([f"row {number}" for number in table.index], object)
    others = table.drop(columns=axes)
    if machines:
        if others.empty:
            raise InputError(f"{place} has only x and y.", Do("Add a column named machine."))
        n_known = others.isin(machines).sum()
        names = others["machine" if "machine" in others else n_known.idxmax()].to_numpy(object)

    for x, y in xy[pd.DataFrame(xy).duplicated()]:
        if [x, y] not in may_repeat:
            together = listing(sorted(names[(xy == (x, y)).all(axis=1)]), quote=bool(machines))
            raise InputError(
                f"{place} puts {together} at one location, ({x:g}, {y:g}).",
                Do("Give each a location of its own."),
            )
    return xy, names


def _as_table(source: Any, place: str) -> Any:
    """A dict of pairs or a list of rows as a DataFrame. Anything else is left for the reader."""
    if isinstance(source, Mapping) and "content" not in source:  # an upload has content
        source = [[name, *as_list(xy, place.lower(), "(0, 2.5)")] for name, xy in source.items()]
    is_list = isinstance(source, list | tuple | np.ndarray)
    if not is_list or any(isinstance(row, Mapping) for row in source):  # a list of uploads
        return source
    rows = [as_list(row, place.lower(), "(0, 2.5)") for row in source]
    if set(map(len, rows)) not in ({2}, {3}):
        raise InputError(
            f"{place} needs an x and a y for each machine.", Do("Write it like {'Saw': (0, 2.5)}.")
        )
    return pd.DataFrame(rows, columns=["machine", "x", "y"][-len(rows[0]) :])


def _find_table(source: Any, place: str) -> tuple[pd.DataFrame, list[str]]:
    """The text below the first header that has one x and one y, and the titles of those two."""
    sheets = open_book(source).sheets
    for name in sorted(sheets, key=FLOOR_SHEET.__ne__):
        table = sheets[name]()
        for row in range(min(len(table) - 1, _HEADER_ROWS)):
            header = pd.Index(table.line(row)).str.casefold()
            # A title has the word among others, as "X (m)" and "pos_x" do.
            x, y = (
                [title for title in header if axis in re.split(r"[\W_]+", title)] for axis in "xy"
            )
            if len(x) == len(y) == 1 and x != y:
                lines = map(table.line, range(row + 1, len(table)))
                frame = pd.DataFrame(lines, table.rows[row + 1 :], header)
                return frame.loc[:, ~header.duplicated()], x + y
    raise InputError(
        f"{place} has no rows below a header with one x and one y.",
        Do("Name the columns machine, x and y."),
    )


def _coordinates(texts: pd.DataFrame, place: str) -> Floats:
    """The x and y of each row, with the decimal mark that makes more of them numbers."""
    readings = [np.vectorize(as_number)(texts, mark) for mark in ".,"]
    xy = min(readings, key=lambda numbers: np.isnan(numbers).sum())
    has_comma = texts.map(lambda text: "," in text).to_numpy()
    is_ambiguous = np.isfinite(readings).all() & has_comma & np.not_equal(*readings)
    for row, axis in np.argwhere(~(abs(xy) < _FARTHEST) | is_ambiguous):
        fault = "can be read in two ways" if is_ambiguous[row, axis] else "is not a position"
        raise InputError(
            f"{place}, row {texts.index[row]}, column {texts.columns[axis]!r}: "
            f"{texts.iat[row, axis]!r} {fault}.",
            Do("Write a number like 1200.5."),
        )
    return xy
