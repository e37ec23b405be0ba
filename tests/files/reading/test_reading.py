"""Every layout in every saved form gives the same shop."""

import csv
import io

import numpy as np
import openpyxl
import pandas as pd
import pytest

import cellkit as ck
from tests.conftest import ROOT

ROUTINGS = {"007": ["Säge", "CNC-1", "Band Saw"], "7": ["CNC-1", "Band Saw"], "NA": ["Säge"] * 10}
ROUTINGS["NA"][9] = "CNC-1"
QUANTITIES = {"007": 1200, "7": 12.5, "NA": 0}
SHOP = ck.Shop.from_routings(ROUTINGS, QUANTITIES)
MATRIX = ck.Shop.from_matrix(SHOP.incidence)
OPERATIONS = [(p, k, m, QUANTITIES[p]) for p, r in ROUTINGS.items() for k, m in enumerate(r, 1)]


def steps_at(machine, part):
    return " ".join(str(k) for k, m in enumerate(ROUTINGS[part], 1) if m == machine)


def marks(one, zero):
    rows = [[m, *(one if m in r else zero for r in ROUTINGS.values())] for m in SHOP.machines]
    return [["machine", *ROUTINGS], *rows]


def turned(rows):
    return [["part", *(row[0] for row in rows[1:])], *map(list, [*zip(*rows, strict=True)][1:])]


STEPS = [["", *ROUTINGS], *([m, *(steps_at(m, p) for p in ROUTINGS)] for m in SHOP.machines)]
STEPS.append(["Demand", *QUANTITIES.values()])
LAYOUTS = {
    "operations": (SHOP, [["PART", "Step", "Work Center", "Qty"], *OPERATIONS[::-1]]),
    "blank parts": (
        SHOP,
        [["Item", "Op No.", "Resource", "Demand (pcs)"]]
        + [[p * (k == 1), f"Op{10 * k}", m, q if k == 1 else ""] for p, k, m, q in OPERATIONS],
    ),
    "times": (
        SHOP,
        [["Material", "Timestamp", "Machine", "Volume"]]
        + [[p, f"{k + 9}/0{1 + k // 5}/2024 08:00", m, q] for p, k, m, q in OPERATIONS[::-1]],
    ),
    **{
        f"routings with {mark}": (
            SHOP,
            [["part", "qty", "routing"]]
            + [[p, QUANTITIES[p], mark.join(r)] for p, r in ROUTINGS.items()],
        )
        for mark in (" > ", "->", ",", "; ", " - ")
    },
    "step columns": (
        SHOP,
        [["part", "qty", *(f"Op {k}" for k in range(1, 11))]]
        + [[p, QUANTITIES[p], *r, *[""] * (10 - len(r))] for p, r in ROUTINGS.items()],
    ),
    "step matrix": (SHOP, STEPS),
    "step matrix turned": (SHOP, turned(STEPS)),
    "matrix": (MATRIX, marks(1, 0)),
    "matrix of x": (MATRIX, marks("x", "")),
    "matrix turned": (MATRIX, turned(marks(1, ""))),
}


def as_text(rows, delimiter=",", end="\n", encoding="utf-8", first=""):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, lineterminator=end).writerows(rows)
    return (first + text.getvalue()).encode(encoding)


def as_xlsx(rows, edit=None, **other_sheets):
    book, data = openpyxl.Workbook(), io.BytesIO()
    for title, lines in {"Routings": rows, **other_sheets}.items():
        sheet = book.create_sheet(title)
        for line in lines:
            sheet.append(list(line))
    if edit:
        edit(book["Routings"])
    book.save(data)
    return data.getvalue()


def changed(rows, change):
    return [[change.get(value, value) for value in row] for row in rows]


def untidy(rows):
    padded = [[f" {value}\u00a0" for value in row] for row in rows]
    return [["Routing export, March; plant 2"], [], padded[0], padded[1], ["", ""], *padded[2:], []]


FORMS = {
    "plain": as_text,
    **{e: lambda r, e=e: as_text(r, encoding=e) for e in ("utf-8-sig", "utf-16-be")},
    "unicode text": lambda rows: as_text(rows, "\t", "\r\n", "utf-16"),
    "semicolons": lambda rows: as_text(changed(rows, {1200: "1.200", 12.5: "12,5"}), ";", "\r"),
    "thousands": lambda rows: as_text(changed(rows, {1200: "1,200"})),
    "sep=": lambda rows: as_text(rows, ";", first="sep=;\n"),
    "untidy": lambda rows: as_text(untidy(rows), ";"),
    "xlsx": as_xlsx,
    "untidy xlsx": lambda rows: as_xlsx([["", *row] for row in untidy(rows)]),
    "frame": lambda rows: pd.DataFrame(rows[1:], columns=rows[0]),
    "frame without header": pd.DataFrame,
}


