"""How a machine × part matrix is painted: its pixels, its blocks and its marks."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.lines import Line2D
from matplotlib.patches import Rectangle

from ..display import ALERT_COLOR, tint
from ..method.design import Design
from ..method.measures import arrangement
from ..shop.operations import Floats, Ints, table_of_sums
from ..shop.shop import Shop
from .style import FAINT, INK, TALLEST, name_ticks, points


class Raster(NamedTuple):
    """Each pixel is one entry of the matrix, or a patch of entries if the matrix is large."""

    machines: list[str]  # in the arranged order
    parts: list[str]
    inside: Floats  # from 0 to 1: how strongly to draw the ones inside blocks
    outside: Floats  # the same for exceptional elements
    cell: Ints  # of each row of pixels
    blocks: list[Sequence[int]]  # left, top, width and height, in parts and machines


def raster(
    design: Design, most_rows: int, most_columns: int, order: tuple[Ints, Ints] | None = None
) -> Raster:
    """The design's matrix in at most this many pixels, arranged by cell or else in `order`."""
    shop = design.shop
    rows, columns = order or (arrangement(design.machine_cell), arrangement(design.part_cell))
    height = min(len(rows), most_rows)
    width = min(len(columns), most_columns)
    machine_y = np.argsort(rows) * height // len(rows)
    part_x = np.argsort(columns) * width // len(columns)

    machine, part = shop.arrays.ones
    pixel = machine_y[machine], part_x[part]
    in_block = design.machine_cell[machine] == design.part_cell[part]
    inside = table_of_sums((height, width), *pixel, in_block)
    outside = table_of_sums((height, width), *pixel, ~in_block)
    fullest = max(inside.max(), outside.max())

    cell = np.zeros(height, dtype=np.int64)
    cell[machine_y] = design.machine_cell
    return Raster(
        machines=[shop.machines[i] for i in rows.tolist()],
        parts=[shop.parts[k] for k in columns.tolist()],
        inside=np.sqrt(inside / fullest),
        outside=np.sqrt(outside / fullest),
        cell=cell,
        blocks=_blocks(design),
    )


def _blocks(design: Design) -> list[Sequence[int]]:
    widths = np.bincount(design.part_cell, minlength=design.n_cells)
    heights = np.bincount(design.machine_cell, minlength=design.n_cells)
    lefts = widths.cumsum() - widths
    tops = heights.cumsum() - heights
    return np.column_stack([lefts, tops, widths, heights]).tolist()


GREY = "#555555"
PIXELS = (150, 400)  # The most rows and columns that are drawn. Beyond, a pixel is a patch.
PALE = 0.15  # The strength of a block's colour where it has no 1.
_MARKED_ROWS = 32  # With more rows or columns, an entry is too small for a mark.
_MARKED_COLUMNS = 60
_NAMED_COLUMNS = 120  # With more parts, a sample of their names would say nothing.
_EXCEPTIONAL_MARK = "D"  # A diamond, as in the panels.


def figure_size(shop: Shop) -> tuple[float, float]:
    """The width and height in inches that suit a shop's matrix and its names."""
    machine_names = 0.07 * min(32, max(map(len, shop.machines)))
    part_names = 0.07 * min(16, max(map(len, shop.parts)))
    width = 2 + 0.33 * len(shop.parts) + machine_names
    height = 2 + 0.24 * len(shop.machines) + part_names
    return float(np.clip(width, 5.5, 10.5)), float(np.clip(height, 3.6, TALLEST))


def parts_label(picture: Raster) -> str:
    """The label of the axis along which the parts lie."""
    if picture.inside.shape != (len(picture.machines), len(picture.parts)):
        return f"{len(picture.parts):,} parts, in patches: darker means more operations"
    return "part"


def paint_plain(ax: Axes, picture: Raster) -> None:
    """Paint every 1 in grey."""
    _show(ax, picture, _grey_image(picture), grid_color=FAINT)


