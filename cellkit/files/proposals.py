"""The likeliest reading of a file by the words of its headers, for the user to confirm."""

import os
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ..errors import InputError
from ..messages import Call, Change
from ..shop.shop import Shop
from ..wording import counted
from .finding import key_columns
from .headers import candidates, families, roles, sounds_like_a_machine, titles_of, topic
from .opening import Book, open_book
from .ordering import has_dates
from .reader import likeliest_table, shop_and_draft
from .stages import ROLES, UnclearColumns, make_request
from .tables import Table
from .values import is_numeric

# A refusal that offers one of these is tried again with it. Other arguments, such as `verbatim`
# and `hidden_rows`, are for the user alone.
_FOLLOWED = ("part", "machine", "routing", "order", "quantity", "alternative", "bookings")
_MOST_FOLLOWED = 4
_STEPS_SHOWN = 8


@dataclass(frozen=True)
class Proposal:
    """One way to read a file, and what it gives.

    Attributes:
        arguments: The arguments of `read_shop`: the user's, and those that are proposed.
        guessed: The names of the arguments that are proposed.
        shop: The shop, unless the file is refused.
        error: Why the file is refused.
        sheets: The names of the sheets. A text file has none.
        table: The rows that are read, if the file can be opened.
        roles: For the position of each used column, an argument's name, or "step 1" and so on.
        layout: "operations", "routings", "steps", "matrix" or "list", or "" if it is not known.
        time_unit: "hours", "minutes" or "seconds", or "" if the file does not say it.
    """

    arguments: Mapping[str, Any]
    guessed: tuple[str, ...] = ()
    shop: Shop | None = field(default=None, repr=False)
    error: InputError | None = None
    sheets: tuple[str, ...] = ()
    table: Table | None = field(default=None, repr=False)
    roles: Mapping[int, str] = field(default_factory=dict)
    layout: str = ""
    time_unit: str = ""

    @property
    def sheet(self) -> str:
        """The name of the sheet that is read."""
        return "" if self.table is None else self.table.sheet

    @property
    def titles(self) -> list[str]:
        """The title of each column, as the arguments name it."""
        return [] if self.table is None else titles_of(self.table)

    @property
    def columns(self) -> dict[str, Any]:
        """The title for each argument whose column is used, whether it is named or not."""
        used = {
            role: self.titles[at] for at, role in reversed([*self.roles.items()]) if role in ROLES
        }
        named = {role: self.arguments.get(role) for role in ROLES}
        return used | {role: name for role, name in named.items() if name and name is not True}

    @property
    def choices(self) -> dict[str, tuple[str, ...]]:
        """For each argument that names a column, the titles that sound like it."""
        titles = self.titles
        return {
            role: tuple(own for own in titles if role in {topic(own), *roles(own)})
            for role in ROLES
        }

    @property
    def counts(self) -> str:
        """The size of the shop in words, or "" if there is none."""
        if self.shop is None:
            return ""
        machines = counted(len(self.shop.machines), "machine")
        parts = counted(len(self.shop.parts), "part")
        return f"{machines}, {parts} and {counted(self.shop.n_operations, 'operation')}"

    def routings(self, n: int = 3) -> dict[str, tuple[str, ...]]:
        """The machines of `n` typical parts. They are in order, unless the file is a 0/1 matrix."""
        shop = self.shop
        if shop is None:
            return {}
        lengths = np.diff(shop.arrays.starts)
        typical = np.sort(np.argsort(abs(lengths - max(np.median(lengths), 2)), kind="stable")[:n])
        machines = np.array(shop.machines, dtype=object)[shop.arrays.machine]
        return {shop.parts[part]: tuple(machines[shop.arrays.part == part]) for part in typical}

    def call(self, path: str | None = None) -> str:
        """The call of `read_shop` to paste. Without a `path`, the file is called `file`."""
        arguments = ["file" if path is None else repr(path)]
        for name, value in self.arguments.items():
            value = os.fspath(value) if isinstance(value, os.PathLike) else value
            is_plain = isinstance(value, str | int | tuple | list | dict)
            arguments.append(f"{name}={repr(value) if is_plain else name}")
        return f"ck.read_shop({', '.join(arguments)})"


def trial(source: Any, **arguments: Any) -> Proposal:
    """What `read_shop` makes of a file with these arguments. A refusal is held, and not raised."""
    result = Proposal(arguments)
    try:
        request = make_request(**arguments)
        book = open_book(source, request.encoding)
        result = replace(result, sheets=tuple(filter(None, book.sheets)))
        try:
            shop, draft = shop_and_draft(book, request)
        except InputError:
            with suppress(InputError):
                table = likeliest_table(book, request)
                found = {role: candidates(table.header, role, request) for role in ROLES[::-1]}
                known = {own[0]: role for role, own in found.items() if len(own) == 1}
                result = replace(result, table=table, roles=known)
            raise
    except InputError as error:
        return replace(result, error=error)
    columns = draft.columns
    used = {at: role for role in ROLES[::-1] for at in columns[role]}
    if columns.layout == "steps":
        used |= {at: f"step {number}" for number, at in enumerate(columns["machine"], 1)}
    return replace(
        result,
        shop=shop,
        table=draft.table,
        roles=used,
        layout=columns.layout,
        time_unit=draft.unit,
    )


