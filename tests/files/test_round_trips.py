"""All that a shop holds survives saving, and saved files survive editing."""

import random

import openpyxl
import pandas as pd
import pytest

import cellkit as ck
from tests.conftest import seeds
from tests.files.reading.test_stored import FULL
from tests.files.reading.test_stored import NAMES as LOOKALIKES

from .test_writing import NAMES

pytestmark = pytest.mark.filterwarnings("error::cellkit.InputWarning")
RICH = ck.Shop.from_routings(
    {"Gear": ["Saw", "Mill"], "Axle": ["NA"]},
    {"Gear": 10, "Axle": 3},
    times={"Gear": [[1.125, 4], [6]], "Axle": [2]},
    alternatives={"Gear": {"old": ["Saw", "Mill"], "new": ["Laser"]}},
    counts={"Saw": 2},
)


def rich_shop(seed):
    """Awkward names, empty routes and idle machines, with any of the content that is optional."""
    rng, names = (
        random.Random(seed),
        sorted({*NAMES, *LOOKALIKES, "any", "step", "machine", "a,b\nc,d"}),
    )
    machines = rng.sample(names, 6)
    routes = {
        part: {
            name: rng.choices(machines, k=rng.randint(k == 0, 3))
            for name in rng.sample(["2", "1", "10", "=B", "N/A"], rng.randint(1, 3))
        }
        for k, part in enumerate(rng.sample(names, rng.randint(1, 5)))
    }
    if choice := rng.random() < 0.7:
        content = {"alternatives": routes}
    else:
        routes, content = {part: dict([*own.items()][:1]) for part, own in routes.items()}, {}
    amounts = [0, 1.125, 1200, 1 / 3, 1e-9, 2e21]
    if rng.random() < 0.7:
        content["times"] = {
            part: [rng.choices(amounts, k=len(way)) for way in own.values()]
            for part, own in routes.items()
        }
    if rng.random() < 0.7 or not choice:
        content["counts"] = {name: rng.randint(1, 3) for name in machines}
    firsts = {part: next(iter(own.values())) for part, own in routes.items()}
    if rng.random() < 0.4:
        content["setups"] = {
            part: [rng.choices(amounts, k=len(way)) for way in own.values()]
            for part, own in routes.items()
        }
    if rng.random() < 0.4:
        content["lots"] = {part: rng.choice(amounts[1:]) for part in routes if rng.random() < 0.7}
    if rng.random() < 0.4:
        content["products"] = {part: rng.choice(names) for part in routes}
    shop = ck.Shop.from_routings(
        firsts, {part: rng.choice(amounts) for part in routes}, machines, **content
    )
    if rng.random() < 0.5:
        return shop
    type_name = rng.choice([machines[0], *(name for name in names if name not in machines)])
    table = {name: {"type": type_name, "price": 1.125} for name in machines[: rng.randint(1, 3)]}
    table[machines[3]] = {"role": "fixed", "x": -rng.choice(amounts), "y": rng.choice(amounts)}
    table[machines[4]] = {"role": "outside", "capacity": rng.choice(amounts[1:])}
    return shop.with_machine_table(table)


@pytest.mark.parametrize("seed", seeds(quick=10, total=100))
def test_all_content_reads_back_equal(seed, tmp_path):
    shop = rich_shop(seed)
    matrix = ck.Shop.from_matrix(shop.incidence, shop.quantities, counts=shop.counts)
    for own in shop, matrix:
        own.to_csv(tmp_path / "shop.csv")
        again = ck.read_shop(tmp_path / "shop.csv")
        assert again == own and again.operations.equals(own.operations)
    if seed % 4 == 0:
        shop.to_excel(tmp_path / "shop.xlsx")
        ck.form_cells(shop).to_excel(tmp_path / "design.xlsx")
        assert ck.read_shop(tmp_path / "shop.xlsx") == shop
        assert ck.read_design(tmp_path / "design.xlsx").shop == shop


def test_a_plain_shop_is_still_saved_in_format_1(example, tmp_path):
    example.to_csv(path := tmp_path / "shop.csv")
    assert path.read_text(encoding="utf-8-sig").startswith("part,step,machine,quantity\n")


def test_format_3_is_used_only_where_it_is_needed(tmp_path):
    path = tmp_path / "shop.csv"
    for shop, version in (
        (RICH.with_machine_table({"Mill": {"count": 4}}), 2),
        (RICH.with_machine_table({"Mill": {"role": "shared"}}), 3),
    ):
        shop.to_csv(path)
        assert f"cellkit shop format {version}\n" in path.read_text(encoding="utf-8-sig")


def test_a_saved_machine_table_may_be_sorted_edited_and_overruled(tmp_path):
    FULL.to_csv(path := tmp_path / "shop.csv")
    frame = pd.read_csv(path, keep_default_na=False, dtype=str).replace("'=Laser", "=Laser")
    assert ck.read_shop(frame[::-1].reset_index(drop=True)) == FULL
    assert ck.read_shop(frame.replace("outside", "shared")).roles["NA"] == "shared"
    shop = ck.read_shop(path, machine_table={"Mill": {"price": 5}}, counts={"Saw": 2})
    assert (shop.prices, shop.roles) == ({"Mill": 5}, FULL.roles)
    assert shop.counts == {**FULL.counts, "Saw": 2}


