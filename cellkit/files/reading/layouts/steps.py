"""The layouts with one route per row: in one cell, or with a column for each step."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from ....messages import Change, Do
from ....shop.operations import Floats, Ints
from ....wording import counted, listing
from .. import headers
from ..header_rows import refuse_overflow
from ..headers import UnclearColumns, Wanted, hints
from ..state import Reading
from ..table import RETYPE, TIMES, Table, text_of
from ..values import durations, is_filler, is_numeric
from .columns import find_columns, read_part_columns, without_blanks
from .found import Found
from .groups import from_above, has_holes
from .identity import PartRows, find_routes, join_route_names, name_split
from .routings import has_steps, split_routings
from .step_numbers import labelled_steps

_BETWEEN_TIMES = re.compile(r"\s+(?=[\d.,])|(?<![eE])[-–—]|[=>→⇒;|/\[\]]")
_PADDING = ("0", "-1", "NA")  # these may be machines, unless they only fill up the ends of rows
_TIME_ROLES = {"time": "time", "setup": "set-up"}  # each with its name in a message
_SAMPLE = 20  # this many cells show what a column holds


def read_routings(table: Table, wanted: Wanted, reading: Reading) -> Found:
    """One routing per row, in one cell."""
    columns = find_columns(table, wanted, reading)
    column = _routing_column(table, wanted)
    if "routing" not in wanted and _holds_step_numbers(table, column, columns["part"]):
        raise headers.unrecognized(table, wanted)
    columns["routing"] = column
    refuse_overflow(table, column)
    table = _without_blank_routings(table, table.codes[:, column] == 0, column, wanted, reading)
    machines, machine, row = split_routings(table, column, reading)
    found = Found("one routing per row", machines, [], machine, row, table.rows)
    found.times = _listed_times(table, "time", row, reading)
    found.setups = _listed_times(table, "setup", row, reading)
    return _with_parts(found, table, wanted, reading)


def _routing_column(table: Table, wanted: Wanted) -> int:
    """The column of routings. Route numbers are not it, nor are operations beside machines."""
    found = headers.candidates(table, "routing", wanted)
    if len(found) > 1:
        found = [c for c in found if any(map(has_steps, table.distinct(c)[1]))] or found
        if any(re.match("op|proc", headers.key(table.header[c])) for c in found):
            found = [c for c in found if hints(table.header[c], "machine")] or found
    return headers.column(table, "routing", wanted, found) or 0


def _holds_step_numbers(table: Table, column: int, part: int) -> bool:
    """Whether a column such as "Sequence" numbers the steps, and is no routing."""
    parts_repeat = len(table.texts(part)) < len(table)
    all_are_first = len(table) > 1 and table.texts(column) in (["1"], ["10"])
    return (parts_repeat or all_are_first) and labelled_steps(table, column) is not None


def _without_blank_routings(
    table: Table, blank: np.ndarray, column: int, wanted: Wanted, reading: Reading
) -> Table:
    """The rows that have a routing. A part's name is not lost with a row that is skipped."""
    kept = without_blanks(table, blank, column, reading)
    if kept.all():
        return table
    codes = table.codes.copy(order="K")
    if wanted.get("alternative"):
        part = reading.columns["part"]
        codes[:, part] = from_above(codes[:, part] - 1) + 1
    return replace(table, codes=codes).take(kept)


