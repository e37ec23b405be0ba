"""The advice: a verdict on cells, with the facts that it rests on."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from os import PathLike
from typing import Any

import pandas as pd

from ...display import Summarized, Summary
from ...files.writing import Sheet, write_xlsx
from ...messages import Message
from ...shop.names import selected
from ...shop.operations import Ints
from ...shop.shop import Shop
from ..layout import Layout, Traffic
from . import tables
from .assessment import Assessment
from .evidence import GIVEN, Evidence, Tried, evidence_from
from .findings import findings
from .given import placement_of, shared_types
from .moving import moved
from .placement import Placement
from .presenting import advice_outline
from .sheets import advice_sheets
from .trials import Trial
from .unknowns import unknowns
from .verdicts import headline, reason


@dataclass(frozen=True, eq=False, repr=False)
class Advice(Layout, Summarized):
    """Cells with the parts that they own, and a verdict on them. Immutable.

    Get one from `advise` or `judge_cells`. Cells are numbered from 1, and in tables cell 0 means
    "in no cell". Shares run from 0 to 1. Two advices are equal if their shop, their placement of
    machines and operations, and their verdict are.
    """

    _evidence: Evidence
    _settings: Mapping[str, Any]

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
    def moves(self) -> Traffic | None:
        """All the moves of the plant, by the borders that they cross. None without routings."""
        return self.traffic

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

    @property
    def max_size(self) -> int:
        """The most machines that a recommended cell may have."""
        return self._settings["max_size"]

    @property
    def is_given(self) -> bool:
        """Whether the cells were given, and not found by `advise`."""
        return self.method == GIVEN

    def record(self) -> dict[str, Any]:
        """What cannot be counted again from the layout, as plain data for `restored`."""
        return {"settings": self.settings, "evidence": self._evidence._asdict()}

    @classmethod
    def restored(cls, layout: Layout, record: Mapping[str, Any]) -> "Advice":
        """The advice that gave this `record`, on the layout that it had."""
        settings = dict(record["settings"])
        if settings["shared"] is not None:
            settings["shared"] = tuple(settings["shared"])
        evidence = Evidence(**record["evidence"])
        tried = tuple(Tried(*each) for each in evidence.tried)
        evidence = evidence._replace(uncertain=tuple(evidence.uncertain), tried=tried)
        return Advice(*_arrays(layout), evidence, settings)

    def draw_matrix(self, ax: Any = None, title: str | None = None) -> Any:
        """Draw what `plots.matrix` shows for advice."""
        from .figures import advice_matrix

        return advice_matrix(self, ax, title)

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

    def key(self) -> tuple[object, ...]:
        return *super().key(), self.verdict

    @cached_property
    def _placement(self) -> Placement:
        return Placement(*_arrays(self))

    @cached_property
    def _assessment(self) -> Assessment:
        return Assessment(self._placement, self._evidence, self._settings["max_size"])


def given_advice(
    placement: Placement, max_size: int, trial: Trial | None = None, **settings: Any
) -> Advice:
    """The advice on cells that `advise` did not find, with their test if they had one."""
    shared = tuple(selected(placement.shop.machines, placement.shared))
    settings = {"shared": shared, "max_size": max_size, **settings}
    return Advice(*_arrays(placement), evidence_from(placement, trial), settings)


def judged(
    layout: Layout, earlier: Advice | None = None, max_size: int | None = None, edited: bool = False
) -> Advice:
    """The advice on a layout as it stands, with no search."""
    if isinstance(layout, Advice) and earlier is None and max_size is None:
        return layout
    max_size = max_size or (earlier.max_size if earlier else 15)
    return given_advice(Placement(*_arrays(layout)), max_size)


def placed(shop: Shop, table: pd.DataFrame, bought: Mapping[str, int] | None = None) -> Layout:
    """The layout of a table like `Layout.placement`."""
    return Layout(*_arrays(placement_of(shop, table, shared_types(shop, None), bought)))


def _arrays(layout: Layout | Placement) -> tuple[Shop, Ints, Any, Ints]:
    if isinstance(layout, Placement):
        return layout.shop, layout.machines, layout.shared, layout.operation_cell
    return layout.shop, layout.standing, layout.is_shared, layout.operation_cell
