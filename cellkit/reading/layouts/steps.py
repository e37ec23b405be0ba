"""The layouts with one route per row: in one cell, or with a column for each step."""

import re

import numpy as np
import pandas as pd

from ...errors import InputError
from ...helpers.wording import counted, listing
from ...shop.operations import Floats, Ints
from .. import headers
from ..headers import Wanted, hints
from ..table import RETYPE, TIMES, Table, text_of
from ..values import Reading, durations, is_filler, is_numeric
from .found import Found, find_columns, has_holes, own_quantities, refuse_overflow
from .identity import find_routes, from_above, name_split
from .order import labelled_steps
from .routings import has_steps, split_routings

_BETWEEN_TIMES = r"\s+(?=[\d.,])|(?<![eE])[-–—]|[=>→⇒;|/\[\]]"


def read_routings(table: Table, wanted: Wanted, reading: Reading) -> Found:
    """One routing per row, in one cell."""
    columns = find_columns(table, wanted, reading)
    found = headers.candidates(table, "routing", wanted)
    if len(found) > 1:  # route numbers are not the routing, nor are operations beside machines
        found = [c for c in found if any(map(has_steps, table.distinct(c)[1]))] or found
        if any(re.match("op|proc", headers.key(table.header[c])) for c in found):
            found = [c for c in found if hints(table.header[c], "machine")] or found
    column = headers.column(table, "routing", wanted, found) or 0
    repeats = len(table.texts(columns["part"])) < len(table)
    like_steps = repeats or (len(table) > 1 and table.texts(column) in (["1"], ["10"]))
    if like_steps and "routing" not in wanted and labelled_steps(table, column) is not None:
        raise headers.unrecognized(table, wanted)  # these are step numbers
    columns["routing"] = column
    refuse_overflow(table, column)
    table.require(table.codes[:, column] == 0, column, "routing")
    machines, machine, row = split_routings(table, column, reading)
    times = _listed_times(table, row, reading) if "time" in columns else None
    read = Found("one routing per row", machines, [], machine, row, times=times)
    return _with_parts(read, table, wanted, reading)


def read_step_columns(table: Table, wanted: Wanted, reading: Reading) -> Found:
    """One routing per row, with a column for each step."""
    timed = named_family(table, wanted.get("time"))
    columns = find_columns(table, {**wanted, "time": False} if timed else wanted, reading)
    steps = step_columns(table, wanted) or [
        c for c, title in enumerate(table.header) if title and c not in columns.values()
    ]
    if not steps:
        raise headers.unrecognized(table, wanted)
    refuse_overflow(table, max(steps))
    if (used := table.codes[:, [*columns.values(), *steps]].any(axis=1)).any():
        table = table.take(used)  # without the rows that hold only a remark
    cells = np.empty((len(table), len(steps)), dtype=object)
    for k, column in enumerate(steps):
        index, names = table.names(column)
        names = [re.sub(r"^(\d+)\.0$|^[-–—]$", r"\1", name) for name in names]  # pandas writes 4.0
        cells[:, k] = np.array([*names, ""], dtype=object)[index]
    columns |= {f"step {position}": column for position, column in enumerate(steps, 1)}
    _clear_fillers(cells, reading)
    table.require((cells == "").all(axis=1), steps[0], "routing")
    row, position = np.nonzero(cells != "")
    machine, machines = pd.factorize(cells[row, position])
    times = _listed_times(table, row, reading) if "time" in columns else None
    if timed:
        if len(timed) <= position.max():
            k = int(position.argmax())
            raise table.error(row[k], steps[position[k]], "this step has no column of times.")
        columns |= {f"time {k}": column for k, column in enumerate(timed, 1)}
        times = durations(table.of_cells(row, np.take(timed, position)), 0, reading)
    found = Found("one column per step", [*machines], [], machine, row, times=times)
    return _with_parts(found, table, wanted, reading)


def named_family(table: Table, name: object) -> list[int]:
    """The numbered columns that the user means by one of their titles, or by what they share."""
    if not isinstance(name, str):
        return []
    stems = headers.families(table.header)
    stem = next(iter(headers.families([name])), headers.key(name))
    return columns if len(columns := stems.get(stem, [])) > 1 else []


