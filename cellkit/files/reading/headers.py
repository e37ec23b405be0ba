"""What a column's title says, and which column has each role."""

import difflib
import re
import unicodedata
from collections.abc import Collection, Mapping, Sequence
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd

from ...errors import InputError
from ...messages import Change, Do
from ...shop.names import trimmed
from ...wording import listing
from .table import Table, text_of

Wanted = Mapping[str, Any]  # each role's column as the user named it, or False for "there is none"

# Titles that give a column its role without being named. Each may be followed by a suffix.
_WORDS = {
    "part": "part parts item material product article component sku job 부품 품목 품번 제품",
    "machine": "machine workcenter workcentre workctr wc resource workstation station equipment "
    "기계 설비 작업장",
    "order": "step order seq sequence op opn operation oper opseq operationsequence operationorder "
    "stepsequence steporder routingstep processstep event 순서 순번 공정순서 공정",
    "date": "timestamp time date datetime start starttime startdate starttimestamp end endtime "
    "completetimestamp 일시",
    "quantity": "quantity quantities qty demand volume batchsize lotsize annualdemand annualvolume "
    "orderqty orderquantity productionvolume productionquantity 생산량 수량 수요 "
    "menge stückzahl quantité quantità cantidad quantidade 数量",
    "routing": "routing routings route sequence machines operations machinesequence processroute "
    "workcenters workcentres operationsequence processsequence 공정순서 경로",
    "count": "count counts available numavailable onhand copies units number 대수",
}
_SUFFIXES = ("", "no", "nr", "num", "number", "id", "name", "code", "번호", "명", "코드")

# Parts of titles. Each only supports or weakens what the content of a column shows.
_ID = "(no|nr|num|number|id|name|code)?$"
_HINTS = {
    "quantity": r"qty|quant|cantid|demand|volume|batch(?!$|n[or]|id|num)|"
    "menge|stückz|bedarf|수량|数量|생산량",
    "order": r"seq|step|stage|phase|event|order$|^op(?!erator|erateur|erari|erador)|순서",
    "machine": r"ma(s?ch|qu|cch|sz|sk)|máqu|^mc?$|^w[cs]?$|platz|cent(er|re|ro)|poste|机|설비|기계",
    "duration": r"dur|dauer|setup|rüst|run|cycle|span|elaps|minut|^min|mins$|hours|hrs|소요",
    "amount": r"t[ie]+m[ep]|zeit|时|[ck]ost|pri[cx]e?|rate|weight|mass|crew|prio|shift|tool|qty",
    "remark": r"desc|note|text|remark|comment|tool|operator|worker",
    "route": rf"^(alt|alternat(e|ive)|(alt|alternat(e|ive))?rout(e|ing)){_ID}",
    "revision": rf"altern|varia|revis|versi|^(rev|ver|plan|issue|edition){_ID}|wersj|верси|대체|"
    "버전|版本",
    "work order": rf"(order|auftrag|^(wo|mo|job|lot|batch|case|serial)){_ID}",
}
_STEP = re.compile(r"(op|opn|oper|operation|step|seq|process|stage|공정|순서)(\D*)")
_NUMBERED = re.compile(r"(\D*)(\d{1,9})(?:(?:st|nd|rd|th)(?!ep|at|ag))?(\D*)")
_PANDAS_REPEAT = re.compile(r"(.+)\.(\d)")  # pandas calls a second Resource "Resource.1"
_DATE_OR_CLOCK = re.compile(r"\d:\d\d|\d\W\d+\W\d")
_DESCRIBES_A_PART = re.compile("name$|명$|^material")
ADD_A_HEADER = Do("If there is no header row, add one.")


def _roles_by_title() -> dict[str, set[str]]:
    found: dict[str, set[str]] = {}
    for role, words in _WORDS.items():
        for word in words.split():
            for suffix in _SUFFIXES:
                found.setdefault(word + suffix, set()).add(role)
    return found


_ROLES = _roles_by_title()


class UnclearColumns(InputError):
    """A refusal because the headers do not say which columns to read.

    Attributes:
        proposal: The likeliest reading by the columns' content, or None if there is none.
    """

    proposal: Any = None


