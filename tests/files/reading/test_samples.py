"""Real files from public sources."""

import pytest

import cellkit as ck

pytestmark = pytest.mark.filterwarnings("error::cellkit.InputWarning")
FACTORY = {"part": "Case ID", "machine": "Resource.1", "quantity": "Work_Order_Qty"}
FACTORY["bookings"] = False


def sizes(shop):
    return len(shop.machines), len(shop.parts), shop.n_operations


def test_factory_log(shared):
    path = shared / "samples" / "factory_log.csv"
    shop = ck.read_shop(path, order="event_nr", **FACTORY)
    assert shop == ck.read_shop(path, order="Complete Timestamp", **FACTORY)
    assert (*sizes(shop), shop.moves) == (20, 220, 2489, 128_669)
    natural, four = ck.form_cells(shop), ck.form_cells(shop, 4)
    assert (sorted(natural.sizes), natural.moves) == ([2, 18], 929)
    assert (sorted(four.sizes), four.moves) == ([1, 1, 1, 17], 2607)
    assert "lopsided" in natural.summary()
    best = ck.minimize_moves(shop, 4, 2, 6, time_limit=120)
    assert (best.moves, best.proven) == (47_482, True) and "lopsided" not in best.summary()
    assert ck.minimize_moves(shop, 4, 2, 6, proof=False).moves == 47_482
    with pytest.raises(ck.InputError, match=r"machine='Resource\.1'"):
        ck.read_shop(path, part="Case ID")


def test_shop_12x19(shared):
    path = shared / "samples" / "shop_12x19.xlsx"
    shop = ck.read_shop(path, routing="MachineSeqOperation", quantity="BatchSize")
    assert sizes(shop) == (12, 19, 79)
    natural = ck.form_cells(shop)
    assert (natural.n_cells, natural.moves, ck.form_cells(shop, 3).moves) == (4, 53, 37)
    best = ck.minimize_moves(shop, 3, 2, 5)
    assert (best.moves, best.proven) == (32, True)


def test_matrices_without_headers(shared):
    assert sizes(ck.read_shop(shared / "samples" / "matrix_semicolons.csv")) == (13, 26, 119)
    path = shared / "samples" / "matrix_no_header.xlsx"
    with pytest.raises(ck.InputError, match="rows='parts'"):
        ck.read_shop(path)
    assert sizes(ck.read_shop(path, rows="machines")) == (40, 25, 131)
    assert sizes(ck.read_shop(path, rows="parts")) == (25, 40, 131)


def test_times_and_counts_of_shop_12x19(shared):
    shop = ck.read_shop(
        shared / "samples" / "shop_12x19.xlsx",
        routing="MachineSeqOperation",
        quantity="BatchSize",
        time="TotalOperationTime",
        time_per="batch",
        counts="MachineData",
    )
    loads = [450, 96, 288, 696, 240, 504, 1280, 288, 468, 1130, 1080, 340]
    assert [shop.loads[machine] for machine in shop.machines] == pytest.approx(loads)
    assert (
        sum(shop.counts[m] for m in shop.machines) == sum(-(-load // 384) for load in loads) == 23
    )


def test_alternative_routes(shared):
    path = shared / "samples" / "alternative_routes.csv"
    shop = ck.read_shop(path, alternative="route", routing="sequence", quantity="volume")
    assert shop == ck.read_shop(path)
    assert shop.routings["P1"] == ("M1", "M4", "M2") and len(shop.alternatives["P1"]) == 3


def test_production_log(shared):
    path = shared / "samples" / "production_log.xlsx"
    shop = ck.read_shop(path, part="CaseID", quantity=False, bookings=False)
    assert (*sizes(shop), shop.moves) == (31, 225, 4543, 2297)
    with pytest.raises(ck.InputError, match="part='CaseID'"):
        ck.read_shop(path, part="Part Desc.", quantity=False)


def test_steps_then_second_table(shared):
    shop = ck.read_shop(shared / "samples" / "steps_then_second_table.csv")
    assert "second table" in shop.summary()
    assert sizes(shop) == (13, 20, 97)


def test_job_shop(shared):
    shop = ck.read_shop(shared / "samples" / "job_shop_ft06.txt")
    assert sizes(shop) == (6, 6, 36)
    assert (shop.routings["1"], shop.times["1"]) == (tuple("201354"), (1, 3, 6, 7, 3, 6))


def test_erp_operations(shared):
    path = shared / "samples" / "erp_operations.csv"
    assert sizes(ck.read_shop(path, part="bom", machine="operation")) == (7, 4, 13)
    with pytest.raises(ck.InputError, match="machine="):
        ck.read_shop(path, part="bom")


def test_the_factory_log_is_named_a_log_and_its_bookings_can_be_joined(shared):
    path = shared / "samples" / "factory_log.csv"
    columns = FACTORY | {"order": "event_nr", "product": "Part_Desc_"}
    with pytest.raises(ck.InputError, match=r"log.*bookings=True"):
        ck.read_shop(path, **columns | {"bookings": None})
    shop = ck.read_shop(path, **columns | {"bookings": True})
    assert (*sizes(shop), shop.moves) == (20, 220, 775, 44_817)
    assert shop.products["Case178"] == "Cable Head"


def test_the_times_of_the_production_log(shared):
    shop = ck.read_shop(
        shared / "samples" / "production_log.xlsx",
        part="CaseID",
        machine="Resource",
        quantity="Work Order  Qty",
        start="Start",
        end="Complete",
        bookings=True,
    )
    assert "'Quality Check 1'" in next(note for note in shop.notes if "open at once" in note)
    assert shop.n_operations == 1165
    assert sum(shop.loads.values()) == pytest.approx(835_361)
    assert shop.loads["Quality Check 1"] == pytest.approx(124_656)


def test_the_set_ups_of_the_synthetic_export(shared):
    path = shared / "samples" / "synthetic_erp_export.csv"
    columns = {"quantity": "Annual Qty", "time": "Run Hrs/Pc", "lot": "Lot Size"}
    shop = ck.read_shop(path, setup="Setup Hrs", **columns)
    assert (*sizes(shop), shop.moves) == (63, 3000, 22_505, 1_997_129)
    hours = sum(shop.loads.values())
    run_hours = sum(ck.read_shop(path, **columns).loads.values())
    assert (hours, hours - run_hours) == pytest.approx((187_223.4, 103_684.0), abs=0.05)
