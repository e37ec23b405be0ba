"""`read_shop`: the right shop, or one error that names the place, the cause and the remedy."""

import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from ..errors import InputError
from ..messages import Change, Do
from ..shop.shop import Shop, build_shop, with_counts, with_entries
from ..wording import counted, listing
from . import saved_shops as saved
from .columns import assign_columns, layout_of
from .finding import tables_in
from .headers import candidates, titles_of, topic
from .lookups import entries_in, with_facts, with_machines
from .matrices import NoMatrix, read_list, read_matrix
from .opening import Book, open_book
from .routings import one_each, read_routings
from .stages import ROLES, Columns, Draft, Request, UnclearColumns, make_request
from .tables import Table, folded, row_numbers
from .values import MINUTES, numbers

_LAYOUTS = {
    "operations": "one operation per row",
    "routings": "one routing per row",
    "steps": "one column per step",
    "matrix": "a matrix",
    "list": "a benchmark problem",
}
_SAVED_TITLES = {
    "part": "part",
    "machine": "machine",
    "order": "step",
    "quantity": "quantity",
    "alternative": saved.ROUTE,
    "preference": saved.RANK,
    "time": saved.TIME,
    "setup": saved.SETUP,
    "lot": saved.LOT,
    "product": saved.PRODUCT,
    "count": saved.COUNT,
}
_SAVED_SHEET = "Operations"
_SAVED_QUANTITY = "quantity when saved"  # on the sheet Parts of a design's workbook
_HEADER_ROWS = 20
_YEAR = 365 * 24 * 60  # minutes
_MOST_YEARS = 10  # of work in one operation
_EXCEL_PRECISION = 1e-14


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
    time_per: str | None = None,
    alternative: str | bool | None = None,
    counts: Any = None,
    verbatim: bool = False,
    setup: str | bool | None = None,
    lot: str | bool | None = None,
    start: str | tuple[str, str] | None = None,
    end: str | tuple[str, str] | None = None,
    bookings: bool | None = None,
    product: str | bool | None = None,
    machine_table: Any = None,
    skip_blank_machines: bool = False,
    hidden_rows: bool | None = None,
) -> Shop:
    """Read a shop from a CSV file, a text file or a workbook.

    The usual layouts and headers need no arguments, and the shop's summary says how the file was
    understood. An argument for a column takes its header, or False if no such column is to be used.

    Args:
        path: A path, an open or uploaded file, bytes or a DataFrame.
        part: The column of the parts, or of the orders in a log. Several columns, such as
            `("Part", "Lot")`, are joined into one name.
        machine: The column of the machines, if each row is one operation.
        order: The column of step numbers or dates, or a date and its time as `("Date", "Time")`.
            With False, the rows are done in the order of the file.
        quantity: The column of each part's quantity. Without one, each quantity is 1.
        routing: The column of the routings, if one cell holds a whole routing.
        sheet: The name of the sheet, or its position from 0.
        quantities: Where else the quantities are: the name of a sheet, a file or a dict.
        rows: "machines" or "parts", to say what the rows of a matrix are.
        layout: "steps" if each step has a column, or "matrix" if each machine or part has one.
        separator: The text between the machines of a routing. "" splits `ABDC` into its letters.
        decimal: The decimal mark, "." or ",".
        dayfirst: True if 01/02 is the first of February, and False if it is January the second.
        encoding: The encoding of a text file that is not in UTF-8 or UTF-16, such as "cp1252".
        time: The column of the operations' times. True says that they stand beside the machines,
            as in `Saw(1.5)`, or are the entries of a matrix.
        time_per: "batch" if each time is for the whole quantity, and not for one "piece".
        alternative: The column that tells a part's routes apart. True starts a new route wherever
            a part's steps start again.
        counts: How many of each machine are on hand: the name of a sheet, a file or a dict.
        verbatim: Whether to take every name as it stands, even `N/A`, `M1(5)`, or `SAW` beside
            `Saw`.
        setup: The column of the time to set up for one lot, in the same unit as `time`.
        lot: The column of the pieces in a lot. Without it, a part's whole quantity is one lot.
        start: The column that says when a row's work started. If each operation has a row for its
            start and another for its completion, this is the column of both times.
        end: The column that says when a row's work ended. The time from start to end is in
            minutes, and is for all of the part's pieces.
        bookings: True if the file is a log, in which one operation may have many rows. All of an
            order's rows on one machine are then one operation, placed at the first of them, with
            their times added up. With False, each row is an operation. A file that looks like a log
            needs one of the two.
        product: The column of the product that each part or order belongs to.
        machine_table: The machines' types, counts, capacities, prices, roles and positions: the
            name of a sheet, a file or a DataFrame.
        skip_blank_machines: Whether to skip rows that have no machine, such as work done by hand.
        hidden_rows: Whether to read the rows that a workbook hides or filters out. An xlsx file
            that has such rows needs True or False.

    Returns:
        The shop. Its `notes` say which columns were used, and which rows were left out and why.

    Raises:
        InputError: If the file cannot be read in just one way. The message names the argument that
            settles it. If the headers are unknown, it also shows the likeliest reading as a call
            to paste, and `error.proposal` holds that reading as data.

    Example:
        >>> import io
        >>> shop = read_shop(io.StringIO("Item;Qty;Route\\nP1;1.200,5;Band Saw > CNC-1"))
        >>> shop.routings["P1"], shop.quantities["P1"]
        (('Band Saw', 'CNC-1'), 1200.5)
    """
    arguments = {name: value for name, value in locals().items() if name != "path"}
    request = make_request(**arguments)
    book = open_book(path, encoding)
    try:
        return shop_and_draft(book, request)[0]
    except UnclearColumns as refusal:
        from .proposals import with_proposal  # It tries this reader out, so it comes later.

        given = {
            name: value
            for name, value in arguments.items()
            if value is not getattr(Request, name, None)
        }
        raise with_proposal(refusal, path, book, given) from None


