"""The editable machine table."""

import pytest

import cellkit as ck

from .using import cell_of, control, download, edit_table, fill, grid, move, press, said, send, text

FIND_SHARED = "Let the advice find shared machines"


def test_it_is_filled_in_from_the_file_and_the_advice(bench):
    inspect, *others = grid(bench).rows
    assert inspect["machine"] == "Inspect" and inspect["role"] == "shared" and inspect["found"]
    assert (inspect["count"], inspect["visits"], inspect["load"]) == (1, "100%", "252")
    assert {row["role"] for row in others} == {None} and bench.shop.roles == {}


def test_types_can_be_joined_and_parted_again(bench):
    before = bench.shop
    move(bench, "Saw", "job shop")
    edit_table(bench, {"Mill 1": {"type": "Mill"}, "Mill 2": {"type": "Mill", "count": 2}})
    assert bench.shop.counts["Mill"] == 3 and cell_of(bench, "Drill") == ("Drill", "Mill")
    edit_table(bench, {"Mill 1": {"type": None}, "Mill 2": {"type": None, "count": None}})
    assert bench.shop == before and cell_of(bench, "Drill") == ("Drill", "Mill 1", "Mill 2")
    assert bench.advice.remainder == ("Saw",)


def test_a_role_that_the_user_takes_away_is_not_found_again(bench):
    edit_table(bench, {"Drill": {"role": "outside"}})
    assert bench.advice.shared == ("Drill", "Inspect") and bench.shop.roles == {"Drill": "outside"}
    assert bench.advice.headline in said(bench)
    edit_table(bench, {"Inspect": {"role": None}})
    assert bench.advice.shared == ("Drill",) and not control(bench, FIND_SHARED).value
    assert "no longer looks" in said(bench)
    fill(bench, FIND_SHARED, True)
    assert bench.advice.shared == ("Drill", "Inspect")


def test_a_refused_table_changes_nothing_and_the_browser_keeps_its_edits(bench):
    advice = bench.advice
    edition = grid(bench).edition
    edit_table(bench, {"Saw": {"role": "fixed", "price": 3}})
    assert "'Saw' is fixed, but it has no position" in said(bench)
    assert bench.advice == advice and grid(bench).edition == edition


def test_it_can_be_downloaded_and_uploaded_again(bench):
    edit_table(bench, {"Saw": {"price": 900, "x": 1, "y": 2}, "Mill 2": {"type": "Mill 1"}})
    shop = bench.shop
    file = download(bench, "machine table")
    assert ck.read_machine_table(file).set_index("machine")["role"]["Inspect"] == "shared"
    edit_table(bench, {"Saw": {"price": 5}, "Mill 1": {"type": None}, "Mill 2": {"type": None}})
    assert bench.shop != shop
    send(bench, "Upload a machine table", file, "table.xlsx")
    assert bench.shop == shop


def test_an_upload_keeps_the_rows_and_columns_that_it_leaves_out(bench):
    edit_table(bench, {"Saw": {"count": 2}, "Lathe": {"price": 7}})
    send(bench, "Upload a machine table", "Machine;Price\nSaw;1.200,50\nFurnace;3")
    assert bench.shop.prices == {"Lathe": 7, "Saw": 1200.5} and bench.shop.counts["Saw"] == 2
    assert "'Furnace'" in said(bench) and bench.advice.shared == ("Inspect",)


def test_moves_by_hand_outlive_a_change_to_the_table(bench):
    move(bench, "Saw", "a new cell")
    edit_table(bench, {"Saw": {"count": 2}, "Grinder": {"role": "shared"}})
    assert cell_of(bench, "Saw") == ("Saw",) and cell_of(bench, "Lathe") == ("Lathe",)
    assert bench.advice.remainder == () and "Grinder" in bench.advice.shared


@pytest.mark.slow
def test_a_download_says_that_it_lacks_edits_that_are_not_applied(bench):
    grid(bench).is_edited = True
    download(bench, "workbook")
    assert "not applied" in said(bench)


@pytest.mark.slow
def test_hours_bring_the_lead_times(bench):
    press(bench, "Compare lead times")
    assert "Waiting" not in text(bench) and "“Working time”" in text(bench)
    edit_table(bench, {machine: {"capacity": 400} for machine in bench.shop.machines})
    assert ck.break_even(bench.advice, 400).headline in text(bench)
    fill(bench, "Working time", 100)
    assert "overloaded" in text(bench)
