"""Quantities, counts and the machine table from elsewhere: a dict, another sheet or a file."""

import re
from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...errors import InputError
from ...messages import Change, Do, Message
from ...shop.equipment import COLUMNS, plain_types
from ...shop.inputs import given_counts, quantities_of
from ...shop.machine_table import Entry, entries_of
from ...shop.names import nearest
from ...shop.operations import Floats, Ints
from ...shop.shop import Shop, machine_names, with_counts, with_entries
from ...wording import counted, listing
from ..saved_shops import TABLE_SHEET
from . import headers
from .header_rows import refuse_overflow, with_header
from .headers import Wanted, layout_of
from .layouts.choosing import READERS
from .machine_table import table_entries
from .saved import saved_machine_table
from .source import Book, is_upload, open_book
from .state import Reading
from .table import Table, text_of
from .values import amounts, is_numeric, one_each

# Parts of a header, as `headers.key` spells it, that tell whether its numbers count machines.
_COUNTING = re.compile(
    r"count|num|^n[or]?$|^no?of|^nb|qty|quant|cant|cop[iy]|unit|onhand|avail|machines|instal"
    r"|anzahl|stück|menge|nombre|aantal|antal|liczba|ilość|počet|adet|кол|대수|수량|台|数"
)
_MEASURING = re.compile(
    r"hour|hrs|minut|time|shift|capac|load|rate|cost|price|percent|effic|util|area|power|year|^age$"
    r"|stunde|zeit|schicht|kapaz|kost|preis|heure|hora|시간"
)
# And those that tell that its column has the number or the date of an order.
_ORDERS = re.compile(r"order|auftrag|^[wsmp]o|customer|date|datum|due|week|month|period")


class _Lookup(NamedTuple):
    """A table in which one column has names, and another has a number for each."""

    body: Table
    names: int
    values: int


# Quantities


def other_quantities(
    book: Book, source: Any, parts: list[str], wanted: Wanted, reading: Reading
) -> Floats | None:
    """The quantities in `source`, or without one on the sheet that has only such a table."""
    if _is_dict(source):
        return quantities_of(source, parts)
    if source is None:
        lookup = _quantities_on_other_sheet(book, wanted, reading)
    else:
        lookup = _quantities_in(_grids(book, source, headers.named_words(wanted), reading), wanted)
    return None if lookup is None else _quantities(lookup, parts, reading)


def _quantities_in(grids: list[Table], wanted: Wanted) -> _Lookup:
    """The first of the user's sheets that has parts and quantities."""
    bodies = [with_header(grid, wanted) for grid in grids]
    for body in bodies:
        lookup = _quantity_lookup(body, wanted)
        if lookup:
            return lookup
    raise InputError(
        f"{bodies[0].source} has no part and quantity columns. "
        f"Its columns are {headers.columns_of(bodies[0])}.",
        Change("set", "part", purpose="to name the column of parts"),
        Change("set", "quantity", purpose="to name the column of quantities"),
        quantity=filter(None, bodies[0].header),
    )


def _quantities_on_other_sheet(book: Book, wanted: Wanted, reading: Reading) -> _Lookup | None:
    """The one other sheet that has parts and quantities, but no routings."""
    found = {}
    for name, read in book.sheets.items():
        if name == reading.sheet or len(read()) == 0:
            continue
        body = with_header(read(), wanted)
        lookup = _quantity_lookup(body, wanted)
        if lookup and layout_of(body, {}) not in READERS:
            found[name] = lookup
    if not found:
        return None
    visible = [name for name in found if name not in book.hidden]
    if len(visible) > 1:
        raise InputError(
            f"{book.name}: the quantities could be on sheet {listing(visible, quote=True)}.",
            Change("set", "quantities", visible, "to choose one"),
        )
    name, lookup = next(iter(found.items()))
    if visible or wanted.get("quantity"):
        return lookup
    reading.doubt(
        InputError(
            f"{lookup.body.source} has quantities, but is hidden and so is not used.",
            Change("set", "quantities", [name], "to use it"),
            Change("set", "quantity", [False], "to count each part as 1"),
        )
    )
    return None


def _quantity_lookup(body: Table, wanted: Wanted) -> _Lookup | None:
    """The columns of parts and quantities. The parts may have another header than the user's."""
    for_part = wanted if headers.candidates(body, "part", wanted) else {}
    if not headers.candidates(body, "part", for_part):
        return None
    if not headers.candidates(body, "quantity", wanted):
        return None
    part = headers.column(body, "part", for_part)
    quantity = headers.column(body, "quantity", wanted)
    return _Lookup(body, part or 0, quantity or 0)


