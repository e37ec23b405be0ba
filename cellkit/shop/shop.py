"""The shop: machines, parts, routings and quantities."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property
from itertools import compress
from operator import length_hint
from types import MappingProxyType
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..arguments import ByName, FilePath, Record, instance
from ..display import Summarized, Summary
from ..errors import InputError, warn
from ..messages import Call, Message, Notes
from ..wording import amount, counted, listing, with_count
from .building import (
    checked_amounts,
    checked_lots,
    in_natural_order,
    refuse_large,
    sorted_routes,
    with_each_machine_once,
)
from .equipment import ROLES, MachineType, Member, table_frame
from .inputs import by_part, numbers_in, ones_of, products_of, quantities_of, routes_of, times_of
from .machine_table import Entry, entries_of, laid_over
from .names import Names, as_names, positions, selected
from .operations import Floats, Ints, Operations, Routes

ByPart = Mapping[Any, Any] | None  # an optional argument with a value for each part
Amounts = Mapping[str, float]  # by machine or by part

MAX_MATRIX_ENTRIES = 500_000_000
_SAVED_DIGITS = "%.16g"  # A workbook keeps no more, so shops are compared at this precision.
_NAMES_SHOWN = 12  # of the machines, and of the parts, in the summary


@dataclass(frozen=True, eq=False, repr=False)
class Shop(Summarized):
    """Machines, parts, and the work that the parts need. Immutable.

    Make one with `Shop.from_routings`, `Shop.from_matrix`, `read_shop`, `random_shop` or
    `example`. Names are text in natural order, so the order of the input never matters.

    >>> shop = Shop.from_routings({"P1": ["Saw", "Mill"]}, quantities={"P1": 22})
    >>> shop.machines, shop.routings["P1"], shop.moves
    (('Mill', 'Saw'), ('Saw', 'Mill'), 22)
    """

    machines: Names
    parts: Names
    notes: Notes  # how the input was understood
    arrays: Operations  # each part's first route by position, for computing
    routes: Routes  # the same for every route, with the times and set-ups
    types: tuple[MachineType, ...]  # what is known of each of the machines
    given_lots: Floats | None = None  # of each part, with NaN where its whole quantity is one lot
    part_products: Names | None = None  # of each part
    matrix_order: tuple[Sequence[str], Sequence[str]] = ((), ())  # a matrix's names as given

    @staticmethod
    def from_routings(
        routings: Mapping[Any, Iterable[Any]],
        quantities: ByName | None = None,
        machines: Iterable[Any] = (),
        *,
        times: ByPart = None,
        counts: Mapping[Any, int] | None = None,
        alternatives: ByPart = None,
        setups: ByPart = None,
        lots: ByName | None = None,
        products: ByPart = None,
        machine_table: Any = None,
    ) -> "Shop":
        """Make a shop from the machines that each part visits.

        Args:
            routings: For each part, its machines in order.
            quantities: How many of each part are made. Without it, each quantity is 1.
            machines: Further machines, which no part visits.
            times: For each part, the time for one piece at each step. Give a list along its
                route, a list for each of its routes, or a dict by machine.
            counts: How many of a machine are on hand, if more than one. It overrides the counts
                in the machine table.
            alternatives: Further routes for a part, as a list or as a dict by name.
            setups: For each part, the time to set up for one lot, in the same form as `times`.
            lots: The pieces in one lot of a part. A part that is left out is made in one lot.
            products: The product of each part, where the parts are orders. A part that is left
                out is a product of its own.
            machine_table: Types, counts, capacities, prices, roles and positions, as
                `with_machine_table` takes them.

        >>> shop = Shop.from_routings(
        ...     {"P1": ["Saw", "Mill"]}, {"P1": 10}, counts={"Saw": 2},
        ...     alternatives={"P1": [["Laser"]]}, times={"P1": [[1.5, 4], [6]]})
        >>> shop.alternatives["P1"], shop.loads["Saw"], shop.counts["Saw"]
        ((('Saw', 'Mill'), ('Laser',)), 15.0, 2)
        """
        given = routes_of(routings, alternatives)
        parts = list(given)
        refuse_large(length_hint(machines))
        named_machines = dict.fromkeys(as_names(machines, "machines"))
        index = {name: position for position, name in enumerate(named_machines)}
        routes: list[tuple[int, str]] = []
        op_route = []
        op_machine = []
        for part, own in enumerate(given.values()):
            for route_name, route in own.items():
                for machine in route:
                    op_route.append(len(routes))
                    op_machine.append(index.setdefault(machine, len(index)))
                routes.append((part, route_name))
        shop = build_shop(
            list(index),
            parts,
            op_machine,
            op_route,
            quantities_of(quantities, parts),
            times=times_of(times, given),
            routes=routes,
            setups=times_of(setups, given, "setups"),
            lots=by_part(lots, parts, "lots"),
            products=products_of(products, parts),
        )
        if machine_table is not None:
            shop = shop.with_machine_table(machine_table)
        return shop if counts is None else with_counts(shop, counts)

    @staticmethod
    def from_matrix(
        frame: Any,
        quantities: ByName | None = None,
        *,
        counts: Mapping[Any, int] | None = None,
    ) -> "Shop":
        """Make a shop without routings from a 0/1 matrix.

        Args:
            frame: The matrix, with machines as rows and parts as columns. The labels of a
                DataFrame are the names. The rows and columns of an array are numbered from 1.
            quantities: How many of each part are made. Without it, each quantity is 1.
            counts: How many of a machine are on hand, if more than one.
        """
        machines, parts, ones = ones_of(frame)
        machine, part = np.nonzero(ones)
        quantity = quantities_of(quantities, parts)
        shop = build_shop(machines, parts, machine, part, quantity, ordered=False)
        return shop if counts is None else with_counts(shop, counts)

    # The parts and their work

    @cached_property
    def routings(self) -> Mapping[str, Names] | None:
        """Each part's first route, or None if the shop came from a 0/1 matrix."""
        return self._along_first_routes(self._operation_machines() if self.arrays.ordered else None)

    @cached_property
    def alternatives(self) -> Mapping[str, tuple[Names, ...]] | None:
        """All of each part's routes, its routing first. None without routings."""
        if not self.arrays.ordered:
            return None
        return self._by_part(self.routes.by_part(self.routes.split(self._operation_machines())))

    @cached_property
    def quantities(self) -> Amounts:
        """How many of each part are made."""
        return self._by_part(self.arrays.totals(self.arrays.quantity).tolist())

    @cached_property
    def times(self) -> Mapping[str, tuple[float, ...]] | None:
        """The time for one piece at each step of each part's first route. None without times."""
        return self._along_first_routes(self.routes.time)

    @cached_property
    def setups(self) -> Mapping[str, tuple[float, ...]] | None:
        """The set-up time for one lot at each step of each part's first route, or None."""
        return self._along_first_routes(self.routes.setup)

    @cached_property
    def lots(self) -> Amounts:
        """The pieces in one lot of each part. Unless it was given, that is the whole quantity."""
        sizes = self.lot_sizes.tolist()
        return self._by_part(int(size) if size.is_integer() else size for size in sizes)

    @cached_property
    def products(self) -> Mapping[str, str] | None:
        """The product of each part, where the parts are orders. None without products."""
        return None if self.part_products is None else self._by_part(self.part_products)

    @property
    def lot_sizes(self) -> Floats:
        """`lots` as an array by part. It is 0 only for a part whose quantity is 0."""
        quantity = self.arrays.quantity
        if self.given_lots is None:
            return quantity
        return np.where(np.isnan(self.given_lots), quantity, self.given_lots)

    @property
    def operation_loads(self) -> Floats | None:
        """The load of each operation in `routes`, or None without times and set-ups."""
        routes = self.routes
        if routes.time is None and routes.setup is None:
            return None
        part = routes.operation_part
        loads = np.zeros(len(part))
        if routes.time is not None:
            loads += self.arrays.quantity[part] * routes.time
        if routes.setup is not None:
            loads += self._lots_made()[part] * routes.setup
        return loads

    @property
    def loads(self) -> Amounts | None:
        """Each machine's work on the parts' first routes, or None without times and set-ups.

        An operation's load is quantity × time for one piece + (quantity / lot) × set-up. It is an
        average, so the number of lots is not rounded up.
        """
        operation_loads = self.operation_loads
        if operation_loads is None:
            return None
        work = operation_loads[self.routes.on_first_route]
        loads = np.bincount(self.arrays.machine, work, len(self.machines))
        # A time for a batch, divided and multiplied again, must come back as it was.
        rounded = [float(f"{load:.14g}") for load in loads]
        return MappingProxyType(dict(zip(self.machines, rounded, strict=True)))

    @property
    def operations(self) -> pd.DataFrame:
        """Every operation of every route: part, alternative, step, machine, any time and setup."""
        routes = self.routes
        columns: Record = {
            "part": np.array(self.parts, dtype=object)[routes.operation_part],
            "alternative": np.array(routes.names, dtype=object)[routes.route],
            "step": routes.step if self.arrays.ordered else None,
            "machine": self._operation_machines(),
        }
        if routes.time is not None:
            columns["time"] = routes.time
        if routes.setup is not None:
            columns["setup"] = routes.setup
        return pd.DataFrame(columns)

    @property
    def incidence(self) -> pd.DataFrame:
        """The 0/1 matrix of machines × parts (the paper's Table 3)."""
        return matrix_frame(self, np.arange(len(self.machines)), np.arange(len(self.parts)))

    @property
    def given_order(self) -> tuple[Ints, Ints]:
        """The positions of the machines and of the parts, in the order of the given 0/1 matrix.

        A shop with routings has the natural order.
        """
        machines, parts = self.matrix_order
        return _in_order_of(self.machines, machines), _in_order_of(self.parts, parts)

    @property
    def flow(self) -> pd.DataFrame:
        """The from-to chart: the quantity that steps from the row's machine to the column's."""
        need_routings(self, "shop.flow")
        return pd.DataFrame(
            self.arrays.totals(self.arrays.flow),
            index=pd.Index(self.machines, name="from"),
            columns=pd.Index(self.machines, name="to"),
        )

    @property
    def moves(self) -> float | None:
        """All moves from one machine to another, or None without routings."""
        ops = self.arrays
        return ops.total(ops.quantity[ops.steps.part].sum()) if ops.ordered else None

    @property
    def n_operations(self) -> int:
        """How many operations the first routes have; without routings, the ones in the matrix."""
        return len(self.arrays.part)

    # The machines

    @property
    def machine_table(self) -> pd.DataFrame:
        """The machines, with the columns machine, type, count, capacity, price, role, x and y.

        Machines that were joined into a type keep their own rows, and `machines` lists the type.
        """
        return table_frame(self.types)

    @property
    def counts(self) -> Mapping[str, int]:
        """How many of each machine are on hand."""
        return self._known("on_hand")

    @property
    def capacities(self) -> Amounts:
        """The time that one machine can work, for each machine whose capacity was given."""
        return self._known("capacity")

    @property
    def prices(self) -> Amounts:
        """The price of one more machine, for each machine whose price was given."""
        return self._known("price")

    @property
    def roles(self) -> Mapping[str, str]:
        """The role "shared", "outside" or "fixed", for each machine that has one."""
        return self._known("role")

    @property
    def positions(self) -> Mapping[str, tuple[float, float]]:
        """Where each machine stands today as (x, y), if that was given. For a type, its centre."""
        return self._known("position")

    # Other shops from this one

    def with_machine_table(self, table: Any) -> "Shop":
        """Make a shop that also knows the machines' types, capacities, prices, roles and positions.

        Machines of one type become one name, and their counts add up. A machine or a column that
        the table leaves out stays as it was.

        Args:
            table: A DataFrame with any of the columns of `machine_table`, or a dict that has a
                dict of such columns for each machine. `read_machine_table` reads one from a file.

        >>> shop = Shop.from_routings({"P1": ["Saw", "Mill 1"], "P2": ["Mill 2"]})
        >>> table = {"Mill 1": {"type": "Mill"}, "Mill 2": {"type": "Mill"}}
        >>> dict(shop.with_machine_table(table).counts)
        {'Mill': 2, 'Saw': 1}
        """
        shop, doubts = with_entries(self, entries_of(table))
        for doubt in doubts:
            warn(doubt)
        return shop

    def without(self, machines: Iterable[Any] = (), parts: Iterable[Any] = ()) -> "Shop":
        """Make a shop in which some machines and parts are set aside. Routings close over the gap.

        A part or a machine that is left with no operation stays, and the summary says so.

        Args:
            machines: The names of the machines to set aside.
            parts: The names of the parts to set aside.
        """
        machines = as_names(machines, "machines")
        keep_machine = _all_but(machines, self.machines, "machine")
        parts = as_names(parts, "parts")
        keep_part = _all_but(parts, self.parts, "part")
        notes = [f"Set aside: {listing(names)}." for names in (machines, parts) if names]

        is_kept = keep_part[self.routes.part]
        routes = self.routes.only(keep_machine[self.routes.machine] & is_kept[self.routes.route])
        routes = replace(
            routes,
            part=_renumbered(routes.part[is_kept], keep_part),
            names=tuple(compress(routes.names, is_kept)),
            route=_renumbered(routes.route, is_kept),
            machine=_renumbered(routes.machine, keep_machine),
        )
        kept = tuple(compress(self.machines, keep_machine))
        quantity = self.arrays.quantity[keep_part]
        return replace(
            self,
            machines=kept,
            parts=tuple(compress(self.parts, keep_part)),
            notes=(*self.notes, *notes),
            arrays=_first_routes(routes, quantity, len(kept), self.arrays.ordered),
            routes=routes,
            types=tuple(compress(self.types, keep_machine)),
            given_lots=_known_lots(self.given_lots, keep_part),
            part_products=self.part_products and tuple(compress(self.part_products, keep_part)),
        )

    # Saving. The code for it is loaded only when it is needed.

    def to_csv(self, path: FilePath, *, overwrite: bool = False) -> None:
        """Save the shop as CSV. `read_shop` reads it back equal.

        Args:
            path: The file to write, ending in .csv or .txt.
            overwrite: Whether to replace a file that someone else has written or saved again.
        """
        from ..files import saved_shops, writing

        writing.write_csv(path, saved_shops.shop_rows(self), overwrite)

    def to_excel(self, path: FilePath, *, overwrite: bool = False) -> None:
        """Save the shop as a workbook. `read_shop` reads it back equal.

        Args:
            path: The file to write, ending in .xlsx.
            overwrite: Whether to replace a file that someone else has written or saved again.
        """
        from ..files import saved_shops, writing

        writing.write_xlsx(path, [saved_shops.shop_sheet(self)], overwrite)

    def write_machine_table(self, path: FilePath, *, overwrite: bool = False) -> None:
        """Save the machine table for someone to fill in. `read_shop` takes it as `machine_table`.

        A table that has been filled in is left as it is, and a warning says so.

        Args:
            path: The file to write, ending in .xlsx or .csv. A workbook also explains the columns.
            overwrite: Whether to replace a file that someone else has written or saved again.
        """
        from ..files import saved_shops

        saved_shops.write_machine_table(self, path, overwrite)

    # Comparing and showing

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Shop) and (self is other or self._key == other._key)

    def __hash__(self) -> int:
        return hash(self._key)

    def __getstate__(self) -> Record:
        """A pickle holds the fields alone, since the cached mappings cannot be pickled."""
        return {field.name: getattr(self, field.name) for field in fields(self)}

    @cached_property
    def _key(self) -> tuple[object, ...]:
        routes = self.routes
        numbers = [routes.time, routes.setup, self.arrays.quantity, self.lot_sizes]
        table = self.machine_table
        return (
            self.parts,
            self.part_products,
            self.arrays.ordered,
            *(array.tobytes() for array in (routes.part, routes.route, routes.machine)),
            *(None if array is None else _as_saved(array) for array in numbers),
            table.to_csv(float_format=_SAVED_DIGITS),
        )

    def outline(self) -> Summary:
        sizes = [
            counted(len(self.machines), "machine"),
            counted(len(self.parts), "part"),
            counted(self.n_operations, "operation"),
        ]
        if self.moves is not None:
            sizes.append(f"{counted(self.moves, 'move')} between machines")
        rows = [
            ("machines", listing(self.machines, _NAMES_SHOWN)),
            ("parts", listing(self.parts, _NAMES_SHOWN)),
            *self._machine_rows(),
            *self._load_rows(),
        ]
        notes = [*self.notes, *self._remarks()]
        return Summary(f"Shop: {', '.join(sizes)}", ("", "names"), rows, notes)

    def _machine_rows(self) -> list[tuple[str, str]]:
        """The summary's rows on the machines' counts and roles."""
        rows = []
        copies = [with_count(name, count) for name, count in self.counts.items() if count > 1]
        if copies:
            total = sum(self.counts.values())
            rows.append(("on hand", f"{total:,} machines, with {listing(copies)}"))
        for role in ROLES:
            names = [name for name, own in self.roles.items() if own == role]
            if names:
                rows.append((role, listing(names)))
        return rows

    def _load_rows(self) -> list[tuple[str, str]]:
        """The summary's rows on the busiest machines, and on how much of the load is set-up."""
        loads = self.loads
        if loads is None:
            return []
        busiest = sorted(loads, key=loads.__getitem__, reverse=True)
        rows = [("loads", listing([f"{name}: {amount(loads[name])}" for name in busiest]))]
        total = sum(loads.values())
        if self.routes.setup is not None and total > 0:
            setups = self.routes.setup[self.routes.on_first_route]
            in_setups = float(self._lots_made()[self.arrays.part] @ setups)
            rows.append(("set-ups", f"{in_setups / total:.0%} of the load of {amount(total)}"))
        return rows

    def _remarks(self) -> list[str]:
        """What the summary points out about the shop itself."""
        routes = self.routes
        remarks = []
        if not self.arrays.ordered:
            remarks.append("There are no routings, so moves cannot be counted.")
        remarks += _idle_remarks("machine", self.machines, routes.machine)
        remarks += _idle_remarks("part", self.parts, routes.operation_part)
        if routes.setup is not None and self.given_lots is None:
            remarks.append("No lot sizes were given, so each part is set up once for its quantity.")
        if routes.setup is not None and routes.time is None:
            remarks.append("There are no times for a piece, so the loads count only set-ups.")
        n_choosing = len(np.unique(routes.part[~routes.is_first]))
        if n_choosing:
            remarks.append(
                f"{counted(n_choosing, 'part')} can take another route. "
                "The methods that form cells use each part's first."
            )
        return remarks

    # What the properties above are made from

    def _known(self, fact: str) -> Mapping[str, Any]:
        """One fact of `MachineType`, for each machine that has it."""
        values = {kind.name: getattr(kind, fact) for kind in self.types}
        return MappingProxyType({name: own for name, own in values.items() if own is not None})

    def _lots_made(self) -> Floats:
        """How many lots of each part are made. A part with no quantity has none."""
        quantity = self.arrays.quantity
        return quantity / np.where(quantity > 0, self.lot_sizes, 1)

    def _by_part(self, values: Iterable[Any]) -> Mapping[str, Any]:
        return MappingProxyType(dict(zip(self.parts, values, strict=True)))

    def _along_first_routes(self, values: np.ndarray | None) -> Mapping[str, Any] | None:
        """One value for each operation, as a tuple for each part."""
        if values is None:
            return None
        return self._by_part(compress(self.routes.split(values), self.routes.is_first))

    def _operation_machines(self) -> np.ndarray:
        return np.array(self.machines, dtype=object)[self.routes.machine]