@pytest.mark.filterwarnings("error::cellkit.InputWarning")
@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_in_every_form(layout, form):
    shop, rows = LAYOUTS[layout]
    assert ck.read_shop(FORMS[form](rows)) == shop


@pytest.mark.parametrize(
    ("routings", "first"),
    [
        (["4-3-5", "4"], "4|3|5"),
        (["4 3  5", "4"], "4|3|5"),
        (["4-3-5", "4 3", "4,3", "4→5"], "4|3|5"),
        (["01-02-03", "02-04"], "01|02|03"),
        (["10-11-12", "1-2"], "10|11|12"),
        (["41000", "41000-42000"], "41000"),
        (["['Saw', 'Mill']"], "Saw|Mill"),
        (["Saw-Mill", "Saw"], "Saw|Mill"),
        (["CNC-1 CNC-2 Saw"], "CNC-1|CNC-2|Saw"),
        (["Lathe 1 Mill 2"], "Lathe 1|Mill 2"),
        (["Lathe 1-Mill 2"], "Lathe 1|Mill 2"),
        (["Cut, rough ⇒ Band Saw", "Band Saw"], "Cut, rough|Band Saw"),
        (["<b>x</b> > =1+1>$x$", "<b>x</b>"], "<b>x</b>|=1+1|$x$"),
    ],
)
def test_separators(routings, first):
    shop = ck.read_shop(as_text([["part", "routing"], *enumerate(routings)]))
    assert "|".join(shop.routings["0"]) == first


@pytest.mark.parametrize("encoding", ["cp949", "utf-8"])
def test_korean_headers(encoding):
    shop = ck.Shop.from_routings({"축": ["선반", "밀링"]}, {"축": 5})
    for text in (
        "부품,생산량,공정순서\n축,5,선반→밀링",
        "부품,기계,공정순서,생산량\n축,밀링,2,5\n축,선반,1,5",
    ):
        assert ck.read_shop(text.encode(encoding), encoding=encoding) == shop


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Größe", "cp1252"),
        ("Piła", "cp1250"),
        ("Пресс", "cp1251"),
        ("선반", "cp949"),
        ("锯床", "gbk"),
    ],
)
def test_another_encoding_is_asked_for(name, encoding):
    data = f"part,machine\nP,{name}".encode(encoding)
    with pytest.raises(ck.InputError, match=f"row 2.*{encoding}.*encoding=") as caught:
        ck.read_shop(data)
    assert encoding in caught.value.remedies["encoding"]
    assert ck.read_shop(data, encoding=encoding).machines == (name,)


@pytest.mark.parametrize(
    "text",
    [
        "1,0,1\n0,1,1",
        "x;;x\r;x;x\r",
        "1 0 1\n0 1 1",
        "1.0e+00 0.0e+00 1.0e+00\n0.0e+00 1.0e+00 1.0e+00",
        ",1,2,3\n1,1,0,1\n2,0,1,1",
        "1,2,3\n1,0,1\n0,1,1",
        "# list, of parts\n2 3\n2 2 3\n1 1 3\n",
    ],
)
def test_matrices_without_names(text):
    assert ck.read_shop(text.encode()) == ck.Shop.from_matrix([[1, 0, 1], [0, 1, 1]])


def test_which_way_round_a_matrix_lies():
    assert "rows='parts'" in ck.read_shop(b"1,0,1\n0,1,1").summary()
    assert len(ck.read_shop(b"1,0,1\n0,1,1", rows="parts").machines) == 3
    assert ck.read_shop(b",M1,M2\nP1,1,0\nP2,1,1\nP3,0,1").machines == ("M1", "M2")
    assert ck.read_shop(ck.example().incidence.T) == ck.Shop.from_matrix(ck.example().incidence)


def test_numbered_columns():
    assert ck.read_shop(b"part,1,2,3\nA,4,3,5\nB,7,1").routings["B"] == ("7", "1")
    assert ck.read_shop(b"part,1,2,3\nA,2,,1\nB,,1,2").routings["A"] == ("3", "1")
    assert ck.read_shop(b"part,Machine 1,Machine 2\nA,Saw,Mill\nB,Saw").routings["B"] == ("Saw",)
    both = b"part,1,2,3\nA,2,3,1\nB,1,2"
    with pytest.raises(ck.InputError, match="layout='steps'"):
        ck.read_shop(both)
    assert ck.read_shop(both, layout="steps").routings["A"] == ("2", "3", "1")
    assert ck.read_shop(both, layout="matrix").routings["A"] == ("3", "1", "2")


