"""The questions of notebook 8, where each machine stands."""

from bisect import bisect_left
from collections.abc import Callable
from functools import partial
from itertools import combinations, pairwise
from typing import Any

import cellkit as ck

from .. import Exercise, Prediction
from ..answers import as_order
from . import shops

# The notebook's synthetic cell, with a gap for the number of plates.
_CELL = b"""part,quantity,routing
shaft,40,Saw > Lathe > Mill > Drill
bracket,25,Saw > Mill > Drill
bush,10,Saw > Lathe > Drill > Lathe
plate,%d,Mill > Saw > Drill"""
_ALL_PAIRS = partial(combinations, r=2)


def _by_ratio(plates: int) -> Any:
    return tuple(ck.line_up(ck.read_shop(_CELL % plates).flow, method="hollier2").order)


def _backtracking(flow: Any, order: list[str], pairs: Callable = _ALL_PAIRS) -> float:
    return sum(flow.loc[later, earlier] for earlier, later in pairs(order))


_ORDER = _by_ratio(100)

QUESTIONS = {
    "8.1": Exercise(
        _ORDER,
        "Divide each machine's row sum by its column sum, and put the highest ratio first.",
        {
            _ORDER[::-1]: "That is back to front. A machine that mostly sends comes first.",
            _by_ratio(15): "That is the old order. Each of a plate's two steps is in the chart.",
        },
        measure=lambda order: as_order(order, sorted(_ORDER)),
    ),
    "8.2": Exercise(
        _backtracking,
        "Look at every pair of machines. Which of its two flows runs against the order?",
        {
            lambda flow, order: _backtracking(flow.T, order): (
                "That is the flow forwards. Rows are from, and columns to."
            ),
            partial(_backtracking, pairs=pairwise): (
                "A step to any earlier machine counts, not only to the one before."
            ),
        },
        tries=[(shop.flow, list(shop.machines[::way])) for shop in shops() for way in (1, -1)],
    ),
    "8.a": Prediction(
        "How does the rule's order compare with the best of all orders?",
        ["It is the best.", "It backtracks a little more.", "It backtracks over twice as much."],
        lambda ratio: bisect_left([1, 2], ratio),
        "It backtracks {0:.1f} times as much. A ratio says how much a machine sends, but not "
        "to whom. Mill ranks above Lathe because it sends so much to Drill, which goes forwards "
        "either way. Between the two, all work goes from Lathe to Mill, which is backwards.",
    ),
    "8.b": Prediction(
        "If each cell must stay in one area, how much farther does the work travel?",
        ["Less than 5% farther.", "5% to 25% farther.", "More than 25% farther."],
        lambda share: bisect_left([0.05, 0.25], share),
        "It travels {0:.1%} farther. Cells are machines that exchange much work, so a free "
        "placement puts most of them together anyway.",
    ),
}