def shop_and_draft(book: Book, request: Request) -> tuple[Shop, Draft]:
    """The shop in an open file, and the draft from which it was made."""
    table = _saved_table(book, request)
    if table is None:
        draft = with_facts(_draft(book, request), book, request)
        _refuse_odd_amounts(draft, request)
        shop = _shop(draft, book, request)
    else:
        request = replace(request, verbatim=True)
        shop, draft = _saved_shop(table, book, request)
    return with_machines(shop, book, draft.unit, request), draft


def sheets_of(book: Book, request: Request) -> list[Table]:
    """The grids in which the routings are looked for."""
    visible = [sheet for sheet in book.sheets if sheet not in book.hidden]
    return list(map(book.grid, visible if request.sheet is None else [request.sheet]))


def likeliest_table(book: Book, request: Request) -> Table:
    """The table whose header says most clearly that it has parts and machines."""
    tables = [table for grid in sheets_of(book, request) for table in tables_in(grid, request)]
    if not tables:
        raise InputError(f"{book.name} is empty.", Do("Check the file."))

    def likelihood(table: Table) -> tuple[int, ...]:
        n_named = sum(bool(candidates(table.header, role, request)) for role in request.named)
        topics = set(map(topic, table.header))
        n_kinds = bool(topics & {"machine", "routing", "step", "operation"}) + bool(
            topics & {"part", "order"}
        )
        return bool(layout_of(table, request)), n_named, n_kinds, len(table)

    return max(tables, key=likelihood)


def _draft(book: Book, request: Request) -> Draft:
    """The operations of the one table or matrix that has them."""
    grids = sheets_of(book, request)
    tables = [table for grid in grids for table in tables_in(grid, request)]
    routed = [table for table in tables if layout_of(table, request)]
    if routed:
        first, *others = (
            routed
            if request.layout != "steps"
            else [t for t in routed if candidates(t.header, "part", request)] or routed[:1]
        )
        draft = _read_table(first, request)
        for other in others:
            _refuse_second(draft, other, partial(_read_table, other, request))
        return draft

    drafts = []
    doubts = []
    for grid in (
        [] if request.titles("machine") or request.titles("routing") else filter(len, grids)
    ):
        try:
            drafts += filter(None, [read_list(grid, request) or read_matrix(grid, request)])
        except NoMatrix as doubt:
            doubts.append(doubt)
    for other in drafts[1:]:
        _refuse_second(drafts[0], other.table, lambda own=other: own)
    if drafts:
        return drafts[0]
    for sheet in book.hidden if request.sheet is None else []:
        if any(layout_of(table, request) for table in tables_in(book.grid(sheet), request)):
            fact = f"{book.grid(sheet).source} is hidden, and no visible sheet shows routings."
            raise InputError(fact, Change("set", "sheet", [sheet], "to read it"))
    table = likeliest_table(book, request)
    if doubts and not (
        {"machine", "routing"} & set(map(topic, table.header[1:]))
        and "from-to" not in str(doubts[0])
        and not re.search(r"\d", table.header[-1])
    ):
        raise doubts[0]
    return _read_table(table, request)


