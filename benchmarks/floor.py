"""Lines and placements against best known distances, and floors. Needs the public data.

`python benchmarks/floor.py 5` tries five seeds in place of one.
"""

import sys
import time
from pathlib import Path

import numpy as np
import pandas as pd
from common import SHARED, header, row, timed
from scipy.optimize import quadratic_assignment

import cellkit as ck

FOLDER = SHARED / "benchmarks" / "floor"
SEEDS = range(int(sys.argv[1]) if sys.argv[1:] else 1)


def numbers(path: Path) -> np.ndarray:
    return np.array(path.read_text().replace(",", " ").split()[1:], float)


def restarts(flow: np.ndarray, way: np.ndarray, seconds: float, seed: int) -> float:
    """The least distance that scipy finds from random starts in this time."""
    rng, end, found = np.random.default_rng(seed), time.perf_counter() + seconds, []
    while not found or time.perf_counter() < end:
        start = (1 / len(flow) + np.eye(len(flow))[rng.permutation(len(flow))]) / 2
        found.append(quadratic_assignment(flow, way, options={"P0": start}).fun)
    return min(found)


def standing(found: list[float], best: float) -> tuple[str, str]:
    """How many seeds reach the best known distance, and how far above it they are on average."""
    reached = sum(distance <= best for distance in found)
    return f"{reached} of {len(found)}", f"{np.mean(found) / best - 1:.3%}"


header("row", "machines", "best known", "reached", "above", "proven", "time")
for name, n, best, _ in pd.read_csv(FOLDER / "rows" / "best.csv").itertuples(index=False):
    lengths, flow = np.split(numbers(FOLDER / "rows" / f"{name}.txt"), [n])
    chart = np.triu(flow.reshape(n, n))
    runs = [timed(ck.line_up, chart, "distance", lengths, seed=s, progress=False) for s in SEEDS]
    lines, times = zip(*runs, strict=True)
    ours = standing([line.distance for line in lines], best)
    row(name, n, f"{best:,}", *ours, "yes" if lines[0].proven else "no", f"{max(times):.2f} s")

header("QAPLIB", "best known", "reached", "above", "time", "scipy, as long: reached", "above")
for name, n, best in pd.read_csv(FOLDER / "qaplib" / "best.csv").itertuples(index=False):
    pair = numbers(FOLDER / "qaplib" / f"{name}.dat").reshape(2, n, n)
    runs = [timed(ck.place, *pair, seed=seed, progress=False) for seed in SEEDS]
    ours = standing([placed.distance for placed, _ in runs], best)
    peer = [restarts(*pair, seconds, seed) for seed, (_, seconds) in enumerate(runs)]
    row(name, f"{best:,}", *ours, f"{max(s for _, s in runs):.1f} s", *standing(peer, best))

columns = {"part": "Case ID", "machine": "Resource.1", "quantity": "Work_Order_Qty"}
factory = ck.read_shop(SHARED / "samples" / "factory_log.csv", order="event_nr", **columns)
synthetic = ck.random_shop(60, 150, 0.08, seed=3, cells=6, stray=0.3)
header("floor", "machines", "cells", "in order of name", "in cells", "free", "cells cost", "time")
for name, shop, limits in ("factory log", factory, (4, 2, 6)), ("synthetic", synthetic, (6, 2, 11)):
    design = ck.minimize_moves(shop, *limits, proof=False, progress=False)
    width = np.ceil(np.sqrt(len(shop.machines)))
    before = ck.lay_out(design, {m: divmod(k, width) for k, m in enumerate(shop.machines)})
    after, seconds = timed(ck.lay_out, design, spots=before, progress=False)
    distances = (f"{d:,.0f}" for d in (before.distance, after.distance, after.free_distance))
    cost = f"{after.distance / after.free_distance - 1:.1%}"
    row(name, len(shop.machines), design.n_cells, *distances, cost, f"{seconds:.1f} s")
