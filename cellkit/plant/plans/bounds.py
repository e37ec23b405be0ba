"""Bounds on a plan's moves that leave capacities aside, and so hold with them too."""

import math
from typing import Any

import numpy as np

from ...optimize.clock import Clock
from .model import Model, Solution

_MAX_CELLS = 12  # every set of cells is listed
_WORK = 25_000_000  # operations × partial placements × kinds, at an effort of 1
_MOST = 300  # placements returned
_CHUNK = 4_000_000  # operations × placements at a time


def neighbour_bound(model: Model) -> float:
    """At best, a kind's machines share their cells with as many of its busiest neighbours as fit.

    Only parts with one route count, and each purchase is taken to help the kind that gains most.
    """
    work, m = model.work, len(model.least)
    ranked = np.sort(work.traffic(work.amount * work.forced[work.target], m))[:, ::-1]
    reach = max(model.max_size - 1, 1)
    served = np.add.reduceat(ranked, np.arange(0, m, reach), axis=1)  # by each further machine
    further = np.arange(served.shape[1])
    lost = served[further >= model.most[:, None]].sum()
    helped = np.sort(served[(further >= model.least[:, None]) & (further < model.most[:, None])])
    return float(lost + helped[::-1][(model.most - model.least).max() :].sum()) / 2


def branch(model: Model, best: Solution, effort: int, clock: Clock) -> tuple[Any, Any, float]:
    """The placements that could beat `best`, their moves, and a bound on any that are left out.

    A placement here only says whether a kind stands in a cell, and the best comes first.
    The kinds get their sets of cells in turn, the busiest first. Until then a kind is taken to
    stand in every cell with room, which can only spare moves. Where more partial placements could
    still beat `best` than the `effort` allows, the worst are dropped.
    """
    work, k, m = model.work, model.n_cells, len(model.least)
    nothing = np.zeros((0, m, k), np.int64), np.zeros(0)
    if k > _MAX_CELLS:
        return *nothing, 0
    each = sum(math.comb(k, n + 1) for n in range(model.most.max())) * (len(work.kind) + 200) * m
    width = max(effort * _WORK // each, 1)
    sets = np.arange(1, 2**k).astype(model.bits.dtype)
    member = (sets & model.bits[:, None] > 0).astype(np.int16)  # cells × sets
    # Of two cells that are alike so far, the second gets a kind only if the first does.
    skips, splits = sets >> 1 & ~sets, sets >> 1 ^ sets
    order = np.argsort(-np.bincount(work.kind, work.quantity[work.part], m), kind="stable")
    masks, size = np.zeros((m, 1), sets.dtype), np.zeros((k, 1), np.int16)
    alike, bought = sets[-1:] >> 1, np.zeros((3, 1))  # as machines, money and outlay
    terms = np.array([np.ones(m), model.price, model.thrift])
    bought += (terms @ (model.least - model.on_hand))[:, None]
    bound, moves = np.inf, np.zeros(1)
    for depth, kind in enumerate(order):
        options, later = np.flatnonzero(member.sum(axis=0) <= model.most[kind]), order[depth + 1 :]
        more = np.maximum(member.sum(axis=0) - model.least[kind], 0)
        found: list[Any] = []
        chunk = max(_CHUNK // (len(options) * (len(work.kind) + 200)), 1)
        for first in range(0, len(moves), chunk):
            if clock.expired():
                return *nothing, min(bound, moves.min())
            old, new = np.nonzero(alike[first : first + chunk, None] & skips[options] == 0)
            old, new = old + first, options[new]
            sizes = size[:, old] + member[:, new]
            buys = bought[:, old] + terms[:, kind, None] * more[new]
            total = model.on_hand.sum() + buys[0]
            unplaced = total - sizes.sum(axis=0)
            fill = np.maximum(np.maximum(model.min_size - sizes, 0).sum(axis=0) - unplaced, 0)
            paid = buys + terms[:, model.cheapest, None] * fill
            fits = (sizes.max(axis=0) <= model.max_size) & (total <= k * model.max_size)
            fits &= model.affords(paid[1]) & (fill <= (model.most - model.least).max())
            old, new, sizes, buys, paid = (
                a.compress(fits, axis=-1) for a in (old, new, sizes, buys, paid)
            )
            tried = masks.take(old, axis=1)
            tried[kind] = sets[new]
            tried[later] = model.bits @ (sizes < model.max_size)
            value = model.free_moves(tried)
            thriftier = (value == best.moves) & (paid[2] < best.outlay - 1e-9)
            grown = value, paid[2], tried, sizes, alike[old] & ~splits[new], buys
            found.append([a.compress((value < best.moves) | thriftier, axis=-1) for a in grown])
            if first + chunk >= len(moves) or sum(len(f[0]) for f in found) > 2 * width:
                joined = [np.concatenate(arrays, axis=-1) for arrays in zip(*found, strict=True)]
                ranked = np.lexsort(joined[1::-1])
                bound = joined[0][ranked[width:]].min(initial=bound)
                found = [[a.take(ranked[:width], axis=-1) for a in joined]]
        moves, _, masks, size, alike, bought = found[0]
        if not len(moves):
            return *nothing, bound
    return (
        (masks.T[:_MOST, :, None] & model.bits > 0) * 1,
        moves[:_MOST],
        moves[_MOST:].min(initial=bound),
    )
