"""The workbook of a layout gives back what was saved, and no edit to it is dropped in silence."""

import io
import random
import shutil
import subprocess

import openpyxl
import pandas as pd
import pytest

import cellkit as ck
from cellkit.compare.optimal.clock import Clock
from tests.conftest import missing, seeds
from tests.plant.page.shops import ODD_NAMES, TABLE, three_lines
from tests.plant.page.using import STORED, edited, set_beside

pytestmark = pytest.mark.filterwarnings("error::cellkit.InputWarning")


@pytest.fixture(scope="module")
def advice():
    return ck.advise(three_lines(machine_table=TABLE), progress=False)


@pytest.fixture(scope="module")
def plan():
    shop = three_lines(machine_table=TABLE)
    return ck.plan_cells(shop, 3, 2, 4, extra=600, move_cost=10, progress=False)


@pytest.fixture(scope="module")
def floor(plan):
    return ck.lay_out(plan, progress=False)


@pytest.fixture
def saved(tmp_path):
    """Save a result, edit its workbook as a user would, and give the file."""

    def save(result, edit=None):
        path = tmp_path / "saved.xlsx"
        result.to_excel(path, overwrite=True)
        if edit is not None:
            book = openpyxl.load_workbook(path)
            edit(book)
            book.save(path)
        return path

    return save


def forbid_searches(monkeypatch):
    monkeypatch.setattr(Clock, "__init__", lambda *_: pytest.fail("A search was started."))


@pytest.mark.parametrize(
    "shop",
    [
        three_lines(machine_table={"Inspect": {"count": 3, "capacity": 260.5}}),
        ck.Shop.from_routings({f"00{k}": ODD_NAMES[k % 2 :: 2] for k in range(12)}),
        ck.Shop.from_matrix(three_lines().incidence),
        ck.Shop.from_routings({"P": ["A"]}),
    ],
    ids=["divided", "odd names", "matrix", "no cells"],
)
def test_advice_comes_back(shop, saved, monkeypatch):
    advice = ck.advise(shop, progress=False)
    path = saved(advice)
    forbid_searches(monkeypatch)
    back = ck.read_advice(path)
    assert (back, str(back), back.settings) == (advice, str(advice), advice.settings)
    assert ck.read_shop(path) == shop and ck.read_advice(path, shop).unseen == advice.unseen


def test_a_plan_and_its_floor_come_back(plan, floor, saved, monkeypatch):
    path = saved(floor)
    forbid_searches(monkeypatch)
    back = ck.read_layout(path)
    assert (back, str(back), back.settings) == (plan, str(plan), plan.settings)
    pd.testing.assert_frame_equal(back.payback(), plan.payback())
    assert str(ck.read_floor(path)) == str(floor)
    assert ck.read_advice(path).bought == {"Drill": 1}


def test_the_documented_ways_to_read_a_plan(plan, floor, saved):
    path = saved(plan)
    titles = openpyxl.load_workbook(path).sheetnames
    assert titles[:6] == ["Plan", "Placement", "Purchases", "Payback", "Plan operations", "Loads"]
    assert ck.read_design(path) == plan.design and ck.read_shop(path) == plan.shop
    path = saved(floor)
    again = ck.lay_out(ck.read_design(path), positions=path)
    assert again.distance == floor.distance and len(again.positions) == len(floor.positions)


@pytest.mark.parametrize(
    "cells", [ck.form_cells(ck.example()), ck.example()], ids=["design", "shop"]
)
def test_the_floor_of_a_design_or_a_shop(cells, saved):
    floor = ck.lay_out(cells, progress=False)
    path = saved(floor)
    assert ck.read_floor(path).positions.equals(floor.positions)
    assert ck.lay_out(ck.read_design(path), positions=path).distance == floor.distance
    assert ck.read_shop(path) == ck.example()


def test_an_edited_placement_is_judged_as_it_stands(advice, plan, saved):
    def edit(book):
        set_beside(book["Placement"], "Saw", "cell", "job shop")

    assert ck.read_advice(saved(advice, edit)) == advice.moved("Saw", "remainder")
    back = ck.read_layout(saved(plan, edit))
    assert back.remainder == ("Saw",) and back.bought == {"Drill": 1}


def test_an_edited_shop_is_used(advice, saved):
    def edit(book):
        for row in book["Operations"].iter_rows():
            if row[0].value == "block 0":
                row[3].value = 11

    back = ck.read_advice(saved(advice, edit))
    assert back.shop.quantities["block 0"] == 11 and back.cells == advice.cells


def test_an_edited_floor_is_used(floor, saved):
    path = saved(floor, lambda book: set_beside(book["Floor"], "Saw", "x", -40))
    assert ck.read_floor(path).positions.loc["Saw", "x"] == -40
    assert ck.read_layout(path) == floor.layout


@pytest.mark.parametrize(
    ("result", "read", "honoured"),
    [
        ("advice", ck.read_advice, {"Placement", "Operations", "Record"}),
        pytest.param(
            "floor",
            ck.read_layout,
            {"Placement", "Routings", "Floor", "Record"},
            marks=pytest.mark.slow,
        ),
        pytest.param(
            "floor",
            ck.read_design,
            {"Machines", "Parts", "Operations", "Floor"},
            marks=pytest.mark.slow,
        ),
    ],
)
def test_an_edit_to_any_other_sheet_is_named(result, read, honoured, saved, request):
    data = saved(request.getfixturevalue(result)).read_bytes()
    for title in set(openpyxl.load_workbook(io.BytesIO(data)).sheetnames) - honoured:
        if title != "Check sums":
            with pytest.warns(ck.InputWarning, match=f"sheet {title} "):
                read(edited(data, lambda book, title=title: book[title].cell(2, 2, 987)))