def read_step_columns(table: Table, wanted: Wanted, reading: Reading) -> Found:
    """One routing per row, with a column for each step."""
    families = {role: named_family(table, wanted.get(role)) for role in _TIME_ROLES}
    in_one_column = {**wanted, **{role: False for role in families if families[role]}}
    columns = find_columns(table, in_one_column, reading)
    steps = step_columns(table, wanted) or [c for c in reading.free(table) if table.header[c]]
    if not steps:
        raise headers.unrecognized(table, wanted)
    refuse_overflow(table, max(steps))
    columns |= {f"step {position}": column for position, column in enumerate(steps, 1)}
    is_data = table.codes[:, list(columns.values())].any(axis=1)
    if is_data.any():
        reading.leave_out(table, ~is_data, "with only a remark")
        table = table.take(is_data)

    cells = _machine_cells(table, steps, reading)
    blank = (cells == "").all(axis=1)
    table = _without_blank_routings(table, blank, steps[0], wanted, reading)
    cells = cells[~blank]
    row, position = np.nonzero(cells != "")
    machine, machines = pd.factorize(cells[row, position])

    def times(role: str) -> Floats | None:
        family = families[role]
        if not family:
            return _listed_times(table, role, row, reading)
        if len(family) <= position.max():
            k = int(position.argmax())
            fact = f"this step has no column of {_TIME_ROLES[role]}s."
            raise table.error(row[k], steps[position[k]], fact, Do("Add one."))
        columns.update({f"{role} {k}": column for k, column in enumerate(family, 1)})
        return _times_in(table.of_cells(row, np.take(family, position)), role, reading)

    found = Found("one column per step", list(machines), [], machine, row, table.rows)
    found.times = times("time")
    found.setups = times("setup")
    return _with_parts(found, table, wanted, reading)


def named_family(table: Table, name: object) -> list[int]:
    """The numbered columns that the user means by one of their titles, or by what they share."""
    if not isinstance(name, str):
        return []
    stem = next(iter(headers.families([name])), headers.key(name))
    columns = headers.families(table.header).get(stem, [])
    return columns if len(columns) > 1 else []


def step_columns(table: Table, wanted: Wanted) -> list[int]:
    """The numbered columns that hold the machines, and not the operations' names or times."""
    named = named_family(table, wanted.get("machine"))
    if named:
        return named
    stems = _open_families(table, wanted)
    for test in (_is_no_amount, _says_machine, _is_no_step_number, _says_step_or_has_words):
        passed = {stem: stems[stem] for stem in stems if test(table, stem, stems[stem])}
        stems = passed or stems
    if len(stems) > 1 and not all(hints(stem, "machine") for stem in stems):
        titles = [table.header[columns[0]] for columns in stems.values()]
        raise UnclearColumns(
            f"{table.source}: the machines could be in the columns that start with "
            f"{listing(titles, quote=True)}.",
            Change("set", "machine", titles, "to choose"),
        )
    return next(iter(stems.values()), [])


def _open_families(table: Table, wanted: Wanted) -> dict[str, list[int]]:
    """The families of numbered columns that have no other role. A lone column is a last resort."""
    stems = headers.families(table.header)
    shortest = min(2, max(map(len, stems.values()), default=0))
    taken = headers.candidates(table, "quantity", wanted)
    for role in _TIME_ROLES:
        taken += named_family(table, wanted.get(role))
    return {
        stem: columns
        for stem, columns in stems.items()
        if len(columns) >= shortest and columns[0] not in taken
    }


def _is_no_amount(table: Table, stem: str, columns: list[int]) -> bool:
    """Rules out Time 1, Time 2 and Note 1, Note 2."""
    return not hints(stem, "duration", "amount", "remark")


def _says_machine(table: Table, stem: str, columns: list[int]) -> bool:
    """Prefers Machine 1 and Op 1 Resource to Op 1."""
    endings = [stem[start:] for start in range(10)]
    return hints(stem, "machine") or any("machine" in headers.roles(end) for end in endings)


def _is_no_step_number(table: Table, stem: str, columns: list[int]) -> bool:
    """Rules out a column Op 1 that always holds 10, beside a column Op 2 that always holds 20."""
    varies = any(len(table.texts(column, _SAMPLE)) > 1 for column in columns)
    return varies or not _holds_numbers(table, columns[0])


def _says_step_or_has_words(table: Table, stem: str, columns: list[int]) -> bool:
    """Rules out numbers under titles that say nothing."""
    return headers.says_step(stem) or not _holds_numbers(table, columns[0])


def _holds_numbers(table: Table, column: int) -> bool:
    return all(map(is_numeric, table.texts(column, _SAMPLE)))


