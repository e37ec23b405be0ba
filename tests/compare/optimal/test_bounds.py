"""Bounds are checked from both sides: valid always, and tight where theory says that they are."""

import numpy as np
import pytest

import cellkit as ck
from cellkit.compare.optimal import problem as bounds
from cellkit.compare.optimal import proof
from cellkit.compare.optimal.clock import Clock
from cellkit.compare.optimal.problem import Problem
from tests import twin
from tests.conftest import seeds


def problem_of(traffic, n_cells, min_size, max_size):
    size, apart = np.ones(len(traffic), dtype=np.int64), np.zeros((0, 2), dtype=np.int64)
    return Problem(traffic, size, apart, n_cells, min_size, max_size)


def designs(problem):
    """Every allowed design, the fewest moves first."""
    nodes = range(problem.n_nodes)
    cells = (
        np.array([next(c for c, group in enumerate(groups) if i in group) for i in nodes])
        for groups in twin.partitions(nodes)
        if len(groups) == problem.n_cells
    )
    return sorted((cell for cell in cells if not problem.faults(cell)), key=problem.moves)


@pytest.mark.parametrize("flow", [1, 0.1, 7, 1e9 / 3])
@pytest.mark.parametrize(("n_cells", "size"), [(2, 3), (3, 3), (4, 2), (3, 7)])
def test_both_bounds_are_tight_when_all_pairs_are_alike(n_cells, size, flow):
    n = n_cells * size
    problem = problem_of(flow * (1 - np.eye(n)), n_cells, size, size)
    moves = problem.moves(np.arange(n) % n_cells)
    assert bounds._neighbour_bound(problem) == pytest.approx(moves)
    assert moves * (1 - 1e-6) < bounds._spectral_bound(problem) <= moves


@pytest.mark.parametrize("seed", seeds(5, 25))
def test_the_proof_finds_the_best_from_the_runner_up_and_never_overstates_its_bound(seed):
    rng = np.random.default_rng(seed)
    traffic = np.triu(rng.integers(0, 4, (8, 8)), 1).astype(float)  # many designs one move apart
    problem = problem_of(traffic + traffic.T, *[(3, 2, 3), (4, 1, 3), (3, 2, 4)][seed % 3])
    ranked = designs(problem)
    fewest = problem.moves(ranked[0])
    for start in next(cell for cell in ranked if problem.moves(cell) > fewest), ranked[-1]:
        for ticks in range(9, 1000):  # stop it at every point, and at last not at all
            clock, answers = Clock(10), iter([False] * ticks)
            clock.expired = lambda answers=answers: next(answers, True)
            cell, bound = proof.Proof(problem, start, 0.99, clock).attempt()
            if bound == np.inf:
                break
            assert bound <= fewest
        assert (problem.moves(cell), problem.faults(cell), bound) == (fewest, 0, np.inf)


def test_a_design_one_move_above_its_bound_is_not_proven():
    ring = ck.Shop.from_routings({"P": [1, 2, 3, 4, 5, 6, 1]})
    design = ck.minimize_moves(ring, 3, 2, 2, apart=[(1, 2), (1, 6)], proof=False)
    assert (design.moves, design.bound, design.proven) == (4, 3, False)


@pytest.mark.parametrize("seed", range(10))
def test_both_bounds_hold_when_cells_may_differ_in_size(seed):
    traffic = np.triu(np.random.default_rng(seed).integers(1, 5, (7, 7)), 1).astype(float)
    problem = problem_of(traffic + traffic.T, 2 + seed % 2, 1, 5)
    assert 0 < bounds.quick_bound(problem, Clock(60)) <= problem.moves(designs(problem)[0])


def test_the_proof_searches_all_the_way_up_to_the_design_in_hand():
    # Here the best design lies in the last quarter of the gap above the relaxation's bound.
    traffic = np.triu(np.random.default_rng(33).integers(0, 30, (8, 8)), 1).astype(float)
    problem = problem_of(traffic + traffic.T, 3, 2, 3)
    best, *rest = designs(problem)
    start = next(cell for cell in rest if problem.moves(cell) > problem.moves(best))
    assert problem.moves(
        proof.Proof(problem, start, 0.99, Clock(60)).attempt()[0]
    ) == problem.moves(best)
