"""Holding a design to size limits that its method knows nothing of."""

import numpy as np

from ...method.design import Design, build_design, check_design
from ...method.lcc import DECIMALS
from ...method.similarities import similarity_values
from ...shop.operations import Floats, Ints
from .sizes import Sizes, sizes_for

_WEIGHT = 0.5  # of the similarity that says which machine to move


def trim_cells(design: Design, min_size: int = 1, max_size: int | None = None) -> Design:
    """The design within size limits, by moving as few machines as that takes.

    Each time, the machine that loses least similarity (at weight 0.5) goes from a cell that can
    spare one to a cell that has room, and one of the two cells is outside the limits.

    Args:
        design: Any design. The number of its cells stays the same.
        min_size: The fewest machines in a cell.
        max_size: The most machines in a cell, or None for no limit.

    >>> import cellkit as ck
    >>> sorted(trim_cells(ck.form_cells(ck.example(), 2), 3, 4).sizes)
    [3, 4]
    """
    check_design(design)
    sizes = sizes_for(len(design.shop.machines), design.n_cells, min_size, max_size)
    if sizes.min_size <= min(design.sizes) and max(design.sizes) <= sizes.max_size:
        return design
    similarity = similarity_values(design.shop, "weighted", _WEIGHT)
    cell = _trimmed(design.machine_cell, similarity, sizes)
    settings = {**sizes._asdict(), "assign": design.settings.get("assign", "consecutive")}
    return build_design(design.shop, f"{design.method}, trimmed", cell, settings=settings)


def _trimmed(start: Ints, similarity: Floats, limits: Sizes) -> Ints:
    cell = start.copy()
    total = similarity @ np.eye(limits.n_cells)[cell]  # of each machine with each cell
    while True:
        size = np.bincount(cell, minlength=limits.n_cells)
        too_large = size > limits.max_size
        too_small = size < limits.min_size
        if not too_large.any() and not too_small.any():
            return cell
        can_give = too_large if too_large.any() else size > limits.min_size
        can_take = too_small if too_small.any() else size < limits.max_size

        mean_at_home = total[np.arange(len(cell)), cell] / (size[cell] - 1).clip(1)
        gain = total / size.clip(1) - mean_at_home[:, None]
        gain[~(can_give[cell, None] & can_take)] = -np.inf
        machine, target = np.unravel_index(gain.round(DECIMALS).argmax(), gain.shape)

        total[:, cell[machine]] -= similarity[machine]
        total[:, target] += similarity[machine]
        cell[machine] = target
