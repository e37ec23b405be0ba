"""What other tables add to the routings: quantities, lots, products, counts, the machine table."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ..arguments import Record
from ..errors import InputError
from ..messages import Change
from ..shop.equipment import COLUMNS, NUMBER_COLUMNS
from ..shop.inputs import quantities_of
from ..shop.machine_table import Entry, checked_cells, entries_of
from ..shop.names import nearest, selected
from ..shop.operations import Floats
from ..shop.shop import Shop, amended, machine_names, with_counts, with_entries
from ..wording import listing
from .columns import NO_QUANTITY, layout_of, named_columns, quantity_column
from .finding import TOP_ROWS, candidates, tables_in
from .headers import key, roles, words
from .opening import Book, is_upload, open_book
from .routings import one_each, part_names
from .stages import Draft, Request, make_request
from .tables import BadText, Column, Columns, Table, Tables, Texts, folded, names_of, offer
from .values import FILLER, conversion, is_numeric, parse_amounts, parse_numbers, unit_in

# The titles of each column of the machine table, as `key` spells them.
_TITLES = {
    "machine": "name|maschine|arbeitsplatz|anlage|máquina|macchina",
    "type": "(machine|equipment|resource)?(type|kind)|(maschinen)?typ|tipo|기종|유형",
    "count": "(machine|n|no|num|number)?(of)?(counts?|quantity|qty|copies|units|onhand|machines"
    "|available|installed)(onhand|available|installed)?|n|num|number|howmany"
    "|anzahl|cantidad|대수|수량|台数",
    "capacity": "(annual|yearly|machine|avail(able)?)?(capacity|cap|kapazität|capacité|capacidad)"
    "(in)?(h|hrs?|hours|min|mins|minutes|s|sec)?(per)?(machine|year|yr)?"
    "|avail(able)?(hours|hrs|time|minutes)|(hours|hrs|time|minutes)(available|(per)?(year|yr))|용량",
    "price": "(purchase|unit|machine)?(price|preis|prix|precio)(usd|eur|gbp|krw|each)?"
    "|(purchase|acquisition)cost|가격",
    "role": "(machine)?(role|rolle|rôle|rol)|역할",
    "x": "(pos|position|location)?x(pos|position|coord|coordinate)?(m|ft)?",
    "y": "(pos|position|location)?y(pos|position|coord|coordinate)?(m|ft)?",
}
# Titles that may stand for a column, or for something else.
_HINTS = {"hours": "capacity", "cost": "price", "shared": "role"}
_LIKENESS = 0.75  # A title that is this much like a column's name was probably meant for it.
_OTHER_CAPACITY = r"(?i)day|week|month|shift|pcs|piece|kg|ton|%"
_CURRENCY = re.compile(r" ?([$€£¥₩₹]|\b(USD|EUR|GBP|CHF|JPY|KRW|CNY|INR)\b) ?")
_ORDERS = r"order|auftrag|^[wsmp]o|customer|date|datum|due|week|month|period|year"
_COUNTS = ("machine", "count")


def _is_dict(source: Any) -> bool:
    return isinstance(source, Mapping | pd.Series) and not (len(source) and is_upload(source))


def _grids(book: Book, source: Any, request: Request) -> Tables:
    """The sheet of `book` that an argument names, or the sheets of the file that it is."""
    is_path = isinstance(source, str) and re.search(r"\.\w{3,4}$|[/\\]", source)
    if isinstance(source, int | str) and (source in book.sheets or not is_path):
        return [book.grid(source)]
    other = open_book(source, request.encoding)
    return list(map(other.grid, other.sheets))


# Facts about the parts


def with_facts(draft: Draft, book: Book, request: Request) -> Draft:
    """The draft with the quantities, lots and products that stand in other tables."""
    source = request.quantities
    if _is_dict(source):
        draft = replace(draft, facts=draft.facts | {"quantity": quantities_of(source, draft.parts)})
    elif source is not None:
        grids = _grids(book, source, request)
        found = _fact_columns(grids, "quantity", request)
        if not found:
            raise InputError(
                f"{grids[0].source} has no columns of parts and quantities.",
                offer("quantity", "to name the column"),
            )
        draft = _with_fact(draft, found[0], "quantity", request)
    elif "quantity" not in request.named and "quantity" not in draft.facts:
        draft = _with_unnamed_quantities(draft, book, request)
    for role in ("quantity", "lot", "product"):
        if request[role] and role not in draft.facts:
            found = _fact_columns(list(map(book.grid, book.sheets)), role, request)
            if not found:
                named_columns(draft.table, role, request)  # This refuses the name.
            draft = _with_fact(draft, found[0], role, request)
    return draft


def _with_unnamed_quantities(draft: Draft, book: Book, request: Request) -> Draft:
    """The draft with the quantities of the one other table that has some for its parts."""
    grids = [
        grid
        for grid in map(book.grid, book.visible)
        if grid.codes.size > draft.table.codes.size + grid.width or grid.sheet != draft.table.sheet
    ]
    found = [
        [names, column]
        for names, column in _fact_columns(grids, "quantity", request)
        if {*folded(draft.parts)} & {*folded(names.texts)} and not layout_of(names.table, request)
    ]
    if len(found) > 1:
        sheets = [names.table.sheet for names, _ in found]
        raise InputError(
            f"{book.name}: the quantities could be on sheet {listing(sheets, quote=True)}.",
            Change("set", "quantities", sheets, "to choose one"),
        )
    return _with_fact(draft, found[0], "quantity", request) if found else draft


def _fact_columns(grids: Tables, role: str, request: Request) -> list:
    """The columns of parts and of one fact, in each table that has both."""
    found = []
    for table in filter(len, tables_in(grids, request)):
        parts = candidates(table.header, "part", request)
        parts += candidates(table.header, "part", Request())
        columns = table.select(candidates(table.header, role, request))
        if parts and role not in request.named and not layout_of(table, request):
            columns = quantity_column(table.columns, table.rows)
        if parts and columns:
            found.append([table.columns[parts[0]], columns[0]])
    return found


def _with_fact(draft: Draft, columns: Columns, role: str, request: Request) -> Draft:
    """The draft with a value for each part. Several quantities of a part are orders, and add up."""
    names, column = columns
    table = names.table.visible(request.hidden_rows)
    position, listed = part_names([table.columns[names.at]], request)
    spelt = list if request.verbatim else folded
    known = pd.Index(spelt(draft.parts)).get_indexer(spelt(listed))
    notes = [f"The {role} of each part is from {table.source}, column {column.name!r}."]
    if extra := selected(listed, known < 0):
        notes.append(f"These parts there have no routing: {listing(extra)}.")
    missing = selected(draft.parts, ~np.isin(range(len(draft.parts)), known))
    if role == "quantity" and missing:
        raise InputError(
            f"{table.source}: part {listing(missing, quote=True)} is missing from the quantities.",
            "Add a row for each. A quantity may be 0.",
            NO_QUANTITY,
        )
    owner = known[position]
    table = table.take(owner >= 0)
    owner = owner[owner >= 0]
    column = table.columns[column.at]
    if role != "quantity" or len(owner) == len(draft.parts) or layout_of(table, Request()):
        values = one_each(column, owner, draft.parts, role)
    else:
        column.require(role)
        orders = pd.Series(column.parsed(parse_amounts, table, role)).groupby(owner)
        has_orders = any(re.search(_ORDERS, own.key) for own in table.columns if own is not column)
        if orders.nunique().max() == 1 and not has_orders:
            raise column.error(
                owner == orders.size().idxmax(),
                "the part has the same quantity again, which may be another order or a repeat.",
                "Keep one row for each part, or add a column 'Order' to have them added up.",
            )
        values = orders.sum().to_numpy()
        notes.append("Several orders for one part are added up.")
    return replace(draft, facts=draft.facts | {role: values}, notes=[*draft.notes, *notes])


# The machine table and counts


def read_machine_table(
    path: Any,
    sheet: str | int | None = None,
    *,
    decimal: str | None = None,
    encoding: str | None = None,
    hidden_rows: bool | None = None,
) -> pd.DataFrame:
    """Read a machine table, for `Shop.with_machine_table`.

    Args:
        path: A path, an open or uploaded file, or a DataFrame.
        sheet: The name of the sheet, or its position from 0. Without it, the sheet is found.
        decimal: The decimal mark, "." or ",", if the file leaves it open.
        encoding: The encoding of a text file that is not in UTF-8 or UTF-16.
        hidden_rows: Whether to read rows that the workbook hides.

    Returns:
        Those of the columns machine, type, count, capacity, price, role, x and y that the file has.

    >>> read_machine_table(b"Machine;Role;Price\\nPaint;Shared;1.200,50")
      machine   price    role
    0   Paint  1200.5  shared
    """
    book = open_book(path, encoding)
    grids = list(map(book.grid, book.sheets if sheet is None else [sheet]))
    request = make_request(decimal=decimal, hidden_rows=hidden_rows)
    entries = entries_in(_table_columns(grids, [], COLUMNS, request), [])
    rows = [{"machine": entry.machine, **checked_cells(entry)} for entry in entries]
    frame = pd.DataFrame(rows, columns=[column for column in COLUMNS if column in rows[0]])
    return frame.astype({column: float for column in NUMBER_COLUMNS if column in frame})


def machine_entries(book: Book, sheet: str) -> list[Entry]:
    """The rows of a machine table that cellkit saved on a sheet."""
    table = book.table(sheet, "machine")
    return entries_in({own.key: own for own in table.columns if own.key in COLUMNS}, None)


def with_machines(shop: Shop, book: Book, unit: str, request: Request) -> Shop:
    """The shop with the machine table and the counts that the user has given."""
    for source, wanted in (request.machine_table, COLUMNS), (request.counts, _COUNTS):
        if _is_dict(source) and wanted == _COUNTS:
            shop = with_counts(shop, source)
        elif _is_dict(source):
            shop, _ = with_entries(shop, entries_of(source))
        elif source is not None:
            known = machine_names(shop)
            columns = _table_columns(_grids(book, source, request), known, wanted, request)
            used = [f"{name} = {column.name!r}" for name, column in columns.items()]
            table = columns["machine"].table
            note = f"Of the machine table in {table.source}, these are used: {listing(used)}."
            entries = [
                entry._replace(names_type=wanted == _COUNTS and entry.machine in shop.machines)
                for entry in entries_in(columns, known, unit)
            ]
            shop, _ = with_entries(amended(shop, note), entries)
    return shop


def _meaning(title: str) -> str:
    """The column of the machine table for which a title stands, or ""."""
    if "machine" in roles(title):
        return "machine"
    return next((name for name in _TITLES if re.fullmatch(_TITLES[name], key(title))), "")


def _machine_table(grids: Tables, wanted: Any, request: Request) -> Table:
    """The table with the most wanted titles, among those that have no repeats in some column."""
    tables = []
    for grid in filter(len, grids):
        header = max(
            range(len(grid))[:TOP_ROWS], key=lambda row: len({"", *map(_meaning, grid.line(row))})
        )
        tables += tables_in([grid.take(slice(header, None))], Request(decimal=request.decimal))[:1]
        if len(wanted) == grid.width == 2 and is_numeric(grid.line(0)[1]):  # counts with no header
            tables.append(replace(grid, header=list(wanted)))
    tables = list(filter(len, tables))
    if not tables:
        raise InputError(
            f"{grids[0].source} has no rows for machines. "
            "Give a header row, and under it one row for each machine."
        )
    return max(
        tables,
        key=lambda own: (
            not layout_of(own, Request()),
            len({*map(_meaning, own.header)} & {*wanted}),
        ),
    )


def _table_columns(grids: Tables, known: Texts, wanted: Any, request: Request) -> dict:
    """The columns of a machine table by their meaning. A doubtful one is asked about."""
    table = _machine_table(grids, wanted, request).visible(request.hidden_rows)
    n_known = {own: len({*folded(known)} & {*folded(own.texts)}) for own in table.columns}
    titled = [own for own in table.columns if _meaning(own.title) == "machine"]
    machine = max(titled or filter(n_known.get, n_known), key=n_known.__getitem__, default=None)
    found: dict = {"machine": machine}
    others = [own for own in table.columns if own not in (machine, *titled)]
    for name in wanted[1:] if machine else []:
        fit = [
            own
            for own in others
            if _meaning(own.title) == name and not re.search(_OTHER_CAPACITY, own.title)
        ]
        like = [
            own
            for own in others
            if _HINTS.get(own.key) == name
            or name in words(own.title)
            or nearest(own.title, [name], _LIKENESS)
        ]
        if len(fit) == 1:
            found[name] = fit[0]
        elif doubtful := names_of(fit or like):
            raise InputError(
                f"{table.source}: the {name} may be in column {listing(doubtful, quote=True)}.",
                (
                    f"If it is, head just that column {name!r}. Otherwise, delete it. A capacity "
                    "must be a time, and for the whole period."
                ),
            )
    if not machine or (len(found) == 1 and (others or wanted == _COUNTS)):
        raise InputError(
            f"{table.source} is not a machine table. {table.its_columns()}",
            f"Head one column 'machine', and others {listing(wanted[1:], quote=True)}.",
        )
    return found


def entries_in(columns: dict[str, Column], known: Texts | None, unit: str = "") -> list[Entry]:
    """The rows of a machine table.

    Args:
        columns: Its columns, by their meaning.
        known: The shop's machines, whose spelling is used. With None, each text is as it stands.
        unit: The unit of the shop's times, into which a capacity is converted.
    """
    table = columns["machine"].table
    table.names(columns["machine"].at, "machine")
    spelling = dict(zip(folded(known or []), known or [], strict=True))
    cells: Record = {}
    for name, column in columns.items():
        if name in NUMBER_COLUMNS:
            cells[name] = column.parsed(_table_numbers, table)
            if name == "capacity":
                cells[name] *= conversion(unit_in(column.title), unit)
            continue
        cells[name] = texts = list(map(str, table.cells(column.at)))
        for row, own in enumerate(folded(texts)):
            if known is not None and texts[row] not in known:
                is_blank = name != "machine" and FILLER.fullmatch(own)
                texts[row] = "" if is_blank else spelling.setdefault(own, texts[row])
    return [
        Entry(row.pop("machine"), row, f"{table.source}, row {number}")
        for number, row in zip(table.rows, pd.DataFrame(cells).to_dict("records"), strict=True)
    ]


def _table_numbers(texts: Texts, table: Table) -> Floats:
    """Numbers that may have a currency, with NaN for words such as n/a."""
    currencies = {match[1] for match in map(_CURRENCY.search, texts) if match}
    if len(currencies) > 1:
        raise BadText(min(currencies), "the prices are in different currencies. Use one.")
    is_blank = [bool(FILLER.fullmatch(text)) for text in texts]
    bare = [_CURRENCY.sub("", text) if _CURRENCY.search(text) else text for text in texts]
    filled = np.where(is_blank, "0", np.array(bare, dtype=object))
    return np.where(is_blank, np.nan, parse_numbers(filled.tolist(), table))
