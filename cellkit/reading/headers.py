"""Which row is the header, and what each column is for."""

import re
import unicodedata
from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd

from ..errors import InputError, warn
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
    "orderqty orderquantity productionvolume productionquantity 생산량 수량 수요",
    "routing": "routing routings route sequence machines operations machinesequence processroute "
    "operationsequence processsequence 공정순서 경로",
    "count": "count counts available numavailable onhand copies units number 대수",
}
_SUFFIXES = ("", "no", "nr", "num", "number", "id", "name", "code", "번호", "명", "코드")
_ROLES: dict[str, set[str]] = {}
for _role, _words in _WORDS.items():
    for _word in _words.split():
        for _suffix in _SUFFIXES:
            _ROLES.setdefault(_word + _suffix, set()).add(_role)

_STEP = re.compile(
    r"(op|opn|oper|operation|step|seq|process|stage|공정|순서)?(\d+)(?:st|nd|rd|th)?(\D*)"
)
_HINTS = {  # words that make an unused column worth a warning
    "quantity": r"qty|quant|demand|volume|batch|menge|수량|생산량",
    "order": r"seq|step|stamp|date|event|order$|^op|순서",
}
_SEARCHED_ROWS = 100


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


def step_columns(header: Sequence[str]) -> tuple[list[int], bool]:
    """Numbered columns in order, and whether their headers call them steps, as Op 1 does."""
    said, unsaid = [], []
    for column, title in enumerate(header):
        before = re.match(r"\D*", key(title))
        prefix = before[0] if before and "machine" in roles(before[0]) else ""
        if step := _STEP.fullmatch(key(title).removeprefix(prefix)):
            if (step[1] and not step[3]) or roles(step[3]) & {"machine", "order"}:
                said.append((int(step[2]), column))
            elif not step[3]:
                unsaid.append((int(step[2]), column))
    return [column for _, column in sorted(said or unsaid)], bool(said)


def header_score(row: Sequence[str], words: Collection[str] = ()) -> int:
    """How many different known headers a row holds. `words` are those the user named."""
    named = set(map(key, words))
    return len({key(title) for title in row if roles(title) or key(title) in named} - {""})


def header_row(table: Table, wanted: Wanted) -> int:
    """The row most like a header: the one with the most known titles, or the first wide one."""
    words = named_words(wanted)
    lines = [table.line(row) for row in range(min(len(table), _SEARCHED_ROWS))]
    filled = [sum(map(bool, line)) for line in lines]
    scores = [header_score(line, words) * (n > 1) for line, n in zip(lines, filled, strict=True)]
    if max(scores) > 1:
        return max(range(len(lines)), key=lambda row: (scores[row], filled[row]))
    return next(row for row, count in enumerate(filled) if count >= np.median(filled))


def named_words(wanted: Wanted) -> list[str]:
    """The headers that the user named."""
    return [text_of(title) for title in wanted.values() if not isinstance(title, bool)]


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


def warn_of_unused(table: Table, role: str, used: Iterable[int | None], instead: str) -> None:
    """Warn if `role` has no column, while an unused one looks as if it might."""
    titles = [title for c, title in enumerate(table.header) if c not in set(used)]
    if alike := [title for title in titles if re.search(_HINTS[role], key(title))]:
        warn(
            f"{table.source}: {instead}, and {listing(alike, quote=True)} went unused. "
            f"Pass {role}={alike[0]!r} to use it, or {role}=False to confirm.",
            **{role: [*alike, False]},
        )


def unrecognized(table: Table, wanted: Wanted) -> InputError:
    """The error for a header that does not say where parts and machines are."""
    has = {r for r in ("part", "machine", "routing") if len(candidates(table, r, wanted)) == 1}
    needs = [] if "part" in has else ["part="]
    needs += [] if has - {"part"} else ["either machine= (one operation per row) or routing="]
    return InputError(
        f"{table.source}: cannot tell which columns to read. They are {columns_of(table)}. "
        f"Name them with {' and '.join(needs) or 'part= and machine='}, and if need be order= "
        "and quantity=. If the file has no header row, add one.",
        **{role: () for role in ("part", "machine") if role not in has},
    )


def columns_of(table: Table) -> str:
    """The headers, for a message."""
    return listing([title for title in table.header if title], 40, quote=True)


def unique_titles(table: Table) -> list[str]:
    """The headers as an argument names them: a repeat is numbered, as pandas does it."""
    repeats = pd.Series(table.header).groupby(list(table.header)).cumcount()
    return [f"{t}.{n}" if n and t else t for t, n in zip(table.header, repeats, strict=True)]


def _named(header: Sequence[str], name: Any) -> list[int]:
    """Columns with this header: exactly, or else in any case, or else as pandas numbers repeats."""
    if isinstance(name, bool):
        return []
    name = trimmed(text_of(name))
    for form in (str, str.casefold):
        if found := [c for c, title in enumerate(header) if title and form(title) == form(name)]:
            return found
    repeat = re.fullmatch(r"(.+)\.(\d)", name)
    return _named(header, repeat[1])[int(repeat[2]) :][:1] if repeat else []
