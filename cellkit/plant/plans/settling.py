"""Fitting the work into the capacities of many placements at once.

The parts choose their ways in rounds, like drivers who avoid a toll. In each round, some of them
take their cheapest way, and pay a toll for any overload that they add. A station's toll rises for
as long as it is overloaded, so the parts that lose least by leaving are the first to leave.
"""

from typing import NamedTuple

import numpy as np

from ...compare.optimal.clock import Clock
from ...shop.operations import Floats, Ints
from .model import NO_PLAN, SLACK, Model, Solution, better_of
from .routing import cheapest_ways, loads_of, moves_of

# If too many parts choose in one round, they all rush to the same free machine.
_CHOOSERS_PER_MACHINE = 6  # about so many operations for each machine may choose in one round
_MOST_CHOOSING = 0.5  # but never a larger share of the parts than this

_BASE_OVERLOAD = 0.5  # any overload counts as this many average operations, besides its size
_TOLL_RISE = 0.1  # the share by which an overloaded station's toll rises in a round
_TOLL_RISE_PER_SHARE = 1.5  # it rises by this much more, times the share of parts that chose
_TOLL_FALL_PER_SHARE = 0.15  # any other toll falls by this much, times the same share
_LOWEST_TOLL = 0.05  # so that a toll can soon rise again when it is needed
_HIGHEST_TOLL = 1e30  # so that no cost overflows
_SMALLEST_QUANTITY = 1e-9  # as a share of the typical one; a toll is divided by the quantity

_NOISE = 0.6  # a random cost of up to the square of this, in moves, varies the parts' choices
_NOISE_SHIFTS = 32  # the noise is drawn once and shifted by a place each round, which is quicker


class Settled(NamedTuple):
    """The best round of each placement, and the best solution of all that overloads nothing."""

    score: Floats  # of each placement: its moves plus the penalty for its overloads
    cell: Ints  # operations × placements
    toll: Floats  # cells × types × placements, after the last round
    overloaded: np.ndarray  # of each placement
    best: Solution