def _machine_cells(table: Table, steps: list[int], reading: Reading) -> np.ndarray:
    """The names in the columns of steps, with "" wherever there is no step."""
    cells = np.empty((len(table), len(steps)), dtype=object)
    for position, column in enumerate(steps):
        index, names = table.names(column)
        names = [re.sub(r"^(\d+)\.0$|^[-–—]$", r"\1", name) for name in names]  # pandas writes 4.0
        cells[:, position] = np.array([*names, ""], dtype=object)[index]
    if not reading.verbatim:
        names = pd.unique(cells.ravel()).tolist()
        for name in names:
            if _means_no_step(name, names, cells):
                reading.notes.append(f"{name!r} is read as no step.")
                cells[cells == name] = ""
    return cells


def _means_no_step(name: str, names: list[str], cells: np.ndarray) -> bool:
    """Whether a name is a word like N/A, or a 0, -1 or NA that only fills up the ends of rows."""
    if name not in _PADDING:
        return is_filler(name)
    if name == "0" and not any(other.isdecimal() and other != "0" for other in names):
        return True
    here = cells == name
    only_at_ends = not has_holes(~here) and not here[:, 0].any()
    return only_at_ends and ("" not in names or name == "NA")


def _with_parts(found: Found, table: Table, wanted: Wanted, reading: Reading) -> Found:
    """`found` for operations that know only their rows, with parts, routes and quantities."""
    column = reading.columns["part"]
    part, found.parts = table.names(column)
    if wanted.get("alternative"):
        part = from_above(part)
    table.require(part < 0, column, "part")
    steps = np.zeros(len(part))  # each row starts a route
    if len(found.parts) < len(part):
        table = join_route_names(table, part, steps, reading)
        if "alternative" not in wanted:
            rows = PartRows(part, found.parts, None, steps, np.arange(len(part)))
            name_split(table, rows, reading)
    route, found.routes = find_routes(table, part, steps, wanted, reading)
    repeated = np.flatnonzero(np.bincount(route) > 1)
    if len(repeated):
        same = route == repeated[0]
        raise table.error(
            same,
            column,
            f"part {found.parts[part[same][0]]!r} has more than one routing.",
            Do("Keep one row, or give each a name of its own."),
            Change("set", "alternative", [True], "to choose among them"),
        )
    found.op_route = route[found.op_route]
    read_part_columns(found, table, part, reading)
    return found


def _listed_times(table: Table, role: str, row: Ints, reading: Reading) -> Floats | None:
    """The times or set-ups that stand in one cell, as 96-36-72, for operations in these rows."""
    if role not in reading.columns:
        return None
    column = reading.columns[role]
    if role == "time":
        table.require(table.codes[:, column] == 0, column, role)
    texts = []
    for k, n_steps in enumerate(np.bincount(row).tolist()):
        texts += _pieces(table, k, column, n_steps)
    return _times_in(table.of_cells(row, column, texts), role, reading)


def _pieces(table: Table, row: int, column: int, n_steps: int) -> list[str]:
    """A cell cut into one time for each step."""
    value = table.values[table.codes[row, column]]
    text = text_of(value)
    if not text:
        return [""] * n_steps
    if isinstance(value, TIMES) and n_steps > 1:
        raise table.error(row, column, f"Excel made the date {text} of these times.", Do(RETYPE))
    pieces = [piece for piece in _BETWEEN_TIMES.split(text) if piece.strip(", ")]
    if len(pieces) < n_steps:  # then its commas are no decimal marks
        pieces = re.findall(r"[^,]+", ",".join(pieces))
    if len(pieces) != n_steps or re.match("[-−]", text):
        fact = f"{text!r} does not fit a routing of {counted(n_steps, 'step')}."
        raise table.error(row, column, fact, Do("Give each step a time of 0 or more."))
    return [piece.strip(", ") for piece in pieces]


def _times_in(cells: Table, role: str, reading: Reading) -> Floats:
    """The times in a table of picked cells. A blank set-up is 0, and a blank time is refused."""
    blank = 0.0 if role == "setup" else None
    return durations(cells, 0, reading, what=_TIME_ROLES[role], blank=blank)
