"""The best order of a line: by dynamic programming if it is short, and by search if it is long.

One measure is the aim, either "backtracking" or "distance", and the other breaks ties.
"""

from typing import NamedTuple

import numpy as np

from ...compare.optimal.clock import Clock
from ...shop.operations import Floats, Ints

MAX_EXACT = 20  # machines; each one more doubles the time and the memory of `exact_order`

# The search ends after this many trials, times machines², have brought no better order.
_PATIENCE = {"distance": 0.5, "backtracking": 3}  # backtracking has more dead ends
_TRIALS_BEFORE_RESTART = 3  # for each machine; if none of them helps, start from a random order
_FEWEST_SHAKEN = 2  # a trial puts from this many machines to about half of them in random places
_ROUNDING = 1e-14  # a gain below this share of the largest possible cost is only rounding


class Measures(NamedTuple):
    """How the work flows along an order."""

    backtracking: float
    distance: float

    def cost(self, aim: str) -> tuple[float, float]:
        """The two measures with the aim first, so that the lower cost is the better order."""
        if aim == "distance":
            return self.distance, self.backtracking
        return self.backtracking, self.distance


def measure(flow: Floats, lengths: Floats, order: Ints) -> Measures:
    """The backtracking and the distance of an order."""
    flow = flow[np.ix_(order, order)]
    lengths = lengths[order]
    centre = lengths.cumsum() - lengths / 2
    distance = (flow * abs(centre[:, None] - centre)).sum()
    return Measures(float(np.tril(flow).sum()), float(distance))


def exact_order(flow: Floats, lengths: Floats, aim: str, clock: Clock) -> Ints:
    """The best order, in n·2ⁿ steps (Held and Karp, 1962; Picard and Queyranne, 1981).

    What a machine adds to the cost depends only on the set of machines before it, and not on their
    order. It adds its flow back to them, and half its length times the traffic that passes each of
    its two ends. So the best order of each set follows from those of the sets one smaller.

    A set is numbered by its bits. A cost is a complex number, with the aim as its real part and the
    other measure as its imaginary part, since numpy compares complex numbers in that order.
    """
    n_machines = len(flow)
    backtracking_unit = 1 if aim == "backtracking" else 1j
    distance_unit = 1j if aim == "backtracking" else 1
    passing = _passing_traffic(flow)
    flow_back = [_SetSums(row) for row in flow]
    set_size = _all_set_sums(np.ones(n_machines))
    cost = np.full(2**n_machines, np.inf + 0j)
    cost[0] = 0
    last_machine = np.zeros(2**n_machines, int)
    for size in range(n_machines):
        clock.left()  # lets the user cancel; the work is too short to be worth cutting off
        sets = np.flatnonzero(set_size == size)
        for machine in range(n_machines):
            bit = 1 << machine
            before = sets[(sets & bit) == 0]
            after = before | bit
            new_cost = cost[before] + backtracking_unit * flow_back[machine].of(before)
            new_cost += distance_unit * lengths[machine] / 2 * (passing[before] + passing[after])
            is_better = new_cost <= cost[after]
            cost[after[is_better]] = new_cost[is_better]
            last_machine[after[is_better]] = machine

    from_the_back = []
    remaining = 2**n_machines - 1
    while remaining:
        from_the_back.append(last_machine[remaining])
        remaining -= 1 << from_the_back[-1]
    return np.array(from_the_back[::-1])


def _all_set_sums(values: Floats) -> Floats:
    """The sum of each subset of the values, numbered by its bits."""
    sums = np.zeros(1)
    for value in values:
        sums = np.append(sums, sums + value)
    return sums


class _SetSums:
    """Looks up the sum of any subset of some values in two short tables, one for each half."""

    def __init__(self, values: Floats) -> None:
        self._half = len(values) // 2
        self._low = _all_set_sums(values[: self._half])
        self._high = _all_set_sums(values[self._half :])

    def of(self, sets: Ints) -> Floats:
        return self._low[sets & (2**self._half - 1)] + self._high[sets >> self._half]


