"""What a reader should know about the cells, and what could not be judged, in sentences."""

from collections.abc import Iterator

import numpy as np

from ...helpers.wording import counted, listing
from ...messages import Call, Do, Message
from ...optimize.clock import CUT_SHORT
from ...shop.equipment import FIXED
from ...shop.names import selected
from . import tables
from .assessment import Assessment
from .evidence import GIVEN
from .placement import NOT_TAKEN, Placement, capacities_of
from .placing import overloaded
from .rules import counts_of, ratio
from .trials import is_made
from .verdicts import percent

MOST_NAMED = 6  # A sentence names at most this many machines or cells.
UNEVEN_LOAD = 1.5  # A machine with this many times its type's average load is pointed out.


def findings(assessment: Assessment) -> Iterator[Message]:
    """The findings, the most important first."""
    placement = assessment.placement
    yield from _faults(assessment)
    yield from _pilot(assessment)
    yield from _machines_in_no_cell(placement)
    yield from _moves(placement)
    yield from _loads(placement)
    yield from _doubts(assessment)
    yield from _changes(placement)
    yield from _left_out(placement)
    yield from _origin(assessment)


def unknowns(assessment: Assessment) -> Iterator[Message]:
    """What could not be judged, each with the data that it would need."""
    placement = assessment.placement
    shop = placement.shop
    if not shop.arrays.ordered:
        yield Message("Moves could not be counted. That needs the order of each part's operations.")
    if (shop.arrays.quantity == 1).all():
        yield Message("Every part counts the same. To weigh them by volume needs their quantities.")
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
        yield Message("The time ran out before the cells were tested on unseen parts.")


def _few_parts(placement: Placement, n_parts: int) -> str:
    shares = np.sort(placement.part_shares)[::-1]
    in_half = int(np.searchsorted(shares.cumsum(), 0.5)) + 1
    parts = f"the shop has {counted(n_parts, 'part')}"
    if 5 * in_half > n_parts:
        return f"{parts} for {counted(placement.n_cells, 'cell')}"
    return f"{parts}, and half of the quantity comes from {in_half:,} of them"


def _faults(assessment: Assessment) -> Iterator[Message]:
    faults = assessment.placement.faults(assessment.max_size)
    faulty = np.flatnonzero(~assessment.is_recommended)
    for cell in faulty[:MOST_NAMED]:
        yield Message(f"Cell {cell + 1} is not recommended. {faults[cell]}")
    if len(faulty) > MOST_NAMED:
        others = listing([str(cell + 1) for cell in faulty[MOST_NAMED:]])
        yield Message(f"These cells are not recommended either: {others}.")


def _pilot(assessment: Assessment) -> Iterator[Message]:
    if assessment.pilot is None:
        return
    cell = assessment.cell_table.loc[assessment.pilot]
    yield Message(
        f"Try cell {assessment.pilot} first, as a pilot. Its {counted(cell['size'], 'machine')} "
        f"would make {counted(cell['parts'], 'part')} and {percent(cell['share'])} of the "
        f"quantity, and {percent(cell['own_work'])} of their work would be for those parts."
    )


def _machines_in_no_cell(placement: Placement) -> Iterator[Message]:
    names = placement.shop.machines
    visiting = ratio(placement.visiting, placement.shop.arrays.quantity.sum())
    busiest = np.argsort(-visiting, kind="stable")
    shared = [f"{names[m]} ({percent(visiting[m])})" for m in busiest if placement.shared[m]]
    if shared:
        yield Message(
            "These machines are shared, each with the share of the quantity that visits it: "
            f"{listing(shared, MOST_NAMED)}."
        )
    stays = placement.machines[:, 0] * ~placement.shared
    if placement.n_cells and stays.any():
        labels = tables.labels(names, stays)
        yield Message(
            f"The job shop keeps {counted(stays.sum(), 'machine')}: {listing(labels, MOST_NAMED)}."
        )


def _moves(placement: Placement) -> Iterator[Message]:
    moves = placement.moves
    if placement.n_cells == 0 or moves is None or moves.total == 0:
        return
    kinds = {
        "within_cells": "stay inside a cell",
        "within_remainder": "stay inside the job shop",
        "between_cells": "enter or leave a cell for an unshared machine",
        "to_shared": "go to or from a shared machine",
        "among_shared": "go from one shared machine to another",
    }
    shares = [f"{percent(moves.share(kind))} {kinds[kind]}" for kind in kinds if moves.share(kind)]
    yield Message(
        f"Of the plant's {counted(moves.total, 'move')}, {_and(shares)}. "
        f"In all, {percent(moves.share('crossing'))} cross a border."
    )


