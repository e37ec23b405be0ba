"""A verdict rests on evidence, and no accident steers it."""

import json

import numpy as np
import pytest

import cellkit as ck
from tests.conftest import seeds

from .conftest import advise, two_lines
from .plants import renamed, small_plant


def noise(seed, parts=20, machines=20):
    """Random routings of two or three machines."""
    rng = np.random.default_rng(seed)
    lengths = rng.integers(2, 4, parts)
    return {f"P{i}": rng.choice(machines, n, replace=False).tolist() for i, n in enumerate(lengths)}


def says_form(advice):
    return advice.verdict == "cells" or advice.headline.startswith("Form")


def shop_12_by_19(shared, **options):
    file = shared / "samples" / "shop_12x19.xlsx"
    return ck.read_shop(file, routing="MachineSeqOperation", quantity="BatchSize", **options)


@pytest.mark.parametrize("seed", seeds(1, 6))
def test_noise_never_gets_form_cells(seed):
    routings = noise(seed)
    shop = ck.Shop.from_routings(routings)
    advice = advise(shop)
    assert advice.headline.startswith("Be careful")
    machine = advice.cells[0][0]
    orders = {f"{part}/{n}": route for part, route in routings.items() for n in range(10)}
    as_orders = ck.Shop.from_routings(orders, products={o: o.split("/")[0] for o in orders})
    others = [
        ck.judge_cells(shop, advice),
        ck.judge_cells(shop, advice.cells),
        ck.judge_cells(shop, advice.placement),
        ck.judge_cells(shop, ck.form_cells(shop)),
        advice.moved(machine, 2).moved(machine, 1),
        ck.judge_cells(ck.Shop.from_routings(routings, dict(shop.quantities) | {"P0": 2}), advice),
        advise(shop, time_limit=0),
        advise(as_orders),
        ck.judge_cells(as_orders, advice.cells),
    ]
    assert not any(map(says_form, others))
    assert others[-1].too_few_parts


@pytest.mark.parametrize("seed", seeds(1, 6))
@pytest.mark.parametrize("parts", [30, pytest.param(200, marks=pytest.mark.slow)])
def test_nor_does_noise_whose_types_can_stand_in_several_cells(parts, seed):
    shop = ck.Shop.from_routings(noise(seed, parts, 10), counts=dict.fromkeys(range(10), 3))
    advice = advise(shop)
    assert not says_form(advice) and not says_form(ck.judge_cells(shop, advice.placement))


@pytest.mark.parametrize("seed", seeds(1, 3))
def test_a_failed_test_stays_failed(shared, seed):
    advice = advise(shop_12_by_19(shared), seed=seed)
    machine = advice.cells[0][0]
    assert advice.in_one_cell > 0.8 and advice.unseen < advice.by_chance + 0.1
    assert advice.headline.startswith("Be careful")
    assert advice.moved(machine, 2).moved(machine, 1).headline == advice.headline
    assert not says_form(ck.judge_cells(advice.shop, advice.placement))


def test_judging_advice_again_changes_nothing(lines):
    assert str(ck.judge_cells(lines.shop, lines)) == str(lines)
    restored = ck.Advice.restored(lines, json.loads(json.dumps(lines.record())))
    assert (str(restored), restored.settings) == (str(lines), lines.settings)


def test_cells_that_the_time_left_untested_are_not_advised():
    advice = advise(two_lines(), time_limit=0)
    assert advice.in_one_cell > 0.9 and advice.headline.startswith("Be careful")
    assert not says_form(advice.moved("Saw", 2).moved("Saw", 1))


@pytest.mark.parametrize(("parts", "verdict"), [(4, "some"), (40, "cells")])
def test_given_cells_need_enough_parts(parts, verdict):
    shop = ck.Shop.from_routings({f"P{i}": [["A", "B"], ["C", "D"]][i % 2] for i in range(parts)})
    assert ck.judge_cells(shop, [["A", "B"], ["C", "D"]]).verdict == verdict


@pytest.mark.parametrize("seed", seeds(1, 6))
def test_neither_the_seed_nor_the_names_of_parts_decide(seed):
    shop = small_plant(seed).shop
    advice = advise(shop)
    assert str(advise(shop, seed=1)) == str(advice)
    other = advise(renamed(shop, seed))
    assert (other.cells, other.verdict) == (advice.cells, advice.verdict)
    assert other.unseen == pytest.approx(advice.unseen)


@pytest.mark.parametrize(("strays", "is_close"), [(10, False), (28, True), (32, True), (50, False)])
def test_a_close_call_is_in_the_headline(strays, is_close):
    routings = {f"P{i}": [["A", "B", "C"], ["D", "E", "F"]][i % 2] for i in range(100 - strays)}
    routings |= {f"S{i}": ["X", "Y", "Z"] for i in range(strays)}
    advice = ck.judge_cells(ck.Shop.from_routings(routings), [list("ABC"), list("DEF")])
    assert (advice.verdict == "cells") == (strays < 30)
    assert ("close call" in advice.headline) == is_close


@pytest.mark.parametrize(("capacity", "verdict"), [(250, "some"), (300, "some"), (330, "cells")])
def test_an_overloaded_station_holds_the_verdict_back(capacity, verdict):
    advice = advise(two_lines(machine_table={"Saw": {"capacity": capacity}}))
    assert advice.verdict == verdict
    assert ("Saw in cell 1" in advice.headline) == (verdict == "some") != says_form(advice)


@pytest.mark.parametrize("minutes", [384, 480])
def test_the_12_by_19_shop_is_divided_with_time_to_spare(shared, minutes):
    shop = shop_12_by_19(shared, counts="MachineData", time="TotalOperationTime", time_per="batch")
    advice = advise(shop.with_machine_table({m: {"capacity": minutes} for m in shop.machines}))
    assert advice.in_one_cell > 0.95 and advice.stations["utilization"].max() < 1
