"""Tabu search over placements, without capacities and with them.

Each step draws many small changes and makes the best, even if it is worse than making none. A
station that has just changed is *tabu* for a few steps, which keeps the search from turning back.

Without capacities, a placement's moves are quick to count exactly. With them, the work must be
settled into the placement first. That is slow, so it is done only for the changes that look best
without capacities. The search may pass through overloaded placements, at a penalty that rises
while it is overloaded and falls while it is not.
"""

from typing import NamedTuple

import numpy as np

from ...compare.optimal.clock import Clock
from ...shop.operations import Floats, Ints
from .changes import neighbours
from .model import NO_PLAN, Model, Solution
from .routing import solution
from .settling import Settled, Settler

# Without capacities.
_BASE_TENURE = 4  # a change is tabu for a random number of steps, below this in a tiny shop
_MACHINES_PER_TENURE = 5  # that limit grows by one step for so many machines
_LONGEST_TENURE = 12  # up to this
_FREE_REPEAT_COST = 0.02  # changing a type again costs this share of the moves for each machine
_MANY_MACHINES = 40  # from this many machines on, a step that sets a record makes several changes
_MOST_COMBINED = 20  # it tries to combine so many of the best changes

# With capacities.
_CAPPED_TENURE = 3  # settling is itself random, so a longer memory only drives the search away
_CAPPED_REPEAT_COST = 0.004  # like _FREE_REPEAT_COST
_SETTLE_WORK = 40_000  # operations × cells × placements in one round of settling
_FEWEST_SETTLED = 4  # placements in a step, in however large a shop
_MOST_SETTLED = 40  # and in however small a one
_STEP_SHARES = np.geomspace(1, 0.5, 6)  # of the safe share of parts, in each round of a step
_PENALTY_GROWTH = 1.1  # after a step that ends overloaded
_PENALTY_DECAY = 0.9  # after one that does not
_LOWEST_PENALTY = 0.1
_HIGHEST_PENALTY = 1e6  # at which any overload outweighs all moves
_TOLL_PER_PENALTY = 4  # a step inherits tolls of at most this many times the penalty

# The first settling of a search, in which fewer and fewer parts choose.
_FIRST_TOLL = 0.3
_FIRST_ROUNDS = 60
_FIRST_SHARE = 0.5  # of the parts choose in the first round
_LAST_SHARE_DIVISOR = 15  # the safe share, divided by this, choose in the last
_FIRST_TIME_SHARE = 0.5  # of the time, which leaves some for repairs
_REPAIR_CHANCES = 10  # repairs go on until each crowded part has had about so many chances


class _Record(NamedTuple):
    """How good a placement is. Fewer moves come first, and then the lower outlay."""

    moves: float
    outlay: float


class Searched(NamedTuple):
    """What a search with capacities found."""

    best: Solution  # within the capacities, or NO_PLAN
    promising: Ints  # the placement with the best score, which may have been overloaded


class _Memory:
    """Keeps a search from undoing its last changes, and from changing the same types for ever."""

    def __init__(self, machines: Ints, tenure_limit: int, rng: np.random.Generator) -> None:
        self._tabu_steps = np.zeros(machines.shape)  # how long each station stays tabu
        self._repeats = np.zeros(len(machines))  # how often each type changed since the record
        self._tenure_limit = tenure_limit
        self._rng = rng

    def judge(self, machines: Ints, near: np.ndarray) -> tuple[np.ndarray, Floats]:
        """For each placement in `near`: whether it is tabu, and how often its types changed."""
        changed = near != machines.astype(near.dtype)[..., None]
        is_tabu = changed[self._tabu_steps > 0].any(axis=0)
        return is_tabu, self._repeats @ changed.any(axis=1)

    def note_step(self, before: Ints, after: Ints) -> None:
        """Remember a step from one placement to the next."""
        changed = after != before
        self._tabu_steps -= 1
        self._tabu_steps[changed] = self._rng.integers(1, self._tenure_limit)
        self._repeats += changed.any(axis=1)

    def note_record(self) -> None:
        """Start counting the changes of each type anew."""
        self._repeats[:] = 0


