"""What the verdict rests on, and what could not be judged."""

from collections.abc import Iterable, Iterator
from functools import partial

from .... import plots
from ....messages import Message
from ....shop.shop import Shop
from ....wording import amount, counted, listing
from ...advice.advice import Advice
from ...advice.figures import advice_matrix
from ...plans.plan import Plan
from ..case import Case
from ..pictures import captioned, picture
from ..wording import bullets

_MATRIX_INCHES = (10, 6.5)
_PARETO_INCHES = (10, 4)
# `Shop.without` leaves a note that begins with these words.
_SET_ASIDE = "Set aside"
_METHODS = {
    "lcc": (
        "Oh and Cho's method, linear cell clustering (LCC). It joins machines that make the same "
        "parts and pass many pieces to each other"
    ),
    "single": "a tree of similar machines (single linkage)",
    "average": "a tree of similar machines (average linkage)",
    "complete": "a tree of similar machines (complete linkage)",
    "roc": "sorting the table of machines and parts (rank order clustering)",
    "dca": "sorting the table of machines and parts (direct clustering)",
    "art1": "a neural network that groups similar machines (ART1)",
    "p_median": "grouping the machines around the most typical ones (the p-median model)",
    "minimize_moves": "a search for the fewest moves between cells",
    "minimize_exceptions": (
        "a search for the fewest exceptional elements, which are visits of a part to a machine "
        "outside its cell"
    ),
    "maximize_efficacy": (
        "a search for the highest grouping efficacy, which is high when parts use all the machines "
        "of their own cell and no others"
    ),
    "plan_cells": "a search for the fewest moves between cells, which may divide a machine type",
}


def findings(case: Case) -> str:
    """What the advice found out about the cells."""
    return bullets(case.advice.findings, case.audience)


def unknowns(case: Case) -> str:
    """What could not be judged, each with the data that it would need."""
    notes = list(case.advice.unknowns)
    if case.why_no_lead_times:
        notes.append(case.why_no_lead_times)
    if case.advice.cells:
        notes += _unknown_effects(case)
    return bullets(notes, case.audience)


def evidence_picture(case: Case) -> str:
    """The parts that use each machine, arranged by cell. With no cells, the parts by quantity."""
    if not case.shop.arrays.quantity.any():
        return ""
    if not case.advice.cells:
        caption = (
            "If a few products make up most of the quantity, a line for each of them may be worth "
            "studying even where cells are not."
        )
        return captioned(picture(plots.pareto, case.shop, *_PARETO_INCHES), caption)
    matrix = partial(advice_matrix, title="Which parts use which machines")
    caption = (
        "Each row is a machine, and each column is a part. The blocks on the diagonal are the "
        "cells. A mark beside them is work for which a part must leave its cell."
    )
    if not case.advice.stations["machine"].is_unique:
        caption += " A machine type that stands in several places has a numbered row for each."
    return captioned(picture(matrix, case.advice, *_MATRIX_INCHES), caption)


def origin(case: Case) -> str:
    """How a design or a plan was found. Advice says that among its findings."""
    result = case.result
    if isinstance(result, Advice):
        return ""
    if isinstance(result, Plan):
        notes = [*_search(case, result.design.method), _proof(result)]
    else:
        notes = [*_search(case, result.method), *result.outline().notes]
    return bullets(notes, case.audience)


def assumptions(case: Case, own_notes: Iterable[object] = ()) -> str:
    """The author's own notes, the data that was used, and the meaning of the report's terms."""
    notes = [*own_notes, *_about_the_data(case.shop)]
    if case.advice.cells and case.advice.moves is not None:
        notes.append(
            "A move is one piece going from one machine to the next. It crosses a border if it "
            "enters or leaves a cell, the job shop or the shared machines. All moves count alike."
        )
    if case.advice.cells and case.shop.operation_loads is not None:
        notes.append(
            "A load is the time that the work takes, with its set-ups. A percentage beside it is "
            "the share of a machine's capacity."
        )
    if case.floor is not None:
        notes.append(
            "Each machine takes one location, whatever its size. There are no aisles or walls."
        )
    if case.advice.cells:
        notes.append("The workbook of these cells lists all their parts and machines.")
    return bullets(notes, case.audience)


def _about_the_data(shop: Shop) -> list[str]:
    """How the file was read, as one paragraph, and then each doubt that has a remedy."""
    notes = shop.outline().notes
    doubts = [note for note in notes if isinstance(note, Message) and note.remedies]
    account = " ".join(note for note in notes if note not in doubts)
    return [account, *doubts] if account else [*doubts]


def _unknown_effects(case: Case) -> Iterator[Message]:
    for note in case.shop.notes:
        if note.startswith(_SET_ASIDE):
            yield Message(f"{note} No figure here counts their work, or the moves to them.")
    if case.lead_times:
        fact = "The lead times compare layouts, and do not promise delivery dates."
        if case.move_time == 0 and case.shop.moves:
            fact += " They leave out the time for moves. That needs the time that one move takes."
        yield Message(fact)
    if case.floor is None or case.floor.today is None:
        needed = "the position of every machine"
        if not case.shop.arrays.ordered:
            needed = f"the order of the operations, and {needed}"
        yield Message(f"The distance could not be compared with today's. That needs {needed}.")
    if case.buying_plan and case.buying_plan.payback()["payback"].isna().any():
        yield Message(
            "Not every purchase has a payback. That needs the machine's price, the cost of one "
            "move, and a plan without the purchase to compare with."
        )
    yield Message(
        "The cost of the change is not counted. That needs estimates for moving the machines and "
        "for the output that is lost meanwhile."
    )


def _proof(plan: Plan) -> str:
    if plan.proven:
        return "It is proven that no plan within these limits has fewer moves between cells."
    return (
        f"The plan has {counted(plan.moves, 'move')} between cells. A better one may exist, but "
        f"none within these limits has fewer than {amount(plan.bound)}."
    )


def _search(case: Case, method: str) -> Iterator[str]:
    """The method, and the limits that it was given."""
    settings = case.result.settings
    method, _, trimmed = method.partition(", ")
    if method in _METHODS:
        yield f"The cells come from {_METHODS[method]}."
    else:
        yield "The cells were given, and not found by a search."
    if trimmed:
        yield "Machines were then moved to meet the limits on the size of a cell."
    if settings.get("weight") is not None:
        yield (
            f"Parts in common had a weight of {amount(settings['weight'])}, and the pieces passed "
            f"between machines a weight of {amount(1 - settings['weight'])}."
        )
    if case.max_size:
        smallest = settings.get("min_size") or 1
        yield f"A cell could have from {smallest:,} to {counted(case.max_size, 'machine')}."
    for rule in "together", "apart":
        for group in settings.get(rule, ()):
            yield f"These machines had to stand {rule}: {listing(group)}."
