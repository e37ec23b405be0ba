"""The layouts with a header: an operation per row, a routing per row, or a column per step."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import chain
from typing import Any

import numpy as np
import pandas as pd

from ..errors import InputError
from ..messages import Change, Do, Remedy
from ..shop.building import refuse_large
from ..shop.operations import Floats, Ints
from ..wording import counted
from .columns import filled_down
from .headers import key, titles_of, topic
from .machine_names import VERBATIM, machine_names, same_names, split_routings
from .opening import check_size
from .ordering import (
    JOIN_BOOKINGS,
    elapsed,
    event_rows,
    has_dates,
    moments,
    n_pairs,
    open_at_once,
    pair_codes,
    refuse_log,
    sorted_rows,
    with_clock,
)
from .stages import Columns, Draft, Request
from .tables import BadText, Table, refuse_broken
from .values import MINUTES, UNIT, as_number, is_numeric, is_span, parse_amounts, parse_spans

_ROUNDED = re.compile(r"(?m)^(\d([.,]\d+)?E\+\d\d|\d{6}0{6,})$")
# Titles of columns that tell a part's revisions apart, and its work orders.
_REVISION = re.compile(
    r"altern(?!.*(mach|work|res))|varia|revis|versi|wersj|верси|대체|버전|版本|^valid|^effect|counter$"
    r"|^(rev|ver|plan|plant|site|issue|edition|option|fassung|gamme)(no|nr|id|number)?$"
)
_WORK_ORDER = re.compile(
    r"(order|auftrag|^(wo|mo|job|lot|batch|case|serial|ticket|traveler))(no|nr|num|number|id)?$"
)
_LISTED_TIMES = [re.compile(rf"\d+(?:[{marks}]\d+)*(?: ?{UNIT}\b)?") for marks in (".,:", ".:")]
_MOST_SPARSE = 15  # numbered machines are mostly counted up, so few numbers are left out
_ONE_ROUTE = Change("set", "alternative", [False], "if these rows are one route")


def read_routings(table: Table, columns: Columns, request: Request) -> Draft:
    """The operations of a table, typed and checked."""
    if columns.layout == "operations" or request.named.get("alternative") or columns["alternative"]:
        table = _filled_down(table, columns)
    table = table.visible(request.hidden_rows)
    part, parts = part_names(table, columns["part"], request)
    route, routes = _routes(table, columns, part, request)
    if columns.layout != "operations":
        _refuse_second_routing(table, columns, route, parts, part)
    elif "alternative" not in request.named and not request.verbatim:
        _refuse_mixed_routes(table, columns, part, route, parts, request)
    facts = {
        role: one_each(table, at, part, parts, role, request)
        for role in ("quantity", "lot", "product")
        for at in columns[role]
    }

    holders = columns["routing"] or columns["machine"]
    with table.locating(holders):
        visits, machines, unit = _visits(table, columns, request)
    is_used = np.bincount(visits["row"], minlength=len(table)) > 0
    if not request.skip_blank_machines:
        skip = Change("set", "skip_blank_machines", [True], "to skip such rows")
        _refuse_blank_machines(
            table,
            holders[0],
            ~is_used & ~_names_part_only(table, columns, part, is_used),
            columns,
            skip,
        )
    visits["route"] = route[visits["row"]]
    for role in ("time", "setup"):
        if columns[role]:
            visits[role], own_unit = _times(
                table, columns[role], visits, columns.layout, role, request
            )
            if role == "setup" and unit and own_unit:
                visits[role] *= MINUTES[own_unit] / MINUTES[unit]
            unit = own_unit if role == "time" else unit or own_unit

    notes: list[str] = []
    if columns.layout == "operations" and len(visits):
        visits, notes = _in_order(table.take(is_used), columns, visits, machines, request)
    if not request.verbatim and len(visits):
        with table.locating(holders):
            _refuse_figures(table, columns, visits, machines)
    table = table.without(~is_used, "with no machine")
    unit = "minutes" if columns["start"] else unit
    return Draft(table, columns, machines, parts, visits, routes, facts, unit=unit, notes=notes)


def _filled_down(table: Table, columns: Columns) -> Table:
    """The table in which a blank part is the part above, and goes on with its route."""
    first = columns["part"][0]
    is_blank = table.codes[:, first] == 0
    if not is_blank.any():
        return table
    named = table.codes[~is_blank, first]
    if np.count_nonzero(np.diff(named)) >= len(pd.unique(named)):  # the parts take turns
        return table
    codes = table.codes.copy()
    for at in columns["part"] + columns["alternative"]:
        starts = np.where(is_blank & (codes[:, at] == 0), 0, codes[:, at] + 1)
        codes[:, at] = (filled_down(starts) - 1).clip(0)
    return replace(table, codes=codes)


def part_names(table: Table, columns: Sequence[int], request: Request) -> tuple[Ints, list[str]]:
    """The position of each row's part, and the parts. Several columns are joined into one name."""
    position, texts = table.distinct(columns[0])
    table.require(position < 0, columns[0], "part")
    with table.locating(columns[0]):
        refuse_broken(texts, request.verbatim)
        rounded = None if request.verbatim else _ROUNDED.search("\n".join(texts))
        if rounded:
            raise BadText(
                rounded[0],
                f"Excel seems to have rounded the part number to {rounded[0]}, as it does with "
                "scientific notation, so several parts may have become one.",
                Do("Export the file again, with the column formatted as Text."),
                Change("set", "verbatim", [True], "if it is the part's name"),
            )
    if len(columns) > 1:
        joined = [" ".join(cells).strip() for cells in zip(*map(table.cells, columns), strict=True)]
        position, distinct = pd.factorize(np.array(joined, dtype=object))
        texts = distinct.tolist()
    same, parts = same_names(texts, request.verbatim)
    return same[position], parts


