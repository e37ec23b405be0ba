"""A shop as flat integer arrays, and the sums over parts that every formula is made of."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Bools = NDArray[np.bool_]
MAX_OPERATIONS = 10_000_000


def table_of_sums(
    shape: tuple[int, ...], row: Ints, column: Ints, values: np.ndarray | None = None
) -> Floats:
    """A table with the sum of the `values` that belong to each entry. Without them, it counts."""
    n_rows, n_columns = shape
    sums = np.bincount(np.ravel(row * n_columns + column), values, n_rows * n_columns)
    return sums.astype(np.float64, copy=False).reshape(shape)


class Steps(NamedTuple):
    """Every step of a part from one machine to a different one."""

    part: Ints
    source: Ints
    target: Ints


@dataclass(frozen=True, eq=False)
class Operations:
    """One entry of `part` and `machine` per operation, by part and then in routing order.

    Machines and parts are positions in the shop's sorted names. Nothing here is larger than
    the operations or machines × machines. The sums are cached: never write to them.
    """

    part: Ints
    machine: Ints
    quantity: Floats  # one per part
    n_machines: int
    ordered: bool  # False if only the 0/1 matrix is known

    def __post_init__(self) -> None:
        for array in self.part, self.machine, self.quantity:
            array.flags.writeable = False

    @property
    def n_parts(self) -> int:
        return len(self.quantity)

    @cached_property
    def whole(self) -> bool:
        """Whether all quantities are whole numbers."""
        return bool((self.quantity % 1 == 0).all())

    def total(self, value: float) -> float:
        """A sum of quantities as users should see it: an int if they gave whole numbers."""
        return int(value) if self.whole else float(value)

    def totals(self, values: Floats) -> Ints | Floats:
        """Like `total`, for an array."""
        fits = self.whole and values.max(initial=0) < 2**62
        return values.astype(np.int64) if fits else values.copy()

    @cached_property
    def starts(self) -> Ints:
        """Part k's operations are those from starts[k] up to starts[k + 1]."""
        return np.searchsorted(self.part, np.arange(self.n_parts + 1))

    @cached_property
    def ones(self) -> tuple[Ints, Ints]:
        """The machine and the part of each 1 in the matrix, by part."""
        matrix = self.incidence.tocoo()
        return matrix.row.astype(np.int64), matrix.col.astype(np.int64)

    @cached_property
    def incidence(self) -> sparse.csc_array:
        """The 0/1 matrix, machines × parts."""
        entries = (np.ones(len(self.part)), self.machine.copy(), self.starts.copy())
        matrix = sparse.csc_array(entries, shape=(self.n_machines, self.n_parts))
        matrix.sum_duplicates()
        matrix.data[:] = 1
        return matrix

    @cached_property
    def steps(self) -> Steps:
        moves = (np.diff(self.part) == 0) & (np.diff(self.machine) != 0) & self.ordered
        return Steps(self.part[1:][moves], self.machine[:-1][moves], self.machine[1:][moves])

    def crossing_parts(self, cell: Ints) -> Ints:
        """The part of each step that goes from one of these cells to another."""
        part, source, target = self.steps
        return part[cell[source] != cell[target]]

    @cached_property
    def flow(self) -> Floats:
        """The quantity that steps from the row's machine to the column's."""
        part, source, target = self.steps
        shape = (self.n_machines, self.n_machines)
        return table_of_sums(shape, source, target, self.quantity[part])

    @cached_property
    def traffic(self) -> Floats:
        """Σ q·n for each pair of machines: the flow in both directions together."""
        return self.flow + self.flow.T

    @cached_property
    def repeat_traffic(self) -> Floats:
        """Σ q·max(n − 1, 0): the traffic beyond each part's first step between the two."""
        part, source, target = self.steps
        shape = (self.n_parts, self.n_machines, self.n_machines)
        ends = np.minimum(source, target), np.maximum(source, target)
        keys = np.sort(np.ravel_multi_index((part, *ends), shape))
        part, first, second = np.unravel_index(keys[1:][np.diff(keys) == 0], shape)
        repeats = table_of_sums(shape[1:], first, second, self.quantity[part])
        return repeats + repeats.T

    @cached_property
    def shared_parts(self) -> Floats:
        """Σ X for each pair of machines. The diagonal counts each machine's own parts."""
        return (self.incidence @ self.incidence.T).toarray()

    @cached_property
    def shared_quantity(self) -> Floats:
        """Σ q·X for each pair of machines. The diagonal holds each machine's own quantity."""
        return (self.incidence.multiply(self.quantity) @ self.incidence.T).toarray()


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
    def operation_part(self) -> Ints:
        """The part that each operation is for."""
        return self.part[self.route]

    @property
    def on_first_route(self) -> Bools:
        """Whether each operation is on its part's first route."""
        return self.is_first[self.route]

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
