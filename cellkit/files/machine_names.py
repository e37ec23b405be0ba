"""From the text in a file's cells to the names of machines, or to a question about them."""

import re
from collections import Counter
from itertools import chain

import numpy as np
import pandas as pd

from .headers import sounds_like_a_machine
from .stages import Request
from .tables import BadText, Coded, Texts, folded, offer, refuse_broken
from .values import FILLER, UNIT, is_span

VERBATIM = offer("verbatim", "if these are the machines' names", True)
_AS_TIMES = offer("time", "if every machine has its time beside it", True)

# What may stand between the machines of a routing. The first that a column has is used.
_ARROW = r" > |-+>|=+>|[→⇒⟶➔➜➝➞⇨►»＞]|(?<!<\w)(?<!</\w)>"
_SEPARATORS = (_ARROW, r"\n|_x000D_", r"[;；]", r"(?<!-\w\w)\|(?!\w+-\w\d)", r"[,，、]", r" [-–—] ")
# A space does not split "Lathe 1" or "Saw (5)".
_SPACE = r"(?:(?<![^\W\d]) +| +(?!\d+\b))(?![ (\[{（])"
_HYPHEN = r"(?<![^\W\d])[-–—]|[-–—](?!\d)"  # but not the one in "CNC-1"
_ANY = re.compile(rf"\s*(?:{_ARROW}|[-–—\s,;])\s*")
# Nothing is split inside brackets, or in N/A.
_WHOLE = r"\([^()]*\)|\[[^\[\]]*\]|\{[^{}]*\}|（[^（）]*）|\b[Nn]/[Aa]\b"
_LIST_MARKS = r"^[\[(](?=[^\[(]*[\])]$)|(?<!\w)'|'(?!\w)|[\])]$"
_CODE = re.compile(r"[^\W\d]{0,3}\d+")
_ONE_NAME = r".|\d\d|[^\W\d]+[ _-]?\d+|[^\W\da-z][^\W\dA-ZА-Я]+|[가-힣一-龥]+"
_SPOILED = re.compile(
    r"(?i)\d\d?([-/.])\d\d?\1(19|20)\d\d|(19|20)\d\d-\d\d-\d\d.*|\d+\.\d+"
    r"|(\d\d?\W)?(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)(?(4)|\W\d\d)(\W\d+)?"
)
# These are spoiled only among routings of short, plain numbers.
_MAYBE_SPOILED = re.compile(r"\d\d?/\d\d?/\d\d|(?=.*\b0)\d\d([-.])\d\d\1\d\d|\d{5,}")

_TIME = rf"\d+(?:[.,:]\d+)*(?: ?{UNIT})?"
_TIMED = re.compile(
    rf"(.+?) ?(?:[(\[{{（] ?({_TIME}) ?[)\]}}）]|(?<=\D): ?({_TIME})|(?<=[^\W\d]\d): ?({_TIME}))"
    rf"|\((.+?), ?({_TIME})\)"
)
_LOOSELY_TIMED = re.compile(rf"(.+?) ?[ /=@] ?({_TIME})")
_FIGURE = re.compile(r" ?[(\[（][\d.,/ ]+(%|pcs)?[)\]）] ?|(?<=[^\W\d]\d) \d+$")
_LABEL = re.compile(r"[1-3]|\d{4,}")  # in "Saw (2)" or "Lathe (4711)", it numbers the machine
_NUMBERED_STEPS = re.compile(r"[A-Z]?\d\d?(-[A-Z]?\d\d?)+")
_CHOICE = re.compile(r" (?:or|oder|ou|또는) |\s*[,;/|、，]\s*")
_SURE_CHOICE = re.compile(r" (or|oder|ou|또는) |、|,.*,|^([^\W\d]+\W?)\d+( \2\d+)+$|^[\[{]\d+ \d")


