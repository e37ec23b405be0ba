"""`lead_time`: a layout as a network of queues, and how long a lot takes to get through it.

A station is some machines of one type with one queue, served first come, first served. The
formulas are the approximations of Whitt (1983) and of Hopp and Spearman's *Factory Physics*, as
later accounts give them. "Variation" always means the squared coefficient of variation, which is
variance / mean². It is 0 for a time that never varies, and 1 for one that is purely random.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from statistics import mode
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import gammaln, pdtr, xlogy

from ...arguments import is_number, number
from ...display import Summarized, Summary
from ...errors import InputError, warn
from ...messages import Call, Change, Message, Notes
from ...shop.equipment import OUTSIDE
from ...shop.names import selected
from ...shop.operations import Floats
from ...shop.shop import Shop, need_routings
from ...wording import amount, called, counted, listing, percent, rounded
from ..layout import NOT_TAKEN, Layout, capacities_of, layout_of, ratio, sums_by

COMPONENTS = ("waiting", "set-up", "running", "moving")  # of a lead time
FULL = 1 - 1e-12  # the utilization of an overloaded station, with a hair allowed for rounding
LARGEST = 10**15  # no argument may be further from 1, so that every square fits a float
NO_SET_UPS = "The shop has no set-up times, so none are counted."
_DIGITS = 4
_NEARLY_FULL = 0.9  # above this, a small error in the data makes a large error in the wait
_SETTLED = 1e-12  # the variation of arrivals has settled when a round changes it by less than this
_MOST_ROUNDS = 100_000  # Ordinary shops settle in a few dozen. This guards against an endless loop.
_MOST_NAMED = 4  # stations or machines in a note
_MOST_DESCRIBED = 3  # overloaded stations; the others are only named


class Network:
    """A layout's stations, and the operations that are done at them. See `lead_time`.

    Attributes:
        stations: The cell, machine and count of each station.
        machines: How many machines each has. Outside work has infinitely many, and so no queue.
        capacity: The working time of one machine of each.
        owned: Whether a cell owns each part.
        rate: The lots of each part that arrive in one unit of time, with today's lot sizes.
        part, station, setup, time: For each operation, in the working time of `period`.
        source, target: The two stations of each *stream* of lots that go from one to the next.
        step_part, stream: For each step from one operation to the next.
        notes: What had to be assumed, or could not be used, in this shop's data.
    """

    def __init__(self, layout: Layout, period: Any, variability: Any, move_time: Any) -> None:
        self.shop = shop = layout.shop
        self.variability = number(variability, "variability", high=LARGEST)
        self.move_time = number(move_time, "move_time", high=LARGEST)
        need_routings(shop, "A lead time")
        if shop.operation_loads is None:
            raise InputError(
                "Lead times need the time of each operation, and this shop has no times.",
                Change("set", "time", purpose="to read them from a column when the file is read"),
            )
        if not layout.done.load.any():
            raise InputError(
                "This shop has no work, because every operation has a time or a quantity of 0.",
                "Check the times and the quantities.",
            )
        machine, cell = layout.station_index
        is_outside = np.array([kind.role == OUTSIDE for kind in shop.types])
        self.notes: list[str] = []
        self.capacity = self._working_time(period, is_outside)[machine]
        self.stations = layout.stations[["cell", "machine", "count"]]
        self.machines = np.where(is_outside[machine], np.inf, self.stations["count"])
        self.owned = layout.owner > 0
        self.part = part = layout.done.part
        self.station = station = layout.done_at
        # A station that works for twice the period takes half as long over each lot.
        slowness = self.period / self.capacity[station]
        is_taken = layout.operation_cell != NOT_TAKEN
        self.setup, self.time = (
            slowness * (0 if given is None else given[is_taken])
            for given in (shop.routes.setup, shop.routes.time)
        )
        # A part with no operation never enters the shop, so it must not count in a mean.
        quantity = shop.arrays.quantity * (self.by_part(slowness) > 0)
        self.rate = ratio(quantity, shop.lot_sizes) / self.period

        goes_on = np.flatnonzero(np.diff(part) == 0)  # the operations that another follows
        self.step_part = part[goes_on]
        steps = station[goes_on] * len(cell) + station[goes_on + 1]
        streams, self.stream = np.unique(steps, return_inverse=True)
        self.source, self.target = np.divmod(streams, len(cell))
        # A move leads from one area to another. An area is a cell, or a station in no cell.
        area = np.where(cell, cell, -np.arange(len(cell)))
        is_move = (area[self.source] != area[self.target])[self.stream]
        self.moving = self.move_time * sums_by(self.step_part, is_move, len(shop.parts))

        if np.array_equal(shop.lot_sizes, shop.arrays.quantity):
            self.notes.append("Each part's whole quantity is made as one lot.")
        if not self.setup.any():
            self.notes.append(NO_SET_UPS)

    def by_part(self, values: Floats) -> Floats:
        """The sum over each part's operations."""
        return sums_by(self.part, values, len(self.owned))

    def _working_time(self, period: Any, is_outside: Any) -> Floats:
        """The working time of one machine of each type. It settles `period`, with a note if due."""
        capacity = capacities_of(self.shop)
        is_known = (capacity > 0) & (capacity < np.inf)
        known = capacity[is_known]
        if period is not None:
            self.period = period = positive(period, "period")
            if any(known != period):
                fact = (
                    f"Every machine is taken to work for the whole period of {amount(period)}, "
                    "although the machine table gives some another capacity."
                )
                remedy = Change("omit", "period", purpose="to use those capacities")
                self.notes.append(Message(fact, remedy))
            return np.full_like(capacity, period)
        if not known.size:
            raise InputError(
                "Lead times need the working time in which the quantities are made.",
                "Give it as each machine's capacity in the machine table.",
                Change("set", "period", purpose="to give one working time for all machines"),
            )
        self.period = period = positive(mode(sorted(known)), "period")
        if others := selected(self.shop.machines, (capacity != period) & ~is_outside):
            self.notes.append(
                f"Lead times are in the working time of most machines, which is {amount(period)}. "
                "That is assumed where no capacity is given, and a machine with more or less "
                f"counts as faster or slower. This concerns {listing(others, _MOST_NAMED)}."
            )
        return np.where(is_known, capacity, period)


