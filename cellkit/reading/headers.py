"""Which row is the header, and what each column is for."""

import re
import unicodedata
from collections.abc import Collection, Mapping, Sequence
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd

from ..errors import InputError
from ..helpers.wording import listing
from ..shop.names import trimmed
from .table import Table, text_of

Wanted = Mapping[str, Any]  # each role's column as the user named it, or False for "there is none"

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
_ROLES: dict[str, set[str]] = {}
for _role, _words in _WORDS.items():
    for _word in _words.split():
        for _suffix in _SUFFIXES:
            _ROLES.setdefault(_word + _suffix, set()).add(_role)

_STEP = re.compile(r"(op|opn|oper|operation|step|seq|process|stage|공정|순서)(\D*)")
_ID = "(no|nr|num|number|id|name|code)?$"
_HINTS = {  # parts of titles. Each only supports or weakens what the content of a column shows.
    "quantity": r"qty|quant|cantid|demand|volume|batch(?!$|n[or]|id|num)|"
    "menge|stückz|bedarf|수량|数量|생산량",
    "order": r"seq|step|stage|phase|event|order$|^op(?!erator)|순서",
    "machine": r"ma(s?ch|qu|cch|sz|sk)|máqu|^mc?$|^w[cs]?$|platz|cent(er|re|ro)|poste|机|설비|기계",
    "duration": r"dur|dauer|setup|rüst|run|cycle|span|elaps|minut|^min|mins$|hours|hrs|소요",
    "amount": r"t[ie]+m[ep]|zeit|时|[ck]ost|pri[cx]e?|rate|weight|mass|crew|prio|shift|tool|qty",
    "remark": r"desc|note|text|remark|comment|tool|operator|worker",
    "route": rf"^(alt|alternat(e|ive)|(alt|alternat(e|ive))?rout(e|ing)){_ID}",
    "revision": rf"altern|varia|revis|versi|^(rev|ver|plan){_ID}|대체|버전",
    "work order": rf"(order|auftrag|^(wo|mo|job|lot|batch|case|serial)){_ID}",
}


@lru_cache(maxsize=4096)
def key(title: str) -> str:
    """A header without its case, units, punctuation, or the ".1" that pandas adds to a repeat.

    >>> key("Work Center"), key("Qty (pcs)"), key("Resource.1")
    ('workcenter', 'qty', 'resource')
    """
    title = unicodedata.normalize("NFKC", title).casefold().strip()
    plain = re.sub(r"[\W_]", "", re.sub(r"\(.*\)|\[.*\]", "", title))
    repeat = re.fullmatch(r"(.+)\.\d", title)
    return (
        key(repeat[1]) if repeat and _ROLES.get(key(repeat[1]), {"order"}) != {"order"} else plain
    )


def roles(title: str) -> set[str]:
    """What a column with this header may hold."""
    return _ROLES.get(key(title), set())


def hints(title: str, *kinds: str) -> bool:
    """Whether a header sounds like one of these kinds of column."""
    return any(re.search(_HINTS[kind], key(title)) for kind in kinds)


def families(header: Sequence[str]) -> dict[str, list[int]]:
    """The numbered columns in order, by what their headers share.

    >>> families(["Part", "Op 2", "Op 1", "1st Machine"])
    {'op': [2, 1], 'machine': [3]}
    """
    numbered = []
    for column, title in enumerate(header):
        plain = re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", title).casefold())
        match = re.fullmatch(r"(\D*)(\d{1,9})(?:(?:st|nd|rd|th)(?!ep|at|ag))?(\D*)", plain)
        if match and re.search(r"\d", key(title)):
            stem = match[1] + match[3]
            numbered.append((int(match[2]), column, stem))
    found: dict[str, list[int]] = {}
    for _, column, stem in sorted(numbered):
        found.setdefault(stem, []).append(column)
    return found


def says_step(stem: str) -> bool:
    """Whether numbered headers with this stem call their columns steps, as Op 1 does."""
    pieces = _STEP.split(stem, maxsplit=1)
    rest = pieces[0] + pieces[2] if len(pieces) > 1 else "?"
    return "order" in roles(stem) or not rest or bool(roles(rest) & {"machine", "order"})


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
    said = max((len(columns) for stem, columns in stems.items() if says_step(stem)), default=0)
    if has("routing") and said < 2:
        return "routings"
    numbered = any(len(c) > 1 or not stem or roles(stem) for stem, c in stems.items())
    return "steps" if said else "numbered" if numbered else None


