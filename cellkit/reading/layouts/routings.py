"""Splitting routings such as 4-3-5 or Band Saw > CNC-1 into machines."""

import re
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...errors import InputError
from ...shop.building import MAX_OPERATIONS
from ...shop.names import selected, trimmed
from ...shop.operations import Ints
from ..table import RETYPE, TIMES, Grouped, Table, text_of
from ..values import Reading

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
_STRONG = re.compile("|".join([*_SEPARATORS.values()][:5]))  # up to commas
# A time beside its machine, whose spaces and commas separate nothing.
_TIME = r" ?[(\[{] ?[\d.,:/]+ ?[^\W\d]{0,7}\.? ?[)\]}]|: \d"
_MASK, _UNMASK = str.maketrans(" ,", "\2\3"), str.maketrans("\2\3", " ,")
_GLUED = (  # where a routing without a known separator comes apart
    r"(?<=\w)[^\w\s\0]+(?=\w)|_",
    r"(?<=\d)(?=[^\W\d]+\d)",
    r"(?<=[a-z])(?=[A-Z])",
    r"(?<=\w)(?=\w)",
)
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


class Routings(NamedTuple):
    """Routings laid end to end."""

    machines: list[str]
    steps: Ints  # positions in `machines`
    owner: Ints  # the routing of each step


def split_routings(table: Table, column: int, reading: Reading) -> Routings:
    """The routing in each row of a column that has no blanks."""
    index, distinct = table.parsed(column, partial(_text, table, reading))
    texts: list[str] = np.array(distinct, dtype=object)[index].tolist()

    def refuse(row: int, why: str, **remedies: Any) -> InputError:
        return table.error(row, column, f"the routing {texts[row]!r:.80} {why}", **remedies)

    def too_many(limit: str) -> InputError:
        return InputError(f"{table.source}: the routings pass the limit of {limit}. Export less.")

    if sum(map(len, texts)) > _MAX_LETTERS:
        raise too_many(f"{_MAX_LETTERS:,} letters")
    whole = "\0".join(texts)
    if masked := any(mark in whole for mark in "([{:") and re.search(_TIME, whole):
        whole = re.sub(_TIME, lambda time: time[0].translate(_MASK), whole)
    if reading.separator == "":
        kind, pattern = "nothing", _glue(texts)
    elif reading.separator:
        kind = repr(reading.separator)
        pattern = re.escape(reading.separator.strip()) or r"\s+"
    else:
        kind, pattern = _separator(texts, whole, refuse)
    if re.search(_TAG, whole):
        marked = re.sub(f"({_TAG})|{pattern}", lambda match: match[1] or "\1", whole)
    else:
        marked = re.sub(pattern, "\1", whole)
    if marked.count("\1") + len(texts) > MAX_OPERATIONS:
        raise too_many(f"{MAX_OPERATIONS:,} operations")

    lengths = np.array([text.count("\1") + 1 for text in marked.split("\0")])
    raw, names = pd.factorize(np.array(marked.replace("\0", "\1").split("\1"), dtype=object))
    same, machines = pd.factorize(np.array(list(map(trimmed, names)), dtype=object))
    routings = Routings(machines.tolist(), same[raw], np.repeat(np.arange(len(texts)), lengths))
    for step in np.flatnonzero((machines == "")[routings.steps]):
        why = "has an empty step. Remove the extra separator, or name the machine."
        raise refuse(routings.owner[step], why)
    if reading.separator is None:
        _check_dates(texts, routings.machines, refuse)
        _check_split(routings, kind, refuse)
        if lengths.max() == 1 and not reading.verbatim and _are_glued(texts):
            why = (
                "has no separator, and nor have the others, so no part would ever move. Pass "
                "separator='' to split them, or verbatim=True if each is one machine."
            )
            raise refuse(texts.index(max(texts, key=len)), why, separator=[""], verbatim=[True])
    if masked:
        routings.machines[:] = [name.translate(_UNMASK) for name in routings.machines]
    reading.notes.append(f"Steps are separated by {kind}.")
    return routings


def _text(table: Table, reading: Reading, value: Any) -> str:
    text = text_of(value)
    if isinstance(value, TIMES) or (not reading.separator and _DATE.fullmatch(text)):
        raise ValueError(
            f"the routing is the date {text.removesuffix(' 00:00:00')}, which Excel makes of one "
            f"like 1-2-3. {RETYPE} Written as 1 > 2 > 3 it is safe."
        )
    if isinstance(value, str):
        if text.startswith("[") and text.endswith("]") and text.count("[") == 1:
            text = text[1:-1].replace("'", "")  # a Python list, as pandas saves one
        return text if text.isprintable() else table.name(text)
    if isinstance(value, Grouped) or not text.isdecimal():
        raise ValueError(f"Excel made the number {text} of this routing. {RETYPE}")
    return text