def _routes(
    table: Table, columns: Columns, part: Ints, request: Request
) -> tuple[Ints, list[tuple[int, str]] | None]:
    """The position of each row's route, and the routes with each part's preferred one first."""
    if columns["alternative"]:
        (at,) = columns["alternative"]
        position, texts = table.distinct(at)
        same, names = same_names([*texts, "0" if "1" in texts else "1"], request.verbatim)
        name = same[position]
    elif request.named.get("alternative") is True:
        starts = np.ones(len(table), dtype=bool)
        if columns.layout == "operations":
            if not columns["order"]:
                fact = f"{table.source} has no steps that could start again."
                raise InputError(fact, Change("set", "order"))
            rank = sorted_rows(table, columns["order"], np.zeros_like(part), request)
            step = (~rank[1]).cumsum()[rank[0].argsort()]
            starts = ~(pd.Series(step).groupby(part).diff() > 0).to_numpy()
        name = pd.Series(starts).groupby(part).cumsum().to_numpy() - 1
        names = [str(number + 1) for number in range(name.max() + 1)]
    else:
        return part, None
    route = pair_codes(part, name)
    first = np.unique(route, return_index=True)[1]
    ranks = [as_number(names[own]) for own in name[first]]
    if columns["preference"]:
        ranks = [as_number(table.line(row)[columns["preference"][0]]) for row in first]
    best = first[np.lexsort([np.nan_to_num(ranks, nan=np.inf), part[first]])]
    is_guessed = "alternative" not in request.named and not columns["preference"]
    if is_guessed and columns.layout == "operations" and part.max() + 1 < len(first) == len(table):
        title = table.header[columns["alternative"][0]]
        raise table.error(
            part == np.bincount(part).argmax(),
            columns["alternative"][0],
            "the part could have more than one routing, or this column numbers its steps.",
            Change("set", "order", [title], "if it numbers the steps"),
            Change("set", "alternative", [title], "if it numbers the routes"),
        )
    routes = [(int(part[row]), names[name[row]]) for row in best]
    return route[best].argsort()[route], routes


def _apart(table: Table, columns: Columns, group: Ints) -> list[Remedy]:
    """The remedies by which another column would tell all rows of each group apart."""
    fit = [at for at in columns.free(table) if n_pairs(group, table.codes[:, at]) == len(table)]
    return (
        _by_column(table, columns, min(fit, key=lambda at: len(table.distinct(at)[1])))
        if fit
        else []
    )


def _by_column(table: Table, columns: Columns, column: int) -> list[Remedy]:
    titles = titles_of(table)
    title = titles[column]
    part, own = table.codes[:, columns["part"][0]], table.codes[:, column]
    is_nested = n_pairs(part, own) == len(pd.unique(own))
    whole = title if is_nested else (*(titles[at] for at in columns["part"]), title)
    remedies: list[Remedy] = [
        Change("set", "part", [whole], f"if {title!r} tells work orders apart"),
        Change("set", "alternative", [title], f"if {title!r} tells routes or revisions apart"),
    ]
    return remedies[::-1] if _REVISION.search(key(title)) else remedies


