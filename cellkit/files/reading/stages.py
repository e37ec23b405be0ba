"""The stages from an open file to a shop."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from ...errors import InputError, warn
from ...messages import Change, Do
from ...shop.shop import Shop
from ...wording import listing
from . import headers
from .bookings import doubt_bookings, doubt_open_at_once, merge_bookings
from .checks import check_names, doubt_loads, suspect_rounded_parts
from .finding import find_table
from .headers import Wanted
from .layouts.choosing import read_layout, read_rows, refuse_large_matrix
from .layouts.found import Found
from .layouts.quantities import doubt_ones
from .lookups import other_quantities, with_machine_data
from .named import with_table_of
from .request import Request, check_request
from .saved import in_design, saved_table, with_parts_sheet
from .sheets import main_sheet, read_from_other_sheets
from .source import Book, open_book
from .state import Reading
from .table import Table
from .units import convert_setups


def opened(source: Any, wanted: Wanted, reading: Reading) -> Book:
    """The file's sheets. One with too many machines is refused by its first rows."""
    glance = partial(refuse_large_matrix, wanted=wanted, reading=reading)
    return open_book(source, reading.encoding, headers.named_words(wanted), glance)


def run_stages(book: Book, request: Request) -> Shop:
    """The shop in an open file. What is doubtful is left in `request.reading.doubts`."""
    check_request(request)
    wanted = request.wanted
    reading = request.reading
    reading.sheet = main_sheet(book, request.sheet, wanted)
    others = [name for name in book.sheets if name != reading.sheet]
    if others and request.sheet is None:
        reading.notes.append(f"Other sheets: {listing(others)}.")
    grid = book.sheets[reading.sheet]()

    found = _find_operations(book, grid, request)
    body = grid if reading.table is None else reading.table
    if not reading.verbatim:
        check_names(found, body, wanted, reading)
    _find_quantities(found, book, body, request)
    _find_other_named_columns(found, book, body, request)
    _time_per_piece(found, wanted, grid.source, reading)
    convert_setups(found, reading)
    _account_for_rows(found, grid, reading)

    shop = found.shop(_notes(found, body, book, reading))
    if in_design(book, reading) and "quantity" in reading.columns:
        shop = with_parts_sheet(book, shop)
    shop = with_machine_data(shop, book, reading, request.machine_table, request.counts)
    n_notes = len(reading.notes)
    shop = _as_log(shop, found, grid.source, reading)
    if not reading.saved:
        doubt_loads(shop, grid.source, reading)
    return replace(shop, notes=(*shop.notes, *reading.notes[n_notes:]))


def warn_of_doubts(reading: Reading) -> None:
    """Issue a warning for everything that was doubtful."""
    for doubt in reading.doubts:
        warn(doubt.message, **doubt.remedies)


def _find_operations(book: Book, grid: Table, request: Request) -> Found:
    """The operations of a sheet. A refusal also names whatever seems to have caused it."""
    reading = request.reading
    try:
        found = _read_sheet(book, grid, request)
    except InputError as refusal:
        suspect_rounded_parts(reading)
        if not reading.causes:
            raise
        raise _with_cause(refusal, reading.causes[0]) from None
    suspect_rounded_parts(reading)
    return found


def _with_cause(refusal: InputError, cause: InputError) -> InputError:
    fact = f"{refusal.message.fact} This may be the cause: {cause.message.fact}"
    advice = [remedy for remedy in cause.message.remedies if remedy not in refusal.message.remedies]
    return type(refusal)(fact, *advice, *refusal.message.remedies)


def _read_sheet(book: Book, grid: Table, request: Request) -> Found:
    wanted = request.wanted
    reading = request.reading
    own = wanted if request.quantities is None else {**wanted, "quantity": False}
    has_no_columns = wanted.get("part") is False or wanted.get("machine") is False
    asks_for_another_layout = reading.layout or wanted.get("routing") or has_no_columns
    saved = None if asks_for_another_layout else saved_table(book, reading)
    if saved:
        body, roles = saved
        return read_rows("operations", body, {**roles, **own}, reading)
    table, row = find_table(grid, wanted, reading)
    return read_layout(table, row, own, reading)


