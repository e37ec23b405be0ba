"""`read_shop`: its arguments, and the stages from a file to a shop."""

from functools import partial
from typing import Any

import numpy as np

from ..errors import InputError, warn
from ..helpers.arguments import choice
from ..helpers.wording import listing
from ..shop.shop import Shop
from . import headers
from .checks import check_names
from .finding import find_table
from .headers import Wanted
from .layouts.choosing import main_sheet, read_layout, read_rows, refuse_large_matrix
from .layouts.found import Found
from .lookups import given_counts, other_quantities
from .saved import in_design, saved_table, with_parts_sheet
from .source import Book, open_book
from .table import Table
from .values import Reading, is_numeric

ROLES = ("part", "machine", "order", "quantity", "routing", "time", "alternative")


def read_shop(
    path: Any,
    part: str | tuple[str, ...] | None = None,
    machine: str | None = None,
    order: str | tuple[str, str] | bool | None = None,
    quantity: str | bool | None = None,
    routing: str | bool | None = None,
    sheet: str | int | None = None,
    *,
    quantities: Any = None,
    rows: str | None = None,
    layout: str | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    dayfirst: bool | None = None,
    encoding: str | None = None,
    time: str | bool | None = None,
    time_per: str = "piece",
    alternative: str | bool | None = None,
    counts: Any = None,
    verbatim: bool = False,
) -> Shop:
    """Read a shop from CSV, text or a workbook: a path, an open file, an upload or a DataFrame.

    The usual layouts and headers need no arguments, and the shop's summary says how the file was
    understood. Where a file is ambiguous, the error names the argument that settles it.

    part, machine, order, quantity, routing: a column's header, or False to use no such column.
    sheet: a name, or a position from 0. quantities: another sheet's name, a file, or a dict.
    rows: "machines" or "parts", for a matrix. layout: "steps" or "matrix", for numbered columns.
    separator: between a routing's machines. decimal: "." or ",". dayfirst: for dates like 01/02.
    time: the column of operation times; time_per: "piece", or "batch" for the whole quantity.
    alternative: the column that tells a part's routes apart. counts: the machines on hand, given
    like quantities. verbatim: take every name for a machine's, even N/A or M1(5).

    >>> import io
    >>> shop = read_shop(io.StringIO("Item;Qty;Route\\nP1;1.200,5;Band Saw > CNC-1"))
    >>> shop.routings["P1"], shop.quantities["P1"]
    (('Band Saw', 'CNC-1'), 1200.5)
    """
    titles = part, machine, order, quantity, routing, time, alternative
    wanted = {role: title for role, title in zip(ROLES, titles, strict=True) if title is not None}
    reading = Reading(separator, decimal, dayfirst, rows, layout, encoding, time_per, verbatim)
    _check_arguments(wanted, reading)
    return read_book(opened(path, wanted, reading), sheet, wanted, reading, quantities, counts)


def opened(source: Any, wanted: Wanted, reading: Reading) -> Book:
    """The file's sheets. One with too many machines is refused by its first rows."""
    glance = partial(refuse_large_matrix, wanted=wanted, reading=reading)
    return open_book(source, reading.encoding, headers.named_words(wanted), glance)


def read_book(
    book: Book,
    sheet: str | int | None,
    wanted: Wanted,
    reading: Reading,
    quantities: Any = None,
    counts: Any = None,
) -> Shop:
    """The stages in turn, for an open file: grid, table, layout, operations, checks, shop."""
    _check_arguments(wanted, reading)
    reading.sheet = main_sheet(book, sheet, wanted)
    if sheet is None and (others := [name for name in book.sheets if name != reading.sheet]):
        reading.notes.append(f"Other sheets: {listing(others)}.")
    grid = book.sheets[reading.sheet]()
    own = wanted if quantities is None else {**wanted, "quantity": False}
    otherwise = reading.layout or wanted.get("routing") or False in map(wanted.get, ROLES[:2])
    if not otherwise and (saved := saved_table(book, reading)):
        found = read_rows("operations", saved[0], {**saved[1], **own}, reading)
    else:
        found = read_layout(*find_table(grid, wanted, reading), own, reading)
    body = reading.table or grid
    if not reading.verbatim:
        check_names(found, body, wanted, reading)

    if quantities is not None or (found.quantity is None and wanted.get("quantity") is not False):
        found.quantity = other_quantities(book, quantities, found.parts, wanted, reading)
        if found.quantity is None:
            headers.column(body, "quantity", wanted)  # refuses one that was named
            _doubt_ones(body, reading)
    if counts is not None:
        found.counts = given_counts(book, counts, found.machines, reading)
    _time_per_piece(found, wanted, reading, grid.source)

    shop = found.shop(_notes(found, body, book, reading))
    if in_design(book, reading) and "quantity" in reading.columns:
        shop = with_parts_sheet(book, shop)
    for doubt in reading.doubts:
        warn(str(doubt), **doubt.remedies)
    return shop


