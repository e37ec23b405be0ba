"""Reading where machines stand, from a table, a file, a dict or a list."""

import re
from collections.abc import Collection, Mapping
from typing import Any

import numpy as np
import pandas as pd

from ...errors import InputError
from ...files.opening import is_upload, open_book
from ...files.tables import Table, folded
from ...files.values import numbers
from ...shop.names import as_list
from ...shop.operations import Floats
from .charts import check_room

FLOOR_SHEET = "Floor"  # in a saved workbook; it is tried before any other
_FARTHEST = 1e15  # beyond this, floating point cannot tell neighbouring positions apart
_HEADER_ROWS = 20  # the header is looked for in so many rows of each sheet
_EXAMPLE = "{'Saw': (0, 2.5)}"


def read_points(
    source: Any, machines: Collection[str] = (), may_repeat: Collection[Any] = ()
) -> tuple[Floats, list[str]]:
    """The x and y of each row of a table of distinct positions, and the machine of each.

    Args:
        source: A DataFrame, a file, an upload, a dict of pairs or a list of rows.
        machines: The names to expect. With none, no names are read.
        may_repeat: Positions, as lists, that several rows may have.
    """
    table, axes = _find_table(_as_table(source))
    xy = np.column_stack([numbers(table, axis) for axis in axes])
    for row, axis in np.argwhere(~(abs(xy) < _FARTHEST)):
        raise table.error(row, axes[axis], "this is not a position.", "Write it like 1200.5.")
    for x, y in xy[pd.DataFrame(xy).duplicated()]:
        if [x, y] not in may_repeat:
            fact = f"these are at one location, ({x:g}, {y:g})."
            raise table.error((xy == (x, y)).all(axis=1), None, fact, "Give each its own.")
    if not machines:
        return xy, []

    def likelihood(column: int) -> tuple[bool, bool, int]:
        n_known = len(set(table.cells(column)).intersection(machines))
        return column not in axes, table.header[column].casefold() == "machine", n_known

    column = max(range(table.width), key=likelihood)
    if column in axes:
        raise InputError("The positions are only x and y.", "Add a column named machine.")
    return xy, table.names(column, "machine")


def _as_table(source: Any) -> Any:
    """A dict of pairs or a list of rows as a DataFrame. Anything else is left for the reader."""
    if not isinstance(source, Mapping | list | tuple | np.ndarray) or (
        is_upload(source) and source
    ):
        return source
    check_room(0, len(source))
    if isinstance(source, Mapping):
        source = [[name, *as_list(xy, "the positions", _EXAMPLE)] for name, xy in source.items()]
    rows = [as_list(row, "the positions", _EXAMPLE) for row in source]
    if set(map(len, rows)) not in ({2}, {3}):
        raise InputError("Each position needs an x and a y.", f"Write it like {_EXAMPLE}.")
    return pd.DataFrame(rows, columns=["machine", "x", "y"][-len(rows[0]) :])


def _find_table(source: Any) -> tuple[Table, list[int]]:
    """The rows below the first header that has one x and one y, and those two columns."""
    book = open_book(source)
    for sheet in sorted(book.sheets, key=FLOOR_SHEET.__ne__):
        table = book.grid(sheet)
        for row in range(min(len(table) - 1, _HEADER_ROWS)):
            words = [re.split(r"[\W_]+", title) for title in folded(table.line(row))]  # of "X (m)"
            x, y = ([at for at, own in enumerate(words) if axis in own] for axis in "xy")
            if len(x) == len(y) == 1 and x != y:
                return table.below(row), x + y
    raise InputError(
        f"{book.name} has no rows below a header with one x and one y.",
        "Name the columns machine, x and y.",
    )