def paint_blocks(ax: Axes, picture: Raster, colors: Sequence[str]) -> None:
    """Outline each block and paint its ones in its colour. Mark the ones outside the blocks."""
    image = _grey_image(picture)
    image[..., :3] = np.array([to_rgb(colors[cell]) for cell in picture.cell])[:, None]
    image[picture.outside > picture.inside, :3] = to_rgb(ALERT_COLOR)
    edge = 1.8 if _has_marks(picture) else 0.8
    for color, (left, top, width, height) in zip(colors, picture.blocks, strict=True):
        place = ((left, top), width, height)
        ax.add_patch(Rectangle(*place, color=tint(color, PALE), zorder=0))
        ax.add_patch(Rectangle(*place, fill=False, ec=INK, lw=edge, zorder=4, clip_on=False))
    if _has_marks(picture):
        where = picture.outside > 0
        image[where, 3] = PALE
        size = min(0.58 * _entry_size(ax, picture), 11)
        _mark(ax, where, size, c=ALERT_COLOR, marker=_EXCEPTIONAL_MARK, lw=0, label="exceptional")
    _show(ax, picture, image, grid_color="white")


def mark_voids(ax: Axes, picture: Raster) -> None:
    """Put a small ring on each 0 inside a block, if there is room."""
    if not _has_marks(picture):
        return
    in_block = np.zeros(picture.inside.shape, dtype=bool)
    for left, top, width, height in picture.blocks:
        in_block[top : top + height, left : left + width] = True
    size = min(0.35 * _entry_size(ax, picture), 7)
    _mark(ax, in_block & (picture.inside == 0), size, fc="none", ec=GREY, lw=0.8, label="void")


def exceptional_key(picture: Raster, label: str) -> Line2D:
    """The legend's entry for a 1 outside the blocks."""
    marker = _EXCEPTIONAL_MARK if _has_marks(picture) else "s"
    return Line2D([], [], ls="", marker=marker, ms=9, mew=0, color=ALERT_COLOR, label=label)


def void_key(picture: Raster, color: str, label: str) -> Line2D:
    """The legend's entry for a 0 inside a block of this colour."""
    marker, size = ("o", 7) if _has_marks(picture) else ("s", 10)
    return Line2D(
        [], [], ls="", marker=marker, ms=size, mec=GREY, mfc=tint(color, PALE), label=label
    )


def _has_marks(picture: Raster) -> bool:
    return len(picture.machines) <= _MARKED_ROWS and len(picture.parts) <= _MARKED_COLUMNS


def _entry_size(ax: Axes, picture: Raster) -> float:
    """The shorter side of one entry of the matrix, in points."""
    width = ax.bbox.width / len(picture.parts)
    height = ax.bbox.height / len(picture.machines)
    return points(ax, min(width, height))


def _mark(ax: Axes, where: np.ndarray, size: float, **style: Any) -> None:
    rows, columns = np.nonzero(where)
    ax.scatter(columns + 0.5, rows + 0.5, size**2, zorder=3, **style)


def _grey_image(picture: Raster) -> np.ndarray:
    """Red, green, blue and opacity for each pixel."""
    image = np.zeros((*picture.inside.shape, 4))
    image[..., :3] = to_rgb(GREY)
    image[..., 3] = np.maximum(picture.inside, picture.outside)
    return image


def _show(ax: Axes, picture: Raster, image: np.ndarray, grid_color: str) -> None:
    height = len(picture.machines)
    width = len(picture.parts)
    ax.imshow(image, extent=(0, width, height, 0), aspect="auto", interpolation="nearest", zorder=1)
    if _has_marks(picture):
        ax.hlines(range(height + 1), 0, width, color=grid_color, lw=1, zorder=2)
        ax.vlines(range(width + 1), 0, height, color=grid_color, lw=1, zorder=2)
    ax.grid(False)
    ax.set(xlim=(0, width), ylim=(height, 0))
    name_ticks(ax.xaxis, picture.parts)
    name_ticks(ax.yaxis, picture.machines)
    if width > _NAMED_COLUMNS:
        ax.set_xticks([])
