"""What each purchase of a plan saves: the difference from a plan that does without it.

With one machine type bought, that is the best plan found that buys nothing. With several, the cells
are planned again for each type, with all the other purchases made. Purchases can help or replace
each other, so their savings need not add up to the saving of them all.

A search may miss the best plan without a purchase, and the saving is then too high. So unless that
plan is proven best, a saving is only an upper limit.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...compare.optimal.clock import Clock
from ...shop.operations import Ints
from .model import NO_PLAN, Model, Solution
from .solving import Bounded, solve, solve_quickly

_SEED = 0


class Alternatives(NamedTuple):
    """For each type that is bought, the best plan found without that purchase, or `NO_PLAN`."""

    plans: list[Bounded]
    was_cut_short: bool


class TotalSaving(NamedTuple):
    """What all the purchases of a plan save together, against the best plan found without any."""

    moves: float  # across the border of a cell; NaN if no plan was found that buys nothing
    money: float  # in each period; NaN also if the cost of a move is not known
    proven: bool  # if not, the true saving may be lower


def plans_without_each(
    model: Model, found: Solution, without_buying: Bounded, seconds: float
) -> Alternatives:
    """The plans that make all the purchases of `found` but one. A lone purchase needs no search.

    Args:
        model: The problem.
        found: The plan.
        without_buying: The best plan found that buys nothing.
        seconds: The time limit for all the searches together.
    """
    bought = np.flatnonzero(found.machines.sum(axis=1) > model.on_hand).tolist()
    if len(bought) == 1:
        return Alternatives([without_buying], was_cut_short=False)
    clock = Clock(seconds)
    plans = []
    for n_done, machine_type in enumerate(bought):
        stage = clock.portion(1 / (len(bought) - n_done))
        plans.append(_without(model, found, machine_type, stage))
    return Alternatives(plans, clock.ran_out)


def _without(model: Model, found: Solution, machine_type: int, clock: Clock) -> Bounded:
    """The best plan found with the machines of `found`, less those bought of one type."""
    counts = found.machines.sum(axis=1)
    counts[machine_type] = model.on_hand[machine_type]
    if (counts < model.least).any() or counts.sum() < model.n_cells * model.min_size:
        return Bounded(NO_PLAN, math.inf)
    # The other purchases count as on hand, so no time goes into looking for a cheaper plan.
    fewer = replace(model, on_hand=counts, least=counts, most=counts)
    start = found._replace(machines=_taken_away(fewer, found, machine_type))
    rng = np.random.default_rng(_SEED)
    nearby = solve_quickly(fewer, start, rng, clock)
    if clock.expired():
        return Bounded(nearby, 0)
    return solve(fewer, nearby, rng, clock, proof=True)


def _taken_away(model: Model, found: Solution, machine_type: int) -> Ints:
    """An allowed placement close to that of `found`, which has too many machines of one type."""
    work = model.work
    machines = found.machines.copy()
    own = machines[machine_type]
    visits = (work.type == machine_type) & (found.cell >= 0)
    pieces = np.bincount(found.cell[visits], work.quantity[work.part[visits]], model.n_cells)
    while own.sum() > model.most[machine_type]:
        cells = np.flatnonzero(own)
        least_used = cells[np.argmin(pieces[cells] / own[cells])]
        own[least_used] -= 1

    # A cell that has become too small takes any machine from the largest.
    while machines.sum(axis=0).min() < model.min_size:
        size = machines.sum(axis=0)
        moved = machines[:, size.argmax()].argmax()
        machines[moved, size.argmax()] -= 1
        machines[moved, size.argmin()] += 1
    return machines
