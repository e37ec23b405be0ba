"""Choosing the weight: how well each rule finds true cells, and the speed of sweep and study."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from common import SHARED, header, row, timed

import cellkit as ck
from cellkit.widgets import Explorer

SHOPS = 15  # of each kind
RULES = ("moves", "grouping_efficacy", "volume_efficacy")


@dataclass(frozen=True)
class Kind:
    """A kind of synthetic shop. Each part has a home cell, and takes 2 to 5 steps."""

    sizes: tuple[int, ...] = (5, 5, 5, 5)
    parts: int = 60
    stray: float = 0.15  # the chance that a step goes to any machine of the shop
    spread: float = 0.5  # of the quantities' logarithms
    wanderers: float = 0  # the share of parts that have no home, and a fiftieth of the quantity
    inspected: float = 0  # the share of parts that end at the first machine


KINDS = {
    "clear cells": Kind(),
    "much stray work": Kind(stray=0.35),
    "uneven cells": Kind(sizes=(3, 4, 6, 11), stray=0.2),
    "very uneven quantities": Kind(stray=0.2, spread=1.8),
    "many small parts that wander": Kind(parts=120, stray=0.05, wanderers=0.7),
    "one machine for most parts": Kind(inspected=0.6),
    "48 machines": Kind(sizes=(8,) * 6, parts=300, stray=0.25, spread=1.2),
}


def planted(kind: Kind, seed: int) -> ck.Design:
    """A synthetic shop with its true cells."""
    rng = np.random.default_rng(seed)
    machines = rng.permutation(sum(kind.sizes))
    cells = np.split(machines, np.cumsum(kind.sizes)[:-1])
    routings = {}
    quantities = {}
    for part in range(kind.parts):
        wanders = rng.random() < kind.wanderers
        home = machines if wanders else cells[part % len(cells)]
        route = rng.permutation(home)[: rng.integers(2, 6)]
        strays = rng.random(len(route)) < kind.stray
        route[strays] = rng.choice(machines, strays.sum())
        routings[part] = [*route, *machines[: int(rng.random() < kind.inspected)]]
        quantities[part] = np.ceil(rng.lognormal(6, kind.spread) / (50 if wanders else 1))
    return ck.evaluate(ck.Shop.from_routings(routings, quantities, machines), cells)


def agreements(truth: ck.Design, n_cells: int | None) -> list[float]:
    """The agreement with the true cells: untuned, by each rule, and at best."""
    shop = truth.shop
    sweeps = [ck.sweep_weights(shop, n_cells, progress=False, by=rule) for rule in RULES]
    designs = [ck.form_cells(shop, n_cells), *(sweep.best for sweep in sweeps)]
    possible = [ck.evaluate(shop, cells) for cells in sweeps[0].intervals["cells"]]
    limit = max(ck.agreement(truth, design) for design in possible)
    return [*(ck.agreement(truth, design) for design in designs), limit]


def rules() -> None:
    header("kind of shop", "weight 0.5", *(f"`{rule}`" for rule in RULES), "the best weight")
    means = {}
    for name, kind in KINDS.items():
        truths = [planted(kind, seed) for seed in range(SHOPS)]
        found = [agreements(truth, n) for truth in truths for n in (None, truth.n_cells)]
        means[name] = np.mean(found, axis=0)
    means["all"] = np.mean(list(means.values()), axis=0)
    for name, values in means.items():
        row(name, *(f"{value:.2f}" for value in values))


def summarized(shop: ck.Shop, n_cells: int | None) -> ck.Sweep:
    """A sweep with its headline and all its reasons."""
    sweep = ck.sweep_weights(shop, n_cells, progress=False)
    sweep.summary()
    return sweep


def grid(shop: ck.Shop, n_cells: int | None) -> set[object]:
    return {ck.form_cells(shop, n_cells, weight).cells for weight in np.linspace(0, 1, 1001)}


def sweeps() -> None:
    header("shop", "cells", "intervals", "missed by the grid", "sweep", "grid", "grid / sweep")
    export = ck.read_shop(SHARED / "samples" / "synthetic_erp_export.csv", quantity="Annual Qty")
    for name, shop in {"the sample export": export, "100 × 150": ck.random_shop(100, 150)}.items():
        for n_cells in None, 5:
            sweep, seconds = timed(summarized, shop, n_cells, runs=3)
            seen, peer = timed(grid, shop, n_cells)
            cells = sweep.intervals["cells"]
            times = f"{seconds:.2f} s", f"{peer:.2f} s", f"{peer / seconds:.1f}"
            row(name, n_cells or "natural", len(cells), len(set(cells) - seen), *times)


def slide(explorer: Explorer, weight: float) -> None:
    explorer.slider.value = weight


def slider_moves() -> None:
    header("shop", "slider move, median", "slowest", "`form_cells` alone", "ratio")
    for shop in ck.example(), ck.random_shop(30, 41), ck.random_shop(1000, 100_000, 0.0072):
        explorer = Explorer(shop)
        moves = [1000 * timed(slide, explorer, step / 20)[1] for step in range(21)]
        peer = 1000 * timed(ck.form_cells, shop, runs=9)[1]
        times = (f"{ms:.1f} ms" for ms in (np.median(moves), max(moves), peer))
        size = f"{len(shop.machines):,} × {len(shop.parts):,}"
        row(size, *times, f"{np.median(moves) / peer:.1f}")


def plain_study(cases: pd.DataFrame) -> None:
    """The study's work by one call of form_cells for each try."""
    for case in cases.itertuples():
        shop = ck.random_shop(case.machines, case.parts, seed=case.problem)
        tries = [ck.form_cells(shop, case.n_cells, weight) for weight in (0.1, 0.5, 0.9)]
        tries.append(ck.form_cells(shop, case.n_cells, coefficient="gupta_seifoddini"))
        min(design.moves for design in tries)


def studies() -> None:
    header("repetitions", "`run_study`", "a loop of `form_cells`, scaled", "ratio")
    peer = timed(plain_study, ck.paper.table7(), runs=3)[1]
    for count in 1, 100:
        seconds = timed(ck.run_study, count, progress=False, runs=5 if count == 1 else 1)[1]
        row(count, f"{seconds:.2f} s", f"{peer * count:.2f} s", f"{peer * count / seconds:.1f}")


if __name__ == "__main__":
    rules()
    sweeps()
    slider_moves()
    studies()
