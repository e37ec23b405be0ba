"""What a reader should know about the cells, in sentences."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from ...compare.optimal.clock import CUT_SHORT
from ...messages import Do, Message
from ...shop.equipment import FIXED
from ...shop.names import selected
from ...shop.operations import Floats
from ...wording import counted, listing
from . import tables
from .assessment import Assessment
from .placement import NOT_TAKEN, Placement, capacities_of
from .placing import overloaded
from .rules import ROUNDING, Bools, ratio
from .verdicts import percent

MOST_NAMED = 6  # A sentence names at most this many machines or cells.
UNEVEN_LOAD = 1.3  # A machine with this many times its type's average load is pointed out.
MOSTLY = 0.8  # A product is at home in a cell that makes this share of it.
NOTABLE = 0.05  # A share of the quantity from this size on is worth a sentence.


def findings(assessment: Assessment) -> Iterator[Message]:
    """The findings, the most important first."""
    placement = assessment.placement
    yield from _faults(assessment)
    yield from _machines_in_no_cell(placement)
    yield from _pilot(assessment)
    yield from _moves(placement)
    yield from _capacities(placement)
    yield from _uneven_loads(placement)
    yield from _obstacle(assessment)
    yield from _doubts(assessment)
    yield from _changes(placement)
    yield from _scattered_products(placement)
    yield from _left_out(placement)
    yield from _origin(assessment)


def _faults(assessment: Assessment) -> Iterator[Message]:
    cells_by_fault: dict[str, list[str]] = {}
    for cell, fault in enumerate(assessment.placement.faults(assessment.max_size), 1):
        if fault:
            cells_by_fault.setdefault(fault, []).append(str(cell))
    for fault, cells in list(cells_by_fault.items())[:MOST_NAMED]:
        if len(cells) == 1:
            yield Message(f"Cell {cells[0]} is not recommended. {fault}")
        else:
            each = fault.replace("It ", "Each ", 1)
            yield Message(f"Cells {listing(cells)} are not recommended. {each}")
    others = [cell for cells in list(cells_by_fault.values())[MOST_NAMED:] for cell in cells]
    if others:
        yield Message(f"These cells are not recommended either: {listing(others)}.")


def _pilot(assessment: Assessment) -> Iterator[Message]:
    if assessment.pilot is None or assessment.placement.n_cells == 1:
        return
    table = assessment.cell_table
    cell = table.loc[assessment.pilot]
    opening = "If you try cells at all, begin with" if assessment.is_in_doubt else "Begin with"
    sentences = (
        f"{opening} cell {assessment.pilot}, as a pilot. Its {counted(cell['size'], 'machine')} "
        f"would own {counted(cell['parts'], 'part')} and {percent(cell['share'])} of the "
        f"quantity, and {percent(cell['own_work'])} of their work would be for those parts."
    )
    largest = table["share"].idxmax()
    if table.loc[largest, "share"] > cell["share"]:
        drawback = _drawback(table.loc[largest], cell)
        sentences += f" Cell {largest} owns more, but {drawback}."
    yield Message(sentences)


def _drawback(cell: pd.Series, pilot: pd.Series) -> str:
    """Why a row of the cell table is not the pilot, although it owns more."""
    if not cell["recommended"]:
        return "it is not recommended"
    if cell["utilization"] > 1 + ROUNDING:
        return "it is overloaded"
    if cell["share"] * cell["own_work"] < pilot["share"] * pilot["own_work"]:
        return f"{percent(1 - cell['own_work'])} of its work would be for other parts"
    return "more of its machines are uncertain"


def _machines_in_no_cell(placement: Placement) -> Iterator[Message]:
    names = [tables.called("machine", name) for name in placement.shop.machines]
    visiting = ratio(placement.visiting, placement.shop.arrays.quantity.sum())
    busiest = np.argsort(-visiting, kind="stable")
    shared = [f"{names[m]} ({percent(visiting[m])})" for m in busiest if placement.shared[m]]
    if shared:
        yield Message(
            "These machines are shared, each with the share of the quantity that visits it: "
            f"{listing(shared, MOST_NAMED)}."
        )
    stays = placement.named(placement.machines[:, 0] * ~placement.shared)
    if placement.n_cells and stays:
        labels = listing(tables.labels(stays), MOST_NAMED)
        yield Message(f"The job shop keeps {counted(sum(stays.values()), 'machine')}: {labels}.")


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
    sentence = f"Of the plant's {counted(moves.total, 'move')}, {_and(shares)}."
    if moves.between_cells and moves.to_shared:
        sentence += f" In all, {percent(moves.share('crossing'))} cross a border."
    yield Message(sentence)


def _capacities(placement: Placement) -> Iterator[Message]:
    """The overloaded stations, or else the busiest."""
    each = ratio(placement.loads, placement.machines)
    utilization = ratio(each, capacities_of(placement.shop)[:, None])
    over = _stations_by(utilization, overloaded(placement))
    if over:
        loads = [f"{_name(placement, at)} ({percent(utilization[at])})" for at in over]
        yield Message(f"The load is above the capacity of {listing(loads, MOST_NAMED)}.")
    elif utilization.any():
        at = _stations_by(utilization, utilization > 0)[0]
        yield Message(
            f"The busiest machine is {_name(placement, at)}, at {percent(utilization[at])} of its "
            "capacity."
        )
    elif placement.shop.operation_loads is not None and placement.n_cells and each.any():
        at = _stations_by(each, each > 0)[0]
        if placement.shared[at[0]]:
            yield Message(
                f"No machine has more load than the shared {_name(placement, at)}, and the cells "
                "will not relieve it."
            )


def _uneven_loads(placement: Placement) -> Iterator[Message]:
    """Machines whose capacity is not known, and that get more than their share of the work."""
    each = ratio(placement.loads, placement.machines)
    average = ratio(placement.loads.sum(axis=1), placement.machines.sum(axis=1))
    over_average = ratio(each, average[:, None]) * np.isinf(capacities_of(placement.shop))[:, None]
    uneven = [
        f"{_name(placement, at)} ({over_average[at]:.1f} times as much)"
        for at in _stations_by(each, over_average >= UNEVEN_LOAD)
    ]
    if uneven:
        yield Message(
            "Some machines would get more work than the average of their type: "
            f"{listing(uneven, MOST_NAMED)}.",
            Do("Check that they have time for it."),
        )


def _stations_by(values: Floats, chosen: Bools) -> list[tuple[int, int]]:
    """The type and the cell of each chosen station, the one with the largest value first."""
    stations = [(machine, cell) for machine, cell in np.argwhere(chosen).tolist()]
    return sorted(stations, key=lambda at: -values[at])


def _name(placement: Placement, station: tuple[int, int]) -> str:
    machine, cell = station
    name = tables.called("machine", placement.shop.machines[machine])
    if cell:
        return f"{name} in cell {cell}"
    return f"{name} in the job shop" if placement.machines[machine, 1:].any() else name


def _obstacle(assessment: Assessment) -> Iterator[Message]:
    """The machine that alone keeps the most quantity out of the cells."""
    by_machine = assessment.near_misses.groupby("machine")["quantity"].agg(["sum", "size"])
    if by_machine.empty:
        return
    machine = by_machine["sum"].idxmax()
    quantity, n_parts = by_machine.loc[machine]
    share = float(ratio(quantity, assessment.placement.shop.arrays.quantity.sum()))
    if share >= NOTABLE:
        name = tables.called("machine", str(machine))
        yield Message(
            f"One operation on {name} is all that keeps {counted(n_parts, 'part')} "
            f"({percent(share)} of the quantity) out of the cells.",
            Do("Ask whether another machine could do it, or whether this one should be shared."),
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
        yield Message(
            "The families are no chance: in shuffled routings, the search finds much less."
        )
    if evidence.beats_chance is False:
        yield Message(
            "The cells may be chance: in routings that were shuffled at random, the search finds "
            "cells that are not much worse."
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
    if placement.bought:
        bought = listing(tables.labels(placement.bought), MOST_NAMED)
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


def _scattered_products(placement: Placement) -> Iterator[Message]:
    """Products of which no one cell owns most of the orders that cells own."""
    if placement.shop.part_products is None:
        return
    owned = tables.part_table(placement).assign(share=placement.part_shares).query("cell > 0")
    by_cell = owned.groupby(["product", "cell"])["share"].sum().groupby("product")
    total = by_cell.sum()
    scattered = total[(total >= NOTABLE) & (by_cell.max() < MOSTLY * total)]
    if len(scattered):
        names = listing(scattered.sort_values(ascending=False, kind="stable").index, MOST_NAMED)
        yield Message(
            f"The orders for these products would be made in more than one cell: {names}.",
            Do("Check that each of those cells could have the tools and fixtures for them."),
        )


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
        sentence = f"The cells come from {evidence.method}."
        others = [
            f"{each.method} ({counted(each.cells, 'cell')}, {percent(each.in_one_cell)} owned)"
            for each in evidence.tried[1:]
        ]
        if others:
            sentence += f" Also tried: {'; '.join(others)}."
        if any(each.in_one_cell > evidence.tried[0].in_one_cell for each in evidence.tried):
            sentence += " The winner owns less, but it owns more beyond chance for its size."
        yield Message(sentence)
    if evidence.cut_short:
        yield CUT_SHORT


def _and(phrases: list[str]) -> str:
    *others, last = phrases
    return f"{', '.join(others)}, and {last}" if others else last
