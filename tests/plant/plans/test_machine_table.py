"""Plans count set-ups, and honour types, counts, capacities, prices and roles."""

from collections import Counter
from dataclasses import astuple
from itertools import pairwise

import pandas as pd
import pytest

import cellkit as ck
from tests.conftest import seeds

from .twin import brute_force, small_request

AMPLE = {"time_limit": 600, "progress": False}
ROUTINGS = {
    "P": ["Saw 1", "Mill", "Test", "Harden"],
    "Q": ["Saw 2", "Drill", "Test"],
    "R": ["Saw 2", "Test", "Mill"],
}
TABLE = {
    "Saw 1": {"type": "Saw", "capacity": 100, "price": 7, "x": 0, "y": 0},
    "Saw 2": {"type": "Saw", "capacity": 100, "price": 7, "x": 5, "y": 0},
    "Mill": {"price": 9, "role": "fixed", "x": 0, "y": 5},
    "Test": {"role": "shared", "price": 1, "capacity": 20},
    "Harden": {"role": "outside", "price": 1, "capacity": 1},
}


@pytest.fixture(scope="module")
def shop():
    return ck.Shop.from_routings(
        ROUTINGS,
        dict.fromkeys(ROUTINGS, 10),
        times={part: [1] * len(routing) for part, routing in ROUTINGS.items()},
        setups={part: [8] * len(routing) for part, routing in ROUTINGS.items()},
        lots=dict.fromkeys(ROUTINGS, 4),
        machine_table=TABLE,
    )


def test_loads_and_capacities_count_set_ups(shop):
    """Each operation takes 10 × 1 to run, and 10 / 4 × 8 to set up."""
    plan = ck.plan_cells(shop, 2, 2, 2, **AMPLE)
    assert plan.moves == 0 and sorted(plan.loads.loc["Saw"]) == [30, 60]
    assert plan.stations.groupby("machine")["load"].sum().to_dict() == dict(shop.loads)
    with pytest.raises(ck.InputError, match="the load of 'Saw', 90, needs 3 machines at 40"):
        ck.plan_cells(shop, 2, capacity={"Saw": 40})


def test_shared_machines_are_in_no_cell_and_are_never_bought(shop):
    plan = ck.plan_cells(shop, 2, 2, 4, extra=1000, **AMPLE)
    assert plan.shared == ("Harden", "Test") and not plan.bought
    assert not plan.machines.loc[["Harden", "Test"]].any(axis=None)
    assert not {"Harden", "Test"} & {name for cell in plan.design.cells for name in cell}
    assert "above the capacity of Test" in plan.summary()
    assert (
        astuple(plan.traffic)[:4] == (20, 0, 40, 10)
        and "57% are trips to or from" in plan.summary()
    )


def test_the_arguments_override_the_table(shop):
    asked = {"n_cells": 2, "max_size": 3, "capacity": {"Saw": 30}, **AMPLE}
    assert ck.plan_cells(shop, extra=7, **asked).spent == 7
    assert ck.plan_cells(shop, extra=7, prices={"Saw": 2}, **asked).spent == 2
    planned = ck.plan_cells(shop, extra=7, prices={"Saw": 2}, **asked).shop
    assert (planned.capacities["Saw"], planned.prices["Saw"], planned.prices["Mill"]) == (30, 2, 9)
    assert (shop.capacities["Saw"], shop.prices["Saw"]) == (100, 7)
    with pytest.raises(ck.InputError, match="increase `extra` to 7"):
        ck.plan_cells(shop, extra=1, **asked)


def test_a_budget_that_was_meant_as_a_count_is_explained(shop):
    assert "the budget of 1 is money" in ck.plan_cells(shop, 2, extra=1).summary()


def test_a_shop_of_only_shared_machines_is_refused():
    shop = ck.Shop.from_routings({"P": ["Test"]}, machine_table={"Test": {"role": "shared"}})
    with pytest.raises(ck.InputError, match="no work is left for cells"):
        ck.plan_cells(shop, 1)


def test_the_workbook_gives_back_the_design_with_its_machine_table(shop, tmp_path):
    plan = ck.plan_cells(shop, 2, 2, 2, **AMPLE)
    path = tmp_path / "plan.xlsx"
    plan.to_excel(path)
    design = ck.read_design(path)
    assert design == plan.design
    assert design.shop.capacities == {"Saw #1": 100, "Saw #2": 100}
    assert design.shop.prices == {"Mill": 9, "Saw #1": 7, "Saw #2": 7}
    assert design.shop.positions == {"Mill": (0, 5), "Saw #1": (0, 0), "Saw #2": (5, 0)}
    assert design.shop.roles == {"Mill": "fixed"} and sum(design.shop.loads.values()) == 180
    book = pd.read_excel(path, sheet_name=None, engine="openpyxl")
    assert book["Placement"].groupby("cell")["count"].sum()["shared"] == 2
    assert len(book["Plan operations"]) == shop.n_operations


@pytest.mark.parametrize("capped", [False, True])
@pytest.mark.parametrize("seed", seeds(4, 30))
def test_a_table_gives_the_plan_of_brute_force(seed, capped):
    plain, asked = small_request(seed, capped)
    table = {name: {"capacity": asked.get("capacity")} for name in plain.machines}
    for name, price in asked.get("prices", {}).items():
        table[name]["price"] = price
    routings = {part: [own[0], "Test", *own[1:]] for part, own in plain.routings.items()}
    shop = ck.Shop.from_routings(
        routings,
        plain.quantities,
        [*plain.machines, "Test"],
        times={part: [own[0], 1, *own[1:]] for part, own in plain.times.items()},
        counts=plain.counts,
        machine_table=table | {"Test": {"role": "shared", "price": 0}},
    )
    best = brute_force(shop.without(["Test"]), **asked)
    limits = {key: asked[key] for key in ("n_cells", "min_size", "max_size", "extra")}
    if best is None:
        with pytest.raises(ck.InputError, match=r"^No plan exists"):
            ck.plan_cells(shop, **limits, **AMPLE)
        return
    plan = ck.plan_cells(shop, **limits, **AMPLE)
    assert (plan.moves, plan.spent, plan.proven) == (*best, True)
    assert astuple(plan.traffic)[:4] == recounted_traffic(plan)


def recounted_traffic(plan):
    moves = Counter()
    for part, own in plan.operations.groupby("part"):
        for (machine, cell), after in pairwise(zip(own["machine"], own["cell"], strict=True)):
            if (machine, cell) != after:
                kind = "inside" if cell == after[1] else "between"
                moves["shared" if 0 in (cell, after[1]) else kind] += plan.shop.quantities[part]
    return moves["inside"], moves["between"], moves["shared"], 0


def test_routes_are_chosen_around_shared_machines():
    """P may leave the cells alone, Q may not take its detour, and R needs no cell at all."""
    shop = ck.Shop.from_routings(
        {"P": ["Saw", "Test", "Mill"], "Q": ["Saw", "Mill"], "R": ["Test"]},
        alternatives={"P": [["Test"]], "Q": [["Saw", "Test"]]},
        machine_table={"Test": {"role": "shared"}},
    )
    plan = ck.plan_cells(shop, 2, **AMPLE)
    routes = plan.operations.groupby("part")["machine"].agg(list).to_dict()
    assert routes == {"P": ["Test"], "Q": ["Saw", "Mill"], "R": ["Test"]}
    assert (plan.moves, plan.proven) == (1, True)
    assert "does not consider 1 alternative route" in plan.summary()