def _read_table(table: Table, request: Request) -> Draft:
    return read_routings(table, assign_columns(table, request), request)


def _refuse_second(draft: Draft, other: Table, read: Callable[[], Draft]) -> None:
    """Refuse a second table of routings, unless it says nothing that the first does not."""

    def visits(own: Draft) -> set[tuple[str, str]]:
        parts = np.array(own.parts, dtype=object)[own.owners]
        return set(
            zip(parts, np.array(own.machines, dtype=object)[own.operations["machine"]], strict=True)
        )

    try:
        if visits(read()) <= visits(draft):
            return
    except InputError:
        pass  # It has the header of routings, so it is not left out either.
    sheets = [draft.table.sheet, other.sheet]
    if len(set(sheets)) == 1:
        fact = "a second table of routings starts here."
        raise other.error(0, None, fact, Do("Put all rows under one header, or delete one table."))
    raise InputError(
        f"{draft.table.source} has routings, and so has the sheet {other.sheet!r}.",
        Change("set", "sheet", sheets, "to read one of them"),
        Do("To read both, copy their rows onto one sheet."),
    )


def _refuse_odd_amounts(draft: Draft, request: Request) -> None:
    """Refuse quantities that are all 0, and times for a piece that can only be for a batch."""
    quantity = draft.facts.get("quantity")
    if quantity is None:
        return
    if not quantity.any():
        fact = f"{draft.table.source}: every quantity is 0."
        raise InputError(
            fact, Do("Fill them in."), Change("set", "quantity", [False], "to count each part as 1")
        )
    if (
        "time" in draft.operations
        and draft.unit
        and not (request.time_per or draft.columns["start"])
    ):
        years = (
            draft.operations["time"].to_numpy()
            * quantity[draft.owners]
            * MINUTES[draft.unit]
            / _YEAR
        )
        if years.max(initial=0) > _MOST_YEARS:
            raise InputError(
                f"{draft.table.source}: one operation of part "
                f"{draft.parts[draft.owners[years.argmax()]]!r} would take {years.max():,.0f} years.",
                Change("set", "time_per", ["batch"], "if each time is for the whole quantity"),
                Change("set", "time_per", ["piece"], "if it is for one piece"),
            )


def _shop(draft: Draft, book: Book, request: Request) -> Shop:
    operations = draft.operations
    quantity = draft.facts.get("quantity")
    times = (
        operations["time"].to_numpy()
        if "time" in operations
        and (request.named.get("time") is not False or draft.columns["start"])
        else None
    )
    notes = _notes(draft, book)
    if times is None and (request.named.get("time") or request.time_per == "batch"):
        fact = f"{draft.table.source}, read as {_LAYOUTS[draft.columns.layout]}, shows no times."
        raise InputError(fact, Change("set", "time", purpose="to name their column"))
    if (
        times is not None
        and quantity is not None
        and (request.time_per == "batch" or draft.columns["start"])
    ):
        batch = quantity[draft.owners]
        is_empty = (batch == 0) & (times > 0)
        if is_empty.any():
            part = draft.parts[draft.owners[is_empty.argmax()]]
            raise InputError(
                f"{draft.table.source}: part {part!r} has a time for a batch of 0.",
                Do("Give it a quantity."),
            )
        times = times / np.where(batch, batch, 1)
        notes.append("Each time is for a part's whole quantity, and is divided by it.")
    return build_shop(
        draft.machines,
        draft.parts,
        operations["machine"],
        operations["route"],
        quantity,
        draft.ordered,
        notes,
        times=times,
        routes=draft.routes,
        setups=operations.get("setup"),
        lots=draft.facts.get("lot"),
        products=draft.facts.get("product"),
    )