def _refuse_second_routing(
    table: Table, columns: Columns, route: Ints, parts: list[str], part: Ints
) -> None:
    counts = np.bincount(route)
    if counts.max(initial=0) > 1:
        rows = route == counts.argmax()
        one_machine = [
            Change("set", "machine", [table.header[at]], "if each row is one operation")
            for at in columns["routing"]
        ]
        raise table.error(
            rows,
            None,
            f"part {parts[part[rows][0]]!r} has more than one routing.",
            *_apart(table, columns, route),
            Change("set", "alternative", [True], "to read each row as a route"),
            *one_machine,
        )


def _refuse_mixed_routes(
    table: Table, columns: Columns, part: Ints, route: Ints, parts: list[str], request: Request
) -> None:
    """Refuse a table in which another column divides a part's rows into orders or revisions."""
    machine = table.codes[:, columns["machine"][0]]
    has_steps = columns["order"] and not has_dates(table, columns["order"][0])
    for at in columns.free(table):
        title = key(table.header[at])
        is_told = _REVISION.search(title) or _WORK_ORDER.search(title)
        is_open = topic(table.header[at]) in ("", "order") or title in ("status", "run")
        if not (is_told or (is_open and not has_steps and request.bookings is None)):
            continue
        group = pair_codes(route, filled_down(table.codes[:, at]))
        n_groups = np.bincount(route[np.unique(group, return_index=True)[1]])
        rows = np.flatnonzero(n_groups[route] > 1)
        n_split = n_groups[n_groups > 1].sum()
        n_again = len(rows) - n_pairs(route[rows], machine[rows])
        runs_again = n_again >= n_split / 2 and n_pairs(group[rows], machine[rows]) == len(rows)
        is_whole = runs_again and (np.bincount(group)[group[rows]] > 1).all()
        if len(rows) and (is_whole or (is_told and (len(rows) > n_split or n_again))):
            raise table.error(
                route == route[rows[0]],
                at,
                f"part {parts[part[rows[0]]]!r} has several values here, so its rows seem to "
                "belong to several work orders or revisions.",
                *_by_column(table, columns, at),
                _ONE_ROUTE,
            )


def one_each(
    table: Table, column: int, owner: Ints, names: Sequence[str], role: str, request: Request
) -> Any:
    """The one quantity, lot, count or product of each name. Its other rows may be blank."""
    position, texts = table.distinct(column)
    with table.locating(column):
        if role == "product":
            refuse_broken(texts, request.verbatim)
            values: Any = np.array([*map(str, texts), None], dtype=object)
        else:
            values = np.append(parse_amounts(texts, role, request.decimal, table.delimiter), np.nan)
    rows = np.flatnonzero((position >= 0) & (owner >= 0))
    given = np.full(len(names), -1)
    given[owner[rows[::-1]]] = position[rows[::-1]]
    differs = rows[values[position[rows]] != values[given[owner[rows]]]]
    none = [Change("set", role, [False], "to use none")] * (role != "count")
    if len(differs):
        row = differs[0]
        first = rows[owner[rows] == owner[row]][0]
        plural = {"quantity": "quantities", "lot": "lot sizes"}.get(role, f"{role}s")
        both = " and ".join(texts[position[own]].removesuffix(".0") for own in (first, row))
        fact = f"{names[owner[row]]!r} has two {plural}, {both}."
        raise table.error([first, row], column, fact, Do("Give it one."), *none)
    if role == "quantity" and (given < 0).any():
        lacking = given.argmin()
        fact = f"part {names[lacking]!r} has no quantity."
        raise table.error(owner == lacking, column, fact, Do("Fill it in. It may be 0."), *none)
    return values[given]


def _visits(
    table: Table, columns: Columns, request: Request
) -> tuple[pd.DataFrame, list[str], str]:
    """The row, place, machine and any time of each operation, the machines, and the time's unit."""
    position, texts = table.distinct(columns["routing"] or columns["machine"])
    row, place = np.nonzero(position >= 0)
    text = position[row, place]
    if columns["routing"]:
        routings = split_routings(texts, request)
        lengths = np.array(list(map(len, routings)), dtype=int)
        check_size(table.source, lengths[text].sum())
        steps, distinct = pd.factorize(np.array(list(chain.from_iterable(routings)), dtype=object))
        row, text = row.repeat(lengths[text]), text.repeat(lengths[text])
        place = np.arange(len(row)) - row.searchsorted(row)
        text, texts = steps[(lengths.cumsum() - lengths)[text] + place], distinct.tolist()
    check_size(table.source, len(row))
    names, times = machine_names(texts, request)
    is_kept = np.array(list(map(bool, names)), dtype=bool)
    if columns.layout == "steps" and not request.verbatim:
        is_kept &= ~_is_padding(position, names)
    kept = np.flatnonzero(is_kept)
    kept = kept[np.argsort(-np.bincount(text, minlength=len(names))[kept], kind="stable")]
    machine = np.full(len(names), -1)
    machine[kept], machines = same_names([names[at] for at in kept], request.verbatim)
    refuse_large(len(machines))
    visits = pd.DataFrame({"row": row, "place": place, "machine": machine[text]})
    unit = ""
    if times and request.named.get("time") is not False:
        values, unit = parse_spans(
            [time or "0" for time in times], "", request.decimal, table.delimiter
        )
        visits["time"] = values[text]
    return visits[is_kept[text]].reset_index(drop=True), machines, unit


