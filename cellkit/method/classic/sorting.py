"""Two methods that sort the 0/1 matrix until blocks show. They give an order, and no cells."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
import pandas as pd
from scipy import sparse

from ...shop.operations import Floats, Ints
from ...shop.shop import Shop
from ..hierarchy import Merge
from ..lcc import DECIMALS

_PLACE = ">u4"  # big-endian, so that bytes sort as the numbers do
_NO_MORE = b"\xff"  # ends a row's key, and sorts after every place

# One step of a method: what was sorted, and the order of the machines and of the parts after it.
Sort = tuple[str, Ints, Ints]


def rank_order(shop: Shop) -> Iterator[Sort]:
    """Rank order clustering (King, 1980).

    Read each row as a binary number and sort the rows, largest first; do the same for the
    columns; repeat until a round changes nothing. The result depends on the order of the given
    matrix, from which it starts.

    >>> shop = Shop.from_matrix([[0, 1, 0], [1, 0, 1], [1, 0, 0]])
    >>> trace(shop, "roc").iloc[-1].tolist()
    ['parts', ('2', '3', '1'), ('1', '3', '2')]
    """
    matrix = shop.arrays.incidence
    rows, columns = shop.given_order
    yield "start", rows, columns
    while True:
        before = np.r_[rows, columns]
        rows = _sorted_as_binary(matrix, rows, columns)
        yield "machines", rows, columns
        columns = _sorted_as_binary(matrix.T, columns, rows)
        yield "parts", rows, columns
        if np.array_equal(before, np.r_[rows, columns]):
            return


def direct_clustering(shop: Shop) -> Iterator[Sort]:
    """Direct clustering (Chan and Milner, 1982).

    Sort parts by falling count of ones and machines by rising count, ties by falling name. Then
    sort the machines, and next the parts, by the place of their first one alone.

    >>> shop = Shop.from_matrix([[1, 0, 1], [0, 1, 0], [1, 0, 0]])
    >>> trace(shop, "dca").iloc[-1].tolist()
    ['parts', ('3', '1', '2'), ('1', '3', '2')]
    """
    matrix = shop.arrays.incidence
    rows, columns = map(np.arange, matrix.shape)
    yield "start", rows, columns
    rows = np.lexsort((-rows, matrix.sum(axis=1)))
    columns = np.lexsort((-columns, -matrix.sum(axis=0)))
    yield "both by count", rows, columns
    rows = _sorted_as_binary(matrix, rows, columns, ones=1)
    yield "machines", rows, columns
    columns = _sorted_as_binary(matrix.T, columns, rows, ones=1)
    yield "parts", rows, columns


SORTS = {"roc": rank_order, "dca": direct_clustering}


def neighbours(shop: Shop, similarity: Floats, method: str) -> list[Merge]:
    """Merges of neighbours in the final order, so that cuts fall between the least similar."""
    *_, (_, rows, _) = SORTS[method](shop)
    merges = [Merge(i, j, float(similarity[i, j])) for i, j in pairwise(rows.tolist())]
    return sorted(merges, key=lambda merge: -round(merge.similarity, DECIMALS))


def trace(shop: Shop, method: str) -> pd.DataFrame:
    """One row per sort: what was sorted, and the order of machines and parts after it."""
    machines = pd.Index(shop.machines)
    parts = pd.Index(shop.parts)
    sorts = [
        (what, tuple(machines[rows]), tuple(parts[columns]))
        for what, rows, columns in SORTS[method](shop)
    ]
    return pd.DataFrame(sorts, columns=["sorted", "machines", "parts"]).rename_axis("step")


def _sorted_as_binary(
    matrix: sparse.sparray, rows: Ints, columns: Ints, ones: int | None = None
) -> Ints:
    """The `rows` by falling value as binary numbers, with their digits in the order `columns`.

    A row's key lists the places of its ones, so a long row is never written out in full. With
    `ones`, only that many of each row's ones count.
    """
    arranged = matrix[:, columns].tocsr().sorted_indices()
    places = arranged.indices.astype(_PLACE)
    keys = [places[a:b][:ones].tobytes() + _NO_MORE for a, b in pairwise(arranged.indptr.tolist())]
    return np.array(sorted(rows, key=keys.__getitem__))
