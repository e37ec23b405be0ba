"""One way to read a file, which the user has yet to confirm."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from ...errors import InputError, InputWarning
from ...files.reading.preview import preview
from ...files.reading.proposing import Proposal, propose
from ...files.reading.request import ROLES
from ...files.reading.source import Book, contents
from ...files.reading.stages import opened
from ...files.reading.state import Reading
from ...files.reading.units import UNIT_NAMES, unit_of
from ...shop.shop import Shop
from .workbook import OPERATIONS, ROUTINGS, holds_advice, holds_design, holds_work

ROWS_SHOWN = 5
# Choosing a column for the first makes the others pointless.
_EXCLUDES = {
    "machine": ("routing",),
    "routing": ("machine",),
    "time": ("start", "end"),
    "start": ("time",),
}
_MAY_SHARE_A_COLUMN = {"order", "start", "end"}


@dataclass(frozen=True, eq=False)
class Attempt:
    """A file, what the user has chosen, and the likeliest reading with those choices. Immutable.

    Attributes:
        source: The file's name and contents.
        book: Its sheets, or None if it cannot be opened.
        chosen: The arguments of `read_shop` that the user has chosen.
        proposal: The reading, with its shop or the reason why there is none.
    """

    source: Mapping[str, Any]
    book: Book | None
    chosen: Mapping[str, Any]
    proposal: Proposal

    @property
    def name(self) -> str:
        """The name of the file."""
        return self.source["name"]

    @property
    def shop(self) -> Shop | None:
        """The shop, or None if the file cannot be read in this way."""
        return self.proposal.shop

    @property
    def problems(self) -> list[InputError | InputWarning]:
        """The refusal, or else the warnings."""
        seen = self.proposal.preview
        return [seen.error] if seen.error else list(seen.warnings)

    @property
    def holds_work(self) -> bool:
        """Whether the file is a workbook that the page wrote."""
        return self.book is not None and holds_work(self.book)

    @property
    def time_unit(self) -> str:
        """The unit of the times if the file says it, such as "hours", and otherwise ""."""
        seen = self.proposal.preview
        columns = {role: column for column, role in seen.roles.items()}
        reading = Reading(table=seen.table, columns=columns)
        if "start" in self.proposal.columns:
            return UNIT_NAMES[1]
        return UNIT_NAMES.get(unit_of("time", reading) or unit_of("setup", reading) or 0, "")

    def choosing(self, argument: str, value: Any) -> "Attempt":
        """The reading after one more choice. None leaves the argument to the proposal again."""
        chosen = {
            name: own
            for name, own in self.chosen.items()
            if name != argument and not _clash(name, own, argument, value)
        }
        if value is not None:
            chosen[argument] = value
        book = None if argument == "encoding" else self.book
        return _attempt(self.source, book, chosen)

    def without_choices(self) -> "Attempt":
        """The reading that was first proposed."""
        return _attempt(self.source, None if "encoding" in self.chosen else self.book, {})

    def without_guesses(self) -> "Attempt | None":
        """The reading of `read_shop` with only the user's choices, or None if that is refused."""
        if self.book is None:
            return None
        if not self.proposal.guessed:
            return self if self.shop else None
        seen = preview(self.book, ROWS_SHOWN, **self.chosen)
        plain = Proposal(self.chosen, (), self.proposal.choices, seen)
        return replace(self, proposal=plain) if seen.shop else None


def first_attempt(file: Any) -> Attempt:
    """The likeliest reading of a path or an uploaded file."""
    name, data = contents(file)
    return _attempt({"name": name, "content": data}, None, {})


def _attempt(source: Mapping[str, Any], book: Book | None, chosen: dict[str, Any]) -> Attempt:
    try:
        book = book or opened(source, {}, Reading(encoding=chosen.get("encoding")))
        settled = _saved_reading(book)
    except InputError:  # the proposal meets the same refusal, and holds it
        return Attempt(source, None, chosen, propose(source, ROWS_SHOWN, **chosen))
    if not settled:
        return Attempt(source, book, chosen, propose(book, ROWS_SHOWN, **chosen))
    arguments = settled | chosen
    seen = preview(replace(book, ours=True), ROWS_SHOWN, **arguments)  # Excel may have saved it
    return Attempt(source, book, chosen, Proposal(arguments, (), {}, seen))


def _saved_reading(book: Book) -> dict[str, Any]:
    """The arguments for a workbook of cellkit's, in which nothing needs to be guessed."""
    if holds_work(book):
        return {"sheet": ROUTINGS, "verbatim": True}
    if holds_design(book) or holds_advice(book):
        return {"sheet": OPERATIONS}
    return {}


def _clash(earlier: str, earlier_value: Any, argument: str, value: Any) -> bool:
    """Whether an earlier choice must give way to a new one."""
    if earlier not in ROLES:
        return False
    if argument == "sheet":
        return True
    if not value or argument not in ROLES:
        return False
    may_share = value is True or {earlier, argument} <= _MAY_SHARE_A_COLUMN
    return earlier in _EXCLUDES.get(argument, ()) or (earlier_value == value and not may_share)
