"""Step 2: cells by the paper's method and by search, under the same limits, and moves by hand."""

import math

import ipywidgets as ui
import numpy as np

from ...design.design import Design, build_design
from ...formation import form_cells
from ...helpers.display import escape, html_table
from ...helpers.wording import amount, counted, listing
from ...optimize import minimize_exceptions, minimize_moves
from ...optimize.trimming import breach, trim_cells
from ...report.wording import paragraphs
from ..panel import button, chip
from ..svg import matrix_svg
from .step import SECONDS, Step, field, show

_PAPER, _TRIMMED = "the paper's", "the paper's, trimmed to the limits"
_CELLS_SHOWN, _OUTSIDE = 12, "exceptional_elements"


class Cells(Step):
    """`designs` holds those on show, by name. "yours" is handed on."""

    def __init__(self, following: Step) -> None:
        super().__init__(following)
        self.designs: dict[str, Design] = {}
        self.n_cells, self.min_size, self.max_size = self._limits = [
            field(ui.BoundedIntText, label, 135, min=1, max=10**6)
            for label in ("Cells", "Fewest machines", "Most machines")
        ]
        self._arguments = dict(zip(("n_cells", "min_size", "max_size"), self._limits, strict=True))
        self.aside = field(ui.SelectMultiple, "Set aside (optional)", 400, rows=4)
        self.form = button("Form cells", button_style="primary")
        self.machine = field(ui.Dropdown, "Move a machine by hand", 330)
        self.cell = field(ui.Dropdown, "To cell", 120)
        self.move, self.undo = button("Move"), button("Start again", "Back to the optimised design")
        self._by_hand, self._yours = [self.machine, self.cell, self.move, self.undo], ui.HTML()
        self._table = ui.HTML()

        self._watch(self._suggest, self.aside)
        self._watch(self._clear, *self._limits)
        self._watch(self._form, self.form)
        self._watch(self._move, self.move)
        self._watch(self._undo, self.undo)
        self._lay_out(
            "2. Form cells",
            "Say how many cells, and how many machines each may hold. A machine that most parts "
            "visit ties all cells together: set it aside as a service for all (Ctrl-click or "
            "⌘-click chooses several, or none), or see in step 3 what a second one would save.",
            [self.aside, *self._limits, self.form],
            self.message,
            self._table,
            self.view,
            self._by_hand,
            self._yours,
        )

    def _start(self) -> None:
        shop, self.aside.options = self.given.shop, []
        if shop:
            share = np.bincount(shop.arrays.ones[0], minlength=len(shop.machines)) / len(shop.parts)
            self.aside.options = [
                (f"{shop.machines[i]} ({share[i]:.0%} of parts)", shop.machines[i])
                for i in np.argsort(-share, kind="stable")
            ]
        for control in self._limits:
            control.value, control.disabled = 1, shop is None
        self.form.disabled = shop is None
        self._suggest()

    def _suggest(self) -> None:
        """Limits that suit the machines that are left."""
        count = len(self.aside.options) - len(self.aside.value)
        cells, low, high = self._asked()
        if count and not cells * low <= count <= cells * high:
            cells = self.n_cells.value = max(min(2, count), round(count / 6))
            self.min_size.value = max(1, min(2, count // cells))
            self.max_size.value = math.ceil(count / cells) + 1
        self._clear()

    def _asked(self) -> tuple[int, int, int]:
        return self.n_cells.value, self.min_size.value, self.max_size.value

    def _clear(self) -> None:
        super()._clear()
        self.designs, self._table.value, self._yours.value = {}, "", ""
        self.machine.options = self.cell.options = ()
        for control in self._by_hand:
            show(control, False)

    def _form(self) -> None:
        self._clear()
        if self.given.shop is None:
            return
        shop, (count, low, high) = self.given.shop.without(self.aside.value), self._asked()
        with self._working("Forming cells", SECONDS):
            search = minimize_exceptions if shop.moves is None else minimize_moves
            best = search(
                shop, count, min_size=low, max_size=high, time_limit=SECONDS, progress=False
            )
            paper = form_cells(shop, count)
        self.designs = {_PAPER: paper}
        said = "The paper's method, Oh and Cho's, groups similar machines, here with weight 0.5."
        if breach(paper, count, low, high):
            self.designs[_TRIMMED] = trim_cells(paper, low, high)
            said += " It knows no size limits. Trimming meets them by moving the fewest machines."
        self.designs["optimised"] = best
        halves = "".join(
            f"<div><h3>{name.capitalize()}</h3>{matrix_svg(design, height=340)}"
            f"{paragraphs(design.outline().notes)}</div>"
            for name, design in list(self.designs.items())[-2:]
        )
        self.view.value = f'{paragraphs([said])}<div class="cellkit-pair">{halves}</div>'
        self.machine.options, self.machine.index = shop.machines, 0
        for control in self._by_hand:
            show(control, True)
        self._undo()

    def _undo(self) -> None:
        self._adopt(self.designs["optimised"], "Yours starts as the optimised design.")

    def _move(self) -> None:
        before, name = self.designs["yours"], self.machine.value
        cell = before.machine_cell.copy()
        cell[before.shop.machines.index(name)] = self.cell.value
        count, low, high = self._asked()
        rule = before.settings["assign"]
        settings = {"n_cells": count, "min_size": low, "max_size": high, "assign": rule}
        after = build_design(before.shop, "edited by hand", cell, settings=settings)
        change, unit = (after.moves or 0) - (before.moves or 0), "move"
        if after.moves is None:
            change, unit = after.blocks[_OUTSIDE] - before.blocks[_OUTSIDE], "outside visit"
        said = f"Moving {name} {'saves' if change < 0 else 'costs'} {counted(abs(change), unit)}."
        if broken := breach(after, count, low, high):
            after = after.with_notes(f"This design is outside your size limits: {broken}.")
            said += " The design is outside your size limits."
        self._adopt(after, said)

    def _adopt(self, design: Design, said: str) -> None:
        self.designs["yours"] = design
        numbers = [(str(c + 1), c) for c in range(design.n_cells)]
        self.cell.options, self.cell.index = [*numbers, ("new", design.n_cells)], 0
        rows = [
            (
                name,
                f"✗ no: {broken}" if (broken := breach(one, *self._asked())) else "✓ yes",
                listing([str(size) for size in sorted(one.sizes, reverse=True)]),
                "no routings" if one.moves is None else amount(one.moves),
                amount(one.blocks[_OUTSIDE]),
                f"{one.efficacy:.3f}",
            )
            for name, one in self.designs.items()
        ]
        header = "design", "within the limits", "sizes", "moves between cells"
        self._table.value = html_table((*header, "visits outside the cell", "efficacy"), rows)
        cells = "".join(
            f"<div>Cell {c + 1} {chip(cell, c, 12)}</div>"
            for c, cell in enumerate(design.cells[:_CELLS_SHOWN])
        )
        rest = "<p>The downloads list the other cells.</p>" * (design.n_cells > _CELLS_SHOWN)
        self._yours.value = f"<h3>{escape(said)}</h3>{cells}{rest}"
        self._hand_on(design=design, limits=self._asked())