def _quantities(lookup: _Lookup, parts: list[str], reading: Reading) -> Floats:
    """The quantity of each part. Several rows for one part are orders, and are added up."""
    body = lookup.body
    position, names = _names(lookup, "part", "quantity", reading)
    listed = set(names)
    missing = [part for part in parts if part not in listed]
    if missing:
        raise InputError(
            f"{body.source}, column {body.header[lookup.names]!r}: "
            f"part {listing(missing, quote=True)} is missing from the quantities.",
            Do("Add a row for each; 0 is allowed."),
        )
    owner = pd.Index(parts).get_indexer(names)
    extra = [name for name, part in zip(names, owner, strict=True) if part < 0]
    if extra:
        fact = f"Left out, having a quantity but no routing: {listing(extra)}."
        _doubt_spelling(body, [fact], reading)

    owner = owner[position]
    body = body.take(owner >= 0)
    owner = owner[owner >= 0]
    if len(owner) == len(parts) or layout_of(body, {}) in READERS:  # routings repeat a quantity
        return one_each(body, lookup.values, owner, parts, "quantity", reading)
    return _added_orders(lookup._replace(body=body), owner, parts, reading)


def _added_orders(lookup: _Lookup, owner: Ints, parts: list[str], reading: Reading) -> Floats:
    """The sum of each part's rows."""
    body = lookup.body
    values = amounts(body, lookup.values, "quantity", reading)
    body.require(np.isnan(values), lookup.values, "quantity")
    totals = np.bincount(owner, values).astype(float)
    n_rows = np.bincount(owner)
    several = np.flatnonzero(n_rows > 1)
    example = several[0]
    reading.notes.append(
        f"Several rows of quantities for one part are taken as orders and added up, for "
        f"{counted(len(several), 'part')}. For example, the {n_rows[example]:,} rows of "
        f"{parts[example]} make {totals[example]:,.12g}."
    )
    # Orders for a part differ now and then. If they never do, its demand may just be repeated.
    n_different = len(np.unique(np.column_stack([owner, values]), axis=0))
    if n_different == len(parts) and not _has_order_column(body):
        fact = (
            f"part {parts[example]!r} has the same quantity in each of its rows. "
            "They are taken as orders and added up."
        )
        remedy = Do("If the rows only repeat one quantity, keep one row for each part.")
        reading.doubt(body.error(owner == example, lookup.values, fact, remedy))
    return totals


def _has_order_column(body: Table) -> bool:
    """Whether a column tells one order from another, by its number or its date."""
    for column, title in enumerate(body.header):
        names_orders = _ORDERS.search(headers.key(title)) and "quantity" not in headers.roles(title)
        if names_orders and len(body.texts(column)) > 1:
            return True
    return False


# The machines


def with_machine_data(
    shop: Shop, book: Book, reading: Reading, machine_table: Any = None, counts: Any = None
) -> Shop:
    """The shop with what is known of its machines, and with notes on where that came from.

    Args:
        shop: The shop as its routings give it.
        book: The file of the routings, whose other sheets the arguments may name.
        reading: How that file was read. Doubts are added to it.
        machine_table: A sheet's name or position, a file, a DataFrame or a dict. It overrides a
            table that was saved with the shop.
        counts: The same for the machines on hand. It overrides both tables.
    """
    # These are other tables, so their notes are gathered apart from those that the shop has.
    own = replace(reading, notes=[])
    if counts is not None:  # they take the place of the counts in the routings' file
        shop = replace(shop, types=plain_types(shop.machines, [1 for _ in shop.machines]))
    saved = saved_machine_table(book, own) if reading.saved else []
    if saved:
        shop = _with_rows(shop, saved, own, settled=True)
    if machine_table is not None:
        shop = _with_rows(shop, _entries(book, machine_table, machine_names(shop), own), own)
    elif TABLE_SHEET in book.sheets:
        fact = f"The sheet {TABLE_SHEET!r} is not used."
        own.notes.append(Message(fact, Change("set", "machine_table", [TABLE_SHEET], "to use it")))
    if counts is not None:
        shop = with_counts(shop, _counts(book, counts, shop, own))
    return replace(shop, notes=(*shop.notes, *own.notes))


def _with_rows(shop: Shop, entries: list[Entry], reading: Reading, settled: bool = False) -> Shop:
    """The shop with the notes so far, and then with the rows of a machine table."""
    shop = replace(shop, notes=(*shop.notes, *reading.notes))
    reading.notes.clear()
    shop, doubts = with_entries(shop, entries, settled)
    reading.doubts.extend(InputError(doubt) for doubt in doubts)
    return shop


def _entries(book: Book, source: Any, machines: list[str], reading: Reading) -> list[Entry]:
    if isinstance(source, Mapping) and not is_upload(source):
        return entries_of(source)
    return table_entries(_grids(book, source, COLUMNS, reading), machines, reading)


def _counts(book: Book, source: Any, shop: Shop, reading: Reading) -> dict[str, float]:
    """The machines on hand, for each name that `source` has."""
    if _is_dict(source):
        return given_counts(source)
    machines = machine_names(shop)
    grids = _grids(book, source, (), reading)
    for grid in grids:
        lookup = _count_lookup(grid, set(machines))
        if lookup:
            _check_count_title(lookup, reading)
            return _counts_in(lookup, shop, reading)
    raise InputError(
        f"{grids[0].source}: cannot tell which columns hold machines such as {machines[0]!r} and "
        "their counts.",
        Do("Head them 'machine' and 'count'."),
        counts=(),
    )


