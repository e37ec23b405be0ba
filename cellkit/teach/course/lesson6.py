"""The questions of lesson 6, your own shop."""

import io
from functools import cache
from typing import Any

import numpy as np

import cellkit as ck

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


def _job_shop() -> "ck.Shop":
    return ck.read_shop(ck.data_file("synthetic_job_shop.csv"))


@cache
def _fewest(**rules: Any) -> float:
    core = _job_shop().without(["Inspection", "Packing"])
    return ck.minimize_moves(core, 5, 4, 6, time_limit=60, progress=False, **rules).moves or 0


@cache
def _trips(saws: int) -> float:
    """The moves to and from shared machines in the job shop, if it has this many saws."""
    shop = _job_shop().with_machine_table({"Band Saw": {"count": saws}})
    moves = ck.advise(shop, max_size=8, time_limit=60, progress=False).moves
    return moves.to_shared if moves else 0


def _owned(shared: list[str]) -> float:
    """What the cells of the four parts own, in percent."""
    routings = {
        "shaft": ["Saw", "Lathe", "Inspect"],
        "pin": ["Lathe", "Inspect"],
        "cover": ["Laser", "Brake", "Inspect"],
        "bracket": ["Saw", "Brake"],
    }
    quantities = {"shaft": 50, "pin": 10, "cover": 25, "bracket": 15}
    shop = ck.Shop.from_routings(routings, quantities)
    cells = [["Saw", "Lathe"], ["Laser", "Brake"]]
    return round(100 * ck.judge_cells(shop, cells, shared=shared).in_one_cell)


QUESTIONS = {
    "6.b": Prediction(
        "How much of the quantity do these five optimal cells make from start to finish?",
        ["Less than a quarter.", "About half.", "More than three quarters."],
        lambda share: np.searchsorted([0.25, 0.75], share),
        "They make {0:.0%} of it. Every part ends at Packing, which stands in one cell. The search "
        "saves moves by putting the last machines of several families next to it, so that cell "
        "becomes a finishing department, and the other cells cannot finish their parts.",
    ),
    "6.c": Prediction(
        "In this random shop, what share of unseen parts will such cells own?",
        ["Less than half as much.", "Between half as much and just as much.", "More."],
        lambda advice: np.searchsorted([0.5, 1], advice.unseen / advice.in_one_cell),
        "The cells own {0.in_one_cell:.0%} of the parts that they were formed from, but such cells "
        "own only {0.unseen:.0%} of unseen parts. With so few parts, a search can always find "
        "some that happen to fit together.",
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
    "6.3": Exercise(
        lambda: _owned(["Inspect", "Saw"]),
        "Strike Saw and Inspect out of each routing. Is what remains in one cell?",
        {
            "That is the share before Saw is shared. Look at the bracket again.": lambda: _owned(
                ["Inspect"]
            ),
            "That is the share if only Saw is shared. Inspect is still shared too.": lambda: _owned(
                ["Saw"]
            ),
        },
    ),
    "6.4": Exercise(
        lambda: _trips(1) - _trips(3),
        "Give Band Saw a count of 3, ask for advice again, and compare the two `to_shared`.",
        {
            "Those are the trips that remain. How many are saved?": lambda: _trips(3),
            "Subtract the other way.": lambda: _trips(3) - _trips(1),
        },
    ),
}

_HOT = (("Furnace", "Gear Grinder"),)
RETIRED = {
    "6.a": Prediction(
        "Beside the paper's design, how many inter-cell moves will the optimised one have?",
        ["Fewer.", "Just as many.", "More."],
        lambda pair: np.sign(pair[1].moves - pair[0].moves) + 1,
        "The optimised design has {0[1].moves:,} moves, and the paper's {0[0].moves:,}. Look at "
        "the paper's cells: its method knows no size limits, and its smallest cell is too small "
        "for a team. An optimum is the best only among the designs that keep the rules.",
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
