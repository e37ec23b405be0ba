"""Choosing cells, moving machines and buying: each can be undone, and none loses another."""

import random
import threading
import warnings

import pytest

import cellkit as ck
from cellkit.compare.optimal.clock import Clock
from cellkit.plant.page import controller, state
from cellkit.widgets import Workbench
from tests.conftest import seeds

from .using import (
    EXAMPLE,
    buy,
    cell_of,
    choices,
    control,
    download,
    edit_table,
    fill,
    labels,
    move,
    press,
    said,
    text,
)

BY_HAND = "Your cells, changed by hand"


def test_the_advice_comes_first_and_nothing_else_is_computed(bench):
    assert bench.advice == ck.advise(bench.shop) and bench.design == bench.advice.design
    assert bench.plan is None and bench.floor is None and control(bench, "Undo").disabled
    assert text(bench).index("Form 3 cells") < text(bench).index("Go further")


def test_the_methods_are_compared_by_what_their_cells_own(bench):
    advice = bench.advice
    press(bench, "Compare with other methods")
    assert bench.advice == advice
    fill(bench, "Cells", 2)
    press(bench, "Compare with these limits")
    fill(bench, "Cells to use", "Fewest moves")
    best = ck.minimize_moves(bench.shop.without(["Inspect"]), 2, 2, 6)
    assert set(bench.advice.cells) == set(best.cells)
    assert bench.advice.shared == ("Inspect",) and bench.advice.in_one_cell == 1
    assert "100% 100% 6, 3" in text(bench) and "advice yes 94% 94% 3, 3, 3" in text(bench)
    assert "your choice: Fewest moves" in text(bench)
    press(bench, "Go back to the advice")
    assert bench.advice == advice and "your choice" not in text(bench)


@pytest.mark.parametrize("matrix", [False, True])
@pytest.mark.slow
def test_the_limits_bind_every_design_that_they_can(tmp_path, matrix):
    shop = ck.example()
    (ck.Shop.from_matrix(shop.incidence) if matrix else shop).to_csv(tmp_path / "shop.csv")
    bench = Workbench(tmp_path / "shop.csv")
    press(bench, "Edit the machine table", "Compare with other methods")
    fill(bench, "Let the advice find shared machines", False)
    for label, value in ("Cells", 2), ("Fewest types in a cell", 3), ("Most types in a cell", 4):
        fill(bench, label, value)
    press(bench, "Compare with these limits")
    fill(bench, "Cells to use", "Fewest moves")
    designs = bench.designs
    paper = designs["the paper's"]
    trimmed = designs["the paper's, trimmed to the limits"]
    assert paper.cells == ck.form_cells(bench.shop, 2).cells and max(paper.sizes) > 4
    assert sorted(trimmed.sizes) == sorted(designs["optimised"].sizes) == [3, 4]
    assert designs["yours"] == designs["optimised"]
    assert ("Buy machines" in labels(bench)) == ("See the floor" in labels(bench)) != matrix
    move(bench, bench.advice.cells[0][0], "cell 2")
    assert ("moves across a border" in said(bench)) != matrix
    fill(bench, "Most types in a cell", 1)
    press(bench, "Compare with these limits")
    assert "“Most types in a cell”" in said(bench) and "max_size" not in said(bench)


def test_the_designs_are_there_without_a_click():
    assert {"advice", "the paper's", "optimised", "yours"} <= set(Workbench(EXAMPLE).designs)


def test_a_move_by_hand_is_judged_at_once_and_can_be_undone(bench):
    advice = bench.advice
    move(bench, "Inspect", "shared")
    assert "Inspect is there already" in said(bench) and bench.advice == advice
    move(bench, "Saw", "job shop")
    # 12 shafts of 36 parts need the saw, and 10 of them were made in its cell. Those 10 and one
    # stray go straight on to the lathe, with 10 pieces each.
    assert "Now 67% of the quantity" in said(bench)
    assert "against 94%" in said(bench)
    assert bench.advice.traffic.crossing == advice.traffic.crossing + 110 == 500
    assert "500 moves across a border, against 390" in said(bench)
    move(bench, "Drill", "shared")
    press(bench, "Undo")
    assert bench.advice.remainder == ("Saw",) and bench.advice.shared == ("Inspect",)
    press(bench, "Undo")
    assert bench.advice == advice and control(bench, "Undo").disabled
    press(bench, "Redo", "Redo")
    assert bench.advice.remainder == ("Saw",) and bench.advice.shared == ("Drill", "Inspect")


def test_a_move_after_going_back_to_the_advice_keeps_the_earlier_moves(bench):
    move(bench, "Saw", "job shop")
    first = bench.advice
    press(bench, "Go back to the advice")
    assert "is kept" in said(bench)
    move(bench, "Laser", "job shop")
    assert bench.advice.remainder == ("Laser",)
    assert {BY_HAND, f"{BY_HAND} (2)"} < set(choices(bench))
    fill(bench, "Cells to use", BY_HAND)
    assert bench.advice == first


def test_a_lower_count_keeps_the_moves_and_says_what_it_did(bench):
    edit_table(bench, {"Welder": {"count": 3}})
    move(bench, "Saw", "job shop")
    move(bench, "Welder", "job shop", 1)
    assert "From" in labels(bench) and "Welder" in cell_of(bench, "Laser")
    edit_table(bench, {"Welder": {"count": 2}})
    assert {"Saw", "Welder"} <= set(bench.advice.remainder) and not bench.advice.bought
    assert "Welder" in cell_of(bench, "Laser") and "follow the table" in said(bench)
    edit_table(bench, {"Welder": {"count": 1}})
    assert bench.advice.remainder == ("Saw",) and not bench.advice.bought


