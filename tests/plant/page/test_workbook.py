"""The downloaded workbook restores the work."""

import io
import random
import shutil
import subprocess

import openpyxl
import pytest

import cellkit as ck
from cellkit.plant.page import options
from cellkit.plant.page import workbook as format_1
from cellkit.widgets import Workbench
from tests.conftest import ROOT, missing, seeds
from tests.plant.report.cases import HOSTILE

from .using import cell_of, edit_table, move, text, three_lines, uploaded, workbook

STORED = ROOT / "tests" / "stored"


def is_unsaved(bench):
    return "cellkit-unsaved" in bench._dom_classes


def assert_restores(bench):
    again = uploaded(workbook(bench), "cells.xlsx")
    assert again.loader.message.value == ""
    assert again.shop == bench.shop and again._desk.work.routings == bench._desk.work.routings
    assert again.advice.placement.equals(bench.advice.placement)
    assert again.advice.families == bench.advice.families
    assert again._desk.work.values == bench._desk.work.values
    assert (again.floor is None) == (bench.floor is None)
    return again


def edited(data, change):
    book = openpyxl.load_workbook(io.BytesIO(data))
    change(book)
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def set_beside(sheet, label, value, label_column=0, value_column=1):
    row = next(row for row in sheet.iter_rows() if row[label_column].value == label)
    row[value_column].value = value


def test_the_stored_workbook_of_format_1():
    bench = Workbench(STORED / "page_format_1.xlsx")
    table = {
        "Mill 1": {"type": "Mill", "capacity": 400},
        "Mill 2": {"type": "Mill", "capacity": 400},
        "Drill": {"price": 600},
        "Welder": {"role": "outside"},
    }
    assert bench.shop == three_lines(machine_table=table) and bench.loader.message.value == ""
    assert cell_of(bench, "Saw") == ("Lathe", "Saw") and bench.advice.remainder == ("Grinder",)
    assert bench.advice.shared == ("Inspect", "Welder") and bench.floor is not None
    settings = bench._desk.work.settings
    assert (settings.largest_cell, settings.period, settings.time_unit) == (8, 500, "hours")
    assert "lines.csv" in text(bench) and "changed by hand" in text(bench)
    edit_table(bench, {"Mill 1": {"type": None}, "Mill 2": {"type": None}})
    assert "Mill 2" in bench.shop.machines


def test_the_advice_comes_back_with_its_test_on_unseen_parts(bench):
    assert is_unsaved(bench) and not is_unsaved(Workbench())
    again = assert_restores(bench)
    assert again.advice.unseen == bench.advice.unseen is not None
    assert not is_unsaved(bench) and not is_unsaved(again)
    move(again, "Saw", "job shop")
    assert is_unsaved(again)


@pytest.mark.parametrize("seed", seeds(0, 6))
def test_any_work_comes_back(tmp_path, seed):
    pick = random.Random(seed)
    names = [*HOSTILE, "007", "NA", "Saw #1", "선반"]
    routings = {f"{k:03}": pick.sample(names, pick.randint(1, 4)) for k in range(14)}
    shop = ck.Shop.from_routings(routings, {part: pick.randint(1, 99) for part in routings})
    (ck.Shop.from_matrix(shop.incidence) if seed % 4 == 1 else shop).to_excel(tmp_path / "a.xlsx")
    bench = Workbench(tmp_path / "a.xlsx")
    first, second, third = pick.sample(shop.machines, 3)
    joined = {"type": "both"}
    edit_table(bench, {first: joined, second: joined, third: {"count": 2, "price": 0.1 + seed}})
    bench.tuning.largest_cell.value = pick.randint(3, 6)
    bench.comparing.opener.value = True
    bench.comparing.choice.index = pick.randrange(len(bench.comparing.choice.options))
    for _ in range(seed % 3):
        move(bench, pick.choice(bench.shop.machines), pick.choice(bench.cell.options)[0])
    assert_restores(assert_restores(bench))


@pytest.fixture
def buying(bench):
    bench.buying.find.click()
    bench.buying.chosen.label = "Buy 1 more of Drill"
    return bench


@pytest.mark.slow
def test_a_plan_comes_back_with_its_purchases(buying):
    assert assert_restores(buying).plan.bought == {"Drill": 1}
    data = workbook(buying)
    assert {"Purchases", "Floor"} <= set(openpyxl.load_workbook(io.BytesIO(data)).sheetnames)
    assert ck.read_design(data) == buying.plan.design


