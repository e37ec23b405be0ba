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

from ..arguments import is_number
from ..errors import InputError
from ..messages import Call, Do, Message
from ..wording import amount, listing
from .building import MAX_MACHINES, MAX_QUANTITY
from .equipment import COLUMNS, FIXED, NUMBER_COLUMNS, ROLES, MachineType, Member
from .inputs import items_of
from .names import as_name, natural_order, nearest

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
            Do(f"Give a DataFrame, or a dict like {_EXAMPLE}."),
            Call("read_machine_table(path)", purpose="to get a DataFrame from a file"),
        )
    entries = []
    for machine, row in items_of(table, "the machine table", _EXAMPLE, "machine").items():
        cells = items_of(row, f"The row of machine {machine!r}", "{'count': 2}", "column")
        entries.append(Entry(machine, {_column(title): cell for title, cell in cells.items()}))
    return entries


def checked_cells(entry: Entry) -> dict[str, Any]:
    """The values of a row by column, with None for a blank."""
    return {column: _checked(entry, column) for column in entry.cells}


def laid_over(types: Sequence[MachineType], entries: Entries) -> Retyping:
    """The machine types of a shop after it has taken in the rows of a table."""
    _refuse_repeats(entries)
    members = {kind.name: {member.name: member for member in kind.members} for kind in types}
    type_of = {kind.name: kind.name for kind in types}
    type_of |= {member.name: kind.name for kind in types for member in kind.members}
    newcomers = _newcomers(entries, type_of)
    unknown = _unknown_names(entries, list(type_of), newcomers)
    _add_members(members, newcomers, {entry.machine for entry in entries})
    type_of |= newcomers

    new_name = _apply_rows(members, entries, type_of)
    _refuse_part_of_a_type(entries, members, new_name)
    new_names = [new_name.get(kind.name, kind.name) for kind in types]
    joined = _joined([list(own.values()) for own in members.values()], new_names)
    for kind in joined:
        _check_type(kind)
    _refuse_chains(joined)
    as_before = set(types)
    changed = [kind for kind in joined if len(kind.members) > 1 and kind not in as_before]
    return Retyping(
        types=joined,
        new_names=new_names,
        notes=[
            f"The type {kind.name} stands for {listing([member.name for member in kind.members])}."
            for kind in changed
        ],
        unknown=unknown,
        disagreements=[doubt for kind in changed for doubt in _disagreements(kind)],
    )


def _apply_rows(members: dict, entries: Entries, type_of: dict) -> dict[str, str]:
    """Update `members` from each row, and return the new name of each type that is given one."""
    new_name: dict[str, str] = {}
    for entry in entries:
        if entry.machine not in type_of:
            continue
        old_name = type_of[entry.machine]
        cells = checked_cells(entry)
        members[old_name] = _updated(members[old_name], entry, cells)
        wanted = cells.get("type")
        if not wanted:
            continue
        if new_name.get(old_name, wanted) != wanted:
            raise _inseparable(entry, old_name)
        new_name[old_name] = wanted
    return new_name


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
            Do(f"Rename it or leave it out. The columns are {listing(COLUMNS)}."),
        )
    return column


def _refuse_repeats(entries: Entries) -> None:
    seen = set()
    for entry in entries:
        if entry.machine in seen:
            raise InputError(
                f"{entry.place}: machine {entry.machine!r} is listed twice. "
                "Keep one row, and give the number of such machines as its count.",
            )
        seen.add(entry.machine)


def _newcomers(entries: Entries, type_of: dict) -> dict[str, str]:
    """The machines that the shop knows only by their type, each with that type."""
    newcomers = {}
    for entry in entries:
        if entry.machine not in type_of and "type" in entry.cells:
            type_name = _checked(entry, "type")
            if type_name is not None and type_of.get(type_name) == type_name:
                newcomers[entry.machine] = type_name
    return newcomers


