"""The fewest exceptional elements under a size limit: Boctor's (1991) problem.

Two tools for the fewest moves also serve here, because neither overstates the exceptional elements.

- The search runs on a traffic of 1 / (n − 1) between each two of a part's n machines. Its result
  is then polished on the exceptional elements themselves.
- The proof needs a cost for each cell alone. Say that a cell has a of a part's n machines, and let
  t be any number. The part's best cell has at most t + Σ max(a − t, 0) of them, summed over the
  cells. So the part charges each cell a(1 − t/n) − max(a − t, 0). These charges add up to no more
  than its exceptional elements, and to just as many if t lies between its two largest a.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.optimize import linear_sum_assignment

from ...arguments import seeded, whole_number
from ...errors import InputError
from ...messages import Call, Change, Message
from ...method.design import Design, build_design
from ...shop.operations import Floats, Ints, Operations, table_of_sums
from ...shop.shop import Shop, check_shop
from .clock import Clock, timed
from .limits import Limits, read_limits
from .precision import precision
from .problem import Problem, quick_bound
from .proof import Bits, Masks, Proof, as_bits, sums
from .search import search

MAX_ENTRIES = 50_000_000  # parts × cells
_FEW_MACHINES = 16  # up to here, polishing alone gives the proof a good start
_SEARCH_SHARE = 0.5  # of the time
_PATIENCE = 1000  # rounds of polishing without a gain
_ROUNDS_BETWEEN_SHUFFLES = 6
_SHUFFLED_MACHINES = (2, 9)  # the number of machines in a shuffle is drawn from this range
_SPARE_SEATS = 2  # by how many machines a cell may grow in one round
_BATCH_ENTRIES = 1_000_000  # cells × parts that the proof scores at once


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

    Each part goes to the cell with most of its machines. No design within the limits has fewer
    exceptional elements than the result's `bound`, and `proven` says that the result meets it.

    Args:
        shop: Any shop. Only its 0/1 matrix is used.
        n_cells: The most cells.
        max_size: The most machines in a cell, or None for no limit.
        time_limit: The most seconds to take. If that cuts the work short, the notes say so.
        seed: The same seed gives the same design, unless the work is cut short.
        min_size: The fewest machines in a cell. With 1 or more, there are exactly `n_cells` cells.
        progress: Whether a long run shows a progress bar.

    >>> import cellkit as ck
    >>> best = minimize_exceptions(ck.example(), 3, max_size=3)
    >>> best.blocks["exceptional_elements"], best.proven
    (8, True)
    """
    check_shop(shop)
    min_size = whole_number(min_size, "min_size")
    limits = read_limits(shop, n_cells, max(min_size, 1), max_size, (), ())
    rng = seeded(seed)
    exact = precision(shop.arrays.incidence.data)
    with timed(time_limit, "Minimizing exceptions", progress) as clock:
        graph, problem = _problems(shop.arrays, limits, min_size)
        bound = quick_bound(problem, clock)
        cell = np.arange(graph.n_nodes) % graph.n_cells
        if graph.n_nodes > _FEW_MACHINES:
            cell = search(graph, [cell], rng, clock.portion(_SEARCH_SHARE))
        cell = problem.polished(cell, rng, clock)
        if graph.n_cells in (1, graph.n_nodes):  # there is only one design worth having
            bound = np.inf
        else:
            cell, bound = _Proof(problem, cell, exact.step, clock, bound).attempt()

    settings = {
        "n_cells": limits.n_cells,
        "min_size": min_size,
        "max_size": limits.max_size,
        "time_limit": time_limit,
        "seed": seed,
        "assign": "machines",
    }
    notes = clock.notes
    if len(set(cell)) < limits.n_cells:
        notes.append(_fewer_cells_note(len(set(cell)), limits.n_cells))
    design = build_design(shop, "minimize_exceptions", cell, settings=settings, notes=notes)
    bound, proven = exact.settled(bound, problem.moves(cell))
    return replace(design, bound=bound, proven=proven, objective="exceptional elements")


