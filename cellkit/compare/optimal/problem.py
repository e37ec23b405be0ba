"""Fewest moves as graph partitioning: nodes with sizes, traffic between them, and limits."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray
from scipy import linalg, sparse

from ...shop.operations import Floats, Ints
from .clock import Clock


@dataclass(frozen=True)
class Problem:
    """Split the nodes into exactly `n_cells` cells. A node is one machine or a group of them."""

    traffic: Floats  # symmetric, with a zero diagonal
    size: Ints  # machines in each node
    apart: Ints  # rows of two nodes that may not share a cell
    n_cells: int
    min_size: int
    max_size: int

    @property
    def n_nodes(self) -> int:
        return len(self.size)

    def moves(self, cell: Ints) -> float:
        """The traffic between cells."""
        return float(self.traffic[cell[:, None] < cell].sum())

    def loads(self, cell: Ints) -> Ints:
        """The machines in each cell."""
        return np.bincount(cell, self.size, self.n_cells).astype(np.int64)

    def excess(self, loads: Ints) -> Ints:
        """By how many machines each of these loads is too large or too small."""
        return np.maximum(np.maximum(loads - self.max_size, self.min_size - loads), 0)

    def faults(self, cell: Ints) -> int:
        """Machines beyond the size limits, plus pairs that should be apart. 0 means allowed."""
        first, second = cell[self.apart.T]
        return int(self.excess(self.loads(cell)).sum() + (first == second).sum())

    def merit(self, cell: Ints) -> tuple[int, float]:
        """Sorts allowed designs first, and of those the one with the fewest moves."""
        return self.faults(cell), self.moves(cell)

    def conflicts(self) -> NDArray[np.float32]:
        """`apart` as a symmetric table of counts."""
        table = np.zeros(self.traffic.shape, dtype=np.float32)
        np.add.at(table, (self.apart, self.apart[:, ::-1]), 1)
        return table

    def contracted(self, group: Ints) -> "Problem":
        """The problem in which each group of nodes, numbered from 0, is a single node."""
        size = np.bincount(group, self.size).astype(np.int64)
        return replace(
            self, traffic=between(self.traffic, group), size=size, apart=group[self.apart]
        )

    def within(self, nodes: Ints, n_cells: int) -> "Problem":
        """The problem of splitting just `nodes` into `n_cells` cells."""
        position = np.full(self.n_nodes, -1)
        position[nodes] = np.arange(len(nodes))
        apart = position[self.apart]
        return replace(
            self,
            traffic=self.traffic[nodes][:, nodes],
            size=self.size[nodes],
            apart=apart[(apart >= 0).all(axis=1)],
            n_cells=n_cells,
        )


def between(traffic: Floats, group: Ints) -> Floats:
    """The traffic between groups of nodes, numbered from 0."""
    member = sparse.csr_array((np.ones(len(group)), (group, np.arange(len(group)))))
    total = member @ (member @ traffic).T
    np.fill_diagonal(total, 0)
    return total


_MOST_SPECTRAL_NODES = 1500  # beyond this, the eigenvalues take too long
_EIGENVALUE_ERROR = 1e-10  # as a share of all traffic


def quick_bound(problem: Problem, clock: Clock) -> float:
    """The better of two lower bounds on the moves. They are valid at any size, and often weak.

    Neither uses `apart`, which can only add moves.
    """
    bound = _neighbour_bound(problem)
    if problem.n_nodes > _MOST_SPECTRAL_NODES or clock.expired():
        return bound
    return max(bound, _spectral_bound(problem))


def _neighbour_bound(problem: Problem) -> float:
    """At best, a node shares its cell with as many of its busiest neighbours as fit."""
    n_others = problem.n_nodes - 1
    left_out = n_others - (problem.max_size - problem.size)  # neighbours that cannot fit
    quietest_first = np.sort(problem.traffic, axis=1)[:, 1:]  # without the node's own zero
    crossing = quietest_first[np.arange(n_others) < left_out[:, None]]
    return float(crossing.sum() / 2)


def _spectral_bound(problem: Problem) -> float:
    """Donath and Hoffman (1973): moves ≥ ½ Σ sizeᵢ·λᵢ, largest cell with smallest eigenvalue."""
    root = np.sqrt(problem.size)
    laplacian = (np.diag(problem.traffic.sum(axis=1)) - problem.traffic) / np.outer(root, root)
    eigenvalues = linalg.eigvalsh(laplacian, subset_by_index=(0, problem.n_cells - 1))

    # The bound is lowest for the most lopsided sizes: each cell in turn takes all that it can.
    spare = problem.size.sum() - problem.n_cells * problem.min_size
    room = problem.max_size - problem.min_size
    sizes = problem.min_size + np.clip(spare - room * np.arange(problem.n_cells), 0, room)
    return float(sizes @ eigenvalues / 2 - _EIGENVALUE_ERROR * problem.traffic.sum())
