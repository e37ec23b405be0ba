"""`read_shop`: choosing the sheet and the layout, and finding the quantities."""

import unicodedata
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from ..errors import InputError, warn
from ..helpers.arguments import choice
from ..helpers.wording import counted, listing
from ..shop.inputs import quantities_of
from ..shop.operations import Floats
from ..shop.shop import Shop, build_shop
from . import headers, layouts
from .headers import Wanted
from .layouts import Found
from .lists import read_list
from .matrices import Matrix
from .source import Book, open_book
from .table import Table
from .values import Reading, part_quantities

_EXCEL_ERRORS = {"#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "#NUM!"}
_READERS = {
    "operations": layouts.read_operations,
    "routings": layouts.read_routings,
    "steps": layouts.read_step_columns,
}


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
) -> Shop:
    """Read a shop from CSV, TSV, text or xlsx: a path, an open or uploaded file, or a DataFrame.

    The usual layouts and headers need no arguments, and the shop's summary says how the file was
    understood. Where a file is ambiguous, the error names the argument that settles it.

    part, machine, order, quantity, routing: a column's header, or False to use no such column.
    sheet: a name, or a position from 0. quantities: another sheet's name, a file, or a dict.
    rows: "machines" or "parts", for a matrix. layout: "steps" or "matrix", for numbered columns.
    separator: between a routing's machines. decimal: "." or ",". dayfirst: for dates like 01/02.

    >>> import io
    >>> shop = read_shop(io.StringIO("Item;Qty;Route\\nP1;1.200,5;Band Saw > CNC-1"))
    >>> shop.routings["P1"], shop.quantities["P1"]
    (('Band Saw', 'CNC-1'), 1200.5)
    """
    named = {
        "part": part,
        "machine": machine,
        "order": order,
        "quantity": quantity,
        "routing": routing,
    }
    wanted = {role: title for role, title in named.items() if title is not None}
    for name, value, options in (
        ("rows", rows, ("machines", "parts")),
        ("layout", layout, ("steps", "matrix")),
        ("decimal", decimal, (".", ",")),
    ):
        if value is not None:
            choice(value, name, options)
    if not isinstance(separator, str | None):
        raise InputError(f"separator is {separator!r}. Give text, such as '>'.")
    book = open_book(path, encoding, headers.named_words(wanted))
    reading = Reading(separator, decimal, dayfirst, rows, layout, encoding)
    return read_book(book, sheet, wanted, reading, quantities)


def read_book(
    book: Book, sheet: str | int | None, wanted: Wanted, reading: Reading, quantities: Any = None
) -> Shop:
    """`read_shop` for a file that is already open."""
    if wanted.get("machine") and wanted.get("routing"):
        raise InputError(
            "machine and routing are both given. Pass machine for one operation per row, "
            "or routing for one routing per row."
        )
    title = main_sheet(book, sheet, wanted)
    table = book.sheets[title]()
    found, body = _read(
        table, wanted if quantities is None else {**wanted, "quantity": False}, reading
    )
    if quantities is not None:
        found.quantity = _given_quantities(book, quantities, found.parts, wanted, reading)
    elif wanted.get("quantity") is False:
        found.quantity = None
    elif found.quantity is None:
        found.quantity = _sheet_quantities(book, title, found.parts, wanted, reading)
        if found.quantity is None:
            headers.column(body, "quantity", wanted)  # refuses one that was named
            headers.warn_of_unused(body, "quantity", found.columns.values(), "each quantity is 1")
    for kind, names in ("machine", found.machines), ("part", found.parts):
        _warn_of_odd_names(names, kind, table.source)

    used = [f"{role} = {body.header[column]!r}" for role, column in found.columns.items()]
    how = f"Read {', '.join([table.source, *book.notes])}, as {found.layout}"
    notes = [f"{how}: {listing(used)}." if used else f"{how}.", *reading.notes]
    taken = found.columns.values()
    if used and (rest := [t for c, t in enumerate(body.header) if t and c not in taken]):
        notes.append(f"Columns not used: {listing(rest, 5)}.")
    if sheet is None and len(book.sheets) > 1:
        notes.append(f"Other sheets: {listing([name for name in book.sheets if name != title])}.")
    arrays = found.op_machine, found.op_part, found.quantity
    return build_shop(found.machines, found.parts, *arrays, found.ordered, notes)


def main_sheet(book: Book, sheet: str | int | None, wanted: Wanted) -> str:
    """The sheet asked for, or else the first with routings, with a matrix, or with anything."""
    names = list(book.sheets) if sheet is None else [book.sheet_name(sheet)]
    filled = []
    for name in names:
        if len(table := book.sheets[name]()):
            filled.append(name)
            if len(names) == 1 or _layout(with_header(table, wanted), wanted) in _READERS:
                return name
    if not filled:
        raise InputError(f"{table.source if names else book.name} is empty. Check the file.")
    return next((name for name in filled if Matrix(book.sheets[name]()).likely), filled[0])


def with_header(table: Table, wanted: Wanted) -> Table:
    """The rows under the header."""
    return table.below(headers.header_row(table, wanted))


def _layout(body: Table, wanted: Wanted) -> str | None:
    """The layout that the header shows. "numbered" columns may be steps or a matrix's machines."""

    def has(role: str) -> bool:
        return bool(wanted.get(role) or headers.candidates(body, role, wanted))

    if not has("part"):
        return None
    steps, said = headers.step_columns(body.header)
    if wanted.get("routing"):
        return "routings"
    if has("machine"):
        return "operations"
    if len(steps) > 1 and said:
        return "steps"
    if has("routing"):
        return "routings"
    return "steps" if said else "numbered" if steps else None


