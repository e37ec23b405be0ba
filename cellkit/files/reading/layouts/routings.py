"""Splitting routings such as 4-3-5 or Band Saw > CNC-1 into machines."""

import re
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ....errors import InputError
from ....messages import Change, Do, Remedy
from ....shop.building import MAX_OPERATIONS
from ....shop.names import selected, trimmed
from ....shop.operations import Ints
from ..state import Reading
from ..table import RETYPE, TIMES, Grouped, Table, text_of
from .glued import are_glued, seam_of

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
_OFTEN_IN_NAMES = ("spaces", "hyphens", "slashes")
_RARELY_IN_NAMES = ("arrows", "line breaks", "semicolons", "bars", "commas")
_FIND = {kind: re.compile(pattern) for kind, pattern in _SEPARATORS.items()}
_ANY = re.compile("|".join(_SEPARATORS.values()))
_STRONG = re.compile("|".join(_SEPARATORS[kind] for kind in _RARELY_IN_NAMES))
_TAG = r"</?\w[^<>]*>"  # the > of <b> is no arrow

# All routings are split in one go. These characters, which no name may hold, mark the places.
_END_OF_ROUTING = "\0"
_END_OF_STEP = "\1"
# The spaces and commas in a time beside its machine separate nothing, so they are masked.
_TIME = r" ?[(\[{] ?[\d.,:/]+ ?[^\W\d]{0,7}\.? ?[)\]}]|: \d"
_MASK = str.maketrans(" ,", "\2\3")
_UNMASK = str.maketrans("\2\3", " ,")

_MAX_LETTERS = 20 * MAX_OPERATIONS
_CODE = re.compile(r"[^\W\d]{0,3}\d+")
_MONTH = "jan|feb|m[aä]r|mrz|apr|ma[iy]|jun|jul|aug|sep|o[ck]t|nov|de[cz]"
_DATE = re.compile(
    rf"((19|20)\d\d([-/.])[01]?\d\3[0-3]?\d|[0-3]?\d([-/.])[0-3]?\d\4(19|20)\d\d)([ T][\d:]+)?"
    rf"|\d\d?[-. ]+({_MONTH})([-. ]+\d+)?|({_MONTH})[-. ]+\d\d|(\d+년 ?)?\d+월 ?\d+일",
    re.IGNORECASE,
)
_SHORT_DATE = re.compile(r"[0-3]?\d([-/.])[0-3]?\d\1\d\d|[34]\d{4}")
_LIKE_A_DATE = re.compile(r"^0\d$|^\d{5}$|^\d+([/.])\d+\1\d+$")  # of a machine's name


def has_steps(value: Any) -> bool:
    """Whether a cell could hold more than one machine."""
    return bool(_ANY.search(text_of(value)))


def likely_steps(texts: list[str]) -> tuple[list[list[str]], bool]:
    """Some cells split as if they were routings, and whether that separator is rare in names."""
    whole = _END_OF_ROUTING.join(texts)
    present = [kind for kind, find in _FIND.items() if find.search(whole)]
    if not present and are_glued(texts):
        return [re.split(seam_of(texts), text) for text in texts], False
    if present[:2] == ["spaces", "hyphens"] and whole.count("-") > whole.count(" "):
        present.remove("spaces")
    kind = present[0] if present else "spaces"
    routes = [[step.strip() for step in _FIND[kind].split(text)] for text in texts]
    return routes, kind in _RARELY_IN_NAMES


class Routings(NamedTuple):
    """Routings laid end to end."""

    machines: list[str]
    steps: Ints  # positions in `machines`
    owner: Ints  # the routing of each step


class _Separator(NamedTuple):
    kind: str  # in words
    pattern: str


@dataclass(frozen=True)
class _Column:
    """A column of routings, with the text of each row."""

    table: Table
    column: int
    texts: list[str]

    def refusal(self, row: int, why: str, *remedies: Remedy) -> InputError:
        fact = f"the routing {self.texts[row]!r:.80} {why}"
        return self.table.error(row, self.column, fact, *remedies)

    def too_large(self, limit: str) -> InputError:
        fact = f"{self.table.source}: the routings pass the limit of {limit}."
        return InputError(fact, Do("Export a part of them."))


