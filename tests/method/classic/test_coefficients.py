"""The older coefficients against their definitions, and coefficients of a user's own."""

import random
from fractions import Fraction
from functools import partial
from itertools import combinations, pairwise

import numpy as np
import pytest
from scipy.spatial.distance import pdist, squareform

import cellkit as ck
from tests import twin

seeds = pytest.mark.parametrize("seed", range(25))


def with_times(shop, time, **more):
    times = {part: [time() for _ in routing] for part, routing in shop.routings.items()}
    return ck.Shop.from_routings(shop.routings, shop.quantities, shop.machines, times=times, **more)


def naive_with_times(shop, i, j):
    above = alone = 0
    for part, routing in shop.routings.items():
        steps, q = list(zip(routing, shop.times[part], strict=True)), shop.quantities[part]
        low, high = sorted(sum(Fraction(t) for m, t in steps if m == own) for own in (i, j))
        n = sum({a, b} == {i, j} for a, b in pairwise(routing))
        above += q * ((i in routing and j in routing) * (low / high if high else 1) + n)
        alone += q * ((i in routing) != (j in routing))
    return float(above / (above + alone)) if above else 0


@seeds
def test_wei_kern_matches_counting_parts(seed):
    shop = twin.small_shop(seed)
    table, points = ck.similarity(shop, "wei_kern"), {2: len(shop.parts) - 1, 1: 0, 0: 1}
    for i, j in combinations(shop.machines, 2):
        score = sum(points[(i in route) + (j in route)] for route in shop.routings.values())
        assert table.loc[i, j] == table.loc[j, i] == score


@seeds
def test_times_match_the_definition(seed):
    rng = random.Random(seed)
    shop = with_times(twin.small_shop(seed), lambda: rng.choice([0, 0, 0.1, 2, 7.5]))
    table = ck.similarity(shop, "gupta_seifoddini_times")
    for i, j in combinations(shop.machines, 2):
        assert table.loc[i, j] == table.loc[j, i] == pytest.approx(naive_with_times(shop, i, j))


@seeds
def test_equal_times_give_the_coefficient_without_times(seed):
    plain = twin.small_shop(seed)
    once = {part: list(dict.fromkeys(routing)) for part, routing in plain.routings.items()}
    no_returns = ck.Shop.from_routings(once, plain.quantities)
    for shop in with_times(no_returns, lambda: 2.5), with_times(plain, lambda: 0):
        timed = ck.similarity(shop, "gupta_seifoddini_times")
        assert np.allclose(timed, ck.similarity(shop, "gupta_seifoddini"))


def test_only_the_first_route_counts():
    given = {"alternatives": {1: [["B", "A"]]}, "times": {1: [[1, 2], [9, 1]], 2: [5]}}
    shop = ck.Shop.from_routings({1: ["A", "B"], 2: ["A"]}, **given)
    assert ck.similarity(shop, "gupta_seifoddini_times").loc["A", "B"] == 0.6


def test_a_shop_without_times_is_told_how_to_get_them(example):
    for shop in example, ck.Shop.from_matrix(example.incidence):
        with pytest.raises(ck.InputError, match=r"needs times.*time="):
            ck.form_cells(shop, coefficient="gupta_seifoddini_times")


SCIPY_NAMES = {
    "jaccard": "jaccard",
    "sorensen": "dice",
    "simple_matching": "hamming",
    "rogers_tanimoto": "rogerstanimoto",
    "russell_rao": "russellrao",
    "yule": "yule",
    "ochiai": "cosine",
}


@pytest.mark.parametrize("name", SCIPY_NAMES)
@pytest.mark.parametrize("seed", range(4))
def test_the_textbook_coefficients_match_scipy(seed, name):
    shop = ck.random_shop(9, 14, 0.3, seed)
    distances = pdist(shop.incidence.to_numpy(dtype=bool), SCIPY_NAMES[name])
    assert np.allclose(ck.similarity(shop, name), squareform(1 - distances))


@pytest.mark.parametrize("name", ["jaccard", "sorensen", "yule", "ochiai"])
def test_zero_over_zero_is_zero(name):
    shop = ck.Shop.from_routings({"P": ["A"]}, machines=["B", "C"])
    assert not ck.similarity(shop, name).to_numpy().any()


@pytest.mark.parametrize("weight", [0, 0.5, 1])
def test_a_matrix_gets_jaccards_values_at_any_weight(example, weight):
    matrix = ck.Shop.from_matrix(example.incidence)
    assert ck.similarity(matrix, weight=weight).equals(ck.similarity(example, "jaccard"))


def table(shop, weight):
    return ck.similarity(shop, weight=weight)


def pair(shop, i, j, weight):
    total = ck.similarity_terms(shop, i, j).sum()
    commonality = total["X"] / (total["X"] + total["Y"])
    return weight * commonality + (1 - weight) * total["q*n"] / total["q*b"]


@pytest.mark.parametrize(
    "function",
    [
        table,
        pair,
        ck.similarity,
        lambda shop, w: table(shop, w),
        lambda shop, weight=0.9: table(shop, weight),
        lambda shop, *, weight, **_: table(shop, weight),
        lambda shop, a, b, w: pair(shop, a, b, w),
    ],
)
def test_a_function_that_takes_a_weight_gets_it(example, function):
    assert np.allclose(ck.similarity(example, function, 0.3), table(example, 0.3))
    design = ck.form_cells(example, weight=0.3, coefficient=function)
    assert (design.moves, design.settings["weight"]) == (2572, 0.3)


@pytest.mark.parametrize(
    "function",
    [
        lambda shop: table(shop, 0.3),
        lambda shop, share=0.3: table(shop, share),
        lambda shop, i, j: pair(shop, i, j, 0.3),
        lambda *arguments: table(*arguments, 0.3),
        partial(table, weight=0.3),
    ],
)
def test_a_function_without_a_weight_gets_none(example, function):
    design = ck.form_cells(example, weight=0.9, coefficient=function)
    assert design.moves == 2572 and "weight" not in design.settings


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (lambda: 1, r"f\(shop, i, j\)"),
        (lambda shop, a, b, c, d: 1, r"f\(shop, i, j\)"),
        (lambda shop, weight, i, j: 1, r"f\(shop, i, j\)"),
        (max, r"f\(shop, i, j\)"),
        (lambda shop, i, j: "high", "one number"),
        (lambda shop, i, j: [1, 2], "one number"),
        (lambda shop, i, j: None, "'1' and '2'.*finite"),
        (lambda shop, i, j: int(i), "'1' and '2'.*symmetric"),
    ],
)
def test_a_faulty_function_is_refused(example, function, message):
    with pytest.raises(ck.InputError, match=message):
        ck.form_cells(example, coefficient=function)
