"""`plan_cells` for one budget, and `sweep_extra` for a rising one."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from ...arguments import ByName, number, seeded, whole_number
from ...compare.optimal.clock import Clock, timed
from ...display import Summarized, Summary
from ...errors import InputError
from ...messages import Change, Notes
from ...shop.machine_table import Entry
from ...shop.shop import Shop, need_routings, with_entries
from ...wording import amount, counted, listing
from .plan import Plan, by_machine, inter_cell_moves, saving_against
from .problem import Candidate, PlanProblem, problem_of
from .routing import balanced
from .search import first_candidate, solve
from .summary import shopping_list

_NO_PURCHASE_SHARE = 0.25  # of the time goes to the plan that buys nothing, to compare with
_BALANCING_SHARE = 0.05  # of the time is kept for evening out the loads
_MAX_STEPS = 100  # in a sweep
_SMALL_MONEY = 20  # a sweep over no more money than this goes in steps of 1
_MONEY_STEPS = 10  # and a sweep over more goes in so many steps
_BUDGET_DECIMALS = 9  # so that three steps of 0.1 make 0.3


@dataclass(frozen=True, eq=False, repr=False)
class PlanSweep(Summarized, Sequence[Plan]):
    """The plans for a rising budget, as a sequence. Immutable.

    Attributes:
        plans: The plans. Budgets that gave none are left out.
        priced: Whether the budgets are money.
        notes: Which budgets gave no plan.
    """

    plans: tuple[Plan, ...]
    priced: bool
    notes: Notes

    def __getitem__(self, index: Any) -> Any:
        return self.plans[index]

    def __len__(self) -> int:
        return len(self.plans)

    @property
    def table(self) -> pd.DataFrame:
        """A row for each budget, `extra`.

        The columns are moves, saves (how many fewer than in the row above), bound (no plan can have
        fewer moves than this), proven (whether the moves meet the bound), spent and buy. If the row
        above is not proven, `saves` is only an upper limit.
        """
        rows = []
        for previous, plan in pairwise([self[0], *self]):
            row = {
                "moves": plan.moves,
                "saves": previous.moves - plan.moves,
                "bound": plan.bound,
                "proven": plan.proven,
                "spent": plan.spent,
                "buy": listing(shopping_list(plan.bought)) or "nothing",
            }
            rows.append(row)
        return pd.DataFrame(rows, pd.Index([plan.extra for plan in self], name="extra"))

    def outline(self) -> Summary:
        rows = []
        is_above_proven = True
        for row in self.table.itertuples():
            saves = amount(row.saves)
            if row.saves > 0 and not is_above_proven:
                saves = f"at most {saves}"
            is_above_proven = row.proven
            proven = "yes" if row.proven else f"no, but none has under {amount(row.bound)}"
            rows.append((amount(row.Index), amount(row.moves), saves, proven, row.buy))
        headline = (
            f"{counted(len(self), 'plan')}: from {amount(self[0].moves)} inter-cell moves "
            f"to {amount(self[-1].moves)}"
        )
        header = ("budget", "moves", "saves", "proven best", "buy")
        return Summary(headline, header, rows, self.notes)


def plan_cells(
    shop: Shop,
    n_cells: int,
    min_size: int = 1,
    max_size: int | None = None,
    extra: float = 0,
    prices: ByName | None = None,
    capacity: float | ByName | None = None,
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
    planner = _Planner(shop, n_cells, min_size, max_size, prices, capacity, seed, move_cost)
    return planner.plan(planner.budget(extra, "extra"), "extra", time_limit, progress)


def sweep_extra(
    shop: Shop,
    n_cells: int,
    up_to: float = 5,
    min_size: int = 1,
    max_size: int | None = None,
    prices: ByName | None = None,
    capacity: float | ByName | None = None,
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
    planner = _Planner(shop, n_cells, min_size, max_size, prices, capacity, seed, move_cost)
    number(time_limit, "time_limit")
    up_to = planner.budget(up_to, "up_to")
    if step is None:
        step = up_to / _MONEY_STEPS if planner.priced and up_to > _SMALL_MONEY else 1
    step = planner.budget(step, "step")
    if step == 0 or up_to / step > _MAX_STEPS:
        raise InputError(
            f"It takes more than {_MAX_STEPS} steps of {amount(step)} to reach a budget of "
            f"{amount(up_to)}.",
            Change("increase", "step"),
            Change("reduce", "up_to", purpose="alternatively"),
        )
    planner.problem.with_budget(up_to, planner.price, "up_to")  # refuses before any work is done

    plans = []
    notes = []
    for index in range(math.ceil(round(up_to / step, _BUDGET_DECIMALS))):
        budget = round(index * step, _BUDGET_DECIMALS)
        try:
            plans.append(planner.plan(budget, "up_to", time_limit, progress))
        except InputError as error:
            verdict = "was found in time" if isinstance(error, TimeoutError) else "exists"
            notes.append(f"No plan {verdict} for a budget of {amount(budget)}.")
    plans.append(planner.plan(up_to, "up_to", time_limit, progress))
    return PlanSweep(tuple(plans), planner.priced, tuple(notes))


class _Planner:
    """Makes the plans of one problem for rising budgets. Each starts from the one before.

    Attributes:
        priced: Whether a budget is money.
        price: What a machine of each type takes from a budget. It is infinite if none is sold.
    """

    def __init__(
        self,
        shop: Shop,
        n_cells: int,
        min_size: int,
        max_size: int | None,
        prices: Any,
        capacity: Any,
        seed: int,
        move_cost: float | None,
    ) -> None:
        need_routings(shop, "A plan")
        shop = _with_facts(shop, capacity, prices)
        self.problem = problem_of(shop, n_cells, min_size, max_size)
        price = np.array([np.inf if kind.price is None else kind.price for kind in shop.types])
        self.priced = prices is not None or bool(price[~self.problem.is_shared].min() < np.inf)
        self.price = np.where(self.problem.is_shared, np.inf, price if self.priced else 1)
        self._move_cost = None if move_cost is None else number(move_cost, "move_cost")
        self._settings = {
            "n_cells": int(n_cells),
            "min_size": int(min_size),
            "max_size": "none" if max_size is None else int(max_size),
            "seed": whole_number(seed, "seed"),
        }
        self._rng = seeded(seed)
        self._last: Candidate | None = None
        self._baseline: tuple[Candidate, float] | None = None  # buys nothing; with its bound

    def budget(self, value: Any, name: str) -> float:
        """The argument `name` as a number of machines, or as money if there are prices."""
        if not self.priced:
            return whole_number(value, name, why=", or give prices to make it money")
        money = number(value, name)
        return int(value) if money.is_integer() else money

    def plan(self, budget: float, argument: str, time_limit: float, progress: bool) -> Plan:
        """The plan for a budget, which a remedy calls `argument`."""
        problem = self.problem.with_budget(budget, self.price, argument)
        with timed(time_limit, f"Planning for a budget of {amount(budget)}", progress) as clock:
            found, bound = self._search(problem, clock.portion(1 - _BALANCING_SHARE))
            if not found.is_feasible:
                raise problem.failure(bound == math.inf, argument)
            self._last = found
            if problem.load.any():
                found = balanced(problem, found, clock)
        if found.outlay == 0:
            self._baseline = found, max(bound, self._baseline[1] if self._baseline else 0)

        layout = problem.layout(found)
        bound, proven = problem.exact.settled(bound, found.moves)
        total = saved = None
        if self._baseline and (total := saving_against(layout, problem, *self._baseline)):
            saved = problem.shop.arrays.total(self._baseline[0].moves - found.moves)
        return Plan.of(
            layout,
            settings=self._settings | {"extra": budget, "time_limit": float(time_limit)},
            priced=self.priced,
            move_cost=self._move_cost,
            bound=inter_cell_moves(layout) if proven else bound,
            proven=proven,
            was_cut_short=clock.ran_out,
            saved=saved,
            _total=total,
        )

    def _search(self, problem: PlanProblem, clock: Clock) -> tuple[Candidate, float]:
        start = self._last or first_candidate(problem, self._rng, clock)
        on_hand = problem.with_only(problem.on_hand)
        if on_hand and not self._last and (problem.most > problem.on_hand).any():
            stage = clock.portion(_NO_PURCHASE_SHARE)
            self._baseline = start, _ = solve(on_hand, start, self._rng, stage, proof=False)
        return solve(problem, start, self._rng, clock, proof=True)


def _with_facts(shop: Shop, capacity: Any, prices: Any) -> Shop:
    """The shop with the arguments `capacity` and `prices` laid over its machine table."""
    if capacity is not None and shop.operation_loads is None:
        raise InputError(
            "A capacity needs times, and this shop has none.",
            Change("set", "time", purpose="to read them with the routings"),
            Change("omit", "capacity", purpose="otherwise"),
        )
    if capacity is not None and not isinstance(capacity, Mapping | pd.Series):
        capacity = dict.fromkeys(shop.machines, number(capacity, "capacity"))
    for column, name, given in ("capacity", "capacity", capacity), ("price", "prices", prices):
        rows = [
            Entry(kind, {column: value}, f"The argument `{name}`", names_type=True)
            for kind, value in by_machine(shop, given, name).items()
        ]
        if rows:
            shop, _ = with_entries(shop, rows)
    return shop
