"""A floor: where each machine stands, how far the work travels, and what changes from today.

A *unit* is one or more machines of a station that take one location. The machines of a station
share its work evenly.
"""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.optimize import linear_sum_assignment
from scipy.spatial.distance import cdist

from ...arguments import FilePath, Record
from ...compare.optimal.clock import CUT_SHORT
from ...display import Summarized, Summary
from ...files.writing import Sheet, frame_sheet
from ...messages import Change, Message, Notes
from ...method.design import Design
from ...shop.equipment import FIXED, OUTSIDE
from ...shop.names import natural_order
from ...shop.operations import Floats, Ints
from ...shop.shop import Shop, need_routings
from ...wording import Sentences, amount, counted, listing, percent, rounded, with_count
from ..layout import Layout, layout_of
from .charts import MAX_LOCATIONS, check_room
from .positions import FLOOR_SHEET
from .qap import first_rows

SHARED_AREA = "shared"
JOB_SHOP = "job shop"
_MOST_SHOWN = 12  # areas in a summary, and machines that move
_NUMBERED_NAMES = (
    f"On the sheet {FLOOR_SHEET}, any number after # tells apart the areas in which one machine "
    "type stands, and a number in brackets tells apart its machines in one area."
)
_SAVED_ARRAYS = ("station", "count", "xy", "spare_locations")


class FloorSearch(NamedTuple):
    """What the search for a floor found besides the floor."""

    free_distance: float  # the least if cells may scatter
    shortest_distance: float  # the least with whole cells, if moving a machine were free
    shortest_moves: int | None  # how many machines move on that floor
    is_split: bool  # whether some cell is not in one area
    ran_out: bool  # of time


