"""What could not be judged, and what data that would need, in sentences."""

from collections.abc import Iterator

import numpy as np

from ...messages import Call, Change, Do, Message
from ...shop.names import selected
from ...wording import counted, listing
from .assessment import Assessment
from .evidence import GIVEN
from .findings import MOST_NAMED
from .placement import Placement, capacities_of
from .rules import counts_of
from .trials import is_made

CONCENTRATED = 0.2  # It is pointed out if at most this share of the parts are half of the quantity.


def unknowns(assessment: Assessment) -> Iterator[Message]:
    """What could not be judged, each with the data that it would need."""
    placement = assessment.placement
    shop = placement.shop
    if not shop.arrays.ordered:
        yield Message("Moves could not be counted. That needs the order of each part's operations.")
    if (shop.arrays.quantity == 1).all():
        yield Message("Every part counts the same. Weighing them by volume needs their quantities.")
    if counts_of(shop).max() == 1 and assessment.verdict != "cells":
        yield Message(
            "Every machine was taken to be the only one of its type. If some can do each other's "
            "work, there may be better cells.",
            Do("Give such machines the same type in the machine table."),
        )
    if placement.n_cells == 0:
        return
    yield from _untested(assessment)
    unknown = np.isinf(capacities_of(shop)) & placement.grouping.stands.any(axis=1)
    if shop.operation_loads is None:
        yield Message(
            "Loads could not be judged. That needs the time of each operation, and the capacity "
            "of each machine."
        )
    elif unknown.any():
        which = listing(selected(shop.machines, unknown), MOST_NAMED)
        yield Message(
            "Whether the machines have time for their loads could not be judged. That needs the "
            f"capacity of {which if shop.capacities else 'each machine'}."
        )


def _untested(assessment: Assessment) -> Iterator[Message]:
    evidence = assessment.evidence
    if evidence.too_few_parts:
        n_parts = int(is_made(assessment.placement.shop).sum())
        yield Message(
            "There are too few parts to tell whether the cells would suit new parts: "
            f"{_few_parts(assessment.placement, n_parts)}. That needs the routings of more parts, "
            "such as those of a longer period."
        )
    elif evidence.unseen is None and evidence.method == GIVEN:
        yield Message(
            "These cells were given, so they could not be tested on unseen parts. That needs the "
            "routings of another period.",
            Call("judge_cells(other_shop, advice)", purpose="to judge them on those"),
        )
    elif evidence.unseen is None:
        yield Message(
            "The time ran out before the cells were tested on unseen parts.",
            Change("increase", "time_limit", purpose="to test them"),
        )


def _few_parts(placement: Placement, n_parts: int) -> str:
    shares = np.sort(placement.part_shares)[::-1]
    in_half = int(np.searchsorted(shares.cumsum(), 0.5)) + 1
    parts = f"the shop has {counted(n_parts, 'part')}"
    if in_half > CONCENTRATED * n_parts:
        return f"{parts} for {counted(placement.n_cells, 'cell')}"
    return f"{parts}, and half of the quantity comes from {in_half:,} of them"
