"""The third stage of reading: the layout of a table, and the role of each column."""

import re
from typing import Any

import numpy as np

from ..errors import InputError
from ..messages import Change
from ..shop.names import nearest
from ..shop.operations import Ints
from ..wording import listing
from .finding import TOP_ROWS, candidates, key_columns, step_columns
from .headers import STEP_STEM, families, key, matching, sounds_like_a_machine, topic
from .machine_names import same_names
from .matrices import is_mark
from .ordering import order_columns
from .stages import AssignedTable, Request, UnclearColumns, assigned, only
from .tables import (
    ALL,
    Column,
    Columns,
    Positions,
    Table,
    filled_down,
    is_broken,
    n_pairs,
    names_of,
    offer,
    refuse_broken,
)
from .values import as_number, is_numeric

_NO_STEPS = ("quantity", "lot", "description", "remark", "measure")
_DESCRIBING = r"name$|명$|^material|^job"
_NO_DEMAND = (
    r"^m(in|ax)|scrap|reject|stock|hand|base|per(?!year|month|week|day)|cycl|cykl|complet|mrb"
)
_ONE_NUMBER = re.compile(r"[^\W\d]{0,3}\W?\d+")
NO_QUANTITY = offer("quantity", "to count each part as 1", False)


def layout_of(table: Table, request: Request) -> str:
    """The layout of a table that has parts and machines, or else ""."""
    parts, machines = key_columns(table.header, request)
    if request.layout == "steps":
        return "steps"
    if request.layout or not (parts and machines and len(table)):
        return ""
    if step_columns(table.header, request):
        return "" if _is_matrix(table, machines) and "machine" not in request.named else "steps"
    if request["machine"]:
        return "operations"
    if request["routing"]:
        return "routings"
    body = table.take(slice(1, TOP_ROWS))  # The first row may hold a matrix's labels.
    marks = {column.at for column in body.columns if column.is_all(is_mark)}
    is_long = "machine" in table.columns[machines[0]].roles
    if len(marks) > 1 and marks.intersection(machines if is_long else machines + parts):
        return ""
    if is_long:
        return "operations"
    return "routings" if _routing_columns(table, parts[0], machines) else ""


def _is_matrix(table: Table, steps: Positions) -> Any:
    """Whether columns such as "1" or "Machine 1" could stand for machines, and not for steps."""
    (stem,) = families([table.header[steps[0]]]) or ["step"]
    position, texts = table.distinct(steps)
    if STEP_STEM.fullmatch(stem) or not all(is_numeric(text) or is_mark(text) for text in texts):
        return False
    values = np.nan_to_num([*map(as_number, texts), 0])[position]
    is_filled = values > 0
    has_gaps = (is_filled[:, 1:] > is_filled[:, :-1]).any() or all(map(is_mark, texts))
    counts_steps = (values.max(axis=1) == is_filled.sum(axis=1)).all()
    return has_gaps or counts_steps or (stem != "" and is_filled.all())


def _routing_columns(table: Table, part: int, titled: Positions) -> Columns:
    """The columns titled as routings, but for those that only number routes or steps."""
    has_repeats = len(table.columns[part].texts) < len(table)
    found = table.select(titled)
    with_steps = [column for column in found if column.share(re.compile(r"\w\W+\w").search)]
    found = [
        own
        for own in with_steps or found
        if not (own.is_all(_ONE_NUMBER.fullmatch) and (has_repeats or "order" in own.roles))
    ]
    return [column for column in found if column.topic == "machine"] or found


def assign_columns(found: Table, request: Request) -> AssignedTable:
    """The role of each column that is needed, or a refusal that asks for it."""
    if not len(found):
        raise InputError(f"{found.source} has no rows under its header. Check the file.")
    table = assigned(found, layout_of(found, request))
    for role in request.named:
        if role not in ("quantity", "lot", "product") or candidates(table.header, role, request):
            table = table.with_role(role, named_columns(table, role, request))
    if not table.layout:
        raise _unclear(table)
    parts, machines = key_columns(table.header, request)
    table = table.with_role("part", table["part"] or _likeliest(table, "part", parts or [0]))
    part = table["part"][0]
    if table.layout == "steps":
        table = table.with_role("machine", _step_columns(table, request))
    elif table.layout == "routings":
        routings = table["routing"] or _routing_columns(table, part.at, machines)
        table = table.with_role("routing", only("routing", routings))
    else:
        table = table.with_role(
            "machine", table["machine"] or _likeliest(table, "machine", machines)
        )
    holders = table["routing"] or table["machine"]
    if part.at in [column.at for column in holders] or not holders:
        raise InputError("The parts and the machines each need a different column.")
    _refuse_overflow(table, holders[-1])

    position, texts = table.distinct(part.at)
    owner = filled_down(same_names(["", *texts], request.verbatim)[0][position + 1])
    if "alternative" not in request.named and request["routing"] != []:
        titled = [column for column in table.free if "alternative" in column.roles]
        table = table.with_role("alternative", titled[:1])
    if table.layout == "operations":
        table = table.with_role("order", order_columns(table, owner, request))
    if request.quantities is not None:
        return table.with_role("quantity", [])
    if "quantity" not in request.named:
        return table.with_role("quantity", quantity_column(table.free, owner))
    return table


