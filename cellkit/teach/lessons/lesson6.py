"""The questions of lesson 6, your own shop."""

from functools import cache
from typing import Any

import numpy as np

import cellkit as ck

from .. import Exercise, Prediction

_EXPORT = b"""Part;Op;Done at;Tray holds;Sold last year
Axle;10;Saw;20;1.200
Axle;20;Lathe;20;1.200
Axle;30;Grinder;20;1.200
Hub;10;Lathe;50;800
Hub;20;Drill;50;800"""
_FOUR_PARTS = b"""part,quantity,routing
shaft,50,Saw > Lathe > Inspect
pin,10,Lathe > Inspect
cover,25,Laser > Brake > Inspect
bracket,15,Saw > Brake"""


def _moves(quantity: str | bool, decimal: str = ",") -> Any:
    return ck.read_shop(_EXPORT, machine="Done at", quantity=quantity, decimal=decimal).moves


def _owned(*shared: str) -> float:
    """What the cells of the four parts own, in percent."""
    cells = [["Saw", "Lathe"], ["Laser", "Brake"]]
    return round(100 * ck.judge_cells(ck.read_shop(_FOUR_PARTS), cells, shared=shared).in_one_cell)


@cache
def _trips(saws: int) -> float:
    """The moves to and from shared machines in the job shop, if it has this many saws."""
    shop = ck.read_shop(ck.data_file("synthetic_job_shop.csv"))
    shop = shop.with_machine_table({"Band Saw": {"count": saws}})
    advice: Any = ck.advise(shop, max_size=8, time_limit=60, progress=False)
    return advice.moves.to_shared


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
        _moves("Sold last year"),
        "Follow each refusal's advice, read the summary, and give the shop's moves.",
        {
            _moves(False): "Every part counts once. Which column says how many?",
            _moves("Tray holds"): "That counts one tray of each part, not the year's work.",
            _moves("Sold last year", "."): "Did they sell 1.2 axles?",
        },
    ),
    "6.3": Exercise(
        _owned("Inspect", "Saw"),
        "Strike Saw and Inspect out of each routing. Is what remains in one cell?",
        {
            _owned("Inspect"): "That is the share before Saw is shared. Look at the bracket again.",
            _owned("Saw"): "That is the share if only Saw is shared. Inspect still is too.",
        },
    ),
    "6.4": Exercise(
        lambda: _trips(1) - _trips(3),
        "Give Band Saw a count of 3, ask for advice again, and compare the two `to_shared`.",
        {
            lambda: _trips(3): "Those are the trips that remain. How many are saved?",
            lambda: _trips(3) - _trips(1): "Subtract the other way.",
        },
    ),
}
