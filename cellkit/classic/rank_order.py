"""Rank order clustering (King, 1980)."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
import pandas as pd
from scipy import sparse

from ..method.hierarchy import Merge
from ..method.lcc import DECIMALS
from ..shop.operations import Floats, Ints, Operations
from ..shop.shop import Shop


def rank_order_sorts(ops: Operations) -> Iterator[tuple[str, Ints, Ints]]:
    """King's (1980) rank order clustering: the order of machines and parts after each sort.

    Read each row as a binary number and sort the rows, largest first; do the same for the
    columns; repeat until a round changes nothing.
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


def rank_order(ops: Operations, similarity: Floats) -> list[Merge]:
    """Merges of neighbours in King's final order, so that cuts fall between the least similar."""
    for _, rows, _ in rank_order_sorts(ops):
        final = rows.tolist()
    neighbours = [Merge(i, j, float(similarity[i, j])) for i, j in pairwise(final)]
    return sorted(neighbours, key=lambda merge: -round(merge.similarity, DECIMALS))


def rank_order_trace(shop: Shop) -> pd.DataFrame:
    """One row per sort: what was sorted, and the order of machines and parts after it."""
    machines, parts = np.array(shop.machines, dtype=object), np.array(shop.parts, dtype=object)
    sorts = [(what, (*machines[r],), (*parts[c],)) for what, r, c in rank_order_sorts(shop.arrays)]
    return pd.DataFrame(sorts, columns=["sorted", "machines", "parts"]).rename_axis("step")


def _sorted_as_binary(matrix: sparse.csr_array, rows: Ints, columns: Ints) -> Ints:
    """Sort by the places of each row's ones, which needs no number wider than 32 bits."""
    entries = matrix.data.copy(), np.argsort(columns)[matrix.indices], matrix.indptr
    arranged = sparse.csr_array(entries, shape=matrix.shape)
    arranged.sort_indices()
    digits = (len(columns) - arranged.indices).astype(">u4").tobytes()
    keys = [digits[4 * a : 4 * b] for a, b in pairwise(arranged.indptr.tolist())]
    return np.array(sorted(rows.tolist(), key=keys.__getitem__, reverse=True))
