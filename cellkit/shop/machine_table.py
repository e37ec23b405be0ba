"""A user's machine table: its rows are checked, matched to a shop's machines and joined into types.

A table is laid over what the shop already knows. A machine or a column that it leaves out stays as
it was. A blank cell removes a capacity, a price, a role or a position, and keeps a type or a count.

A row usually names a machine in the routings. If the routings name its type instead, the rows of
that type say which machines it consists of.
"""

import re
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import pandas as pd

from ..arguments import Record, is_number
from ..errors import InputError
from ..messages import Call, Message
from ..wording import amount, listing
from .building import MAX_MACHINES, MAX_QUANTITY, in_natural_order
from .equipment import COLUMNS, FIXED, NUMBER_COLUMNS, ROLES, MachineType, Member
from .inputs import items_of
from .names import as_name, nearest

_PLACE = "The machine table"
_EXAMPLE = "{'Saw': {'count': 2, 'role': 'shared'}}"
_MOST_CHECKED = 100  # unknown names that are checked for misspelling, which is slow
_LIKENESS = 0.8  # as of Piant and Paint
_NUMBERS = re.compile(r"[1-9]\d*|\b[A-Z]$").findall
_RANGES = {
    "count": (
        f"a whole number from 1 to {MAX_MACHINES:,}",
        range(1, MAX_MACHINES + 1).__contains__,
    ),
    "capacity": ("a finite number above 0", lambda value: value > 0),
    "price": ("a finite number of 0 or more", lambda value: value >= 0),
}


class Entry(NamedTuple):
    """One row of a user's table."""

    machine: str
    cells: Mapping[str, Any]  # by column, with None for a blank
    place: str = _PLACE  # where the row stands, for messages
    names_type: bool = False  # whether it is for a whole type, even if a member has the same name


Entries = Sequence[Entry]
Members = dict[str, Member]  # of one type, by name


class Retyping(NamedTuple):
    """What a machine table makes of a shop's machines."""

    types: tuple[MachineType, ...]  # in natural order
    new_names: list[str]  # for each of the shop's machines, the type to which it now belongs
    notes: list[str]
    unknown: list[Message]  # a doubt about rows that match no machine
    disagreements: list[Message]  # doubts about types whose machines differ


def entries_of(table: Any) -> list[Entry]:
    """The rows of a DataFrame, or of a dict that has a dict for each machine."""
    if isinstance(table, pd.DataFrame):
        return _frame_entries(table)
    if not isinstance(table, Mapping):
        raise InputError(
            f"The machine table is a {type(table).__name__}.",
            f"Give a DataFrame, or a dict like {_EXAMPLE}.",
            Call("read_machine_table(path)", purpose="to get a DataFrame from a file"),
        )
    entries = []
    for machine, row in items_of(table, "the machine table", _EXAMPLE, "machine").items():
        cells = items_of(row, f"The row of machine {machine!r}", "{'count': 2}", "column")
        entries.append(Entry(machine, {_column(title): cell for title, cell in cells.items()}))
    return entries


def checked_cells(entry: Entry) -> Record:
    """The values of a row by column, with None for a blank."""
    return {column: _checked(entry, column) for column in entry.cells}


def laid_over(types: Sequence[MachineType], entries: Entries) -> Retyping:
    """The machine types of a shop after it has taken in the rows of a table."""
    listed = set()
    for entry in entries:
        if entry.machine in listed:
            raise InputError(
                f"{entry.place}: machine {entry.machine!r} is listed twice. "
                "Keep one row, and give the number of such machines as its count.",
            )
        listed.add(entry.machine)
    members = {kind.name: {member.name: member for member in kind.members} for kind in types}
    type_of = {name: old for old, own in members.items() for name in (old, *own)}
    # The shop knows some machines only by their type. They replace the type's own name, unless
    # that has a row too.
    newcomers = {
        entry.machine: old
        for entry in entries
        if entry.machine not in type_of and (old := _checked(entry, "type")) in members
    }
    unknown = _unknown_names(entries, list(type_of), newcomers)
    for machine, old in newcomers.items():
        members[old][machine] = Member(machine)
        if old not in listed:
            members[old].pop(old, None)
    type_of |= newcomers

    rows: dict = {old: [] for old in members}
    for entry in entries:
        if old := type_of.get(entry.machine):
            members[old] = _updated(members[old], entry)
            rows[old].append(entry)
    new_names = [_new_name(old, rows[old], members[old]) for old in members]
    joined = _joined(members.values(), new_names)
    changed = [kind for kind in joined if len(kind.members) > 1 and kind not in types]
    notes = [
        f"The type {kind.name} stands for {listing([member.name for member in kind.members])}."
        for kind in changed
    ]
    doubts = [doubt for kind in changed for doubt in _disagreements(kind)]
    return Retyping(joined, new_names, notes, unknown, doubts)