def test_a_saved_shop_may_be_sorted_and_saved_in_another_way(tmp_path):
    RICH.to_csv(path := tmp_path / "shop.csv")
    frame = pd.read_csv(path, keep_default_na=False, dtype=str)[::-1].assign(remark="checked")
    assert ck.read_shop(frame) == ck.read_shop(frame.to_csv(index=False).encode()) == RICH
    german = b"Stand;heute\n\n" + frame.to_csv(index=False, sep=";").replace(".", ",").encode()
    assert ck.read_shop(german) == RICH


def test_arguments_overrule_a_saved_shop(tmp_path):
    RICH.to_csv(path := tmp_path / "shop.csv")
    shop = ck.read_shop(path, quantities={"Gear": 1, "Axle": 2}, counts={"Mill": 3})
    assert shop.loads["Saw"] == 1.125 and (shop.counts["Mill"], shop.counts["Saw"]) == (3, 1)
    assert ck.read_shop(path, time=False).times is None


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("format 2", "format 4", "format 4.*Update"),
        ("Gear,2,Mill,10", "Gear,2,Mill,11", "more than one quantity"),
        ("Gear,2,Mill", "Gear,1,Mill", "step twice"),
        ("Gear,2,Mill", "Gear,2,Saw", "listed twice"),
        ("4.0,1,", "4.0,0,", "whole number"),
        ("4.0,1,", ",1,", "time is missing"),
    ],
)
def test_a_faulty_edit_of_a_saved_shop_is_named(old, new, message, tmp_path):
    RICH.to_csv(path := tmp_path / "shop.csv")
    with pytest.raises(ck.InputError, match=message):
        ck.read_shop(path.read_bytes().replace(old.encode(), new.encode()))


def test_an_export_with_the_same_headers_gets_the_checks():
    export = "\ufeffpart,step,machine,quantity\r\nA,10,Saw,5\r\nA,20,N/A,5\r\n"
    assert ck.read_shop(export.encode(), skip_blank_machines=True).machines == ("Saw",)


def edited(design, path, change):
    design.to_excel(path, overwrite=True)
    book = openpyxl.load_workbook(path)
    change(book)
    book.save(path)
    return path


@pytest.mark.parametrize(
    "names",
    [
        (2, 1, "X"),
        pytest.param(("Red", "Blue", "Green"), marks=pytest.mark.slow),
        pytest.param((3, 1, 2), marks=pytest.mark.slow),
        pytest.param((10, 20, 30), marks=pytest.mark.slow),
    ],
)
@pytest.mark.parametrize(
    "places",
    ["Machines B", "Machines B,Parts B", "Machines B,Machines C,Parts B,Parts C"],
)
def test_renaming_cells_changes_nothing(names, places, tmp_path):
    def rename(book):
        for sheet, column in map(str.split, places.split(",")):
            for cell in book[sheet][column][1:]:
                cell.value = names[cell.value - 1]

    design = ck.paper.table5()
    assert ck.read_design(edited(design, tmp_path / "design.xlsx", rename)) == design


def test_a_part_may_be_moved_while_cells_are_renamed(tmp_path):
    def change(book):
        for cell in *book["Machines"]["B"][1:], *book["Parts"]["B"][1:]:
            cell.value = ("Red", "Blue", "Green")[cell.value - 1]
        book["Parts"]["B2"] = "Green"

    design = ck.paper.table5()
    families = [set(family) - {"3"} for family in design.families]
    again = ck.read_design(edited(design, tmp_path / "design.xlsx", change))
    assert [*map(set, again.families)] == [*families[:2], families[2] | {"3"}]


def test_a_quantity_edited_on_the_sheet_parts(example, tmp_path):
    def on_parts(book):
        book["Parts"]["D2"] = 5

    def on_operations(book):
        for row in book["Operations"].iter_rows():
            row[3].value = 7 if row[0].value == "3" else row[3].value

    design, path = ck.paper.table5(), tmp_path / "design.xlsx"
    again = ck.read_design(edited(design, path, on_parts))
    assert again.shop.quantities == {**example.quantities, "3": 5} and "Parts" in again.summary()
    assert ck.read_shop(path) == again.shop and ck.read_design(path, example) == design
    assert ck.read_design(edited(design, path, on_operations)).shop.quantities["3"] == 7
    edited(design, path, lambda book: (on_parts(book), on_operations(book)))
    with pytest.warns(ck.InputWarning, match="Parts and Operations disagree.*'3'"):
        assert ck.read_design(path).shop.quantities["3"] == 7


def test_a_quantity_edited_in_a_released_workbook(tmp_path):
    def change(book):
        book["Parts"].delete_cols(5)
        book["Parts"]["D2"] = 5

    with pytest.warns(ck.InputWarning, match="disagree"):
        ck.read_design(edited(ck.paper.table5(), tmp_path / "design.xlsx", change))


@pytest.mark.parametrize(("sheet", "place"), [("Matrix", "J2"), ("Traffic", "C2"), ("Parts", "C2")])
def test_an_edit_that_has_no_effect_is_told(sheet, place, tmp_path):
    def change(book):
        book[sheet][place] = 2

    with pytest.warns(ck.InputWarning, match=f"{sheet} was edited"):
        ck.read_design(edited(ck.paper.table5(), tmp_path / "design.xlsx", change))
