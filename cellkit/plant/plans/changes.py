"""Small random changes to a placement, from which the searches choose their steps.

A change moves a machine to another cell, buys one, gives back one that was bought, or replaces
one purchase with another. A machine in the cell that is entered may leave it to make room.
"""

from typing import NamedTuple

import numpy as np

from ...shop.operations import Ints
from .model import Model

_MOST_DRAWS = 800  # changes that are drawn for one step
_FEWEST_DRAWS = 8  # in however large a shop
_STEP_WORK = 20_000_000  # between those limits, a step judges so many operations × placements
_ENTRY_WORK = 8  # an entry of a placement costs as much work as so many operations

# A number from 0 to 1 decides what a change does. Where both ranges hold it, one purchase
# replaces another, and where neither does, a machine moves.
_RETURN_BELOW = 0.3
_BUY_ABOVE = 0.05
_BUY_BELOW = 0.4
_MAKE_ROOM_CHANCE = 0.5  # that a machine makes room although its cell is not full
_SWAP_CHANCE = 0.75  # that it then takes the place of the first machine, and not a random one


class _Edit(NamedTuple):
    """For each change that is drawn: how many machines of which type are added to a cell."""

    type: Ints
    cell: Ints
    added: Ints  # 1, 0 or -1


def neighbours(model: Model, machines: Ints, rng: np.random.Generator) -> np.ndarray:
    """Types × cells × placements: distinct, allowed placements that differ by one change."""
    work_each = model.work.n_operations + _ENTRY_WORK * machines.size
    n_draws = int(np.clip(_STEP_WORK // work_each, _FEWEST_DRAWS, _MOST_DRAWS))
    edits = _draw_edits(model, machines, n_draws, rng)

    # Each station gets a random code. Equal changes then have equal sums of codes, and a change
    # that alters nothing has the sum 0.
    code = rng.integers(2**60, size=machines.shape)
    signature = np.zeros(n_draws, np.int64)
    changed = np.repeat(machines.astype(np.int16)[..., None], n_draws, axis=2)
    each = np.arange(n_draws)
    for edit in edits:
        changed[edit.type, edit.cell, each] += edit.added
        signature += edit.added * code[edit.type, edit.cell]
    signature, distinct = np.unique(signature * model.allows(changed), return_index=True)
    return changed.take(distinct[signature != 0], axis=2)


def shaken(model: Model, machines: Ints, n_changes: int, rng: np.random.Generator) -> Ints:
    """The placement after some changes at random."""
    for _ in range(n_changes):
        near = neighbours(model, machines, rng)
        if near.size:
            machines = near[..., 0]
    return machines


def _draw_edits(
    model: Model, machines: Ints, n_draws: int, rng: np.random.Generator
) -> list[_Edit]:
    """Draw the changes. Each consists of four edits, of which some may add nothing."""
    # List the single machines, cell after cell.
    station = np.repeat(np.arange(machines.size), machines.T.ravel())
    cell_of, type_of = np.divmod(station, model.n_types)
    size = machines.sum(axis=0)
    returnable = np.flatnonzero((machines.sum(axis=1) > model.least)[type_of])
    for_sale = np.flatnonzero(model.most > model.least)

    action = rng.random(n_draws)
    returns = (action < _RETURN_BELOW) & (len(returnable) > 0)
    buys = (action > _BUY_ABOVE) & (action < _BUY_BELOW) & (len(for_sale) > 0)
    leaves = returns | ~buys
    enters = buys | ~returns

    leaver = rng.integers(len(type_of), size=n_draws)
    target = rng.integers(model.n_cells, size=n_draws)
    leaver[returns] = rng.choice(returnable, returns.sum())
    source = cell_of[leaver]
    entering_type = type_of[leaver]
    entering_type[buys] = rng.choice(for_sale, buys.sum())

    displaced = (size.cumsum() - size)[target] + rng.integers(size[target])
    swaps = rng.random(n_draws) < _SWAP_CHANCE
    refuge = np.where(swaps, source, rng.integers(model.n_cells, size=n_draws))
    is_full = size[target] == model.max_size
    makes_room = enters & (is_full | (rng.random(n_draws) < _MAKE_ROOM_CHANCE))
    makes_room &= ~leaves | (target != source)
    return [
        _Edit(type_of[leaver], source, np.where(leaves, -1, 0)),
        _Edit(entering_type, target, np.where(enters, 1, 0)),
        _Edit(type_of[displaced], target, np.where(makes_room, -1, 0)),
        _Edit(type_of[displaced], refuge, np.where(makes_room, 1, 0)),
    ]