def _read(table: Table, wanted: Wanted, reading: Reading) -> tuple[Found, Table]:
    row = headers.header_row(table, wanted)
    body = table.below(row)
    layout = _layout(body, wanted)
    if layout == "numbered":
        layout = reading.layout or _steps_or_matrix(table.take(slice(row, None)), body)
    if layout in _READERS and not wanted and _only_marks(body):
        layout = "matrix"  # with a label that happens to be a known header, such as Station
    if layout in _READERS:
        if (again := (body.codes == table.codes[row]).all(axis=1)).any():
            body = body.take(~again)
            reading.notes.append(f"Skipped {counted(again.sum(), 'repeat')} of the header.")
        if not len(body):
            raise InputError(f"{table.source} has a header but no rows. Add the routings under it.")
        if row:
            reading.notes.append(f"The header is row {table.rows[row]}; what is above is skipped.")
        if not headers.candidates(body, "quantity", wanted):  # it may be on another sheet
            wanted = {**wanted, "quantity": False}
        return _READERS[layout](body, wanted, reading), body
    if not any(wanted.get(role) for role in ("machine", "routing", "order")):
        if found := read_list(table):
            return found, body
        matrix = Matrix(table)
        ordering = any("order" in headers.roles(title) for title in body.header)
        if reading.layout == "matrix" or reading.rows or (matrix.likely and not ordering):
            return matrix.read(reading), body
    for role in wanted:
        headers.column(body, role, wanted)
    raise headers.unrecognized(body, wanted)


def _only_marks(body: Table) -> bool:
    """Whether all but the first of three or more columns hold just 0, 1, x and blanks."""
    sample = {text for row in range(min(len(body), 200)) for text in body.line(row)[1:]}
    labels = all(body.header[1:]) and not all(map(headers.roles, body.header))
    return labels and body.width > 2 and sample <= {"0", "1", "x", "X", ""}


def _steps_or_matrix(table: Table, body: Table) -> str:
    """Under headers 1, 2, 3 stand either machines from the left, or a matrix's marks."""
    matrix = Matrix(table)
    packed = not layouts.has_holes(matrix.kinds > 0)
    if matrix.likely and packed and not matrix.binary and matrix.sound[0].all():
        raise InputError(
            f"{body.source}: columns {headers.columns_of(body)} could be steps that hold machines, "
            "or machines that hold step numbers. Pass layout='steps' or layout='matrix'."
        )
    holes = layouts.has_holes(body.codes[:, headers.step_columns(body.header)[0]] > 0)
    return "matrix" if matrix.binary or holes or (matrix.likely and not packed) else "steps"


def _given_quantities(
    book: Book, source: Any, parts: list[str], wanted: Wanted, reading: Reading
) -> Floats | None:
    """The quantities from the argument `quantities`."""
    if isinstance(source, pd.Series) or (
        isinstance(source, Mapping)
        and "content" not in source
        and not any(isinstance(v, Mapping) for v in source.values())
    ):
        return quantities_of(source, parts)
    if isinstance(source, int) or (
        isinstance(source, str) and source.casefold() in map(str.casefold, book.sheets)
    ):
        tables = [book.sheets[book.sheet_name(source)]()]
    else:
        other = open_book(source, reading.encoding, headers.named_words(wanted))
        tables = [read() for read in other.sheets.values()]
    bodies = [with_header(table, wanted) for table in tables if len(table)]
    for body in bodies:
        if columns := _quantity_columns(body, wanted):
            return _table_quantities(body, *columns, parts, reading)
    found = f"Its columns are {headers.columns_of(bodies[0])}" if bodies else "It is empty"
    raise InputError(
        f"{tables[0].source} has no part and quantity columns. {found}. "
        "Name them with part= and quantity=."
    )


def _sheet_quantities(
    book: Book, title: str, parts: list[str], wanted: Wanted, reading: Reading
) -> Floats | None:
    """The quantities on another sheet, if exactly one has parts and quantities but no routings."""
    others = {name: read() for name, read in book.sheets.items() if name != title}
    bodies = {name: with_header(table, wanted) for name, table in others.items() if len(table)}
    fit = {
        name: columns
        for name, body in bodies.items()
        if (columns := _quantity_columns(body, wanted)) and _layout(body, {}) not in _READERS
    }
    if not fit:
        return None
    first = next(iter(fit))
    if len(fit) > 1:
        raise InputError(
            f"{book.name}: the quantities could be on sheet {listing(fit, quote=True)}. "
            f"Choose one, as in quantities={first!r}."
        )
    return _table_quantities(bodies[first], *fit[first], parts, reading)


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
    layouts.refuse_overflow(body)
    names = layouts.one_row_each(body, part, "quantity")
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


def _warn_of_odd_names(names: list[str], kind: str, source: str) -> None:
    for name in _EXCEL_ERRORS.intersection(names):
        warn(f"{source}: {kind} {name!r} looks like an Excel error. Mend it, unless it is a name.")
    folded = unicodedata.normalize("NFKC", "\0".join(names)).casefold()
    plain = "".join(folded.split()).replace(".\0", "\0").removesuffix(".").split("\0")
    if len(set(plain)) < len(names):
        groups = pd.Series(names).groupby(plain).agg(list)
        alike = [" and ".join(map(repr, group)) for group in groups if len(group) > 1]
        warn(
            f"{source}: {kind} names {listing(alike, 3)} differ only in case or form, and are "
            f"kept apart. If they are one {kind}, spell them alike."
        )
