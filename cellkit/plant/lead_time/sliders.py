"""Sliders for set-up and lot size, with the cells' lead time beside today's."""

import ipywidgets as ui

from ...display import escape
from ...widgets.panel import Panel, alert, labelled
from .comparison import lead_times_today
from .layouts import Cells, networks_to_compare, read_conditions
from .network import Factors
from .search import SAME
from .stations import overload_fact, rounded, station_name
from .times import COMPONENT_COLORS, LeadTimes

# The sliders move by this many percent.
STEP = 5
# The bars keep one scale as the sliders move. It ends at most at this many times today's bar.
LONGEST_BAR = 4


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
        self,
        cells: Cells,
        period: float | None = None,
        variability: float = 1,
        move_time: float = 0,
    ) -> None:
        conditions = read_conditions(cells, period, variability, move_time)
        pooled, self._network = networks_to_compare(cells, conditions)
        self.today = lead_times_today(pooled)
        super().__init__()
        self.times: LeadTimes | None = None
        self.setup = ui.IntSlider(100, min=0, step=STEP, **labelled("Set-up, % of today's", 400))
        self.lot = ui.IntSlider(100, min=STEP, step=STEP, **labelled("Lot size, % of today's", 400))
        self._view = ui.HTML()

        first = self._times_with(Factors())
        longest = LONGEST_BAR * self.today.mean
        if first is not None:
            longest = min(longest, max(first.mean, self.today.mean))
        self._full_width = 1.1 * longest

        self._watch(self._update, self.setup, self.lot)
        self._show([self.setup, self.lot], self.message, self._view)
        self._run(self._update)

    def _times_with(self, factors: Factors) -> LeadTimes | None:
        flow = self._network.flow(factors)
        return None if flow is None else LeadTimes(self._network, factors, flow)

    def _update(self) -> None:
        factors = Factors(self.setup.value / 100, self.lot.value / 100)
        self.times = self._times_with(factors)
        if self.times is None:
            headline = "The cells cannot do all the work."
            detail = alert(overload_fact(self._network, factors))
        else:
            headline = _comparison(self.times.mean, self.today.mean)
            detail = f"<div>{_average_lot(self.times)} {escape(_busiest(self.times))}</div>"
        self._view.value = (
            f'<div style="font-size:17px;font-weight:bold;margin:6px 0">{headline}</div>'
            + self._bar("Today", self.today)
            + self._bar("Cells", self.times)
            + _legend()
            + detail
        )

    def _bar(self, name: str, times: LeadTimes | None) -> str:
        """One lead time as a row: its name, its value, and a bar that is split into its parts."""
        pieces = []
        if times is not None:
            scale = max(self._full_width, times.mean)  # a bar that is too long fills the row
            pieces = [
                f'<div title="{component}: {rounded(time)}" '
                f'style="width:{time / scale:.2%};background:{COMPONENT_COLORS[component]}"></div>'
                for component, time in times.split.items()
            ]
        value = "no limit" if times is None else rounded(times.mean)
        return (
            '<div style="display:flex;align-items:center;gap:10px;margin:6px 0;font-size:16px">'
            f'<div style="width:3em">{name}</div>'
            f'<b style="width:4.5em;text-align:right">{value}</b>'
            f'<div style="display:flex;flex:1;height:34px">{"".join(pieces)}</div></div>'
        )


def _comparison(cells: float, today: float) -> str:
    change = cells / today - 1
    if abs(change) <= SAME:
        return "The cells have the same mean lead time as today."
    size = f"{rounded(100 * abs(change), 2)}%"
    if change < 0:
        return f"The cells win: their mean lead time is {size} shorter than today's."
    return f"The cells lose: their mean lead time is {size} longer than today's."


def _average_lot(times: LeadTimes) -> str:
    parts = times.parts
    pieces = (parts["lot"] * parts["rate"]).sum() / parts["rate"].sum()
    return f"The average lot has {rounded(pieces, 3)} pieces."


def _busiest(times: LeadTimes) -> str:
    stations = times.stations.dropna()
    if stations.empty:
        return "All the work is done outside, so there are no queues."
    top = stations.loc[stations["utilization"].round(9).idxmax()]
    name = station_name(top["machine"], top["cell"])
    return f"The busiest station is {name}, with a utilization of {top['utilization']:.0%}."


def _legend() -> str:
    keys = [
        f'<span style="margin-right:16px"><span style="color:{color}">■</span> {component}</span>'
        for component, color in COMPONENT_COLORS.items()
    ]
    return f'<div style="margin:6px 0">{"".join(keys)}</div>'
