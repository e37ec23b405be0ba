"""Taking out of the machines' names what is no machine. `verbatim=True` leaves them as they are."""

import re

import numpy as np
from numpy.typing import NDArray

from ...errors import InputError
from ...messages import Change, Do, Remedy
from ...shop.names import selected
from ...wording import listing
from .headers import Wanted
from .layouts.found import Found
from .layouts.groups import has_holes
from .state import Reading
from .table import Table, text_of
from .timed_names import TimedNames
from .values import is_filler


def about_machine(name: str, reading: Reading, fact: str, *remedies: Remedy) -> InputError:
    """A message about a machine's name, which starts with the first cell that holds it."""
    table = reading.table
    assert isinstance(table, Table)
    columns = [c for role, c in reading.columns.items() if re.match("machine|routing|step", role)]
    holds_name = np.array([name in text_of(value) for value in table.values])
    row, k = np.divmod(holds_name[table.codes[:, columns]].argmax(), len(columns))
    as_they_stand = Change("set", "verbatim", [True], "if these are the machines' names")
    return table.error(row, columns[k], fact, *remedies, as_they_stand)


def clean_machines(found: Found, wanted: Wanted, reading: Reading) -> bool:
    """Take times and fillers out of `found`. Says whether the user was asked about the times."""
    names = TimedNames(found)
    verdict = "times" if names.timed and wanted.get("time") is True else names.verdict()
    if verdict == "times":
        names.split(reading)
    elif verdict == "unclear":
        fact = f"the number in {names.example!r} could be a time in brackets, or part of a name."
        remedy = Change("set", "time", [True], "if such numbers are times")
        reading.doubt(about_machine(names.example, reading, fact, remedy))
    _drop_fillers(found, reading)
    return verdict == "unclear"


def _drop_fillers(found: Found, reading: Reading) -> None:
    """Leave out the steps whose machine is N/A or the like."""
    is_in_rows = "machine" in reading.columns
    # NA pads step columns, but may well be a machine's name where nothing needs padding.
    fillers = np.array([is_filler(name) and name != "NA" for name in found.machines])
    if not is_in_rows:
        fillers |= _padding(found, is_listed="routing" in reading.columns)
    names = selected(found.machines, fillers)
    if names:
        fact = f"{listing(names, quote=True)} is no machine, so such steps are left out."
        reading.doubt(about_machine(names[0], reading, fact))
        found.drop_machines(fillers)
    if is_in_rows and "NA" in found.machines and max(map(len, found.machines)) > len("NA"):
        remedy = Do("If it means N/A, delete its rows.")
        reading.doubt(about_machine("NA", reading, "'NA' is read as a machine.", remedy))


def _padding(found: Found, is_listed: bool) -> NDArray[np.bool_]:
    """Which machine only fills routes up to one length: twice in a row, or as an x among words.

    Step columns may be spare, but the longest of the routes that are listed in one cell needs no
    filling.
    """
    is_padding = np.zeros(len(found.machines), dtype=bool)
    lengths = np.bincount(found.op_route)
    if len(lengths) < 2 or not lengths.min() == lengths.max() > 2:
        return is_padding
    routes = found.op_machine.reshape(len(lengths), -1)
    letters = [name.casefold() for name in found.machines if len(name) == 1]
    for machine in np.unique(routes[:, -1]):
        here = routes == machine
        is_lone_x = letters == ["x"] and found.machines[machine].casefold() == "x"
        only_at_ends = not has_holes(~here) and not here[:, 0].any()
        ends_every_route = is_listed and here[:, -1].all()
        is_odd = is_lone_x or here[:, -2].any()
        is_padding[machine] = is_odd and only_at_ends and not ends_every_route
    return is_padding
