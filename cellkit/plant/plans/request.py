"""The arguments of `plan_cells`: checking them, and saying why no plan can meet them."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ...errors import InputError
from ...helpers.arguments import number, whole_number
from ...helpers.wording import amount, counted, listing
from ...shop.building import MAX_MACHINES
from ...shop.names import as_names, positions, refuse_repeats
from ...shop.operations import Floats
from ...shop.shop import Shop, need_routings
from .model import SLACK, Model, Work

_MAX_CHOICES = 20_000_000  # operations × cells, in tables of floats


class NoPlanError(InputError):
    """It is certain that no plan meets the limits."""

    def __init__(self, why: str) -> None:
        super().__init__(f"No plan exists: {why}")


class NotFoundError(InputError, TimeoutError):
    """No plan was found, though one may exist."""


@dataclass(frozen=True, eq=False)
class Request:
    """All that is asked of a plan but its budget. The arrays have one entry for each kind."""

    shop: Shop
    n_cells: int
    min_size: int
    max_size: int
    prices: Floats | None  # infinite for a kind that is not for sale
    capacity: Floats  # infinite for a kind that has none

    @cached_property
    def work(self) -> Work:
        return Work(self.shop, self.capacity)

    def budget(self, value: Any, name: str) -> float:
        """The argument `name` as a number of machines, or as money if there are prices."""
        if self.prices is None:
            return whole_number(value, name, why=", or give prices to make it money")
        return int(value) if number(value, name) % 1 == 0 else float(value)

    def model(self, budget: float) -> Model:
        """The problem for this budget, unless plain sums show that it has no plan."""
        k, low, high = self.n_cells, self.min_size, self.max_size
        on_hand = np.array(list(self.shop.counts.values()))
        price = np.ones(len(on_hand)) if self.prices is None else self.prices
        load, for_sale = self._least_loads(), np.isfinite(price)
        needed = np.maximum(np.ceil(load * (1 - SLACK / 2)), on_hand)
        short, price = np.flatnonzero(needed > on_hand), np.where(for_sale, price, 0)
        needs = "; ".join(self._need(i, load[i], needed[i]) for i in short[:4])
        needs += f"; {counted(len(short) - 4, 'more kind')} likewise" * (len(short) > 4)
        cost, total = price @ (needed - on_hand), int(needed.sum())
        if unsold := [self.shop.machines[i] for i in short if not for_sale[i]]:
            raise NoPlanError(
                f"{needs}. Give {listing(unsold, quote=True)} a price, or raise the capacity."
            )
        if cost > budget * (1 + SLACK):
            raise NoPlanError(
                f"{needs}. Raise extra from {amount(budget)} to {amount(cost)}, or raise the "
                "capacity."
            )
        has = f"{needs}, which makes {total:,}" if needs else f"the shop has {total:,}"
        if total > k * high:
            raise NoPlanError(
                f"n_cells={k} with max_size={high} holds {counted(k * high, 'machine')}, and "
                f"{has}. Raise max_size to {-(-total // k)}, or ask for more cells."
            )
        with np.errstate(divide="ignore", over="ignore"):
            more = np.where(price > 0, (budget * (1 + SLACK) - cost + 1e-300) / price, np.inf)
        more = np.floor(np.minimum(more, k * high - total)).astype(np.int64) * for_sale
        if total + more.max() < k * low:
            enough = cost + (k * low - total) * price[for_sale].min(initial=math.inf)
            remedies = [f"lower min_size to {total // k}"] * (total >= k)
            remedies += [f"raise extra to {amount(enough)}"] if for_sale.any() else []
            raise NoPlanError(
                f"n_cells={k} with min_size={low} takes {k * low:,} machines, and {has}. "
                f"{', or '.join(['Ask for fewer cells', *remedies])}."
            )
        least, capped = needed.astype(np.int64), bool(self.work.load.any())
        return Model(self.work, k, low, high, on_hand, least, least + more, price, budget, capped)

    def failure(self, proven: bool) -> InputError:
        """Why the solver has no plan, when the sums allowed one."""
        work, counts = self.work, np.array(list(self.shop.counts.values()))
        first = np.isin(work.route, work.choices[0])
        load = np.bincount(work.kind, work.load * first, len(counts))
        busiest = [
            f"{self.shop.machines[i]!r} (a load of {amount(load[i] * self.capacity[i])} for "
            f"{counts[i]} on hand at {amount(self.capacity[i])} each)"
            for i in np.argsort(-load / counts)[:3]
            if load[i] > 0
        ]
        loosen = f"extra, max_size or the capacity. The busiest: {listing(busiest) or 'none'}."
        if proven:
            return NoPlanError(
                f"in no {counted(self.n_cells, 'cell')} of {self.min_size} to {self.max_size} "
                "machines does the work fit the capacities, with each part on one route and each "
                f"operation whole in one cell. Raise {loosen}"
            )
        return NotFoundError(
            f"No plan was found in time, though one may well exist. Raise time_limit, {loosen}"
        )

    def _least_loads(self) -> Floats:
        """Each kind's load in machines, if every part took the route that spares it most."""
        work, m = self.work, len(self.capacity)
        pairs, pair = np.unique(work.route * m + work.kind, return_inverse=True)
        uses = pd.Series(np.bincount(pair, work.load)).groupby(
            work.owner[pairs // m] * m + pairs % m
        )
        least, routes = uses.min(), np.bincount(work.owner)
        unavoidable = uses.size() == routes[least.index // m]
        return np.bincount(least.index % m, least * unavoidable, m).astype(np.float64)

    def _need(self, kind: int, load: float, needed: float) -> str:
        name, capacity = self.shop.machines[kind], self.capacity[kind]
        return (
            f"the load of {name!r}, {'at least ' * self.shop.routes.has_choice}"
            f"{amount(float(f'{load * capacity:.12g}'))}, needs {counted(needed, 'machine')} at "
            f"{amount(capacity)} each ({self.shop.counts[name]} on hand)"
        )


def read_request(
    shop: Shop, n_cells: int, min_size: int, max_size: int | None, prices: Any, capacity: Any
) -> Request:
    """The arguments, checked one by one."""
    need_routings(shop, "A plan")
    on_hand, n_operations = sum(shop.counts.values()), len(shop.routes.route)
    k = whole_number(n_cells, "n_cells", 1, MAX_MACHINES)
    low = whole_number(min_size, "min_size", 1, MAX_MACHINES)
    high = MAX_MACHINES if max_size is None else whole_number(max_size, "max_size", 1)
    if low > high:
        raise InputError(f"min_size={low} conflicts with max_size={high}. Lower min_size.")
    if max(on_hand, k * low) > MAX_MACHINES or k * n_operations > _MAX_CHOICES:
        raise InputError(
            f"A plan takes up to {MAX_MACHINES:,} machines and {_MAX_CHOICES:,} operations × "
            f"cells, and this has {max(on_hand, k * low):,} and {k * n_operations:,}. Ask for "
            "fewer cells, or split the plant into areas."
        )
    if capacity is not None and shop.times is None:
        raise InputError(
            "A capacity needs times, and this shop has none. Give them with read_shop(time=...) "
            "or Shop.from_routings(times=...), or leave capacity out."
        )
    if capacity is not None and not isinstance(capacity, Mapping | pd.Series):
        capacity = dict.fromkeys(shop.machines, number(capacity, "capacity"))
    offered = _by_kind(shop, {} if capacity is None else capacity, "capacity")
    for name in np.array(shop.machines)[offered < 1e-100].tolist():
        raise InputError(f"The capacity of {name!r} is 0. Give the time that one machine offers.")
    priced = None if prices is None else _by_kind(shop, prices, "prices")
    return Request(shop, k, low, min(high, MAX_MACHINES), priced, offered)


def _by_kind(shop: Shop, given: Any, name: str) -> Floats:
    """One number for each kind, which is infinite for a kind that is not named."""
    if not isinstance(given, Mapping | pd.Series):
        raise InputError(
            f"{name} is a {type(given).__name__}. Give a dict, like {{{shop.machines[0]!r}: 100}}."
        )
    kinds, values = as_names(list(given.keys()), name), np.full(len(shop.machines), np.inf)
    refuse_repeats(kinds, "machine", name)
    places = positions(kinds, shop.machines, "machine", name)
    for place, kind, (_, value) in zip(places, kinds, given.items(), strict=True):
        values[place] = number(value, f"{name}[{kind!r}]")
    return values
