"""The downloaded workbook restores the work, with no search."""

import random

import pytest

import cellkit as ck
from cellkit.plant.page import state
from cellkit.widgets import Workbench
from tests.conftest import seeds

from .shops import ODD_NAMES, TABLE, three_lines
from .using import (
    STORED,
    buy,
    cell_of,
    choices,
    control,
    download,
    edit_table,
    edited,
    fill,
    is_unsaved,
    move,
    press,
    said,
    set_beside,
    text,
    uploaded,
)

pytestmark = pytest.mark.filterwarnings("error::cellkit.InputWarning")
SEARCHES = "advise", "sweep_extra", "lay_out", "minimize_moves", "minimize_exceptions"


def assert_restores(bench):
    """Upload the workbook to a new page on which nothing can be searched for."""
    names = choices(bench)
    data = download(bench, "workbook")
    with pytest.MonkeyPatch.context() as patch:
        for search in SEARCHES:
            patch.delattr(state, search)
        again = uploaded(data, "cells.xlsx")
        assert said(again) == "" and not is_unsaved(again) and not is_unsaved(bench)
        assert choices(again) == names and again.shop == bench.shop
        assert (again.advice, again.plan) == (bench.advice, bench.plan)
        assert download(again, "report") == download(bench, "report")
        assert download(again, "workbook") == data
    return again


def test_the_advice_and_cells_that_are_not_on_show_come_back(bench):
    assert is_unsaved(bench) and not is_unsaved(Workbench())
    move(bench, "Saw", "job shop")
    by_hand = bench.advice
    press(bench, "Go back to the advice")
    again = assert_restores(bench)
    assert again.advice.unseen == bench.advice.unseen is not None
    fill(again, "Cells to use", "Your cells, changed by hand")
    assert again.advice == by_hand and is_unsaved(again)
    press(again, "Undo")
    assert not is_unsaved(again)


@pytest.mark.parametrize("seed", seeds(0, 6))
def test_any_work_comes_back(tmp_path, seed):
    pick = random.Random(seed)
    routings = {f"{k:03}": pick.sample(ODD_NAMES, pick.randint(1, 4)) for k in range(14)}
    shop = ck.Shop.from_routings(routings, {part: pick.randint(1, 99) for part in routings})
    (ck.Shop.from_matrix(shop.incidence) if seed % 4 == 1 else shop).to_excel(tmp_path / "a.xlsx")
    bench = Workbench(tmp_path / "a.xlsx")
    first, second, third = pick.sample(shop.machines, 3)
    joined = {"type": "both"}
    edit_table(bench, {first: joined, second: joined, third: {"count": 2, "price": 0.1 + seed}})
    press(bench, "Change the limits of the advice")
    fill(bench, "Largest cell to advise", pick.randint(3, 6))
    if seed % 2 == 0:
        press(bench, "Buy machines", "Find what to buy")
    fill(bench, "Cells to use", pick.choice(choices(bench)))
    for _ in range(seed % 3):
        move(bench, pick.choice(bench.shop.machines), pick.choice(["a new cell", "job shop"]))
    assert_restores(bench)


@pytest.mark.slow
def test_a_plan_comes_back_with_its_payback(bench):
    edit_table(bench, {"Drill": {"price": 600}})
    buy(bench)
    fill(bench, "Cost of moving one piece", 10)
    assert assert_restores(bench).plan.payback()["payback"].tolist() == [2]
    data = download(bench, "workbook")
    assert ck.read_layout(data) == bench.plan
    assert ck.lay_out(ck.read_design(data), positions=data).distance == bench.floor.distance
    assert ck.read_shop(data) == bench.shop
    assert ck.read_floor(data).positions.equals(bench.floor.positions)


@pytest.mark.slow
def test_edits_to_the_workbook_are_honoured_or_named(bench):
    def change(book):
        set_beside(book["Placement"], "Saw", "cell", "remainder")
        set_beside(book["Machine table"], "Lathe", "price", 250)
        set_beside(book["Floor"], "Lathe", "x", 77)
        set_beside(book["Machines"], "Saw", "cell", 9)
        set_beside(book["Page"], "largest_cell", 1, 3)

    move(bench, "Laser", "job shop")
    press(bench, "Go back to the advice")
    again = uploaded(edited(download(bench, "workbook"), change), "cells.xlsx")
    assert again.advice.remainder == ("Saw",) and again.shop.prices == {"Lathe": 250}
    assert again.floor.positions.loc["Lathe", "x"] == 77
    assert "sheet Machines was edited" in said(again) and "sheet Page was" in said(again)
    assert "Your cells, changed by hand" in choices(again)


def test_saving_to_a_path_replaces_only_what_cellkit_wrote(bench, tmp_path):
    target = tmp_path / "cells.xlsx"
    target.write_text("older work", "utf-8")
    press(bench, "Save to a path")
    fill(bench, "Path of the workbook", f' "{target}" ')  # as Windows copies it
    press(bench, "Save workbook", "Save workbook")
    assert target.read_text("utf-8") == "older work" and "“Replace the file”" in said(bench)
    assert is_unsaved(bench)
    fill(bench, "Replace the file", "yes")
    press(bench, "Save workbook")
    assert control(bench, "Replace the file").label == "no" and not is_unsaved(bench)
    move(bench, "Saw", "job shop")
    press(bench, "Save workbook")
    assert ck.read_advice(target) == bench.advice


