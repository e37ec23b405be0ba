"""What every clustering method here produces: merges, from single machines up to one cell."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..shop.operations import Ints

Cells = tuple[tuple[str, ...], ...]


class Merge(NamedTuple):
    """The cells that hold machines `i` and `j` become one."""

    i: int
    j: int
    similarity: float


def cut(merges: Sequence[Merge], n_cells: int) -> Ints:
    """Each machine's cell after as many merges as leave `n_cells`, numbered by first machine."""
    size = len(merges) + 1
    parent = list(range(size))
    for i, j, _ in merges[: size - n_cells]:
        while parent[i] != i:
            i = parent[i]
        while parent[j] != j:
            j = parent[j]
        parent[max(i, j)] = min(i, j)
    cell: list[int] = []
    count = 0
    for machine, above in enumerate(parent):  # a parent always comes before its children
        if above == machine:
            cell.append(count)
            count += 1
        else:
            cell.append(cell[above])
    return np.array(cell, dtype=np.int64)


def grouped(names: Sequence[str], cell: Ints, n_cells: int) -> Cells:
    """The names in each cell."""
    groups: list[list[str]] = [[] for _ in range(n_cells)]
    for name, index in zip(names, cell.tolist(), strict=True):
        groups[index].append(name)
    return tuple(map(tuple, groups))
