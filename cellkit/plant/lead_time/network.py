"""A layout as a network of queues, and the lead time of each part on its way through it."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...shop.operations import Floats, Ints
from ...shop.shop import Shop
from . import queues

# A station is overloaded from this utilization on. It is a hair under 1, to allow for rounding.
FULL = 1 - 1e-12


class Conditions(NamedTuple):
    """What stays the same when two layouts are compared. See `lead_time` for each."""

    period: float
    capacities: Mapping[str, float]  # by type; any other machine works for the whole period
    variability: float
    move_time: float


class Factors(NamedTuple):
    """What the set-ups and the lots of the owned parts are multiplied by."""

    setup: float = 1.0
    lot: float = 1.0


class Flow(NamedTuple):
    """The answer of the model. All but `station_wait` have one entry for each part."""

    station_wait: Floats
    rate: Floats  # lots in one unit of time
    waiting: Floats
    setup: Floats
    running: Floats
    moving: Floats

    @property
    def lead_time(self) -> Floats:
        """Each part's lead time."""
        return self.waiting + self.setup + self.running + self.moving


class _Steps(NamedTuple):
    """Each step from one operation of a part to its next, and the stream that it belongs to."""

    part: Ints
    stream: Ints
    source: Ints  # of each stream
    target: Ints  # of each stream


@dataclass(frozen=True, eq=False)
class Network:
    """Stations, and the operations that are done at them, by part and then in routing order."""

    shop: Shop
    conditions: Conditions
    stations: pd.DataFrame  # cell (0 for none), machine and count
    machines: Floats  # of each station; infinitely many for outside work, which has no queue
    speed: Floats  # of each station: 2 if it works twice the period, so its lots take half as long
    part: Ints  # of each operation
    station: Ints  # of each operation
    setup: Floats  # of each operation, for one lot
    time: Floats  # of each operation, for one piece
    owned: NDArray[np.bool_]  # of each part: whether a cell owns it

    def lots(self, factors: Factors) -> Floats:
        """The pieces in a lot of each part."""
        return self.shop.lot_sizes * np.where(self.owned, factors.lot, 1)

    def rates(self, factors: Factors) -> Floats:
        """The lots of each part that arrive in one unit of time."""
        return queues.ratio(self._quantity, self.lots(factors)) / self.conditions.period

    def visits(self, factors: Factors) -> queues.Visits:
        """The rate and the time of the lots at each operation."""
        time = self._setups(factors) + self.lots(factors)[self.part] * self.time
        return queues.Visits(self.station, self.rates(factors)[self.part], time)

    def utilizations(self, factors: Factors) -> Floats:
        """The share of the time for which each station's machines are busy."""
        return queues.utilizations(self.visits(factors), self.machines)

    def flow(self, factors: Factors) -> Flow | None:
        """The waits and the lead times, or None if a station is overloaded."""
        visits = self.visits(factors)
        if queues.utilizations(visits, self.machines).max() >= FULL:
            return None
        rate = self.rates(factors)
        steps = self._steps
        stream_rate = queues.sums(steps.stream, rate[steps.part], len(steps.source))
        streams = queues.Streams(steps.source, steps.target, stream_rate)
        wait = queues.waits(visits, streams, self.machines, self.conditions.variability)
        return Flow(
            station_wait=wait,
            rate=rate,
            waiting=self._along_routes(wait[self.station]),
            setup=self._along_routes(self._setups(factors)),
            running=self._along_routes(self.time) * self.lots(factors),
            moving=self._moves * self.conditions.move_time,
        )

    def _setups(self, factors: Factors) -> Floats:
        return self.setup * np.where(self.owned, factors.setup, 1)[self.part]

    def _along_routes(self, values: Floats) -> Floats:
        return queues.sums(self.part, values, len(self.owned))

    @cached_property
    def _quantity(self) -> Floats:
        """A part with no operation never enters the shop, so it must not count in a mean."""
        has_work = np.bincount(self.part, minlength=len(self.owned)) > 0
        return np.where(has_work, self.shop.arrays.quantity, 0)

    @cached_property
    def _steps(self) -> _Steps:
        goes_on = np.diff(self.part) == 0
        size = len(self.machines)
        pair = self.station[:-1][goes_on] * size + self.station[1:][goes_on]
        pairs, stream = np.unique(pair, return_inverse=True)
        return _Steps(self.part[1:][goes_on], stream, pairs // size, pairs % size)

    @cached_property
    def _moves(self) -> Floats:
        """Each part's moves between areas. An area is a cell, or a station that is in no cell."""
        cell = self.stations["cell"].to_numpy()
        area = np.where(cell > 0, cell, -np.arange(len(cell)))
        steps = self._steps
        is_move = area[steps.source] != area[steps.target]
        return queues.sums(steps.part, is_move[steps.stream], len(self.owned))
