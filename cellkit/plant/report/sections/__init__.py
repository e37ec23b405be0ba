"""The sections of the report and of the page.

Each takes a `Case`, and gives HTML with no heading, or "" if it has nothing to say. `STYLE` is
their style sheet.
"""

from pathlib import Path

from .answer import key_figures, next_steps, verdict
from .cell_table import busiest_machines, cells, machine_lists
from .effects import floor, lead_time, purchases
from .evidence import assumptions, evidence_picture, findings, origin, unknowns

STYLE = Path(__file__).with_name("sections.css").read_text(encoding="utf-8")

__all__ = [
    "STYLE",
    "assumptions",
    "busiest_machines",
    "cells",
    "evidence_picture",
    "findings",
    "floor",
    "key_figures",
    "lead_time",
    "machine_lists",
    "next_steps",
    "origin",
    "purchases",
    "unknowns",
    "verdict",
]
