"""The order in which a clustering method merges machines, as a tree."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator
from scipy.cluster.hierarchy import dendrogram

from ..arguments import Record
from ..display import cell_color
from ..errors import InputError
from ..method.classic.clustering import LINKAGES
from ..method.design import Design, check_design
from ..method.hierarchy import Merge, cut
from ..shop.names import selected
from ..shop.operations import Ints
from ..wording import counted, listing
from .style import FAINT, INK, canvas, count_ticks, finish, height_for, name_ticks, score_format

_MOST_LEAVES = 40  # A larger tree shows only its last merges, and a leaf is a group of machines.
_LABELLED_LEAVES = 12  # A larger tree has no room for the similarity of each merge.
_LEAF_PITCH = 10  # scipy puts the leaves this far apart.


def merge_tree(design: Design, ax: Axes | None = None, title: str | None = None) -> Axes:
    """The merges from single machines to one cell, in order, each with its similarity.

    A linkage has the similarity on its axis. LCC does not merge in that order, so it has the
    number of cells.

    Args:
        design: A design by LCC or a linkage. A dashed line shows where it cuts the tree.
        ax: The Axes to draw on. By default, a new figure.
        title: The figure's title. By default, it gives the number of cells.
    """
    check_design(design)
    if design.merges is None:
        raise InputError("The design has no merges. Form it by LCC or a linkage.")
    names = design.shop.machines
    count = min(len(names), _MOST_LEAVES)
    leaf = cut(design.merges, count)
    merges = design.merges[len(names) - count :]
    values = [merge.similarity for merge in merges]
    ax = canvas(ax, 8.5, height_for(count, least=3.6))

    # Along the axis: the leaves, each merge, and a place beyond the last.
    if design.method in LINKAGES and merges:
        margin = np.ptp(values) / 8 or 0.1
        places = np.array([values[0] + margin, *values, values[-1] - margin])
        xlabel = "similarity"
    else:
        places = np.arange(count, -1, -1)
        ax.xaxis.set_major_locator(MaxNLocator(integer=True))
        xlabel = "cells left after the merge"

    made = count - design.n_cells  # the merges that are part of the design
    finding = f"The last {len(merges)} merges, after the design's {design.n_cells} cells"
    if made >= 0:
        line = design.settings.get("threshold", places[made : made + 2] @ [0.25, 0.75])
        ax.axvline(line, color=INK, ls="--", lw=1)
        finding = f"The dashed cut leaves {counted(design.n_cells, 'cell')}"

    tree = _layout(merges, leaf)
    brackets = zip(
        np.array(tree["dcoord"], int), np.divide(tree["icoord"], _LEAF_PITCH), strict=True
    )
    for steps, heights in sorted(brackets, key=lambda bracket: bracket[0].max()):
        step = steps.max()
        machine, _, similarity = merges[step - 1]
        color = cell_color(design.machine_cell[machine]) if step <= made else FAINT
        ax.plot(places[steps], heights, color=color, lw=2.5)
        if count <= _LABELLED_LEAVES:
            text = format(similarity, score_format(values))
            ax.annotate(text, (places[step], heights.mean()), (3, 3), textcoords="offset points")

    ax.update_datalim([(places[0], 0), (places[-1], 0)])
    ax.set(xlim=ax.dataLim.intervalx[::-1], ylim=(count, 0))
    count_ticks(ax.xaxis)
    name_ticks(ax.yaxis, [listing(selected(names, leaf == k), 1) for k in tree["leaves"]])
    return finish(ax, title or finding, xlabel, "machine")


def _layout(merges: Sequence[Merge], leaf: Ints) -> Record:
    """scipy's dendrogram of the merges, in which the height of each is its number from 1."""
    if not merges:  # scipy refuses a tree of one leaf
        return {"leaves": [0], "dcoord": [], "icoord": []}
    cluster = leaf.copy()
    links = []
    for step, (i, j, _) in enumerate(merges, 1):
        pair = cluster[[i, j]]
        links.append([*pair, step, 2])
        cluster[np.isin(cluster, pair)] = len(merges) + step
    return dendrogram(np.array(links, dtype=float), no_plot=True)
