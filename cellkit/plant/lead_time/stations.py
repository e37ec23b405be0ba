"""The stations' loads as a table, and the words for a station that is overloaded."""

import math

import numpy as np
import pandas as pd

from ...messages import Change, Do, Message
from ...wording import amount, counted, listing
from ..plans.wording import machine_named
from .network import FULL, Factors, Network
from .queues import sums

# A message describes this many overloaded stations, and only names the others.
MOST_DESCRIBED = 3
# A wait can be as good as 0, and is then written as 0.
MOST_DECIMALS = 6


def station_table(network: Network, factors: Factors) -> pd.DataFrame:
    """Each station's cell, machine, count, load and utilization. Outside work has only a load."""
    visits = network.visits(factors)
    busy = sums(visits.station, visits.rate * visits.time, len(network.machines))
    utilization = np.where(np.isfinite(network.machines), busy / network.machines, np.nan)
    load = busy * network.speed * network.conditions.period
    return network.stations.assign(load=load, utilization=utilization)


def overloads(network: Network, factors: Factors) -> pd.DataFrame:
    """The overloaded stations, the worst first, with the number of machines that each needs."""
    table = station_table(network, factors)
    table = table[network.utilizations(factors) >= FULL]
    # A queue also grows without end at exactly 100%, so a load that just fits needs one more.
    needed = [math.floor(busy / FULL) + 1 for busy in table["utilization"] * table["count"]]
    table = table.assign(needed=needed)
    return table.sort_values("utilization", ascending=False, kind="stable", ignore_index=True)


def overload_fact(network: Network, factors: Factors) -> str:
    """Sentences that name each overloaded station, with its load and the machines that it needs."""
    table = overloads(network, factors)
    sentences = []
    for row in table.head(MOST_DESCRIBED).to_dict("records"):
        name = station_name(row["machine"], row["cell"])
        conditions = network.conditions
        offered = row["count"] * conditions.capacities.get(row["machine"], conditions.period)
        sentences.append(
            f"The load on {name} is {rounded(row['load'], 6)}, which is {row['utilization']:.0%} "
            f"of the {amount(offered)} available, so it needs "
            f"{counted(row['needed'], 'machine')} and has {row['count']:,}."
        )
    others = [station_name(row.machine, row.cell) for row in table[MOST_DESCRIBED:].itertuples()]
    if others:
        sentences.append(f"There is also too much work for {listing(others)}.")
    return " ".join(sentences)


def overload_message(network: Network, factors: Factors) -> Message:
    """Why a network has no lead times, and what would give it some."""
    message = Message(
        "There is no lead time, because the queue at an overloaded station grows without end. "
        + overload_fact(network, factors),
        Do("Check the number of machines, and that the working time has the unit of the times."),
    )
    if network.conditions.capacities:
        return message
    just_fits = network.utilizations(factors).max() * network.conditions.period
    longer = Change(
        "increase", "period", [math.floor(just_fits / FULL) + 1], "for all the work to just fit"
    )
    return Message(message, longer)


def station_name(machine: str, cell: int) -> str:
    """A station in a sentence, where a bare number would read as a count."""
    name = machine_named(machine)
    return f"{name} in cell {cell}" if cell else name


def rounded(value: float, digits: int = 4) -> str:
    """An estimate to a few significant digits, which is all that the model can support.

    >>> rounded(36.85176), rounded(112.5), rounded(12345.6)
    ('36.85', '112.5', '12,346')
    >>> rounded(0.0000662), rounded(1e-20)
    ('0.000066', '0')
    """
    if value >= 10 ** (digits - 1):
        return f"{value:,.0f}"
    significant = float(f"{value:.{digits}g}")
    return f"{significant:,.{MOST_DECIMALS}f}".rstrip("0").rstrip(".")
