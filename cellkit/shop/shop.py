"""The shop: machines, parts, routings and quantities."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import compress
from operator import length_hint
from os import PathLike
from types import MappingProxyType
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..errors import InputError
from ..helpers.arguments import instance
from ..helpers.display import Summarized, Summary
from ..helpers.wording import amount, counted, listing
from ..writing.text import write_csv
from ..writing.workbook import Sheet, check_sheet, heading, width_of, write_xlsx
from .building import checked_amounts, checked_counts, in_natural_order, refuse_large, sorted_routes
from .inputs import counts_of, ones_of, quantities_of, routes_of, times_of
from .names import as_names, positions, selected
from .operations import Floats, Ints, Operations
from .routes import Routes
from .saving import shop_rows

MAX_MATRIX_ENTRIES = 500_000_000
_EMPTY = "The shop is empty. Give at least one part that visits a machine."


@dataclass(frozen=True, eq=False, repr=False)
class Shop(Summarized):
    """Machines, parts, and the work that the parts need. Immutable.

    Make one with `Shop.from_routings`, `Shop.from_matrix`, `read_shop`, `random_shop` or
    `example`. Names are text in natural order, so the order of the input never matters.

    >>> shop = Shop.from_routings({"P1": ["Saw", "Mill"]}, quantities={"P1": 22})
    >>> shop.machines, shop.routings["P1"], shop.moves
    (('Mill', 'Saw'), ('Saw', 'Mill'), 22)
    """

    machines: tuple[str, ...]
    parts: tuple[str, ...]
    notes: tuple[str, ...]  # how the input was understood
    arrays: Operations  # each part's first route by position, for computing
    routes: Routes  # the same for every route, with the times
    _counts: tuple[int, ...]

    @staticmethod
    def from_routings(
        routings: Mapping[Any, Iterable[Any]],
        quantities: Mapping[Any, float] | None = None,
        machines: Iterable[Any] = (),
        *,
        times: Mapping[Any, Any] | None = None,
        counts: Mapping[Any, int] | None = None,
        alternatives: Mapping[Any, Any] | None = None,
    ) -> "Shop":
        """A shop from each part's machines in order. `machines` adds those that no part visits.

        `alternatives` gives a part more routes, as a list or by name. `times` gives each part the
        time for one piece: a list along its route, a list for each route, or a dict by machine.
        `counts` says how many of a machine are on hand, if more than one.

        >>> shop = Shop.from_routings(
        ...     {"P1": ["Saw", "Mill"]}, {"P1": 10}, counts={"Saw": 2},
        ...     alternatives={"P1": [["Laser"]]}, times={"P1": [[1.5, 4], [6]]})
        >>> shop.alternatives["P1"], shop.loads["Saw"], shop.counts["Saw"]
        ((('Saw', 'Mill'), ('Laser',)), 15.0, 2)
        """
        given = routes_of(routings, alternatives)
        refuse_large(length_hint(machines))
        index = {name: i for i, name in enumerate(dict.fromkeys(as_names(machines, "machines")))}
        op_route, op_machine = [], []
        for r, route in enumerate(route for own in given.values() for route in own.values()):
            op_route += [r] * len(route)
            op_machine += [index.setdefault(name, len(index)) for name in route]
        return build_shop(
            list(index),
            list(given),
            op_machine,
            op_route,
            quantities_of(quantities, list(given)),
            times=times_of(times, given),
            routes=[(k, name) for k, own in enumerate(given.values()) for name in own],
            counts=counts_of(counts, list(index)),
        )

    @staticmethod
    def from_matrix(
        frame: Any,
        quantities: Mapping[Any, float] | None = None,
        *,
        counts: Mapping[Any, int] | None = None,
    ) -> "Shop":
        """A shop without routings, from a 0/1 matrix of machines (rows) × parts (columns).

        A DataFrame's labels are the names. A plain array is numbered from 1.
        """
        machines, parts, *ones = ones_of(frame)
        quantity, on_hand = quantities_of(quantities, parts), counts_of(counts, machines)
        return build_shop(machines, parts, ones[0], ones[1], quantity, False, counts=on_hand)

    @property
    def routings(self) -> Mapping[str, tuple[str, ...]] | None:
        """Each part's first route, or None if the shop came from a 0/1 matrix."""
        return MappingProxyType(self._routings) if self.arrays.ordered else None

    @property
    def alternatives(self) -> Mapping[str, tuple[tuple[str, ...], ...]] | None:
        """All of each part's routes, its routing first. None without routings."""
        return MappingProxyType(self._alternatives) if self.arrays.ordered else None

    @property
    def times(self) -> Mapping[str, tuple[float, ...]] | None:
        """The time for one piece at each step of each part's first route. None without times."""
        return None if self.routes.time is None else MappingProxyType(self._times)

    @property
    def counts(self) -> Mapping[str, int]:
        """How many of each machine are on hand."""
        return MappingProxyType(dict(zip(self.machines, self._counts, strict=True)))

    @property
    def loads(self) -> Mapping[str, float] | None:
        """Each machine's Σ quantity × time over the first routes. None without times."""
        ops, routes = self.arrays, self.routes
        if routes.time is None:
            return None
        work = ops.quantity[ops.part] * routes.time[routes.is_first[routes.route]]
        loads = np.bincount(ops.machine, work, ops.n_machines).tolist()
        # A time for a batch, divided and multiplied again, must come back as it was.
        return MappingProxyType(
            {name: float(f"{load:.14g}") for name, load in zip(self.machines, loads, strict=True)}
        )

    @property
    def operations(self) -> pd.DataFrame:
        """Every operation of every route: part, alternative, step, machine, and any time."""
        routes, ordered = self.routes, self.arrays.ordered
        step = np.arange(len(routes.route)) - routes.starts[routes.route] + 1
        columns = {
            "part": np.array(self.parts, dtype=object)[routes.part[routes.route]],
            "alternative": np.array(routes.names, dtype=object)[routes.route],
            "step": step if ordered else None,
            "machine": np.array(self.machines, dtype=object)[routes.machine],
        }
        return pd.DataFrame(columns | ({} if routes.time is None else {"time": routes.time}))

    @property
    def quantities(self) -> Mapping[str, float]:
        """How many of each part are made."""
        return MappingProxyType(self._quantities)

    @property
    def incidence(self) -> pd.DataFrame:
        """The 0/1 matrix of machines × parts (the paper's Table 3)."""
        return matrix_frame(self, np.arange(len(self.machines)), np.arange(len(self.parts)))

    @property
    def flow(self) -> pd.DataFrame:
        """The from-to chart: the quantity that steps from the row's machine to the column's."""
        need_routings(self, "shop.flow")
        axes = pd.Index(self.machines, name="from"), pd.Index(self.machines, name="to")
        return pd.DataFrame(self.arrays.totals(self.arrays.flow), *axes)

    @property
    def moves(self) -> float | None:
        """All moves from one machine to another, or None without routings."""
        ops = self.arrays
        return ops.total(ops.quantity[ops.steps.part].sum()) if ops.ordered else None

    @property
    def n_operations(self) -> int:
        """How many operations the first routes have; without routings, the ones in the matrix."""
        return len(self.arrays.part)

    def without(self, machines: Iterable[Any] = (), parts: Iterable[Any] = ()) -> "Shop":
        """A new shop with these machines and parts set aside. Routings close over the gap.

        A part or a machine that is left with no operation stays, and the summary says so.
        """
        ops, notes, keep = self.arrays, list(self.notes), []
        for kind, given, known in ("machine", machines, self.machines), ("part", parts, self.parts):
            names = as_names(given, f"{kind}s")
            gone = positions(names, known, kind, f"without({kind}s=...)")
            keep.append(~np.isin(np.arange(len(known)), gone))
            notes += [f"Set aside: {listing(names)}."] if names else []
        keep_machine, keep_part = keep
        routes = self.routes
        keep_route = keep_part[routes.part]
        kept = keep_machine[routes.machine] & keep_route[routes.route]
        owners = (keep_part.cumsum() - 1)[routes.part[keep_route]].tolist()
        return build_shop(
            selected(self.machines, keep_machine),
            selected(self.parts, keep_part),
            (keep_machine.cumsum() - 1)[routes.machine[kept]],
            (keep_route.cumsum() - 1)[routes.route[kept]],
            ops.quantity[keep_part],
            ops.ordered,
            notes,
            times=None if routes.time is None else routes.time[kept],
            routes=list(zip(owners, selected(routes.names, keep_route), strict=True)),
            counts=np.array(self._counts)[keep_machine],
        )

    def to_csv(self, path: str | PathLike[str]) -> None:
        """Save the shop as CSV. `read_shop` reads it back equal."""
        write_csv(path, self._rows())

    def to_excel(self, path: str | PathLike[str]) -> None:
        """Save the shop as an xlsx workbook. `read_shop` reads it back equal."""
        write_xlsx(path, self.sheets())

    def sheets(self) -> list[Sheet]:
        """What `to_excel` writes, for a larger workbook to take in."""
        check_sheet("Operations", len(self.routes.route) + 1)
        header, *rows = self._rows()
        more = [width_of([title]) for title in header[4:]]
        widths = [width_of(self.parts), 8, width_of(self.machines), 12, *more]
        return [Sheet("Operations", [heading(header), *rows], widths)]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Shop) and (self is other or self._key() == other._key())

    def __hash__(self) -> int:
        return hash(self._key())

    def _rows(self) -> Iterator[tuple[Any, ...]]:
        return shop_rows(self.machines, self.parts, self.arrays, self.routes, self._counts)

    def _key(self) -> tuple[object, ...]:
        ops, routes = self.arrays, self.routes
        arrays = routes.part, routes.route, routes.machine, routes.time, ops.quantity
        content = (None if array is None else array.tobytes() for array in arrays)
        return self.machines, self.parts, self._counts, ops.ordered, *content

    @cached_property
    def _route_machines(self) -> list[tuple[str, ...]]:
        return self.routes.split(np.array(self.machines, dtype=object)[self.routes.machine])

    @cached_property
    def _routings(self) -> dict[str, tuple[str, ...]]:
        return self._of_first_routes(self._route_machines)

    @cached_property
    def _times(self) -> dict[str, tuple[float, ...]]:
        return self._of_first_routes(self.routes.split(np.asarray(self.routes.time)))

    @cached_property
    def _alternatives(self) -> dict[str, tuple[tuple[str, ...], ...]]:
        return dict(zip(self.parts, self.routes.by_part(self._route_machines), strict=True))

    def _of_first_routes(self, values: Iterable[Any]) -> dict[str, Any]:
        return dict(zip(self.parts, compress(values, self.routes.is_first), strict=True))

    @cached_property
    def _quantities(self) -> dict[str, float]:
        return dict(zip(self.parts, self.arrays.totals(self.arrays.quantity).tolist(), strict=True))

    def outline(self) -> Summary:
        sizes = [counted(len(self.machines), "machine"), counted(len(self.parts), "part")]
        sizes.append(counted(self.n_operations, "operation"))
        notes, rows = list(self.notes), []
        if self.moves is None:
            notes.append("There are no routings, so moves cannot be counted.")
        else:
            sizes.append(f"{counted(self.moves, 'move')} between machines")
        for kind, names, used in (
            ("machine", self.machines, self.routes.machine),
            ("part", self.parts, self.routes.part[self.routes.route]),
        ):
            rows.append((f"{kind}s", listing(names, 12)))
            if idle := selected(names, np.bincount(used, minlength=len(names)) == 0):
                notes.append(f"{counted(len(idle), kind)} with no operation: {listing(idle)}.")
        if copies := [f"{n} × {name}" for name, n in self.counts.items() if n > 1]:
            rows.append(("on hand", f"{sum(self._counts):,} machines, with {listing(copies)}"))
        if loads := self.loads:
            busiest = sorted(loads, key=loads.__getitem__, reverse=True)
            rows.append(("loads", listing([f"{name}: {amount(loads[name])}" for name in busiest])))
        if choosing := len(np.unique(self.routes.part[~self.routes.is_first])):
            notes.append(
                f"{counted(choosing, 'part')} can take another route. plan_cells chooses among "
                "them; all else uses each part's first."
            )
        return Summary(f"Shop: {', '.join(sizes)}", ("", "names"), rows, notes)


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
    counts: ArrayLike | None = None,
) -> Shop:
    """The shop with these distinct names. Operations index them, each part's in routing order.

    `times` has one entry for each operation, and `counts` for each machine. `routes` lists the part
    and the name of every route, each part's best first; `op_part` then indexes the routes.
    """
    machine, route = np.array(op_machine, dtype=np.int64), np.array(op_part, dtype=np.int64)
    each, names = np.arange(len(parts)), ("1",) * len(parts)
    owner = each if routes is None else np.array([k for k, _ in routes], dtype=np.int64)
    names = names if routes is None else tuple(name for _, name in routes)
    refuse_large(len(machines), len(route))
    if len(route) == 0:
        raise InputError(_EMPTY)
    if quantity is None:
        quantity, notes = np.ones(len(parts)), [*notes, "No quantities were given, so each is 1."]
    amounts = checked_amounts(quantity, parts, each, "The quantity")
    time = None if times is None else checked_amounts(times, parts, owner[route], "A time")
    on_hand = checked_counts(counts, machines)

    (machines, machine_order), (parts, part_order) = map(in_natural_order, (machines, parts))
    given = Routes(owner, names, route, machine, time)
    every = sorted_routes(given, machine_order, part_order, ordered)
    first = every.is_first[every.route] if every.has_choice else slice(None)
    part, machine = every.part[every.route[first]], every.machine[first]
    if len(part) == 0:
        raise InputError(_EMPTY)
    ops = Operations(part, machine, amounts[part_order], len(machines), ordered)
    return Shop(machines, parts, tuple(notes), ops, every, tuple(on_hand[machine_order].tolist()))


