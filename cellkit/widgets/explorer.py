"""The explorer: change the weight, and see the cells follow and why they do."""

from functools import cache, partial
from typing import Any

import ipywidgets as ui

from ..compare.comparison import moved_machines
from ..compare.sweep import Sweep, sweep_weights
from ..display import escape
from ..messages import Message, Page
from ..method.assignment import RULES
from ..method.design import Design
from ..method.formation import form_cells
from ..method.similarities import COEFFICIENTS
from ..shop.shop import Shop
from ..wording import counted, listing
from .explorer_data import Crossing, chart_data, crossing_into, matrix_data, measures_html
from .figure import WEB, Figure
from .panel import Panel, button, labelled, row_of
from .svg import matrix_svg
from .walkthrough import fragment
from .walkthrough.state import fits

# Beyond this many machines, the exact sweep takes too long to wait for.
_CHART_MACHINES = 100

# A matrix of up to this size shows each entry, and its rows and columns slide to their places.
_SLIDING_MACHINES = 20
_SLIDING_PARTS = 30

_SLIDER_STEP = 0.01
_STYLE = (WEB / "explorer.css").read_text(encoding="utf-8")
_READER = Page({"n_cells": "Cells", "weight": "Weight", "coefficient": "Coefficient"})
_INVITATION = "Drag the cursor. The cells can change only where two lines cross."


