"""`read_shop`: the right shop, or one error that names the place, the cause and the remedy."""

import re
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from ..errors import InputError
from ..shop.names import Names
from ..shop.operations import Floats
from ..shop.shop import Shop, build_shop, with_entries
from ..wording import counted, listing
from . import saved_shops as saved
from .columns import NO_QUANTITY, assign_columns, layout_of, named_columns
from .finding import TOP_ROWS, candidates, tables_in
from .headers import topic
from .lookups import entries_in, machine_entries, with_facts, with_machines
from .matrices import NoMatrix, read_list, read_matrix
from .opening import Book, open_book
from .routings import read_routings
from .stages import Draft, Request, UnclearColumns, assigned, make_request
from .tables import Table, Tables, Texts, folded, names_of, offer, pair_codes, row_numbers
from .values import numbers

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
_SAVED_SHEETS = ("Routings", "Operations")
_SAVED_QUANTITY = "quantity when saved"  # on the sheet Parts of a design's workbook
_EXCEL_PRECISION = 1e-14

Title = str | bool | None  # of a column. False says that there is none.
Titles = Title | Names


def read_shop(
    path: Any,
    part: Titles = None,
    machine: Title = None,
    order: Titles = None,
    quantity: Title = None,
    routing: Title = None,
    sheet: str | int | None = None,
    *,
    quantities: Any = None,
    rows: str | None = None,
    layout: str | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    dayfirst: bool | None = None,
    encoding: str | None = None,
    time: Title = None,
    time_per: str = "piece",
    alternative: Title = None,
    counts: Any = None,
    verbatim: bool = False,
    setup: Title = None,
    lot: Title = None,
    start: Titles = None,
    end: Titles = None,
    bookings: bool | None = None,
    product: Title = None,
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
            name: own
            for name, own in arguments.items()
            if own is not None and own is not getattr(Request, name, None)
        }
        raise with_proposal(refusal, path, book, given) from None


def shop_and_draft(book: Book, request: Request) -> tuple[Shop, Draft]:
    """The shop in an open file, and the draft from which it was made."""
    table = _saved_table(book, request)
    if table is None:
        draft = with_facts(_draft(book, request), book, request)
        if draft.parts and not np.any(draft.facts.get("quantity", 1)):
            raise InputError(
                f"{draft.table.source}: every quantity is 0.", "Fill them in.", NO_QUANTITY
            )
        shop = _shop(draft, book, request)
    else:
        shop, draft = _saved_shop(table, book, request)
    shop = with_machines(shop, book, draft.unit, request)
    if request.bookings:
        shop = _with_bookings_joined(shop)
    return shop, draft


def _grids(book: Book, request: Request) -> Tables:
    """The sheets in which the routings are looked for."""
    if request.sheet is not None:
        sheets = [request.sheet]
    elif {"Shop", "Questions"} <= set(book.visible):
        sheets = ["Shop"]  # of a homework, whose answers may look like routings
    else:
        sheets = book.visible
    return list(filter(len, map(book.grid, sheets)))


def likeliest_table(book: Book, request: Request) -> Table:
    """The table whose header says most clearly that it has parts and machines."""
    tables = tables_in(_grids(book, request), request)
    if not tables:
        raise InputError(f"{book.name} is empty. Check the file.")

    def likelihood(table: Table) -> tuple:
        n_named = sum(bool(candidates(table.header, role, request)) for role in request.named)
        topics = set(map(topic, table.header)) & {"part", "order", "machine", "routing", "step"}
        return bool(layout_of(table, request)), n_named, len(topics), len(table)

    return max(tables, key=likelihood)


def _draft(book: Book, request: Request) -> Draft:
    """The operations of the one table or matrix that has them."""
    grids = _grids(book, request)
    routed = [
        own for own in tables_in(grids, request) if layout_of(own, request) and not request.layout
    ]
    drafts = []
    doubts = []
    if not (routed or request.layout == "steps" or request["machine"] or request["routing"]):
        for grid in grids:
            try:
                if draft := read_list(grid, request) or read_matrix(grid, request):
                    drafts.append(draft)
            except NoMatrix as doubt:
                doubts.append(doubt)
    _refuse_second(routed or [draft.table for draft in drafts])
    if drafts:
        return drafts[0]
    table = routed[0] if routed else likeliest_table(book, request)
    has_machines = any(own.topic == "machine" and own.key.isalpha() for own in table.columns[1:])
    if doubts and not has_machines:
        raise doubts[0]
    is_headed = not table.header[0] or table.columns[0].topic
    if request.layout == "steps" and not is_headed and table.header[-1] in table.texts[table.codes]:
        table = replace(book.grid(table.sheet), header=[""] * table.width)  # It has no header.
    return read_routings(assign_columns(table, request), request)


