"""The questions of notebook 6, your own shop."""

import io
from functools import cache
from typing import Any

import numpy as np

import cellkit as ck

from ..helpers.course_files import COURSE
from .questions import Exercise, Prediction

_EXPORT = """Part;Op;Done at;Tray holds;Sold last year
Axle;10;Saw;20;1.200
Axle;20;Lathe;20;1.200
Axle;30;Grinder;20;1.200
Hub;10;Lathe;50;800
Hub;20;Drill;50;800"""


def _moves(quantity: str | bool, decimal: str = ",") -> float | None:
    file = io.StringIO(_EXPORT)
    return ck.read_shop(file, machine="Done at", quantity=quantity, decimal=decimal).moves


@cache
def _fewest(**rules: Any) -> float:
    shop = ck.read_shop(COURSE / "data" / "synthetic_job_shop.csv")
    core = shop.without(["Inspection", "Packing"])
    return ck.minimize_moves(core, 5, 4, 6, time_limit=60, progress=False, **rules).moves or 0


_HOT = (("Furnace", "Gear Grinder"),)
QUESTIONS = {
    "6.a": Prediction(
        "Beside the paper's design, how many inter-cell moves will the optimised one have?",
        ["Fewer.", "Just as many.", "More."],
        lambda pair: np.sign(pair[1].moves - pair[0].moves) + 1,
        "The optimised design has {0[1].moves:,} moves, and the paper's {0[0].moves:,}. Look at "
        "the paper's cells: its method knows no size limits, and its smallest cell is too small "
        "for a team. An optimum is the best only among the designs that keep the rules.",
    ),
    "6.1": Exercise(
        lambda: _moves("Sold last year"),
        "Follow each refusal's advice, read the summary, and give the shop's moves.",
        {
            "Every part counts once. Which column says how many?": lambda: _moves(False),
            "That counts one tray of each part, not the year's work.": lambda: _moves("Tray holds"),
            "Did they sell 1.2 axles?": lambda: _moves("Sold last year", "."),
        },
    ),
    "6.2": Exercise(
        lambda: _fewest(apart=_HOT) - _fewest(),
        "Search again with the same limits and apart=, and compare with best.moves.",
        {
            "That is all the moves. How many of them are new?": lambda: _fewest(apart=_HOT),
            "A rule can only add moves: subtract the other way.": lambda: (
                _fewest() - _fewest(apart=_HOT)
            ),
        },
    ),
}
