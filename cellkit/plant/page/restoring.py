"""From a workbook with cells back to work on the page."""

from dataclasses import replace

from ...errors import InputError, warn
from ...files.reading.designs import read_design
from ...files.reading.source import Book
from ...shop.shop import Shop
from ..advice.advice import Advice
from ..advice.judging import judge_cells
from ..advice.workbook import read_advice
from .attempt import Attempt
from .options import same_places
from .work import Work
from .workbook import OPERATIONS, holds_advice, holds_design, read_saved


def restored(book: Book, routings: Shop) -> Work:
    """The work in a workbook of the page. The advice, a plan and a floor are searched for again."""
    saved = read_saved(book)
    work = Work(saved.name, routings, routings, saved.doubts).with_table(saved.table)
    cells = read_advice(book, work.shop)
    work = replace(work, settings=saved.settings).advised()
    work = _with_plan(work, cells) if saved.is_plan else work.keeping(saved.label, cells)
    return work.laid_out() if saved.has_floor else work


def with_cells_of(attempt: Attempt, work: Work) -> Work:
    """The work with the cells of a workbook that holds a design or advice, if the file is one."""
    try:
        cells = _cells_in(attempt, work.shop)
    except InputError as fault:
        warn(f"The cells in the workbook are not used. {fault.message.fact}")
        return work
    return work if cells is None else work.keeping("The workbook's cells", cells)


def _cells_in(attempt: Attempt, shop: Shop) -> Advice | None:
    if attempt.book is None or attempt.proposal.preview.sheet != OPERATIONS:
        return None
    if holds_advice(attempt.book):
        return read_advice(attempt.book, shop)
    if holds_design(attempt.book):
        return judge_cells(shop, read_design(attempt.source).cells)
    return None


def _with_plan(work: Work, cells: Advice) -> Work:
    """The work with the plan that has these cells, if a search finds it again."""
    try:
        work = work.planned(cells.shared)
    except InputError as refusal:
        warn(refusal.message)
    for plan in work.plans:
        if same_places(plan.advice, cells):
            return work.buying(plan)
    warn(
        "The search did not find the saved plan again. Its cells and its purchases are restored, "
        "but what the purchases save is not known."
    )
    return work.keeping("Your plan's cells", cells)