class Explorer(Panel):
    """Controls for `form_cells` beside their result, with each pair's line over the weight.

    Args:
        shop: A shop of any size. The chart needs routings, and at most 100 machines.
        weight: The weight of commonality to begin with, from 0 to 1.
        n_cells: The number of cells to begin with. The default is the natural number.

    Attributes:
        design: The design that is on show.
        pinned: The design that was pinned to compare with, or None.
    """

    def __init__(self, shop: Shop, weight: float = 0.5, n_cells: int | None = None) -> None:
        self.design: Design = form_cells(shop, n_cells, weight)
        super().__init__()
        self.pinned: Design | None = None
        self._moved: list[str] = []
        self._crossing: Crossing | None = None
        self._sweep_for = cache(partial(sweep_weights, shop, progress=False))
        self._make_controls(shop, weight, n_cells)
        self._lay_out(shop)

        self._watch(self._follow_slider, self.slider)
        self._chart.observe(lambda _: self._run(self._follow_cursor), "weight")
        self._watch(self._draw, self.weight, self.n_cells, self.coefficient, self.assign)
        self._watch(partial(self._cross, -1), self.previous)
        self._watch(partial(self._cross, 1), self.next)
        self._watch(self._go_to_best, self.best)
        self._watch(self._toggle_pin, self.pin)
        self._run(self._draw)

    def to_html(self) -> str:
        """The explorer as a piece of HTML that needs no Python and no network.

        It is the walkthrough's last scene, in which the weight and the number of cells still
        work. For a shop or a setting that the walkthrough cannot take, it is a still picture.
        """
        design = self.design
        is_papers = self.coefficient.value == "weighted" and self.assign.value == "consecutive"
        if not (is_papers and fits(design.shop)):
            return matrix_svg(design) + design.outline().html()
        n_cells = self.n_cells.value or None
        return fragment(design.shop, self.weight.value, n_cells, "weight", scenes=("weight",))

    def _make_controls(self, shop: Shop, weight: float, n_cells: int | None) -> None:
        # The box holds the weight. A slider would round away the small weights of a large shop.
        self.weight = ui.BoundedFloatText(weight, min=0, max=1, step=None, **_labelled("", 6))
        self.slider = ui.FloatSlider(
            min=0, max=1, step=_SLIDER_STEP, readout=False, **_labelled("Weight", 17)
        )
        counts = [(str(count), count) for count in range(1, len(shop.machines) + 1)]
        self.n_cells = ui.Dropdown(
            options=[("natural", 0), *counts], value=n_cells or 0, **_labelled("Cells", 9.5)
        )
        self.coefficient = ui.Dropdown(options=_usable(shop), **_labelled("Coefficient", 16))
        self.assign = ui.Dropdown(options=list(RULES), **_labelled("Parts by", 13))
        self.previous = button("◀ Previous", "Cross the previous breakpoint")
        self.next = button("Next ▶", "Cross the next breakpoint")
        self.best = button("Best", "Jump to the fewest moves with at least two cells")
        self.pin = button("Pin to compare", "Keep this design beside the next ones")

    def _lay_out(self, shop: Shop) -> None:
        self.layout.max_width = None
        self.add_class("cellkit-explorer")
        self._factors = ui.HTML()
        self._headline = ui.HTML()
        self._details = ui.HTML()
        # Side by side where there is room, and one above the other on a phone.
        self._chart = Figure("chart", flex="7 1 24em", min_width="0")
        room = {"flex": "6 1 20em", "min_width": "0"}
        self._matrix: Any
        if len(shop.machines) <= _SLIDING_MACHINES and len(shop.parts) <= _SLIDING_PARTS:
            self._matrix = Figure("matrix", **room)
        else:
            self._matrix = ui.HTML(layout=room).add_class("large-matrix")
        figures = row_of(self._chart, self._matrix)
        figures.layout.align_items = "flex-start"
        figures.add_class("figures")
        self._show(
            ui.HTML(f"<style>{_STYLE}</style>", layout={"display": "none"}),
            [self.slider, self.weight, self.previous, self.next, self.best, self._factors],
            [self.n_cells, self.coefficient, self.assign, self.pin],
            self.message,
            self._headline,
            figures,
            self._details,
        )

    def _follow_slider(self) -> None:
        self._go(round(self.slider.value, 12))

    def _follow_cursor(self) -> None:
        self._go(self._chart.weight)

    def _cross(self, side: int) -> None:
        self._go(self._neighbours().get(side, self.weight.value))

    def _go_to_best(self) -> None:
        self._go(self._sweep().best_weight)

    def _go(self, weight: float) -> None:
        self.weight.value = weight
        self._draw()

    def _toggle_pin(self) -> None:
        self.pinned = None if self.pinned else self.design
        self.pin.description = "Unpin" if self.pinned else "Pin to compare"
        self._draw()

    def _why_no_chart(self) -> str:
        if self.coefficient.value != "weighted":
            return "This coefficient has no weight."
        if self.design.moves is None:
            return "The shop has no routings, so there are no moves to plot."
        if len(self.design.shop.machines) > _CHART_MACHINES:
            return f"The lines over the weight are drawn for up to {_CHART_MACHINES} machines."
        return ""

    def _sweep(self) -> Sweep:
        return self._sweep_for(self.n_cells.value or None)

    def _present_interval(self) -> int | None:
        """The position of the interval that the design belongs to. At a tie there may be none."""
        for index, span in enumerate(self._sweep().spans):
            is_inside = span.low <= self.weight.value <= span.high
            if is_inside and (span.cell == self.design.machine_cell).all():
                return index
        return None

    def _neighbours(self) -> dict[int, float]:
        """A weight in the interval below the present one (−1), and in the one above (1)."""
        present = self._present_interval()
        others = [span for index, span in enumerate(self._sweep().spans) if index != present]
        below = [span for span in others if span.low < self.weight.value]
        above = [span for span in others if span.high > self.weight.value]
        neighbours = {}
        if below:
            neighbours[-1] = below[-1].weight
        if above:
            neighbours[1] = above[0].weight
        return neighbours

    def _draw(self) -> None:
        before = self.design
        self.design = form_cells(
            before.shop,
            self.n_cells.value or None,
            self.weight.value,
            coefficient=self.coefficient.value,
            assign=self.assign.value,
        )
        self._note_change(before)
        self._update_controls()
        self._update_figures()
        self._update_words()

    def _note_change(self, before: Design) -> None:
        """Find the machines that have moved since `before`, and the crossing that moved them."""
        has_same_sweep = all(
            before.settings[name] == self.design.settings[name]
            for name in ("coefficient", "n_cells")
        )
        if not has_same_sweep:
            self._crossing = None
        if self.design.cells == before.cells:
            return
        self._moved = moved_machines(before, self.design)
        self._crossing = None
        if has_same_sweep and not self._why_no_chart():
            present = self._present_interval()
            if present is not None:
                self._crossing = crossing_into(self._sweep(), present, before.settings["weight"])

    def _update_controls(self) -> None:
        weight = self.weight.value
        if abs(self.slider.value - weight) > _SLIDER_STEP / 2:
            self.slider.value = round(weight, 2)
        has_weight = self.coefficient.value == "weighted"
        self.slider.disabled = not has_weight
        self.weight.disabled = not has_weight
        has_chart = not self._why_no_chart()
        sides = self._neighbours() if has_chart else {}
        self.best.disabled = not has_chart
        self.previous.disabled = -1 not in sides
        self.next.disabled = 1 not in sides

    def _update_figures(self) -> None:
        if self._why_no_chart():
            self._chart.data = None
            self._chart.layout.display = "none"
        else:
            with self._chart.hold_sync():
                self._chart.weight = self.weight.value
                self._chart.data = chart_data(self.design, self._sweep(), self._crossing)
            self._chart.layout.display = None
        if isinstance(self._matrix, Figure):
            self._matrix.data = matrix_data(self.design, self._moved)
        else:
            self._matrix.value = matrix_svg(self.design, self._moved)

    def _update_words(self) -> None:
        design = self.design
        weight = self.weight.value
        self._factors.value = (
            f"&nbsp;<i>f<sub>c</sub></i> = {weight:.4g}, <i>f<sub>h</sub></i> = {1 - weight:.4g}"
        )
        result = counted(design.n_cells, "cell")
        if design.moves is not None:
            result += f", {counted(design.moves, 'move')}"
        cause = self._cause()
        if self._moved:
            cause += f" Just moved: {escape(listing(self._moved, 5))}."
        self._headline.value = f'<div class="headline"><b>{result}</b><div>{cause}</div></div>'
        said = " ".join(Message(note).worded(_READER) for note in design.notes)
        notes = f'<div style="min-height:2.8em">{escape(said)}</div>'
        self._details.value = measures_html(design, self.pinned) + notes

    def _cause(self) -> str:
        """Why the cells are as they are, as HTML."""
        if self._why_no_chart():
            return self._why_no_chart()
        if any(point.weight == self.weight.value for point in self._sweep().points):
            return "Tied similarities give these cells at this one weight only."
        return self._crossing.html() if self._crossing else _INVITATION


def _usable(shop: Shop) -> list[str]:
    """The coefficients for which the shop has the data."""
    lacking = set()
    if shop.routes.time is None:
        lacking.add("gupta_seifoddini_times")
    if not shop.arrays.ordered:
        lacking.add("handling")
    return [name for name in COEFFICIENTS if name not in lacking]


def _labelled(description: str, width: float) -> dict[str, Any]:
    """Like `labelled`, but with a width in em, which grows with the type."""
    arguments = labelled(description, 0)
    arguments["layout"]["width"] = f"{width}em"
    return arguments
