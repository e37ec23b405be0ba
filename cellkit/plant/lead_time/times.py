"""`lead_time`: how long a lot takes to get through one layout."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...arguments import number
from ...display import ALERT_COLOR, Summarized, Summary
from ...errors import InputError, warn
from ...messages import Call, Change, Message
from ...shop.operations import Floats
from ...shop.shop import Shop
from ...wording import amount, listing
from .layouts import LARGEST, Layout, network_of, positive, read_conditions
from .network import Factors, Flow, Network
from .stations import overload_message, rounded, station_name, station_table

# What a lead time is made of. Waiting stands out. The others are grey, as colours mean cells.
COMPONENT_COLORS = {
    "waiting": ALERT_COLOR,
    "set-up": "#5A5A5A",
    "running": "#999999",
    "moving": "#D5D5D5",
}
COMPONENTS = tuple(COMPONENT_COLORS)
CAVEAT = Message(
    "The model has no shifts, breakdowns or operators. It compares layouts, and does not promise "
    "delivery dates."
)
# Above this utilization, a small error in the data makes a large error in the wait.
NEARLY_FULL = 0.9


@dataclass(frozen=True, eq=False, repr=False)
class LeadTimes(Summarized):
    """The lead times of one layout, in the unit of the shop's times. Immutable."""

    _network: Network
    _factors: Factors
    _flow: Flow

    @property
    def shop(self) -> Shop:
        """The shop whose parts are made."""
        return self._network.shop

    @property
    def mean(self) -> float:
        """The mean time from the release of a lot to its completion."""
        return self._mean_of(self._flow.lead_time)

    @property
    def wip(self) -> float:
        """The work in process: the mean number of lots in the shop, by Little's law."""
        return float(self._flow.rate @ self._flow.lead_time)

    @property
    def wip_pieces(self) -> float:
        """The work in process in pieces, which can be compared between different lot sizes."""
        pieces = self._flow.rate * self._network.lots(self._factors)
        return float(pieces @ self._flow.lead_time)

    @property
    def split(self) -> pd.Series:
        """How much of the mean is waiting, set-up, running and moving."""
        means = {name: self._mean_of(values) for name, values in self._components().items()}
        return pd.Series(means, name="time")

    @property
    def by_part(self) -> pd.Series:
        """Each part's lead time."""
        parts = pd.Index(self.shop.parts, name="part")
        return pd.Series(self._flow.lead_time, parts, name="lead_time")

    @property
    def parts(self) -> pd.DataFrame:
        """For each part: whether a cell owns it, its lot and rate, and its lead time's split."""
        columns = {
            "owned": self._network.owned,
            "lot": self._network.lots(self._factors),
            "rate": self._flow.rate,
            **self._components(),
            "lead_time": self._flow.lead_time,
        }
        return pd.DataFrame(columns, pd.Index(self.shop.parts, name="part"), copy=True)

    @property
    def stations(self) -> pd.DataFrame:
        """For each station: cell (0 for none), machine, count, load, utilization and wait."""
        table = station_table(self._network, self._factors)
        return table.assign(wait=self._flow.station_wait.copy())

    @property
    def notes(self) -> tuple[Message, ...]:
        """What a reader should know before trusting the figures."""
        return (*self.nearly_full(), *data_notes(self._network), CAVEAT)

    def nearly_full(self) -> list[Message]:
        """A note that names the stations whose waits are least certain, if there are any."""
        stations = self.stations.sort_values("utilization", ascending=False, kind="stable")
        full = stations[stations["utilization"] > NEARLY_FULL]
        if full.empty:
            return []
        names = [
            f"{station_name(row.machine, row.cell)} ({row.utilization:.1%})"
            for row in full.itertuples()
        ]
        fact = (
            f"Utilization is above {NEARLY_FULL:.0%} at {listing(names, 4)}. A small change in "
            "the load changes such a wait greatly."
        )
        return [Message(fact)]

    def outline(self) -> Summary:
        headline = (
            f"Mean lead time: {rounded(self.mean)}. Work in process: {rounded(self.wip)} lots."
        )
        rows = [
            (name, rounded(time), f"{time / self.mean:.0%}") for name, time in self.split.items()
        ]
        return Summary(headline, ("spent on", "time", "share"), rows, self.notes)

    def _components(self) -> dict[str, Floats]:
        flow = self._flow
        values = (flow.waiting, flow.setup, flow.running, flow.moving)
        return dict(zip(COMPONENTS, values, strict=True))

    def _mean_of(self, values: Floats) -> float:
        return float(np.average(values, weights=self._flow.rate))


def lead_time(
    result: Layout,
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
    conditions = read_conditions(result, period, variability, move_time)
    factors = Factors(
        setup=number(setup_factor, "setup_factor", high=LARGEST),
        lot=positive(lot_factor, "lot_factor", "what the lot sizes are multiplied by"),
    )
    network = network_of(result, conditions)
    if factors != Factors() and not network.owned.any():
        warn(
            "Set-ups and lots change only for the parts that a cell owns. No cell owns a part "
            "here, so nothing was changed.",
            Call("evaluate(shop, [shop.machines])", purpose="to treat the whole shop as one cell"),
        )
    return lead_times_of(network, factors)


def lead_times_of(network: Network, factors: Factors) -> LeadTimes:
    """The lead times of a network, or an InputError that names its overloaded stations."""
    flow = network.flow(factors)
    if flow is None:
        raise InputError(overload_message(network, factors))
    return LeadTimes(network, factors, flow)


def data_notes(network: Network) -> list[Message]:
    """Notes on what the model had to assume, or could not use, in this shop's data."""
    shop = network.shop
    notes = []
    if not network.setup.any():
        notes.append(Message("The shop has no set-up times, so none are counted."))
    if np.array_equal(shop.lot_sizes, shop.arrays.quantity):
        notes.append(Message("Each part's whole quantity is made as one lot."))
    return notes + _working_time_notes(network)


def _working_time_notes(network: Network) -> list[Message]:
    """Notes on the machines whose capacity differs from the period, or is not known."""
    conditions = network.conditions
    period = amount(conditions.period)
    capacities = conditions.capacities or network.shop.capacities
    others = [name for name, capacity in capacities.items() if capacity != conditions.period]
    notes = []
    if others and conditions.capacities:
        fact = (
            f"Lead times are in the working time of most machines, which have a capacity of "
            f"{period}. Machines with more or less count as faster or slower: {listing(others, 4)}."
        )
        notes.append(Message(fact))
    elif others:
        fact = (
            f"Every machine is taken to work for the whole period of {period}, although "
            f"the machine table gives another capacity for {listing(others, 4)}."
        )
        notes.append(Message(fact, Change("omit", "period", purpose="to use those capacities")))

    in_plant = network.stations["machine"][np.isfinite(network.machines)].unique()
    unknown = [name for name in in_plant if name not in capacities]
    if unknown and conditions.capacities:
        fact = f"A capacity of {period} is assumed where none is given: {listing(unknown, 4)}."
        notes.append(Message(fact))
    return notes
