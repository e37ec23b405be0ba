"""Workbooks of each format. Those in books/ are synthetic, and were written by other programs.

LibreOffice saved sheets.* and formats.*, and XlsxWriter wrote uncalculated.xlsx.
"""

import io
import re
from functools import partial
from pathlib import Path
from zipfile import ZipFile

import openpyxl
import pytest

import cellkit as ck

from .test_reading import as_xlsx

pytestmark = pytest.mark.filterwarnings("error::cellkit.InputWarning")
BOOKS = Path(__file__).parent / "books"
ROWS = [["Part", "Op 1", "Op 2"], ["Gear", "Saw", "Mill"]]


@pytest.fixture(params=["xlsx", "xls", "ods"])
def book(request):
    return BOOKS / f"sheets.{request.param}"


def test_a_sheet_is_read_as_it_is_shown(book):
    first = "007" if book.suffix == ".xlsx" else "7"  # Only xlsx gives the number formats.
    routings = {first: ["Fräse", "Hob"], "Axle": ["Hone"]}
    shop = ck.read_shop(book, sheet="Routings")
    assert shop == ck.Shop.from_routings(routings, {first: 1200, "Axle": 2.5})
    assert ck.read_shop(book, sheet="Old").machines == ("File", "Shaper")


@pytest.mark.parametrize("suffix", ["xlsx", "xls"])
def test_merged_cells(suffix):
    routings = {"Gear": ("Saw", "Mill"), "Axle": ("Saw", "Hone", "Wash")}
    assert ck.read_shop(BOOKS / f"sheets.{suffix}", sheet="Merged").routings == routings


def test_times_and_truth_values(book):
    assert ck.read_shop(book, sheet="Times", time="Time").times == {"Gear": (90, 26 * 60)}
    assert ck.read_shop(book, sheet="Marks").incidence.loc["Mill"].tolist() == [1, 0]


@pytest.mark.parametrize(
    ("sheet", "message"),
    [
        ("Error", "row 2, column C.*#DIV/0!"),
        ("Date", "row 2, column B.*date.* 2003-01-02"),
        ("Grouped", "row 2, column B.*101102"),
    ],
)
def test_what_a_spreadsheet_spoiled_is_named(book, sheet, message):
    with pytest.raises(ck.InputError, match=message):
        ck.read_shop(book, sheet=sheet)


def test_a_formula_without_a_result_is_named():
    with pytest.raises(ck.InputError, match=r"row 2, column C.*no saved result"):
        ck.read_shop(BOOKS / "uncalculated.xlsx")


@pytest.mark.parametrize(
    "rows",
    [
        [["Part", "Saw", "Mill"], ["Gear", 1, "=B2"], ["Axle", 0, 1]],
        [["Part", "Saw", "Mill", "Hob"], ["Gear", 1, "=B2", 0], ["Axle", 0, "=B2", 1]],
        [["Part", "Saw", "Mill"], ["Gear", "=1", "=1"], ["Axle", "=0", "=1"]],
        [["Part", "Routing", "Qty"], ["Gear", "Saw", "=5*8"]],
        [["Part", "Routing"], ["Gear", "=D2&E2"]],
        [["Part", "Step", "Machine"], ["Gear", "=ROW()", "Saw"], ["Gear", "=ROW()", "Mill"]],
        [["Part", "Machine"], ["Gear", "Saw"], ["=A2", "=B2"]],
        [["Part", "Op 1", "Op 2"], ["Gear", "Saw", "=B2"], ["Axle", "Hob", "=B3"]],
    ],
)
def test_such_a_formula_is_named_in_every_layout(rows):
    with pytest.raises(ck.InputError, match="formula has no saved result"):
        ck.read_shop(as_xlsx(rows))


def test_such_a_formula_does_no_harm_in_an_unused_column():
    assert ck.read_shop(as_xlsx([[*ROWS[0], "Cost"], [*ROWS[1], "=2*3"]])).n_operations == 2


