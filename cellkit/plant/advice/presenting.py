"""Advice as a summary for a prompt or a notebook."""

import textwrap
from dataclasses import dataclass

import pandas as pd

from ...display import Summary, escape, html_table
from ...wording import amount, counted, listing
from . import tables
from .assessment import Assessment
from .findings import findings
from .placement import Placement, capacities_of
from .rules import ratio
from .unknowns import unknowns
from .verdicts import headline, percent, reason

CELLS_SHOWN = 12  # The summary describes at most this many cells,
MACHINES_SHOWN = 15  # names this many machines of each,
MISSES_SHOWN = 2  # and this many of the parts that just miss it.
LINE_WIDTH = 100  # Plain text is wrapped at this many characters.
NO_DECIMALS_FROM = 1000  # A smaller load is given to four digits.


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


def _described(assessment: Assessment, cell: int) -> dict[str, str]:
    """The facts of one cell, by their titles."""
    placement = assessment.placement
    row = assessment.cell_table.loc[cell]
    owned = f"{counted(row['parts'], 'part')}, {counted(row['quantity'], 'piece')}"
    products = "largest parts" if placement.shop.part_products is None else "main products"
    facts = {
        "cell": str(cell),
        "machines": listing(tables.machines_of(placement, cell), MACHINES_SHOWN),
        "owns": f"{owned} ({percent(row['share'])})" if row["parts"] else "no part",
        products: row["main_products"],
    }
    if pd.notna(row["load"]):
        facts["load"] = _load(placement, cell)
    misses = assessment.near_misses[assessment.near_misses["cell"] == cell]
    needs = [
        f"{tables.called('part', part)} (needs {tables.called('machine', machine)})"
        for part, machine in zip(misses["part"], misses["machine"], strict=True)
    ]
    facts["just missed"] = listing(needs, MISSES_SHOWN)
    return facts


def _load(placement: Placement, cell: int) -> str:
    """A cell's load in the shop's unit of time, and its busiest machine."""
    load = placement.loads[:, cell].sum()
    if load == 0:
        return "none"
    rounded = amount(float(f"{load:.4g}") if load < NO_DECIMALS_FROM else round(load))
    in_all = f"{rounded} ({percent(load / placement.loads.sum())} of the plant's)"
    each = ratio(placement.loads[:, cell], placement.machines[:, cell])
    utilization = ratio(each, capacities_of(placement.shop))
    names = placement.shop.machines
    if utilization.any():
        busiest = names[utilization.argmax()]
        return f"{in_all}; busiest machine: {busiest}, at {percent(utilization.max())}"
    return f"{in_all}; busiest machine: {names[each.argmax()]}"


def _wrapped(text: str, first: str = "", later: str = "") -> str:
    return textwrap.fill(
        text, LINE_WIDTH, initial_indent=first, subsequent_indent=later, break_on_hyphens=False
    )