def same_names(texts: Texts, verbatim: bool) -> Coded:
    """The position of each text's name, and the names. Texts that differ only in case are one."""
    position = pd.factorize(np.array(texts if verbatim else folded(texts), dtype=object))[0]
    first = np.unique(position, return_index=True)[1]
    return position, np.array(texts, dtype=object)[first].tolist()


def split_routings(texts: Texts, request: Request) -> list[Texts]:
    """The machines in each of a column's routings."""
    refuse_broken(texts, request.verbatim)
    _refuse_spoiled(texts)
    if request.separator == "":
        return [list(text.replace(" ", "")) for text in texts]
    bare = [
        re.sub(_LIST_MARKS, "", text) if re.match(r"[\[(][^\[(]*[\])]$", text) else text
        for text in texts
    ]
    pattern = re.escape(request.separator) if request.separator else _separator(bare, request)
    marked = re.sub(
        rf"({_WHOLE})|\s*(?:{pattern})\s*", lambda match: match[1] or "\1", "\0".join(bare)
    )
    routings = [text.strip("\1").split("\1") for text in marked.split("\0")[: len(texts)]]
    known = set(chain.from_iterable(routing for routing in routings if len(routing) > 1))
    for text, routing in zip(texts, routings, strict=True):
        if "" in routing:
            raise BadText(text, "{} has an empty step. Correct it.")
        pieces = _ANY.split(text) if known and len(routing) == 1 and text not in known else []
        if len(pieces) > 1 and not (request.separator or request.verbatim):
            # This routing lacks the separator of the others, but may have one of its own.
            are_codes = all(map(_CODE.fullmatch, known))
            if are_codes and all(map(_CODE.fullmatch, pieces)):
                routing[:] = pieces
            elif known.issuperset(pieces):
                raise BadText(
                    text,
                    "{} is not separated as the other routings are.",
                    "Use one separator throughout.",
                    VERBATIM,
                )
    return routings


def _separator(texts: Texts, request: Request) -> str:
    joined = re.sub(_WHOLE, "()", "\0".join(texts))
    for pattern in _SEPARATORS:
        if re.search(pattern, joined):
            return pattern
    routings = joined.split("\0")
    spaced = [re.split(_SPACE, routing) for routing in routings]
    longest = max(spaced, key=len)
    for text, routing, words in zip(texts, routings, spaced, strict=False):
        if len(words) > 1 and re.search(_HYPHEN, routing):
            raise BadText(
                text,
                "{} could be split at spaces or at hyphens.",
                offer("separator", "to choose", "-", " "),
            )
    if re.search(_HYPHEN, joined):
        return _HYPHEN
    if len(longest) > 1:
        # Words could be halves of names, if each stands only first or only second.
        firsts = {words[0] for words in spaced if len(words) > 1}
        are_halves = len(longest) == 2 and firsts.isdisjoint(words[-1] for words in spaced)
        if are_halves and re.match(r"[^\W\d]{2,}$", longest[0]):
            raise BadText(
                longest[0],
                f"{' '.join(longest)!r:.60} could be one machine or two.",
                offer("separator", "if it is one", ">"),
                offer("separator", "if it is two", " "),
            )
        return _SPACE
    if "/" in joined:
        return "/"
    if request.verbatim:
        return _ARROW
    for text in texts:
        is_word = re.fullmatch("[A-Z]+|[a-z]+", text) and sounds_like_a_machine(text)
        if not (is_word or re.fullmatch(_ONE_NAME, text) or _TIMED.fullmatch(text)):
            raise BadText(
                text,
                "no routing has a separator, so {} could be one machine or several.",
                offer("separator", "if each letter is a machine", ""),
                VERBATIM,
            )
    return _ARROW


def _refuse_spoiled(texts: Texts) -> None:
    """Refuse a routing that Excel has turned into a date or a number."""
    others = " ".join(text for text in texts if not _MAYBE_SPOILED.fullmatch(text))
    are_plain = others and not re.search(r"/|\b0\d|\d{4}|[^\W\d]", others)
    for text in texts:
        if _SPOILED.fullmatch(text) or (are_plain and _MAYBE_SPOILED.fullmatch(text)):
            raise BadText(
                text,
                f"Excel seems to have turned the routing into the date or number {text}. "
                "Format the column as Text, and type it again.",
            )


