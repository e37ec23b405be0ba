"""The verdict in a sentence, and the reason for it."""

import numpy as np

from ...wording import counted
from .assessment import Assessment
from .evidence import GIVEN
from .rules import MAX_WORK_SHARE, MIN_SIZE, SHARE_FOR_CELLS, SHARE_FOR_SOME, ratio, verdict_for
from .trials import is_made

MOST = 0.5  # A cause is named as the reason if it applies to more than this share of the quantity.
NOTABLE_WORK = 0.05  # With less of the unshared work, what remains is not called a job shop.
MANY_SIMPLE = 0.15  # Parts that need one machine are pointed out from this share of the quantity.


def percent(share: float) -> str:
    """A share in whole percent. Only none and all are written as 0% and 100%.

    >>> percent(0.856), percent(0.998), percent(0.001), percent(1)
    ('86%', 'over 99%', 'under 1%', '100%')
    """
    share = round(share, 9)
    if 0 < share < 0.01:
        return "under 1%"
    if 0.99 < share < 1:
        return "over 99%"
    return f"{share:.0%}"


def headline(assessment: Assessment) -> str:
    """The verdict in one sentence."""
    n_cells = int(assessment.is_recommended.sum())
    cells = counted(n_cells, "cell")
    share = percent(assessment.in_recommended_cells)
    making = f"would make {share} of the quantity from start to finish"
    if assessment.placement.shared.any():
        making = f"would do all but the shared work for {share} of the quantity"
    if assessment.verdict == "none":
        if assessment.evidence.method == GIVEN:
            return "Do not form these cells: too little would be made in a cell that works as one."
        return "Do not form cells: keep this plant as it is."
    if assessment.evidence.is_doubtful:
        return f"Be careful: {cells} {making}, but that may not hold for other parts."
    if assessment.is_near_chance:
        return f"Expect little: {cells} {making}, but chance alone would give nearly as much."
    moves = assessment.placement.moves
    if moves and assessment.holds_few_moves:
        inside = percent(moves.share("within_cells"))
        return (
            f"Expect little: {cells} {making}, but the share of all moves that would stay inside "
            f"a cell is {inside}."
        )
    action = f"Form {cells}"
    other_work = 1 - assessment.placement.work_share[assessment.is_recommended].sum()
    if assessment.verdict == "some" and other_work >= NOTABLE_WORK:
        action += " and keep the rest as a job shop"
    elif assessment.verdict == "some":
        action += ", and plan for much traffic between them"
    return f"{action}: {_they(n_cells)} {making}."


def reason(assessment: Assessment) -> str:
    """Why the verdict is what it is."""
    if not is_made(assessment.placement.shop).any():
        return "No part has both a quantity and an operation, so there is no work to divide."
    if assessment.placement.n_cells == 0:
        return _why_no_cells(assessment)
    sentences = [_against_the_thresholds(assessment)]
    faulty = int((~assessment.is_recommended).sum())
    if faulty:
        sentences.insert(0, _faulty_cells(assessment, faulty))
    if assessment.verdict != "none":
        sentences.append(_against_chance(assessment))
    if assessment.evidence.unseen is not None and not faulty:
        sentences.append(
            "When cells are formed from half of the parts, they own "
            f"{percent(assessment.evidence.unseen)} of the quantity of the other half."
        )
    if assessment.evidence.is_doubtful and assessment.verdict != "none":
        sentences.append("That is much less, so the cells depend on today's mix of parts.")
    elif (
        assessment.evidence.unseen is not None and assessment.evidence.too_few_parts and not faulty
    ):
        sentences.append("There are too few parts for that test to say much.")
    return " ".join(sentences)


def _they(n_cells: int) -> str:
    return "it" if n_cells == 1 else "they"


