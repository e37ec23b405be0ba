"""The layouts with a header: an operation per row, a routing per row, or a column per step."""

import re
from dataclasses import replace
from itertools import chain
from typing import Any

import numpy as np
import pandas as pd

from ..shop.operations import Floats, Ints
from ..wording import counted
from .machine_names import VERBATIM, machine_names, same_names, split_routings
from .opening import check_size
from .ordering import dividing, has_dates, in_order, sorted_rows, telling_apart
from .stages import AssignedTable, Draft, Request
from .tables import (
    BadText,
    Coded,
    Column,
    Columns,
    Positions,
    Texts,
    filled_down,
    n_pairs,
    offer,
    pair_codes,
    refuse_broken,
)
from .values import (
    UNIT,
    as_number,
    conversion,
    is_numeric,
    is_span,
    parse_amounts,
    parse_spans,
)

_DITTO_MARKS = {'"', "''", "〃", "”", "ditto"}
_ROUNDED = r"\n(\d([.,]\d+)?E\+\d\d|\d{6}0{6,})\n"
# Titles of columns that tell a part's revisions or its work orders apart.
_DIVIDING = (
    r"altern(?!.*(mach|work|res))|varia|revis|versi|wersj|верси|대체|버전|版本|^valid|^effect|counter$"
    r"|(order|auftrag|^(rev|ver|plan|plant|site|issue|edition|option|fassung|gamme|wo|mo|job|lot"
    r"|batch|case|serial|ticket|traveler))(no|nr|num|number|id)?$"
)
_LISTED_TIMES = [re.compile(rf"\d+(?:[{marks}]\d+)*(?: ?{UNIT}\b)?") for marks in (".,:", ".:")]
_MOST_SPARSE = 15  # Numbered machines are mostly counted up, so few numbers are left out.


def read_routings(table: AssignedTable, request: Request) -> Draft:
    """The operations of a table, typed and checked."""
    is_long = table.layout == "operations"
    if is_long or table["alternative"] or "alternative" in request.in_place:
        table = _with_parts_filled_in(table)
    table = table.visible(request.hidden_rows)
    part, parts = part_names(table["part"], request)
    route, routes = _routes(table, part, request)
    if not is_long:
        _refuse_second_routing(table, route)
    elif "alternative" not in request.named:
        _refuse_mixed_routes(table, route)
    facts = {
        role: one_each(column, part, parts, role)
        for role in ("quantity", "lot", "product")
        for column in table[role]
    }

    holders = table.roles["routing" if table["routing"] else "machine"]
    with table.locating(holders):
        visits, machines, unit = _visits(table, holders, request)
        visits = visits.assign(part=part[visits["row"]], route=route[visits["row"]])
        is_blank = np.bincount(visits["row"], minlength=len(table)) == 0
        if not request.skip_blank_machines:
            table.columns[holders[0]].require(
                "machine" if is_long else "routing",
                offer("skip_blank_machines", "to skip such rows", True),
                is_missing=is_blank,
            )
        if table["time"]:
            visits["time"], unit = _times(table, "time", visits)
        if table["setup"]:
            setups, own_unit = _times(table, "setup", visits)
            unit = unit if "time" in visits else own_unit
            visits["setup"] = setups * conversion(own_unit, unit)
        table = table.without(is_blank, "with no machine")
        notes: Texts = []
        if is_long and machines:
            visits, notes = in_order(table, visits, machines, request)
        if machines and not request.verbatim:
            _refuse_figures(table, visits, machines)
    unit = "minutes" if table["start"] else unit
    return Draft(table, machines, parts, visits, routes, facts, unit=unit, notes=notes)


def _with_parts_filled_in(table: AssignedTable) -> AssignedTable:
    """The table in which a blank part is the part above, unless the parts take turns."""
    first = table["part"][0]
    is_blank = first.codes == 0
    if not is_blank.any() or np.count_nonzero(np.diff(first.codes[~is_blank])) >= len(first.texts):
        return table
    codes = table.codes.copy()
    for column in table["part"] + table["alternative"]:
        starts = np.where(is_blank & (column.codes == 0), 0, column.codes + 1)
        codes[:, column.at] = (filled_down(starts) - 1).clip(0)
    return replace(table, codes=codes)


