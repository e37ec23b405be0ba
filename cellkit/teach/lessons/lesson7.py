"""The questions of notebook 7, which machine to buy."""

import math
from collections.abc import Callable
from functools import cache, partial
from itertools import pairwise, product

import cellkit as ck

from .. import Exercise, Prediction

Cells = list[set[str]]

_CELLS = [set("127"), set("235"), set("46")]
_ROUTES = "12 23 523 127 1237 4617 32723 2 2231 465"
_JOBS = [(120, 14), (80, 12)], [(100, 24)], [(10, 3)], [(200, 20), (90, 15)]
_WEEK = 2400  # The minutes that one machine can work.
_WEEKS_IN_A_YEAR = 52
_SAW = 12_000  # its price
_GRINDER = 75_000
_MOVE_COST = 1.5


def _crossings(route: list[str], cells: Cells, choices: int | None = None) -> int:
    """The fewest moves, by trying every way. `choices` limits the cells tried for a machine."""
    homes = [[cell for cell in cells if name in cell][:choices] for name in route]
    return min(sum(a != b for a, b in pairwise(way)) for way in product(*homes))


def _step_by_step(route: list[str], cells: Cells) -> int:
    return sum(not any({a, b} <= cell for cell in cells) for a, b in pairwise(route))


def _needed(whole: Callable[[float], float]) -> Callable[..., float]:
    """A function that counts machines, and uses `whole` to round the count."""
    return lambda jobs, capacity: whole(sum(map(math.prod, jobs)) / capacity)


@cache
def _weekly_cost(budget: int) -> float:
    """What the moves cost in the notebook's plan for the gearbox shop with this budget."""
    path = ck.data_file("synthetic_gearbox_shop.csv")
    shop = ck.read_shop(path, time="minutes", alternative="route", counts={"Lathe": 2})
    prices = {"Saw": _SAW, "Grinder": _GRINDER}
    plan = ck.plan_cells(
        shop, 3, 3, 5, extra=budget, prices=prices, capacity=_WEEK, time_limit=120, progress=False
    )
    return plan.moves * _MOVE_COST


def _payback(price: float = _GRINDER, spent: int = _SAW) -> float:
    """The weeks in which going from `spent` to both machines saves this price."""
    return price / (_weekly_cost(spent) - _weekly_cost(_SAW + _GRINDER))


QUESTIONS = {
    "7.a": Prediction(
        "A second machine of which kind saves the most moves?",
        [
            "Machine 1: it is at one end of the most crossings.",
            "Machine 2: it has heavy traffic with two cells.",
            "Machine 3: the most parts visit it.",
            "Machine 6: it exchanges work with both other cells.",
        ],
        lambda plan: list("1236").index(*plan.bought),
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
                "A part uses one machine for each operation, so it cannot arrive in one cell and "
                "leave from another."
            ),
            lambda *given: _crossings(*given) + 1: "Count the moves, not the stays.",
        },
        tries=[(list(route), _CELLS) for route in _ROUTES.split()],
    ),
    "7.2": Exercise(
        _needed(math.ceil),
        "Start from the load of all the jobs together.",
        {
            lambda jobs, capacity: math.ceil(
                sum(minutes for _, minutes in jobs) / capacity
            ): "The minutes are for one piece.",
            _needed(float): "Nobody sells part of a machine.",
            _needed(round): "Round up: the last few minutes need a machine too.",
            _needed(math.floor): "Rounding down leaves work undone.",
            _needed(lambda load: int(load) + 1): "A load that fits exactly needs no spare machine.",
        },
        tries=list(product(_JOBS, (_WEEK, 480))),
    ),
    "7.3": Exercise(
        _payback,
        "Divide the grinder's price by the money that it saves in a week, once the saw is there.",
        {
            lambda: _payback(spent=0): "That credits the grinder with the saw's saving too.",
            lambda: _payback(_SAW + _GRINDER, spent=0): (
                "That is for both machines together, so the saw hides how little the grinder saves."
            ),
            lambda: _payback(_SAW + _GRINDER): (
                "The saw is already paid for. Count only the grinder's price."
            ),
            lambda: _payback() * _MOVE_COST: (
                "Multiply the moves that are saved by the cost of one move."
            ),
            lambda: (
                _payback() / _WEEKS_IN_A_YEAR
            ): "That is the time in years. How many weeks is it?",
        },
    ),
}