def _new_name(old: str, rows: Entries, members: Members) -> str:
    """The name that a type's rows give it. Its machines cannot get different types."""
    typed = {entry.machine: name for entry in rows if (name := _checked(entry, "type"))}
    new, *others = set(typed.values()) or [old]
    if others or (new != old and 0 < len(typed.keys() & members) < len(members)):
        raise InputError(
            f"{rows[0].place}: machine {rows[0].machine!r} has already been joined with others "
            f"into the type {old!r}, and their operations cannot be told apart again. "
            "Read the original routings again with this table.",
        )
    return new


def _frame_entries(frame: pd.DataFrame) -> list[Entry]:
    """The rows of a DataFrame whose machines are in the column "machine", or else in its index."""
    columns = [_column(title) for title in frame.columns]
    if len(set(columns)) < len(columns):
        raise InputError(f"{_PLACE} has two columns with one name. Keep one of them.")
    if "machine" not in columns and isinstance(frame.index, pd.RangeIndex):
        raise InputError(
            f"{_PLACE} has no column 'machine'. Add one, with the names in the routings."
        )
    entries = []
    for label, row in zip(frame.index, frame.to_numpy(dtype=object), strict=True):
        cells = dict(zip(columns, row, strict=True))
        machine = as_name(cells.pop("machine", label), "the machine table")
        entries.append(Entry(machine, cells))
    return entries


def _column(title: Any) -> str:
    """The column of the machine table that has this title, in any case."""
    column = str(title).strip().casefold()
    if column not in COLUMNS:
        raise InputError(
            f"{_PLACE} has the unknown column {title!r}.",
            f"Rename it or leave it out. The columns are {listing(COLUMNS)}.",
        )
    return column


def _unknown_names(entries: Entries, known: list[str], newcomers: dict) -> list[Message]:
    """Refuse a name that looks misspelt, and return a doubt about any other unknown names.

    A name looks misspelt if it is very close to a machine that has no row. Any other may well be a
    machine that the plant owns and that no routing uses.
    """
    listed = {entry.machine for entry in entries}.union(newcomers.values())
    unlisted = [name for name in known if name not in listed]
    strangers = listed.difference(known)
    unknown = [entry for entry in entries if entry.machine in strangers]
    for entry in unknown[:_MOST_CHECKED]:
        # Mill 3 is no misspelling of Mill 2.
        alike = [name for name in unlisted if _NUMBERS(name) == _NUMBERS(entry.machine)]
        if match := nearest(entry.machine, alike, _LIKENESS):
            raise InputError(
                f"{entry.place}: the routings have no machine {entry.machine!r}. "
                f"Did you mean {match!r}? Spell the name as the routings do, or delete the row."
            )
    unknown = [entry for entry in unknown if entry.machine not in newcomers]
    if not unknown:
        return []
    names = listing([entry.machine for entry in unknown], quote=True)
    fact = f"{unknown[0].place}: the routings have no machine {names}."
    if len(unknown) == len(entries):
        raise InputError(f"{fact} They have {listing(known, quote=True)}.")
    return [Message(f"{fact} The shop leaves out such rows. Correct any name that is misspelt.")]


def _checked(entry: Entry, column: str) -> Any:
    """The value of one cell, or None if it is blank."""
    value = entry.cells.get(column)
    if _is_blank(value):
        return None
    if column in NUMBER_COLUMNS:
        return _checked_number(entry, column, value)
    text = as_name(value, f"the {column} of machine {entry.machine!r}")
    if column != "role":
        return text
    if text.casefold() not in ROLES:
        raise InputError(
            f"{entry.place}: the role of machine {entry.machine!r} is {text!r}.",
            f"Write one of {listing(ROLES, quote=True)}, or leave it blank.",
        )
    return text.casefold()


