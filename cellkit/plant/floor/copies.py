"""The machines that take a spot. Where a shop has several of a name, they share its work evenly."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...errors import InputError
from ...helpers.wording import counted, listing
from ...shop.names import positions, refuse_repeats, selected
from ...shop.operations import Floats, Ints
from ...shop.shop import Shop
from .charts import check_room


@dataclass(frozen=True, eq=False)
class Copies:
    """How many spots each of a shop's machines takes: its count, or one for all its copies."""

    shop: Shop
    spots: Ints

    @classmethod
    def of(cls, shop: Shop) -> "Copies":
        """Each copy on its own spot."""
        total = sum(shop.counts.values())
        check_room(total, total)
        return cls(shop, np.array([*shop.counts.values()]))

    @property
    def kind(self) -> Ints:
        """For each spot taken, the position of its machine in the shop."""
        return np.repeat(np.arange(len(self.spots)), self.spots)

    @property
    def names(self) -> list[str]:
        """The names, with copies as "Saw (1)" and "Saw (2)", in brackets that no name has."""
        left, right = " (", ")"
        while any(re.search(rf"{re.escape(left)}\d+\)", name) for name in self.shop.machines):
            left, right = left + "(", right + ")"
        return [
            f"{name}{left}{copy + 1}{right}" if count > 1 else name
            for name, count in zip(self.shop.machines, self.spots, strict=True)
            for copy in range(count)
        ]

    @property
    def notes(self) -> list[str]:
        """What was assumed about the copies."""
        several = np.array([*self.shop.counts.values()]) > 1
        cases = {"share its work evenly": self.spots > 1, "share a spot": self.spots == 1}
        return [
            f"Several machines of one name {do}: {listing(names)}."
            for do, mask in cases.items()
            if (names := selected(self.shop.machines, several & mask))
        ]

    @cached_property
    def flow(self) -> Floats:
        """The from-to chart of all work, between the copies."""
        return self.spread(self.shop.arrays.flow)

    def spread(self, flow: Floats) -> Floats:
        """A from-to chart of the shop's machines, as one of the copies."""
        shares = flow / np.outer(self.spots, self.spots)
        np.fill_diagonal(shares, 0)  # a part stays on its machine
        return shares[np.ix_(self.kind, self.kind)]


def copies_named(shop: Shop, names: Sequence[str], place: str) -> tuple[Copies, Ints]:
    """The copies that these rows of a table name, and the order that puts the rows in theirs."""
    every = Copies.of(shop)
    known, kinds = [*shop.machines, *every.names], np.append(range(len(every.spots)), every.kind)
    at = np.array(positions(names, known, "machine", place))
    numbered = at >= len(every.spots)  # or the only one of its name, which `known` has twice
    refuse_repeats(selected(names, numbered), "machine", place)
    rows = np.bincount(kinds[at], minlength=len(every.spots))
    if missing := selected(shop.machines, rows == 0):
        raise InputError(f"{place} lacks machine {listing(missing, quote=True)}. Add its x and y.")
    for row, k in enumerate(kinds[at]):
        if rows[k] != every.spots[k] and (rows[k] > 1 or numbered[row]):
            raise InputError(
                f"{place} has {counted(rows[k], 'row')} for the {every.spots[k]} of machine "
                f"{shop.machines[k]!r}. Give a row for each, or one under that name for them all."
            )
    return Copies(shop, rows), np.lexsort((at, kinds[at]))
