"""Linkage clustering."""

import numpy as np
from scipy.cluster import hierarchy

from ...shop.operations import Floats, Ints
from ..hierarchy import Merge, cut
from ..lcc import DECIMALS, all_pairs

LINKAGES = ("single", "average", "complete")


def linkage(similarity: Floats, method: str) -> list[Merge]:
    """The merges of single (McAuley, 1972), average or complete linkage. scipy breaks ties.

    Two cells are as similar as their most similar pair, their mean pair, or their least similar.

    >>> table = np.array([[0, 9, 5], [9, 0, 1], [5, 1, 0]])
    >>> [linkage(table, method)[-1].similarity for method in LINKAGES]
    [5.0, 3.0, 1.0]
    """
    if len(similarity) == 1:
        return []
    values = similarity[all_pairs(len(similarity))].round(DECIMALS)
    top = values.max()
    member = list(range(len(similarity)))  # one machine of each of scipy's clusters
    merges = []
    for a, b, distance, _ in hierarchy.linkage(top - values, method):
        merges.append(Merge(member[int(a)], member[int(b)], float(top - distance)))
        member.append(member[int(a)])
    return merges


def recut(cell: Ints, similarity: Floats, n_cells: int) -> Ints:
    """These cells, joined or split by average linkage until there are `n_cells`."""
    # Machines of one cell get a head start that no other similarity can make up for.
    head_start = np.where(cell[:, None] == cell, np.ptp(similarity) + 1, 0)
    return cut(linkage(similarity + head_start, "average"), n_cells)
