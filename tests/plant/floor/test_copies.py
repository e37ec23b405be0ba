"""Several machines of one name on a floor."""

from itertools import pairwise, permutations, product

import numpy as np
import pytest

import cellkit as ck
from cellkit import plots

from .naive import points, whole

PATIENT = {"time_limit": 600, "progress": False}
ROUTINGS = {"p": ["Saw", "Saw", "Mill", "Drill"], "q": ["Drill", "Saw"]}
SHOP = ck.Shop.from_routings(ROUTINGS, {"p": 12, "q": 6}, counts={"Saw": 3, "Mill": 2})
DESIGN = ck.evaluate(SHOP, [["Saw"], ["Mill", "Drill"]])
NAMES = ["Drill", "Mill (1)", "Mill (2)", "Saw (1)", "Saw (2)", "Saw (3)"]
GRID = list(np.ndindex(3, 2))


def recount(xy):
    """Each step's mean way, over the copies that it may leave and reach."""
    own = {kind: [at for name, at in xy.items() if name.startswith(kind)] for kind in SHOP.machines}
    return sum(
        SHOP.quantities[part]
        * np.mean([abs(x - u) + abs(y - v) for (x, y), (u, v) in product(own[a], own[b])])
        for part, route in ROUTINGS.items()
        for a, b in pairwise(route)
        if a != b
    )


def test_each_copy_has_its_own_spot_and_the_floor_is_that_of_brute_force():
    floor, cells = ck.lay_out(DESIGN, **PATIENT), [NAMES[:3], NAMES[3:]]
    assert list(floor.positions.index) == NAMES and len(set(points(floor).values())) == 6
    assert floor.positions["cell"].tolist() == [1, 1, 1, 2, 2, 2] and whole(cells, points(floor))
    every = [dict(zip(NAMES, spots, strict=True)) for spots in permutations(GRID)]
    best = min(recount(xy) for xy in every if whole(cells, xy))
    assert floor.distance == pytest.approx(best) == recount(points(floor))
    assert "share their work evenly: Mill, Saw." in floor.summary()


def test_a_plan_has_a_spot_for_every_machine():
    plan = ck.plan_cells(SHOP, 2, 2, 5, extra=1, **PATIENT)
    floor = ck.lay_out(plan, **PATIENT)
    assert floor.positions.groupby("cell").size().tolist() == plan.machines.sum().tolist()
    assert len(set(points(floor).values())) == plan.machines.sum().sum()


def test_positions_may_name_copies_with_or_without_their_numbers(tmp_path):
    xy = dict(zip(NAMES, GRID, strict=True))
    floor = ck.lay_out(DESIGN, dict(reversed(xy.items())))
    floor.to_excel(tmp_path / "floor.xlsx")
    for given in tmp_path / "floor.xlsx", [(name.split()[0], *at) for name, at in xy.items()]:
        assert points(ck.lay_out(DESIGN, given)) == points(floor) == xy
    assert floor.distance == pytest.approx(recount(xy))


def test_one_position_stands_for_all_copies_before_and_after():
    xy = {"Drill": (0, 0), "Mill (1)": (5, 0), "Mill (2)": (9, 0), "Saw": (1, 0)}
    before = ck.lay_out(DESIGN, xy)
    after = ck.lay_out(DESIGN, spots=before, **PATIENT)
    for floor in before, after:
        assert "share a location: Saw." in floor.summary()
        assert floor.distance == pytest.approx(recount(points(floor)))
    labels = [text.get_text() for text in plots.floor(after, part="q").texts]
    assert labels == ["Drill", "Mill", "Mill", "Saw\n×3", "Cell 1", "Cell 2"]


def test_a_copy_never_takes_the_name_of_another_machine():
    shop = ck.Shop.from_routings({"p": ["Saw", "Saw (1)"]}, counts={"Saw": 2})
    assert list(ck.lay_out(shop).positions.index) == ["Saw ((1))", "Saw ((2))", "Saw (1)"]


@pytest.mark.parametrize(
    ("saws", "words"),
    [
        (["Saw"] * 2, "2 rows for the 3 machines of type 'Saw'"),
        (["Saw"] * 4, "4 rows for the 3 machines of type 'Saw'"),
        (["Saw (2)"], "1 row for the 3 machines of type 'Saw'"),
        (["Saw (1)", "Saw (1)", "Saw (3)"], r"repeats machine 'Saw \(1\)'"),
    ],
)
def test_rows_that_do_not_match_the_count_are_refused(saws, words):
    rows = [(name, x, 0) for x, name in enumerate(["Drill", "Mill", *saws])]
    with pytest.raises(ck.InputError, match=words):
        ck.lay_out(DESIGN, rows)


def test_copies_count_towards_the_spots_and_the_limit():
    with pytest.raises(ck.InputError, match="too few locations: 5 for 6 machines"):
        ck.lay_out(DESIGN, spots=GRID[:5])
    with pytest.raises(ck.InputError, match="limit of 1,000"):
        ck.lay_out(ck.Shop.from_routings(ROUTINGS, counts={"Saw": 999}))
