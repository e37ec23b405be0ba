"""Looking for the columns that the user named, in every table of a sheet."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from . import headers
from .header_rows import with_header
from .headers import Wanted
from .source import Book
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
    """The part of a sheet that has the named columns, or None if that is the table of `header`.

    It is not, if the header lacks one of them, or if it spans two tables that both have one.
    """
    titles = main_titles(wanted)
    is_twice = any(len(headers.named_columns(header, title)) > 1 for title in titles)
    if has_titles(header, titles) and not (is_twice and "" in header):
        return None
    return table_with_titles(grid, titles)


def table_with_titles(grid: Table, titles: list[str]) -> Table | None:
    """The part of a sheet that starts with a header with these titles, without its neighbours."""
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


def with_table_of(book: Book, title: Any, main: Table) -> Book:
    """The book in which to look for a named column that the `main` table may lack.

    If the column is in a table beside or under another, the book has just that table, as a sheet.
    """
    if not isinstance(title, str) or headers.named_columns(main.header, title):
        return book
    grids = [grid for grid in (read() for read in book.sheets.values()) if len(grid)]
    others = [grid for grid in grids if grid.source != main.source]
    if any(has_titles(with_header(grid, {"quantity": title}).header, [title]) for grid in others):
        return book
    table = next(filter(None, (table_with_titles(grid, [title]) for grid in grids)), None)
    if table is None:
        return book
    gaps = np.flatnonzero(np.diff(table.rows[1:]) > 1)
    up_to_gap = table.take(slice(gaps[0] + 2)) if len(gaps) else table
    return replace(book, sheets={f"table of {title}": lambda: up_to_gap})
