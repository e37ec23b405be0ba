"""What the user may set once the file is read, and the values that are suggested meanwhile."""

import math
from dataclasses import dataclass, replace

from ..advice.advice import Advice

TYPICAL_CELL = 6  # machines; where the advice has no cells, other methods aim at this size
SMALLEST_CELL = 2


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

    None stands for a value that the user has not set. `with_suggestions` fills it in.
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


def with_suggestions(settings: Settings, advice: Advice) -> Settings:
    """Fill in the open settings, so that other methods form cells of about the advised sizes."""
    shop = advice.shop
    counts = [count for name, count in shop.counts.items() if name not in advice.shared]
    n_types = max(len(counts), 1)
    n_cells = settings.n_cells or _n_cells(advice, n_types)
    min_size = settings.min_size or max(1, min(SMALLEST_CELL, n_types // n_cells))
    roomy = math.ceil(n_types / n_cells) + 1
    max_size = settings.max_size or max([roomy, *map(len, advice.cells)])
    copies_in_a_cell = math.ceil((sum(counts) - len(counts)) / n_cells)
    plan_size = settings.plan_size or max_size + copies_in_a_cell + 1  # with room for a purchase
    budget = settings.budget
    if budget is None:
        budget = max(shop.prices.values(), default=1)  # enough for any one machine
    return replace(
        settings,
        n_cells=n_cells,
        min_size=min_size,
        max_size=max_size,
        plan_size=plan_size,
        budget=budget,
    )


def _n_cells(advice: Advice, n_types: int) -> int:
    """The advised cells, and further ones for the job shop, which other methods do not leave."""
    for_the_rest = round(len(advice.remainder) / TYPICAL_CELL)
    return min(n_types, max(2, len(advice.cells) + for_the_rest))
