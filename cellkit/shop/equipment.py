"""What is known of the machines themselves: counts, capacities, prices, roles and positions."""

from collections.abc import Iterable
from statistics import fmean
from typing import NamedTuple

import pandas as pd

SHARED = "shared"  # serves all cells, stands in none, and is never proposed for purchase
OUTSIDE = "outside"  # the same, but it takes no place on the floor and has no queue
FIXED = "fixed"  # cannot be moved from its position
ROLES = (SHARED, OUTSIDE, FIXED)

COLUMNS = ("machine", "type", "count", "capacity", "price", "role", "x", "y")
NUMBER_COLUMNS = ("count", "capacity", "price", "x", "y")


class Member(NamedTuple):
    """One row of the machine table: a machine under the name that the routings gave it."""

    name: str
    on_hand: int = 1
    capacity: float | None = None
    price: float | None = None
    role: str | None = None
    x: float | None = None
    y: float | None = None


class MachineType(NamedTuple):
    """One of a shop's machine names, with the machines that share it.

    Unless a machine table has joined several machines, it has one member of the same name. A value
    that only some of the members have holds for all of them.
    """

    name: str
    members: tuple[Member, ...]

    @property
    def on_hand(self) -> int:
        """How many machines of this type there are."""
        return sum(member.on_hand for member in self.members)

    @property
    def capacity(self) -> float | None:
        """The time that one machine can work. A mean, so that the total capacity is right."""
        return _mean(self.members, "capacity")

    @property
    def price(self) -> float | None:
        """The price of one more machine. The lowest, since any member can do the work."""
        prices = [member.price for member in self.members if member.price is not None]
        return min(prices, default=None)

    @property
    def role(self) -> str | None:
        """One of `ROLES`, or None for an ordinary machine."""
        return next((member.role for member in self.members if member.role), None)

    @property
    def position(self) -> tuple[float, float] | None:
        """The centre of the members, or of the fixed ones if there are any."""
        fixed = [member for member in self.members if member.role == FIXED]
        x = _mean(fixed or self.members, "x")
        y = _mean(fixed or self.members, "y")
        if x is None or y is None:
            return None
        return x, y

    @property
    def is_plain(self) -> bool:
        """Whether nothing but its count is known."""
        return self.members == (Member(self.name, self.on_hand),)


def table_rows(types: Iterable[MachineType]) -> list[tuple[object, ...]]:
    """The rows of the machine table under `COLUMNS`. A machine that is alone has no type."""
    rows: list[tuple[object, ...]] = []
    for kind in types:
        is_alone = [member.name for member in kind.members] == [kind.name]
        type_name = None if is_alone else kind.name
        for name, *facts in kind.members:
            rows.append((name, type_name, *facts))
    return rows


def table_frame(types: Iterable[MachineType]) -> pd.DataFrame:
    """The machine table, with None for missing text and NaN for a missing number."""
    frame = pd.DataFrame(table_rows(types), columns=list(COLUMNS), dtype=object)
    return frame.astype(dict.fromkeys(NUMBER_COLUMNS, float) | {"count": "int64"})


def _mean(members: Iterable[Member], fact: str) -> float | None:
    """The mean of one fact over the machines that have it, or None if none has."""
    known = [member for member in members if getattr(member, fact) is not None]
    values = [getattr(member, fact) for member in known]
    if len(set(values)) > 1:
        return fmean(values, weights=[member.on_hand for member in known])
    return values[0] if values else None  # exactly as it was given, with no rounding
