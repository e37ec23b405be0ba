"""Ranking the ways to read a table: which column holds the parts, and which the machines.

Each reading collects points for the signs of a shop that it shows. A part's rows stand together
and name different machines, and a machine serves many parts. A known word in a header counts for
about as much as two such signs, so it settles a close case and cannot rescue an absurd one.
"""

from collections import Counter
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from ....shop.operations import Ints
from .. import headers
from ..headers import Wanted
from ..layouts.groups import changes, has_holes, pair_codes
from ..layouts.routings import likely_steps
from ..layouts.step_numbers import Count
from ..table import Table
from ..vocabulary import sounds_like_a_machine
from .content import Column, columns_in

# The points for a header's topic. Any other known topic counts against the column.
_PART_TOPICS = {"part": 4, "order": 4, "routing": 1, "description": 0, None: 0}
_MACHINE_TOPICS = {"machine": 4, "operation": 1, "family": 0, "description": 0, None: 0}
_ROUTING_TOPICS = {"routing": 4, "machine": 4, "step": 4, "operation": 3, None: 0}
_OTHER_TOPIC = -3
_AMOUNTS = ("quantity", "time", "setup", "money or size")  # numbers under these are never names

# The points for each sign, where it is shown in full.
_POINTS = {
    "stands first": 0.5,  # parts are mostly on the left; this only breaks ties
    "is a code": 1.5,  # P-100 is a better name than its description
    "are amounts": -3,  # 5, 120 and 36 are quantities or times
    "are numbers": -1,  # of two columns that could be the machines, words are the likelier
    "rows stand together": 3,
    "has steps": 4,  # another column counts 10, 20, 30 through each part's rows
    "are steps": -5,  # the machines' column is that column
    "parts move": 2,  # a part has several machines
    "visits once": 1.5,  # a part seldom has a machine twice, but often a shift or a status
    "does not come back": 3,  # in a log it may stay on a machine, but workers come and go
    "serves several parts": 3,
    "one long route": 4,  # in place of the two signs above, if there is only one part
    "enough machines": 2,  # a column of two or three values is more likely a status
    "too many machines": -3,
    "more parts than machines": 0.5,
    "sound like machines": 3,
    "one row for each part": 8,  # in the layouts that have a whole routing in a row
    "clear separator": 3,  # an arrow or a comma, where spaces and hyphens are also in names
    "steps recur": 4,  # different routings have machines in common
    "steps change places": 4,  # unlike the pieces of a code such as GEAR-100-A
    "numbered columns": 3,
}
_LEAST_POINTS = 12  # a reading with fewer is not worth showing

_RANKED_ROWS = 50_000
_SAMPLE_ROWS = 200  # these show whether columns are steps
_PARTS_TRIED = 8  # this many of the likeliest columns of parts are paired with every other column
_LEAST_FILLED = 0.5  # the share of the rows that must have a machine or a routing
_LEAST_MOVING = 0.25  # the share of the rows that must belong to parts with several machines
_LEAST_RECURRING = 0.25  # the share of the steps whose machine is in another routing too
_FEW_ROUTES = 3  # so few may have no machine in common
_ENOUGH_MACHINES = 8
_TOO_MANY_MACHINES = 300
_MOSTLY = 0.8


class Candidate(NamedTuple):
    """A way to read a table, as arguments of `read_shop`."""

    points: float
    arguments: dict[str, Any]


def rank_readings(table: Table, wanted: Wanted) -> list[Candidate]:
    """The ways to read the rows under a header, the likeliest first. Named columns are kept."""
    if len(table) < 2 or headers.is_from_to_list(table):
        return []
    has_units = not any(map(headers.key, table.line(0)))  # a row such as [-], [pcs], [min]
    columns = columns_in(table.take(slice(int(has_units), _RANKED_ROWS)))
    parts = sorted(_open_to("part", columns, wanted), key=_points_as_part, reverse=True)
    machines = [] if wanted.get("routing") else _open_to("machine", columns, wanted)
    routings = [] if wanted.get("machine") else _open_to("routing", columns, wanted)
    numbered = _numbered_columns(table)
    parts = [part for part in parts if part.position not in numbered or "part" in wanted]
    single = [column for column in machines if column.position not in numbered]
    candidates: list[Candidate] = []
    for part in parts[:_PARTS_TRIED]:
        candidates += _with_operations_in_rows(part, single, columns)
        candidates += _with_routings_in_cells(part, routings)
        if not wanted.get("routing"):
            candidates += _with_steps_in_columns(part, machines)
    likely = [candidate for candidate in candidates if candidate.points >= _LEAST_POINTS]
    return sorted(likely, key=lambda candidate: -candidate.points)


