"""The layouts with one route per row: in one cell, or with a column for each step."""

import re

import numpy as np
import pandas as pd

from ..helpers.wording import counted
from ..shop.operations import Floats, Ints
from . import headers
from .found import Found, find_columns, has_holes, own_quantities, refuse_overflow
from .headers import Wanted
from .identity import refuse_repeats, routes_of
from .routings import has_steps, split_routings
from .table import RETYPE, TIMES, Table, text_of
from .values import Reading, durations

_BETWEEN_TIMES = r"\s+|(?<![eE])[-–—]|[=>→⇒;|/\[\]]"


def read_routings(table: Table, wanted: Wanted, reading: Reading) -> Found:
    """One routing per row, in one cell."""
    columns = find_columns(table, wanted, reading, "part", "quantity", "time", "alternative")
    found = headers.candidates(table, "routing", wanted)
    if len(found) > 1:  # a column of route numbers is not the routing
        found = [c for c in found if any(map(has_steps, table.distinct(c)[1]))] or found
    column = columns["routing"] = headers.column(table, "routing", wanted, found) or 0
    refuse_overflow(table, column)
    table.require(table.codes[:, column] == 0, column, "routing")
    machines, machine, row = split_routings(table, column, reading)
    times = _listed_times(table, row, reading) if "time" in columns else None
    return _found("one routing per row", table, machines, machine, row, times, reading)


def read_step_columns(table: Table, wanted: Wanted, reading: Reading) -> Found:
    """One routing per row, with a column for each step."""
    columns = find_columns(table, wanted, reading, "part", "quantity", "time", "alternative")
    steps = headers.step_columns(table.header)[0]
    refuse_overflow(table, max(steps))
    cells = np.empty((len(table), len(steps)), dtype=object)
    for position, column in enumerate(steps):
        index, names = table.names(column)
        names = [re.sub(r"^(\d+)\.0$|^[-–—]$", r"\1", name) for name in names]  # pandas writes 4.0
        cells[:, position] = np.array([*names, ""], dtype=object)[index]
    zero = cells == "0"
    if zero.any() and not (cells == "").any() and not has_holes(~zero):
        cells[zero] = ""
        reading.notes.append("Zeros at the end of a row are read as no step.")
    filled = cells != ""
    table.require(~filled.any(axis=1), steps[0], "routing")
    columns |= {f"step {position}": column for position, column in enumerate(steps, 1)}
    machine, machines = pd.factorize(cells[filled])
    row = np.nonzero(filled)[0]
    times = _listed_times(table, row, reading) if "time" in columns else None
    return _found("one column per step", table, [*machines], machine, row, times, reading)


def _found(
    layout: str,
    table: Table,
    machines: list[str],
    machine: Ints,
    row: Ints,
    times: Floats | None,
    reading: Reading,
) -> Found:
    column = reading.columns["part"]
    part, parts = table.names(column)
    table.require(part < 0, column, "part")
    route, routes = routes_of(table, part, parts, reading)
    refuse_repeats(table, column, route, "routing", ", or name their column with alternative=")
    quantity = own_quantities(table, part, parts, reading)
    return Found(layout, machines, parts, machine, route[row], quantity, True, times, routes)


def _listed_times(table: Table, row: Ints, reading: Reading) -> Floats:
    """The times that stand in one cell, as 96-36-72, for operations in these rows."""
    column, texts = reading.columns["time"], []
    table.require(table.codes[:, column] == 0, column, "time")
    cells = table.values[table.codes[:, column]]
    for k, (value, steps) in enumerate(zip(cells, np.bincount(row).tolist(), strict=True)):
        text = text_of(value)
        if isinstance(value, TIMES) and steps > 1:
            raise table.error(k, column, f"Excel made the date {text} of these times. {RETYPE}")
        pieces = [piece for piece in re.split(_BETWEEN_TIMES, text) if piece.strip(",")]
        if len(pieces) < steps:  # then its commas are no decimal marks
            pieces = re.findall(r"[^,]+", ",".join(pieces))
        if len(pieces) != steps or re.match("[-−]", text):
            message = f"{text!r} does not fit a routing of {counted(steps, 'step')}."
            raise table.error(k, column, f"{message} Give each step a time of 0 or more.")
        texts += [piece.strip(",") for piece in pieces]
    return durations(table.of_cells(row, column, texts), 0, reading)
