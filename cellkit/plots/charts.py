"""Plain charts of results, so that a lesson needs no plotting code."""

from collections.abc import Iterable, Mapping
from itertools import cycle

import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from ..display import ALERT_COLOR, cell_color
from ..errors import InputError
from .style import FAINT, INK, TYPE, canvas, count_ticks, finish, legend_below, name_ticks

_MARKERS = "os^Dv<>"  # Each curve has its own, so that colour is not the only difference.
_OUTCOME_COLORS = {"better": cell_color(4), "equal": FAINT, "worse": cell_color(1)}
_LABELLED_SHARE = 3  # Percent. A narrower bar has no room for its number.


def curves(table: pd.DataFrame, ax: Axes | None = None, title: str = "", label: str = "") -> Axes:
    """One line for each column of a table, against its index.

    Args:
        table: The values. The name of its index labels the x axis.
        ax: The Axes to draw on. By default, a new figure.
        title: The figure's title.
        label: The label of the y axis.
    """
    ax = canvas(ax)
    table = pd.DataFrame(table)
    for k, (name, values) in enumerate(table.items()):
        marker = _MARKERS[k % len(_MARKERS)]
        ax.plot(table.index, values, marker=marker, lw=2, color=cell_color(k), label=str(name))
    whole_numbers = table.index.dtype.kind == "i"
    ax.xaxis.set_major_locator(MaxNLocator(steps=[1, 2, 5, 10], integer=whole_numbers))
    ax.set_ylim(min(0, ax.dataLim.y0))
    count_ticks(ax.xaxis)
    count_ticks(ax.yaxis)
    if table.shape[1] > 1:
        longest = max(len(str(name)) for name in table)
        legend_below(ax, columns=5 if longest < 10 else 3)
    return finish(ax, title, str(table.index.name or ""), label)


def histogram(
    values: Iterable[float],
    marks: Mapping[str, float] | None = None,
    ax: Axes | None = None,
    title: str = "",
    label: str = "",
) -> Axes:
    """How some values are spread.

    Args:
        values: The numbers to count.
        marks: Values to mark with a vertical line, by the name that the legend gives them.
        ax: The Axes to draw on. By default, a new figure.
        title: The figure's title.
        label: The label of the x axis.
    """
    ax = canvas(ax, 8.5, 3.8)
    sns.histplot(x=list(values), ax=ax, color=cell_color(0), edgecolor="white")
    for (name, value), style in zip((marks or {}).items(), cycle(("-", "--", ":"))):
        ax.axvline(value, color=ALERT_COLOR, lw=3, ls=style, label=name)
    ax.yaxis.set_major_locator(MaxNLocator(integer=True))
    count_ticks(ax.xaxis)
    count_ticks(ax.yaxis)
    if marks:
        legend_below(ax)
    return finish(ax, title, label, "count")


def wins(score: pd.DataFrame, ax: Axes | None = None, title: str = "") -> Axes:
    """The shares of better, equal and worse cases, as one bar for each contender.

    A whisker shows the 95% interval of the share that is better.

    Args:
        score: The result of `Study.score`.
        ax: The Axes to draw on. By default, a new figure.
        title: The figure's title. By default, it names the rival.
    """
    if not (isinstance(score, pd.DataFrame) and set(_OUTCOME_COLORS) <= set(score)):
        raise InputError("`score` is not a table of scores. Give the result of study.score().")
    ax = canvas(ax, 8.5, min(9, 1.9 + 0.5 * len(score)))
    rows = np.arange(len(score)) + 0.5
    left = 0
    for outcome, color in _OUTCOME_COLORS.items():
        shares = score[outcome]
        bars = ax.barh(rows, shares, 0.7, left, color=color, label=outcome)
        shown = [f"{share:.0f}" if share >= _LABELLED_SHARE else "" for share in shares]
        ax.bar_label(bars, shown, label_type="center", color=INK, fontsize=TYPE - 1)
        left = left + shares
    if "better_low" in score:
        ends = score["better_low"], score["better_high"]
        ax.hlines(rows + 0.25, *ends, color=INK, lw=2.5, label="95% interval of better")
    ax.set(xlim=(0, 100), ylim=(len(score), 0))
    name_ticks(ax.yaxis, list(map(str, score.index)))
    count_ticks(ax.xaxis)
    legend_below(ax)
    against = score.columns.name or "against the rival"
    return finish(ax, title or f"How each does {against}", f"% of cases {against}", "")