def positive(value: Any, name: str) -> float:
    """The argument `name` as a float above 0."""
    if not (is_number(value) and 1 / LARGEST <= value <= LARGEST):
        raise InputError(f"`{name}` must be a number above 0, from 1e-15 to 1e15.")
    return float(value)


@dataclass(frozen=True, eq=False, repr=False)
class LeadTimes(Summarized):
    """The lead times of one layout, in the unit of the shop's times. Immutable.

    Attributes:
        network: The model, for the package's own use.
        setup_factor, lot_factor: What the set-ups and lots of the owned parts are multiplied by.
    """

    network: Network
    setup_factor: float = 1
    lot_factor: float = 1

    @property
    def shop(self) -> Shop:
        """The shop whose parts are made."""
        return self.network.shop

    @property
    def mean(self) -> float:
        """The mean time from the release of a lot to its completion."""
        return float(np.average(self._lead_time, weights=self._rate))

    @property
    def fair_mean(self) -> float:
        """The mean in which each part counts as much as it does today, or infinity at an overload.

        A part whose lots are halved has twice as many lots. If it then counted double, the mean
        would seem to fall merely because quick parts had become more frequent.
        """
        if self.is_overloaded:
            return math.inf
        return float(np.average(self._lead_time, weights=self.network.rate))

    @property
    def wip(self) -> float:
        """The work in process: the mean number of lots in the shop, by Little's law."""
        return float(self._rate @ self._lead_time)

    @property
    def wip_pieces(self) -> float:
        """The work in process in pieces, which can be compared between different lot sizes."""
        return float(self._rate * self._lot @ self._lead_time)

    @property
    def split(self) -> pd.Series:
        """How much of the mean is waiting, set-up, running and moving."""
        return pd.Series(np.average(self._components, 1, self._rate), COMPONENTS, name="time")

    @property
    def by_part(self) -> pd.Series:
        """Each part's lead time."""
        return self.parts["lead_time"]

    @property
    def parts(self) -> pd.DataFrame:
        """For each part: whether a cell owns it, its lot and rate, and its lead time's split."""
        columns = {"owned": self.network.owned, "lot": self._lot, "rate": self._rate}
        columns.update(zip(COMPONENTS, self._components, strict=True), lead_time=self._lead_time)
        return pd.DataFrame(columns, pd.Index(self.shop.parts, name="part"))

    @property
    def stations(self) -> pd.DataFrame:
        """For each station: cell (0 for none), machine, count, load, utilization and wait."""
        return self._loads().assign(wait=self._wait)

    @property
    def notes(self) -> Notes:
        """What a reader should know before trusting the figures."""
        full = self._busier_than(_NEARLY_FULL)
        notes = list(self.network.notes)
        if len(full):
            notes.append(
                f"Utilization is above {_NEARLY_FULL:.0%} at {station_list(full)}. A small change "
                "in the load changes such a wait greatly."
            )
        notes.append(
            "The model has no shifts, breakdowns or operators. It compares layouts, and does not "
            "promise delivery dates."
        )
        return tuple(map(Message, notes))

    def outline(self) -> Summary:
        headline = (
            f"Mean lead time: {estimate(self.mean)}. Work in process: {estimate(self.wip)} lots."
        )
        split = self.split.items()
        rows = [(name, estimate(time), percent(time / self.mean)) for name, time in split]
        return Summary(headline, ("spent on", "time", "share"), rows, self.notes)

    # Overloads

    @property
    def is_overloaded(self) -> bool:
        """Whether a station has more work than it can do, so that there are no lead times."""
        return self.utilization.max() > FULL

    @property
    def overloads(self) -> pd.DataFrame:
        """The overloaded stations, the worst first, with the number of machines that each needs."""
        table = self._busier_than(FULL)
        # A queue also grows without end at exactly 100%, so a load that just fits needs one more.
        return table.assign(needed=(table["utilization"] * table["count"] // FULL + 1).astype(int))

    def _busier_than(self, utilization: float) -> pd.DataFrame:
        """The stations whose utilization is above this one, the busiest first."""
        table = self._loads()
        table = table[table["utilization"] > utilization]
        return table.sort_values("utilization", ascending=False, kind="stable", ignore_index=True)

    def overload_fact(self) -> str:
        """Sentences that name each overloaded station, its load and the machines that it needs."""
        table = self.overloads
        sentences = [
            f"The load on {_station_name(machine, cell)} is {amount(load)}, which is "
            f"{share:.0%} of the {amount(load / share)} available, so it needs "
            f"{counted(needed, 'machine')} and has {count:,}."
            for cell, machine, count, load, share, needed in table.to_numpy()[:_MOST_DESCRIBED]
        ]
        if len(table) > _MOST_DESCRIBED:
            others = station_list(table[_MOST_DESCRIBED:])
            sentences.append(f"There is also too much work for {others}.")
        return " ".join(sentences)

    def checked(self, opening: str = "") -> "LeadTimes":
        """These lead times, or an InputError that names the overloaded stations."""
        if not self.is_overloaded:
            return self
        remedies = []
        if (self.network.capacity == self.network.period).all():
            enough = self.utilization.max() * self.network.period // FULL + 1
            remedies.append(Change("increase", "period", [enough], "for all the work to just fit"))
        raise InputError(
            f"{opening}There is no lead time, because the queue at an overloaded station grows "
            f"without end. {self.overload_fact()}",
            "Check the number of machines, and that the working time has the unit of the times.",
            *remedies,
        )

    def _loads(self) -> pd.DataFrame:
        network = self.network
        return network.stations.assign(
            load=self._by_station(self._lot_time) * network.capacity,
            utilization=np.where(network.machines < np.inf, self.utilization, np.nan),
        )

    # The formulas

    def _if_owned(self, factor: float) -> Floats:
        return np.where(self.network.owned, factor, 1)

    @cached_property
    def _lot(self) -> Floats:
        """The pieces in a lot of each part."""
        return self.shop.lot_sizes * self._if_owned(self.lot_factor)

    @cached_property
    def _rate(self) -> Floats:
        """The lots of each part that arrive in one unit of time."""
        return self.network.rate / self._if_owned(self.lot_factor)

    @cached_property
    def _setup(self) -> Floats:
        """The set-up time of each operation."""
        return self.network.setup * self._if_owned(self.setup_factor)[self.network.part]

    @cached_property
    def _lot_time(self) -> Floats:
        """The mean time for a lot at each operation: t = set-up + lot × time for one piece."""
        return self._setup + self._lot[self.network.part] * self.network.time

    def _by_station(self, values: Floats | float) -> Floats:
        """Σ rate × value over each station's operations."""
        network = self.network
        return sums_by(network.station, self._rate[network.part] * values, len(network.machines))

    @cached_property
    def utilization(self) -> Floats:
        """The share of the time for which each station's machines are busy: u = Σ rate × t / m."""
        return self._by_station(self._lot_time) / self.network.machines

    @cached_property
    def _wait(self) -> Floats:
        """The mean wait in each station's queue. Every utilization must be below 1."""
        network = self.network
        utilization = self.utilization
        rate = self._by_station(1)
        mean_time = ratio(self._by_station(self._lot_time), rate)
        relative_square = ratio(self._by_station(self._lot_time**2), rate * mean_time**2)
        work = (1 + network.variability) * relative_square - 1

        # A stream passes on its source's variation by its share of the departures from there, and
        # counts at its target by its share of the arrivals. New lots have a variation of 1.
        stream_rate = sums_by(network.stream, self._rate[network.step_part])
        shares = ratio(stream_rate, rate[network.source]) * ratio(stream_rate, rate[network.target])
        from_work = utilization**2 * (work - 1) / np.sqrt(network.machines)
        # One station's departures are the arrivals of others, so we start from purely random
        # arrivals and repeat the formulas until nothing changes.
        arrivals: Any = 1
        for _ in range(_MOST_ROUNDS):
            above_random = (1 - utilization**2) * (arrivals - 1) + from_work  # of the departures
            previous = arrivals
            arrivals = 1 + sums_by(network.target, shares * above_random[network.source], len(rate))
            if (abs(arrivals - previous) <= _SETTLED * (1 + previous)).all():
                break

        machines = np.where(utilization, network.machines, 1)  # an idle station has no wait anyway
        return np.maximum(arrivals + work, 0) / 2 * random_wait(machines, utilization, mean_time)

    @cached_property
    def _components(self) -> Floats:
        """Each of the `COMPONENTS` of each part's lead time."""
        network = self.network
        waiting = network.by_part(self._wait[network.station])
        running = network.by_part(network.time) * self._lot
        return np.array([waiting, network.by_part(self._setup), running, network.moving])

    @property
    def _lead_time(self) -> Floats:
        return self._components.sum(axis=0)


def random_wait(machines: Floats, utilization: Floats, time: Floats) -> Floats:
    """The exact mean wait when arrivals and times are purely random: the M/M/m queue.

    >>> random_wait(np.array([1, 4]), np.array([0.8, 0.8]), np.array([1, 1])).round(6).tolist()
    [4.0, 0.745541]
    """
    at_work = machines * utilization  # the mean number of busy machines
    # Poisson's chances of exactly m and of at most m. Logarithms keep m! from overflowing.
    exactly = np.exp(xlogy(machines, at_work) - at_work - gammaln(machines + 1))
    at_most = pdtr(machines, at_work)
    all_busy = exactly / (exactly * utilization + at_most * (1 - utilization))  # Erlang's C formula
    return all_busy * time / (machines - at_work)


def lead_time(
    result: Any,
    period: float | None = None,
    setup_factor: float = 1,
    lot_factor: float = 1,
    variability: float = 1,
    move_time: float = 0,
) -> LeadTimes:
    """Estimate the lead times, the work in process and the queues of a layout.

    Each machine type in each cell is a station with one queue, and lots arrive at random. All
    times are in the unit of the shop's own times.

    Args:
        result: A shop, in which each machine type is pooled in one department. Or a design, a
            plan or advice.
        period: The working time in which the shop's quantities are made, such as 2000 hours for
            the quantities of one year. With None, each machine works for its capacity.
        setup_factor: Multiplies the set-up times of the parts that a cell owns. With 0.25, they
            are cut by 75%.
        lot_factor: Multiplies the lot sizes of the parts that a cell owns.
        variability: How much an operation's time varies from lot to lot, as variance / mean².
            It is 0 if every lot takes the same time, and 1 if the times are purely random.
        move_time: The time for each move of a lot between cells or departments.

    Raises:
        InputError: If the shop has no times, or a station has more work than it can do.

    >>> shop = Shop.from_routings({"P": ["Lathe"]}, {"P": 80}, times={"P": [1]}, lots={"P": 1})
    >>> round(lead_time(shop, period=100).mean, 6)
    5.0
    """
    factors = number(setup_factor, "setup_factor", high=LARGEST), positive(lot_factor, "lot_factor")
    network = Network(layout_of(result), period, variability, move_time)
    if factors != (1, 1) and not network.owned.any():
        warn(
            "Set-ups and lots change only for the parts that a cell owns. No cell owns a part "
            "here, so nothing was changed.",
            Call("evaluate(shop, [shop.machines])", "to treat the whole shop as one cell"),
        )
    return LeadTimes(network, *factors).checked()


def estimate(value: float) -> str:
    """A time or a number of lots, to the digits that the model can support. NaN is an overload."""
    return "overloaded" if math.isnan(value) else rounded(value, _DIGITS)


def station_list(stations: pd.DataFrame) -> str:
    """Some rows of a table of stations as a sentence lists them, each with its utilization."""
    rows = stations.itertuples()
    names = [f"{_station_name(row.machine, row.cell)} ({percent(row.utilization)})" for row in rows]
    return listing(names, _MOST_NAMED)


def _station_name(machine: str, cell: int) -> str:
    return called("machine", machine) + (f" in cell {cell}" if cell else "")
