"""The network of stations for a shop as it is today, a design, a plan or advice."""

from collections import Counter
from collections.abc import Collection
from typing import Any

import numpy as np
import pandas as pd

from ...arguments import is_number, number
from ...errors import InputError, warn
from ...messages import Call, Change, Do
from ...method.design import Design
from ...method.ownership import NO_CELL, owning_cells
from ...shop.equipment import OUTSIDE, SHARED
from ...shop.operations import Ints
from ...shop.shop import Shop
from ..advice.advice import Advice
from ..plans.plan import Plan
from .network import Conditions, Network

Cells = Design | Plan | Advice
Layout = Shop | Cells

# No argument may be further from 1 than this, which keeps every square within a float's range.
LARGEST = 10**15
# The designs of these methods have a shop of their own, with names such as "Saw #2".
DIVIDING_METHODS = ("plan_cells", "advise")


def read_conditions(result: Layout, period: Any, variability: Any, move_time: Any) -> Conditions:
    """The checked arguments that every call about lead times takes."""
    if not isinstance(result, Layout):
        raise InputError(
            "Lead times are worked out for a shop, a design, a plan or advice, and not for a "
            f"{type(result).__name__}."
        )
    _need_timed_routings(_shop_of(result))
    capacities = {}
    if period is None:
        capacities = _capacities(result)
        period = _usual_capacity(capacities)
    return Conditions(
        period=read_period(period),
        capacities=capacities,
        variability=number(variability, "variability", high=LARGEST),
        move_time=read_move_time(move_time),
    )


def read_period(period: Any) -> float:
    """The checked argument `period`."""
    return positive(period, "period", "the working time in which the quantities are made")


def read_move_time(move_time: Any) -> float:
    """The checked argument `move_time`."""
    return number(move_time, "move_time", high=LARGEST)


def positive(value: Any, name: str, meaning: str) -> float:
    """The argument `name` as a float above 0. `meaning` says what it stands for."""
    if not (is_number(value) and value > 0):
        raise InputError(f"`{name}` must be a number above 0. It is {meaning}.")
    if not 1 / LARGEST <= value <= LARGEST:
        raise InputError(f"`{name}` must lie between {1 / LARGEST:g} and {LARGEST:g}.")
    return float(value)


def network_of(result: Layout, conditions: Conditions) -> Network:
    """The stations of a layout, and the operations that are done at each."""
    shop = _shop_of(result)
    shared = {machine for machine, role in shop.roles.items() if role in (SHARED, OUTSIDE)}
    if isinstance(result, Shop):
        return _whole_types(shop, np.zeros(len(shop.machines), np.int64), shared, conditions)
    if isinstance(result, Design):
        cell = np.where(_is_among(shop, shared), 0, result.machine_cell + 1)
        return _whole_types(shop, cell, shared, conditions)
    if isinstance(result, Advice):
        shared |= set(result.shared)
    return _split_types(result, shared, conditions)


def networks_to_compare(cells: Cells, conditions: Conditions) -> tuple[Network, Network]:
    """The network of the shop as it is today, and that of its cells."""
    if isinstance(cells, Shop):
        raise InputError(
            "A shop has no cells to compare with today's layout.",
            Call("advise(shop)", purpose="to find some"),
        )
    if isinstance(cells, Design) and cells.method in DIVIDING_METHODS:
        warn(
            "This design's shop is already divided into stations, so it is not today's layout.",
            Do("Compare the plan or the advice itself, and not its design."),
        )
    in_cells = network_of(cells, conditions)
    return network_of(in_cells.shop, conditions), in_cells


def _shop_of(result: Layout) -> Shop:
    return result if isinstance(result, Shop) else result.shop


def _capacities(result: Layout) -> dict[str, float]:
    """The working time of one machine, for each type in the plant that has one."""
    shop = _shop_of(result)
    capacities = dict(shop.capacities)
    if isinstance(result, Plan) and shop.operation_loads is not None:
        stations = result.stations.set_index("machine")  # a plan may have capacities of its own
        capacities |= (stations["capacity"] / stations["count"]).dropna().to_dict()
    roles = shop.roles
    return {
        machine: capacity
        for machine, capacity in capacities.items()
        if 0 < capacity < np.inf and roles.get(machine) != OUTSIDE
    }


