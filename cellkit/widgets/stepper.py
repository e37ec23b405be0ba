"""LCC one pair at a time, for a design of any size and any coefficient."""

from collections.abc import Sequence
from functools import partial

import ipywidgets as ui

from ..display import escape, html_table
from ..errors import InputError
from ..messages import Call
from ..method.design import Design, check_design
from ..method.similarities import similarity
from ..wording import counted
from .figure import Figure
from .panel import Panel, button, labelled
from .walkthrough import MAX_MACHINES, fits, fragment

_CASES = {
    "start": "Neither is in a cell, so they start one.",
    "join": "One is in a cell, so the other joins it.",
    "skip": "Both are in the same cell already, so the pair is skipped.",
    "defer": "They are in different cells, so the pair is deferred.",
    "merge": "Every machine has a cell, but there are too many cells, so these two merge.",
}
_WORDS_STYLE = "font-size:17px;min-height:2.8em"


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
        self._steps = list(design.trace.itertuples())
        self._similarity = self._table()
        self.step = ui.IntSlider(0, min=0, max=len(self._steps), **labelled("Step", 320))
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
            for step, pair, value, case, _ in self._steps
        ]
        return html_table(["step", "pair", "similarity", "case"], rows)

    def _table(self) -> list[list[float]] | None:
        """The similarities, if they fit on the screen and their coefficient is one of ours."""
        shop = self.design.shop
        settings = self.design.settings
        if len(shop.machines) > MAX_MACHINES:
            return None
        try:
            table = similarity(shop, settings["coefficient"], settings.get("weight", 0))
        except InputError:  # the coefficient was a user's function, or a table
            return None
        # A user's own function may have the same name as one of ours.
        is_ours = all(table.loc[step.pair] == step.similarity for step in self._steps)
        return table.to_numpy().tolist() if is_ours else None

    def _move(self, by: int) -> None:
        self.step.value += by
        self._draw()

    def _draw(self) -> None:
        step = self.step.value
        done = self._steps[:step]
        self.previous.disabled = not done
        self.next.disabled = step == len(self._steps)
        past = "No machine has a cell yet."
        cells: Sequence[Sequence[str]] = ()
        if done:
            _, (i, j), value, case, cells = done[-1]
            past = f"Machines {i} and {j} ({value:.3f}). {_CASES[case]}"
        if self.next.disabled:
            cells = self.design.cells
            coming = f"Done: {counted(len(cells), 'cell')}."
        else:
            i, j = self._steps[step].pair
            coming = f"The next pair is ({i}, {j}). Which case applies?"
        self._words.value = f'<div style="{_WORDS_STYLE}">{escape(f"{past} {coming}")}</div>'
        self._figure.data = {
            "machines": self.design.shop.machines,
            "cells": cells,
            "finalCell": self.design.machine_cell.tolist(),
            "similarity": self._similarity,
            "steps": [(earlier.pair, earlier.case) for earlier in done],
        }