@lru_cache(maxsize=4096)
def key(title: str) -> str:
    """A header without its case, units, punctuation, or the ".1" that pandas adds to a repeat.

    >>> key("Work Center"), key("Qty (pcs)"), key("Resource.1")
    ('workcenter', 'qty', 'resource')
    """
    title = unicodedata.normalize("NFKC", title).casefold().strip()
    repeat = _PANDAS_REPEAT.fullmatch(title)
    if repeat and roles(repeat[1]) - {"order"}:  # Op.1 and Op.2 are numbered steps
        return key(repeat[1])
    without_units = re.sub(r"\(.*\)|\[.*\]", "", title)
    return re.sub(r"[\W_]", "", without_units)


def roles(title: str) -> set[str]:
    """What a column with this header may hold."""
    return _ROLES.get(key(title), set())


def hints(title: str, *kinds: str) -> bool:
    """Whether a header sounds like one of these kinds of column."""
    return any(re.search(_HINTS[kind], key(title)) for kind in kinds)


def families(header: Sequence[str]) -> dict[str, list[int]]:
    """The numbered columns in order, by their stem, which is what their headers share.

    >>> families(["Part", "Op 2", "Op 1", "1st Machine"])
    {'op': [2, 1], 'machine': [3]}
    """
    numbered = []
    for column, title in enumerate(header):
        plain = re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", title).casefold())
        match = _NUMBERED.fullmatch(plain)
        if match and re.search(r"\d", key(title)):
            before, number, after = match.groups()
            numbered.append((int(number), column, before + after))
    found: dict[str, list[int]] = {}
    for _, column, stem in sorted(numbered):
        found.setdefault(stem, []).append(column)
    return found


def says_step(stem: str) -> bool:
    """Whether numbered headers with this stem call their columns steps, as Op 1 does."""
    if "order" in roles(stem):
        return True
    step = _STEP.search(stem)
    if not step:
        return False
    rest = stem[: step.start()] + step[2]
    return not rest or bool(roles(rest) & {"machine", "order"})


def layout_of(table: Table, wanted: Wanted) -> str | None:
    """The layout that the header shows. "numbered" columns may be steps or a matrix's machines."""

    def has(role: str) -> bool:
        return bool(wanted.get(role) or candidates(table, role, wanted))

    if not has("part"):
        return None
    if wanted.get("routing"):
        return "routings"
    if has("machine"):
        return "operations"
    stems = families(table.header)
    n_steps = max((len(stems[stem]) for stem in stems if says_step(stem)), default=0)
    if has("routing") and n_steps < 2:
        return "routings"
    if n_steps:
        return "steps"
    return "numbered" if _has_numbered_columns(stems) else None


def _has_numbered_columns(stems: dict[str, list[int]]) -> bool:
    return any(len(columns) > 1 or not stem or roles(stem) for stem, columns in stems.items())


def header_score(row: Sequence[str], words: Collection[str] = ()) -> int:
    """How many different known headers a row holds. `words` are those that the user named."""
    named = set(map(key, words))
    return len({key(title) for title in row if roles(title) or key(title) in named} - {""})


def titles_in(name: Any) -> list[str]:
    """The headers in one argument, which may be a header, several of them, or True or False."""
    titles = name if isinstance(name, list | tuple) else [name]
    return [text_of(title) for title in titles if not isinstance(title, bool)]


def named_words(wanted: Wanted) -> list[str]:
    """All the headers that the user named."""
    return [title for name in wanted.values() for title in titles_in(name)]


def candidates(table: Table, role: str, wanted: Wanted) -> list[int]:
    """The columns that could have `role`: those the user named, or else those with its headers."""
    if role in wanted:
        return named_columns(table.header, wanted[role])
    taken = {c for name in wanted.values() for c in named_columns(table.header, name)}
    return [c for c, title in enumerate(table.header) if role in roles(title) and c not in taken]


def column(table: Table, role: str, wanted: Wanted, found: list[int] | None = None) -> int | None:
    """The one column for `role`, if there is any. Two that disagree are an error.

    Args:
        table: The rows under their header.
        role: What the column is for.
        wanted: The columns that the user named.
        found: The columns to choose among, if they are not all the `candidates`.
    """
    if found is None:
        found = candidates(table, role, wanted)
    if not found:
        if wanted.get(role, False) is not False:
            raise _no_such_column(table, role, wanted[role])
        return None
    if len(found) > 1:
        found = [c for c in found if table.codes[:, c].any()] or found[:1]
    if role == "part":  # beside a part number, a name is a description and a material is steel
        found = [c for c in found if not _DESCRIBES_A_PART.search(key(table.header[c]))] or found
    if not all(_say_the_same(table, role, found[0], other) for other in found[1:]):
        raise _several_columns(table, role, found)
    return found[0]


