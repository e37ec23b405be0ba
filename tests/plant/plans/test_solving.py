"""Plans against brute force and known optima, and the honesty of their bounds."""

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import OptimizeResult

import cellkit as ck
from cellkit import solver
from tests.conftest import seeds

from .twin import brute_force, recount, small_request

AMPLE = {"time_limit": 600, "progress": False}


@pytest.mark.parametrize("capped", [False, True])
@pytest.mark.parametrize("seed", seeds(4, 30))
def test_small_plans_agree_with_brute_force(seed, capped):
    shop, asked = small_request(seed, capped)
    if (best := brute_force(shop, **asked)) is None:
        with pytest.raises(ck.InputError, match=r"^No plan exists"):
            ck.plan_cells(shop, **asked, **AMPLE)
        return
    plan = ck.plan_cells(shop, **asked, **AMPLE)
    assert (plan.moves, plan.spent, plan.proven) == (*best, True)
    recount(plan, **asked)


@pytest.mark.parametrize("seed", seeds(4, 30))
def test_bounds_hold_when_the_proof_is_cut_off(seed):
    shop, asked = small_request(seed, capped=False)
    if (best := brute_force(shop, **asked)) is not None:
        hurried = ck.plan_cells(shop, **asked, time_limit=0, progress=False)
        assert hurried.bound <= best[0] <= hurried.moves
        recount(hurried, **asked)


@pytest.mark.parametrize("seed", seeds(4, 30))
def test_a_proof_that_buys_machines_to_fill_cells_agrees_with_brute_force(seed, monkeypatch):
    """The tabu search draws no changes, so that branch and bound must find the plan."""
    monkeypatch.setattr("cellkit.plant.plans.search._MOST_DRAWS", 0)
    shop, _ = small_request(seed, capped=False)
    asked = {"n_cells": 2, "min_size": 2, "max_size": 5, "extra": 2, "prices": {"A": 1}}
    plan = ck.plan_cells(shop, **asked, **AMPLE)
    assert (plan.moves, plan.spent, plan.proven) == (*brute_force(shop, **asked), True)


@pytest.mark.parametrize("seed", seeds(3, 30))
def test_one_program_for_all_placements_agrees_with_brute_force(seed, monkeypatch):
    """As in a larger shop, there are too many placements to settle one by one."""
    monkeypatch.setattr("cellkit.plant.plans.proof._MOST_RIVALS", 1)
    test_small_plans_agree_with_brute_force(seed, capped=True)


def test_the_example_with_more_machines(example):
    sweep = ck.sweep_extra(example, 3, up_to=4, min_size=2, max_size=4, **AMPLE)
    assert [plan.moves for plan in sweep] == [2572, 1255, 765, 391, 68]
    assert list(sweep.table["saves"]) == [0, 1317, 490, 374, 323]
    assert sweep[0].design.cells == ck.paper.table5().cells
    assert all(plan.proven for plan in sweep)


def test_one_machine_of_each_kind_is_the_plain_problem():
    shop = ck.random_shop(12, 20, 0.25, 34)
    plain = ck.minimize_moves(shop, 3, min_size=2, max_size=5, **AMPLE)
    assert ck.plan_cells(shop, 3, 2, 5, **AMPLE).moves == plain.moves and plain.proven


@pytest.mark.slow
def test_a_sweep_never_gets_worse_however_hurried():
    shop = ck.random_shop(30, 80, 0.12, seed=5)
    sweep = ck.sweep_extra(shop, 4, 6, max_size=9, time_limit=0.02, progress=False)
    assert len(sweep) == 7 and (np.diff([plan.moves for plan in sweep]) <= 0).all()
    for plan in sweep:
        recount(plan, 4, max_size=9, extra=plan.extra)


@pytest.mark.parametrize("time_limit", [0, 0.05, 0.5])
def test_nothing_idle_is_bought_however_hurried(time_limit):
    shop = ck.random_shop(40, 30, 0.06, seed=2)
    plan = ck.plan_cells(shop, 4, max_size=20, extra=30, time_limit=time_limit, progress=False)
    used = plan.operations.groupby("machine")["cell"].nunique()
    assert all(used[kind] == 1 + count for kind, count in plan.bought.items())


def test_a_seed_repeats_the_plan():
    shop = ck.random_shop(10, 20, 0.25, seed=1)
    first, second = (ck.plan_cells(shop, 3, 2, 5, 2, seed=7, **AMPLE) for _ in range(2))
    assert first.machines.equals(second.machines) and first.operations.equals(second.operations)