def _numbered_columns(table: Table) -> set[int]:
    """The columns that belong together, as Op 1, Op 2 and Op 3 do.

    If all are numbered, as Field1 and Field2 are, the numbers say nothing.
    """
    families = headers.families(table.header).values()
    return {c for family in families if 2 < len(family) < table.width for c in family}


def _open_to(role: str, columns: list[Column], wanted: Wanted) -> list[Column]:
    """The column that the user named for a role, or else all those that could hold names."""
    if not columns:
        return []
    header = columns[0].table.header
    if role in wanted:
        named = headers.named_columns(header, wanted[role])
        return [column for column in columns if column.position in named]
    taken = [c for name in wanted.values() for c in headers.named_columns(header, name)]
    return [
        column
        for column in columns
        if column.position not in taken and not column.holds_dates
        if not column.holds_fractions or column.topic == role
        if not (column.holds_numbers and column.topic in _AMOUNTS)
    ]


def _total(signs: dict[str, float]) -> float:
    """The points for some signs, each of which is shown to a degree from 0 to 1."""
    return float(sum(_POINTS[sign] * degree for sign, degree in signs.items()))


def _points_as_part(column: Column) -> float:
    signs = {
        "stands first": 1 / (1 + column.position),
        "is a code": 1 / column.n_words,
        "are amounts": column.holds_amounts,
        "are numbers": column.holds_numbers / 2,
        "sound like machines": -column.machine_words / 2,
        "rows stand together": column.togetherness,
    }
    return _PART_TOPICS.get(column.topic, _OTHER_TOPIC) + _total(signs)


# One operation per row


def _with_operations_in_rows(
    part: Column, machines: list[Column], columns: list[Column]
) -> Iterator[Candidate]:
    if part.n_values == len(part.labels) or part.labels[:2].max() < 0:
        return
    steps = step_columns_of(part.groups, [column for column in columns if column is not part])
    for machine in machines:
        if machine is part or machine.filled < _LEAST_FILLED:
            continue
        signs = _signs_of_operations(part.groups, machine)
        if signs["parts move"] < _LEAST_MOVING or machine.n_values < 2:
            continue
        signs["has steps"] = any(column is not machine for column in steps)
        signs["are steps"] = machine in steps[:1]
        points = _points_as_part(part) + _points_as_machine(machine) + _total(signs)
        yield Candidate(points, {"part": part.title, "machine": machine.title})


def _points_as_machine(column: Column) -> float:
    enough = min(_ENOUGH_MACHINES, max(2, len(column.labels) / 2))
    signs = {
        "are amounts": column.holds_amounts,
        "are numbers": column.holds_numbers,
        "sound like machines": min(1, 2 * column.machine_words),
        "enough machines": min(1, np.log(column.n_values) / np.log(enough)),
        "too many machines": column.n_values > _TOO_MANY_MACHINES,
    }
    return _MACHINE_TOPICS.get(column.topic, _OTHER_TOPIC) + _total(signs)


def _signs_of_operations(parts: Ints, column: Column) -> dict[str, float]:
    """How much the rows look like the operations of these parts, on the machines in `column`."""
    given = column.labels >= 0
    part = parts[given]
    machine = column.labels[given]
    first_visits = np.unique(pair_codes(part, machine), return_index=True)[1]
    machines_of_part = np.bincount(part[first_visits])
    parts_of_machine = np.bincount(machine[first_visits])
    if not parts.any():  # a single long route, as in a wafer fab, must come back to its machines
        comes_back = (np.bincount(machine)[machine] > 1).mean()
        return {"parts move": 1, "serves several parts": comes_back, "one long route": comes_back}
    by_part = np.argsort(part, kind="stable")
    n_stays = (np.diff(pair_codes(part, machine)[by_part]) == 0).sum()
    return {
        "does not come back": len(first_visits) / (len(part) - n_stays),
        "parts move": (machines_of_part[part] > 1).mean(),
        "visits once": len(first_visits) / len(part),
        "serves several parts": (parts_of_machine[machine] > 1).mean(),
        "more parts than machines": parts.max() + 1 > column.n_values,
    }


