"""The explorer: change the weight, and see the cells follow and why they do."""

from functools import cache, partial
from itertools import combinations
from typing import Any

import ipywidgets as ui

from ..arguments import Record
from ..compare.comparison import moved_machines
from ..compare.sweep import Sweep, sweep_weights
from ..display import escape
from ..messages import Message
from ..method.assignment import RULES
from ..method.design import Design
from ..method.formation import form_cells
from ..method.similarities import COEFFICIENTS, Coefficient, takes_weight
from ..plots.matrices import matrix
from ..shop.shop import Shop
from ..wording import amount, counted, listing
from .bundle import styles
from .figure import Figure, picture
from .panel import Panel, button, row_of
from .walkthrough import MAX_MACHINES, fits, fragment

_CHART_MACHINES = 100  # beyond this many, the exact sweep takes too long to wait for

# A matrix of up to this size shows each entry, and its rows and columns slide to their places.
_SLIDING_MACHINES = 30
_SLIDING_PARTS = 50

# The chart has lines for the pairs that link the cells, and then for the most similar. This many
# are every pair of a shop with 15 machines, or the links and as many others at 100 machines.
_MOST_LINES = 200

_SLIDER_STEP = 0.01
_OWN = "your own"  # what the list of coefficients calls a user's function


class Explorer(Panel):
    """Controls for `form_cells` beside their result, with each pair's line over the weight.

    Args:
        shop: A shop of any size. The chart needs at most 100 machines.
        weight: The weight to begin with, from 0 to 1.
        n_cells: The number of cells to begin with. The default is the natural number.
        coefficient: The coefficient to begin with: a name or a function, as in `similarity`.

    Attributes:
        design: The design that is on show.
        pinned: The design that was pinned to compare with, or None.
    """

    def __init__(
        self,
        shop: Shop,
        weight: float = 0.5,
        n_cells: int | None = None,
        coefficient: Coefficient = "weighted",
    ) -> None:
        self.design = form_cells(shop, n_cells, weight, coefficient)
        super().__init__()
        self.pinned: Design | None = None
        self._given = coefficient
        self._sweep_for = cache(partial(sweep_weights, shop, progress=False))
        self._sweep: Sweep | None = None  # of the present settings, if they have one
        self._crossed: Any = ()  # the last crossing's weight, and the pairs ahead and behind

        # The box holds the weight. A slider would round away the small weights of a large shop.
        self.weight = ui.BoundedFloatText(weight, min=0, max=1, step=None)
        self.slider = ui.FloatSlider(
            min=0, max=1, step=_SLIDER_STEP, readout=False, description="Weight"
        )
        counts = [(str(count or "natural"), count) for count in range(len(shop.machines) + 1)]
        self.n_cells = ui.Dropdown(options=counts, value=n_cells or 0, description="Cells")
        name = _OWN if callable(coefficient) else coefficient
        names = [*dict.fromkeys([name, *_usable(shop)])]
        self.coefficient = ui.Dropdown(options=names, description="Coefficient")
        self.assign = ui.Dropdown(options=list(RULES), description="Parts by")
        self.previous = button("◀ Previous", "Cross the previous breakpoint")
        self.next = button("Next ▶", "Cross the next breakpoint")
        self.best = button("Best", "Jump to the highest volume efficacy")
        self._jumps = self.previous, self.next, self.best
        self.pin = button("Pin to compare", "Keep this design beside the next ones")
        self._lay_out(shop)

        self._watch(self._draw, self.weight, self.n_cells, self.coefficient, self.assign)
        self._watch(lambda: self._go(round(self.slider.value, 12)), self.slider)
        self._chart.observe(lambda change: self._run(partial(self._go, change.new)), "weight")
        for each in self._jumps:
            self._watch(partial(self._jump, each), each)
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
            return _picture(design) + design.outline().html()
        n_cells = self.n_cells.value or None
        return fragment(design.shop, self.weight.value, n_cells, "weight", ("weight",))

    def _lay_out(self, shop: Shop) -> None:
        self.layout.max_width = None
        self.add_class("cellkit-explorer")
        self._headline = ui.HTML()
        self._details = ui.HTML()
        self._chart = Figure("chart")
        is_small = len(shop.machines) <= _SLIDING_MACHINES and len(shop.parts) <= _SLIDING_PARTS
        self._matrix = Figure("matrix") if is_small else ui.HTML()
        self._show(
            [self.slider, self.weight, *self._jumps],
            [self.n_cells, self.coefficient, self.assign, self.pin],
            self.message,
            self._headline,
            row_of(self._chart, self._matrix).add_class("figures"),
            self._details,
            ui.HTML(f"<style>{styles('web/explorer.css')}</style>"),
        )

    def _jump(self, pressed: ui.Button) -> None:
        self._go(self._targets().get(pressed, self.weight.value))

    def _go(self, weight: float) -> None:
        self.weight.value = weight
        self._draw()

    def _toggle_pin(self) -> None:
        self.pinned = None if self.pinned else self.design
        self.pin.description = "Unpin" if self.pinned else "Pin to compare"
        self._draw()

    def _targets(self) -> dict[ui.Button, float]:
        """The weight that each button leads to, if it leads anywhere."""
        if not self._sweep:
            return {}
        weight = self.weight.value
        present = self._sweep.span_at(weight, self.design.machine_cell)
        targets = {self.best: self._sweep.best_weight}
        for span in self._sweep.spans:
            if span is present:
                continue
            if span.low < weight:
                targets[self.previous] = span.weight
            if span.high > weight:
                targets.setdefault(self.next, span.weight)
        return targets

    def _draw(self) -> None:
        before = self.design
        shop = before.shop
        weight = self.weight.value
        n_cells = self.n_cells.value or None
        coefficient = self._given if self.coefficient.value == _OWN else self.coefficient.value
        self.design = form_cells(shop, n_cells, weight, coefficient, assign=self.assign.value)
        moved = moved_machines(before, self.design)

        has_weight = takes_weight(coefficient) and (shop.arrays.ordered or callable(coefficient))
        sweep = None
        if not has_weight:
            cause = "The weight plays no part. It needs routings, and a coefficient that has one."
        elif len(shop.machines) > _CHART_MACHINES:
            cause = f"The lines over the weight are drawn for up to {_CHART_MACHINES} machines."
        else:
            sweep = self._sweep_for(n_cells, coefficient=coefficient)
            cause = self._follow(sweep, before)
        self._sweep = sweep

        if abs(self.slider.value - weight) > _SLIDER_STEP / 2:
            self.slider.value = round(weight, 2)
        self.slider.disabled = self.weight.disabled = not has_weight
        targets = self._targets()
        for each in self._jumps:
            each.disabled = each not in targets
        self._write(f"{cause} Just moved: {listing(moved, 5)}." if moved else cause)
        self._draw_figures(moved, before)

    def _follow(self, sweep: Sweep, before: Design) -> str:
        """Note the crossing that was passed on the way from `before`, and say what it was."""
        weight = self.weight.value
        span = sweep.span_at(weight, self.design.machine_cell)
        has_changed = before.cells != self.design.cells
        if has_changed or sweep is not self._sweep:
            self._crossed = ()
        if not sweep.exact:
            return "This coefficient is not linear in the weight, so the chart rests on a grid."
        if not span:
            return "Tied similarities give these cells at this one weight only."
        if has_changed and sweep is self._sweep:
            is_up = before.settings["weight"] < weight
            for upper in sweep.spans[1:]:
                if upper.low == (span.low if is_up else span.high):
                    order = reversed(upper.cause) if is_up else upper.cause
                    self._crossed = float(upper.low), *order
        if not self._crossed:
            return "Drag the cursor. The cells can change only where two lines cross."
        at, ahead, behind = self._crossed
        pairs = [*map(", ".join, combinations(sweep.shop.machines, 2))]
        side = "Below" if weight < at else "Above"
        return f"{side} weight {at:.3g}, ({pairs[ahead]}) has overtaken ({pairs[behind]})."

    def _draw_figures(self, moved: list[str], before: Design) -> None:
        design = self.design
        with self._chart.hold_sync():
            self._chart.weight = self.weight.value
            self._chart.data = self._sweep and _chart_data(design, self._sweep, self._crossed)
        self._chart.layout.display = None if self._sweep else "none"
        if isinstance(self._matrix, Figure):
            self._matrix.data = _matrix_data(design, moved)
        elif design != before or not self._matrix.value:
            self._matrix.value = _picture(design)

    def _write(self, cause: str) -> None:
        design = self.design
        result = counted(design.n_cells, "cell")
        if design.moves is not None:
            result += f", {counted(design.moves, 'move')}"
        self._headline.value = f'<div class="headline"><b>{result}</b><p>{escape(cause)}</p></div>'

        tiles = ""
        for name, value in _measures(design).items():
            pinned = f"<i>pinned: {_measures(self.pinned)[name]}</i>" if self.pinned else ""
            tiles += f"<div>{name} <b>{value}</b> {pinned}</div>"
        notes = [Message(note).fact for note in design.notes]
        if self._sweep and self._sweep.best.cells == design.cells:
            notes.insert(0, self._sweep.headline)
        said = escape(" ".join(notes))
        self._details.value = f'<div class="measures">{tiles}</div><p class="notes">{said}</p>'


