"""The advice beside the cells of other methods, and the choice among them."""

import ipywidgets as ui

from .controls import button, count_field, field, offer, paragraph, row
from .desk import Desk
from .option_table import option_table
from .options import FEWEST
from .step import Fold
from .work import Work

_METHODS = (
    "“Similar machines” is Oh and Cho's method. It groups machines that share parts and moves, and "
    "knows no size limits. “Fewest moves” searches for the least traffic between cells. Both put "
    "every machine in a cell, apart from those that the advice shares, even if that cell makes "
    "nothing from start to finish."
)


class Comparing(Fold):
    """The other methods are run when the fold is first opened."""

    def __init__(self, desk: Desk) -> None:
        hint = "See what the cells of two other methods would make, and take them if you prefer."
        super().__init__(desk, "Compare with other methods", hint)
        self.n_cells = self.setting("n_cells", count_field("Cells"), Work.without_plans)
        self.min_size = self.setting("min_size", count_field("Fewest machines"), Work.without_plans)
        self.max_size = self.setting("max_size", count_field("Most machines"), Work.without_plans)
        self.arguments = {
            "n_cells": self.n_cells,
            "min_size": self.min_size,
            "max_size": self.max_size,
        }
        self.again = button("Compare with these limits")
        self.choice = field(ui.RadioButtons, "Cells to use").add_class("cellkit-choice")
        self.view = ui.HTML()
        self.on_click(self.again, self.compare)
        self.on_change(self.choice, self._choose)
        self.hold(
            self.view,
            self.choice,
            ui.HTML(paragraph(_METHODS)),
            row(self.n_cells, self.min_size, self.max_size, self.again),
            self.progress,
            self.message,
        )

    def opened(self) -> None:
        if FEWEST not in self.work.options:
            self.compare()

    def draw(self, work: Work) -> None:
        self.view.value = option_table({option.label: option for option in work.options.values()})
        labels = [(option.label, key) for key, option in work.options.items()]
        offer(self.choice, labels, work.choice)

    def compare(self) -> None:
        """Form the cells of the other methods."""
        with self.working("Forming cells by the other methods", may_cancel=True):
            self.desk.work = self.work.compared()

    def _choose(self, key: str) -> None:
        self.desk.work = self.work.choosing(key)
