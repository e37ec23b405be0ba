"""The machine table in a sheet, a file or a DataFrame: its header, its columns and its cells."""

import re
from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ...arguments import choice
from ...errors import InputError, warn
from ...messages import Do
from ...shop.equipment import COLUMNS, NUMBER_COLUMNS
from ...shop.machine_table import Entry, checked_cells
from ...shop.names import nearest
from ...wording import listing
from . import headers
from .header_rows import refuse_overflow
from .source import open_book
from .state import Reading
from .table import Table, text_of
from .values import is_filler, numbers

# The headers of each column, as `headers.key` spells them. Words that are just as often something
# else are left out: a group may be a department, and a cost may be an hourly rate.
_TITLES = {
    "machine": "machine name maschine arbeitsplatz anlage máquina macchina",
    "type": "type machinetype kind typ maschinentyp tipo 기종 유형",
    "count": "count counts machinecount quantity qty copies units onhand machinesonhand "
    "numberofmachines noofmachines anzahl cantidad 대수",
    "capacity": "capacity capacitypermachine availablehours hoursavailable availabletime "
    "kapazität capacité capacidad 용량",
    "price": "price purchaseprice unitprice preis prix precio 가격",
    "role": "role rolle rôle rol 역할",
    "x": "x xposition positionx xpos posx xcoordinate xcoord",
    "y": "y yposition positiony ypos posy ycoordinate ycoord",
}
_COLUMN_OF = {title: column for column, titles in _TITLES.items() for title in titles.split()}
_HEADER_ROWS = 30  # at the top of a sheet, among which the header is looked for
_CURRENCY = re.compile(r"[$€£¥₩₹]|\b(?:USD|EUR|GBP|CHF|JPY|KRW|CNY|INR)\b")
# A header that is this much like a column's name, or that holds it, was probably meant for it.
_LIKENESS = 0.75


def read_machine_table(
    path: Any,
    sheet: str | int | None = None,
    *,
    decimal: str | None = None,
    encoding: str | None = None,
) -> pd.DataFrame:
    """Read a machine table, for `Shop.with_machine_table`.

    Args:
        path: A path, an open or uploaded file, or a DataFrame.
        sheet: The name of the sheet, or its position from 0. Without it, the sheet is found.
        decimal: The decimal mark, "." or ",", if the file leaves it open.
        encoding: The encoding of a text file, if it cannot be recognized.

    Returns:
        Those of the columns machine, type, count, capacity, price, role, x and y that the file has.

    >>> read_machine_table(b"Machine;Role;Price\\nPaint;Shared;1.200,50")
      machine   price    role
    0   Paint  1200.5  shared
    """
    if decimal is not None:
        choice(decimal, "decimal", (".", ","))
    reading = Reading(decimal=decimal, encoding=encoding)
    book = open_book(path, encoding, COLUMNS)
    names = list(book.sheets) if sheet is None else [book.sheet_name(sheet)]
    entries = table_entries([book.sheets[name]() for name in names], (), reading)
    for doubt in reading.doubts:
        warn(doubt.message, **doubt.remedies)
    rows = [{"machine": entry.machine, **checked_cells(entry)} for entry in entries]
    frame = pd.DataFrame(rows, columns=[column for column in COLUMNS if column in rows[0]])
    return frame.astype({column: float for column in NUMBER_COLUMNS if column in frame})


def table_entries(grids: list[Table], known: Collection[str], reading: Reading) -> list[Entry]:
    """The rows of the machine table.

    Args:
        grids: The sheets that may hold it. The first of the likeliest is read.
        known: The names of the shop's machines, by which their column can be told.
        reading: The decimal mark, and where notes go.
    """
    bodies = [_under_header(grid) for grid in grids if len(grid)]
    if not any(map(len, bodies)):
        raise InputError(
            f"{grids[0].source} has no rows for machines.",
            Do("Give a header row, and under it one row for each machine."),
        )
    body = max(filter(len, bodies), key=lambda body: _likelihood(body, known))
    columns = _columns(body, known)
    refuse_overflow(body)
    _account_for_columns(body, columns, reading)
    for doubt in body.file_doubts():
        reading.doubt(doubt)
    return entries_in(_without_fillers(body, columns, known, reading), columns, reading)


def entries_in(body: Table, columns: Mapping[str, int], reading: Reading) -> list[Entry]:
    """The rows of a machine table whose columns are known."""
    body.require(body.codes[:, columns["machine"]] == 0, columns["machine"], "machine")
    cells = {column: _cells(body, column, at, reading) for column, at in columns.items()}
    machines = cells.pop("machine")
    entries = []
    for row, machine in enumerate(machines):
        own = {column: values[row] for column, values in cells.items()}
        entries.append(Entry(machine, own, f"{body.source}, row {body.rows[row]}"))
    return entries


