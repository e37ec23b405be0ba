"""Names of machines and parts: always text, always in natural order."""

import difflib
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from itertools import compress, islice
from operator import length_hint
from typing import Any

from ..arguments import is_number
from ..errors import InputError
from ..wording import listing
from .operations import MAX_OPERATIONS

Names = tuple[str, ...]  # such as those of the machines or of the parts

CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")  # no workbook can hold these
_DIGITS = re.compile(r"0*([0-9]+)")
_BLANK = " \t\n\r\u00a0\u2007\u202f\u3000\u200b\ufeff"
_MOST_COMPARED = 5_000  # names among which the nearest is looked for, to keep a message quick
_MOST_DIGITS = 100  # a longer run of digits is sorted as text, to keep the sort keys short


def trimmed(text: str) -> str:
    """Text without outer spaces, visible or not, and with accents and spaces in plain form."""
    text = text.strip()
    if text.isascii():
        return text
    return unicodedata.normalize("NFC", text.strip(_BLANK)).replace("\u00a0", " ")


def as_name(value: Any, place: str) -> str:
    """The name that `value` stands for: text without outer spaces, or a number's text.

    >>> as_name(7.0, "cells"), as_name(" 007 ", "cells")
    ('7', '007')
    """
    if isinstance(value, str):
        name = trimmed(value)
        if name and not CONTROL.search(name):
            return name
    if is_number(value):
        return str(int(value) if value == int(value) else value)
    raise InputError(f"{value!r} in {place} is not a name.", "Give printable text or a number.")


def as_list(values: Any, place: str, example: str = "['Saw', 'Mill']") -> list[Any]:
    """`values` as a list. Text is refused, since it would fall apart into letters."""
    if isinstance(values, str | bytes | Mapping) or not isinstance(values, Iterable):
        raise InputError(f"{values!r:.60} in {place} is not a list.", f"Write it like {example}.")
    if length_hint(values) <= MAX_OPERATIONS:
        items = list(islice(values, MAX_OPERATIONS + 1))
        if len(items) <= MAX_OPERATIONS:
            return items
    raise InputError(f"The list in {place} is past the limit of {MAX_OPERATIONS:,}.", "Give fewer.")


def as_names(values: Any, place: str) -> list[str]:
    """A list of names."""
    return [as_name(value, place) for value in as_list(values, place)]


def refuse_repeats(names: Sequence[str], kind: str, place: str) -> None:
    """Refuse a list that holds a name twice."""
    if len(set(names)) < len(names):
        repeated = [name for name, count in Counter(names).items() if count > 1]
        raise InputError(
            f"{place} repeats {kind} {listing(repeated, quote=True)}.",
            f"Give each {kind} once.",
        )


def positions(names: Iterable[str], known: Sequence[str], kind: str, place: str) -> list[int]:
    """Where each name stands in `known`. An unknown name is refused, with the nearest known one."""
    position = {name: index for index, name in enumerate(known)}
    try:
        return [position[name] for name in names]
    except KeyError as error:
        (name,) = error.args
    match = nearest(name, known)
    remedy = f"Did you mean {match!r}?" if match else f"Use one of {listing(known)}."
    raise InputError(f"The shop has no {kind} {name!r}, named in {place}.", remedy)


def nearest(name: str, known: Sequence[str], cutoff: float = 0.6) -> str | None:
    """The known name that is most like `name` in any case, if it is alike by `cutoff` or more.

    >>> nearest("band-saw", ["Mill", "Band Saw"]), nearest("Oven", ["Mill", "Band Saw"])
    ('Band Saw', None)
    """
    by_folded = {other.casefold(): other for other in known[:_MOST_COMPARED]}
    matches = difflib.get_close_matches(name.casefold(), by_folded, n=1, cutoff=cutoff)
    return by_folded[matches[0]] if matches else None


def selected(names: Sequence[str], mask: Iterable[object]) -> list[str]:
    """The names at which `mask` is true."""
    return list(compress(names, mask))


def natural_order(names: Sequence[str]) -> list[int]:
    """The positions of `names` in an order that puts M2 before M10, and never ties.

    >>> names = ["M10", "m3", "M2", "7", "007"]
    >>> [names[i] for i in natural_order(names)]
    ['007', '7', 'M2', 'm3', 'M10']
    """
    if not names:
        return []
    text = "\0".join(names)  # all names are handled at once, for speed
    if _is_one_series(text):
        by_text = sorted(range(len(names)), key=names.__getitem__)
        return sorted(by_text, key=list(map(len, names)).__getitem__)
    pieces = _DIGITS.split(text.casefold())  # every second piece is a run of digits
    numbers = pieces[1::2]
    width = min(1 + max(map(len, numbers), default=0), _MOST_DIGITS)
    # Numbers of equal width sort by value, and the padding sorts before all text.
    pieces[1::2] = [digits.rjust(width, "\1") for digits in numbers]
    padded = "".join(pieces).split("\0")
    keys = list(map("\0".join, zip(padded, names, strict=True)))  # the name itself breaks a tie
    return sorted(range(len(names)), key=keys.__getitem__)


def _is_one_series(joined_names: str) -> bool:
    """Whether the names differ only in a last number with no zeros in front, as P9 and P10 do.

    Such names are in natural order if they are sorted by length and then as text.
    """
    stem = re.escape(re.split("[0-9\0]", joined_names, maxsplit=1)[0])
    name = rf"{stem}[1-9][0-9]{{0,{_MOST_DIGITS - 2}}}+"
    return bool(re.fullmatch(rf"{name}(?:\0{name})*+", joined_names))