def step_columns_of(parts: Ints, columns: list[Column]) -> list[Column]:
    """The columns that count through each part's rows. Those that rise in the file come first."""
    rising = {}
    for column in columns:
        if column.as_steps is None:
            continue
        count = Count(column.as_steps, parts)
        if not len(count.rises) or len(count.rises) < _MOSTLY * len(count.gaps):
            continue
        share = (changes(parts, column.as_steps) > 0).mean()
        if count.is_regular or (count.starts_alike and share >= _MOSTLY):
            rising[column] = share + (column.topic == "step") - (column.topic == "machine")
    return sorted(rising, key=lambda column: -rising[column])


# One routing per row


def _points_for_one_row_each(part: Column) -> float:
    """A part has one row, or a few if it has alternative routes."""
    signs = {"one row for each part": part.n_values / len(part.labels)}
    return (
        _points_as_part(part) - _total({"rows stand together": part.togetherness}) + _total(signs)
    )


def _with_routings_in_cells(part: Column, routings: list[Column]) -> Iterator[Candidate]:
    for column in routings:
        if column is part or column.filled < _LEAST_FILLED:
            continue
        routes, is_clear = likely_steps(column.texts)
        if np.mean([len(route) > 1 for route in routes]) < _LEAST_FILLED:
            continue
        signs = _signs_of_routes(routes) | {"clear separator": is_clear}
        are_few = is_clear and len(routes) <= _FEW_ROUTES
        if signs["steps recur"] < _LEAST_RECURRING and not are_few:
            continue
        points = _ROUTING_TOPICS.get(column.topic, _OTHER_TOPIC) + _total(signs)
        arguments = {"part": part.title, "routing": column.title}
        yield Candidate(_points_for_one_row_each(part) + points, arguments)


def _signs_of_routes(routes: list[list[str]]) -> dict[str, float]:
    """How much some lists of names look like routings."""
    visits = Counter(name for route in routes for name in set(route))
    places = Counter(name for _, name in {step for route in routes for step in enumerate(route)})
    recurring = [name for name in visits if visits[name] > 1]
    return {
        "steps recur": sum(visits[name] for name in recurring) / visits.total(),
        "steps change places": sum(places[name] > 1 for name in recurring) / max(len(recurring), 1),
        "sound like machines": sum(map(sounds_like_a_machine, visits)) / len(visits),
    }


# One column per step


def _with_steps_in_columns(part: Column, machines: list[Column]) -> Iterator[Candidate]:
    """The readings in which numbered columns, or columns with names in common, are the steps."""
    others = {column.position: column for column in machines if column is not part}
    families = headers.families(part.table.header).values()
    numbered = [[others[c] for c in family if c in others] for family in families]
    for steps in [*numbered, _with_names_in_common(list(others.values()))]:
        if len(steps) < 2 or _may_be_a_matrix(steps):
            continue
        signs = _signs_of_routes(_rows_of(steps))
        if not signs["steps recur"]:
            continue
        signs["numbered columns"] = steps in numbered
        signs["are numbers"] = steps[0].holds_numbers
        arguments = {"part": part.title, "layout": "steps"}
        if steps in numbered and len(numbered) > 1:
            arguments["machine"] = steps[0].title
        points = _ROUTING_TOPICS.get(steps[0].topic, _OTHER_TOPIC) + _total(signs)
        yield Candidate(_points_for_one_row_each(part) + points, arguments)


def _may_be_a_matrix(steps: list[Column]) -> bool:
    """Whether columns hold numbers with zeros or gaps among them, or amounts such as times."""
    if not all(step.holds_numbers for step in steps):
        return False
    has_gaps = has_holes(np.column_stack([step.labels >= 0 for step in steps]))
    return has_gaps or any(step.holds_amounts or "0" in step.texts for step in steps)


def _with_names_in_common(columns: list[Column]) -> list[Column]:
    """The columns of words that have a good part of their values in common with another."""
    columns = [column for column in columns if not column.holds_numbers]
    n_columns = Counter(text for column in columns for text in column.texts)
    return [
        column
        for column in columns
        if np.mean([n_columns[text] > 1 for text in column.texts]) >= _LEAST_MOVING
    ]


def _rows_of(steps: list[Column]) -> list[list[str]]:
    """The first rows of some columns, without their blanks."""
    table = steps[0].table
    lines = map(table.line, range(min(len(table), _SAMPLE_ROWS)))
    return [[line[step.position] for step in steps if line[step.position]] for line in lines]
