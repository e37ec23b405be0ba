"""The highest grouping efficacy, by a population of iterated local searches.

Efficacy is inside / (ones + area − inside). Given a design with efficacy λ, another is better
exactly if it has a higher (1 + λ)·inside − λ·area (Dinkelbach, 1967). That sum splits by part
when the machines stay put, and by machine when the parts do, so the two sides take turns at
choosing their best cells.
"""

import numpy as np
from scipy import sparse
from scipy.optimize import linear_sum_assignment

from ..design.design import Design, build_design
from ..errors import InputError
from ..formation import form_cells
from ..helpers.arguments import whole_number
from ..shop.operations import Floats, Ints
from ..shop.shop import Shop, check_shop
from .clock import CUT_SHORT, Clock, timed

MAX_ENTRIES = 20_000_000  # machines × parts
_POPULATION = 48
_BATCH_ENTRIES = 2_000_000  # the population shrinks to keep its score table this small


def maximize_efficacy(
    shop: Shop, residual: bool = False, seed: int = 0, time_limit: float = 30, progress: bool = True
) -> Design:
    """Search for the design with the highest grouping efficacy, with any number of cells.

    Each cell has a machine and a part, unless `residual` allows cells with only one of the two.
    The result is the best found, not proven. A seed repeats it, unless `time_limit` cuts it short.

    >>> import cellkit as ck
    >>> round(ck.maximize_efficacy(ck.example()).efficacy, 3)
    0.586
    """
    check_shop(shop)
    rng, matrix = np.random.default_rng(whole_number(seed, "seed")), shop.arrays.incidence
    if matrix.shape[0] * matrix.shape[1] > MAX_ENTRIES:
        raise InputError(
            f"The shop's matrix is {matrix.shape[0]:,} × {matrix.shape[1]:,}, and the limit of "
            f"maximize_efficacy is {MAX_ENTRIES:,} entries. Use form_cells or minimize_moves."
        )
    with timed(time_limit, "Maximizing efficacy", progress) as clock:
        search = _Search(matrix, bool(residual), rng, clock)
        cell, family = search.run(form_cells(shop, coefficient="commonality").machine_cell)
    settings = {"residual": bool(residual), "seed": seed, "time_limit": time_limit}
    notes = [CUT_SHORT] * clock.ran_out
    return build_design(shop, "maximize_efficacy", cell, family, settings=settings, notes=notes)


class _Search:
    """Side 0 is the machines and side 1 the parts. Labels are arrays of population × side."""

    def __init__(
        self, matrix: sparse.csc_array, residual: bool, rng: np.random.Generator, clock: Clock
    ) -> None:
        self.sizes, self.ones = matrix.shape, matrix.nnz
        self.rows = matrix.tocsr().astype(np.float32), matrix.T.astype(np.float32)
        self.residual, self.rng, self.clock = residual, rng, clock
        self.slots = min(self.sizes) + residual  # a spare slot is always empty on the smaller side
        self.population = int(
            np.clip(_BATCH_ENTRIES // (self.slots * max(self.sizes)), 1, _POPULATION)
        )

    def run(self, start: Ints) -> tuple[Ints, Ints]:
        counts = self.rng.integers(1, self.slots + 1, (self.population, 1))
        cells = self.rng.integers(0, counts, (self.population, self.sizes[0]))
        cells[0] = start % self.slots
        labels, value = self.descend(0, cells, np.full(self.population, 0.5))
        best, record = [side[value.argmax()].copy() for side in labels], value.max()
        patience, generation, found_at = 20 + min(4 * sum(self.sizes), 400), 0, 0
        while generation - found_at < patience and record < 1 and not self.clock.expired():
            generation += 1
            side = generation % 2
            new_labels, new_value = self.descend(side, self.kick(labels[side]), value)
            slack = 0.003 * self.rng.exponential(size=self.population)
            accept = new_value >= value * (1 - slack)
            value[accept] = new_value[accept]
            for old, new in zip(labels, new_labels, strict=True):
                old[accept] = new[accept]
            if value.max() > record:
                best, record = [side[value.argmax()].copy() for side in labels], value.max()
                found_at = generation
        return best[0], best[1]

    def kick(self, labels: Ints) -> Ints:
        """Move a few members to other cells or to a new one, or scatter a whole cell."""
        rng, (count, size) = self.rng, labels.shape
        rows = np.arange(count)[:, None]
        others = labels[rows, rng.integers(0, size, labels.shape)]
        fresh = self.counts(labels).argmin(axis=1)[:, None]
        targets = np.where(rng.random(labels.shape) < rng.random((count, 1)) - 0.3, fresh, others)
        few = rng.random(labels.shape) < rng.uniform(1, 3 + size / 8, (count, 1)) / size
        one_cell = (labels == others[:, :1]) & (rng.random((count, 1)) < 0.4)
        return np.where(few | one_cell, targets, labels)

    def descend(self, side: int, start: Ints, guess: Floats) -> tuple[list[Ints], Floats]:
        """Let the sides take turns, from `start` on `side`, until the efficacy stops rising."""
        labels = [start, start]
        side = 1 - side
        labels[side], value = self.respond(side, start, guess)
        active = np.arange(len(start))
        while len(active) and not self.clock.expired():
            side = 1 - side
            response, new_value = self.respond(side, labels[1 - side][active], value[active])
            better = new_value > value[active]
            active = active[better]
            labels[side][active], value[active] = response[better], new_value[better]
        return labels, value

    def respond(self, side: int, fixed: Ints, ratio: Floats) -> tuple[Ints, Floats]:
        """The best cells for `side` while the other side keeps `fixed`, and their efficacy."""
        count, members = len(fixed), self.counts(fixed)
        slots = min(int(fixed.max()) + 2, self.slots)
        members = members[:, :slots]
        chosen = np.zeros((fixed.shape[1], count, slots), dtype=np.float32)
        rows = np.arange(count)[:, None]
        chosen[np.arange(fixed.shape[1]), rows, fixed] = 1
        inside = (self.rows[side] @ chosen.reshape(len(chosen), -1)).reshape(-1, count, slots)
        price = (members * (ratio / (1 + ratio))[:, None]).astype(np.float32)
        if not self.residual:
            price[members == 0] = np.inf
        score = inside - price
        labels = score.argmax(axis=2).T.copy()
        if not self.residual:
            lacking = (members > 0) & (self.counts(labels)[:, :slots] == 0)
            for k in np.flatnonzero(lacking.any(axis=1)):  # give each cell a member, at least loss
                used = np.flatnonzero(members[k])
                options = score[:, k, used]
                who, where = linear_sum_assignment(options.max(axis=1)[:, None] - options)
                labels[k, who] = used[where]
        ones = inside[np.arange(self.sizes[side]), rows, labels].sum(axis=1, dtype=np.float64)
        return labels, ones / (self.ones + members[rows, labels].sum(axis=1) - ones)

    def counts(self, labels: Ints) -> Ints:
        """The members of each slot."""
        flat = (labels + self.slots * np.arange(len(labels))[:, None]).ravel()
        return np.bincount(flat, minlength=len(labels) * self.slots).reshape(len(labels), -1)