def _loads(placement: Placement) -> Iterator[Message]:
    """Overloads, or else the busiest station. Without capacities, unevenly loaded types."""
    names = placement.shop.machines
    capacity = capacities_of(placement.shop)
    each = ratio(placement.loads, placement.machines)
    utilization = ratio(each, capacity[:, None])

    def station(machine: int, cell: int) -> str:
        return f"{names[machine]} in cell {cell}" if cell else names[machine]

    over = [
        f"{station(machine, cell)} ({percent(utilization[machine, cell])})"
        for machine, cell in np.argwhere(overloaded(placement))
    ]
    if over:
        yield Message(f"The load is above the capacity of {listing(over, MOST_NAMED)}.")
    elif utilization.any():
        busiest = station(*divmod(int(utilization.argmax()), utilization.shape[1]))
        yield Message(
            f"The busiest machine is {busiest}, at {percent(utilization.max())} of its capacity."
        )

    average = ratio(placement.loads.sum(axis=1), placement.machines.sum(axis=1))
    over_average = ratio(each, average[:, None]) * np.isinf(capacity)[:, None]
    uneven = [
        f"{station(machine, cell)} ({over_average[machine, cell]:.1f} times)"
        for machine, cell in np.argwhere(over_average >= UNEVEN_LOAD)
    ]
    if uneven:
        yield Message(
            "Some machines would get much more work than the average of their type: "
            f"{listing(uneven, MOST_NAMED)}.",
            Do("Check that they have time for it."),
        )


def _doubts(assessment: Assessment) -> Iterator[Message]:
    evidence = assessment.evidence
    placement = assessment.placement
    if placement.n_cells == 0:
        return
    if evidence.uncertain:
        yield Message(
            "The place of these machines is uncertain, because it changes when the cells are "
            f"formed from half of the parts: {listing(evidence.uncertain, MOST_NAMED)}."
        )
    elif evidence.unseen is not None:
        yield Message("Each half of the parts, taken alone, puts the machines in the same places.")
    if evidence.beats_chance is True:
        yield Message("The families are real: in shuffled routings, the search finds much less.")
    if evidence.beats_chance is False:
        yield Message(
            "The cells may be chance: in routings that were shuffled at random, the search finds "
            "cells that are about as good."
        )
    if evidence.withdrawn:
        yield Message(
            f"The search found {counted(evidence.withdrawn, 'more cell')}, which did not hold up "
            "on unseen parts and so cannot be recommended."
        )


def _changes(placement: Placement) -> Iterator[Message]:
    """What the cells ask of the plant besides moving machines."""
    shop = placement.shop
    routes = shop.routes
    more = placement.machines.sum(axis=1) - counts_of(shop)
    if more.any():
        bought = listing(tables.labels(shop.machines, more), MOST_NAMED)
        yield Message(f"These cells need machines that the shop does not have yet: {bought}.")
    taken = np.unique(routes.route[placement.operation_cell != NOT_TAKEN])
    rerouted = [shop.parts[part] for part in routes.part[taken[~routes.is_first[taken]]]]
    if rerouted:
        yield Message(
            f"Another route than the first is used for {counted(len(rerouted), 'part')}: "
            f"{listing(rerouted, MOST_NAMED)}."
        )
    is_fixed = np.array([shop.roles.get(name) == FIXED for name in shop.machines])
    for cell, stands in enumerate(placement.grouping.stands.T, 1):
        fixed = selected(shop.machines, stands & is_fixed)
        if fixed:
            yield Message(f"Cell {cell} must be built around what cannot move: {listing(fixed)}.")


def _left_out(placement: Placement) -> Iterator[Message]:
    """Quantity that no cell could ever own."""
    n_parts = len(placement.owner)
    has_operation = np.bincount(placement.done.part, minlength=n_parts) > 0
    has_unshared = np.bincount(placement.unshared.part, minlength=n_parts) > 0
    kinds = {
        "with no operation": ~has_operation,
        "that only shared machines work on": has_operation & ~has_unshared,
    }
    for kind, parts in kinds.items():
        if placement.share_of(parts) > 0:
            yield Message(
                f"No cell can own the {counted(parts.sum(), 'part')} {kind} "
                f"({percent(placement.share_of(parts))} of the quantity)."
            )


def _origin(assessment: Assessment) -> Iterator[Message]:
    evidence = assessment.evidence
    if evidence.tried and assessment.placement.n_cells:
        others = [
            f"{each.method} ({percent(each.in_one_cell)} owned)" for each in evidence.tried[1:]
        ]
        yield Message(f"The cells come from {evidence.method}. Also tried: {'; '.join(others)}.")
    if evidence.cut_short:
        yield CUT_SHORT


def _and(phrases: list[str]) -> str:
    *others, last = phrases
    return f"{', '.join(others)}, and {last}" if others else last
