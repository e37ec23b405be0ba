"""Quantities and machine counts from elsewhere: a dict, another sheet or another file."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from ..errors import InputError, warn
from ..helpers.wording import listing
from ..shop.building import MAX_MACHINES
from ..shop.inputs import counts_of, quantities_of
from ..shop.operations import Floats
from . import headers
from .finding import with_header
from .found import refuse_overflow
from .headers import Wanted, layout_of
from .layouts import READERS
from .source import Book, open_book
from .table import Table, text_of
from .values import Reading, as_number, numbers, part_quantities


def given_quantities(
    book: Book, source: Any, parts: list[str], wanted: Wanted, reading: Reading
) -> Floats | None:
    """The quantities from the argument `quantities`."""
    if source is None:
        return None
    if _is_dict(source):
        return quantities_of(source, parts)
    bodies = [with_header(table, wanted) for table in _tables(book, source, wanted, reading)]
    for body in bodies:
        if columns := _quantity_columns(body, wanted):
            return _table_quantities(body, *columns, parts, reading)
    raise InputError(
        f"{bodies[0].source} has no part and quantity columns. Its columns are "
        f"{headers.columns_of(bodies[0])}. Name them with part= and quantity=.",
        quantity=filter(None, bodies[0].header),
    )


def sheet_quantities(
    book: Book, parts: list[str], wanted: Wanted, reading: Reading
) -> Floats | None:
    """The quantities on another sheet, if exactly one has parts and quantities but no routings."""
    others = {name: read() for name, read in book.sheets.items() if name != reading.sheet}
    bodies = {name: with_header(table, wanted) for name, table in others.items() if len(table)}
    fit = {
        name: columns
        for name, body in bodies.items()
        if (columns := _quantity_columns(body, wanted)) and layout_of(body, {}) not in READERS
    }
    fit = {name: fit[name] for name in fit if name not in book.hidden} or fit
    if not fit:
        return None
    first = next(iter(fit))
    if len(fit) > 1:
        raise InputError(
            f"{book.name}: the quantities could be on sheet {listing(fit, quote=True)}. "
            f"Choose one, as in quantities={first!r}.",
            quantities=fit,
        )
    if first in book.hidden and not wanted.get("quantity"):
        message = (
            f"{bodies[first].source} has quantities, but is hidden and so is not used. Pass "
            f"quantities={first!r} to use it, or quantity=False to confirm."
        )
        reading.doubt(InputError(message, quantities=[first], quantity=[False]))
        return None
    return _table_quantities(bodies[first], *fit[first], parts, reading)


def given_counts(book: Book, source: Any, machines: list[str], reading: Reading) -> Floats | None:
    """The machines on hand. In a table, the machines' column is the one that holds their names."""
    if source is None or _is_dict(source):
        return counts_of(source, machines)
    known, tables = set(machines), _tables(book, source, {}, reading)
    for table in tables:
        ours = np.array([text_of(value) in known for value in table.values])[table.codes]
        row = len(table) - len(with_header(table, {})) - 1
        numeric = np.isfinite([as_number(value, ".") for value in table.values])[table.codes]
        body = table if (ours[row].any() and numeric[row].any()) else table.below(row)
        ours, numeric = ours[-len(body) :], numeric[-len(body) :]
        named = [c for c in headers.candidates(body, "machine", {}) if ours[:, c].any()]
        column = named[0] if named else int(ours.sum(axis=0).argmax())
        rest = [c for c in np.flatnonzero(numeric.any(axis=0)).tolist() if c != column]
        said = [c for role in ("count", "quantity") for c in headers.candidates(body, role, {})]
        found = [c for c in said if c in rest][:1] or rest
        if len(body) and ours[:, column].any() and len(found) == 1:
            return _table_counts(body, column, found[0], machines, reading)
    raise InputError(
        f"{tables[0].source}: cannot tell which columns hold machines such as {machines[0]!r} and "
        "their counts. Head them 'machine' and 'count', or pass counts= a dict.",
        counts=(),
    )


