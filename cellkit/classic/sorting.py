"""Two methods that sort the 0/1 matrix until blocks show. They give an order, and no cells."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
import pandas as pd
from scipy import sparse

from ..method.hierarchy import Merge
from ..method.lcc import DECIMALS
from ..shop.operations import Floats, Ints, Operations
from ..shop.shop import Shop

Sorts = Iterator[tuple[str, Ints, Ints]]  # what was sorted, then the order of machines and of parts


def rank_order(ops: Operations) -> Sorts:
    """Rank order clustering (King, 1980).

    Read each row as a binary number and sort the rows, largest first; do the same for the
    columns; repeat until a round changes nothing.

    >>> shop = Shop.from_matrix([[0, 1, 0], [1, 0, 1], [1, 0, 0]])
    >>> trace(shop, "roc").iloc[-1].tolist()
    ['parts', ('2', '3', '1'), ('1', '3', '2')]
    """
    rows, columns = np.arange(ops.n_machines), np.arange(ops.n_parts)
    by_machine, by_part = ops.incidence.tocsr(), ops.incidence.T
    yield "start", rows, columns
    while True:
        new_rows = _sorted_as_binary(by_machine, rows, columns)
        yield "machines", new_rows, columns
        new_columns = _sorted_as_binary(by_part, columns, new_rows)
        yield "parts", new_rows, new_columns
        if np.array_equal(rows, new_rows) and np.array_equal(columns, new_columns):
            return
        rows, columns = new_rows, new_columns


def direct_clustering(ops: Operations) -> Sorts:
    """Direct clustering (Chan and Milner, 1982).

    Sort parts by falling count of ones and machines by rising count, ties by falling name. Then
    sort the machines, and next the parts, by the place of their first one alone.

    >>> shop = Shop.from_matrix([[1, 0, 1], [0, 1, 0], [1, 0, 0]])
    >>> trace(shop, "dca").iloc[-1].tolist()
    ['parts', ('3', '1', '2'), ('1', '3', '2')]
    """
    rows, columns, matrix = np.arange(ops.n_machines), np.arange(ops.n_parts), ops.incidence
    yield "start", rows, columns
    rows = np.lexsort((-rows, matrix.sum(axis=1)))
    columns = np.lexsort((-columns, -matrix.sum(axis=0)))
    yield "both by count", rows, columns
    rows = _sorted_as_binary(matrix.tocsr(), rows, columns, ones=1)
    yield "machines", rows, columns
    yield "parts", rows, _sorted_as_binary(matrix.T, columns, rows, ones=1)


SORTS = {"roc": rank_order, "dca": direct_clustering}


def neighbours(ops: Operations, similarity: Floats, method: str) -> list[Merge]:
    """Merges of neighbours in the final order, so that cuts fall between the least similar."""
    for _, rows, _ in SORTS[method](ops):
        final = rows.tolist()
    merges = [Merge(i, j, float(similarity[i, j])) for i, j in pairwise(final)]
    return sorted(merges, key=lambda merge: -round(merge.similarity, DECIMALS))


def trace(shop: Shop, method: str) -> pd.DataFrame:
    """One row per sort: what was sorted, and the order of machines and parts after it."""
    machines, parts = np.array(shop.machines, dtype=object), np.array(shop.parts, dtype=object)
    sorts = [(what, (*machines[r],), (*parts[c],)) for what, r, c in SORTS[method](shop.arrays)]
    return pd.DataFrame(sorts, columns=["sorted", "machines", "parts"]).rename_axis("step")


def _sorted_as_binary(matrix: sparse.csr_array, rows: Ints, columns: Ints, ones: int = 0) -> Ints:
    """Sort by the places of each row's ones, or of its first `ones`: 32 bits at a time."""
    entries = matrix.data.copy(), np.argsort(columns)[matrix.indices], matrix.indptr
    arranged = sparse.csr_array(entries, shape=matrix.shape)
    arranged.sort_indices()
    digits = (len(columns) - arranged.indices).astype(">u4").tobytes()
    most = 4 * (ones or len(columns))
    keys = [digits[4 * a : 4 * b][:most] for a, b in pairwise(arranged.indptr.tolist())]
    return np.array(sorted(rows.tolist(), key=keys.__getitem__, reverse=True))
