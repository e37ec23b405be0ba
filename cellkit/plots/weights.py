"""Pictures of a weight sweep. The weight axis turns logarithmic when breakpoints crowd near 0."""

from collections.abc import Iterable, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap, Normalize

from ..arguments import instance
from ..compare.comparison import renumbered_like
from ..compare.sweep import Sweep, sweep_weights
from ..display import ALERT_COLOR, cell_color
from ..errors import InputError
from ..messages import Change
from ..method.coefficients import weighted
from ..method.design import Design
from ..method.formation import form_cells
from ..method.similarities import similarity
from ..shop.names import as_list
from ..shop.operations import Floats, Ints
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
    """Inter-cell moves against the weight, with the paper's three weights marked.

    Args:
        sweep: The result of `sweep_weights`.
        ax: The Axes to draw on. By default, a new figure.
        title: The figure's title. By default, it says whether the three weights find the best.
        linear: Keep the weight axis linear even if the breakpoints crowd near 0. Use this to
            compare two sweeps.
    """
    edges = _edges(sweep)
    ax = canvas(ax)
    ax.stairs(sweep.intervals["moves"], edges, baseline=None, color=cell_color(0), lw=2.5)
    best = sweep.best_interval
    ax.axvspan(best["low"], best["high"], color=cell_color(2), alpha=0.2, label="best interval")
    tries = [form_cells(sweep.shop, sweep.n_cells, weight) for weight in _PAPER_WEIGHTS]
    moves = [design.moves or 0 for design in tries]
    ax.plot(_PAPER_WEIGHTS, moves, "o", ms=10, color=ALERT_COLOR, label="the paper's three weights")
    _mark_special_weights(ax, sweep)
    ax.set_ylim(0, 1.1 * ax.dataLim.y1 or 1)
    count_ticks(ax.yaxis)
    xlabel = _weight_axis(ax, None if linear else sweep.log_floor)
    legend_below(ax, columns=2)
    return finish(ax, title or _best_against_tries(sweep, tries), xlabel, "inter-cell moves")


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
    cells = _lasting_cells(sweep)
    count = cells.max() + 1
    order = np.lexsort(cells.T[::-1])  # by the first interval's cell, then by the second's, ...
    colors = ListedColormap([cell_color(cell) for cell in range(count)])
    rows = np.arange(len(names) + 1)
    ax.pcolormesh(edges, rows, cells[order], cmap=colors, norm=Normalize(-0.5, count - 0.5))
    if max(len(edges), len(names)) <= _MOST_RULED:
        ax.hlines(rows, 0, 1, color="white", lw=1.5)
        ax.vlines(edges, 0, len(names), color="white", lw=1.5)
    ax.set_ylim(len(names), 0)
    name_ticks(ax.yaxis, [names[machine] for machine in order])
    finding = f"The cells (one colour each) change {counted(len(edges) - 2, 'time')}"
    return finish(ax, title or finding, _weight_axis(ax, sweep.log_floor), "machine")


def pair_lines(sweep: Sweep, ax: Axes | None = None, title: str | None = None) -> Axes:
    """The leading pairs' similarities as lines, with the crossings that change the cells.

    Args:
        sweep: The result of `sweep_weights`.
        ax: The Axes to draw on. By default, a new figure.
        title: The figure's title. By default, it says how often the cells change.
    """
    _check_sweep(sweep)
    ax = canvas(ax, 8.5, 4.8)
    commonality = similarity(sweep.shop, "commonality")
    handling = similarity(sweep.shop, "handling")
    weights = np.union1d(np.linspace(0, 1, 50), np.geomspace(sweep.log_floor or 1, 1, 200))
    named, others = _pairs_to_draw(sweep)
    for k, pair in enumerate(named):
        line = weighted(commonality.loc[pair], handling.loc[pair], weights)
        label = f"({', '.join(short(name, 18) for name in pair)})"
        style = _LINE_STYLES[k % len(_LINE_STYLES)]
        ax.plot(weights, line, label=label, color=cell_color(k), lw=2.5, ls=style)
    for pair in others:
        line = weighted(commonality.loc[pair], handling.loc[pair], weights)
        ax.plot(weights, line, color=FAINT, lw=1, zorder=1)

    crossings = sweep.breakpoints
    heights = [
        weighted(commonality.loc[row.rising], handling.loc[row.rising], row.weight)
        for row in crossings.itertuples()
    ]
    ax.plot(
        crossings["weight"], heights, "o", ms=8, mfc="white", mec=INK, mew=2, label="breakpoint"
    )
    if sweep.log_floor and max(heights) > 0:
        ax.set_yscale("log")
        ax.set_ylim(min(height for height in heights if height > 0) / 3, None)
        ax.minorticks_off()
    count_ticks(ax.yaxis)
    xlabel = _weight_axis(ax, sweep.log_floor)
    legend_below(ax, columns=5 if max(map(len, sweep.shop.machines)) <= 4 else 2)
    finding = f"The cells change only where two lines cross: {counted(len(crossings), 'time')}"
    return finish(ax, title or finding, xlabel, "similarity S")


