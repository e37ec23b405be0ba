"""The best order of a line: by dynamic programming if it is short, and by search if it is long.

Costs are complex numbers, which numpy ranks by their real part and then by their imaginary part.
`weights` puts backtracking in one part and distance in the other, so that one breaks ties.
"""

import numpy as np

from ...optimize.clock import Clock
from ...shop.operations import Floats, Ints

EXACT = 20  # machines; each one more doubles the time and the memory
Weights = tuple[complex, complex]  # of backtracking and of distance


def measure(flow: Floats, lengths: Floats, order: Ints) -> tuple[float, float]:
    """The backtracking and the distance of an order."""
    flow, lengths = flow[np.ix_(order, order)], lengths[order]
    centre = lengths.cumsum() - lengths / 2
    return float(np.tril(flow).sum()), float((flow * abs(centre[:, None] - centre)).sum())


def exact_order(flow: Floats, lengths: Floats, weights: Weights) -> Ints:
    """The best order, in n·2ⁿ steps (Held and Karp, 1962; Picard and Queyranne, 1981).

    What a machine adds depends only on the set of machines before it: its flow back to them,
    and half its length times the traffic that passes each of its two ends.
    """
    n, half = len(flow), len(flow) // 2
    passing = np.zeros(1)  # the traffic between each set and the other machines
    for k, traffic in enumerate(flow + flow.T):
        passing = np.append(passing, passing + traffic.sum() - 2 * _set_sums(traffic[:k]))
    back = [(_set_sums(row[:half]), _set_sums(row[half:])) for row in flow]
    size, cost, last = _set_sums(np.ones(n)), np.full(2**n, np.inf + 0j), np.zeros(2**n, int)
    cost[0] = 0
    for count in range(n):
        sets = np.flatnonzero(size == count)
        for k, (low, high) in enumerate(back):
            before = sets[sets & 1 << k == 0]
            after = before | 1 << k
            new = cost[before] + weights[0] * (low[before & 2**half - 1] + high[before >> half])
            new += weights[1] * lengths[k] / 2 * (passing[before] + passing[after])
            better = new <= cost[after]
            cost[after[better]], last[after[better]] = new[better], k
    order, placed = [], 2**n - 1
    while placed:
        order.append(last[placed])
        placed -= 1 << order[-1]
    return np.array(order[::-1])


def _set_sums(values: Floats) -> Floats:
    """The sum of each subset, which is numbered by its bits."""
    sums = np.zeros(1)
    for value in values:
        sums = np.append(sums, sums + value)
    return sums


def searched_order(
    flow: Floats, lengths: Floats, weights: Weights, start: Ints, seed: int, clock: Clock
) -> Ints:
    """Iterated local search: shake the order, settle it, and keep it unless it is worse."""
    n, rng = len(flow), np.random.default_rng(seed)

    def cost(order: Ints) -> tuple[float, float]:
        total = np.dot(weights, measure(flow, lengths, order))
        return total.real, total.imag

    best = order = start
    least = now = cost(start)
    stale = stuck = 0
    patience = n * n // 2 if weights[1].real else 3 * n * n  # backtracking has more dead ends
    while stale < patience and not clock.expired():
        afresh = stuck > 3 * n
        place = np.argsort(order).astype(float)
        moved = rng.permutation(n)[: n if afresh else rng.integers(2, n // 2 + 2)]
        place[moved] = rng.uniform(-1, n, len(moved))
        trial = _settle(flow, lengths, weights, np.argsort(place) if stale else order, clock)
        value = cost(trial)
        stale, stuck = stale + 1, 0 if afresh or value < now else stuck + 1
        if afresh or value[0] <= now[0]:
            order, now = trial, value
        if value < least:
            best, least, stale = trial, value, 1
    return best


def _settle(flow: Floats, lengths: Floats, weights: Weights, order: Ints, clock: Clock) -> Ints:
    """Move machines to other places in the line, while that helps."""
    noise = 1e-14 * flow.sum() * (weights[0].real + weights[1].real * lengths.sum())
    while not clock.expired():
        change = insertions(flow[order][:, order], lengths[order], bool(weights[1].real))
        target, gain = change.argmin(axis=1), change.min(axis=1)
        if gain.min() >= -noise:
            break
        line, busy = order.tolist(), 0  # moves over separate stretches do not affect each other
        for i in np.argsort(gain)[: (gain < -noise).sum()].tolist():
            j = int(target[i])
            if not busy & (stretch := (2 << max(i, j)) - (1 << min(i, j))):
                busy |= stretch
                line.insert(j, line.pop(i))
        order = np.array(line)
    return order


def insertions(flow: Floats, lengths: Floats, distance: bool) -> Floats:
    """The change in distance, or else in backtracking, if the machine in place i moves to j."""
    side = np.sign(np.arange(len(flow)) - np.arange(len(flow))[:, None])
    if distance:
        traffic = flow + flow.T
        pull = 2 * traffic.cumsum(axis=1) - traffic - traffic.sum(axis=1)[:, None]  # left − right
        passes = lengths * pull + lengths[:, None] * (side * traffic - pull.diagonal())
    else:
        passes = flow - flow.T
    total = passes.cumsum(axis=1)  # a move is a run of passes, each past one neighbour
    return total - total.diagonal()[:, None] - passes * (side < 0)
