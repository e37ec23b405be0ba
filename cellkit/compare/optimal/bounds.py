"""Lower bounds on moves that need no enumeration. They are valid at any size, and often weak."""

import numpy as np
from scipy import linalg

from .clock import Clock
from .problem import Problem

_MOST_SPECTRAL_NODES = 1500  # beyond this, the eigenvalues take too long
_EIGENVALUE_ERROR = 1e-10  # as a share of all traffic


def quick_bound(problem: Problem, clock: Clock) -> float:
    """The better of two bounds. Neither uses `apart`, which can only add moves."""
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
