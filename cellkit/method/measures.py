"""How good a design is. `cell` holds each machine's cell and `family` each part's."""

from collections.abc import Sequence

import numpy as np

from ..shop.operations import Floats, Ints, Operations, table_of_sums
from .assignment import assign_parts

# The measures by which designs can be ranked: 1 if more is better, and −1 if less is.
DIRECTIONS = {
    "moves": -1,
    "inter_cell_moves": -1,
    "intra_cell_moves": 1,
    "exceptional_elements": -1,
    "voids": -1,
    "exceptional_parts": -1,
    "exceptional_proportion": -1,
    "grouping_capability_index": 1,
    "grouping_efficacy": 1,
    "volume_efficacy": 1,
    "machine_utilization": 1,
    "grouping_efficiency": 1,
    "bond_energy": 1,
}

_LOPSIDED = 3  # times the mean size of the other cells


def measured(name: str, ops: Operations, cell: Ints, family: Ints | None = None) -> float:
    """One of the measures in `DIRECTIONS`. Without `family`, parts follow the default rule."""
    if name.endswith("moves"):
        return (intra_cell_moves if name == "intra_cell_moves" else inter_cell_moves)(ops, cell)
    if family is None:
        family = assign_parts(ops, cell, "consecutive")
    if name == "bond_energy":
        return bond_energy(ops, cell, family)
    return block_measures(ops, cell, family)[name]


def is_lopsided(sizes: Sequence[int]) -> bool:
    """Whether one of several cells has most of the machines, and far more than the others each."""
    largest, *others = sorted(filter(None, sizes), reverse=True)
    return 0 < sum(others) < largest and largest * len(others) >= _LOPSIDED * sum(others)


def inter_cell_moves(ops: Operations, cell: Ints) -> float:
    """Σ over parts of quantity × steps that cross between cells: the paper's measure."""
    return ops.total(ops.quantity[ops.crossing_parts(cell)].sum())


def intra_cell_moves(ops: Operations, cell: Ints) -> float:
    """The same for steps between different machines of one cell."""
    part, source, target = ops.steps
    return ops.total(ops.quantity[part[cell[source] == cell[target]]].sum())


def cell_flow(ops: Operations, cell: Ints, n_cells: int) -> Floats:
    """The moves from each cell to each cell. The diagonal holds the intra-cell moves."""
    part, source, target = ops.steps
    return table_of_sums((n_cells, n_cells), cell[source], cell[target], ops.quantity[part])


def block_measures(ops: Operations, cell: Ints, family: Ints) -> dict[str, float]:
    """The measures of the arranged 0/1 matrix: e ones, e0 outside the blocks, v zeros inside.

    Volume efficacy is cellkit's own: grouping efficacy with each part counted by its quantity, or
    Σ q × (machines that the part visits in its cell) / Σ q × (those that it visits or its cell has)
    """
    machine, part = ops.ones
    outside = cell[machine] != family[part]
    heights = np.bincount(cell, minlength=family.max() + 1)[family]  # of each part's block
    area = int(heights.sum())
    area_outside = ops.n_machines * ops.n_parts - area
    e = len(part)
    e0 = int(outside.sum())
    v = area - (e - e0)
    utilization = (e - e0) / area if area else 0.0
    empty_outside = (area_outside - e0) / area_outside if area_outside else 1.0
    quantity = ops.quantity[part]  # of each 1
    volume = ops.quantity @ heights + quantity[outside].sum()
    return {
        "exceptional_elements": e0,
        "voids": v,
        "exceptional_parts": int(np.count_nonzero(np.bincount(part[outside]))),
        "exceptional_proportion": e0 / e,
        "grouping_capability_index": 1 - e0 / e,
        "grouping_efficacy": (e - e0) / (e + v),
        "volume_efficacy": float(quantity[~outside].sum() / (volume or 1)),
        "machine_utilization": utilization,
        "grouping_efficiency": (utilization + empty_outside) / 2,
    }


def arrangement(cell: Ints) -> Ints:
    """Machines (or parts) in the order of the arranged matrix: by cell, then by name."""
    return np.argsort(cell, kind="stable")


def bond_energy(ops: Operations, cell: Ints, family: Ints) -> int:
    """Pairs of ones side by side or one above the other in the arranged matrix."""
    machine, part = ops.ones
    row = np.argsort(arrangement(cell))[machine]
    column = np.argsort(arrangement(family))[part]
    # Number the entries along the rows, and again down the columns, with a gap after each line.
    across = row * (ops.n_parts + 1) + column
    down = column * (ops.n_machines + 1) + row
    return sum(int((np.diff(np.sort(places)) == 1).sum()) for places in (across, down))
