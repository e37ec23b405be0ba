"""The one model of a layout: where the machines stand, and in which cell each operation is done.

A plan is a layout with a bound, and advice is a layout with evidence. Floors, lead times, the
report, the workbook and the page take a layout; `layout_of` makes one from a shop or a design.

Cells count from 1. Cell 0 means "in no cell": it holds the shared machines and the job shop. A
station is the machines of one type in one cell.
"""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from types import MappingProxyType
from typing import Any, NamedTuple, Self

import numpy as np
import pandas as pd

from ..arguments import FilePath
from ..errors import InputError
from ..method.assignment import assign_parts
from ..method.design import Design
from ..method.hierarchy import Cells, grouped
from ..shop.equipment import FIXED, OUTSIDE, SHARED, MachineType, Member
from ..shop.names import Names, selected
from ..shop.operations import Bools, Floats, Ints, table_of_sums
from ..shop.shop import Shop, build_shop
from ..wording import Sentences, called, counted, listing, percent, series, with_count

NOT_TAKEN = -1  # the cell of an operation on a route that its part does not take
REMAINDER = "remainder"  # the place of the machines that stay a job shop
ROUNDING = 1e-9  # Sums of floats may miss a limit by this share of it and still meet it.
_KINDS_OF_MOVE = {
    "within_cells": "stay inside a cell",
    "within_remainder": "stay inside the job shop",
    "between": "enter or leave a cell for an unshared machine",
    "shared": "are trips to or from a shared machine",
    "among_shared": "go from one shared machine to another",
}


class Done(NamedTuple):
    """One entry for each operation of the routes taken, in order of part and then of step."""

    part: Ints
    route: Ints
    machine: Ints
    cell: Ints
    quantity: Floats
    load: Floats

    def only(self, kept: Bools) -> "Done":
        """Some of the operations."""
        return Done._make(np.asarray(column)[kept] for column in self)


@dataclass(frozen=True)
class Traffic:
    """All the moves of a plant, by the borders that they cross. The first four add up to `total`.

    A move is one piece going from one station to another. The job shop counts as one more cell.
    """

    inside: float  # between two machines of one cell
    between: float  # straight from one cell to another
    shared: float  # between a shared machine and any other, in either direction
    among_shared: float  # from one shared machine to another
    within_remainder: float = field(default=0, repr=False)  # the job shop's part of `inside`

    @property
    def total(self) -> float:
        """All the moves. This is the base of every share."""
        return self.inside + self.crossing + self.among_shared

    @property
    def crossing(self) -> float:
        """The moves that cross a border, with the shared machines counted as one area."""
        return self.between + self.shared

    @property
    def within_cells(self) -> float:
        """The moves inside the cells, without those inside the job shop."""
        return self.inside - self.within_remainder

    @property
    def between_cells(self) -> float:
        """The same as `between`."""
        return self.between

    @property
    def to_shared(self) -> float:
        """The same as `shared`."""
        return self.shared

    def share(self, kind: str) -> float:
        """One kind of move, such as "to_shared" or "crossing", as a share of all moves."""
        return getattr(self, kind) / self.total if self.total else 0.0


