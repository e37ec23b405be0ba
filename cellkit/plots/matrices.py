"""Pictures of the machine × part matrix, and of a table of machines × machines."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.patches import Patch

from ..arguments import instance, whole_number
from ..display import cell_color
from ..errors import InputError
from ..messages import Call
from ..method import similarities
from ..method.classic.sorting import SORTS
from ..method.design import Design, check_design, evaluate
from ..shop.shop import Shop, check_shop
from ..wording import counted
from .painting import (
    PIXELS,
    exceptional_key,
    figure_size,
    mark_voids,
    paint_blocks,
    paint_plain,
    parts_label,
    raster,
    void_key,
)
from .style import (
    TALLEST,
    TYPE,
    canvas,
    finish,
    legend_below,
    name_ticks,
    panels,
    points,
    score_format,
)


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


_MOST_SQUARES = 100  # Along one side. In a larger table, each square shows a patch of entries.
_MOST_ANNOTATED = 14  # Machines. A larger table has no room for its numbers.
_SHORT_NUMBER = 4  # Characters, as in 0.25.
_SMALLEST_TYPE = 7  # Points. Longer numbers are left out if they would need smaller type.


def similarity(
    table: pd.DataFrame | Shop,
    ax: Axes | None = None,
    title: str | None = None,
    label: str = "similarity",
) -> Axes:
    """A heatmap of a table of machines × machines.

    Args:
        table: The table, or a shop for its similarities at weight 0.5.
        ax: The Axes to draw on. By default, a new figure.
        title: The figure's title. By default, it names the most similar pair.
        label: The label of the colour bar.
    """
    if isinstance(table, Shop):
        table = similarities.similarity(table)
    instance(table, "table", pd.DataFrame, "Give a shop, or the result of similarity.")
    rows, columns = table.shape
    if rows != columns or table.empty:
        raise InputError(
            f"The table is {rows} × {columns}.",
            "Give a table with a row and a column for each machine.",
        )
    names = list(map(str, table.index))
    values = table.to_numpy(dtype=float, copy=True)
    np.fill_diagonal(values, np.nan)
    finding = _most_alike(names, values)
    side = float(np.clip(2.4 + 0.36 * len(names), 4.6, TALLEST))
    ax = canvas(ax, side + 1.2 + 0.06 * min(32, max(map(len, names))), side)

    patch = math.ceil(len(names) / _MOST_SQUARES)
    if patch > 1:
        starts = np.arange(0, len(names), patch)
        values = np.fmax.reduceat(np.fmax.reduceat(values, starts, axis=0), starts, axis=1)
        names = names[::patch]
        label = f"highest {label} in each {patch} × {patch} patch"
    size = _number_size(ax, values)
    sns.heatmap(
        values,
        ax=ax,
        cmap="Blues",
        vmin=np.nanmin(values, initial=0 if patch == 1 else np.inf),
        vmax=np.nanmax(values, initial=1e-9),
        annot=size is not None,
        fmt=score_format(values),
        annot_kws={"fontsize": size},
        linewidths=0 if size is None else 0.5,
        xticklabels=False,
        yticklabels=False,
        cbar_kws={"label": label},
    )
    name_ticks(ax.xaxis, names)
    name_ticks(ax.yaxis, names)
    return finish(ax, title or finding, "machine", "machine")


def _most_alike(names: list[str], values: np.ndarray) -> str:
    i, j = np.unravel_index(np.nan_to_num(values, nan=-np.inf).argmax(), values.shape)
    return f"Most alike: {names[i]} and {names[j]}" if i != j else "One machine"


def _number_size(ax: Axes, values: np.ndarray) -> float | None:
    """The size of type in which the numbers fit their squares, or None if they do not fit."""
    if len(values) > _MOST_ANNOTATED:
        return None
    spec = score_format(values)
    letters = max(_SHORT_NUMBER, *(len(f"{value:{spec}}") for value in values.flat))
    size = min(TYPE, points(ax, ax.bbox.width) / len(values) / (0.8 * letters))
    return size if letters == _SHORT_NUMBER or size >= _SMALLEST_TYPE else None
