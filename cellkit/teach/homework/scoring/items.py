"""One marked answer, and how a number is judged."""

from collections.abc import Iterable, Iterator, Sequence
from enum import StrEnum
from typing import NamedTuple

from ..task import DECIMALS
from .mistakes import Mistake

# A ratio may be off by one unit in its last decimal, which allows for cutting it off, and for
# rounding on the way. The factor keeps floating point from deciding at the very edge.
TOLERANCE = 1.001 * 10**-DECIMALS
EXACT = 1e-9  # the tolerance for a count
SHORTENED_SHARE = 0.5  # of its marks, for a ratio that is right but has a decimal too few

Slips = Iterator[tuple[Mistake, float]]  # usual mistakes, each with the answer that it leads to


class Verdict(StrEnum):
    """What became of an answer, as the feedback words it."""

    RIGHT = "right"
    FOLLOWS = "follows from your earlier answers"
    PARTLY = "partly right"
    WRONG = "wrong"
    BLANK = "not answered"


class Judgement(NamedTuple):
    """A verdict, the share of the marks that it earns, and any usual mistakes behind it."""

    verdict: Verdict
    share: float
    mistakes: tuple[Mistake, ...] = ()


RIGHT = Judgement(Verdict.RIGHT, 1)
FOLLOWS = Judgement(Verdict.FOLLOWS, 1)


class Item(NamedTuple):
    """A row of the feedback."""

    topic: str  # a key of `OUT_OF`
    label: str
    given: str
    right: str
    out_of: float
    judgement: Judgement
    working: str = ""

    @property
    def marks(self) -> float:
        """The marks that it earns."""
        return self.out_of * self.judgement.share

    @property
    def verdict(self) -> Verdict:
        """The judgement's verdict, unless the student wrote nothing and lost the marks for that."""
        if not self.given and not self.judgement.share:
            return Verdict.BLANK
        return self.judgement.verdict


def lost(share: float = 0, mistakes: Iterable[Mistake] = ()) -> Judgement:
    """The judgement of an answer that earns only a share of its marks."""
    verdict = Verdict.PARTLY if share else Verdict.WRONG
    return Judgement(verdict, share, tuple(dict.fromkeys(mistakes)))


def judge_number(
    value: float | None,
    right: float,
    following: Sequence[float],
    slips: Iterable[tuple[Mistake, float]],
    tolerance: float = TOLERANCE,
) -> Judgement:
    """Judge a number.

    Args:
        value: The student's answer, if there is one.
        right: The right answer.
        following: The answers that follow from the student's own earlier answers.
        slips: The usual mistakes, each with the answer that it leads to. The likeliest is first.
        tolerance: How far off an answer may be.
    """
    if value is None:
        return lost()
    if abs(value - right) <= tolerance:
        return RIGHT
    if any(abs(value - own) <= tolerance for own in following):
        return FOLLOWS
    if tolerance == TOLERANCE and any(_is_shortened(value, each) for each in [right, *following]):
        return lost(SHORTENED_SHARE, [Mistake.FEW_DECIMALS])
    for mistake, result in slips:
        if abs(value - result) <= tolerance:
            return lost(mistakes=[mistake])
    return lost()


def _is_shortened(value: float, right: float) -> bool:
    """Whether the value is the right one with a decimal too few."""
    return value == round(value, DECIMALS - 1) and abs(value - right) <= 5 * TOLERANCE
