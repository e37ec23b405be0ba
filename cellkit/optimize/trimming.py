"""Holding a design to size limits that its method knows nothing of."""

import numpy as np

from ..design.design import Design, build_design, check_design
from ..helpers.arguments import whole_number
from ..helpers.wording import counted
from ..similarities import similarity_values


def breach(design: Design, n_cells: int, min_size: int, max_size: int) -> str:
    """In what way a design breaks these limits, or "" if it keeps them."""
    least, most = min(design.sizes), max(design.sizes)
    faults = {
        counted(design.n_cells, "cell"): design.n_cells != n_cells,
        f"a cell of {most}": most > max_size,
        f"a cell of {least}": least < min_size,
    }
    return " and ".join(fault for fault, found in faults.items() if found)


def trim_cells(design: Design, min_size: int = 1, max_size: int | None = None) -> Design:
    """The design within size limits, by moving as few machines as that takes.

    Each time, the machine that loses least similarity (at weight 0.5) goes from a cell that can
    spare one to a cell that has room, and one of the two cells is outside the limits.

    >>> import cellkit as ck
    >>> sorted(trim_cells(ck.form_cells(ck.example(), 2), 3, 4).sizes)
    [3, 4]
    """
    check_design(design)
    count, cells = len(design.shop.machines), design.n_cells
    why = f", for {counted(count, 'machine')} in {counted(cells, 'cell')}"
    min_size = whole_number(min_size, "min_size", 1, count // cells, why)
    max_size = count if max_size is None else max_size
    max_size = whole_number(max_size, "max_size", -(-count // cells), why=why)
    if not breach(design, cells, min_size, max_size):
        return design
    similarity = similarity_values(design.shop, "weighted", 0.5)
    cell, size = design.machine_cell.copy(), np.array(design.sizes)
    total = similarity @ np.eye(cells)[cell]  # machine × cell
    while (size > max_size).any() or (size < min_size).any():
        spare = size > (max_size if (size > max_size).any() else min_size)
        room = size < (min_size if (size < min_size).any() else max_size)
        own = total[np.arange(len(cell)), cell] / (size[cell] - 1).clip(1)
        gain = np.where(spare[cell, None] & room, total / size.clip(1) - own[:, None], -np.inf)
        machine, target = np.unravel_index(gain.round(12).argmax(), gain.shape)
        for c, change in (cell[machine], -1), (target, 1):
            total[:, c] += change * similarity[machine]
            size[c] += change
        cell[machine] = target
    rule = design.settings.get("assign", "consecutive")
    settings = {"n_cells": cells, "min_size": min_size, "max_size": max_size, "assign": rule}
    return build_design(design.shop, f"{design.method}, trimmed", cell, settings=settings)
