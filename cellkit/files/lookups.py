"""What other tables add to the routings: quantities, lots, products, counts, the machine table."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ..errors import InputError
from ..messages import Change, Do
from ..shop.equipment import COLUMNS, NUMBER_COLUMNS
from ..shop.inputs import given_counts, quantities_of
from ..shop.machine_table import Entry, checked_cells, entries_of
from ..shop.names import nearest
from ..shop.operations import Floats
from ..shop.shop import Shop, machine_names, with_counts, with_entries
from ..wording import counted, listing
from .columns import layout_of, named_columns, quantity_column
from .finding import tables_in
from .headers import candidates, key, roles, words
from .opening import Book, is_upload, open_book
from .routings import one_each, part_names
from .stages import Draft, Request, make_request
from .tables import BadText, Table, folded
from .values import FILLER, MINUTES, is_numeric, parse_amounts, parse_numbers, unit_in

# The titles of each column of the machine table, as `key` spells them.
_TITLES = {
    "machine": "name|maschine|arbeitsplatz|anlage|máquina|macchina",
    "type": "(machine|equipment|resource)?(type|kind)|(maschinen)?typ|tipo|기종|유형",
    "count": "(machine|n|no|num|number)?(of)?(counts?|quantity|qty|copies|units|onhand|machines"
    "|available|installed)(onhand|available|installed)?|n|num|number|anzahl|cantidad|대수|수량|台数",
    "capacity": "(annual|yearly|machine|available|avail)?(capacity|cap|kapazität|capacité|capacidad)"
    "(in)?(h|hrs?|hours|min|mins|minutes|s|sec)?(per)?(machine|year|yr)?"
    "|available(hours|hrs|time|minutes)|(hours|hrs|time|minutes)available|용량",
    "price": "(purchase|unit|machine)?(price|preis|prix|precio)(usd|eur|gbp|krw|each)?|가격",
    "role": "(machine)?(role|rolle|rôle|rol)|역할",
    "x": "(pos|position|location)?x(pos|position|coord|coordinate)?(m|ft)?",
    "y": "(pos|position|location)?y(pos|position|coord|coordinate)?(m|ft)?",
}
_LIKENESS = 0.75  # A title that is this much like a column's name was probably meant for it.
_OTHER_CAPACITY = re.compile(r"(?i)day|week|month|shift|pcs|piece|kg|ton|%")
_CURRENCY = re.compile(r" ?([$€£¥₩₹]|\b(USD|EUR|GBP|CHF|JPY|KRW|CNY|INR)\b) ?")
_ORDERS = re.compile(r"order|auftrag|^[wsmp]o|customer|date|datum|due|week|month|period|year")


def _is_dict(source: Any) -> bool:
    return isinstance(source, pd.Series) or (
        isinstance(source, Mapping) and not (source and is_upload(source))
    )


def _grids(book: Book, source: Any, request: Request) -> list[Table]:
    """The sheet of `book` that an argument names, or the sheets of the file that it is."""
    is_name = isinstance(source, str) and not re.search(r"\.\w{3,4}$|[/\\]", source)
    if isinstance(source, int) or is_name or (isinstance(source, str) and source in book.sheets):
        return [book.grid(source)]
    other = open_book(source, request.encoding)
    return [other.grid(sheet) for sheet in other.sheets]


# Facts about the parts


def with_facts(draft: Draft, book: Book, request: Request) -> Draft:
    """The draft with the quantities, lots and products that stand in other tables."""
    facts = dict(draft.facts)
    notes = list(draft.notes)
    is_lot = any("lot" in roles(draft.table.header[at]) for at in draft.columns["quantity"])
    for role in ("quantity", "lot", "product"):
        is_open = role == "quantity" and role not in request.named
        source = request.quantities if role == "quantity" else None
        if source is None and (
            role in facts and not (is_open and is_lot) or not (is_open or request.titles(role))
        ):
            continue
        if _is_dict(source):
            facts[role] = quantities_of(source, draft.parts)
            continue
        found = _fact_table(draft, book, role, source, request)
        if found:
            facts[role], said = _facts_in(*found, role, draft.parts, request)
            notes += said
    return replace(draft, facts=facts, notes=notes)


def _fact_table(
    draft: Draft, book: Book, role: str, source: Any, request: Request
) -> tuple[Table, int, int] | None:
    """The table that has a fact about the parts, with its columns of parts and of that fact."""
    only = replace(
        request, named={own: request.named[own] for own in ("part", role) if own in request.named}
    )
    grids = list(map(book.grid, book.sheets)) if source is None else _grids(book, source, request)
    tables = [
        table
        for grid in grids
        for table in tables_in(grid, only if source is not None else request)
        if len(table)
    ]
    found = []
    for table in tables:
        parts = candidates(table.header, "part", only) or candidates(
            table.header, "part", Request()
        )
        is_own = (
            table.source == draft.table.source
            and np.isin(draft.table.rows[:1], table.rows).all()
            and (draft.columns.layout == "matrix" or table.columns[0] == draft.table.columns[0])
        )
        is_skipped = (
            is_own
            or layout_of(table, Request())
            or table.sheet in book.hidden
            and role not in only.named
        )
        if not parts or (source is None and is_skipped):
            continue
        wanted = set(folded(draft.parts))
        part = max(parts, key=lambda at: len(wanted.intersection(folded(table.cells(at)))))
        if (
            source is None
            and wanted.isdisjoint(folded(table.cells(part)))
            and role not in only.named
        ):
            continue
        free = [at for at in range(table.width) if at != part and table.codes[:, at].any()]
        columns = (
            candidates(table.header, role, only)
            if role in only.named
            else quantity_column(table, free, np.arange(len(table)))
        )
        found += [
            (table, part, at)
            for at in columns[:1]
            if role in only.named
            or source is not None
            or role not in draft.facts
            or "lot" not in roles(table.header[at])
        ]
    if len(found) > 1 and source is None and role == "quantity":
        sheets = list(dict.fromkeys(table.sheet for table, _, _ in found))
        if len(sheets) > 1:
            fact = f"{book.name}: the quantities could be on sheet {listing(sheets, quote=True)}."
            raise InputError(fact, Change("set", "quantities", sheets, "to choose one"))
    if found:
        return found[0]
    if source is not None:
        raise InputError(
            f"{grids[0].source} has no columns of parts and quantities. {tables[0].its_columns() if tables else ''}",
            Change("set", "part", purpose="to name the column of parts"),
            Change("set", "quantity", purpose="to name the column of quantities"),
        )
    named_columns(draft.table, role, request)  # refuses a name that no table has
    return None


def _facts_in(
    table: Table, names: int, column: int, role: str, parts: list[str], request: Request
) -> tuple[Any, list[str]]:
    """A value for each part, and notes. Several quantities of a part are orders, and add up."""
    table = table.visible(request.hidden_rows)
    position, listed = part_names(table, [names], request)
    spelt = list if request.verbatim else folded
    known = pd.Index(spelt(parts)).get_indexer(spelt(listed))
    owner = known[position]
    notes = [f"The {role} of each part is from {table.source}, column {table.header[column]!r}."]
    extra = [name for name, at in zip(listed, known, strict=True) if at < 0]
    if extra:
        notes.append(f"{counted(len(extra), 'part')} there with no routing: {listing(extra)}.")
    missing = [parts[at] for at in np.setdiff1d(np.arange(len(parts)), known)]
    if role == "quantity" and missing:
        raise InputError(
            f"{table.source}: part {listing(missing, quote=True)} is missing from the quantities.",
            Do("Add a row for each. A quantity may be 0."),
            Change("set", "quantity", [False], "to count each part as 1"),
        )
    table, owner = table.take(owner >= 0), owner[owner >= 0]
    if role != "quantity" or layout_of(table, Request()) or len(owner) == len(parts):
        return one_each(table, column, owner, parts, role, request), notes
    position, texts = table.distinct(column)
    table.require(position < 0, column, role)
    with table.locating(column):
        values = parse_amounts(texts, role, request.decimal, table.delimiter)[position]
    orders = pd.Series(values).groupby(owner)
    if orders.nunique().max() == 1 and not any(
        _ORDERS.search(key(title)) for at, title in enumerate(table.header) if at != column
    ):
        fact = "the part has the same quantity again, which may be another order or a repeat."
        remedy = Do("Keep one row for each part, or add a column 'Order' to have them added up.")
        raise table.error(owner == orders.size().idxmax(), column, fact, remedy)
    return orders.sum().to_numpy(), [*notes, "Several orders for one part are added up."]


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
    request = make_request(decimal=decimal, hidden_rows=hidden_rows)
    book = open_book(path, encoding)
    grids = list(map(book.grid, book.sheets if sheet is None else [sheet]))
    entries, _ = _entries(grids, (), COLUMNS, request)
    rows = [{"machine": entry.machine, **checked_cells(entry)} for entry in entries]
    frame = pd.DataFrame(rows, columns=[column for column in COLUMNS if column in rows[0]])
    return frame.astype({column: float for column in NUMBER_COLUMNS if column in frame})


def machine_entries(book: Book, sheet: str) -> list[Entry]:
    """The rows of a machine table that cellkit saved on a sheet."""
    return _entries([book.grid(sheet)], (), COLUMNS, Request(verbatim=True, hidden_rows=True))[0]


def with_machines(shop: Shop, book: Book, unit: str, request: Request) -> Shop:
    """The shop with the machine table and the counts that the user has given."""
    for source, wanted in (request.machine_table, COLUMNS), (request.counts, ("machine", "count")):
        if source is None:
            continue
        if _is_dict(source):
            is_table = wanted == COLUMNS
            shop = (
                with_entries(shop, entries_of(source))[0]
                if is_table
                else with_counts(shop, given_counts(source))
            )
            continue
        known = machine_names(shop)
        entries, notes = _entries(_grids(book, source, request), known, wanted, request, unit)
        if wanted != COLUMNS:
            entries = [
                entry._replace(names_type=entry.machine in shop.machines) for entry in entries
            ]
        shop, _ = with_entries(replace(shop, notes=(*shop.notes, *notes)), entries)
    return shop


def machine_column_of(title: str) -> str:
    """The column of the machine table for which a title stands, or ""."""
    if "machine" in roles(title):
        return "machine"
    return next((name for name in _TITLES if re.fullmatch(_TITLES[name], key(title))), "")


def _entries(
    grids: Sequence[Table],
    known: Collection[str],
    wanted: Sequence[str],
    request: Request,
    unit: str = "",
) -> tuple[list[Entry], list[str]]:
    """The rows of the likeliest table of machines, and notes on how they were read."""
    tables = []
    for grid in filter(len, grids):
        top = range(min(len(grid), 30))
        header = max(top, key=lambda row: len(set(map(machine_column_of, grid.line(row))) - {""}))
        tables += (
            tables_in(grid.take(slice(header, None)), Request(verbatim=request.verbatim))[:1]
            if not request.verbatim
            else [grid.below(header)]
        )
        if len(wanted) == grid.width == 2 and is_numeric(grid.line(0)[1]):  # counts with no header
            tables.append(replace(grid, header=tuple(wanted)))
    if not any(map(len, tables)):
        fact = f"{grids[0].source} has no rows for machines."
        raise InputError(fact, Do("Give a header row, and under it one row for each machine."))

    def likelihood(table: Table) -> tuple[bool, int]:
        at = _machine_column(table, known)
        is_list = at is not None and len(set(table.cells(at))) == len(table)
        return is_list, len(set(map(machine_column_of, table.header)).intersection(wanted))

    table = max(filter(len, tables), key=likelihood).visible(request.hidden_rows)
    columns = _table_columns(table, known, wanted)
    used = listing([f"{name} = {table.header[at]!r}" for name, at in columns.items()])
    notes = [f"The machines are described in {table.source}: {used}."]
    unused = [
        title for at, title in enumerate(table.header) if title and at not in columns.values()
    ]
    notes += [f"Its columns that are not used: {listing(unused)}."] * bool(unused)
    entries = entries_in(table, columns, known, request)
    own_unit = unit_in(table.header[columns["capacity"]]) if "capacity" in columns else ""
    if unit and own_unit and unit != own_unit:
        factor = MINUTES[own_unit] / MINUTES[unit]
        entries = [
            entry._replace(cells={**entry.cells, "capacity": entry.cells["capacity"] * factor})
            for entry in entries
        ]
        notes.append(f"The capacities are converted from {own_unit} to {unit}, as the times have.")
    return entries, notes


def _machine_column(table: Table, known: Collection[str]) -> int | None:
    """The column with the most of the shop's machines. One with a machine's title comes first."""
    names = set(folded(list(known)))
    n_known = [len(names.intersection(folded(table.cells(at)))) for at in range(table.width)]
    kinds = list(map(machine_column_of, table.header))
    titled = [at for at, kind in enumerate(kinds) if kind == "machine"]
    others = [
        at
        for at, kind in enumerate(kinds)
        if n_known[at] and (kind in ("", "type") or key(table.header[at]) == "machines")
    ]
    return max(titled or others, key=n_known.__getitem__, default=None)


def _table_columns(table: Table, known: Collection[str], wanted: Sequence[str]) -> dict[str, int]:
    machine = _machine_column(table, known)
    found = {} if machine is None else {"machine": machine}
    unused = []
    for at, title in enumerate(table.header):
        name = machine_column_of(title)
        if at == machine or name == "machine":
            continue
        if name in found:
            fact = f"{table.source}: the {name} could be in column {table.header[found[name]]!r} or {title!r}."
            raise InputError(fact, Do("Rename or delete one of them."))
        if name in wanted and not (name == "capacity" and _OTHER_CAPACITY.search(title)):
            found[name] = at
        elif table.codes[:, at].any():
            unused.append(title)
    missing = [name for name in wanted if name not in found]
    for title in unused if machine is not None else []:
        inside = [
            name for name in missing if name in words(title) or name == machine_column_of(title)
        ]
        meant = inside[0] if inside else nearest(title, missing, _LIKENESS)
        if not title or meant:
            meaning = ", which is the time that one machine can work in the whole period" * (
                meant == "capacity"
            )
            raise InputError(
                f"{table.source}: it is not clear what the column {title or 'with no header'!r} holds.",
                Do(
                    f"If it is the {meant or 'count'}{meaning}, head it {meant or 'count'!r}. Otherwise, delete it."
                ),
            )
    if machine is None or (len(found) == 1 and (unused or wanted != COLUMNS)):
        raise InputError(
            f"{table.source} is not a {'machine table' if wanted == COLUMNS else 'table of counts'}. {table.its_columns()}",
            Do(f"Head one column 'machine', and any others {listing(wanted[1:], quote=True)}."),
        )
    return found


def entries_in(
    table: Table, columns: Mapping[str, int], known: Collection[str], request: Request
) -> list[Entry]:
    """The rows of a machine table whose columns are known, spelt as the `known` machines are."""
    spelling = dict(zip(folded(list(known)), known, strict=True))
    cells: dict[str, Any] = {}
    for name, at in columns.items():
        position, texts = table.distinct(at)
        if not request.verbatim and name != "machine":
            texts = ["" if FILLER.fullmatch(text) and text not in known else text for text in texts]
        if name in NUMBER_COLUMNS:
            with table.locating(at):
                values: Any = _table_numbers(texts, request, table.delimiter)
        else:
            table.names(at, name) if name == "machine" else None
            pairs = zip(texts, folded(texts), strict=True)
            values = [
                text if request.verbatim or text in known else spelling.setdefault(own, text)
                for text, own in pairs
            ]
        cells[name] = np.array(
            [*values, None if name not in NUMBER_COLUMNS else np.nan], dtype=object
        )[position]
    machines = cells.pop("machine")
    return [
        Entry(
            str(machine),
            {name: own[row] for name, own in cells.items()},
            f"{table.source}, row {table.rows[row]}",
        )
        for row, machine in enumerate(machines)
    ]


def _table_numbers(texts: Sequence[str], request: Request, delimiter: str) -> Floats:
    """Numbers that may have a currency, with NaN for a blank."""
    currencies = sorted({match[1] for text in texts if (match := _CURRENCY.search(text))})
    if len(currencies) > 1:
        fact = f"the prices are in different currencies: {listing(currencies)}."
        raise BadText(currencies[0], fact, Do("Convert them to one."))
    bare = [
        _CURRENCY.sub("", text) if currencies and _CURRENCY.search(text) else text for text in texts
    ]
    values = parse_numbers([text or "0" for text in bare], request.decimal, delimiter)
    return np.where(list(map(bool, bare)), values, np.nan)
