"""Pictures of lead times: what they are made of, and the cut in set-up at which cells win."""

import math
from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import PercentFormatter

from ...arguments import instance
from ...display import ALERT_COLOR, cell_color
from ...errors import InputError
from ...plots.style import INK, TYPE, canvas, count_ticks, finish, legend_below, name_ticks
from .comparison import BreakEven, percent_cut
from .search import Point
from .stations import rounded
from .times import COMPONENT_COLORS, COMPONENTS, LeadTimes

# Near an overload the lead time has no limit, so the axis ends at this many times its low end.
HIGHEST_SHOWN = 4


def lead_time_by_setup(found: BreakEven, ax: Axes | None = None, title: str | None = None) -> Axes:
    """The cells' lead time against the cut in set-up, with lots kept and with lots shrinking.

    Args:
        found: The result of `break_even`.
        ax: The Axes to draw on. By default there is a new figure.
        title: A title in place of the finding.
    """
    instance(found, "found", BreakEven, "Make one with break_even.")
    ax = canvas(ax, 8.5, 5)
    curve = found.curve
    today = found.today.mean
    kept = cell_color(0)
    shrinking = cell_color(2)

    ax.plot(curve["lots_kept"], color=kept, linewidth=2.5, label="cells, lots kept")
    ax.axhline(today, color=INK, linestyle="--", label="today")
    ax.plot(curve["lots_shrinking"], color=shrinking, linewidth=2.5, label="cells, lots shrinking")
    best = found.today_best_lots
    if best.lot_factor < 1:
        ax.axhline(best.lead_time, color=INK, linestyle=":", label="today, with its best lots")
    _mark(ax, found.lots_kept, kept, above=True)
    _mark(ax, found.lots_shrinking, shrinking, above=False)
    _shade_overload(ax, curve["lots_kept"])

    ax.set(xlim=(0, 1), ylim=(0, 1.15 * _highest(curve["lots_kept"].dropna(), today)))
    ax.xaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    ax.xaxis.set_tick_params(labelsize=TYPE - 1)
    count_ticks(ax.yaxis)
    legend_below(ax, columns=2)
    finding = _break_even_title(found) if title is None else title
    return finish(ax, finding, "cut in the set-ups of the parts that cells own", "mean lead time")


def lead_time_split(
    times: BreakEven | LeadTimes | Mapping[str, LeadTimes],
    ax: Axes | None = None,
    title: str | None = None,
) -> Axes:
    """A bar for each mean lead time, split into waiting, set-up, running and moving.

    Args:
        times: The result of `break_even` or of `lead_time`, or several of the latter by name.
        ax: The Axes to draw on. By default there is a new figure.
        title: A title in place of the finding.
    """
    splits = _splits(times)
    totals = splits.sum(skipna=False)
    ax = canvas(ax, 8.5, 1.9 + 0.55 * len(totals))
    rows = np.arange(len(totals)) + 0.5
    left = np.zeros(len(totals))
    for component, widths in splits.fillna(0).iterrows():
        bars = ax.barh(rows, widths, 0.65, left, color=COMPONENT_COLORS[component], label=component)
        left = left + widths.to_numpy()
    labels = ["overloaded" if math.isnan(total) else rounded(total) for total in totals]
    ax.bar_label(bars, labels, padding=6, fontsize=TYPE, color=INK)
    ax.set(xlim=(0, 1.14 * totals.max()), ylim=(len(totals), 0))
    name_ticks(ax.yaxis, list(totals.index))
    count_ticks(ax.xaxis)
    legend_below(ax)
    return finish(ax, _split_title(splits) if title is None else title, "mean lead time", "")


def _highest(lead_times: pd.Series, today: float) -> float:
    """The highest lead time to show. Today's line and the low end of the curve always fit."""
    if lead_times.empty:
        return today
    limit = HIGHEST_SHOWN * max(today, lead_times.min())
    return max(today, min(lead_times.max(), limit))


def _mark(ax: Axes, point: Point | None, color: str, above: bool) -> None:
    """A dot at a break-even, with its cut."""
    if point is None or point.cut == 0:
        return
    place = (point.cut, point.lead_time)
    ax.scatter(*place, s=80, color=color, edgecolor="white", zorder=3, clip_on=False)
    ax.annotate(
        percent_cut(point),
        place,
        xytext=(6, 8) if above else (-6, -18),
        textcoords="offset points",
        horizontalalignment="left" if above else "right",
        fontsize=TYPE,
        fontweight="bold",
        color=color,
    )


def _shade_overload(ax: Axes, lead_times: pd.Series) -> None:
    """Shade the cuts that are too small for the cells to do all their work."""
    overloaded = lead_times.index[lead_times.isna()]
    if len(overloaded):
        end = max(overloaded.max(), 0.01)  # wide enough to see
        ax.axvspan(0, end, color=ALERT_COLOR, alpha=0.15, linewidth=0, label="cells overloaded")


def _break_even_title(found: BreakEven) -> str:
    kept = f"Lots kept: {_outcome(found.lots_kept)}"
    return f"{kept}\nLots shrinking too: {_outcome(found.lots_shrinking)}"


def _outcome(point: Point | None) -> str:
    if point is None:
        return "the cells never win"
    if point.cut == 0:
        return "the cells need no cut in set-up"
    return f"the cells win once set-ups fall by {percent_cut(point)}"


def _splits(times: object) -> pd.DataFrame:
    """The components down, and the layouts across."""
    if isinstance(times, BreakEven):
        return times.table.loc[list(COMPONENTS)]
    if isinstance(times, LeadTimes):
        return times.split.to_frame("")
    if not (isinstance(times, Mapping) and times):
        raise InputError(
            "`times` must be the result of `break_even` or `lead_time`, or a dict of the latter."
        )
    for each in times.values():
        instance(each, "A value of `times`", LeadTimes, "Make one with lead_time.")
    return pd.DataFrame({str(name): each.split for name, each in times.items()})


def _split_title(splits: pd.DataFrame) -> str:
    waiting = (splits.loc["waiting"] / splits.sum()).dropna()
    least = f"{waiting.min():.0%}"
    most = f"{waiting.max():.0%}"
    share = least if least == most else f"{least} to {most}"
    return f"Lots spend {share} of their lead time waiting"
