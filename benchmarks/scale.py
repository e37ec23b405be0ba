"""A plant of 1,000 machines and 100,000 parts, beside scipy and pandas."""

import resource
import tempfile
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import numpy as np
import pandas as pd
from common import header, row, timed
from scipy.cluster.hierarchy import linkage
from scipy.spatial.distance import pdist

import cellkit as ck


def write(parts: int, folder: Path) -> None:
    shop = ck.random_shop(1000, parts, 0.00722)
    shop.to_csv(folder / "operations.csv")
    routings = [" ".join(routing) for routing in shop.routings.values()]
    table = {"part": shop.parts, "quantity": shop.quantities.values(), "routing": routings}
    pd.DataFrame(table).to_csv(folder / "routings.csv", index=False)


def form(path: Path) -> tuple[int, float, float]:
    """Operations, seconds and peak megabytes. Each run reads anew, so nothing is cached."""
    times = []
    for _ in range(3):
        shop = ck.read_shop(path)

        def work(shop: ck.Shop = shop) -> object:
            design = ck.form_cells(shop)
            return design.families, design.measures()

        times.append(timed(work)[1])
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    return shop.n_operations, float(np.median(times)), peak


def peer(path: Path) -> float:
    matrix = np.ascontiguousarray(ck.read_shop(path).incidence, dtype=bool)
    return timed(lambda: linkage(pdist(matrix, "jaccard"), "single"))[1]


def reading(path: Path) -> tuple[float, float]:
    """The best of nine turns each, taken alternately."""
    turns = [[timed(read, path)[1] for read in (ck.read_shop, pd.read_csv)] for _ in range(9)]
    return tuple(np.min(turns, axis=0))


if __name__ == "__main__":
    reads = []
    header("parts", "operations", "`form_cells`", "`pdist` + `linkage`", "ratio", "peak memory")
    # A new process for each job, so that its peak memory is its own.
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
        for parts in 10_000, 100_000:
            with tempfile.TemporaryDirectory() as name:
                path = Path(name) / "operations.csv"
                pool.submit(write, parts, path.parent).result()
                operations, seconds, peak = pool.submit(form, path).result()
                slow = pool.submit(peer, path).result()
                times = f"{seconds:.2f} s", f"{slow:.1f} s", f"{slow / seconds:.0f}"
                row(f"{parts:,}", f"{operations:,}", *times, f"{peak:.0f} MB")
                for file in sorted(path.parent.iterdir()):
                    reads.append((parts, file.stem, *pool.submit(reading, file).result()))
    header("parts", "rows are", "`read_shop`", "`pandas.read_csv`", "ratio")
    for parts, layout, ours, theirs in reads:
        row(f"{parts:,}", layout, f"{ours:.2f} s", f"{theirs:.3f} s", f"{ours / theirs:.1f}")