def _refuse_second(tables: Tables) -> None:
    """Refuse a file that has two tables of routings."""
    if len(tables) < 2:
        return
    first, second = tables[:2]
    if first.sheet == second.sheet:
        raise second.error(
            0,
            None,
            "a second table of routings starts here. "
            "Put all rows under one header, or delete one table.",
        )
    raise InputError(
        f"{first.source} has routings, and so has the sheet {second.sheet!r}.",
        offer("sheet", "to read one of them", first.sheet, second.sheet),
        "To read both, copy their rows onto one sheet.",
    )


def _shop(draft: Draft, book: Book, request: Request) -> Shop:
    source = draft.table.source
    operations = draft.operations
    quantity = draft.facts.get("quantity")
    times = operations.get("time")
    notes = _notes(draft, book)
    is_for_batch = request.time_per == "batch" or draft.table["start"]
    if request["time"] == [] and not (request.in_place or is_for_batch):
        times = None
    if times is None and (request["time"] or "time" in request.in_place or is_for_batch):
        raise InputError(f"{source} shows no times.", offer("time", "to name their column"))
    if quantity is not None and is_for_batch:
        batch = quantity[operations["part"]]
        if parts := [draft.parts[at] for at in operations["part"][(batch == 0) & (times > 0)]]:
            raise InputError(
                f"{source}: part {parts[0]!r} has a time for a batch of 0. Give it a quantity.",
            )
        times = times / np.where(batch, batch, 1)
        notes.append("Each time is for a part's whole quantity, and is divided by it.")
    return build_shop(
        list(map(str, draft.machines)),
        list(map(str, draft.parts)),
        operations["machine"],
        operations["route" if draft.routes else "part"],
        quantity,
        draft.ordered,
        notes,
        times=times,
        routes=draft.routes,
        setups=operations.get("setup"),
        lots=draft.facts.get("lot"),
        products=draft.facts.get("product"),
    )


def _with_bookings_joined(shop: Shop) -> Shop:
    """The shop in which a route's operations on one machine are one, at the first of them."""
    routes = shop.routes
    operation = pair_codes(routes.route, routes.machine)
    first = np.unique(operation, return_index=True)[1]
    time, setup = (
        None if own is None else np.bincount(operation, own).astype(float)
        for own in (routes.time, routes.setup)
    )
    joined = replace(
        routes, route=routes.route[first], machine=routes.machine[first], time=time, setup=setup
    )
    is_first = joined.on_first_route
    arrays = replace(
        shop.arrays, part=joined.operation_part[is_first], machine=joined.machine[is_first]
    )
    note = (
        "All of an order's rows on one machine are one operation, so "
        f"{counted(len(operation), 'booking')} are read as {counted(len(first), 'operation')}."
    )
    return replace(shop, routes=joined, arrays=arrays, notes=(*shop.notes, note))


def _notes(draft: Draft, book: Book) -> Texts:
    """How the file was understood, and what has become of each row and column."""
    table = draft.table
    grid = book.grid(table.sheet)
    used = [f"{role} = {column.name!r}" for role in table.roles for column in table[role][:1]]
    notes = [", ".join([f"Read {table.source}, as {_LAYOUTS[table.layout]}", *used]) + "."]
    others = grid.rows[~np.isin(grid.rows, np.concatenate([table.rows, *table.left_out.values()]))]
    above, below = np.split(others, others.searchsorted(table.rows[:1]).tolist() or [0])
    left_out = {
        "above the table": above[: -1 if any(table.header) else None],
        **table.left_out,
        "below it, as notes or a second table": below,
    }
    for reason, rows in left_out.items():
        if len(rows):
            notes.append(f"Left out: {counted(len(rows), 'row')} {reason} ({row_numbers(rows)}).")
    if used and table.free:
        notes.append(f"Columns not used: {listing(names_of(table.free), 5)}.")
    if table.width < grid.width:
        notes.append("A second table stands beside this one.")
    if len(book.sheets) > 1:
        notes.append(
            f"Other sheets: {listing([name for name in book.sheets if name != table.sheet])}."
        )
    return [*notes, *draft.notes]


# A shop that cellkit saved needs no guessing, and each of its names is a name.


def _saved_table(book: Book, request: Request) -> Table | None:
    """The rows of a saved shop, or None for any other file.

    From format 2 on, a file says what it is. Format 1 has no mark, and a user's export may have its
    headers, so it counts as saved only if it starts and numbers its steps as the writer does.
    """
    is_result = "Record" in book.sheets or {"Summary", "Machines", "Parts"} <= set(book.sheets)
    sheet = request.sheet
    if sheet is None:
        sheet = next((own for own in _SAVED_SHEETS if is_result and own in book.sheets), 0)
    grid = book.grid(sheet)
    top = [folded(grid.line(row)) for row in range(len(grid))[:TOP_ROWS]]
    titles = next((line for line in top if {"part", "step", "machine"} <= set(line)), None)
    if not titles or request.layout or request["routing"]:
        return None
    table = replace(grid.below(top.index(titles)), header=titles)
    mark = re.search(rf"{saved.FORMAT} (\S+)", " ".join(titles))
    if mark and mark[1] not in map(str, range(2, saved.VERSION + 1)):
        raise InputError(
            f"{table.source} is in {mark[0]}, and this cellkit reads up to format {saved.VERSION}.",
            "Update cellkit.",
        )
    steps = table.columns[titles.index("step")].texts
    is_as_written = (
        table.looks_saved
        and steps == list(map(str, range(1, len(steps) + 1)))
        and table.codes.all()
    )
    is_format_1 = is_result or is_as_written or {saved.UNUSED, saved.ANY_ORDER} & set(steps)
    if mark or saved.COUNT in titles or (is_format_1 and tuple(titles) == saved.HEADER):
        return table
    return None


