"""Floors that follow the machine table, compare themselves with today, and show advice."""

from itertools import permutations

import numpy as np
import pandas as pd
import pytest

import cellkit as ck
from cellkit.plant.floor.laying_out import TOLERANCE
from tests.conftest import seeds

from .naive import points, walked, whole

PATIENT = {"time_limit": 600, "progress": False}
GRID = list(np.ndindex(3, 2))


def shop_today(seed):
    """Six machines on a grid, of which M1 is shared and M2 is fixed. M7 is outside."""
    plain = ck.random_shop(7, 14, 0.4, seed)
    order = np.random.default_rng(seed).permutation(GRID)
    table = {f"M{index}": {"x": x, "y": y} for index, (x, y) in enumerate(order.tolist(), 1)}
    table["M1"]["role"] = "shared"
    table["M2"]["role"] = "fixed"
    table["M7"] = {"role": "outside"}
    return plain.with_machine_table(table)


@pytest.mark.parametrize("seed", seeds(1, 20))
def test_the_floor_is_that_of_brute_force_and_is_compared_with_today(seed):
    shop = shop_today(seed)
    today = dict(shop.positions)
    design = ck.evaluate(shop, [["M1", "M2", "M3"], ["M4", "M5", "M6", "M7"]])
    floor = ck.lay_out(design, tolerance=0, **PATIENT)

    inside = shop.without(["M7"])
    cells = [["M2", "M3"], ["M4", "M5", "M6"]]
    every = [dict(zip(inside.machines, xy, strict=True)) for xy in permutations(GRID)]
    allowed = [xy for xy in every if xy["M2"] == today["M2"] and whole(cells, xy)]
    assert points(floor) in allowed
    assert floor.distance == min(walked(inside, xy) for xy in allowed)
    assert floor.today_distance == walked(inside, today) and floor.in_user_units
    assert floor.areas["M1"] == "shared" and floor.positions.loc["M1", "cell"] == 0

    moved = {name: (*today[name], *at) for name, at in points(floor).items() if at != today[name]}
    assert {name: tuple(xy) for name, _, *xy in floor.relocations.to_numpy()} == moved
    assert f"{floor.today_distance:,.0f}" in floor.comparison[0] and "M7" in floor.notes[0]


@pytest.mark.parametrize("tolerance", [0.2, TOLERANCE, 1e9])
@pytest.mark.parametrize("seed", seeds(1, 12))
def test_distance_and_moved_machines_are_weighed_as_by_brute_force(seed, tolerance):
    shop = shop_today(seed)
    today = dict(shop.positions)
    design = ck.evaluate(shop, [["M1", "M2", "M3"], ["M4", "M5", "M6", "M7"]])
    floor = ck.lay_out(design, tolerance=tolerance, **PATIENT)

    inside = shop.without(["M7"])
    cells = [["M2", "M3"], ["M4", "M5", "M6"]]
    every = [dict(zip(inside.machines, xy, strict=True)) for xy in permutations(GRID)]
    allowed = [xy for xy in every if xy["M2"] == today["M2"] and whole(cells, xy)]
    shortest = min(walked(inside, xy) for xy in allowed)

    def cost(xy):
        n_moved = sum(xy[name] != today[name] for name in xy)
        return walked(inside, xy) + n_moved * tolerance * shortest / 6

    assert points(floor) in allowed
    assert cost(points(floor)) == pytest.approx(min(map(cost, allowed)), rel=1e-12)
    assert floor.distance <= (1 + tolerance) * shortest
    is_told = f"The shortest floor found has a distance of {shortest:,.0f}," in floor.summary()
    assert is_told == (floor.distance > shortest)


def standing_in_cells(seed, swapped=()):
    """Three cells of four machines, each in a square of its own, in no thought-out order."""
    rng = np.random.default_rng(seed)
    cells = [[f"{cell}{index}" for index in range(4)] for cell in "ABC"]
    routings = {f"P{index}": rng.permutation(cells[index % 3])[:3].tolist() for index in range(60)}
    routings |= {"Stray 1": ["A0", "C1"], "Stray 2": ["B2", "A3"]}
    names = [name for cell in cells for name in cell]
    table = {name: {"x": x, "y": y} for name, (x, y) in zip(names, np.ndindex(6, 2), strict=True)}
    table |= {name: table[other] for name, other in zip(swapped, swapped[::-1], strict=True)}
    return ck.evaluate(ck.Shop.from_routings(routings, machine_table=table), cells)


@pytest.mark.parametrize("seed", seeds(1, 6))
def test_a_plant_that_stands_in_good_cells_moves_nothing(seed):
    floor = ck.lay_out(standing_in_cells(seed), **PATIENT)
    assert floor.relocations.empty and floor.distance == floor.today_distance
    assert "Machines stay where they stand" in floor.summary()
    assert floor.free_distance < floor.distance


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(4))
def test_only_the_machines_that_stand_in_the_wrong_cell_move(seed):
    floor = ck.lay_out(standing_in_cells(seed, swapped=("A0", "C3")), **PATIENT)
    assert sorted(floor.relocations["machine"]) == ["A0", "C3"]


