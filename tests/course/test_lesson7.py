"""What notebook 7 claims, worked out apart from it."""

import cellkit as ck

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
