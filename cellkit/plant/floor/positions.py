"""Reading where machines stand, from a table, a file, a dict or a list."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from ...errors import InputError
from ...helpers.wording import listing
from ...reading.source import open_book
from ...reading.values import as_number
from ...shop.names import as_list, selected
from ...shop.operations import Floats

_FARTHEST = 1e15


def read_points(source: Any, place: str, machines: Sequence[str] = ()) -> tuple[Floats, list[str]]:
    """Each row's x and y, no two the same, and its name from the column that has `machines`."""
    if isinstance(source, Mapping) and "content" not in source:  # an upload has content
        source = [[name, *as_list(xy, place, "(0, 2.5)")] for name, xy in source.items()]
    if isinstance(source, list | tuple | np.ndarray) and not any(
        isinstance(r, Mapping) for r in source
    ):
        given = [as_list(row, place, "(0, 2.5)") for row in source]
        if {*map(len, given)} not in ({2}, {3}):
            raise InputError(f"{place} needs an x and a y for each machine: {{'Saw': (0, 2.5)}}.")
        source = pd.DataFrame(given, columns=["machine", "x", "y"][-len(given[0]) :])
    table, header, axes = _find_table(source, place)
    rows = [table.line(row) for row in range(len(table))]
    texts = np.array([[row[k] for k in axes] for row in rows])
    point, comma = (np.vectorize(as_number)(texts, mark) for mark in ".,")
    xy = comma if np.isnan(comma).sum() < np.isnan(point).sum() else point
    doubt = np.char.count(texts, ",") * (point != comma) * np.isfinite([point, comma]).all()
    for row, axis in np.argwhere(~(np.abs(xy) < _FARTHEST) | (doubt > 0)):
        fault = "can be read in two ways" if doubt[row, axis] else "is no position"
        found = rows[row][axes[axis]]
        raise table.error(row, axes[axis], f"{found!r} {fault}. Write a number like 1200.5.")
    names = [f"row {number}" for number in table.rows]
    if machines:
        known, others = set(machines), [k for k in range(len(header)) if k not in axes]
        if not others:
            raise InputError(f"{place} has only x and y. Add a column named machine.")
        column = max(
            others, key=lambda k: (header[k] == "machine", len(known & {r[k] for r in rows}))
        )
        names = [row[column] for row in rows]
        table.require(np.array(names) == "", column, "machine")
    for x, y in xy[pd.DataFrame(xy).duplicated()]:
        both = listing(sorted(selected(names, (xy == (x, y)).all(axis=1))), quote=bool(machines))
        raise InputError(f"{place} puts {both} on one spot, ({x:g}, {y:g}). Give each its own.")
    return xy, names


def _find_table(source: Any, place: str) -> tuple[Any, list[str], list[int]]:
    """The rows under the first header that has x and y, that header, and those two columns."""
    sheets = open_book(source).sheets
    for name in sorted(sheets, key=lambda name: name != "Floor"):
        table = sheets[name]()
        for row in range(min(len(table) - 1, 20)):
            header = [title.casefold() for title in table.line(row)]
            words = [re.split(r"[\W_]+", title) for title in header]
            axes = [[k for k, own in enumerate(words) if axis in own] for axis in "xy"]
            if [*map(len, axes)] == [1, 1] and axes[0] != axes[1]:
                return table.below(row), header, axes[0] + axes[1]
    raise InputError(f"{place} has no rows under one x and one y. Head the columns machine, x, y.")
