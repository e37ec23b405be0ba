"""Where each machine stands and each operation is done, and the sums that follow from that."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...method.ownership import owning_cells
from ...shop.operations import Floats, Ints
from ...shop.shop import Shop
from .grouping import Grouping
from .rules import (
    MAX_WORK_SHARE,
    MIN_OWN_WORK,
    MIN_SIZE,
    ROUNDING,
    Bools,
    counts_of,
    ratio,
    sums_by,
)

NOT_TAKEN = -1  # the cell of an operation on a route that its part does not take


class Done(NamedTuple):
    """One entry for each operation of the routes taken, in order of part and then of step."""

    part: Ints
    machine: Ints
    cell: Ints  # 0 for a shared machine or the remainder
    quantity: Floats
    load: Floats

    def only(self, kept: Bools) -> "Done":
        """Some of the operations."""
        return Done._make(np.asarray(column)[kept] for column in self)


class MoveSplit(NamedTuple):
    """All the moves of a plant, by the borders that they cross. The last five add up to `total`.

    A move is one piece going from one machine to another.
    """

    total: float
    within_cells: float
    within_remainder: float
    among_shared: float  # from one shared machine to another
    between_cells: float  # from a cell to another cell, or between a cell and the remainder
    to_shared: float  # between a shared machine and any other, in either direction

    @property
    def crossing(self) -> float:
        """The moves that cross a border, with the shared machines counted as one area."""
        return self.between_cells + self.to_shared

    def share(self, kind: str) -> float:
        """One kind of move, such as "to_shared" or "crossing", as a share of all moves."""
        return getattr(self, kind) / self.total if self.total else 0.0


@dataclass(frozen=True, eq=False)
class Placement:
    """Machines and operations in cells. Cells count from 1, and cell 0 is "in no cell".

    Arrays with an entry for each cell leave cell 0 out, unless they say otherwise.
    """

    shop: Shop
    machines: Ints  # types × cells, with cell 0: how many machines stand there
    shared: Bools  # of each type
    operation_cell: Ints  # of each operation of `shop.routes`, or NOT_TAKEN

    def __post_init__(self) -> None:
        for array in self.machines, self.shared, self.operation_cell:
            array.flags.writeable = False

    @property
    def n_cells(self) -> int:
        """The number of cells."""
        return self.machines.shape[1] - 1

    @property
    def grouping(self) -> Grouping:
        """The cells as sets of types."""
        return Grouping(self.machines[:, 1:] > 0, self.shared)

    @property
    def bought(self) -> dict[str, int]:
        """The machines that stand here beyond those on hand. Only a plan has any."""
        return self.named(self.machines.sum(axis=1) - counts_of(self.shop))

    def named(self, counts: Ints) -> dict[str, int]:
        """A count for each type, by the type's name. Zeros are left out."""
        pairs = zip(self.shop.machines, counts.tolist(), strict=True)
        return {name: count for name, count in pairs if count}

    @cached_property
    def done(self) -> Done:
        """The operations of the routes taken."""
        routes = self.shop.routes
        part = routes.part[routes.route]
        quantity = self.shop.arrays.quantity[part]
        every = Done(part, routes.machine, self.operation_cell, quantity, loads_of(self.shop))
        return every.only(self.operation_cell != NOT_TAKEN)

    @cached_property
    def unshared(self) -> Done:
        """Those of them that are not on a shared machine."""
        return self.done.only(~self.shared[self.done.machine])

    @cached_property
    def owner(self) -> Ints:
        """The cell that owns each part, or 0."""
        return owning_cells(self.unshared.part, self.unshared.cell - 1, len(self.shop.parts)) + 1

    @cached_property
    def lengths(self) -> Ints:
        """How many different unshared types each part needs."""
        part, machine = self._visits
        return np.bincount(part[~self.shared[machine]], minlength=len(self.shop.parts))

    @cached_property
    def part_shares(self) -> Floats:
        """Each part's share of the quantity."""
        return ratio(self.shop.arrays.quantity, self.shop.arrays.quantity.sum())

    def share_of(self, parts: Bools) -> float:
        """The share of the quantity that these parts make up. It is exactly 1 for all of them."""
        quantity = self.shop.arrays.quantity
        return float(ratio(np.where(parts, quantity, 0).sum(), quantity.sum()))

    @property
    def sizes(self) -> Ints:
        """The number of machines in each cell."""
        return self.machines[:, 1:].sum(axis=0)

    @property
    def owned(self) -> Floats:
        """The quantity that each cell owns."""
        return self.by_cell(self.owner, self.shop.arrays.quantity)

    @cached_property
    def work_share(self) -> Floats:
        """Each cell's share of all the unshared work. Work is quantity × operations."""
        ops = self.unshared
        return ratio(self.by_cell(ops.cell, ops.quantity), ops.quantity.sum())

    @cached_property
    def own_work(self) -> Floats:
        """The share of each cell's work that is for the parts that it owns."""
        ops = self.unshared
        own = self.by_cell(self.owner[ops.part], ops.quantity)
        return ratio(own, self.by_cell(ops.cell, ops.quantity))

    @cached_property
    def by_chance(self) -> Floats:
        """The share of the quantity that each cell would own if the routings were random."""
        ops = self.unshared
        steps = np.bincount(ops.part, minlength=len(self.shop.parts))[ops.part]
        odds = np.append(0, self.work_share)[ops.cell] ** (self.lengths[ops.part] - 1)
        return self.by_cell(ops.cell, self.part_shares[ops.part] / steps * odds)

    @cached_property
    def loads(self) -> Floats:
        """Types × cells, with cell 0: the load."""
        return self.by_station(self.done.machine, self.done.cell, self.done.load)

    @cached_property
    def own_quantity(self) -> Floats:
        """Types × cells: the quantity that the cell owns and that visits the type."""
        part, machine = self._visits
        quantity = self.shop.arrays.quantity[part]
        return self.by_station(machine, self.owner[part], quantity)[:, 1:]

    @cached_property
    def visiting(self) -> Floats:
        """The quantity that visits each type."""
        part, machine = self._visits
        return sums_by(machine, self.shop.arrays.quantity[part], len(self.machines))

    @cached_property
    def moves(self) -> MoveSplit | None:
        """The moves by kind, or None without routings."""
        if not self.shop.arrays.ordered:
            return None
        ops = self.done
        changes_area = np.diff(ops.cell) != 0
        is_move = (np.diff(ops.part) == 0) & ((np.diff(ops.machine) != 0) | changes_area)
        is_shared = self.shared[ops.machine].astype(np.int64)
        shared_ends = is_shared[:-1] + is_shared[1:]
        stays = (shared_ends == 0) & ~changes_area

        def count(kind: Bools) -> float:
            return self.shop.arrays.total(ops.quantity[1:][is_move & kind].sum())

        return MoveSplit(
            total=count(is_move),
            within_cells=count(stays & (ops.cell[1:] > 0)),
            within_remainder=count(stays & (ops.cell[1:] == 0)),
            among_shared=count(shared_ends == 2),
            between_cells=count((shared_ends == 0) & changes_area),
            to_shared=count(shared_ends == 1),
        )

    def faults(self, max_size: int) -> list[str]:
        """For each cell, why it cannot be recommended, or "" if it can."""
        return [self._fault(cell, max_size) for cell in range(self.n_cells)]

    def reordered(self, order: Ints) -> "Placement":
        """The same placement with its cells in another order, given by their positions from 0."""
        columns = np.append(0, order + 1)
        number = np.append(np.argsort(columns), NOT_TAKEN)
        machines = self.machines[:, columns]
        return replace(self, machines=machines, operation_cell=number[self.operation_cell])

    def by_cell(self, cell: Ints, values: Floats) -> Floats:
        """The sum of `values` in each cell."""
        return sums_by(cell, values, self.n_cells + 1)[1:]

    def by_station(self, machine: Ints, cell: Ints, values: Floats) -> Floats:
        """Types × cells, with cell 0: the sum of `values`."""
        return station_sums(self.machines.shape, machine, cell, values)

    @cached_property
    def _visits(self) -> tuple[Ints, Ints]:
        """Each part with each type that it visits."""
        n_types = len(self.machines)
        return np.divmod(np.unique(self.done.part * n_types + self.done.machine), n_types)

    def _fault(self, cell: int, max_size: int) -> str:
        size = self.machines[:, cell + 1].sum()
        if self.own_work[cell] == 0:
            return "It makes no part from start to finish."
        if size < MIN_SIZE:
            return "It has only one machine."
        if self.work_share[cell] > MAX_WORK_SHARE + ROUNDING:
            share = self.work_share[cell]
            return f"It does {share:.0%} of the work, so it is the job shop under another name."
        if size > max_size:
            return f"It has {size:,} machines, and a cell may have at most {max_size:,}."
        if self.own_work[cell] < MIN_OWN_WORK - ROUNDING:
            share = int(100 * self.own_work[cell])
            return f"Only {share}% of its work is for its own parts, which is less than half."
        return ""


def station_sums(shape: tuple[int, ...], machine: Ints, cell: Ints, values: Floats) -> Floats:
    """A table of types × cells with the sum of the `values` that belong to each entry."""
    n_types, n_cells = shape
    return sums_by(machine * n_cells + cell, values, n_types * n_cells).reshape(shape)


def loads_of(shop: Shop) -> Floats:
    """The load of each operation of `shop.routes`. Without times, each piece counts as 1."""
    loads = shop.operation_loads
    if loads is None:
        return shop.arrays.quantity[shop.routes.part[shop.routes.route]]
    return loads


def capacities_of(shop: Shop) -> Floats:
    """The capacity of one machine of each type. It is infinite if it or the loads are unknown."""
    known = {} if shop.operation_loads is None else shop.capacities
    return np.array([known.get(name, np.inf) for name in shop.machines], dtype=np.float64)
