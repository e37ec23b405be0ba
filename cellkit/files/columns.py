"""The third stage of reading: the layout of a table, and the role of each column."""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from ..errors import InputError
from ..messages import Change, Do, Remedy
from ..shop.names import nearest
from ..shop.operations import Ints
from ..wording import listing, series
from .finding import key_columns
from .headers import (
    candidates,
    families,
    key,
    matching,
    roles,
    says_step,
    sounds_like_a_machine,
    step_columns,
    titles_of,
    topic,
)
from .matrices import is_mark
from .ordering import n_pairs, order_columns
from .stages import ROLES, Columns, Request, UnclearColumns
from .tables import Table, is_broken
from .values import as_number, is_numeric

_DESCRIBES_A_PART = re.compile(r"name$|명$|^material|^job")
_NO_DEMAND = re.compile(
    r"^m(in|ax)|scrap|reject|stock|hand|base|per(?!year|month|week|day)|cycl|cykl|complet|mrb"
)
_ONE_NUMBER = re.compile(r"[^\W\d]{0,3}\W?\d+")
_ROWS_SAMPLED = 200


def layout_of(table: Table, request: Request) -> str:
    """ "operations", "routings" or "steps" if a table has parts and machines, and otherwise ""."""
    header = table.header
    parts, machines = key_columns(header, request)
    is_named = request.titles("machine") or request.titles("routing")
    if request.layout == "matrix" or not (parts and len(table)):
        return "steps" if request.layout == "steps" and len(table) else ""
    if request.titles("routing"):
        return "routings" if candidates(header, "routing", request) else ""
    top = table.take(slice(_ROWS_SAMPLED))
    steps = step_columns(header, request)
    plain = candidates(header, "machine", request)
    if steps and (len(steps) > 1 or not plain):
        return "steps" if is_named or request.layout or not _is_matrix(top, steps) else ""
    if request.layout == "steps":
        return "steps"
    if not machines or (request.titles("machine") and not plain):
        return ""
    marks = [at for at in range(top.width) if len(top) > 1 and all(map(is_mark, top.cells(at)[1:]))]
    filled = [at for at in marks if top.codes[:, at].any()]
    if (
        not is_named
        and len(filled) > 1
        and {*machines, *parts[:1] * (len(top) > 2 and not plain)} & {*filled}
    ):
        return ""
    if plain:
        return "operations"
    return "routings" if _routing_columns(top, request, parts[0]) else ""


def _is_matrix(table: Table, steps: list[int]) -> bool:
    """Whether columns such as "1" or "Machine 1" could stand for machines, and not for steps."""
    stem = next(stem for stem, own in families(table.header).items() if own == steps)
    position, texts = table.distinct(steps)
    if says_step(stem) or not all(is_numeric(text) or is_mark(text) for text in texts):
        return False
    values = np.array([*map(as_number, texts), 0])[position]
    is_filled = values != 0
    has_gaps = (is_filled[:, 1:] > is_filled[:, :-1]).any() or all(map(is_mark, texts))
    counts_steps = (np.nan_to_num(values).max(axis=1) == is_filled.sum(axis=1)).all()
    return bool(has_gaps or counts_steps or (stem and is_filled.all()))


def _routing_columns(table: Table, request: Request, part: int) -> list[int]:
    """The columns titled as routings, but for those that only number routes or steps."""
    found = candidates(table.header, "routing", request)
    has_repeats = len(table.distinct(part)[1]) < len(table)

    def is_numbering(column: int) -> bool:
        texts = table.distinct(column)[1]
        is_plain = all(text.isdecimal() and len(text) < 3 for text in texts) and table.width > 3
        return all(map(_ONE_NUMBER.fullmatch, texts)) and (has_repeats or is_plain)

    found = [at for at in found if not is_numbering(at)]
    of_machines = [at for at in found if topic(table.header[at]) == "machine"]
    others = [at for at in found if "alternative" not in roles(table.header[at])]
    with_steps = [at for at in found if table.where(re.compile(r"\w\W+\w").search, at).any()]
    if len(with_steps) == 1:
        return with_steps
    return of_machines or (others if has_repeats else []) or found


