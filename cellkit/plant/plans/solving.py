"""Search and proof in turn, from the quickest to the most thorough."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from ...optimize.clock import Clock
from ...optimize.problem import Problem
from ...optimize.search import search
from ...shop.operations import Ints
from . import bounds
from .model import NO_PLAN, Model, Portion, Solution
from .program import MAX_CHOICES, program
from .routing import solution
from .search import capped_search, free_search, shaken

_EFFORTS = (1, 4, 16)
_EASY = 200  # operations × cells, up to which a proof is quicker than a thorough search
_TOLERANCE = 1e-7  # what HiGHS can tell apart, as a share of the moves


def solve(
    model: Model, known: Solution, rng: np.random.Generator, clock: Clock, proof: bool
) -> tuple[Solution, float]:
    """A plan at least as good as `known`, and a bound: its moves if proven, infinite if none is."""
    free = replace(model, capped=False)
    start = (
        known.machines
        if known is not NO_PLAN
        else _first(free, rng, Portion(clock, 0.3 if model.capped else 0.7))
    )
    loose, bound = _free(free, start, rng, Portion(clock, 0.2 if model.capped else 1))
    best = loose
    if model.capped:
        best = _best(known, solution(model, loose.machines, loose.cell))
        choices = len(model.work.kind) * model.n_cells
        if choices <= _EASY and loose.beats(best):
            best = _best(best, capped_search(model, loose, 5, rng, Portion(clock, 0.1))[0])
            best, bound = _proved(model, best, bound, Portion(clock, 0.5))
            if bound >= best.moves:
                return best, best.moves
        share = 0.75 if choices <= MAX_CHOICES else 1
        best = _capped(model, loose, best, rng, Portion(clock, share))
        if best is NO_PLAN or (proof and (loose.beats(best) or bound < best.moves)):
            best, bound = _proved(model, best, bound, Portion(clock, 1))
    return _thrifty(model, best), min(bound, best.moves)


def _best(*found: Solution) -> Solution:
    best = found[0]
    for other in found[1:]:
        best = other if other.beats(best) else best
    return best


def _thrifty(model: Model, best: Solution) -> Solution:
    """The plan without purchases that save nothing, which a search cut short may still hold."""
    bought = best.machines.T * (best is not NO_PLAN and best.machines.sum(axis=1) > model.least)
    for cell, kind in np.argwhere(bought).repeat(bought[bought > 0], axis=0):
        fewer = best.machines.copy()
        fewer[kind, cell] -= 1
        if model.free_moves(model.masks(fewer[..., None]))[0] <= best.moves * (1 + 1e-15):
            best = _best(best, solution(model, fewer, best.cell if model.capped else None))
    return best


def _first(model: Model, rng: np.random.Generator, clock: Clock) -> Ints:
    """An allowed placement. In a large shop, copies share their kind's traffic and are grouped."""
    work, m, k = model.work, len(model.least), model.n_cells
    machines = model.filled(np.zeros((m, k), np.int64))
    kind, cell = np.divmod(np.repeat(np.arange(m * k), machines.ravel()), k)
    if len(kind) > 30 and not clock.expired():
        traffic = work.traffic(work.amount, m) / np.outer(*[machines.sum(axis=1)] * 2)
        nodes, none = traffic[kind][:, kind], np.zeros((0, 2), np.int64)
        problem = Problem(nodes, np.ones_like(kind), none, k, model.min_size, model.max_size)
        cell = search(problem, [cell], rng, clock)
    return np.bincount(kind * k + cell, minlength=m * k).reshape(m, k)


def _free(
    model: Model, start: Ints, rng: np.random.Generator, clock: Clock
) -> tuple[Solution, float]:
    """The best plan if capacity is no object, and its bound."""
    size, bound = int(start.sum()), bounds.neighbour_bound(model) * (1 - 1e-12)
    best = free_search(model, start, size, rng, clock)
    for effort in _EFFORTS:
        for turn in range(effort - 1):
            if not clock.expired() and best[:2] > (0, 0):
                start = shaken(model, best.machines, min(size, 40) // (1 + turn % 3), rng)
                best = _best(best, free_search(model, start, 2 * size, rng, clock))
        better, _, rest = bounds.branch(model, best, effort**2, clock)
        best = solution(model, model.filled(better[0])) if len(better) else best
        bound = max(bound, min(rest, best.moves))
        if rest > best.moves or (rest == best.moves and not best.outlay):
            break
    return best, bound


def _capped(
    model: Model, start: Solution, best: Solution, rng: np.random.Generator, clock: Clock
) -> Solution:
    """The best plan within the capacities that a search finds. HiGHS reroutes its best places."""
    loose, size, failures = start, int(start.machines.sum()), 0
    while failures < size // 4 + 1 and loose.beats(best) and not clock.expired():
        found, promising = capped_search(model, start, 3 * size, rng, clock)
        for fixed in [promising] + [found.machines] * (found is not NO_PLAN):
            below = _below(model, _best(best, found))
            found = _best(
                found, program(model, Portion(clock, 0.2), below, within=(fixed, fixed))[0]
            )
        failures = 0 if found.beats(best) else failures + 1
        best = _best(best, found)
        centre = loose if best is NO_PLAN else best
        changes = min(size, 40) // (4, 1, 2)[failures % 3]
        start = centre._replace(machines=shaken(model, centre.machines, changes, rng))
    return best


def _below(model: Model, best: Solution) -> float:
    """The most moves that a better plan can have, as far as HiGHS can tell."""
    return min(best.moves - model.work.exact.step, best.moves * (1 - _TOLERANCE))


def _fine(model: Model, best: Solution) -> bool:
    """Whether HiGHS can see a single move of any part beside all those of `best`."""
    amount = model.work.amount
    finest = model.work.exact.unit or amount[amount > 0].min(initial=math.inf) / 100
    return finest > _TOLERANCE * best.moves


def _proved(model: Model, best: Solution, bound: float, clock: Portion) -> tuple[Solution, float]:
    """Settle the moves by the integer program, and then whether buying less would do.

    Where few placements could win even without capacities, each gets a small program of its own.
    """
    places, hopes, rest = bounds.branch(model, best, 4, Portion(clock, 0.3))
    cases: list[Any] = [
        ((p, p * model.most[:, None]), h) for p, h in zip(places, hopes, strict=True)
    ]
    cases = cases if rest > best.moves or rest == math.inf else [(None, bound)]
    for within, hope in cases:
        if hope <= _below(model, best):
            found, settled = program(model, clock, _below(model, best), within=within)
            best = _best(best, found)
            if not settled:
                return best, max(bound, hope * (best is NO_PLAN or _fine(model, best)))
    for within, hope in cases:
        while best is not NO_PLAN and best.outlay > 0 and hope <= best.moves:
            found = program(model, clock, best.moves * (1 + 1e-9), best.outlay - 1e-4, within)[0]
            if not found.beats(best):
                break
            best = found
    return best, best.moves if best is NO_PLAN or _fine(model, best) else bound
