from collections import Counter

import numpy as np
import pytest
from scipy import stats

import cellkit as ck


def test_a_seed_fixes_the_shop():
    assert ck.random_shop(seed=20261234) == ck.random_shop(seed=20261234) != ck.random_shop(seed=1)


def test_distributions_follow_the_protocol():
    shop = ck.random_shop(40, 5000, 0.2, seed=1)
    quantities = list(shop.quantities.values())
    assert (min(quantities), max(quantities)) == (10, 999)
    assert stats.kstest(quantities, stats.uniform(10, 990).cdf).pvalue > 0.001
    repeats = Counter(n for routing in shop.routings.values() for n in Counter(routing).values())
    assert sum(repeats.values()) == 40_000 and set(repeats) == {1, 2, 3}
    expected = np.array([100, 10, 1]) / 111 * 40_000
    assert stats.chisquare([repeats[n] for n in (1, 2, 3)], expected).pvalue > 0.001
    assert stats.chisquare(shop.incidence.sum(axis=1)).pvalue > 0.001
    starts = Counter(routing[0] for routing in shop.routings.values())
    assert stats.chisquare(list(starts.values())).pvalue > 0.001


@pytest.mark.parametrize("size", [(1, 1), (7, 11), (10, 8), (30, 2)])
@pytest.mark.parametrize("density", [0.001, 0.2, 1])
def test_no_machine_or_part_is_empty(size, density):
    matrix = ck.random_shop(*size, density).incidence
    assert matrix.shape == size and matrix.any(axis=0).all() and matrix.any(axis=1).all()
    assert matrix.to_numpy().sum() == max(*size, round(density * size[0] * size[1]))


@pytest.mark.parametrize("stray", [0, 0.1, 0.5])
def test_planted_cells_have_the_asked_share_of_strays(stray):
    truth = ck.planted_design(20, 50, cells=4, stray=stray)
    assert truth.sizes == (5, 5, 5, 5)
    assert truth.measures()["exceptional_proportion"] == pytest.approx(stray)
    assert truth.shop == ck.random_shop(20, 50, cells=4, stray=stray)


@pytest.mark.parametrize(
    "arguments",
    [
        {"machines": 0},
        {"parts": 10**12},
        {"density": 0},
        {"density": 2},
        {"seed": -1},
        {"stray": 0.1},
        {"cells": 13},
        {"cells": 4, "density": 0.9},
    ],
)
def test_refusals_name_the_argument(arguments):
    with pytest.raises(ck.InputError, match=next(iter(arguments))):
        ck.random_shop(**arguments)
