"""Choosing cells, moving machines, buying, and cancelling a search."""

import threading

import pytest

import cellkit as ck
from cellkit.compare.optimal.clock import Clock
from cellkit.plant.page import options, runner
from cellkit.widgets import Workbench

from .using import EXAMPLE, cell_of, download, edit_table, move, text


@pytest.fixture
def planned():
    """The paper's example in 3 cells of 2 to 4 machines, with its plans."""
    bench = Workbench(EXAMPLE)
    bench.n_cells.value = 3
    bench.max_size.value = 4
    bench.form.click()
    bench.buying.max_size.value = 4
    bench.buying.find.click()
    return bench


def test_the_advice_comes_first_and_nothing_else_is_computed(bench):
    assert bench.advice == ck.advise(bench.shop) and bench.design == bench.advice.design
    assert bench.plan is None and bench.floor is None
    assert text(bench).index("Form 3 cells") < text(bench).index("Go further")


def test_the_methods_are_compared_by_what_their_cells_own(bench):
    advice = bench.advice
    bench.comparing.opener.value = True
    assert bench.advice is advice
    bench.n_cells.value = 2
    bench.comparing.again.click()
    bench.comparing.choice.label = "Fewest moves"
    assert bench.design == ck.minimize_moves(bench.shop.without(["Inspect"]), 2, 2, 6)
    assert bench.advice.shared == ("Inspect",) and bench.advice.in_one_cell == 1
    assert "Fewest movesyes100%100%6, 3" in text(bench) and "adviceyes94%94%3, 3, 3" in text(bench)
    assert "your choice: Fewest moves" in text(bench)
    bench.verdict.back.click()
    assert bench.advice is advice and "your choice" not in text(bench)


@pytest.mark.parametrize("matrix", [False, True])
@pytest.mark.slow
def test_the_limits_bind_every_design_that_they_can(tmp_path, matrix):
    shop = ck.example()
    (ck.Shop.from_matrix(shop.incidence) if matrix else shop).to_csv(tmp_path / "shop.csv")
    bench = Workbench(tmp_path / "shop.csv")
    bench.n_cells.value = 2
    bench.min_size.value = 3
    bench.max_size.value = 4
    bench.form.click()
    designs = bench.designs
    paper = designs["the paper's"]
    trimmed = designs["the paper's, trimmed to the limits"]
    best = designs["optimised"]
    assert paper == ck.form_cells(bench.shop, 2) and max(paper.sizes) > 4
    assert sorted(trimmed.sizes) == sorted(best.sizes) == [3, 4]
    assert designs["yours"] == best and best.proven
    assert (bench.buying.layout.display == "none") == matrix
    assert (bench.laying_out.layout.display == "none") == matrix
    move(bench, best.cells[0][0], "cell 2")
    assert ("moves across a border" in bench.moving.echo.value) != matrix


def test_a_move_by_hand_is_judged_at_once_and_can_be_undone(bench):
    advice = bench.advice
    move(bench, "Inspect", "shared")
    assert "Inspect is there already" in bench.moving.message.value and bench.advice is advice
    move(bench, "Saw", "job shop")
    # 12 shafts of 36 parts need the saw, and 10 of them were made in its cell. Those 10 and one
    # stray go straight on to the lathe, with 10 pieces each.
    assert "Now 67% of the quantity" in bench.moving.echo.value
    assert "against 94%" in bench.moving.echo.value and "rise by 110" in bench.moving.echo.value
    move(bench, "Drill", "shared")
    assert bench.advice.remainder == ("Saw",) and bench.advice.shared == ("Drill", "Inspect")
    bench.undo.click()
    assert bench.advice is advice and bench.moving.echo.value == ""


def test_some_machines_of_a_type_can_be_moved(bench):
    edit_table(bench, {"Welder": {"count": 3}})
    bench.machine.value = "Welder"
    bench.moving.count.value = 1
    move(bench, "Welder", "a new cell")
    placement = bench.advice.placement
    assert sorted(placement["count"][placement["machine"] == "Welder"])[0] == 1
    assert ("Welder",) in bench.advice.cells and "Welder" in cell_of(bench, "Laser")
    assert bench.moving.source.layout.display is None


@pytest.mark.slow
def test_buying_nothing_is_the_default(planned):
    assert planned.plan is None and planned.buying.chosen.index == 0
    planned.buying.chosen.label = "Buy 1 more of 2"
    assert (planned.design.moves, planned.plan.moves) == (2572, 1255)
    assert "1,317 moves" in planned.buying._plan.value and planned.move.disabled
    planned.laying_out.place.click()
    assert planned.floor.design == planned.plan.design
    report = download(planned.downloading, planned.downloading.report).decode()
    assert "buy 1 machine" in report.lower()


