"""A floor: each machine on its own spot, and each cell in one area."""

import math
from dataclasses import dataclass
from os import PathLike
from typing import Any

import numpy as np
import pandas as pd
from scipy.spatial.distance import cdist

from ...design.design import Design
from ...errors import InputError
from ...helpers.arguments import instance, whole_number
from ...helpers.display import Summarized, Summary
from ...helpers.wording import amount, counted, listing
from ...optimize.clock import Clock, timed
from ...shop.operations import Floats, Ints
from ...shop.shop import Shop, need_routings
from ...writing.workbook import Sheet, frame_sheet, write_xlsx
from .areas import Areas
from .breeding import CUT_SHORT, best_spots, travel
from .charts import check_room
from .copies import Copies, copies_named
from .positions import read_points


@dataclass(frozen=True, eq=False, repr=False)
class Floor(Summarized):
    """Where each machine stands, and how far the work travels. Immutable."""

    design: Design | None  # None for a shop with no cells
    copies: Copies
    _xy: Floats
    distance: float  # Σ flow × rectilinear way, in the units of the positions
    free_distance: float | None  # the least found if cells may scatter; None for a given floor
    notes: tuple[str, ...]

    @property
    def shop(self) -> Shop:
        """The shop whose machines stand here."""
        return self.copies.shop

    @property
    def positions(self) -> pd.DataFrame:
        """Each machine's x, y and cell. A shop with no cells is all cell 1."""
        cell = 1 if self.design is None else self.design.machine_cell[self.copies.kind] + 1
        index = pd.Index(self.copies.names, name="machine")
        return pd.DataFrame(self._xy, index, ["x", "y"], copy=True).assign(cell=cell)

    def sheets(self) -> list[Sheet]:
        """The positions and the distance, for a larger workbook to take in."""
        facts = [("distance", self.distance), ("with cells free to scatter", self.free_distance)]
        rows = [*(fact for fact in facts if fact[1] is not None), *zip(self.notes)]
        positions = frame_sheet("Floor", self.positions.reset_index())
        return [positions, Sheet("Distance", rows, [30, 18], freeze=None)]

    def to_excel(self, path: str | PathLike[str]) -> None:
        """Save the design's workbook with the positions, which `lay_out` can read back."""
        write_xlsx(path, [*(self.design or self.shop).sheets(), *self.sheets()])

    def outline(self) -> Summary:
        rows = [
            (str(cell), listing([f"{m} ({x:g}, {y:g})" for m, x, y, _ in own.itertuples()]))
            for cell, own in self.positions.groupby("cell")
        ]
        rows[12:] = [("...", f"{len(rows) - 12:,} more")] if rows[12:] else []
        machines = counted(len(self._xy), "machine")
        headline = f"Floor: {machines}, distance {amount(self.distance)}"
        return Summary(headline, ("cell", "machines (x, y)"), rows, self.notes)


def lay_out(
    design: Any,
    positions: Any = None,
    *,
    spots: Any = None,
    time_limit: float = 10,
    seed: int = 0,
    progress: bool = True,
) -> Floor:
    """Give each machine of a design, a plan or a shop its own spot, for the least distance.

    Each cell is one connected area. The spots are a near-square grid with steps of 1, unless
    `spots` gives others: a table or file of x and y, or a floor. With `positions` (a table or
    file of machine, x and y, or a dict of pairs) nothing is moved, and that floor is scored.
    """
    design = getattr(design, "design", design)
    shop, design = (design.shop, design) if isinstance(design, Design) else (design, None)
    instance(shop, "design", Shop, "Give a design, a plan, or a shop for a floor with no cells.")
    need_routings(shop, "lay_out")
    if positions is not None and spots is not None:
        raise InputError("Give positions, to score a floor, or spots, to fill them: not both.")
    same = isinstance(spots, Floor) and spots.shop == shop
    copies = Copies(shop, spots.copies.spots) if same else Copies.of(shop)
    positions, spots = (p.positions if isinstance(p, Floor) else p for p in (positions, spots))
    if positions is not None:
        xy, names = read_points(positions, "positions", [*shop.machines, *copies.names])
        copies, order = copies_named(shop, names, "positions")
        xy = xy[order]
    flow, n, notes, free = copies.flow, len(copies.kind), copies.notes, None
    if positions is None:
        xy = _grid(n) if spots is None else read_points(spots, "spots")[0]
        check_room(n, len(xy))
        cell = None if design is None else design.machine_cell[copies.kind]
        with timed(time_limit, "Laying out", progress) as clock:
            spot, free, remarks = _search(flow, cell, xy, whole_number(seed, "seed"), clock)
        xy, notes = xy[spot[:n]], notes + remarks
    distance = travel(flow, cdist(xy, xy, "cityblock"), np.arange(n))
    return Floor(design, copies, xy, distance, free, tuple(notes))


def _grid(count: int) -> Floats:
    """The smallest near-square grid with so many spots."""
    width = math.ceil(math.sqrt(count))
    y, x = np.divmod(np.arange(width * math.ceil(count / width)), width)
    return np.column_stack([x, y]).astype(float)


def _snake(cell: Ints, xy: Floats) -> Ints:
    """Cell after cell along the rows, to and fro. On a full grid, each is then one area."""
    row = np.unique(xy[:, 1], return_inverse=True)[1]
    path = np.lexsort((np.where(row % 2, -xy[:, 0], xy[:, 0]), row))
    return np.append(path[np.argsort(np.argsort(cell))], path[len(cell) :])


def _search(
    flow: Floats, cell: Ints | None, xy: Floats, seed: int, clock: Clock
) -> tuple[Ints, float, list[str]]:
    """The placement, the distance of a free one, and what the reader should know."""
    way, rounds = cdist(xy, xy, "cityblock"), 5 + len(flow) ** 2 // 12
    as_given = np.arange(len(xy))  # if the spots are a floor, that floor
    if cell is None:
        spot = best_spots(flow, way, rounds, seed, clock, [as_given])
        return spot, travel(flow, way, spot), [CUT_SHORT] * clock.ran_out
    areas, mates = Areas(cell, xy), cell[:, None] == cell
    pull = mates * (flow.sum() or 1) / mates.sum()  # draws each cell together, for a good start
    first = Clock(0.15 * clock.left(), clock.bar)
    starts = [best_spots(flow + pull, way, rounds // 4, seed, first), _snake(cell, xy), as_given]
    second = Clock(0.6 * clock.left(), clock.bar)
    spot = best_spots(flow, way, rounds, seed, second, starts, areas)
    loose = best_spots(flow, way, rounds, seed, clock, [spot])
    spot = loose if areas.splits(loose) <= areas.splits(spot) else spot
    kept, free = travel(flow, way, spot), travel(flow, way, loose)
    cost = (
        "nothing" if math.isclose(kept, free) else f"{amount(kept - free)} ({kept / free - 1:.1%})"
    )
    notes = [f"Keeping cells together costs {cost}: a free placement has {amount(free)}."]
    if areas.splits(spot):
        notes.append("No way was found to keep every cell in one area. Add spots, or time.")
    return spot, free, notes + [CUT_SHORT] * (first.ran_out or second.ran_out or clock.ran_out)
