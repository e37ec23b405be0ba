"""Pictures of lead times: what they are made of, and the cut in set-up at which cells win."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import PercentFormatter

from ...arguments import instance
from ...display import ALERT_COLOR, cell_color
from ...errors import InputError
from ...plots.style import INK, TYPE, canvas, count_ticks, finish, legend_below, name_ticks
from ...wording import percent
from .comparison import BreakEven, outcome
from .queues import COMPONENTS, LeadTimes, estimate

# Waiting stands out. The other parts of a lead time are grey, as colours mean cells.
COLORS = dict(zip(COMPONENTS, (ALERT_COLOR, "#5A5A5A", "#999999", "#D5D5D5"), strict=True))
_HIGHEST_SHOWN = 4  # times today's lead time, since there is no limit near an overload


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
    for lots, color in ("kept", cell_color(0)), ("shrinking", cell_color(2)):
        ax.plot(curve[f"lots_{lots}"], color=color, linewidth=2.5, label=f"cells, lots {lots}")
        point = getattr(found, f"lots_{lots}")
        if point and point.cut:
            ax.scatter(point.cut, point.lead_time, s=80, color=color, zorder=3)
    today = found.today.mean
    ax.axhline(today, color=INK, linestyle="--", label="today")
    best = found.today_best_lots
    if best.lot_factor < 1:
        ax.axhline(best.lead_time, color=INK, linestyle=":", label="today, with its best lots")
    kept = curve["lots_kept"]
    if found.cells is None:
        end = max(kept.index[kept.isna()].max(), 0.01)  # wide enough to see
        ax.axvspan(0, end, color=ALERT_COLOR, alpha=0.15, linewidth=0, label="cells overloaded")

    # Today's line and the low end of the curve always fit. A NaN in second place loses.
    highest = max(today, min(kept.max(), _HIGHEST_SHOWN * max(today, kept.min())))
    ax.set(xlim=(0, 1), ylim=(0, 1.15 * highest))
    count_ticks(ax.xaxis)
    count_ticks(ax.yaxis)
    ax.xaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    legend_below(ax, columns=2)
    finding = (
        f"Lots kept: {outcome(found.lots_kept)}\nLots shrinking: {outcome(found.lots_shrinking)}"
    )
    return finish(
        ax, title or finding, "cut in the set-ups of the parts that cells own", "mean lead time"
    )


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
    named: Any = times if isinstance(times, Mapping) else {"": times}
    if isinstance(times, BreakEven):
        splits = times.table.loc[list(COMPONENTS)]
    elif set(map(type, named.values())) == {LeadTimes}:
        splits = pd.DataFrame({str(name): each.split for name, each in named.items()})
    else:
        raise InputError(
            "`times` must be the result of `break_even` or `lead_time`, or a dict of the latter."
        )
    totals = splits.sum(skipna=False)
    ax = canvas(ax, 8.5, 1.9 + 0.55 * len(totals))
    rows = np.arange(len(totals)) + 0.5
    left = 0
    for component, widths in splits.fillna(0).iterrows():
        bars = ax.barh(rows, widths, 0.65, left, color=COLORS[component], label=component)
        left = left + widths
    labels = totals.map(estimate)
    ax.bar_label(bars, labels, padding=6, fontsize=TYPE, color=INK)
    ax.set(xlim=(0, 1.14 * totals.max()), ylim=(len(totals), 0))
    name_ticks(ax.yaxis, list(splits))
    count_ticks(ax.xaxis)
    legend_below(ax)
    waiting = splits.loc["waiting"] / totals
    share = " to ".join(dict.fromkeys([percent(waiting.min()), percent(waiting.max())]))
    return finish(
        ax, title or f"Lots spend {share} of their lead time waiting", "mean lead time", ""
    )