def _passing_traffic(flow: Floats) -> Floats:
    """For each set of machines, the traffic between it and all the other machines."""
    passing = np.zeros(1)
    for machine, traffic in enumerate(flow + flow.T):
        within_set = _all_set_sums(traffic[:machine])
        passing = np.append(passing, passing + traffic.sum() - 2 * within_set)
    return passing


def searched_order(
    flow: Floats, lengths: Floats, aim: str, start: Ints, seed: int, clock: Clock
) -> Ints:
    """The best order that an iterated local search finds.

    Each trial shakes the present order, and then moves single machines for as long as that helps.
    The result becomes the present order unless it is worse.
    """
    n_machines = len(flow)
    rng = np.random.default_rng(seed)
    patience = int(_PATIENCE[aim] * n_machines**2)
    order = best = start
    cost = best_cost = measure(flow, lengths, start).cost(aim)
    since_best = 0  # trials since the best order was found
    since_gain = 0  # trials since the present order improved
    while since_best < patience and not clock.expired():
        restarts = since_gain > _TRIALS_BEFORE_RESTART * n_machines
        shaken = _shaken(order, restarts, rng)
        trial = _descend(flow, lengths, aim, shaken if since_best else order, clock)
        trial_cost = measure(flow, lengths, trial).cost(aim)
        since_best += 1
        since_gain = 0 if restarts or trial_cost < cost else since_gain + 1
        if restarts or trial_cost[0] <= cost[0]:
            order = trial
            cost = trial_cost
        if trial_cost < best_cost:
            best = trial
            best_cost = trial_cost
            since_best = 1
    return best


def _shaken(order: Ints, wholly: bool, rng: np.random.Generator) -> Ints:
    """The order with some machines, or all of them, put in random places."""
    n_machines = len(order)
    moved = rng.permutation(n_machines)
    if not wholly:
        moved = moved[: rng.integers(_FEWEST_SHAKEN, _FEWEST_SHAKEN + n_machines // 2)]
    place = np.argsort(order).astype(float)
    place[moved] = rng.uniform(-1, n_machines, len(moved))
    return np.argsort(place)


def _descend(flow: Floats, lengths: Floats, aim: str, order: Ints, clock: Clock) -> Ints:
    """Move machines to other places in the line, for as long as that helps."""
    rounding = _ROUNDING * flow.sum() * (lengths.sum() if aim == "distance" else 1)
    while not clock.expired():
        change = insertions(flow[order][:, order], lengths[order], aim)
        best_target = change.argmin(axis=1)
        best_change = change.min(axis=1)
        n_helpful = np.count_nonzero(best_change < -rounding)
        if not n_helpful:
            break
        # Moves over separate stretches of the line do not affect each other, so make them all.
        line = order.tolist()
        touched = 0  # one bit for each place
        for source in np.argsort(best_change)[:n_helpful].tolist():
            target = int(best_target[source])
            stretch = (2 << max(source, target)) - (1 << min(source, target))
            if not touched & stretch:
                touched |= stretch
                line.insert(target, line.pop(source))
        order = np.array(line)
    return order


def insertions(flow: Floats, lengths: Floats, aim: str) -> Floats:
    """Places × places: the change in the aim if the machine in the one place moves to the other.

    A move is a run of passes, each past one neighbour, so its change is a running sum of theirs.
    """
    place = np.arange(len(flow))
    direction = np.sign(place - place[:, None])
    if aim == "distance":
        traffic = flow + flow.T
        # A machine's traffic with those to the left of each place, less that to the right of it.
        pull = 2 * traffic.cumsum(axis=1) - traffic - traffic.sum(axis=1)[:, None]
        passes = lengths * pull + lengths[:, None] * (direction * traffic - pull.diagonal())
    else:
        passes = flow - flow.T
    running = passes.cumsum(axis=1)
    return running - running.diagonal()[:, None] - passes * (direction < 0)
