import random
from itertools import combinations, product

import numpy as np
import pandas as pd
import pytest

import cellkit as ck
from cellkit.compare.optimal import limits, moves, proof
from cellkit.compare.optimal.clock import Clock
from cellkit.compare.optimal.problem import quick_bound
from tests import twin
from tests.conftest import seeds


def allowed(cells, n_cells, min_size=1, max_size=None, together=(), apart=()):
    home = {machine: index for index, cell in enumerate(cells) for machine in cell}
    return (
        len(cells) == n_cells
        and all(min_size <= len(cell) <= (max_size or len(home)) for cell in cells)
        and all(len({home[m] for m in group}) == 1 for group in together)
        and all(len({home[m] for m in group}) == len(group) for group in apart)
    )


def random_case(seed):
    """A shop, limits on its cells, and the fewest moves by brute force (None if impossible)."""
    rng = random.Random(seed)
    shop = ck.random_shop(rng.randint(5, 8), rng.randint(3, 12), 0.3, seed)
    if seed % 3 == 0:
        scale = rng.choice([1 / 7, 1e-9, 1e9])
        shop = ck.Shop.from_routings(shop.routings, pd.Series(shop.quantities) * scale)
    groups = [[rng.sample(shop.machines, rng.choice([2, 2, 3])) for _ in range(2)] for _ in "ab"]
    asked = {
        "n_cells": rng.randint(2, 4),
        "min_size": rng.choice([1, 1, 2]),
        "max_size": rng.choice([None, 3, 4]),
        "together": groups[0][: rng.randint(0, 2)],
        "apart": groups[1][: rng.randint(0, 2)],
    }
    options = [cells for cells in twin.partitions(shop.machines) if allowed(cells, **asked)]
    return shop, asked, min((twin.moves(shop, cells) for cells in options), default=None)


@pytest.mark.parametrize(("n_cells", "fewest"), [(1, 0), (2, 747), (3, 1837), (4, 2609), (7, 6004)])
def test_fewest_moves_of_the_worked_example(example, n_cells, fewest):
    design = ck.minimize_moves(example, n_cells)
    assert (design.moves, design.bound, design.proven) == (fewest, fewest, True)


@pytest.mark.parametrize("seed", seeds(quick=12, total=100))
def test_search_and_proof_each_match_brute_force(seed, monkeypatch):
    shop, asked, fewest = random_case(seed)
    if fewest is None:
        with pytest.raises(ck.InputError, match="conflict"):
            ck.minimize_moves(shop, **asked)
        return
    searched = ck.minimize_moves(shop, **asked, proof=False)
    monkeypatch.setattr(moves, "search", lambda problem, starts, *_: starts[0])
    proved = ck.minimize_moves(shop, **asked)
    for design in searched, proved:
        assert allowed(design.cells, **asked)
        assert design.moves == pytest.approx(fewest, rel=1e-9, abs=0)
        assert design.bound <= design.moves
    assert proved.proven
    problem = limits.read_limits(shop, **asked).problem(shop.arrays.traffic)
    assert quick_bound(problem, Clock(10)) <= fewest * (1 + 1e-9)


def test_an_interrupted_proof_keeps_a_valid_bound():
    shop = ck.random_shop(14, 30, seed=5)
    fewest = ck.minimize_moves(shop, 4, 2, 4).moves
    problem = limits.read_limits(shop, 4, 2, 4, (), ()).problem(shop.arrays.traffic)
    bounds = []
    for ticks in range(12, 60, 2):
        clock, answers = Clock(10), iter([False] * ticks)
        clock.expired = lambda answers=answers: next(answers, True)
        cell, bound = proof.Proof(problem, np.arange(14) % 4, 0.99, clock).attempt()
        bounds.append(bound if bound < np.inf else problem.moves(cell))
    assert bounds == sorted(bounds) and 0.9 * fewest < bounds[-1] <= fewest


