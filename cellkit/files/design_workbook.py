"""The sheets of a design's workbook."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd

from ..arguments import Record
from ..display import ALERT_COLOR, cell_color, tint
from ..messages import REPORT, Message
from ..method.design import Design
from ..method.measures import arrangement
from ..shop.operations import Ints
from ..wording import braces
from .check_sums import fingerprint
from .saved_shops import shop_sheet
from .tables import Texts
from .writing import Cell, Sheet, TableRows, check_sheet, heading, width_of

FORMAT = "cellkit design format"
VERSION = 1
SAVED = "cell when saved"
SAVED_QUANTITY = "quantity when saved"
FINGERPRINTS = "fingerprints"  # the row of Summary by which read_design knows what was edited

# A larger matrix, or more operations, are left out of the workbook.
_MATRIX_ENTRIES = 200_000
_MATRIX_PARTS = 5_000
_EMBEDDED_OPERATIONS = 200_000

# How strongly a cell's colour fills its number, a one in its block, and a zero in its block.
_NUMBER_TINT = 0.35
_ONE_TINT = 0.6
_ZERO_TINT = 0.15
_POINTS_PER_LETTER = 6  # of the height of a row with upright names

# A reader in a plant would take the textbook's name of this measure for a load.
_LABELS = {"machine_utilization": "density of the blocks"}
_MEANINGS = {
    "bound on moves": "No design within the same limits has fewer moves than this.",
    "bound on exceptional elements": "No design within the same limits has fewer than this.",
    "proven": "This says whether the design is known to be the best within its limits.",
    "inter_cell_moves": "One move is one piece that goes from one cell to another.",
    "intra_cell_moves": "These go from one machine to another within a cell.",
    "exceptional_elements": "Each is a machine that a part needs outside its own cell.",
    "voids": "Each is a machine that a part does not need inside its own cell.",
    "exceptional_parts": "These parts need a machine outside their own cell.",
    "exceptional_proportion": "This share of the matrix's ones lies outside the blocks.",
    "grouping_capability_index": "This share of the matrix's ones lies inside the blocks.",
    "grouping_efficacy": "It is 1 if there are no voids and no exceptional elements.",
    "volume_efficacy": "It is the grouping efficacy with each part counted by its quantity.",
    "machine_utilization": "This share of the matrix's blocks is filled. It is not a load.",
    "grouping_efficiency": "It is 1 if the blocks are full and the rest of the matrix is empty.",
    "bond_energy": "It counts the pairs of ones that are neighbours in the matrix.",
}
_SUMMARY_WIDTHS = (30, 18)
_CLOSING_NOTES = (
    "To try your own design, edit the cell column in Machines, and use read_design.",
    "The fingerprints below are check sums, by which cellkit sees which sheets were edited.",
)


def design_sheets(design: Design) -> list[Sheet]:
    """The summary, the members of the cells, the matrix, the traffic and the shop."""
    shop = design.shop
    cell = design.machine_cell
    family = design.part_cell
    n_parts = len(shop.parts)
    check_sheet("Parts", n_parts + 1)
    notes = [Message(note).worded(REPORT) for note in (*design.notes, *shop.notes)]

    views = []
    if n_parts <= _MATRIX_PARTS and n_parts * len(shop.machines) <= _MATRIX_ENTRIES:
        views.append(_matrix(design))
    else:
        notes.append("The matrix is too large for a sheet, and is left out.")
    if shop.arrays.ordered:
        views.append(_traffic(design))

    shop_sheets = []
    if len(shop.routes.route) <= _EMBEDDED_OPERATIONS:
        shop_sheets = [shop_sheet(shop)]
    else:
        notes.append("The operations are left out for size: give read_design the shop.")

    rows = list(_summary(_facts(design), [*notes, *_CLOSING_NOTES]))
    contents = {
        "Summary": rows,
        **{sheet.title: sheet.rows for sheet in views},
        "Machines": groups(shop.machines, cell),
        "Parts": groups(shop.parts, family),
    }
    prints = [f"{title}:{design_fingerprint(content)}" for title, content in contents.items()]
    rows += [[], [f"{FINGERPRINTS} {' '.join(prints)}"]]
    return [
        Sheet("Summary", rows, _SUMMARY_WIDTHS, freeze=None),
        _members("machine", shop.machines, cell),
        _members("part", shop.parts, family, tuple(shop.quantities.values())),
        *views,
        *shop_sheets,
    ]


def design_fingerprint(rows: TableRows) -> str:
    """A check sum as a design's summary lists it. Only letters and digits count."""
    return fingerprint(rows, ignored=r"\W")


