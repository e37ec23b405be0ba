"""From a request and a budget to a model, or to the reason why no plan can meet them."""

import math
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...errors import InputError
from ...messages import Change, Do, Message, Remedy
from ...shop.names import selected
from ...shop.operations import Floats, Ints
from ...wording import amount, counted, listing
from .model import SLACK, Model
from .request import Request

_NEEDS_SHOWN = 4  # machine types whose loads a message spells out
_BUSIEST_SHOWN = 3


class NoPlanError(InputError):
    """It is certain that no plan meets the limits."""


class NotFoundError(InputError, TimeoutError):
    """No plan was found, though one may exist."""


class Budget(NamedTuple):
    """What may be spent, with the argument that a remedy should name."""

    value: float
    argument: str = "extra"


def build_model(request: Request, budget: Budget) -> Model:
    """The problem for this budget. Raises `NoPlanError` if plain sums show that it has no plan."""
    sizes = request.sizes
    on_hand = _on_hand(request)
    load = _unavoidable_loads(request)
    needed = np.maximum(np.ceil(load * (1 - SLACK / 2)), on_hand)
    needs = _needs(request, load, needed)
    cost = _cost_of_needs(request, budget, needed, needs)

    n_needed = int(needed.sum())
    reason = f"the loads need {n_needed:,}: {needs}" if needs else ""
    if not needs and request.scope.shared:
        reason = f"the shop has {n_needed:,} besides the shared machines"
    too_many = sizes.too_many(n_needed, reason)
    if too_many:
        raise _no_plan(too_many)

    room = sizes.n_cells * sizes.max_size - n_needed
    more = _affordable(request.price, budget.value * (1 + SLACK) - cost, room)
    n_lacking = sizes.n_cells * sizes.min_size - n_needed
    too_few = sizes.too_few(n_needed, reason)
    if too_few and more.max() < n_lacking:
        enough = cost + n_lacking * request.price.min()
        if math.isinf(enough):
            raise _no_plan(too_few)
        raise _no_plan(
            too_few, Change("increase", budget.argument, [enough], "to buy the missing machines")
        )

    least = needed.astype(np.int64)
    most = least + more
    return Model(
        work=request.work,
        n_cells=sizes.n_cells,
        min_size=sizes.min_size,
        max_size=sizes.max_size,
        on_hand=on_hand,
        least=least,
        most=most,
        price=np.where(most > on_hand, request.price, 0),
        budget=budget.value,
        capped=bool(request.work.load.any()),
    )


def failure(request: Request, budget: Budget, is_proven: bool) -> InputError:
    """The error for a search that found no plan, although the sums allowed one."""
    busiest = f"The busiest machine types are {_busiest(request)}."
    loosen = (
        Change("increase", budget.argument, purpose="to allow more machines"),
        Change("increase", "max_size", purpose="to allow larger cells"),
        Change("increase", "capacity", purpose="if the machines can work for longer"),
    )
    if not is_proven:
        fact = f"No plan was found in time, though one may well exist. {busiest}"
        search_on = Change("increase", "time_limit", purpose="to search for longer")
        return NotFoundError(Message(fact, search_on, *loosen))
    sizes = request.sizes
    return _no_plan(
        f"The work does not fit the capacities in {counted(sizes.n_cells, 'cell')} of "
        f"{sizes.min_size:,} to {sizes.max_size:,} machines, with each part on one route and each "
        f"operation whole in one cell. {busiest}",
        *loosen,
    )


def _no_plan(reason: str, *remedies: Remedy) -> NoPlanError:
    return NoPlanError(Message(reason, *remedies).after("No plan exists. "))


def _on_hand(request: Request) -> Ints:
    return np.array(list(request.scope.shop.counts.values()))


def _unavoidable_loads(request: Request) -> Floats:
    """Each type's load, in machines, if every part takes the route that spares that type most."""
    work = request.work
    n_types = len(request.capacity)
    pairs, pair = np.unique(work.route * n_types + work.type, return_inverse=True)
    route, machine_type = np.divmod(pairs, n_types)
    load = pd.Series(np.bincount(pair, work.load))  # of each route on each type that it visits
    by_part_and_type = load.groupby(work.owner[route] * n_types + machine_type)
    least = by_part_and_type.min()
    part, machine_type = np.divmod(least.index.to_numpy(), n_types)
    is_on_every_route = by_part_and_type.size() == np.bincount(work.owner)[part]
    return np.bincount(machine_type, least * is_on_every_route, n_types).astype(np.float64)


def _needs(request: Request, load: Floats, needed: Floats) -> str:
    """Clauses on the types whose load needs more machines than are on hand, or "" if none does."""
    shop = request.scope.shop
    at_least = "at least " if shop.routes.has_choice else ""
    lacking = np.flatnonzero(needed > _on_hand(request))
    clauses = []
    for machine_type in lacking[:_NEEDS_SHOWN]:
        name = shop.machines[machine_type]
        capacity = request.capacity[machine_type]
        time = float(f"{load[machine_type] * capacity:.12g}")  # without the error of rounding
        clauses.append(
            f"the load of {name!r}, {at_least}{amount(time)}, needs "
            f"{counted(needed[machine_type], 'machine')} at {amount(capacity)} each "
            f"({shop.counts[name]} on hand)"
        )
    if len(lacking) > _NEEDS_SHOWN:
        clauses.append(f"the same goes for {counted(len(lacking) - _NEEDS_SHOWN, 'more type')}")
    return "; ".join(clauses)


def _cost_of_needs(request: Request, budget: Budget, needed: Floats, needs: str) -> float:
    """What the machines that the loads need take from the budget, if it covers them."""
    to_buy = needed - _on_hand(request)
    is_for_sale = np.isfinite(request.price)
    fact = f"There are too few machines: {needs}."
    more_capacity = Change("increase", "capacity", purpose="if the machines can work for longer")
    unpriced = selected(request.scope.shop.machines, (to_buy > 0) & ~is_for_sale)
    if unpriced:
        give_price = Do(
            f"Give {listing(unpriced, quote=True)} a price, so that more can be bought."
        )
        raise _no_plan(fact, give_price, more_capacity)
    cost = float(request.price[is_for_sale] @ to_buy[is_for_sale])
    if cost > budget.value * (1 + SLACK):
        raise _no_plan(
            fact, Change("increase", budget.argument, [cost], "to buy them"), more_capacity
        )
    return cost


def _affordable(price: Floats, money: float, room: int) -> Ints:
    """How many machines of each type this money buys, up to the room that the cells have."""
    with np.errstate(over="ignore"):
        count = np.divide(money, price, out=np.full(len(price), np.inf), where=price > 0)
    return np.floor(np.minimum(count, room)).astype(np.int64)


def _busiest(request: Request) -> str:
    """The types with the highest load for each machine on hand, on the parts' first routes."""
    work = request.work
    on_hand = _on_hand(request)
    on_first_route = np.isin(work.route, work.choices[0])
    load = np.bincount(work.type, work.load * on_first_route, len(on_hand))
    described = []
    for machine_type in np.argsort(-load / on_hand)[:_BUSIEST_SHOWN]:
        if load[machine_type] > 0:
            name = request.scope.shop.machines[machine_type]
            capacity = request.capacity[machine_type]
            described.append(
                f"{name!r} (a load of {amount(load[machine_type] * capacity)} for "
                f"{on_hand[machine_type]} on hand at {amount(capacity)} each)"
            )
    return listing(described) or "on the parts' other routes"
