"""Pictures of a weight sweep. The weight axis turns logarithmic when breakpoints crowd near 0."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap, Normalize

from ..analysis.comparison import renumbered_like
from ..analysis.sweep import Sweep, sweep_weights
from ..errors import InputError
from ..formation import form_cells
from ..helpers.arguments import instance
from ..helpers.display import ALERT_COLOR, cell_color
from ..helpers.wording import amount, counted, short
from ..method.coefficients import weighted
from ..shop.names import as_list
from ..shop.shop import Shop, check_shop
from ..similarities import similarity
from .style import FAINT, INK, canvas, count_ticks, finish, legend_below, name_ticks

_PAPER_WEIGHTS = (0.1, 0.5, 0.9)
_NAMED_LINES = 8


def moves_by_weight(sweep: Sweep, ax: Axes | None = None, title: str | None = None) -> Axes:
    """Inter-cell moves against weight as a step curve, with the paper's three weights marked."""
    ax, edges = canvas(ax), _edges(sweep)
    ax.stairs(sweep.intervals["moves"], edges, baseline=None, color=cell_color(0), lw=2.5)
    low, high, _, fewest, _ = sweep.best_interval
    ax.axvspan(low, high, color=cell_color(2), alpha=0.2, label="best interval")
    designs = [form_cells(sweep.shop, sweep.n_cells, weight) for weight in _PAPER_WEIGHTS]
    tried = [design.moves or 0 for design in designs]
    ax.plot(_PAPER_WEIGHTS, tried, "o", ms=10, color=ALERT_COLOR, label="the paper's three weights")
    if len(ties := sweep.ties):
        style: dict[str, Any] = {"ms": 8, "mfc": "white", "mec": INK, "clip_on": False, "zorder": 4}
        ax.plot(ties["weight"], ties["moves"], "D", label="a tie at one weight", **style)
    if whole := [span.weight for span in sweep.spans + sweep.points if span.one_cell]:
        label = "one cell: no design"
        ax.plot(whole, [0] * len(whole), "x", ms=14, color=INK, clip_on=False, label=label)
    ax.set_ylim(0, 1.1 * ax.dataLim.y1 or 1)
    count_ticks(ax.yaxis)
    xlabel = _weight_axis(ax, [sweep])
    legend_below(ax, columns=2)
    least = min((design.moves or 0 for design in designs if design.n_cells > 1), default=None)
    got = "get one cell" if least is None else f"get {amount(least)}"
    finding = f"The best interval has {counted(fewest, 'move')}; the three weights "
    finding += "find it" if least is not None and least <= fewest else got
    if all(span.one_cell for span in sweep.spans):
        finding = "Every interval gives one cell, which has no moves"
    return finish(ax, title or finding, xlabel, "inter-cell moves")


def cells_by_weight(sweep: Sweep, ax: Axes | None = None, title: str | None = None) -> Axes:
    """Each machine's cell across the weights."""
    edges, names = _edges(sweep), sweep.shop.machines
    ax = canvas(ax, 8.5, float(np.clip(1.6 + 0.26 * len(names), 3.4, 6.3)))
    cells = np.array([span.cell for span in sweep.spans]).T
    count = cells.max() + 1
    # The design with most cells has its usual colours, and a cell keeps its own while it lasts.
    most = int(cells.max(axis=0).argmax())
    for k in [*range(most + 1, cells.shape[1]), *reversed(range(most))]:
        cells[:, k] = renumbered_like(cells[:, k - np.sign(k - most)], cells[:, k])
    order = np.lexsort(cells.T[::-1])
    colors = ListedColormap([cell_color(c) for c in range(count)])
    rows = np.arange(len(names) + 1)
    ax.pcolormesh(edges, rows, cells[order], cmap=colors, norm=Normalize(-0.5, count - 0.5))
    if len(edges) <= 40 and len(names) <= 40:
        ax.hlines(rows, 0, 1, color="white", lw=1.5)
        ax.vlines(edges, 0, len(names), color="white", lw=1.5)
    ax.set_ylim(len(names), 0)
    name_ticks(ax.yaxis, [names[i] for i in order])
    finding = f"The cells (one colour each) change {counted(len(edges) - 2, 'time')}"
    return finish(ax, title or finding, _weight_axis(ax, [sweep]), "machine")


