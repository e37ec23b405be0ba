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

from ..errors import InputError
from ..helpers.arguments import instance
from ..helpers.display import Summarized, Summary
from ..helpers.wording import counted, listing
from ..writing.text import write_csv
from ..writing.workbook import SHEET_ROWS, Sheet, heading, width_of, write_xlsx
from .inputs import MAX_MACHINES, MAX_QUANTITY, bad_quantity, items_of, quantities_of
from .names import as_names, natural_order, positions, refuse_repeats, selected
from .operations import Ints, Operations
from .saving import shop_rows

MAX_MATRIX_ENTRIES = 500_000_000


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
    arrays: Operations  # the same shop by position, for computing

    @staticmethod
    def from_routings(
        routings: Mapping[Any, Iterable[Any]],
        quantities: Mapping[Any, float] | None = None,
        machines: Iterable[Any] = (),
    ) -> "Shop":
        """A shop from each part's machines in order. `machines` adds those that no part visits."""
        parts, values = items_of(routings, "routings", "{'P1': ['Saw', 'Mill']}")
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
        return MappingProxyType(self._routings) if self.arrays.ordered else None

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
        """The number of operations; without routings, the number of ones in the matrix."""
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
        write_csv(path, shop_rows(self.machines, self.parts, self.arrays))

    def to_excel(self, path: str | PathLike[str]) -> None:
        """Save the shop as an xlsx workbook. `read_shop` reads it back equal."""
        write_xlsx(path, self.sheets())

    def sheets(self) -> list[Sheet]:
        """What `to_excel` writes, for a larger workbook to take in."""
        header, *rows = shop_rows(self.machines, self.parts, self.arrays)
        if len(rows) >= SHEET_ROWS:
            raise InputError(f"The shop needs more than a sheet's {SHEET_ROWS:,} rows. Use to_csv.")
        widths = [width_of(self.parts), 8, width_of(self.machines), 12]
        return [Sheet("Operations", [heading(header), *rows], widths)]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Shop) and (self is other or self._key() == other._key())

    def __hash__(self) -> int:
        return hash(self._key())

    def _key(self) -> tuple[object, ...]:
        ops = self.arrays
        arrays = (array.tobytes() for array in (ops.part, ops.machine, ops.quantity))
        return self.machines, self.parts, ops.ordered, *arrays

    @cached_property
    def _routings(self) -> dict[str, tuple[str, ...]]:
        names = np.array(self.machines, dtype=object)[self.arrays.machine].tolist()
        spans = pairwise(self.arrays.starts.tolist())
        return {part: tuple(names[a:b]) for part, (a, b) in zip(self.parts, spans, strict=True)}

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
            ("machine", self.machines, self.arrays.machine),
            ("part", self.parts, self.arrays.part),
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
        raise bad_quantity(parts[k], f"{amounts[k]:g}")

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


def _sorted(names: Sequence[str]) -> tuple[tuple[str, ...], Ints]:
    order = natural_order(names)
    return tuple(map(names.__getitem__, order)), np.array(order, dtype=np.int64)
