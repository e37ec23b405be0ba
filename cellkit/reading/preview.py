"""How far a file gets in `read_shop`, for a form that helps the user to settle the rest."""

import warnings
from dataclasses import dataclass
from typing import Any

from ..errors import InputError, InputWarning
from ..shop.shop import Shop
from . import headers
from .reading import ROLES, opened, read_book
from .source import Book
from .table import letter
from .values import Reading


@dataclass(frozen=True)
class Preview:
    """What was understood of a file. What was not reached is empty or None."""

    sheets: list[str]  # none in a text file
    sheet: str
    header: list[str]  # as read_shop's arguments name the columns
    rows: dict[int, list[str]]  # the first under the header, by their number in the file
    layout: str | None  # "operations", "routings", "steps", "matrix" or "list"
    roles: dict[int, str]  # by column: an argument's name, or "step 1", "step 2", ...
    shop: Shop | None
    error: InputError | None
    warnings: list[InputWarning]


def preview(source: Any, n_rows: int = 8, **arguments: Any) -> Preview:
    """Try `read_shop` with these arguments, on a source or on a book that is already open."""
    given = {name: value for name, value in arguments.items() if value is not None}
    wanted = {role: given.pop(role) for role in ROLES if role in given}
    sheet, *lookups = (given.pop(name, None) for name in ("sheet", "quantities", "counts"))
    reading, sheets, shop, error = Reading(**given), [], None, None
    with warnings.catch_warnings(record=True, action="always") as caught:
        try:
            if not isinstance(source, Book):
                source = opened(source, wanted, reading)
            sheets = [name for name in source.sheets if name]
            shop = read_book(source, sheet, wanted, reading, *lookups)
        except InputError as refusal:
            error = refusal
    doubts = [w.message for w in caught or () if isinstance(w.message, InputWarning)]
    header, rows, roles = [], {}, {}
    if (table := reading.table) is not None:
        header = headers.unique_titles(table) or [letter(c) for c in range(table.width)]
        rows = {int(table.rows[k]): table.line(k) for k in range(min(n_rows, len(table)))}
        for role in () if shop or reading.found_layout in ("matrix", "list") else ROLES[::-1]:
            if len(found := headers.candidates(table, role, wanted)) == 1:
                roles[found[0]] = role
    roles |= {column: role for role, column in reading.columns.items()}
    layout = reading.found_layout
    return Preview(sheets, reading.sheet, header, rows, layout, roles, shop, error, doubts)
