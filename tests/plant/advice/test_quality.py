"""Advice on plants whose true cells are known, and on plants that have none."""

import numpy as np
import pytest

import cellkit as ck
from tests.conftest import seeds

from .conftest import advise
from .plants import KINDS, Recipe, make_plant, varied_plant
from .recount import check_rules

QUICK_KINDS = ("plain", "capacities", "no routings")


@pytest.mark.parametrize("seed", seeds(1, 4))
@pytest.mark.parametrize(
    "kind",
    [pytest.param(kind, marks=() if kind in QUICK_KINDS else pytest.mark.slow) for kind in KINDS],
)
def test_finds_every_service_and_owns_as_much_as_the_true_cells(kind, seed):
    plant = varied_plant(kind, seed)
    advice = advise(plant.shop)
    check_rules(advice)
    assert advice.in_one_cell >= plant.owned - 0.02
    if not advice.too_few_parts:
        assert set(plant.services) <= set(advice.shared)
    if kind == "capacities":
        assert advice.stations["utilization"].max() < 1


@pytest.mark.parametrize("seed", seeds(1, 4))
def test_finds_the_true_cells_and_leaves_the_job_shop(seed):
    recipe = Recipe(cells=3, parts=900, stray=0.05, job_shop=25, job_shop_parts=0.5)
    plant = make_plant(recipe, seed)
    advice = advise(plant.shop)
    assert set(map(frozenset, advice.cells)) == set(map(frozenset, plant.cells))
    assert set(advice.shared) == set(plant.services)
    assert set(advice.remainder) == set(plant.job_shop)
    assert advice.verdict == "some" and "keep the rest as a job shop" in advice.headline
    assert advice.unseen == pytest.approx(advice.in_one_cell, abs=0.05)


@pytest.mark.parametrize("seed", seeds(1, 6))
def test_a_large_random_shop_has_no_cells(seed):
    advice = advise(ck.random_shop(20 + 15 * seed, 1500, 5 / (20 + 15 * seed), seed))
    assert (advice.verdict, advice.cells, advice.shared) == ("none", (), ())
    assert advice.remainder == advice.shop.machines


@pytest.mark.parametrize("seed", seeds(1, 8))
def test_luck_in_a_small_random_shop_is_not_called_cells(seed):
    advice = advise(ck.random_shop(12, 20, 0.2, seed))
    check_rules(advice)
    assert advice.verdict != "cells" and advice.too_few_parts


@pytest.mark.parametrize("seed", seeds(6, 120))
def test_the_rules_hold_in_odd_little_shops(seed):
    """Repeats, copies, idle machines, empty routings, zeros, other routes and tight capacities."""
    rng = np.random.default_rng(seed)
    machines = [f"M{number}" for number in range(rng.integers(1, 10))]

    def route(least):
        return rng.choice(machines, rng.integers(least, 5)).tolist()

    routings = {"P": route(1)} | {f"P{number}": route(0) for number in range(rng.integers(9))}
    alternatives = {part: [route(1)] for part in routings if routings[part] and seed % 3 == 0}
    table = {name: {"count": rng.integers(1, 4)} for name in machines}
    if seed % 2:
        table = {name: row | {"capacity": rng.integers(5, 40)} for name, row in table.items()}
    shop = ck.Shop.from_routings(
        routings,
        {part: rng.integers(6) for part in routings},
        machines,
        alternatives=alternatives,
        times={part: dict.fromkeys(machines, 2.0) for part in routings},
        machine_table=table,
    )
    max_size = int(rng.integers(2, 8))
    advice = advise(shop, max_size=max_size)
    check_rules(advice, max_size)
    stations = advice.stations
    divided = stations[stations["machine"].duplicated(keep=False)]
    assert not (divided["utilization"] > 1 + 1e-6).any()


def test_the_sample_export_has_its_six_lines_and_three_services(shared):
    columns = {"time": "Run Hrs/Pc", "setup": "Setup Hrs", "lot": "Lot Size"}
    file = shared / "samples" / "synthetic_erp_export.csv"
    advice = advise(ck.read_shop(file, quantity="Annual Qty", **columns))
    check_rules(advice)
    assert advice.shared == ("INSPECT", "OSP-HEATTREAT", "PAINT-BOOTH")
    assert sorted(map(len, advice.cells)) == [9, 9, 9, 11, 11, 11]
    assert (advice.verdict, round(advice.in_one_cell, 2)) == ("cells", 0.85)
    assert (advice.moves.total, advice.moves.crossing) == (1_997_129, 773_351)
    assert advice.method == "Oh and Cho's method" and not advice.uncertain
    judged = ck.judge_cells(advice.shop, ck.form_cells(advice.shop))
    assert (judged.shared, judged.headline) == (advice.shared, advice.headline)


@pytest.mark.parametrize("seed", seeds(1, 5))
def test_the_23_machines_of_the_12_by_19_shop_own_all_parts(shared, seed):
    columns = {"routing": "MachineSeqOperation", "quantity": "BatchSize", "counts": "MachineData"}
    advice = advise(ck.read_shop(shared / "samples" / "shop_12x19.xlsx", **columns), seed=seed)
    check_rules(advice)
    assert advice.in_one_cell == 1 and advice.too_few_parts and advice.verdict == "cells"


@pytest.mark.filterwarnings("ignore::cellkit.InputWarning")
@pytest.mark.parametrize("typed", [True, pytest.param(False, marks=pytest.mark.slow)])
@pytest.mark.parametrize("log", ["factory", pytest.param("production", marks=pytest.mark.slow)])
def test_the_real_logs_share_their_services_and_promise_little(shared, log, typed):
    if log == "factory":
        columns = {"part": "Case ID", "machine": "Resource.1", "quantity": "Work_Order_Qty"}
        file = shared / "samples" / "factory_log.csv"
        shop = ck.read_shop(file, order="event_nr", bookings=True, **columns)
    else:
        columns = {"part": "CaseID", "machine": "Resource", "quantity": "Work Order  Qty"}
        file = shared / "samples" / "production_log.xlsx"
        shop = ck.read_shop(file, start="Start", end="Complete", bookings=True, **columns)
    if typed:
        turn_mills = [name for name in shop.machines if "Turning & Milling" in name]
        shop = shop.with_machine_table({name: {"type": "Turn-mill"} for name in turn_mills})
    advice = advise(shop)
    check_rules(advice)
    services = {"Quality Check 1", "Packing", "Machine 7- Laser Marking", "Machine 1 - Lapping"}
    assert set(advice.shared) == services
    assert advice.verdict == "some" and advice.headline.startswith("Expect little")
    assert advice.in_one_cell > 0.65
    assert advise(shop, seed=1).headline == advice.headline
