"""What a plan says: its cells, its purchases, its cautions and its proof, in sentences."""

import math
from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np

from ...arguments import Record
from ...compare.optimal.clock import CUT_SHORT
from ...compare.optimal.precision import TOO_WIDE, precision
from ...messages import Call, Change, Message
from ...shop.operations import Bools
from ...wording import Sentences, amount, called, counted, listing, percent, rounded, with_count
from ..layout import ROUNDING, counts_of
from .problem import considered_routes

if TYPE_CHECKING:
    from .plan import Plan

AT_MOST = "at most"  # in the column "saving is"

_MOST_SHOWN = 12  # cells in a summary, machines for each of them, and purchases
_PARTS_SHOWN = 4
_UNEVEN_SHOWN = 3
_IDLE_BELOW = 0.5  # of their capacity; a copy of such machines is not bought for want of time
_BUSY_FROM = 0.8  # a type is loaded unevenly if one station is this busy
_UNEVEN_GAP = 0.3  # and another is less busy by this much


def shopping_list(counts: Mapping[str, int]) -> list[str]:
    """Purchases in a list, like "Saw" and "machine 9 ×2"."""
    return [with_count(called("machine", name), count) for name, count in counts.items()]


def rows(plan: "Plan") -> list[tuple[str, str, str]]:
    """A row for each cell, with its machines and its parts."""
    shown = plan.standing.T[: _MOST_SHOWN + 1]  # from cell 0
    machines = [listing(plan.listed(counts), _MOST_SHOWN) for counts in shown]
    table = [
        (str(cell), machines[cell], listing(family, _PARTS_SHOWN) or "none")
        for cell, family in enumerate(plan.design.families[:_MOST_SHOWN], 1)
    ]
    if plan.n_cells > _MOST_SHOWN:
        table.append(("...", f"{plan.n_cells - _MOST_SHOWN:,} more", ""))
    if plan.shared:
        table.append(("shared", machines[0], ""))
    return table


def buying(plan: "Plan") -> Sentences:
    """What to buy and what it saves, or why a budget was not used."""
    if not plan.bought:
        if plan.extra:
            yield _why_nothing(plan)
        return
    payback = plan.purchases.merge(plan.payback())
    for row in payback.head(_MOST_SHOWN).to_dict("records"):
        name = called("machine", row["machine"])
        buy = f"Buy {row['buy']} more of {name}, to have {row['stands in']}."
        yield " ".join([buy, *_worth(row), *_load(row)])
    if len(payback) > _MOST_SHOWN:
        rest = counted(len(payback) - _MOST_SHOWN, "more machine type")
        yield f"The table of purchases lists {rest} to buy."

    is_bought = plan.standing.sum(axis=1) > counts_of(plan.shop)
    is_smallest = plan.standing.sum(axis=0) == plan.settings["min_size"]
    if fillers := _stations(plan, _is_idle(plan) & np.outer(is_bought, is_smallest)):
        yield Message(
            f"Think twice before buying {fillers}. It would get no work, and only fills "
            "its cell to the smallest size that is allowed.",
            Change("reduce", "n_cells"),
            Change("reduce", "min_size", purpose="alternatively"),
        )
    if plan.priced:
        yield f"That costs {amount(plan.spent)} of the {amount(plan.extra)} to spend."
    yield " ".join(_total_saving(plan))

    if AT_MOST in set(payback["saving is"]) or (plan.saved and not plan.total_saving.proven):
        yield Message(
            'Where a saving is "at most", a better plan without the purchase may exist than the '
            "one that was found. The true saving may then be much lower, and the payback much "
            "longer.",
            *CUT_SHORT.remedies,
        )
    if payback["saving"].notna().any():
        yield "A period is the time in which the shop's quantities are made."
    elif plan.priced and payback["moves saved"].notna().any():
        yield Message(
            "The payback cannot be worked out without the cost of one move.",
            Change("set", "move_cost", purpose="to give it"),
        )


def _why_nothing(plan: "Plan") -> str:
    prices = [price for name, price in plan.shop.prices.items() if name not in plan.shared]
    if prices and plan.extra < min(prices):
        return (
            f"Buy nothing: the machines have prices, so the budget of {amount(plan.extra)} is "
            f"money, and the cheapest machine costs {amount(min(prices))}."
        )
    saves = "saves" if plan.proven else "was found to save"
    return f"Buy nothing: no purchase within the limits {saves} a move."


def _worth(row: Record) -> Sentences:
    """What a row of the payback table says of the saving."""
    if math.isnan(row["moves saved"]):
        yield "No plan was found without it, so it is not judged by the moves that it saves."
        return
    if row["moves saved"] <= 0:
        yield "It saves no move across the border of a cell, so it does not pay back."
        return
    at_most = "at most " if row["saving is"] == AT_MOST else ""
    saves = f"It saves {at_most}{counted(row['moves saved'], 'move')}"
    if row["saving"] >= 0:
        saves += f", worth {at_most}{rounded(row['saving'])} in each period"
    if math.isinf(row["payback"]):
        saves += ", so it does not pay back"
    elif row["payback"] >= 0:
        periods = counted(float(f"{row['payback']:.3g}"), "period")
        at_least = "at least " if at_most else ""
        saves += f", and needs {at_least}{periods} to pay back its price of {amount(row['price'])}"
    yield f"{saves}."

    first, second = (
        f"{'saves' if saved >= 0 else 'loses'} {rounded(abs(saved))}"
        for saved in (row["first half"], row["second half"])
    )
    holds = "holds" if row["holds"] else "does not hold"
    yield (
        f"With the parts split at random, one half {first} and the other {second}, so the saving "
        f"{holds} on both."
    )


