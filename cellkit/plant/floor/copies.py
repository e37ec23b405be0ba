"""The things that each take one location: single machines, or several that stand together.

The machines of one station share its work evenly.
"""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...errors import InputError
from ...messages import Do, Message
from ...shop.equipment import FIXED, MachineType, Member
from ...shop.names import positions, refuse_repeats, selected
from ...shop.operations import Floats, Ints
from ...wording import counted, listing
from ..plans.sharing_out import positioned_members
from .charts import check_room
from .subject import Subject

_PLACE = "The table of positions"


class Unit(NamedTuple):
    """One or more machines of a station that take one location."""

    station: int
    n_machines: int = 1
    home: tuple[float, float] | None = None  # where the machine table says that they stand
    is_fixed: bool = False
    own_name: str | None = None  # in the machine table, if they have a home


@dataclass(frozen=True, eq=False)
class Copies:
    """The units of all stations, in the order of the stations."""

    subject: Subject
    units: tuple[Unit, ...]

    @cached_property
    def station(self) -> Ints:
        """The station of each unit."""
        return np.array([unit.station for unit in self.units])

    @cached_property
    def n_machines(self) -> Ints:
        """The number of machines in each unit."""
        return np.array([unit.n_machines for unit in self.units])

    @cached_property
    def type_names(self) -> list[str]:
        """The machine type of each unit."""
        return [self.subject.types[station].name for station in self.station]

    @cached_property
    def names(self) -> list[str]:
        """The stations' names. Several units of one station are "Saw (1)" and "Saw (2)"."""
        stations = self.subject.shop.machines
        opening = " ("
        closing = ")"
        while any(re.search(rf"{re.escape(opening)}\d+\)", name) for name in stations):
            opening += "("  # so that no unit takes the name of another station
            closing += ")"
        names = []
        for name, n_units in zip(stations, np.bincount(self.station), strict=True):
            if n_units == 1:
                names.append(name)
            else:
                names += [f"{name}{opening}{copy + 1}{closing}" for copy in range(n_units)]
        return names

    @property
    def notes(self) -> list[str]:
        """What was assumed about the stations that have several machines."""
        spread = self._types_where(np.bincount(self.station)[self.station] > 1)
        together = self._types_where(self.n_machines > 1)
        notes: list[str] = []
        if spread:
            fact = "The machines of one type in one area are taken to share their work evenly"
            notes.append(Message(f"{fact}: {listing(spread)}."))
        if together:
            fact = f"Several machines of one type share a location: {listing(together)}."
            notes.append(Message(fact))
        return notes

    def _types_where(self, is_chosen: np.ndarray) -> list[str]:
        """The types of some units, each named once."""
        return list(dict.fromkeys(selected(self.type_names, is_chosen)))

    @cached_property
    def flow(self) -> Floats:
        """The from-to chart of all the work, between the units."""
        return self.spread(self.subject.shop.arrays.flow)

    def spread(self, flow: Floats) -> Floats:
        """A from-to chart of the stations, as one of the units."""
        on_hand = np.bincount(self.station, self.n_machines)
        divisor = on_hand[self.station] / self.n_machines
        shares = flow[np.ix_(self.station, self.station)] / np.outer(divisor, divisor)
        shares[self.station[:, None] == self.station] = 0  # a part stays on its machine
        return shares


def each_machine_alone(subject: Subject) -> Copies:
    """A unit for each machine, whatever the machine table says."""
    counts = list(subject.shop.counts.values())
    check_room(sum(counts), sum(counts))
    stations = np.repeat(np.arange(len(counts)), counts).tolist()
    return Copies(subject, tuple(Unit(station) for station in stations))


def copies_by_table(subject: Subject) -> Copies:
    """The units that follow from the machine table.

    Machines that have one position today stay together, unless they go to different cells.
    Any other machine is a unit of its own, and so is one that is bought.
    """
    counts = list(subject.shop.counts.values())
    stations_of: dict[MachineType, list[int]] = {}
    for station, machine_type in enumerate(subject.types):
        stations_of.setdefault(machine_type, []).append(station)
    units = []
    for machine_type, stations in stations_of.items():
        positioned = positioned_members(machine_type, [counts[station] for station in stations])
        for station, members in zip(stations, positioned, strict=True):
            units += [_unit_at_home(station, member) for member in members]
            n_others = counts[station] - sum(member.on_hand for member in members)
            units += [Unit(station) for _ in range(n_others)]
    check_room(len(units), len(units))
    return Copies(subject, tuple(sorted(units, key=lambda unit: unit.station)))


def _unit_at_home(station: int, member: Member) -> Unit:
    home = None if member.x is None or member.y is None else (member.x, member.y)
    return Unit(station, member.on_hand, home, member.role == FIXED, member.name)


def copies_named(subject: Subject, names: Sequence[str]) -> tuple[Copies, Ints]:
    """The units that the rows of a table of positions name, and the row of each.

    A station has either a row for each of its machines, numbered or not, or one row for them all.
    The rows of a floor that was laid out from the machine table are understood too.
    """
    by_table = copies_by_table(subject)
    if Counter(names) == Counter(by_table.names):
        return by_table, np.array(positions(by_table.names, names, "machine", _PLACE))

    stations = subject.shop.machines
    alone = each_machine_alone(subject)
    match = np.array(positions(names, [*stations, *alone.names], "machine", _PLACE.lower()))
    station = np.append(np.arange(len(stations)), alone.station)[match]
    names_one_machine = match >= len(stations)
    refuse_repeats(selected(names, names_one_machine), "machine", _PLACE)
    n_rows = np.bincount(station, minlength=len(stations))
    missing = selected(stations, n_rows == 0)
    if missing:
        raise InputError(
            f"{_PLACE} lacks machine {listing(missing, quote=True)}.", Do("Add its x and y.")
        )

    on_hand = np.bincount(alone.station)
    has_row_for_all = (n_rows[station] == 1) & ~names_one_machine
    faulty = station[(n_rows != on_hand)[station] & ~has_row_for_all]
    if len(faulty):
        first = faulty[0]
        raise InputError(
            f"{_PLACE} has {counted(n_rows[first], 'row')} for the {on_hand[first]} machines of "
            f"type {stations[first]!r}.",
            Do("Give a row for each, or one row with that name for them all."),
        )
    rows = np.lexsort((match, station))
    units = (Unit(own, int(on_hand[own] // n_rows[own])) for own in station[rows].tolist())
    return Copies(subject, tuple(units)), rows
