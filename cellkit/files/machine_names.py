"""From the text in a file's cells to the names of machines, or to a question about them."""

import datetime as dt
import re
from collections import Counter
from collections.abc import Sequence
from itertools import chain

import numpy as np
import pandas as pd

from ..messages import Change, Do
from ..shop.operations import Ints
from .headers import sounds_like_a_machine
from .stages import Request
from .tables import BadText, Shown, folded, refuse_broken
from .values import FILLER, UNIT, is_span

VERBATIM = Change("set", "verbatim", [True], "if these are the machines' names")
_RETYPE = Do("Format the column as Text, and type it again.")

# What may stand between the machines of a routing. The first that a column has is used.
_ARROW = r"-+>|=+>|[→⇒⟶➔➜➝➞⇨►»＞]|>"
_SEPARATORS = (_ARROW, r"\n", r"[;；]", r"\|", r"[,，、]", r" [-–—] ")
_SPACE = r"(?<=\d) +| +(?![\d ]+\b(?! *\d))"  # but not the one in "Lathe 1"
_HYPHEN = r"(?<![^\W\d])[-–—]|[-–—](?!\d)"  # but not the one in "CNC-1"
_ANY = re.compile(rf"\s*(?:{_ARROW}|[-–—\s,;])\s*")
_CODE = re.compile(r"[^\W\d]{0,3}\d+|[A-Z]")
_ONE_NAME = re.compile(r".|[^\W\d][^\W\dA-ZА-Я]+([ _-]?\d+)?|[^\W\d]+[ _-]?\d+|\d\d")
_AS_DATE = re.compile(
    r"(?i)\d\d?([-/.])\d\d?\1(19|20)\d\d|(19|20)\d\d-\d\d-\d\d.*"
    r"|(\d\d?\W)?(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)(?(5)|\W\d\d)(\W\d+)?"
)
_SHORT_DATE = re.compile(r"\d\d?/\d\d?/\d\d|(?=.*\b0)\d\d([-.])\d\d\1\d\d")

_TIME = rf"\d+(?:[.,:]\d+)*(?: ?{UNIT})?"
_TIMED = re.compile(
    rf"(.+?) ?(?:[(\[{{（] ?({_TIME}) ?[)\]}}）]|: ?({_TIME}))|\((.+?), ?({_TIME})\)"
)
_LOOSELY_TIMED = re.compile(rf"(.+?) ?[ /=@] ?({_TIME})")
_FIGURE = re.compile(r" ?[(\[（][\d.,/ ]+(%|pcs)?[)\]）] ?|(?<=[^\W\d]\d) \d+$")
_IN_BRACKETS = re.compile(r"\([^()]*\)|\[[^\[\]]*\]|\{[^{}]*\}|（[^（）]*）|\b[Nn]/[Aa]\b")
_CHOICE = re.compile(r" (?:or|oder|ou|또는) |\s*[,;/|、，]\s*")
_MOST_COPIES = 3  # in "Saw (2)", a figure up to this may number the machine
_LEAST_ASSET = 1000  # and so may a figure from this on


def same_names(texts: Sequence[str], verbatim: bool) -> tuple[Ints, list[str]]:
    """The position of each text's name, and the names. Texts that differ only in case are one."""
    keys = list(map(str, texts)) if verbatim else folded(texts)
    position = pd.factorize(np.array(keys, dtype=object))[0]
    first = np.unique(position, return_index=True)[1]
    return position, [str(texts[at]) for at in first.tolist()]


def split_routings(texts: Sequence[str], request: Request) -> list[list[str]]:
    """The machines in each of a column's routings."""
    refuse_broken(texts, request.verbatim)
    _refuse_dates(texts)
    if request.separator == "":
        return [list(text.replace(" ", "")) for text in texts]
    # A list may be in brackets as a whole. Whatever is in other brackets is not split.
    bare = [
        re.sub(r"^[\[(]([^\[(]*)[\])]$|(?<!\w)'|'(?!\w)", r"\1", text) if text[0] in "[(" else text
        for text in texts
    ]
    masked = _IN_BRACKETS.sub(lambda match: "_" * len(match[0]), "\0".join(bare)).split("\0")
    pattern = (
        re.escape(request.separator) if request.separator else _separator(texts, masked, request)
    )
    splitter = re.compile(rf"\s*(?:{pattern})\s*")
    routings = [
        splitter.split(text) if text == mask else _split_like(text, mask, splitter)
        for text, mask in zip(bare, masked, strict=True)
    ]
    known = set(chain.from_iterable(routing for routing in routings if len(routing) > 1))
    for text, routing in zip(texts, routings, strict=True):
        if "" in routing[1:-1]:
            raise BadText(text, f"{text!r:.60} has an empty step.", Do("Correct it."))
        if len(routing) == 1 and not (request.separator or request.verbatim or text in known):
            routing[:] = _split_otherwise(routing[0], known)
    return [[step for step in routing if step] for routing in routings]


