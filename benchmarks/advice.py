"""Advice: its quality on synthetic plants with known cells, its speed, and the public samples.

Run it as `python benchmarks/advice.py`. A number after that sets how many plants of each kind.
"""

import resource
import sys
import warnings
from collections import Counter
from pathlib import Path

import numpy as np
from common import SHARED, header, row, timed

import cellkit as ck

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))
from tests.plant.advice.plants import KINDS, Recipe, make_plant, renamed, small_plant, varied_plant

PLANTS = 6  # of each kind
SMALL_PLANTS = 40
SEEDS = 5
RANDOM_SHOPS = ((12, 20, 0.2), (30, 100, 0.1), (20, 500, 0.2), (100, 3000, 0.05))


def advise(shop: ck.Shop, seed: int = 0) -> ck.Advice:
    return ck.advise(shop, time_limit=600, seed=seed, progress=False)


def speed() -> None:
    """The peer is Oh and Cho's method alone, which neither finds services nor tests itself."""
    header("plant", "machines", "parts", "`advise`", "`form_cells`", "ratio", "peak memory")
    large = {"cells": 10, "services": 4, "sizes": (9, 10), "parts": 3000}
    recipes = {
        "plain": large,
        "capacities": large | {"copies": 6, "spare_time": 1.1},
        "alternative routes": large | {"detours": 0.4},
        "half a job shop": large | {"cells": 5, "job_shop": 48, "job_shop_parts": 0.5},
        "ten times the parts": large | {"parts": 30_000},
    }
    for name, recipe in recipes.items():
        shop = make_plant(Recipe(**recipe), seed=0).shop
        _, seconds = timed(advise, shop)
        _, peer = timed(ck.form_cells, shop)
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
        times = f"{seconds:.1f} s", f"{peer:.3f} s", f"{seconds / peer:.0f}"
        row(name, len(shop.machines), f"{len(shop.parts):,}", *times, f"{peak:.0f} MB")


def quality(n_plants: int) -> None:
    """The peer is the truth. Each column counts plants, but the last is in points of the share."""
    columns = "all services found", "no other shared", "true number of cells"
    header("kind of plant", *columns, "within 2 points", "worst difference")
    for kind in KINDS:
        results = []
        for seed in range(n_plants):
            plant = varied_plant(kind, seed)
            advice = advise(plant.shop)
            difference = 100 * (advice.in_one_cell - plant.owned)
            results.append(
                (
                    set(advice.shared) >= set(plant.services),
                    set(advice.shared) <= set(plant.services),
                    len(advice.cells) == len(plant.cells),
                    difference >= -2,
                    difference,
                )
            )
        table = np.array(results)
        row(kind, *table[:, :-1].sum(axis=0).astype(int), f"{table[:, -1].min():+.1f}")


def steadiness() -> None:
    """Whether small plants keep their verdict over several seeds, and with their parts renamed."""
    header("verdict", "small plants", "keep it", "keep the whole headline", "called close")
    results: dict[str, list[tuple[bool, bool, bool]]] = {}
    for number in range(SMALL_PLANTS):
        shop = small_plant(number).shop
        runs = [*(advise(shop, seed) for seed in range(SEEDS)), advise(renamed(shop, number))]
        verdicts = {(advice.verdict, advice.headline.split(":")[0]) for advice in runs}
        headlines = {advice.headline for advice in runs}
        outcome = len(verdicts) == 1, len(headlines) == 1, "close call" in runs[0].headline
        results.setdefault(runs[0].verdict, []).append(outcome)
    for verdict, outcomes in results.items():
        row(verdict, len(outcomes), *np.sum(outcomes, axis=0))


def random_shops(n_plants: int) -> None:
    header("random shop", "cells", "some", "none")
    for machines, parts, density in RANDOM_SHOPS:
        shops = (ck.random_shop(machines, parts, density, seed) for seed in range(n_plants))
        verdicts = Counter(advise(shop).verdict for shop in shops)
        row(f"{machines} × {parts:,}", verdicts["cells"], verdicts["some"], verdicts["none"])


def samples() -> None:
    header("sample", "verdict", "cells", "shared", "owned", "by chance", "unseen", "moves inside")
    for name, shop in sample_shops().items():
        advice = advise(shop)
        shares = advice.in_one_cell, advice.by_chance, advice.unseen
        shares += (advice.moves.share("within_cells"),)
        counts = len(advice.cells), len(advice.shared)
        row(name, advice.verdict, *counts, *(f"{share or 0:.0%}" for share in shares))


def sample_shops() -> dict[str, ck.Shop]:
    folder = SHARED / "samples"
    warnings.simplefilter("ignore", ck.InputWarning)
    factory = ck.read_shop(
        folder / "factory_log.csv",
        part="Case ID",
        machine="Resource.1",
        order="event_nr",
        quantity="Work_Order_Qty",
        bookings=True,
    )
    production = ck.read_shop(
        folder / "production_log.xlsx",
        part="CaseID",
        machine="Resource",
        quantity="Work Order  Qty",
        start="Start",
        end="Complete",
        bookings=True,
    )
    turn_mills = {name: {"type": "Turn-mill"} for name in factory.machines if "& Milling" in name}
    return {
        "synthetic export": ck.read_shop(
            folder / "synthetic_erp_export.csv", quantity="Annual Qty"
        ),
        "12 × 19 shop": ck.read_shop(
            folder / "shop_12x19.xlsx",
            routing="MachineSeqOperation",
            quantity="BatchSize",
            counts="MachineData",
        ),
        "factory log": factory,
        "factory log, turn-mills as one type": factory.with_machine_table(turn_mills),
        "whole log": production,
        "whole log, turn-mills as one type": production.with_machine_table(turn_mills),
    }


if __name__ == "__main__":
    plants = int(sys.argv[1]) if len(sys.argv) > 1 else PLANTS
    speed()
    samples()
    quality(plants)
    steadiness()
    random_shops(plants)