def step_columns(table: Table, wanted: Wanted) -> list[int]:
    """The numbered columns that hold the machines, and not the operations' names or times."""
    if named := named_family(table, wanted.get("machine")):
        return named
    stems = headers.families(table.header)
    longest = max(map(len, stems.values()), default=0)
    taken = headers.candidates(table, "quantity", wanted) + named_family(table, wanted.get("time"))
    stems = {s: c for s, c in stems.items() if len(c) >= min(2, longest) and c[0] not in taken}

    def numeric(stem: str) -> bool:
        return all(map(is_numeric, table.texts(stems[stem][0], 20)))

    def counts_steps(stem: str) -> bool:
        return numeric(stem) and all(len(table.texts(c, 20)) < 2 for c in stems[stem])

    for keep in (
        lambda s: not hints(s, "duration", "amount", "remark"),
        lambda s: hints(s, "machine") or any("machine" in headers.roles(s[k:]) for k in range(10)),
        lambda s: not counts_steps(s),
        lambda s: headers.says_step(s) or not numeric(s),
    ):
        stems = {stem: stems[stem] for stem in filter(keep, stems)} or stems
    titles = [table.header[columns[0]] for columns in stems.values()]
    if len(titles) > 1 and not all(hints(stem, "machine") for stem in stems):
        raise InputError(
            f"{table.source}: the machines could be in the columns that start with "
            f"{listing(titles, quote=True)}. Pass the right one as machine=.",
            machine=titles,
        )
    return next(iter(stems.values()), [])


def _clear_fillers(cells: np.ndarray, reading: Reading) -> None:
    """Blank what stands for no step: a word like N/A, or 0, -1 or NA that only pads rows' ends."""
    names, padding = pd.unique(cells.ravel()).tolist(), ("0", "-1", "NA")
    worded = not any(name.isdecimal() and name != "0" for name in names)
    for name in (n for n in names if (n in padding or is_filler(n)) and not reading.verbatim):
        here = cells == name
        pads = not has_holes(~here) and not here[:, 0].any() and ("" not in names or name == "NA")
        if pads or name not in padding or (name == "0" and worded):
            reading.notes.append(f"{name!r} is read as no step.")
            cells[here] = ""


def _with_parts(found: Found, table: Table, wanted: Wanted, reading: Reading) -> Found:
    """`found` for operations that know only their rows, with parts, routes and quantities."""
    columns = reading.columns
    part, found.parts = table.names(columns["part"])
    part = from_above(part) if wanted.get("alternative") else part
    table.require(part < 0, columns["part"], "part")
    rows, steps = np.arange(len(part)), np.zeros(len(part))
    if len(found.parts) < len(part) and "alternative" not in wanted:
        name_split(table, part, found.parts, None, rows, steps, reading)
    route, found.routes = find_routes(table, part, steps, wanted, reading)
    for k in np.flatnonzero(np.bincount(route) > 1).tolist():
        raise table.error(
            route == k,
            columns["part"],
            f"part {found.parts[part[route == k][0]]!r} has more than one routing. Keep one row, "
            "or give each a name of its own. Pass alternative=True to choose among them.",
            alternative=[True],
        )
    found.op_route = route[found.op_route]
    found.quantity = own_quantities(table, part, found.parts, reading)
    return found


def _listed_times(table: Table, row: Ints, reading: Reading) -> Floats:
    """The times that stand in one cell, as 96-36-72, for operations in these rows."""
    column, texts = reading.columns["time"], []
    table.require(table.codes[:, column] == 0, column, "time")
    cells = table.values[table.codes[:, column]]
    for k, (value, steps) in enumerate(zip(cells, np.bincount(row).tolist(), strict=True)):
        text = text_of(value)
        if isinstance(value, TIMES) and steps > 1:
            raise table.error(k, column, f"Excel made the date {text} of these times. {RETYPE}")
        pieces = [piece for piece in re.split(_BETWEEN_TIMES, text) if piece.strip(", ")]
        if len(pieces) < steps:  # then its commas are no decimal marks
            pieces = re.findall(r"[^,]+", ",".join(pieces))
        if len(pieces) != steps or re.match("[-−]", text):
            message = f"{text!r} does not fit a routing of {counted(steps, 'step')}."
            raise table.error(k, column, f"{message} Give each step a time of 0 or more.")
        texts += [piece.strip(", ") for piece in pieces]
    return durations(table.of_cells(row, column, texts), 0, reading)
