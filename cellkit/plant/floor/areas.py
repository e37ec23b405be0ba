"""Whether each cell stands in one connected area, and what a swap would do to that."""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from ...shop.operations import Floats, Ints

_ON_CIRCLE = 1e-9  # a point that rounding puts this share outside a circle is still on it
_CACHED_ENTRIES = 20_000_000  # the most that the remembered tables of exchanges may hold together


def neighbours(xy: Floats) -> NDArray[np.bool_]:
    """Two locations touch if no third lies in or on the circle that has them as its diameter.

    That is Gabriel's graph. On a grid, it joins a location to the four beside it.
    """
    squared = ((xy[:, None] - xy) ** 2).sum(axis=2)
    touch = []
    for from_here in squared:
        # By Thales's theorem, c is in the circle on a and b if |ac|² + |bc|² <= |ab|².
        in_circle = from_here + squared <= from_here[:, None] * (1 + _ON_CIRCLE)
        touch.append(in_circle.sum(axis=1) == 2)  # only a and b themselves
    return np.array(touch)


class Areas:
    """Groups of machines that should each stand together.

    Args:
        group: The group of each machine, as a number of 0 or more.
        xy: The x and y of each location.

    Attributes:
        n_machines: How many machines there are. Any further entry of a placement is an empty place.
    """

    def __init__(self, group: Ints, xy: Floats) -> None:
        self.n_machines = len(group)
        self._touch = neighbours(xy)
        self._beside = [set(np.flatnonzero(row).tolist()) for row in self._touch]
        groups = (np.flatnonzero(group == number) for number in np.unique(group))
        self._groups = [members for members in groups if len(members) > 1]
        self._exchanges = lru_cache(_CACHED_ENTRIES // len(xy) ** 2)(self._count_exchanges)

    def splits(self, location: Ints) -> int:
        """How many more connected areas than groups a placement has."""
        pieces = (self._pieces(set(location[members].tolist())) for members in self._groups)
        return sum(len(own) - 1 for own in pieces)

    def changes(self, placements: Ints) -> NDArray[np.int8]:
        """Placements × machines × machines: how many splits a swap of the two would add."""
        n_placements, n_locations = placements.shape
        by_location = np.zeros((n_placements, n_locations, n_locations), np.int8)
        each = np.arange(n_placements)[:, None]
        for members in self._groups:
            held = np.sort(placements[:, members])
            by_location[each, held] = [self._exchanges(tuple(row)) for row in held.tolist()]
        by_location = by_location + by_location.transpose(0, 2, 1)  # a swap affects two groups
        pairs = zip(by_location, placements, strict=True)
        return np.array([table[location][:, location] for table, location in pairs])

    def _pieces(self, locations: set[int]) -> list[list[int]]:
        """The connected areas that these locations form. The set is emptied."""
        pieces = []
        while locations:
            piece = [locations.pop()]
            for location in piece:  # the list grows until nothing more is reached
                reached = self._beside[location] & locations
                piece += reached
                locations -= reached
            pieces.append(piece)
        return pieces

    def _count_exchanges(self, held: tuple[int, ...]) -> NDArray[np.int8]:
        """Held × all locations: the splits that a group adds by giving up the one for the other."""
        n_pieces = len(self._pieces(set(held)))
        # Afterwards there is a piece with the new location, and each piece that it does not touch.
        added = np.full((len(held), len(self._touch)), 1 - n_pieces, np.int8)
        for row, given_up in zip(added, held, strict=True):
            for piece in self._pieces(set(held) - {given_up}):
                row += ~self._touch[piece].any(axis=0)
        added[:, held] = 0
        return added
