"""A floor: where each machine stands, how far the work travels, and what changes from today."""

from dataclasses import dataclass, field
from functools import cached_property
from os import PathLike
from typing import Any

import numpy as np
import pandas as pd
from scipy.spatial.distance import cdist

from ...display import Summarized, Summary
from ...files.writing import Sheet, frame_sheet, write_xlsx
from ...method.design import Design
from ...shop.equipment import FIXED
from ...shop.names import natural_order
from ...shop.operations import Floats
from ...shop.shop import Shop
from ...wording import amount, counted, listing
from ..plans.wording import with_count
from .breeding import travel
from .copies import Copies
from .positions import FLOOR_SHEET
from .relocating import (
    NEW,
    Origins,
    Standing,
    distance_sentence,
    moving_sentence,
    origins,
    relocation_table,
)

_AREAS_SHOWN = 12
_NUMBERED_NAMES = (
    f"On the sheet {FLOOR_SHEET}, a number after # tells apart the areas in which one machine type "
    "stands, and a number in brackets tells apart its machines in one area."
)


@dataclass(frozen=True, eq=False, repr=False)
class Floor(Summarized):
    """Where each machine stands, and how far the work travels. Immutable.

    Attributes:
        copies: The machines, in the order of `positions`. This is for the package's own use.
        notes: What was assumed, and what to look out for.
        free_distance: The least distance found if cells may scatter. It is None for a floor that
            was given and not searched for.
        today: Today's floor, or None if the position of some machine is not known.
        in_user_units: False if the locations are a made-up grid, so that a distance counts steps.
    """

    copies: Copies
    _xy: Floats
    notes: tuple[str, ...]
    free_distance: float | None = None
    today: "Floor | None" = None
    in_user_units: bool = True
    _spare: Floats = field(default_factory=lambda: np.zeros((0, 2)))

    @property
    def design(self) -> Design | None:
        """The cells that were laid out, or None for a shop with no cells."""
        return self.copies.subject.design

    @property
    def shop(self) -> Shop:
        """The shop whose machines stand here. A type that is in two cells is two of them."""
        return self.copies.subject.shop

    @cached_property
    def distance(self) -> float:
        """Σ flow × (|Δx| + |Δy|), in the unit of the positions."""
        distances = cdist(self._xy, self._xy, "cityblock")
        return travel(self.copies.flow, distances, np.arange(len(self._xy)))

    @property
    def today_distance(self) -> float | None:
        """The distance on today's floor, or None if that floor is not known."""
        return None if self.today is None else self.today.distance

    @property
    def positions(self) -> pd.DataFrame:
        """Each machine's x, y and cell. Cell 0 is no cell, and a shop with no cells is cell 1."""
        table = pd.DataFrame(self._xy, self._index(), ["x", "y"], copy=True)
        return table.assign(cell=self.copies.subject.cell[self.copies.station])

    @property
    def areas(self) -> pd.Series:
        """Each machine's area: "cell 1" and so on, "shared" or "job shop"."""
        areas = self.copies.subject.areas
        names = [areas[station] for station in self.copies.station]
        return pd.Series(names, self._index(), name="area")

    @property
    def spare_locations(self) -> Floats:
        """The x and y of each location that stays empty."""
        return self._spare.copy()

    @property
    def labels(self) -> list[str]:
        """What to call each row of `positions` on the floor: its own name, or else its type."""
        if self.today is None:
            own_names = [unit.own_name for unit in self.copies.units]
        else:
            own_names = self._names_today(self.today)
        return [own or name for own, name in zip(own_names, self.copies.type_names, strict=True)]

    @property
    def is_fixed(self) -> list[bool]:
        """For each row of `positions`, whether the machine table fixes it to that place."""
        fixed = {
            (machine_type.name, member.x, member.y)
            for machine_type in self.copies.subject.types
            for member in machine_type.members
            if member.role == FIXED
        }
        places = zip(self.copies.type_names, self._xy.tolist(), strict=True)
        return [(name, x, y) in fixed for name, (x, y) in places]

    @property
    def is_new(self) -> list[bool]:
        """For each row of `positions`, whether today's floor is known and lacks that machine."""
        new_units = self._origins.unit[self._origins.origin == NEW]
        return np.isin(np.arange(len(self._xy)), new_units).tolist()

    @property
    def relocations(self) -> pd.DataFrame | None:
        """A row for each machine that moves or is new, or None if today's floor is not known.

        The columns are machine, area, from x, from y, to x and to y. A new machine is from NaN.
        """
        if self.today is None:
            return None
        return relocation_table(self.today.standing(), self.standing(), self._origins)

    @property
    def comparison(self) -> tuple[str, ...]:
        """Today's distance against this one, and which machines move, in sentences."""
        if self.today is None:
            return ()
        return (
            distance_sentence(self.today.distance, self.distance),
            moving_sentence(self.relocations, self.today.copies.n_machines.sum()),
        )

    def standing(self) -> Standing:
        """The machines with their positions, for the package's own use."""
        return Standing(self.copies, self._xy.copy())

    def to_excel(self, path: str | PathLike[str]) -> None:
        """Save the workbook of the design or the advice, with positions that `lay_out` can read.

        Args:
            path: The xlsx file to write.
        """
        write_xlsx(path, [*self.copies.subject.sheets(), *self.sheets()])

    def sheets(self) -> list[Sheet]:
        """The positions, the distances and any relocations, for a larger workbook to take in."""
        positions = self.positions
        if (positions["cell"] == 0).any():
            positions["area"] = self.areas
        if self.labels != self.copies.names:
            positions["known as"] = self.labels
        distances = {
            "distance": self.distance,
            "with cells free to scatter": self.free_distance,
            "today": self.today_distance,
        }
        rows: list[tuple[Any, ...]] = [row for row in distances.items() if row[1] is not None]
        rows += [(sentence,) for sentence in (*self.comparison, *self.notes)]
        if self.copies.names != self.copies.type_names:
            rows.append((_NUMBERED_NAMES,))
        sheets = [
            frame_sheet(FLOOR_SHEET, positions.reset_index()),
            Sheet("Distance", rows, [30, 18], freeze=None),
        ]
        if self.today is not None:
            sheets.append(frame_sheet("Relocations", self.relocations))
        return sheets

    def outline(self) -> Summary:
        machines_of: dict[str, list[str]] = {}
        names = map(with_count, self.labels, self.copies.n_machines)
        for name, area, (x, y) in zip(names, self.areas, self._xy, strict=True):
            machines_of.setdefault(area, []).append(f"{name} at ({x:g}, {y:g})")
        areas = list(machines_of)
        rows = [
            (areas[index], listing(machines_of[areas[index]])) for index in natural_order(areas)
        ]
        if len(rows) > _AREAS_SHOWN:
            rows[_AREAS_SHOWN:] = [("...", f"{len(rows) - _AREAS_SHOWN:,} more")]
        machines = counted(self.copies.n_machines.sum(), "machine")
        headline = f"Floor: {machines}, distance {amount(self.distance)}"
        return Summary(
            headline, ("area", "machines at (x, y)"), rows, (*self.comparison, *self.notes)
        )

    @cached_property
    def _origins(self) -> Origins:
        return origins((self.today or self).standing(), self.standing())

    def _names_today(self, today: "Floor") -> list[str | None]:
        """For each unit, the name that its machines have today, if they all have the same."""
        names: list[set[str | None]] = [set() for _ in self.copies.units]
        for unit, origin in zip(*self._origins, strict=True):
            names[unit].add(None if origin == NEW else today.copies.units[origin].own_name)
        return [own.pop() if len(own) == 1 else None for own in names]

    def _index(self) -> pd.Index:
        return pd.Index(self.copies.names, name="machine")
