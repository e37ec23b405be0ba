"""The questions of notebook 7, which machine to buy."""

import math
from collections.abc import Callable
from functools import partial
from itertools import pairwise, product
from typing import Any

from .questions import Exercise, Prediction

_CELLS = [{"1", "2", "7"}, {"2", "3", "5"}, {"4", "6"}]
_ROUTES = "12", "23", "523", "127", "1237", "4617", "32723", "2", "2231", "465"
_JOBS = [(120, 14), (80, 12)], [(100, 24)], [(10, 3)], [(200, 20), (30, 10), (60, 15)]


def _crossings(route: list[str], cells: list[set[str]], choices: int | None = None) -> int:
    homes = [[c for c, cell in enumerate(cells) if kind in cell][:choices] for kind in route]
    return min(sum(a != b for a, b in pairwise(way)) for way in product(*homes))


def _step_by_step(route: list[str], cells: list[set[str]]) -> int:
    return sum(not any({a, b} <= cell for cell in cells) for a, b in pairwise(route))


def _needed(whole: Callable[[float], float], quantities: bool = True) -> Callable[..., Any]:
    return lambda jobs, offered: whole(sum((q if quantities else 1) * t for q, t in jobs) / offered)


QUESTIONS = {
    "7.a": Prediction(
        "A second machine of which kind saves the most moves?",
        [
            "Machine 1: it is at one end of the most crossings.",
            "Machine 2: it has heavy traffic with two cells.",
            "Machine 3: the most parts visit it.",
            "Machine 6: it exchanges work with both other cells.",
        ],
        lambda plan: ["1", "2", "3", "6"].index(*plan.bought),
        "A copy helps only where it lets parts stay in one cell, and the cells may change around "
        "it. With the best one, {0.moves:,} moves remain.",
    ),
    "7.b": Prediction(
        "With money for three machines, is the best single purchase one of them?",
        ["Yes: buy the best, then the next best.", "No: the best three leave it out."],
        lambda sweep: not set(sweep[1].bought) <= set(sweep[3].bought),
        "Three copies allow other cells altogether. So settle the budget first: buying the best "
        "machine each year need not end at the best plan.",
    ),
    "7.1": Exercise(
        _crossings,
        "Keep the set of cells that can serve every step since the last move.",
        {
            "A kind may stand in two cells, and the part may use either.": partial(
                _crossings, choices=1
            ),
            "A part uses one machine for each step: it cannot arrive in one cell and leave from "
            "another.": _step_by_step,
            "Count the moves, not the stays.": lambda *given: _crossings(*given) + 1,
        },
        tries=lambda: [(list(route), [set(cell) for cell in _CELLS]) for route in _ROUTES],
    ),
    "7.2": Exercise(
        _needed(math.ceil),
        "Start from the load of all the jobs together.",
        {
            "The minutes are for one piece.": _needed(math.ceil, quantities=False),
            "Nobody sells part of a machine.": _needed(float),
            "Round up: the last few minutes need a machine too.": _needed(round),
            "Rounding down leaves work undone.": _needed(math.floor),
            "A load that fits exactly needs no spare machine.": _needed(lambda x: int(x) + 1),
        },
        tries=lambda: list(product(_JOBS, (2400, 480))),
    ),
}
