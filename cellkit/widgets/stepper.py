"""LCC one pair at a time."""

from functools import partial

import ipywidgets as ui

from ..design.design import Design, check_design
from ..errors import InputError
from ..helpers.display import escape, html_table
from ..helpers.wording import counted
from ..method.hierarchy import Cells
from .panel import Panel, button, chip, labelled

_CASES = {
    "start": "Neither is in a cell, so they start one.",
    "join": "One is in a cell, so the other joins it.",
    "skip": "Both are in the same cell already: skip.",
    "defer": "They are in different cells: defer the pair.",
    "merge": "Every machine has a cell, but there are too many cells: merge these two.",
}
_ROWS = 7


class Stepper(Panel):
    """Steps through the `trace` of an LCC design."""

    def __init__(self, design: Design) -> None:
        check_design(design)
        if design.method != "lcc":
            raise InputError(f"The design is by {design.method!r}. Use form_cells(method='lcc').")
        super().__init__()
        self.design, self._trace = design, design.trace
        self.step = ui.IntSlider(0, min=0, max=len(self._trace), **labelled("Step", 320))
        self.previous, self.next = button("◀ Back"), button("Next pair ▶")
        self._view = ui.HTML()
        self._watch(self._draw, self.step)
        self._watch(partial(self._move, -1), self.previous)
        self._watch(partial(self._move, 1), self.next)
        self._show([self.previous, self.next, self.step], self.message, self._view)
        self._run(self._draw)

    def _move(self, by: int) -> None:
        self.step.value += by
        self._draw()

    def _draw(self) -> None:
        step, trace, design = self.step.value, self._trace, self.design
        self.previous.disabled, self.next.disabled = step == 0, step == len(trace)
        said = "No machine has a cell yet. What will the most similar pair do?"
        cells: Cells = ()
        if step:
            (i, j), value, case, cells = trace.loc[step]
            said = f"Machines {i} and {j} ({value:.3f}). {_CASES[case]}"
        if step == len(trace):
            said, cells = (
                f"{said * bool(step)} Done: {counted(design.n_cells, 'cell')}.",
                design.cells,
            )
        home = dict(zip(design.shop.machines, design.machine_cell.tolist(), strict=True))
        placed = {machine for cell in cells for machine in cell}
        waiting = [machine for machine in design.shop.machines if machine not in placed]
        chips = "".join(chip(cell, home[cell[0]]) for cell in cells[:40]) + "..." * (
            len(cells) > 40
        )
        start = max(0, min(step - _ROWS + 2, len(trace) - _ROWS))
        rows = [
            ("▶" * (n == step), n, ", ".join(pair), f"{value:.3f}", case if n <= step else "?")
            if n <= step + 1
            else ("", n, "?", "?", "?")  # or the table would give away what is to be predicted
            for n, pair, value, case, _ in trace.iloc[start : start + _ROWS].itertuples()
        ]
        self._view.value = (
            f'<div style="font-size:17px;margin:6px 0">{escape(said)}</div>'
            '<div style="font-size:17px;line-height:34px">'
            f"<div>Cells so far: {chips or 'none'}</div>"
            f"<div>Not yet placed: {chip(waiting, None) if waiting else 'none'}</div></div>"
            + html_table(["", "step", "pair", "similarity", "case"], rows)
        )
