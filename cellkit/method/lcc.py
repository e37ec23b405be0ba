"""Linear cell clustering (LCC), after Wei and Kern (1989).

Go through the machine pairs from most to least similar. Similarities are compared at 12 decimals,
and on a tie the pair that is earlier in machine order goes first. Time is O(m² log m) for m
machines, nearly all of it for sorting the pairs.
"""

from collections.abc import Iterable, Iterator
from functools import lru_cache

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import minimum_spanning_tree

from ..shop.operations import Floats, Ints
from .hierarchy import Merge

DECIMALS = 12


def walk(pairs: Iterable[Merge], n_machines: int) -> Iterator[tuple[Merge, str]]:
    """Each pair in the order that LCC meets it, with what happens to it, down to one cell."""
    pairs = iter(pairs)
    deferred = []
    cell = np.full(n_machines, -1)  # −1: not in a cell yet
    unplaced = n_machines

    for pair in pairs:  # step 1: the four cases
        a = cell[pair.i]
        b = cell[pair.j]
        if a < 0 and b < 0:
            cell[pair.i] = cell[pair.j] = pair.i
            unplaced -= 2
            yield pair, "start"
        elif a < 0 or b < 0:
            cell[pair.i] = cell[pair.j] = max(a, b)
            unplaced -= 1
            yield pair, "join"
        elif a == b:
            yield pair, "skip"
        else:
            deferred.append(pair)
            yield pair, "defer"
        if unplaced == 0:  # step 2: these are the natural cells
            break

    for waiting in (deferred, pairs):  # step 3: merge, most similar first
        for pair in waiting:
            if cell[pair.i] != cell[pair.j]:
                cell[cell == cell[pair.j]] = cell[pair.i]
                yield pair, "merge"


def cluster(similarity: Floats, priority: Floats | Ints | None = None) -> tuple[list[Merge], int]:
    """LCC's merges in order, and the natural number of cells.

    Only the pairs of a maximum spanning tree ever change the cells, so only they are walked.
    `priority` replaces the rounded similarities as the value that ranks each of `all_pairs`.
    """
    size = len(similarity)
    first, second = all_pairs(size)
    order = _ranked(similarity[first, second].round(DECIMALS) if priority is None else priority)
    rank = np.empty(len(order))
    rank[order] = np.arange(1, len(order) + 1)
    starts = np.searchsorted(first, np.arange(size + 1)).astype(np.int32)
    graph = sparse.csr_array((rank, second.astype(np.int32), starts), shape=(size, size))
    tree = order[np.sort(minimum_spanning_tree(graph, overwrite=True).data).astype(np.int64) - 1]
    walked = list(walk(_pairs(similarity, tree), size))
    natural = max(1, sum(case == "start" for _, case in walked))
    return [pair for pair, case in walked if case != "defer"], natural


@lru_cache(maxsize=1)
def all_pairs(n_machines: int) -> tuple[Ints, Ints]:
    """The first and the second machine of every pair, in machine order."""
    first, second = np.triu_indices(n_machines, 1)
    return first, second


def steps(similarity: Floats) -> Iterator[tuple[Merge, str]]:
    """The walk over every pair, as the paper tells it. `cluster` gives the same merges sooner."""
    order = _ranked(similarity[all_pairs(len(similarity))].round(DECIMALS))
    return walk(_pairs(similarity, order), len(similarity))


def _ranked(priority: Floats | Ints) -> Ints:
    return np.argsort(-priority, kind="stable")


def _pairs(similarity: Floats, order: Ints) -> Iterator[Merge]:
    first, second = (ends[order] for ends in all_pairs(len(similarity)))
    return map(Merge, map(int, first), map(int, second), map(float, similarity[first, second]))