def moves_map(
    shop: Shop,
    cell_counts: Iterable[int] | None = None,
    ax: Axes | None = None,
    title: str | None = None,
) -> Axes:
    """Moves over the weight and the number of cells, with a star on each row's best interval.

    Args:
        shop: The shop. It must have routings.
        cell_counts: The numbers of cells, one for each row. By default, from 2 to at most 8.
        ax: The Axes to draw on. By default, a new figure.
        title: The figure's title.
    """
    check_shop(shop)
    if cell_counts is None:
        cell_counts = _usual_counts(len(shop.machines))
    counts = as_list(cell_counts, "cell_counts", "[2, 3, 4]")
    if not counts:
        raise InputError(
            "The list of numbers of cells is empty.", Change("set", "cell_counts", [[2, 3, 4]])
        )
    sweeps = [sweep_weights(shop, count) for count in counts]
    savings = [_saved_by_the_best(sweep) for sweep in sweeps]
    norm = Normalize(0, max(1, *(row.max() for row in savings)))

    ax = canvas(ax, 8.5, min(9, 2.2 + 0.45 * len(sweeps)))
    labels = []
    for y, (sweep, row) in enumerate(zip(sweeps, savings, strict=True)):
        mesh = ax.pcolormesh(_edges(sweep), [y + 0.04, y + 0.96], [row], cmap="YlOrBr", norm=norm)
        best = sweep.best_interval
        ax.plot(best["weight"], y + 0.5, "*", ms=15, color=INK, clip_on=False)
        labels.append(f"{sweep.n_cells} ({amount(best['moves'])})")
    ax.figure.colorbar(mesh, ax=ax, label="% of moves that ★ would save")
    ax.set_ylim(len(sweeps), 0)
    name_ticks(ax.yaxis, labels)
    log_floor = min((sweep.log_floor for sweep in sweeps if sweep.log_floor), default=None)
    finding = "The best weight (★) for each number of cells"
    return finish(ax, title or finding, _weight_axis(ax, log_floor), "cells (fewest moves)")


def _check_sweep(sweep: Sweep) -> None:
    instance(sweep, "sweep", Sweep, "Make one with sweep_weights(shop).")


def _edges(sweep: Sweep) -> list[float]:
    """The ends of the sweep's intervals, from 0 to 1."""
    _check_sweep(sweep)
    return [0, *(float(span.high) for span in sweep.spans)]


def _mark_special_weights(ax: Axes, sweep: Sweep) -> None:
    """Mark the weights at which a tie decides the cells, and those that give one cell."""
    one_cell = [span.weight for span in sweep.spans + sweep.points if span.one_cell]
    ties = sweep.ties[~sweep.ties["weight"].isin(one_cell)]
    if len(ties):
        place = (ties["weight"], ties["moves"])
        label = "a tie at one weight"
        ax.plot(*place, "s", ms=8, mfc="white", mec=INK, clip_on=False, zorder=4, label=label)
    if one_cell:
        place = (one_cell, np.zeros(len(one_cell)))
        ax.plot(*place, "x", ms=14, color=INK, clip_on=False, label="all machines in one cell")


def _best_against_tries(sweep: Sweep, tries: Sequence[Design]) -> str:
    if all(span.one_cell for span in sweep.spans):
        return "Every interval gives one cell, which has no moves"
    fewest = sweep.best_interval["moves"]
    found = [design.moves or 0 for design in tries if design.n_cells > 1]
    if not found:
        outcome = "get one cell"
    elif min(found) <= fewest:
        outcome = "find it"
    else:
        outcome = f"get {amount(min(found))}"
    return f"The best interval has {counted(fewest, 'move')}; the three weights {outcome}"


def _lasting_cells(sweep: Sweep) -> Ints:
    """Each machine's cell in each interval, numbered so that a cell keeps its colour.

    The interval with the most cells has its usual numbers, and the others follow it outwards.
    """
    cells = np.array([span.cell for span in sweep.spans]).T
    fullest = int(cells.max(axis=0).argmax())
    for k in range(fullest + 1, cells.shape[1]):
        cells[:, k] = renumbered_like(cells[:, k - 1], cells[:, k])
    for k in reversed(range(fullest)):
        cells[:, k] = renumbered_like(cells[:, k + 1], cells[:, k])
    return cells


def _pairs_to_draw(sweep: Sweep) -> tuple[list[tuple[str, str]], list[tuple[str, str]]]:
    """The pairs to name, beginning with those that cross, and the pairs to draw faintly."""
    names = sweep.shop.machines
    crossing = list(dict.fromkeys(sweep.breakpoints[["falling", "rising"]].to_numpy().ravel()))
    merges = form_cells(sweep.shop, sweep.n_cells).merges or ()
    leading = [(names[i], names[j]) for i, j, _ in merges[:_LEADING_PAIRS]]
    pairs = list(dict.fromkeys(crossing + leading))
    return pairs[:_NAMED_LINES], pairs[_NAMED_LINES:]


def _usual_counts(machines: int) -> Sequence[int]:
    most = min(_MOST_CELLS, machines - 2)
    return range(2, most + 1) if most >= 2 else [1]


def _saved_by_the_best(sweep: Sweep) -> Floats:
    """For each interval, the percentage of its moves that the best interval would save."""
    moves = sweep.intervals["moves"].to_numpy(dtype=float)
    kept = np.divide(moves.min(), moves, out=np.ones_like(moves), where=moves > 0)
    return 100 * (1 - kept)


def _weight_axis(ax: Axes, log_floor: float | None) -> str:
    """Scale the x axis, logarithmically from `log_floor` if there is one. Returns its label."""
    name = "weight"
    if log_floor:
        name = "weight, logarithmic"
        ax.set_xscale("symlog", linthresh=log_floor, linscale=0.5)
        ax.set_xticks([0, *np.geomspace(log_floor, 1, 1 - round(np.log10(log_floor)))])
    count_ticks(ax.xaxis)
    ax.set_xlim(0, 1)
    return f"{name} (0: handling only, 1: commonality only)"
