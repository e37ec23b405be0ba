"""The sheets of a design's workbook."""

import re
import zlib
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from ..helpers.display import ALERT_COLOR, cell_color, tint
from ..helpers.wording import braces
from ..method.measures import arrangement, cell_flow
from ..shop.operations import Ints
from ..shop.shop import Shop, matrix_frame
from ..writing.workbook import Cell, Sheet, check_sheet, heading, width_of

FORMAT, VERSION = "cellkit design format", 1
SAVED, SAVED_QUANTITY = "cell when saved", "quantity when saved"
FINGERPRINTS = "fingerprints"  # the row of Summary by which read_design knows what was edited
_MATRIX_ENTRIES, _MATRIX_PARTS = 200_000, 5_000
_EMBEDDED_OPERATIONS = 200_000


def design_sheets(
    shop: Shop, cell: Ints, family: Ints, facts: dict[str, dict[str, Any]], notes: Sequence[str]
) -> list[Sheet]:
    """The summary of `facts` under their headings, the members, the matrix, traffic and shop."""
    n_parts = len(shop.parts)
    check_sheet("Parts", n_parts + 1)
    matrix = n_parts <= _MATRIX_PARTS and n_parts * len(shop.machines) <= _MATRIX_ENTRIES
    embed = len(shop.routes.route) <= _EMBEDDED_OPERATIONS
    notes = [*notes, *shop.notes]
    notes += [] if matrix else ["The matrix is too large for a sheet, and is left out."]
    notes += [] if embed else ["The operations are left out for size: give read_design the shop."]
    notes.append("To try your own design, edit the cell column in Machines, and use read_design.")
    summary = Sheet("Summary", rows := list(_summary(facts, notes)), [30, 18], freeze=None)
    shown = [_matrix(shop, cell, family)] if matrix else []
    shown += [_traffic(shop, cell)] if shop.arrays.ordered else []
    prints = [f"{sheet.title}:{fingerprint(sheet.rows)}" for sheet in (summary, *shown)]
    prints.append(f"Machines:{fingerprint(groups(shop.machines, cell))}")
    prints.append(f"Parts:{fingerprint(groups(shop.parts, family))}")
    rows += [[], [f"{FINGERPRINTS} {' '.join(prints)}"]]
    return [
        summary,
        _members("machine", shop.machines, cell),
        _members("part", shop.parts, family, tuple(shop.quantities.values())),
        *shown,
        *(shop.sheets() if embed else []),
    ]


def fingerprint(rows: Iterable[Iterable[Any]]) -> str:
    """A check sum of the rows' values, which neither sorting nor saving in Excel changes."""

    @cache
    def plain(entry: Any) -> str:
        value = entry.value if isinstance(entry, Cell) else entry
        with suppress(TypeError, ValueError):
            value = f"{float(value):.9g}"
        return "" if value in (None, "nan") else re.sub(r"\W|_x000D_", "", str(value))

    lines = ("|".join(map(plain, row)).rstrip("|").encode() for row in rows)
    return f"{sum(map(zlib.crc32, lines)) % 2**32:x}"


def groups(names: Sequence[str], labels: Any) -> list[list[str]]:
    """The names that share a label, whatever the labels are called."""
    return pd.Series(names, dtype=object).groupby(np.asarray(labels)).agg(sorted).tolist()


def _summary(facts: dict[str, dict[str, Any]], notes: Sequence[str]) -> Iterator[Sequence[Any]]:
    yield FORMAT, VERSION
    for title, values in facts.items():
        yield from ([], heading([title]))
        for name, value in values.items():
            if isinstance(value, bool):
                value = "yes" if value else "no"
            elif isinstance(value, tuple):
                value = braces(value) or "none"
            value = value.item() if isinstance(value, np.generic) else value
            layout = (
                "" if title == "Settings" else "#,##0" if isinstance(value, int) else "#,##0.000"
            )
            yield name, Cell("no routings" if value is None else value, layout=layout)
    yield from [[], heading(["Notes"])]
    yield from ([note] for note in notes)


def _members(
    kind: str, names: Sequence[str], cell: Ints, quantities: tuple[float, ...] = ()
) -> Sheet:
    painted = [Cell(c + 1, fill=tint(cell_color(c), 0.35)) for c in range(cell.max() + 1)]
    rows = [
        [names[k], painted[cell[k]], int(cell[k]) + 1, *quantities[k : k + 1] * 2]
        for k in arrangement(cell).tolist()
    ]
    header = heading([kind, "cell", SAVED, *["quantity", SAVED_QUANTITY] * bool(quantities)])
    return Sheet(f"{kind.title()}s", [header, *rows], [width_of(names), 8, 17, 12, 21])


def _matrix(shop: Shop, cell: Ints, family: Ints) -> Sheet:
    matrix = matrix_frame(shop, arrangement(cell), arrangement(family))
    cells, families = np.sort(cell).tolist(), np.sort(family).tolist()
    upright = max(map(len, matrix.columns)) > 2
    rows = [[Cell("machine", True), *(Cell(name, True, upright=upright) for name in matrix)]]
    outside = Cell(None), Cell(1, fill=ALERT_COLOR)
    for name, c, line in zip(matrix.index, cells, matrix.to_numpy().tolist(), strict=True):
        inside = Cell(None, fill=tint(cell_color(c), 0.15)), Cell(1, fill=tint(cell_color(c), 0.6))
        entries = zip(line, families, strict=True)
        rows.append(
            [Cell(name, True), *((inside if c == f else outside)[one] for one, f in entries)]
        )
    top = 6 * width_of(matrix.columns) if upright else None
    return Sheet("Matrix", rows, [width_of(matrix.index), *[3.5] * len(families)], "B2", top)


def _traffic(shop: Shop, cell: Ints) -> Sheet:
    flow = shop.arrays.totals(cell_flow(shop.arrays, cell, cell.max() + 1))
    lanes = [(a + 1, b + 1, flow[a, b].item()) for a, b in np.argwhere(flow).tolist() if a != b]
    lanes.sort(key=lambda lane: -lane[2])
    return Sheet("Traffic", [heading(["from cell", "to cell", "moves"]), *lanes], [10, 10, 14])
