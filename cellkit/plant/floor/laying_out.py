"""`lay_out`: the floor of a shop, a design, a plan or advice."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from ...arguments import number, whole_number
from ...compare.optimal.clock import timed
from ...errors import InputError
from ...messages import Change, Do, Message
from ...shop.operations import Floats
from ...wording import amount, counted, listing
from ..plans.wording import rounded
from .arranging import Arrangement, arrange
from .copies import Copies, copies_by_table, copies_named, each_machine_alone
from .floor import Floor
from .locations import Locations, grid, todays_locations, with_fixed_locations
from .positions import read_points
from .relocating import percent_change
from .subject import Subject, read_subject

TOLERANCE = 0.5  # the share of extra distance that is accepted if no machine then has to move
_LARGEST_TOLERANCE = 1e6  # beside a larger one, distances would be lost in rounding


def lay_out(
    design: Any,
    positions: Any = None,
    *,
    spots: Any = None,
    time_limit: float = 10,
    seed: int = 0,
    progress: bool = True,
    tolerance: float = TOLERANCE,
) -> Floor:
    """Give each machine a location, so that the work travels the least distance found.

    Each cell is one connected area, and so is the job shop that advice leaves. The shop's machine
    table is honoured. A shared machine stands where it serves best, an outside one takes no place,
    and a fixed one does not move. If the table gives positions, those are the locations to fill,
    a machine stays where it is unless moving it is worth while, and the result is compared with
    today. Otherwise the locations are a grid with steps of 1.

    Args:
        design: A design, a plan or advice, or a shop for a floor with no cells.
        positions: A floor to measure, on which nothing is moved: a table or file with the columns
            machine, x and y, or a dict of pairs. It overrides the machine table's positions.
        spots: The locations to fill: a table or file of x and y, or a `Floor`. If that floor was
            made with `positions`, it is taken as today's.
        time_limit: The most seconds to search for.
        seed: The same seed repeats the floor, unless the time runs out, which the notes then say.
        progress: Whether a long search shows a progress bar.
        tolerance: What it is worth to leave all machines at their positions in the machine table,
            as a share of the shortest distance found. Each machine that stays is worth an equal
            part of that. With 0, machines move for any saving, however small.

    >>> import cellkit as ck
    >>> table = {"A": {"x": 0, "y": 0}, "B": {"x": 20, "y": 0}, "C": {"x": 10, "y": 0}}
    >>> shop = ck.Shop.from_routings({"P": ["A", "B", "C"]}, machine_table=table)
    >>> floor = ck.lay_out(shop)
    >>> floor.today_distance, floor.distance, floor.relocations["machine"].tolist()
    (30.0, 20.0, ['B', 'C'])
    """
    subject = read_subject(design)
    if positions is not None and spots is not None:
        raise InputError(
            "A floor can be measured as it is given or filled by a search, but not both.",
            Change("omit", "spots", purpose="to measure it"),
            Change("omit", "positions", purpose="to search"),
        )
    if positions is not None:
        return _given_floor(subject, positions)

    tolerance = min(number(tolerance, "tolerance"), _LARGEST_TOLERANCE)
    copies = _copies_to_place(subject, spots)
    has_homes = any(unit.home is not None for unit in copies.units)
    if spots is not None:
        listed = read_points(_as_table(spots), "locations").xy
        locations = Locations(with_fixed_locations(listed, copies.units))
    elif has_homes:
        locations = todays_locations(copies.units)
    else:
        locations = Locations(grid(len(copies.units)))
    with timed(time_limit, "Laying out", progress) as clock:
        found = arrange(copies, locations.xy, tolerance, whole_number(seed, "seed"), clock)

    floor = Floor(
        copies=copies,
        _xy=locations.xy[found.location],
        notes=(),
        free_distance=found.free_distance,
        today=spots if _is_todays_floor(spots, subject) else _todays_floor(subject),
        in_user_units=spots.in_user_units
        if isinstance(spots, Floor)
        else has_homes or spots is not None,
        _spare=np.delete(locations.xy, found.location, axis=0),
    )
    shortest = replace(floor, _xy=locations.xy[found.shortest])
    notes = (
        *_assumptions(copies),
        *_location_notes(floor, locations),
        *_staying_notes(floor, shortest),
        *_cell_notes(shortest, found),
        *clock.notes,
    )
    return replace(floor, notes=notes)


def _as_table(source: Any) -> Any:
    """A floor as its table of positions, with each location once. Anything else is unchanged."""
    if isinstance(source, Floor):
        return source.positions.drop_duplicates(["x", "y"])
    return source


def _copies_to_place(subject: Subject, spots: Any) -> Copies:
    """Machines that share a location on a floor that is given as `spots` go on sharing one."""
    by_table = copies_by_table(subject)
    has_homes = any(unit.home is not None for unit in by_table.units)
    if isinstance(spots, Floor) and spots.shop == subject.shop and not has_homes:
        return Copies(subject, spots.copies.units)
    return by_table


def _given_floor(subject: Subject, positions: Any) -> Floor:
    """The floor with these positions."""
    if isinstance(positions, Floor):
        positions = positions.positions
    expected = [*subject.shop.machines, *each_machine_alone(subject).names]
    units = copies_by_table(subject).units
    fixed_homes = {unit.home for unit in units if unit.is_fixed and unit.home is not None}
    points = read_points(positions, "positions", expected, fixed_homes)
    on_floor = np.flatnonzero(~np.isin(points.names, subject.outside))
    copies, rows = copies_named(subject, [points.names[row] for row in on_floor])
    xy = points.xy[on_floor[rows]]
    notes = [*_assumptions(copies), *_fixed_elsewhere(copies, xy)]
    return Floor(copies, xy, tuple(notes), today=_todays_floor(subject))


def _todays_floor(subject: Subject) -> Floor | None:
    """The floor that the machine table describes, if it gives every machine a position."""
    members = [member for machine_type in subject.types for member in machine_type.members]
    if any(member.x is None for member in members):
        return None
    copies = copies_by_table(subject.without_cells())
    xy = np.array([unit.home for unit in copies.units], dtype=float)
    return Floor(copies, xy, tuple(_assumptions(copies)))


def _is_todays_floor(spots: Any, subject: Subject) -> bool:
    """Whether `spots` is a floor of the same shop that was given, and not searched for."""
    if not isinstance(spots, Floor):
        return False
    return spots.free_distance is None and spots.copies.subject.whole == subject.whole


def _assumptions(copies: Copies) -> list[str]:
    outside = copies.subject.outside
    if not outside:
        return copies.notes
    fact = (
        f"Outside machines take no place on the floor: {listing(outside)}. A part that visits one "
        "is counted as going straight from the machine before it to the machine after it."
    )
    return [*copies.notes, Message(fact)]


def _fixed_elsewhere(copies: Copies, xy: Floats) -> list[str]:
    """A note on the fixed machines that a given floor has not left in their place."""
    taken = set(zip(copies.type_names, map(tuple, xy.tolist()), strict=True))
    by_table = copies_by_table(copies.subject)
    moved = [
        unit.own_name or name
        for unit, name in zip(by_table.units, by_table.type_names, strict=True)
        if unit.is_fixed and (name, unit.home) not in taken
    ]
    if not moved:
        return []
    return [Message(f"These positions move a machine that is fixed: {listing(moved)}.")]


def _location_notes(floor: Floor, locations: Locations) -> list[str]:
    if not locations.n_added:
        return []
    fact = (
        f"The machine table has too few positions, so the floor has {locations.n_added:,} more, "
        "in the free places nearest to its middle."
    )
    if floor.today is not None:
        return [Message(fact, Do("Check that there is room for a machine at each."))]
    unknown = [
        member.name
        for machine_type in dict.fromkeys(floor.copies.subject.types)
        for member in machine_type.members
        if member.x is None
    ]
    fact += f" Today's distance is not known, since no position is given for {listing(unknown)}."
    return [Message(fact, Do(f"Give x and y for {counted(len(unknown), 'more machine')}."))]


def _staying_notes(floor: Floor, shortest: Floor) -> list[str]:
    """What is given up by leaving machines where they stand."""
    if math.isclose(floor.distance, shortest.distance):
        return []
    fact = (
        "Machines stay where they stand if moving them would save little. The shortest floor found "
        f"has a distance of {amount(shortest.distance)}, which is "
        f"{percent_change(floor.distance, shortest.distance)}"
    )
    if shortest.relocations is not None:
        fact += f", but it moves {counted(len(shortest.relocations.dropna()), 'machine')}"
    return [Message(f"{fact}.", Change("reduce", "tolerance", purpose="to move more machines"))]


def _cell_notes(floor: Floor, found: Arrangement) -> list[str]:
    """What it costs to keep the cells together, and whether that succeeded."""
    if not floor.copies.subject.has_cells:
        return []
    free = found.free_distance
    cost = amount(rounded(floor.distance - free))
    if math.isclose(floor.distance, free):
        cost = "nothing"
    elif free > 0:
        cost += f" ({floor.distance / free - 1:.1%})"
    fact = f"Keeping cells together costs {cost}: a free placement has {amount(free)}."
    if not found.is_split:
        return [Message(fact)]
    split = "No way was found to keep every cell in one area."
    if any(unit.is_fixed for unit in floor.copies.units):
        split += " The fixed machines of a cell may stand too far apart."
    remedies = (
        Change("set", "spots", purpose="to offer more locations"),
        Change("increase", "time_limit", purpose="to search for longer"),
    )
    return [Message(fact), Message(split, *remedies)]