def _problems(ops: Operations, limits: Limits, min_size: int) -> tuple[Problem, "_Exceptions"]:
    """The problem of fewest moves that the search solves, and the true problem."""
    if min_size:
        fewest_cells = most_cells = limits.n_cells
    else:
        # Joining two cells adds no exception, so there need never be two that fit in one.
        fewest_cells = math.ceil(ops.n_machines / limits.max_size)
        most_cells = min(limits.n_cells, 2 * ops.n_machines // (limits.max_size + 1))
    if ops.n_parts * most_cells > MAX_ENTRIES:
        raise InputError(
            f"{ops.n_parts:,} parts × {most_cells:,} cells is past the limit of this search, "
            f"which is {MAX_ENTRIES:,}.",
            Change("reduce", "n_cells"),
            Call("form_cells(shop)", purpose="for a method without this limit"),
        )

    share = sparse.diags_array(1 / np.maximum(ops.incidence.sum(axis=0) - 1, 1))
    traffic = (ops.incidence @ share @ ops.incidence.T).toarray()
    np.fill_diagonal(traffic, 0)
    graph = replace(limits, n_cells=fewest_cells).problem(traffic)
    true = _Exceptions(traffic, graph.size, graph.apart, most_cells, min_size, limits.max_size, ops)
    return graph, true


def _fewer_cells_note(used: int, allowed: int) -> Message:
    return Message(
        f"Up to {allowed} cells were allowed, and this design needs only {used}.",
        Change("set", "min_size", [1], purpose=f"for exactly {allowed} cells"),
        Change("reduce", "max_size", purpose="for smaller cells"),
    )


@dataclass(frozen=True)
class _Exceptions(Problem):
    """A problem whose `moves` are exceptional elements. A `min_size` of 0 allows empty cells."""

    ops: Operations

    def visited(self, cell: Ints) -> Floats:
        """Cells × parts: how many of the cell's machines the part visits."""
        machine, part = self.ops.ones
        return table_of_sums((self.n_cells, self.ops.n_parts), cell[machine], part)

    def moves(self, cell: Ints) -> int:
        inside = self.visited(cell).max(axis=0).sum()
        return self.ops.incidence.nnz - int(inside)

    def polished(self, cell: Ints, rng: np.random.Generator, clock: Clock) -> Ints:
        """Let parts, and then machines, take their best cells in turn, with ties left to chance."""
        best = cell
        fewest = self.moves(cell)
        failures = 0
        while failures < _PATIENCE and fewest > 0 and not clock.expired():
            failures += 1
            if failures % _ROUNDS_BETWEEN_SHUFFLES == 0:
                cell = _shuffled(best, rng)
            tie_breaks = rng.random((self.n_cells, self.ops.n_parts))
            family = (self.visited(cell) + tie_breaks).argmax(axis=0)
            cell = self._seated(cell, family, rng)

            found = self.moves(cell)
            if found < fewest:
                failures = 0
            if found <= fewest:
                best = cell
                fewest = found
        return best

    def _seated(self, cell: Ints, family: Ints, rng: np.random.Generator) -> Ints:
        """The best cell for each machine while the families stay, as an assignment to seats."""
        machine, part = self.ops.ones
        inside = table_of_sums((self.n_nodes, self.n_cells), machine, family[part])
        seats_in_cell = np.minimum(self.loads(cell) + _SPARE_SEATS, self.max_size)
        seat_cell = np.repeat(np.arange(self.n_cells), seats_in_cell)
        seat_number = np.arange(len(seat_cell)) - np.searchsorted(seat_cell, seat_cell)

        tie_breaks = rng.random(inside.shape) / self.n_nodes
        gain = (inside + tie_breaks)[:, seat_cell]
        gain[:, seat_number < self.min_size] += 2 * len(part)  # so much that these seats are filled
        _, seat = linear_sum_assignment(gain, maximize=True)
        return seat_cell[seat]


def _shuffled(cell: Ints, rng: np.random.Generator) -> Ints:
    """The same design, with a few machines changing places in a ring."""
    few = rng.permutation(len(cell))[: rng.integers(*_SHUFFLED_MACHINES)]
    shuffled = cell.copy()
    shuffled[few] = np.roll(cell[few], 1)
    return shuffled


class _Proof(Proof):
    """The proof for moves, with the costs that the top of this file describes."""

    problem: _Exceptions

    @cached_property
    def ones(self) -> Floats:
        """Machines × the parts that could have an exceptional element."""
        matrix = self.problem.ops.incidence
        return matrix[:, matrix.sum(axis=0) > 1].toarray()

    def allowed_cells(self) -> tuple[Masks, Floats]:
        masks, _ = super().allowed_cells()
        visited = np.eye(self.problem.n_cells)[:, self.cell] @ self.ones
        # Each part's t is chosen so that its charges are exact for the design in hand.
        thresholds = np.sort(visited, axis=0)[-2:].mean(axis=0)
        cost = np.zeros(1)
        for machines, t in zip(self.ones.T, thresholds, strict=True):
            self.check_clock()
            inside = sums(machines)(masks)
            cost = cost + inside * (1 - t / machines.sum()) - np.maximum(inside - t, 0)
        return masks, cost

    def sharpened(self, least: Floats, chosen: list[int], options: Bits) -> Floats:
        """At best, each part finds its other machines in one cell. For the last, that is exact."""
        visited = as_bits(np.array([0, *chosen]), self.problem.n_nodes) @ self.ones
        most_so_far = visited.max(axis=0)
        unplaced = self.ones.sum(axis=0) - visited.sum(axis=0)
        n_batches = 1 + len(options) * len(unplaced) // _BATCH_ENTRIES
        most_inside = []
        for batch in np.array_split(options, n_batches):
            self.check_clock()
            in_option = batch @ self.ones
            in_later_cell = np.minimum(unplaced - in_option, self.problem.max_size)
            best = np.maximum(np.maximum(in_option, in_later_cell), most_so_far)
            most_inside.append(best.sum(axis=1))
        return np.maximum(least, self.ones.sum() - np.concatenate(most_inside))