@dataclass(frozen=True, eq=False, repr=False)
class Layout:
    """Machines and operations in cells. Immutable.

    Attributes:
        shop: The whole shop, with the capacities and prices that apply.
        standing: Types × cells, from cell 0: how many machines stand there.
        is_shared: Whether each type serves all cells. Such a type stands in cell 0 alone.
        operation_cell: The cell of each row of `shop.operations`, or -1 on a route not taken.
        given_design: The design that the layout was made from, whose families it keeps.
    """

    shop: Shop
    standing: Ints
    is_shared: Bools
    operation_cell: Ints
    given_design: Design | None = field(default=None, kw_only=True)

    def __post_init__(self) -> None:
        for array in self.places:
            array.flags.writeable = False

    @classmethod
    def of(cls, layout: "Layout", *fields: Any, **named: Any) -> Self:
        """The same layout as one of this class, with the values of its further fields."""
        return cls(layout.shop, *layout.places, *fields, **named)

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and self.key() == other.key()

    def __hash__(self) -> int:
        return hash(self.key())

    def key(self) -> tuple[object, ...]:
        """A value that is equal if the shop and the places of machines and operations are."""
        return self.shop, *(array.tobytes() for array in self.places)

    @property
    def places(self) -> tuple[Ints, Bools, Ints]:
        """The arrays that say where the machines stand and where the operations are done."""
        return self.standing, self.is_shared, self.operation_cell

    def to_excel(self, path: FilePath, *, overwrite: bool = False) -> None:
        """Save a workbook to pass on. `read_layout` and `read_advice` load it back, edited or not.

        Args:
            path: The file to write. Its name ends in .xlsx.
            overwrite: Whether to replace a file that cellkit did not write, or that was edited.
        """
        from .workbook import write_layout  # which imports this module

        write_layout(path, self, overwrite=overwrite)

    # The machines

    @property
    def n_cells(self) -> int:
        """The number of cells."""
        return self.standing.shape[1] - 1

    @cached_property
    def cells(self) -> Cells:
        """The machine types of each cell. `stations` says how many machines of each it has."""
        return tuple(tuple(selected(self.shop.machines, own > 0)) for own in self.standing.T[1:])

    @property
    def sizes(self) -> Ints:
        """The number of machines in each cell."""
        return self.standing[:, 1:].sum(axis=0)

    @property
    def shared(self) -> Names:
        """The machines that serve all cells."""
        return tuple(selected(self.shop.machines, self.is_shared))

    @property
    def remainder(self) -> Names:
        """The machines that stay a job shop. Other machines of such a type may stand in cells."""
        return tuple(selected(self.shop.machines, (self.standing[:, 0] > 0) & ~self.is_shared))

    @property
    def bought(self) -> Mapping[str, int]:
        """How many machines of each type stand here beyond those on hand, if any do."""
        more = self.standing.sum(axis=1) - counts_of(self.shop)
        pairs = zip(self.shop.machines, more.tolist(), strict=True)
        return MappingProxyType({name: count for name, count in pairs if count})

    @cached_property
    def station_index(self) -> tuple[Ints, Ints]:
        """The type and the cell of each station: the cells, then the job shop, then the shared."""
        machine, cell = np.nonzero(self.standing)
        order = np.lexsort((machine, self.is_shared[machine], cell, cell == 0))
        return machine[order], cell[order]

    @cached_property
    def station_names(self) -> list[str]:
        """The name of each station. A type that stands in two places is "Saw #1" and "Saw #2"."""
        machine, _ = self.station_index
        return _numbered([self.shop.machines[each] for each in machine])

    @property
    def stations(self) -> pd.DataFrame:
        """Each type in each cell: its count and, with times, its load, capacity and utilization."""
        machine, cell = self.station_index
        names = np.array(self.shop.machines, dtype=object)[machine]
        counts = self.standing[machine, cell]
        table = pd.DataFrame({"cell": cell, "machine": names, "count": counts})
        if self.shop.operation_loads is not None:
            capacity = counts * capacities_of(self.shop)[machine]
            table["load"] = self.station_loads[machine, cell]
            table["capacity"] = np.where(capacity < np.inf, capacity, np.nan)
            table["utilization"] = table["load"] / table["capacity"]
        return table

    @property
    def placement(self) -> pd.DataFrame:
        """Where the machines stand. Edit this table, and give it to `judge_cells`."""
        machine, cell = self.station_index
        no_cell = np.where(self.is_shared[machine], SHARED, REMAINDER).tolist()
        places = [number or word for number, word in zip(cell.tolist(), no_cell, strict=True)]
        table = self.stations[["cell", "machine", "count"]]
        return table.assign(cell=pd.Series(places, dtype=object))

    # The work

    @property
    def operations(self) -> pd.DataFrame:
        """Each operation of the routes taken: part, alternative, step, machine and cell."""
        table = self.shop.operations[["part", "alternative", "step", "machine"]]
        table = table.assign(cell=self.operation_cell)
        return table[self.operation_cell != NOT_TAKEN].reset_index(drop=True)

    @cached_property
    def done(self) -> Done:
        """The operations of the routes taken, as arrays."""
        routes = self.shop.routes
        part = routes.operation_part
        quantity = self.shop.arrays.quantity[part]
        loads = loads_of(self.shop)
        every = Done(part, routes.route, routes.machine, self.operation_cell, quantity, loads)
        return every.only(self.operation_cell != NOT_TAKEN)

    @cached_property
    def unshared(self) -> Done:
        """Those of them that are not on a shared machine."""
        return self.done.only(~self.is_shared[self.done.machine])

    @cached_property
    def done_at(self) -> Ints:
        """The station of each of the operations in `done`."""
        station = np.zeros(self.standing.shape, dtype=np.int64)
        station[self.station_index] = np.arange(len(self.station_names))
        return station[self.done.machine, self.done.cell]

    @cached_property
    def owner(self) -> Ints:
        """The cell that owns each part, or 0. It does all the part's unshared operations."""
        ops = self.unshared
        owner = np.zeros(len(self.shop.parts), dtype=np.int64)
        owner[ops.part] = ops.cell  # any one of the part's cells
        owner[ops.part[ops.cell != owner[ops.part]]] = 0
        return owner

    @cached_property
    def families(self) -> Cells:
        """The parts that each cell owns."""
        return grouped(self.shop.parts, self.owner, self.n_cells + 1)[1:]

    @property
    def in_one_cell(self) -> float:
        """The share of the quantity that the cells own."""
        return self.share_of(self.owner > 0)

    @cached_property
    def part_shares(self) -> Floats:
        """Each part's share of the quantity."""
        return ratio(self.shop.arrays.quantity, self.shop.arrays.quantity.sum())

    def share_of(self, parts: Bools) -> float:
        """The share of the quantity that these parts make up. It is exactly 1 for all of them."""
        quantity = self.shop.arrays.quantity
        return float(ratio((quantity * parts).sum(), quantity.sum()))

    @cached_property
    def station_loads(self) -> Floats:
        """Types × cells, from cell 0: the load, set-ups included."""
        ops = self.done
        loads = table_of_sums(self.standing.shape, ops.machine, ops.cell, ops.load)
        # A time for a batch, divided and multiplied again, must come back as it was.
        loads[loads > 0] = [float(f"{load:.14g}") for load in loads[loads > 0]]
        return loads

    @cached_property
    def utilization(self) -> Floats:
        """Types × cells, from cell 0: the load over the capacity, or 0 if either is unknown."""
        return ratio(ratio(self.station_loads, self.standing), capacities_of(self.shop)[:, None])

    @cached_property
    def part_moves(self) -> pd.DataFrame:
        """Each part's moves, with a column for each field of `Traffic`."""
        ops = self.done
        is_move = (np.diff(ops.part) == 0) & (np.diff(self.done_at) != 0)
        is_shared = self.is_shared[ops.machine].astype(np.int64)
        shared_ends = is_shared[:-1] + is_shared[1:]
        stays = (shared_ends == 0) & (np.diff(ops.cell) == 0)
        kinds = {
            "inside": stays,
            "between": (shared_ends == 0) & ~stays,
            "shared": shared_ends == 1,
            "among_shared": shared_ends == 2,
            "within_remainder": stays & (ops.cell[1:] == 0),
        }
        moved = ops.quantity[1:] * is_move
        n_parts = len(self.shop.parts)
        sums = {name: sums_by(ops.part[1:], moved * kind, n_parts) for name, kind in kinds.items()}
        return pd.DataFrame(sums)

    @property
    def traffic(self) -> Traffic | None:
        """All the moves of the plant, by the borders that they cross. None without routings."""
        if not self.shop.arrays.ordered:
            return None
        return Traffic(*map(self.shop.arrays.total, self.part_moves.sum()))

    # In words

    def listed(self, counts: Ints) -> list[str]:
        """The types that have a count, as "Saw" or "Mill ×2"."""
        return [with_count(self.shop.machines[at], counts[at]) for at in np.flatnonzero(counts)]

    def station_called(self, machine: Any, cell: Any) -> str:
        """A station in a sentence. Its place is left out if no cell has its type."""
        name = called("machine", self.shop.machines[machine])
        if cell:
            return f"{name} in cell {cell}"
        return f"{name} in the job shop" if self.standing[machine, 1:].any() else name

    @property
    def busiest(self) -> str:
        """The station with the highest utilization, for a sentence."""
        return self.station_called(*divmod(self.utilization.argmax(), self.n_cells + 1))

    def route_notes(self) -> Sentences:
        """The parts that leave their first route, if any do."""
        shop = self.shop
        routes = shop.routes
        others = np.unique(self.done.route[~routes.is_first[self.done.route]])
        if names := [f"{shop.parts[routes.part[at]]} ({routes.names[at]})" for at in others]:
            yield f"Another route is taken by {counted(len(names), 'part')}: {listing(names)}."

    def traffic_notes(self) -> Sentences:
        """Where the moves of the plant go, if it has any."""
        moves = self.traffic
        if moves and moves.total:
            shares = [
                f"{percent(share)} {words}"
                for kind, words in _KINDS_OF_MOVE.items()
                if (share := moves.share(kind))
            ]
            yield f"Of the plant's {counted(moves.total, 'move')}, {series(shares)}."

    # The same as a shop and a design

    @cached_property
    def station_shop(self) -> Shop:
        """The shop whose machines are the stations, with the routes taken and the machine table.

        Its machines are in natural order, and `station_of_machine` leads back to the stations.
        """
        shop = self.shop
        taken = shop.routes.only(self.operation_cell != NOT_TAKEN)
        split = build_shop(
            self.station_names,
            shop.parts,
            self.done_at,
            self.done.part,
            shop.arrays.quantity,
            shop.arrays.ordered,
            times=taken.time,
            setups=taken.setup,
            lots=shop.given_lots,
            products=shop.part_products,
        )
        types = {kind.name: kind for kind in self._station_types()}
        return replace(split, types=tuple(types[name] for name in split.machines))

    @property
    def station_of_machine(self) -> Ints:
        """The station of each machine of `station_shop`."""
        return pd.Index(self.station_names).get_indexer(self.station_shop.machines)

    @cached_property
    def design(self) -> Design:
        """The cells as a design, followed by a block each for any job shop and shared machines.

        Its machines are the stations. A part that no cell owns is in the family of the block that
        does most of its unshared operations.
        """
        if self.given_design is not None:
            return self.given_design
        machine, cell = self.station_index
        after_cells = self.n_cells + 1 + self.is_shared[machine]
        _, block = np.unique(np.where(cell > 0, cell, after_cells), return_inverse=True)
        visited = self.done_at[~self.is_shared[self.done.machine]]
        ops = replace(self.shop.arrays, part=self.unshared.part, machine=visited)
        family = np.where(np.diff(ops.starts), assign_parts(ops, block, "visits"), block.max())
        return Design(self.station_shop, "advise", block[self.station_of_machine], family, {})

    def _station_types(self) -> Iterator[MachineType]:
        """Each station as a type of its own."""
        counts: list[dict[str, int]] = [{} for _ in self.shop.types]
        for name, machine, cell in zip(self.station_names, *self.station_index, strict=True):
            counts[machine][name] = self.standing.item(machine, cell)
        for kind, own, is_shared in zip(self.shop.types, counts, self.is_shared, strict=True):
            yield from _divided(_as_shared(kind) if is_shared else kind, own)