@pytest.mark.parametrize("huge", [1e13, 1e19, 1e-12])
@pytest.mark.parametrize("capped", [False, True])
def test_no_false_proof_beside_an_extreme_quantity(huge, capped):
    plain = ck.random_shop(8, 12, 0.3, 34)

    def plan(quantity):
        routings = {**plain.routings, "odd": ["M1", "M2"]}
        times = {part: [1.0 * (part != "odd")] * len(route) for part, route in routings.items()}
        shop = ck.Shop.from_routings(routings, {**plain.quantities, "odd": quantity}, times=times)
        return ck.plan_cells(shop, 3, max_size=4, capacity=1e6 if capped else None, **AMPLE)

    truth, found = plan(10**6 if huge > 1 else 0), plan(huge)
    assert truth.proven and found.bound <= truth.moves + 1e-6
    assert found.moves == pytest.approx(truth.moves) or not found.proven


@pytest.mark.parametrize("price", [1e16, 1e100, 1e-16])
@pytest.mark.parametrize("seed", seeds(2, 20))
def test_an_extreme_price_changes_no_proof(seed, price):
    shop, asked = small_request(seed, capped=True)
    asked |= {"prices": {"A": price, "B": 1}, "extra": 1 if price > 1 else price}
    best = brute_force(shop, **asked)
    if best is None:
        with pytest.raises(ck.InputError, match=r"^No plan exists"):
            ck.plan_cells(shop, **asked, **AMPLE)
    else:
        plan = ck.plan_cells(shop, **asked, **AMPLE)
        assert (plan.moves, plan.proven) == (best[0], True)


@pytest.mark.slow
@pytest.mark.parametrize("time_limit", [0.3, 1, 3])
def test_a_huge_price_proves_nothing_false_on_a_public_shop(shared, time_limit):
    shop = public_shop(shared, "shop_12x19", "yes")
    asked = {"extra": 1, "prices": {"1": 1e16}, "capacity": 384, "seed": 1, "progress": False}
    plan = ck.plan_cells(shop, 4, 2, 7, time_limit=time_limit, **asked)
    assert plan.bound <= 12 <= plan.moves and (plan.moves == 12 or not plan.proven)


def test_a_model_that_the_solver_refuses_proves_nothing(monkeypatch):
    refusal = OptimizeResult(status=2, message="Model error", x=None)
    monkeypatch.setattr(solver, "milp", lambda *_, **__: refusal)
    routings = {"P": ["Saw", "Mill"], "Q": ["Saw", "Mill"]}
    shop = ck.Shop.from_routings(routings, times=dict.fromkeys(routings, (6, 1)), counts={"Saw": 2})
    plan = ck.plan_cells(shop, 2, max_size=2, capacity=6, **AMPLE)
    assert (plan.moves, plan.bound, plan.proven) == (1, 0, False)
    with pytest.raises(TimeoutError):
        ck.plan_cells(shop, 4, extra=2, capacity=5, **AMPLE)


@pytest.mark.slow
def test_a_machine_for_every_cell_with_many_cells():
    shop = ck.random_shop(70, 100, 0.04, seed=1)
    asked = {"n_cells": 66, "max_size": 2, "extra": 2}
    recount(ck.plan_cells(shop, **asked, time_limit=1, progress=False), **asked)


def public_shop(shared, name, counts):
    samples = shared / "samples"
    if name == "example":
        return ck.example()
    if name == "factory_log":
        roles = {"part": "Case ID", "machine": "Resource.1", "quantity": "Work_Order_Qty"}
        return ck.read_shop(samples / "factory_log.csv", order="event_nr", bookings=False, **roles)
    if name == "shop_12x19":
        roles = {"routing": "MachineSeqOperation", "quantity": "BatchSize"}
        roles |= {"time": "TotalOperationTime", "time_per": "batch"}
        counts = "MachineData" if counts == "yes" else None
        return ck.read_shop(samples / "shop_12x19.xlsx", counts=counts, **roles)
    roles = {"alternative": "route", "routing": "sequence", "quantity": "volume"}
    return ck.read_shop(shared / "benchmarks" / "plans" / f"{name}.csv", **roles)


@pytest.mark.parametrize("row", seeds(2, 28))
def test_the_best_known_public_plans(shared, row, monkeypatch):
    case = pd.read_csv(shared / "benchmarks" / "plans" / "optima.csv").to_dict("records")[row]
    asked = {key: case[key] for key in ("n_cells", "min_size", "max_size", "extra")}
    if pd.notna(case["capacity"]):  # the search has a fixed effort, but the proof takes minutes
        asked["capacity"] = case["capacity"]
        monkeypatch.setattr("cellkit.plant.plans.search.prove", lambda *given: given[1:3])
    plan = ck.plan_cells(public_shop(shared, case["shop"], case["counts"]), **asked, **AMPLE)
    assert plan.bound <= plan.moves == case["moves"]
    recount(plan, **asked)
