"""The advice beside the cells of other methods, and the choice among them."""

from collections.abc import Iterable

import ipywidgets as ui

from ...helpers.wording import amount, listing
from ...plant.advice.verdicts import percent
from .controls import button, count_field, field, offer, paragraph, row, table
from .desk import Desk
from .options import FEWEST, Option
from .step import Fold
from .work import Work

_VERDICTS = {"cells": "yes", "some": "in part", "none": "no"}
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
        self.view.value = _comparison(work.options.values())
        labels = [(option.label, key) for key, option in work.options.items()]
        offer(self.choice, labels, work.choice)

    def compare(self) -> None:
        """Form the cells of the other methods."""
        with self.working("Forming cells by the other methods", may_cancel=True):
            self.desk.work = self.work.compared()

    def _choose(self, key: str) -> None:
        self.desk.work = self.work.choosing(key)


def _comparison(options: Iterable[Option]) -> str:
    rows = [_facts(option) for option in options]
    return table(list(rows[0]), [list(facts.values()) for facts in rows])


def _facts(option: Option) -> dict[str, str]:
    advice = option.advice
    cells = advice.cell_table
    sizes = [str(size) for size in sorted(cells["size"], reverse=True)]
    facts = {
        "Method": option.label,
        "Made in one cell": percent(advice.in_one_cell),
        "Machines in each cell": listing(sizes) or "no cells",
        "Cells that can be recommended": f"{cells['recommended'].sum():,} of {len(cells):,}",
    }
    if advice.moves is not None:
        share = percent(advice.moves.share("crossing"))
        facts["Moves across a border"] = f"{amount(advice.moves.crossing)} ({share})"
    facts["Worth forming"] = _VERDICTS[advice.verdict]
    return facts
