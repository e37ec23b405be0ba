"""What a plan says: its purchases and its cautions, as sentences."""

import numpy as np
import pandas as pd

from ...design.ownership import idle_cell_notes, owning_cells
from ...helpers.wording import amount, counted, listing
from ...messages import Do, Increase, Message, Reduce, Set
from ...shop.operations import Ints
from ...shop.shop import Shop
from .model import SLACK
from .payback import payback_sentences
from .request import Request
from .stations import NOT_TAKEN, Traffic

_PURCHASES_SHOWN = 12


def machine_named(name: str) -> str:
    """A machine type in a sentence, where a bare number would read as a count."""
    return f"machine {name}" if name[:1].isdigit() else name


def station_named(name: str, cell: int) -> str:
    """A station in a sentence."""
    if cell == 0:
        return f"{machine_named(name)} (shared)"
    return f"{machine_named(name)} in cell {cell}"


def with_count(name: str, count: int) -> str:
    """A label like "Saw" or "Saw ×2"."""
    return f"{name} ×{count}" if count > 1 else name


def places(counts: pd.Series) -> str:
    """Where a type's machines stand, like "2 in cell 1 and 1 in cell 3"."""
    *others, last = (f"{count} in cell {cell}" for cell, count in counts.items() if count)
    return f"{', '.join(others)} and {last}" if others else last


def buying_nothing(request: Request, extra: float, is_proven: bool) -> list[str]:
    """Why a budget was not used. A plan that had none needs no explanation."""
    if extra == 0:
        return []
    if request.prices and extra < min(request.prices.values()):
        cheapest = min(request.prices.values())
        fact = (
            f"Buy nothing: the machines have prices, so the budget of {amount(extra)} is money, "
            f"and the cheapest machine costs {amount(cheapest)}."
        )
        return [Message(fact)]
    saves = "saves" if is_proven else "was found to save"
    return [Message(f"Buy nothing: no purchase within the limits {saves} a move.")]


def buying(purchases: pd.DataFrame, payback: pd.DataFrame) -> list[str]:
    """A note for each machine type that is bought."""
    notes: list[str] = []
    rows = purchases.merge(payback).to_dict("records")
    for row in rows[:_PURCHASES_SHOWN]:
        buy = f"Buy {row['buy']} more of {machine_named(row['machine'])}"
        sentences = [f"{buy}, to have {row['stands in']}.", *payback_sentences(row)]
        notes.append(Message(" ".join(sentences)))
    if len(rows) > _PURCHASES_SHOWN:
        rest = counted(len(rows) - _PURCHASES_SHOWN, "more machine type")
        notes.append(Message(f"The table of purchases lists {rest} to buy."))
    return notes


def spending(spent: float, extra: float) -> Message:
    """How much of a budget of money is used."""
    return Message(f"That costs {amount(spent)} of the {amount(extra)} to spend.")


def saving(moves: float, saved: float | None, payback: pd.DataFrame, traffic: Traffic) -> Message:
    """What all the purchases together save, against the best plan without them."""
    if saved is None:
        return Message("Without buying, no plan was found to meet the sizes and capacities.")
    fact = f"The best plan found without buying has {counted(moves + saved, 'inter-cell move')}."
    trips_saved = float(f"{payback['moves saved'].sum():.12g}")  # the shares add up to a whole
    if trips_saved > 0:
        fact += (
            f" Buying saves {counted(trips_saved, 'move')}, which is "
            f"{trips_saved / traffic.total:.0%} of all the moves in the plant."
        )
    if not np.isclose(trips_saved, saved):
        fact += (
            " A part that changes its cell by way of a shared machine makes that trip in any case, "
            "so no saving is counted for it."
        )
    return Message(fact)


def payback_basis(payback: pd.DataFrame) -> list[str]:
    """What a period is, or what is missing to work out a payback when the prices are known."""
    if payback["saving"].notna().any():
        return [Message("A period is the time in which the shop's quantities are made.")]
    if payback["price"].notna().any() and payback["moves saved"].notna().any():
        fact = "The payback cannot be worked out without the cost of one move."
        return [Message(fact, Set("move_cost", purpose="to give it"))]
    return []


