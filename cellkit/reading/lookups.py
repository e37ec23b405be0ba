"""Quantities and machine counts from elsewhere: a dict, another sheet or another file."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from ..errors import InputError
from ..helpers.wording import listing
from ..shop.inputs import counts_of, quantities_of
from ..shop.operations import Floats
from . import headers
from .finding import with_header
from .headers import Wanted, layout_of
from .layouts.choosing import READERS
from .layouts.found import refuse_overflow
from .source import Book, open_book
from .table import Table, text_of
from .values import Reading, is_numeric, one_each


def other_quantities(
    book: Book, source: Any, parts: list[str], wanted: Wanted, reading: Reading
) -> Floats | None:
    """The quantities in `source`, or without one on the sheet that has only such a table."""
    if _is_dict(source):
        return quantities_of(source, parts)
    tables = _tables(book, source, wanted, reading)
    bodies = {name: with_header(table, wanted) for name, table in tables.items()}
    fit = {
        name: columns
        for name, body in bodies.items()
        if (columns := _quantity_columns(body, wanted))
        and (source is not None or layout_of(body, {}) not in READERS)
    }
    first = next(iter(fit or bodies), "")
    if source is not None and not fit:
        raise InputError(
            f"{bodies[first].source} has no part and quantity columns. Its columns are "
            f"{headers.columns_of(bodies[first])}. Name them with part= and quantity=.",
            quantity=filter(None, bodies[first].header),
        )
    if source is None and len(visible := [name for name in fit if name not in book.hidden]) > 1:
        message = f"{book.name}: the quantities could be on sheet {listing(visible, quote=True)}."
        raise InputError(f"{message} Choose one, as in quantities={first!r}.", quantities=visible)
    if source is None and fit and not visible and not wanted.get("quantity"):
        message = (
            f"{bodies[first].source} has quantities, but is hidden and so is not used. Pass "
            f"quantities={first!r} to use it, or quantity=False to confirm."
        )
        reading.doubt(InputError(message, quantities=[first], quantity=[False]))
        return None
    return _look_up(bodies[first], *fit[first], parts, "quantity", reading) if fit else None


def given_counts(book: Book, source: Any, machines: list[str], reading: Reading) -> Floats | None:
    """The machines on hand. In a table, the machines' column is the one that holds their names."""
    if _is_dict(source):
        return counts_of(source, machines)
    known, tables = set(machines), [*_tables(book, source, {}, reading).values()]
    for table in tables:
        first = table.line(0)
        bare = known.intersection(first) and any(map(is_numeric, first))  # it has no header
        body = table if bare else with_header(table, {})
        ours = np.array([text_of(value) in known for value in body.values])[body.codes].sum(axis=0)
        named = [c for c in headers.candidates(body, "machine", {}) if ours[c]]
        column = named[0] if named else int(ours.argmax())
        rest = [c for c in range(body.width) if c != column and any(map(is_numeric, body.texts(c)))]
        said = [c for role in ("count", "quantity") for c in headers.candidates(body, role, {})]
        if ours.any() and len(found := [c for c in said if c in rest][:1] or rest) == 1:
            return _look_up(body, column, found[0], machines, "count", reading)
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


def _tables(book: Book, source: Any, wanted: Wanted, reading: Reading) -> dict[str, Table]:
    """The sheet that `source` names, or those of the file that it is, or else the book's others."""
    if source is None:
        names = [name for name in book.sheets if name != reading.sheet]
    elif isinstance(source, int) or (
        isinstance(source, str)
        and (source.casefold() in map(str.casefold, book.sheets) or not {*"./\\"} & {*source})
        and "" not in book.sheets
    ):
        names = [book.sheet_name(source)]
    else:
        book = open_book(source, reading.encoding, headers.named_words(wanted))
        names = [*book.sheets]
    tables = {name: table for name in names if len(table := book.sheets[name]())}
    if source is not None and not tables:
        raise InputError(f"{table.source} is empty. Name a sheet or a file that has a table.")
    return tables


def _quantity_columns(body: Table, wanted: Wanted) -> tuple[int, int] | None:
    named = wanted if headers.candidates(body, "part", wanted) else {}
    if headers.candidates(body, "part", named) and headers.candidates(body, "quantity", wanted):
        part, quantity = (
            headers.column(body, "part", named),
            headers.column(body, "quantity", wanted),
        )
        return part or 0, quantity or 0
    return None


def _look_up(
    body: Table, column: int, values: int, known: list[str], what: str, reading: Reading
) -> Floats:
    """The quantity of each known part, or the count of each known machine, from two columns."""
    kind = "part" if what == "quantity" else "machine"
    if body.header:
        refuse_overflow(body)
    index, names = body.names(column)
    body.require(index < 0, column, kind)
    for k in np.flatnonzero(np.bincount(index) > 1).tolist():
        message = f"{kind} {names[k]!r} has more than one {what}. Keep one row."
        raise body.error(index == k, column, message)
    owner = pd.Index(known).get_indexer(names)
    missing = [known[k] for k in np.setdiff1d(np.arange(len(known)), owner)]
    if missing and what == "quantity":
        raise InputError(
            f"{body.source}, column {body.header[column]!r}: part {listing(missing, quote=True)} "
            "is missing from the quantities. Add a row for each; 0 is allowed."
        )
    title = f", column {body.header[values]!r}" if body.header else ""
    reading.notes.append(f"Each {kind}'s {what} is from {body.source}{title}.")
    lines = [f"With no count, so taken as 1: {listing(missing)}."] if missing else []
    if extra := [name for name, k in zip(names, owner, strict=True) if k < 0]:
        lines.append(f"Left out, having a {what} but no routing: {listing(extra)}.")
        if missing or what == "quantity":  # an idle machine is no slip, but a misspelt one is
            reading.doubts.append(
                InputError(f"{body.source}: {' '.join(lines)} Spell names alike.")
            )
    reading.notes += lines
    return one_each(body.take(owner >= 0), values, owner[owner >= 0], known, what, reading)
