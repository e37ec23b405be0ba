"""The page's one state: a shop, the layouts to choose among, and the floor. It knows no widgets.

The state is immutable, and each change gives a new one. So the page cannot show a stale result, a
search that fails changes nothing, and to undo a change is to show the state before it.
"""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import zip_longest
from typing import Any

import numpy as np
import pandas as pd

from ...arguments import Record
from ...compare.optimal import minimize_exceptions, minimize_moves, trim_cells
from ...messages import REPORT, Audience, Notes
from ...method.formation import form_cells
from ...shop.equipment import COLUMNS, SHARED, table_rows
from ...shop.machine_table import entries_of
from ...shop.shop import Shop, with_entries
from ...wording import amount, percent, series
from ..advice import Advice, advise, judge_cells, judged, placed
from ..floor import Floor, fits_on_a_floor, lay_out
from ..layout import Layout, shared_mask
from ..plans import Plan, sweep_extra
from ..report import Report

# What the page calls each layout.
ADVICE = "The advice"
PAPER = "Similar machines"
TRIMMED = "Similar machines, within the size limits"
FEWEST = "Fewest moves"
BY_HAND = "Your cells, changed by hand"

SAVINGS_UNKNOWN = "To see what a purchase saves now, press “Find what to buy”."

SMALLEST_CELL = 2
_TYPICAL_CELL = 6  # machines; where the advice has no cells, other methods aim at this size
_MONEY_STEPS = 4  # Plans are made for no money, and for this many equal steps up to the budget.


@dataclass(frozen=True)
class Settings:
    """The settings of the page. A workbook stores them under these names, so none may be renamed.

    Attributes:
        largest_cell: The most machines in a cell that is advised.
        find_shared: Whether the advice looks for shared machines besides those with such a role.
        time_limit: The most seconds for each search.
        n_cells: How many cells the other methods form, and the plans.
        min_size: The fewest machines in such a cell.
        max_size: The most machine types in a cell of the other methods.
        plan_size: The most machines in a cell of a plan, which counts every machine of a type.
        budget: The most machines to buy. If the machines have prices, it is the most money.
        move_cost: The cost of moving one piece out of its cell, or 0 if that is not known.
        period: The working time in which the quantities are made, or 0 for the machines' own.
        move_time: The time to move a lot between cells or departments.
        time_unit: The unit of the shop's times, such as "hours", or "" if that is not known.
        length_unit: The unit of the machines' positions, or "" if that is not known.

    None stands for a value that the user has not set. `Work.limits` suggests one.
    """

    largest_cell: int = 15
    find_shared: bool = True
    time_limit: float = 10.0
    n_cells: int | None = None
    min_size: int | None = None
    max_size: int | None = None
    plan_size: int | None = None
    budget: float | None = None
    move_cost: float = 0.0
    period: float = 0.0
    move_time: float = 0.0
    time_unit: str = ""
    length_unit: str = ""