def _cells(body: Table, column: str, at: int, reading: Reading) -> list[Any]:
    """The values in one column, with None or NaN for a blank."""
    if column in NUMBER_COLUMNS:
        return numbers(body, at, reading).tolist()
    position, names = body.names(at)
    return [names[k] if k >= 0 else None for k in position]


def _column_of(title: str) -> str | None:
    """The column of the machine table for which this header stands."""
    column = _COLUMN_OF.get(headers.key(title))
    if column is None and "machine" in headers.roles(title):
        return "machine"
    return column


def _under_header(grid: Table) -> Table:
    """The rows under the first that has the most known headers, without repeats of that row."""

    def n_known(row: int) -> int:
        return len(set(map(_column_of, grid.line(row))) - {None})

    header = max(range(min(len(grid), _HEADER_ROWS)), key=n_known)
    body = grid.below(header)
    return body.take((body.codes != grid.codes[header]).any(axis=1))


def _likelihood(body: Table, known: Collection[str]) -> tuple[bool, int]:
    """How much a sheet looks like a machine table: each machine once, and many known columns."""
    machine = _machine_column(body, known)
    if machine is None:
        return False, 0
    is_list = len(body.texts(machine)) == np.count_nonzero(body.codes[:, machine])
    return is_list, len(set(map(_column_of, body.header)) - {None})


def _machine_column(body: Table, known: Collection[str]) -> int | None:
    """The column with the most of the shop's machines. One that is headed so comes first."""
    names = set(known)

    def n_ours(column: int) -> int:
        return len(names.intersection(body.texts(column)))

    def headed(*columns: str | None) -> list[int]:
        return [at for at, title in enumerate(body.header) if _column_of(title) in columns]

    if headed("machine"):
        return max(headed("machine"), key=n_ours)
    return max(filter(n_ours, headed(None, "type")), key=n_ours, default=None)


def _columns(body: Table, known: Collection[str]) -> dict[str, int]:
    """Where each column of the machine table is."""
    machine = _machine_column(body, known)
    found = {} if machine is None else {"machine": machine}
    for at, title in enumerate(body.header):
        column = _column_of(title)
        if column is None or column == "machine" or at == machine:
            continue
        if column in found:
            raise InputError(
                f"{body.source}: the {column} could be in column "
                f"{body.header[found[column]]!r} or {title!r}.",
                Do("Rename or delete one of them."),
            )
        found[column] = at
    has_only_names = np.count_nonzero(body.codes.any(axis=0)) == 1
    if machine is None or (len(found) == 1 and not has_only_names):
        raise InputError(
            f"{body.source} is not a machine table: its columns are {headers.columns_of(body)}.",
            Do(f"Head one column 'machine', and any others {listing(COLUMNS[1:], quote=True)}."),
        )
    return found


def _account_for_columns(body: Table, columns: Mapping[str, int], reading: Reading) -> None:
    """Say which columns are read, and doubt an unused one that looks meant for a missing one."""
    used = listing([f"{column} = {body.header[at]!r}" for column, at in columns.items()])
    reading.notes.append(f"The machine table is from {body.source}: {used}.")
    unused = [title for at, title in enumerate(body.header) if title and at not in columns.values()]
    if unused:
        reading.notes.append(f"Columns of the machine table not used: {listing(unused)}.")
    missing = [column for column in COLUMNS if column not in columns]
    for title in unused:
        words = re.findall(r"[^\W_]+", title.casefold())
        inside = [column for column in missing if column in words]
        meant = inside[0] if inside else nearest(title, missing, _LIKENESS)
        if meant:
            fact = f"{body.source}: the column {title!r} is not used."
            reading.doubt(InputError(fact, Do(f"If it holds the {meant}, head it {meant!r}.")))


def _without_fillers(
    body: Table, columns: Mapping[str, int], known: Collection[str], reading: Reading
) -> Table:
    """The table with blanks in place of words like n/a, and prices without their currency."""
    is_empty = np.array(
        [is_filler(text) and text not in known for text in map(text_of, body.values)]
    )
    codes = body.codes.copy()
    for column, at in columns.items():
        if column != "machine":
            codes[is_empty[codes[:, at]], at] = 0
    if (codes != body.codes).any():
        example = text_of(body.values[body.codes[codes != body.codes][0]])
        reading.notes.append(f"In the machine table, cells like {example!r} are read as blank.")
    body = replace(body, codes=codes)
    return _without_currency(body, columns["price"]) if "price" in columns else body


def _without_currency(body: Table, column: int) -> Table:
    texts = [text_of(value) for value in body.values[body.codes[:, column]]]
    currencies = {sign for text in texts for sign in _CURRENCY.findall(text)}
    rows = [row for row, text in enumerate(texts) if _CURRENCY.search(text)]
    if len(currencies) > 1:
        fact = f"the prices are in different currencies: {listing(sorted(currencies))}."
        raise body.error(rows, column, fact, Do("Convert them to one."))
    return body.with_texts((rows, column), [_CURRENCY.sub("", texts[row]).strip() for row in rows])
