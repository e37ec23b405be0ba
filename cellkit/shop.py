"""The shop: machines, parts, routings and quantities."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from os import PathLike
from types import MappingProxyType
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .display import Summarized, Summary
from .errors import InputError, instance, is_number
from .names import (
    as_name,
    as_names,
    counted,
    listing,
    natural_order,
    positions,
    refuse_repeats,
    selected,
)
from .operations import Floats, Ints, Operations

MAX_MACHINES = 5_000  # each machines × machines table then takes 200 MB
MAX_OPERATIONS = 10_000_000
MAX_MATRIX_ENTRIES = 500_000_000
MAX_QUANTITY = 1e100  # far from where sums of floats overflow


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
    _ops: Operations

    @staticmethod
    def from_routings(
        routings: Mapping[Any, Iterable[Any]],
        quantities: Mapping[Any, float] | None = None,
        machines: Iterable[Any] = (),
    ) -> "Shop":
        """A shop from each part's machines in order. `machines` adds those that no part visits."""
        parts, values = _items(routings, "routings", "{'P1': ['Saw', 'Mill']}")
        index = {name: i for i, name in enumerate(dict.fromkeys(as_names(machines, "machines")))}
        op_part, op_machine = [], []
        for k, (part, routing) in enumerate(zip(parts, values, strict=True)):
            if isinstance(routing, set | frozenset):
                raise InputError(f"The routing of part {part!r} is a set: no order. Give a list.")
            for name in as_names(routing, f"the routing of part {part!r}"):
                op_part.append(k)
                op_machine.append(index.setdefault(name, len(index)))
        return build_shop(list(index), parts, op_machine, op_part, quantities_of(quantities, parts))

    @staticmethod
    def from_matrix(frame: Any, quantities: Mapping[Any, float] | None = None) -> "Shop":
        """A shop without routings, from a 0/1 matrix of machines (rows) × parts (columns).

        A DataFrame's labels are the names. A plain array is numbered from 1.
        """
        if not isinstance(frame, pd.DataFrame):
            values = np.array(frame, dtype=object)
            if values.ndim != 2:
                raise InputError("The matrix is not a table. Give rows of equal length.")
            frame = pd.DataFrame(values, *(range(1, size + 1) for size in values.shape))
        machines = as_names(frame.index, "the matrix's row labels")
        parts = as_names(frame.columns, "the matrix's column labels")
        refuse_repeats(machines, "machine", "The matrix")
        refuse_repeats(parts, "part", "The matrix")
        ones, zeros = (frame.eq(v).to_numpy(dtype=bool, na_value=False) for v in (1, 0))
        if not (ones | zeros).all():
            i, k = np.argwhere(~(ones | zeros))[0]
            raise InputError(
                f"The matrix holds '{frame.iat[i, k]}' for machine {machines[i]!r} and part "
                f"{parts[k]!r}. Use the numbers 0 and 1; read_shop also takes blanks and x."
            )
        op_machine, op_part = np.nonzero(ones)
        quantity = quantities_of(quantities, parts)
        return build_shop(machines, parts, op_machine, op_part, quantity, ordered=False)

    @property
    def routings(self) -> Mapping[str, tuple[str, ...]] | None:
        """Each part's machines in order, or None if the shop came from a 0/1 matrix."""
        return MappingProxyType(self._routings) if self._ops.ordered else None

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
        return pd.DataFrame(self._ops.totals(self._ops.flow), *axes)

    @property
    def moves(self) -> float | None:
        """All moves from one machine to another, or None without routings."""
        ops = self._ops
        return ops.total(ops.quantity[ops.steps.part].sum()) if ops.ordered else None

    @property
    def n_operations(self) -> int:
        """The number of operations; without routings, the number of ones in the matrix."""
        return len(self._ops.part)

    def without(self, machines: Iterable[Any] = (), parts: Iterable[Any] = ()) -> "Shop":
        """A new shop with these machines and parts set aside. Routings close over the gap.

        A part or a machine that is left with no operation stays, and the summary says so.
        """
        ops, notes, keep = self._ops, list(self.notes), []
        for kind, given, known in ("machine", machines, self.machines), ("part", parts, self.parts):
            names = as_names(given, f"{kind}s")
            gone = positions(names, known, kind, f"without({kind}s=...)")
            keep.append(~np.isin(np.arange(len(known)), gone))
            notes += [f"Set aside: {listing(names)}."] if names else []
        keep_machine, keep_part = keep
        kept = keep_machine[ops.machine] & keep_part[ops.part]
        return build_shop(
            selected(self.machines, keep_machine),
            selected(self.parts, keep_part),
            (keep_machine.cumsum() - 1)[ops.machine[kept]],
            (keep_part.cumsum() - 1)[ops.part[kept]],
            ops.quantity[keep_part],
            ordered=ops.ordered,
            notes=notes,
        )

    def to_csv(self, path: str | PathLike[str]) -> None:
        """Save the shop as CSV. `read_shop` reads it back equal."""
        from .io.writing import shop_to_csv  # here, since files depend on shops and not the reverse

        shop_to_csv(self, path)

    def to_excel(self, path: str | PathLike[str]) -> None:
        """Save the shop as an xlsx workbook. `read_shop` reads it back equal."""
        from .io.writing import shop_to_excel

        shop_to_excel(self, path)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Shop) and (self is other or self._key() == other._key())

    def __hash__(self) -> int:
        return hash(self._key())

    def _key(self) -> tuple[object, ...]:
        ops = self._ops
        arrays = (array.tobytes() for array in (ops.part, ops.machine, ops.quantity))
        return self.machines, self.parts, ops.ordered, *arrays

    @cached_property
    def _routings(self) -> dict[str, tuple[str, ...]]:
        names = np.array(self.machines, dtype=object)[self._ops.machine].tolist()
        spans = pairwise(self._ops.starts.tolist())
        return {part: tuple(names[a:b]) for part, (a, b) in zip(self.parts, spans, strict=True)}

    @cached_property
    def _quantities(self) -> dict[str, float]:
        return dict(zip(self.parts, self._ops.totals(self._ops.quantity).tolist(), strict=True))

    def _summary(self) -> Summary:
        sizes = [counted(len(self.machines), "machine"), counted(len(self.parts), "part")]
        sizes.append(counted(self.n_operations, "operation"))
        notes, rows = list(self.notes), []
        if self.moves is None:
            notes.append("There are no routings, so moves cannot be counted.")
        else:
            sizes.append(f"{counted(self.moves, 'move')} between machines")
        for kind, names, used in (
            ("machine", self.machines, self._ops.machine),
            ("part", self.parts, self._ops.part),
        ):
            rows.append((f"{kind}s", listing(names, 12)))
            if idle := selected(names, np.bincount(used, minlength=len(names)) == 0):
                notes.append(f"{counted(len(idle), kind)} with no operation: {listing(idle)}.")
        return Summary(f"Shop: {', '.join(sizes)}", ("", "names"), rows, notes)


