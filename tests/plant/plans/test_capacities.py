"""Loads are balanced where that is free, and large shops start from whole machine types."""

from collections import Counter
from itertools import pairwise, product

import numpy as np
import pytest

import cellkit as ck
from cellkit.plant.plans import planning
from tests.conftest import seeds

from .twin import recount, small_request

AMPLE = {"time_limit": 600, "progress": False}


def saw_shop(routings, saws=1):
    """Each part loads the saw with 5. Only the saw has a capacity, which is 100."""
    times = {part: [5 * (kind == "Saw") for kind in route] for part, route in routings.items()}
    table = {"Saw": {"capacity": 100, "count": saws}}
    return ck.Shop.from_routings(routings, times=times, machine_table=table)


def saw_utilizations(plan):
    return sorted(plan.stations.query("machine == 'Saw'")["utilization"])


def test_work_that_could_be_done_in_either_cell_is_shared_out():
    routings = {f"P{index}": ["Saw"] for index in range(20)}
    shop = saw_shop(routings | {"Q": ["Saw", "Mill"], "R": ["Saw", "Drill"]})
    plan = ck.plan_cells(shop, 2, 2, 2, extra=1, **AMPLE)
    assert plan.moves == 0 and saw_utilizations(plan) == [0.55, 0.55]
    assert "uneven" not in plan.summary()


def test_a_spare_machine_stands_beside_the_busy_one():
    routings = {f"P{index}": ["Saw", "Mill"] for index in range(19)}
    plan = ck.plan_cells(saw_shop(routings | {"Q": ["Drill"]}, saws=2), 2, max_size=3, **AMPLE)
    assert plan.moves == 0 and saw_utilizations(plan) == [0.475]


def test_an_uneven_load_that_saves_moves_is_named():
    routings = {f"P{index}": ["Saw", "Mill"] for index in range(20)}
    plan = ck.plan_cells(saw_shop(routings | {"Q": ["Saw", "Drill"]}), 2, 2, 2, extra=1, **AMPLE)
    assert plan.moves == 0 and saw_utilizations(plan) == [0.05, 1]
    (note,) = (note for note in plan.notes if "uneven" in note)
    assert "Saw in cell 2 is at 100%, but in cell 1 at 5%" in note


@pytest.mark.parametrize("seed", seeds(6, 60))
def test_no_part_has_an_equally_short_way_that_evens_the_loads(seed):
    shop, _ = small_request(seed, capped=False)
    shop = shop.with_machine_table({kind: {"count": 2} for kind in shop.machines})
    plan = ck.plan_cells(shop, 2, len(shop.machines), capacity=1000, **AMPLE)
    count = plan.machines.stack().to_dict()
    done = plan.operations.merge(shop.operations)
    done["load"] = done["time"] * done["part"].map(dict(shop.quantities))

    def unevenness(cells):
        loads = Counter()
        for kind, cell, load in zip(done["machine"], cells, done["load"], strict=True):
            loads[kind, cell] += load
        return sum(load**2 / count[station] for station, load in loads.items())

    for _, own in done.groupby("part"):
        for way in product((1, 2), repeat=len(own)):
            changes = [sum(a != b for a, b in pairwise(cells)) for cells in (way, own["cell"])]
            stands = all(count[station] for station in zip(own["machine"], way, strict=True))
            if stands and changes[0] <= changes[1]:
                cells = done["cell"].to_numpy().copy()
                cells[own.index] = way
                assert unevenness(cells) >= 0.9 * unevenness(done["cell"])


def planted(n_types, n_parts, n_cells, seed):
    """A synthetic shop with two or three busy machines of each type, and its true cells."""
    design = ck.planted_design(n_types, n_parts, 4 / n_types, seed, n_cells, stray=0.15)
    plain = design.shop
    rng = np.random.default_rng(seed)
    counts = {kind: int(rng.integers(2, 4)) for kind in plain.machines}
    times = {part: [1] * len(route) for part, route in plain.routings.items()}
    shop = ck.Shop.from_routings(plain.routings, plain.quantities, times=times, counts=counts)
    asked = {
        "n_cells": n_cells,
        "max_size": max(sum(counts[kind] for kind in cell) for cell in design.cells),
        "capacity": {kind: (load + 1) / counts[kind] / 0.97 for kind, load in shop.loads.items()},
    }
    return shop, design, asked


@pytest.mark.parametrize("seed", seeds(1, 4))
def test_a_large_shop_is_no_worse_than_its_true_cells_kept_whole(seed, monkeypatch):
    """The start does a fixed amount of work. The searches that would go on from it are left out."""
    monkeypatch.setattr(planning, "solve", lambda problem, start, *_, **__: (start, 0))
    shop, design, asked = planted(24, 400, 4, seed)
    plan = ck.plan_cells(shop, **asked, **AMPLE)
    assert plan.moves <= design.moves
    recount(plan, **asked)


def test_hundreds_of_types_get_a_plan_with_no_time_to_search():
    shop, _, asked = planted(600, 3000, 40, seed=0)
    asked["max_size"] += 5
    recount(ck.plan_cells(shop, **asked, time_limit=0, progress=False), **asked)


def test_fine_grained_work_is_fitted_into_tight_capacities():
    """Each cell has room for one machine, so hundreds of parts must be divided between two."""
    quantities = dict(enumerate(np.random.default_rng(0).integers(1, 100, 4500)))
    routings = dict.fromkeys(quantities, ("Saw",))
    times = dict.fromkeys(quantities, (1,))
    shop = ck.Shop.from_routings(routings, quantities, times=times, counts={"Saw": 2})
    asked = {"n_cells": 2, "capacity": 0.52 * shop.loads["Saw"]}
    plan = ck.plan_cells(shop, **asked, **AMPLE)
    assert saw_utilizations(plan) == pytest.approx([0.5 / 0.52] * 2, abs=0.02)