def _is_dict(source: Any) -> bool:
    """Whether this is a plain dict or a Series, and no upload."""
    return isinstance(source, pd.Series) or (
        isinstance(source, Mapping)
        and "content" not in source
        and not any(isinstance(v, Mapping) for v in source.values())
    )


def _tables(book: Book, source: Any, wanted: Wanted, reading: Reading) -> list[Table]:
    """The sheet of this book that `source` names, or else the sheets of the file that it is."""
    if isinstance(source, int) or (
        isinstance(source, str)
        and (source.casefold() in map(str.casefold, book.sheets) or not {*"./\\"} & {*source})
        and "" not in book.sheets
    ):
        tables = [book.sheets[book.sheet_name(source)]()]
    else:
        other = open_book(source, reading.encoding, headers.named_words(wanted))
        tables = [read() for read in other.sheets.values()]
    if not any(map(len, tables)):
        raise InputError(f"{tables[0].source} is empty. Name a sheet or a file that has a table.")
    return [table for table in tables if len(table)]


def _quantity_columns(body: Table, wanted: Wanted) -> tuple[int, int] | None:
    named = (
        {"part": wanted["part"]}
        if "part" in wanted and headers.candidates(body, "part", wanted)
        else {}
    )
    if not (
        headers.candidates(body, "part", named) and headers.candidates(body, "quantity", wanted)
    ):
        return None
    return headers.column(body, "part", named) or 0, headers.column(body, "quantity", wanted) or 0


def _table_quantities(
    body: Table, part: int, quantity: int, parts: list[str], reading: Reading
) -> Floats:
    names = _one_row_each(body, part, "part", "quantity")
    amounts = part_quantities(body, quantity, np.arange(len(names)), names, reading)
    given, known = dict(zip(names, amounts.tolist(), strict=True)), set(parts)
    if missing := [name for name in parts if name not in given]:
        raise InputError(
            f"{body.source}, column {body.header[part]!r}: part {listing(missing, quote=True)} is "
            "missing from the quantities. Add a row for each; 0 is allowed."
        )
    reading.notes.append(f"Quantities are from {body.source}, column {body.header[quantity]!r}.")
    if extra := [name for name in names if name not in known]:
        reading.notes.append(f"Left out, having a quantity but no routing: {listing(extra)}.")
        warn(f"{body.source}: {reading.notes[-1]}")
    return np.array([given[name] for name in parts])


def _table_counts(
    body: Table, machine: int, count: int, machines: list[str], reading: Reading
) -> Floats:
    names, values = _one_row_each(body, machine, "machine", "count"), numbers(body, count, reading)
    used = np.isin(names, machines)
    for row in np.flatnonzero(used & ~np.isin(values, np.arange(1, MAX_MACHINES + 1))):
        message = f"machine {names[row]!r} needs a whole count from 1 to {MAX_MACHINES:,}."
        raise body.error(row, count, message)
    given = dict(zip(names, values.tolist(), strict=True))
    title = f", column {body.header[count]!r}" if body.header else ""
    reading.notes.append(f"Machine counts are from {body.source}{title}.")
    if missing := [name for name in machines if name not in given]:
        reading.notes.append(f"With no count, so taken as 1: {listing(missing)}.")
    if extra := np.array(names)[~used].tolist():
        reading.notes.append(f"Left out, having a count but no operation: {listing(extra)}.")
        if missing:  # then it may be misspelt
            warn(f"{body.source}: {' '.join(reading.notes[-2:])} Spell one machine's name alike.")
    return np.array([given.get(name, 1) for name in machines])


def _one_row_each(body: Table, column: int, kind: str, what: str) -> list[str]:
    if body.header:
        refuse_overflow(body)
    index, names = body.names(column)
    body.require(index < 0, column, kind)
    for k in np.flatnonzero(np.bincount(index) > 1).tolist():
        message = f"{kind} {names[k]!r} has more than one {what}. Keep one row."
        raise body.error(index == k, column, message)
    return names
