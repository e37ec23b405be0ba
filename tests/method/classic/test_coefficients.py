"""The two classic coefficients against their definitions, one part at a time."""

import random
from fractions import Fraction
from itertools import combinations, pairwise

import numpy as np
import pytest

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
