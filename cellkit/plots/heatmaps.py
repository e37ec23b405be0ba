"""A table of machines × machines as a heatmap."""

import math

import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.axes import Axes

from ..arguments import instance
from ..errors import InputError
from ..messages import Do
from ..method import similarities
from ..shop.shop import Shop
from .style import TALLEST, TYPE, canvas, finish, name_ticks, points, score_format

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
            Do("Give a table with a row and a column for each machine."),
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
