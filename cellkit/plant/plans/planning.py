"""`plan_cells` for one budget, and `sweep_extra` for a rising one."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ...errors import InputError
from ...helpers.arguments import number, whole_number
from ...helpers.display import Summarized, Summary
from ...helpers.wording import amount, counted, listing
from ...optimize.clock import timed
from ...shop.shop import Shop
from .model import NO_PLAN, Portion
from .plan import Plan, build_plan, machine_named
from .request import NoPlanError, read_request
from .solving import solve

_MAX_STEPS = 100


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
) -> Plan:
    """Where each machine stands, what to buy and which way each part goes, for the fewest moves.

    There are exactly `n_cells` cells of `min_size` to `max_size` machines. `extra` is how many
    machines may be bought; with `prices` it is money, and a kind with no price is not for sale.
    `capacity` is the time that one machine offers, as a number or by kind; a kind that is left out
    has no limit. A seed repeats the result, unless `time_limit` (in seconds) cuts the work short,
    which the plan's notes then say.

    An InputError says either why no plan exists, or that none was found in time.

    >>> import cellkit as ck
    >>> plan = ck.plan_cells(ck.example(), 3, min_size=2, max_size=4, extra=1)
    >>> plan.moves, plan.saved, plan.proven
    (1255, 1317, True)
    """
    request = read_request(shop, n_cells, min_size, max_size, prices, capacity)
    extra, rng = request.budget(extra, "extra"), np.random.default_rng(whole_number(seed, "seed"))
    with timed(time_limit, "Planning cells", progress) as clock:
        model, before = request.model(extra), NO_PLAN
        if (model.most > model.on_hand).any() and (plain := model.without_buying()):
            before = solve(plain, NO_PLAN, rng, Portion(clock, 0.25), proof=False)[0]
        found, bound = solve(model, before, rng, Portion(clock, 1), proof=True)
    if found is NO_PLAN:
        raise request.failure(bound == math.inf)
    before = before if found.outlay else found
    settings = {"min_size": min_size, "max_size": max_size or "none", "extra": extra, "seed": seed}
    return build_plan(request, found, bound, before.moves, clock.ran_out, **settings)


@dataclass(frozen=True, eq=False, repr=False)
class PlanSweep(Summarized, Sequence[Plan]):
    """The plans for a rising budget, as a sequence. Budgets that gave no plan are left out."""

    plans: tuple[Plan, ...]
    priced: bool  # whether the budgets are money
    notes: tuple[str, ...]

    def __getitem__(self, index: Any) -> Any:
        return self.plans[index]

    def __len__(self) -> int:
        return len(self.plans)

    @property
    def table(self) -> pd.DataFrame:
        """By `extra`: the moves, how many fewer than the row above, the proof and the purchases."""
        rows = [
            {
                "moves": plan.moves,
                "saves": last.moves - plan.moves,
                "bound": plan.bound,
                "proven": plan.proven,
                "spent": plan.spent,
                "buy": _shopping(plan),
            }
            for last, plan in zip((self[0], *self), self, strict=False)
        ]
        return pd.DataFrame(rows, pd.Index([plan.extra for plan in self], name="extra"))

    def outline(self) -> Summary:
        rows = [
            (*map(amount, (extra, moves, saves)), "yes" if proven else f"≥ {amount(bound)}", buy)
            for extra, moves, saves, bound, proven, _, buy in self.table.itertuples()
        ]
        headline = (
            f"{counted(len(self), 'plan')}: from {amount(self[0].moves)} inter-cell moves "
            f"to {amount(self[-1].moves)}"
        )
        return Summary(headline, ("extra", "moves", "saves", "proven", "buy"), rows, self.notes)


def _shopping(plan: Plan) -> str:
    names = [machine_named(kind) + f" ×{n}" * (n > 1) for kind, n in plan.bought.items()]
    return listing(names) or "nothing"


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
) -> PlanSweep:
    """The plan for `extra` = 0, `step`, ... `up_to`. Each starts from the last, so none is worse.

    The other arguments are those of `plan_cells`, and `time_limit` is for each plan. The step is
    1, or for more than 20 in money a tenth of `up_to`.

    >>> import cellkit as ck
    >>> [plan.moves for plan in ck.sweep_extra(ck.example(), 3, 4, min_size=2, max_size=4)]
    [2572, 1255, 765, 391, 68]
    """
    request = read_request(shop, n_cells, min_size, max_size, prices, capacity)
    up_to, rng = request.budget(up_to, "up_to"), np.random.default_rng(whole_number(seed, "seed"))
    usual = up_to / 10 if prices is not None and up_to > 20 else 1
    step = request.budget(usual if step is None else step, "step")
    if not step or up_to / step > _MAX_STEPS:
        raise InputError(
            f"up_to={amount(up_to)} with step={amount(step)} is more than {_MAX_STEPS} steps. "
            "Raise step, or lower up_to."
        )
    budgets = [round(n * step, 9) for n in range(math.ceil(up_to / step - 1e-9))] + [up_to]
    number(time_limit, "time_limit")
    request.model(up_to)  # refuses before the work
    plans, notes, found, before = [], [], NO_PLAN, math.inf
    for extra in budgets:
        try:
            with timed(time_limit, f"Planning for extra={amount(extra)}", progress) as clock:
                found, bound = solve(request.model(extra), found, rng, Portion(clock, 1), True)
            if found is NO_PLAN:
                raise request.failure(bound == math.inf)
        except InputError as error:
            if extra == up_to:
                raise
            verdict = "exists" if isinstance(error, NoPlanError) else "was found in time"
            notes.append(f"No plan {verdict} for extra={amount(extra)}.")
            continue
        before = before if found.outlay else found.moves
        settings = {"min_size": min_size, "max_size": max_size or "none", "extra": extra}
        plans.append(
            build_plan(request, found, bound, before, clock.ran_out, **settings, seed=seed)
        )
    return PlanSweep(tuple(plans), prices is not None, tuple(notes))
