"""The sheets of the workbook of advice. `workbook.read_advice` reads them back."""

import json
import textwrap
import zlib
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from ...files.saved_shops import shop_sheet
from ...files.writing import Cell, Sheet, frame_sheet, heading
from ...messages import REPORT
from . import tables
from .assessment import Assessment
from .findings import findings
from .placement import Placement, capacities_of, loads_of
from .unknowns import unknowns
from .verdicts import headline, reason

FORMAT = "cellkit advice format"
VERSION = 1
PLACEMENT = "Placement"
RECORD = "Record"  # the sheet with what cannot be counted again from the others
SENTENCE_WIDTH = 130  # of the column of sentences, in characters
_PIECE = 10_000  # The record's text is cut into pieces of this length, which fit in a cell.
_HOW_TO_EDIT = (
    f"To try other cells, edit the sheet {PLACEMENT}. A cell is a number, 'shared' or 'remainder'. "
    "The routings and the machine table are on the sheet Operations. When cellkit opens this "
    "workbook again, it reads those two sheets and works out all the others anew."
)
_TITLES = {
    "size": "number of machines",
    "parts": "parts owned",
    "share": "share of all quantity",
    "main_products": "main products",
    "own_work": "share of its work for its own parts",
    "work_share": "share of all unshared work",
    "near_misses": "near misses",
    "done_in": "done in",
}
_SHARES = ("share", "own_work", "work_share", "utilization")


def advice_sheets(assessment: Assessment, settings: Mapping[str, Any]) -> list[Sheet]:
    """The sentences, the cells, the shop, the other tables and the record."""
    placement = assessment.placement
    cells = assessment.cell_table.dropna(axis=1, how="all").reset_index()
    if "recommended" in cells:
        cells["recommended"] = np.where(cells["recommended"], "yes", "no")
    places = tables.places(placement)
    parts = tables.part_table(placement)
    misses = assessment.near_misses
    operations = tables.operations(placement)
    is_shared = placement.shared[placement.done.machine]
    frames = {
        "Cells": cells,
        PLACEMENT: places,
        "Stations": tables.stations(placement).assign(cell=places["cell"]),
        "Parts": parts.assign(cell=_named(parts["cell"], "none")),
        "Near misses": misses.assign(done_in=_named(misses["done_in"], tables.REMAINDER)),
        "Work by cell": operations.assign(
            cell=_named(operations["cell"], np.where(is_shared, tables.SHARED, tables.REMAINDER))
        ),
    }
    cells_sheet, places_sheet, *reports = (_sheet(title, frame) for title, frame in frames.items())
    return [
        Sheet("Advice", list(_sentences(assessment)), [SENTENCE_WIDTH], freeze=None),
        cells_sheet,
        places_sheet,
        shop_sheet(
            placement.shop
        ),  # before any other sheet that looks like routings to `read_shop`
        *reports,
        Sheet(RECORD, list(_record(assessment, settings)), [SENTENCE_WIDTH], freeze=None),
    ]


def fingerprint(placement: Placement) -> int:
    """A check sum of the shop and the places of its machines. Excel does not change it."""
    shop = placement.shop
    whole: list[np.ndarray] = [shop.routes.part, shop.routes.route, shop.routes.machine]
    whole += [placement.machines, placement.shared]
    amounts = [shop.arrays.quantity, loads_of(shop), capacities_of(shop)]
    text = [" ".join(map(str, array.ravel().tolist())) for array in whole]
    text += [" ".join(f"{value:.6g}" for value in array.tolist()) for array in amounts]
    return zlib.crc32("\n".join(text).encode())


def _sentences(assessment: Assessment) -> Iterator[list[Any]]:
    yield heading([headline(assessment)])
    sections = {
        "Why": [reason(assessment)],
        "Findings": [note.worded(REPORT) for note in findings(assessment)],
        "What could not be judged": [note.worded(REPORT) for note in unknowns(assessment)],
        "This workbook": [_HOW_TO_EDIT],
    }
    for title, paragraphs in sections.items():
        if paragraphs:
            yield []
            yield heading([title])
        for paragraph in paragraphs:
            for line in textwrap.wrap(paragraph, SENTENCE_WIDTH):
                yield [line]


def _named(cell: pd.Series, no_cell: Any) -> pd.Series:
    """The numbers of cells, with words in place of cell 0."""
    return cell.astype(object).where(cell > 0, no_cell)


def _sheet(title: str, frame: pd.DataFrame) -> Sheet:
    """A table with its titles in words, its shares in percent, and its loads rounded for show."""
    sheet = frame_sheet(title, frame.rename(columns=_TITLES))
    layouts = dict.fromkeys(_SHARES, "0%") | {"load": "#,##0.0"}
    header, *rows = map(list, sheet.rows)
    for column, name in enumerate(frame):
        if name in layouts:
            for row in rows:
                row[column] = Cell(row[column], layout=layouts[name])
    return sheet._replace(rows=[header, *rows])


def _record(assessment: Assessment, settings: Mapping[str, Any]) -> Iterator[list[Any]]:
    """The format, and then the outcome of the search and of its tests as JSON."""
    placement = assessment.placement
    record = {
        "fingerprint": fingerprint(placement),
        "settings": dict(settings),
        "bought": placement.bought,
        "evidence": assessment.evidence._asdict(),
        "operation_cell": placement.operation_cell.tolist(),
    }
    # With no spaces in the text, no program can change it by trimming a cell.
    text = json.dumps(record, separators=(",", ":")).replace(" ", r"\u0020")
    yield [FORMAT, VERSION]
    yield ["cellkit needs the rows below to open this workbook again. Please do not edit them."]
    for start in range(0, len(text), _PIECE):
        yield [f"|{text[start : start + _PIECE]}"]
