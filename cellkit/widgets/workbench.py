"""From a file of routings to a saved workbook, without code."""

import math
import os
from pathlib import Path

import ipywidgets as ui
import numpy as np

from ..analysis.comparison import compare
from ..design.design import Design, build_design
from ..errors import InputError
from ..formation import form_cells
from ..helpers.display import escape, html_table
from ..helpers.wording import amount, listing
from ..optimize import maximize_efficacy, minimize_moves
from ..shop.shop import Shop
from .loader import Loader
from .panel import Panel, button, chip, labelled, working
from .svg import matrix_svg

_MEASURES = ("sizes", "inter_cell_moves", "exceptional_elements", "voids", "grouping_efficacy")
_LINE = "display:flex;gap:6px;align-items:baseline"


class Workbench(Panel):
    """Read a file, set machines aside, form cells, move a machine by hand, and save the result.

    `shop` is the file's shop, `designs` holds those on show by name, and `design` is the user's.
    """

    def __init__(self, path: str | os.PathLike[str] = "") -> None:
        super().__init__()
        self.shop: Shop | None = None
        self.designs: dict[str, Design] = {}
        self._replace: Path | None = None  # the file that the user has been warned about
        self.loader = Loader(os.fspath(path), self._take)
        self.aside = ui.SelectMultiple(rows=5, **labelled("", 420))
        self.n_cells = ui.BoundedIntText(min=1, max=10**4, **labelled("Cells", 110))
        self.min_size = ui.BoundedIntText(min=1, max=10**4, **labelled("of at least", 140))
        self.max_size = ui.BoundedIntText(min=1, max=10**4, **labelled("and at most", 150))
        self.form = button("Form cells", button_style="primary")
        self.machine = ui.Dropdown(**labelled("Machine", 330))
        self.cell = ui.Dropdown(**labelled("to cell", 130))
        self.move, self.undo = button("Move"), button("Start again", "Back to the optimised design")
        self.file = ui.Text("my_cells.xlsx", **labelled("File", 430))
        self.save = button("Save workbook", button_style="primary")
        self._view, self._yours, self._saved = ui.HTML(), ui.HTML(), ui.HTML()

        self._watch(self._suggest, self.aside)
        self._watch(self._clear, self.n_cells, self.min_size, self.max_size)
        for control, action in (
            (self.form, self._form),
            (self.move, self._move),
            (self.undo, self._undo),
            (self.save, self._save),
        ):
            self._watch(action, control)
        hint = "Machines that most parts visit, such as inspection, tie all cells together.<br>"
        hint += "Ctrl-click (⌘-click on a Mac) to choose several, or to unchoose."
        self._show(
            _step("1. Open your routings, and check how they were read"),
            self.loader,
            _step("2. Set shared machines aside"),
            [self.aside, ui.HTML(hint, layout={"width": "400px"})],
            _step("3. Choose the number of cells, and their size in machines"),
            [self.n_cells, self.min_size, self.max_size, self.form],
            self.message,
            self._view,
            _step("4. Move a machine by hand"),
            [self.machine, self.cell, self.move, self.undo],
            self._yours,
            _step("5. Save your design"),
            [self.file, self.save],
            self._saved,
        )
        self._take(None)
        if path:
            self.loader.open.click()
            self.form.click()

    @property
    def design(self) -> Design | None:
        """The design that Save writes: the optimised one, with any moves made by hand."""
        return self.designs.get("yours")

    def _take(self, shop: Shop | None) -> None:
        def offer() -> None:
            self.shop, self.aside.options = shop, []
            if shop:
                parts = np.bincount(shop.arrays.ones[0], minlength=len(shop.machines))
                shares = sorted(
                    zip(-parts / len(shop.parts), shop.machines, strict=True), key=lambda s: s[0]
                )
                self.aside.options = [(f"{name} ({-s:.0%} of parts)", name) for s, name in shares]
            self._suggest()

        self._run(offer)

    def _suggest(self) -> None:
        """Limits that suit the machines that are left."""
        count = len(self.shop.machines) - len(self.aside.value) if self.shop else 0
        if (
            count
            and not self.n_cells.value * self.min_size.value
            <= count
            <= self.n_cells.value * self.max_size.value
        ):
            cells = self.n_cells.value = max(min(2, count), round(count / 6))
            self.min_size.value = max(1, min(2, count // cells))
            self.max_size.value = math.ceil(count / cells) + 1
        self._clear()

    def _clear(self) -> None:
        self.designs, self._yours.value, self._saved.value = {}, "", ""
        self._view.value = "Press <b>Form cells</b>." if self.shop else "Finish step 1 first."
        self.form.disabled = self.shop is None
        self.machine.options = self.cell.options = ()
        self.move.disabled = self.undo.disabled = self.save.disabled = True

    def _form(self) -> None:
        self._clear()
        if self.shop is None:
            return
        shop, count = self.shop.without(self.aside.value), self.n_cells.value
        with working(self.form):
            paper = form_cells(shop, count)
            if shop.moves is None:
                best = maximize_efficacy(shop, progress=False)
                note = "Without routings this maximises efficacy, and the limits do not apply."
                best = best.with_notes(note)
            else:
                best = minimize_moves(
                    shop, count, self.min_size.value, self.max_size.value, progress=False
                )
        self.designs = {"the paper's": paper, "optimised": best}
        halves = (
            f'<div style="flex:1;min-width:0"><b>{title}</b>{matrix_svg(design, height=340)}'
            f"{escape(' '.join(design.outline().notes))}</div>"
            for title, design in (("The paper's method, weight 0.5", paper), ("Optimised", best))
        )
        self._view.value = f'<div style="display:flex;gap:14px">{"".join(halves)}</div>'
        self.machine.options, self.machine.index = shop.machines, 0
        self.move.disabled = self.undo.disabled = self.save.disabled = False
        self._undo()

    def _undo(self) -> None:
        self._adopt(self.designs["optimised"], "Yours starts as the optimised design.")

    def _move(self) -> None:
        before, name = self.designs["yours"], self.machine.value
        cell = before.machine_cell.copy()
        cell[before.shop.machines.index(name)] = self.cell.value
        after = build_design(
            before.shop, "edited by hand", cell, settings={"assign": "consecutive"}
        )
        said = f"Moving {name} changes efficacy by {after.efficacy - before.efficacy:+.3f}."
        if after.moves is not None and before.moves is not None:
            change = after.moves - before.moves
            said = (
                f"Moving {name} {'saves' if change < 0 else 'costs'} {amount(abs(change))} moves."
            )
            if (
                not self.min_size.value
                <= min(after.sizes)
                <= max(after.sizes)
                <= self.max_size.value
            ):
                said += " A cell is now outside your size limits."
        self._adopt(after, said)

    def _adopt(self, design: Design, said: str) -> None:
        self.designs["yours"], self._saved.value = design, ""
        self.cell.options = [(str(c + 1), c) for c in range(design.n_cells)] + [
            ("new", design.n_cells)
        ]
        self.cell.index = 0
        table = compare(self.designs).loc[list(_MEASURES)].fillna("no routings")
        rows = [
            [
                name.replace("_", " "),
                *(v if isinstance(v, str) else amount(round(v, 3)) for v in row),
            ]
            for name, row in table.iterrows()
        ]
        cells = "".join(
            f'<div style="{_LINE}">{c + 1}{chip(cell, c, 12)}</div>'
            for c, cell in enumerate(design.cells[:12])
        )
        rest = f"Sizes of the rest: {listing([*map(str, design.sizes[12:])])}" * (
            design.n_cells > 12
        )
        self._yours.value = f"<b>{escape(said)}</b>{html_table(['', *table], rows)}{cells}{rest}"

    def _save(self) -> None:
        target = Path(self.file.value.strip().strip('"')).expanduser()
        if target.is_file() and self._replace != target:
            self._replace, said = target, f"{target} exists. Press Save again to replace it."
        else:
            try:
                self.designs["yours"].to_excel(target)
                self._replace, said = (
                    None,
                    f"Saved {target}. Right-click it in the file browser to download it.",
                )
            except InputError as error:  # shown here, since `message` may be off the screen
                said = f"Not saved. {error}"
        self._saved.value = f"<b>{escape(said)}</b>"


def _step(title: str) -> ui.HTML:
    return ui.HTML(f'<div style="font-size:16px;font-weight:bold;margin-top:10px">{title}</div>')
