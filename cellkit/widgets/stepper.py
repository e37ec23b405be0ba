"""LCC one pair at a time, for a design of any size and any coefficient."""

from functools import partial

import ipywidgets as ui
import numpy as np

from ..display import escape, html_table
from ..errors import InputError
from ..messages import Call
from ..method.design import Design, check_design
from ..method.hierarchy import Cells
from ..method.similarities import COEFFICIENTS, similarity_values
from ..wording import counted
from .figure import Figure
from .panel import Panel, button, chip, labelled
from .walkthrough import MAX_MACHINES, fits, fragment

_CASES = {
    "start": "Neither is in a cell, so they start one.",
    "join": "One is in a cell, so the other joins it.",
    "skip": "Both are in the same cell already, so the pair is skipped.",
    "defer": "They are in different cells, so the pair is deferred.",
    "merge": "Every machine has a cell, but there are too many cells, so these two merge.",
}
_MOST_CELLS_SHOWN = 40


class Stepper(Panel):
    """Steps through the `trace` of an LCC design. For a lecture, use `Walkthrough`.

    Args:
        design: A design from `form_cells`, by its default method.

    Attributes:
        design: That design.
    """

    def __init__(self, design: Design) -> None:
        check_design(design)
        if design.method != "lcc":
            raise InputError(
                f"The stepper follows LCC, but this design was made by {design.method!r}.",
                Call("form_cells(shop, method='lcc')"),
            )
        super().__init__()
        self.design = design
        self._trace = design.trace
        self._position = {name: index for index, name in enumerate(design.shop.machines)}
        self._similarity = self._table()
        self.step = ui.IntSlider(0, min=0, max=len(self._trace), **labelled("Step", 320))
        self.previous = button("◀ Back")
        self.next = button("Next pair ▶")
        self._words = ui.HTML()
        self._figure = Figure("walk")
        self._watch(self._draw, self.step)
        self._watch(partial(self._move, -1), self.previous)
        self._watch(partial(self._move, 1), self.next)
        self._show([self.previous, self.next, self.step], self.message, self._words, self._figure)
        self._run(self._draw)

    def to_html(self) -> str:
        """The steps as a piece of HTML that needs no Python and no network.

        It is the walkthrough's scene of LCC. For a shop or a coefficient that the walkthrough
        cannot take, it is a table of the steps.
        """
        shop = self.design.shop
        settings = self.design.settings
        if settings["coefficient"] == "weighted" and self._similarity and fits(shop):
            n_cells = None if settings["n_cells"] == "natural" else settings["n_cells"]
            return fragment(shop, settings["weight"], n_cells, "cells", ("cells",))
        rows = [
            (step, ", ".join(pair), f"{value:.3f}", _CASES[case])
            for step, pair, value, case, _ in self._trace.itertuples()
        ]
        return html_table(["step", "pair", "similarity", "case"], rows)

    def _table(self) -> list[list[float]] | None:
        """The similarities, if they fit on the screen and their coefficient is one of ours."""
        shop = self.design.shop
        settings = self.design.settings
        if len(shop.machines) > MAX_MACHINES or settings["coefficient"] not in COEFFICIENTS:
            return None
        try:
            table = similarity_values(shop, settings["coefficient"], settings.get("weight", 0))
        except InputError:
            return None
        # A user's own function may have the same name as one of ours.
        ours = [table[self._position[i], self._position[j]] for i, j in self._trace["pair"]]
        return table.tolist() if np.array_equal(ours, self._trace["similarity"]) else None

    def _move(self, by: int) -> None:
        self.step.value += by
        self._draw()

    def _draw(self) -> None:
        step = self.step.value
        self.previous.disabled = step == 0
        self.next.disabled = step == len(self._trace)
        self._words.value = (
            f'<div style="font-size:17px;min-height:2.8em">{escape(self._sentences(step))}</div>'
            f'<div style="font-size:17px;line-height:34px">{self._cells_html(step)}</div>'
        )
        done = []
        if self._similarity:
            for (i, j), case in self._trace[["pair", "case"]].to_numpy()[:step]:
                pair = {"i": self._position[i], "j": self._position[j]}
                done.append({"pair": pair, "rule": case})
        self._figure.data = {
            "machines": list(self.design.shop.machines),
            "similarity": self._similarity,
            "done": done,
            "present": done[-1]["pair"] if done else None,
            "rule": self._trace.at[step, "case"] if step else None,
        }

    def _sentences(self, step: int) -> str:
        """What has just happened, and which pair comes next."""
        past = "No machine has a cell yet."
        if step:
            (i, j), value, case, _ = self._trace.loc[step]
            past = f"Machines {i} and {j} ({value:.3f}). {_CASES[case]}"
        if step < len(self._trace):
            i, j = self._trace.at[step + 1, "pair"]
            return f"{past} The next pair is ({i}, {j}). Which case applies?"
        ending = f"Done: {counted(self.design.n_cells, 'cell')}."
        return f"{past} {ending}" if step else ending

    def _cells_html(self, step: int) -> str:
        cells: Cells = ()
        if step == len(self._trace):
            cells = self.design.cells
        elif step:
            cells = self._trace.at[step, "cells"]
        chips = [
            chip(cell, int(self.design.machine_cell[self._position[cell[0]]]))
            for cell in cells[:_MOST_CELLS_SHOWN]
        ]
        if len(cells) > _MOST_CELLS_SHOWN:
            chips.append(f"and {len(cells) - _MOST_CELLS_SHOWN:,} more")
        placed = {machine for cell in cells for machine in cell}
        waiting = [machine for machine in self.design.shop.machines if machine not in placed]
        return (
            f"<div>Cells so far: {''.join(chips) or 'none'}</div>"
            f"<div>Not yet placed: {chip(waiting, None) if waiting else 'none'}</div>"
        )
