"""The arranged matrix at a size that can be drawn, for figures and widgets alike."""

from typing import NamedTuple

import numpy as np

from ..design.design import Design
from ..method.measures import arrangement
from ..shop.operations import Floats, Ints


class Raster(NamedTuple):
    """Each pixel is one entry of the matrix, or a patch of entries if the matrix is large."""

    machines: list[str]  # in the arranged order
    parts: list[str]
    inside: Floats  # from 0 to 1: how strongly to draw the ones inside blocks
    outside: Floats  # the same for exceptional elements
    cell: Ints  # of each row of pixels
    blocks: list[tuple[int, int, int, int]]  # left, top, width and height, in parts and machines

    @property
    def aggregated(self) -> bool:
        return self.inside.shape != (len(self.machines), len(self.parts))


def raster(
    design: Design, most_rows: int, most_columns: int, order: tuple[Ints, Ints] | None = None
) -> Raster:
    """The design's matrix in at most this many pixels, arranged by cell or else in `order`."""
    shop, (machine, part) = design.shop, design.shop.arrays.ones
    rows, columns = order or (arrangement(design.machine_cell), arrangement(design.part_cell))
    height, width = min(len(rows), most_rows), min(len(columns), most_columns)
    y, x = np.argsort(rows) * height // len(rows), np.argsort(columns) * width // len(columns)
    pixel, within = (
        y[machine] * width + x[part],
        design.machine_cell[machine] == design.part_cell[part],
    )
    inside, outside = (
        np.bincount(pixel[which], minlength=height * width).reshape(height, width)
        for which in (within, ~within)
    )
    most = max(inside.max(), outside.max())
    cell = np.zeros(height, dtype=np.int64)
    cell[y] = design.machine_cell
    widths, heights = (
        np.bincount(s, minlength=design.n_cells) for s in (design.part_cell, design.machine_cell)
    )
    blocks = np.column_stack(
        [widths.cumsum() - widths, heights.cumsum() - heights, widths, heights]
    )
    return Raster(
        [shop.machines[i] for i in rows.tolist()],
        [shop.parts[k] for k in columns.tolist()],
        np.sqrt(inside / most),
        np.sqrt(outside / most),
        cell,
        list(map(tuple, blocks.tolist())),
    )
