"""The search for cells with few moves between them.

1. Tabu search runs from several starts: the best one given, random ones if the problem is small,
   and those that a multilevel search makes.
2. The best result is improved one region at a time. A region is a few cells with much traffic
   between them. Sometimes it is solved afresh, and the old and the new solution are crossed: nodes
   on which both agree are merged, so that tabu search can move them as a block.
3. The search ends when many regions in a row have brought no gain.
"""

from collections.abc import Sequence
from itertools import cycle
from typing import NamedTuple

import numpy as np

from ...shop.operations import Floats, Ints
from .clock import Clock
from .problem import Problem, between

_RANDOM_STARTS = 24  # for a small problem
_MULTILEVEL_STARTS = 2
_PATIENCE = 200  # steps of tabu search without a gain
_SMALL_PATIENCE_PER_NODE = 4  # the same, from the starts of a small problem
_LEVEL_PATIENCE_PER_NODE = 3  # the same, at one level of the multilevel search

_MOST_REGION_CELLS = 10
_FRESH_SHARE = 1 / 3  # of the regions are solved afresh; the others are crossed with themselves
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
    best = min(starts, key=problem.merit)
    only_design = problem.n_cells in (1, problem.n_nodes)
    if only_design or problem.moves(best) == 0 or clock.expired():
        return best
    best = _best_of_many_starts(problem, best, rng, clock).copy()

    if problem.n_nodes <= _SWAP_NODES:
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
    if problem.n_nodes <= _SWAP_NODES:
        starts += [_random_cells(problem, rng) for _ in range(_RANDOM_STARTS)]
        patience = _SMALL_PATIENCE_PER_NODE * problem.n_nodes
    found = [_tabu(problem, start, patience, rng, clock) for start in starts]
    for _ in range(_MULTILEVEL_STARTS):
        if not clock.expired():
            found.append(_multilevel(problem, rng, clock))
    return min(found, key=problem.merit)


def _improve_a_region(problem: Problem, cell: Ints, rng: np.random.Generator, clock: Clock) -> bool:
    """Rearrange a few cells of `cell` in place, and return whether that saved moves."""
    cells = _random_region(problem, cell, rng)
    nodes = np.flatnonzero(np.isin(cell, cells))
    region = problem.within(nodes, len(cells))
    before = np.searchsorted(cells, cell[nodes])
    if region.moves(before) == 0:
        return False

    fresh = _multilevel(region, rng, clock) if rng.random() < _FRESH_SHARE else before
    start = min(before, fresh, key=region.merit)
    agreement = before * problem.n_cells + fresh  # equal for nodes that share a cell in both
    after = _multilevel(region, rng, clock, start, agreement)
    cell[nodes] = cells[after]
    return region.moves(after) < region.moves(before)


def _random_cells(problem: Problem, rng: np.random.Generator) -> Ints:
    return rng.permutation(problem.n_nodes) % problem.n_cells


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
    return _tabu(problem, start, patience, rng, clock)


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


# Each step of tabu search makes the cheapest change: it moves one node to another cell, or swaps
# two nodes. It does so even if that adds moves, which lets it climb out of a local optimum. A node
# that has moved is tabu for a few steps, so that the search does not fall straight back.
#
# A step may break a limit on the cells, at a penalty. The penalty rises while a limit is broken and
# falls while none is, so the search keeps crossing between allowed and forbidden designs.

# Up to this many nodes, every swap is scored. Beyond it, a swap is two moves past a size limit.
_SWAP_NODES = 64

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


def _tabu(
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
        if len(self.nodes) > _SWAP_NODES:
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
