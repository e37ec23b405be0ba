"""Step 4: the floor."""

from ...plant.floor.floors import lay_out
from ...report.pictures import floor_picture
from ...report.wording import paragraphs
from ..panel import button
from .step import SECONDS, Step


class LayingOut(Step):
    """The floor of the plan, or without one of the cells."""

    def __init__(self, following: Step) -> None:
        super().__init__(following)
        self.draw = button("Lay out the floor", button_style="primary")
        self._watch(self._draw, self.draw)
        hint = "Each machine gets a spot on a grid, so that the work travels the shortest way."
        self._lay_out("4. Lay out the floor (optional)", hint, [self.draw], self.message, self.view)

    def _clear(self) -> None:
        super()._clear()
        self._need_routings(self.draw)

    def _draw(self) -> None:
        self._clear()
        with self._working("Placing the machines", SECONDS):
            floor = lay_out(
                self.given.plan or self.given.design, time_limit=SECONDS, progress=False
            )
            picture = floor_picture(floor)
        self.view.value = picture + paragraphs(floor.notes)
        self._hand_on(floor=floor)
