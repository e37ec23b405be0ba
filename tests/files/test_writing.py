import csv
import os

import openpyxl
import pytest

import cellkit as ck
from cellkit.files import design_workbook as sheets
from tests import twin
from tests.conftest import ROOT

NAMES = [
    "=1+1",
    "'=1",
    "-5",
    "<b>x</b>",
    "$x$",
    "007",
    "7",
    "NA",
    "#N/A",
    "선반",
    'a,"b";c',
    "1-2-3",
]
NAMES += ["part", "unused", "TRUE", "two\nlines"]
AWKWARD = ck.Shop.from_routings(
    {name: NAMES[k : k + 3] for k, name in enumerate(NAMES)} | {"nowhere": []},
    {name: [1.234, 0.1 + 0.2, 1e22, 1e-7][k % 4] for k, name in enumerate([*NAMES, "nowhere"])},
    machines=["idle"],
)
SHOPS = [AWKWARD, ck.Shop.from_matrix(AWKWARD.incidence), twin.small_shop(0)]
SHOPS += [pytest.param(twin.small_shop(seed), marks=pytest.mark.slow) for seed in range(1, 8)]


@pytest.fixture
def saved(tmp_path):
    """The path of Table 5's workbook, and a function that edits one of its cells."""
    path = tmp_path / "design.xlsx"
    ck.paper.table5().to_excel(path)

    def edit(sheet, place, value):
        book = openpyxl.load_workbook(path)
        book[sheet][place] = value
        book.save(path)

    return path, edit


@pytest.mark.filterwarnings("error::cellkit.InputWarning", "ignore:.*Excel error")
@pytest.mark.parametrize("shop", SHOPS, ids=range(len(SHOPS)))
def test_shops_and_designs_read_back_equal(shop, tmp_path):
    shop.to_csv(tmp_path / "shop.csv")
    shop.to_excel(tmp_path / "shop.xlsx")
    assert ck.read_shop(tmp_path / "shop.csv") == ck.read_shop(tmp_path / "shop.xlsx") == shop
    for design in ck.form_cells(shop), ck.maximize_efficacy(shop, residual=True):
        design.to_excel(tmp_path / "design.xlsx")
        assert ck.read_design(tmp_path / "design.xlsx") == design


def test_names_never_become_formulas(tmp_path):
    ck.form_cells(AWKWARD).to_excel(tmp_path / "design.xlsx")
    book = openpyxl.load_workbook(tmp_path / "design.xlsx")
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert {cell.data_type for cell in cells} == {"s", "n"}
    assert {cell.value for cell in cells} >= set(NAMES)
    AWKWARD.to_csv(tmp_path / "shop.csv")
    with (tmp_path / "shop.csv").open(encoding="utf-8-sig", newline="") as file:
        assert not any(field.startswith(tuple("=+-@")) for row in csv.reader(file) for field in row)


@pytest.mark.parametrize(
    ("letter", "most"), [("a", 32_767), ("선", 32_767), ("𠮷", 16_383)], ids=ascii
)
def test_the_length_of_a_cell_is_counted_as_excel_counts_it(letter, most, tmp_path):
    path = tmp_path / "shop.xlsx"
    shop = ck.Shop.from_routings({"Hub": [letter * most]})
    shop.to_excel(path)
    with pytest.raises(ck.InputError, match="too long for an Excel cell"):
        ck.Shop.from_routings({"Hub": [letter * (most + 1)]}).to_excel(path)
    assert ck.read_shop(path) == shop


def test_the_workbook(example, tmp_path):
    ck.minimize_moves(example, 3, 2, together=[(1, 7)]).to_excel(tmp_path / "design.xlsx")
    book = openpyxl.load_workbook(tmp_path / "design.xlsx")
    assert book.sheetnames == ["Summary", "Machines", "Parts", "Matrix", "Traffic", "Operations"]
    facts = dict(book["Summary"].values)
    assert [facts[k] for k in ("inter cell moves", "proven", "together")] == [2572, "yes", "{1, 7}"]
    assert sum(moves for *_, moves in list(book["Traffic"].values)[1:]) == 2572
    red = [c for row in book["Matrix"].iter_rows() for c in row if "D55E00" in c.fill.fgColor.rgb]
    assert len(red) == facts["exceptional elements"]


def test_an_edited_machine_sheet_is_scored(saved, example):
    path, edit = saved
    assert ck.read_design(path) == ck.paper.table5()
    edit("Machines", "B7", 2)  # machine 4
    assert ck.read_design(path) == ck.evaluate(example, [[1, 7], [2, 3, 4, 5], [6]])
    edit("Parts", "B2", 3)  # part 3
    assert "3" in ck.read_design(path).families[2]
    edit("Machines", "B2", "North")
    assert ck.read_design(path, example).cells[:2] == (("1",), ("2", "3", "4", "5"))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (("Machines", "B3", None), "row 3, column B.*missing"),
        (("Machines", "A3", "1"), "row 3.*'1' is listed twice"),
        (("Machines", "A3", "8"), "row 3.*'8' is not in the shop"),
        (("Machines", "B1", "group"), "no column 'cell'"),
        (("Parts", "B2", 9), "row 2.*no machine"),
        (("Summary", "B1", 2), "version '2'.*Update"),
        (("Summary", "A1", None), "to_excel"),
    ],
)
def test_a_broken_workbook_is_refused(saved, change, message):
    path, edit = saved
    edit(*change)
    with pytest.raises(ck.InputError, match=message):
        ck.read_design(path)


def test_a_large_workbook_says_what_it_leaves_out(example, tmp_path, monkeypatch):
    monkeypatch.setattr(sheets, "_MATRIX_ENTRIES", 10)
    monkeypatch.setattr(sheets, "_EMBEDDED_OPERATIONS", 10)
    ck.paper.table5().to_excel(path := tmp_path / "design.xlsx")
    book = openpyxl.load_workbook(path)
    assert "Matrix" not in book and "too large" in str(list(book["Summary"].values))
    with pytest.raises(ck.InputError, match="shop="):
        ck.read_design(path)
    assert ck.read_design(path, example) == ck.paper.table5()


def test_a_failed_write_leaves_the_old_file_whole(saved, example, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    path, before = saved[0], saved[0].read_bytes()
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(ck.InputError, match="No space"):
        ck.form_cells(example).to_excel(path)
    assert path.read_bytes() == before and list(path.parent.iterdir()) == [path]


@pytest.mark.filterwarnings("ignore:.*Excel error")
def test_files_stored_in_format_1_still_open(example):
    """Users have files like these. Never write them again."""
    stored = ROOT / "tests" / "stored"
    assert ck.read_design(stored / "design_format_1.xlsx") == ck.paper.table5()
    for name in "shop_format_1.csv", "shop_format_1.xlsx":
        assert ck.read_shop(stored / name) == AWKWARD


def test_families_without_machines_come_back_apart(tmp_path):
    shop = ck.Shop.from_routings({"A": [1, 2], "B": [2], "C": [1]})
    design = ck.evaluate(shop, [[1, 2], [], []], [["A"], ["B"], ["C"]])
    design.to_excel(tmp_path / "design.xlsx")
    assert ck.read_design(tmp_path / "design.xlsx").families == design.families