class Settler:
    """Settles the work of one problem.

    Attributes:
        average_load: Types × 1: the load of an average operation. Overloads are measured in it.
        safe_share: The share of the parts that can choose in the same round.
        typical_quantity: The median quantity of the parts.
    """

    def __init__(self, model: Model, rng: np.random.Generator) -> None:
        work = model.work
        self._model = model
        self._rng = rng
        visits = np.bincount(work.type, minlength=model.n_types).clip(1)
        average = np.bincount(work.type, work.load, model.n_types) / visits
        self.average_load = np.where(average > 0, average, 1)[:, None]
        choosers = _CHOOSERS_PER_MACHINE * model.least.sum()
        self.safe_share = min(_MOST_CHOOSING, choosers / work.n_operations)
        self.typical_quantity = float(np.median(work.quantity[work.quantity > 0]))
        # Costs are counted in moves of the part itself, so a large part feels a toll less.
        quantity = np.maximum(work.quantity, _SMALLEST_QUANTITY * self.typical_quantity)
        self._sensitivity = (self.typical_quantity / quantity)[work.part, None]
        part_and_type = work.part * model.n_types + work.type
        self._part_and_type = np.unique(part_and_type, return_inverse=True)[1]

    def settle(
        self,
        placements: np.ndarray,
        cell: Ints,
        toll: Floats,
        penalty: float,
        shares: Floats,
        clock: Clock,
    ) -> Settled:
        """Let the parts choose their ways in each placement, for one round for each share.

        Args:
            placements: Types × cells × placements.
            cell: The cell of each operation at the start, in every placement.
            toll: Cells × types: the tolls at the start.
            penalty: What an overload of one average operation adds to the score, counted in moves
                of a typical part.
            shares: The share of the parts that choose in each round. A share of 0 repairs a single
                placement: only a few parts choose, all from overloaded stations, and the rounds
                end as soon as nothing is overloaded.
            clock: The time limit.
        """
        model = self._model
        work = model.work
        n_placements = placements.shape[2]
        room = placements.transpose(1, 0, 2) * (1 + SLACK)
        barred = np.where(room > 0, 0, np.inf)[:, work.type]
        outlay = model.outlay(placements)
        stranded = self._stranded(cell, room)
        noise = self._noise(n_placements)

        cell = np.repeat(cell[:, None], n_placements, axis=1)
        toll = np.repeat(toll[..., None], n_placements, axis=2)
        overload = loads_of(model, cell, work.type, model.n_types) - room
        best_score = np.full(n_placements, np.inf)
        best_cell = cell.copy()
        overloaded = np.ones(n_placements, bool)
        best = NO_PLAN
        for turn, share in enumerate(shares):
            cost = self._tolls(cell, overload, toll)
            cost += barred
            cost += noise[:, turn % _NOISE_SHIFTS :][:, : work.n_operations]
            choosing = self._choosing(cell, overload, share)
            if turn == 0:
                choosing |= stranded
            cell = np.where(choosing[work.part], cheapest_ways(work, cost), cell)

            overload = loads_of(model, cell, work.type, model.n_types) - room
            excess = self._excess(overload)
            moves = moves_of(work, cell)
            score = moves + penalty * self.typical_quantity * excess
            improved = score <= best_score
            np.copyto(best_score, score, where=improved)
            np.copyto(best_cell, cell, where=improved)
            np.copyto(overloaded, excess > 0, where=improved)
            top = np.lexsort((outlay, moves, excess > 0))[0]
            if excess[top] == 0:
                machines = placements[..., top]
                found = Solution(float(moves[top]), float(outlay[top]), machines, cell[:, top])
                best = better_of(best, found)

            _adjust_tolls(toll, overload, share)
            repaired = share == 0 and best is not NO_PLAN
            if clock.expired() or repaired:
                break
        return Settled(best_score, best_cell, toll, overloaded, best)

    def _stranded(self, cell: Ints, room: Floats) -> np.ndarray:
        """Parts × placements: whether the part starts at a station that is no longer there."""
        work = self._model.work
        operation, placement = np.nonzero((cell >= 0)[:, None] & (room[cell, work.type] == 0))
        stranded = np.zeros((len(work.quantity), room.shape[2]), bool)
        stranded[work.part[operation], placement] = True
        return stranded

    def _noise(self, n_placements: int) -> Floats:
        """A small random cost for each operation in each cell. Its strength varies by placement."""
        model = self._model
        shape = (model.n_cells, model.work.n_operations + _NOISE_SHIFTS, n_placements)
        return self._rng.random(shape) * self._rng.uniform(0, _NOISE, n_placements) ** 2

    def _choosing(self, cell: Ints, overload: Floats, share: float) -> np.ndarray:
        """Parts × placements: whether the part chooses its way in this round."""
        work = self._model.work
        choosing = self._rng.random((len(work.quantity), cell.shape[1])) < share
        if share == 0:
            crowded = (overload[cell[:, 0], work.type, 0] > 0) & (cell[:, 0] >= 0)
            drawn = self._rng.random(work.n_operations) < self.safe_share
            choosing[work.part[crowded & drawn]] = True
        return choosing

    def _excess(self, overload: Floats) -> Floats:
        """The total overload of each placement, in average operations."""
        counted = np.where(overload > 0, overload / self.average_load + _BASE_OVERLOAD, 0)
        return counted.sum(axis=(0, 1))

    def _tolls(self, cell: Ints, overload: Floats, toll: Floats) -> Floats:
        """What each operation would pay in each cell, if all other work stayed where it is."""
        model = self._model
        work = model.work
        load = work.load[:, None]
        average = self.average_load[work.type]
        is_elsewhere = cell != np.arange(model.n_cells)[:, None, None]
        after = overload[:, work.type]  # the station's overload with this operation in it
        after += load * is_elsewhere
        if work.has_choice:  # a part that changes its route gives up the present one
            group = self._part_and_type
            given_up = loads_of(model, cell, group, group.max() + 1)[:, group]
            after -= given_up * (cell < 0)
        starts_overload = (after > 0) & (after <= load)
        cost = starts_overload * (_BASE_OVERLOAD * average)
        np.maximum(after, 0, out=after)
        cost += np.minimum(after, load, out=after)  # the overload that is this operation's own
        cost *= toll[:, work.type]
        cost *= self._sensitivity / average
        return cost


def _adjust_tolls(toll: Floats, overload: Floats, share: float) -> None:
    """Raise the tolls of overloaded stations and lower the others, in place."""
    rise = 1 + _TOLL_RISE_PER_SHARE * share + _TOLL_RISE
    fall = 1 - _TOLL_FALL_PER_SHARE * share
    toll *= np.where(overload > 0, rise, fall)
    np.clip(toll, _LOWEST_TOLL, _HIGHEST_TOLL, out=toll)
