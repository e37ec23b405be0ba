"""A slider for the budget, over plans that are already made."""

import ipywidgets as ui

from ...arguments import instance
from ...display import cell_color
from ...widgets.panel import Panel, labelled
from ...wording import amount
from .planning import PlanSweep


class BudgetSlider(Panel):
    """Shows the plan of a sweep for the budget that the slider is at.

    Args:
        sweep: The plans for several budgets, from `sweep_extra`.

    Attributes:
        plan: The plan that is on show.
    """

    def __init__(self, sweep: PlanSweep) -> None:
        instance(sweep, "sweep", PlanSweep, "Make one with sweep_extra.")
        super().__init__()
        self.sweep = sweep
        self.plan = sweep[0]
        self._view = ui.HTML()
        self.budget = ui.SelectionSlider(
            options=[(amount(plan.extra), place) for place, plan in enumerate(sweep)],
            **labelled("Money to spend" if sweep.priced else "Machines to buy", 480),
        )
        self._watch(self._draw, self.budget)
        self._show(self.budget, self.message, self._view)
        self._draw()

    def _draw(self) -> None:
        self.plan = self.sweep[self.budget.value]
        share = self.plan.moves / (self.sweep[0].moves or 1)
        bar = f'<div style="background:{cell_color(0)};height:14px;width:{share:.1%}"></div>'
        track = f'<div style="background:#8883;max-width:480px;margin:4px 0">{bar}</div>'
        outline = self.plan.outline().html()
        self._view.value = f"{share:.0%} of the first plan’s moves{track}{outline}"