@pytest.mark.parametrize("tolerance", [-0.1, "little", np.nan])
def test_a_bad_tolerance_is_named(tolerance):
    with pytest.raises(ck.InputError, match="tolerance"):
        ck.lay_out(shop_today(0), tolerance=tolerance)


@pytest.mark.slow
def test_a_floor_that_is_already_the_best_is_left_alone():
    table = {name: {"x": 10 * index, "y": 0} for index, name in enumerate("DCBA")}
    shop = ck.Shop.from_routings({"P": [*"ABCD"]}, machine_table=table)
    for seed in range(4):
        floor = ck.lay_out(ck.evaluate(shop, [[*"AB"], [*"CD"]]), seed=seed, **PATIENT)
        assert floor.relocations.empty and floor.comparison[1] == "No machine has to move."


def test_without_all_positions_today_is_not_known_but_a_fixed_machine_stays():
    table = {"B": {"x": 40, "y": -3, "role": "fixed"}}
    shop = ck.Shop.from_routings({"P": [*"ABCD"]}, machine_table=table)
    for spots in None, [(0, 0), (1, 0), (2, 0)]:
        floor = ck.lay_out(shop, spots=spots, **PATIENT)
        assert points(floor)["B"] == (40, -3) and len(set(points(floor).values())) == 4
        assert floor.today is None and floor.relocations is None and floor.comparison == ()
    assert "no position is given for A, C, D" in ck.lay_out(shop).summary()
    moved = ck.lay_out(shop, {name: (index, 0) for index, name in enumerate("ABCD")})
    assert "move a machine that is fixed: B" in moved.summary()


def test_machines_of_one_type_keep_their_own_names_and_places():
    table = {
        "Saw 1": {"type": "Saw", "x": 0, "y": 0},
        "Saw 2": {"type": "Saw", "x": 10, "y": 0},
        "Mill": {"x": 20, "y": 0},
        "Drill": {"x": 30, "y": 0},
    }
    routings = {"P": ["Saw 1", "Mill"], "Q": ["Saw 2", "Drill"]}
    floor = ck.lay_out(ck.plan_cells(ck.Shop.from_routings(routings, machine_table=table), 2, 2, 2))
    assert (floor.today_distance, floor.distance) == (40, 20)
    assert sorted(floor.labels) == sorted(table) and len(floor.relocations) == 2
    assert "#" not in floor.summary()


@pytest.mark.parametrize("seed", seeds(1, 10))
@pytest.mark.parametrize("count", [pytest.param(1, marks=pytest.mark.slow), 2])
def test_the_workbook_of_a_plans_floor_reads_back(seed, count, tmp_path):
    shop = shop_today(seed).with_machine_table({"M2": {"count": count}, "M3": {"count": count}})
    plan = ck.plan_cells(shop, 2, 3, 5, extra=1, **PATIENT)
    floor = ck.lay_out(plan, **PATIENT)
    assert floor.design == plan.design and sum(floor.is_new) == sum(plan.bought.values())
    assert not floor.relocations.dropna()["machine"].isin(["M2"]).any()
    path = tmp_path / "floor.xlsx"
    floor.to_excel(path)
    for source in plan, ck.read_design(path):
        again = ck.lay_out(source, positions=path)
        assert points(again) == points(floor) and again.areas["M1"] == "shared"
        assert (again.areas.factorize()[0] == floor.areas.factorize()[0]).all()
        assert again.distance == pytest.approx(floor.distance)
    book = pd.read_excel(path, sheet_name=None, engine="openpyxl")
    assert len(book["Relocations"]) == len(floor.relocations)


def planted():
    """Two cells, three machines of a job shop, and an inspection that every part needs."""
    rng = np.random.default_rng(0)
    groups = [["A1", "A2", "A3"], ["B1", "B2", "B3"]]
    routings = {f"P{index}": [*rng.permutation(groups[index % 2]), "Test"] for index in range(60)}
    for index in range(6):
        routings[f"Q{index}"] = [f"J{index % 3}", f"A{index % 3 + 1}", "B1", "Test"]
    return ck.Shop.from_routings(routings)


def test_advice_has_whole_cells_with_the_shared_machine_in_place(tmp_path):
    advice = ck.advise(planted(), shared=["Test"], max_size=3, **PATIENT)
    floor = ck.lay_out(advice, **PATIENT)
    areas = [*advice.cells, advice.remainder]
    assert len(advice.cells) == 2 and whole(areas, points(floor))
    by_area = {area: tuple(own.index) for area, own in floor.areas.groupby(floor.areas)}
    assert list(by_area.values()) == [*areas, ("Test",)]
    assert list(by_area) == ["cell 1", "cell 2", "job shop", "shared"]
    assert floor.distance == walked(advice.shop, points(floor)) and floor.design == advice.design
    floor.to_excel(tmp_path / "floor.xlsx")
    assert points(ck.lay_out(advice, positions=tmp_path / "floor.xlsx")) == points(floor)


def test_advice_with_no_cells_is_a_job_shop():
    advice = ck.advise(ck.random_shop(8, 200, 0.6, 0), shared=[], **PATIENT)
    floor = ck.lay_out(advice, **PATIENT)
    assert advice.cells == () and set(floor.areas) == {"job shop"} and floor.notes == ()
