"""Once the machines stand: which route each part takes, and the cell of each operation."""

from typing import Any, NamedTuple

import numpy as np

from ...optimize.clock import Clock
from ...shop.operations import Floats, Ints
from .model import NO_PLAN, SLACK, Model, Solution, Work


class Settled(NamedTuple):
    """The best that `settle` met for each placement, and the best of all that overloads nothing."""

    score: Floats
    cell: Ints
    toll: Floats
    overloaded: Any
    best: Solution


def cheapest_ways(work: Work, cost: Floats) -> Ints:
    """Each part's cheapest route and cells, by dynamic programming from its last step.

    `cost` is cells × operations × placements, counted in moves of the part. It is used up.
    """
    for step, after in zip(work.steps[-2::-1], work.steps[:0:-1], strict=True):
        ahead = cost[:, after]
        cost[:, step][:, : ahead.shape[1]] += np.minimum(ahead, ahead.min(axis=0) + 1)
    least, cell = cost.min(axis=0), cost.argmin(axis=0)
    stays = (cost <= least + 1).ravel()
    place = np.arange(cell.size).reshape(cell.shape)
    for before, step in zip(work.steps, work.steps[1:], strict=False):
        last = cell[before][: step.stop - step.start]
        np.copyto(cell[step], last, where=stays[last * cell.size + place[step]])
    if len(work.choices) == 1:
        return cell
    total = np.zeros((len(work.owner), cell.shape[1]))
    total[work.steps[0]] = least[work.steps[0]]
    taken = np.take_along_axis(work.choices.T, total[work.choices].argmin(axis=0), axis=1)
    return np.where(taken[work.part] == work.route[:, None], cell, -1)


def moves_of(work: Work, cell: Ints) -> Any:
    return work.amount @ (cell[work.source] != cell[work.target])


def loads_of(model: Model, cell: Ints, group: Ints, n_groups: int) -> Floats:
    """Cells × groups of operations × placements: the load, in machines."""
    n = cell.shape[1]
    place = ((cell + 1) * n_groups + group[:, None]) * n + np.arange(n)
    size = (model.n_cells + 1) * n_groups * n
    sums: Any = np.bincount(place.ravel(), np.repeat(model.work.load, n), size)
    return sums.reshape(-1, n_groups, n)[1:]


def solution(model: Model, machines: Ints, cell: Ints | None = None) -> Solution:
    """A placement with these cells, or else its shortest ways. NO_PLAN if that breaks a limit."""
    work = model.work
    if cell is None:
        cell = cheapest_ways(work, np.where(machines.T > 0, 0.0, np.inf)[:, work.kind, None])[:, 0]
    load = loads_of(model, cell[:, None], work.kind, len(machines))[..., 0].T
    overloaded = model.capped and (load > machines * (1 + SLACK)).any()
    stranded = ((machines[work.kind, cell] < 1) & (cell >= 0)).any()
    if overloaded or stranded or not model.allows(machines[..., None])[0]:
        return NO_PLAN
    moves, outlay = float(moves_of(work, cell)), float(model.outlay(machines))
    return Solution(moves, outlay, machines.astype(np.int64), cell)