@pytest.mark.slow
def test_prices_make_the_budget_money_and_give_a_payback(bench):
    bench.buying.up_to.value = 2
    edit_table(bench, {"Drill": {"price": 600}})
    assert bench.buying.up_to.value == 600 and "money" in bench.buying.up_to.description
    bench.buying.move_cost.value = 10
    bench.buying.find.click()
    bench.buying.chosen.label = "Buy 1 more of Drill"
    # The two strays cross a border three times, with 10 pieces each.
    assert bench.plan.payback()["payback"].tolist() == [600 / (30 * 10)]
    assert bench.advice.in_one_cell == 1 and bench.advice.shared == ("Inspect",)


@pytest.mark.parametrize(
    ("change", "left"),
    [
        (lambda bench: setattr(bench.buying.chosen, "index", 1), "design plan"),
        (lambda bench: setattr(bench.buying.chosen, "index", 0), "design"),
        (lambda bench: setattr(bench.buying.up_to, "value", 2), "design"),
        (lambda bench: setattr(bench.comparing.choice, "index", 0), "design"),
        (lambda bench: edit_table(bench, {"1": {"count": 2}}), "design"),
        (lambda bench: setattr(bench.loader.form.columns["quantity"], "value", False), ""),
    ],
)
@pytest.mark.slow
def test_a_change_clears_all_that_rests_on_it(planned, change, left):
    planned.buying.opener.value = True
    planned.buying.chosen.index = 2
    planned.laying_out.place.click()
    assert "1,317 moves" in text(planned)
    change(planned)
    assert [name for name in ("design", "plan", "floor") if getattr(planned, name)] == left.split()
    assert "1,317 moves" not in text(planned)


@pytest.mark.slow
def test_the_floor_is_drawn_when_its_fold_is_opened(bench):
    bench.laying_out.opener.value = True
    assert "<img" in bench.laying_out.view.value and "Inspect" in bench.floor.positions.index
    move(bench, "Saw", "job shop")
    assert bench.laying_out.view.value == "" and bench.laying_out.place.layout.display is None


@pytest.mark.slow
def test_the_controls_of_earlier_versions_still_work(tmp_path):
    bench = Workbench(EXAMPLE)
    assert {"the paper's", "optimised", "yours"} <= set(bench.designs)
    bench.aside.value = ("5",)
    bench.n_cells.value = 3
    bench.form.click()
    assert bench.design == ck.minimize_moves(ck.example().without([5]), 3, 2)
    bench.machine.value = "7"
    bench.cell.value = 1
    bench.move.click()
    assert "7" in bench.advice.cells[1]

    target = tmp_path / "cells.xlsx"
    target.write_text("older work", "utf-8")
    bench.file.value = str(target)
    bench.save.click()
    assert target.read_text("utf-8") == "older work" and "Save again" in bench.saving.echo.value
    bench.save.click()
    assert ck.read_design(target) == bench.design
    bench.max_size.value = 1
    bench.form.click()
    assert "“Most machines”" in bench.message.value and "max_size" not in bench.message.value


def test_a_cancelled_search_changes_nothing(bench, monkeypatch):
    started = threading.Event()

    def endless(*arguments, **more):
        clock = Clock(120)
        started.set()
        while not clock.expired():
            started.wait()

    advice = bench.advice
    with monkeypatch.context() as patch:
        patch.setattr(runner, "answers_the_browser", lambda: True)
        patch.setattr(options, "advise", endless)
        bench.tuning.largest_cell.value = 2
        assert started.wait(60) and bench.tuning.progress.layout.display is None
        bench.tuning.cancel.click()
        bench._desk.runner._worker.submit(print).result(60)
    assert "cancelled" in bench.tuning.message.value
    assert bench.advice is advice and bench.tuning.largest_cell.value == 15
    bench.tuning.largest_cell.value = 2
    assert bench.advice.settings["max_size"] == 2 and bench.tuning.message.value == ""


def test_a_fault_of_ours_is_shown_and_the_page_goes_on(bench, monkeypatch):
    with monkeypatch.context() as patch, pytest.raises(ZeroDivisionError):
        patch.setattr(options, "advise", lambda *arguments, **more: 1 / 0)
        bench.tuning.largest_cell.value = 4
    assert "ZeroDivisionError" in bench.tuning.message.value
    bench.tuning.largest_cell.value = 5
    assert bench.advice.settings["max_size"] == 5
