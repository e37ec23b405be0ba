"""Lower bounds on moves that need no enumeration. They are valid at any size, and often weak."""

import numpy as np
from scipy import linalg

from .clock import Clock
from .problem import Problem

_SPECTRAL_NODES = 1500


def quick_bound(problem: Problem, clock: Clock) -> float:
    """The better of two bounds. Neither uses `apart`, which can only add moves."""
    spectral = problem.n_nodes <= _SPECTRAL_NODES and not clock.expired()
    return max(_neighbour_bound(problem), _spectral_bound(problem) if spectral else 0)


def _neighbour_bound(problem: Problem) -> float:
    """At best, a node shares its cell with as many of its busiest neighbours as fit."""
    lost = problem.n_nodes - 1 - (problem.max_size - problem.size)  # neighbours that cannot fit
    ranked = np.sort(problem.traffic, axis=1)[:, 1:]  # without one zero, for the node itself
    return float(ranked[np.arange(problem.n_nodes - 1) < lost[:, None]].sum() / 2)


def _spectral_bound(problem: Problem) -> float:
    """Donath and Hoffman (1973): moves ≥ ½ Σ sizeᵢ·λᵢ, largest cell with smallest eigenvalue."""
    k, root = problem.n_cells, np.sqrt(problem.size)
    laplacian = (np.diag(problem.traffic.sum(axis=1)) - problem.traffic) / np.outer(root, root)
    eigenvalues = linalg.eigvalsh(laplacian, subset_by_index=(0, k - 1))
    spare, room = problem.size.sum() - k * problem.min_size, problem.max_size - problem.min_size
    sizes = problem.min_size + np.clip(spare - room * np.arange(k), 0, room)  # most lopsided
    return float(sizes @ eigenvalues / 2 - 1e-10 * problem.traffic.sum())  # less rounding error
