"""What explains a design: how the method came to it, and what keeps its moves high."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ..shop.operations import Floats, Ints, Operations
from ..shop.shop import Shop
from ..wording import percent
from . import lcc
from .assignment import RULES, count, score
from .hierarchy import Cells

# A machine stands out if it is in this share of the moves, and this far ahead of the next.
_BOTTLENECK_SHARE = 0.4
_BOTTLENECK_LEAD = 1.5


def lcc_trace(similarity: Floats, machines: Sequence[str], n_cells: int) -> pd.DataFrame:
    """Every pair that LCC looks at on its way to `n_cells`, its case, and the cells so far."""
    steps = lcc.steps(similarity)
    groups = [{i} for i in range(len(machines))]
    cells: Cells = ()
    rows = []
    while len(groups) > n_cells:
        (i, j, value), case = next(steps)
        if case not in ("skip", "defer"):
            a, b = (k for k, group in enumerate(groups) if i in group or j in group)
            groups[a] |= groups.pop(b)
            cells = tuple(tuple(machines[k] for k in sorted(g)) for g in groups if len(g) > 1)
        rows.append(((machines[i], machines[j]), value, case, cells))
    index = pd.RangeIndex(1, len(rows) + 1, name="step")
    return pd.DataFrame(rows, index, ["pair", "similarity", "case", "cells"])


def family_counts(
    ops: Operations, cell: Ints, family: Ints, rule: str, parts: Sequence[int]
) -> pd.DataFrame:
    """The three counts of `parts` in each cell, the cell each went to, and the cells that tie."""
    counts = {what: count(ops, cell, what)[parts].toarray() for what in RULES}
    columns = {
        (f"cell {c + 1}", what): values[:, c]
        for c in range(cell.max() + 1)
        for what, values in counts.items()
    }
    scores = score(ops, cell, rule)[parts].toarray()
    best = [np.flatnonzero(row == row.max()) + 1 for row in scores]
    ties = [" = ".join(map(str, cells)) if len(cells) > 1 else "" for cells in best]
    return pd.DataFrame({**columns, ("result", "cell"): family[parts] + 1, ("result", "tie"): ties})


def bottleneck_notes(shop: Shop, cell: Ints) -> list[str]:
    """A note on the machine that stands out in the inter-cell moves, if one does."""
    part, source, target = shop.arrays.steps
    moves = np.where(cell[source] != cell[target], shop.arrays.quantity[part], 0)
    if not moves.any():
        return []
    at = np.bincount(source, moves, len(cell)) + np.bincount(target, moves, len(cell))
    second, first = np.sort(at)[-2:] / moves.sum()
    if first < max(_BOTTLENECK_SHARE, _BOTTLENECK_LEAD * second):
        return []
    return [f"Machine {shop.machines[at.argmax()]} is in {percent(first)} of the inter-cell moves."]