def layout_of(result: Any) -> Layout:
    """A plan or advice as it is, a design's cells, or a shop as one job shop."""
    if isinstance(result, Layout):
        return result
    if not isinstance(result, Design | Shop):
        raise InputError(
            f"A {type(result).__name__} does not say where machines stand.",
            "Give a shop, a design, a plan or advice.",
        )
    design = result if isinstance(result, Design) else None
    shop = result if isinstance(result, Shop) else result.shop
    is_shared = shared_mask(shop)
    cell = np.where(is_shared, 0, design.machine_cell + 1 if design else 0)
    standing = np.zeros((len(cell), cell.max() + 1), dtype=np.int64)
    standing[np.arange(len(cell)), cell] = counts_of(shop)
    routes = shop.routes
    operation_cell = np.where(routes.on_first_route, cell[routes.machine], NOT_TAKEN)
    return Layout(shop, standing, is_shared, operation_cell, given_design=design)


def shared_mask(shop: Shop) -> Bools:
    """Whether each type serves all cells, by its role in the machine table."""
    return np.array([kind.role in (SHARED, OUTSIDE) for kind in shop.types])


def counts_of(shop: Shop) -> Ints:
    """How many machines of each type are on hand."""
    return np.fromiter(shop.counts.values(), np.int64)


