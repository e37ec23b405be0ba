"""Pictures of tables: similarities, and the machine × part matrix."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, Rectangle

from .. import similarities
from ..analysis.raster import Raster, raster
from ..classic.sorting import SORTS
from ..design.design import Design, check_design
from ..design.evaluation import evaluate
from ..errors import InputError
from ..helpers.arguments import instance, whole_number
from ..helpers.display import ALERT_COLOR, cell_color, tint
from ..helpers.wording import counted
from ..shop.shop import Shop, check_shop
from .style import FAINT, INK, TYPE, canvas, finish, legend_below, name_ticks, panels

_GREY = "#555555"
_MARKED_ROWS, _MARKED_COLUMNS = 32, 60  # beyond, single entries are too small for marks
_HEATMAP_PIXELS = 100


def similarity(
    table: pd.DataFrame | Shop,
    ax: Axes | None = None,
    title: str | None = None,
    label: str = "similarity",
) -> Axes:
    """A heatmap of a machines × machines table. A shop means its similarities at weight 0.5."""
    table = similarities.similarity(table) if isinstance(table, Shop) else table
    instance(table, "table", pd.DataFrame, "Give a shop, or the result of similarity.")
    if table.shape[0] != table.shape[1] or table.empty:
        raise InputError(f"The table is {table.shape}. Give one of machines × machines.")
    names, values = list(map(str, table.index)), table.to_numpy(dtype=float, copy=True)
    side = float(np.clip(2.4 + 0.36 * len(names), 4.6, 6.3))
    ax = canvas(ax, side + 1.2 + 0.06 * min(32, max(map(len, names))), side)
    np.fill_diagonal(values, np.nan)
    i, j = np.unravel_index(np.nan_to_num(values, nan=-np.inf).argmax(), values.shape)
    finding = f"Most alike: {names[i]} and {names[j]}" if i != j else "One machine"
    if (patch := -(-len(names) // _HEATMAP_PIXELS)) > 1:
        starts = np.arange(0, len(names), patch)
        values = np.fmax.reduceat(np.fmax.reduceat(values, starts, 0), starts, 1)
        names, label = names[::patch], f"highest {label} in each {patch} × {patch} patch"
    spec = score_format(values)
    letters = max(len(f"{value:{spec}}") for value in values.flat)
    size = min(TYPE, 72 * ax.bbox.width / ax.figure.dpi / len(names) / (0.8 * max(letters, 4)))
    annotate = len(names) <= 14 and bool(letters <= 4 or size >= 7)
    sns.heatmap(
        values,
        ax=ax,
        cmap="Blues",
        vmin=np.nanmin(values, initial=0 if patch == 1 else np.inf),
        vmax=np.nanmax(values, initial=1e-9),
        annot=annotate,
        fmt=spec,
        annot_kws={"fontsize": size},
        linewidths=0.5 * annotate,
        xticklabels=False,
        yticklabels=False,
        cbar_kws={"label": label},
    )
    name_ticks(ax.xaxis, names)
    name_ticks(ax.yaxis, names)
    return finish(ax, title or finding, "machine", "machine")


def matrix(source: Design | Shop, ax: Axes | None = None, title: str | None = None) -> Axes:
    """A design's arranged matrix, with blocks, exceptional elements and voids; or a shop's own."""
    if not isinstance(source, Design):
        check_shop(source)
        picture = raster(evaluate(source, [source.machines]), 150, 400)
        ax = _paint(canvas(ax, *_size(source)), picture, blocks=False)
        return finish(ax, title or "Before: in name order", _parts_label(picture), "machine")
    picture, found = raster(source, 150, 400), source.blocks
    ax = _paint(canvas(ax, *_size(source.shop)), picture, blocks=True)
    marks = _marked(picture)
    handles = [
        Patch(color=cell_color(0), label="in its cell"),
        Line2D(
            [],
            [],
            ls="",
            marker="X" if marks else "s",
            ms=10,
            mew=0,
            color=ALERT_COLOR,
            label=f"exceptional ({found['exceptional_elements']:,})",
        ),
        Line2D(
            [],
            [],
            ls="",
            marker="o" if marks else "s",
            ms=7 if marks else 10,
            mec=_GREY,
            mfc=tint(cell_color(0), 0.15),
            label=f"void ({found['voids']:,})",
        ),
    ]
    legend_below(ax, handles, 3)
    moves = "" if source.moves is None else f", {counted(source.moves, 'move')}"
    finding = f"{counted(source.n_cells, 'cell')}{moves}, efficacy {source.efficacy:.2f}"
    return finish(ax, title or finding, _parts_label(picture), "machine")


def before_after(
    design: Design, ax: Sequence[Axes] | None = None, title: str | None = None
) -> Sequence[Axes]:
    """The matrix in name order beside the arranged one. Here `ax` is a pair of Axes."""
    check_design(design)
    width, height = _size(design.shop)
    left, right = panels(2, max(10.5, min(2 * width, 14)), height) if ax is None else ax
    return matrix(design.shop, left), matrix(design, right, title)


def rank_order(
    design: Design, step: int = -1, ax: Axes | None = None, title: str | None = None
) -> Axes:
    """The matrix after one step of a "roc" or "dca" design's `trace`; by default the last."""
    check_design(design)
    if design.method not in SORTS:
        raise InputError(
            f"The design is by {design.method!r}. Use form_cells(method='roc'), or 'dca'."
        )
    trace, shop = design.trace, design.shop
    step = whole_number(step, "step", -len(trace), len(trace) - 1) % len(trace)
    what, machines, parts = trace.iloc[step]
    order = pd.Index(shop.machines).get_indexer(machines), pd.Index(shop.parts).get_indexer(parts)
    picture = raster(design, 150, 400, order)
    ax = _paint(canvas(ax, *_size(shop)), picture, blocks=False)
    finding = f"Step {step}: {what} sorted" if step else "Step 0: in name order"
    return finish(ax, title or finding, _parts_label(picture), "machine")


