"""`plan_cells` for one budget, and `sweep_extra` for a rising one."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from ...arguments import number, whole_number
from ...compare.optimal.clock import timed
from ...errors import InputError
from ...messages import Change, Message
from ...shop.shop import Shop
from ...wording import amount
from .conflicts import Budget, NoPlanError, NotFoundError, build_model, failure
from .model import NO_PLAN
from .plan import Outcome, Plan, build_plan
from .request import Request, read_request
from .solving import Bounded, solve
from .sweep import PlanSweep

_NOT_SEARCHED = Bounded(NO_PLAN, 0)
_NO_PURCHASE_SHARE = 0.25  # of the time goes to the plan that buys nothing, to compare with
_MAX_STEPS = 100  # in a sweep
_SMALL_MONEY = 20  # a sweep over no more money than this goes in steps of 1
_MONEY_STEPS = 10  # and a sweep over more goes in so many steps
_BUDGET_DECIMALS = 9  # so that three steps of 0.1 make 0.3


def plan_cells(
    shop: Shop,
    n_cells: int,
    min_size: int = 1,
    max_size: int | None = None,
    extra: float = 0,
    prices: Mapping[Any, float] | None = None,
    capacity: float | Mapping[Any, float] | None = None,
    time_limit: float = 10,
    seed: int = 0,
    progress: bool = True,
    *,
    move_cost: float | None = None,
) -> Plan:
    """Where each machine stands, what to buy and which way each part goes, for the fewest moves.

    The shop's machine table gives the counts, capacities, prices and roles. A shared or outside
    machine stands in no cell and is never bought.

    Args:
        shop: The shop, which must have routings.
        n_cells: The exact number of cells.
        min_size: The fewest machines in a cell.
        max_size: The most machines in a cell, or None for no limit.
        extra: How many machines may be bought. If `prices` or the machine table gives prices,
            it is the money that may be spent.
        prices: The price of one more machine, by type. These override the machine table's prices.
            Once there are prices, a type without one is not for sale.
        capacity: The time that one machine can work, as one number or by type. It overrides the
            machine table's capacities. A type without a capacity has no limit.
        time_limit: The most seconds to search for.
        seed: The same seed repeats the plan, unless the time runs out, which the notes then say.
        progress: Whether a long search shows a progress bar.
        move_cost: The cost of moving one piece across the border of a cell. With prices, it gives
            each purchase its payback. It does not change the plan.

    Raises:
        InputError: No plan exists, and the message says why. If none was found in time, though one
            may exist, the error is also a TimeoutError.

    >>> import cellkit as ck
    >>> plan = ck.plan_cells(ck.example(), 3, min_size=2, max_size=4, extra=1)
    >>> plan.moves, plan.saved, plan.proven
    (1255, 1317, True)
    """
    request = read_request(shop, n_cells, min_size, max_size, prices, capacity, move_cost)
    budget = Budget(request.budget(extra, "extra"))
    rng = np.random.default_rng(whole_number(seed, "seed"))
    with timed(time_limit, "Planning cells", progress) as clock:
        model = build_model(request, budget)
        no_purchase_model = model.without_buying()
        start = _NOT_SEARCHED
        if no_purchase_model is not None and (model.most > model.on_hand).any():
            stage = clock.portion(_NO_PURCHASE_SHARE)
            start = solve(no_purchase_model, NO_PLAN, rng, stage, proof=False)
        found, bound = solve(model, start.best, rng, clock, proof=True)
    if found is NO_PLAN:
        raise failure(request, budget, is_proven=bound == math.inf)
    without_buying = _without_buying(Bounded(found, bound), start)
    outcome = Outcome(model, found, bound, without_buying, clock.ran_out, clock.seconds)
    return build_plan(request, outcome, _settings(min_size, max_size, budget, seed))


def sweep_extra(
    shop: Shop,
    n_cells: int,
    up_to: float = 5,
    min_size: int = 1,
    max_size: int | None = None,
    prices: Mapping[Any, float] | None = None,
    capacity: float | Mapping[Any, float] | None = None,
    time_limit: float = 10,
    seed: int = 0,
    step: float | None = None,
    progress: bool = True,
    *,
    move_cost: float | None = None,
) -> PlanSweep:
    """The plan for each budget from 0 to `up_to`. Each starts from the last, so none is worse.

    Args:
        shop: The shop, which must have routings.
        n_cells: The exact number of cells.
        up_to: The largest budget: a number of machines, or money if there are prices.
        min_size: The fewest machines in a cell.
        max_size: The most machines in a cell, or None for no limit.
        prices: The price of one more machine, by type, as for `plan_cells`.
        capacity: The time that one machine can work, as for `plan_cells`.
        time_limit: The most seconds to search for each plan.
        seed: The same seed repeats the plans, unless the time runs out.
        step: The rise from one budget to the next. Without it, the step is 1, or a tenth of
            `up_to` if that is more than 20 in money.
        progress: Whether a long search shows a progress bar.
        move_cost: The cost of one move, for each plan's payback, as for `plan_cells`.

    >>> import cellkit as ck
    >>> [plan.moves for plan in ck.sweep_extra(ck.example(), 3, 4, min_size=2, max_size=4)]
    [2572, 1255, 765, 391, 68]
    """
    request = read_request(shop, n_cells, min_size, max_size, prices, capacity, move_cost)
    budgets = _budgets(request, up_to, step)
    rng = np.random.default_rng(whole_number(seed, "seed"))
    number(time_limit, "time_limit")
    build_model(request, budgets[-1])  # if even this budget is too small, say so before any work
    plans = []
    notes = []
    found = NO_PLAN
    without_buying = _NOT_SEARCHED
    for budget in budgets:
        label = f"Planning for a budget of {amount(budget.value)}"
        try:
            model = build_model(request, budget)
            with timed(time_limit, label, progress) as clock:
                found, bound = solve(model, found, rng, clock, proof=True)
            if found is NO_PLAN:
                raise failure(request, budget, is_proven=bound == math.inf)
        except (NoPlanError, NotFoundError) as error:
            if budget == budgets[-1]:
                raise
            verdict = "exists" if isinstance(error, NoPlanError) else "was found in time"
            notes.append(Message(f"No plan {verdict} for a budget of {amount(budget.value)}."))
            continue
        without_buying = _without_buying(Bounded(found, bound), without_buying)
        outcome = Outcome(model, found, bound, without_buying, clock.ran_out, clock.seconds)
        plans.append(build_plan(request, outcome, _settings(min_size, max_size, budget, seed)))
    return PlanSweep(tuple(plans), request.prices is not None, tuple(notes))


def _budgets(request: Request, up_to: Any, step: Any) -> list[Budget]:
    """The budgets of a sweep, in rising order."""
    up_to = request.budget(up_to, "up_to")
    if step is None:
        is_much_money = request.prices is not None and up_to > _SMALL_MONEY
        step = up_to / _MONEY_STEPS if is_much_money else 1
    step = request.budget(step, "step")
    if step == 0 or up_to / step > _MAX_STEPS:
        raise InputError(
            f"It takes more than {_MAX_STEPS} steps of {amount(step)} to reach a budget of "
            f"{amount(up_to)}.",
            Change("increase", "step"),
            Change("reduce", "up_to", purpose="alternatively"),
        )
    n_steps = math.ceil(round(up_to / step, _BUDGET_DECIMALS))
    values = [round(index * step, _BUDGET_DECIMALS) for index in range(n_steps)]
    return [Budget(value, "up_to") for value in (*values, up_to)]


def _without_buying(found: Bounded, earlier: Bounded) -> Bounded:
    """The best plan so far that buys nothing: the one just found, or else the earlier one."""
    if found.best.outlay > 0:
        return earlier
    return Bounded(found.best, max(found.bound, earlier.bound))


def _settings(min_size: int, max_size: int | None, budget: Budget, seed: int) -> dict[str, Any]:
    """The arguments that a plan records."""
    return {
        "min_size": min_size,
        "max_size": max_size or "none",
        "extra": budget.value,
        "seed": seed,
    }