def build_shop(
    machines: Sequence[str],
    parts: Sequence[str],
    op_machine: ArrayLike,
    op_part: ArrayLike,
    quantity: ArrayLike | None,
    ordered: bool = True,
    notes: Iterable[str] = (),
    *,
    times: ArrayLike | None = None,
    routes: Sequence[tuple[int, str]] | None = None,
    setups: ArrayLike | None = None,
    lots: ArrayLike | None = None,
    products: Sequence[str | None] | None = None,
) -> Shop:
    """Make a shop from arrays. Every other way to make one comes through here.

    Args:
        machines: The distinct names of the machines, in any order.
        parts: The distinct names of the parts, in any order.
        op_machine: For each operation, its position in `machines`.
        op_part: For each operation, its position in `parts`, or in `routes` if that is given.
            The operations of one route must be in routing order.
        quantity: For each part, how many are made. None counts each as 1.
        ordered: False if only the 0/1 matrix is known.
        notes: How the input was understood.
        times: For each operation, the time for one piece.
        routes: The position of the part and the name of every route, with each part's best first.
        setups: For each operation, the time to set up for one lot.
        lots: For each part, the pieces in a lot, or NaN if its whole quantity is one lot.
        products: For each part, its product, or None if it is a product of its own.
    """
    machine = np.array(op_machine, dtype=np.int64)
    route = np.array(op_part, dtype=np.int64)
    refuse_large(len(machines), len(route))
    if routes is None:
        owner = np.arange(len(parts))
        route_names = ("1",) * len(parts)
    else:
        owner = np.array([part for part, _ in routes], dtype=np.int64)
        route_names = tuple(name for _, name in routes)
    if quantity is None:
        quantity = np.ones(len(parts))
        notes = [*notes, "No quantities were given, so each is 1."]
    amounts = checked_amounts(quantity, parts, np.arange(len(parts)), "The quantity")
    time = None if times is None else checked_amounts(times, parts, owner[route], "A time")
    setup = None if setups is None else checked_amounts(setups, parts, owner[route], "A set-up")

    sorted_machines, machine_order = in_natural_order(machines)
    sorted_parts, part_order = in_natural_order(parts)
    given = Routes(owner, route_names, route, machine, time, setup)
    every_route = sorted_routes(given, machine_order, part_order, ordered)
    part_products = None
    if products is not None:
        part_products = tuple(products[part] or parts[part] for part in part_order)
    return Shop(
        machines=sorted_machines,
        parts=sorted_parts,
        notes=tuple(notes),
        arrays=_first_routes(every_route, amounts[part_order], len(machines), ordered),
        routes=every_route,
        types=tuple(MachineType(name, (Member(name),)) for name in sorted_machines),
        given_lots=None if lots is None else _known_lots(checked_lots(lots, parts), part_order),
        part_products=part_products,
        matrix_order=((), ()) if ordered else (tuple(machines), tuple(parts)),
    )


