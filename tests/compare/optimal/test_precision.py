"""No proof is claimed that the arithmetic cannot carry."""

import random
from fractions import Fraction

import numpy as np
import pytest

import cellkit as ck
from cellkit.compare.optimal.precision import Precision, precision
from tests import twin
from tests.conftest import seeds


def with_part(shop, routing, quantity):
    return ck.Shop.from_routings(
        {**shop.routings, "huge": routing}, {**shop.quantities, "huge": quantity}
    )


@pytest.mark.parametrize("quantity", [1e13, 2**53, 1e19, 1e100])
@pytest.mark.slow
def test_a_huge_flow_that_need_not_cross_leaves_the_proof_exact(quantity):
    shop = with_part(ck.random_shop(12, 20, 0.25, 34), ["M1", "M2"], quantity)
    best = ck.minimize_moves(shop, 3, max_size=5)
    assert (best.moves, best.bound, best.proven) == (9804, 9804, True)


def test_a_huge_flow_that_must_cross_gets_no_proof():
    shop = with_part(ck.random_shop(12, 20, 0.25, 34), ["M1", "M2"], 1e19)
    best = ck.minimize_moves(shop, 3, max_size=5, apart=[("M1", "M2")])
    assert not best.proven and best.bound < best.moves and "arithmetic" in best.summary()


@pytest.mark.parametrize("seed", seeds(5, 40))
def test_proofs_and_bounds_hold_in_exact_fractions(seed):
    rng, plain = random.Random(seed), ck.random_shop(7, 9, 0.3, seed)
    scales = [1, 1, 1, rng.choice([1, 1 / 3]), 10.0 ** rng.randint(-20, 25)]
    quantities = {part: q * rng.choice(scales) for part, q in plain.quantities.items()}
    shop = ck.Shop.from_routings(plain.routings, quantities)
    best = ck.minimize_moves(shop, 3, max_size=3)

    def exact(cells):
        return sum(
            Fraction(quantities[part]) * twin.crossings(routing, cells)
            for part, routing in shop.routings.items()
        )

    options = [c for c in twin.partitions(shop.machines) if len(c) == 3 >= max(map(len, c))]
    fewest = min(map(exact, options))
    assert best.bound <= fewest * (1 + Fraction(1, 10**15))
    assert not best.proven or exact(best.cells) - fewest < min(quantities.values()) / 1000


def test_a_bound_is_rounded_up_to_the_unit_but_not_by_noise():
    tens = precision(np.array([20.0, 30]))
    assert [tens.settled(bound, 50) for bound in (30.001, 31, 40, 40.2)] == [
        (30, False),
        (40, False),
        (40, False),
        (50, True),
    ]
    assert not Precision(0).settled(1e19, 1e19)[1] and Precision(0).settled(0, 0) == (0, True)


def test_whole_amounts_carry_a_proof_only_while_rounding_is_far_below_their_unit():
    assert [precision(np.array([big, 3.0])).step for big in (1e10, 1e11, 1e14)] == [0.99, 0, 0]


@pytest.mark.parametrize("base", [1e12 + 0.5, 1e15, 1e16, 1e19])
def test_huge_quantities_that_differ_by_little_get_no_proof(base):
    plain = ck.random_shop(12, 20, 0.25, 34)
    quantities = {part: base + 8 * q for part, q in plain.quantities.items()}
    best = ck.minimize_moves(ck.Shop.from_routings(plain.routings, quantities), 3, max_size=5)
    assert not best.proven and "arithmetic" in best.summary()


def test_a_small_quantity_that_vanishes_in_a_sum_gets_no_proof():
    routings = {1: ["A", "B"], 2: ["A", "C"], 3: ["A", "B"]}
    shop = ck.Shop.from_routings(routings, {1: 1e19, 2: 1e19, 3: 5})
    assert not ck.minimize_moves(shop, 2).proven


@pytest.mark.parametrize("scale", [2.0**-1000, 1e-30, 1e-9, 0.1, 1e9, 2.0**300])
@pytest.mark.slow
def test_quantities_on_any_one_scale_are_proven(scale):
    plain = ck.random_shop(12, 20, 0.25, 34)
    shop = ck.Shop.from_routings(
        plain.routings, {p: q * scale for p, q in plain.quantities.items()}
    )
    best = ck.minimize_moves(shop, 3, max_size=5)
    assert best.proven and best.cells == ck.minimize_moves(plain, 3, max_size=5).cells


@pytest.mark.parametrize("quantity", [0, 5e-324, 1e-12, 1e19, 1e100])
@pytest.mark.parametrize(
    "solve",
    [
        ck.maximize_efficacy,
        lambda shop: ck.minimize_exceptions(shop, 3, 3),
        lambda shop: ck.form_cells(shop, 3, method="p_median"),
    ],
)
@pytest.mark.slow
def test_optimisers_of_the_matrix_are_untouched_by_quantities(example, solve, quantity):
    plain, odd = (solve(with_part(example, [1, 4], q)) for q in (1, quantity))
    assert (odd.cells, odd.bound, odd.proven) == (plain.cells, plain.bound, plain.proven)
    assert odd.proven == (odd.method == "minimize_exceptions")
