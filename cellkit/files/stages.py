"""The records that the stages of reading pass on. None of them changes.

| stage | module | gives |
|---|---|---|
| open | opening | a `Book`, with a grid for each sheet |
| find the table | finding | a `Table` without titles, totals and repeated headers |
| assign the columns | columns | `Columns` |
| read the layout, and check it | routings, matrices | a `Draft`, or an `InputError` |
| add quantities and machines | lookups | a `Shop` |

`read_shop` in reader.py takes a file through them.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from ..arguments import choice, is_number
from ..errors import InputError
from ..messages import Change
from .tables import Table

# The arguments of `read_shop` that name a column.
ROLES = tuple(
    "part machine order quantity routing time alternative setup lot start end product".split()
)
_OPTIONS = {
    "rows": ("machines", "parts"),
    "layout": ("steps", "matrix"),
    "decimal": (".", ","),
    "time_per": ("piece", "batch"),
}
_SWITCHES = ("dayfirst", "verbatim", "bookings", "skip_blank_machines", "hidden_rows")


class UnclearColumns(InputError):
    """A refusal because the headers do not say which columns to read.

    Attributes:
        proposal: The likeliest reading by the words of the headers, or None if there is none.
    """

    proposal: Any = None


@dataclass(frozen=True)
class Request:
    """The arguments of `read_shop`. Those that name a column are in `named`."""

    named: Mapping[str, Any] = field(default_factory=dict)
    sheet: str | int | None = None
    quantities: Any = None
    counts: Any = None
    machine_table: Any = None
    rows: str | None = None
    layout: str | None = None
    separator: str | None = None
    decimal: str | None = None
    dayfirst: bool | None = None
    encoding: str | None = None
    time_per: str | None = None
    verbatim: bool = False
    bookings: bool | None = None
    skip_blank_machines: bool = False
    hidden_rows: bool | None = None

    def titles(self, role: str) -> list[str]:
        """The headers that the user has named for a role."""
        name = self.named.get(role, False)
        if isinstance(name, bool):
            return []
        return list(map(str, name if isinstance(name, tuple | list) else [name]))


@dataclass(frozen=True)
class Columns:
    """The layout of a table, and the positions of the columns that have each role.

    The layout is "operations", "routings", "steps", "matrix" or "list".
    """

    layout: str
    roles: Mapping[str, Sequence[int]] = field(default_factory=dict)

    def __getitem__(self, role: str) -> list[int]:
        return list(self.roles.get(role, ()))

    def free(self, table: Table) -> list[int]:
        """The columns that have no role, and that are not empty."""
        taken = {column for columns in self.roles.values() for column in columns}
        return [at for at in np.flatnonzero(table.codes.any(axis=0)).tolist() if at not in taken]


@dataclass(frozen=True)
class Draft:
    """A shop's operations as one table has them.

    Attributes:
        table: The rows that were used.
        columns: How they were read.
        machines: The names of the machines.
        parts: The names of the parts.
        operations: In routing order, the positions "route" and "machine", and any "time" and
            "setup".
        routes: The part and the name of each route, or None if each part is one route.
        facts: For each of "quantity", "lot" and "product" that is known, a value for each part.
        ordered: False if only the 0/1 matrix is known.
        unit: The unit of the times, or "" if the file does not say it.
        notes: How the table was understood.
    """

    table: Table
    columns: Columns
    machines: list[str]
    parts: list[str]
    operations: pd.DataFrame
    routes: list[tuple[int, str]] | None = None
    facts: Mapping[str, Any] = field(default_factory=dict)
    ordered: bool = True
    unit: str = ""
    notes: Sequence[str] = ()

    @property
    def owners(self) -> np.ndarray:
        """The part of each operation."""
        route = self.operations["route"].to_numpy()
        return route if self.routes is None else np.array([part for part, _ in self.routes])[route]


def make_request(**arguments: Any) -> Request:
    """Check the arguments of `read_shop`. One that is None is not given."""
    given = {name: value for name, value in arguments.items() if value is not None}
    for name, value in given.items():
        if name in _OPTIONS:
            choice(value, name, _OPTIONS[name])
        elif name in _SWITCHES and not isinstance(value, bool | np.bool_):
            raise InputError(f"`{name}` is {value!r}. Give True or False.")
        elif name == "separator" and not isinstance(value, str):
            raise InputError(f"`separator` is {value!r}. Give text, such as '>'.")
        elif name in ROLES and not _names_columns(name, value):
            raise InputError(f"{name} is {value!r:.60}. Give a column's header, or False for none.")
    named = {role: given.pop(role) for role in ROLES if role in given}
    if named.get("machine") and named.get("routing"):
        raise InputError(
            "A column of machines and a column of routings are both given.",
            Change("omit", "routing", purpose="if each row is one operation"),
            Change("omit", "machine", purpose="if one cell holds a whole routing"),
        )
    if named.get("end") and not named.get("start"):
        raise InputError("The end of the work is given, but not its start.", Change("set", "start"))
    if named.get("start") and named.get("time"):
        raise InputError(
            "The start of the work and its time are both given.",
            Change("omit", "time", purpose="to take the time from start to end"),
            Change("omit", "start", purpose="to use the column of times"),
        )
    return Request(named, **given)


def _names_columns(role: str, value: Any) -> bool:
    if isinstance(value, tuple | list):
        return role in ("part", "order", "start", "end") and len(value) > 0
    if value is True:
        return role in ("time", "alternative")
    return value is False or isinstance(value, str) or is_number(value)