def part_names(columns: Columns, request: Request) -> Coded:
    """The position of each row's part, and the parts. Several columns are joined into one name."""
    first = columns[0]
    first.require("part")
    position, texts = first.table.distinct(first.at)
    with first.table.locating(first.at):
        refuse_broken(texts, request.verbatim)
        rounded = re.search(_ROUNDED, "\n".join(["", *texts, ""]))
        if (dittos := _DITTO_MARKS.intersection(texts)) and not request.verbatim:
            raise BadText(min(dittos), "{} is a ditto mark. Leave it blank, or name the part.")
        if rounded and not request.verbatim:
            raise BadText(
                rounded[1],
                f"Excel seems to have rounded the part number to {rounded[1]} in scientific "
                "notation, so several parts may have become one.",
                "Export the file again, with the column formatted as Text.",
                offer("verbatim", "if it is the part's name", True),
            )
    if len(columns) > 1:
        lines = first.table.texts[first.table.codes[:, [column.at for column in columns]]]
        return same_names([" ".join(line).strip() for line in lines], request.verbatim)
    same, parts = same_names(texts, request.verbatim)
    return same[position], parts


def _routes(table: AssignedTable, part: Ints, request: Request) -> tuple[Ints, list | None]:
    """The position of each row's route, and the routes with each part's preferred one first."""
    if table["alternative"]:
        (column,) = table["alternative"]
        position, texts = table.distinct(column.at)
        same, names = same_names([*texts, "0" if "1" in texts else "1"], request.verbatim)
        name = same[position]
    elif "alternative" in request.in_place:
        order, is_tie = sorted_rows(table["order"], 0 * part, request)
        steps = pd.Series((~is_tie).cumsum()[order.argsort()]) * (table.layout == "operations")
        name = (steps.groupby(part).diff() <= 0).groupby(part).cumsum().to_numpy()
        names = [str(number + 1) for number in range(name.max() + 1)]
    else:
        return part, None
    route = pair_codes(part, name)
    first = np.unique(route, return_index=True)[1]
    is_guessed = "alternative" not in request.named and table.layout == "operations"
    if is_guessed and part.max() + 1 < len(first) == len(table):
        raise column.error(
            part == np.bincount(part).argmax(),
            "the part could have more than one routing, or this column numbers its steps.",
            offer("order", "if it numbers the steps", column.name),
            offer("alternative", "if it numbers the routes", column.name),
        )
    ranks = np.array(list(map(as_number, names)))[name]
    for column in table["preference"]:
        ranks = column.parsed(parse_amounts, table, "preference")
    best = first[np.lexsort([ranks[first], part[first]])]
    return route[best].argsort()[route], [(part[row], names[name[row]]) for row in best]


def _refuse_second_routing(table: AssignedTable, route: Ints) -> None:
    counts = np.bincount(route, minlength=1)
    if counts.max() > 1:
        raise table["part"][0].error(
            route == counts.argmax(),
            "the part has more than one routing.",
            *telling_apart(table, route),
            offer("alternative", "to read each row as a route", True),
            *(
                offer("machine", "if each row is one operation", own.name)
                for own in table["routing"]
            ),
        )


def _refuse_mixed_routes(table: AssignedTable, route: Ints) -> None:
    """Refuse a table in which another column divides a part's rows into orders or revisions.

    Its title says so, or there are no steps and its groups of rows visit the same machines.
    """
    machine = table["machine"][0].codes
    has_steps = table["order"] and not has_dates(table["order"][0])
    for column in table.free:
        is_told = re.search(_DIVIDING, column.key)
        is_open = column.topic in ("", "order") or column.key in ("status", "run")
        if (has_steps and not is_told) or not (is_told or is_open):
            continue
        group = pair_codes(route, filled_down(column.codes))
        size = np.bincount(group)[group]
        rows = np.flatnonzero(size < np.bincount(route)[route])  # those of the divided routes
        n_again = len(rows) - n_pairs(route[rows], machine[rows])
        are_routes = (size[rows] > 1).all() and n_pairs(group[rows], machine[rows]) == len(rows)
        runs_again = are_routes and n_again >= max(len(set(route[rows])), 1)
        if runs_again or (is_told and (n_again or (size[rows] > 1).any())):
            raise column.error(
                route == route[rows[0]],
                "the rows of one part seem to belong to several work orders or revisions.",
                *dividing(table, column),
                offer("alternative", "if they are one route", False),
            )


def one_each(column: Column, owner: Ints, names: Texts, role: str) -> Any:
    """The one quantity, lot or product of each name. Its other rows may be blank."""
    table = column.table
    if role == "product":
        values = pd.Series(map(str, table.cells(column.at))).where(column.codes > 0)
    else:
        values = pd.Series(column.parsed(parse_amounts, table, role))
    given = values.groupby(owner).first().reindex(range(len(names))).to_numpy()
    differs = (column.codes > 0) & (values != given[owner])
    none = offer(role, "to use none", False)
    if differs.any():
        own = owner[differs.argmax()]
        raise column.error(
            owner == own, f"{names[own]!r} has more than one {role}.", "Give it one.", none
        )
    if role == "quantity":
        column.require(role, none, is_missing=np.isnan(given[owner]))
    return np.where(pd.isna(given), None, given) if role == "product" else given


