"""Every route of every part, with its times, as flat arrays."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np

from .operations import Bools, Floats, Ints


@dataclass(frozen=True, eq=False)
class Routes:
    """Routes are in order of part and then of preference; operations of route and then of step.

    Every part has a route, which may be empty. The arrays are read-only.
    """

    part: Ints  # of each route
    names: tuple[str, ...]  # of each route: "1", "2", ... within a part, unless the user named them
    route: Ints  # of each operation
    machine: Ints  # of each operation
    time: Floats | None  # of each operation, for one piece
    setup: Floats | None = None  # of each operation, for one lot

    def __post_init__(self) -> None:
        for array in self.part, self.route, self.machine, self.time, self.setup:
            if array is not None:
                array.flags.writeable = False

    @cached_property
    def starts(self) -> Ints:
        """Route r's operations are those from starts[r] up to starts[r + 1]."""
        return np.searchsorted(self.route, np.arange(len(self.part) + 1))

    @cached_property
    def is_first(self) -> Bools:
        """Whether each route is its part's first."""
        return np.diff(self.part, prepend=-1) > 0

    @property
    def step(self) -> Ints:
        """The number of each operation within its route, from 1."""
        return np.arange(len(self.route)) - self.starts[self.route] + 1

    @property
    def has_choice(self) -> bool:
        """Whether any part has more than one route."""
        return not self.is_first.all()

    def only(self, operations: np.ndarray) -> "Routes":
        """The same routes with some of the operations, given as a mask or as positions."""
        return replace(
            self,
            route=self.route[operations],
            machine=self.machine[operations],
            time=None if self.time is None else self.time[operations],
            setup=None if self.setup is None else self.setup[operations],
        )

    def split(self, values: np.ndarray) -> list[tuple[Any, ...]]:
        """One value for each operation, as one tuple for each route."""
        flat = values.tolist()
        return [tuple(flat[start:end]) for start, end in pairwise(self.starts.tolist())]

    def by_part(self, values: list[Any]) -> list[tuple[Any, ...]]:
        """One value for each route, as one tuple for each part."""
        firsts = np.flatnonzero(self.is_first).tolist()
        return [tuple(values[start:end]) for start, end in pairwise([*firsts, len(values)])]