@dataclass(frozen=True, eq=False, repr=False)
class Floor(Summarized):
    """Where each machine stands, and how far the work travels. Immutable.

    Attributes:
        layout: The cells that were laid out.
        shop: The shop whose machines stand here. A type that is in two cells is two of them.
        station: The machine of `shop` for each unit, in the order of `positions`.
        count: The number of machines in each unit.
        xy: The position of each unit.
        spare_locations: The x and y of each location that stays empty.
        today: Today's floor, or None if the position of some machine is not known.
        in_user_units: False if the locations are a made-up grid, so that a distance counts steps.
        n_added: How many locations were made up because the machine table has too few.
        search: None for a floor that was given, and not searched for.
    """

    layout: Layout
    shop: Shop
    station: Ints
    count: Ints
    xy: Floats
    spare_locations: Floats = field(default_factory=lambda: np.zeros(0))
    today: "Floor | None" = None
    in_user_units: bool = True
    n_added: int = 0
    search: FloorSearch | None = None

    def __post_init__(self) -> None:
        for name in _SAVED_ARRAYS:
            getattr(self, name).flags.writeable = False

    # The machines

    @property
    def has_cells(self) -> bool:
        """Whether any machine stands in a cell."""
        return self.layout.n_cells > 0

    @property
    def design(self) -> Design | None:
        """The cells that were laid out, or None for a shop with no cells."""
        return self.layout.design if self.has_cells else None

    def fits(self, layout: Layout) -> bool:
        """Whether this is a floor for that layout's machines and cells."""
        return self.design == layout.design if layout.n_cells else self.layout.shop == layout.shop

    @property
    def positions(self) -> pd.DataFrame:
        """Each machine's x, y and cell. Cell 0 is no cell, and a shop with no cells is cell 1."""
        return self._units[["x", "y", "cell"]].copy()

    @property
    def areas(self) -> pd.Series:
        """Each machine's area: "cell 1" and so on, "shared" or "job shop"."""
        return self._units["area"].copy()

    @property
    def types(self) -> np.ndarray:
        """The machine type of each row of `positions`."""
        return self._units["type"].to_numpy(object, copy=True)

    @property
    def labels(self) -> list[str]:
        """What to call each row of `positions` on the floor: its own name, or else its type."""
        names = self._machines.groupby("unit")["machine"]
        return np.where(names.nunique() == 1, names.first(), self.types).tolist()

    @property
    def is_fixed(self) -> list[bool]:
        """For each row of `positions`, whether the machine table fixes it to that place."""
        return self._units.index.isin(self._fixed["unit"]).tolist()

    @property
    def is_new(self) -> list[bool]:
        """For each row of `positions`, whether today's floor is known and lacks that machine."""
        n_matched = self._machines.groupby("unit")["from x"].count()
        return ((n_matched < self.count) & bool(self.today)).tolist()

    @cached_property
    def _units(self) -> pd.DataFrame:
        layout = self.layout
        stations = layout.stations.set_axis(layout.station_names)
        names = [self.shop.machines[station] for station in self.station]
        table = stations.loc[names].rename(columns={"machine": "type"})
        is_shared = table["type"].isin(layout.shared)
        areas = [f"cell {cell}" if cell else JOB_SHOP for cell in table["cell"]]
        table["area"] = np.where(is_shared, SHARED_AREA, areas)
        if not self.has_cells:
            table["cell"] = 1 - is_shared
        table[["x", "y"]] = self.xy
        return table.set_axis(pd.Index(numbered(names), name="machine"))

    @cached_property
    def _fixed(self) -> pd.DataFrame:
        """The machine table's fixed rows, each with any unit of its type that stands there."""
        rows = _rows_on_site(self.layout.shop)
        units = self._units.reset_index(names="unit")
        return rows[rows["role"] == FIXED].merge(units, "left", ["type", "x", "y"])

    # The distance

    @cached_property
    def flow(self) -> Floats:
        """The from-to chart of all the work, between the units."""
        return self.spread(self.shop.arrays.flow)

    def spread(self, flow: Floats) -> Floats:
        """A from-to chart of the stations, as one of the units."""
        station = self.station
        divisor = np.bincount(station, self.count)[station] / self.count
        goes_elsewhere = station[:, None] != station  # within a station, a part keeps its machine
        return goes_elsewhere * flow[station][:, station] / np.outer(divisor, divisor)

    def travel(self, flow: Floats) -> float:
        """The distance of a from-to chart of the units."""
        return float((flow * cdist(self.xy, self.xy, "cityblock")).sum())

    @cached_property
    def distance(self) -> float:
        """Σ flow × (|Δx| + |Δy|), in the unit of the positions."""
        return self.travel(self.flow)

    @property
    def free_distance(self) -> float | None:
        """The least distance found if cells may scatter, or None if this floor was given."""
        return self.search.free_distance if self.search else None

    # The change from today

    @property
    def today_distance(self) -> float | None:
        """The distance on today's floor, or None if that floor is not known."""
        return self.today.distance if self.today else None

    @property
    def relocations(self) -> pd.DataFrame | None:
        """A row for each machine that moves or is new, or None if today's floor is not known.

        The columns are machine, area, from x, from y, to x and to y. A new machine is from NaN.
        """
        if self.today is None:
            return None
        table = self._machines[["machine", "area", "from x", "from y", "to x", "to y"]]
        moves = (table["from x"] != table["to x"]) | (table["from y"] != table["to y"])
        return table[moves].reset_index(drop=True)

    @property
    def comparison(self) -> Notes:
        """Today's distance against this one, and which machines move, in sentences."""
        if self.today is None:
            return ()
        before = self.today.distance
        travels = (
            f"The work travels {amount(before)} today and {amount(self.distance)} on this floor, "
            "summed over all pieces, in the unit of x and y."
        )
        if not math.isclose(before, self.distance):
            travels += f" That is {percent_change(before, self.distance)}."
        moved = pd.DataFrame(self.relocations).dropna()["machine"]
        if moved.empty:
            return travels, "No machine has to move."
        names = [with_count(*pair) for pair in moved.value_counts(sort=False).items()]
        return travels, (
            f"Of today's {counted(self.today.count.sum(), 'machine')}, {len(moved):,} "
            f"{'has' if len(moved) == 1 else 'have'} to move: {listing(names, _MOST_SHOWN)}."
        )

    @cached_property
    def _machines(self) -> pd.DataFrame:
        """A row for each single machine: its unit, its own name, and from where to where it goes.

        Each type's machines are matched with today's so that the fewest move, and those least far.
        """
        old = _rows_on_site(self.layout.shop).dropna(subset="x")
        if today := self.today:
            old = today.positions.assign(machine=today.labels, type=today.types, count=today.count)
        old = old.loc[old.index.repeat(old["count"])]
        unit = np.repeat(np.arange(len(self.xy)), self.count)
        distance = cdist(self.xy[unit], old[["x", "y"]], "cityblock")
        any_move = 1 + distance.sum()  # outweighs all the distances together
        is_other_type = np.not_equal.outer(self.types[unit], old["type"].to_numpy(object))
        cost = np.where(is_other_type, 3 * any_move, distance + any_move * (distance > 0))
        rows, columns = linear_sum_assignment(cost)
        matched = old.iloc[columns].set_axis(rows)[~is_other_type[rows, columns]]
        table = self._units.iloc[unit].reset_index(drop=True)
        table[["to x", "to y"]] = self.xy[unit]
        table[["machine", "from x", "from y"]] = matched[["machine", "x", "y"]]
        return table.assign(unit=unit, machine=table["machine"].fillna(table["type"]))

    # In words

    @cached_property
    def notes(self) -> Notes:
        """What was assumed, and what to look out for."""
        return (*self._assumptions(), *self._search_notes())

    def _assumptions(self) -> Sentences:
        shop = self.layout.shop
        types = self._units["type"]
        fixed = self._fixed
        facts = {
            "The machines of one type in one area are taken to share their work evenly": (
                types[np.bincount(self.station)[self.station] > 1]
            ),
            "Several machines of one type share a location": types[self.count > 1],
            "Outside machines take no place on the floor, and a part that visits one is counted as "
            "going straight on to its next machine": _outside(shop),
            "These positions move a machine that is fixed": fixed["machine"][fixed["unit"].isna()],
        }
        for fact, names in facts.items():
            if len(names):
                yield f"{fact}: {listing(dict.fromkeys(names))}."
        if self.n_added:
            yield Message(
                f"The machine table has too few positions, so the floor has {self.n_added:,} more, "
                "in the free places nearest to its middle.",
                "Check that there is room for a machine at each.",
            )
        if self.n_added and not self.today:
            rows = _rows_on_site(shop)
            unknown = rows["machine"][rows["x"].isna()]
            yield f"Today's distance is not known, as no position is given for {listing(unknown)}."

    def _search_notes(self) -> Sentences:
        if self.search is None:
            return
        free, shortest, shortest_moves, is_split, ran_out = self.search
        if not math.isclose(self.distance, shortest):
            fact = (
                "Machines stay where they stand if moving them would save little. The shortest "
                f"floor found has a distance of {amount(shortest)}, which is "
                f"{percent_change(self.distance, shortest)}"
            )
            if shortest_moves is not None:
                fact += f", but it moves {counted(shortest_moves, 'machine')}"
            yield Message(f"{fact}.", Change("reduce", "tolerance", (), "to move more machines"))
        if self.has_cells:
            cost = rounded(shortest - free)
            if math.isclose(shortest, free):
                cost = "nothing"
            elif free:
                cost += f" ({shortest / free - 1:.1%})"
            yield f"Keeping cells together costs {cost}: a free placement has {amount(free)}."
        if is_split:
            fact = "No way was found to keep every cell in one area."
            if any(self.is_fixed):
                fact += " The fixed machines of a cell may stand too far apart."
            yield Message(fact, Change("set", "spots", (), "to offer more locations"))
        if ran_out:
            yield CUT_SHORT

    def outline(self) -> Summary:
        names = map(with_count, self.labels, self.count)
        texts = [f"{name} at ({x:g}, {y:g})" for name, (x, y) in zip(names, self.xy, strict=True)]
        by_area = pd.Series(texts, self.areas).groupby("area").agg(listing)
        rows = list(by_area.iloc[natural_order(list(by_area.index))].items())
        return Summary(
            f"Floor: {counted(self.count.sum(), 'machine')}, distance {amount(self.distance)}",
            ("area", "machines at (x, y)"),
            first_rows(rows, _MOST_SHOWN),
            self.comparison + self.notes,
        )

    # Saving

    def to_excel(self, path: FilePath, *, overwrite: bool = False) -> None:
        """Save the workbook of the cells and the floor, with positions that `lay_out` can read.

        Args:
            path: The xlsx file to write.
            overwrite: Whether to replace a file that someone else has written or saved again.
        """
        from ..workbook import write_layout  # which imports this module

        write_layout(path, self.layout, self, overwrite)

    def sheets(self) -> list[Sheet]:
        """The positions, the distances and any relocations, for a workbook."""
        positions = self.positions.assign(area=self.areas)
        positions["known as"] = self.labels
        distances = {
            "distance": self.distance,
            "with cells free to scatter": self.free_distance,
            "today": self.today_distance,
        }
        rows: list[Any] = [row for row in distances.items() if row[1] is not None]
        rows += zip([*self.comparison, *self.notes, _NUMBERED_NAMES])
        sheets = [
            frame_sheet(FLOOR_SHEET, positions.reset_index()),
            Sheet("Distance", rows, [30, 18], freeze=None),
        ]
        if self.today:
            sheets.append(frame_sheet("Relocations", self.relocations))
        return sheets

    def record(self) -> Record:
        """All that `restored` needs besides the layout, as plain data for JSON."""
        record = {name: getattr(self, name).tolist() for name in _SAVED_ARRAYS}
        record.update(in_user_units=self.in_user_units, n_added=self.n_added, search=self.search)
        if self.today:
            record["today"] = self.today.record()
            if self.today.has_cells:  # it was given as `spots`
                old = self.today.layout
                record["today_cells"] = old.standing.tolist(), old.operation_cell.tolist()
        return record

    @classmethod
    def restored(cls, layout: Layout, record: Record) -> "Floor":
        """The floor of which this is the `record`. A damaged one raises a built-in error."""
        values: Any = record | {name: np.array(record[name]) for name in _SAVED_ARRAYS}
        values["search"] = record["search"] and FloorSearch(*record["search"])
        old = _pooled(layout)
        if "today_cells" in values:
            standing, cell = map(np.array, values.pop("today_cells"))
            old = replace(old, standing=standing, operation_cell=cell)
        if "today" in record:
            values["today"] = cls.restored(old, record["today"])
        floor = replace(floor_by_table(layout), **values)
        counts = np.bincount(floor.station, floor.count).tolist()
        if counts != list(floor.shop.counts.values()) or floor.xy.shape != (len(floor.count), 2):
            raise ValueError("The floor does not have the machines of the layout.")
        return floor


