"""The fewest exceptional elements under a size limit: Boctor's (1991) problem.

A part with n ones has at most t + Σ max(a − t, 0) in its best cell, where each cell has a of them
and t is any number. So let it charge each cell a(1 − t/n) − max(a − t, 0): the charges add up to no
more than its exceptional elements, and to just as many if t lies between its two largest a. With
these as the costs of cells, the proof for moves applies. So does the search for moves, on a traffic
of 1 / (n − 1) between each two of a part's machines, which also never charges too much.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.optimize import linear_sum_assignment

from ..design.design import Design, build_design
from ..errors import InputError
from ..helpers.arguments import whole_number
from ..shop.operations import Floats, Ints, Operations
from ..shop.shop import Shop, check_shop
from .bounds import quick_bound
from .clock import CUT_SHORT, Clock, timed
from .limits import read_limits
from .precision import precision
from .problem import Problem
from .proof import Masks, Proof, as_bits, sums
from .search import search

MAX_ENTRIES = 50_000_000  # parts × cells
_FEW_MACHINES = 16  # up to here, polishing alone gives the proof a good start


def minimize_exceptions(
    shop: Shop,
    n_cells: int,
    max_size: int | None = None,
    time_limit: float = 10,
    seed: int = 0,
    *,
    min_size: int = 0,
    progress: bool = True,
) -> Design:
    """At most `n_cells` cells of at most `max_size` machines, with the fewest exceptional elements.

    Each part goes to the cell with most of its machines. A `min_size` of 1 or more makes it exactly
    `n_cells` cells. `bound`, `proven`, `time_limit` and `seed` are as in `minimize_moves`.

    >>> import cellkit as ck
    >>> best = minimize_exceptions(ck.example(), 3, max_size=3)
    >>> best.blocks["exceptional_elements"], best.proven
    (8, True)
    """
    check_shop(shop)
    ops, low = shop.arrays, whole_number(min_size, "min_size")
    limits = read_limits(shop, n_cells, low or 1, max_size, (), ())
    rng, m = np.random.default_rng(whole_number(seed, "seed")), ops.n_machines
    # Joining two cells adds no exception, so there need never be two that fit in one.
    k = limits.n_cells if low else min(limits.n_cells, 2 * m // (limits.max_size + 1))
    if ops.n_parts * k > MAX_ENTRIES:
        raise InputError(
            f"{ops.n_parts:,} parts × {k:,} cells is past the limit of minimize_exceptions, "
            f"{MAX_ENTRIES:,}. Ask for fewer cells, or use form_cells."
        )
    with timed(time_limit, "Minimizing exceptions", progress) as clock:
        share = sparse.diags_array(1 / np.maximum(ops.incidence.sum(axis=0) - 1, 1))
        traffic = (ops.incidence @ share @ ops.incidence.T).toarray() * (1 - np.eye(m))
        fewest = replace(limits, n_cells=k if low else -(-m // limits.max_size))
        graph = fewest.problem(traffic)
        problem = _Exceptions(traffic, graph.size, graph.apart, k, low, limits.max_size, ops)
        bound, exact = quick_bound(problem, clock), precision(ops.incidence.data)
        cell, half = np.arange(m) % graph.n_cells, Clock(clock.left() / 2, clock.bar)
        cell = search(graph, [cell], rng, half) if m > _FEW_MACHINES else cell
        cell = problem.polished(cell, rng, clock)
        if graph.n_cells in (1, m):
            bound = np.inf
        elif bound < problem.moves(cell) - exact.step:
            cell, proved = _Proof(problem, cell, exact.step, clock).attempt()
            bound = max(bound, proved)

    settings = {"n_cells": limits.n_cells, "min_size": low, "max_size": limits.max_size}
    rest = {"time_limit": time_limit, "seed": seed, "assign": "machines"}
    notes = [CUT_SHORT] * (clock.ran_out or half.ran_out)
    if (used := len(set(cell))) < limits.n_cells:
        notes.append(
            f"n_cells={limits.n_cells} is an upper limit, and this design needs only {used}. "
            "For more cells, give a smaller max_size, or min_size=1."
        )
    bound, proven = exact.settled(bound, problem.moves(cell))
    design = build_design(shop, "minimize_exceptions", cell, settings=settings | rest, notes=notes)
    return replace(design, bound=bound, proven=proven, objective="exceptional elements")


@dataclass(frozen=True)
class _Exceptions(Problem):
    """A problem whose `moves` are exceptional elements. A `min_size` of 0 allows empty cells."""

    ops: Operations

    def visited(self, cell: Ints) -> Ints:
        """Cells × parts: how many of the cell's machines the part visits."""
        (machine, part), size = self.ops.ones, self.ops.n_parts
        return np.bincount(cell[machine] * size + part, None, self.n_cells * size).reshape(-1, size)

    def moves(self, cell: Ints) -> int:
        return self.ops.incidence.nnz - int(self.visited(cell).max(axis=0).sum())

    def polished(self, cell: Ints, rng: np.random.Generator, clock: Clock) -> Ints:
        """Let parts, and then machines, take their best cells in turn, with ties left to chance."""
        best, fewest, failures, k = cell, self.moves(cell), 0, self.n_cells
        while failures < 1000 and fewest and not clock.expired():
            if failures % 6 == 5:  # go back to the best, and shuffle a few machines
                few = rng.permutation(self.n_nodes)[: rng.integers(2, 9)]
                cell = best.copy()
                cell[few] = np.roll(best[few], 1)
            family = (self.visited(cell) + rng.random((k, self.ops.n_parts))).argmax(axis=0)
            machine, part = self.ops.ones
            inside = np.bincount(machine * k + family[part], None, self.n_nodes * k).reshape(-1, k)
            seats = np.repeat(np.arange(k), np.minimum(self.loads(cell) + 2, self.max_size))
            needed = np.arange(len(seats)) - np.searchsorted(seats, seats) < self.min_size
            gain = (inside + rng.random(inside.shape) / self.n_nodes)[:, seats]
            gain[:, needed] += 2 * len(part)  # more than all else, so these seats are filled
            cell = seats[linear_sum_assignment(gain, maximize=True)[1]]
            failures += 1
            if (found := self.moves(cell)) <= fewest:
                best, fewest, failures = cell, found, failures * (found == fewest)
        return best