def _add_members(members: dict, newcomers: dict, listed: set[str]) -> None:
    """Add machines to their types. They replace the type's own name, unless that has a row too."""
    for machine, type_name in newcomers.items():
        members[type_name][machine] = Member(machine)
        if type_name not in listed:
            members[type_name].pop(type_name, None)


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


def _refuse_part_of_a_type(entries: Entries, members: dict, new_name: dict) -> None:
    """Refuse a new type for only some of the machines that already share one."""
    typed = {entry.machine: entry for entry in entries if not _is_blank(entry.cells.get("type"))}
    for old_name, wanted in new_name.items():
        moved = [name for name in members[old_name] if name in typed]
        if wanted != old_name and 0 < len(moved) < len(members[old_name]):
            raise _inseparable(typed[moved[0]], old_name)


def _inseparable(entry: Entry, type_name: str) -> InputError:
    return InputError(
        f"{entry.place}: machine {entry.machine!r} has already been joined with others into the "
        f"type {type_name!r}, and their operations cannot be told apart again. "
        "Read the original routings again with this table.",
    )


def _checked(entry: Entry, column: str) -> Any:
    """The value of one cell, or None if it is blank."""
    value = entry.cells[column]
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
            Do(f"Write one of {listing(ROLES, quote=True)}, or leave it blank."),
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


def _updated(members: Members, entry: Entry, cells: dict[str, Any]) -> Members:
    """The members of a type, after a row that names one of them or the type as a whole."""
    changes = {column: cell for column, cell in cells.items() if column in Member._fields}
    if cells.get("count") is not None:
        changes["on_hand"] = cells["count"]
    if entry.machine in members and not entry.names_type:
        named = [entry.machine]
    else:
        members = _as_a_whole(members, entry.machine, changes)
        named = list(members)
    updated = dict(members)
    for name in named:
        updated[name] = members[name]._replace(**changes)
        _check_position(updated[name], entry.place)
    return updated


def _as_a_whole(members: Members, name: str, changes: dict) -> Members:
    """The members to which a row for their whole type applies.

    A count for the whole type cannot be shared out among its members, so they become one row.
    """
    if "on_hand" not in changes or len(members) == 1:
        return members
    kind = MachineType(name, tuple(members.values()))
    x, y = kind.position or (None, None)
    return {name: Member(name, kind.on_hand, kind.capacity, kind.price, kind.role, x, y)}


def _check_position(member: Member, place: str) -> None:
    if (member.x is None) != (member.y is None):
        raise InputError(
            f"{place}: machine {member.name!r} has only one of x and y. "
            "Give both, or leave both blank.",
        )
    if member.role == FIXED and member.x is None:
        raise InputError(
            f"{place}: machine {member.name!r} is fixed, but it has no position. Give its x and y.",
        )


def _joined(members: Sequence[list[Member]], names: Sequence[str]) -> tuple[MachineType, ...]:
    """One type for each distinct name, with types and members in natural order."""
    by_type: dict[str, list[Member]] = {}
    for name, own in zip(names, members, strict=True):
        by_type.setdefault(name, []).extend(own)
    types = []
    for name, own in by_type.items():
        order = natural_order([member.name for member in own])
        types.append(MachineType(name, tuple(own[index] for index in order)))
    return tuple(types[index] for index in natural_order(list(by_type)))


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


def _refuse_chains(types: Sequence[MachineType]) -> None:
    """Refuse a name that would stand both for a type and for a machine of another type."""
    type_names = {kind.name for kind in types}
    for kind in types:
        others = type_names.intersection(member.name for member in kind.members) - {kind.name}
        if others:
            raise InputError(
                f"{_PLACE} uses {min(others)!r} as a type, and also as a machine of the type "
                f"{kind.name!r}. "
                "Give all of these machines the same type, or rename one type.",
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
    remedy = Do("Give them the same value, or different types.")
    opening = f"The machines of type {kind.name!r} have different "
    return [Message(opening + ending, remedy) for ending in endings]