def sharing(moves: float, traffic: Traffic) -> list[str]:
    """The shares of all the plant's moves, in a plan that has shared machines."""
    if not traffic.total:
        return []
    fact = (
        f"Of the plant's {counted(traffic.total, 'move')} between machines, "
        f"{traffic.between / traffic.total:.0%} go straight from one cell to another, and "
        f"{traffic.shared / traffic.total:.0%} are trips to or from the shared machines."
    )
    indirect = float(f"{moves:.12g}") - float(f"{traffic.between:.12g}")
    if indirect > 0:
        fact += f" Of the inter-cell moves, {amount(indirect)} go by way of a shared machine."
    return [Message(fact)]


def cautions(request: Request, cell: Ints, stations: pd.DataFrame) -> list[str]:
    """What a reader should know before acting on the plan.

    Args:
        request: What was asked.
        cell: The cell of each of the whole shop's operations.
        stations: The plan's table of stations.
    """
    shop = request.scope.whole
    return [
        *_other_routes(shop, cell),
        *_routes_left_out(request),
        *_capacity_notes(shop, stations),
        *_idle_stations(shop, cell, stations),
        *_idle_cells(shop, cell, request.sizes.n_cells),
    ]


def _other_routes(shop: Shop, cell: Ints) -> list[Message]:
    routes = shop.routes
    others = np.setdiff1d(routes.route[cell != NOT_TAKEN], np.flatnonzero(routes.is_first))
    names = [f"{shop.parts[routes.part[route]]} ({routes.names[route]})" for route in others]
    if not names:
        return []
    return [Message(f"Another route is taken by {counted(len(names), 'part')}: {listing(names)}.")]


def _routes_left_out(request: Request) -> list[Message]:
    n_left_out = int(np.count_nonzero(~request.scope.has_route))
    if not n_left_out:
        return []
    fact = (
        f"The plan does not consider {counted(n_left_out, 'alternative route')} with more "
        "operations on shared machines than the part's first route has."
    )
    return [Message(fact)]


def _capacity_notes(shop: Shop, stations: pd.DataFrame) -> list[Message]:
    if "load" not in stations:
        if shop.capacities:
            return [Message("The capacities are not checked, because the shop has no times.")]
        return []
    if stations["utilization"].isna().all():
        return []
    top = stations.loc[stations["utilization"].idxmax()]
    busiest = station_named(top["machine"], top["cell"])
    notes = [Message(f"The busiest is {busiest}, at {top['utilization']:.0%} of its capacity.")]
    is_overloaded = (stations["cell"] == 0) & (stations["utilization"] > 1 + SLACK)
    if is_overloaded.any():
        names = listing([machine_named(name) for name in stations["machine"][is_overloaded]])
        fact = f"The load is above the capacity of {names}. A plan never buys a shared machine."
        notes.append(Message(fact, Do("Add machines or working time there.")))
    return notes


def _idle_stations(shop: Shop, cell: Ints, stations: pd.DataFrame) -> list[Message]:
    has_work = np.zeros((len(shop.machines), stations["cell"].max() + 1), bool)
    taken = cell != NOT_TAKEN
    has_work[shop.routes.machine[taken], cell[taken]] = True
    machine_type = pd.Index(shop.machines).get_indexer(stations["machine"])
    idle = stations[~has_work[machine_type, stations["cell"]]]
    if idle.empty:
        return []
    names = list(map(station_named, idle["machine"], idle["cell"]))
    return [Message(f"No work goes to {listing(names)}.")]


def _idle_cells(shop: Shop, cell: Ints, n_cells: int) -> list[Message]:
    in_cell = cell > 0
    part = shop.routes.part[shop.routes.route[in_cell]]
    owner = owning_cells(part, cell[in_cell] - 1, len(shop.parts))
    fewer_cells = Reduce("n_cells", purpose="alternatively")
    larger_cells = Increase("max_size", purpose="if fewer cells need more room")
    notes = idle_cell_notes(owner, range(n_cells))
    return [Message(note, fewer_cells, larger_cells) for note in notes]