def pair_lines(sweep: Sweep, ax: Axes | None = None, title: str | None = None) -> Axes:
    """The leading pairs' similarities as lines, with the crossings that change the cells."""
    _edges(sweep)
    ax, shop, breakpoints = canvas(ax, 8.5, 4.8), sweep.shop, sweep.breakpoints
    c, h = similarity(shop, "commonality"), similarity(shop, "handling")
    weights = np.union1d(np.linspace(0, 1, 50), np.geomspace(sweep.log_floor or 1, 1, 200))
    crossing = list(dict.fromkeys(breakpoints[["falling", "rising"]].to_numpy().ravel()))
    merges = form_cells(shop, sweep.n_cells).merges or ()
    leading = [(shop.machines[i], shop.machines[j]) for i, j, _ in merges[:12]]
    for k, pair in enumerate(dict.fromkeys(crossing + leading)):
        named = k < min(_NAMED_LINES, len(crossing) or _NAMED_LINES)
        label = f"({', '.join(short(name, 18) for name in pair)})" if named else None
        style: dict[str, Any] = (
            {"color": cell_color(k), "lw": 2.5} if named else {"color": FAINT, "lw": 1, "zorder": 1}
        )
        ax.plot(weights, weighted(c.loc[pair], h.loc[pair], weights), label=label, **style)
    heights = [
        weighted(c.loc[r.rising], h.loc[r.rising], r.weight) for r in breakpoints.itertuples()
    ]
    ax.plot(
        breakpoints["weight"], heights, "o", ms=8, mfc="white", mec=INK, mew=2, label="breakpoint"
    )
    if sweep.log_floor and max(heights) > 0:
        ax.set_yscale("log")
        ax.set_ylim(min(height for height in heights if height > 0) / 3, None)
        ax.minorticks_off()
    count_ticks(ax.yaxis)
    xlabel = _weight_axis(ax, [sweep])
    legend_below(ax, columns=5 if max(map(len, shop.machines)) <= 4 else 2)
    finding = f"The cells change only where two lines cross: {counted(len(breakpoints), 'time')}"
    return finish(ax, title or finding, xlabel, "similarity S")


def moves_map(
    shop: Shop,
    cell_counts: Iterable[int] | None = None,
    ax: Axes | None = None,
    title: str | None = None,
) -> Axes:
    """Moves over weight × number of cells, with the best interval of each row starred."""
    check_shop(shop)
    usual = range(min(2, len(shop.machines)), min(8, max(len(shop.machines) - 2, 1)) + 1) or [1]
    counts = as_list(usual if cell_counts is None else cell_counts, "cell_counts", "[2, 3, 4]")
    if not counts:
        raise InputError("cell_counts is empty. Give some, as in [2, 3, 4].")
    sweeps = [sweep_weights(shop, count) for count in counts]
    ax, labels = canvas(ax, 8.5, min(9, 2.2 + 0.45 * len(sweeps))), []
    moves = [sweep.intervals["moves"].to_numpy(dtype=float) for sweep in sweeps]
    excess = [100 * (1 - row.min() / np.where(row > 0, row, np.inf)) * (row > 0) for row in moves]
    norm = Normalize(0, max(1, *(row.max() for row in excess)))
    for y, (sweep, row) in enumerate(zip(sweeps, excess, strict=True)):
        mesh = ax.pcolormesh(_edges(sweep), [y + 0.04, y + 0.96], [row], cmap="YlOrBr", norm=norm)
        best = sweep.best_interval
        ax.plot(best["weight"], y + 0.5, "*", ms=15, color=INK, clip_on=False)
        labels.append(f"{sweep.n_cells} ({amount(best['moves'])})")
    ax.figure.colorbar(mesh, ax=ax, label="% of moves that ★ would save")
    ax.set_ylim(len(sweeps), 0)
    name_ticks(ax.yaxis, labels)
    finding = "The best weight (★) for each number of cells"
    return finish(ax, title or finding, _weight_axis(ax, sweeps), "cells (fewest moves)")


def _edges(sweep: Sweep) -> list[float]:
    instance(sweep, "sweep", Sweep, "Make one with sweep_weights(shop).")
    return [0, *(float(span.high) for span in sweep.spans)]


def _weight_axis(ax: Axes, sweeps: Iterable[Sweep]) -> str:
    """Scale the x axis for these sweeps, and return its label."""
    floor = min((sweep.log_floor for sweep in sweeps if sweep.log_floor), default=None)
    if floor:
        ax.set_xscale("symlog", linthresh=floor, linscale=0.5)
        ax.set_xticks([0, *np.geomspace(floor, 1, 1 - round(np.log10(floor)))])
    count_ticks(ax.xaxis)
    ax.set_xlim(0, 1)
    return f"weight{', logarithmic' * bool(floor)} (0: handling only, 1: commonality only)"
