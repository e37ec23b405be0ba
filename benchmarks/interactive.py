"""The waits in a classroom: the sweep, a slider move, and the study."""

import numpy as np
from common import header, row, timed

import cellkit as ck
from cellkit.widgets import Explorer


def grid(shop: ck.Shop, n_cells: int | None) -> set[object]:
    return {ck.form_cells(shop, n_cells, weight).cells for weight in np.linspace(0, 1, 1001)}


def slide(explorer: Explorer, weight: float) -> None:
    explorer.slider.value = weight


def plain_study() -> None:
    """The study's work by one call of form_cells for each try."""
    for case in ck.paper.table7().itertuples():
        shop = ck.random_shop(case.machines, case.parts, seed=case.problem)
        tries = [ck.form_cells(shop, case.n_cells, weight) for weight in (0.1, 0.5, 0.9)]
        tries.append(ck.form_cells(shop, case.n_cells, coefficient="gupta_seifoddini"))
        min(design.moves for design in tries)


header("shop", "cells", "intervals", "missed by the grid", "sweep", "grid", "grid / sweep")
for size in (30, 41), (100, 150):
    shop = ck.random_shop(*size)
    for n_cells in None, 5:
        sweep, seconds = timed(ck.sweep_weights, shop, n_cells, progress=False, runs=3)
        seen, peer = timed(grid, shop, n_cells)
        cells = sweep.intervals["cells"]
        counts = len(cells), len(set(cells) - seen)
        times = f"{seconds:.2f} s", f"{peer:.2f} s", f"{peer / seconds:.1f}"
        row("{} × {}".format(*size), n_cells or "natural", *counts, *times)

header("shop", "slider move, median", "slowest", "`form_cells` alone", "ratio")
for shop in ck.example(), ck.random_shop(30, 41), ck.random_shop(1000, 100_000, 0.0072):
    explorer = Explorer(shop)
    moves = [1000 * timed(slide, explorer, step / 20)[1] for step in range(21)]
    peer = 1000 * timed(ck.form_cells, shop, runs=9)[1]
    times = (f"{ms:.1f} ms" for ms in (np.median(moves), max(moves), peer))
    row(f"{len(shop.machines):,} × {len(shop.parts):,}", *times, f"{np.median(moves) / peer:.1f}")

header("repetitions", "`run_study`", "a loop of `form_cells`", "ratio")
peer = timed(plain_study, runs=3)[1]
for count in 1, 200:
    seconds = timed(ck.run_study, count, progress=False, runs=5 if count == 1 else 1)[1]
    shown = f"{peer * count:.2f} s" + " (scaled)" * (count > 1)
    row(count, f"{seconds:.2f} s", shown, f"{peer * count / seconds:.1f}")
