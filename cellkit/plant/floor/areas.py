"""Whether each cell stands in one connected area, and what a swap would do to that."""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from ...shop.operations import Floats, Ints


def neighbours(xy: Floats) -> NDArray[np.bool_]:
    """Two spots touch if no third lies in or on the circle that has them as its diameter.

    That is Gabriel's graph. On a grid it joins a spot to the four beside it.
    """
    square = ((xy[:, None] - xy) ** 2).sum(axis=2)
    return np.array(
        [(row + square <= row[:, None] * (1 + 1e-9)).sum(axis=1) == 2 for row in square]
    )


class Areas:
    """The cells of machines, on spots at `xy`."""

    def __init__(self, cell: Ints, xy: Floats) -> None:
        self.touch = neighbours(xy)
        self.beside = [set(np.flatnonzero(row).tolist()) for row in self.touch]
        self.members = [np.flatnonzero(cell == c) for c in np.unique(cell)]
        self.cell = np.pad(cell, (0, len(xy) - len(cell)), constant_values=-1)
        self._exchanges = lru_cache(20_000_000 // len(xy) ** 2)(self._count_exchanges)

    def pieces(self, spots: set[int]) -> list[list[int]]:
        """The connected areas that these spots form. The set is used up."""
        found = []
        while spots:
            found.append(piece := [spots.pop()])
            for spot in piece:
                piece += (reached := self.beside[spot] & spots)
                spots -= reached
        return found

    def splits(self, spot: Ints) -> int:
        """How many more areas than cells a placement has."""
        return sum(len(self.pieces(set(spot[own].tolist()))) - 1 for own in self.members)

    def changes(self, spots: Ints) -> NDArray[np.int8]:
        """For each placement, the areas that the cells gain if machines i and j swap."""
        gains = np.zeros((*spots.shape, spots.shape[1]), np.int8)  # by spot
        for own in self.members:
            held = np.sort(spots[:, own])
            tables = [self._exchanges(tuple(row)) for row in held.tolist()]
            gains[np.arange(len(spots))[:, None], held] = tables
        gains = gains + gains.transpose(0, 2, 1)
        return np.array([gain[spot][:, spot] for gain, spot in zip(gains, spots, strict=True)])

    def _count_exchanges(self, held: tuple[int, ...]) -> NDArray[np.int8]:
        """The areas gained by giving up each spot of `held` for each spot of the floor."""
        gains = np.full((len(held), len(self.touch)), 1 - len(self.pieces(set(held))), np.int8)
        for gain, left in zip(gains, held, strict=True):
            for piece in self.pieces(set(held) - {left}):
                gain += ~self.touch[piece].any(axis=0)
        gains[:, held] = 0
        return gains