def _notes(draft: Draft, book: Book) -> list[str]:
    """How the file was understood, and what has become of each row and column."""
    table, columns = draft.table, draft.columns
    titles = titles_of(table)
    used = [
        f"{role} = {listing([titles[at] for at in columns[role]], 3, quote=True)}"
        for role in ROLES
        if columns[role]
    ]
    notes = [
        f"Read {table.source}, as {_LAYOUTS[columns.layout]}{': ' * bool(used)}{'; '.join(used)}."
    ]
    grid = book.grid(table.sheet)
    left_out = dict(table.left_out)
    others = grid.rows[~np.isin(grid.rows, np.concatenate([table.rows, *left_out.values()]))]
    is_above = others < table.rows[0] if len(table) else others > 0
    left_out["above the table"] = others[is_above][: -1 if table.header else None]
    left_out["below it, as notes or a second table"] = others[~is_above]
    reasons = [
        f"{counted(len(rows), 'row')} {reason} ({row_numbers(rows)})"
        for reason, rows in left_out.items()
        if len(rows)
    ]
    if reasons:
        notes.append(f"{counted(len(table), 'row')} are used. Left out: {'; '.join(reasons)}.")
    unused = [titles[at] for at in columns.free(table)] if used else []
    if unused:
        notes.append(f"Columns not used: {listing(unused, 5)}.")
    if table.width < grid.width:
        notes.append("A second table beside this one is left out.")
    if len(book.sheets) > 1:
        sheets = [
            sheet + " (hidden)" * (sheet in book.hidden)
            for sheet in book.sheets
            if sheet != table.sheet
        ]
        notes.append(f"Other sheets: {listing(sheets)}.")
    return [*notes, *draft.notes]


# A shop that cellkit saved needs no guessing, and each of its names is a name.


def _saved_table(book: Book, request: Request) -> Table | None:
    """The rows of a saved shop, or None for any other file.

    From format 2 on, a file says what it is. Format 1 has no mark, and a user's export may have its
    headers, so it counts as saved only if it is as the writer left it.
    """
    is_result = {_SAVED_SHEET, "Parts"} <= set(book.sheets) and not {
        "Summary",
        "Record",
    }.isdisjoint(book.sheets)
    is_saved_sheet = (
        _SAVED_SHEET in book.sheets and len(book.sheets) > 1 and book.grid(_SAVED_SHEET).looks_saved
    )
    default = _SAVED_SHEET if is_result or is_saved_sheet else 0
    if request.layout or request.titles("routing") or not book.sheets:
        return None
    grid = book.grid(default if request.sheet is None else request.sheet)
    top = range(min(len(grid), _HEADER_ROWS))
    header = next(
        (row for row in top if {"part", "step", "machine"} <= set(folded(grid.line(row)))), None
    )
    if header is None:
        return None
    table = grid.below(header)
    titles = folded(table.header)
    for title in titles:
        if title.startswith(saved.FORMAT):
            if title.split()[-1] not in map(str, range(2, saved.VERSION + 1)):
                fact = f"{table.source} is in {title}, and this cellkit reads up to format {saved.VERSION}."
                raise InputError(fact, Do("Update cellkit."))
            return table
    if saved.COUNT in titles:
        return table
    if tuple(titles) != saved.HEADER or not len(table):
        return None
    position, steps = table.distinct(1)
    if is_result or {saved.UNUSED, saved.ANY_ORDER} & set(steps):
        return table
    step = np.array(
        [int(text) if text.isdecimal() and len(text) < 9 else 0 for text in steps] + [0]
    )[position]
    counts_on = np.where(np.diff(table.codes[:, 0], prepend=0), step, np.diff(step, prepend=0)) == 1
    return (
        table
        if (table.looks_saved or request.verbatim) and counts_on.all() and table.codes.all()
        else None
    )


