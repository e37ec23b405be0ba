"""The likeliest reading of a file by the words of its headers, for the user to confirm."""

import os
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

from ..arguments import Record
from ..errors import InputError
from ..messages import Call
from ..shop.names import Names
from ..shop.shop import Shop
from ..wording import counted, short
from .columns import layout_of
from .finding import candidates
from .headers import families, roles, sounds_like_a_machine, topic
from .opening import Book, open_book
from .ordering import has_dates
from .reader import likeliest_table, shop_and_draft
from .stages import ROLES, UnclearColumns, make_request
from .tables import Columns, Table, Texts, names_of
from .values import is_numeric

# A refusal that offers one of these is tried again with it. Other arguments, such as `verbatim`
# and `hidden_rows`, are for the user alone.
_FOLLOWED = {"part", "machine", "routing", "order", "quantity", "alternative", "bookings"}
_MOST_FOLLOWED = 4
_LONGEST_ROUTING = 120  # letters in a message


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
        roles: For the position of each used column, the name of its argument.
        layout: "operations", "routings", "steps", "matrix" or "list", or "" if it is not known.
        time_unit: "hours", "minutes" or "seconds", or "" if the file does not say it.
    """

    arguments: Record
    guessed: Names = ()
    shop: Shop | None = field(default=None, repr=False)
    error: InputError | None = None
    sheets: Names = ()
    table: Table | None = field(default=None, repr=False)
    roles: dict[int, str] = field(default_factory=dict)
    layout: str = ""
    time_unit: str = ""

    @property
    def sheet(self) -> str:
        """The name of the sheet that is read."""
        return "" if self.table is None else self.table.sheet

    @property
    def titles(self) -> Texts:
        """The title of each column, as the arguments name it."""
        return [] if self.table is None else names_of(self.table.columns)

    @property
    def columns(self) -> Record:
        """The title for each argument whose column is used, whether it is named or not."""
        return {role: self.arguments.get(role, self.titles[at]) for at, role in self.roles.items()}

    @property
    def choices(self) -> dict[str, Names]:
        """For each argument that names a column, the titles that sound like it."""
        titles = self.titles
        return {
            role: tuple(own for own in titles if role in {topic(own), *roles(own)})
            for role in ROLES
        }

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
        result = replace(result, table=likeliest_table(book, request))
        shop, draft = shop_and_draft(book, request)
    except InputError as error:
        return replace(result, error=error)
    table = draft.table
    used = {column.at: role for role in ROLES for column in table[role][:1]}
    return replace(
        result, shop=shop, table=table, roles=used, layout=table.layout, time_unit=draft.unit
    )


def propose(source: Any, **chosen: Any) -> Proposal:
    """The reading with the user's arguments, and with those that the headers suggest besides."""
    with suppress(InputError):
        source = open_book(source, chosen.get("encoding"))
    result = trial(source, **chosen)
    table = result.table
    if table is None:
        return result
    if result.error and (needed := _needed(table, chosen)):
        result = trial(source, **needed | chosen)
    for _ in range(_MOST_FOLLOWED):
        offers: Any = result.error.message.remedies if result.error else ()
        offer = next((own for own in offers if getattr(own, "values", ())), None)
        if offer and offer.argument in _FOLLOWED - chosen.keys():
            result = trial(source, **result.arguments | {offer.argument: offer.values[0]})
    if "part" in result.roles.values() and (extras := _extras(table, result)):
        fuller = trial(source, **result.arguments | extras)
        result = result if fuller.error else fuller
    return replace(result, guessed=tuple(name for name in result.arguments if name not in chosen))


def _about(table: Table, *topics: str) -> Columns:
    """The columns whose titles have one of these topics, those of the first topic first."""
    return [
        column
        for own in topics
        for column in table.columns
        if column.topic == own and column.texts and column.title not in column.texts
    ]


def _needed(table: Table, chosen: dict) -> dict:
    """The arguments for the parts and the machines, where the headers are not the usual ones."""
    parts = candidates(table.header, "part", make_request(**chosen))
    topics = ("order", "part") if any(map(has_dates, table.columns)) else ("part", "order")
    owners = table.select(parts) or _about(table, *topics)
    guesses = {"part": owners[0].name} if owners and not parts else {}
    if not owners or layout_of(table, make_request(**guesses | chosen)):
        return guesses
    found = [
        own
        for own in _about(table, "machine", "routing", "operation", "step")
        if own.topic == "machine" or not own.is_all(is_numeric) or families([own.title])
    ]
    for column in sorted(found, key=lambda own: not own.share(sounds_like_a_machine))[:1]:
        if families([column.title]):
            return guesses | {"layout": "steps"}
        is_whole = len(owners[0].texts) == len(table) and not column.is_all(str.isalnum)
        guesses["routing" if is_whole else "machine"] = column.name
    return guesses


def _extras(table: Table, reading: Proposal) -> dict:
    """The arguments for the columns that are only used if they are named."""
    given = reading.columns.keys() | reading.arguments.keys()
    found = {role: list(filter(has_dates, _about(table, role))) for role in ("start", "end")}
    if not all(found.values()) or "time" in given:
        found = {role: _about(table, role) for role in ("time", "setup") if "start" not in given}
    found["lot"] = [
        own for own in _about(table, "lot") if own.at not in reading.roles and own.key[:3] != "min"
    ]
    if topic(reading.columns["part"]) == "order":
        found["product"] = _about(table, "part")
    return {role: own[0].name for role, own in found.items() if len(own) == 1 and role not in given}


def with_proposal(refusal: UnclearColumns, path: Any, book: Book, given: Record) -> InputError:
    """A refusal that also shows the likeliest reading, if one gives a shop."""
    proposal = propose(book, **given)
    shop = proposal.shop
    if not (shop and shop.routings):
        return refusal
    part = shop.parts[0]
    fact = (
        f"{refusal.message.fact} The likeliest reading gives "
        f"{counted(len(shop.machines), 'machine')} "
        f"and {counted(len(shop.parts), 'part')}, and part {part!r} has the routing "
        f"{short(' > '.join(shop.routings[part]), _LONGEST_ROUTING)}."
    )
    call = proposal.call(os.fspath(path) if isinstance(path, str | os.PathLike) else None)
    error = UnclearColumns(fact, Call(call, "if that is right"), *refusal.message.remedies)
    for name in proposal.guessed:
        values = [proposal.arguments[name], *error.remedies.get(name, ())]
        error.remedies[name] = tuple(dict.fromkeys(values))
    error.proposal = proposal
    return error
