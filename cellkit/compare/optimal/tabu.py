"""Tabu search for cells with few moves between them.

Each step makes the cheapest change: it moves one node to another cell, or swaps two nodes. It does
so even if that adds moves, which lets the search climb out of a local optimum. A node that has
moved is tabu for a few steps, so that the search does not fall straight back.

A step may break a limit on the cells, at a penalty. The penalty rises while a limit is broken and
falls while none is, so the search keeps crossing between allowed and forbidden designs.
"""

from itertools import cycle
from typing import NamedTuple

import numpy as np

from ...shop.operations import Floats, Ints
from .clock import Clock
from .problem import Problem

# Up to this many nodes, every swap is scored. Beyond it, a swap is two moves past a size limit.
SWAP_NODES = 64

# The penalty for one broken limit is measured in a typical machine's traffic. It starts at a
# random power of ten, and is multiplied after each step by one of the two factors.
_FIRST_PENALTY_EXPONENTS = (-1, 1.5)
_PENALTY_GROWTH = 1.03
_PENALTY_DECAY = 0.95
_LOWEST_PENALTY = 1e-3
_HIGHEST_PENALTY = 1e3

# Each time a node moves, its next move costs this much more of a typical machine's traffic.
# Otherwise the machines with little traffic, which are cheap to move, would take every turn.
_INERTIA = 0.01
_ROUNDING = 1e-12  # a gain below this share of a typical machine's traffic is no gain
_SHORTEST_TENURE = 2  # steps for which a node is tabu
_TENURES_DRAWN = 251  # they are used in a cycle, whose length is prime to avoid resonance
_STEPS_BETWEEN_CLOCK_CHECKS = 32


class _Change(NamedTuple):
    """A move or a swap: its cost with penalties, and each node that moves with its new cell."""

    cost: float
    transfers: list[tuple[int, int]]


def tabu(
    problem: Problem, start: Ints, patience: int, rng: np.random.Generator, clock: Clock
) -> Ints:
    """The best design met before `patience` steps pass without a better one.

    "Best" means the fewest faults and then the fewest moves, so an allowed start gives an allowed
    result.
    """
    state = _State(problem, start)
    typical = problem.traffic.sum() / problem.size.sum() or 1.0
    penalty = typical * 10 ** rng.uniform(*_FIRST_PENALTY_EXPONENTS)
    tenures = cycle(_random_tenures(problem.n_nodes, rng))
    tabu_until = np.zeros(problem.n_nodes)
    inertia = np.zeros(problem.n_nodes)

    best = start
    record = (state.faults, state.moves)
    step = 0
    last_gain = 0
    while step - last_gain < patience:
        if step % _STEPS_BETWEEN_CLOCK_CHECKS == 0 and clock.expired():
            break
        step += 1
        surcharge = np.where(tabu_until > step, np.inf, inertia)
        change = state.cheapest_change(penalty, surcharge)
        if change.cost == np.inf:  # every node is tabu
            continue

        for node, target in change.transfers:
            state.transfer(node, target)
            tabu_until[node] = step + next(tenures)
            inertia[node] += _INERTIA * typical

        if state.faults:
            penalty = min(penalty * _PENALTY_GROWTH, _HIGHEST_PENALTY * typical)
        else:
            penalty = max(penalty * _PENALTY_DECAY, _LOWEST_PENALTY * typical)

        if (state.faults, state.moves + _ROUNDING * typical) < record:
            best = state.cell.copy()
            record = (state.faults, state.moves)
            last_gain = step
            inertia[:] = 0
    return best