def _is_padding(position: Ints, names: Sequence[str]) -> np.ndarray:
    """Which names only fill up the rows of a table of steps. Any but 0 is asked about."""
    is_padding = np.zeros(len(names), dtype=bool)
    for at in np.unique(position[:, -1]) if (position >= 0).all() else []:
        is_own = position == at
        is_last = (is_own[:, 1:] >= is_own[:, :-1]).all()
        is_padding[at] = is_last and names[at] == "0"
        if is_last and is_own[:, :-1].any() and names[at] not in ("", "0") and len(position) > 1:
            if not names[at].isupper() and not re.search(r"\d", names[at]) and names[at].islower():
                fact = (
                    f"{names[at]!r} only fills up the rows, so it may mean that there is no step."
                )
                raise BadText(names[at], fact, Do("Leave such cells blank."), VERBATIM)
    return is_padding


def _names_part_only(table: Table, columns: Columns, part: Ints, is_used: np.ndarray) -> np.ndarray:
    """Which rows only announce a part, above its operations."""
    has_step = table.codes[:, columns["order"] + columns["time"]].any(axis=1)
    is_first = np.diff(part, prepend=-1) != 0
    starts_all = not (is_first & is_used).any() and columns.layout == "operations"
    return is_first & ~has_step & starts_all & np.isin(part, part[is_used])


def _refuse_blank_machines(
    table: Table, column: int, is_missing: np.ndarray, columns: Columns, skip: Change
) -> None:
    table.require(
        is_missing, column, "machine" if columns.layout == "operations" else "routing", skip
    )


def _times(
    table: Table, holders: list[int], visits: pd.DataFrame, layout: str, role: str, request: Request
) -> tuple[Floats, str]:
    """The time or the set-up of each operation, and its unit."""
    row, place = visits["row"].to_numpy(), visits["place"].to_numpy()
    if layout == "operations" or len(holders) > 1:
        if place.max(initial=0) >= len(holders):
            raise table.error(
                row[place.argmax()], None, "a step has no column of times.", Do("Add one.")
            )
        codes = table.codes[row, np.array(holders)[place]]
        if role == "time":
            table.take(row).require(codes == 0, holders[0], role, Do("A time may be 0."))
        position, used = pd.factorize(codes)
        texts = [text or "0" for text in table.texts[used]]
    else:
        cells = table.cells(holders[0])
        listed: list[str] = []
        for own, n_steps in enumerate(np.bincount(row).tolist()):
            options = [pattern.findall(cells[own]) for pattern in _LISTED_TIMES]
            fitting = [times for times in options if len(times) == n_steps]
            if n_steps and not fitting:
                fact = f"{cells[own]!r:.60} does not fit a routing of {counted(n_steps, 'step')}."
                raise table.error(own, holders[0], fact, Do("Give one time for each step."))
            listed += [cells[own]] if n_steps == 1 else fitting[0] if n_steps else []
        position, distinct = pd.factorize(np.array(listed, dtype=object))
        texts = distinct.tolist()
    with table.locating(holders):
        values, unit = parse_spans(
            texts, table.header[holders[0]], request.decimal, table.delimiter
        )
    return values[position], unit


