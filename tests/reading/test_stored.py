"""Files that a released cellkit wrote. Users have files like these: never write them again."""

import pytest

import cellkit as ck

from ..conftest import ROOT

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

pytestmark = pytest.mark.filterwarnings("error")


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
