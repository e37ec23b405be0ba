"""Tabu search over placements: machines move, swap, and are bought and given back."""

from typing import Any

import numpy as np

from ...optimize.clock import Clock
from ...shop.operations import Ints
from .model import NO_PLAN, Model, Portion, Solution
from .routing import Settler, solution

_DRAWS = 800  # changes drawn in a step; a large shop gets fewer
_STEP_WORK = 20_000_000  # operations × placements in a step
_SETTLE_WORK = 40_000  # the same, times the cells, in a round with capacities
_MANY = 40  # from this many machines on, a step makes several changes


def neighbours(model: Model, machines: Ints, rng: np.random.Generator) -> Any:
    """Allowed placements that differ by one change, and perhaps by a machine that makes way."""
    m, k = machines.shape
    n = int(np.clip(_STEP_WORK // (len(model.work.kind) + 8 * m * k), 8, _DRAWS))
    home, kinds = np.divmod(np.repeat(np.arange(m * k), machines.T.ravel()), m)
    size, each = machines.sum(axis=0), np.arange(n)
    spare = np.flatnonzero((machines.sum(axis=1) > model.least)[kinds])
    for_sale = np.flatnonzero(model.most > model.least)
    way = rng.random(n)
    sells = (way < 0.3) & (len(spare) > 0)
    buys = (way > 0.05) & (way < 0.4) & (len(for_sale) > 0)
    one, to = rng.integers(len(kinds), size=n), rng.integers(k, size=n)
    one[sells] = rng.choice(spare, sells.sum())
    kind = kinds[one]
    kind[buys] = rng.choice(for_sale, buys.sum())
    leaves, enters = sells | ~buys, buys | ~sells
    other = (size.cumsum() - size)[to] + rng.integers(size[to])
    back = np.where(rng.random(n) < 0.75, home[one], rng.integers(k, size=n))
    yields = enters & ((size[to] == model.max_size) | (rng.random(n) < 0.5))
    yields &= ~leaves | (to != home[one])

    near = np.repeat(machines.astype(np.int16)[..., None], n, axis=2)
    near[kinds[one], home[one], each] -= leaves
    near[kind, to, each] += enters
    near[kinds[other], to, each] -= yields
    near[kinds[other], back, each] += yields
    code = rng.integers(2**60, size=(m, k))
    change = enters * code[kind, to] - leaves * code[kinds[one], home[one]]
    change += yields * (code[kinds[other], back] - code[kinds[other], to])
    change, distinct = np.unique(change * model.allows(near), return_index=True)
    return near.take(distinct[change != 0], axis=2)


def shaken(model: Model, machines: Ints, changes: int, rng: np.random.Generator) -> Ints:
    """The placement after some changes at random."""
    for _ in range(changes):
        near = neighbours(model, machines, rng)
        machines = near[..., 0] if near.size else machines
    return machines


class _Memory:
    """Keeps a search from undoing its last changes, and quiet machines from taking every turn."""

    def __init__(self, machines: Ints, longest: int, rng: np.random.Generator) -> None:
        self.wait, self.turns, self.rng = np.zeros(machines.shape), np.zeros(len(machines)), rng
        self.longest = longest  # a change is tabu for fewer steps than this

    def judge(self, machines: Ints, near: Any) -> tuple[Any, Any]:
        """Which changes are tabu, and how often their kinds have changed."""
        changed = near != machines.astype(near.dtype)[..., None]
        return changed[self.wait > 0].any(axis=0), self.turns @ changed.any(axis=1)

    def note(self, before: Ints, after: Ints) -> None:
        self.wait -= 1
        self.wait[after != before] = self.rng.integers(1, self.longest)
        self.turns += (after != before).any(axis=1)


def free_search(
    model: Model, machines: Ints, patience: int, rng: np.random.Generator, clock: Clock
) -> Solution:
    """The best plan without capacities that is met before `patience` steps bring no better."""

    def moves_of(placements: Any) -> Any:
        return model.free_moves(model.masks(placements))

    best, memory, idle = machines, _Memory(machines, 4 + min(machines.sum() // 5, 8), rng), 0
    record = moves_of(machines[..., None])[0], model.outlay(machines)
    while idle < patience and record > (0, 0) and not clock.expired():
        idle += 1
        if not (near := neighbours(model, machines, rng)).size:
            continue
        moves, outlay = moves_of(near), model.outlay(near)
        tabu, turns = memory.judge(machines, near)
        tabu &= moves >= record[0]
        score = moves + turns * (0.02 * record[0] / machines.sum()) * (moves >= record[0])
        order = np.lexsort((outlay, score, tabu))
        chosen, reached = near[..., order[0]], moves[order[0]]
        for also in order[1:20] if machines.sum() >= _MANY and reached < record[0] else ():
            both = (chosen + near[..., also] - machines)[..., None]
            if model.allows(both)[0] and (fewer := moves_of(both)[0]) < reached:
                chosen, reached = both[..., 0], fewer
        memory.note(machines, chosen)
        machines = chosen
        if (reached, model.outlay(machines)) < record:
            best, record, idle = machines, (reached, model.outlay(machines)), 0
            memory.turns[:] = 0
    return solution(model, best)


def capped_search(
    model: Model, start: Solution, patience: int, rng: np.random.Generator, clock: Clock
) -> tuple[Solution, Ints]:
    """The same with capacities, and the most promising placement. `start` may be overloaded."""
    work, settler = model.work, Settler(model, rng)
    width = int(np.clip(_SETTLE_WORK // (len(work.kind) * model.n_cells), 4, 40))
    machines, toll, fine = start.machines, np.full(start.machines.T.shape, 0.3), 1.0
    alone, cooling = machines[..., None], np.geomspace(0.5, settler.few / 15, 60)
    settled = settler.settle(alone, start.cell, toll, 1e6, cooling, Portion(clock, 0.5))
    if settled.best is NO_PLAN:
        left = settled.cell[:, 0], settled.toll[..., 0]
        settled = settler.settle(alone, *left, 1e6, np.zeros(int(10 / settler.few)), clock)
    # Settling is itself somewhat random, so a long memory would only drive the search away.
    best, memory, idle, b = settled.best, _Memory(machines, 3, rng), 0, 0
    promise, promising = np.inf, machines
    while idle < patience and best[:2] > (0, 0) and not clock.expired():
        idle += 1
        cell, toll = settled.cell[:, b], np.minimum(settled.toll[..., b], 4 * fine)
        near = neighbours(model, machines, rng)
        tabu, turns = memory.judge(machines, near)
        hope = model.free_moves(model.masks(near))
        hope += settler.typical * rng.exponential(1.0, len(hope))
        if len(work.choices) > 1:  # the routes taken may need machines that `least` does not
            load = np.bincount(work.kind, work.load * (cell >= 0), len(machines))
            lack = np.maximum(load[:, None] - near.sum(axis=1), 0) / settler.lump
            hope += fine * settler.typical * lack.sum(axis=0)
        tried = np.lexsort((hope, tabu))[:width]
        near = np.dstack([near[..., tried], machines])
        settled = settler.settle(
            near, cell, toll, fine, settler.few * np.geomspace(1, 0.5, 6), clock
        )
        if settled.best.beats(best):
            best, idle, memory.turns[:] = settled.best, 0, 0
        score = settled.score[:-1] + turns[tried] * (0.004 * settled.score.min() / machines.sum())
        b = int(np.lexsort((model.outlay(near)[:-1], score))[0]) if len(score) else 0
        memory.note(machines, near[..., b])
        machines = near[..., b]
        fine = float(np.clip(fine * (1.1 if settled.overloaded[b] else 0.9), 0.1, 1e6))
        if settled.score[b] < promise:
            promise, promising = settled.score[b], machines
    return best, promising