def assign_columns(table: Table, request: Request) -> Columns:
    """The role of each column that is needed, or a refusal that asks for it."""
    if not len(table):
        raise InputError(f"{table.source} has no rows under its header.", Do("Check the file."))
    layout = layout_of(table, request)
    later = ("quantity", "lot", "product")  # which may stand in another table
    found = {role: named_columns(table, role, request) for role in ROLES if role not in later}
    found |= {
        role: candidates(table.header, role, request)[:1] for role in later if role in request.named
    }
    if not layout:
        raise _unclear(table, request)
    found["part"] = found["part"] or [_part_column(table, request)]
    if layout == "routings":
        own = found["routing"] or _routing_columns(table, request, found["part"][0])
        found["routing"] = _only(table, "routing", own)
    elif layout == "steps":
        found["machine"] = _step_columns(table, request, found)
    elif not found["machine"]:
        found["machine"] = _machine_column(table, request)
    if set(found["part"]) & {*found["machine"], *found["routing"]}:
        raise InputError("The parts and the machines each need a different column.")
    _refuse_overflow(table, Columns(layout, found))

    owner = filled_down(table.codes[:, found["part"][0]])
    if "alternative" not in request.named:
        free = Columns(layout, found).free(table)
        found["alternative"] = [at for at in free if "alternative" in roles(table.header[at])][:1]
    if layout == "operations":
        found["order"] = order_columns(table, Columns(layout, found), owner, request)
    if request.quantities is not None:
        found["quantity"] = []
    elif "quantity" not in request.named:
        found["quantity"] = quantity_column(table, Columns(layout, found).free(table), owner)
    return Columns(layout, {role: found[role] for role in ROLES if found.get(role)})


def filled_down(codes: Ints) -> Ints:
    """A column in which each blank has the value above it."""
    return codes[np.maximum.accumulate(np.where(codes > 0, np.arange(len(codes)), 0))]


def named_columns(table: Table, role: str, request: Request) -> list[int]:
    """The columns that the user has named for a role. A name that is not there is refused."""
    titles = titles_of(table)
    columns = []
    for name in request.titles(role):
        found = matching(table.header, name) or matching(titles, name)
        if role in ("time", "setup", "machine") and (steps := step_columns(table.header, request)):
            for stem, own in families(table.header).items():
                if (
                    own == steps
                    if role == "machine"
                    else set(own) & set(found) or stem.endswith(key(name))
                ):
                    return own
        if not found:
            close = nearest(name, titles)
            raise InputError(
                f"{table.source} has no column {name!r}. {table.its_columns()}",
                Change("set", role, [close] if close else []),
            )
        columns += _only(table, role, found)
    return columns


def _only(table: Table, role: str, columns: Sequence[int], *others: Remedy) -> list[int]:
    """The one column that has a role. If there are several, the user must choose."""
    if len(columns) > 1:
        titles = [titles_of(table)[at] for at in columns]
        fact = f"{table.source}: the {role} could be in column {listing(titles, quote=True)}."
        raise UnclearColumns(fact, Change("set", role, titles, "to choose"), *others)
    return list(columns)


def _are_alike(table: Table, columns: Sequence[int]) -> bool:
    """Whether some columns divide the rows in the same way, as a number and a name do."""
    first, *others = (filled_down(table.codes[:, at]) for at in columns)
    return all(
        n_pairs(first, other) == len(pd.unique(first)) == len(pd.unique(other)) for other in others
    )


def _part_column(table: Table, request: Request) -> int:
    columns = candidates(table.header, "part", request) or [0]
    columns = [at for at in columns if table.codes[:, at].any()] or columns
    columns = [
        at for at in columns if not _DESCRIBES_A_PART.search(key(table.header[at]))
    ] or columns
    return columns[0] if _are_alike(table, columns) else _only(table, "part", columns)[0]


def _machine_column(table: Table, request: Request) -> list[int]:
    columns = candidates(table.header, "machine", request)
    columns = [at for at in columns if table.codes[:, at].any()] or columns
    keys = [key(table.header[at]) for at in columns]
    shortest = min(keys, key=len)
    if keys.count(shortest) == 1 and all(own.startswith(shortest) for own in keys):
        return [columns[keys.index(shortest)]]  # "Machine" beside "Machine No"
    if _are_alike(table, columns) and len({own[:4] for own in keys}) == 1 < len(set(keys)):
        return columns[:1]
    columns.sort(key=lambda at: -table.where(sounds_like_a_machine, at).sum())
    return _only(table, "machine", columns)


