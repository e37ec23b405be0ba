"""Splitting routings such as 4-3-5 or Band Saw > CNC-1 into machines."""

import re
from collections.abc import Callable
from itertools import pairwise
from typing import Any

from ..errors import InputError, is_number
from ..operations import Ints
from ..shop import MAX_OPERATIONS
from .table import RETYPE, TIMES, Grouped, Table, text_of
from .values import Reading

# A column has one separator: the first of these that it holds. Later ones may be part of a name.
_SEPARATORS = {
    "arrows": r"[-=–—]*>+|[→⇒⟶➔➜➝➞⇨▶►»＞]",
    "line breaks": r"\n",
    "semicolons": r"[;；]",
    "bars": r"\|",
    "commas": r"[,，、]",
    "dashes": r"\s[-–—]\s",
    "spaces": r"\s+",
    "hyphens": r"[-–—‐‑−]",
    "slashes": r"/",
}
_WEAK = ("spaces", "hyphens", "slashes")
_TAG = r"</?\w[^<>]*>"  # the > of <b> is no arrow
_FIND = {kind: re.compile(pattern) for kind, pattern in _SEPARATORS.items()}
_ANY = re.compile("|".join(_SEPARATORS.values()))
_CODE = re.compile(r"[^\W\d]{0,3}\d+")
_MONTH = "jan|feb|m[aä]r|mrz|apr|ma[iy]|jun|jul|aug|sep|o[ck]t|nov|de[cz]"
_DATE = re.compile(
    rf"((19|20)\d\d([-/.])[01]?\d\3[0-3]?\d|[0-3]?\d([-/.])[0-3]?\d\4(19|20)\d\d)([ T][\d:]+)?"
    rf"|\d\d?[-. ]+({_MONTH})([-. ]+\d+)?|({_MONTH})[-. ]+\d\d|(\d+년 ?)?\d+월 ?\d+일",
    re.IGNORECASE,
)
_SHORT_DATE = re.compile(r"[0-3]?\d([/.])[0-3]?\d\1\d\d")


def has_steps(value: Any) -> bool:
    """Whether a cell could hold more than one machine."""
    return bool(_ANY.search(text_of(value)))


def split_routings(table: Table, column: int, reading: Reading) -> tuple[Ints, list[list[str]]]:
    """Each row's position among the column's distinct routings, and those as lists of machines."""
    index, texts = table.parsed(column, lambda value: _text(table, value, reading))
    first = table.distinct(column)[2]

    def refuse(k: int, why: str) -> InputError:
        return table.error(first[k], column, f"the routing {texts[k]!r:.80} {why}")

    whole = "\0".join(texts)
    if len(whole) > MAX_OPERATIONS and _ANY.subn("", whole)[1] > 3 * MAX_OPERATIONS:
        raise refuse(0, f"and the rest are past the limit of {MAX_OPERATIONS:,} operations.")
    if reading.separator:
        kind = repr(reading.separator)
        pattern = re.escape(reading.separator.strip()) or r"\s+"
    else:
        kind, pattern = _separator(texts, whole, refuse)
    if re.search(_TAG, whole):
        marked = re.sub(f"({_TAG})|{pattern}", lambda match: match[1] or "\1", whole)
    else:
        marked = re.sub(pattern, "\1", whole)
    routings = [list(map(str.strip, text.split("\1"))) for text in marked.split("\0")]
    for k, routing in enumerate(routings):
        if "" in routing:
            raise refuse(k, "has an empty step. Remove the extra separator, or name the machine.")
    if not reading.separator:
        _check_split(texts, routings, kind, refuse)
    reading.notes.append(f"Steps are separated by {kind}.")
    return index, routings


def _text(table: Table, value: Any, reading: Reading) -> str:
    text = text_of(value)
    if isinstance(value, TIMES) or (not reading.separator and _DATE.fullmatch(text)):
        raise ValueError(
            f"the routing is the date {text.removesuffix(' 00:00:00')}, which Excel makes of one "
            f"like 1-2-3. {RETYPE} Written as 1 > 2 > 3 it is safe."
        )
    if isinstance(value, Grouped) or (is_number(value) and not (value >= 0 and value % 1 == 0)):
        raise ValueError(f"Excel made the number {text} of this routing. {RETYPE}")
    return text if isinstance(value, str) and text.isprintable() else table.name(value)


def _separator(
    texts: list[str], whole: str, refuse: Callable[[int, str], InputError]
) -> tuple[str, str]:
    """The column's separator, in words and as a pattern."""
    whole = re.sub(_TAG, "", whole)
    present = [kind for kind, find in _FIND.items() if find.search(whole)] or ["spaces"]
    kind = present[0]
    if len(present) > 1 and _codes_in_any_style(texts):
        return (
            "a mix of marks",
            rf"\s*(?:{'|'.join(_SEPARATORS[k] for k in _SEPARATORS if k != 'spaces')})\s*|\s+",
        )
    if present[:2] == ["spaces", "hyphens"]:
        # One of the two is inside names. Take it only if it always ties a word to its number.
        inside = {
            kind: not _FIND[kind].search(re.sub(rf"(?<=[^\W\d]){mark}(?=\d)", "", whole))
            for kind, mark in (("spaces", " "), ("hyphens", "-"))
        }
        if inside["spaces"] == inside["hyphens"]:
            k = max(range(len(texts)), key=lambda k: (" " in texts[k]) + ("-" in texts[k]))
            raise refuse(k, "could split at spaces or at hyphens. Pass separator=' ' or '-'.")
        kind = "hyphens" if inside["spaces"] else "spaces"
    return kind, _SEPARATORS[kind]


def _codes_in_any_style(texts: list[str]) -> bool:
    """Whether all machines are codes like 4 or M4, and each routing keeps to one separator."""
    for text in texts:
        marks = {mark.strip() for mark in re.findall(r"\W+", text)}
        if len(marks) > 1 or not all(map(_ANY.fullmatch, marks - {""})) or _SHORT_DATE.match(text):
            return False
        if not all(map(_CODE.fullmatch, re.split(r"\W+", text))):
            return False
    return True


def _check_split(
    texts: list[str], routings: list[list[str]], kind: str, refuse: Callable[[int, str], InputError]
) -> None:
    """Refuse a split that leaves signs of being the wrong one."""
    known = {name for routing in routings if len(routing) > 1 for name in routing}
    for k, routing in enumerate(routings):
        if len(routing) == 1 and routing[0] not in known:
            text = re.sub(_TAG, "", routing[0])
            if _SHORT_DATE.fullmatch(text):
                raise refuse(k, f"looks like a date that Excel made. {RETYPE}")
            pieces = [piece for piece in _ANY.split(text) if piece]
            strong = any(
                find.search(text) for name, find in _FIND.items() if name not in (*_WEAK, "dashes")
            )
            if strong or (len(pieces) > 1 and known.issuperset(pieces)):
                raise refuse(
                    k,
                    f"is not separated by {kind} like the others. Write it as they are, "
                    "or pass separator= if it is one machine.",
                )
    if kind in _WEAK and any(map(str.isdigit, known)) and any(map(str.isalpha, known)):
        after_word = (
            a.isalpha() for routing in routings for a, b in pairwise(["", *routing]) if b.isdigit()
        )
        if all(after_word):
            k = next(k for k, routing in enumerate(routings) if any(map(str.isdigit, routing)))
            raise refuse(
                k,
                f"could hold names with {kind} in them. Write it like 'Lathe 1 > Mill 2', "
                "or pass separator= to split it as it is.",
            )
