"""How long a lot waits at each station: a few formulas on plain arrays.

A station is some machines of one type with one queue, served first come, first served. The
formulas are the approximations of Whitt (1983) and of Hopp and Spearman's *Factory Physics*, as
later accounts give them. "Variation" always means the squared coefficient of variation, which is
variance / mean². It is 0 for a time that never varies, and 1 for one that is purely random.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import gammaln, pdtr, xlogy

from ...shop.operations import Floats, Ints

# The variation of arrivals has settled when a further round changes it by less than this.
SETTLED = 1e-12
# Ordinary shops settle in a few dozen rounds. This only guards against an endless loop.
MOST_ROUNDS = 100_000


class Visits(NamedTuple):
    """The work that comes to the stations, with one entry for each operation."""

    station: Ints
    rate: Floats  # lots in one unit of time
    time: Floats  # the mean for one lot: set-up + lot × time for one piece


class Streams(NamedTuple):
    """The lots that go on from one station to the next, with one entry for each such pair."""

    source: Ints
    target: Ints
    rate: Floats


def utilizations(visits: Visits, machines: Floats) -> Floats:
    """The share of the time for which each station's machines are busy: u = Σ rate × t / m."""
    return sums(visits.station, visits.rate * visits.time, len(machines)) / machines


def waits(visits: Visits, streams: Streams, machines: Floats, variability: float) -> Floats:
    """The mean wait in each station's queue. Every utilization must be below 1.

    Args:
        visits: The work that comes to the stations.
        streams: The lots that go from station to station. All other lots are new to the shop.
        machines: How many machines each station has. Infinitely many means that it has no queue.
        variability: The variation of one operation's time from lot to lot.
    """

    def total(values: Floats) -> Floats:
        return sums(visits.station, visits.rate * values, len(machines))

    rate = sums(visits.station, visits.rate, len(machines))
    mean_time = ratio(total(visits.time), rate)
    mean_square = ratio(total(visits.time**2), rate)
    utilization = utilizations(visits, machines)

    work = (1 + variability) * ratio(mean_square, mean_time**2) - 1
    arrivals = arrival_variation(streams, rate, machines, utilization, work)

    wait = np.zeros(len(machines))
    busy = utilization > 0
    wait[busy] = random_wait(machines[busy], utilization[busy], mean_time[busy])
    return np.maximum(arrivals + work, 0) / 2 * wait


def arrival_variation(
    streams: Streams, rate: Floats, machines: Floats, utilization: Floats, work: Floats
) -> Floats:
    """The variation of the times between arrivals at each station.

    One station's departures are the arrivals of others, so we start from purely random arrivals
    and repeat the two formulas until nothing changes. New lots have a variation of 1.

    Args:
        streams: The lots that go from station to station.
        rate: The lots that arrive at each station in one unit of time.
        machines: How many machines each station has.
        utilization: Each station's utilization.
        work: The variation of the lots' times at each station.
    """
    share_of_departures = ratio(streams.rate, rate[streams.source])
    share_of_arrivals = ratio(streams.rate, rate[streams.target])
    from_work = utilization**2 * (work - 1) / np.sqrt(machines)

    arrivals = np.ones(len(machines))
    for _ in range(MOST_ROUNDS):
        departures = 1 + (1 - utilization**2) * (arrivals - 1) + from_work
        stream = 1 + share_of_departures * (departures[streams.source] - 1)
        previous = arrivals
        arrivals = 1 + sums(streams.target, share_of_arrivals * (stream - 1), len(machines))
        if (np.abs(arrivals - previous) <= SETTLED * (1 + previous)).all():
            break
    return arrivals


def random_wait(machines: Floats, utilization: Floats, time: Floats) -> Floats:
    """The exact mean wait when arrivals and times are purely random: the M/M/m queue.

    >>> random_wait(np.array([1, 4]), np.array([0.8, 0.8]), np.array([1, 1])).round(6).tolist()
    [4.0, 0.745541]
    """
    return chance_of_waiting(machines, utilization) * time / (machines * (1 - utilization))


def chance_of_waiting(machines: Floats, utilization: Floats) -> Floats:
    """Erlang's C formula: the chance that a lot finds all the machines busy."""
    at_work = machines * utilization  # the mean number of busy machines
    # Poisson's chances of exactly m and of at most m. Logarithms keep m! from overflowing.
    exactly = np.exp(xlogy(machines, at_work) - at_work - gammaln(machines + 1))
    at_most = pdtr(machines, at_work)
    return exactly / (exactly * utilization + at_most * (1 - utilization))


def sums(group: Ints, values: np.ndarray, n_groups: int) -> Floats:
    """The sum of the values in each group, such as each station or each part."""
    return np.bincount(group, values, n_groups).astype(np.float64, copy=False)


def ratio(top: Floats, bottom: Floats) -> Floats:
    """top / bottom, with 0 where the bottom is 0, as it is at a station that has no work."""
    return np.divide(top, bottom, out=np.zeros(len(top)), where=bottom > 0)