@pytest.mark.parametrize(
    "text",
    [
        "Material,Part,Part Name,Machine\nSteel,A,Shaft,Saw\nSteel,A,Shaft,Mill",
        "Part,Op No,Operation,Machine\nA,20,Drill 5mm,Mill\nA,10,Cut,Saw",
        "Part,Machine,Time\nA,Saw,5.5\nA,Mill,3",
        "Part,Order,Machine\nA,2,Mill\nA,1,Saw",
    ],
)
def test_columns_that_only_sound_like_a_role(text):
    assert ck.read_shop(text.encode()).routings == {"A": ("Saw", "Mill")}


def test_a_matrix_label_may_be_a_known_header():
    assert ck.read_shop(b"Part,Saw,Station\nA,1,0\nB,0,1").machines == ("Saw", "Station")


def test_lists_in_a_dataframe(example):
    frame = pd.DataFrame({"routing": dict(example.routings), "qty": dict(example.quantities)})
    assert ck.read_shop(frame.rename_axis("part")) == example


def test_merged_cells_and_numbers_shown_with_zeros():
    def edit(sheet):
        sheet.merge_cells("A2:A3")
        sheet["A2"].number_format = "000"

    data = as_xlsx([["part", "machine"], [7, 1], [None, 2.0], [7, "2"]], edit)
    assert ck.read_shop(data) == ck.Shop.from_routings({"007": [1, 2], "7": [2]})


def test_quantities_from_elsewhere(tmp_path):
    routings = [row[:3] for row in LAYOUTS["operations"][1]]
    demand = [["Item", "Demand"], *QUANTITIES.items()]
    (tmp_path / "demand.csv").write_bytes(as_text(demand))
    assert ck.read_shop(as_xlsx(routings, Demand=demand)) == SHOP
    for source in tmp_path / "demand.csv", QUANTITIES, pd.DataFrame(demand), as_xlsx(demand):
        assert ck.read_shop(as_text(routings), quantities=source) == SHOP
    two = as_xlsx(routings, Old=demand[:2], New=demand)
    assert ck.read_shop(two, quantities="New") == SHOP
    with pytest.raises(ck.InputError, match="'Old', 'New'"):
        ck.read_shop(two)
    with pytest.raises(ck.InputError, match="part 'NA', '7' is missing"):
        ck.read_shop(two, quantities="Old")
    extra = as_xlsx(routings, Demand=[*demand, ["extra", 1]])
    assert "no routing: extra" in ck.read_shop(extra).summary()
    assert "each is 1" in ck.read_shop(as_text(routings)).summary()
    named = as_xlsx(routings, Plan=[["Item", "2027"], *demand[1:]])
    assert ck.read_shop(named, quantity="2027") == SHOP


def test_every_kind_of_source(tmp_path):
    data, path = as_text(LAYOUTS["operations"][1]), tmp_path / "shop.csv"
    path.write_bytes(data)
    version_8 = ({"name": "shop.csv", "content": memoryview(data)},)
    version_7 = {"shop.csv": {"metadata": {"name": "shop.csv"}, "content": data}}
    with path.open("rb") as binary, path.open(encoding="utf-8") as text:
        for source in path, str(path), binary, binary, text, version_8, version_8[0], version_7:
            shop = ck.read_shop(source)
            assert shop == SHOP and "shop.csv" in shop.summary()
    assert "machine = 'Work Center'" in shop.summary()


@pytest.mark.parametrize("seed", range(20))
def test_random_shops_in_each_layout(seed):
    shop = ck.random_shop(3 + seed, 25, 0.3, seed)
    rows = [[p, shop.quantities[p], "- ,>"[seed % 4].join(r)] for p, r in shop.routings.items()]
    assert ck.read_shop(as_text([["part", "qty", "route"], *rows], ",;\t"[seed % 3])) == shop
    wide = pd.DataFrame({p: pd.Series(r) for p, r in shop.routings.items()}).T.add_prefix("step_")
    assert (
        ck.read_shop(wide.rename_axis("part").to_csv().encode(), quantities=shop.quantities) == shop
    )
    bare = as_text(shop.incidence.to_numpy().tolist())
    assert np.array_equal(ck.read_shop(bare).incidence, shop.incidence)


def test_the_files_in_data():
    assert ck.read_shop(ROOT / "data" / "example.csv") == ck.example()
    assert ck.read_shop(ROOT / "data" / "template.xlsx").routings["007"][0] == "Band Saw"
    assert len(ck.read_shop(ROOT / "data" / "synthetic_job_shop.csv").parts) == 150