def with_entries(
    shop: Shop, entries: Sequence[Entry], settled: bool = False
) -> tuple[Shop, list[Message]]:
    """The shop with these rows of a machine table, and the doubts that deserve a warning.

    `settled` says that the rows were saved with the shop, so their types were warned of before.
    """
    outcome = laid_over(shop.types, entries)
    machines = tuple(kind.name for kind in outcome.types)
    new_position = np.array(positions(outcome.new_names, machines, "machine", "the machine table"))
    ordered = shop.arrays.ordered
    routes = replace(shop.routes, machine=new_position[shop.routes.machine])
    if not ordered:
        routes = with_each_machine_once(routes, len(machines))
    notes = [*outcome.notes, *outcome.unknown, *outcome.disagreements]
    new_notes = [note for note in notes if note not in shop.notes]
    changed = replace(
        shop,
        machines=machines,
        notes=(*shop.notes, *new_notes),
        arrays=_first_routes(routes, shop.arrays.quantity, len(machines), ordered),
        routes=routes,
        types=outcome.types,
    )
    return changed, outcome.unknown if settled else outcome.unknown + outcome.disagreements


def with_counts(shop: Shop, given: Any) -> Shop:
    """The shop with other counts for some machines, which may be types or members of types."""
    counts = numbers_in(given, "counts", "machine")
    positions(counts, machine_names(shop), "machine", "counts")
    types = set(shop.machines)
    entries = [
        Entry(name, {"count": count}, "The counts", names_type=name in types)
        for name, count in counts.items()
    ]
    recounted, _ = with_entries(shop, entries)
    return recounted