def score_format(values: Any) -> str:
    """Two decimals for ratios, and none for scores that reach 10, such as Wei and Kern's."""
    return ".2f" if np.nanmax(np.abs(values), initial=0) < 10 else ".0f"


def _size(shop: Shop) -> tuple[float, float]:
    names = 0.07 * min(32, max(map(len, shop.machines)))
    upright = 0.07 * min(16, max(map(len, shop.parts)))
    width, height = 2 + 0.33 * len(shop.parts) + names, 2 + 0.24 * len(shop.machines) + upright
    return float(np.clip(width, 5.5, 10.5)), float(np.clip(height, 3.6, 6.3))


def _marked(picture: Raster) -> bool:
    return len(picture.machines) <= _MARKED_ROWS and len(picture.parts) <= _MARKED_COLUMNS


def _parts_label(picture: Raster) -> str:
    if picture.aggregated:
        return f"{len(picture.parts):,} parts, in patches: darker means more operations"
    return "part"


def _paint(ax: Axes, picture: Raster, blocks: bool) -> Axes:
    height, width, marks = len(picture.machines), len(picture.parts), _marked(picture)
    image = np.zeros((*picture.inside.shape, 4))
    image[..., 3] = np.maximum(picture.inside, picture.outside)
    image[..., :3] = to_rgb(_GREY)
    if blocks:
        image[..., :3] = np.array([to_rgb(cell_color(c)) for c in picture.cell])[:, None]
        image[picture.outside > picture.inside, :3] = to_rgb(ALERT_COLOR)
        voids = np.zeros(picture.inside.shape, dtype=bool)
        for c, (x, y, w, h) in enumerate(picture.blocks):
            ax.add_patch(Rectangle((x, y), w, h, color=tint(cell_color(c), 0.15), zorder=0))
            edge = 1.8 if marks else 0.8
            ax.add_patch(
                Rectangle((x, y), w, h, fill=False, ec=INK, lw=edge, zorder=4, clip_on=False)
            )
            voids[y : y + h, x : x + w] = True
        if marks:
            image[picture.outside > 0, 3] = 0.15
            room = 72 * min(ax.bbox.width / width, ax.bbox.height / height) / ax.figure.dpi
            rows, columns = np.nonzero(picture.outside)
            ax.scatter(
                columns + 0.5,
                rows + 0.5,
                min(0.8 * room, 15) ** 2,
                ALERT_COLOR,
                marker="X",
                lw=0,
                zorder=3,
                label="exceptional",
            )
            rows, columns = np.nonzero(voids & (picture.inside == 0))
            ax.scatter(
                columns + 0.5,
                rows + 0.5,
                min(0.35 * room, 7) ** 2,
                fc="none",
                ec=_GREY,
                lw=0.8,
                zorder=3,
                label="void",
            )
    ax.imshow(image, extent=(0, width, height, 0), aspect="auto", interpolation="nearest", zorder=1)
    if marks:
        grid: dict[str, Any] = {"color": "white" if blocks else FAINT, "lw": 1, "zorder": 2}
        ax.hlines(range(height + 1), 0, width, **grid)
        ax.vlines(range(width + 1), 0, height, **grid)
    ax.grid(False)
    ax.set(xlim=(0, width), ylim=(height, 0))
    name_ticks(ax.xaxis, picture.parts)
    name_ticks(ax.yaxis, picture.machines)
    if width > 2 * _MARKED_COLUMNS:  # a sample of the names would say nothing
        ax.set_xticks([])
    return ax
