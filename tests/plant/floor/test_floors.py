"""`lay_out`: whole cells against brute force, given floors, the workbook and bad input."""

from itertools import permutations

import numpy as np
import pandas as pd
import pytest

import cellkit as ck

from .naive import points, walked, whole

PATIENT = {"time_limit": 600, "progress": False}
DESIGN = ck.paper.table5()
TODAY = pd.DataFrame({"machine": [*"7654321"], "x": np.arange(7) * 2.5, "y": [0, -4.25] * 3 + [9]})


def dealt(machines, cells, seed):
    """A design whose cells ignore the flow, so that keeping them together is hard."""
    shop = ck.random_shop(machines, 2 * machines, min(0.5, 4 / machines), seed=seed)
    return ck.evaluate(shop, [shop.machines[c::cells] for c in range(cells)])


@pytest.mark.slow
def test_whole_cells_and_their_cost_are_those_of_brute_force():
    costs = []
    for machines, cells, seed in (6, 2, 0), (6, 3, 1), (5, 2, 2), (6, 2, 3), (5, 3, 4), (4, 1, 5):
        design, grid = dealt(machines, cells, seed), list(np.ndindex(3, 2))
        floor, shop = ck.lay_out(design, spots=grid, **PATIENT), design.shop
        every = [dict(zip(shop.machines, p, strict=True)) for p in permutations(grid, machines)]
        free = min(walked(shop, xy) for xy in every)
        kept = min(walked(shop, xy) for xy in every if whole(design.cells, xy))
        assert whole(design.cells, points(floor)) and walked(shop, points(floor)) == kept
        assert (floor.distance, floor.free_distance) == (kept, free)
        assert ck.lay_out(shop, spots=grid, **PATIENT).distance == free
        cost = f"{kept - free:,} ({kept / free - 1:.1%})" if kept > free else "nothing"
        scattered = f"a free placement has {free:,}"
        assert floor.notes == (f"Keeping cells together costs {cost}: {scattered}.",)
        costs.append(kept - free)
    assert min(costs) == 0 < max(costs)


@pytest.mark.parametrize("seconds", [0, 0.3])
@pytest.mark.parametrize(("machines", "cells"), [(13, 4), (60, 7), (150, 12)])
def test_cells_are_whole_however_little_time_there_is(machines, cells, seconds):
    design = dealt(machines, cells, 1)
    floor = ck.lay_out(design, time_limit=seconds, progress=False)
    xy = points(floor)
    assert len(set(xy.values())) == machines and whole(design.cells, xy)
    assert floor.free_distance <= floor.distance == walked(design.shop, xy)
    assert [tuple(own.index) for _, own in floor.positions.groupby("cell")] == list(design.cells)


def test_cells_that_exchange_work_are_neighbours():
    routings = {"p": [*"abef"], "q": [*"efcd"], "r": [*"cdgh"]}
    design = ck.evaluate(ck.Shop.from_routings(routings), [[*"ab"], [*"cd"], [*"ef"], [*"gh"]])
    row = ck.lay_out(design, spots=[(x, 0) for x in range(8)], **PATIENT).positions.sort_values("x")
    assert "".join(row.index) in ("abefcdgh", "hgdcfeba")


def test_spots_on_which_no_cell_can_be_whole_are_reported():
    design = ck.evaluate(ck.Shop.from_routings({"p": [*"abcd"]}), [[*"ab"], [*"cd"]])
    floor = ck.lay_out(design, spots=[(1, 1), (0, 1), (2, 1), (1, 0)], **PATIENT)
    assert "No way was found to keep every cell in one area" in floor.summary()


def test_a_plan_has_a_spot_for_each_cell_that_a_kind_stands_in(example):
    plan = ck.plan_cells(example, 3, max_size=4, extra=2, **PATIENT)
    floor = ck.lay_out(plan, **PATIENT)
    assert floor.design == plan.design and len(set(points(floor).values())) == 9
    assert whole(plan.design.cells, points(floor))
    assert floor.distance == walked(plan.design.shop, points(floor))


