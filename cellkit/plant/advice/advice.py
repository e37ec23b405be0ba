"""The advice: a layout with its evidence, and the verdict that follows from the two."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
import pandas as pd

from ...arguments import Record
from ...display import Summarized, Summary
from ...messages import Message
from ...shop.names import Names
from ..layout import ROUNDING, Layout, Traffic
from . import given_cells, sentences
from .assessment import Assessment
from .placing import FULL
from .sentences import Finding

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MAX_SIZE = 15  # the most machines in a cell, unless the user says otherwise
GIVEN = "given cells"
NEAR_CHANCE = 0.8  # Cells show little if chance gives them more than this share of what they own.
FEW_MOVES = 0.1  # Cells save little transport if less than this share of all moves stay in them.
MIN_HELD = 0.25  # Cells must keep this share of their lead over chance on unseen parts.
MIN_EVIDENCE = 0  # They also need this much of `evidence_for`, which is even odds,
MIN_EVIDENCE_UNTESTED = 10  # or this much if they were never tested, which is 22,000 to 1.

# A figure is near its threshold if it is closer to it than this.
NEAR_SHARE = 0.05
NEAR_MOVES = 0.02
NEAR_HELD = 0.1
NEAR_EVIDENCE = 1
NEAR_FULL = 0.02


class Evidence(NamedTuple):
    """What is known about cells beyond what can be counted from them."""

    method: str = GIVEN
    tried: tuple[tuple[str, int, float], ...] = ()  # each method, its cells and the share they own
    withdrawn: int = 0  # how many cells were found, but rest on luck
    cut_short: bool = False
    unseen: float | None = None  # the share owned of parts that the cells were not formed from
    uncertain: Names = ()
    # The share of their lead over chance that such cells kept on unseen parts. It is a fact about
    # the plant, so it outlasts an edit of the cells.
    held: float | None = None


@dataclass(frozen=True, eq=False, repr=False)
class Advice(Assessment, Summarized):
    """Cells with the parts that they own, and a verdict on them. Immutable.

    Get one from `advise` or `judge_cells`. Cells are numbered from 1, and in tables cell 0 means
    "in no cell". Shares run from 0 to 1. Two advices are equal if their shop, their placement of
    machines and operations, and their verdict are.
    """

    evidence: Evidence
    arguments: Mapping[str, Any]  # those of `settings`, apart from `max_size`

    @property
    def verdict(self) -> str:
        """One of "cells", "some" and "none": how much of the shop is worth forming into cells."""
        return {Finding.NO_CELLS: "none", Finding.CELLS: "cells"}.get(self.finding(), "some")

    @property
    def headline(self) -> str:
        """The verdict in words."""
        return sentences.headline(self)

    @property
    def reason(self) -> str:
        """Why the verdict is what it is, in a few sentences."""
        return sentences.reason(self)

    @property
    def findings(self) -> tuple[Message, ...]:
        """What a reader should know about the cells, in sentences."""
        return tuple(map(Message, sentences.findings(self)))

    @property
    def unknowns(self) -> tuple[Message, ...]:
        """What could not be judged, and what data that would need."""
        return tuple(map(Message, sentences.unknowns(self)))

    @property
    def notes(self) -> tuple[Message, ...]:
        """The findings, and then the unknowns."""
        return self.findings + self.unknowns

    @property
    def unseen(self) -> float | None:
        """The share owned of parts that the cells were not formed from, or None if not tested."""
        return self.evidence.unseen

    @property
    def uncertain(self) -> Names:
        """The machines whose place changes when the cells are formed from half of the parts."""
        return self.evidence.uncertain

    @property
    def pilot(self) -> int | None:
        """The cell to try first: it owns much, does little for others, and is not in doubt.

        It is None if no cell is worth forming.
        """
        if self.verdict == "none":
            return None
        certain = ~np.isin(self.shop.machines, self.uncertain) @ self.standing[:, 1:] / self.sizes
        merit = self.owned * self.own_work * (1 + certain)
        is_overloaded = self.is_overloaded[:, 1:].any(axis=0)
        return int(np.lexsort((-merit, is_overloaded, ~self.is_recommended))[0]) + 1

    @property
    def moves(self) -> Traffic | None:
        """All the moves of the plant, by the borders that they cross. None without routings."""
        return self.traffic

    @property
    def method(self) -> str:
        """The method that gave the cells, in words."""
        return self.evidence.method

    @property
    def is_given(self) -> bool:
        """Whether the cells come from elsewhere, and not from `advise`."""
        return self.method == GIVEN

    @property
    def candidates(self) -> pd.DataFrame:
        """The best cells by each method that `advise` tried: how many, and what they own."""
        table = pd.DataFrame(self.evidence.tried, columns=["method", "cells", "in_one_cell"])
        return table.assign(chosen=table["method"] == self.method)

    @property
    def settings(self) -> Record:
        """The arguments that the advice was made with."""
        return {"shared": self.shared, "max_size": self.max_size, **self.arguments}

    def finding(self, stricter: float = 0) -> Finding:
        """The first thing that speaks against forming cells, if anything does.

        Args:
            stricter: 1 also fails what only just passes, and -1 passes what only just fails.
        """
        failed = (finding for finding, margin in self.margins.items() if margin < stricter)
        return next(failed, Finding.CELLS)

    @cached_property
    def margins(self) -> dict[Finding, float]:
        """How far the cells are from each finding against them. From -1 to 1, it is close."""
        share = self.in_recommended_cells + ROUNDING
        over_chance = NEAR_CHANCE * share - self.most_by_chance
        moves = self.moves
        inside = moves.share("within_cells") if moves and moves.total else 1
        held = self.evidence.held
        needed = MIN_EVIDENCE_UNTESTED if held is None else MIN_EVIDENCE
        return {
            Finding.NO_CELLS: (share - sentences.SHARE_FOR_SOME) / NEAR_SHARE,
            Finding.FEW_MOVES: (inside - FEW_MOVES) / NEAR_MOVES,
            Finding.NEAR_CHANCE: over_chance / NEAR_SHARE,
            Finding.LUCK: (self.evidence_for(self.is_recommended) - needed) / NEAR_EVIDENCE,
            Finding.NOT_HELD: np.inf if held is None else (held - MIN_HELD) / NEAR_HELD,
            Finding.OVERLOAD: (FULL - self.utilization.max()) / NEAR_FULL,
            Finding.SOME_CELLS: (share - sentences.SHARE_FOR_CELLS) / NEAR_SHARE,
        }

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
            to: The number of a cell, the next number for a new cell, "shared" or "job shop".
            source: Where the machines come from. With None, from wherever they stand.
            count: How many to move. With None, all of them.
        """
        return judged(given_cells.moved(self, machine, to, source, count), self)

    def draw_matrix(self, ax: "Axes | None" = None, title: str | None = None) -> "Axes":
        """Draw what `plots.matrix` shows for advice."""
        from .figures import advice_matrix

        return advice_matrix(self, ax, title)

    def record(self) -> Record:
        """What cannot be counted again from the layout, as plain data for `restored`."""
        return {"settings": self.settings, "evidence": self.evidence._asdict()}

    @classmethod
    def restored(cls, layout: Layout, record: Record) -> "Advice":
        """The advice that gave this `record`, on the layout that it had."""
        saved = dict(record["evidence"])
        if saved.get("holds_up") is not None:  # Advice workbook 1 says only whether cells passed.
            is_excused = saved["too_few_parts"] and saved["beats_chance"]
            saved["held"] = 1 if saved["holds_up"] or is_excused else 0
        saved["tried"] = tuple(map(tuple, saved["tried"]))
        saved["uncertain"] = tuple(saved["uncertain"])
        evidence = Evidence._make(map(saved.get, Evidence._fields))
        arguments = dict(record["settings"])
        if arguments["shared"] is not None:
            arguments["shared"] = tuple(arguments["shared"])
        return cls.of(layout, int(arguments.pop("max_size")), evidence, arguments)

    def outline(self) -> Summary:
        """The summary before it is laid out as text or HTML."""
        return sentences.outline(self)

    def key(self) -> tuple[object, ...]:
        return *super().key(), self.verdict


def judged(
    layout: Layout, earlier: Advice | None = None, max_size: int | None = None, edited: bool = False
) -> Advice:
    """The advice on a layout as it stands, with no search.

    Args:
        layout: The layout.
        earlier: The advice that the layout was made from. The outcome of its test still counts,
            unless most parts are new. If no place or quantity has changed, all its evidence does.
        max_size: The most machines in a recommended cell. With None, that of the earlier advice.
        edited: Whether the layout is known to have changed since the earlier advice.
    """
    if earlier is None and isinstance(layout, Advice):
        earlier = layout
    if earlier is None:
        return Advice.of(layout, max_size or MAX_SIZE, Evidence(), {})
    max_size = max_size or earlier.max_size
    has_same_places = Layout.key(layout)[1:] == Layout.key(earlier)[1:]
    if has_same_places and layout.shop.quantities == earlier.shop.quantities and not edited:
        return Advice.of(layout, max_size, earlier.evidence, earlier.arguments)
    new_parts = set(layout.shop.parts) - set(earlier.shop.parts)
    held = earlier.evidence.held if 2 * len(new_parts) <= len(layout.shop.parts) else None
    return Advice.of(layout, max_size, Evidence(held=held), {})