@pytest.mark.slow
def test_buying_nothing_is_the_default():
    bench = Workbench(EXAMPLE)
    press(bench, "Edit the machine table", "Buy machines")
    fill(bench, "Let the advice find shared machines", False)
    fill(bench, "Cells to plan", 3)
    fill(bench, "Most machines in a cell", 4)
    press(bench, "Find what to buy")
    assert bench.plan is None and control(bench, "Go on with").label == "The advice"
    fill(bench, "Go on with", "Buy 1 more of 2")
    assert bench.plan.moves == 1255 and "1,317 moves" in text(bench)
    press(bench, "See the floor")
    assert bench.floor.layout == bench.plan
    assert "buy 1 machine" in download(bench, "report").decode().lower()
    fill(bench, "Go on with", "The advice")
    assert bench.plan is None and bench.floor is None and "1,317 moves" not in text(bench)


@pytest.fixture
def buying(bench):
    press(bench, "Buy machines", "Change the limits of the advice")
    fill(bench, "Most machines to buy", 2)
    edit_table(bench, {"Drill": {"price": 600}})
    assert control(bench, "Most money to spend").value == 600
    fill(bench, "Cost of moving one piece", 10)
    buy(bench)
    return bench


def payback(bench):
    [periods] = bench.plan.payback()["payback"]
    return periods


def test_a_purchase_outlives_every_setting(buying):
    # The two strays cross a border three times, with 10 pieces each.
    assert payback(buying) == 600 / (30 * 10)
    assert buying.advice.in_one_cell == 1 and buying.plan.shop == buying.shop
    plan = buying.plan
    for label, value in {
        "Seconds for each search": 20,
        "Largest cell to advise": 5,
        "Most money to spend": 1,
        "Cells to plan": 2,
        "Cost of moving one piece": 5,
    }.items():
        fill(buying, label, value)
        assert buying.plan == plan
    assert payback(buying) == 600 / (30 * 5)
    edit_table(buying, {"Drill": {"price": 900}, "Saw": {"x": 1, "y": 2}})
    assert payback(buying) == 900 / (30 * 5)
    press(buying, "Find what to buy")
    assert buying.plan.bought == {"Drill": 1}


@pytest.mark.slow
def test_a_purchase_outlives_a_move_and_another_count_but_its_savings_do_not(buying):
    move(buying, "Saw", "job shop")
    assert buying.advice.bought == {"Drill": 1} and buying.plan is None
    press(buying, "Undo")
    edit_table(buying, {"Lathe": {"count": 2}})
    assert buying.advice.bought == {"Drill": 1} and buying.plan is None
    assert "keeps its cells and purchases" in said(buying)


@pytest.mark.parametrize("seed", seeds(0, 6))
def test_undo_leads_back_through_every_change(bench, seed):
    pick = random.Random(seed)
    press(bench, "Change the limits of the advice", "Buy machines")

    def any_machine():
        return pick.choice(bench.shop.machines)

    changes = [
        lambda: move(bench, any_machine(), pick.choice(["a new cell", "cell 1", "shared"])),
        lambda: edit_table(bench, {any_machine(): {"count": pick.randint(1, 3)}}),
        lambda: fill(bench, "Largest cell to advise", pick.randint(3, 9)),
        lambda: fill(bench, "Cells to use", pick.choice(choices(bench))),
        lambda: press(bench, "Find what to buy"),
    ]
    choices(bench)
    seen = [(bench.shop, bench.advice, choices(bench))]
    for change in pick.choices(changes, k=8):
        change()
        seen.append((bench.shop, bench.advice, choices(bench)))
        by_hand = [name for name in seen[-2][2] if name.startswith(BY_HAND)]
        assert set(by_hand) <= set(seen[-1][2])
    for earlier in reversed(seen):
        while (bench.shop, bench.advice, choices(bench)) != earlier:
            press(bench, "Undo")


@pytest.mark.slow
def test_the_floor_is_drawn_when_its_fold_is_opened(bench):
    press(bench, "See the floor")
    floor = bench.floor
    assert "Inspect" in floor.positions.index and "Lay out the floor" not in labels(bench)
    move(bench, "Saw", "job shop")
    assert bench.floor is None and "Lay out the floor" in labels(bench)
    press(bench, "Undo")
    assert bench.floor is floor


def test_a_cancelled_search_changes_nothing(bench, monkeypatch):
    started = threading.Event()

    def endless(*arguments, **more):
        clock = Clock(120)
        started.set()
        while not clock.expired():
            started.wait()

    advice = bench.advice
    filters = warnings.filters
    press(bench, "Change the limits of the advice")
    with monkeypatch.context() as patch:
        patch.setattr(controller, "answers_the_browser", lambda: True)
        patch.setattr(state, "advise", endless)
        fill(bench, "Largest cell to advise", 2)
        assert started.wait(60)
        assert warnings.filters is filters  # the notebook's other cells keep their warnings
    press(bench, "Cancel")
    limit = control(bench, "Largest cell to advise")
    was_reset = threading.Event()
    limit.observe(lambda _: was_reset.set(), "value")
    assert limit.value == 15 or was_reset.wait(60)
    assert "cancelled" in said(bench) and bench.advice == advice
    limit.value = 2
    assert bench.advice.max_size == 2


def test_a_fault_of_ours_is_shown_and_the_page_goes_on(bench, monkeypatch, caplog):
    press(bench, "Change the limits of the advice")
    with monkeypatch.context() as patch:
        patch.setattr(state, "advise", lambda *arguments, **more: 1 / 0)
        fill(bench, "Largest cell to advise", 4)
    assert "ZeroDivisionError" in said(bench) and "Traceback" in caplog.text
    caplog.clear()
    fill(bench, "Largest cell to advise", 5)
    assert bench.advice.max_size == 5
