"""Sliders for set-up and lot size, with the cells' lead time beside today's."""

from typing import Any

import ipywidgets as ui
import numpy as np

from ...widgets.panel import Panel, alert, labelled
from ...wording import percent, rounded
from .comparison import today_and_cells, verdict_on
from .figures import COLORS
from .queues import LeadTimes, estimate

_STEP = 5  # percent
_HEADLINES = {
    "overloaded": "The cells cannot do all the work.",
    "same": "The cells have the same mean lead time as today.",
    "faster": "The cells win: their mean lead time is {} shorter than today's.",
    "slower": "The cells lose: their mean lead time is {} longer than today's.",
}
_LEGEND = "".join(
    f'<span style="color:{color}">■</span> {component}&emsp;' for component, color in COLORS.items()
)


class LeadTimeSliders(Panel):
    """Cut the set-ups and the lots of the parts that cells own, and see whether the cells win.

    Args:
        cells: A design, a plan or advice. Its shop is today's layout.
        period: The working time in which the shop's quantities are made, in the unit of its times.
            With None, each machine works for its capacity.
        variability: How much an operation's time varies from lot to lot, as variance / mean².
        move_time: The time for each move of a lot between cells or departments.

    Attributes:
        setup: The slider for the set-up times, in percent of today's.
        lot: The slider for the lot sizes, in percent of today's.
        today: Today's lead times.
        times: The cells' lead times as on the screen, or None if they are overloaded.
    """

    def __init__(
        self, cells: Any, period: float | None = None, variability: float = 1, move_time: float = 0
    ) -> None:
        self.today, self._network = today_and_cells(cells, period, variability, move_time)
        super().__init__()
        self.setup = ui.IntSlider(100, min=0, step=_STEP, **labelled("Set-up, % of today's", 400))
        self.lot = ui.IntSlider(
            100, min=_STEP, step=_STEP, **labelled("Lot size, % of today's", 400)
        )
        self._view = ui.HTML()
        self._watch(self._update, self.setup, self.lot)
        self._show([self.setup, self.lot], self.message, self._view)
        self._run(self._update)

    def _update(self) -> None:
        times = LeadTimes(self._network, self.setup.value / 100, self.lot.value / 100)
        headline = _HEADLINES[verdict_on(times, self.today)]
        self.times = None if times.is_overloaded else times
        if self.times:
            headline = headline.format(percent(abs(times.mean / self.today.mean - 1)))
            lot = np.average(times.parts["lot"], weights=times.parts["rate"])
            detail = f"The average lot has {rounded(lot)} pieces."
        else:
            detail = alert(times.overload_fact())
        self._view.value = (
            f'<div style="font-size:17px;font-weight:bold;margin:6px 0">{headline}</div>'
            f"{self._bar('Today', self.today)}{self._bar('Cells', self.times)}"
            f'<div style="margin:6px 0">{_LEGEND}</div><div>{detail}</div>'
        )

    def _bar(self, name: str, times: LeadTimes | None) -> str:
        """One lead time as a row: its name, its value, and a bar that is split into its parts."""
        value = "no limit"
        pieces = ""
        if times:
            value = estimate(times.mean)
            scale = max(self.today.mean, (self.times or times).mean)  # the longer bar fills the row
            pieces = "".join(
                f'<div style="width:{time / scale:.2%};background:{COLORS[component]}"></div>'
                for component, time in times.split.items()
            )
        return (
            '<div style="display:flex;align-items:center;gap:10px;margin:6px 0;font-size:16px">'
            f'<div style="width:3em">{name}</div>'
            f'<b style="width:4.5em;text-align:right">{value}</b>'
            f'<div style="display:flex;flex:1;height:34px">{pieces}</div></div>'
        )
