"""What the sections of the page share: the work, and the runner of their actions."""

from collections.abc import Callable
from typing import Any

from ...errors import warn
from ...messages import Do, Page
from ..report.case import Case, case_of
from .runner import Runner
from .work import Work


class Desk:
    """The one place where the work is kept. Every section draws itself from it.

    Attributes:
        work: The work so far, or None before a reading is confirmed.
        saved: The work as it was when it was last saved or restored.
        is_checking: Whether the user is checking how a file is read. The work is hidden meanwhile.
        has_edits: Whether the machine table has edits that the user has not yet applied.
        runner: What runs the actions.
        views: What to call when the work may have changed.
    """

    def __init__(self) -> None:
        self.work: Work | None = None
        self.saved: Work | None = None
        self.is_checking = True
        self.has_edits = False
        self.runner = Runner()
        self.views: list[Callable[[], None]] = []
        self._case: tuple[Work, Case] | None = None

    @property
    def is_unsaved(self) -> bool:
        """Whether there is work that no workbook holds."""
        return self.work is not self.saved

    def warn_of_edits(self) -> None:
        """Say so if a file is about to be written without the latest edits."""
        if self.has_edits:
            warn(
                "The machine table has changes that you have not applied, so the file lacks them.",
                Do("Apply them, and save again."),
            )

    def refresh(self) -> None:
        """Draw every section again."""
        for view in self.views:
            view()

    def case(self, work: Work) -> Case:
        """The facts that the sections of the report are written from, worded for the page."""
        if self._case is None or self._case[0] is not work:
            facts = case_of(work.shown.result, work.floor, **conditions(work), audience=_READER)
            self._case = work, facts
        return self._case[1]


def conditions(work: Work) -> dict[str, Any]:
    """The arguments that the page and the downloaded report both pass to the report's code."""
    settings = work.settings
    return {
        "period": settings.period or None,
        "move_time": settings.move_time,
        "time_unit": settings.time_unit,
        "length_unit": settings.length_unit,
    }


LABELS = {
    "time_limit": "Seconds for each search",
    "period": "Working time",
    "move_time": "Time to move a lot",
    "move_cost": "Cost of moving one piece",
}
_READER = Page(LABELS)
