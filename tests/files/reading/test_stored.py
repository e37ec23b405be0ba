"""Files that a released cellkit wrote. Users have files like these: never write them again."""

import pytest

import cellkit as ck
from tests.conftest import ROOT

STORED = ROOT / "tests" / "stored"
NAMES = ["NA", "N/A", "M1(5)", "A/B", "_x000D_", "007", "7", "-", "Total", "a_x0041_b", "---"]
NAMES += ["Saw or Mill"]
LOOKALIKES = ck.Shop.from_routings(
    {f"P{k + 1}": NAMES[k : k + 3] for k in range(12)}
    | {"N/A": ["007"], "Total": ["NA", "N/A"], "spare": []},
    {f"P{k + 1}": [1.125, 0.1 + 0.2, 1200, 0][k % 4] for k in range(12)}
    | {"N/A": 1, "Total": 2.5, "spare": 3},
    machines=["idle"],
)
RICH = ck.Shop.from_routings(
    {"P1": ["Saw", "NA", "Saw"], "007": ["M1(5)", "Saw"]},
    {"P1": 1200, "007": 0.5},
    machines=["idle"],
    counts={"Saw": 3, "idle": 2},
    times={"P1": {"Saw": 1.125, "NA": 2, "=Mill": 0.1}, "007": {"M1(5)": 0, "Saw": 7}},
    alternatives={"P1": [["=Mill", "NA"]]},
)
FULL = ck.Shop.from_routings(
    {"Order 1": ["Saw", "Mill 1", "NA"], "007": ["Mill 2", "Saw"], "spare": []},
    {"Order 1": 1200, "007": 0.5, "spare": 3},
    machines=["idle"],
    times={"Order 1": [1.125, 2, 0], "007": [[3, 7], [0.1]], "spare": []},
    alternatives={"007": [["=Laser"]]},
    setups={"Order 1": [30, 0, 1.5], "007": [[12, 0.125], [4]], "spare": []},
    lots={"Order 1": 250, "spare": 1.5},
    products={"Order 1": "Hub", "007": "N/A"},
    machine_table={
        "Mill 1": {"type": "Mill", "count": 2, "capacity": 1800, "x": -1.125, "y": 0},
        "Mill 2": {"type": "Mill", "price": 95_000, "x": 4, "y": 2},
        "Saw": {"role": "fixed", "x": 0, "y": 8},
        "NA": {"role": "outside"},
        "idle": {"role": "shared", "count": 3},
    },
)
# The shop of the stored plan's design, in which each of two saws has a name of its own.
PLANNED = ck.Shop.from_routings(
    {
        "Hub": ["Saw #1", "Mill", "Drill"],
        "007": ["Saw #2", "Lathe", "NA"],
        "Pin": ["Lathe", "NA", "Lathe"],
        "Cap": ["Mill", "Drill"],
    },
    {"Hub": 40, "007": 25, "Pin": 10, "Cap": 7.5},
    times={"Hub": [1, 2, 0.5], "007": [1.125, 3, 1], "Pin": [2, 1, 2], "Cap": [4, 1]},
)

pytestmark = pytest.mark.filterwarnings("error::cellkit.InputWarning")


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
def test_names_that_look_like_faults_stay_names(suffix):
    assert ck.read_shop(STORED / f"lookalikes_format_1.{suffix}") == LOOKALIKES
    matrix = ck.Shop.from_matrix(LOOKALIKES.incidence, LOOKALIKES.quantities)
    assert ck.read_shop(STORED / f"matrix_format_1.{suffix}") == matrix


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
def test_a_shop_with_times_counts_and_other_routes(suffix):
    assert ck.read_shop(STORED / f"shop_format_2.{suffix}") == RICH


def test_a_design_with_such_names():
    path = STORED / "lookalikes_design_format_1.xlsx"
    cells = [NAMES[:4], NAMES[4:8], [*NAMES[8:], "idle"]]
    assert ck.read_design(path) == ck.evaluate(LOOKALIKES, cells)
    assert ck.read_shop(path) == LOOKALIKES


def test_a_design_that_was_edited(example):
    design = ck.read_design(STORED / "edited_design_format_1.xlsx")
    assert design.shop == example and design.cells == (("1", "7"), ("2", "3", "4", "5"), ("6",))
    assert design.families == (("6", "8", "11"), ("1", "2", "4", "5", "7", "9"), ("3", "10"))


@pytest.mark.parametrize("name", ["shop_format_3.csv", "shop_format_3.xlsx"])
def test_a_shop_with_set_ups_lots_products_and_a_machine_table(name):
    assert ck.read_shop(STORED / name) == FULL


def test_a_design_of_such_a_shop():
    cells = [["=Laser", "idle"], ["Mill", "NA", "Saw"]]
    assert ck.read_design(STORED / "design_with_shop_format_3.xlsx") == ck.evaluate(FULL, cells)


@pytest.mark.parametrize("name", ["plan_54f0d6b.xlsx", "plan_floor_54f0d6b.xlsx"])
def test_a_plan_comes_back_as_its_design(name):
    design = ck.read_design(STORED / name)
    assert design.shop == ck.read_shop(STORED / name, sheet="Operations") == PLANNED
    assert design.cells == (("Drill", "Mill", "Saw #1"), ("Lathe", "NA", "Saw #2"))
    assert design.families == (("Cap", "Hub"), ("007", "Pin"))


def test_the_floor_of_a_plan():
    path = STORED / "plan_floor_54f0d6b.xlsx"
    floor = ck.lay_out(ck.read_design(path), positions=path)
    assert floor.positions["x"].tolist() == [2, 1, 1, 2, 0, 0]
    assert floor.positions["y"].tolist() == [1, 0, 1, 0, 1, 0]
    assert floor.distance == 157.5


def test_the_floor_of_a_design(example):
    path = STORED / "floor_54f0d6b.xlsx"
    assert ck.read_shop(path) == example
    assert ck.read_design(path) == ck.paper.table5()
    floor = ck.lay_out(ck.read_design(path), positions=path)
    assert floor.positions["x"].tolist() == [1, 1, 2, 2, 0, 1, 2]
    assert floor.positions["y"].tolist() == [1, 2, 2, 0, 2, 0, 1]
    assert floor.distance == 6952


def test_advice_is_not_taken_for_a_design(example, tmp_path):
    ck.advise(example).to_excel(tmp_path / "advice.xlsx")
    with pytest.raises(ck.InputError, match="read_advice"):
        ck.read_design(tmp_path / "advice.xlsx")
