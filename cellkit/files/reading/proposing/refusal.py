"""Adding the likeliest reading to a refusal, as a call to paste."""

import os
from typing import Any

from ....messages import Call
from ....wording import listing, short
from ..headers import ADD_A_HEADER, UnclearColumns
from ..source import Book
from .proposal import Proposal, propose

_MOST_STEPS_SHOWN = 8
_LONGEST_NAME_SHOWN = 40


def with_proposal(
    refusal: UnclearColumns, source: Any, book: Book, arguments: dict[str, Any]
) -> UnclearColumns:
    """The refusal with the likeliest reading in it, or as it is if no reading is likely.

    Args:
        refusal: Why the file was not read.
        source: The file as the user gave it.
        book: Its sheets.
        arguments: The user's other arguments, without those that have their default values.
    """
    proposal = propose(book, **arguments)
    if not proposal.guessed or "part" not in proposal.columns:
        return refusal
    path = os.fspath(source) if isinstance(source, str | os.PathLike) else None
    call = Call(proposal.call(path), "if that is right")
    others = [remedy for remedy in refusal.message.remedies if remedy != ADD_A_HEADER]
    error = UnclearColumns(f"{refusal.message.fact} {_described(proposal)}", call, *others)
    for name, values in refusal.remedies.items():
        ranked = proposal.choices.get(name, ())
        likely = [title for title in ranked if title in values or not values]
        error.remedies[name] = tuple(dict.fromkeys([*likely, *values]))
    error.proposal = proposal
    return error


def _described(proposal: Proposal) -> str:
    """The reading in words: its main columns, its size, one routing and any rival quantities."""
    columns = proposal.columns
    if "routing" in columns:
        machines = f"their routings in {columns['routing']!r}"
    elif proposal.preview.layout == "steps":
        machines = "a column for each step"
    else:
        machines = f"the machines in {columns.get('machine')!r}"
    reading = "The likeliest reading"
    if "sheet" in proposal.guessed:
        reading += f" is of sheet {proposal.preview.sheet!r}, and"
    sentences = [f"{reading} has the parts in {columns.get('part')!r} and {machines}."]
    if proposal.preview.error:
        sentences.append(f"It meets another fault. {proposal.preview.error.message.fact}")
    for part, route in proposal.routings(1).items():
        sentences.append(f"It gives {proposal.counts}.")
        sentences.append(f"For example, part {part!r} has the routing {_shown(route)}.")
    quantities = proposal.choices.get("quantity", ())
    rivals = [title for title in quantities if title not in columns.values()]
    if rivals and "quantity" in proposal.guessed and "quantity" in columns:
        sentences.append(f"The quantities could also be in {listing(rivals, 3, quote=True)}.")
    return " ".join(sentences)


def _shown(route: tuple[str, ...]) -> str:
    names = [short(name, _LONGEST_NAME_SHOWN) for name in route[:_MOST_STEPS_SHOWN]]
    if len(route) > _MOST_STEPS_SHOWN:
        names.append("...")
    return " > ".join(names)
