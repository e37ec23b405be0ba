"""`read_shop`: its arguments, and the stages from a file to a shop."""

from typing import Any

import numpy as np

from ..errors import InputError
from ..helpers.arguments import choice
from ..helpers.wording import listing
from ..shop.shop import Shop, build_shop
from . import headers
from .checks import warn_of_odd_names
from .finding import with_header as with_header
from .found import Found
from .headers import Wanted
from .layouts import main_sheet, read_table
from .lookups import given_counts, given_quantities, sheet_quantities
from .source import Book, open_book
from .values import Reading

ROLES = ("part", "machine", "order", "quantity", "routing", "time", "alternative")


def read_shop(
    path: Any,
    part: str | None = None,
    machine: str | None = None,
    order: str | bool | None = None,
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
    book = open_book(path, encoding, headers.named_words(wanted))
    return read_book(book, sheet, wanted, reading, quantities, counts)


def read_book(
    book: Book,
    sheet: str | int | None,
    wanted: Wanted,
    reading: Reading,
    quantities: Any = None,
    counts: Any = None,
) -> Shop:
    """`read_shop` for a file that is already open."""
    _check_arguments(wanted, reading)
    title = reading.sheet = main_sheet(book, sheet, wanted)
    grid = book.sheets[title]()
    own = wanted if quantities is None else {**wanted, "quantity": False}
    found = read_table(grid, own, reading)
    body, columns = reading.table or grid, reading.columns
    for kind, names in ("machine", found.machines), ("part", found.parts):
        warn_of_odd_names(names, kind, grid.source)

    if quantities is not None:
        found.quantity = given_quantities(book, quantities, found.parts, wanted, reading)
    elif wanted.get("quantity") is False:
        found.quantity = None
    elif found.quantity is None:
        found.quantity = sheet_quantities(book, title, found.parts, wanted, reading)
        if found.quantity is None:
            headers.column(body, "quantity", wanted)  # refuses one that was named
            headers.warn_of_unused(body, "quantity", columns.values(), "each quantity is 1")
    on_hand = given_counts(book, counts, found.machines, reading)
    _time_per_piece(found, wanted, reading, grid.source)

    used = [f"{role} = {body.header[column]!r}" for role, column in columns.items()]
    how = f"Read {', '.join([grid.source, *book.notes])}, as {found.layout}"
    notes = [f"{how}: {listing(used)}." if used else f"{how}.", *reading.notes]
    if used and (rest := [t for c, t in enumerate(body.header) if t and c not in columns.values()]):
        notes.append(f"Columns not used: {listing(rest, 5)}.")
    if sheet is None and len(book.sheets) > 1:
        notes.append(f"Other sheets: {listing([name for name in book.sheets if name != title])}.")
    arrays = found.op_machine, found.op_route, found.quantity, found.ordered, notes
    return build_shop(
        found.machines, found.parts, *arrays, times=found.times, routes=found.routes, counts=on_hand
    )


def _check_arguments(wanted: Wanted, reading: Reading) -> None:
    for name, options in (
        ("rows", ("machines", "parts")),
        ("layout", ("steps", "matrix")),
        ("decimal", (".", ",")),
        ("time_per", ("piece", "batch")),
    ):
        if (value := getattr(reading, name)) is not None:
            choice(value, name, options)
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