def split_routings(table: Table, column: int, reading: Reading) -> Routings:
    """The routing in each row of a column that has no blanks."""
    index, distinct = table.parsed(column, partial(_text, table, reading))
    cells = _Column(table, column, np.array(distinct, dtype=object)[index].tolist())
    if sum(map(len, cells.texts)) > _MAX_LETTERS:
        raise cells.too_large(f"{_MAX_LETTERS:,} letters")
    whole = _END_OF_ROUTING.join(cells.texts)
    if any(mark in whole for mark in "([{:"):
        whole = re.sub(_TIME, lambda time: time[0].translate(_MASK), whole)
    separator = _separator(cells, whole, reading.separator)
    routings = _split(cells, whole, separator.pattern)

    if reading.separator is None:
        _refuse_dates(cells, routings.machines)
        _refuse_other_separator(cells, routings, separator.kind)
        _refuse_split_names(cells, routings, separator.kind)
        if len(routings.steps) == len(table) and not reading.verbatim:
            _refuse_glued(cells)
    reading.notes.append(f"Steps are separated by {separator.kind}.")
    return routings._replace(machines=[name.translate(_UNMASK) for name in routings.machines])


def _text(table: Table, reading: Reading, value: Any) -> str:
    """The routing in a cell, or a ValueError if Excel has made a date or a number of it."""
    text = text_of(value)
    if isinstance(value, TIMES) or (not reading.separator and _DATE.fullmatch(text)):
        raise InputError(
            f"the routing is the date {text.removesuffix(' 00:00:00')}, which Excel makes of one "
            "like 1-2-3.",
            Do(RETYPE),
            Do("Written as 1 > 2 > 3 it is safe."),
        )
    if isinstance(value, str):
        if text.startswith("[") and text.endswith("]") and text.count("[") == 1:
            text = text[1:-1].replace("'", "")  # a Python list, as pandas saves one
        return text if text.isprintable() else table.name(text)
    if isinstance(value, Grouped) or not text.isdecimal():
        raise InputError(f"Excel made the number {text} of this routing.", Do(RETYPE))
    return text


def _split(cells: _Column, whole: str, pattern: str) -> Routings:
    """The routings in `whole`, cut at `pattern`."""
    if re.search(_TAG, whole):
        marked = re.sub(f"({_TAG})|{pattern}", lambda match: match[1] or _END_OF_STEP, whole)
    else:
        marked = re.sub(pattern, _END_OF_STEP, whole)
    if marked.count(_END_OF_STEP) + len(cells.texts) > MAX_OPERATIONS:
        raise cells.too_large(f"{MAX_OPERATIONS:,} operations")
    lengths = [text.count(_END_OF_STEP) + 1 for text in marked.split(_END_OF_ROUTING)]
    pieces = marked.replace(_END_OF_ROUTING, _END_OF_STEP).split(_END_OF_STEP)
    piece, names = pd.factorize(np.array(pieces, dtype=object))
    same, machines = pd.factorize(np.array(list(map(trimmed, names)), dtype=object))
    routings = Routings(machines.tolist(), same[piece], np.repeat(np.arange(len(lengths)), lengths))
    is_empty = (machines == "")[routings.steps]
    if is_empty.any():
        remedy = Do("Remove the extra separator, or name the machine.")
        raise cells.refusal(routings.owner[is_empty.argmax()], "has an empty step.", remedy)
    return routings


def _separator(cells: _Column, whole: str, given: str | None) -> _Separator:
    """The separator that the user gave, or else the one that the column shows."""
    if given == "":
        return _Separator("nothing", seam_of(cells.texts))
    if given:
        return _Separator(repr(given), re.escape(given.strip()) or r"\s+")
    whole = re.sub(_TAG, "", whole)
    letters = f" {' '.join(set(whole))} "  # rules most kinds out quickly
    present = [kind for kind, find in _FIND.items() if find.search(letters) and find.search(whole)]
    if len(present) > 1 and all(map(_is_plain_codes, cells.texts)):
        return _Separator("a mix of marks", r"[^\w\0]+")
    if present[:2] == ["spaces", "hyphens"]:
        kind = _spaces_or_hyphens(cells, whole)
    else:
        kind = present[0] if present else "spaces"
    return _Separator(kind, _SEPARATORS[kind])


