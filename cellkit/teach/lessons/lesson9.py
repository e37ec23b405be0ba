"""The questions of notebook 9, on lead time."""

import math
from typing import Any

import numpy as np

from .. import Exercise, Prediction
from ..answers import as_numbers

# One lathe of the lesson's four: the pieces that it makes in an hour, and the hours for each.
_DEMAND = 7
_PIECE_TIME = 0.1
# Exercise 9.2 cuts the set-up to these hours, and asks for a lead time below the pooled lathes'.
_SHORT_SETUP = 0.75
_POOLED_LEAD_TIME = 36.85
# The lot at which set-ups take all the time that running leaves, and that of the least lead time.
_FULL_LOT = _DEMAND * _SHORT_SETUP / (1 - _DEMAND * _PIECE_TIME)
_BEST_LOT = _FULL_LOT * (1 + 1 / math.sqrt(_DEMAND * _PIECE_TIME))


def _queue(utilization: float, lot_time: float) -> float:
    return utilization / (1 - utilization) * lot_time


def _wait(demand: float, lot: float, setup: float, piece_time: float) -> float:
    lot_time = setup + lot * piece_time
    return _queue(demand / lot * lot_time, lot_time)


def _lead_time(demand: float, lot: float, setup: float, piece_time: float) -> float:
    return _wait(demand, lot, setup, piece_time) + setup + lot * piece_time


def _outcome(answer: Any) -> str:
    """What lots of this size do to a cell, so that every size that wins is a right answer."""
    lot = as_numbers(answer)[0]
    if round(lot - _FULL_LOT, 9) <= 0:
        return "overloaded"
    if _lead_time(_DEMAND, lot, _SHORT_SETUP, _PIECE_TIME) < _POOLED_LEAD_TIME:
        return "wins"
    return "too small" if lot < _BEST_LOT else "too large"


QUESTIONS = {
    "9.a": Prediction(
        "Each part gets a lathe of its own. What happens to the mean lead time?",
        [
            "It falls, because no lot waits behind another part.",
            "It stays the same, because each lathe is as busy as before.",
            "It rises a little, by less than half.",
            "It more than doubles.",
        ],
        lambda change: np.searchsorted([0.99, 1.01, 1.5], change),
        "The lead time is {0:.1f} times what it was, and all of the increase is waiting.",
    ),
    "9.b": Prediction(
        "With no set-up at all, and still 150 pieces in a lot, do the cells beat the department?",
        ["Yes, the cells are now faster.", "No, the cells are still slower."],
        lambda change: change > 1,
        "The cells still take {0:.2f} times as long. Each lathe is now less busy, but a lot "
        "still waits behind whole lots of 150 pieces.",
    ),
    "9.1": Exercise(
        _wait,
        "Find the time for one lot, then the utilization, and put both into the formula for W.",
        {
            _lead_time: "That is the whole lead time. Leave out the lot's own time on the machine.",
            lambda d, q, s, p: _wait(d, q, 0, p): "A lot's time includes its set-up.",
            lambda d, q, s, p: _wait(d * q, q, s, p): (
                "The demand is in pieces. Divide it by the lot to get the lots in an hour."
            ),
            lambda d, q, s, p: _queue(d * p, s + q * p): (
                "Set-ups keep the machine busy too, so they count in the utilization."
            ),
        },
        tries=[(7, 150, 3, 0.1), (7, 50, 0.75, 0.1), (2, 10, 1, 0.2), (30, 200, 0, 0.03)],
    ),
    "9.2": Exercise(
        _BEST_LOT,
        "Try some lot sizes with the slider, or with your function.",
        {
            _FULL_LOT: "Such small lots need so many set-ups that the lathe is overloaded.",
            _FULL_LOT + 1: (
                "The lathe is nearly full of set-ups, so the queue is long. Try larger lots."
            ),
            150: "Each lot still takes too long. Try smaller lots.",
        },
        measure=_outcome,
    ),
}