def _split_like(text: str, mask: str, splitter: re.Pattern[str]) -> list[str]:
    edges = [0, *chain.from_iterable(match.span() for match in splitter.finditer(mask)), len(text)]
    return [text[start:end] for start, end in zip(edges[::2], edges[1::2], strict=True)]


def _separator(texts: Sequence[str], masked: Sequence[str], request: Request) -> str:
    joined = "\0".join(masked)
    is_hyphened = re.search(r"\w-\w+\|\w|\w\|\w+-\w", joined)  # as in M1-M2|M3
    for pattern in _SEPARATORS:
        if re.search(pattern, joined) and not (is_hyphened and pattern == r"\|"):
            return pattern
    spaced = [re.split(_SPACE, mask) for mask in masked]
    has_hyphens = re.search(_HYPHEN, joined)
    for text, mask, words in zip(texts, masked, spaced, strict=True):
        if has_hyphens and re.search(_HYPHEN, mask) and any("_" != word[:1] for word in words[1:]):
            raise BadText(
                text,
                f"{text!r:.60} could be split at spaces or at hyphens.",
                Change("set", "separator", ["-", " "], "to choose"),
            )
    if has_hyphens:
        return _HYPHEN
    if max(map(len, spaced)) > 1:
        _refuse_names_with_spaces(texts, spaced)
        return rf"(?:{_SPACE})(?![(\[{{（_])"
    if "/" in joined:
        return "/"
    for text in texts:
        is_plain = _ONE_NAME.fullmatch(text) or (
            text.isupper() and sounds_like_a_machine(text) and text.isalpha()
        )
        if not (is_plain or request.verbatim or _TIMED.fullmatch(text)):
            raise BadText(
                text,
                f"no routing has a separator, so {text!r:.60} could be one machine or several.",
                Change("set", "separator", [""], "if each letter is a machine"),
                VERBATIM,
            )
    return _ARROW


def _refuse_names_with_spaces(texts: Sequence[str], spaced: Sequence[list[str]]) -> None:
    """Refuse words that could be halves of names: each stands only first, or only second."""
    firsts = {words[0] for words in spaced if len(words) > 1}
    others = {words[-1] for words in spaced}
    are_words = all(word.isalpha() and len(word) > 1 for word in firsts)
    if are_words and max(map(len, spaced)) == 2 and not firsts & others:
        text = next(text for text in texts if " " in text)
        raise BadText(
            text,
            f"{text!r:.60} could be one machine or two.",
            Change("set", "separator", [">"], "if it is one"),
            Change("set", "separator", [" "], "if it is two"),
        )


def _split_otherwise(text: str, known: set[str]) -> list[str]:
    """A routing that lacks the separator of the others, but may have one of its own."""
    pieces = _ANY.split(text)
    if len(pieces) == 1 or not known:
        return [text]
    if (
        all(map(_CODE.fullmatch, [*pieces, *known]))
        and len({piece.isalpha() for piece in pieces}) == 1
    ):
        return pieces
    if known.issuperset(pieces) or all(map(_CODE.fullmatch, known)):
        fact = f"{text!r:.60} is not separated as the other routings are."
        raise BadText(text, fact, Do("Use one separator throughout."), VERBATIM)
    return [text]


def _refuse_dates(texts: Sequence[str]) -> None:
    """Refuse a routing that Excel has turned into a date or a number."""
    n_short = sum(bool(_SHORT_DATE.fullmatch(text)) for text in texts)
    others = " ".join(
        text for text in texts if not (_SHORT_DATE.fullmatch(text) or text.isdecimal())
    )
    is_odd_one = n_short and others and not re.search(r"/|\b0\d", others)
    has_short_names = others and not re.search(r"\d{4}|[^\W\d]", others)
    for text in texts:
        value = getattr(text, "value", None)
        if (
            isinstance(value, dt.date)
            or _AS_DATE.fullmatch(text)
            or (is_odd_one and _SHORT_DATE.fullmatch(text))
        ):
            raise BadText(text, f"Excel seems to have made the routing the date {text}.", _RETYPE)
        is_long = has_short_names and text.isdecimal() and len(text) >= 5
        if is_long or (isinstance(value, float) and value % 1):
            fact = f"Excel seems to have made the routing the number {text}, which may be a date."
            raise BadText(text, fact, _RETYPE)