def _faulty_cells(assessment: Assessment, faulty: int) -> str:
    n_cells = assessment.placement.n_cells
    owned = percent(assessment.in_one_cell)
    if n_cells == 1:
        return f"The cell owns {owned} of the quantity, but it cannot be recommended."
    which = "none of them can" if faulty == n_cells else f"{faulty:,} of them cannot"
    return f"The {n_cells:,} cells own {owned} of the quantity, but {which} be recommended."


def _against_the_thresholds(assessment: Assessment) -> str:
    """What owning means, and how the share owned compares with what each verdict needs."""
    meaning = "A cell owns a part if it does all of the part's operations"
    if assessment.placement.shared.any():
        meaning += ", apart from those on shared machines"
    if not assessment.is_recommended.any():
        return f"{meaning}."
    which = "Cells" if assessment.is_recommended.all() else "The other cells"
    comparison = {
        "cells": f"and a plant that is organized in cells needs {percent(SHARE_FOR_CELLS)}",
        "some": f"but a plant that is organized in cells needs {percent(SHARE_FOR_CELLS)}",
        "none": f"and less than {percent(SHARE_FOR_SOME)} is not worth a new layout",
    }[verdict_for(assessment.in_recommended_cells)]
    share = percent(assessment.in_recommended_cells)
    return f"{meaning}. {which} own {share} of the quantity, {comparison}."


def _against_chance(assessment: Assessment) -> str:
    placement = assessment.placement
    sentence = (
        f"With random routings, cells of these sizes would own {percent(assessment.by_chance)}"
    )
    simple = placement.share_of((placement.lengths == 1) & (placement.owner > 0))
    if simple < MANY_SIMPLE:
        return f"{sentence}."
    machine = "unshared machine" if placement.shared.any() else "machine"
    return (
        f"{sentence}. Parts with {percent(simple)} of the quantity need only one {machine}, so "
        "any cell that has it owns them, and saves them no move."
    )


def _why_no_cells(assessment: Assessment) -> str:
    """The plainest cause that applies. The last sentence is true of any plant without cells."""
    placement = assessment.placement
    evidence = assessment.evidence
    if evidence.method == GIVEN:
        return "No machine stands in a cell."
    if evidence.withdrawn:
        return (
            f"The search found {counted(evidence.withdrawn, 'cell')} that would own "
            f"{percent(evidence.tried[0].in_one_cell)} of the quantity, but that rests on a few "
            "parts that happen to fit. When those parts are left out, the cells that are formed "
            "from the others do not own them."
        )
    if placement.machines[~placement.shared].sum() <= MIN_SIZE:
        return "There are too few machines to divide into cells."

    ops = placement.unshared
    length = placement.lengths
    too_long = placement.share_of(length > assessment.max_size)
    if too_long > MOST:
        return (
            f"Parts that make up {percent(too_long)} of the quantity each need more than "
            f"{assessment.max_size:,} different machines, which is more than a cell may have. "
            f"The longest routing needs {length.max():,}."
        )
    work = ratio(np.bincount(ops.part, ops.quantity, len(length)), ops.quantity.sum())
    if work.max() > MAX_WORK_SHARE:
        return (
            f"Part {placement.shop.parts[work.argmax()]} alone is {percent(work.max())} of the "
            "work, so its cell would be nearly the whole plant. Arrange the machines as a line "
            "that follows its routing."
        )
    too_short = placement.share_of(length < MIN_SIZE)
    if too_short > MOST:
        return (
            f"Parts that make up {percent(too_short)} of the quantity need at most one machine "
            "that is not shared, so a cell would save them no move."
        )
    coverage = ratio(placement.visiting[~placement.shared], placement.shop.arrays.quantity.sum())
    if coverage[coverage > 0].mean() > MAX_WORK_SHARE:
        return (
            "Nearly all parts visit the same machines, so the plant is one family already. "
            "Arrange the machines as one line or one cell."
        )
    return (
        "The parts do not fall into families with machines of their own. No group of "
        f"{MIN_SIZE} to {assessment.max_size:,} machines was found that does at least half of its "
        "work for parts that it makes from start to finish, and owns clearly more than chance "
        "would give it."
    )