def _separator(texts: list[str], whole: str, refuse: Callable[..., InputError]) -> tuple[str, str]:
    """The column's separator, in words and as a pattern."""
    whole = re.sub(_TAG, "", whole)
    letters = f" {' '.join(set(whole))} "  # rules most kinds out quickly
    present = [kind for kind, find in _FIND.items() if find.search(letters) and find.search(whole)]
    kind = present[0] if present else "spaces"
    if len(present) > 1 and _codes_in_any_style(texts):
        return "a mix of marks", r"[^\w\0]+"
    if present[:2] == ["spaces", "hyphens"]:
        # One of the two is inside names. Take it only if it always ties a word to its number.
        inside = {
            kind: not _FIND[kind].search(re.sub(rf"(?<=[^\W\d]){mark}(?=\d)", "", whole))
            for kind, mark in (("spaces", " "), ("hyphens", "-"))
        }
        if inside["spaces"] == inside["hyphens"]:
            k = max(range(len(texts)), key=lambda k: (" " in texts[k]) + ("-" in texts[k]))
            raise refuse(
                k, "could split at spaces or at hyphens. Pass separator=' ' or '-'.", separator=" -"
            )
        kind = "hyphens" if inside["spaces"] else "spaces"
    return kind, _SEPARATORS[kind]


def _codes_in_any_style(texts: list[str]) -> bool:
    """Whether all machines are codes like 4 or M4, and each routing keeps to one separator."""
    for text in texts:
        marks = {mark.strip() for mark in re.findall(r"\W+", text)}
        if len(marks) > 1 or not all(map(_ANY.fullmatch, marks - {""})) or "/" in marks:
            return False
        if not all(map(_CODE.fullmatch, re.split(r"\W+", text))):
            return False
    return True


def _check_dates(texts: list[str], machines: list[str], refuse: Callable[..., InputError]) -> None:
    """Refuse 1/2/03, 02-01-03 or the day number 37623, unless other routings have such names."""
    odd = set(filter(_LIKE_A_DATE.search, machines))
    rows = [row for row, text in enumerate(texts) if _SHORT_DATE.fullmatch(text)] if odd else []
    rows = [row for row in rows if odd.intersection([texts[row], *_ANY.split(texts[row])])]
    if rows:
        others = set(texts) - {texts[row] for row in rows}
        rest = {name for text in others for name in _ANY.split(text)}
        if not any(map(_LIKE_A_DATE.search, rest)) and any(name.isdecimal() for name in rest):
            why = f"looks like a date that Excel made. {RETYPE} If it is right, pass separator=."
            raise refuse(rows[0], why, separator=())


def _check_split(routings: Routings, kind: str, refuse: Callable[..., InputError]) -> None:
    """Refuse a split that leaves signs of being the wrong one."""
    machines, steps, owner = routings
    alone = np.bincount(owner)[owner] == 1
    in_company = np.bincount(steps[~alone], minlength=len(machines)) > 0
    known = set(selected(machines, in_company))
    for machine in np.flatnonzero(~in_company):
        text = re.sub(_TAG, "", machines[machine])
        pieces = [piece for piece in _ANY.split(text) if piece]
        if _STRONG.search(text) or (len(pieces) > 1 and known.issuperset(pieces)):
            raise refuse(
                owner[(steps == machine).argmax()],
                f"is not separated by {kind} like the others. Write it as they are, with "
                "no alternative machines in a step. Or pass separator= if it is one machine.",
                separator=(),
            )
    number, word = (
        np.array(list(map(test, machines)))[steps] for test in (str.isdigit, str.isalpha)
    )
    after_word = np.append(False, word[:-1] & (np.diff(owner) == 0))
    if kind in _WEAK and number.any() and after_word[number].all():
        raise refuse(
            owner[number.argmax()],
            f"could hold names with {kind} in them. Write it like 'Lathe 1 > Mill 2', "
            "or pass separator= to split it as it is.",
            separator=(),
        )


def _glue(texts: list[str]) -> str:
    """Where these routings come apart, if their machines are run together."""
    return next((seam for seam in _GLUED if re.search(seam, "\0".join(texts))), _GLUED[-1])


def _are_glued(texts: list[str]) -> bool:
    """Whether routings of one step each are made of the same few pieces, as ABDC and BCE are."""
    seam, texts = _glue(texts), list(dict.fromkeys(texts))[:1000]
    routes = [re.split(seam, text) for text in texts]
    pieces = [piece for route in routes for piece in set(route)]
    kinds, longest = sorted(set(pieces)), max(map(len, routes))
    shared = len(pieces) / len(kinds)
    if seam != _GLUED[-1]:  # unlike CNC_1 and CNC_2
        return longest > 2 or (shared > 1 and not any(map(str.isdecimal, kinds)))
    if (letters := "".join(kinds)).isdecimal():
        varied = len({text[0] for text in texts}) + len(set(map(len, texts))) > 2
        return shared >= 1.3 and longest > 2 and "0" not in letters and varied
    if longest < 2 or not (letters.isalpha() and (letters.isupper() or letters.islower())):
        return False
    in_a_row = len(kinds) >= 0.75 * (ord(kinds[-1]) - ord(kinds[0]) + 1)
    return in_a_row or shared >= (2 if re.search("[aeiou]", letters, re.I) else 1.3)
