"""Part families: which cell each part belongs to.

Three counts describe a part in a cell: *consecutive* steps between two different machines of the
cell, distinct *machines* of the cell that it visits, and *visits* (operations) in the cell.
"""

import numpy as np
from scipy import sparse

from ..shop.operations import Ints, Operations

# Each rule's counts, the deciding one first. A tie that remains goes to the first cell.
RULES = {
    "consecutive": ("consecutive", "machines"),
    "machines": ("machines",),
    "visits": ("visits",),
}


def count(ops: Operations, cell: Ints, what: str) -> sparse.csr_array:
    """One of the three counts, as parts × cells."""
    if what == "consecutive":
        part, source, target = ops.steps
        inside = cell[source] == cell[target]
        machine = source[inside]
        part = part[inside]
    elif what == "machines":
        machine, part = ops.ones
    else:
        machine = ops.machine
        part = ops.part
    starts = np.concatenate([[0], np.bincount(part, minlength=ops.n_parts).cumsum()])
    entries = np.ones(len(part), dtype=np.int64), cell[machine], starts
    counts = sparse.csr_array(entries, shape=(ops.n_parts, cell.max() + 1))
    counts.sum_duplicates()
    return counts


def score(ops: Operations, cell: Ints, rule: str) -> sparse.csr_array:
    """One number per part and cell that ranks the cells as the rule's counts do."""
    deciding, *tie_breaks = (count(ops, cell, what) for what in RULES[rule])
    for counts in tie_breaks:
        deciding = deciding * (counts.max() + 1) + counts
    return deciding


def assign_parts(ops: Operations, cell: Ints, rule: str) -> Ints:
    """The best cell of each part. A part with no operation goes to the first."""
    scores = score(ops, cell, rule)
    n_cells = scores.shape[1]
    busy = np.diff(scores.indptr) > 0
    keys = scores.data * n_cells + (n_cells - 1 - scores.indices)  # on a tie, the first cell
    family = np.zeros(ops.n_parts, dtype=np.int64)
    family[busy] = n_cells - 1 - np.maximum.reduceat(keys, scores.indptr[:-1][busy]) % n_cells
    return family
