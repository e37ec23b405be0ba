"""The floor of the cells that are on show."""

import ipywidgets as ui

from ..floor.floor import Floor
from ..report import sections
from .controls import button, field, row, show
from .desk import Desk
from .step import Fold
from .work import Work


class LayingOut(Fold):
    """The machines are placed when the fold is opened, and again at the press of a button."""

    def __init__(self, desk: Desk) -> None:
        hint = (
            "Give each machine a place, so that the work travels the shortest way. With positions "
            "in the machine table, compare that with today."
        )
        super().__init__(desk, "See the floor", hint)
        unit = field(ui.Text, "Unit of the positions", placeholder="m", continuous_update=False)
        self.length_unit = self.setting("length_unit", unit)
        self.place = button("Lay out the floor", primary=True)
        self.view = ui.HTML()
        self._drawn: tuple[Floor | None, str] | None = None
        self.on_click(self.place, self.opened)
        self.hold(row(self.length_unit, self.place), self.progress, self.message, self.view)

    def applies_to(self, work: Work) -> bool:
        return work.shop.moves is not None

    def opened(self) -> None:
        self.desk.work = self.laid_out(self.work)

    def draw(self, work: Work) -> None:
        show(self.length_unit, work.shop.positions)
        show(self.place, work.floor is None)
        floor = work.floor if self.opener.value else None  # drawing is slow
        if (floor, work.settings.length_unit) != self._drawn:
            self.view.value = self._picture(work) if floor else ""
            self._drawn = floor, work.settings.length_unit

    def _picture(self, work: Work) -> str:
        with self.working("Drawing the floor"):
            return sections.floor(self.desk.case(work))
