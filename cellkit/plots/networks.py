"""Pictures of links: the order of merges, and the traffic between machines."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D

from ..design.design import Design, check_design
from ..errors import InputError
from ..helpers.display import ALERT_COLOR, cell_color, tint
from ..helpers.wording import amount, counted, short
from ..method.hierarchy import cut
from ..method.measures import arrangement, cell_flow
from ..shop.shop import need_routings
from .matrices import score_format
from .style import FAINT, INK, TYPE, canvas, count_ticks, finish, legend_below, name_ticks

_LEAVES = 40  # a larger tree shows only its last merges
_LABELLED_LEAVES = 12
_NODES = 40  # a larger shop's flow is drawn between cells
_LINKS = 150


def merge_tree(design: Design, ax: Axes | None = None, title: str | None = None) -> Axes:
    """The merges from single machines to one cell, in order, each with its similarity."""
    check_design(design)
    if design.merges is None:
        raise InputError(f"A design by {design.method!r} has no merges. Use one from form_cells.")
    names, merges = design.shop.machines, design.merges
    count = min(len(names), _LEAVES)
    leaf = cut(merges, count)
    first, members = np.unique(leaf, return_index=True)[1], np.bincount(leaf)
    merges = merges[len(names) - count :]
    ax = canvas(ax, 8.5, float(np.clip(1.6 + 0.26 * count, 3.6, 6.3)))

    branch = [[k] for k in range(count)]  # first pass: an order of leaves in which no lines cross
    for i, j, _ in merges:
        joined = [k for side in sorted((branch[leaf[i]], branch[leaf[j]]), key=min) for k in side]
        branch = [joined if k in joined else old for k, old in enumerate(branch)]
    order, group = branch[0], np.arange(count)
    x, y = np.full(count, float(count)), np.argsort(order) + 0.5
    spec = score_format([merge.similarity for merge in merges])
    for step, (i, j, value) in enumerate(merges):
        a, b, left = group[leaf[i]], group[leaf[j]], count - 1 - step
        for side, machine in (a, i), (b, j):
            kept = x[side] >= design.n_cells
            color = cell_color(design.machine_cell[machine]) if kept else FAINT
            ax.plot([x[side], left], [y[side]] * 2, color=color, lw=2.5, solid_capstyle="butt")
        color = cell_color(design.machine_cell[i]) if left >= design.n_cells else FAINT
        ax.plot([left, left], [y[a], y[b]], color=color, lw=2.5)
        x[a], y[a], group[group == b] = left, (y[a] + y[b]) / 2, a
        if count <= _LABELLED_LEAVES:
            ax.annotate(
                f"{value:{spec}}",
                (left, y[a]),
                (3, 3),
                textcoords="offset points",
                fontsize=TYPE - 1,
            )
    if design.n_cells <= count:
        ax.axvline(design.n_cells - 0.75, color=INK, ls="--", lw=1)
    ax.set(xlim=(count, 0.2), ylim=(count, 0), xticks=range(1, count + 1, -(-count // 14)))
    count_ticks(ax.xaxis)
    labels = [names[first[k]] + f" +{members[k] - 1}" * bool(members[k] > 1) for k in order]
    name_ticks(ax.yaxis, labels)
    finding = f"The dashed cut leaves {counted(design.n_cells, 'cell')}"
    if design.n_cells > count:
        finding = f"The last {count - 1} merges, after the design's {design.n_cells} cells"
    xlabel = "cells left after the merge" + " (its similarity beside it)" * (
        count <= _LABELLED_LEAVES
    )
    return finish(ax, title or finding, xlabel, "machine")


def flow(design: Design, ax: Axes | None = None, title: str | None = None) -> Axes:
    """Machines in a ring, grouped by cell, with traffic as lines. A large shop shows its cells."""
    check_design(design)
    shop = design.shop
    need_routings(shop, "plots.flow")
    if len(shop.machines) <= _NODES:
        nodes = arrangement(design.machine_cell)
        names, cell = [shop.machines[i] for i in nodes], design.machine_cell[nodes]
        traffic, drawn = shop.arrays.traffic[np.ix_(nodes, nodes)], ""
    else:
        traffic = cell_flow(shop.arrays, design.machine_cell, design.n_cells)
        np.fill_diagonal(traffic, 0)
        cell = np.sort(np.argsort(-(traffic + traffic.T).sum(axis=1), kind="stable")[:_NODES])
        names = [f"cell {c + 1} ({design.sizes[c]})" for c in cell]
        traffic = (traffic + traffic.T)[np.ix_(cell, cell)]
        drawn = f"{len(cell)} of {design.n_cells} cells, with their machine counts. "
    longest = min(30, max(map(len, names)))
    ax = canvas(ax, 7 + 0.1 * longest, min(4.6 + 0.07 * len(names), 6.3))

    place = np.arange(len(names)) + 0.8 * np.concatenate([[0], np.diff(cell) != 0]).cumsum()
    angle = np.pi / 2 - 2 * np.pi * (place + 0.9) / (place[-1] + 1.8)
    xy = np.column_stack([np.cos(angle), np.sin(angle)])
    a, b = np.nonzero(np.triu(traffic))
    heaviest = np.argsort(traffic[a, b], kind="stable")[-_LINKS:]
    drawn += f"Only the {_LINKS} heaviest lines are drawn. " * (len(a) > _LINKS)
    a, b = a[heaviest], b[heaviest]
    t = np.linspace(0, 1, 25)[:, None]
    for crossing, color in (False, "#999999"), (True, ALERT_COLOR):
        links = [(i, j) for i, j in zip(a, b, strict=True) if (cell[i] != cell[j]) == crossing]
        bent = [
            (1 - t) ** 2 * xy[i] + 0.5 * t * (1 - t) * (xy[i] + xy[j]) + t**2 * xy[j]
            for i, j in links
        ]
        widths = [
            0.6 + traffic[link] * min(8 / traffic.max(), 90 / traffic[a, b].sum()) for link in links
        ]
        ax.add_collection(LineCollection(bent, linewidths=widths, color=color, alpha=0.8))
    inside = longest <= 3 and len(names) <= 24
    colors = [cell_color(c) for c in cell]
    faces = [tint(color, 0.4) for color in colors] if inside else colors
    ax.scatter(xy[:, 0], xy[:, 1], 700 if inside else 170, faces, edgecolors=colors, lw=3, zorder=3)
    if inside:
        for (x, y), name in zip(xy, names, strict=True):
            ax.text(x, y, name, ha="center", va="center", fontsize=13 - longest, zorder=4)
    else:
        _label_beside(ax, xy, names, colors)
    reach = 1.3 if inside else 1.3 + 0.04 * longest
    ax.set(xlim=(-reach, reach), ylim=(-1.22, 1.22), xticks=[], yticks=[], aspect="equal")
    ax.spines[:].set_visible(False)
    keys = (ALERT_COLOR, "between cells"), ("#999999", "inside a cell")
    legend_below(ax, [Line2D([], [], color=color, lw=4, label=label) for color, label in keys])
    finding = (
        f"{amount(design.moves or 0)} of {counted(shop.moves or 0, 'move')} cross between cells"
    )
    xlabel = f"{drawn}The widest line is {counted(traffic.max(), 'move')}.".replace(". ", ".\n", 1)
    return finish(ax, title or finding, xlabel, "")


def _label_beside(ax: Axes, xy: np.ndarray, names: list[str], colors: list[str]) -> None:
    """Spread the names evenly down each side of the ring, so that none overlap."""
    for side, align in (1, "left"), (-1, "right"):
        own = np.flatnonzero((xy[:, 0] >= 0) == (side > 0))
        levels = np.linspace(-1.1, 1.1, len(own) + 2)[1:-1] * (1 + 1 / max(len(own), 2))
        for k, y in zip(own[np.argsort(xy[own, 1])], levels, strict=True):
            ax.plot([xy[k, 0], 1.2 * side], [xy[k, 1], y], color=colors[k], lw=0.8, ls=":")
            ax.text(1.22 * side, y, short(names[k], 30), ha=align, va="center", fontsize=TYPE - 2)