def machine_names(shop: Shop) -> list[str]:
    """The shop's machines, and then those that were joined into types."""
    members = [member.name for kind in shop.types for member in kind.members]
    return list(dict.fromkeys([*shop.machines, *members]))


def amended(shop: Shop, note: str) -> Shop:
    """The shop with one more note."""
    return replace(shop, notes=(*shop.notes, note))


def check_shop(shop: object) -> None:
    """Refuse anything but a Shop."""
    instance(shop, "shop", Shop, "Make one with read_shop, Shop.from_routings or Shop.from_matrix.")


def need_routings(shop: Shop, call: str) -> None:
    """Refuse a shop that has only a 0/1 matrix. `call` is what needs the routings."""
    check_shop(shop)
    if not shop.arrays.ordered:
        raise InputError(
            f"{call} needs routings, and this shop has only a 0/1 matrix.",
            "Give each part's machines in the order in which it visits them.",
            Call("Shop.from_routings", purpose="to type them in"),
        )


def matrix_frame(shop: Shop, rows: Ints, columns: Ints) -> pd.DataFrame:
    """The 0/1 matrix with its machines and parts in the given order."""
    if len(rows) * len(columns) > MAX_MATRIX_ENTRIES:
        raise InputError(
            f"A matrix of {len(rows):,} × {len(columns):,} is past the limit of "
            f"{MAX_MATRIX_ENTRIES:,} entries.",
            Call("plots.matrix", purpose="to draw it at a coarser scale"),
        )
    machine, part = shop.arrays.ones
    values = np.zeros((len(rows), len(columns)), dtype=np.int32)
    values[np.argsort(rows)[machine], np.argsort(columns)[part]] = 1
    index = pd.Index(shop.machines, name="machine")[rows]
    return pd.DataFrame(values, index, pd.Index(shop.parts, name="part")[columns], copy=False)


