"""The search for cells with few moves between them.

1. Tabu search runs from several starts: the best one given, random ones if the problem is small,
   and those that annealing and a multilevel search make.
2. The best result is improved one region at a time. A region is a few cells with much traffic
   between them. It is solved afresh, and the old and the new solution are crossed: nodes on which
   both agree are merged, so that tabu search can move them as a block.
3. The search ends when many regions in a row have brought no gain.
"""

from collections.abc import Sequence

import numpy as np

from ...shop.operations import Ints
from .annealing import annealed
from .clock import Clock
from .problem import Problem, between
from .tabu import SWAP_NODES, tabu

_RANDOM_STARTS = 12  # for a small problem
_PATIENCE = 200  # steps of tabu search without a gain
_SMALL_PATIENCE_PER_NODE = 8  # the same, from the starts of a small problem
_LEVEL_PATIENCE_PER_NODE = 3  # the same, at one level of the multilevel search

_MOST_REGION_CELLS = 10
_LEAST_REGION_ODDS = 1e-6  # lets a cell with no traffic be drawn into a region
# A large problem ends after this many regions without a gain, plus some for each cell.
_FAILED_REGIONS = 30
_FAILED_REGIONS_PER_CELL = 2

_LEAST_COARSENING = 0.9  # a coarser level must have fewer than this share of the nodes
_LEAST_NODES_PER_CELL = 2  # and at least this many nodes for each cell
_PAIRS_IN_A_CELL = 3  # a merged node is small enough that this many fit in a cell
_PAIRS_TRIED_PER_NODE = 4
_RATING_NOISE = (0.5, 1)  # a random factor, so that each run pairs up other nodes


def search(
    problem: Problem, starts: Sequence[Ints], rng: np.random.Generator, clock: Clock
) -> Ints:
    """A design at least as good as the best of `starts`, of which one must be allowed."""
    best = min([*starts, _lopsided(problem)], key=problem.merit)
    only_design = problem.n_cells in (1, problem.n_nodes)
    if only_design or problem.moves(best) == 0 or clock.expired():
        return best
    best = _best_of_many_starts(problem, best, rng, clock).copy()

    if problem.n_nodes <= SWAP_NODES:
        most_failures = problem.n_cells
    else:
        most_failures = _FAILED_REGIONS + _FAILED_REGIONS_PER_CELL * problem.n_cells
    failures = 0
    while failures < most_failures and not clock.expired():
        gained = _improve_a_region(problem, best, rng, clock)
        failures = 0 if gained else failures + 1
    return best


def _best_of_many_starts(
    problem: Problem, given: Ints, rng: np.random.Generator, clock: Clock
) -> Ints:
    starts = [given]
    patience = _PATIENCE
    if problem.n_nodes <= SWAP_NODES:
        starts += [_random_cells(problem, rng) for _ in range(_RANDOM_STARTS)]
        patience = _SMALL_PATIENCE_PER_NODE * problem.n_nodes
    found = [tabu(problem, start, patience, rng, clock) for start in starts]
    for solve in (_by_annealing, _multilevel, _by_annealing):
        if not clock.expired():
            found.append(solve(problem, rng, clock))
    return min(found, key=problem.merit)


def _improve_a_region(problem: Problem, cell: Ints, rng: np.random.Generator, clock: Clock) -> bool:
    """Rearrange a few cells of `cell` in place, and return whether that saved moves."""
    cells = _random_region(problem, cell, rng)
    nodes = np.flatnonzero(np.isin(cell, cells))
    region = problem.within(nodes, len(cells))
    before = np.searchsorted(cells, cell[nodes])
    if region.moves(before) == 0:
        return False

    ways = (_by_annealing, _multilevel, None)  # None crosses the old solution with itself
    solve = ways[rng.integers(len(ways))]
    fresh = solve(region, rng, clock) if solve else before
    start = min(before, fresh, key=region.merit)
    agreement = before * problem.n_cells + fresh  # equal for nodes that share a cell in both
    after = _multilevel(region, rng, clock, start, agreement)
    cell[nodes] = cells[after]
    return region.moves(after) < region.moves(before)


def _lopsided(problem: Problem) -> Ints:
    """The quietest nodes in the smallest cells, which is near the best if cells may be any size."""
    quietest_first = np.argsort(problem.traffic.sum(axis=1))
    cell = np.zeros(problem.n_nodes, np.int64)
    filling = np.arange(problem.n_nodes) // problem.min_size
    cell[quietest_first] = np.minimum(filling, problem.n_cells - 1)
    return cell


def _random_cells(problem: Problem, rng: np.random.Generator) -> Ints:
    return rng.permutation(problem.n_nodes) % problem.n_cells


def _by_annealing(problem: Problem, rng: np.random.Generator, clock: Clock) -> Ints:
    return tabu(problem, annealed(problem, rng, clock), _PATIENCE, rng, clock)


def _multilevel(
    problem: Problem,
    rng: np.random.Generator,
    clock: Clock,
    start: Ints | None = None,
    label: Ints | None = None,
) -> Ints:
    """Merge pairs of nodes with the same `label`, solve that smaller problem, and refine it."""
    n_nodes = problem.n_nodes
    if label is None:
        label = np.zeros(n_nodes, dtype=np.int64)
    group = np.arange(n_nodes) if clock.expired() else _paired(problem, label, rng)
    _, member = np.unique(group, return_index=True)  # one node of each group

    if _LEAST_NODES_PER_CELL * problem.n_cells <= len(member) < _LEAST_COARSENING * n_nodes:
        coarse_start = None if start is None else start[member]
        coarse = _multilevel(problem.contracted(group), rng, clock, coarse_start, label[member])
        start = coarse[group]
    elif start is None:
        start = _random_cells(problem, rng)
    patience = min(_PATIENCE, _LEVEL_PATIENCE_PER_NODE * n_nodes)
    return tabu(problem, start, patience, rng, clock)


def _paired(problem: Problem, label: Ints, rng: np.random.Generator) -> Ints:
    """Groups of one or two nodes, pairing first those with heavy traffic for their size."""
    size = problem.size
    first, second = np.nonzero(problem.traffic)
    allowed = (first < second) & (label[first] == label[second])
    allowed &= size[first] + size[second] <= max(2, problem.max_size / _PAIRS_IN_A_CELL)
    allowed &= problem.conflicts()[first, second] == 0
    first = first[allowed]
    second = second[allowed]

    rating = problem.traffic[first, second] ** 2 / (size[first] * size[second])
    rating *= rng.uniform(*_RATING_NOISE, len(first))
    tried = np.argsort(-rating)[: _PAIRS_TRIED_PER_NODE * problem.n_nodes]

    group = np.arange(problem.n_nodes)
    taken: set[int] = set()
    for a, b in zip(first[tried].tolist(), second[tried].tolist(), strict=True):
        if a not in taken and b not in taken:
            taken.update((a, b))
            group[b] = a
    return np.unique(group, return_inverse=True)[1]


def _random_region(problem: Problem, cell: Ints, rng: np.random.Generator) -> Ints:
    """A few cells with much traffic between them, in rising order."""
    traffic = between(problem.traffic, cell)
    traffic = traffic / (traffic.max() or 1) + _LEAST_REGION_ODDS
    chosen = [int(rng.integers(problem.n_cells))]
    wanted = min(int(rng.integers(2, _MOST_REGION_CELLS + 1)), problem.n_cells)
    while len(chosen) < wanted:
        odds = traffic[chosen].sum(axis=0) ** 2
        odds[chosen] = 0
        chosen.append(int(rng.choice(problem.n_cells, p=odds / odds.sum())))
    return np.sort(chosen)