def _count_lookup(grid: Table, known: set[str]) -> _Lookup | None:
    """The column that holds the machines' names, and the one column that can be their counts."""
    first = grid.line(0)
    has_no_header = known.intersection(first) and any(map(is_numeric, first))
    body = grid if has_no_header else with_header(grid, {})
    is_known = np.array([text_of(value) in known for value in body.values])
    n_known = is_known[body.codes].sum(axis=0)
    if not n_known.any():
        return None
    headed = [column for column in headers.candidates(body, "machine", {}) if n_known[column]]
    machine = headed[0] if headed else int(n_known.argmax())
    numeric = [
        column
        for column in range(body.width)
        if column != machine and any(map(is_numeric, body.texts(column)))
    ]
    for role in "count", "quantity":
        for column in headers.candidates(body, role, {}):
            if column in numeric:
                return _Lookup(body, machine, column)
    return _Lookup(body, machine, numeric[0]) if len(numeric) == 1 else None


def _check_count_title(lookup: _Lookup, reading: Reading) -> None:
    """Refuse counts whose header says that they are something else, and doubt an unknown one."""
    body = lookup.body
    title = body.header[lookup.values] if body.header else ""
    remedy = Do("Head the column that holds the number of machines 'count'.")
    if _MEASURING.search(title.casefold()):
        raise InputError(
            f"{body.source} has no counts: its column {title!r} seems to hold something else.",
            remedy,
            counts=(),
        )
    if headers.key(title) and not _COUNTING.search(headers.key(title)):
        fact = f"{body.source}: the column {title!r} is taken as the number of machines on hand."
        reading.doubt(InputError(fact, remedy))


def _counts_in(lookup: _Lookup, shop: Shop, reading: Reading) -> dict[str, float]:
    body = lookup.body
    position, names = _names(lookup, "machine", "count", reading)
    repeated = np.flatnonzero(np.bincount(position) > 1)
    if len(repeated):
        fact = f"machine {names[repeated[0]]!r} has more than one count."
        raise body.error(position == repeated[0], lookup.names, fact, Do("Keep one row."))

    known = set(machine_names(shop))
    ours = [name for name in names if name in known]
    extra = [name for name in names if name not in known]
    listed = set(names)
    missing = [kind.name for kind in shop.types if kind.is_plain and kind.name not in listed]
    missing = [name for name in missing if shop.counts[name] == 1]
    facts = []
    if missing:
        facts.append(f"With no count, so taken as 1: {listing(missing)}.")
    if extra:
        facts.append(f"Left out, having a count but no routing: {listing(extra)}.")
    if missing and extra:  # an idle machine is no slip, but a misspelt one is
        match = nearest(extra[0], missing, cutoff=0)
        facts.append(f"The nearest match to {extra[0]!r} is {match!r}.")
        _doubt_spelling(body, facts, reading)
    else:
        reading.notes += facts

    body = body.take(np.isin(names, ours)[position])
    counts = one_each(body, lookup.values, np.arange(len(ours)), ours, "count", reading)
    return dict(zip(ours, counts.tolist(), strict=True))


# What all of them need


def _is_dict(source: Any) -> bool:
    """Whether this is a plain dict or a Series, and no upload."""
    return isinstance(source, pd.Series) or (isinstance(source, Mapping) and not is_upload(source))


def _grids(book: Book, source: Any, words: Collection[str], reading: Reading) -> list[Table]:
    """The sheet that `source` names, or the sheets of the file that it is. None is empty."""
    if _names_a_sheet(book, source):
        grids = [book.sheets[book.sheet_name(source)]()]
    else:
        other = open_book(source, reading.encoding, words)
        grids = [read() for read in other.sheets.values()]
    if not any(map(len, grids)):
        raise InputError(
            f"{grids[-1].source} is empty.", Do("Name a sheet or a file that has a table.")
        )
    return [grid for grid in grids if len(grid)]


def _names_a_sheet(book: Book, source: Any) -> bool:
    """Whether this is a sheet's position or name. Any text that cannot be a path counts as one."""
    if isinstance(source, int):
        return True
    if not isinstance(source, str) or "" in book.sheets:  # a text file has one nameless sheet
        return False
    looks_like_path = any(sign in source for sign in "./\\")
    return source.casefold() in map(str.casefold, book.sheets) or not looks_like_path


def _names(lookup: _Lookup, kind: str, what: str, reading: Reading) -> tuple[Ints, list[str]]:
    """Like `Table.names`, after the checks of the whole table and a note on where it is."""
    body = lookup.body
    place = body.source
    if body.header:
        refuse_overflow(body)
        place += f", column {body.header[lookup.values]!r}"
    position, names = body.names(lookup.names)
    body.require(position < 0, lookup.names, kind)
    reading.notes.append(f"Each {kind}'s {what} is from {place}.")
    for doubt in body.file_doubts():
        reading.doubt(doubt)
    return position, names


def _doubt_spelling(body: Table, facts: list[str], reading: Reading) -> None:
    reading.notes += facts
    remedy = Do("Spell each name as the routings do.")
    reading.doubts.append(InputError(f"{body.source}: {' '.join(facts)}", remedy))