def header_score(row: Sequence[str], words: Collection[str] = ()) -> int:
    """How many different known headers a row holds. `words` are those the user named."""
    named = set(map(key, words))
    return len({key(title) for title in row if roles(title) or key(title) in named} - {""})


def named_words(wanted: Wanted) -> list[str]:
    """The headers that the user named."""
    titles = [t for v in wanted.values() for t in (v if isinstance(v, list | tuple) else [v])]
    return [text_of(title) for title in titles if not isinstance(title, bool)]


def candidates(table: Table, role: str, wanted: Wanted) -> list[int]:
    """The columns that could have `role`: those the user named, or else those with its headers."""
    if role not in wanted:
        taken = {c for other in wanted for c in _named(table.header, wanted[other])}
        return [
            c for c, title in enumerate(table.header) if role in roles(title) and c not in taken
        ]
    return _named(table.header, wanted[role])


def column(table: Table, role: str, wanted: Wanted, found: list[int] | None = None) -> int | None:
    """The one column for `role`, if there is any. Two that disagree are an error."""
    found = candidates(table, role, wanted) if found is None else found
    if not found and wanted.get(role, False) is not False:
        raise InputError(
            f"{table.source} has no column {wanted[role]!r}. Its columns are {columns_of(table)}. "
            f"Pass one of them as {role}=.",
            **{role: filter(None, table.header)},
        )
    if len(found) > 1:
        found = [c for c in found if table.codes[:, c].any()] or found[:1]
    if role == "part":  # beside a part number, a name is a description and a material is steel
        found = [
            c for c in found if not re.search("name$|명$|^material", key(table.header[c]))
        ] or found
    for other in found[1:]:
        first, second = table.codes[:, found[0]], table.codes[:, other]
        if role in ("part", "machine") and table.header[other] != table.header[found[0]]:
            # A number and a name for the same things will do.
            first, second = pd.factorize(first)[0], pd.factorize(second)[0]
        if not np.array_equal(first, second):
            titles = [table.header[c] for c in found]
            remedy = f"Pass the right one as {role}=."
            raise InputError(
                f"{table.source}: the {role} could be in column {listing(titles, quote=True)}. "
                + (remedy if len(set(titles)) > 1 else "Rename all but one of them."),
                **{role: titles},
            )
    return found[0] if found else None


def unrecognized(table: Table, wanted: Wanted) -> InputError:
    """The error for a header that does not say where parts and machines are."""
    has = {r for r in ("part", "machine", "routing") if len(candidates(table, r, wanted)) == 1}
    if any(
        not re.search(r"\D", "".join(table.texts(c, 20))) for c in candidates(table, "routing", {})
    ):
        has.discard("routing")  # it holds step numbers
    needs = {"part": "part="} if "part" not in has else {}
    if not has - {"part"} or not needs:
        needs["machine"] = "either machine= (one operation per row) or routing="
    flows = {"from", "to"} <= {re.sub("(?<=from).*|(?<=^to).*", "", key(t)) for t in table.header}
    return InputError(
        f"{table.source}: cannot tell which columns to read. They are {columns_of(table)}. "
        + "A from-to list has no parts, so it makes no shop. " * flows
        + f"Name them with {' and '.join(needs.values())}, and if need be order= and quantity=. "
        "If each step has a column, pass layout='steps'. If there is no header row, add one.",
        **dict.fromkeys(needs, ()),
    )


def columns_of(table: Table) -> str:
    """The headers, for a message."""
    return listing([title for title in table.header if title], 40, quote=True)


def unique_titles(table: Table) -> list[str]:
    """The headers as an argument names them: a repeat is numbered, as pandas does it."""
    repeats = pd.Series(table.header).groupby(list(table.header)).cumcount()
    return [f"{t}.{n}" if n and t else t for t, n in zip(table.header, repeats, strict=True)]


def _named(header: Sequence[str], name: Any) -> list[int]:
    """Columns with this header: exactly, in any case and spacing, or as pandas numbers repeats."""
    if isinstance(name, bool):
        return []
    if isinstance(name, list | tuple):
        return [c for title in name for c in _named(header, title)]
    name = trimmed(text_of(name))
    for form in (str, str.casefold, lambda text: re.sub(r"[\s_]", "", text).casefold()):
        if found := [c for c, title in enumerate(header) if title and form(title) == form(name)]:
            return found
    repeat = re.fullmatch(r"(.+)\.(\d)", name)
    return _named(header, repeat[1])[int(repeat[2]) :][:1] if repeat else []