def _say_the_same(table: Table, role: str, one: int, other: int) -> bool:
    """Whether two columns are equal, or hold a number and a name for the same things."""
    first = table.codes[:, one]
    second = table.codes[:, other]
    if role in ("part", "machine") and table.header[one] != table.header[other]:
        return np.array_equal(pd.factorize(first)[0], pd.factorize(second)[0])
    return np.array_equal(first, second)


def _no_such_column(table: Table, role: str, name: Any) -> InputError:
    titles = [title for title in table.header if title]
    nearest = difflib.get_close_matches(str(name), titles, n=1)
    return InputError(
        f"{table.source} has no column {name!r}. Its columns are {columns_of(table)}.",
        Change("set", role, nearest, "if that is the one" if nearest else "to name one of them"),
        **{role: dict.fromkeys([*nearest, *titles])},
    )


def _several_columns(table: Table, role: str, found: list[int]) -> InputError:
    titles = [table.header[c] for c in found]
    fact = f"{table.source}: the {role} could be in column {listing(titles, quote=True)}."
    if len(set(titles)) == 1:
        return UnclearColumns(fact, Do("Rename all but one of them."), **{role: titles})
    return UnclearColumns(fact, Change("set", role, titles, "to choose one"))


def unrecognized(table: Table, wanted: Wanted) -> InputError:
    """The error for a header that does not say where parts and machines are."""
    fact = f"{table.source}: cannot tell which columns to read. They are {columns_of(table)}."
    if is_from_to_list(table):
        fact += " A from-to list has no parts, so it makes no shop."
    remedies = []
    has_part = len(candidates(table, "part", wanted)) == 1
    if not has_part:
        remedies.append(Change("set", "part", purpose="to name the column of the parts"))
    if has_part or not _has_machines(table, wanted):
        remedies.append(Change("set", "machine", purpose="if each row is one operation"))
        remedies.append(Change("set", "routing", purpose="if one cell holds a whole routing"))
    if layout_of(table, wanted) is None and not _has_machines(table, wanted):
        remedies.append(Change("set", "layout", ["steps"], "if each step has a column"))
    return UnclearColumns(fact, *remedies, ADD_A_HEADER)


def is_from_to_list(table: Table) -> bool:
    """Whether each row is a move, with columns such as "From Machine" and "To Machine"."""
    keys = [key(title) for title in table.header]
    for column, title in enumerate(keys):
        has_partner = title.startswith("from") and title.replace("from", "to", 1) in keys
        if has_partner and not any(map(_DATE_OR_CLOCK.search, table.texts(column, 1))):
            return True
    return False


def _has_machines(table: Table, wanted: Wanted) -> bool:
    """Whether one column is titled as the machines, or as routings and holds more than digits."""
    if len(candidates(table, "machine", wanted)) == 1:
        return True
    routings = candidates(table, "routing", wanted)
    return len(routings) == 1 and not "".join(table.texts(routings[0], 20)).isdecimal()


def columns_of(table: Table) -> str:
    """The headers, for a message."""
    return listing([title for title in table.header if title], 40, quote=True)


def unique_titles(table: Table) -> list[str]:
    """The headers as an argument names them: a repeat is numbered, as pandas does it."""
    seen: dict[str, int] = {}
    titles = []
    for title in table.header:
        repeats = seen.get(title, 0)
        titles.append(f"{title}.{repeats}" if repeats and title else title)
        seen[title] = repeats + 1
    return titles


def named_columns(header: Sequence[str], name: Any) -> list[int]:
    """The columns that an argument names."""
    return [c for title in titles_in(name) for c in _titled(header, trimmed(title))]


def _titled(header: Sequence[str], name: str) -> list[int]:
    """Columns with this header: exactly, in any case and spacing, or as pandas numbers repeats."""
    for form in (str, str.casefold, without_spacing):
        found = [c for c, title in enumerate(header) if title and form(title) == form(name)]
        if found:
            return found
    repeat = _PANDAS_REPEAT.fullmatch(name)
    if not repeat:
        return []
    position = int(repeat[2])
    return _titled(header, trimmed(repeat[1]))[position : position + 1]


def without_spacing(title: str) -> str:
    """A title in the loosest form in which a user may name it."""
    return re.sub(r"[\s_]", "", title).casefold()