def test_routings_that_are_only_on_a_hidden_sheet():
    book, data = (
        openpyxl.load_workbook(io.BytesIO(as_xlsx(ROWS, Notes=[["Plant 2"]]))),
        io.BytesIO(),
    )
    book["Routings"].sheet_state = "veryHidden"
    book.save(data)
    with pytest.raises(ck.InputError, match="Notes"):
        ck.read_shop(data)
    assert ck.read_shop(data, sheet="Routings").parts == ("Gear",)


@pytest.mark.parametrize(
    "respell",
    [
        lambda xml: re.sub(rb' r="\w+"', b"", xml),
        lambda xml: xml.replace(b'"', b"'"),
        lambda xml: re.sub(rb"<(/?)(?=\w)", rb"<\1x:", xml).replace(b"xmlns=", b"xmlns:x="),
    ],
)
def test_sheets_as_other_programs_spell_them(respell):
    def respelled(rows):
        with ZipFile(io.BytesIO(as_xlsx(rows))) as old, ZipFile(data := io.BytesIO(), "w") as new:
            for name in old.namelist():
                new.writestr(name, (respell if "sheets/" in name else bytes)(old.read(name)))
        return data

    assert ck.read_shop(respelled(ROWS)).routings == {"Gear": ("Saw", "Mill")}
    with pytest.raises(ck.InputError, match=r"row 3, column C.*no saved result"):
        ck.read_shop(respelled([*ROWS, ["Axle", "Saw", "=C2"]]))


def test_a_number_that_its_format_makes_a_name():
    shop = ck.read_shop(BOOKS / "formats.xlsx", sheet="Names")
    routings = {"100-07": ["M07", "M112", "선반3"], "12A": ["M07", "WC-5"]}
    assert shop == ck.Shop.from_routings(routings, {"100-07": 40, "12A": 5})


def test_a_result_that_starts_with_a_hash_and_a_very_long_time(book):
    shop = ck.read_shop(book.with_stem("formats"), sheet="Long", time="Time")
    assert shop.routings == {"Hub": ("Saw", "#2 Mill")}
    assert shop.times == {"Hub": (100 * 60, 1200 * 60 + 30)}


def test_hidden_rows_are_asked_about():
    read = partial(ck.read_shop, BOOKS / "formats.xlsx", sheet="Hidden")
    with pytest.raises(ck.InputError, match=r"rows 3, 4.*hidden_rows=True"):
        read()
    assert read(hidden_rows=True).routings == {"Hub": ("Saw", "Old mill", "Old hob", "Drill")}
    assert read(hidden_rows=False).routings == {"Hub": ("Saw", "Drill")}


@pytest.mark.parametrize("flag", ["false", "0", "true", "1"])
def test_a_result_of_0_is_doubted_only_if_the_file_asks_to_be_calculated(flag):
    old = ZipFile(
        io.BytesIO(
            as_xlsx([["Part", "Routing", "Qty"], ["Gear", "Saw", "=1-1"], ["Rod", "Saw", 2]])
        )
    )
    data = io.BytesIO()
    with ZipFile(data, "w") as new:
        for name in old.namelist():
            xml = re.sub(r"<v ?/>|<v></v>", "<v>0</v>", old.read(name).decode())
            new.writestr(name, xml.replace('fullCalcOnLoad="1"', f'fullCalcOnLoad="{flag}"'))
    if flag in ("false", "0"):
        assert ck.read_shop(data).quantities == {"Gear": 0, "Rod": 2}
    else:
        with pytest.raises(ck.InputError, match="no saved result"):
            ck.read_shop(data)


def test_a_truth_value_is_not_mixed_up_with_1():
    rows = [["Active", "Part", "Routing", "Qty"], [True, 1, "Saw > Mill", 1]]
    assert ck.read_shop(as_xlsx(rows)).quantities == {"1": 1}
