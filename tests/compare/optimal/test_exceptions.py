"""The fewest exceptional elements, against brute force and Boctor's optima."""

import random

import numpy as np
import pandas as pd
import pytest

import cellkit as ck
from cellkit.compare.optimal import exceptions, minimize_exceptions
from cellkit.compare.optimal.clock import Clock
from tests import twin
from tests.conftest import seeds


def count(shop, cells):
    routes = list(map(set, shop.routings.values()))
    return sum(len(route) - max(len(route & set(cell)) for cell in cells) for route in routes)


def random_case(seed):
    """A shop, limits that it can meet, and the fewest exceptional elements by brute force."""
    rng = random.Random(seed)
    dense = ck.random_shop(rng.randint(5, 8), rng.randint(3, 20), rng.uniform(0.2, 0.8), seed)
    shop = dense if seed % 3 else twin.small_shop(seed)
    m = len(shop.machines)
    k = rng.randint(min(2, m), min(5, m))
    low, high = rng.choice([0, 0, 1, m // k]), -(-m // k) + rng.choice([0, 0, 1, 2])
    asked = {"n_cells": k, "min_size": low, "max_size": high}
    options = [cells for cells in twin.partitions(shop.machines) if allowed(cells, **asked)]
    return shop, asked, min(count(shop, cells) for cells in options)


def allowed(cells, n_cells, max_size, min_size=0):
    enough = len(cells) == n_cells if min_size else len(cells) <= n_cells
    return enough and all(min_size <= len(cell) <= max_size for cell in cells)


def without_search(monkeypatch):
    monkeypatch.setattr(exceptions._Exceptions, "polished", lambda self, cell, *_: cell)


@pytest.mark.parametrize("seed", seeds(15, 80))
def test_the_proof_alone_matches_brute_force(seed, monkeypatch):
    shop, asked, fewest = random_case(seed)
    without_search(monkeypatch)
    design = minimize_exceptions(shop, **asked, time_limit=600)
    assert allowed(design.cells, **asked) and design.proven
    assert count(shop, design.cells) == design.blocks["exceptional_elements"] == fewest
    assert design.bound == fewest


@pytest.mark.parametrize("seed", seeds(6, 25))
def test_the_search_alone_matches_brute_force(seed, monkeypatch):
    shop, asked, fewest = random_case(seed)
    monkeypatch.setattr(exceptions._Proof, "attempt", lambda self: (self.cell, 0))
    design = minimize_exceptions(shop, **asked, time_limit=600)
    assert allowed(design.cells, **asked) and design.bound <= count(shop, design.cells) == fewest


@pytest.mark.slow
@pytest.mark.parametrize("seed", [1, 2, 4, 5, 7, 8])
def test_work_cut_short_at_any_point_claims_no_false_proof(seed, monkeypatch):
    shop, asked, fewest = random_case(seed)
    without_search(monkeypatch)
    for ticks in range(0, 80, 3):
        answers = iter([False] * ticks)
        monkeypatch.setattr(Clock, "expired", lambda _, answers=answers: next(answers, True))
        design = minimize_exceptions(shop, **asked)
        found = count(shop, design.cells)
        assert allowed(design.cells, **asked) and design.bound <= fewest <= found
        assert design.proven == (design.bound == found)


@pytest.mark.parametrize("problem", seeds(2, 6)[1:])
def test_boctors_optima_are_proven_in_any_order(shared, problem):
    folder, rng = shared / "benchmarks" / "exceptions", np.random.default_rng(problem)
    matrix = ck.read_shop(folder / f"boctor{problem:02}.csv").incidence.to_numpy()
    optima = pd.read_csv(folder / "optima.csv", index_col="problem").loc[problem]
    assert len(optima) == 9
    for n_cells, max_size, fewest in optima.itertuples(index=False):
        shop = ck.Shop.from_matrix(rng.permutation(rng.permutation(matrix), axis=1))
        design = minimize_exceptions(shop, n_cells, max_size, time_limit=600)
        assert (design.blocks["exceptional_elements"], design.proven) == (fewest, True)
        assert allowed(design.cells, n_cells, max_size)


@pytest.mark.slow
def test_a_large_shop_finds_its_planted_cells_and_is_not_called_proven():
    truth = ck.planted_design(72, 200, 0.08, cells=6, stray=0.15)
    design = minimize_exceptions(truth.shop, 6, 12, time_limit=600)
    assert design.cells == truth.cells and not design.proven
    assert 0 < design.bound < design.blocks["exceptional_elements"]


def test_unused_cells_are_explained(example):
    design = minimize_exceptions(example, 3)
    assert design.n_cells == 1 and "reduce `max_size`" in design.summary()


@pytest.mark.parametrize(
    "asked", [{"max_size": 2}, {"min_size": 3}, {"min_size": -1}, {"time_limit": -1}, {"seed": 0.5}]
)
def test_refusals_name_the_argument(example, asked):
    with pytest.raises(ck.InputError, match=next(iter(asked))):
        minimize_exceptions(example, 3, **asked)
