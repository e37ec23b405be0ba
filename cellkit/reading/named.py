"""Looking for the columns that the user named, in every table of a sheet."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from . import headers
from .headers import Wanted
from .table import Table, text_of

# The others may stand on another sheet, or name a whole family of numbered columns.
_IN_THE_MAIN_TABLE = ("part", "machine", "routing", "order", "alternative", "start", "end")


def main_titles(wanted: Wanted) -> list[str]:
    """The titles that the user named, and that the table of the routings must have."""
    return [t for role in _IN_THE_MAIN_TABLE for t in headers.titles_in(wanted.get(role, False))]


def has_titles(header: Sequence[str], titles: list[str]) -> bool:
    """Whether a row has all of these titles, each as one column or as numbered columns."""
    stems = headers.families(header)
    return all(headers.named_columns(header, t) or headers.key(t) in stems for t in titles)


def row_with_titles(grid: Table, titles: list[str]) -> int | None:
    """The first row of a sheet that has all of these titles."""
    forms = {headers.without_spacing(title) for title in titles}
    forms |= {form.rpartition(".")[0] for form in forms} - {""}  # "Resource.1" is a second one
    is_title = np.array([headers.without_spacing(text_of(v)) in forms for v in grid.values])
    rows = np.flatnonzero(is_title[grid.codes].any(axis=1)).tolist()
    return next((row for row in rows if has_titles(grid.line(row), titles)), None)


def table_with_named_columns(grid: Table, header: list[str], wanted: Wanted) -> Table | None:
    """The part of a sheet that has the named columns, if the `header` that was found lacks some."""
    titles = main_titles(wanted)
    if has_titles(header, titles):
        return None
    row = row_with_titles(grid, titles)
    if row is None:
        return None
    grid = grid.take(slice(row, None))
    line = grid.line(0)
    # Tables that stand side by side have a column without a title between them.
    edges = np.flatnonzero(np.diff(grid.codes[0] > 0, prepend=False, append=False))
    for start, stop in edges.reshape(-1, 2):
        if stop - start > 1 and has_titles(line[start:stop], titles):
            codes = grid.codes[:, :stop].copy()
            codes[:, :start] = 0  # so that each column keeps its letter
            return replace(grid, codes=codes).take(codes.any(axis=1))
    return grid
