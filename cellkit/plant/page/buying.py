"""What further machines would gain. Nothing is bought unless the user chooses it."""

import ipywidgets as ui

from ...wording import counted
from ..report import sections
from .controls import amount_field, button, count_field, field, offer, paragraph, row, show
from .desk import LABELS, Desk
from .option_table import option_table
from .step import Fold
from .work import Work

KEEP = "Buy nothing, and keep the cells"
_NO_PLAN = -1  # the value of KEEP in the list, where a plan has its position


class Buying(Fold):
    """A plan for each budget, beside the chosen cells."""

    def __init__(self, desk: Desk) -> None:
        hint = "A second machine of a busy type can keep work inside its cell. See what it gains."
        super().__init__(desk, "Buy machines", hint)
        self.up_to = self._limit("budget", amount_field(""))
        self.n_cells = self._limit("n_cells", count_field("Cells to plan"))
        self.min_size = self._limit("min_size", count_field("Fewest machines in each"))
        self.max_size = self._limit("plan_size", count_field("Most machines in each"))
        self.move_cost = self._limit("move_cost", amount_field(LABELS["move_cost"]))
        self.arguments = {
            "extra": self.up_to,
            "up_to": self.up_to,
            "n_cells": self.n_cells,
            "min_size": self.min_size,
            "max_size": self.max_size,
        }
        self.find = button("Find what to buy", primary=True)
        self.chosen = field(ui.RadioButtons, "Go on with").add_class("cellkit-choice")
        self.view = ui.HTML()
        self._about = ui.HTML()
        self._plan = ui.HTML()
        self.on_click(self.find, self._find)
        self.on_change(self.chosen, self._choose)
        self.hold(
            self._about,
            row(self.up_to, self.move_cost, self.n_cells, self.min_size, self.max_size, self.find),
            self.progress,
            self.message,
            self.view,
            self.chosen,
            self._plan,
        )

    def applies_to(self, work: Work) -> bool:
        return work.shop.moves is not None

    def draw(self, work: Work) -> None:
        is_priced = bool(work.shop.prices)
        self.up_to.description = "Most money to spend" if is_priced else "Most machines to buy"
        show(self.move_cost, is_priced)
        self._about.value = paragraph(_about(work))
        show(self.chosen, work.plans)
        choices = [(option.label, position) for position, option in enumerate(work.plans)]
        chosen = _NO_PLAN if work.purchase is None else work.plans.index(work.purchase)
        offer(self.chosen, [(KEEP, _NO_PLAN), *choices], chosen)
        self.view.value = _comparison(work) if work.plans else ""
        self._plan.value = sections.purchases(self.desk.case(work)) if work.purchase else ""

    def _limit(self, name: str, control: ui.Widget) -> ui.Widget:
        return self.setting(name, control, Work.without_plans)

    def _find(self) -> None:
        with self.working("Making a plan for each budget", may_cancel=True):
            self.desk.work = self.work.planned(self.work.chosen.advice.shared)

    def _choose(self, position: int) -> None:
        plans = dict(enumerate(self.work.plans))
        self.desk.work = self.work.buying(plans.get(position))


def _about(work: Work) -> str:
    about = "Each plan forms the cells anew for the fewest moves, and buys no shared machine."
    if not work.shop.prices:
        return f"{about} For costs and payback, give prices in the machine table."
    priced = counted(len(work.shop.prices), "machine type")
    return (
        f"{about} It can buy only what has a price in the machine table: {priced}. "
        "For the payback, say what it costs to move one piece out of its cell."
    )


def _comparison(work: Work) -> str:
    plans = {plan.label: plan for plan in work.plans}
    return option_table({KEEP: work.chosen, **plans}, with_cost=bool(work.shop.prices))