def _visits(
    table: AssignedTable, holders: Positions, request: Request
) -> tuple[pd.DataFrame, Texts, str]:
    """The row, place, machine and any time of each operation, the machines, and the time's unit."""
    position, texts = table.distinct(holders)
    row, place = np.nonzero(position >= 0)
    text = position[row, place]
    if table["routing"] and texts:
        routings = split_routings(texts, request)
        lengths = np.array(list(map(len, routings)))
        check_size(table.source, lengths[text].sum())
        steps, distinct = pd.factorize(np.array(list(chain.from_iterable(routings)), dtype=object))
        row, text = np.repeat([row, text], lengths[text], axis=1)
        place = np.arange(len(row)) - row.searchsorted(row)
        text = steps[(lengths.cumsum() - lengths)[text] + place]
        texts = distinct.tolist()
    check_size(table.source, len(row))
    names, times = machine_names(texts, request)
    if "0" in names and len(holders) > 1 and (position >= 0).all() and not request.verbatim:
        is_zero = position == names.index("0")
        if (is_zero[:, 1:] >= is_zero[:, :-1]).all():  # The zeros only fill up the rows.
            names[names.index("0")] = ""
    # Of two spellings of a name, the more frequent is kept. The blank comes first.
    order = np.argsort(-np.bincount(text, minlength=len(names)), kind="stable")
    same, (_, *machines) = same_names(["", *(names[at] for at in order)], request.verbatim)
    visits = pd.DataFrame(
        {"row": row, "place": place, "machine": same[order.argsort() + 1][text] - 1}
    )
    unit = ""
    if times and ("time" not in request.named or "time" in request.in_place):
        values, unit = parse_spans(times, table)
        visits["time"] = values[text]
    return visits[visits["machine"] >= 0], machines, unit


def _times(table: AssignedTable, role: str, visits: pd.DataFrame) -> tuple[Floats, str]:
    """The time or the set-up of each operation, and its unit."""
    column, *others = table[role]
    row = visits["row"].to_numpy()
    place = visits["place"].to_numpy()
    if table.layout == "operations" or others:
        position, texts = table.distinct(table.roles[role])
        position = np.where(place <= len(others), position[row, place.clip(max=len(others))], -1)
        if role == "time":
            table.take(row).columns[column.at].require(role, is_missing=position < 0)
    else:
        listed = []
        for at, n_steps in zip(*np.unique(row, return_counts=True), strict=True):
            cell = table.texts[column.codes[at]]
            options = [[cell], *(pattern.findall(cell) for pattern in _LISTED_TIMES)]
            fitting = [times for times in options if cell and len(times) == n_steps]
            if not fitting:
                raise column.error(
                    at,
                    f"the times do not fit a routing of {counted(n_steps, 'step')}. "
                    "Give one time for each step.",
                )
            listed += fitting[0]
        position, texts = same_names(listed, verbatim=True)
    with table.locating(table.roles[role]):
        values, unit = parse_spans([*texts, "0"], table, column.title)  # A blank set-up is 0.
    return values[position], unit


def _refuse_figures(table: AssignedTable, visits: pd.DataFrame, machines: Texts) -> None:
    """Refuse machines that are really routings, step numbers or times."""
    other = offer("machine", "to name the column of machines")
    if not all(is_numeric(name) or is_span(name) for name in machines):
        return
    values = np.array(list(map(as_number, machines)))
    low = values.min()
    step = visits.groupby("route").cumcount() + 1
    counts_up = low in (1, 10) and (values[visits["machine"]] == step * low).all()
    if counts_up and 1 < step.max() < len(step):
        raise BadText(
            machines[0],
            "the machines of every part count up, so they look like step numbers.",
            other,
            VERBATIM,
        )
    are_times = not "".join(machines).isdecimal()
    if table.layout == "operations":
        are_times = any(map(is_span, machines))
    elif table.layout == "steps" and not are_times and "0" not in {name[0] for name in machines}:
        spread = np.ptp(values) / max(np.gcd.reduce((values - low).astype(int)), 1)
        is_sparse = values.max() >= 4 * low and spread > max(_MOST_SPARSE, 2 * len(values))
        are_times = is_sparse or bool(re.search(rf"\({UNIT}\)", table["machine"][0].title))
    if are_times:
        raise BadText(
            machines[0],
            "values such as {} look like times, and not like machines.",
            offer("layout", "if each column is a machine", "matrix"),
            other,
            VERBATIM,
        )
