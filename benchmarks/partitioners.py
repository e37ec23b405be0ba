"""`minimize_moves` beside METIS and KaHIP's strong mode, under one limit on a cell's size."""

import kahip
import numpy as np
import pymetis
from common import floor_shop, header, row, timed
from scipy import sparse

import cellkit as ck

SLACK = 0.1  # a cell may hold 10% more machines than the mean
STRONG = 2


def peers(shop: ck.Shop, n_cells: int, max_size: int) -> list[tuple[float, float]]:
    """The moves and seconds of METIS and KaHIP. A result past the size limit counts as none."""
    traffic = (shop.flow + shop.flow.T).to_numpy()
    graph = sparse.csr_array(traffic)
    starts = graph.indptr.tolist()
    ends = graph.indices.tolist()
    weights = graph.data.tolist()

    def metis() -> list[int]:
        options = pymetis.Options(ufactor=round(1000 * SLACK), seed=0)
        links = pymetis.CSRAdjacency(starts, ends)
        return pymetis.part_graph(
            n_cells, links, eweights=weights, recursive=False, options=options
        )[1]

    def strong() -> list[int]:
        ones = [1] * len(traffic)
        return kahip.kaffpa(ones, starts, weights, ends, n_cells, SLACK, True, 0, STRONG)[1]

    results = []
    for labels, seconds in map(timed, (metis, strong)):
        cell = np.array(labels)
        fits = np.bincount(cell).max() <= max_size
        results.append((traffic[cell[:, None] < cell].sum() if fits else np.nan, seconds))
    return results


header(
    "shop",
    "machines",
    "cells",
    "at most",
    "moves",
    "time",
    "÷ METIS",
    "÷ KaHIP",
    "KaHIP's time",
    "bound ÷ moves",
)
for machines, counts in (200, (10, 20)), (1000, (10, 50)):
    size = machines, 3 * machines, 6 / machines
    shops = {
        "uniform": ck.random_shop(*size, seed=1),
        "planted": ck.random_shop(*size, seed=1, cells=machines // 20, stray=0.3),
        "floor": floor_shop(machines, 3 * machines, seed=1),
    }
    for name, shop in shops.items():
        for n_cells in counts:
            most = round(machines / n_cells * (1 + SLACK))
            design, seconds = timed(ck.minimize_moves, shop, n_cells, max_size=most, progress=False)
            (metis, _), (strong, strong_seconds) = peers(shop, n_cells, most)
            ratios = f"{design.moves / metis:.3f}", f"{design.moves / strong:.3f}"
            ours = f"{design.moves:,}", f"{seconds:.1f} s"
            rest = f"{strong_seconds:.1f} s", f"{design.bound / design.moves:.2f}"
            row(name, f"{machines:,}", n_cells, most, *ours, *ratios, *rest)
