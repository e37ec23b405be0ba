"""A design as a workbook to pass on, and that workbook back as a design."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ..assignment import RULES, assign_parts
from ..design import Design, build_design
from ..display import ALERT_COLOR, cell_color, tint
from ..errors import InputError
from ..measures import arrangement
from ..names import braces, counted, listing
from ..shop import Shop, check_shop
from . import headers
from .matrices import numbered
from .reading import read_book, with_header
from .source import Book, open_book
from .table import Table
from .values import Reading
from .writing import SHEET_ROWS, Workbook, add_shop_sheet, width_of, write_whole

FORMAT, VERSION = "cellkit design format", 1
_MATRIX_ENTRIES, _MATRIX_PARTS = 200_000, 5_000
_EMBEDDED_OPERATIONS = 200_000
_SAVED = "cell when saved"


def design_to_excel(design: Design, path: Any) -> None:
    """See `Design.to_excel`."""
    shop, book = design.shop, Workbook()
    if len(shop.parts) >= SHEET_ROWS:
        raise InputError(f"A sheet holds {SHEET_ROWS - 1:,} parts at most. Use design.families.")
    n_parts = len(shop.parts)
    matrix = n_parts <= _MATRIX_PARTS and n_parts * len(shop.machines) <= _MATRIX_ENTRIES
    embed = shop.n_operations <= _EMBEDDED_OPERATIONS
    notes = [*design.notes, *shop.notes]
    notes += [] if matrix else ["The matrix is too large for a sheet, and is left out."]
    notes += [] if embed else ["The operations are left out for size: give read_design the shop."]
    notes.append("To try your own design, edit the cell column in Machines, and use read_design.")
    _summary(book, design, notes)
    _members(book, "machine", shop.machines, design._cell)
    _members(book, "part", shop.parts, design._family, list(shop.quantities.values()))
    if matrix:
        _matrix(book, design)
    if design.moves is not None:
        _traffic(book, design)
    if embed:
        add_shop_sheet(book, shop)
    write_whole(path, book.data(), (".xlsx",))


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
    moved, by_hand = ((table["cell"] != table[_SAVED]).to_numpy() for table in (machines, parts))
    notes = []
    for name in parts.index[by_hand & ~parts["cell"].isin([*titles, *parts[_SAVED]])]:
        raise InputError(
            f"{book.name}, sheet 'Parts', row {parts.loc[name, 'row']}: part {name!r} is in cell "
            f"{parts.loc[name, 'cell']!r}, which has no machine. Use one of {listing(titles)}."
        )
    if moved.any():
        family = np.where(by_hand, family, np.array(titles)[assign_parts(shop._ops, cell, rule)])
        notes.append(
            f"{counted(moved.sum(), 'machine')} changed cell, so parts were assigned again."
        )
    labels = machines["cell"].to_numpy(dtype=object), family
    design = build_design(shop, "workbook", *labels, settings={"assign": rule})
    if numbered(len(titles)) != list(titles):
        notes.append(f"Cells are numbered by their first machine, in the order {listing(titles)}.")
    return replace(design, _notes=tuple(notes))


def _summary(book: Workbook, design: Design, notes: Sequence[str]) -> None:
    shop = design.shop
    sizes = {"machines": len(shop.machines), "parts": len(shop.parts), "cells": design.n_cells}
    proof = (
        {} if design.bound is None else {"bound on moves": design.bound, "proven": design.proven}
    )
    measures = {name.replace("_", " "): value for name, value in design.measures().items()}
    book.sheet("Summary", [30, 18], freeze=None)
    book.row([FORMAT, VERSION])
    for title, facts in (
        ("Design", {"method": design.method, **sizes, **proof}),
        ("Measures", measures),
        ("Settings", design.settings),
    ):
        book.row([])
        book.row([title], bold=True)
        for name, value in facts.items():
            if isinstance(value, bool):
                value = "yes" if value else "no"
            elif isinstance(value, tuple):
                value = braces(value) or "none"
            value = value.item() if isinstance(value, np.generic) else value
            layout = (
                "" if title == "Settings" else "#,##0" if isinstance(value, int) else "#,##0.000"
            )
            book.row([name, book.cell("no routings" if value is None else value, layout=layout)])
    book.row([])
    book.row(["Notes"], bold=True)
    for note in notes:
        book.row([note])


def _members(
    book: Workbook, kind: str, names: Sequence[str], cell: Any, quantities: Sequence[float] = ()
) -> None:
    book.sheet(f"{kind.title()}s", [width_of(names), 8, 17, 12])
    book.row([kind, "cell", _SAVED, *["quantity"] * bool(quantities)], bold=True)
    for k in arrangement(cell).tolist():
        c = int(cell[k])
        painted = book.cell(c + 1, fill=tint(cell_color(c), 0.35))
        book.row([names[k], painted, c + 1, *quantities[k : k + 1]])


def _matrix(book: Workbook, design: Design) -> None:
    matrix, cells, families = design.matrix, np.sort(design._cell), np.sort(design._family).tolist()
    upright = max(map(len, matrix.columns)) > 2
    top = 6 * width_of(matrix.columns) if upright else None
    book.sheet("Matrix", [width_of(matrix.index), *[3.5] * len(families)], "B2", top)
    book.row(
        ["machine", *(book.cell(name, True, upright=upright) for name in matrix.columns)], True
    )
    for name, c, line in zip(matrix.index, cells.tolist(), matrix.to_numpy().tolist(), strict=True):
        inside = tint(cell_color(c), 0.15), tint(cell_color(c), 0.6)
        entries = [
            book.cell(one or None, fill=(inside if c == family else ("", ALERT_COLOR))[one])
            for one, family in zip(line, families, strict=True)
        ]
        book.row([name, *entries], bold=True)


def _traffic(book: Workbook, design: Design) -> None:
    book.sheet("Traffic", [10, 10, 14])
    book.row(["from cell", "to cell", "moves"], bold=True)
    flow = design.flow.to_numpy()
    lanes = [(a + 1, b + 1, flow[a, b].item()) for a, b in np.argwhere(flow).tolist() if a != b]
    for lane in sorted(lanes, key=lambda lane: -lane[2]):
        book.row(lane)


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
    wanted = {kind: kind, "cell": "cell", "saved": _SAVED}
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