def _is_blank(value: Any) -> bool:
    if isinstance(value, str):
        return not value.strip()
    return pd.api.types.is_scalar(value) and pd.isna(value)


def _checked_number(entry: Entry, column: str, value: Any) -> float:
    wanted, fits = _RANGES.get(column, ("a finite number", is_number))
    if not (is_number(value) and abs(value) <= MAX_QUANTITY and fits(value)):
        shown = f"{value:g}" if isinstance(value, float) else f"{value!r:.60}"
        raise InputError(
            f"{entry.place}: the {column} of machine {entry.machine!r} is {shown}. "
            f"Give {wanted}, or leave it blank."
        )
    return int(value) if column == "count" else float(value) + 0.0  # adding 0 turns −0 into 0


def _updated(members: Members, entry: Entry) -> Members:
    """The members of a type, after a row that names one of them or the type as a whole."""
    cells = checked_cells(entry)
    changes = {column: cell for column, cell in cells.items() if column in Member._fields}
    if cells.get("count"):
        changes["on_hand"] = cells["count"]
    name = entry.machine
    is_whole = entry.names_type or name not in members
    if is_whole and "on_hand" in changes and len(members) > 1:
        # A count for the whole type cannot be shared out among its members, so they become one.
        kind = MachineType(name, tuple(members.values()))
        members = {
            name: Member(name, 1, kind.capacity, kind.price, kind.role, *kind.position or ())
        }
    updated = {own: members[own]._replace(**changes) for own in (members if is_whole else [name])}
    for member in updated.values():
        opening = f"{entry.place}: machine {member.name!r}"
        if (member.x is None) != (member.y is None):
            raise InputError(f"{opening} has only one of x and y. Give both, or leave both blank.")
        if member.role == FIXED and member.x is None:
            raise InputError(f"{opening} is fixed, but it has no position. Give its x and y.")
    return members | updated


def _joined(members: Any, names: list[str]) -> tuple[MachineType, ...]:
    """One type for each distinct name, with types and members in natural order."""
    by_type: dict = {}
    for name, own in zip(names, members, strict=True):
        by_type.setdefault(name, {}).update(own)
    types = []
    for name in in_natural_order(list(by_type))[0]:
        own = by_type[name]
        kind = MachineType(name, tuple(map(own.get, in_natural_order(list(own))[0])))
        _check_type(kind)
        if others := own.keys() & by_type.keys() - {name}:
            raise InputError(
                f"{_PLACE} uses {min(others)!r} as a type, and also as a machine of the type "
                f"{name!r}. Give all of these machines the same type, or rename one type.",
            )
        types.append(kind)
    return tuple(types)


def _check_type(kind: MachineType) -> None:
    roles = sorted({member.role for member in kind.members if member.role})
    if len(roles) > 1:
        raise InputError(
            f"{_PLACE} gives the machines of type {kind.name!r} different roles: {listing(roles)}. "
            "Give them one role, or different types.",
        )
    if kind.on_hand > MAX_MACHINES:
        raise InputError(
            f"{_PLACE} has {kind.on_hand:,} machines of type {kind.name!r}, "
            f"and the limit is {MAX_MACHINES:,}. "
            "Check their counts.",
        )


def _disagreements(kind: MachineType) -> list[Message]:
    """A doubt for each fact on which the machines of one type differ."""
    capacities = {member.capacity for member in kind.members} - {None}
    prices = {member.price for member in kind.members} - {None}
    roles = {member.role for member in kind.members}
    endings = []
    if kind.capacity is not None and len(capacities) > 1:
        endings.append(f"capacities. Their mean, {amount(kind.capacity)}, is used for each.")
    if kind.price is not None and len(prices) > 1:
        endings.append(f"prices. The lowest, {amount(kind.price)}, is used.")
    if len(roles) > 1 and kind.role != FIXED:  # one machine of a type can be fixed alone
        endings.append(f"roles. The whole type is taken as {kind.role}.")
    return [
        Message(
            f"The machines of type {kind.name!r} have different {ending}",
            "Give them the same value, or different types.",
        )
        for ending in endings
    ]