def test_sorting_a_sheet_is_no_edit(advice, saved):
    def reverse(book):
        for title in "Placement", "Parts", "Operations":
            _, *rows = book[title].values
            book[title].delete_rows(2, len(rows))
            for row in reversed(rows):
                book[title].append(row)

    assert str(ck.read_advice(saved(advice, reverse))) == str(advice)


def test_without_check_sums_the_placement_is_still_read(advice, saved):
    def edit(book):
        set_beside(book["Placement"], "Saw", "cell", "remainder")
        del book["Check sums"]

    with pytest.warns(ck.InputWarning, match="Check sums"):
        assert ck.read_advice(saved(advice, edit)) == advice.moved("Saw", "remainder")


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        (lambda book: book["Placement"].cell(2, 2, "Oven"), "Placement.*Oven"),
        (lambda book: book["Placement"].cell(2, 3, "two"), "Placement.*two"),
        (lambda book: book["Placement"].cell(2, 3, 7), "Placement.*7"),
        (lambda book: book["Placement"].delete_cols(1), "Placement.*'cell'"),
        (lambda book: book.remove(book["Operations"]), "no sheet 'Operations'"),
        (lambda book: book["Record"].cell(1, 2, 2), "Update cellkit"),
        (lambda book: book["Record"].delete_rows(3), "'Record' was changed"),
        (lambda book: book["Record"].delete_rows(1), "no saved advice"),
    ],
)
def test_a_damaged_workbook_is_refused(advice, saved, edit, words):
    with pytest.raises(ck.InputError, match=words):
        ck.read_advice(saved(advice, edit))


def test_a_workbook_without_a_floor_says_so(advice, saved):
    with pytest.raises(ck.InputError, match="no sheet 'Floor'"):
        ck.read_floor(saved(advice))


def test_a_shop_that_is_too_long_for_a_sheet_is_given_back(advice, saved, monkeypatch):
    monkeypatch.setattr("cellkit.plant.workbook.SHEET_ROWS", 100)
    path = saved(advice)
    with pytest.raises(ck.InputError, match="shop="):
        ck.read_advice(path)
    assert str(ck.read_advice(path, advice.shop)) == str(advice)


@pytest.mark.parametrize("seed", seeds(2, 12))
def test_any_plan_comes_back(seed, saved):
    pick = random.Random(seed)
    routings = {f"{k:03}": pick.sample(ODD_NAMES, pick.randint(1, 4)) for k in range(9)}
    times = {part: [pick.random() / 3 for _ in route] for part, route in routings.items()}
    shop = ck.Shop.from_routings(
        routings, {part: pick.randint(1, 99) for part in routings}, times=times
    )
    first, second = pick.sample(shop.machines, 2)
    shop = shop.with_machine_table({first: {"count": 2}, second: {"role": "shared"}})
    plan = ck.plan_cells(shop, 2, extra=seed % 3, capacity=500 / 3, progress=False)
    back = ck.read_layout(saved(plan))
    assert back == plan and str(back) == str(plan)


@pytest.mark.slow
def test_a_workbook_that_a_spreadsheet_program_saved_again(saved, tmp_path):
    if not shutil.which("soffice"):
        missing("LibreOffice (soffice) is not on the PATH")
    routings = {f"{k:03}": ODD_NAMES[k % 3 :] for k in range(9)}
    shop = ck.Shop.from_routings(routings, {part: 1 / (3 + int(part)) for part in routings})
    floor = ck.lay_out(ck.plan_cells(shop, 2, extra=1, progress=False), progress=False)
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", "again"]
    subprocess.run([*command, saved(floor)], cwd=tmp_path, check=True, timeout=300)
    back = ck.read_floor(tmp_path / "again" / "saved.xlsx")
    assert str(back) == str(floor) and str(back.layout) == str(floor.layout)


# Stored workbooks


def test_layout_format_1():
    path = STORED / "layout_format_1.xlsx"
    plan = ck.read_layout(path)
    assert plan.shop == three_lines(machine_table=TABLE) and plan.proven
    assert plan.bought == {"Drill": 1} and plan.payback()["payback"].tolist() == [2]
    assert ck.read_floor(path).distance == 980


def test_advice_format_1():
    advice = ck.read_advice(STORED / "advice_format_1.xlsx")
    assert advice.cells == (("Lathe", "Saw"), ("Brake", "Laser")) and len(advice.shop.parts) == 51
    assert advice.unseen == pytest.approx(50 / 51)
    floor = ck.read_floor(STORED / "advice_floor_55f974a.xlsx")
    assert floor.distance == 980 and floor.layout.unseen is not None


def test_advice_format_1_with_an_edit():
    data = (STORED / "advice_format_1.xlsx").read_bytes()
    data = edited(data, lambda book: set_beside(book["Placement"], "Lathe", "cell", 2))
    advice = ck.read_advice(data)
    assert advice.cells == (("Saw",), ("Brake", "Laser", "Lathe")) and advice.unseen is None


def test_the_plan_and_floor_sheets_of_55f974a():
    design = ck.read_design(STORED / "plan_55f974a.xlsx")
    assert design.moves == 0 and {"Drill #1", "Drill #2"} < set(design.shop.machines)
    assert ck.read_layout(STORED / "plan_55f974a.xlsx").cells == design.cells
    path = STORED / "plan_floor_55f974a.xlsx"
    assert ck.lay_out(ck.read_design(path), positions=path).distance == 980
    assert ck.read_floor(path).distance == 980


def test_page_format_1():
    path = STORED / "page_plan_55f974a.xlsx"
    advice = ck.read_advice(path)
    assert advice.bought == {"Drill": 1} and advice.shop.prices == {"Drill": 600}
    assert ck.read_floor(path).distance == 1120 and ck.read_design(path).moves == 0