def _saved_shop(table: Table, book: Book, request: Request) -> tuple[Shop, Draft]:
    titles = folded(table.header)
    found = {
        role: [titles.index(title)] for role, title in _SAVED_TITLES.items() if title in titles
    }
    (step,), (machine,) = found["order"], found["machine"]
    for role in request.named:
        found[role] = candidates(table.header, role, request)
    if request.quantities is not None:
        found["quantity"] = []
    if table.delimiter == "," and not request.decimal:
        request = replace(request, decimal=".")
    table = table.visible(request.hidden_rows)
    has_no_part = table.codes[:, titles.index("part")] == 0
    described = has_no_part & table.where(saved.MACHINE_ROW.__eq__, step)
    is_unused = table.where(saved.UNUSED.__eq__, step)
    table.require((table.codes[:, machine] == 0) & (has_no_part | ~is_unused), machine, "machine")
    is_ordered = not table.where(saved.ANY_ORDER.__eq__, step).any()
    found["order"] = found["order"] * is_ordered

    body = table.take(~(described | has_no_part & is_unused))
    plain = replace(
        request,
        named={"alternative": False, **request.named},
        skip_blank_machines=True,
        bookings=bool(request.bookings),
    )
    draft = read_routings(body, Columns("operations", found), plain)
    idle = table.take(has_no_part & is_unused).cells(machine)
    machines = list(dict.fromkeys([*draft.machines, *map(str, idle)]))
    note = "cellkit saved it, so every name is taken as it stands."
    draft = replace(draft, table=table, machines=machines, ordered=is_ordered, notes=[note])
    if (
        "quantity" in draft.facts
        and table.sheet == _SAVED_SHEET
        and {"Summary", "Parts"} <= set(book.sheets)
    ):
        draft = _with_edited_quantities(draft, book)
    shop = _shop(with_facts(draft, book, request), book, request)
    if described.any():
        columns = {
            name: titles.index(title)
            for name, title in saved.TABLE_TITLES.items()
            if title in titles
        }
        shop, _ = with_entries(shop, entries_in(table.take(described), columns, (), request))
    elif "count" in found and request.counts is None:
        owner = pd.Index(machines).get_indexer(table.cells(machine))
        counts = one_each(table, found["count"][0], owner, machines, "count", request)
        shop = with_counts(shop, dict(zip(machines, np.nan_to_num(counts, nan=1), strict=True)))
    return shop, draft


def _with_edited_quantities(draft: Draft, book: Book) -> Draft:
    """The draft with the quantities that were edited on the sheet Parts of a design's workbook."""
    table = book.grid("Parts")
    if not any(
        {"part", "quantity"} <= set(table.line(row)) for row in range(min(len(table), _HEADER_ROWS))
    ):
        return draft
    table = book.table("Parts", "part", "quantity")
    part = pd.Index(draft.parts).get_indexer(table.cells(table.column("part")))
    table, part = table.take(part >= 0), part[part >= 0]
    column = table.column("quantity")
    on_parts = numbers(table, column)
    quantity = draft.facts["quantity"].copy()
    # The first workbooks did not keep the saved quantity, so they cannot show which sheet changed.
    before = (
        numbers(table, table.column(_SAVED_QUANTITY)) if _SAVED_QUANTITY in table.header else np.nan
    )
    is_same = partial(np.isclose, rtol=_EXCEL_PRECISION, atol=0)
    edited = ~is_same(on_parts, before) & ~is_same(on_parts, quantity[part])
    if not edited.any():
        return draft
    table.require(edited & np.isnan(on_parts), column, "quantity")
    which = listing([draft.parts[at] for at in part[edited]], quote=True)
    if not is_same(quantity[part], before)[edited].all():
        raise InputError(
            f"{book.name}: the sheets Parts and Operations disagree on the quantity of part {which}.",
            Do("Give both the same quantity."),
            Change("set", "quantities", ["Parts", _SAVED_SHEET], "to choose one sheet"),
        )
    quantity[part[edited]] = on_parts[edited]
    note = f"The sheet Parts has changed the quantity of part {which}."
    return replace(draft, facts={**draft.facts, "quantity": quantity}, notes=[*draft.notes, note])
