"""The editable machine table."""

import pytest

import cellkit as ck

from .using import cell_of, download, edit_table, move, send, text, workbook


def row_of(bench, machine):
    return next(row for row in bench.machines.grid.rows if row["machine"] == machine)


def test_it_is_filled_in_from_the_file_and_the_advice(bench):
    inspect = bench.machines.grid.rows[0]
    assert inspect["machine"] == "Inspect" and inspect["role"] == "shared" and inspect["found"]
    assert (inspect["count"], inspect["visits"], inspect["load"]) == (1, "100%", "252")
    assert row_of(bench, "Saw")["role"] is None and bench.shop.roles == {}


def test_types_can_be_joined_and_parted_again(bench):
    before = bench.shop
    edit_table(bench, {"Mill 1": {"type": "Mill"}, "Mill 2": {"type": "Mill", "count": 2}})
    assert bench.shop.counts["Mill"] == 3 and "Mill" in cell_of(bench, "Drill")
    assert bench.advice.headline in bench.machines.echo.value
    edit_table(bench, {"Mill 1": {"type": None}, "Mill 2": {"type": None, "count": None}})
    assert bench.shop == before


def test_a_role_that_the_user_takes_away_is_not_found_again(bench):
    edit_table(bench, {"Drill": {"role": "outside"}})
    assert bench.advice.shared == ("Drill", "Inspect") and bench.shop.roles == {"Drill": "outside"}
    edit_table(bench, {"Inspect": {"role": None}})
    assert bench.advice.shared == ("Drill",) and not bench.machines.find_shared.value
    assert "no longer looks" in bench.machines.message.value
    bench.machines.find_shared.value = True
    assert bench.advice.shared == ("Drill", "Inspect")


def test_a_refused_table_changes_nothing_and_the_browser_keeps_its_edits(bench):
    advice = bench.advice
    edition = bench.machines.grid.edition
    edit_table(bench, {"Saw": {"role": "fixed", "price": 3}})
    assert "'Saw' is fixed, but it has no position" in text(bench.machines.message)
    assert bench.advice is advice and bench.machines.grid.edition == edition


def test_it_can_be_downloaded_and_uploaded_again(bench):
    edit_table(bench, {"Saw": {"price": 900, "x": 1, "y": 2}, "Mill 2": {"type": "Mill 1"}})
    shop = bench.shop
    file = download(bench.machines, bench.machines.download)
    assert ck.read_machine_table(file).set_index("machine")["role"]["Inspect"] == "shared"
    edit_table(bench, {"Saw": {"price": 5}, "Mill 1": {"type": None}, "Mill 2": {"type": None}})
    assert bench.shop != shop
    send(bench.machines.upload, file, "table.xlsx")
    assert bench.shop == shop and bench.machines.message.value == ""


def test_an_upload_keeps_the_rows_and_columns_that_it_leaves_out(bench):
    edit_table(bench, {"Saw": {"count": 2}, "Lathe": {"price": 7}})
    send(bench.machines.upload, "Machine;Price\nSaw;1.200,50\nLathee;3")
    assert bench.shop.prices == {"Lathe": 7, "Saw": 1200.5} and bench.shop.counts["Saw"] == 2
    assert "'Lathee'" in text(bench.machines.message) and bench.advice.shared == ("Inspect",)


def test_moves_by_hand_outlive_a_change_to_the_table(bench):
    move(bench, "Saw", "a new cell")
    edit_table(bench, {"Saw": {"count": 2}, "Grinder": {"role": "shared"}})
    assert cell_of(bench, "Saw") == ("Saw",) and cell_of(bench, "Lathe") == ("Lathe",)
    assert bench.advice.remainder == ()


def test_cells_that_no_longer_fit_give_way_to_the_advice_with_a_word(bench):
    edit_table(bench, {"Mill 1": {"type": "Mill"}, "Mill 2": {"type": "Mill"}})
    move(bench, "Saw", "job shop")
    edit_table(bench, {"Mill 1": {"type": None}, "Mill 2": {"type": None}})
    assert "do not fit" in text(bench.machines.message) and bench.advice.remainder == ()


def test_a_download_says_that_it_lacks_edits_that_are_not_applied(bench):
    bench.machines.grid.is_edited = True
    workbook(bench)
    assert "not applied" in text(bench.downloading)


@pytest.mark.slow
def test_hours_bring_the_lead_times(bench):
    bench.lead_times.opener.value = True
    assert "Waiting" not in text(bench.lead_times) and "Working time" in text(bench.lead_times)
    edit_table(bench, {machine: {"capacity": 400} for machine in bench.shop.machines})
    assert ck.break_even(bench.advice, 400).headline in text(bench.lead_times)
    assert "does not promise delivery dates" in text(bench.lead_times)
    bench.lead_times.period.value = 100
    assert "overloaded" in text(bench.lead_times) and "Inspect" in text(bench.lead_times)
