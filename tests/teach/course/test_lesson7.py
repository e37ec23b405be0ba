"""What notebook 7 claims, worked out apart from it."""

import pytest

import cellkit as ck

from .reading import NOTEBOOKS, read, value

LIMITS = {"n_cells": 3, "min_size": 2, "max_size": 4}


def with_two(shop, kind):
    return ck.Shop.from_routings(shop.routings, shop.quantities, counts={kind: 2})


def test_machine_2_is_the_only_best_purchase(example):
    moves = {m: ck.plan_cells(with_two(example, m), **LIMITS).moves for m in example.machines}
    assert moves.pop("2") == 1255 < min(moves.values())


def test_no_best_three_include_the_best_one(example):
    assert ck.plan_cells(with_two(example, "2"), extra=2, **LIMITS).moves > 391


def test_staying_in_the_first_cell_that_serves_a_step_is_not_enough():
    def hasty(route, cells):
        moves, here = -1, set()
        for kind in route:
            if kind not in here:
                moves, here = moves + 1, next(cell for cell in cells if kind in cell)
        return moves

    assert not ck.check("7.1", hasty)


def test_rounding_up_in_whole_numbers_is_right():
    assert ck.check("7.2", lambda jobs, capacity: -(-sum(q * t for q, t in jobs) // capacity))


@pytest.mark.parametrize(
    ("weeks", "words"),
    [
        ("75000 / (160 * 1.5) weeks", "right"),
        (313, "right"),
        (75_000 / (330 * 1.5), "saw's saving"),
        (87_000 / (330 * 1.5), "both machines"),
        ("6 years", "in years"),
    ],
)
def test_the_grinders_payback(weeks, words):
    verdict = ck.check("7.3", weeks)
    assert words in repr(verdict) and bool(verdict) == (words == "right")


@pytest.mark.slow
def test_the_notebooks_recommendation_follows_from_its_plans():
    cells = read(NOTEBOOKS[6])
    offers, with_saw, two = value(cells, len(cells), "offers, with_saw, two")
    tables = [plan.payback(move_cost=1.5) for plan in offers if plan.bought]
    within_two_years = {name for table in tables for name in table.query("payback < 104").machine}
    assert within_two_years == set(with_saw.bought) == {"Saw"}
    assert not with_saw.payback()["holds"].item()
    assert sum(map(bool, with_saw.families)) == 2
    assert not two.bought and two.moves < min(plan.moves for plan in offers)
    assert all(two.families) and two.stations["utilization"].max() < 1