def _load(row: Record) -> Sentences:
    """What a row of the payback table says of the type's load."""
    if row["load"] >= 0:
        share = row["utilization"]
        of_capacity = f", which is {percent(share)} of the capacity on hand" if share >= 0 else ""
        yield f"The load on this machine type is {rounded(row['load'])}{of_capacity}."
        if share < _IDLE_BELOW:
            yield "So these machines are already idle for most of the time."


def _total_saving(plan: "Plan") -> Sentences:
    if plan.saved is None:
        yield "Without buying, no plan was found to meet the sizes and capacities."
        return
    before = counted(plan.moves + plan.saved, "inter-cell move")
    yield f"The best plan found without buying has {before}."
    total = plan.total_saving
    if total.moves > 0:
        at_most = "" if total.proven else "at most "
        in_plant = plan.traffic and plan.traffic.total
        share = f", or {percent(total.moves / in_plant)} of the plant's moves" if in_plant else ""
        yield f"Buying saves {at_most}{counted(total.moves, 'move')}{share}."
    if not math.isclose(total.moves, plan.saved):
        yield (
            "A part that changes its cell by way of a shared machine makes that trip in any case, "
            "so no saving is counted for it."
        )


def cautions(plan: "Plan") -> Sentences:
    """What a reader should know before acting on the plan."""
    shop = plan.shop
    yield from plan.route_notes()
    if n_left_out := (~considered_routes(shop, plan.is_shared)).sum():
        yield (
            f"The plan does not consider {counted(n_left_out, 'alternative route')} with more "
            "operations on shared machines than the part's first route has."
        )

    if shop.capacities and plan.loads is None:
        yield "The capacities are not checked, because the shop has no times."
    if plan.utilization.any():
        yield from _capacity_notes(plan)
    if idle := _stations(plan, _is_idle(plan)):
        yield f"No work goes to {idle}."
    if numbers := [str(cell) for cell in np.setdiff1d(np.arange(plan.n_cells) + 1, plan.owner)]:
        fact = f"Cell {numbers[0]} owns no part: none is made from start to finish in it."
        if len(numbers) > 1:
            fact = f"Cells {listing(numbers)} own no part: none is made from start to finish there."
        yield Message(
            fact,
            Call("advise(shop)", purpose="to look for cells that own their parts"),
            Change("reduce", "n_cells", purpose="alternatively"),
            Change("increase", "max_size", purpose="if fewer cells need more room"),
        )

    if plan.shared:
        yield from plan.traffic_notes()


def _capacity_notes(plan: "Plan") -> Sentences:
    """The busiest station, and those that are overloaded or loaded unevenly."""
    yield f"The busiest is {plan.busiest}, at {percent(plan.utilization.max())} of its capacity."
    if overloaded := _stations(plan, plan.utilization > 1 + ROUNDING):
        yield Message(
            f"The load is above the capacity of {overloaded}. A plan never buys a shared machine.",
            "Add machines or working time there.",
        )
    clauses = []
    for machine, shares in enumerate(plan.utilization):
        busy = shares.argmax()
        idle = np.where(plan.standing[machine], shares, np.inf).argmin()
        if shares[busy] >= max(_BUSY_FROM, shares[idle] + _UNEVEN_GAP):
            clauses.append(
                f"{plan.station_called(machine, busy)} is at {percent(shares[busy])}, but in cell "
                f"{idle} at {percent(shares[idle])}"
            )
    if clauses:
        yield (
            f"The load is uneven on {counted(len(clauses), 'machine type')}, and no way was found "
            f"to balance it without more moves: {'; '.join(clauses[:_UNEVEN_SHOWN])}."
        )


def _is_idle(plan: "Plan") -> Bools:
    """Types × cells, from cell 0: whether machines stand there that get no operation."""
    is_idle = plan.standing > 0
    is_idle[plan.done.machine, plan.done.cell] = False
    return is_idle


def _stations(plan: "Plan", chosen: Bools) -> str:
    """A list of the chosen stations. It may be empty."""
    return listing([plan.station_called(*station) for station in np.argwhere(chosen)])


def proof(plan: "Plan") -> Sentences:
    """Whether the plan is proven best, or else how much better another could be."""
    if plan.proven:
        yield "Proven: no plan within these limits has fewer moves."
        return
    if plan.was_cut_short:
        yield CUT_SHORT
    if not precision(plan.unshared.quantity).step:
        yield TOO_WIDE
    if plan.bound > 0:
        yield f"Not proven best. No plan can have fewer than {counted(plan.bound, 'move')}."
    else:
        yield "Not proven best: a plan with fewer moves may exist."
