"""The order in which a clustering method merges machines, as a tree."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes

from ..display import cell_color
from ..errors import InputError
from ..messages import Call
from ..method.design import Design, check_design
from ..method.hierarchy import Merge, cut
from ..shop.operations import Ints
from ..wording import counted
from .style import (
    FAINT,
    INK,
    TYPE,
    canvas,
    count_ticks,
    finish,
    height_for,
    name_ticks,
    score_format,
)

_MOST_LEAVES = 40  # A larger tree shows only its last merges, and a leaf is a group of machines.
_LABELLED_LEAVES = 12  # A larger tree has no room for the similarity of each merge.
_MOST_TICKS = 14


class _Tip(NamedTuple):
    """Where a branch ends so far. `x` is the number of cells that its last merge left."""

    x: float
    y: float


def merge_tree(design: Design, ax: Axes | None = None, title: str | None = None) -> Axes:
    """The merges from single machines to one cell, in order, each with its similarity.

    Args:
        design: A design by LCC or a linkage. A dashed line shows where it cuts the tree.
        ax: The Axes to draw on. By default, a new figure.
        title: The figure's title. By default, it gives the number of cells.
    """
    check_design(design)
    if design.merges is None:
        raise InputError(
            f"The design was made by {design.method!r}, which does not merge cells.",
            Call("form_cells(shop)", purpose="to get a design that does"),
        )
    names = design.shop.machines
    count = min(len(names), _MOST_LEAVES)
    leaf = cut(design.merges, count)
    merges = design.merges[len(names) - count :]
    order = _untangled_order(merges, leaf)

    ax = canvas(ax, 8.5, height_for(count, least=3.6))
    _draw_branches(ax, design, merges, leaf, order)
    if design.n_cells <= count:
        ax.axvline(design.n_cells - 0.75, color=INK, ls="--", lw=1)
        finding = f"The dashed cut leaves {counted(design.n_cells, 'cell')}"
    else:
        finding = f"The last {count - 1} merges, after the design's {design.n_cells} cells"
    ticks = range(1, count + 1, math.ceil(count / _MOST_TICKS))
    ax.set(xlim=(count, 0.2), ylim=(count, 0), xticks=ticks)
    count_ticks(ax.xaxis)
    name_ticks(ax.yaxis, [_leaf_name(names, np.flatnonzero(leaf == k)) for k in order])
    xlabel = "cells left after the merge"
    if count <= _LABELLED_LEAVES:
        xlabel += " (its similarity beside it)"
    return finish(ax, title or finding, xlabel, "machine")


def _untangled_order(merges: Sequence[Merge], leaf: Ints) -> list[int]:
    """The leaves from top to bottom, so that no lines cross."""
    branch_of = [[k] for k in range(len(merges) + 1)]
    for i, j, _ in merges:
        upper, lower = sorted((branch_of[leaf[i]], branch_of[leaf[j]]), key=min)
        joined = upper + lower
        for k in joined:
            branch_of[k] = joined
    return branch_of[0]


def _draw_branches(
    ax: Axes, design: Design, merges: Sequence[Merge], leaf: Ints, order: list[int]
) -> None:
    def color(machine: int, cells_left: float) -> str:
        """A branch has its cell's colour until it is merged with another of the design's cells."""
        return cell_color(design.machine_cell[machine]) if cells_left >= design.n_cells else FAINT

    count = len(order)
    branch_of = np.arange(count)
    tips = {k: _Tip(count, row + 0.5) for row, k in enumerate(order)}
    spec = score_format([merge.similarity for merge in merges])
    for step, (i, j, similarity) in enumerate(merges):
        cells_left = count - 1 - step
        first = branch_of[leaf[i]]
        second = branch_of[leaf[j]]
        for machine, tip in (i, tips[first]), (j, tips[second]):
            line = ([tip.x, cells_left], [tip.y, tip.y])
            ax.plot(*line, color=color(machine, tip.x), lw=2.5, solid_capstyle="butt")
        heights = [tips[first].y, tips[second].y]
        ax.plot([cells_left, cells_left], heights, color=color(i, cells_left), lw=2.5)
        tips[first] = _Tip(cells_left, sum(heights) / 2)
        branch_of[branch_of == second] = first
        if count <= _LABELLED_LEAVES:
            text = f"{similarity:{spec}}"
            ax.annotate(text, tips[first], (3, 3), textcoords="offset points", fontsize=TYPE - 1)


def _leaf_name(names: Sequence[str], members: Ints) -> str:
    first = names[members[0]]
    return f"{first} +{len(members) - 1}" if len(members) > 1 else first