def _spaces_or_hyphens(cells: _Column, whole: str) -> str:
    """Which of the two separates. The other must always tie a word to its number, as in CNC-1."""

    def is_only_in_names(kind: str, mark: str) -> bool:
        return not _FIND[kind].search(re.sub(rf"(?<=[^\W\d]){mark}(?=\d)", "", whole))

    spaces_in_names = is_only_in_names("spaces", " ")
    if spaces_in_names == is_only_in_names("hyphens", "-"):
        n_marks = [(" " in text) + ("-" in text) for text in cells.texts]
        why = "could split at spaces or at hyphens."
        raise cells.refusal(int(np.argmax(n_marks)), why, Change("set", "separator", [" ", "-"]))
    return "hyphens" if spaces_in_names else "spaces"


def _is_plain_codes(text: str) -> bool:
    """Whether a routing has only codes like 4 or M4, and keeps to one separator."""
    marks = {mark.strip() for mark in re.findall(r"\W+", text)}
    if len(marks) > 1 or "/" in marks or not all(map(_ANY.fullmatch, marks - {""})):
        return False
    return all(map(_CODE.fullmatch, re.split(r"\W+", text)))


def _refuse_dates(cells: _Column, machines: list[str]) -> None:
    """Refuse 1/2/03, 02-01-03 or the day number 37623, unless other routings have such names."""
    odd = set(filter(_LIKE_A_DATE.search, machines))
    if not odd:
        return
    short_dates = filter(_SHORT_DATE.fullmatch, cells.texts)
    dates = [text for text in short_dates if odd.intersection([text, *_ANY.split(text)])]
    others = {name for text in set(cells.texts) - set(dates) for name in _ANY.split(text)}
    if dates and any(map(str.isdecimal, others)) and not any(map(_LIKE_A_DATE.search, others)):
        raise cells.refusal(
            cells.texts.index(dates[0]),
            "looks like a date that Excel made.",
            Do(RETYPE),
            Change("set", "separator", purpose="if it is right"),
        )


def _refuse_other_separator(cells: _Column, routings: Routings, kind: str) -> None:
    """Refuse Mill-Saw as one machine, where other rows have Saw > Mill."""
    machines, steps, owner = routings
    is_alone = np.bincount(owner)[owner] == 1
    has_company = np.bincount(steps[~is_alone], minlength=len(machines)) > 0
    known = set(selected(machines, has_company))
    for machine in np.flatnonzero(~has_company):
        text = re.sub(_TAG, "", machines[machine])
        pieces = [piece for piece in _ANY.split(text) if piece]
        if _STRONG.search(text) or (len(pieces) > 1 and known.issuperset(pieces)):
            raise cells.refusal(
                owner[(steps == machine).argmax()],
                f"is not separated by {kind} like the others.",
                Do("Write it as they are, with no alternative machines in a step."),
                Change("set", "separator", purpose="if it is one machine"),
            )


def _refuse_split_names(cells: _Column, routings: Routings, kind: str) -> None:
    """Refuse to split Lathe 1 Mill 2 into four machines."""
    machines, steps, owner = routings
    is_number = np.array(list(map(str.isdigit, machines)))[steps]
    is_word = np.array(list(map(str.isalpha, machines)))[steps]
    follows_word = np.append(False, is_word[:-1] & (np.diff(owner) == 0))
    if kind in _OFTEN_IN_NAMES and is_number.any() and follows_word[is_number].all():
        raise cells.refusal(
            owner[is_number.argmax()],
            f"could hold names with {kind} in them.",
            Do("Write it like 'Lathe 1 > Mill 2'."),
            Change("set", "separator", purpose="to split it as it is"),
        )


def _refuse_glued(cells: _Column) -> None:
    """Refuse to read ABDC and BCE as one machine each."""
    if are_glued(cells.texts):
        raise cells.refusal(
            cells.texts.index(max(cells.texts, key=len)),
            "has no separator, and nor have the others, so no part would ever move.",
            Change("set", "separator", [""], "to split them"),
            Change("set", "verbatim", [True], "if each is one machine"),
        )
