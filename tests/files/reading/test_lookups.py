"""The machine table, counts and orders, from another sheet or another file."""

import io

import openpyxl
import pandas as pd
import pytest

import cellkit as ck
from tests.shop.test_machine_table import SHOP, TABLE, TYPED

pytestmark = pytest.mark.filterwarnings("error::cellkit.InputWarning")
ROUTES = [["part", "routing"], ["Hub", "Saw > Mill 1 > Paint"], ["Pin", "Saw > Mill 2"]]
TEXT = "\n".join(map(",".join, ROUTES)).encode()
MACHINES = [
    ["Work centre", "Machine type", "Qty", "Capacity (h)", "Price", "Role", "X", "Y"],
    ["Mill 1", "Mill", 2, 400, None, None, 0, 0],
    ["Mill 2", "Mill", None, None, 90, None, 3, 6],
    ["Paint", None, 1, None, None, "shared", None, None],
]
EXPECTED = ck.read_shop(TEXT).with_machine_table(TABLE)


def workbook(hide=(), **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    for title, row in hide:
        book[title].row_dimensions[row].hidden = True
    data = io.BytesIO()
    book.save(data)
    return data.getvalue()


def test_a_machine_table_from_a_sheet_a_file_a_frame_or_a_dict():
    frame = pd.DataFrame(MACHINES[1:], columns=MACHINES[0])
    book = workbook(Routes=ROUTES, Plant=[["Machines, March"], [], *MACHINES])
    german = frame.to_csv(index=False, sep=";", decimal=",").encode()
    for source in "Plant", 1, book, frame, frame.set_index("Work centre"), german, TABLE:
        assert ck.read_shop(book, machine_table=source) == EXPECTED
    assert ck.read_shop(TEXT).with_machine_table(ck.read_machine_table(book)) == EXPECTED


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
def test_a_shop_writes_its_table_and_reads_it_back(suffix, tmp_path):
    path = tmp_path / f"machines.{suffix}"
    SHOP.to_csv(tmp_path / "shop.csv")
    for shop in SHOP, TYPED:
        shop.write_machine_table(path)
        assert ck.read_shop(tmp_path / "shop.csv", machine_table=path) == shop


def test_a_written_table_is_filled_in_and_offered(tmp_path):
    path = tmp_path / "plant.xlsx"
    ck.read_shop(TEXT).write_machine_table(path)
    book = openpyxl.load_workbook(path)
    book["Machine table"]["F4"] = "outside"
    routes = book.create_sheet("Routes", 0)
    for row in ROUTES:
        routes.append(row)
    book.save(path)
    assert ck.read_shop(TEXT, machine_table=path).roles == {"Paint": "outside"}
    assert "Other sheets: Machine table" in ck.read_shop(path).summary()


def test_counts_override_the_table_only_where_they_are_given():
    table = b"machine,count\nSaw,2\nPaint,3"
    for counts in {"Saw": 4}, b"Saw,4":
        shop = ck.read_shop(TEXT, machine_table=table, counts=counts)
        assert (shop.counts["Saw"], shop.counts["Paint"]) == (4, 3)


def test_dashes_are_blanks_and_prices_may_have_a_currency():
    table = "Machine;Type;Price;Owner\nMill 1;-;1.200,50 €;A\nMill 2;-;n/a;B".encode()
    shop = ck.read_shop(TEXT, machine_table=table)
    assert shop.machines == ("Mill 1", "Mill 2", "Paint", "Saw")
    assert shop.prices == {"Mill 1": 1200.5}
    assert "Owner" not in shop.summary()


@pytest.mark.parametrize("title", ["Capacty", "Capacity per day", "Capacity (pcs)"])
def test_a_column_that_may_hold_the_capacity_is_asked_about(title):
    with pytest.raises(ck.InputError, match=rf"{title[:7]}.*'capacity'"):
        ck.read_shop(TEXT, machine_table=f"machine,count,{title}\nSaw,2,400".encode())


@pytest.mark.parametrize("title", ["Capacity hrs", "Annual capacity (h)", "Available hours"])
def test_a_capacity_is_used_in_the_unit_of_the_times(title):
    table = f"Machine,{title}\nSAW,400\nFurnace,100".encode()
    assert ck.read_shop(TEXT, machine_table=table).capacities == {"Saw": 400}
    timed = b"part,machine,minutes\nHub,Saw,5\nHub,Brake,2"
    shop = ck.read_shop(timed, time="minutes", machine_table=table)
    assert shop.capacities == {"Saw": 24_000}
    assert "'Furnace'" in shop.summary()


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("machine,count\nSaw,2\nPiant,1", "row 3.*no machine 'Piant'. Did you mean 'Paint'"),
        ("machine,count\nSaw,two", "row 2, column B.*not a number"),
        ("machine,count\nSaw,0", "row 2.*count of machine 'Saw' is 0"),
        ("machine,count\nSaw,1\n,2", "row 3.*machine is missing"),
        ("machine,count\nSaw,1\nSaw,2", "row 3.*listed twice"),
        ("machine,count,qty\nSaw,1,2", "'count', 'qty'"),
        ("machine,price\nSaw,$5\nPaint,5 EUR", "different currencies"),
        ("machine,colour\nSaw,8", "not a machine table.*colour"),
        ("machine,count,hours\nSaw,2,8", "capacity may be in column .hours."),
        ("Saw,2\nPaint,1", "not a machine table"),
        ("machine,count\n", "no rows"),
    ],
)
def test_faulty_machine_tables(table, message):
    with pytest.raises(ck.InputError, match=message):
        ck.read_shop(TEXT, machine_table=table.encode())