@pytest.mark.parametrize(
    ("asked", "message"),
    [
        ({"min_size": 3}, "conflict.* fill 3 cells of at least 3, .*`min_size` to 2"),
        ({"max_size": 2}, "conflict.* 3 cells of at most 2 .*`max_size` to 3"),
        ({"min_size": 2, "max_size": 1}, "conflict.* least 2 machines and at most 1"),
        ({"apart": [(6, 7), (1, 2, 3, 4)]}, r": 3 cells; machines 1, 2, 3, 4 apart\."),
        (
            {"together": [(1, 2), (5, 6), (2, 3)], "apart": [(1, 3)], "max_size": 4},
            r": machines 1, 2 together; machines 2, 3 together; machines 1, 3 apart\.",
        ),
        (
            {"together": [(1, 2, 3, 4)], "max_size": 3},
            r"3 machines in a cell; machines 1, 2, 3, 4 together\.",
        ),
        ({"together": (1, 2)}, "not a list"),
        ({"together": [(1, 9)]}, "no machine '9'"),
        ({"time_limit": -1}, "time_limit"),
    ],
)
def test_impossible_limits_are_named(example, asked, message):
    with pytest.raises(ck.InputError, match=message):
        ck.minimize_moves(example, 3, **asked)


def test_running_out_of_time_is_not_called_impossible(monkeypatch):
    rng = random.Random(0)
    pairs = [(a, b) for a, b in combinations(range(150), 2) if (a - b) % 5 and rng.random() < 0.12]
    monkeypatch.setattr(limits, "_GRACE", 0.01)
    with pytest.raises(TimeoutError, match="may well exist"):
        ck.minimize_moves(ck.Shop.from_routings({"P": range(150)}), 5, apart=pairs, time_limit=0)


def test_with_no_time_the_design_is_allowed_and_unproven():
    shop = ck.random_shop(30, 41)
    design = ck.minimize_moves(shop, 5, time_limit=0)
    assert design.n_cells == 5 and design.bound < design.moves and not design.proven
    assert design.moves <= min(ck.form_cells(shop, 5, w).moves for w in (0.1, 0.5, 0.9))
    assert "time limit" in design.summary()


@pytest.mark.slow
def test_a_large_shop_keeps_its_rules_and_finds_the_planted_cells():
    truth = ck.planted_design(90, 300, 0.05, cells=6, stray=0.1)
    first, second = truth.cells[:2]
    asked = {"n_cells": 6, "min_size": 14, "max_size": 16}
    asked |= {"together": [first[:3]], "apart": [(first[0], second[0])]}
    design = ck.minimize_moves(truth.shop, **asked, time_limit=120)
    assert allowed(design.cells, **asked) and 0 < design.bound < design.moves <= truth.moves
    assert design == ck.minimize_moves(truth.shop, **asked, time_limit=120)


@pytest.mark.parametrize("row", seeds(quick=2, total=12))
def test_benchmark_optima(shared, row):
    folder = shared / "benchmarks" / "moves"
    file, *asked, fewest = pd.read_csv(folder / "optima.csv").iloc[row]
    shop = ck.read_shop(folder / file)
    design = ck.minimize_moves(shop, *asked, time_limit=120)
    assert (design.moves, design.proven) == (fewest, True)
    assert ck.minimize_moves(shop, *asked, proof=False).moves == fewest


@pytest.mark.parametrize("residual", [False, True])
@pytest.mark.parametrize("seed", seeds(quick=4, total=12))
def test_efficacy_matches_brute_force(seed, residual):
    matrix = np.random.default_rng(seed).random((1 + seed % 5, 4)) < 0.45
    matrix[0, 0] = True
    best = 0
    for cells in twin.partitions(range(len(matrix))):
        for family in product(range(len(cells) + residual), repeat=4):
            if residual or len(set(family)) == len(cells):
                blocks = [matrix[cells[c], k] for k, c in enumerate(family) if c < len(cells)]
                inside, area = sum(map(sum, blocks)), sum(map(len, blocks))
                best = max(best, inside / (matrix.sum() + area - inside))
    design = ck.maximize_efficacy(ck.Shop.from_matrix(matrix), residual)
    assert design.efficacy == pytest.approx(best)
    assert residual or (all(design.cells) and all(design.families))
    assert ck.evaluate(design.shop, design.cells, design.families) == design


@pytest.mark.slow
@pytest.mark.parametrize("residual", [False, True])
def test_best_known_efficacy_on_the_35_matrices(shared, residual):
    folder = shared / "benchmarks" / "efficacy"
    for row in pd.read_csv(folder / "best_known.csv").itertuples():
        shop = ck.read_shop(folder / row.file)
        assert (len(shop.machines), len(shop.parts), shop.n_operations) == row[2:5]
        design = ck.maximize_efficacy(shop, residual, time_limit=300)
        assert round(design.efficacy, 4) >= (row.best_residual if residual else row.best), row.file
        assert residual or (all(design.cells) and all(design.families))
