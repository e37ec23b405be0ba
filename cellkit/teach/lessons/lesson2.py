"""The questions of notebook 2, on the weight."""

import re
from typing import Any

import numpy as np
import pandas as pd

import cellkit as ck

from .. import Exercise, Prediction
from ..answers import as_design

_SHOP = ck.example()
_SECOND, _THIRD = ck.sweep_weights(_SHOP, 3).breakpoints["weight"][1:3]
_FEWEST = ck.form_cells(_SHOP, 3, weight=0.1)  # of all intervals; a tie at 0 has fewer still


def _moves(answer: Any) -> float:
    """The moves of the cells that an answer gives, or those of the weight that it gives.

    Moves below those of `_FEWEST` count as equal to them, so that both designs are right.
    """
    if re.fullmatch(r"0|1|[01]?\.\d+", str(answer).strip()):
        answer = ck.form_cells(_SHOP, 3, float(answer))
    return max(as_design(answer, _SHOP, 3).moves or 0, _FEWEST.moves or 0)


def _direction(moves: pd.Series) -> int:
    if moves.is_monotonic_increasing:
        return 0
    return 1 if moves.is_monotonic_decreasing else 2


QUESTIONS = {
    "2.a": Prediction(
        "As the weight rises from 0 to 1, what do the inter-cell moves do?",
        ["They only rise.", "They only fall.", "They go both up and down."],
        lambda sweep: _direction(sweep.intervals["moves"]),
        "They stay level and then jump, up or down, because the cells change all at once.",
    ),
    "2.b": Prediction(
        "The new part never moves. What happens to the breakpoints?",
        ["They slide towards 0.", "They stay where they are.", "They slide towards 1."],
        lambda shift: np.sign(shift) + 1,
        "The total quantity grows tenfold, so every H shrinks to a tenth, and C outweighs it "
        "sooner. A weight that suits one shop need not suit another.",
    ),
    "2.c": Prediction(
        "Which four cells does the weight with the fewest moves give?",
        ["About the planted ones, of five machines each.", "One giant cell, and three tiny ones."],
        lambda design: 2 * max(design.sizes) > len(design.shop.machines),
        "Their sizes are {0.sizes}. A step inside a cell costs nothing, however large the cell is. "
        "So the cheapest way to have four cells is to keep the job shop, and to cut off a few "
        "machines. Note how many voids the giant cell has.",
    ),
    "2.1": Exercise(
        _FEWEST,
        "Another weight gives fewer moves. With 3 cells on show, try weights from 0 to 1.",
        {ck.paper.table5: "That is Table 5. Another weight has fewer moves."},
        measure=_moves,
    ),
    "2.2": Exercise(
        _THIRD,
        "Take the C and H of both pairs from the table. Divide the lead in H by the sum of both "
        "leads, and keep three decimals.",
        {
            1 - _THIRD: "The weight multiplies C, not H.",
            _SECOND: "That is where (3, 4) overtakes (4, 6).",
        },
    ),
    "2.3": Exercise(
        (993 + 657 * 3) / (993 * 3 + 657 * 3),
        "Add what both parts give above the line, and below it. Divide once, at the end.",
        {
            4 / 6: "Multiply each part's counts by its quantity.",
            (993 + 657 * 3) / (993 * 2 + 657 * 3): "Machine 7 is in part 3's cell, so it counts.",
        },
    ),
}