@pytest.mark.slow
def test_the_files_come_without_a_floor_that_is_too_large(bench, monkeypatch):
    monkeypatch.setattr(state, "fits_on_a_floor", lambda layout: False)
    assert b"Form 3 cells" in download(bench, "report")
    assert assert_restores(bench).floor is None


@pytest.mark.slow
def test_routings_too_long_for_a_sheet_are_left_out_with_a_word(bench, monkeypatch):
    monkeypatch.setattr("cellkit.plant.workbook.SHEET_ROWS", 100)
    data = download(bench, "workbook")
    assert "cannot restore your work" in said(bench) and is_unsaved(bench)
    assert "no sheet 'Routings'" in said(uploaded(data, "cells.xlsx"))


def test_the_workbooks_of_advice_and_of_a_plan_give_their_cells(tmp_path):
    path = tmp_path / "saved.xlsx"
    advice = ck.advise(three_lines()).moved("Saw", "remainder")
    advice.to_excel(path)
    bench = Workbench(path)
    assert bench.advice == advice and "your choice" in text(bench)
    plan = ck.plan_cells(three_lines(machine_table=TABLE), 3, 2, 4, extra=600, move_cost=10)
    plan.to_excel(path)
    assert str(Workbench(path).plan) == str(plan)


# Stored workbooks


def test_layout_format_1_from_the_page():
    bench = Workbench(STORED / "page_layout_format_1.xlsx")
    assert bench.plan.payback()["payback"].tolist() == [2] and said(bench) == ""
    assert bench.floor.distance == 1120 and "Your cells, changed by hand" in choices(bench)


def test_page_format_1():
    bench = Workbench(STORED / "page_format_1.xlsx")
    table = TABLE | {"Inspect": {}, "Welder": {"role": "outside"}}
    assert bench.shop == three_lines(machine_table=table) and said(bench) == ""
    assert cell_of(bench, "Saw") == ("Lathe", "Saw") and bench.advice.remainder == ("Grinder",)
    assert bench.advice.shared == ("Inspect", "Welder") and bench.floor.distance == 900
    assert "lines.csv" in text(bench) and "changed by hand" in text(bench)
    edit_table(bench, {"Mill 1": {"type": None}, "Mill 2": {"type": None}})
    assert "Mill 2" in bench.shop.machines
    press(bench, "Change the limits of the advice", "Compare lead times")
    assert control(bench, "Largest cell to advise").value == 8
    assert control(bench, "Working time").value == 500
    assert control(bench, "The times are in").value == "hours"


@pytest.mark.slow
def test_page_format_1_with_a_plan(monkeypatch):
    bench = Workbench(STORED / "page_plan_55f974a.xlsx")
    assert bench.plan.payback()["payback"].tolist() == [2] and bench.floor.distance == 1120
    monkeypatch.setattr(state, "sweep_extra", lambda *arguments, **more: [])
    again = Workbench(STORED / "page_plan_55f974a.xlsx")
    assert again.advice.placement.equals(bench.advice.placement)
    assert again.advice.bought == {"Drill": 1} and "Find what to buy" in said(again)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda book: set_beside(book["Page"], "cellkit page format", 1, 2), "Update cellkit"),
        (lambda book: set_beside(book["Page"], "largest cell", 1, "big"), "'largest cell' cannot"),
        (lambda book: book.remove(book["Placement"]), "no sheet 'Placement'"),
        (lambda book: book.remove(book["Routings"]), "no sheet 'Routings'"),
        (lambda book: book["Placement"].delete_cols(1), "no header with 'cell'"),
    ],
)
@pytest.mark.slow
def test_a_damaged_workbook_is_refused_with_its_cause(change, words):
    bench = uploaded(edited((STORED / "page_format_1.xlsx").read_bytes(), change), "cells.xlsx")
    assert words in said(bench) and bench.advice is None


@pytest.mark.slow
def test_undo_brings_back_the_work_that_a_workbook_replaced(bench):
    advice = bench.advice
    data = (STORED / "page_format_1.xlsx").read_bytes()
    data = edited(data, lambda book: set_beside(book["Machines"], "Saw", "cell", 9))
    uploaded(data, "cells.xlsx", bench)
    assert bench.advice.remainder == ("Grinder",) and "Undo brings back" in said(bench)
    assert "sheet Machines was edited" in said(bench)
    press(bench, "Undo")
    assert bench.advice == advice


@pytest.mark.parametrize("name", ["design_format_1", "edited_design_format_1", "page_plan_54f0d6b"])
@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::cellkit.InputWarning")
def test_a_released_workbook_gives_its_shop_and_its_cells(name):
    bench = Workbench(STORED / f"{name}.xlsx")
    design = ck.read_design(STORED / f"{name}.xlsx")
    assert bench.shop == design.shop and set(bench.advice.cells) == set(design.cells)
