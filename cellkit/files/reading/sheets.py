"""Which sheet of a workbook holds the routings, and the facts about parts on its other sheets."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from ...errors import InputError
from ...messages import Change, Do
from . import headers
from .header_rows import with_header
from .headers import Wanted, layout_of
from .layouts.choosing import READERS
from .layouts.columns import products_in
from .layouts.found import Found
from .layouts.matrices import Matrix
from .named import has_titles, main_titles, row_with_titles
from .source import Book
from .state import Reading
from .table import Table
from .values import one_each

_DESIGN_SHEETS = {"Summary", "Machines", "Parts", "Operations"}
_Test = Callable[[Table], object]


def main_sheet(book: Book, sheet: str | int | None, wanted: Wanted) -> str:
    """The sheet asked for, or else the first that passes the strictest test that any passes."""
    if sheet is None and _DESIGN_SHEETS.issubset(book.sheets) and book.ours:
        return "Operations"  # a plan's workbook has other operations before the shop's own
    names = list(book.sheets) if sheet is None else [book.sheet_name(sheet)]
    visible = [name for name in names if name not in book.hidden]
    searches = [(names, len)] if len(names) == 1 else _searches(visible, names, wanted)
    for group, test in searches:
        for name in group:
            table = book.sheets[name]()
            if not len(table) or not test(table):
                continue
            if name in book.hidden and sheet is None:
                raise InputError(
                    f"{table.source} is hidden, and no visible sheet shows routings.",
                    Change("set", "sheet", [name], "to read it"),
                    sheet=[name, *visible],
                )
            return name
    source = book.sheets[names[-1]]().source if names else book.name
    raise InputError(f"{source} is empty.", Do("Check the file."))


def _searches(
    visible: list[str], names: list[str], wanted: Wanted
) -> list[tuple[list[str], _Test]]:
    """The sheets to look through and what to look for, in turn."""
    titles = main_titles(wanted)

    def has_routings(table: Table) -> bool:
        return layout_of(with_header(table, wanted), wanted) in READERS

    def has_named_columns(table: Table) -> bool:
        if has_titles(with_header(table, wanted).header, titles):
            return True
        return row_with_titles(table, titles) is not None

    def has_a_named_column(table: Table) -> bool:
        header = with_header(table, wanted).header
        return any(has_titles(header, [title]) for title in titles)

    def has_both(table: Table) -> bool:
        return has_named_columns(table) and has_routings(table)

    def has_matrix(table: Table) -> bool:
        return Matrix(table, wanted).likely

    searches: list[tuple[list[str], _Test]] = []
    if titles:
        searches.append((visible, has_both))
    if wanted.get("machine") or wanted.get("routing"):
        searches += [(visible, has_named_columns), (names, has_named_columns)]
        searches.append((visible, has_a_named_column))  # another is then misspelt
    searches += [(visible, has_routings), (visible, has_matrix)]
    searches += [(names, has_routings), (names, has_matrix)]
    if titles:
        searches.append((visible, has_named_columns))
    return [*searches, (names, len)]


def read_from_other_sheets(
    found: Found, role: str, book: Book, wanted: Wanted, reading: Reading
) -> bool:
    """Read each part's "lot" or "product" from another sheet. Says whether one has it."""
    for name in book.sheets:
        grid = book.sheets[name]()
        if name == reading.sheet or not len(grid):
            continue
        body = with_header(grid, wanted)
        parts = headers.candidates(body, "part", wanted) or headers.candidates(body, "part", {})
        columns = headers.candidates(body, role, wanted)
        parts = [column for column in parts if column not in columns]
        if not parts or not columns:
            continue
        index, names = body.names(parts[0])
        owner = np.append(pd.Index(found.parts).get_indexer(names), -1)[index]
        if role == "lot":
            found.lots = one_each(body, columns[0], owner, found.parts, role, reading)
        else:
            found.products = products_in(body, columns[0], owner, found.parts)
        n_given = len(np.unique(owner[owner >= 0]))
        reading.notes.append(
            f"The {role} of {n_given:,} of the {len(found.parts):,} parts is from {body.source}, "
            f"column {body.header[columns[0]]!r}."
        )
        return True
    return False
