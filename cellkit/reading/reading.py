"""`read_shop`: its arguments, and the stages from a file to a shop."""

from functools import partial
from typing import Any

import numpy as np

from ..errors import InputError, warn
from ..helpers.arguments import choice
from ..helpers.wording import listing
from ..shop.shop import Shop, amended, build_shop
from . import headers
from .checks import check_machines, warn_of_odd_names
from .finding import find_table
from .finding import with_header as with_header
from .found import Found
from .headers import Wanted
from .layouts import READERS, main_sheet, read_table, refuse_large_matrix
from .lookups import given_counts, given_quantities, sheet_quantities
from .saved import read_saved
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
    """`read_shop` for a file that is already open."""
    _check_arguments(wanted, reading)
    title = reading.sheet = main_sheet(book, sheet, wanted)
    plain = reading.time_per != "batch" and not reading.layout
    if shop := plain and read_saved(book, title, wanted, reading):
        reading.table, reading.found_layout = with_header(book.sheets[title](), {}), "operations"
        if quantities is not None or counts is not None:
            amounts = given_quantities(book, quantities, [*shop.parts], wanted, reading)
            on_hand = given_counts(book, counts, [*shop.machines], reading)
            shop = amended(shop, amounts, on_hand, notes=reading.notes)
    else:
        if sheet is None and len(book.sheets) > 1:
            reading.notes.append(
                f"Other sheets: {listing([n for n in book.sheets if n != title])}."
            )
        shop = _read_sheet(book, wanted, reading, quantities, counts)
    for doubt in reading.doubts:
        warn(str(doubt), **doubt.remedies)
    return shop


def _read_sheet(book: Book, wanted: Wanted, reading: Reading, quantities: Any, counts: Any) -> Shop:
    """The stages in turn: grid, table, layout, operations, checks, shop."""
    grid = book.sheets[reading.sheet]()
    table, row = find_table(grid, wanted, reading)
    own = wanted if quantities is None else {**wanted, "quantity": False}
    found = read_table(table, row, own, reading)
    body, columns = reading.table or grid, reading.columns
    if reading.found_layout in READERS and not reading.verbatim:
        check_machines(found, body, wanted, reading)
    for kind, names in ("machine", found.machines), ("part", found.parts):
        warn_of_odd_names(names, kind, grid.source, reading)

    if quantities is not None or wanted.get("quantity") is False:
        found.quantity = given_quantities(book, quantities, found.parts, wanted, reading)
    elif found.quantity is None:
        found.quantity = sheet_quantities(book, found.parts, wanted, reading)
        if found.quantity is None:
            headers.column(body, "quantity", wanted)  # refuses one that was named
            _doubt_ones(body, reading)
    on_hand = given_counts(book, counts, found.machines, reading)
    _time_per_piece(found, wanted, reading, grid.source)

    used = [f"{role} = {body.header[column]!r}" for role, column in columns.items()]
    how = f"Read {', '.join([grid.source, *book.notes])}, as {found.layout}"
    notes = [f"{how}: {listing(used)}." if used else f"{how}.", *reading.notes]
    if used and (rest := [t for c, t in enumerate(body.header) if t and c not in columns.values()]):
        notes.append(f"Columns not used: {listing(rest, 5)}.")
    arrays = found.op_machine, found.op_route, found.quantity, found.ordered, notes
    return build_shop(
        found.machines, found.parts, *arrays, times=found.times, routes=found.routes, counts=on_hand
    )


def _doubt_ones(body: Table, reading: Reading) -> None:
    """Doubt that each quantity is 1, if an unused column of numbers sounds like quantities."""
    part = reading.columns.get("part")

    def one_for_each_part(c: int) -> bool:  # all there is to go by, in an unknown language
        if (
            part is None
            or headers.header_score(body.header)
            or headers.hints(body.header[c], "amount")
        ):
            return False
        texts, pairs = body.texts(c), np.unique(body.codes[:, [part, c]], axis=0)
        whole = all(map(str.isdecimal, texts)) and len(set(map(len, texts))) > 1
        return whole and len(pairs) <= len(body.texts(part)) + 1

    alike = [
        title
        for c, title in enumerate(body.header)
        if c not in reading.columns.values() and any(map(is_numeric, body.texts(c, 20)))
        if headers.hints(title, "quantity") or one_for_each_part(c)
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