def _notes(found: Found, body: Table, book: Book, reading: Reading) -> list[str]:
    """How the file was understood, for the shop's summary."""
    used = [f"{role} = {body.header[column]!r}" for role, column in reading.columns.items()]
    how = f"Read {', '.join([body.source, *book.notes])}, as {found.layout}"
    notes = [f"{how}: {listing(used)}." if used else f"{how}.", *reading.notes]
    if used and (rest := [body.header[c] for c in reading.free(body) if body.header[c]]):
        notes.append(f"Columns not used: {listing(rest, 5)}.")
    return notes


def _doubt_ones(body: Table, reading: Reading) -> None:
    """Doubt that each quantity is 1, if an unused column of numbers sounds like quantities."""
    part = reading.columns.get("part")
    unknown = part is not None and headers.header_score(body.header) < 2  # the language

    def one_for_each_part(c: int) -> bool:
        texts, pairs = body.texts(c), np.unique(body.codes[:, [part or 0, c]], axis=0)
        whole = all(map(str.isdecimal, texts)) and len(set(map(len, texts))) > 1
        return whole and len(pairs) <= len(body.texts(part or 0)) + 1

    alike = [
        title
        for c, title in enumerate(body.header)
        if c not in reading.columns.values() and any(map(is_numeric, body.texts(c, 20)))
        if headers.hints(title, "quantity")
        or (unknown and not headers.hints(title, "amount") and one_for_each_part(c))
    ]
    if alike:
        message = (
            f"{body.source}: each quantity is 1, and {listing(alike, quote=True)} went unused. "
            f"Pass quantity={alike[0]!r} to use it, or quantity=False to confirm."
        )
        reading.doubts.append(InputError(message, quantity=[*alike, False]))


def _check_arguments(wanted: Wanted, reading: Reading) -> None:
    for name, options in (
        ("rows", ("machines", "parts")),
        ("layout", ("steps", "matrix")),
        ("decimal", (".", ",")),
        ("time_per", ("piece", "batch")),
    ):
        if (value := getattr(reading, name)) is not None:
            choice(value, name, options)
    for role in ROLES[:5]:
        if wanted.get(role) is True:
            raise InputError(f"{role} is True. Give a column's header, or False for none.")
    if not isinstance(reading.separator, str | None):
        raise InputError(f"separator is {reading.separator!r}. Give text, such as '>'.")
    if wanted.get("machine") and wanted.get("routing"):
        raise InputError(
            "machine and routing are both given. Pass machine for one operation per row, "
            "or routing for one routing per row."
        )


def _time_per_piece(found: Found, wanted: Wanted, reading: Reading, source: str) -> None:
    """Turn the times that were found into times for one piece."""
    if wanted.get("time") is False:
        found.times = None
    elif found.times is None:
        if wanted.get("time") or reading.time_per == "batch":
            message = f"{source}, read as {found.layout}, shows no times."
            raise InputError(f"{message} Name their column with time=.", time=())
    elif reading.time_per == "batch" and found.quantity is not None:
        part = found.op_route
        part = np.array([k for k, _ in found.routes])[part] if found.routes else part
        batch = found.quantity[part]
        for k in part[(batch == 0) & (found.times > 0)]:
            raise InputError(
                f"{source}: part {found.parts[k]!r} has a time for a batch of 0. "
                "Give it a quantity, or pass time_per='piece'.",
                time_per=["piece"],
            )
        found.times = found.times / np.where(batch, batch, 1)
        reading.notes.append("Each time is for a part's whole quantity, and is divided by it.")
