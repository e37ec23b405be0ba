"""Pictures of plans: what each purchase saves, and how full each machine is."""

import textwrap
from collections import Counter

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Patch

from ..errors import InputError
from ..helpers.arguments import instance
from ..helpers.display import ALERT_COLOR, cell_color
from ..helpers.wording import amount, listing, short
from ..plant.plans.plan import Plan
from ..plant.plans.sweep import PlanSweep
from ..plant.plans.telling import machine_named
from .style import FAINT, INK, TYPE, canvas, count_ticks, finish, legend_below, name_ticks


def moves_by_extra(sweep: PlanSweep, ax: Axes | None = None, title: str | None = None) -> Axes:
    """The moves for each budget of a sweep, each step named by how its purchases change."""
    instance(sweep, "sweep", PlanSweep, "Make one with sweep_extra.")
    ax, rows = canvas(ax, 9, min(1.6 + 0.55 * len(sweep), 14)), np.arange(len(sweep)) + 0.5
    first, last, held, steps = sweep[0], sweep[-1], Counter[str](), []
    for plan in sweep:
        bought = Counter(plan.bought)
        more, fewer = (
            listing([f"{n} × " * (n > 1) + short(machine_named(k), 28) for k, n in c.items()], 3)
            for c in (bought - held, held - bought)
        )
        named = f"+ {more}" if more else "nothing more" if held else "buy nothing"
        named += f", in place of {fewer}" if fewer else ""
        steps.append(f"{amount(plan.moves)}:  {textwrap.fill(named, 46)}")
        held = bought
    colors = [cell_color(0) if plan.proven else FAINT for plan in sweep]
    bars = ax.barh(rows, [plan.moves for plan in sweep], 0.7, color=colors)
    ax.bar_label(bars, steps, padding=6, fontsize=TYPE - 1, color=INK)
    longest = max(len(line) for step in steps[1:] or steps for line in step.splitlines())
    ax.set(xlim=(0, (first.moves or 1) * max(1.4, 1 + longest / 45)), ylim=(len(sweep), 0))
    name_ticks(ax.yaxis, [amount(plan.extra) for plan in sweep])
    count_ticks(ax.xaxis)
    if FAINT in colors:
        keys = (cell_color(0), "proven best"), (FAINT, "best found")
        legend_below(ax, [Patch(color=color, label=label) for color, label in keys])
    finding = f"Buying cuts the moves from {amount(first.moves)} to {amount(last.moves)}"
    finding = finding if last.moves < first.moves else "Buying more saves no moves"
    budget = "money to spend" if sweep.priced else "machines to buy, at most"
    return finish(ax, finding if title is None else title, "inter-cell moves", budget)


def loads(plan: Plan, ax: Axes | None = None, title: str | None = None) -> Axes:
    """The load of each kind in each cell, inside a frame that is its machines' capacity."""
    instance(plan, "plan", Plan, "Make one with plan_cells.")
    if plan.loads is None:
        raise InputError("Loads need times, and this shop has none. Use read_shop(time=...).")
    table = plan.stations
    ax, rows = canvas(ax, 8.5, min(1.9 + 0.27 * len(table), 16)), np.arange(len(table)) + 0.5
    cells, capped = table["cell"].unique(), table["capacity"].notna().to_numpy()
    ax.barh(rows, table["load"], 0.7, color=[cell_color(c - 1) for c in table["cell"]])
    keys = [Patch(color=cell_color(c - 1), label=f"cell {c}") for c in cells[:10]]
    finding = "The load of each kind in each cell"
    if capped.any():
        frames = ax.barh(rows[capped], table["capacity"][capped], 0.7, fill=False, edgecolor=INK)
        shares = table["utilization"][capped]
        shown = [f"{share:.0%}" * (len(table) <= 60) for share in shares]
        for label, share in zip(ax.bar_label(frames, shown, padding=4), shares, strict=True):
            label.set(color=ALERT_COLOR if share >= 0.95 else INK, fontsize=TYPE - 2)
        keys.append(Patch(fill=False, edgecolor=INK, label="capacity"))
        top = table.loc[shares.idxmax()]
        finding = f"The busiest is {short(machine_named(top['machine']), 28)} in cell {top['cell']}"
        finding += f", at {shares.max():.0%} of its capacity"
    ax.margins(x=0.08)
    ax.set_ylim(len(table), 0)
    name_ticks(ax.yaxis, plan.station_labels)
    count_ticks(ax.xaxis)
    legend_below(ax, keys, 6)
    return finish(ax, finding if title is None else title, "load: quantity × time", "")
