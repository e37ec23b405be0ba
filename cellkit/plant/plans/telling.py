"""What a plan says: its purchases and its cautions, as sentences."""

from collections.abc import Collection, Sequence

import numpy as np
import pandas as pd

from ...messages import Call, Change, Do, Message
from ...method.ownership import owning_cells
from ...shop.operations import Ints
from ...shop.shop import Shop
from ...wording import amount, counted, listing
from .model import SLACK
from .payback import payback_sentences
from .request import Request
from .savings import TotalSaving
from .stations import NOT_TAKEN, Traffic, idle_stations
from .wording import machine_named, percent, station_named

_PURCHASES_SHOWN = 12
UPPER_LIMIT = Message(
    'Where a saving is "at most", a better plan without the purchase may exist than the one that '
    "was found. The true saving may then be much lower, and the payback much longer."
)
NEEDS_BUYING = Message("Without buying, no plan was found to meet the sizes and capacities.")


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


def saving(moves: float, saved: float, total: TotalSaving, plant_moves: float) -> Message:
    """What all the purchases together save, against the best plan without them.

    Args:
        moves: The plan's inter-cell moves.
        saved: How many more of those the other plan has.
        total: The saving in moves across the border of a cell.
        plant_moves: All of the plant's moves, if it follows the plan.
    """
    fact = f"The best plan found without buying has {counted(moves + saved, 'inter-cell move')}."
    if total.moves > 0:
        at_most = "" if total.proven else "at most "
        fact += f" Buying saves {at_most}{counted(total.moves, 'move')}"
        if plant_moves:
            fact += f", which is {percent(total.moves / plant_moves)} of all the moves in the plant"
        fact += "."
    if not np.isclose(total.moves, saved):
        fact += (
            " A part that changes its cell by way of a shared machine makes that trip in any case, "
            "so no saving is counted for it."
        )
    return Message(fact)


def judging(payback: pd.DataFrame, was_cut_short: bool) -> list[str]:
    """How the savings of several purchases were found."""
    is_judged = payback["moves saved"].notna()
    if len(payback) < 2 or not (is_judged.any() or was_cut_short):
        return []
    fact = (
        "Each purchase is compared with the best plan found that makes only the others, so the "
        "savings need not add up."
    )
    if not was_cut_short:
        return [Message(fact)]
    fact += " The time ran out in those searches."
    return [Message(fact, Change("increase", "time_limit", purpose="to search for longer"))]


def filling(
    idle: pd.DataFrame, bought: Collection[str], smallest_cells: Collection[int]
) -> list[str]:
    """A warning if a machine is bought only because a cell must have so many machines."""
    fillers = idle[idle["machine"].isin(bought) & idle["cell"].isin(smallest_cells)]
    if fillers.empty:
        return []
    names = list(map(station_named, fillers["machine"], fillers["cell"]))
    fact = (
        f"Think twice before buying {listing(names)}. It would get no work, and only fills its "
        "cell to the smallest size that is allowed."
    )
    return [
        Message(
            fact, Change("reduce", "n_cells"), Change("reduce", "min_size", purpose="alternatively")
        )
    ]


def payback_basis(payback: pd.DataFrame) -> list[str]:
    """What a period is, or what is missing to work out a payback when the prices are known."""
    if payback["saving"].notna().any():
        return [Message("A period is the time in which the shop's quantities are made.")]
    if payback["price"].notna().any() and payback["moves saved"].notna().any():
        fact = "The payback cannot be worked out without the cost of one move."
        return [Message(fact, Change("set", "move_cost", purpose="to give it"))]
    return []


def sharing(moves: float, traffic: Traffic) -> list[str]:
    """The shares of all the plant's moves, in a plan that has shared machines."""
    if not traffic.total:
        return []
    fact = (
        f"Of the plant's {counted(traffic.total, 'move')} between machines, "
        f"{percent(traffic.between / traffic.total)} go straight from one cell to another, and "
        f"{percent(traffic.shared / traffic.total)} are trips to or from the shared machines."
    )
    indirect = float(f"{moves:.12g}") - float(f"{traffic.between:.12g}")
    if indirect > 0:
        fact += f" Of the inter-cell moves, {amount(indirect)} go by way of a shared machine."
    return [Message(fact)]


def unproven(bound: float) -> Message:
    """How much better than this plan another could be."""
    if bound <= 0:
        return Message("Not proven best: a plan with fewer moves may exist.")
    return Message(f"Not proven best. No plan can have fewer than {counted(bound, 'move')}.")


def about_design_sheets(has_split_types: bool, shared: Sequence[str]) -> list[str]:
    """How the design in a plan's workbook differs from the plan."""
    notes = []
    if has_split_types:
        notes.append(
            "In the sheets of the design, a machine type that stands in several cells has # and a "
            "number after its name, which tell those places apart."
        )
    if shared:
        notes.append(
            f"The sheets of the design leave out the shared machines: {listing(shared)}. In the "
            "plan's own sheets, they are in cell 0."
        )
    return notes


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
        *_idle_notes(idle_stations(shop, cell, stations)),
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


def _idle_notes(idle: pd.DataFrame) -> list[Message]:
    if idle.empty:
        return []
    names = list(map(station_named, idle["machine"], idle["cell"]))
    return [Message(f"No work goes to {listing(names)}.")]


def _idle_cells(shop: Shop, cell: Ints, n_cells: int) -> list[Message]:
    in_cell = cell > 0
    part = shop.routes.part[shop.routes.route[in_cell]]
    owner = owning_cells(part, cell[in_cell] - 1, len(shop.parts))
    fewer_cells = Change("reduce", "n_cells", purpose="alternatively")
    larger_cells = Change("increase", "max_size", purpose="if fewer cells need more room")
    notes = idle_cell_notes(owner, range(n_cells))
    return [Message(note, fewer_cells, larger_cells) for note in notes]


def idle_cell_notes(owner: Ints, cells: Sequence[int]) -> list[Message]:
    """A note that names those of `cells` (from 0) that own no part, or no note if all own some.

    Args:
        owner: The result of `owning_cells`.
        cells: The cells that ought to own parts.
    """
    numbers = [str(cell + 1) for cell in np.setdiff1d(cells, owner)]
    if not numbers:
        return []
    if len(numbers) == 1:
        fact = f"Cell {numbers[0]} owns no part: none is made from start to finish in it."
    else:
        fact = f"Cells {listing(numbers)} own no part: none is made from start to finish in them."
    return [Message(fact, Call("advise(shop)", purpose="to look for cells that own their parts"))]