class _Proof(Proof):
    problem: _Exceptions

    @cached_property
    def ones(self) -> Floats:
        """Machines × the parts that could have an exceptional element."""
        matrix = self.problem.ops.incidence
        return matrix[:, matrix.sum(axis=0) > 1].toarray()

    def allowed_cells(self) -> tuple[Masks, Floats]:
        masks, cost = super().allowed_cells()[0], np.zeros(1)
        visited = np.eye(self.problem.n_cells)[:, self.cell] @ self.ones
        for part, t in zip(self.ones.T, np.sort(visited, axis=0)[-2:].mean(axis=0), strict=True):
            self.tick()
            inside = sums(part)(masks)
            cost = cost + inside * (1 - t / part.sum()) - np.maximum(inside - t, 0)
        return masks, cost

    def sharpened(self, least: Floats, chosen: list[int], options: NDArray[np.uint8]) -> Floats:
        """At best, each part finds its other machines in one cell. For the last, that is exact."""
        visited = as_bits(np.array([0, *chosen]), self.problem) @ self.ones
        most, rest = visited.max(axis=0), self.ones.sum(axis=0) - visited.sum(axis=0)
        kept = []
        for batch in np.array_split(options, 1 + len(options) * len(rest) // 10**6):
            self.tick()
            inside = batch @ self.ones
            others = np.minimum(rest - inside, self.problem.max_size)
            kept.append(np.maximum(np.maximum(inside, others), most).sum(axis=1))
        return np.maximum(least, self.ones.sum() - np.concatenate(kept))