def _find_quantities(found: Found, book: Book, body: Table, request: Request) -> None:
    """Look for the quantities elsewhere, if the user says so or the table has none."""
    wanted = request.wanted
    is_settled = found.quantity is not None or wanted.get("quantity") is False
    if is_settled and request.quantities is None:
        return
    reading = request.reading
    if request.quantities is None:
        book = with_table_of(book, wanted.get("quantity"), body)
    found.quantity = other_quantities(book, request.quantities, found.parts, wanted, reading)
    if found.quantity is None:
        headers.column(body, "quantity", wanted)  # refuses a name that is not there
        doubt_ones(body, reading)


def _find_other_named_columns(found: Found, book: Book, body: Table, request: Request) -> None:
    """Look on other sheets for lots and products. Refuse any named column that has gone unused."""
    wanted = request.wanted
    reading = request.reading
    is_read = {
        "lot": found.lots is not None,
        "product": found.products is not None,
        "setup": found.setups is not None,
        "start": "start" in reading.columns,
    }
    for role in ("lot", "product"):
        if wanted.get(role) and not is_read[role]:
            tables = with_table_of(book, wanted[role], body)
            is_read[role] = read_from_other_sheets(found, role, tables, wanted, reading)
    unused = [role for role in is_read if wanted.get(role) and not is_read[role]]
    if unused:
        headers.column(body, unused[0], wanted)  # refuses a name that is not there
        raise InputError(
            f"{body.source} is read as {found.layout}, which has no use for column "
            f"{wanted[unused[0]]!r}.",
            Do("Give each operation a row."),
        )


def _time_per_piece(found: Found, wanted: Wanted, source: str, reading: Reading) -> None:
    """Turn the times that were found into times for one piece."""
    is_per_batch = reading.time_per == "batch" or "start" in reading.columns
    if wanted.get("time") is False and "start" not in reading.columns:
        found.times = None
    elif found.times is None:
        if wanted.get("time") or is_per_batch:
            fact = f"{source}, read as {found.layout}, shows no times."
            raise InputError(fact, Change("set", "time", purpose="to name their column"))
    elif is_per_batch and found.quantity is not None:
        batch = found.quantity[found.op_part]
        _refuse_empty_batches(found, (batch == 0) & (found.times > 0), source, reading)
        found.times = found.times / np.where(batch, batch, 1)
        reading.notes.append("Each time is for a part's whole quantity, and is divided by it.")
    if "start" in reading.columns:
        reading.notes.append("The times are in minutes, from each start to its end.")


def _refuse_empty_batches(
    found: Found, is_empty: np.ndarray, source: str, reading: Reading
) -> None:
    if not is_empty.any():
        return
    part = found.parts[found.op_part[is_empty.argmax()]]
    remedies = (
        []
        if "start" in reading.columns
        else [Change("set", "time_per", ["piece"], "if the time is for one piece")]
    )
    fact = f"{source}: part {part!r} has a time for a batch of 0."
    raise InputError(fact, Do("Give it a quantity."), *remedies)


def _account_for_rows(found: Found, grid: Table, reading: Reading) -> None:
    """Say what has become of each row that is not used, and warn of used rows that are hidden."""
    used = reading.ledger.close(grid.rows, found.rows)
    note = reading.ledger.note(len(used))
    if note and not reading.saved:
        reading.notes.append(note)
    for doubt in replace(grid, rows=used).file_doubts():
        reading.doubt(doubt)


def _as_log(shop: Shop, found: Found, source: str, reading: Reading) -> Shop:
    """The shop with its bookings joined, if the user asks for that. If not, a log is named."""
    doubt_open_at_once(shop, found, source, reading)
    if reading.bookings:
        return merge_bookings(shop)
    is_told = any("bookings" in doubt.remedies for doubt in reading.doubts)
    if reading.bookings is None and "machine" in reading.columns and not (reading.saved or is_told):
        doubt_bookings(shop, found, source, reading)
    return shop


def _notes(found: Found, body: Table, book: Book, reading: Reading) -> list[str]:
    """How the file was understood, for the shop's summary."""
    how = f"Read {', '.join([body.source, *book.notes])}, as {found.layout}"
    if not reading.columns:
        return [f"{how}.", *reading.notes]
    used = [f"{role} = {body.header[column]!r}" for role, column in reading.columns.items()]
    notes = [f"{how}: {listing(used)}.", *reading.notes]
    unused = [body.header[column] for column in reading.free(body) if body.header[column]]
    if unused:
        notes.append(f"Columns not used: {listing(unused, 5)}.")
    return notes
