"""The conclusions that follow from a placement and its evidence: the verdict and the pilot cell."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from . import tables
from .evidence import Evidence
from .placement import Placement
from .placing import overloaded
from .rules import Bools, verdict_for

NEAR_CHANCE = 0.8  # Cells show little if chance gives them more than this share of what they own.
FEW_MOVES = 0.1  # Cells save little transport if less than this share of all moves stay in them.


@dataclass(frozen=True, eq=False)
class Assessment:
    """What the advice concludes. The sentences and the workbook are written from this."""

    placement: Placement
    evidence: Evidence
    max_size: int

    @cached_property
    def cell_table(self) -> pd.DataFrame:
        """One row for each cell."""
        return tables.cell_table(self.placement, self.near_misses, self.max_size)

    @cached_property
    def near_misses(self) -> pd.DataFrame:
        """The parts that one operation keeps out of a cell."""
        return tables.near_misses(self.placement)

    @cached_property
    def is_recommended(self) -> Bools:
        """Whether each cell meets the rules."""
        return np.array([not fault for fault in self.placement.faults(self.max_size)], dtype=bool)

    @cached_property
    def in_one_cell(self) -> float:
        """The share of the quantity that the cells own."""
        return self.placement.share_of(self.placement.owner > 0)

    @cached_property
    def in_recommended_cells(self) -> float:
        """The share of the quantity that the recommended cells own."""
        return self.placement.share_of(np.append(False, self.is_recommended)[self.placement.owner])

    @cached_property
    def by_chance(self) -> float:
        """The share that the recommended cells would own if the routings were random."""
        return float(self.placement.by_chance[self.is_recommended].sum())

    @property
    def is_near_chance(self) -> bool:
        """Whether any cells of these sizes would own nearly as much."""
        return self.by_chance > NEAR_CHANCE * self.in_recommended_cells

    @property
    def holds_few_moves(self) -> bool:
        """Whether nearly all moves would still be outside the cells, or cross their borders."""
        moves = self.placement.moves
        return moves is not None and moves.total > 0 and moves.share("within_cells") < FEW_MOVES

    @property
    def is_in_doubt(self) -> bool:
        """Whether anything speaks against the cells, whatever share they own."""
        return self.evidence.is_doubtful or self.is_near_chance or self.holds_few_moves

    @property
    def verdict(self) -> str:
        """The verdict by the share owned. Cells that are in doubt are at best "some"."""
        verdict = verdict_for(self.in_recommended_cells)
        if verdict == "cells" and self.is_in_doubt:
            return "some"
        return verdict

    @cached_property
    def pilot(self) -> int | None:
        """The cell to try first: it owns much, does little for others, and is not in doubt."""
        if self.verdict == "none":
            return None
        placement = self.placement
        is_uncertain = np.isin(placement.shop.machines, self.evidence.uncertain)
        certain = (~is_uncertain @ placement.machines[:, 1:]) / placement.sizes
        merit = placement.owned * placement.own_work * (1 + certain)
        has_time = ~overloaded(placement)[:, 1:].any(axis=0)
        return int(np.lexsort((-merit, ~has_time, ~self.is_recommended))[0]) + 1
