"""The search for the best lots, and for the cut in set-up at which cells break even."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq, minimize_scalar

from .network import FULL, Factors, Network

# Two lead times count as equal if they differ by less than this share.
SAME = 1e-9
# The break-even's set-up factor is found to within this.
SETUP_TOLERANCE = 1e-7
# The best lots are found to within this share. The lead time is flat there, and far more exact.
LOT_TOLERANCE = 1e-4


class Point(NamedTuple):
    """Set-ups and lots for the parts that cells own, and the mean lead time that they give."""

    setup_factor: float
    lot_factor: float
    lead_time: float  # infinite if a station is overloaded

    @property
    def cut(self) -> float:
        """The share by which the set-ups have fallen, from 0 to 1."""
        return 1 - self.setup_factor


def point_at(network: Network, factors: Factors) -> Point:
    """The mean lead time with these factors, in which each part counts as much as it does today.

    A part whose lots are halved has twice as many lots. If it then counted double, the mean would
    seem to fall merely because quick parts had become more frequent.
    """
    flow = network.flow(factors)
    if flow is None:
        return Point(*factors, math.inf)
    mean = np.average(flow.lead_time, weights=network.rates(Factors()))
    return Point(*factors, float(mean))


def with_lots_kept(network: Network, setup_factor: float) -> Point:
    """The lead time with today's lots."""
    return point_at(network, Factors(setup_factor))


def with_best_lots(network: Network, setup_factor: float) -> Point:
    """The lead time when all the owned parts' lots shrink by the one factor that is best."""
    kept = with_lots_kept(network, setup_factor)
    if kept.lead_time == math.inf:
        return kept  # smaller lots would only add set-ups
    smallest = _smallest_lot_factor(network, setup_factor)
    if smallest >= 1:
        return kept

    def at(logarithm: float) -> Point:
        return point_at(network, Factors(setup_factor, math.exp(logarithm)))

    found = minimize_scalar(
        lambda logarithm: -1 / at(logarithm).lead_time,  # which stays finite at an overload
        bounds=(math.log(smallest), 0),
        options={"xatol": LOT_TOLERANCE},
    )
    candidates = [kept, at(found.x), at(math.log(smallest))]
    return min(candidates, key=lambda point: point.lead_time)


def first_win(cells_at: Callable[[float], Point], to_beat: float) -> Point | None:
    """The smallest cut in set-up at which the cells are as fast as `to_beat`, or None for never.

    Args:
        cells_at: The cells' lead time for a set-up factor.
        to_beat: Today's lead time.
    """

    def lead(setup_factor: float) -> float:
        """Above 0 where the cells are ahead. It is -1 at an overload."""
        return to_beat / cells_at(setup_factor).lead_time - 1 + SAME

    if lead(1) >= 0:
        return cells_at(1)
    if lead(0) < 0:
        return None
    return cells_at(brentq(lead, 0, 1, xtol=SETUP_TOLERANCE))


def _smallest_lot_factor(network: Network, setup_factor: float) -> float:
    """Lots can shrink until the average one is a single piece, or until set-ups fill a station."""
    rates = network.rates(Factors())[network.owned]
    if not rates.any():
        return 1
    average_lot = np.average(network.lots(Factors())[network.owned], weights=rates)

    other_work = network.utilizations(Factors(setup=0))
    owned_setups = network.utilizations(Factors(setup_factor)) - other_work
    return max(1 / average_lot, (owned_setups / (FULL - other_work)).max())