def build_shop(
    machines: Sequence[str],
    parts: Sequence[str],
    op_machine: ArrayLike,
    op_part: ArrayLike,
    quantity: ArrayLike | None,
    ordered: bool = True,
    notes: Iterable[str] = (),
) -> Shop:
    """The shop with these distinct names. Operations index them, each part's in routing order."""
    machine, part = np.asarray(op_machine, dtype=np.int64), np.asarray(op_part, dtype=np.int64)
    if len(part) == 0:
        raise InputError("The shop is empty. Give at least one part that visits a machine.")
    if len(machines) > MAX_MACHINES:
        raise InputError(
            f"The shop has {len(machines):,} machines, and the limit is {MAX_MACHINES:,}. "
            "Check that machines and parts are not swapped, or split the plant into areas."
        )
    if quantity is None:
        quantity, notes = np.ones(len(parts)), [*notes, "No quantities were given, so each is 1."]
    amounts = np.asarray(quantity, dtype=np.float64) + 0.0  # turns −0 into 0
    for k in np.flatnonzero(~((amounts >= 0) & (amounts <= MAX_QUANTITY))).tolist():
        raise _bad_quantity(parts[k], f"{amounts[k]:g}")

    (machines, machine_order), (parts, part_order) = _sorted(machines), _sorted(parts)
    machine, part = np.argsort(machine_order)[machine], np.argsort(part_order)[part]
    order = np.argsort(part, kind="stable") if ordered else np.lexsort((machine, part))
    ops = Operations(part[order], machine[order], amounts[part_order], len(machines), ordered)
    return Shop(machines, parts, tuple(notes), ops)


def check_shop(shop: object) -> None:
    """Refuse anything but a Shop."""
    instance(shop, "shop", Shop, "Make one with read_shop, Shop.from_routings or Shop.from_matrix.")


def need_routings(shop: Shop, call: str) -> None:
    """Refuse a shop that has only a 0/1 matrix."""
    check_shop(shop)
    if not shop._ops.ordered:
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
    machine, part = shop._ops.ones
    values = np.zeros((len(rows), len(columns)), dtype=np.int32)
    values[np.argsort(rows)[machine], np.argsort(columns)[part]] = 1
    index = pd.Index(shop.machines, name="machine")[rows]
    return pd.DataFrame(values, index, pd.Index(shop.parts, name="part")[columns], copy=False)


def _sorted(names: Sequence[str]) -> tuple[tuple[str, ...], Ints]:
    order = natural_order(names)
    return tuple(map(names.__getitem__, order)), np.array(order, dtype=np.int64)


def _items(mapping: Any, place: str, example: str) -> tuple[list[str], list[Any]]:
    if not isinstance(mapping, Mapping | pd.Series):
        raise InputError(f"{place} is a {type(mapping).__name__}. Give a dict like {example}.")
    items = list(mapping.items())
    parts = [as_name(part, place) for part, _ in items]
    refuse_repeats(parts, "part", place)
    return parts, [value for _, value in items]


def quantities_of(quantities: Any, parts: Sequence[str]) -> Floats | None:
    """The quantity of each of `parts`, from a mapping that must hold exactly those."""
    if quantities is None:
        return None
    names, values = _items(quantities, "quantities", "{'P1': 22}")
    for name, value in zip(names, values, strict=True):
        if not is_number(value):
            raise _bad_quantity(name, repr(value))
    amounts = np.full(len(parts), np.nan)
    amounts[positions(names, parts, "part", "quantities")] = values
    if missing := selected(parts, np.isnan(amounts)):
        raise InputError(
            f"quantities has no entry for part {listing(missing, quote=True)}. "
            "Give every part a quantity, or leave quantities out to count each as 1."
        )
    return amounts


def _bad_quantity(part: str, shown: str) -> InputError:
    return InputError(
        f"The quantity of part {part!r} is {shown}. "
        f"Give a finite number from 0 to {MAX_QUANTITY:g}."
    )
