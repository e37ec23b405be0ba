"""Names of machines and parts: always text, always in natural order."""

import difflib
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from itertools import compress, islice
from operator import length_hint
from typing import Any

from ..errors import InputError
from ..helpers.arguments import is_number
from ..helpers.wording import listing
from ..writing.workbook import CONTROL
from .operations import MAX_OPERATIONS

_DIGITS = re.compile(r"0*([0-9]+)")
_BLANK = " \t\n\r\u00a0\u2007\u202f\u3000\u200b\ufeff"


def trimmed(text: str) -> str:
    """Text without outer spaces, visible or not, and with accents and spaces in plain form."""
    text = text.strip()
    return (
        text
        if text.isascii()
        else unicodedata.normalize("NFC", text.strip(_BLANK)).replace("\u00a0", " ")
    )


def as_name(value: Any, place: str) -> str:
    """The name that `value` stands for: text without outer spaces, or a number's text.

    >>> as_name(7.0, "cells"), as_name(" 007 ", "cells")
    ('7', '007')
    """
    if isinstance(value, str) and (name := trimmed(value)) and not CONTROL.search(name):
        return name
    if is_number(value):
        return str(int(value) if value == int(value) else value)
    raise InputError(f"{value!r} in {place} is not a name. Give printable text or a number.")


def as_list(values: Any, place: str, example: str = "['Saw', 'Mill']") -> list[Any]:
    """`values` as a list. Text is refused, since it would fall apart into letters."""
    if isinstance(values, str | bytes | Mapping) or not isinstance(values, Iterable):
        raise InputError(f"{values!r:.60} in {place} is not a list. Write it like {example}.")
    if length_hint(values) <= MAX_OPERATIONS:
        items = list(islice(values, MAX_OPERATIONS + 1))
        if len(items) <= MAX_OPERATIONS:
            return items
    raise InputError(f"The list in {place} is past the limit of {MAX_OPERATIONS:,}. Give fewer.")


def as_names(values: Any, place: str) -> list[str]:
    """A list of names."""
    return [as_name(value, place) for value in as_list(values, place)]


def refuse_repeats(names: Sequence[str], kind: str, place: str) -> None:
    """Refuse a list that holds a name twice."""
    if len(set(names)) < len(names):
        repeated = [name for name, count in Counter(names).items() if count > 1]
        raise InputError(
            f"{place} repeats {kind} {listing(repeated, quote=True)}. Give each {kind} once."
        )


def positions(names: Iterable[str], known: Sequence[str], kind: str, place: str) -> list[int]:
    """Where each name stands in `known`. An unknown name is refused, with the nearest known one."""
    position = {name: index for index, name in enumerate(known)}
    try:
        return [position[name] for name in names]
    except KeyError as error:
        (name,) = error.args
        near = difflib.get_close_matches(name, known[:5000], n=1)
        remedy = f"Did you mean {near[0]!r}?" if near else f"Use one of {listing(known)}."
        raise InputError(f"The shop has no {kind} {name!r}, named in {place}. {remedy}") from None


def selected(names: Sequence[str], mask: Iterable[object]) -> list[str]:
    """The names at which `mask` is true."""
    return list(compress(names, mask))


def natural_order(names: Sequence[str]) -> list[int]:
    """The positions of `names` in an order that puts M2 before M10, and never ties.

    >>> names = ["M10", "m3", "M2", "7", "007"]
    >>> [names[i] for i in natural_order(names)]
    ['007', '7', 'M2', 'm3', 'M10']
    """
    pieces = _DIGITS.split("\0".join(names).casefold())  # all at once, for speed
    width = min(1 + max(map(len, pieces[1::2]), default=0), 100)
    pieces[1::2] = [digits.rjust(width, "\1") for digits in pieces[1::2]]  # 1 sorts before all text
    keys = list(map("\0".join, zip("".join(pieces).split("\0"), names, strict=True)))
    return sorted(range(len(names)), key=keys.__getitem__)
