"""The highest grouping efficacy, by a population of iterated local searches.

Efficacy is inside / (ones + area − inside). Given a design with efficacy λ, another is better
exactly if it has a higher (1 + λ)·inside − λ·area (Dinkelbach, 1967). That sum splits by part
when the machines stay put, and by machine when the parts do, so the two sides take turns at
choosing their best cells.

Each generation gives every design in the population a random kick, and lets the sides take turns
until its efficacy stops rising. The result replaces the design unless it is clearly worse. The
whole population is worked on at once, as the rows of an array.
"""

import numpy as np
from scipy import sparse
from scipy.optimize import linear_sum_assignment

from ...arguments import seeded
from ...errors import InputError
from ...messages import Call
from ...method.design import Design, build_design
from ...method.formation import form_cells
from ...shop.operations import Floats, Ints, table_of_sums
from ...shop.shop import Shop, check_shop
from .clock import Clock, timed

MAX_ENTRIES = 20_000_000  # machines × parts
_POPULATION = 48
_BATCH_ENTRIES = 2_000_000  # the population shrinks to keep its score table this small
_FIRST_GUESS = 0.5  # at the efficacy of a random design
_MEAN_SLACK = 0.003  # a design is replaced by one that is worse by about this share at most

# The search ends after so many generations without a gain: a base, and more for a larger shop.
_BASE_PATIENCE = 20
_PATIENCE_PER_MEMBER = 4  # for each machine and each part
_MOST_EXTRA_PATIENCE = 400

# A kick moves from 1 to 3 members, and up to an eighth of a side more.
_KICKED_MEMBERS = (1, 3)
_KICKED_SHARE = 1 / 8
_KICKS_WITHOUT_NEW_CELL = 0.3  # the share of kicks that use only the existing cells
_KICKS_THAT_SCATTER = 0.4  # the share of kicks that also scatter one whole cell

_MACHINES = 0  # the two sides of the matrix
_PARTS = 1
_OTHER = (_PARTS, _MACHINES)  # for each side


def maximize_efficacy(
    shop: Shop, residual: bool = False, seed: int = 0, time_limit: float = 30, progress: bool = True
) -> Design:
    """Search for the design with the highest grouping efficacy, with any number of cells.

    The result is the best found. It is not proven.

    Args:
        shop: Any shop. Only its 0/1 matrix is used.
        residual: Whether a cell may have only machines or only parts.
        seed: The same seed gives the same design, unless the work is cut short.
        time_limit: The most seconds to take. If that cuts the work short, the notes say so.
        progress: Whether a long run shows a progress bar.

    >>> import cellkit as ck
    >>> round(ck.maximize_efficacy(ck.example()).efficacy, 3)
    0.586
    """
    check_shop(shop)
    rng = seeded(seed)
    n_machines, n_parts = shop.arrays.incidence.shape
    if n_machines * n_parts > MAX_ENTRIES:
        raise InputError(
            f"The shop's matrix is {n_machines:,} × {n_parts:,}, and the limit of this search is "
            f"{MAX_ENTRIES:,} entries.",
            Call("form_cells(shop)", purpose="for a method without this limit"),
        )
    with timed(time_limit, "Maximizing efficacy", progress) as clock:
        start = form_cells(shop, coefficient="commonality").machine_cell
        cell, family = _Search(shop.arrays.incidence, bool(residual), rng, clock).run(start)
    settings = {"residual": bool(residual), "seed": seed, "time_limit": time_limit}
    return build_design(
        shop, "maximize_efficacy", cell, family, settings=settings, notes=clock.notes
    )


