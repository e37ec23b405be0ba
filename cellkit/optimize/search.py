"""Searching for few moves.

Tabu search runs from several starts, mean-field annealing among them. The best result is then
improved a few cells at a time: the region is crossed with a fresh solution of itself, in a
multilevel search.
"""

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from ..shop.operations import Ints
from .clock import Clock
from .problem import Problem, between
from .tabu import SWAP_NODES, tabu

_REGION_CELLS = 10
_PATIENCE = 200


def search(
    problem: Problem, starts: Sequence[Ints], rng: np.random.Generator, clock: Clock
) -> Ints:
    """A design at least as good as the best of `starts`, of which one must be allowed."""
    n, k = problem.n_nodes, problem.n_cells
    best = min([*starts, _lopsided(problem)], key=problem.merit)
    if k in (1, n) or problem.moves(best) == 0 or clock.expired():
        return best
    small = n <= SWAP_NODES
    starts = [best, *(rng.permutation(n) % k for _ in range(12 if small else 0))]
    found = [tabu(problem, start, 8 * n if small else _PATIENCE, rng, clock) for start in starts]
    for fresh in (_annealed, _multilevel, _annealed):
        found += [] if clock.expired() else [fresh(problem, rng, clock)]
    best = min(found, key=problem.merit).copy()

    failures = 0
    while failures < (k if small else 30 + 2 * k) and not clock.expired():
        cells = _region(problem, best, rng)
        nodes = np.flatnonzero(np.isin(best, cells))
        region, before = problem.within(nodes, len(cells)), np.searchsorted(cells, best[nodes])
        failures += 1
        if region.moves(before) > 0:
            way = rng.integers(3)
            other = (_annealed, _multilevel)[way](region, rng, clock) if way < 2 else before
            start = min(before, other, key=region.merit)
            after = _multilevel(region, rng, clock, start, kind=before * k + other)
            failures = 0 if region.moves(after) < region.moves(before) else failures
            best[nodes] = cells[after]
    return best


def _lopsided(problem: Problem) -> Ints:
    """The quietest nodes in the smallest cells: near the best when cells may be any size."""
    order, cell = np.argsort(problem.traffic.sum(axis=1)), np.zeros(problem.n_nodes, np.int64)
    cell[order] = np.minimum(np.arange(problem.n_nodes) // problem.min_size, problem.n_cells - 1)
    return cell


def _annealed(problem: Problem, rng: np.random.Generator, clock: Clock) -> Ints:
    """Mean-field annealing: nodes belong to cells by degrees, which harden as it cools."""
    n, k, size = problem.n_nodes, problem.n_cells, problem.size.astype(np.float32)
    dense = (problem.traffic / problem.traffic.max()).astype(np.float32)
    traffic = sparse.csr_array(dense) if np.count_nonzero(dense) < n * n / 12 else dense
    degree = dense.sum(axis=1)
    crowding = degree * np.float32(rng.uniform(0.3, 1) / degree.sum())  # or one cell would win
    bias = rng.normal(0, 0.01, (n, k)).astype(np.float32)  # keeps the cells from ending up alike
    share = rng.dirichlet(np.full(k, 5.0), n).astype(np.float32)
    toll = np.ones(k, dtype=np.float32)
    for temperature in np.sqrt((dense**2).sum() / n / k) * np.geomspace(1.2, 0.15, 250):
        if clock.expired():
            break
        field = (traffic @ share - np.outer(crowding, degree @ share)) / float(temperature) + bias
        odds = np.exp(np.maximum(field - field.max(axis=1, keepdims=True), -30))
        for _ in range(3):  # scale each cell's odds until its load is within the limits
            demand = (size / (odds @ toll)) @ odds
            toll = np.clip(demand, problem.min_size, problem.max_size) / demand
        odds *= toll
        share += 0.5 * (odds / odds.sum(axis=1, keepdims=True) - share)
    return tabu(problem, share.argmax(axis=1), _PATIENCE, rng, clock)


def _multilevel(
    problem: Problem,
    rng: np.random.Generator,
    clock: Clock,
    start: Ints | None = None,
    kind: Ints | None = None,
) -> Ints:
    """Pair up nodes of the same kind, solve that smaller problem, and refine its answer."""
    n, k = problem.n_nodes, problem.n_cells
    kind = np.zeros(n, dtype=np.int64) if kind is None else kind
    group = np.arange(n) if clock.expired() else _paired(problem, kind, rng)
    first = np.unique(group, return_index=True)[1]
    if 2 * k <= len(first) < 0.9 * n:
        coarse = None if start is None else start[first]
        start = _multilevel(problem.contracted(group), rng, clock, coarse, kind[first])[group]
    elif start is None:
        start = rng.permutation(n) % k
    return tabu(problem, start, min(_PATIENCE, 3 * n), rng, clock)


def _paired(problem: Problem, kind: Ints, rng: np.random.Generator) -> Ints:
    """Groups of one or two nodes, pairing first those with heavy traffic for their size."""
    size, (i, j) = problem.size, np.nonzero(problem.traffic)
    fits = (i < j) & (kind[i] == kind[j]) & (size[i] + size[j] <= max(2, problem.max_size / 3))
    fits &= problem.conflicts()[i, j] == 0
    i, j = i[fits], j[fits]
    rating = problem.traffic[i, j] ** 2 / (size[i] * size[j]) * rng.uniform(0.5, 1, len(i))
    order = np.argsort(-rating)[: 4 * problem.n_nodes]
    group, taken = np.arange(problem.n_nodes), set[int]()
    for a, b in zip(i[order].tolist(), j[order].tolist(), strict=True):
        if taken.isdisjoint((a, b)):
            taken.update((a, b))
            group[b] = a
    return np.unique(group, return_inverse=True)[1]


def _region(problem: Problem, cell: Ints, rng: np.random.Generator) -> Ints:
    """A few cells with much traffic between them."""
    traffic = between(problem.traffic, cell)
    traffic = traffic / (traffic.max() or 1) + 1e-6
    chosen = [int(rng.integers(problem.n_cells))]
    for _ in range(min(int(rng.integers(2, _REGION_CELLS + 1)), problem.n_cells) - 1):
        odds = traffic[chosen].sum(axis=0) ** 2
        odds[chosen] = 0
        chosen.append(int(rng.choice(problem.n_cells, p=odds / odds.sum())))
    return np.sort(chosen)
