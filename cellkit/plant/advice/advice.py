"""The advice: a verdict on cells, with the facts that it rests on."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from os import PathLike
from typing import Any

import numpy as np
import pandas as pd

from ...display import Summarized, Summary
from ...files.writing import Sheet, write_xlsx
from ...messages import Message
from ...method.design import Design
from ...method.hierarchy import Cells, grouped
from ...shop.names import selected
from ...shop.operations import Ints
from ...shop.shop import Shop
from . import tables
from .assessment import Assessment
from .evidence import Evidence, Tried, evidence_from
from .findings import findings
from .moving import moved
from .placement import MoveSplit, Placement
from .presenting import advice_outline
from .sheets import advice_sheets
from .trials import Trial
from .unknowns import unknowns
from .verdicts import headline, reason


@dataclass(frozen=True, eq=False, repr=False)
class Advice(Summarized):
    """Cells with the parts that they own, and a verdict on them. Immutable.

    Get one from `advise` or `judge_cells`. Cells are numbered from 1, and in tables cell 0 means
    "in no cell". Shares run from 0 to 1. Two advices are equal if their shop, their placement of
    machines and operations, and their verdict are.
    """

    _placement: Placement
    _evidence: Evidence
    _settings: Mapping[str, Any]

    @property
    def shop(self) -> Shop:
        """The whole shop, with its shared machines."""
        return self._placement.shop

    @property
    def verdict(self) -> str:
        """One of "cells", "some" and "none": how much of the shop is worth forming into cells."""
        return self._assessment.verdict

    @property
    def headline(self) -> str:
        """The verdict in one sentence."""
        return headline(self._assessment)

    @property
    def reason(self) -> str:
        """Why the verdict is what it is, in a few sentences."""
        return reason(self._assessment)

    @cached_property
    def cells(self) -> Cells:
        """The machine types of each cell. `stations` says how many machines of each it has."""
        stands = self._placement.grouping.stands
        return tuple(tuple(selected(self.shop.machines, cell)) for cell in stands.T)

    @cached_property
    def families(self) -> Cells:
        """The parts that each cell owns."""
        return grouped(self.shop.parts, self._placement.owner, len(self.cells) + 1)[1:]

    @property
    def shared(self) -> tuple[str, ...]:
        """The machines that serve all cells."""
        return tuple(selected(self.shop.machines, self._placement.shared))

    @property
    def remainder(self) -> tuple[str, ...]:
        """The machines that stay a job shop. Other machines of such a type may stand in cells."""
        stays = (self._placement.machines[:, 0] > 0) & ~self._placement.shared
        return tuple(selected(self.shop.machines, stays))

    @property
    def in_one_cell(self) -> float:
        """The share of the quantity that the cells own."""
        return self._assessment.in_one_cell

    @property
    def in_recommended_cells(self) -> float:
        """The same for the cells that meet the rules, as all those from `advise` do."""
        return self._assessment.in_recommended_cells

    @property
    def by_chance(self) -> float:
        """The share that cells with this much of the work would own if routings were random."""
        return float(self._placement.by_chance.sum())

    @property
    def unseen(self) -> float | None:
        """The share owned of parts that the cells were not formed from, or None if not tested."""
        return self._evidence.unseen

    @property
    def too_few_parts(self) -> bool:
        """Whether there are too few parts for the test on unseen parts to say much."""
        return self._evidence.too_few_parts

    @property
    def uncertain(self) -> tuple[str, ...]:
        """The machines whose place changes when the cells are formed from half of the parts."""
        return self._evidence.uncertain

    @property
    def pilot(self) -> int | None:
        """The number of the cell to try first, or None if no cell is worth forming."""
        return self._assessment.pilot

    @property
    def moves(self) -> MoveSplit | None:
        """All the moves of the plant, by the borders that they cross. None without routings."""
        return self._placement.moves

    @property
    def method(self) -> str:
        """The method that gave the cells, in words."""
        return self._evidence.method

    @property
    def candidates(self) -> pd.DataFrame:
        """The best cells by each method that `advise` tried: how many, and what they own."""
        table = pd.DataFrame(list(self._evidence.tried), columns=list(Tried._fields))
        return table.assign(chosen=table["method"] == self.method)

    @property
    def cell_table(self) -> pd.DataFrame:
        """One row for each cell: its machines, main products, quantity, load and any fault."""
        return self._assessment.cell_table.copy()

    @property
    def near_misses(self) -> pd.DataFrame:
        """The parts that one operation keeps out of a cell, with that operation."""
        return self._assessment.near_misses.copy()

    @property
    def part_table(self) -> pd.DataFrame:
        """Each part with its quantity, and the cell that owns it or 0."""
        return tables.part_table(self._placement)

    @property
    def stations(self) -> pd.DataFrame:
        """Each type in each cell: its count and, with times, load, capacity and utilization."""
        return tables.stations(self._placement)

    @property
    def placement(self) -> pd.DataFrame:
        """Where the machines stand. Edit this table, and give it to `judge_cells`."""
        return tables.places(self._placement)

    @property
    def operations(self) -> pd.DataFrame:
        """Each operation of the routes taken: part, alternative, step, machine and cell."""
        return tables.operations(self._placement)

    @property
    def operation_cell(self) -> Ints:
        """The cell of each row of `shop.operations`, or -1 on a route that is not taken."""
        return self._placement.operation_cell.copy()

    @cached_property
    def design(self) -> Design:
        """The cells as a design, followed by a block each for any remainder and shared machines.

        A type that stands in two places is two machines here, such as "Saw #1" and "Saw #2". A part
        that no cell owns is in the family of the block that does most of its unshared operations.
        """
        return tables.design_of(self._placement, self.settings)

    @property
    def findings(self) -> tuple[Message, ...]:
        """What a reader should know about the cells, in sentences."""
        return tuple(findings(self._assessment))

    @property
    def unknowns(self) -> tuple[Message, ...]:
        """What could not be judged, and what data that would need."""
        return tuple(unknowns(self._assessment))

    @property
    def notes(self) -> tuple[Message, ...]:
        """The findings, and then the unknowns."""
        return (*self.findings, *self.unknowns)

    @property
    def settings(self) -> dict[str, Any]:
        """The arguments that the advice was made with."""
        return dict(self._settings)

    def moved(
        self,
        machine: Any,
        to: int | str,
        source: int | str | None = None,
        count: int | None = None,
    ) -> "Advice":
        """The advice on these cells after machines are moved by hand. A cell left empty is dropped.

        Args:
            machine: The machine type.
            to: The number of a cell, the next number for a new cell, "shared" or "remainder".
            source: Where the machines come from. With None, from wherever they stand.
            count: How many to move. With None, all of them.
        """
        placement = moved(self._placement, machine, to, source, count)
        return given_advice(placement, self._settings["max_size"])

    def to_excel(self, path: str | PathLike[str]) -> None:
        """Save a workbook to pass on. `read_advice` loads it back, edited or not.

        Args:
            path: The file to write. Its name ends in .xlsx.
        """
        write_xlsx(path, self.sheets())

    def sheets(self) -> list[Sheet]:
        """What `to_excel` writes, for a larger workbook to take in."""
        return advice_sheets(self._assessment, self._settings)

    def outline(self) -> Summary:
        """The summary before it is laid out as text or HTML."""
        return advice_outline(self._assessment)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Advice) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())

    def _key(self) -> tuple[object, ...]:
        placement = self._placement
        arrays = placement.machines, placement.shared, placement.operation_cell
        return self.shop, self.verdict, *(np.ascontiguousarray(each).tobytes() for each in arrays)

    @cached_property
    def _assessment(self) -> Assessment:
        return Assessment(self._placement, self._evidence, self._settings["max_size"])


def given_advice(
    placement: Placement, max_size: int, trial: Trial | None = None, **settings: Any
) -> Advice:
    """The advice on cells that `advise` did not find, with their test if they had one."""
    shared = tuple(selected(placement.shop.machines, placement.shared))
    settings = {"shared": shared, "max_size": max_size, **settings}
    return Advice(placement, evidence_from(placement, trial), settings)
