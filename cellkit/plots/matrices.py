"""Pictures of the machine × part matrix."""

from collections.abc import Sequence
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.patches import Patch

from ..arguments import whole_number
from ..display import cell_color
from ..errors import InputError
from ..messages import Call
from ..method.classic.sorting import SORTS
from ..method.design import Design, check_design, evaluate
from ..shop.shop import check_shop
from ..wording import counted
from .painting import (
    PIXELS,
    exceptional_key,
    figure_size,
    mark_voids,
    paint_blocks,
    paint_plain,
    parts_label,
    void_key,
)
from .raster import raster
from .style import canvas, finish, legend_below, panels


def matrix(source: Any, ax: Axes | None = None, title: str | None = None) -> Axes:
    """The machine × part matrix.

    Args:
        source: For a shop, the matrix is in the order of the names. For a design, it is arranged
            in blocks, with a diamond on each exceptional element and a ring on each void. For
            advice, the remainder and the shared machines follow the cells.
        ax: The Axes to draw on. By default, a new figure.
        title: The figure's title. By default, it gives the main measures.
    """
    if hasattr(source, "draw_matrix"):  # Advice draws its own.
        return source.draw_matrix(ax, title)
    if isinstance(source, Design):
        return _design_matrix(source, ax, title)
    check_shop(source)
    picture = raster(evaluate(source, [source.machines]), *PIXELS)
    ax = canvas(ax, *figure_size(source))
    paint_plain(ax, picture)
    return finish(ax, title or "Before: in name order", parts_label(picture), "machine")


def before_after(
    design: Design, ax: Sequence[Axes] | None = None, title: str | None = None
) -> Sequence[Axes]:
    """The matrix in the order of the names, beside the arranged one.

    Args:
        design: The cells and families to arrange it by.
        ax: A pair of Axes to draw on. By default, a new figure.
        title: The title of the arranged matrix. By default, it gives the main measures.
    """
    check_design(design)
    if ax is None:
        width, height = figure_size(design.shop)
        ax = panels(2, max(10.5, min(2 * width, 14)), height)
    left, right = ax
    return matrix(design.shop, left), matrix(design, right, title)


def rank_order(
    design: Design, step: int = -1, ax: Axes | None = None, title: str | None = None
) -> Axes:
    """The matrix after one step of a method that sorts it.

    Args:
        design: A design by the method "roc" or "dca".
        step: The row of the design's `trace`. By default, the last.
        ax: The Axes to draw on. By default, a new figure.
        title: The figure's title. By default, it says what the step sorted.
    """
    check_design(design)
    if design.method not in SORTS:
        raise InputError(
            f"The design was made by {design.method!r}, which does not sort the matrix.",
            Call("form_cells(shop, method='roc')", purpose="to get a design that does"),
        )
    trace = design.trace
    step = whole_number(step, "step", -len(trace), len(trace) - 1) % len(trace)
    what, machines, parts = trace.iloc[step]
    rows = pd.Index(design.shop.machines).get_indexer(machines)
    columns = pd.Index(design.shop.parts).get_indexer(parts)
    picture = raster(design, *PIXELS, (rows, columns))
    ax = canvas(ax, *figure_size(design.shop))
    paint_plain(ax, picture)
    finding = f"Step {step}: {what} sorted" if step else "Step 0: as given"
    return finish(ax, title or finding, parts_label(picture), "machine")


def _design_matrix(design: Design, ax: Axes | None, title: str | None) -> Axes:
    picture = raster(design, *PIXELS)
    ax = canvas(ax, *figure_size(design.shop))
    paint_blocks(ax, picture, [cell_color(cell) for cell in range(design.n_cells)])
    mark_voids(ax, picture)
    keys = [
        Patch(color=cell_color(0), label="in its cell"),
        exceptional_key(picture, f"exceptional ({design.blocks['exceptional_elements']:,})"),
        void_key(picture, cell_color(0), f"void ({design.blocks['voids']:,})"),
    ]
    legend_below(ax, keys, columns=3)
    moves = "" if design.moves is None else f", {counted(design.moves, 'move')}"
    finding = f"{counted(design.n_cells, 'cell')}{moves}, efficacy {design.efficacy:.2f}"
    return finish(ax, title or finding, parts_label(picture), "machine")
