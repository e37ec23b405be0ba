"""What a plan says, draws and saves."""

import json
import pickle
import threading
from dataclasses import replace

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest

import cellkit as ck
from cellkit.compare.optimal.clock import cancellable

from .twin import recount


@pytest.fixture(scope="module")
def sweep():
    return ck.sweep_extra(ck.example(), 3, up_to=2, min_size=2, max_size=4)


@pytest.fixture(scope="module")
def loaded():
    """Two lines share a saw that is too small for both, and part R may avoid it."""
    routings = {"P": ["<b>Saw", "$Mill$"], "Q": ["<b>Saw", "=Drill"], "R": ["<b>Saw", "=Drill"]}
    shop = ck.Shop.from_routings(
        routings,
        {"P": 10, "Q": 20, "R": 5},
        alternatives={"R": {"by hand": ["=Drill"]}},
        times={part: {"<b>Saw": 4, "$Mill$": 1, "=Drill": 2} for part in routings},
    )
    return ck.plan_cells(shop, 2, 2, 2, extra=70, prices={"<b>Saw": 50}, capacity=90)


def test_the_summary_says_what_to_buy_where_and_why(example):
    plan = ck.plan_cells(example, 3, min_size=2, max_size=4, extra=1)
    ((kind, count),) = plan.bought.items()
    first, second = plan.machines.columns[plan.machines.loc[kind] > 0]
    text = repr(plan)
    assert (
        f"Buy {count} more of machine {kind}, to have 1 in cell {first} and 1 in cell {second}."
        in text
    )
    assert "Buying saves 1,317 moves, or 22% of" in text and "Proven" in text


def test_routes_prices_and_loads_are_told(loaded):
    recount(loaded, 2, 2, 2, 70, {"<b>Saw": 50}, 90)
    text = repr(loaded)
    assert (
        "That costs 50 of the 70" in text
        and "Another route is taken by 1 part: R (by hand)" in text
    )
    assert "at 89% of its capacity" in text and "Without buying, no plan" in text
    assert "<b>Saw" not in loaded._repr_html_() and "&lt;b&gt;Saw" in loaded._repr_html_()


def test_a_useless_budget_and_a_cell_that_owns_nothing_are_flagged():
    shop = ck.Shop.from_routings({"P": ["Saw", "Mill"]}, machines=["Press"])
    text = repr(ck.plan_cells(shop, 2, extra=3))
    assert "Buy nothing" in text and "Cell 2 owns no part" in text and "`advise(shop)`" in text
    assert "No work goes to Press in cell 2" in text


def test_every_summary_can_be_written_in_windows_code_pages(sweep, loaded, example):
    with_copies = example.with_machine_table({"2": {"count": 3}, "7": {"role": "shared"}})
    plan = ck.plan_cells(with_copies, 2, 2, 5, extra=1)
    lines = [ck.line_up(example.flow), ck.line_up(np.ones((45, 45)), method="hollier2")]
    placed = ck.place(example.flow, example.flow)
    for result in sweep, loaded, plan, ck.lay_out(plan), placed, *lines:
        text = str(result)
        assert text.encode("cp1252") and text.encode("cp949") and text.replace("×", "").isascii()
        assert "#" not in text and "bound" not in text


def test_an_unproven_plan_says_so():
    plan = ck.plan_cells(ck.random_shop(40, 80, 0.1, 1), 5, max_size=9, time_limit=0)
    assert not plan.proven and "Not proven best" in repr(plan) and "time limit" in repr(plan)


def test_a_plan_cannot_be_changed(loaded):
    before = repr(loaded)
    table = loaded.machines
    table.iloc[:] = 9
    with pytest.raises(AttributeError):
        loaded.proven = False
    with pytest.raises(TypeError):
        loaded.bought["Saw"] = 1
    assert repr(loaded) == before


@pytest.mark.parametrize("time_limit", [0, 600])
@pytest.mark.parametrize("extra", [0, 1, 3])
def test_a_record_gives_back_the_plan_with_no_search(example, extra, time_limit):
    shop = example.with_machine_table({"7": {"role": "shared"}})
    asked = {"prices": dict.fromkeys(shop.machines, 1), "move_cost": np.float32(2)}
    plan = ck.plan_cells(shop, np.int64(3), 2, 4, extra, time_limit=time_limit, **asked)
    record = json.loads(json.dumps(plan.record(), allow_nan=False))
    stop = threading.Event()
    stop.set()
    with cancellable(stop):  # any search would now raise an error
        for again in ck.Plan.restored(plan, record), pickle.loads(pickle.dumps(plan)):
            assert again == plan and repr(again) == repr(plan) and again.record() == plan.record()
            assert again.payback().equals(plan.payback())
            assert replace(again, move_cost=4).payback().equals(plan.payback(move_cost=4))


def test_copies_get_names_that_no_machine_has():
    shop = ck.Shop.from_routings({"P": ["A", "A #1"], "Q": ["A", "B"]})
    design = ck.plan_cells(shop, 2, 2, 2, extra=1).design
    assert design.moves == 0 and len(set(design.shop.machines)) == 4


def test_the_design_is_a_plain_one(sweep, tmp_path):
    design = sweep[2].design
    assert ck.evaluate(design.shop, design.cells).moves == 765
    assert ck.compare({"plan": design, "paper": ck.paper.table5()}).loc[
        "inter_cell_moves"
    ].tolist() == [765, 2572]
    assert not ck.traveling_parts(design).empty and not ck.shared_machines(design).empty
    for draw in ck.plots.matrix, ck.plots.flow:
        draw(design).figure.canvas.draw()
    plt.close("all")
    design.to_excel(tmp_path / "design.xlsx")
    assert ck.read_design(tmp_path / "design.xlsx").cells == design.cells


def test_the_workbook_has_machines_purchases_operations_and_loads(loaded, tmp_path):
    loaded.to_excel(path := tmp_path / "plan.xlsx")
    book = pd.read_excel(path, sheet_name=None, engine="openpyxl")
    assert book["Placement"].to_numpy().tolist() == loaded.placement.to_numpy().tolist()
    assert book["Purchases"].iloc[0].tolist()[:4] == ["<b>Saw", 1, 1, 50]
    assert book["Plan operations"]["machine"].tolist() == loaded.operations["machine"].tolist()
    assert book["Loads"]["load"].sum() == 40 + 10 + 80 + 40 + 10
    assert ck.read_design(path).cells == loaded.design.cells


def test_the_pictures_show_the_plans_numbers(sweep, loaded):
    ax = ck.plots.moves_by_extra(sweep)
    assert [bar.get_width() for bar in ax.containers[0]] == [2572, 1255, 765]
    assert f"+ machine {next(iter(sweep[1].bought))}" in ax.texts[1].get_text()
    ax = ck.plots.loads(loaded)
    ax.figure.canvas.draw()
    used, offered = ([bar.get_width() for bar in bars] for bars in ax.containers)
    assert sorted(used) == [10, 40, 50, 80] and offered == [90] * 4
    plt.close("all")
    with pytest.raises(ck.InputError, match="Loads need times"):
        ck.plots.loads(sweep[0])


def test_the_slider_shows_the_plan_for_its_budget(sweep):
    slider = ck.widgets.BudgetSlider(sweep)
    slider.budget.value = 2
    assert slider.plan.moves == 765 and "765 inter-cell moves" in slider._view.value
