"""The sets of cells among which the user chooses. Each is judged by the parts that it owns."""

from dataclasses import dataclass
from typing import Any

from ...compare.optimal import minimize_exceptions, minimize_moves
from ...compare.optimal.trimming import trim_cells
from ...method.design import Design
from ...method.formation import form_cells
from ...shop.equipment import SHARED
from ...shop.shop import Shop
from ..advice.advice import Advice
from ..advice.advising import advise
from ..advice.judging import judge_cells
from ..plans.plan import Plan
from ..plans.planning import sweep_extra
from .settings import Settings

# The keys of `Workbench.designs`.
ADVICE = "advice"
PAPER = "the paper's"
TRIMMED = "the paper's, trimmed to the limits"
FEWEST = "optimised"
OWN = "changed by hand"
EARLIER = "earlier"  # cells from a workbook, or those of another method before the shop changed

MONEY_STEPS = 4  # Plans are made for no money, and for this many equal steps up to the budget.


@dataclass(frozen=True, eq=False)
class Option:
    """Cells that the user may choose.

    Attributes:
        label: What the page calls them.
        advice: The cells with the verdict on them.
        source: The design or the plan that the cells came from, if any.
    """

    label: str
    advice: Advice
    source: Design | Plan | None = None

    @property
    def plan(self) -> Plan | None:
        """The plan that the cells came from, if they did."""
        return self.source if isinstance(self.source, Plan) else None

    @property
    def design(self) -> Design:
        """The cells as a plain design."""
        return self.source if isinstance(self.source, Design) else self.result.design

    @property
    def result(self) -> Advice | Plan:
        """What is laid out and reported. Only a plan knows what its purchases save."""
        return self.plan or self.advice


def advised(shop: Shop, settings: Settings) -> Option:
    """The cells that `advise` finds."""
    shared = None if settings.find_shared else ()
    advice = advise(shop, shared, settings.largest_cell, settings.time_limit, progress=False)
    return Option("The advice", advice)


def rivals(advice: Advice, settings: Settings) -> dict[str, Option]:
    """The cells of the other methods, which leave out the machines that `advice` shares."""
    shop = advice.shop.without(advice.shared) if advice.shared else advice.shop
    n_cells = settings.n_cells or 1
    sizes: dict[str, Any] = {"min_size": settings.min_size, "max_size": settings.max_size}
    search = minimize_exceptions if shop.moves is None else minimize_moves
    fewest = search(shop, n_cells, **sizes, time_limit=settings.time_limit, progress=False)
    paper = form_cells(shop, n_cells)
    trimmed = trim_cells(paper, **sizes)

    def judged(label: str, design: Design) -> Option:
        verdict = judge_cells(advice.shop, design, advice.shared, settings.largest_cell)
        return Option(label, verdict, design)

    options = {PAPER: judged("Similar machines", paper)}
    if trimmed != paper:
        options[TRIMMED] = judged("Similar machines, within the size limits", trimmed)
    aim = "Fewest visits to other cells" if shop.moves is None else "Fewest moves"
    options[FEWEST] = judged(aim, fewest)
    return options


def plans(shop: Shop, shared: tuple[str, ...], settings: Settings) -> tuple[Option, ...]:
    """A plan for each budget, without those that buy the same as the one before."""
    shop = sharing(shop, shared)
    budget = settings.budget or 0
    sweep = sweep_extra(
        shop,
        settings.n_cells or 1,
        budget,
        settings.min_size or 1,
        settings.plan_size,
        time_limit=settings.time_limit,
        step=budget / MONEY_STEPS if shop.prices and budget else None,
        progress=False,
        move_cost=settings.move_cost or None,
    )
    best_by_purchase = {tuple(plan.bought.items()): plan for plan in sweep}
    return tuple(
        Option(_purchase_label(plan), judge_cells(shop, plan, shared, settings.largest_cell), plan)
        for plan in best_by_purchase.values()
    )


def sharing(shop: Shop, shared: tuple[str, ...]) -> Shop:
    """The shop in which these machines have the role "shared", unless they have another."""
    roles = shop.roles
    table = {name: {"role": SHARED} for name in shared if name not in roles}
    return shop.with_machine_table(table) if table else shop


def kept(option: Option, shop: Shop, settings: Settings) -> Option:
    """Earlier cells, judged on a shop whose machine table may have changed since.

    A type that stood in one place takes all its machines there, however many it has now.
    """
    placement = option.advice.placement
    is_divided = placement["machine"].duplicated(keep=False)
    placement["count"] = placement["count"].where(is_divided)
    return Option(option.label, judge_cells(shop, placement, max_size=settings.largest_cell))


def same_places(one: Advice, other: Advice) -> bool:
    """Whether both put every machine in the same place."""
    return one.placement.equals(other.placement)


def _purchase_label(plan: Plan) -> str:
    items = [f"{count} more of {name}" for name, count in plan.bought.items()]
    return f"Buy {', '.join(items)}" if items else "Buy nothing, and form the cells anew"
