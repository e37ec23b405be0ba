"""Step 3: what to buy."""

import math

import ipywidgets as ui

from ...helpers.display import escape, html_table
from ...helpers.wording import counted
from ...plant.plans.planning import sweep_extra
from ...report.wording import paragraphs
from ..panel import button
from .step import SECONDS, Step, field, show


class Buying(Step):
    """A plan for each number of machines bought. The chosen one is handed on."""

    def __init__(self, following: Step) -> None:
        super().__init__(following)
        self.up_to = field(ui.BoundedIntText, "Buy at most", 120, max=100)
        self.max_size = field(ui.BoundedIntText, "Most machines, with copies", min=1, max=10**6)
        self.capacity = field(ui.BoundedFloatText, "Time a machine offers (0: any)", max=1e15)
        self.find = button("Find what to buy", button_style="primary")
        self.chosen, self._plan = field(ui.Dropdown, "Go on with"), ui.HTML()
        self._controls = [self.up_to, self.max_size, self.capacity]
        self._arguments = dict(zip(("extra", "max_size", "capacity"), self._controls, strict=True))
        self._watch(self._clear, *self._controls)
        self._watch(self._find, self.find)
        self._watch(self._choose, self.chosen)
        self._lay_out(
            "3. Decide what to buy (optional)",
            "A second machine of a busy kind keeps work inside its cell. This forms the cells anew "
            "under the limits of step 2, with every machine on hand and any alternative routes.",
            [*self._controls, self.find],
            self.message,
            self.view,
            [self.chosen],
            self._plan,
        )

    def _start(self) -> None:
        shop, design, (cells, _, high) = self.given.shop, self.given.design, self.given.limits
        if shop is None:
            self.up_to.value, self.capacity.value = 1, 0
        copies = sum(count - 1 for count in design.shop.counts.values()) if design else 0
        self.max_size.value = high + math.ceil(copies / cells)
        show(self.max_size, design)
        show(self.capacity, shop and shop.routes.time is not None)
        self._clear()

    def _clear(self) -> None:
        super()._clear()
        self.chosen.options, self._plan.value = (), ""
        show(self.chosen, False)
        self._need_routings(*self._controls, self.find)

    def _find(self) -> None:
        self._clear()
        if self.given.design is None:
            return
        shop, (cells, low, _) = self.given.design.shop, self.given.limits
        most, high, capacity = (control.value for control in self._controls)
        with self._working("Planning", SECONDS * (most + 1)):
            sweep = sweep_extra(
                shop, cells, most, low, high, None, capacity or None, SECONDS, progress=False
            )
        header = "buy at most", "moves between cells", "fewer than above", "proven best", "buy"
        told = paragraphs(map(self._plain, sweep.notes))
        self.view.value = html_table(header, sweep.outline().rows) + told
        self.chosen.options = [(f"at most {counted(p.extra, 'machine')}", p) for p in sweep]
        self.chosen.index = len(sweep) - 1
        show(self.chosen, True)
        self._choose()

    def _choose(self) -> None:
        plan = self.chosen.value
        outline = plan.outline()
        self._plan.value = f"<h3>{escape(outline.headline)}</h3>{paragraphs(outline.notes)}"
        self._plan.value += html_table(outline.header, outline.rows)
        self._hand_on(plan=plan)
