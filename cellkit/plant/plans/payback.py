"""Whether a purchase earns its place: what it saves, when it pays back, and whether that holds.

A saving counts the moves across the border of a cell that are no longer made. Trips to shared
machines are such moves, and no purchase for a cell can save them. A *period* is the time in which
the shop's quantities are made, so with yearly quantities a payback is in years.
"""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from ...shop.operations import Floats, Ints
from ...shop.shop import Shop
from ...wording import amount, counted
from .request import by_type
from .stations import station_loads
from .wording import rounded

AT_MOST = "at most"  # in the column "saving is"

_LEAST_HALF_SHARE = 0.2  # a purchase holds if each half of the parts gives this share of its saving
_HALVES_SEED = 0
_IDLE_BELOW = 0.5  # of their capacity; a copy of such machines is not bought for want of time


def halves(n_parts: int) -> np.ndarray:
    """Whether each part is in the first half. The split is random, but always the same."""
    return np.random.default_rng(_HALVES_SEED).permutation(n_parts) % 2 == 0


def by_half(saved: Floats) -> Floats:
    """Purchases × 2: the sums over each half, from an array of purchases × parts."""
    is_first = halves(saved.shape[1])
    return np.column_stack([saved[:, is_first].sum(axis=1), saved[:, ~is_first].sum(axis=1)])


def payback_table(
    shop: Shop,
    cell: Ints,
    machines: list[str],
    *,
    saved: Floats,
    prices: Floats,
    capacities: Mapping[str, float],
    move_cost: float | None,
) -> pd.DataFrame:
    """A row of figures for each purchase, as in `Plan.payback`. What cannot be known is NaN.

    Args:
        shop: The whole shop.
        cell: The cell of each of its operations.
        machines: The machine type of each purchase.
        saved: Purchases × 2: the moves that it saves on each half of the parts.
        prices: The price of each purchase.
        capacities: The capacity of one machine, by type.
        move_cost: The cost of one move.
    """
    machine_type = pd.Index(shop.machines).get_indexer(machines)
    moves_saved = saved.sum(axis=1)
    saving = moves_saved * (np.nan if move_cost is None else move_cost)
    payback = np.divide(prices, saving, out=np.full(len(saving), np.inf), where=saving > 0)
    payback[np.isnan(prices) | np.isnan(saving)] = np.nan
    load = station_loads(shop, cell, cell.max()).sum(axis=1)
    if shop.operation_loads is None:
        load[:] = np.nan
    offered = by_type(shop, capacities, np.nan) * list(shop.counts.values())
    holds = (moves_saved > 0) & (saved.min(axis=1) >= _LEAST_HALF_SHARE * moves_saved)
    columns = {
        "moves saved": moves_saved,
        "first half": saved[:, 0],
        "second half": saved[:, 1],
        "holds": holds,
        "price": prices,
        "saving": saving,
        "payback": payback,
        "load": load[machine_type],
        "utilization": (load / offered)[machine_type],
    }
    return pd.DataFrame(columns)


def with_certainty(table: pd.DataFrame, is_proven: list[bool]) -> pd.DataFrame:
    """The payback table with a column before the saving and the payback that says how sure it is.

    Args:
        table: The result of `payback_table`.
        is_proven: For each row, whether the plan without the purchase is proven best.
    """
    table = table.copy()
    is_sure = np.array(is_proven, bool) | (table["moves saved"] <= 0)
    columns = [("saving is", "moves saved", AT_MOST), ("payback is", "payback", "at least")]
    for name, figure, limit in columns:
        words = np.select([table[figure].isna(), is_sure], ["unknown", "proven"], limit)
        table.insert(list(table).index(figure), name, words)
    return table


def payback_sentences(row: Mapping[str, Any]) -> list[str]:
    """A row of the payback table in words, for a place where the machine has just been named."""
    sentences = [_money_sentence(row), _halves_sentence(row), _load_sentence(row)]
    return [sentence for sentence in sentences if sentence]


def _money_sentence(row: Mapping[str, Any]) -> str:
    if math.isnan(row["moves saved"]):
        return "No plan was found without it, so it is not judged by the moves that it saves."
    if row["moves saved"] <= 0:
        return "It saves no move across the border of a cell, so it does not pay back."
    is_limit = row["saving is"] == AT_MOST
    at_most = "at most " if is_limit else ""
    saves = f"It saves {at_most}{counted(rounded(row['moves saved']), 'move')}"
    if math.isnan(row["saving"]):
        return f"{saves}."
    saves += f", worth {at_most}{amount(rounded(row['saving']))} in each period"
    if math.isnan(row["payback"]):
        return f"{saves}."
    if math.isinf(row["payback"]):
        return f"{saves}, so it does not pay back."
    periods = counted(rounded(row["payback"]), "period")
    price = amount(row["price"])
    if is_limit:
        return f"{saves}, and needs at least {periods} to pay back its price of {price}."
    return f"{saves}, and pays back its price of {price} in {periods}."


def _halves_sentence(row: Mapping[str, Any]) -> str:
    if not row["moves saved"] > 0:
        return ""
    first = _half_clause(row["first half"])
    second = _half_clause(row["second half"])
    opening = "By that estimate, with" if row["saving is"] == AT_MOST else "With"
    split = f"{opening} the parts split at random, one half {first} and the other {second}"
    if row["holds"]:
        return f"{split}, so the saving holds on both."
    return f"{split}, so the saving does not hold on both."


def _half_clause(saved: float) -> str:
    verb = "saves" if saved >= 0 else "loses"
    return f"{verb} {amount(rounded(abs(saved)))}"


def _load_sentence(row: Mapping[str, Any]) -> str:
    if math.isnan(row["load"]):
        return ""
    load = f"The load on this machine type is {amount(rounded(row['load']))}"
    if math.isnan(row["utilization"]):
        return f"{load}."
    sentence = f"{load}, which is {row['utilization']:.0%} of the capacity on hand."
    if row["utilization"] < _IDLE_BELOW:
        return f"{sentence} So these machines are already idle for most of the time."
    return sentence