@pytest.mark.slow
def test_a_plan_that_is_not_found_again_still_gives_its_cells(buying, monkeypatch):
    data = workbook(buying)
    monkeypatch.setattr(options, "plans", lambda *arguments: ())
    again = uploaded(data, "cells.xlsx")
    assert "did not find the saved plan" in text(again) and "does not have yet: Drill" in text(
        again
    )
    assert again.advice.placement.equals(buying.advice.placement)


@pytest.mark.slow
def test_edits_to_the_workbook_are_honoured_or_named(bench):
    def change(book):
        set_beside(book["Placement"], "Saw", "remainder", label_column=1, value_column=0)
        set_beside(book["Machine table"], "Lathe", 250, value_column=4)
        set_beside(book["Machines"], "Saw", 9)

    again = uploaded(edited(workbook(bench), change), "cells.xlsx")
    assert again.advice.remainder == ("Saw",) and again.shop.prices == {"Lathe": 250}
    assert "sheet Machines were edited" in text(again)


@pytest.mark.parametrize(
    ("change", "said"),
    [
        (lambda book: set_beside(book["Page"], "cellkit page format", 2), "Update cellkit"),
        (lambda book: set_beside(book["Page"], "largest cell", "big"), "'largest cell' cannot be"),
        (lambda book: book.remove(book["Placement"]), "no sheet 'Placement'"),
        (lambda book: book.remove(book["Routings"]), "no sheet 'Routings'"),
        (lambda book: book["Placement"].delete_cols(1), "column called 'cell'"),
    ],
)
@pytest.mark.slow
def test_a_damaged_workbook_is_refused_with_its_cause(change, said):
    data = edited((STORED / "page_format_1.xlsx").read_bytes(), change)
    bench = uploaded(data, "cells.xlsx")
    assert said in text(bench) and bench.advice is None


@pytest.mark.slow
def test_a_workbook_does_not_replace_unsaved_work_unasked(bench):
    uploaded((STORED / "page_format_1.xlsx").read_bytes(), "cells.xlsx", bench)
    assert bench.advice is None and "will replace your work" in text(bench)
    bench.loader.confirm.click()
    assert bench.advice.remainder == ("Grinder",)


@pytest.mark.slow
def test_routings_too_long_for_a_sheet_are_left_out_with_a_word(bench, monkeypatch):
    monkeypatch.setattr(format_1, "SHEET_ROWS", 100)
    assert "Routings" not in openpyxl.load_workbook(io.BytesIO(workbook(bench))).sheetnames
    assert "cannot restore your work" in text(bench)


@pytest.mark.parametrize("name", ["design_format_1", "edited_design_format_1", "page_plan_54f0d6b"])
@pytest.mark.slow
def test_a_released_workbook_gives_its_shop_and_its_cells(name):
    path = STORED / f"{name}.xlsx"
    bench = uploaded(path.read_bytes(), path.name)
    bench.loader.confirm.click()
    design = ck.read_design(path)
    assert bench.shop == design.shop and set(bench.advice.cells) == set(design.cells)


def test_a_workbook_of_advice_gives_its_cells(tmp_path):
    advice = ck.advise(three_lines()).moved("Saw", "remainder")
    advice.to_excel(tmp_path / "advice.xlsx")
    assert Workbench(tmp_path / "advice.xlsx").advice == advice


@pytest.mark.slow
def test_a_workbook_that_a_spreadsheet_program_saved_again(tmp_path):
    if not shutil.which("soffice"):
        missing("LibreOffice (soffice) is not on the PATH")
    routings = {f"{k:03}": ["007", "NA", "=1+1", "1-2"][k % 3 :] for k in range(9)}
    ck.Shop.from_routings(routings).to_excel(tmp_path / "shop.xlsx")
    bench = Workbench(tmp_path / "shop.xlsx")
    move(bench, "007", "a new cell")
    (tmp_path / "cells.xlsx").write_bytes(workbook(bench))
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", "saved"]
    subprocess.run([*command, "cells.xlsx"], cwd=tmp_path, check=True, timeout=300)
    again = Workbench(tmp_path / "saved" / "cells.xlsx")
    assert again.advice == bench.advice and again.loader.message.value == ""
