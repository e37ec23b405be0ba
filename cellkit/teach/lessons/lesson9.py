"""The questions of notebook 9, on lead time."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from ...arguments import is_number
from ...errors import InputError
from .. import Exercise, Prediction

# One lathe of the lesson's four: the pieces that it makes in an hour, and the hours for each.
_DEMAND = 7
_PIECE_TIME = 0.1
# Exercise 9.2 cuts the set-up to these hours, and asks for a lead time below the pooled lathes'.
_SHORT_SETUP = 0.75
_POOLED_LEAD_TIME = 36.85

# Demand, lot, set-up and time for one piece, on which a student's function is tried.
_MACHINES = [(7, 150, 3, 0.1), (7, 50, 0.75, 0.1), (2, 10, 1, 0.2), (30, 200, 0, 0.03)]


def _wait(demand: float, lot: float, setup: float, piece_time: float) -> float:
    lot_time = setup + lot * piece_time
    utilization = demand / lot * lot_time
    return utilization / (1 - utilization) * lot_time


def _lead_time(demand: float, lot: float, setup: float, piece_time: float) -> float:
    return _wait(demand, lot, setup, piece_time) + setup + lot * piece_time


def _wait_without_setup(demand: float, lot: float, setup: float, piece_time: float) -> float:
    return _wait(demand, lot, 0, piece_time)


def _wait_with_wrong_utilization(
    wrong: Callable[[float, float, float], float],
) -> Callable[..., float]:
    """The wait if the utilization is `wrong(demand, lot_time, piece_time)`."""

    def wait(demand: float, lot: float, setup: float, piece_time: float) -> float:
        lot_time = setup + lot * piece_time
        utilization = wrong(demand, lot_time, piece_time)
        return utilization / (1 - utilization) * lot_time

    return wait


def _full_lot() -> float:
    """The lot size at which set-ups take all the time that running leaves."""
    return _DEMAND * _SHORT_SETUP / (1 - _DEMAND * _PIECE_TIME)


def _best_lot() -> float:
    """The lot size at which the derivative of the lead time is 0."""
    return _full_lot() * (1 + 1 / math.sqrt(_DEMAND * _PIECE_TIME))


def _outcome(lot: Any) -> str:
    """What lots of this size do to a cell, so that every size that wins is a right answer."""
    if not (is_number(lot) and lot > 0):
        raise InputError("Give the pieces in a lot as one number, such as 100.")
    if lot <= _full_lot() or math.isclose(lot, _full_lot()):
        return "overloaded"
    if _lead_time(_DEMAND, lot, _SHORT_SETUP, _PIECE_TIME) < _POOLED_LEAD_TIME:
        return "wins"
    return "too small" if lot < _best_lot() else "too large"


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
            _lead_time: (
                "That is the whole lead time. Leave out the lot's own time on the machine."
            ),
            _wait_without_setup: ("A lot's time includes its set-up."),
            _wait_with_wrong_utilization(lambda demand, lot_time, _: demand * lot_time): (
                "The demand is in pieces. Divide it by the lot to get the lots in an hour."
            ),
            _wait_with_wrong_utilization(lambda demand, _, piece_time: demand * piece_time): (
                "Set-ups keep the machine busy too, so they count in the utilization."
            ),
        },
        tries=_MACHINES,
    ),
    "9.2": Exercise(
        _best_lot,
        "Try some lot sizes with the slider, or with your function.",
        {
            _full_lot: ("Such small lots need so many set-ups that the lathe is overloaded."),
            (lambda: _full_lot() + 1): (
                "The lathe is nearly full of set-ups, so the queue is long. Try larger lots."
            ),
            (lambda: 150): ("Each lot still takes too long. Try smaller lots."),
        },
        measure=_outcome,
    ),
}