def _usual_capacity(capacities: dict[str, float]) -> float:
    """The capacity that most machine types have. On a tie it is the smaller one."""
    if not capacities:
        raise InputError(
            "Lead times need the working time in which the quantities are made.",
            Do("Give it as each machine's capacity in the machine table."),
            Change("set", "period", purpose="to give one working time for all machines"),
        )
    [(usual, _)] = Counter(sorted(capacities.values())).most_common(1)
    return usual


def _need_timed_routings(shop: Shop) -> None:
    if not shop.arrays.ordered:
        raise InputError(
            "Lead times need routings with times, and this shop has only a machine-part matrix.",
            Do("Give each part's operations in order, with the time for one piece."),
        )
    if shop.routes.time is None and shop.routes.setup is None:
        raise InputError(
            "Lead times need the time of each operation, and this shop has no times.",
            Change("set", "time", purpose="to read them from a column when the file is read"),
        )


def _whole_types(shop: Shop, cell: Ints, shared: set[str], conditions: Conditions) -> Network:
    """Each machine type is one station, which stands in `cell`. Parts take their first routes."""
    counts = list(shop.counts.values())
    stations = pd.DataFrame({"cell": cell, "machine": shop.machines, "count": counts})
    taken = np.flatnonzero(shop.routes.is_first[shop.routes.route])
    return _network(shop, stations, taken, shop.routes.machine[taken], shared, conditions)


def _split_types(result: Plan | Advice, shared: set[str], conditions: Conditions) -> Network:
    """A type may have a station in several cells, and the result says where the work goes."""
    stations = result.stations[["cell", "machine", "count"]].reset_index(drop=True)
    keys = ["part", "alternative", "step"]
    in_shop = result.shop.operations[keys].reset_index(names="position")
    numbered = stations.reset_index(names="station")
    table = result.operations.merge(in_shop, on=keys).merge(numbered, on=["cell", "machine"])
    table = table.sort_values("position")
    taken = table["position"].to_numpy(np.int64)
    station = table["station"].to_numpy(np.int64)
    return _network(result.shop, stations, taken, station, shared, conditions)


def _network(
    shop: Shop,
    stations: pd.DataFrame,
    taken: Ints,
    station: Ints,
    shared: set[str],
    conditions: Conditions,
) -> Network:
    """The network in which the operations `taken` of `shop.routes` are done at `station`."""
    routes = shop.routes
    part = routes.part[routes.route[taken]]
    no_time = np.zeros(len(taken))
    setup = no_time if routes.setup is None else routes.setup[taken]
    time = no_time if routes.time is None else routes.time[taken]
    if not (shop.arrays.quantity[part] * (setup + time)).any():
        raise InputError(
            "This shop has no work, because every operation has a time or a quantity of 0.",
            Do("Check the times and the quantities."),
        )

    cell = stations["cell"].to_numpy()[station]
    unshared = ~_is_among(shop, shared)[routes.machine[taken]]
    owner = owning_cells(
        part[unshared], np.where(cell, cell - 1, NO_CELL)[unshared], len(shop.parts)
    )

    outside = [machine for machine, role in shop.roles.items() if role == OUTSIDE]
    machines = np.where(stations["machine"].isin(outside), np.inf, stations["count"])
    capacities = [
        conditions.capacities.get(name, conditions.period) for name in stations["machine"]
    ]
    speed = np.array(capacities) / conditions.period
    return Network(
        shop=shop,
        conditions=conditions,
        stations=stations,
        machines=machines,
        speed=speed,
        part=part,
        station=station,
        setup=setup / speed[station],
        time=time / speed[station],
        owned=owner != NO_CELL,
    )


def _is_among(shop: Shop, names: Collection[str]) -> np.ndarray:
    """Whether each of the shop's machine types is one of `names`."""
    return np.array([machine in names for machine in shop.machines])