def _in_order(
    table: Table, columns: Columns, visits: pd.DataFrame, machines: list[str], request: Request
) -> tuple[pd.DataFrame, list[str]]:
    """The operations of a table that has one in each row, in routing order, and notes on them."""
    order, is_tie = sorted_rows(table, columns["order"], visits["route"].to_numpy(), request)
    table, visits = table.take(order), visits.take(order)
    route, machine = visits["route"].to_numpy(), visits["machine"].to_numpy()
    notes = []
    free = columns.free(table)
    holders = {
        role: with_clock(table, columns[role][0], free)
        if len(columns[role]) == 1
        else columns[role]
        for role in ("start", "end")
    }
    start, end = (moments(table, holders[role], request) for role in holders)
    events = (
        event_rows(table, columns, pair_codes(route, machine))
        if len(table) % 2 == 0 and free
        else None
    )
    if events:
        starts, ends = events
        notes.append(
            "The start and the end of each operation have a row each, and are read as one."
        )
        start, end = start[:, starts], (end if columns["end"] else start)[:, ends]
        table, visits = table.take(starts), visits.take(starts)
        route, machine = route[starts], machine[starts]
        is_tie = np.zeros(len(table), dtype=bool)
    if columns["start"]:
        if not (events or columns["end"]):
            raise InputError(
                "The start of the work is given, but not its end.", Change("set", "end")
            )
        visits["time"] = elapsed(table, start, end, (holders["end"] or holders["start"])[-1])
        notes.append("The times are in minutes, from each start to its end.")
        notes += open_at_once(machines, machine, start[0], end[0])

    is_stay = np.diff(machine, prepend=-1) == 0
    twice = is_tie & ~(is_stay & (request.bookings is not None))
    is_timed = columns["order"] and (
        columns["order"] == columns["start"]
        or has_dates(table, columns["order"][0])
        or topic(table.header[columns["order"][0]]) in ("start", "date")
    )
    if twice.any() and not is_timed and not request.bookings:
        row = twice.argmax()
        raise table.error(
            [row - 1, row],
            columns["order"][0],
            "the part has this step twice, as it would with alternative machines, revisions or "
            "work orders.",
            *[JOIN_BOOKINGS] * bool(is_stay[is_tie].all()),
            *_apart(table, columns, (~is_tie).cumsum()),
            Change(
                "set", "alternative", [True], "if a new route starts wherever the steps start again"
            ),
            Do("For alternative machines, keep one of them."),
        )
    if request.bookings is None and not (events or request.verbatim and not is_timed):
        refuse_log(table, route, machine)
    if request.bookings:
        joined = visits.groupby(["route", "machine"], sort=False, as_index=False).sum()
        notes.append(
            "All of an order's rows on one machine are one operation, so "
            f"{counted(len(visits), 'booking')} are read as {counted(len(joined), 'operation')}."
        )
        visits = joined
    return visits, notes


def _refuse_figures(
    table: Table, columns: Columns, visits: pd.DataFrame, machines: list[str]
) -> None:
    """Refuse machines that are really routings, step numbers or times."""
    other = Change("set", "machine", purpose="to name the column of machines")
    if columns.layout == "operations" and visits["route"].is_unique:
        routings = [name for name in machines if re.fullmatch(r"[A-Z]?\d+(-[A-Z]?\d+)+", name)]
        if len({name.count("-") for name in routings}) > 1:
            remedy = Change("set", "routing", [table.header[columns["machine"][0]]])
            raise BadText(routings[0], f"{routings[0]!r} looks like a routing.", remedy, VERBATIM)
    if not all(is_numeric(name) or is_span(name) for name in machines):
        return
    values = np.array(list(map(as_number, machines)))
    step = visits.groupby("route").cumcount().to_numpy() + 1
    counts_up = (values[visits["machine"]] == step * values.min()).all() and values.min() in (1, 10)
    if counts_up and step.max() > 1 and visits["route"].nunique() > 1:
        fact = "the machines of every part count up, so they look like step numbers."
        raise BadText(machines[0], fact, other, VERBATIM)
    are_times = not all(name.isdecimal() for name in machines) and not re.fullmatch(
        r"(\d+\.[1-9] )+", " ".join(machines) + " "
    )
    if columns.layout == "steps":
        are_times |= not all(name.isdecimal() for name in machines) or bool(
            re.search(rf"\({UNIT}\)", table.header[columns["machine"][0]])
        )
        if not are_times and not any(name.startswith("0") for name in machines):
            span = np.ptp(values) / max(np.gcd.reduce(np.diff(np.sort(values)).astype(int)), 1)
            are_times = values.max() >= 4 * values.min() and span > max(
                _MOST_SPARSE, 2 * len(values)
            )
    if are_times:
        name = machines[int(np.argmax([not name.isdecimal() for name in machines]))]
        fact = f"values such as {name!r} look like times, and not like machines."
        matrix = Change("set", "layout", ["matrix"], "if each column is a machine")
        raise BadText(name, fact, *[matrix] * (columns.layout == "steps"), other, VERBATIM)
