"""Pictures of a weight sweep. The weight axis turns logarithmic when breakpoints crowd near 0."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap, NoNorm, Normalize

from ..arguments import instance
from ..compare.comparison import renumbered_like
from ..compare.sweep import Sweep, sweep_weights
from ..display import cell_color
from ..errors import InputError
from ..method.formation import form_cells
from ..shop.names import as_list
from ..shop.shop import Shop, check_shop
from ..wording import amount, counted, short
from .style import FAINT, INK, canvas, count_ticks, finish, height_for, legend_below, name_ticks

_PAPER_WEIGHTS = (0.1, 0.5, 0.9)
_NAMED_LINES = 8  # More lines than this could not be told apart by their colours.
_LEADING_PAIRS = 12  # So many of the first merges are drawn, besides the pairs that cross.
_MOST_RULED = 40  # With more machines or intervals, the white rules would hide the colours.
_MOST_CELLS = 8  # By default, `moves_map` has a row for each number of cells up to this.
_LINE_STYLES = ("-", "--", "-.")


def moves_by_weight(
    sweep: Sweep, ax: Axes | None = None, title: str | None = None, *, linear: bool = False
) -> Axes:
    """Inter-cell moves and volume efficacy against the weight, with the best interval shaded.

    Args:
        sweep: The result of `sweep_weights`.
        ax: The Axes to draw on. By default, a new figure.
        title: The figure's title. By default, it names the best weight.
        linear: Keep the weight axis linear even if the breakpoints crowd near 0. Use this to
            compare two sweeps.
    """
    edges = _edges(sweep)
    intervals = sweep.intervals
    ax = canvas(ax)
    ax.stairs(intervals["moves"], edges, baseline=None, color=cell_color(0), lw=2.5, label="moves")
    moves = [sweep.design_at(weight).moves or 0 for weight in _PAPER_WEIGHTS]
    ax.plot(_PAPER_WEIGHTS, moves, "o", ms=9, color=INK, label="the paper's three weights")
    low, high, *_ = sweep.best_interval
    ax.axvspan(low, high, color=cell_color(2), alpha=0.2, label="best interval")

    right = ax.twinx()
    name = "volume efficacy"
    values = intervals["volume_efficacy"]
    right.stairs(values, edges, baseline=None, color=cell_color(1), lw=2.5, ls="--", label=name)
    for each, headroom in (ax, 1.5), (right, 1.1):  # so that the two peaks do not coincide
        each.set_ylim(0, headroom * each.dataLim.y1 or 1)
        count_ticks(each.yaxis)
    finish(right, "", "", name).spines["right"].set_visible(True)
    xlabel = _weight_axis(ax, sweep, None if linear else sweep.log_floor)
    legend_below(ax, [*ax.get_legend_handles_labels()[0], *right.patches])
    finding = f"By {sweep.by.replace('_', ' ')}, the best weight is {sweep.best_weight:.6g}"
    return finish(ax, title or finding, xlabel, "inter-cell moves")


def cells_by_weight(sweep: Sweep, ax: Axes | None = None, title: str | None = None) -> Axes:
    """Each machine's cell across the weights, as a colour.

    Args:
        sweep: The result of `sweep_weights`.
        ax: The Axes to draw on. By default, a new figure.
        title: The figure's title. By default, it says how often the cells change.
    """
    edges = _edges(sweep)
    names = sweep.shop.machines
    ax = canvas(ax, 8.5, height_for(len(names), least=3.4))
    # Each interval is numbered like the best design, so that a cell keeps its colour.
    cells = np.transpose([renumbered_like(sweep.best.machine_cell, s.cell) for s in sweep.spans])
    order = np.lexsort(cells.T[::-1])  # by the first interval's cell, then by the second's, ...
    colors = ListedColormap([*map(cell_color, range(cells.max() + 1))])
    rows = np.arange(len(names) + 1)
    rule = "white" if max(cells.shape) <= _MOST_RULED else "none"
    ax.pcolormesh(edges, rows, cells[order], cmap=colors, norm=NoNorm(), edgecolors=rule)
    ax.set_ylim(len(names), 0)
    name_ticks(ax.yaxis, [names[machine] for machine in order])
    finding = f"The cells (one colour each) change {counted(len(edges) - 2, 'time')}"
    return finish(ax, title or finding, _weight_axis(ax, sweep, sweep.log_floor), "machine")


def pair_lines(sweep: Sweep, ax: Axes | None = None, title: str | None = None) -> Axes:
    """The leading pairs' similarities as lines, with the crossings that change the cells.

    Args:
        sweep: The result of `sweep_weights`.
        ax: The Axes to draw on. By default, a new figure.
        title: The figure's title. By default, it says how often the cells change.
    """
    crossings = _edges(sweep)[1:-1]
    if not sweep.exact:
        raise InputError("This coefficient is not linear in the weight. Use plots.cells_by_weight.")
    ax = canvas(ax, 8.5, 4.8)
    names = sweep.shop.machines
    pairs = list(sweep.lines)
    crossing = [pairs[pair] for span in sweep.spans for pair in span.cause]
    merges = form_cells(sweep.shop, coefficient=sweep.coefficient).merges or ()
    leading = [(i, j) for i, j, _ in merges[:_LEADING_PAIRS]]
    weights = [0, *np.geomspace(sweep.log_floor or 1, 1, 200)]  # enough for either kind of axis
    for k, pair in enumerate(dict.fromkeys(crossing + leading)):
        line = np.interp(weights, (0, 1), sweep.lines[pair])
        if k < _NAMED_LINES:
            label = f"({', '.join(short(names[machine], 18) for machine in pair)})"
            style = _LINE_STYLES[k % len(_LINE_STYLES)]
            ax.plot(weights, line, label=label, color=cell_color(k), lw=2.5, ls=style)
        else:
            ax.plot(weights, line, color=FAINT, lw=1, zorder=1)

    heights = [
        np.interp(weight, (0, 1), sweep.lines[pair])
        for weight, pair in zip(crossings, crossing[::2], strict=True)
    ]
    ax.plot(crossings, heights, "o", ms=8, mfc="white", mec=INK, mew=2, label="breakpoint")
    if sweep.log_floor and max(heights) > 0:
        ax.set_yscale("log")
        ax.set_ylim(min(height for height in heights if height > 0) / 3)
        ax.minorticks_off()
    count_ticks(ax.yaxis)
    xlabel = _weight_axis(ax, sweep, sweep.log_floor)
    legend_below(ax, columns=5 if max(map(len, names)) <= 4 else 2)
    finding = f"The cells change only where two lines cross: {counted(len(crossings), 'time')}"
    return finish(ax, title or finding, xlabel, "similarity")


def moves_map(
    shop: Shop,
    cell_counts: Iterable[int] | None = None,
    ax: Axes | None = None,
    title: str | None = None,
    **options: Any,
) -> Axes:
    """How good each weight is at each number of cells, with the best and the fewest moves marked.

    Args:
        shop: The shop. It must have routings.
        cell_counts: The numbers of cells, one for each row. By default, from 2 to at most 8.
        ax: The Axes to draw on. By default, a new figure.
        title: The figure's title.
        options: `by`, `shared` or `coefficient`, as in `sweep_weights`.
    """
    check_shop(shop)
    if cell_counts is None:
        cell_counts = range(2, min(_MOST_CELLS, len(shop.machines) - 2) + 1) or [1]
    counts = as_list(cell_counts, "cell_counts", "[2, 3, 4]")
    if not counts:
        raise InputError("`cell_counts` is empty. Give some numbers of cells, as in [2, 3, 4].")
    sweeps = [sweep_weights(shop, count, **options) for count in counts]
    by = sweeps[0].by
    losses = [_shortfall(sweep.intervals[by], sweep.best_interval[by]) for sweep in sweeps]
    norm = Normalize(0, max(1, *map(max, losses)))

    ax = canvas(ax, 8.5, min(9, 2.4 + 0.45 * len(sweeps)))
    labels = []
    for y, (sweep, row) in enumerate(zip(sweeps, losses, strict=True)):
        mesh = ax.pcolormesh(_edges(sweep), [y + 0.04, y + 0.96], [row], cmap="YlOrBr", norm=norm)
        best = sweep.best_interval
        fewest = replace(sweep, by="moves").best_interval
        ax.plot(fewest["weight"], y + 0.5, "wo", best["weight"], y + 0.5, "k*", ms=14, mec=INK)
        labels.append(f"{sweep.n_cells} ({best['volume_efficacy']:.2f}; {amount(best['moves'])})")
    ax.figure.colorbar(mesh, ax=ax, label="% worse than ★")
    ax.set_ylim(len(sweeps), 0)
    name_ticks(ax.yaxis, labels)
    log_floor = min(filter(None, (sweep.log_floor for sweep in sweeps)), default=None)
    finding = f"★ best by {by.replace('_', ' ')}, ○ fewest moves"
    xlabel = _weight_axis(ax, sweep, log_floor)
    return finish(ax, title or finding, xlabel, "cells (volume efficacy; moves at ★)")


def _edges(sweep: Sweep) -> list[float]:
    """The ends of the sweep's intervals, from 0 to 1."""
    instance(sweep, "sweep", Sweep, "Make one with sweep_weights(shop).")
    return [0, *(float(span.high) for span in sweep.spans)]


def _shortfall(values: Any, best: float) -> Any:
    """How far each value is from the best, in percent of the larger of the two."""
    return 100 * (abs(values - best) / np.maximum(values, best)).fillna(0)


def _weight_axis(ax: Axes, sweep: Sweep, log_floor: float | None) -> str:
    """Scale the x axis, logarithmically from `log_floor` if there is one. Returns its label."""
    name = "weight"
    if log_floor:
        name = "weight, logarithmic"
        ax.set_xscale("symlog", linthresh=log_floor, linscale=0.5)
        ax.set_xticks([0, *np.geomspace(log_floor, 1, 1 - round(np.log10(log_floor)))])
    count_ticks(ax.xaxis)
    ax.set_xlim(0, 1)
    if sweep.coefficient == "weighted":
        name += " (0: handling only, 1: commonality only)"
    return name