def amended(shop: Shop, note: str, quantity: Floats | None = None) -> Shop:
    """The shop with one more note, and perhaps with other quantities."""
    arrays = shop.arrays if quantity is None else replace(shop.arrays, quantity=quantity)
    return replace(shop, notes=(*shop.notes, note), arrays=arrays)


def check_shop(shop: object) -> None:
    """Refuse anything but a Shop."""
    instance(shop, "shop", Shop, "Make one with read_shop, Shop.from_routings or Shop.from_matrix.")


def need_routings(shop: Shop, call: str) -> None:
    """Refuse a shop that has only a 0/1 matrix."""
    check_shop(shop)
    if not shop.arrays.ordered:
        raise InputError(
            f"{call} needs routings, and this shop has only a 0/1 matrix. "
            "Give each part's machines in order, with Shop.from_routings or read_shop."
        )


def matrix_frame(shop: Shop, rows: Ints, columns: Ints) -> pd.DataFrame:
    """The 0/1 matrix with its machines and parts in the given order."""
    if len(rows) * len(columns) > MAX_MATRIX_ENTRIES:
        raise InputError(
            f"A matrix of {len(rows):,} × {len(columns):,} is past the limit of "
            f"{MAX_MATRIX_ENTRIES:,} entries. Draw it with plots.matrix, which aggregates."
        )
    machine, part = shop.arrays.ones
    values = np.zeros((len(rows), len(columns)), dtype=np.int32)
    values[np.argsort(rows)[machine], np.argsort(columns)[part]] = 1
    index = pd.Index(shop.machines, name="machine")[rows]
    return pd.DataFrame(values, index, pd.Index(shop.parts, name="part")[columns], copy=False)
