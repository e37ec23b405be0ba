"""Lines and placements against best known distances, and floors. Needs the public data.

`python benchmarks/floor.py 5` tries five seeds in place of one.
"""

import sys
import time
from pathlib import Path

import numpy as np
import pandas as pd
from common import SHARED, floor_shop, header, row, timed
from scipy.optimize import quadratic_assignment

import cellkit as ck

FOLDER = SHARED / "benchmarks" / "floor"


def numbers(path: Path) -> np.ndarray:
    """The numbers of a file, without the first, which is the number of machines."""
    return np.array(path.read_text("utf-8").replace(",", " ").split()[1:], float)


def restarts(flow: np.ndarray, distances: np.ndarray, seconds: float, seed: int) -> float:
    """The least distance that scipy finds from random starts in this time."""
    rng = np.random.default_rng(seed)
    end = time.perf_counter() + seconds
    found: list[float] = []
    while not found or time.perf_counter() < end:
        start = (1 / len(flow) + np.eye(len(flow))[rng.permutation(len(flow))]) / 2
        found.append(quadratic_assignment(flow, distances, options={"P0": start}).fun)
    return min(found)


def standing(found: list[float], best: float) -> tuple[str, str]:
    """How many seeds reach the best known distance, and how far above it they are on average."""
    reached = sum(distance <= best for distance in found)
    return f"{reached} of {len(found)}", f"{np.mean(found) / best - 1:.3%}"


def lines(seeds: range) -> None:
    header("row", "machines", "best known", "reached", "above", "proven", "time")
    for name, n, best, _ in pd.read_csv(FOLDER / "rows" / "best.csv").itertuples(index=False):
        lengths, flow = np.split(numbers(FOLDER / "rows" / f"{name}.txt"), [n])
        chart = np.triu(flow.reshape(n, n))
        runs = [
            timed(ck.line_up, chart, "distance", lengths, seed=seed, progress=False)
            for seed in seeds
        ]
        found, times = zip(*runs, strict=True)
        ours = standing([line.distance for line in found], best)
        proven = "yes" if found[0].proven else "no"
        row(name, n, f"{best:,}", *ours, proven, f"{max(times):.2f} s")


def placements(seeds: range) -> None:
    header("QAPLIB", "best known", "reached", "above", "time", "scipy, as long: reached", "above")
    for name, n, best in pd.read_csv(FOLDER / "qaplib" / "best.csv").itertuples(index=False):
        flow, distances = numbers(FOLDER / "qaplib" / f"{name}.dat").reshape(2, n, n)
        runs = [timed(ck.place, flow, distances, seed=seed, progress=False) for seed in seeds]
        found, times = zip(*runs, strict=True)
        ours = standing([placed.distance for placed in found], best)
        peer = standing([restarts(flow, distances, times[seed], seed) for seed in seeds], best)
        row(name, f"{best:,}", *ours, f"{max(times):.1f} s", *peer)


def floors() -> None:
    factory = ck.read_shop(
        SHARED / "samples" / "factory_log.csv",
        part="Case ID",
        machine="Resource.1",
        quantity="Work_Order_Qty",
        order="event_nr",
        bookings=False,
    )
    synthetic = ck.random_shop(60, 150, 0.08, seed=3, cells=6, stray=0.3)
    designs = {
        "factory log": ck.minimize_moves(factory, 4, 2, 6, proof=False, progress=False),
        "synthetic": ck.minimize_moves(synthetic, 6, 2, 11, proof=False, progress=False),
    }
    header(
        "floor", "machines", "cells", "in order of name", "in cells", "free", "cells cost", "time"
    )
    for name, design in designs.items():
        machines = design.shop.machines
        width = np.ceil(np.sqrt(len(machines)))
        by_name = {machine: divmod(index, width) for index, machine in enumerate(machines)}
        before = ck.lay_out(design, by_name)
        after, seconds = timed(ck.lay_out, design, spots=before, progress=False)
        distances = before.distance, after.distance, after.free_distance
        shown = [f"{distance:,.0f}" for distance in distances]
        cost = f"{after.distance / after.free_distance - 1:.1%}"
        row(name, len(machines), design.n_cells, *shown, cost, f"{seconds:.1f} s")


def limits(seconds: float = 2) -> None:
    """How well the searches keep to their time limit at the largest size that they take."""
    shop = floor_shop(1000, 5000)
    xy = np.random.default_rng(0).random((1000, 2))
    table = {name: {"x": x, "y": y} for name, (x, y) in zip(shop.machines, xy, strict=True)}
    cells = [shop.machines[:900], shop.machines[900:]]
    calls = {
        ck.line_up: [shop.flow],
        ck.place: [shop.flow, np.abs(xy[:, None] - xy).sum(axis=2)],
        ck.lay_out: [ck.evaluate(shop.with_machine_table(table), cells)],
    }
    header("1,000 machines", f"time / a limit of {seconds} s")
    for call, arguments in calls.items():
        _, taken = timed(call, *arguments, time_limit=seconds, progress=False)
        row(call.__name__, f"{taken / seconds:.2f}")


if __name__ == "__main__":
    n_seeds = int(sys.argv[1]) if sys.argv[1:] else 1
    lines(range(n_seeds))
    placements(range(n_seeds))
    floors()
    limits()