@pytest.mark.parametrize("title", ["Hours per day", "Shifts", "Rate", "Available hours", "Bay"])
def test_other_numbers_are_not_taken_for_counts(title):
    with pytest.raises(ck.InputError, match=title):
        ck.read_shop(TEXT, counts=f"machine,{title}\nSaw,8".encode())


def test_several_orders_for_a_part_are_added_up():
    orders = [["order", "part", "qty"], ["A1", "Hub", 40], ["A2", "Pin", 15], ["A3", "Hub", 40]]
    for quantities in "Orders", None:
        shop = ck.read_shop(workbook(Routes=ROUTES, Orders=orders), quantities=quantities)
        assert shop.quantities == {"Hub": 80, "Pin": 15}
        assert "added up" in shop.summary()


def test_a_quantity_that_may_only_be_repeated():
    with pytest.raises(ck.InputError, match=r"rows 2, 4.*same quantity"):
        ck.read_shop(TEXT, quantities=b"part,qty\nHub,40\nPin,15\nHub,40")
    in_routings = b"part,machine,qty\nHub,Saw,40\nHub,Mill,40\nPin,Saw,15"
    assert ck.read_shop(TEXT, quantities=in_routings).quantities == {"Hub": 40, "Pin": 15}


def test_an_order_without_a_quantity_is_refused():
    with pytest.raises(ck.InputError, match=r"row 4.*quantity is missing"):
        ck.read_shop(TEXT, quantities=b"part,qty\nHub,40\nPin,15\nHub,")


def test_hidden_rows_of_other_sheets_are_named():
    orders = [["part", "qty"], ["Hub", 40], ["Pin", 15], ["Hub", 5]]
    book = workbook([("Orders", 4), ("Plant", 2)], Routes=ROUTES, Orders=orders, Plant=MACHINES)
    with pytest.raises(ck.InputError, match=r"'Orders', row 4.*hidden_rows="):
        ck.read_shop(book)
    shop = ck.read_shop(book, machine_table="Plant", hidden_rows=False)
    assert (shop.quantities["Hub"], shop.counts["Mill"]) == (40, 1)
    shop = ck.read_shop(book, machine_table="Plant", hidden_rows=True)
    assert (shop.quantities["Hub"], shop.counts["Mill"]) == (45, 3)


def test_the_factorys_turn_mills_as_one_type(shared):
    log = shared / "samples" / "factory_log.csv"
    columns = {"part": "Case ID", "machine": "Resource.1", "order": "event_nr", "bookings": True}
    table = ck.read_shop(log, quantity="Work_Order_Qty", **columns).machine_table
    table.loc[table["machine"].str.contains("Turning & Milling"), "type"] = "Turn-mill"
    shop = ck.read_shop(log, quantity="Work_Order_Qty", machine_table=table, **columns)
    assert (len(shop.machines), shop.counts["Turn-mill"]) == (16, 5)
