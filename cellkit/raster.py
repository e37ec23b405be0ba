"""The arranged matrix at a size that can be drawn, for figures and widgets alike."""

from typing import NamedTuple

import numpy as np

from .design import Design
from .measures import arrangement
from .operations import Floats, Ints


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
    shop, (machine, part) = design.shop, design.shop._ops.ones
    rows, columns = order or (arrangement(design._cell), arrangement(design._family))
    height, width = min(len(rows), most_rows), min(len(columns), most_columns)
    y, x = np.argsort(rows) * height // len(rows), np.argsort(columns) * width // len(columns)
    pixel, within = y[machine] * width + x[part], design._cell[machine] == design._family[part]
    inside, outside = (
        np.bincount(pixel[which], minlength=height * width).reshape(height, width)
        for which in (within, ~within)
    )
    most = max(inside.max(), outside.max())
    cell = np.zeros(height, dtype=np.int64)
    cell[y] = design._cell
    widths, heights = (
        np.bincount(s, minlength=design.n_cells) for s in (design._family, design._cell)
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
