"""The right answers for a shop."""

from dataclasses import dataclass
from functools import cached_property

from ...method.coefficients import weighted
from . import arithmetic
from .arithmetic import Blocks, Step, Sums
from .task import FINAL_CELLS, Group, Pair, Part


@dataclass(frozen=True)
class Solution:
    """Each stage of the method, worked out when it is first needed.

    Args:
        parts: The shop.
        weight: The weight of C in the similarity S.
    """

    parts: tuple[Part, ...]
    weight: float

    @cached_property
    def sums(self) -> dict[Pair, Sums]:
        """The sums behind C and H, for every pair."""
        return arithmetic.pair_sums(self.parts)

    @cached_property
    def similarity(self) -> dict[Pair, float]:
        """S, for every pair."""
        return {
            pair: weighted(sums.commonality, sums.handling, self.weight)
            for pair, sums in self.sums.items()
        }

    @cached_property
    def ranking(self) -> list[Pair]:
        """The pairs from most to least similar."""
        return arithmetic.ranked(self.similarity)

    @cached_property
    def steps(self) -> list[Step]:
        """LCC's steps up to the natural cells."""
        return arithmetic.lcc_steps(self.ranking)

    @property
    def natural_cells(self) -> frozenset[Group]:
        """The cells when every machine has been placed."""
        return self.steps[-1].cells

    @property
    def deferred(self) -> list[Pair]:
        """The pairs that LCC deferred, the most similar first."""
        return [step.pair for step in self.steps if step.case == "defer"]

    @cached_property
    def merge(self) -> Step:
        """The one merge that leads from the natural cells to the final cells."""
        (merge,) = arithmetic.merge_steps(self.ranking, self.natural_cells, FINAL_CELLS)
        return merge

    @cached_property
    def cells(self) -> tuple[Group, ...]:
        """The final cells, in the order of their first machines."""
        return tuple(sorted(self.merge.cells, key=min))

    @cached_property
    def families(self) -> tuple[Group, ...]:
        """The family of each final cell."""
        return arithmetic.families_of(self.parts, self.cells)

    @cached_property
    def moves(self) -> int:
        """The inter-cell moves between the final cells."""
        return arithmetic.moves_of(self.parts, self.cells)

    @cached_property
    def blocks(self) -> Blocks:
        """The counts behind the grouping efficacy."""
        return arithmetic.blocks_of(self.parts, self.cells, self.families)
