"""The questions of notebook 7, which machine to buy."""

import math
from collections.abc import Callable
from functools import cache, partial
from itertools import pairwise, product
from typing import Any

import cellkit as ck

from .. import Exercise, Prediction

_CELLS = [{"1", "2", "7"}, {"2", "3", "5"}, {"4", "6"}]
_ROUTES = "12", "23", "523", "127", "1237", "4617", "32723", "2", "2231", "465"
_PRICES = {"Saw": 12_000, "Grinder": 75_000}
_MOVE_COST = 1.5
_WEEK = 2400  # The minutes that one machine can work.
_WEEKS_IN_A_YEAR = 52
_JOBS = [(120, 14), (80, 12)], [(100, 24)], [(10, 3)], [(200, 20), (30, 10), (60, 15)]


def _crossings(route: list[str], cells: list[set[str]], choices: int | None = None) -> int:
    """The fewest moves, by trying every way. `choices` limits the cells tried for a machine."""
    homes = [[c for c, cell in enumerate(cells) if name in cell][:choices] for name in route]
    return min(sum(a != b for a, b in pairwise(way)) for way in product(*homes))


def _step_by_step(route: list[str], cells: list[set[str]]) -> int:
    return sum(not any({a, b} <= cell for cell in cells) for a, b in pairwise(route))


def _needed(whole: Callable[[float], float], quantities: bool = True) -> Callable[..., Any]:
    """A function that counts machines, and uses `whole` to round the count."""

    def machines_needed(jobs: list[tuple[int, int]], capacity: int) -> float:
        if quantities:
            load = sum(quantity * minutes for quantity, minutes in jobs)
        else:
            load = sum(minutes for _, minutes in jobs)
        return whole(load / capacity)

    return machines_needed


@cache
def _gearbox_plan(*for_sale: str) -> ck.Plan:
    """The notebook's plan for the gearbox shop, with the money for one of each of these types."""
    path = ck.data_file("synthetic_gearbox_shop.csv")
    shop = ck.read_shop(path, time="minutes", alternative="route", counts={"Lathe": 2})
    budget = sum(_PRICES[name] for name in for_sale)
    return ck.plan_cells(
        shop, 3, 3, 5, extra=budget, prices=_PRICES, capacity=_WEEK, time_limit=120, progress=False
    )


def _weekly_saving(*already_bought: str) -> float:
    """The money that is saved by going from these purchases to both a saw and a grinder."""
    moves_saved = _gearbox_plan(*already_bought).moves - _gearbox_plan(*_PRICES).moves
    return moves_saved * _MOVE_COST


def _grinder_payback() -> float:
    return _PRICES["Grinder"] / _weekly_saving("Saw")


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
        "A second machine helps only where it lets parts stay in one cell. With the best one, "
        "{0.moves:,} moves remain. In the picture, #1 and #2 are two machines of one type.",
    ),
    "7.b": Prediction(
        "With money for three machines, is the best single purchase one of them?",
        ["Yes: buy the best, then the next best.", "No: the best three leave it out."],
        lambda sweep: not set(sweep[1].bought) <= set(sweep[3].bought),
        "Three more machines allow quite different cells. So decide on the budget first. If you "
        "buy the best single machine each year, you may never reach the best plan.",
    ),
    "7.1": Exercise(
        _crossings,
        "Keep all the cells that can do every operation since the last move. After a move, look "
        "at all the cells again.",
        {
            partial(_crossings, choices=1): (
                "A machine type may stand in two cells, and the part may use either."
            ),
            _step_by_step: (
                "An operation has one machine: a part cannot arrive in one cell and leave "
                "from another."
            ),
            (lambda *given: _crossings(*given) + 1): ("Count the moves, not the stays."),
        },
        tries=[(list(route), [set(cell) for cell in _CELLS]) for route in _ROUTES],
    ),
    "7.2": Exercise(
        _needed(math.ceil),
        "Start from the load of all the jobs together.",
        {
            _needed(math.ceil, quantities=False): ("The minutes are for one piece."),
            _needed(float): ("Nobody sells part of a machine."),
            _needed(round): ("Round up: the last few minutes need a machine too."),
            _needed(math.floor): ("Rounding down leaves work undone."),
            _needed(lambda x: int(x) + 1): ("A load that fits exactly needs no spare machine."),
        },
        tries=list(product(_JOBS, (_WEEK, 480))),
    ),
    "7.3": Exercise(
        _grinder_payback,
        "Divide the grinder's price by the money that it saves in a week, once the saw is there.",
        {
            (lambda: _PRICES["Grinder"] / _weekly_saving()): (
                "That credits the grinder with the saw's saving too."
            ),
            (lambda: sum(_PRICES.values()) / _weekly_saving()): (
                "That is for both machines together, so the saw hides how little the grinder saves."
            ),
            (lambda: sum(_PRICES.values()) / _weekly_saving("Saw")): (
                "The saw is already paid for. Count only the grinder's price."
            ),
            (lambda: _grinder_payback() * _MOVE_COST): (
                "Multiply the moves that are saved by the cost of one move."
            ),
            (lambda: _grinder_payback() / _WEEKS_IN_A_YEAR): (
                "That is the time in years. How many weeks is it?"
            ),
        },
    ),
}