def propose(source: Any, **chosen: Any) -> Proposal:
    """The reading with the user's arguments, and with those that the headers suggest besides."""
    with suppress(InputError):
        source = open_book(source, chosen.get("encoding"))
    plain = trial(source, **chosen)
    if plain.table is None or plain.layout in ("matrix", "list") or "verbatim" in chosen:
        return plain
    needed = {} if plain.shop else _needed(plain.table, chosen)
    for guesses in _extras(plain.table, chosen | needed) | needed, needed:
        for _ in range(_MOST_FOLLOWED):
            result = trial(source, **guesses | chosen) if guesses else plain
            if result.error is None:
                return replace(
                    result, guessed=tuple(name for name in guesses if name not in chosen)
                )
            offers = [
                own
                for own in result.error.message.remedies
                if isinstance(own, Change) and own.values
            ]
            if not offers or offers[0].argument not in _FOLLOWED or offers[0].argument in chosen:
                break
            guesses = guesses | {offers[0].argument: offers[0].values[0]}
    return replace(result, guessed=tuple(name for name in guesses if name not in chosen))


def _about(table: Table, *topics: str) -> list[int]:
    """The columns whose titles have one of these topics, those of the first topic first."""
    filled = [at for at, title in enumerate(table.header) if title not in table.cells(at)[:100]]
    return [at for own in topics for at in filled if topic(table.header[at]) == own]


def _needed(table: Table, chosen: Mapping[str, Any]) -> dict[str, Any]:
    """The arguments for the parts and the machines, where the headers are not the usual ones."""
    titles = titles_of(table)
    parts, machines = key_columns(table.header, make_request(**chosen))
    guesses: dict[str, Any] = {}
    if not parts:
        is_log = any(has_dates(table, at) for at in range(table.width))
        found = _about(table, *("order", "part")[:: 1 if is_log else -1])
        guesses["part"] = titles[found[0]] if found else None
    is_numbering = bool(machines) and "order" in roles(table.header[machines[0]])
    if (not machines or is_numbering) and not {"machine", "routing"} & set(chosen):
        numbered = {at for own in families(table.header).values() if len(own) > 1 for at in own}
        found = _about(table, "machine", "routing", "operation", "step")
        found = [
            at
            for at in found
            if at not in machines
            and (
                topic(titles[at]) in ("machine", "routing")
                or at in numbered
                or not table.where(is_numeric, at).any()
            )
        ]
        found.sort(key=lambda at: not table.where(sounds_like_a_machine, at).any())
        if found and found[0] in numbered:
            guesses["layout"] = "steps"
        elif found:
            owners = parts or [titles.index(guesses["part"])] if parts or guesses["part"] else found
            is_whole = (
                len(table.distinct(owners[0])[1]) == len(table)
                and table.where(lambda text: not text.isalnum(), found[0]).any()
            )
            guesses["routing" if is_whole else "machine"] = titles[found[0]]
    return {name: value for name, value in guesses.items() if value}


def _extras(table: Table, given: Mapping[str, Any]) -> dict[str, Any]:
    """The arguments for the columns that are only used if they are named."""
    titles = titles_of(table)
    found = {role: _about(table, role) for role in ("time", "setup", "lot", "start", "end")}
    found |= {role: [at for at in found[role] if has_dates(table, at)] for role in ("start", "end")}
    if (
        not (found["start"] and found["end"])
        or given.get("time")
        or False in (given.get("start"), given.get("end"))
    ):
        found["start"] = found["end"] = []
    if found["start"] or given.get("start"):
        found["time"] = found["setup"] = []
    if not (found["setup"] and _about(table, "quantity")):
        found["lot"] = []
    if topic(str(given.get("part"))) == "order":
        found["product"] = _about(table, "part")
    return {
        role: titles[own[0]]
        for role, own in found.items()
        if own and (len(own) == 1 or role != "time")
    }


def with_proposal(
    refusal: UnclearColumns, path: Any, book: Book, given: Mapping[str, Any]
) -> InputError:
    """A refusal that also shows the likeliest reading, if one gives a shop."""
    proposal = propose(book, **given)
    if proposal.shop is None or not proposal.guessed:
        return refusal
    ((part, machines),) = proposal.routings(1).items()
    routing = " > ".join(machines[:_STEPS_SHOWN]) + " > …" * (len(machines) > _STEPS_SHOWN)
    fact = (
        f"{refusal.message.fact} The likeliest reading gives {proposal.counts}, and part {part!r} "
        f"has the routing {routing}."
    )
    call = proposal.call(os.fspath(path) if isinstance(path, str | os.PathLike) else None)
    likeliest = {
        name: [proposal.arguments[name], *refusal.remedies.get(name, ())]
        for name in proposal.guessed
    }
    offers = refusal.remedies | {name: dict.fromkeys(values) for name, values in likeliest.items()}
    error = UnclearColumns(
        fact, Call(call, "if that is right"), *refusal.message.remedies, **offers
    )
    error.proposal = proposal
    return error