def fits_on_a_floor(layout: Layout) -> bool:
    """Whether `lay_out` takes this layout: it has routings, and not too many machines."""
    return layout.shop.arrays.ordered and 0 < _n_on_site(layout) <= MAX_LOCATIONS


def floor_by_table(layout: Layout) -> Floor:
    """The units that follow from the machine table, at their positions there or else at NaN.

    Machines that have one position today stay together, unless they go to different cells.
    Any other machine is a unit of its own, and so is one that is bought.
    """
    need_routings(layout.shop, "A floor")
    check_room(0, _n_on_site(layout))
    shop = layout.station_shop
    if outside := _outside(shop):
        shop = shop.without(outside)
    rows = _rows_on_site(shop)
    n_units = rows["count"].where(rows["x"].isna(), 1)
    rows["count"] //= n_units
    rows = rows.loc[rows.index.repeat(n_units)]
    station = pd.Index(shop.machines).get_indexer(rows["type"])
    return Floor(layout, shop, station, rows["count"].to_numpy(), rows[["x", "y"]].to_numpy())


def todays_floor(layout: Layout) -> Floor | None:
    """The floor that the machine table describes, if it gives every machine a position."""
    return floor_by_table(_pooled(layout)) if has_positions(layout.shop) else None


def has_positions(shop: Shop) -> bool:
    """Whether the machine table says where every machine stands today."""
    return not _rows_on_site(shop)["x"].hasnans