class _Search:
    """A *member* is a machine or a part. *Labels* hold their cells, with a row for each design."""

    def __init__(
        self, matrix: sparse.csc_array, residual: bool, rng: np.random.Generator, clock: Clock
    ) -> None:
        self.residual = residual
        self.rng = rng
        self.clock = clock
        self.n_members = matrix.shape  # on each side
        self.n_ones = matrix.nnz
        self.matrix_by_side = (matrix.tocsr().astype(np.float32), matrix.T.astype(np.float32))
        self.most_cells = min(self.n_members)
        if residual:
            self.most_cells += 1  # one cell that is always empty on the smaller side
        affordable = _BATCH_ENTRIES // (self.most_cells * max(self.n_members))
        self.population = int(np.clip(affordable, 1, _POPULATION))

    def run(self, start: Ints) -> list[Ints]:
        """The cells of the machines and of the parts in the best design found."""
        n_cells = self.rng.integers(1, self.most_cells + 1, (self.population, 1))
        cells = self.rng.integers(0, n_cells, (self.population, self.n_members[_MACHINES]))
        cells[0] = start % self.most_cells
        labels, efficacy = self.climb(_MACHINES, cells, np.full(self.population, _FIRST_GUESS))

        extra_patience = min(_PATIENCE_PER_MEMBER * sum(self.n_members), _MOST_EXTRA_PATIENCE)
        patience = _BASE_PATIENCE + extra_patience
        record = -np.inf
        generation = 0
        while True:
            if efficacy.max() > record:
                best = [side[efficacy.argmax()].copy() for side in labels]
                record = efficacy.max()
                last_gain = generation
            if generation - last_gain >= patience or record >= 1 or self.clock.expired():
                return best
            generation += 1
            self.renew(_PARTS if generation % 2 else _MACHINES, labels, efficacy)

    def renew(self, side: int, labels: list[Ints], efficacy: Floats) -> None:
        """Kick one side of every design, climb, and keep in place what is not clearly worse."""
        new_labels, new_efficacy = self.climb(side, self.kicked(labels[side]), efficacy)
        slack = _MEAN_SLACK * self.rng.exponential(size=self.population)
        accepted = new_efficacy >= efficacy * (1 - slack)
        efficacy[accepted] = new_efficacy[accepted]
        for old, new in zip(labels, new_labels, strict=True):
            old[accepted] = new[accepted]

    def kicked(self, labels: Ints) -> Ints:
        """Move a few members to other cells or to a new one, or scatter a whole cell."""
        rng = self.rng
        n_designs, n_members = labels.shape
        per_design = (n_designs, 1)
        designs = np.arange(n_designs)[:, None]

        other_cell = labels[designs, rng.integers(0, n_members, labels.shape)]
        emptiest_cell = self.cell_sizes(labels).argmin(axis=1)[:, None]
        to_emptiest = rng.random(labels.shape) < rng.random(per_design) - _KICKS_WITHOUT_NEW_CELL
        target = np.where(to_emptiest, emptiest_cell, other_cell)

        fewest, most = _KICKED_MEMBERS
        lot = rng.random(labels.shape)
        n_kicked = rng.uniform(fewest, most + n_members * _KICKED_SHARE, per_design)
        picked = lot < n_kicked / n_members
        scattered = (labels == other_cell[:, :1]) & (rng.random(per_design) < _KICKS_THAT_SCATTER)
        return np.where(picked | scattered, target, labels)

    def climb(self, side: int, start: Ints, guess: Floats) -> tuple[list[Ints], Floats]:
        """Let the sides take turns, from `start` on `side`, until the efficacy stops rising."""
        labels = [start, start]
        side = _OTHER[side]
        labels[side], efficacy = self.respond(side, start, guess)
        rising = np.arange(len(start))
        while len(rising) and not self.clock.expired():
            fixed = labels[side][rising]
            side = _OTHER[side]
            response, new_efficacy = self.respond(side, fixed, efficacy[rising])
            better = new_efficacy > efficacy[rising]
            rising = rising[better]
            labels[side][rising] = response[better]
            efficacy[rising] = new_efficacy[better]
        return labels, efficacy

    def respond(self, side: int, fixed: Ints, efficacy: Floats) -> tuple[Ints, Floats]:
        """The best cells for `side` while the other side keeps `fixed`, and their efficacy."""
        n_cells = min(int(fixed.max()) + 2, self.most_cells)  # those in use, and an empty one
        fixed_sizes = self.cell_sizes(fixed)[:, :n_cells]
        inside = self.ones_inside(side, fixed, n_cells)

        # Joining a cell gains the ones inside it, and pays for the area that it adds.
        price = (fixed_sizes * (efficacy / (1 + efficacy))[:, None]).astype(np.float32)
        if not self.residual:
            price[fixed_sizes == 0] = np.inf
        score = inside - price
        labels = score.argmax(axis=2).T.copy()
        if not self.residual:
            self.fill_empty_cells(labels, score, fixed_sizes)

        designs = np.arange(len(fixed))[:, None]
        members = np.arange(self.n_members[side])
        ones = inside[members, designs, labels].sum(axis=1, dtype=np.float64)
        area = fixed_sizes[designs, labels].sum(axis=1)
        return labels, ones / (self.n_ones + area - ones)

    def ones_inside(self, side: int, fixed: Ints, n_cells: int) -> np.ndarray:
        """Members of `side` × designs × cells: the ones that the member has in the cell."""
        n_designs, n_fixed = fixed.shape
        in_cell = np.zeros((n_fixed, n_designs, n_cells), dtype=np.float32)
        in_cell[np.arange(n_fixed), np.arange(n_designs)[:, None], fixed] = 1
        inside = self.matrix_by_side[side] @ in_cell.reshape(n_fixed, -1)
        return inside.reshape(-1, n_designs, n_cells)

    def fill_empty_cells(self, labels: Ints, score: np.ndarray, fixed_sizes: Floats) -> None:
        """Give a member to each cell that has only the other side's, at the least loss of score."""
        n_cells = fixed_sizes.shape[1]
        lacking = (fixed_sizes > 0) & (self.cell_sizes(labels)[:, :n_cells] == 0)
        for design in np.flatnonzero(lacking.any(axis=1)):
            cells = np.flatnonzero(fixed_sizes[design])
            options = score[:, design, cells]
            loss = options.max(axis=1)[:, None] - options
            members, places = linear_sum_assignment(loss)
            labels[design, members] = cells[places]

    def cell_sizes(self, labels: Ints) -> Floats:
        """Designs × cells: how many members each cell has."""
        designs = np.arange(len(labels))[:, None]
        return table_of_sums((len(labels), self.most_cells), designs, labels)
