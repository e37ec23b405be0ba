"""Two independent answers: the formulas in plain loops, and a simulation by Ciw.

Both take `jobs`, a list of (rate of lots, [(station, mean time of a lot), ...]), and `machines`,
the number of machines at each station. None means that a station has no queue.
"""

import math
import random
from collections import defaultdict
from itertools import accumulate, pairwise

import numpy as np

import cellkit as ck


def jobs_of(shop, period, cell_of=None):
    """The jobs of a shop. With `cell_of` by (part, step), a station is (cell, machine)."""
    jobs = []
    for part, route in shop.routings.items():
        lot = shop.lots[part]
        setups = shop.setups[part] if shop.setups else [0] * len(route)
        times = [setup + lot * time for setup, time in zip(setups, shop.times[part], strict=True)]
        if cell_of is not None:
            route = [(cell_of[part, step], machine) for step, machine in enumerate(route, 1)]
        jobs.append((shop.quantities[part] / lot / period, list(zip(route, times, strict=True))))
    return jobs


def erlang_wait(m, u, t):
    top = (m * u) ** m / math.factorial(m) / (1 - u)
    chance = top / (top + sum((m * u) ** k / math.factorial(k) for k in range(m)))
    return chance * t / (m * (1 - u))


def naive_lead_times(jobs, machines, variability=1):
    """Each job's lead time."""
    rate, first, second, new, flow = (defaultdict(float) for _ in range(5))
    for lots, route in jobs:
        new[route[0][0]] += lots
        for station, time in route:
            rate[station] += lots
            first[station] += lots * time
            second[station] += lots * time**2
        for (source, _), (target, _) in pairwise(route):
            flow[source, target] += lots
    queued = [s for s in rate if machines[s] is not None]
    u = {s: first[s] / machines[s] for s in queued}
    ce = {s: (1 + variability) * second[s] * rate[s] / first[s] ** 2 - 1 for s in queued}
    ca = dict.fromkeys(rate, 1.0)
    for _ in range(300):
        cd = dict(ca)
        for s in queued:
            cd[s] = 1 + (1 - u[s] ** 2) * (ca[s] - 1) + u[s] ** 2 * (ce[s] - 1) / machines[s] ** 0.5
        ca = {s: new[s] / rate[s] for s in rate}
        for (source, target), lots in flow.items():
            ca[target] += lots / rate[target] * (1 + lots / rate[source] * (cd[source] - 1))
    wait = defaultdict(float)
    for s in queued:
        wait[s] = (ca[s] + ce[s]) / 2 * erlang_wait(machines[s], u[s], first[s] / rate[s])
    return [sum(wait[station] + time for station, time in route) for _, route in jobs]


def simulated_mean(jobs, machines, lots, seed, variability=1):
    """The mean lead time of `lots` lots in Ciw, after a tenth as many have filled the shop."""
    import ciw

    node = {station: number for number, station in enumerate(machines, 1)}
    starting = {number: [] for number in node.values()}
    for rate, route in jobs:
        starting[node[route[0][0]]].append((rate, route))
    odds = {n: list(accumulate(rate for rate, _ in own)) for n, own in starting.items()}

    def choose_route(lot, simulation):
        start = lot.starting_node
        [(_, route)] = random.choices(starting[start], cum_weights=odds[start])
        lot.means = [time for _, time in route]
        return [node[station] for station, _ in route[1:]]

    class Work(ciw.dists.Distribution):
        def sample(self, t=None, ind=None):
            mean = ind.means.pop(0)
            if variability == 0:
                return mean
            return mean * random.gammavariate(1 / variability, variability)

    network = ciw.create_network(
        arrival_distributions=[ciw.dists.Exponential(o[-1]) if o else None for o in odds.values()],
        service_distributions=[Work() for _ in node],
        number_of_servers=[count or math.inf for count in machines.values()],
        routing=ciw.routing.ProcessBased(choose_route),
    )
    ciw.seed(seed)
    simulation = ciw.Simulation(network)
    warm_up = lots // 10
    simulation.simulate_until_max_customers(warm_up + lots, method="Finish")
    records = [lot.data_records for lot in simulation.nodes[-1].all_individuals[warm_up:]]
    return float(np.mean([own[-1].exit_date - own[0].arrival_date for own in records]))


def random_timed_shop(seed, n_machines=5, n_parts=10):
    """A synthetic shop with revisits, set-ups, lots and one to three machines of each type."""
    rng = np.random.default_rng(seed)
    names = [f"M{number}" for number in range(1, n_machines + 1)]
    parts = [f"P{number}" for number in range(1, n_parts + 1)]
    routings = {part: rng.choice(names, rng.integers(2, 5)).tolist() for part in parts}
    return ck.Shop.from_routings(
        routings,
        {part: int(rng.integers(200, 1000)) for part in parts},
        names,
        times={part: rng.uniform(0.05, 0.2, len(routings[part])).tolist() for part in parts},
        setups={part: rng.uniform(0.5, 3, len(routings[part])).tolist() for part in parts},
        lots={part: int(rng.integers(10, 50)) for part in parts},
        counts={name: int(rng.integers(1, 4)) for name in names},
    )


def period_for(shop, utilization):
    """The period in which the busiest machine type has this utilization."""
    return max(load / shop.counts[name] for name, load in shop.loads.items()) / utilization


def period_for_plan(plan, utilization):
    """The same for the busiest station of a plan."""
    stations = ck.lead_time(plan, 1e9).stations
    return (stations["load"] / stations["count"]).max() / utilization