def _step_columns(table: Table, request: Request, found: dict[str, list[int]]) -> list[int]:
    steps = step_columns(table.header, request)
    if not steps:  # the user has said that every other column is a step
        free = Columns("steps", found).free(table)
        described = ("quantity", "lot", "description", "remark", "measure")
        return [at for at in free if topic(table.header[at]) not in described]
    if not request.titles("machine") and topic(table.header[steps[0]]) != "machine":
        for stem, own in families(table.header).items():
            is_text = not table.where(is_numeric, own).any()
            if own != steps and len(own) == len(steps) > 1 and is_text and not topic(stem):
                _only(table, "machine", [steps[0], own[0]])
    return steps


def _refuse_overflow(table: Table, columns: Columns) -> None:
    """Refuse values just beyond the header, where a routing runs on or a comma splits a cell."""
    last = max(at for at, title in enumerate(table.header) if title)
    runs_on = last in columns["routing"] or (
        columns.layout == "steps" and last in columns["machine"]
    )
    is_beside = (
        last + 1 in columns.free(table) and table.columns[last + 1] == table.columns[last] + 1
    )
    if is_beside and (runs_on or table.delimiter.strip() and not table.codes[:, last + 1].all()):
        raise table.error(
            (table.codes[:, last + 1] > 0).argmax(),
            last + 1,
            "this cell has no header above it.",
            Do("Give the column a header, or put double quotes around a cell that holds commas."),
            *[Change("set", "layout", ["steps"], "if each step has a column")]
            * (columns.layout == "routings"),
        )


def quantity_column(table: Table, free: Sequence[int], owner: Ints) -> list[int]:
    """The column of quantities, if there is one. A column that only may be it is asked about."""
    none = Change("set", "quantity", [False], "to count each part as 1")
    titled = [at for at in free if "quantity" in roles(table.header[at])]
    if titled:
        are_equal = (table.codes[:, titled] == table.codes[:, titled[:1]]).all()
        return titled[:1] if are_equal else _only(table, "quantity", titled)

    def has_one_number_for_each_part(column: int) -> bool:
        is_filled = table.codes[:, column] > 0
        own = owner[is_filled]
        if n_pairs(own, table.codes[is_filled, column]) > len(pd.unique(own)):
            return False
        return all(is_numeric(text) or is_broken(text) for text in table.distinct(column)[1])

    lots = [at for at in free if "lot" in roles(table.header[at])][:1]
    possible = [
        at
        for at in free
        if topic(table.header[at]) in ("quantity", "pieces")
        or (lots and not topic(table.header[at]) and re.search(r"\d\d", table.header[at]))
    ]
    possible = [at for at in possible if not _NO_DEMAND.search(key(table.header[at]))]
    titles = [titles_of(table)[at] for at in filter(has_one_number_for_each_part, possible)]
    if titles:
        fact = f"{table.source}: the quantities may be in column {listing(titles, quote=True)}."
        raise UnclearColumns(fact, Change("set", "quantity", titles, "to use them"), none)
    return lots


def _unclear(table: Table, request: Request) -> InputError:
    """The refusal of a table whose parts or machines have no known header."""
    if {"from", "to"} <= set(map(key, table.header)):
        fact = f"{table.source} is a from-to list, which has no parts."
        return InputError(fact, Do("Give the machines that each part visits."))
    titles = titles_of(table)
    lacking = {}
    if not candidates(table.header, "part", request):
        lacking["part"] = Change("set", "part", purpose="to name the column of parts")
    if lacking.keys() != {"part"} or not key_columns(table.header, request)[1]:
        lacking["machine"] = Change("set", "machine", purpose="to name the column of machines")
    fact = f"{table.source}: no header is a usual one for the {series(list(lacking), 'or the')}. {table.its_columns()}"
    if "machine" in lacking and "machine" not in map(topic, table.header):
        fact += " No column looks like a machine."
    remedies: list[Remedy] = list(lacking.values())
    if "machine" in lacking:
        remedies.append(Change("set", "routing", purpose="if one cell holds a whole routing"))
    if any(len(own) > 1 for own in families(table.header).values()):
        remedies.append(Change("set", "layout", ["steps"], "if each step has a column"))
    remedies.append(Do("If there is no header row, add one."))
    return UnclearColumns(fact, *remedies, **dict.fromkeys(lacking, titles))