@dataclass(frozen=True, eq=False)
class Work:
    """All that the user has done with one shop.

    Attributes:
        name: The name of the file that the routings came from.
        routings: The shop as it was read. Joined types cannot be parted again, so each version of
            the machine table is laid over this.
        shop: The routings with the user's machine table.
        settings: What the user has set.
        layouts: The advice, the plans and the other cells to choose among, by name.
        choice: The name of the layout on show.
        own: The names of the layouts that the user has ever made or chosen. No change drops them.
        floor: The floor of the layout on show, once it has been laid out.
        news: What the last changes have done, in sentences.
    """

    name: str
    routings: Shop
    shop: Shop
    settings: Settings = Settings()
    layouts: Mapping[str, Layout] = field(default_factory=dict)
    choice: str = ADVICE
    own: frozenset[str] = frozenset([ADVICE])
    floor: Floor | None = None
    news: Notes = ()

    @property
    def shown(self) -> Layout:
        """The layout that the page and its files are about."""
        return self.layouts[self.choice]

    @property
    def plan(self) -> Plan | None:
        """The layout on show, if it is a plan."""
        return self.plans.get(self.choice)

    @property
    def plans(self) -> dict[str, Plan]:
        """Those of the layouts that are plans."""
        return {name: each for name, each in self.layouts.items() if isinstance(each, Plan)}

    @cached_property
    def advice(self) -> Advice:
        """The verdict on the layout on show."""
        return self.verdict(self.choice)

    def verdict(self, name: str) -> Advice:
        """The verdict on one of the layouts."""
        return judged(self.layouts[name], max_size=self.settings.largest_cell)

    @property
    def found_shared(self) -> set[str]:
        """The machines that the advice shares, though the user gave them no role."""
        return self.layouts[ADVICE].shared - self.shop.roles.keys()

    @cached_property
    def limits(self) -> Any:
        """The settings, with the open ones filled in for cells of about the advised sizes."""
        given = self.settings
        advice = self.layouts[ADVICE]
        counts = advice.standing[~advice.is_shared].sum(axis=1)
        n_types = max(len(counts), 1)
        for_the_job_shop = round(len(advice.remainder) / _TYPICAL_CELL)
        n_cells = given.n_cells or min(n_types, max(2, advice.n_cells + for_the_job_shop))
        roomy = math.ceil(n_types / n_cells) + 1
        max_size = given.max_size or max([roomy, *map(len, advice.cells)])
        copies_in_a_cell = math.ceil((counts - 1).sum() / n_cells)
        any_one_machine = max(self.shop.prices.values(), default=1)
        return replace(
            given,
            n_cells=n_cells,
            min_size=given.min_size or max(1, min(SMALLEST_CELL, n_types // n_cells)),
            max_size=max_size,
            plan_size=given.plan_size or max_size + copies_in_a_cell + 1,  # room for a purchase
            budget=any_one_machine if given.budget is None else given.budget,
        )

    def report(self, audience: Audience = REPORT) -> Report:
        """The report on the layout on show."""
        given = self.settings
        times = given.period or None, given.move_time, given.time_unit
        return Report(self.advice, self.plan, self.floor, *times, given.length_unit, audience)

    # Changes

    def saying(self, *sentences: str) -> "Work":
        """The same work with more news."""
        return replace(self, news=(*self.news, *sentences))

    def with_settings(self, **changes: Any) -> "Work":
        """The same results with other settings, for the searches to come."""
        return replace(self, settings=replace(self.settings, **changes))

    def setting(self, **changes: Any) -> "Work":
        """The work with other settings. What rests on them is renewed, and nothing is dropped."""
        work = self.with_settings(**changes)
        if "move_cost" in changes:
            plans = {name: work.rebased(plan) for name, plan in self.plans.items()}
            return replace(work, layouts={**self.layouts, **plans})
        if changes.keys() & {"largest_cell", "find_shared", "time_limit"}:
            return work.advised()
        return work

    def advised(self) -> "Work":
        """The work with new advice."""
        given = self.settings
        shared = None if given.find_shared else ()
        advice = advise(self.shop, shared, given.largest_cell, given.time_limit, progress=False)
        work = self.with_layout(ADVICE, advice)
        return work.saying(f"The advice is renewed. {advice.headline}") if self.layouts else work

    def choosing(self, name: str) -> "Work":
        """The work with another layout on show."""
        work = replace(self, choice=name, own=self.own | {name}, floor=None)
        if self.choice == ADVICE:
            return work
        return work.saying(f"“{self.choice}” is kept under “Compare with other methods”.")

    def adding(self, name: str, layout: Layout) -> "Work":
        """The work with a further layout on show."""
        name = self.free_name(name, layout)
        return self.with_layout(name, layout).choosing(name)

    def moved(self, machine: str, to: int | str, source: Any, count: int | None) -> "Work":
        """The work after a move by hand. The arguments are those of `Advice.moved`."""
        after = self.advice.moved(machine, to, source, count)
        work = self.saying(f"You moved {machine}. {_effect(self.advice, after)}")
        if self.choice.startswith(BY_HAND):
            return work.with_layout(self.choice, after)
        return work.adding(BY_HAND, after)

    def compared(self) -> "Work":
        """The work with the cells of the other methods, which leave out what the advice shares."""
        limits = self.limits
        shared = self.layouts[ADVICE].shared
        shop = self.shop.without(shared)
        sizes = {"min_size": limits.min_size, "max_size": limits.max_size}
        search = minimize_exceptions if shop.moves is None else minimize_moves
        fewest = search(shop, limits.n_cells, **sizes, time_limit=limits.time_limit, progress=False)
        paper = form_cells(shop, limits.n_cells)
        designs = {PAPER: paper, TRIMMED: trim_cells(paper, **sizes), FEWEST: fewest}
        if designs[TRIMMED] == paper:
            del designs[TRIMMED]
        work = self.keeping(self.plans)
        for name, design in designs.items():
            layout = judge_cells(self.shop, design, shared, limits.largest_cell)
            work = work.with_layout(work.free_name(name, layout), layout)
        return work

    def planned(self, shared: Iterable[str]) -> "Work":
        """The work with a plan for each budget, none of them chosen. These machines stay shared."""
        limits = self.limits
        sweep = sweep_extra(
            sharing(self.shop, shared),
            limits.n_cells,
            limits.budget,
            limits.min_size,
            limits.plan_size,
            time_limit=limits.time_limit,
            step=limits.budget / _MONEY_STEPS if self.shop.prices and limits.budget else None,
            progress=False,
        )
        best_by_purchase = {_purchase(plan): plan for plan in sweep}
        work = self.keeping(self.layouts.keys() - self.plans)
        for name, plan in best_by_purchase.items():
            work = work.with_layout(work.free_name(name, plan), work.rebased(plan))
        return work

    def laid_out(self) -> "Work":
        """The work with a floor."""
        if self.floor is not None:
            return self
        floor = lay_out(self.shown, time_limit=self.settings.time_limit, progress=False)
        return replace(self, floor=floor)

    def finished(self) -> "Work":
        """The work as its files show it: with a floor, if there are cells and the floor fits."""
        has_cells = self.advice.verdict != "none"
        return self.laid_out() if has_cells and fits_on_a_floor(self.shown) else self

    def with_table(self, routings: Shop, table: Any) -> "Work":
        """The work on another machine table or reading. The user's own layouts are carried over."""
        shop, doubts = with_entries(routings, entries_of(table))
        work = replace(self.keeping(), routings=routings, shop=shop, floor=None)
        work = work.saying(*doubts)
        if bool(shop.prices) != bool(self.shop.prices):  # the budget changes its unit
            work = work.with_settings(budget=None)
        is_same_problem = routings is self.routings and _problem(shop) == _problem(self.shop)
        is_same_problem &= shop.prices.keys() >= self.shop.prices.keys()
        for name in sorted(self.own - {ADVICE}):
            if name in self.plans and is_same_problem:
                work = work.with_layout(name, work.rebased(self.plans[name]))
            else:
                work = work.carrying(name, self.verdict(name))
        return work.advised()

    def reread(self, routings: Shop) -> "Work":
        """The work on another reading of its file. The user's edits to the machine table stay."""
        read = {row[0]: row for row in table_rows(self.routings.types)}
        table: dict[Any, Record] = {}
        for row in table_rows(self.shop.types):
            for column, value, was in zip_longest(COLUMNS, row, read.get(row[0], row[:1])):
                if value != was:
                    table.setdefault(row[0], {})[column] = value
        return self.with_table(routings, table)

    def with_layout(self, name: str, layout: Layout) -> "Work":
        """The work with this layout under this name. A floor stays only if it still fits."""
        keeps_floor = name != self.choice or (self.floor and same(self.shown, layout))
        layouts = {**self.layouts, name: layout}
        return replace(self, layouts=layouts, floor=self.floor if keeps_floor else None)

    def keeping(self, others: Iterable[str] = ()) -> "Work":
        """The work with only the user's own layouts and these others."""
        names = self.own.union(others)
        layouts = {name: layout for name, layout in self.layouts.items() if name in names}
        return replace(self, layouts=layouts)

    def free_name(self, wanted: str, layout: Layout) -> str:
        """The name, with a number if the user's own layout of that name has other cells."""
        name = wanted
        number = 1
        while name in self.own and not same(self.layouts[name], layout):
            number += 1
            name = f"{wanted} ({number})"
        return name

    def rebased(self, plan: Plan) -> Plan:
        """A plan with the prices of this shop, and the cost of a move that is now set."""
        return replace(plan, shop=self.shop, move_cost=self.settings.move_cost or None)

    def carrying(self, name: str, earlier: Advice) -> "Work":
        """The work with cells that were made for another version of the shop."""
        layout = _fitted(earlier, self.shop)
        work = self.with_layout(name, judged(layout, earlier))
        if name in self.plans:
            return work.saying(f"“{name}” keeps its cells and purchases.", SAVINGS_UNKNOWN)
        if layout.placement.equals(earlier.placement):
            return work
        return work.saying(f"“{name}” is kept, and its machines now follow the table.")


def same(one: Layout, other: Layout) -> bool:
    """Whether two layouts put each machine and operation in the same place, whatever their kind."""
    return Layout.key(one) == Layout.key(other)


def sharing(shop: Shop, shared: Iterable[str]) -> Shop:
    """The shop in which these machines have the role "shared", unless they have another."""
    table = {name: {"role": SHARED} for name in shared - shop.roles.keys()}
    return shop.with_machine_table(table)


def _problem(shop: Shop) -> tuple[Any, ...]:
    """All in a machine table that a plan's savings rest on. Prices and positions are not."""
    return shop.counts, shop.capacities, shared_mask(shop).tobytes(), shop.routes.machine.tobytes()


def _fitted(earlier: Layout, shop: Shop) -> Layout:
    """The same cells in a shop whose types were joined or parted, or have other counts.

    A type's machines are dealt out in turn to the places where its members stood, so that a lower
    count empties as few of those places as it can. A machine that is new stays in the job shop.
    """
    type_before = {member.name: kind.name for kind in earlier.shop.types for member in kind.members}
    table = earlier.placement
    machines = table.loc[table.index.repeat(table["count"])]
    places = machines.iloc[np.argsort(machines.groupby(level=0).cumcount(), kind="stable")]
    rows = []
    now_bought = {}
    for kind in shop.types:
        names = {type_before.get(member.name, "") for member in kind.members}
        now_bought[kind.name] = sum(earlier.bought.get(name, 0) for name in names)
        cells = places["cell"][places["machine"].isin(names)].to_numpy()
        if len(cells):
            count = kind.on_hand + now_bought[kind.name]
            rows += [(cell, kind.name, 1) for cell in np.resize(cells, count)]
    return placed(shop, pd.DataFrame(rows, columns=places.columns), now_bought)


def _purchase(plan: Plan) -> str:
    items = [f"{count} more of {name}" for name, count in plan.bought.items()]
    return f"Buy {series(items)}" if items else "Buy nothing, and form the cells anew"


def _effect(before: Advice, after: Advice) -> str:
    """What a move does to the share that is made in one cell, and to the moves across borders."""
    effect = (
        f"Now {percent(after.in_one_cell)} of the quantity is made in one cell, against "
        f"{percent(before.in_one_cell)} before."
    )
    if before.traffic is None or after.traffic is None:
        return effect
    now, then = amount(after.traffic.crossing), amount(before.traffic.crossing)
    return f"{effect} There are {now} moves across a border, against {then} before."