def _chart_data(design: Design, sweep: Sweep, crossed: Any) -> Record:
    """The settings of `weightChart`, in `walkthrough/web/figures/weight_chart.js`."""
    machines = design.shop.machines
    merges = (design.merges or ())[: len(machines) - design.n_cells]
    links = {(i, j): int(design.machine_cell[i]) for i, j, _ in merges}
    lines: list = [
        {"i": i, "j": j, "h": start, "c": end, "cell": links.get((i, j))}
        for (i, j), (start, end) in sweep.lines.items()
    ]
    crossing = None
    if crossed:
        at, ahead, behind = crossed
        crossing = {"weight": at, "ahead": lines[ahead], "behind": lines[behind]}
    lines.sort(key=lambda line: (line["cell"] is None, -line["c"] - line["h"]))

    spans = sweep.intervals.rename(columns={"volume_efficacy": "efficacy"})
    spans["best"] = spans.index == sweep.best_interval.name
    return {
        "machines": machines,
        "pairs": lines[:_MOST_LINES],
        "spans": spans.drop(columns="cells").to_dict("records"),
        "moves": design.moves,
        "efficacy": design.blocks["volume_efficacy"],
        "crossing": crossing,
        # Straight lines teach best, and only a large shop's crossings crowd too near to 0 for them.
        "logFloor": sweep.log_floor if len(machines) > MAX_MACHINES else None,
        "ends": ["", ""] if callable(sweep.coefficient) else None,
    }


