"""The questions of notebook 2, on the weight."""

import re
from typing import Any

import numpy as np
import pandas as pd

import cellkit as ck

from .. import Exercise, Prediction
from ..answers import as_design


def _sweep() -> ck.Sweep:
    return ck.sweep_weights(ck.example(), 3)


def _breakpoint(number: int) -> float:
    return _sweep().breakpoints["weight"][number - 1]


def _three_cells(weight: float) -> ck.Design:
    return ck.form_cells(ck.example(), 3, weight=weight)


def _cells_meant(answer: Any) -> ck.Design:
    """The cells that an answer gives, or those of the weight that it gives."""
    if re.fullmatch(r"0|1|[01]?\.\d+", str(answer).strip()):
        return _three_cells(float(answer))
    return as_design(answer, ck.example(), 3)


def _extra_moves(answer: Any) -> float:
    best = _three_cells(_sweep().best_interval["weight"])
    return max(_cells_meant(answer).moves or 0, best.moves or 0)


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
    "2.1": Exercise(
        lambda: _three_cells(_sweep().best_interval["weight"]),
        "Another weight gives fewer moves. With 3 cells on show, try weights from 0 to 1.",
        {
            ck.paper.table5: ("That is Table 5. Another weight has fewer moves."),
        },
        measure=_extra_moves,
    ),
    "2.2": Exercise(
        lambda: _breakpoint(3),
        "Take the C and H of both pairs from the table. Divide the lead in H by the sum of both "
        "leads, and keep three decimals.",
        {
            (lambda: 1 - _breakpoint(3)): ("The weight multiplies C, not H."),
            (lambda: _breakpoint(2)): ("That is where (3, 4) overtakes (4, 6)."),
        },
    ),
}
