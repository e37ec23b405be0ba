"""How far a file gets in `read_shop`, for a form that helps the user to settle the rest."""

import warnings
from dataclasses import dataclass
from typing import Any

from ...errors import InputError, InputWarning
from ...shop.shop import Shop
from . import headers
from .request import ROLES, Request, make_request
from .source import Book
from .stages import opened, run_stages, warn_of_doubts
from .table import Table, letter


@dataclass(frozen=True)
class Preview:
    """What was understood of a file. What was not reached is empty or None.

    Attributes:
        sheets: The names of the sheets. A text file has none.
        sheet: The sheet that was read.
        header: The titles of the columns, as the arguments of `read_shop` name them.
        rows: The first rows under the header, by their number in the file.
        layout: "operations", "routings", "steps", "matrix" or "list".
        roles: What each used column is for: an argument's name, or "step 1", "step 2" and so on.
        shop: The shop, unless the file is refused.
        error: Why the file is refused.
        warnings: What is doubtful in the shop.
        table: All the rows under the header.
    """

    sheets: list[str]
    sheet: str
    header: list[str]
    rows: dict[int, list[str]]
    layout: str | None
    roles: dict[int, str]
    shop: Shop | None
    error: InputError | None
    warnings: list[InputWarning]
    table: Table | None = None


def preview(source: Any, n_rows: int = 8, **arguments: Any) -> Preview:
    """Try `read_shop`, and report on it without raising or warning.

    Args:
        source: Whatever `read_shop` takes, or a book that is already open.
        n_rows: How many rows to show.
        arguments: The other arguments of `read_shop`.
    """
    request = make_request(arguments)
    reading = request.reading
    sheets = []
    shop = None
    error = None
    with warnings.catch_warnings(record=True, action="always") as caught:
        try:
            book = source if isinstance(source, Book) else opened(source, request.wanted, reading)
            sheets = [name for name in book.sheets if name]
            shop = run_stages(book, request)
            warn_of_doubts(reading)
        except InputError as refusal:
            error = refusal
    doubts = [w.message for w in caught or () if isinstance(w.message, InputWarning)]
    table = reading.table
    if table is None:
        return Preview(sheets, reading.sheet, [], {}, None, {}, shop, error, doubts)
    return Preview(
        sheets=sheets,
        sheet=reading.sheet,
        header=headers.unique_titles(table) or [letter(column) for column in range(table.width)],
        rows={int(table.rows[k]): table.line(k) for k in range(min(n_rows, len(table)))},
        layout=reading.found_layout,
        roles=_roles(table, request, is_read=shop is not None),
        shop=shop,
        error=error,
        warnings=doubts,
        table=table,
    )


def _roles(table: Table, request: Request, is_read: bool) -> dict[int, str]:
    """Each column's role. In a table that was refused, that is as far as its titles show it."""
    reading = request.reading
    roles = {}
    if not is_read and reading.found_layout not in ("matrix", "list"):
        for role in reversed(ROLES):
            columns = headers.candidates(table, role, request.wanted)
            if len(columns) == 1:
                roles[columns[0]] = role
    return roles | {column: role for role, column in reversed(reading.columns.items())}
