"""The answer: the verdict on the cells that are on show, in the words of the report."""

import ipywidgets as ui

from ...display import escape
from ..report import sections
from ..report.case import Case
from .controls import button, folded, headed, row, show
from .desk import Desk
from .options import ADVICE
from .step import Step
from .work import Work


def cell_table(case: Case) -> str:
    """The cells. The table cuts long lists short, so a fold then has all the machines."""
    return sections.cells(case) + folded("All machines, by cell", sections.machine_lists(case))


class Verdict(Step):
    """The verdict and its key figures. It says so if they are not about the advised cells."""

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self.view = ui.HTML()
        self.back = button("Go back to the advice")
        self._whose = ui.HTML()
        self._not_advised = row(self._whose, self.back)
        self.on_click(self.back, self._go_back)
        self.children = [self._not_advised, self.message, self.view]

    def draw(self, work: Work) -> None:
        show(self._not_advised, work.shown is not work.options[ADVICE])
        self._whose.value = f"This is about your choice: <b>{escape(work.shown.label)}</b>."
        case = self.desk.case(work)
        self.view.value = (
            sections.verdict(case) + sections.key_figures(case) + sections.next_steps(case)
        )

    def _go_back(self) -> None:
        self.desk.work = self.work.choosing(ADVICE)


class Reasons(Step):
    """What each cell has and makes, what else was found, and what could not be judged."""

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self.view = ui.HTML()
        self.children = [self.view]

    def draw(self, work: Work) -> None:
        case = self.desk.case(work)
        # With no cells to describe, the findings are the answer, and so they are not folded.
        section = folded if case.advice.cells else headed
        self.view.value = (
            cell_table(case)
            + section("What else was found", sections.findings(case))
            + section("What could not be judged, and what that needs", sections.unknowns(case))
            + headed("The busiest machines", sections.busiest_machines(case))
            + "<h2>Go further</h2>"
        )