def named_columns(table: Table, role: str, request: Request) -> Columns:
    """The columns that the user has named for a role. A name that is not there is refused."""
    names = names_of(table.columns)
    columns = []
    for name in request.named[role]:
        found = matching(names, name)
        if role in ("time", "setup") and step_columns(table.header, request):
            for stem, own in families(table.header).items():
                if {*own} & {*found} or stem.endswith(key(name)):
                    return table.select(own)
        if not found:
            raise InputError(
                f"{table.source} has no column {name!r}. {table.its_columns()}",
                Change("set", role, list(filter(None, [nearest(name, names)]))),
            )
        columns += only(role, table.select(found))
    return columns


def _likeliest(table: Table, role: str, titled: Positions) -> Columns:
    """The column of parts or machines, among several with such a title."""
    found = table.select(titled)
    found = [
        own for own in found if own.codes.any() and not re.search(_DESCRIBING, own.key)
    ] or found
    first, *others = sorted(found, key=lambda column: len(column.key))
    if all(own.key != first.key and own.key.startswith(first.key) for own in others):
        return [first]  # "Machine" beside "Machine No"
    if role == "part" and all(len(own.texts) == len(first.texts) for own in others):
        return found[:1]  # two numbers for the same parts
    return only(role, sorted(found, key=lambda column: -column.share(sounds_like_a_machine)))


def _step_columns(table: AssignedTable, request: Request) -> Columns:
    """The numbered columns. Without any, the user has said that every other column is a step."""
    steps = table.select(step_columns(table.header, request))
    return steps or [column for column in table.free if column.topic not in _NO_STEPS]


def _refuse_overflow(table: AssignedTable, last: Column) -> None:
    """Refuse values just beyond the header, where a routing runs on or a comma splits a cell."""
    end = max(np.flatnonzero(list(map(bool, table.header))), default=0)
    for column in table.free:
        if table.places[column.at] == table.places[end] + 1:
            runs_on = table.layout != "operations" and end == last.at
            if runs_on or (table.delimiter.strip() and not column.codes.all()):
                raise column.error(
                    column.codes > 0,
                    "this cell has no header above it. "
                    "Give it a header, or put double quotes around a cell that has commas.",
                )


def quantity_column(free: Columns, owner: Ints) -> Columns:
    """The column of quantities, if there is one. A column that only may be it is asked about."""
    titled = [column for column in free if "quantity" in column.roles]
    if titled:
        return only("quantity", titled)
    possible = [
        column.name
        for column in free
        if column.topic in ("quantity", "pieces")
        and not re.search(_NO_DEMAND, column.key)
        and column.share(lambda text: is_numeric(text) or is_broken(text))
        and n_pairs(owner, filled_down(column.codes)) == n_pairs(owner, owner)
    ]
    if possible:
        raise UnclearColumns(
            f"{free[0].table.source}: the quantities may be in {listing(possible, quote=True)}.",
            Change("set", "quantity", possible, "to use them"),
            NO_QUANTITY,
        )
    return [column for column in free if "lot" in column.roles][:1]


def _unclear(table: Table) -> InputError:
    """The refusal of a table whose parts or machines have no known header."""
    with table.locating():
        refuse_broken(table.distinct(ALL)[1])
    if {"from", "to"} <= set(map(key, table.header)):
        return InputError(
            f"{table.source} is a from-to list, which has no parts.",
            "Give the machines that each part visits.",
        )
    fact = f"{table.source}: it is not clear which columns to read. {table.its_columns()}"
    if not {"machine", "routing"} & set(map(topic, table.header)):
        fact += " No column looks like a machine."
    return UnclearColumns(
        fact,
        offer("part", "to name the column of parts"),
        offer("machine", "to name the column of machines"),
        offer("routing", "if one cell holds a whole routing"),
        "If there is no header row, add one.",
    )
