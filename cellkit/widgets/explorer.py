"""The explorer: change the weight, and see the cells follow."""

from functools import cache, partial

import ipywidgets as ui

from ..analysis.comparison import moved_machines
from ..analysis.sweep import Sweep, sweep_weights
from ..design.design import Design
from ..formation import form_cells
from ..helpers.display import escape, html_table
from ..helpers.wording import amount, counted, listing
from ..method.assignment import RULES
from ..shop.shop import Shop
from ..similarities import COEFFICIENTS
from .panel import Panel, button, labelled
from .svg import curve_svg, matrix_svg

_CURVE_MACHINES = 100  # beyond, the exact sweep takes too long to wait for at every change
_MEASURES = {
    "exceptional_elements": "exceptional elements",
    "voids": "voids",
    "grouping_efficacy": "grouping efficacy",
}


class Explorer(Panel):
    """Controls for `form_cells` beside their result. `design` is what is on show."""

    def __init__(self, shop: Shop, weight: float = 0.5, n_cells: int | None = None) -> None:
        self.design: Design = form_cells(shop, n_cells, weight)
        super().__init__()
        self.pinned: Design | None = None
        self._moved: list[str] = []
        self._sweep_for = cache(partial(sweep_weights, shop, progress=False))

        # The box holds the weight. A slider would round away the small weights of a large shop.
        self.weight = ui.BoundedFloatText(weight, min=0, max=1, step=None, **labelled("", 95))
        self.slider = ui.FloatSlider(
            min=0, max=1, step=0.01, readout=False, **labelled("Weight", 290)
        )
        counts = [("natural", 0), *((str(n), n) for n in range(1, len(shop.machines) + 1))]
        self.n_cells = ui.Dropdown(options=counts, value=n_cells or 0, **labelled("Cells", 135))
        self.coefficient = ui.Dropdown(options=COEFFICIENTS, **labelled("Coefficient", 230))
        self.assign = ui.Dropdown(options=list(RULES), **labelled("Parts by", 190))
        self.previous = button("◀ Previous", "Cross the previous breakpoint")
        self.next = button("Next ▶", "Cross the next breakpoint")
        self.best = button("Best", "Jump to the fewest moves with at least two cells")
        self.pin = button("Pin to compare", "Keep this design beside the next ones")
        self._shares, self._view = ui.HTML(), ui.HTML()

        self._watch(self._slide, self.slider)
        self._watch(self._draw, self.weight, self.n_cells, self.coefficient, self.assign)
        self._watch(partial(self._step, -1), self.previous)
        self._watch(partial(self._step, 1), self.next)
        self._watch(self._jump, self.best)
        self._watch(self._pin, self.pin)
        self._show(
            [self.slider, self.weight, self.previous, self.next, self.best, self._shares],
            [self.n_cells, self.coefficient, self.assign, self.pin],
            self.message,
            self._view,
        )
        self._run(self._draw)

    def _why_no_curve(self) -> str:
        if self.coefficient.value != "weighted":
            return "This coefficient has no weight."
        if self.design.moves is None:
            return "The shop has no routings, so there are no moves to plot."
        if len(self.design.shop.machines) > _CURVE_MACHINES:
            return f"The step curve is drawn for up to {_CURVE_MACHINES} machines."
        return ""

    def _sweep(self) -> Sweep:
        return self._sweep_for(self.n_cells.value or None)

    def _neighbours(self) -> dict[int, float]:
        """A weight in the interval below the present one (−1), and in the one above (1)."""
        spans, now = self._sweep().spans, self.weight.value
        home = next(
            (
                s
                for s in spans
                if s.low <= now <= s.high and (s.cell == self.design.machine_cell).all()
            ),
            None,
        )
        others = [span for span in spans if span is not home]
        below, above = [s for s in others if s.low < now], [s for s in others if s.high > now]
        return {side: found[0].weight for side, found in ((-1, below[::-1]), (1, above)) if found}

    def _slide(self) -> None:
        self._go(round(self.slider.value, 12))

    def _step(self, side: int) -> None:
        self._go(self._neighbours().get(side, self.weight.value))

    def _jump(self) -> None:
        self._go(self._sweep().best_weight)

    def _go(self, weight: float) -> None:
        self.weight.value = weight
        self._draw()

    def _pin(self) -> None:
        self.pinned = None if self.pinned else self.design
        self.pin.description = "Unpin" if self.pinned else "Pin to compare"
        self._draw()

    def _draw(self) -> None:
        weight, before = self.weight.value, self.design
        choices = {"coefficient": self.coefficient.value, "assign": self.assign.value}
        design = self.design = form_cells(
            before.shop, self.n_cells.value or None, weight, **choices
        )
        if design.cells != before.cells and not self.recorded:
            self._moved = moved_machines(before, design)
        if abs(self.slider.value - weight) > 0.005:
            self.slider.value = round(weight, 2)
        self.slider.disabled = self.weight.disabled = self.coefficient.value != "weighted"
        self._shares.value = (
            f"&nbsp;<i>f<sub>c</sub></i> = {weight:.4g}, <i>f<sub>h</sub></i> = {1 - weight:.4g}"
        )

        notes, curve = list(design.notes), escape(self._why_no_curve())
        self.best.disabled, sides = bool(curve), {} if curve else self._neighbours()
        self.previous.disabled, self.next.disabled = -1 not in sides, 1 not in sides
        if not curve:
            curve = curve_svg(self._sweep(), weight, design.moves or 0)
            if any(point.weight == weight for point in self._sweep().points):
                notes.insert(0, "Tied similarities give these cells at this one weight only.")
        moved = escape(listing(self._moved, 5) or "none yet")
        side = self._measures() + curve
        side += "" if self.recorded else f"<div><b>Just moved:</b> {moved}</div>"
        self._view.value = (  # one update, so that the page never shows half a design
            '<div style="display:flex;gap:14px">'
            f'<div style="flex:0 1 520px;min-width:0">{matrix_svg(design, self._moved)}</div>'
            f'<div style="flex:0 0 355px">{side}</div></div>'
            f'<div style="min-height:2.8em">{escape(" ".join(notes))}</div>'
        )

    def _measures(self) -> str:
        def column(design: Design) -> list[str]:
            found = [amount(round(design.blocks[key], 3)) for key in _MEASURES]
            sizes = listing([str(size) for size in design.sizes], 4)
            weight = design.settings.get("weight")
            moves = "no routings" if design.moves is None else amount(design.moves)
            return ["none" if weight is None else f"{weight:.4g}", moves, sizes, *found]

        designs = {"now": self.design} | ({"pinned": self.pinned} if self.pinned else {})
        names = ["weight", "inter-cell moves", "cell sizes", *_MEASURES.values()]
        rows = list(zip(names, *map(column, designs.values()), strict=True))
        facts = [counted(self.design.n_cells, "cell")]
        facts += [] if self.design.moves is None else [counted(self.design.moves, "move")]
        headline = f'<div style="font-size:20px;font-weight:bold">{", ".join(facts)}</div>'
        return headline + html_table(["", *designs], rows)
