"""Tabu search over moves of one node and swaps of two."""

from itertools import cycle

import numpy as np

from ..shop.operations import Ints
from .clock import Clock
from .problem import Problem

SWAP_NODES = 64  # up to here every swap is scored; beyond, a swap is two moves past a size limit


def tabu(
    problem: Problem, start: Ints, patience: int, rng: np.random.Generator, clock: Clock
) -> Ints:
    """The best design met before `patience` steps pass without a better one.

    Each step makes the cheapest change among the nodes that have not moved lately. It may break a
    limit, at a price that rises while one is broken and falls while none is. "Best" means fewest
    faults and then fewest moves, so an allowed start gives an allowed result.
    """
    n, k, size, traffic = problem.n_nodes, problem.n_cells, problem.size, problem.traffic
    cell, nodes, loads = start.copy(), np.arange(n), problem.loads(start)
    member = np.eye(k)[:, cell]
    pull = member @ traffic  # cells × nodes: the traffic between them
    conflicts = problem.conflicts() if len(problem.apart) else None
    clash = member @ conflicts if conflicts is not None else member
    excess = problem.excess(np.arange(2 * size.sum() + 1)).astype(np.float64)
    barred = np.where(member > 0, np.inf, 0)
    sizes = size if size.max() > 1 else size[:1]

    moves, faults = problem.moves(cell), float(problem.faults(cell))
    best, record = start, (faults, moves)
    typical = traffic.sum() / size.sum() or 1.0
    price, noise = typical * 10 ** rng.uniform(-1, 1.5), 1e-12 * typical
    free_at = np.zeros(n)
    inertia = np.zeros(n)  # grows as a node moves, or quiet machines would take every turn
    tenures = cycle(rng.integers(2, 4 + min(n // 4, 8 + n // 20), 251).tolist())
    step = last_gain = 0
    while step - last_gain < patience and (step % 32 or not clock.expired()):
        step += 1
        own = loads[cell]
        now = excess[loads]
        leave = excess[own - size] - now[cell]
        enter = excess[loads[:, None] + sizes] - now[:, None]
        if conflicts is not None:
            clashing = clash - clash[cell, nodes]
            enter = enter + clashing
        stay, frozen = pull[cell, nodes], np.where(free_at > step, np.inf, inertia)
        cost = barred - pull
        cost += stay + price * leave + frozen
        cost += price * enter
        target, node = divmod(int(cost.argmin()), n)
        changes, cheapest = [(node, target)], cost[target, node]

        if n <= SWAP_NODES:  # row i, column j: j goes to the cell of i, and i to that of j
            half = (stay + frozen - pull + barred)[cell] + traffic
            if len(sizes) > 1:
                half += price * (excess[(own - size)[:, None] + size] - now[cell][:, None])
            if conflicts is not None:
                half += price * (clashing[cell] - conflicts)
            swaps = half + half.T
            i, j = divmod(int(swaps.argmin()), n)
            if swaps[i, j] <= cheapest:
                changes, cheapest = [(i, int(cell[j])), (j, int(cell[i]))], swaps[i, j]
        if cheapest == np.inf:
            continue

        for node, target in changes:
            source = cell[node]
            moves += pull[source, node] - pull[target, node]
            faults -= excess[loads[source]] + excess[loads[target]]
            loads[source] -= size[node]
            loads[target] += size[node]
            faults += excess[loads[source]] + excess[loads[target]]
            pull[source] -= traffic[node]
            pull[target] += traffic[node]
            if conflicts is not None:
                faults += clash[target, node] - clash[source, node]
                clash[source] -= conflicts[node]
                clash[target] += conflicts[node]
            cell[node], barred[source, node], barred[target, node] = target, 0, np.inf
            free_at[node] = step + next(tenures)
            inertia[node] += 0.01 * typical
        price = min(price * 1.03, 1e3 * typical) if faults else max(price * 0.95, 1e-3 * typical)
        if (faults, moves + noise) < record:
            best, record, last_gain = cell.copy(), (faults, moves), step
            inertia[:] = 0
    return best