def test_a_shop_with_one_machine_or_no_moves_has_a_floor():
    for routings in {"p": ["a"]}, {"p": ["a", "a"], "q": ["b"]}:
        floor = ck.lay_out(ck.Shop.from_routings(routings))
        assert floor.distance == 0 and len(set(points(floor).values())) == len(routings)


def test_todays_floor_is_scored_in_every_form(tmp_path):
    xy = {machine: (x, y) for machine, x, y in TODAY.to_numpy()}
    TODAY.to_csv(tmp_path / "plain.csv", index=False)
    TODAY.to_csv(tmp_path / "german.csv", index=False, sep=";", decimal=",")
    TODAY.set_axis(["Name", "X (m)", "Y (m)"], axis=1).to_excel(tmp_path / "a.xlsx", startrow=2)
    tables = TODAY, TODAY.set_index("machine"), TODAY[["y", "machine", "x"]], TODAY.to_numpy()
    for given in (xy, *tables, *tmp_path.iterdir()):
        floor = ck.lay_out(DESIGN, positions=given)
        assert points(floor) == xy and floor.distance == walked(DESIGN.shop, xy)
        assert floor.free_distance is None


def test_after_stands_on_the_spots_of_before_and_a_seed_repeats():
    before = ck.lay_out(DESIGN.shop, TODAY)
    after, again = (ck.lay_out(DESIGN, spots=before, **PATIENT) for _ in range(2))
    assert set(points(after).values()) == set(points(before).values())
    assert walked(DESIGN.shop, points(after)) == after.distance < before.distance
    assert points(again) == points(after)
    assert ck.lay_out(DESIGN, spots=after, time_limit=0).distance <= after.distance


def test_positions_cannot_be_changed_from_outside():
    floor = ck.lay_out(DESIGN, TODAY)
    table = floor.positions
    table.iloc[0, 0] = 99
    assert floor.positions.iloc[0, 0] == 15


def test_the_workbook_holds_the_positions_and_gives_the_floor_back(tmp_path):
    floor, path = ck.lay_out(DESIGN, spots=TODAY[["x", "y"]] / 4), tmp_path / "floor.xlsx"
    floor.to_excel(path)
    sheet = pd.read_excel(path, "Floor", dtype={"machine": str}, engine="openpyxl").set_index(
        "machine"
    )
    pd.testing.assert_frame_equal(sheet[["x", "y", "cell"]], floor.positions, check_dtype=False)
    again = ck.lay_out(ck.read_design(path), positions=path)
    assert (again.design, points(again), again.distance) == (DESIGN, points(floor), floor.distance)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (
            {"positions": TODAY.assign(x=[0, 1, 0, 2, 3, 4, 5])},
            r"rows 2.* 4: these are at one location, \(0, 0\)",
        ),
        ({"positions": TODAY[1:]}, "0 rows for the 1 machine of type '7'"),
        ({"positions": TODAY.replace("7", "8")}, "no machine '8'"),
        ({"positions": TODAY.replace("7", "6")}, "2 rows for the 1 machine of type '6'"),
        ({"positions": TODAY.replace(9, np.nan)}, "row 8.*'y'.* is not a position"),
        ({"positions": TODAY.assign(y=["far", *"123456"])}, "row 2.*'far'"),
        ({"positions": TODAY.assign(x=range(7), y="1,200")}, "1,200"),
        ({"positions": TODAY[["x", "y"]]}, "Add a column named machine"),
        ({"positions": TODAY[["machine", "x"]]}, "Name the columns machine, x and y"),
        ({"positions": {"1": (0, 1, 2)}}, "needs an x and a y"),
        ({"positions": "nowhere.csv"}, "nowhere.csv"),
        ({"spots": TODAY[:6]}, "too few locations: 6 for 7 machines"),
        ({"spots": [(0, 0)] * 7}, "at one location"),
        ({"spots": []}, "needs an x and a y"),
        ({"spots": TODAY, "positions": TODAY}, "not both"),
        ({"design": DESIGN.shop.flow}, "Give a shop, a design, a plan or advice"),
        ({"design": ck.Shop.from_matrix(np.eye(3))}, "needs routings"),
    ],
)
def test_bad_input_is_refused_by_name(arguments, words):
    with pytest.raises(ck.InputError, match=words):
        ck.lay_out(**{"design": DESIGN, **arguments})