def free_search(
    model: Model, machines: Ints, patience: int, rng: np.random.Generator, clock: Clock
) -> Solution:
    """The best solution found if capacities are ignored.

    Args:
        model: The problem.
        machines: An allowed placement to start from.
        patience: The search ends after so many steps without a new record.
        rng: The source of random numbers.
        clock: The time limit.
    """
    tenure_limit = min(_BASE_TENURE + machines.sum() // _MACHINES_PER_TENURE, _LONGEST_TENURE)
    memory = _Memory(machines, tenure_limit, rng)
    best = machines
    record = _Record(model.free_moves(machines[..., None])[0], model.outlay(machines))
    idle_steps = 0
    while idle_steps < patience and record > (0, 0) and not clock.expired():
        idle_steps += 1
        near = neighbours(model, machines, rng)
        if not near.size:
            continue
        moves = model.free_moves(near)
        is_tabu, repeats = memory.judge(machines, near)
        no_record = moves >= record.moves  # a change that sets a record is never held back
        repeat_cost = _FREE_REPEAT_COST * record.moves / machines.sum()
        score = moves + repeats * repeat_cost * no_record
        ranked = np.lexsort((model.outlay(near), score, is_tabu & no_record))

        chosen = near[..., ranked[0]]
        chosen_moves = moves[ranked[0]]
        if machines.sum() >= _MANY_MACHINES and chosen_moves < record.moves:
            further = near[..., ranked[1:_MOST_COMBINED]] - machines[..., None]
            chosen, chosen_moves = _combined(model, chosen, chosen_moves, further)
        memory.note_step(machines, chosen)
        machines = chosen

        reached = _Record(chosen_moves, model.outlay(machines))
        if reached < record:
            best = machines
            record = reached
            idle_steps = 0
            memory.note_record()
    return solution(model, best)


def _combined(
    model: Model, machines: Ints, moves: float, changes: np.ndarray
) -> tuple[Ints, float]:
    """The placement and its moves, after each of `changes` that is allowed and saves more."""
    for index in range(changes.shape[2]):
        trial = (machines + changes[..., index])[..., None]
        if not model.allows(trial)[0]:
            continue
        trial_moves = model.free_moves(trial)[0]
        if trial_moves < moves:
            machines = trial[..., 0]
            moves = trial_moves
    return machines, moves


def capped_search(
    model: Model, start: Solution, patience: int, rng: np.random.Generator, clock: Clock
) -> Searched:
    """The best solution found within the capacities.

    Args:
        model: The problem.
        start: Where to start. It may be overloaded.
        patience: The search ends after so many steps without a new record.
        rng: The source of random numbers.
        clock: The time limit.
    """
    settler = Settler(model, rng)
    n_settled = int(np.clip(_SETTLE_WORK // model.n_choices, _FEWEST_SETTLED, _MOST_SETTLED))
    shares = settler.safe_share * _STEP_SHARES
    settled = _settle_start(settler, start, clock)
    chosen = 0  # which of the settled placements the search stands on
    machines = start.machines
    memory = _Memory(machines, _CAPPED_TENURE, rng)
    penalty = 1.0
    best = settled.best
    promising = machines
    promising_score = np.inf
    idle_steps = 0
    while idle_steps < patience and not best.is_perfect and not clock.expired():
        idle_steps += 1
        cell = settled.cell[:, chosen]
        toll = np.minimum(settled.toll[..., chosen], _TOLL_PER_PENALTY * penalty)
        near = neighbours(model, machines, rng)
        is_tabu, repeats = memory.judge(machines, near)
        estimate = _estimates(model, settler, near, cell, penalty, rng)
        tried = np.lexsort((estimate, is_tabu))[:n_settled]

        near = np.dstack([near[..., tried], machines])  # the present placement is settled further
        settled = settler.settle(near, cell, toll, penalty, shares, clock)
        if settled.best.beats(best):
            best = settled.best
            idle_steps = 0
            memory.note_record()

        repeat_cost = _CAPPED_REPEAT_COST * settled.score.min() / machines.sum()
        score = settled.score[:-1] + repeats[tried] * repeat_cost
        chosen = int(np.lexsort((model.outlay(near)[:-1], score))[0]) if len(tried) else 0
        memory.note_step(machines, near[..., chosen])
        machines = near[..., chosen]
        penalty *= _PENALTY_GROWTH if settled.overloaded[chosen] else _PENALTY_DECAY
        penalty = float(np.clip(penalty, _LOWEST_PENALTY, _HIGHEST_PENALTY))
        if settled.score[chosen] < promising_score:
            promising = machines
            promising_score = settled.score[chosen]
    return Searched(best, promising)


def _settle_start(settler: Settler, start: Solution, clock: Clock) -> Settled:
    """Settle the first placement thoroughly, and then repair it if it is still overloaded."""
    placement = start.machines[..., None]
    toll = np.full(start.machines.T.shape, _FIRST_TOLL)
    shares = np.geomspace(_FIRST_SHARE, settler.safe_share / _LAST_SHARE_DIVISOR, _FIRST_ROUNDS)
    stage = clock.portion(_FIRST_TIME_SHARE)
    settled = settler.settle(placement, start.cell, toll, _HIGHEST_PENALTY, shares, stage)
    if settled.best is not NO_PLAN:
        return settled
    return _repair(settler, placement, settled.cell[:, 0], settled.toll[..., 0], clock)


def repaired(model: Model, start: Solution, rng: np.random.Generator, clock: Clock) -> Solution:
    """`start` with only those parts sent another way that no longer fit, or else `NO_PLAN`."""
    toll = np.full(start.machines.T.shape, _FIRST_TOLL)
    return _repair(Settler(model, rng), start.machines[..., None], start.cell, toll, clock).best


def _repair(
    settler: Settler, placement: np.ndarray, cell: Ints, toll: Floats, clock: Clock
) -> Settled:
    repairs = np.zeros(int(_REPAIR_CHANCES / settler.safe_share))
    return settler.settle(placement, cell, toll, _HIGHEST_PENALTY, repairs, clock)


def _estimates(
    model: Model,
    settler: Settler,
    near: np.ndarray,
    cell: Ints,
    penalty: float,
    rng: np.random.Generator,
) -> Floats:
    """A quick guess at each placement's score: its moves without capacities, plus some noise."""
    work = model.work
    estimate = model.free_moves(near)
    estimate += settler.typical_quantity * rng.exponential(1.0, len(estimate))
    if work.has_choice:  # the routes now taken may need more machines than the fewest possible
        load = np.bincount(work.type, work.load * (cell >= 0), model.n_types)
        lacking = np.maximum(load[:, None] - near.sum(axis=1), 0) / settler.average_load
        estimate += penalty * settler.typical_quantity * lacking.sum(axis=0)
    return estimate
