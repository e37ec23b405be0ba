"""The questions of notebook 8, where each machine stands."""

from collections.abc import Sequence
from itertools import combinations, pairwise

import pandas as pd

import cellkit as ck

from .. import Exercise, Prediction
from ..answers import as_order
from . import shops

_MACHINES = ("Drill", "Lathe", "Mill", "Saw")


def _chart(plates: int) -> pd.DataFrame:
    """The from-to chart of the notebook's synthetic cell."""
    routings = {
        "shaft": ["Saw", "Lathe", "Mill", "Drill"],
        "bracket": ["Saw", "Mill", "Drill"],
        "bush": ["Saw", "Lathe", "Drill", "Lathe"],
        "plate": ["Mill", "Saw", "Drill"],
    }
    quantities = {"shaft": 40, "bracket": 25, "bush": 10, "plate": plates}
    return ck.Shop.from_routings(routings, quantities).flow


def _by_ratio(plates: int = 100) -> tuple[str, ...]:
    return ck.line_up(_chart(plates), method="hollier2").order


def _backtracking(flow: pd.DataFrame, order: Sequence[str]) -> float:
    return sum(flow.loc[later, earlier] for earlier, later in combinations(order, 2))


def _one_step_back(flow: pd.DataFrame, order: Sequence[str]) -> float:
    return sum(flow.loc[later, earlier] for earlier, later in pairwise(order))


_MACHINES = ("Drill", "Lathe", "Mill", "Saw")


def _charts_with_orders() -> list[tuple[pd.DataFrame, list[str]]]:
    cases = []
    for shop in shops():
        cases.append((shop.flow, list(shop.machines)))
        cases.append((shop.flow, list(reversed(shop.machines))))
    return cases


QUESTIONS = {
    "8.1": Exercise(
        _by_ratio,
        "Divide each machine's row sum by its column sum, and put the highest ratio first.",
        {
            (lambda: list(reversed(_by_ratio()))): (
                "That is back to front. A machine that mostly sends comes first."
            ),
            (lambda: _by_ratio(15)): (
                "That is the old order. Each of a plate's two steps is in the chart."
            ),
        },
        measure=lambda order: as_order(order, _MACHINES),
    ),
    "8.2": Exercise(
        _backtracking,
        "Look at every pair of machines. Which of its two flows runs against the order?",
        {
            (lambda flow, order: _backtracking(flow.T, order)): (
                "That is the flow forwards. Rows are from, and columns to."
            ),
            _one_step_back: ("A step to any earlier machine counts, not only to the one before."),
        },
        tries=_charts_with_orders(),
    ),
    "8.a": Prediction(
        "How does the rule's order compare with the best of all orders?",
        ["It is the best.", "It backtracks a little more.", "It backtracks over twice as much."],
        lambda ratio: int(ratio > 1) + int(ratio > 2),
        "It backtracks {0:.1f} times as much. A ratio says how much a machine sends, but not "
        "to whom. Mill ranks above Lathe because it sends so much to Drill, which goes forwards "
        "either way. Between the two, all work goes from Lathe to Mill, which is backwards.",
    ),
    "8.b": Prediction(
        "If each cell must stay in one area, how much farther does the work travel?",
        ["Less than 5% farther.", "5% to 25% farther.", "More than 25% farther."],
        lambda share: int(share >= 0.05) + int(share > 0.25),
        "It travels {0:.1%} farther. Cells are machines that exchange much work, so a free "
        "placement puts most of them together anyway.",
    ),
}