def _random_tenures(n_nodes: int, rng: np.random.Generator) -> list[int]:
    """Numbers of steps for which a node stays tabu. They are longer in a larger problem."""
    spread = min(n_nodes // 4, 8 + n_nodes // 20)
    longest = _SHORTEST_TENURE + 1 + spread
    return rng.integers(_SHORTEST_TENURE, longest + 1, _TENURES_DRAWN).tolist()


class _State:
    """A design, with the sums that give the cost of every change without counting again.

    Attributes:
        cell: The cell of each node.
        loads: The number of machines in each cell.
        pull: Cells × nodes: the traffic between them.
        clashes: Cells × nodes: how many of the cell's nodes must be apart from the node.
        barred: Cells × nodes: infinite for the node's own cell, to which it cannot move.
        excess: For each number of machines, how far a cell of that size is outside the limits.
    """

    def __init__(self, problem: Problem, start: Ints) -> None:
        self.traffic = problem.traffic
        self.size = problem.size
        self.nodes = np.arange(problem.n_nodes)
        self.has_groups = problem.size.max() > 1
        self.conflicts = problem.conflicts() if len(problem.apart) else None
        self.excess = problem.excess(np.arange(2 * problem.size.sum() + 1)).astype(np.float64)

        member = np.eye(problem.n_cells)[:, start]
        self.cell = start.copy()
        self.loads = problem.loads(start)
        self.pull = member @ problem.traffic
        self.clashes = np.zeros_like(member) if self.conflicts is None else member @ self.conflicts
        self.barred = np.where(member > 0, np.inf, 0)
        self.moves = problem.moves(start)
        self.faults = float(problem.faults(start))

    def cheapest_change(self, penalty: float, surcharge: Floats) -> _Change:
        """The cheapest move or swap. Each node that moves pays its `surcharge`."""
        held = self.pull[self.cell, self.nodes]  # each node's traffic with its own cell
        move = self._cheapest_move(held, penalty, surcharge)
        if len(self.nodes) > SWAP_NODES:
            return move
        swap = self._cheapest_swap(held, penalty, surcharge)
        return swap if swap.cost <= move.cost else move

    def transfer(self, node: int, target: int) -> None:
        """Put a node in another cell, and bring the sums up to date."""
        source = self.cell[node]
        self.cell[node] = target
        self.barred[source, node] = 0
        self.barred[target, node] = np.inf

        self.moves += self.pull[source, node] - self.pull[target, node]
        self.pull[source] -= self.traffic[node]
        self.pull[target] += self.traffic[node]

        self.faults -= self.excess[self.loads[source]] + self.excess[self.loads[target]]
        self.loads[source] -= self.size[node]
        self.loads[target] += self.size[node]
        self.faults += self.excess[self.loads[source]] + self.excess[self.loads[target]]

        if self.conflicts is not None:
            self.faults += self.clashes[target, node] - self.clashes[source, node]
            self.clashes[source] -= self.conflicts[node]
            self.clashes[target] += self.conflicts[node]

    def _cheapest_move(self, held: Floats, penalty: float, surcharge: Floats) -> _Change:
        excess_now = self.excess[self.loads]
        faults_on_leaving = self.excess[self.loads[self.cell] - self.size] - excess_now[self.cell]
        arriving = self.size if self.has_groups else 1
        faults_on_entering = self.excess[self.loads[:, None] + arriving] - excess_now[:, None]
        if self.conflicts is not None:
            faults_on_entering = faults_on_entering + self._new_clashes()

        cost = self.barred - self.pull
        cost += held + penalty * faults_on_leaving + surcharge
        cost += penalty * faults_on_entering
        target, node = divmod(int(cost.argmin()), len(self.nodes))
        return _Change(cost[target, node], [(node, target)])

    def _cheapest_swap(self, held: Floats, penalty: float, surcharge: Floats) -> _Change:
        # Row i, column j is the cost of j's taking the place of i. A swap is two such halves.
        half = (held + surcharge - self.pull + self.barred)[self.cell] + self.traffic
        if self.has_groups:
            own_load = self.loads[self.cell]
            new_load = (own_load - self.size)[:, None] + self.size
            half += penalty * (self.excess[new_load] - self.excess[own_load][:, None])
        if self.conflicts is not None:
            half += penalty * (self._new_clashes()[self.cell] - self.conflicts)

        cost = half + half.T
        i, j = divmod(int(cost.argmin()), len(self.nodes))
        return _Change(cost[i, j], [(i, int(self.cell[j])), (j, int(self.cell[i]))])

    def _new_clashes(self) -> Floats:
        """Cells × nodes: how many more clashes the node would have there than it has now."""
        return self.clashes - self.clashes[self.cell, self.nodes]