def machine_names(texts: Texts, request: Request) -> tuple[Texts, Texts]:
    """The machine that each text names, or "" for none, and any times that stand beside them."""
    refuse_broken(texts, request.verbatim)
    if request.verbatim and "time" not in request.in_place:
        return texts, []
    joined = "\n".join(texts)
    nothing = {"-1"}
    if not re.search(r"(?m)^[1-9]\d*$", joined):
        nothing.add("0")
    if not re.search(r"(?m)^[a-wA-W]$", joined):
        nothing.add("x")
    for text in texts:
        if text == "NA" or re.fullmatch(r"(19|20)\d\d-\d\d-\d\d", text):
            raise BadText(
                text,
                "{} could be a machine, or it means N/A or a date.",
                "Correct it, or leave it blank.",
                VERBATIM,
            )
    names = ["" if FILLER.fullmatch(text) or text in nothing else text for text in texts]
    names, times = _with_times(names, "time" in request.in_place)
    _refuse_choices(list(filter(None, names)))
    return names, times


def _with_times(texts: Texts, is_told: bool) -> tuple[Texts, Texts]:
    """Names such as "Saw(1.5)" as machines and times, if all of them have a time."""
    found = {}
    for text in texts:
        match = _TIMED.fullmatch(text) or _LOOSELY_TIMED.fullmatch(text)
        if match and (is_told or match.re is _TIMED or is_span(match[2])):
            found[text] = list(filter(None, match.groups()))
    figures = [figure for _, figure in found.values()]
    are_labels = all(map(_LABEL.fullmatch, figures)) and not is_told
    is_complete = found.keys() == set(texts) - {""}
    differ = len(dict(found.values())) < len(found)
    if is_complete and not are_labels and (is_told or differ or not "".join(figures).isdecimal()):
        names = [found.get(text, [""])[0] for text in texts]
        return names, [found.get(text, "0")[-1] for text in texts]
    stems = Counter(_FIGURE.sub("", text) for text in texts if _FIGURE.search(text))
    for text in texts:
        has_twin = stems[_FIGURE.sub("", text) or text] > 1 and _FIGURE.search(text)
        if (has_twin or (is_complete and text)) and not (are_labels and text in found):
            raise BadText(
                text,
                "{} has a figure in brackets or beside it, such as a time.",
                *[_AS_TIMES] * (not is_told),
                "Otherwise, remove the figures.",
                VERBATIM,
            )
    return texts, []


def _refuse_choices(names: Texts) -> None:
    """Refuse a cell that lists several machines for one step."""
    known = set(names)
    n_hyphens = {name.count("-") for name in filter(_NUMBERED_STEPS.fullmatch, names)}
    are_all_codes = all(re.fullmatch(r"\d+[/ ]\d+", name) for name in names)  # as 4100/01 is
    for name in names:
        if re.search(_ARROW, name) or (len(n_hyphens) > 1 and _NUMBERED_STEPS.fullmatch(name)):
            raise BadText(
                name,
                "{} looks like a routing.",
                offer("routing", "to name a column of routings"),
                VERBATIM,
            )
        pieces = _CHOICE.split(re.sub(r"^[\[({](.*)[\])}]$|(?<=\w )\(.*\)", r"\1", name))
        if name.replace(" ", "").isdecimal():
            pieces = name.split()
        are_machines = known.intersection(pieces) or all(re.search(r"\d", own) for own in pieces)
        if _SURE_CHOICE.search(name) or (len(pieces) > 1 and are_machines and not are_all_codes):
            raise BadText(
                name,
                "{} seems to list alternative machines, or to hold times.",
                "Keep one machine, or give each route its own rows.",
                *[_AS_TIMES] * all(map(_LOOSELY_TIMED.fullmatch, names)),
                VERBATIM,
            )
