"""The arranged matrix of a shop of any size, as SVG that is quick enough to follow a slider."""

import html
import math
from collections import defaultdict
from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from ..display import ALERT_COLOR, cell_color
from ..method.design import Design
from ..plots.raster import Raster, raster
from ..wording import short

# A matrix with more rows or columns than these is drawn in patches. One that has too many rows
# gets fewer columns too, which keeps the number of shapes down.
_MOST_ROWS = 60
_MOST_COLUMNS = 220
_MOST_COLUMNS_OF_PATCHES = 100
_SHADES = 8  # of a patch, from few ones to many

# Sizes in pixels.
_WIDTH = 520
_LARGEST_ENTRY = 44
_SMALLEST_TYPE = 7.5  # names that would be smaller are left out
_SMALLEST_DIAMOND = 6
_KEY_TYPE = 12

_LETTER_WIDTH = 0.58  # as a share of the size of the type


class _Box(NamedTuple):
    x: float
    y: float
    width: float
    height: float


class _Grid(NamedTuple):
    """Where the entries of the matrix lie, and how their names are set."""

    left: float
    top: float
    entry_width: float
    entry_height: float
    row_names: list[str]
    row_type: float
    column_names: list[str]
    column_type: float
    upright: bool  # whether the names of the columns are turned


def matrix_svg(design: Design, moved: Collection[str] = (), height: int = 370) -> str:
    """The arranged matrix.

    Args:
        design: The cells and families to arrange it by.
        moved: The machines whose names stand out.
        height: The height of the picture in pixels.
    """
    has_many_rows = len(design.shop.machines) > _MOST_ROWS
    columns = _MOST_COLUMNS_OF_PATCHES if has_many_rows else _MOST_COLUMNS
    picture = raster(design, _MOST_ROWS, columns)
    grid = _grid(picture, height)
    shapes = [
        *_blocks(picture, grid),
        *_ones(picture, grid),
        *_row_names(picture, grid, moved),
        *_column_names(grid),
        _key(picture, grid),
    ]
    style = f"width:{_WIDTH}px;max-width:100%;display:block"
    return (
        f'<svg role="img" aria-label="The arranged matrix" viewBox="0 0 {_WIDTH} {height}" '
        f'style="{style}">{"".join(shapes)}</svg>'
    )


def _grid(picture: Raster, height: int) -> _Grid:
    rows = len(picture.machines)
    columns = len(picture.parts)
    row_type = min(14, (height - 60) / rows)
    column_type = min(13, (_WIDTH - 80) / columns)
    row_names = _legible(picture.machines, row_type, letters=26)
    column_names = _legible(picture.parts, column_type, letters=10)

    left = 22 + _text_width(row_names, row_type)
    entry_width = min(_LARGEST_ENTRY, (_WIDTH - left - 2) / columns)
    name_width = _text_width(column_names, column_type)
    upright = name_width > entry_width
    top = 10 + name_width if upright else 20
    entry_height = min(_LARGEST_ENTRY, (height - top - 22) / rows)
    return _Grid(
        left,
        top,
        entry_width,
        entry_height,
        row_names,
        row_type,
        column_names,
        column_type,
        upright,
    )


def _legible(names: list[str], size: float, letters: int) -> list[str]:
    if size < _SMALLEST_TYPE:
        return []
    return [short(name, letters) for name in names]


def _text_width(names: list[str], size: float) -> float:
    return _LETTER_WIDTH * size * max(map(len, names), default=0)


def _blocks(picture: Raster, grid: _Grid) -> list[str]:
    shapes = []
    for cell, (column, row, columns, rows) in enumerate(picture.blocks):
        box = _Box(
            grid.left + column * grid.entry_width,
            grid.top + row * grid.entry_height,
            columns * grid.entry_width,
            rows * grid.entry_height,
        )
        fill = f"{cell_color(cell)}33"
        shapes.append(f'<path d="{_rectangle(box)}" fill="{fill}" stroke="currentColor"/>')
    return shapes


def _ones(picture: Raster, grid: _Grid) -> list[str]:
    """One path for all the entries, or patches, that share a colour and a shade."""
    rows, columns = picture.inside.shape
    width = grid.entry_width * len(picture.parts) / columns
    height = grid.entry_height * len(picture.machines) / rows
    gap = 0 if picture.aggregated else min(width, height) / 10
    strength = np.maximum(picture.inside, picture.outside)
    outlines = defaultdict(list)
    for row, column in np.argwhere(strength).tolist():
        x = grid.left + column * width
        y = grid.top + row * height
        box = _Box(x + gap, y + gap, width - 2 * gap, height - 2 * gap)
        is_outside = picture.outside[row, column] > picture.inside[row, column]
        color = ALERT_COLOR if is_outside else cell_color(picture.cell[row])
        shade = math.ceil(_SHADES * strength[row, column]) / _SHADES
        is_diamond = is_outside and width > _SMALLEST_DIAMOND
        outlines[color, shade].append(_diamond(box) if is_diamond else _rectangle(box))
    return [
        f'<path d="{"".join(paths)}" fill="{color}" opacity="{shade}"/>'
        for (color, shade), paths in outlines.items()
    ]


def _row_names(picture: Raster, grid: _Grid, moved: Collection[str]) -> list[str]:
    shapes = []
    for row, name in enumerate(grid.row_names):
        x = grid.left - 5
        y = grid.top + (row + 0.5) * grid.entry_height + grid.row_type / 3
        if picture.machines[row] in moved:
            shapes.append(_text(x, y, f"▸{name}", grid.row_type, "end", 'font-weight="bold"'))
        else:
            shapes.append(_text(x, y, name, grid.row_type, "end"))
    return shapes


def _column_names(grid: _Grid) -> list[str]:
    shapes = []
    y = grid.top - 5
    for column, name in enumerate(grid.column_names):
        x = grid.left + (column + 0.5) * grid.entry_width
        if grid.upright:
            x += grid.column_type / 3
            turn = f'transform="rotate(-90 {x:.1f} {y:.1f})"'
            shapes.append(_text(x, y, name, grid.column_type, "start", turn))
        else:
            shapes.append(_text(x, y, name, grid.column_type, "middle"))
    return shapes


def _key(picture: Raster, grid: _Grid) -> str:
    key = f"{len(picture.machines):,} machines down, {len(picture.parts):,} parts across"
    if picture.aggregated:
        key += ", in patches"
    y = grid.top + grid.entry_height * len(picture.machines) + 17
    return _text(2, y, f"{key}. Red: outside its cell.", _KEY_TYPE, "start")


def _rectangle(box: _Box) -> str:
    return f"M{box.x:.1f} {box.y:.1f}h{box.width:.2f}v{box.height:.2f}h{-box.width:.2f}z"


def _diamond(box: _Box) -> str:
    across = box.width / 2
    down = box.height / 2
    sides = f"{across:.1f} {down:.1f} {-across:.1f} {down:.1f} {-across:.1f} {-down:.1f}"
    return f"M{box.x + across:.1f} {box.y:.1f}l{sides}z"


def _text(x: float, y: float, text: str, size: float, anchor: str, more: str = "") -> str:
    # A dollar sign gets an element of its own, or Jupyter would typeset $x$.
    literal = html.escape(text).replace("$", "<tspan>$</tspan>")
    place = f'x="{x:.1f}" y="{y:.1f}" font-size="{size:.1f}" text-anchor="{anchor}"'
    return f"<text {place} {more}>{literal}</text>"