def loads_of(shop: Shop) -> Floats:
    """The load of each operation of `shop.routes`. Without times, each piece counts as 1."""
    loads = shop.operation_loads
    if loads is None:
        return shop.arrays.quantity[shop.routes.operation_part]
    return loads


def capacities_of(shop: Shop) -> Floats:
    """The capacity of one machine of each type.

    It is infinite if it or the loads are unknown, and for work that is done outside the plant.
    """
    if shop.operation_loads is None:
        return np.full(len(shop.types), np.inf)
    known = [None if kind.role == OUTSIDE else kind.capacity for kind in shop.types]
    return np.array([np.inf if each is None else each for each in known], dtype=float)


def sums_by(index: Ints, values: np.ndarray, length: int = 0) -> Floats:
    """The sum of the `values` that have each index, for at least `length` indices."""
    return np.asarray(np.bincount(index, values, length), dtype=np.float64)


def ratio(above: np.ndarray | float, below: np.ndarray | float) -> Floats:
    """One array divided by another, with 0 wherever the divisor is not positive."""
    return above / np.where(np.greater(below, 0), below, np.inf)


def _as_shared(machine_type: MachineType) -> MachineType:
    """The type with a role that keeps it out of the cells."""
    if machine_type.role in (SHARED, OUTSIDE):
        return machine_type
    members = tuple(member._replace(role=SHARED) for member in machine_type.members)
    return machine_type._replace(members=members)


