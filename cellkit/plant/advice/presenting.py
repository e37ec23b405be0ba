"""Advice as a summary for a prompt or a notebook, and as the sheets of a workbook."""

import textwrap
from dataclasses import dataclass

import pandas as pd

from ...helpers.display import Summary, escape, html_table
from ...helpers.wording import amount, counted, listing
from ...messages import REPORT
from ...writing.workbook import Sheet, frame_sheet, heading
from . import tables
from .assessment import Assessment
from .findings import findings, unknowns
from .verdicts import headline, percent, reason

CELLS_SHOWN = 12  # The summary describes at most this many cells,
MACHINES_SHOWN = 15  # names this many machines of each,
MISSES_SHOWN = 2  # and this many of the parts that just miss it.
LINE_WIDTH = 100  # Plain text is wrapped at this many characters.
SENTENCE_WIDTH = 130  # This is the width of a workbook's column of sentences.


@dataclass(frozen=True)
class AdviceSummary(Summary):
    """A summary with a reason. Its rows are too wide for text, so there each is a paragraph."""

    reason: str

    def text(self) -> str:
        """The summary as plain text."""
        blocks = [[_wrapped(self.headline), _wrapped(self.reason)]]
        for number, *facts in self.rows:
            titled = zip(self.header[1:], facts, strict=True)
            lines = [_wrapped(f"{title}: {fact}", "  ", "    ") for title, fact in titled if fact]
            blocks.append([f"Cell {number}", *lines])
        blocks.append([_wrapped(note, "- ", "  ") for note in self.notes])
        return "\n\n".join("\n".join(block) for block in blocks if block)

    def html(self) -> str:
        """The summary as HTML."""
        table = html_table(self.header, self.rows) if self.rows else ""
        notes = "".join(f"<li>{escape(note)}</li>" for note in self.notes)
        opening = f"<p><b>{escape(self.headline)}</b></p><p>{escape(self.reason)}</p>"
        return f"<div>{opening}{table}<ul>{notes}</ul></div>"


def advice_outline(assessment: Assessment) -> AdviceSummary:
    """The verdict, the reason, a row for each cell, and the notes."""
    n_cells = assessment.placement.n_cells
    described = [_described(assessment, cell) for cell in range(1, min(n_cells, CELLS_SHOWN) + 1)]
    header = list(described[0]) if described else ["cell"]
    notes: list[str] = [*findings(assessment), *unknowns(assessment)]
    if n_cells > CELLS_SHOWN:
        notes.insert(0, f"Only the first {CELLS_SHOWN} of the {n_cells:,} cells are shown here.")
    rows = [list(facts.values()) for facts in described]
    return AdviceSummary(headline(assessment), header, rows, notes, reason(assessment))


def advice_sheets(assessment: Assessment) -> list[Sheet]:
    """The sentences, and then each table."""
    placement = assessment.placement
    rows = [heading([headline(assessment)])]
    sections = {
        "Why": [reason(assessment)],
        "Findings": [note.worded(REPORT) for note in findings(assessment)],
        "What could not be judged": [note.worded(REPORT) for note in unknowns(assessment)],
    }
    told: list[list] = [*rows]
    for title, paragraphs in sections.items():
        if paragraphs:
            told += [[], heading([title])]
            told += [[line] for text in paragraphs for line in textwrap.wrap(text, SENTENCE_WIDTH)]

    cells = assessment.cell_table.round({"share": 3, "own_work": 3, "work_share": 3})
    frames = {
        "Cells": cells.dropna(axis=1, how="all").reset_index().rename(columns=_CELL_TITLES),
        "Placement": tables.places(placement),
        "Stations": tables.stations(placement),
        "Parts": tables.part_table(placement),
        "Near misses": assessment.near_misses.rename(columns={"done_in": "done in cell"}),
        "Advice operations": tables.operations(placement),
    }
    sheets = [frame_sheet(title, frame) for title, frame in frames.items()]
    return [Sheet("Advice", told, [SENTENCE_WIDTH], freeze=None), *sheets]


_CELL_TITLES = {
    "size": "number of machines",
    "parts": "parts owned",
    "quantity": "quantity owned",
    "share": "share of all quantity",
    "main_products": "main products",
    "own_work": "share of its work for its own parts",
    "work_share": "share of all unshared work",
    "utilization": "load / capacity of its busiest machine",
    "near_misses": "near misses",
}


def _described(assessment: Assessment, cell: int) -> dict[str, str]:
    """The facts of one cell, by their titles."""
    placement = assessment.placement
    row = assessment.cell_table.loc[cell]
    machines = tables.labels(placement.shop.machines, placement.machines[:, cell])
    facts = {
        "cell": str(cell),
        "machines": listing(machines, MACHINES_SHOWN),
        "owns": (
            f"{counted(row['parts'], 'part')}, {counted(row['quantity'], 'piece')} "
            f"({percent(row['share'])})"
        ),
        "main products": row["main_products"],
    }
    if pd.notna(row["load"]):
        facts["load"] = amount(
            float(f"{row['load']:.4g}" if row["load"] < 1000 else round(row["load"]))
        )
        if pd.notna(row["utilization"]):
            facts["load"] += f" (busiest machine at {percent(row['utilization'])})"
    misses = assessment.near_misses[assessment.near_misses["cell"] == cell]
    needs = [f"{miss.part} (needs {miss.machine})" for miss in misses.itertuples()]
    facts["one operation away"] = listing(needs, MISSES_SHOWN)
    return facts


def _wrapped(text: str, first: str = "", later: str = "") -> str:
    return textwrap.fill(
        text, LINE_WIDTH, initial_indent=first, subsequent_indent=later, break_on_hyphens=False
    )
