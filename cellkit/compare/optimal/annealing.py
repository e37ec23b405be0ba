"""Mean-field annealing, which gives the search for few moves a start that sees the whole shop.

Each node belongs to every cell by some share. At each temperature the shares move towards the
cells with which the node has the most traffic. As the temperature falls, they harden to 0 or 1.
"""

import numpy as np
from scipy import sparse

from ...shop.operations import Ints
from .clock import Clock
from .problem import Problem

# The temperatures, as multiples of the typical traffic between a node and a cell.
_TEMPERATURES = np.geomspace(1.2, 0.15, 250)
# A cell repels a node in proportion to the traffic of both, or one cell would win all the nodes.
# The strength is drawn from this range.
_CROWDING = (0.3, 1)
_BIAS = 0.01  # a small random liking of each node for each cell keeps the cells from being alike
_EVENNESS = 5.0  # of the first shares, which are drawn from a Dirichlet distribution
_DAMPING = 0.5  # how far the shares move towards their new values in one step
_BALANCING_ROUNDS = 3
_LOWEST_EXPONENT = -30  # keeps the odds above 0 in single precision
_SPARSE_BELOW = 1 / 12  # the share of nonzero traffic under which a sparse product is faster


def annealed(problem: Problem, rng: np.random.Generator, clock: Clock) -> Ints:
    """A cell for each node. The cells are near their size limits, but may break them."""
    n_nodes = problem.n_nodes
    n_cells = problem.n_cells
    size = problem.size.astype(np.float32)
    dense = (problem.traffic / problem.traffic.max()).astype(np.float32)
    is_sparse = np.count_nonzero(dense) < _SPARSE_BELOW * dense.size
    traffic = sparse.csr_array(dense) if is_sparse else dense
    degree = dense.sum(axis=1)
    typical = np.sqrt((dense**2).sum() / n_nodes / n_cells)

    crowding = degree * np.float32(rng.uniform(*_CROWDING) / degree.sum())
    bias = rng.normal(0, _BIAS, (n_nodes, n_cells)).astype(np.float32)
    share = rng.dirichlet(np.full(n_cells, _EVENNESS), n_nodes).astype(np.float32)
    balance = np.ones(n_cells, dtype=np.float32)

    for temperature in typical * _TEMPERATURES:
        if clock.expired():
            break
        attraction = traffic @ share - np.outer(crowding, degree @ share)
        field = attraction / float(temperature) + bias
        odds = np.exp(np.maximum(field - field.max(axis=1, keepdims=True), _LOWEST_EXPONENT))
        for _ in range(_BALANCING_ROUNDS):  # scale each cell's odds until its size is allowed
            demand = (size / (odds @ balance)) @ odds
            balance = np.clip(demand, problem.min_size, problem.max_size) / demand
        odds *= balance
        share += _DAMPING * (odds / odds.sum(axis=1, keepdims=True) - share)
    return share.argmax(axis=1)