def _in_order_of(names: Sequence[str], given: Sequence[str]) -> Ints:
    """The positions of `names` in the given order. Names that were not given come first."""
    return np.argsort(pd.Index(given).get_indexer(names), kind="stable")


def _as_saved(numbers: Floats) -> bytes:
    """The numbers as they come back from a workbook."""
    index, distinct = pd.factorize(numbers)
    return np.char.mod(_SAVED_DIGITS, distinct).astype(float)[index].tobytes()


def _first_routes(routes: Routes, quantity: Floats, n_machines: int, ordered: bool) -> Operations:
    """The operations of each part's first route."""
    first = routes.on_first_route if routes.has_choice else slice(None)  # A slice copies nothing.
    part = routes.operation_part[first]
    if len(part) == 0:
        raise InputError("The shop is empty.", "Give at least one part that visits a machine.")
    return Operations(part, routes.machine[first], quantity, n_machines, ordered)


def _known_lots(lots: Floats | None, parts: np.ndarray) -> Floats | None:
    """The lot sizes of some parts, or None if none of them has one."""
    if lots is None or np.isnan(lots[parts]).all():
        return None
    return lots[parts]


def _all_but(names: Sequence[str], known: Sequence[str], kind: str) -> np.ndarray:
    """Whether each of the known names is not among `names`."""
    keep = np.ones(len(known), dtype=bool)
    keep[positions(names, known, kind, f"the {kind}s to set aside")] = False
    return keep


def _renumbered(indices: Ints, keep: np.ndarray) -> Ints:
    """Positions in a list, after the entries that are not kept have been taken out of it."""
    return (keep.cumsum() - 1)[indices]


def _idle_remarks(kind: str, names: Sequence[str], used: Ints) -> list[str]:
    """A remark on the machines or the parts that have no operation, if there are any."""
    idle = selected(names, np.bincount(used, minlength=len(names)) == 0)
    if not idle:
        return []
    return [f"{counted(len(idle), kind)} with no operation: {listing(idle)}."]
