"""The records that the stages of reading pass on. None of them changes.

| stage | module | gives |
|---|---|---|
| open | opening | a `Book`, with a grid for each sheet |
| find the table | finding | a `Table` without titles, totals and repeated headers |
| assign the columns | columns | an `AssignedTable` |
| read the layout, and check it | routings, matrices | a `Draft`, or an `InputError` |
| add quantities and machines | lookups | a `Shop` |

`read_shop` in reader.py takes a file through them.
"""

from dataclasses import dataclass, field, fields, replace
from typing import Any, Self

import numpy as np
import pandas as pd

from ..arguments import choice, is_number
from ..errors import InputError
from ..messages import Change
from ..wording import listing
from .tables import Columns, Positions, Table, Texts, names_of

# The arguments of `read_shop` that name a column.
ROLES = (
    "part",
    "machine",
    "order",
    "quantity",
    "routing",
    "time",
    "alternative",
    "setup",
    "lot",
    "start",
    "end",
    "product",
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


def only(role: str, columns: Columns) -> Columns:
    """The one column that has a role. If there are several, the user must choose."""
    if len(columns) > 1:
        names = names_of(columns)
        raise UnclearColumns(
            f"{columns[0].table.source}: the {role} could be in {listing(names, quote=True)}.",
            Change("set", role, names, "to choose"),
        )
    return columns


@dataclass(frozen=True)
class Request:
    """The arguments of `read_shop`.

    Attributes:
        named: For each argument in `ROLES` that is given, its headers. True and False have none.
        in_place: Those of "time" and "alternative" that are True, as they have no column.
    """

    named: dict[str, Texts] = field(default_factory=dict)
    in_place: Any = ()
    sheet: Any = None
    quantities: Any = None
    counts: Any = None
    machine_table: Any = None
    rows: str = ""
    layout: str = ""
    separator: str | None = None
    decimal: str | None = None
    dayfirst: bool | None = None
    encoding: str | None = None
    time_per: str = "piece"
    verbatim: bool = False
    bookings: bool | None = None
    skip_blank_machines: bool = False
    hidden_rows: bool | None = None

    def __getitem__(self, role: str) -> Texts | None:
        """The headers that the user has given for a role, or None if the argument is not given."""
        return self.named.get(role)


@dataclass(frozen=True, eq=False)
class AssignedTable(Table):
    """A table whose layout is known, and in which `table["part"]` gives the columns with a role.

    Attributes:
        layout: "operations", "routings", "steps", "matrix" or "list", or "" if it is not known.
        roles: The positions of the columns that have each role.
    """

    layout: str = ""
    roles: dict[str, Positions] = field(default_factory=dict)

    def __getitem__(self, role: str) -> Columns:
        return self.select(self.roles.get(role, []))

    @property
    def free(self) -> Columns:
        """The columns that have no role, and that are not empty."""
        taken = {at for own in self.roles.values() for at in own}
        return [own for own in self.columns if own.at not in taken and own.codes.any()]

    def with_role(self, role: str, columns: Columns) -> Self:
        """The table in which these columns have the role."""
        return replace(self, roles=self.roles | {role: [column.at for column in columns]})


def assigned(table: Table, layout: str = "") -> AssignedTable:
    """A table with its layout, and with no roles so far."""
    return AssignedTable(
        **{own.name: getattr(table, own.name) for own in fields(Table)}, layout=layout
    )


@dataclass(frozen=True)
class Draft:
    """A shop's operations as one table has them.

    Attributes:
        table: The rows that were used.
        machines: The names of the machines.
        parts: The names of the parts.
        operations: In routing order, the positions "part" and "machine", and any "route", "time"
            and "setup".
        routes: The part and the name of each route, or None if each part is one route.
        facts: For each of "quantity", "lot" and "product" that is known, a value for each part.
        ordered: False if only the 0/1 matrix is known.
        unit: The unit of the times, or "" if the file does not say it.
        notes: How the table was understood.
    """

    table: AssignedTable
    machines: Texts
    parts: Texts
    operations: pd.DataFrame
    routes: list | None = None
    facts: dict = field(default_factory=dict)
    ordered: bool = True
    unit: str = ""
    notes: Any = ()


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
    in_place = [role for role in ("time", "alternative") if given.get(role) is True]
    named = {role: _titles(role, given.pop(role)) for role in ROLES if role in given}
    for first, second in ("machine", "routing"), ("start", "time"):
        if named.get(first) and named.get(second):
            raise InputError(
                f"`{first}` and `{second}` are both given, but only one of them can be used.",
                Change("omit", first),
                Change("omit", second),
            )
    if named.get("end") and not named.get("start"):
        raise InputError("The end of the work is given, but not its start.", Change("set", "start"))
    return Request(named, in_place, **given)


def _titles(role: str, value: Any) -> Texts:
    if value is False or (value is True and role in ("time", "alternative")):
        return []
    if isinstance(value, tuple | list) and value and role in ("part", "order", "start", "end"):
        return list(map(str, value))
    if isinstance(value, str) or is_number(value):
        return [str(value).strip()]
    raise InputError(f"{role} is {value!r:.60}. Give a column's header, or False for none.")
