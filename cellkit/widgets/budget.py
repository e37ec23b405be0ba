"""A slider for the budget, over plans that are already made."""

import ipywidgets as ui

from ..helpers.arguments import instance
from ..helpers.display import cell_color
from ..helpers.wording import amount
from ..plant.plans.planning import PlanSweep
from .panel import Panel, labelled


class BudgetSlider(Panel):
    """Shows the plan of a sweep for the budget that the slider is at. That plan is `plan`."""

    def __init__(self, sweep: PlanSweep) -> None:
        instance(sweep, "sweep", PlanSweep, "Make one with sweep_extra.")
        super().__init__()
        self.sweep, self.plan, self._view = sweep, sweep[0], ui.HTML()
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
        self._view.value = (
            f'{share:.0%} of the first plan’s moves<div style="background:#8883;'
            f'max-width:480px;margin:4px 0"><div style="background:{cell_color(0)};height:14px;'
            f'width:{share:.1%}"></div></div>{self.plan.outline().html()}'
        )
