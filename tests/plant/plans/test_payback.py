"""What each purchase saves, against brute force and against sums that can be done by hand."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import cellkit as ck
from tests.conftest import seeds

from .twin import brute_force, small_request

AMPLE = {"time_limit": 600, "progress": False}


def with_more(shop, bought):
    counts = {name: {"count": count + bought.get(name, 0)} for name, count in shop.counts.items()}
    return shop.with_machine_table(counts)


@pytest.mark.parametrize("capped", [False, True])
@pytest.mark.parametrize("seed", seeds(1, 40))
def test_each_saving_is_the_difference_from_the_best_plan_without_it(seed, capped):
    shop, asked = small_request(seed, capped)
    asked |= {"prices": None, "extra": 3, "max_size": 3, "n_cells": 3}
    try:
        plan = ck.plan_cells(shop, **asked, **AMPLE)
    except ck.InputError:
        assert brute_force(shop, **asked) is None
        return
    asked["extra"] = 0
    for row in plan.payback().to_dict("records"):
        others = {**plan.bought, row["machine"]: 0}
        rivals = [brute_force(with_more(shop, bought), **asked) for bought in (others, {})]
        fewest = min((rival[0] for rival in rivals if rival), default=np.nan)
        assert row["moves saved"] == pytest.approx(fewest - plan.moves, nan_ok=True)
        assert row["saving is"] == ("unknown" if np.isnan(fewest) else "proven")
        both_halves = row["first half"] + row["second half"]
        assert both_halves == pytest.approx(row["moves saved"], nan_ok=True)


def test_a_purchase_that_could_not_be_judged_is_not_given_the_whole_saving(example):
    plan = ck.plan_cells(example, 3, 2, 4, extra=2, **AMPLE)
    hurried = replace(plan, settings=plan.settings | {"time_limit": 0})
    assert len(plan.bought) == 2 and hurried.payback()["moves saved"].isna().all()
    assert "it is not judged" in hurried.summary()


@pytest.mark.slow
def test_a_saving_against_an_unproven_plan_is_an_upper_limit(tmp_path):
    """With more than 12 cells there is no branch and bound, so that nothing is proven."""
    routings = {f"P{line}": ["Saw", f"Mill {line}", f"Drill {line}"] for line in range(13)}
    shop = ck.Shop.from_routings(routings)
    plan = ck.plan_cells(shop, 13, extra=10, prices={"Saw": 10}, move_cost=1, **AMPLE)
    (row,) = plan.payback().to_dict("records")
    assert (row["saving is"], row["payback is"]) == ("at most", "at least")
    assert plan.total_saving.moves >= 1 and not plan.total_saving.proven
    for words in "It saves at most", "needs at least", "Buying saves at most":
        assert words in plan.summary()
    plan.to_excel(tmp_path / "plan.xlsx")
    sheet = pd.read_excel(tmp_path / "plan.xlsx", "Payback", engine="openpyxl")
    assert (sheet["saving is"][0], sheet["payback is"][0]) == ("at most", "at least")


def test_a_sweep_does_not_state_a_saving_against_an_unproven_plan(example):
    sweep = ck.sweep_extra(example, 3, 1, 2, 4, **AMPLE)
    doubtful = replace(sweep, plans=(replace(sweep[0], proven=False), sweep[1]))
    assert "at most" not in sweep.summary() and "at most 1,317" in doubtful.summary()


def two_lines(quantities):
    """Mill parts and drill parts, which all need the one saw."""
    routings = {
        f"P{index}": ["Saw", "Drill" if index >= 8 else "Mill"] for index in range(len(quantities))
    }
    return ck.Shop.from_routings(
        routings,
        dict(zip(routings, quantities, strict=True)),
        times=dict.fromkeys(routings, (0.5, 1)),
        machine_table={"Saw": {"price": 900, "capacity": 2000}},
    )


def test_price_saving_payback_and_load():
    shop = two_lines([100] * 8 + [10] * 12)
    plan = ck.plan_cells(shop, 2, max_size=2, extra=1000, move_cost=2.5)
    (row,) = plan.payback().to_dict("records")
    assert (row["machine"], row["moves saved"], row["saving"], row["payback"]) == (
        "Saw",
        120,
        300,
        3,
    )
    assert (row["load"], row["utilization"], row["holds"]) == (460, 0.23, True)
    assert (row["first half"], row["second half"]) == (60, 60)
    assert "needs 3 periods to pay back its price of 900" in plan.summary()
    assert "23% of the capacity on hand. So these machines are already idle" in plan.summary()
    assert plan.payback(move_cost=5, prices={"Saw": 300})["payback"].tolist() == [0.5]
    assert plan.payback(move_cost=0)["payback"].tolist() == [np.inf]


def test_a_saving_that_rests_on_one_part_does_not_hold():
    plan = ck.plan_cells(two_lines([100] * 8 + [200] + [1] * 11), 2, max_size=2, extra=1000)
    assert plan.payback()["holds"].tolist() == [False]
    assert "does not hold on both" in plan.summary() and "`move_cost=...`" in plan.summary()


def test_a_machine_that_only_fills_a_cell_is_named():
    shop = ck.Shop.from_routings({"P": ["Saw", "Mill", "Drill", "Lathe"]})
    plan = ck.plan_cells(shop, 2, 2, 4, extra=2, prices={"Saw": 1})
    assert plan.moves == 0 and "Think twice before buying Saw in cell" in plan.summary()


def test_a_plan_that_buys_nothing_has_an_empty_table(example):
    table = ck.plan_cells(example, 2).payback(move_cost=1)
    assert table.empty and "payback" in table


@pytest.mark.parametrize("asked", [{"move_cost": -1}, {"move_cost": "dear"}, {"prices": {"Z": 1}}])
def test_bad_arguments_are_named(example, asked):
    with pytest.raises(ck.InputError, match=next(iter(asked))):
        ck.plan_cells(example, 2).payback(**asked)
