"""What is to be laid out: the stations of a shop, a design, a plan or advice, with their areas."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ...arguments import instance
from ...files.design_workbook import design_sheets
from ...files.saved_shops import shop_sheet
from ...files.writing import Sheet
from ...method.design import Design
from ...shop.equipment import OUTSIDE, MachineType
from ...shop.names import selected
from ...shop.operations import Ints
from ...shop.shop import Shop, need_routings
from ..advice.advice import Advice
from ..plans.plan import Plan
from ..plans.scope import shared_names
from ..plans.stations import StationShop, station_shop

SHARED_AREA = "shared"
JOB_SHOP = "job shop"


@dataclass(frozen=True, eq=False)
class Subject:
    """The stations that take a place on the floor. A station is a machine type in one cell."""

    given: Shop | Design | Plan | Advice
    whole: Shop  # the shop that the user gave, with its machine table
    design: Design | None  # None for a floor with no cells
    shop: Shop  # its machines are the stations, and its routings close over outside machines
    types: tuple[MachineType, ...]  # of each station
    cell: Ints  # of each station, from 1, or 0 if it is in no cell
    is_shared: np.ndarray  # of each station

    @cached_property
    def areas(self) -> list[str]:
        """The name of each station's area: "cell 1", "shared" or "job shop"."""
        names = []
        for cell, is_shared in zip(self.cell, self.is_shared, strict=True):
            if is_shared:
                names.append(SHARED_AREA)
            elif cell == 0 or self.design is None:
                names.append(JOB_SHOP)
            else:
                names.append(f"cell {cell}")
        return names

    @property
    def has_cells(self) -> bool:
        """Whether any machine stands in a cell. Advice may have a design and yet no cells."""
        return self.design is not None and bool(self.cell.any())

    @property
    def outside(self) -> list[str]:
        """The machines that take no place on the floor."""
        return _outside(self.whole)

    def without_cells(self) -> "Subject":
        """The same machines as they are today, when each type is one pool."""
        shared = {self.types[station].name for station in np.flatnonzero(self.is_shared)}
        everything = np.ones(len(self.whole.machines), np.int64)
        stations = StationShop(self.whole, self.whole.machines, everything)
        return _subject(self.whole, None, stations, shared)

    def sheets(self) -> list[Sheet]:
        """Sheets that hold all the machines and all the work, so that the floor can be rebuilt."""
        if isinstance(self.given, Plan):
            return design_sheets(_design_with_shared(self.given))
        if isinstance(self.given, Design):
            return design_sheets(self.given)
        if isinstance(self.given, Shop):
            return [shop_sheet(self.given)]
        return self.given.sheets()


def read_subject(result: Any) -> Subject:
    """The first argument of `lay_out`."""
    if isinstance(result, Plan):
        return _subject(result, result.design, result.station_shop, set(result.shared))
    if isinstance(result, Advice):
        need_routings(result.shop, "A floor")
        stations = station_shop(result.shop, result.operations, result.stations)
        return _subject(result, result.design, stations, set(result.shared))

    result = getattr(result, "design", result)
    design = result if isinstance(result, Design) else None
    shop = result if design is None else design.shop
    remedy = "Give a design, a plan, advice, or a shop for a floor with no cells."
    instance(shop, "design", Shop, remedy)
    need_routings(shop, "A floor")
    cell = np.ones(len(shop.machines), np.int64) if design is None else design.machine_cell + 1
    return _subject(result, design, StationShop(shop, shop.machines, cell), set(shared_names(shop)))


def _subject(
    given: Shop | Design | Plan | Advice,
    design: Design | None,
    stations: StationShop,
    shared: set[str],
) -> Subject:
    whole = given if isinstance(given, Shop) else given.shop
    is_outside = np.isin(stations.type, _outside(whole))
    shop = stations.shop
    if is_outside.any():
        shop = shop.without(selected(shop.machines, is_outside))
    type_names = selected(stations.type, ~is_outside)
    is_shared = np.isin(type_names, list(shared))
    by_name = {machine_type.name: machine_type for machine_type in whole.types}
    return Subject(
        given=given,
        whole=whole,
        design=design,
        shop=shop,
        types=tuple(by_name[name] for name in type_names),
        cell=np.where(is_shared, 0, stations.cell[~is_outside]),
        is_shared=is_shared,
    )


def _design_with_shared(plan: Plan) -> Design:
    """The plan's design, with its shared machines as one more block that has no parts."""
    design = plan.design
    if not plan.shared:
        return design
    stations = plan.station_shop
    block = np.where(stations.cell > 0, stations.cell - 1, design.n_cells)
    return Design(stations.shop, design.method, block, design.part_cell, design.settings)


def _outside(shop: Shop) -> list[str]:
    return [name for name, role in shop.roles.items() if role == OUTSIDE]
