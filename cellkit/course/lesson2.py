"""The questions of notebook 2, on the weight."""

import pandas as pd

import cellkit as ck

from .answers import as_design
from .questions import Exercise, Prediction


def _breakpoint(number: int) -> float:
    return ck.sweep_weights(ck.example(), 3).breakpoints["weight"][number - 1]


def _three_cells(weight: float) -> ck.Design:
    return ck.form_cells(ck.example(), 3, weight=weight)


def _direction(changes: pd.Series) -> int:
    return [changes.min() >= 0, changes.max() <= 0, True].index(True)


QUESTIONS = {
    "2.a": Prediction(
        "As the weight rises from 0 to 1, what do the inter-cell moves do?",
        ["They only rise.", "They only fall.", "They go both up and down."],
        lambda sweep: _direction(sweep.intervals["moves"].diff()),
        "They stay level and then jump, up or down, because the cells change all at once.",
    ),
    "2.b": Prediction(
        "The new part never moves. What happens to the breakpoints?",
        ["They slide towards 0.", "They stay where they are.", "They slide towards 1."],
        lambda shift: [shift < 0, shift == 0, shift > 0].index(True),
        "The total quantity grows tenfold, so every H shrinks to a tenth, and C outweighs it "
        "sooner. A weight that suits one shop need not suit another.",
    ),
    "2.1": Exercise(
        lambda: _three_cells(ck.sweep_weights(ck.example(), 3).best_interval["weight"]),
        "With 3 cells on show, press Next and Previous to visit every step of the curve.",
        {
            "That is Table 5. Another weight has fewer moves.": ck.paper.table5,
            "That is the tie at exactly 0. Take a weight above 0.": lambda: _three_cells(0),
        },
        measure=lambda cells: as_design(cells, ck.example(), 3),
    ),
    "2.2": Exercise(
        lambda: _breakpoint(3),
        "Find each pair's C and H, and solve w·C + (1 − w)·H for the w that makes them equal.",
        {
            "The weight multiplies C, not H.": lambda: 1 - _breakpoint(3),
            "That is where (3, 4) overtakes (4, 6).": lambda: _breakpoint(2),
        },
    ),
}