def _divided(kind: MachineType, counts: dict[str, int]) -> Iterator[MachineType]:
    """Each station of a type as a type of its own, with all that the machine table says of it.

    The machines that have a position today are given out first, and those of one row stay together
    if they can. The others have no position or are bought.

    Args:
        kind: The type.
        counts: The number of machines in each of its stations, by the station's name.
    """
    if counts == {kind.name: kind.on_hand}:
        yield kind
        return
    waiting = [member for member in kind.members if member.x is not None]
    role = None if kind.role == FIXED else kind.role  # that role needs a position
    for name, n_lacking in counts.items():
        members = []
        while n_lacking and waiting:
            fitting = (row for row, member in enumerate(waiting) if member.on_hand <= n_lacking)
            member = waiting.pop(next(fitting, 0))
            if member.on_hand > n_lacking:
                waiting.insert(0, member._replace(on_hand=member.on_hand - n_lacking))
                member = member._replace(on_hand=n_lacking)
            members.append(member)
            n_lacking -= member.on_hand
        if n_lacking:
            members.append(Member(name, n_lacking, role=role))
        rows = [
            member._replace(
                name=name if len(members) == 1 else f"{name}, row {number}",
                capacity=kind.capacity,
                price=kind.price,
            )
            for number, member in enumerate(members, 1)
        ]
        yield MachineType(name, tuple(rows))


def _numbered(types: Sequence[str]) -> list[str]:
    """The types, numbered where one occurs twice, with a mark that no name contains."""
    n_stations = Counter(types)
    mark = " #"
    while any(mark in name for name in n_stations):
        mark += "#"
    seen = Counter[str]()
    names = []
    for name in types:
        seen[name] += 1
        names.append(f"{name}{mark}{seen[name]}" if n_stations[name] > 1 else name)
    return names
