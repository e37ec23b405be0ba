"""A design's workbook, edited or not, back as a design."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from ..design.design import Design, build_design
from ..design.sheets import FORMAT, SAVED, VERSION
from ..errors import InputError
from ..helpers.wording import counted, listing
from ..method.assignment import RULES, assign_parts
from ..shop.shop import Shop, check_shop
from . import headers
from .matrices import numbered
from .reading import read_book, with_header
from .source import Book, open_book
from .table import Table
from .values import Reading


def read_design(path: Any, shop: Shop | None = None) -> Design:
    """Load a workbook from `Design.to_excel`, and score the cells as they now stand in it.

    If machines were moved, parts are assigned again by the saved rule, except those that were
    moved by hand too. `shop` replaces the workbook's own operations, such as with new quantities.
    """
    book = open_book(path)
    facts = _facts(book)
    if shop is None:
        if "Operations" not in book.sheets:
            raise InputError(f"{book.name} has no sheet 'Operations'. Pass the shop as shop=.")
        shop = read_book(book, "Operations", {}, Reading())
    check_shop(shop)
    rule = facts["assign"] if facts.get("assign") in RULES else "consecutive"
    machines = _read_members(book, "machine", shop.machines)
    parts = _read_members(book, "part", shop.parts)
    cell, titles = pd.factorize(machines["cell"])
    family = parts["cell"].to_numpy(dtype=object)
    moved, by_hand = ((table["cell"] != table[SAVED]).to_numpy() for table in (machines, parts))
    notes = []
    for name in parts.index[by_hand & ~parts["cell"].isin([*titles, *parts[SAVED]])]:
        raise InputError(
            f"{book.name}, sheet 'Parts', row {parts.loc[name, 'row']}: part {name!r} is in cell "
            f"{parts.loc[name, 'cell']!r}, which has no machine. Use one of {listing(titles)}."
        )
    if moved.any():
        family = np.where(by_hand, family, np.array(titles)[assign_parts(shop.arrays, cell, rule)])
        notes.append(
            f"{counted(moved.sum(), 'machine')} changed cell, so parts were assigned again."
        )
    labels = machines["cell"].to_numpy(dtype=object), family
    design = build_design(shop, "workbook", *labels, settings={"assign": rule})
    if numbered(len(titles)) != list(titles):
        notes.append(f"Cells are numbered by their first machine, in the order {listing(titles)}.")
    return design.with_notes(*notes)


def _facts(book: Book) -> dict[str, str]:
    """The summary's names and values, once its format version has been checked."""
    table = book.sheets["Summary"]() if "Summary" in book.sheets else None
    lines = [table.line(row) for row in range(len(table))] if table and table.width > 1 else []
    facts = {line[0]: line[1] for line in lines}
    if FORMAT not in facts:
        raise InputError(
            f"{book.name} has no {FORMAT!r} row on a sheet 'Summary'. "
            "Start from a workbook that design.to_excel wrote; for routings use read_shop."
        )
    if facts[FORMAT] != str(VERSION):
        raise InputError(
            f"{book.name} has format version {facts[FORMAT]!r}, and this cellkit reads "
            f"version {VERSION}. Update cellkit."
        )
    return facts


def _read_members(book: Book, kind: str, known: Sequence[str]) -> pd.DataFrame:
    """The cell, the saved cell and the row of each machine or part, in the shop's order."""
    wanted = {kind: kind, "cell": "cell", "saved": SAVED}
    table: Table = book.sheets[book.sheet_name(f"{kind.title()}s")]()
    if not len(table):
        raise InputError(f"{table.source} is empty. Save the design again with to_excel.")
    table = with_header(table, wanted)
    columns, texts = {}, {}
    for role, title in wanted.items():
        if not (found := headers.candidates(table, role, wanted)):
            raise InputError(f"{table.source} has no column {title!r}. Put its header back.")
        index, names = table.names(found[0])
        if role != "saved":
            table.require(index < 0, found[0], role)
        columns[title], texts[title] = found[0], np.array([*names, ""], dtype=object)[index]
    members = pd.DataFrame({**texts, "row": table.rows}).set_index(kind)
    for fault, why in (
        (members.index.duplicated(), "is listed twice. Keep one row."),
        (~members.index.isin(known), "is not in the shop. Correct the name."),
    ):
        for row in np.flatnonzero(fault):
            raise table.error(row, columns[kind], f"{kind} {members.index[row]!r} {why}")
    if missing := [name for name in known if name not in members.index]:
        raise InputError(
            f"{table.source} misses {kind} {listing(missing, quote=True)}. Add it back."
        )
    return members.loc[list(known)]
