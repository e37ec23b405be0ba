"""How far a set of cells can be trusted, and where it came from."""

from typing import NamedTuple

from ...shop.names import selected
from .placement import Placement
from .trials import Trial, has_few_parts, uncertain_types

GIVEN = "given cells"


class Tried(NamedTuple):
    """The best cells that one method of the search gave."""

    method: str
    cells: int
    in_one_cell: float


class Evidence(NamedTuple):
    """What is known about cells beyond what can be counted from them."""

    too_few_parts: bool
    unseen: float | None = None  # the share owned of parts that the cells were not formed from
    holds_up: bool | None = None  # whether that is nearly as much as the cells own
    uncertain: tuple[str, ...] = ()
    beats_chance: bool | None = None  # whether shuffled routings give clearly worse cells, if tried
    withdrawn: int = 0  # how many cells were found, but failed both tests
    method: str = GIVEN
    tried: tuple[Tried, ...] = ()  # the winner first
    cut_short: bool = False

    @property
    def is_doubtful(self) -> bool:
        """Whether the cells failed on unseen parts, and a lack of parts does not excuse that."""
        return self.holds_up is False and not (self.too_few_parts and self.beats_chance)


def evidence_from(placement: Placement, trial: Trial | None) -> Evidence:
    """What the test on unseen parts says about a placement, if there was such a test."""
    if trial is None:
        return Evidence(has_few_parts(placement))
    uncertain = uncertain_types(placement, trial)
    return Evidence(
        too_few_parts=has_few_parts(placement),
        unseen=trial.unseen(placement),
        holds_up=trial.holds_up(placement),
        uncertain=tuple(selected(placement.shop.machines, uncertain)),
    )
