"""Which machines must move, to get from today's floor to a new one."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.optimize import linear_sum_assignment
from scipy.spatial.distance import cdist

from ...messages import Message
from ...shop.operations import Floats, Ints
from ...wording import amount, counted, listing
from ..plans.wording import percent
from .copies import Copies

NEW = -1  # in place of the origin of a machine that is bought
_MACHINES_SHOWN = 12


class Standing(NamedTuple):
    """Units with their positions."""

    copies: Copies
    xy: Floats


class Origins(NamedTuple):
    """For each single machine of the new floor: its unit there, and its unit today or `NEW`."""

    unit: Ints
    origin: Ints


def origins(today: Standing, new: Standing) -> Origins:
    """Match each type's machines so that the fewest move, and those by the shortest distance."""
    old_unit = np.repeat(np.arange(len(today.xy)), today.copies.n_machines)
    unit = np.repeat(np.arange(len(new.xy)), new.copies.n_machines)
    old_type = np.array(today.copies.type_names)[old_unit]
    new_type = np.array(new.copies.type_names)[unit]
    origin = np.full(len(unit), NEW)
    for name in np.unique(old_type):
        old = old_unit[old_type == name]
        machines = np.flatnonzero(new_type == name)
        distance = cdist(new.xy[unit[machines]], today.xy[old], "cityblock")
        any_move = distance.sum()  # outweighs all the distances together
        rows, columns = linear_sum_assignment(distance + any_move * (distance > 0))
        origin[machines[rows]] = old[columns]
    return Origins(unit, origin)


def relocation_table(today: Standing, new: Standing, matched: Origins) -> pd.DataFrame:
    """A row for each machine that moves or is new, as in `Floor.relocations`."""
    areas = new.copies.subject.areas
    rows = []
    for unit, origin in zip(*matched, strict=True):
        name = new.copies.type_names[unit]
        start = np.full(2, np.nan)
        if origin != NEW:
            name = today.copies.units[origin].own_name or name
            start = today.xy[origin]
        if (start != new.xy[unit]).any():
            rows.append((name, areas[new.copies.station[unit]], *start, *new.xy[unit]))
    table = pd.DataFrame(rows, columns=["machine", "area", "from x", "from y", "to x", "to y"])
    return table.astype(dict.fromkeys(table.columns[2:], float))


def distance_sentence(today: float, new: float) -> Message:
    """Today's distance against the new one."""
    unit = "summed over all pieces, in the unit of x and y"
    if np.isclose(today, new, rtol=1e-12, atol=0):
        return Message(f"The work travels just as far as today: {amount(new)}, {unit}.")
    fact = f"The work travels {amount(today)} today and {amount(new)} on this floor, {unit}."
    if today == 0:
        return Message(fact)
    return Message(f"{fact} That is {percent_change(today, new)}.")


def percent_change(before: float, after: float) -> str:
    """A change in words, like "35% less"."""
    change = after / before - 1
    size = percent(abs(change))
    return f"{size} less" if change < 0 else f"{size} more"


def moving_sentence(relocations: pd.DataFrame, n_today: int) -> Message:
    """How many of today's machines move, and which."""
    moved = relocations["machine"][relocations["from x"].notna()]
    if moved.empty:
        return Message("No machine has to move.")
    counts = moved.value_counts(sort=False)
    names = [name if count == 1 else f"{name} ({count} of them)" for name, count in counts.items()]
    verb = "has" if len(moved) == 1 else "have"
    return Message(
        f"Of today's {counted(n_today, 'machine')}, {len(moved):,} {verb} to move: "
        f"{listing(names, _MACHINES_SHOWN)}."
    )