class Settler:
    """Fits the work into the capacities of many placements at once.

    In each round some parts take their cheapest way, and pay a toll for any overload that they
    add. The toll of a kind in a cell rises while it is overloaded, so those leave first that lose
    least by it.
    """

    def __init__(self, model: Model, rng: np.random.Generator) -> None:
        work, m = model.work, len(model.least)
        self.model, self.rng = model, rng
        self.own = np.unique(work.part * m + work.kind, return_inverse=True)[1]  # part and kind
        visits = np.bincount(work.kind, minlength=m).clip(1)
        lump = np.bincount(work.kind, work.load, m) / visits  # an average operation's load
        self.lump = np.where(lump > 0, lump, 1)[:, None]
        # The share of the parts that can choose at once, without all rushing to the same room.
        self.few = min(0.5, 6 * model.least.sum() / len(work.kind))
        self.typical = float(np.median(work.quantity[work.quantity > 0]))
        self.ease = (self.typical / np.maximum(work.quantity, 1e-9 * self.typical))[work.part, None]

    def settle(
        self, machines: Any, cell: Ints, toll: Floats, fine: float, shares: Floats, clock: Clock
    ) -> Settled:
        """Start each placement from `cell` and `toll`. An overload scores `fine` typical moves.

        `shares` says how many of the parts choose anew in each round. A share of 0 is for mending:
        a few parts choose, all from where there is an overload, and only while there is one.
        """
        model, work, rng, n = self.model, self.model.work, self.rng, machines.shape[2]
        room = machines.transpose(1, 0, 2) * (1 + SLACK)
        barred = np.where(room > 0, 0, np.inf)[:, work.kind]
        cell, toll = np.repeat(cell[:, None], n, axis=1), np.repeat(toll[..., None], n, axis=2)
        kept = Settled(np.full(n, np.inf), cell.copy(), toll, np.ones(n, bool), NO_PLAN)
        best, outlay = NO_PLAN, model.outlay(machines)
        stranded = np.zeros((len(work.quantity), n), bool)
        lost = np.nonzero((cell >= 0) & (room[cell[:, 0], work.kind] == 0))
        stranded[work.part[lost[0]], lost[1]] = True
        noise = rng.random((model.n_cells, len(work.kind) + 32, n)) * rng.uniform(0, 0.6, n) ** 2
        over = loads_of(model, cell, work.kind, len(machines)) - room
        for turn, share in enumerate(shares):
            cost = self._tolls(cell, over, toll)
            cost += barred
            cost += noise[:, turn % 32 :][:, : len(work.kind)]
            going = (rng.random(stranded.shape) < share) | (stranded & (turn == 0))
            if share == 0:
                crowded = (over[cell[:, 0], work.kind, 0] > 0) & (cell[:, 0] >= 0)
                going[work.part[crowded & (rng.random(len(cell)) < self.few)]] = True
            cell = np.where(going[work.part], cheapest_ways(work, cost), cell)
            over = loads_of(model, cell, work.kind, len(machines)) - room
            excess = np.where(over > 0, over / self.lump + 0.5, 0).sum(axis=(0, 1))
            moves = moves_of(work, cell)
            score = moves + fine * self.typical * excess
            better = score <= kept.score
            for old, new in (kept.score, score), (kept.cell, cell), (kept.overloaded, excess > 0):
                np.copyto(old, new, where=better)
            b = np.lexsort((outlay, moves, excess > 0))[0]
            found = Solution(float(moves[b]), float(outlay[b]), machines[..., b], cell[:, b])
            best = found if excess[b] == 0 and found.beats(best) else best
            toll *= np.where(over > 0, 1 + 1.5 * share + 0.1, 1 - 0.15 * share)
            np.clip(toll, 0.05, 1e30, out=toll)
            if clock.expired() or (share == 0 and best is not NO_PLAN):
                break
        return kept._replace(best=best)

    def _tolls(self, cell: Ints, over: Floats, toll: Floats) -> Floats:
        """What each operation would pay in each cell, were all else to stay where it is."""
        model, work = self.model, self.model.work
        load, lump = work.load[:, None], self.lump[work.kind]
        after = over[:, work.kind]
        after += load * (cell != np.arange(model.n_cells)[:, None, None])
        if len(work.choices) > 1:  # a part that changes its route gives up the present one
            after -= loads_of(model, cell, self.own, self.own.max() + 1)[:, self.own] * (cell < 0)
        cost = ((after > 0) & (after <= load)) * (0.5 * lump)
        cost += np.minimum(np.maximum(after, 0, out=after), load, out=after)
        cost *= toll[:, work.kind]
        cost *= self.ease / lump
        return cost