def _matrix_data(design: Design, moved: list[str]) -> Record:
    """The settings of `matrixFigure`, in `walkthrough/web/figures/matrix.js`."""
    shop = design.shop
    ops = shop.arrays
    parts = [
        {"name": name, "routing": ops.machine[ops.part == k].tolist()}
        for k, name in enumerate(shop.parts)
    ]
    return {
        "shop": {"machines": shop.machines, "parts": parts},
        "cell": design.machine_cell.tolist(),
        "family": design.part_cell.tolist(),
        "litRows": [*map(shop.machines.index, moved)],
    }


def _picture(design: Design) -> str:
    return picture(partial(matrix, design), width=7, height=5.5)


def _measures(design: Design) -> dict[str, str]:
    measures = {
        "weight": f"{design.settings.get('weight', 'none'):.4}",
        "inter-cell moves": "no routings" if design.moves is None else amount(design.moves),
        "cell sizes": listing([*map(str, design.sizes)], 4),
    }
    for name in "volume_efficacy", "grouping_efficacy", "exceptional_elements", "voids":
        measures[name.replace("_", " ")] = amount(round(design.blocks[name], 3))
    return measures


def _usable(shop: Shop) -> list[str]:
    """The coefficients for which the shop has the data."""
    has_data = {
        "gupta_seifoddini_times": shop.routes.time is not None,
        "handling": shop.arrays.ordered,
    }
    return [name for name in COEFFICIENTS if has_data.get(name, True)]