def groups(names: Sequence[str], labels: Any) -> list[Texts]:
    """The names that share a label, whatever the labels are called."""
    return pd.Series(names, dtype=object).groupby(np.asarray(labels)).agg(sorted).tolist()


def _facts(design: Design) -> dict[str, Record]:
    """What the summary lists, under its headings."""
    shop = design.shop
    sizes = {"machines": len(shop.machines), "parts": len(shop.parts), "cells": design.n_cells}
    about = {"method": design.method, **sizes}
    if design.bound is not None:
        about[f"bound on {design.objective}"] = design.bound
        about["proven"] = design.proven
    return {"Design": about, "Measures": dict(design.measures()), "Settings": design.settings}


def _summary(facts: dict[str, Record], notes: Sequence[str]) -> Iterator[Sequence[Any]]:
    yield FORMAT, VERSION
    for title, values in facts.items():
        yield []
        yield heading([title])
        for name, value in values.items():
            if title == "Settings":  # read_design looks these up by the arguments' names
                yield name, _value_cell(value, formatted=False)
            else:
                yield _label(name), _value_cell(value, formatted=True)

    explained = [name for values in facts.values() for name in values if name in _MEANINGS]
    meanings = [f"{_label(name).capitalize()}: {_MEANINGS[name]}" for name in explained]
    for title, sentences in (("What these mean", meanings), ("Notes", notes)):
        yield []
        yield heading([title])
        for sentence in sentences:
            yield [sentence]


def _label(name: str) -> str:
    return _LABELS.get(name, name.replace("_", " "))


def _value_cell(value: Any, formatted: bool) -> Cell:
    if isinstance(value, np.generic):
        value = value.item()
    if value is None:
        return Cell("no routings")
    if isinstance(value, bool):
        return Cell("yes" if value else "no")
    if isinstance(value, tuple):
        return Cell(braces(value) or "none")
    if not formatted:
        return Cell(value)
    return Cell(value, layout="#,##0" if isinstance(value, int) else "#,##0.000")


def _members(
    kind: str, names: Sequence[str], cell: Ints, quantities: Sequence[float] = ()
) -> Sheet:
    """The cell of each machine or part. What a user may edit is repeated as it was when saved."""
    header = [kind, "cell", SAVED]
    if quantities:
        header += ["quantity", SAVED_QUANTITY]
    painted = [Cell(c + 1, fill=tint(cell_color(c), _NUMBER_TINT)) for c in range(cell.max() + 1)]
    rows: list[Sequence[Any]] = [heading(header)]
    for member in arrangement(cell).tolist():
        row = [names[member], painted[cell[member]], int(cell[member]) + 1]
        if quantities:
            row += [quantities[member], quantities[member]]
        rows.append(row)
    return Sheet(f"{kind.title()}s", rows, [width_of(names), 8, 17, 12, 21])


def _matrix(design: Design) -> Sheet:
    matrix = design.matrix
    row_cells = sorted(design.machine_cell.tolist())
    column_cells = sorted(design.part_cell.tolist())
    upright = max(map(len, matrix.columns)) > 2
    titles = [Cell(name, bold=True, upright=upright) for name in matrix.columns]
    rows = [[Cell("machine", bold=True), *titles]]

    outside = Cell(None), Cell(1, fill=ALERT_COLOR)  # for a zero, and for a one
    for name, own, values in zip(matrix.index, row_cells, matrix.to_numpy().tolist(), strict=True):
        color = cell_color(own)
        inside = Cell(None, fill=tint(color, _ZERO_TINT)), Cell(1, fill=tint(color, _ONE_TINT))
        entries = [
            inside[value] if column_cell == own else outside[value]
            for value, column_cell in zip(values, column_cells, strict=True)
        ]
        rows.append([Cell(name, bold=True), *entries])

    widths = [width_of(matrix.index)] + [3.5] * len(column_cells)
    top = _POINTS_PER_LETTER * width_of(matrix.columns) if upright else None
    return Sheet("Matrix", rows, widths, freeze="B2", top=top)


def _traffic(design: Design) -> Sheet:
    flow = design.flow.to_numpy()
    lanes = [(a + 1, b + 1, flow[a, b].item()) for a, b in np.argwhere(flow).tolist() if a != b]
    lanes.sort(key=lambda lane: -lane[2])
    return Sheet("Traffic", [heading(["from cell", "to cell", "moves"]), *lanes], [10, 10, 14])
