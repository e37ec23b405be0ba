"""The arranged matrix at a size that can be drawn, for figures and widgets alike."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..method.design import Design
from ..method.measures import arrangement
from ..shop.operations import Floats, Ints, table_of_sums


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