def _saved_shop(found: Table, book: Book, request: Request) -> tuple[Shop, Draft]:
    decimal = "." if found.delimiter == "," else request.decimal
    table = assigned(replace(found, decimal=decimal).visible(request.hidden_rows), "operations")
    table = replace(table, roles={role: [at] for role, at in _titled(table, _SAVED_TITLES).items()})
    (part,) = table["part"]
    (step,) = table["order"]
    (machine,) = table["machine"]
    is_described = (part.codes == 0) & step.where(saved.MACHINE_ROW.__eq__)
    is_unused = step.where(saved.UNUSED.__eq__)
    is_idle = (part.codes == 0) & is_unused
    machine.require("machine", is_missing=(machine.codes == 0) & ~is_unused)
    is_ordered = saved.ANY_ORDER not in step.texts
    for role in request.named:
        table = table.with_role(role, named_columns(table, role, request))
    body = table.take(~(is_described | is_idle)).with_role("order", table["order"] * is_ordered)

    named = {"alternative": [], **request.named}
    request = replace(request, named=named, verbatim=True, skip_blank_machines=True, bookings=False)
    draft = read_routings(body, request)
    machines = list(
        dict.fromkeys(draft.machines + table.take(is_idle).names(machine.at, "machine"))
    )
    notes = ["cellkit saved it, so every name is taken as it stands."]
    draft = replace(draft, table=table, machines=machines, ordered=is_ordered, notes=notes)
    is_design = table.sheet == "Operations" and {"Summary", "Parts"} <= set(book.sheets)
    if is_design and request.quantities is None:
        draft = _with_edited_quantities(draft, book)
    shop = _shop(with_facts(draft, book, request), book, request)

    if not is_described.any() and table["count"] and request.counts is None:
        # Format 2 repeats a machine's count in each of its rows.
        is_described = ~pd.Index(pair_codes(machine.codes, table["count"][0].codes)).duplicated()
    rows = table.take(is_described & (machine.codes > 0))
    columns = {name: rows.columns[at] for name, at in _titled(table, saved.TABLE_TITLES).items()}
    entries = entries_in(columns, None)
    if request.sheet is None and {"Record", "Routings", saved.TABLE_SHEET} <= set(book.sheets):
        entries = machine_entries(book, saved.TABLE_SHEET)  # as in the page's workbook
    if entries:
        shop, _ = with_entries(shop, entries)
    return shop, draft


def _titled(table: Table, titles: dict[str, str]) -> dict[str, int]:
    """The position of each of the titles that a table has."""
    return {name: table.header.index(own) for name, own in titles.items() if own in table.header}


def _with_edited_quantities(draft: Draft, book: Book) -> Draft:
    """The draft with the quantities that were edited on the sheet Parts of a design's workbook."""
    table = book.table("Parts", "part")
    if "quantity" not in table.header or "quantity" not in draft.facts:
        return draft
    part = pd.Index(draft.parts).get_indexer(table.cells(table.column("part")))
    table = table.take(part >= 0)
    part = part[part >= 0]
    on_parts = numbers(table, table.column("quantity"))
    quantity = draft.facts["quantity"].copy()
    # The first workbooks did not keep the saved quantity, so they cannot show which sheet changed.
    before: Floats | float = np.nan
    if _SAVED_QUANTITY in table.header:
        before = numbers(table, table.column(_SAVED_QUANTITY))
    is_same: Any = partial(np.isclose, rtol=_EXCEL_PRECISION, atol=0)
    edited = ~is_same(on_parts, before) & ~is_same(on_parts, quantity[part])
    if not edited.any():
        return draft
    which = f"the quantity of part {listing([draft.parts[at] for at in part[edited]], quote=True)}"
    if not is_same(quantity[part], before)[edited].all():
        raise InputError(
            f"{book.name}: the sheets Parts and Operations disagree on {which}.",
            "Give both the same quantity.",
            offer("quantities", "to choose one sheet", "Parts", "Operations"),
        )
    quantity[part[edited]] = on_parts[edited]
    notes = [*draft.notes, f"The sheet Parts has changed {which}."]
    return replace(draft, facts=draft.facts | {"quantity": quantity}, notes=notes)