def machine_names(texts: Sequence[str], request: Request) -> tuple[list[str], list[str] | None]:
    """The machine that each text names, or "" for none, and any time that stands beside it."""
    refuse_broken(texts, request.verbatim)
    if request.verbatim and request.named.get("time") is not True:
        return list(texts), None
    has_words = not all(text.lstrip("-").isdecimal() for text in texts)
    has_letters = any(re.fullmatch(r"[a-wA-W]", text) for text in texts)
    nothing = {"-1", *["0"] * has_words, *["x"] * (not has_letters)}
    if any(text.isdecimal() for text in texts if text != "0"):
        nothing.discard("0")
    names = [text if not (FILLER.fullmatch(text) or text in nothing) else "" for text in texts]
    for text in texts:
        if text == "NA" or isinstance(text, Shown) and isinstance(text.value, dt.date):
            what = "could be a machine, or it means N/A" if text == "NA" else "is a date"
            raise BadText(text, f"{text!r} {what}.", Do("Correct it, or leave it blank."), VERBATIM)
    names, times = _with_times(names, request)
    _refuse_choices(set(names) - {""}, names)
    return names, times


def _with_times(texts: list[str], request: Request) -> tuple[list[str], list[str] | None]:
    """Names such as "Saw(1.5)" as machines and times, if they all have one."""
    is_told = request.named.get("time") is True
    found = {}
    for text in filter(None, texts):
        match = _TIMED.fullmatch(text) or _LOOSELY_TIMED.fullmatch(text)
        if match and (is_told or match.re is _TIMED or is_span(match[2])):
            found[text] = [group for group in match.groups() if group]
    figures = [figure for _, figure in found.values()]
    whole = [int(figure) for figure in figures if figure.isdecimal()]
    are_labels = len(whole) == len(figures) and all(
        n <= _MOST_COPIES or n >= _LEAST_ASSET for n in whole
    )
    differ = len({name for name, _ in found.values()}) < len(found)
    is_complete = len(found) == len(set(texts) - {""})
    if (
        found
        and is_complete
        and (is_told or len(whole) < len(figures) or (differ and not are_labels))
    ):
        pairs = [found.get(text, ["", ""]) for text in texts]
        return [name for name, _ in pairs], [figure for _, figure in pairs]
    stems = {text: _FIGURE.sub("", text) for text in texts if _FIGURE.search(text)}
    n_alike = Counter(stems.values())
    for text in texts:
        is_alike = text in stems and n_alike[stems[text]] > 1 and not (text in found and are_labels)
        if is_alike or (text in found and not are_labels and (is_complete or is_told)):
            remedies = [Change("set", "time", [True], "if every machine has its time beside it")]
            raise BadText(
                text,
                f"{text!r:.60} has a figure in brackets or beside it, such as a time.",
                *remedies * (not is_told),
                Do("Remove figures that are neither times nor part of a name."),
                VERBATIM,
            )
    return texts, None


def _refuse_choices(known: set[str], names: Sequence[str]) -> None:
    """Refuse a cell that lists several machines for one step."""
    all_slashed = all("/" in name for name in known)
    sizes = {len(name.split()) for name in known}
    for name in filter(None, names):
        inner = re.sub(r"^[\[({](.*)[\])}]$", r"\1", name)
        pieces = _CHOICE.split(inner)
        words = inner.split()
        shapes = {re.sub(r"\d+", "0", word) for word in words}
        is_code_list = len(words) > 1 and len(shapes) == 1 and re.search(r"\d$", inner)
        is_choice = bool(is_code_list and (len(sizes) > 1 or shapes != {"0"}))
        if len(pieces) > 1:
            are_codes = all(
                re.search(r"\d", piece) for piece in pieces
            ) and not _IN_BRACKETS.search(inner)
            is_choice |= bool(known.intersection(pieces) or re.search(r" o\w+ |、|,.*,", inner))
            is_choice |= are_codes and not (all_slashed and pieces[0].isdecimal())
        if re.search(_ARROW, name) and not re.search("<", name):
            fact = f"{name!r:.60} looks like a routing, and not like one machine."
            raise BadText(
                name,
                fact,
                Change("set", "routing", purpose="to name a column of routings"),
                VERBATIM,
            )
        if is_choice:
            raise BadText(
                name,
                f"{name!r:.60} seems to list alternative machines.",
                Do("Keep one machine, or give each route its own rows."),
                *[Change("set", "time", [True], "if a time follows each machine")]
                * bool(_LOOSELY_TIMED.fullmatch(name)),
                VERBATIM,
            )
