"""Plain charts of results, so that a lesson needs no plotting code."""

from collections.abc import Iterable, Mapping
from itertools import cycle

import pandas as pd
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from ..errors import InputError
from ..helpers.arguments import instance
from ..helpers.display import ALERT_COLOR, cell_color
from .style import FAINT, INK, TYPE, canvas, count_ticks, finish, legend_below, name_ticks


def curves(table: pd.DataFrame, ax: Axes | None = None, title: str = "", label: str = "") -> Axes:
    """One line for each column, against the index. `label` names the y axis."""
    ax, table = canvas(ax), pd.DataFrame(table)
    for k, ((name, values), marker) in enumerate(zip(table.items(), cycle("os^Dv<>"))):
        ax.plot(table.index, values, marker=marker, lw=2, color=cell_color(k), label=str(name))
    ax.xaxis.set_major_locator(
        MaxNLocator(steps=[1, 2, 5, 10], integer=table.index.dtype.kind == "i")
    )
    ax.set_ylim(min(0, ax.dataLim.y0), None)
    count_ticks(ax.xaxis)
    count_ticks(ax.yaxis)
    if table.shape[1] > 1:
        legend_below(ax, columns=5 if max(len(str(name)) for name in table) < 10 else 3)
    return finish(ax, title, str(table.index.name or ""), label)


def histogram(
    values: Iterable[float],
    marks: Mapping[str, float] | None = None,
    ax: Axes | None = None,
    title: str = "",
    label: str = "",
) -> Axes:
    """How `values` are spread, with a line at each of the named `marks`."""
    ax = canvas(ax, 8.5, 3.8)
    sns.histplot(x=list(values), ax=ax, color=cell_color(0), edgecolor="white")
    for (name, value), style in zip((marks or {}).items(), cycle(("-", "--", ":"))):
        ax.axvline(value, color=ALERT_COLOR, lw=3, ls=style, label=name)
    count_ticks(ax.xaxis)
    count_ticks(ax.yaxis)
    if marks:
        legend_below(ax)
    return finish(ax, title, label, "count")


def wins(score: pd.DataFrame, ax: Axes | None = None, title: str = "") -> Axes:
    """The shares of better, equal and worse cases in each row of `Study.score`."""
    instance(score, "score", pd.DataFrame, "Give the result of study.score().")
    colors = {"better": cell_color(4), "equal": FAINT, "worse": cell_color(1)}
    if not set(colors) <= set(score):
        raise InputError("score lacks better, equal or worse. Give the result of study.score().")
    ax, left = canvas(ax, 8.5, min(9, 1.9 + 0.42 * len(score))), 0 * score["better"]
    for outcome, color in colors.items():
        rows = [k + 0.5 for k in range(len(score))]
        drawn = ax.barh(rows, score[outcome], left=left, color=color, label=outcome)
        shown = [f"{share:.0f}" * (share >= 3) for share in score[outcome]]
        ax.bar_label(drawn, shown, label_type="center", color=INK, fontsize=TYPE - 1)
        left = left + score[outcome]
    ax.set(xlim=(0, 100), ylim=(len(score), 0))
    name_ticks(ax.yaxis, list(map(str, score.index)))
    count_ticks(ax.xaxis)
    legend_below(ax)
    return finish(ax, title, "% of cases", "")
