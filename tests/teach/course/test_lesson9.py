"""What notebook 9 claims, worked out apart from it."""

import re

import pytest

import cellkit as ck
from tests.plant.lead_time.shops import PERIOD, four_cells, lathes

from .reading import NOTEBOOKS, read


def test_the_wait_of_exercise_1_is_the_librarys():
    def by_the_library(demand, lot, setup, piece_time):
        shop = ck.Shop.from_routings(
            {"P": ["M"]},
            {"P": demand},
            times={"P": [piece_time]},
            setups={"P": [setup]},
            lots={"P": lot},
        )
        return ck.lead_time(shop, 1).split["waiting"]

    assert ck.check("9.1", by_the_library)


@pytest.mark.parametrize(
    ("wait", "hint"),
    [
        (lambda d, q, s, p: (s + q * p) / (1 - d / q * (s + q * p)), "whole lead time"),
        (lambda d, q, s, p: d * p / (1 - d * p) * q * p, "includes its set-up"),
        (lambda d, q, s, p: d * p / (1 - d * p) * (s + q * p), "count in the utilization"),
        (lambda d, q, s, p: d * (s + q * p) ** 2 / (1 - d * (s + q * p)), "demand is in pieces"),
    ],
    ids=["lead time", "no set-up", "running only", "pieces"],
)
def test_each_common_mistake_gets_its_own_hint(wait, hint):
    assert hint in ck.check("9.1", wait).hint


def test_exercise_2_accepts_just_the_lots_that_win():
    cells = four_cells(lathes())
    today = ck.lead_time(lathes(), PERIOD).mean
    for lot in [18, 24, 25, 38, 77, 78, 79, 80, 150]:
        wins = ck.lead_time(cells, PERIOD, 0.25, lot / 150).mean < today
        assert bool(ck.check("9.2", lot)) == bool(ck.check("9.2", f"{lot} pieces")) == wins


def test_the_folded_answer_names_just_the_lots_that_win():
    (answer,) = (cell for cell in read(NOTEBOOKS[8]) if "Answer 9.2" in cell.source)
    first, last = map(int, re.search(r"from (\d+) to (\d+)", answer.source).groups())
    assert [lot for lot in range(151) if ck.check("9.2", str(lot))] == [*range(first, last + 1)]


@pytest.mark.parametrize(
    ("lot", "hint"),
    [(10, "overloaded"), (17.5, "overloaded"), (20, "larger"), (100, "smaller"), ("x", "number")],
)
def test_exercise_2_says_which_way_to_go(lot, hint):
    assert hint in ck.check("9.2", lot).hint
