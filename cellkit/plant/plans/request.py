"""The arguments of `plan_cells`, checked one by one and joined with the machine table."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ...arguments import number, whole_number
from ...compare.optimal.sizes import Sizes, read_sizes
from ...errors import InputError
from ...messages import Change, Do
from ...shop.building import MAX_MACHINES
from ...shop.equipment import OUTSIDE
from ...shop.names import as_names, positions, refuse_repeats
from ...shop.operations import Floats
from ...shop.shop import Shop, need_routings
from .scope import Scope, scope_of
from .work import Work

_MAX_CHOICES = 20_000_000  # operations × cells, since the search holds tables of that size
_LEAST_CAPACITY = 1e-100  # a load that is divided by less could overflow


@dataclass(frozen=True, eq=False)
class Request:
    """All that is asked of a plan, except for its budget."""

    scope: Scope
    sizes: Sizes
    prices: Mapping[str, float] | None  # of the types for sale; None if the budget counts machines
    capacities: Mapping[str, float]  # of one machine, for the types that have one
    move_cost: float | None

    @cached_property
    def capacity(self) -> Floats:
        """The capacity of each type in the scope, which is infinite if it has none."""
        return by_type(self.scope.shop, self.capacities, np.inf)

    @cached_property
    def price(self) -> Floats:
        """What a machine of each type in the scope takes from the budget: infinite if not sold."""
        if self.prices is None:
            return np.ones(len(self.scope.shop.machines))
        return by_type(self.scope.shop, self.prices, np.inf)

    @cached_property
    def work(self) -> Work:
        """The operations in the scope."""
        return Work(self.scope.shop, self.capacity)

    def budget(self, value: Any, name: str) -> float:
        """The argument `name` as a number of machines, or as money if there are prices."""
        if self.prices is None:
            return whole_number(value, name, why=", or give prices to make it money")
        money = number(value, name)
        return int(value) if money.is_integer() else money


def read_request(
    shop: Shop,
    n_cells: int,
    min_size: int,
    max_size: int | None,
    prices: Any,
    capacity: Any,
    move_cost: float | None = None,
) -> Request:
    """Check the arguments that `plan_cells` and `sweep_extra` have in common."""
    need_routings(shop, "A plan")
    whole_number(n_cells, "n_cells", 1, MAX_MACHINES)
    sizes = read_sizes(n_cells, min_size, max_size, MAX_MACHINES)
    sizes = sizes._replace(max_size=min(sizes.max_size, MAX_MACHINES))
    scope = scope_of(shop)
    _refuse_large(scope.shop, sizes)
    return Request(
        scope=scope,
        sizes=sizes,
        prices=_prices_for_sale(scope, prices),
        capacities=_capacities(shop, capacity),
        move_cost=read_move_cost(move_cost),
    )


def read_move_cost(move_cost: Any) -> float | None:
    """The argument `move_cost`, which may be None."""
    return None if move_cost is None else number(move_cost, "move_cost")


def read_numbers(shop: Shop, given: Any, name: str) -> dict[str, float]:
    """The argument `name`, which gives a number for some of the shop's machines, or is None."""
    if given is None:
        return {}
    if not isinstance(given, Mapping | pd.Series):
        raise InputError(
            f"`{name}` is a {type(given).__name__}.",
            Do(f"Give a dict, like {{{shop.machines[0]!r}: 100}}."),
        )
    machines = as_names(list(given.keys()), name)
    refuse_repeats(machines, "machine", name)
    positions(machines, shop.machines, "machine", name)  # refuses an unknown name
    return {
        machine: number(value, f"{name}[{machine!r}]")
        for machine, (_, value) in zip(machines, given.items(), strict=True)
    }


def by_type(shop: Shop, values: Mapping[str, float], missing: float) -> Floats:
    """One value for each of the shop's machine types."""
    return np.array([values.get(name, missing) for name in shop.machines], dtype=float)


def _refuse_large(shop: Shop, sizes: Sizes) -> None:
    n_machines = max(sum(shop.counts.values()), sizes.n_cells * sizes.min_size)
    n_choices = sizes.n_cells * len(shop.routes.route)
    if n_machines > MAX_MACHINES or n_choices > _MAX_CHOICES:
        raise InputError(
            f"A plan can have up to {MAX_MACHINES:,} machines and {_MAX_CHOICES:,} operations × "
            f"cells, but this one has {n_machines:,} and {n_choices:,}.",
            Change("reduce", "n_cells"),
            Do("If that is not enough, split the plant into areas."),
        )


def _prices_for_sale(scope: Scope, prices: Any) -> dict[str, float] | None:
    """The machine table's prices with the argument laid over them, or None if there are none."""
    known = {**scope.whole.prices, **read_numbers(scope.whole, prices, "prices")}
    for_sale = {name: known[name] for name in scope.shop.machines if name in known}
    if prices is None and not for_sale:
        return None
    return for_sale


def _capacities(shop: Shop, capacity: Any) -> dict[str, float]:
    """The machine table's capacities with the argument laid over them."""
    if shop.operation_loads is None:
        if capacity is None:
            return {}
        raise InputError(
            "A capacity needs times, and this shop has none.",
            Change("set", "time", purpose="to read them with the routings"),
            Change("omit", "capacity", purpose="otherwise"),
        )
    if capacity is not None and not isinstance(capacity, Mapping | pd.Series):
        capacity = dict.fromkeys(shop.machines, number(capacity, "capacity"))
    known = {**shop.capacities, **read_numbers(shop, capacity, "capacity")}
    too_small = [name for name, time in known.items() if time < _LEAST_CAPACITY]
    if too_small:
        raise InputError(
            f"The capacity of {too_small[0]!r} is 0.",
            Do("Give the time that one machine can work."),
        )
    roles = shop.roles
    return {name: time for name, time in known.items() if roles.get(name) != OUTSIDE}
