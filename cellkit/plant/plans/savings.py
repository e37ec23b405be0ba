"""How a plan's saving is divided among its purchases.

The saving of all the purchases together is known: it is the difference from the best plan that
buys nothing. Each machine type gets a share of it, in proportion to the moves that the plan would
have in addition without that type's purchases. This is done for each half of the parts.
"""

import numpy as np

from ...shop.operations import Floats, Ints
from .model import Model, Solution
from .payback import by_half, fewest_moves_by_part


def savings_by_type(model: Model, found: Solution, saved: Floats | None) -> Floats:
    """Types bought × 2: the moves that each saves on each half of the parts.

    Args:
        model: The problem.
        found: The plan.
        saved: The moves that all purchases together save for each part, or None if there is no plan
            without them. Each type then gets its own effect, or NaN if the loads need it.
    """
    bought = np.flatnonzero(found.machines.sum(axis=1) > model.on_hand).tolist()
    if not bought:
        return np.zeros((0, 2))
    effect = by_half(np.array([_effect(model, found, machine_type) for machine_type in bought]))
    if saved is None:
        effect[(model.least > model.on_hand)[bought]] = np.nan
        return effect
    # On a half where no purchase has an effect of its own, they get equal shares.
    weight = np.where(effect.sum(axis=0) > 0, effect, 1)
    return by_half(saved[None]) * (weight / weight.sum(axis=0))


def _effect(model: Model, found: Solution, machine_type: int) -> Floats:
    """The moves that each part would make in addition, if no machine of this type were bought.

    The machines are taken away one at a time, each from the cell where it is missed least.
    """
    machines = found.machines
    at_first = fewest_moves_by_part(model.work, machines[..., None])[0]
    moves = at_first
    while machines[machine_type].sum() > model.on_hand[machine_type]:
        cells = np.flatnonzero(machines[machine_type])
        trials = np.repeat(machines[..., None], len(cells), axis=2)
        trials[machine_type, cells, np.arange(len(cells))] -= 1
        trial_moves = fewest_moves_by_part(model.work, trials)
        for trial, count in enumerate(trials[machine_type].T):
            trial_moves[trial] += _overflow(model, found, machine_type, count)
        least_missed = trial_moves.sum(axis=1).argmin()
        machines = trials[..., least_missed]
        moves = trial_moves[least_missed]
    return moves - at_first


def _overflow(model: Model, found: Solution, machine_type: int, count: Ints) -> Floats:
    """Each part's moves to other cells, if only `count` machines of the type stood in each cell.

    This is an estimate: if a tenth of a station's load no longer fits, a tenth of the pieces that
    visit it make one more move.
    """
    work = model.work
    visits = (work.type == machine_type) & (found.cell >= 0)
    cell = found.cell[visits]
    load = np.bincount(cell, work.load[visits], model.n_cells)
    is_overloaded = (count > 0) & (load > count)
    share = np.divide(load - count, load, out=np.zeros(model.n_cells), where=is_overloaded)
    return np.bincount(work.part[visits], share[cell], len(work.quantity)) * work.quantity
