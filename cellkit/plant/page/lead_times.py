"""Today's lead time beside that of the cells on show."""

import ipywidgets as ui

from ..report import sections
from .controls import amount_field, notice, paragraph, row
from .desk import LABELS, Desk
from .step import Fold
from .work import Work


class LeadTimes(Fold):
    """It is offered for a shop that has times, if there are cells to compare with today."""

    def __init__(self, desk: Desk) -> None:
        hint = "Cells can be slower than today, unless set-ups shrink. See by how much they must."
        super().__init__(desk, "Compare lead times", hint)
        self.period = self.setting("period", amount_field(LABELS["period"]))
        self.move_time = self.setting("move_time", amount_field(LABELS["move_time"]))
        self.view = ui.HTML()
        self._about = ui.HTML()
        self._drawn: Work | None = None
        controls = row(self.period, self.move_time)
        self.hold(self._about, controls, self.progress, self.message, self.view)

    def applies_to(self, work: Work) -> bool:
        has_times = work.shop.loads is not None
        return has_times and bool(work.shown.advice.cells)

    def draw(self, work: Work) -> None:
        unit = work.settings.time_unit or "the unit of the file's times"
        self._about.value = paragraph(
            f"Both times are in {unit}. The working time is how long one machine can work while "
            "the file's quantities are made. With 0, it is taken from the machine table."
        )
        drawn = work if self.opener.value else None  # drawing is slow
        if drawn is not self._drawn:
            self.view.value = self._comparison(work) if drawn else ""
            self._drawn = drawn

    def _comparison(self, work: Work) -> str:
        case = self.desk.case(work)
        if case.why_no_lead_times is not None:
            return notice(case.why_no_lead_times.worded(self.audience()), is_error=False)
        with self.working("Comparing lead times"):
            return sections.lead_time(case)
