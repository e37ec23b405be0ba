"""`lay_out`: the floor of a shop, a design, a plan or advice."""

import math
from collections import Counter
from dataclasses import replace
from typing import Any

import numpy as np
from scipy.spatial import KDTree

from ...arguments import number, seeded
from ...compare.optimal.clock import timed
from ...errors import InputError
from ...messages import Change
from ...shop.names import positions as indices
from ...shop.names import refuse_repeats
from ...shop.operations import Floats
from ...wording import counted
from ..layout import layout_of
from .arranging import arrange
from .charts import check_room
from .floor import Floor, floor_by_table, numbered, todays_floor
from .positions import read_points

TOLERANCE = 0.5  # the share of extra distance that is accepted if no machine then has to move
_LARGEST_TOLERANCE = 1e6  # beside a larger one, distances would be lost in rounding
_CLEARANCE = 0.99  # an added location is at least this many steps from any other, along x or y
_TABLE = "The table of positions"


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
    if positions is not None and spots is not None:
        raise InputError(
            "A floor can be measured as it is given or filled by a search, but not both.",
            Change("omit", "spots", purpose="to measure it"),
            Change("omit", "positions", purpose="to search"),
        )
    tolerance = min(number(tolerance, "tolerance"), _LARGEST_TOLERANCE)
    rng = seeded(seed)
    with timed(time_limit, "Laying out", progress) as clock:
        layout = layout_of(design)
        start = replace(floor_by_table(layout), today=todays_floor(layout))
        if positions is not None:
            return _at_positions(start, positions)
        start, locations = _with_locations(start, spots)
        return arrange(start, locations, tolerance, rng, clock)


def _at_positions(start: Floor, positions: Any) -> Floor:
    """The floor with these positions.

    A station has a row for each of its machines, numbered or not, or one row for them all. The rows
    of a floor that was laid out from the machine table are understood too.
    """
    if isinstance(positions, Floor):
        positions = positions.positions
    on_hand = start.shop.counts
    stations = start.layout.station_names  # a row for an outside machine is passed over
    each_machine = list(Counter(on_hand).elements())
    known = stations + numbered(each_machine)
    xy, names = read_points(positions, known, start.xy[start.is_fixed].tolist())
    refuse_repeats([name for name in names if name not in on_hand], "machine", _TABLE)
    match = indices(names, known, "machine", _TABLE.lower())
    in_order = np.argsort(match, kind="stable")
    owner = np.array(stations + each_machine, object)[match][in_order]

    units = []
    for station, (name, count) in enumerate(on_hand.items()):
        rows = in_order[owner == name]
        by_table = start.count[start.station == station]
        ways = {len(by_table): by_table, count: [1] * count}
        if name in names:
            ways[1] = [count]
        if len(rows) not in ways:
            raise InputError(
                f"{_TABLE} has {counted(len(rows), 'row')} for the "
                f"{counted(count, 'machine')} of type {name!r}.",
                "Give the x and y of each machine, or one row with that name for them all.",
            )
        units += [(station, *unit) for unit in zip(ways[len(rows)], rows, strict=True)]
    unit_stations, counts, order = np.array(units).T
    return replace(start, station=unit_stations, count=counts, xy=xy[order])


def _with_locations(start: Floor, spots: Any) -> tuple[Floor, Floats]:
    """The units to place, and the locations for them. Each fixed unit has its own."""
    homes = start.xy[np.isfinite(start.xy[:, 0])]
    fixed = start.xy[start.is_fixed].tolist()
    if isinstance(spots, Floor):
        offered = spots.xy
        start = replace(start, in_user_units=spots.in_user_units)
        if spots.search is None and spots.layout.shop == start.layout.shop:
            start = replace(start, today=spots)
        if spots.shop == start.shop and not len(homes):  # machines that share a location go on so
            start = replace(start, station=spots.station, count=spots.count, xy=np.nan * offered)
    elif spots is not None:
        offered, _ = read_points(spots)
    elif len(homes):
        offered = homes
    else:
        return replace(start, in_user_units=False), _grid(len(start.xy))

    distinct = dict.fromkeys(map(tuple, offered.tolist()))
    locations = np.array([point for point in distinct if list(point) not in fixed] + fixed)
    if spots is not None:
        check_room(len(start.xy), len(locations))
    elif n_added := len(start.xy) - len(locations):
        added = _free_places(np.array(list(distinct)), n_added)
        return replace(start, n_added=n_added), np.vstack([locations, added])
    return start, locations


def _grid(count: int) -> Floats:
    """The smallest near-square grid with so many locations, in steps of 1."""
    width = math.ceil(math.sqrt(count))
    return np.array([(x, y) for y, x in np.ndindex(math.ceil(count / width), width)], float)


def _free_places(known: Floats, count: int) -> Floats:
    """The free points of a grid that are nearest to the middle of the known positions."""
    tree = KDTree(known)
    step = 1.0
    if len(known) > 1:
        step = np.median(tree.query(known, [2], p=np.inf)[0])  # from a machine to its neighbour
        if count > len(known):  # the others must stand between the few that are known
            step = float(f"{step * math.sqrt(len(known) / (len(known) + count)):.2g}")
    middle = known[tree.query(np.median(known, axis=0), p=1)[1]]
    # A known position is too close to at most four points, so this square has enough free ones.
    reach = math.isqrt(len(known) + count) + 1
    offsets = _grid((2 * reach + 1) ** 2) - reach
    points = middle + step * offsets[np.argsort(np.hypot(*offsets.T), kind="stable")]
    clearance, _ = tree.query(points, p=np.inf)
    return points[clearance >= _CLEARANCE * step][:count]
