"""Pictures of plans: what each purchase saves, and how full each machine is."""

import textwrap
from collections import Counter

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.patches import Patch

from ...arguments import Record, instance
from ...display import ALERT_COLOR, cell_color
from ...errors import InputError
from ...messages import Change
from ...plots.style import FAINT, INK, TYPE, canvas, count_ticks, finish, legend_below, name_ticks
from ...wording import amount, listing, percent, short, with_count
from ..floor.figures import SHARED_COLOR
from .plan import Plan
from .planning import PlanSweep
from .summary import shopping_list

_BAR = 0.7  # the thickness of a bar, as a share of its row
_LONGEST_NAME = 28  # letters
_LONGEST_STATION = 38  # letters, with the station's cell
_NAMES_IN_A_LABEL = 3
_LABEL_LINE = 46  # letters, which are about as wide as the longest bar
_LEAST_LABEL_ROOM = 0.4  # beside the longest bar, as a share of it
_MOST_CELLS_IN_LEGEND = 10  # beyond that, the colours repeat
_MOST_PERCENTAGES = 60  # with more rows, they would run into each other
_NEARLY_FULL = 0.95  # a utilization from this on is marked


def moves_by_extra(sweep: PlanSweep, ax: Axes | None = None, title: str | None = None) -> Axes:
    """Draw the moves for each budget of a sweep, and name what each step buys.

    Args:
        sweep: The result of `sweep_extra`.
        ax: Where to draw. Without it, a new figure is made.
        title: A title in place of the finding.
    """
    instance(sweep, "sweep", PlanSweep, "Make one with sweep_extra.")
    ax = canvas(ax, 9, min(1.6 + 0.55 * len(sweep), 14))
    moves = [plan.moves for plan in sweep]
    colors = [cell_color(0) if plan.proven else FAINT for plan in sweep]
    bars = ax.barh(np.arange(len(sweep)) + 0.5, moves, _BAR, color=colors)
    labels = _step_labels(sweep)
    ax.bar_label(bars, labels, padding=6, fontsize=TYPE - 1, color=INK)

    longest = max(map(len, "\n".join(labels[1:] or labels).splitlines()))
    label_room = max(_LEAST_LABEL_ROOM, longest / _LABEL_LINE)
    ax.set(xlim=(0, (moves[0] or 1) * (1 + label_room)), ylim=(len(sweep), 0))
    name_ticks(ax.yaxis, [amount(plan.extra) for plan in sweep])
    count_ticks(ax.xaxis)
    if FAINT in colors:
        proven = Patch(color=cell_color(0), label="proven best")
        legend_below(ax, [proven, Patch(color=FAINT, label="best found")])

    finding = "Buying more saves no moves"
    if moves[-1] < moves[0]:
        finding = f"Buying cuts the moves from {amount(moves[0])} to {amount(moves[-1])}"
    budget = "money to spend" if sweep.priced else "machines to buy, at most"
    return finish(ax, finding if title is None else title, "inter-cell moves", budget)


def _step_labels(sweep: PlanSweep) -> list[str]:
    """Each plan's moves, and how its purchases differ from those of the plan before it."""
    labels = []
    before = Counter[str]()
    for plan in sweep:
        bought = Counter(plan.bought)
        if bought - before:
            change = f"+ {_purchases(bought - before)}"
        else:
            change = "nothing more" if before else "buy nothing"
        if before - bought:
            change += f", in place of {_purchases(before - bought)}"
        labels.append(f"{amount(plan.moves)}:  {textwrap.fill(change, _LABEL_LINE)}")
        before = bought
    return labels


def _purchases(counts: Counter[str]) -> str:
    names = [short(label, _LONGEST_NAME) for label in shopping_list(counts)]
    return listing(names, _NAMES_IN_A_LABEL)


def loads(plan: Plan, ax: Axes | None = None, title: str | None = None) -> Axes:
    """Draw the load of each machine type in each cell, inside a frame that is its capacity.

    Args:
        plan: The result of `plan_cells`, for a shop that has times.
        ax: Where to draw. Without it, a new figure is made.
        title: A title in place of the finding.
    """
    instance(plan, "plan", Plan, "Make one with plan_cells.")
    if plan.loads is None:
        raise InputError(
            "Loads need times, and this shop has none.",
            Change("set", "time", purpose="to read them with the routings"),
        )
    table = plan.stations
    ax = canvas(ax, 8.5, min(1.9 + 0.27 * len(table), 16))
    colors = [_color(cell) for cell in table["cell"]]
    ax.barh(table.index + 0.5, table["load"], _BAR, color=colors)
    cells = [cell for cell in table["cell"].unique() if cell <= _MOST_CELLS_IN_LEGEND]
    keys = [Patch(color=_color(cell), label=f"cell {cell}" if cell else "shared") for cell in cells]

    finding = "The load of each machine type in each cell"
    capped = table.dropna(subset="capacity")
    if not capped.empty:
        _draw_capacities(ax, capped, with_percentages=len(table) <= _MOST_PERCENTAGES)
        keys.append(Patch(fill=False, edgecolor=INK, label="capacity"))
    if highest := plan.utilization.max():
        station = short(plan.busiest, _LONGEST_STATION)
        finding = f"The busiest is {station}, at {percent(highest)} of its capacity"
    ax.set_title("", loc="left", wrap=True)  # since it may hold a long name
    ax.margins(x=0.08)
    ax.set_ylim(len(table), 0)
    name_ticks(ax.yaxis, list(map(with_count, table["machine"], table["count"])))
    count_ticks(ax.xaxis)
    legend_below(ax, keys, 6)
    load = "load: quantity × time" if plan.shop.setups is None else "load, with set-ups"
    return finish(ax, finding if title is None else title, load, "machine type")


def _color(cell: int) -> str:
    return cell_color(cell - 1) if cell else SHARED_COLOR


def _draw_capacities(ax: Axes, stations: pd.DataFrame, with_percentages: bool) -> None:
    """A frame for each station's capacity, with its utilization beyond both frame and bar."""
    ax.barh(stations.index + 0.5, stations["capacity"], _BAR, fill=False, edgecolor=INK)
    if not with_percentages:
        return
    look: Record = {"textcoords": "offset points", "va": "center", "size": TYPE - 2}
    for row in stations.itertuples():
        end = (max(row.load, row.capacity), row.Index + 0.5)
        color = ALERT_COLOR if row.utilization >= _NEARLY_FULL else INK
        ax.annotate(f"{row.utilization:.0%}", end, (4, 0), color=color, **look)