def _pooled(layout: Layout) -> Layout:
    """The same machines as they are today, when each type is one department."""
    return replace(layout_of(layout.shop), is_shared=layout.is_shared)


def numbered(stations: Sequence[str]) -> list[str]:
    """A name for each unit. Several units of one station are "Saw (1)" and "Saw (2)"."""
    opening, closing = " (", ")"
    while any(re.search(rf"{re.escape(opening)}\d+\)", name) for name in stations):
        opening += "("  # so that no unit takes the name of another station
        closing += ")"
    names = pd.Series(stations)
    number = (names.groupby(names).cumcount() + 1).astype(str)
    return names.mask(names.duplicated(keep=False), names + opening + number + closing).tolist()


def percent_change(before: float, after: float) -> str:
    """A change in words, like "35% less"."""
    size = percent(abs(after / before - 1)) if before else "far"
    return f"{size} {'less' if after < before else 'more'}"


def _outside(shop: Shop) -> list[str]:
    return [name for name, role in shop.roles.items() if role == OUTSIDE]


def _n_on_site(layout: Layout) -> int:
    return layout.standing[~np.isin(layout.shop.machines, _outside(layout.shop))].sum()


def _rows_on_site(shop: Shop) -> pd.DataFrame:
    """The rows of the machine table that take a place on the floor, each with its type."""
    table = shop.machine_table
    table["type"] = table["type"].fillna(table["machine"])
    return table[~table["type"].isin(_outside(shop))].copy()
