"""From a workbook with cells back to work on the page."""

from dataclasses import replace

import pandas as pd

from ...errors import InputError, warn
from ...helpers.wording import listing
from ...plant.advice.judging import judge_cells
from ...reading.designs import read_design
from ...reading.source import Book
from ...shop.equipment import SHARED
from ...shop.shop import Shop, with_counts
from .attempt import Attempt
from .options import same_places
from .work import Work
from .workbook import OPERATIONS, Saved, holds_advice, holds_design, read_placement

FROM_THE_WORKBOOK = "The workbook's cells"


def restored(saved: Saved, routings: Shop) -> Work:
    """The work as it was saved. The advice, a plan and a floor are searched for again."""
    work = Work(saved.name, routings, routings, saved.doubts).with_table(saved.table)
    work = replace(work, settings=saved.settings).advised()
    work = _with_plan(work, saved) if saved.is_plan else work.keeping(saved.label, saved.placement)
    return work.laid_out() if saved.has_floor else work


def with_cells_of(attempt: Attempt, work: Work) -> Work:
    """The work with the cells of a workbook that holds a design or advice, if the file is one."""
    book = attempt.book
    if book is None or attempt.proposal.preview.sheet != OPERATIONS:
        return work
    try:
        placement = _placement_in(book, attempt, work.shop)
    except InputError as fault:
        warn(f"The cells in the workbook are not used. {fault.message.fact}")
        return work
    return work if placement is None else work.keeping(FROM_THE_WORKBOOK, placement)


def _placement_in(book: Book, attempt: Attempt, shop: Shop) -> pd.DataFrame | None:
    if holds_design(book):
        return judge_cells(shop, read_design(attempt.source).cells).placement
    if holds_advice(book):
        return read_placement(book)
    return None


def _with_plan(work: Work, saved: Saved) -> Work:
    placement = saved.placement
    shared = tuple(placement["machine"][placement["cell"] == SHARED])
    try:
        work = work.planned(shared)
    except InputError as refusal:  # the saved cells can still be restored
        warn(refusal.message)
    for plan in work.plans:
        if same_places(plan.advice.placement, placement):
            return work.buying(plan)
    return _as_if_bought(work, saved)


def _as_if_bought(work: Work, saved: Saved) -> Work:
    """The cells of a plan that a search does not find again, as when its time runs out."""
    needed = saved.placement.groupby("machine")["count"].sum()
    on_hand = work.shop.counts
    raised = {name: count for name, count in needed.items() if count > on_hand.get(name, count)}
    if raised:
        warn(
            "The search did not find the saved plan again. Its cells are restored, and the machine "
            f"table now counts its purchases as on hand: {listing(raised)}."
        )
        work = replace(work, shop=with_counts(work.shop, raised)).advised()
    return work.keeping("Your plan's cells", saved.placement)
