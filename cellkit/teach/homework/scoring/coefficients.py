"""Question 1: the coefficients C, H and S."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from ....method.coefficients import weighted
from .. import working
from ..answers import Answers
from ..arithmetic import steps_of
from ..questions import COEFFICIENTS, OUT_OF, Slot
from ..solution import Solution
from ..task import Pair, Task, machine_names, rounded
from .items import TOLERANCE, Item, Slips, judge_number
from .mistakes import Mistake

_EXPLAIN = {"C": working.commonality, "H": working.handling, "S": working.similarity}


class Attempt(NamedTuple):
    """A student's value of one coefficient for one pair, and the values to compare it with."""

    slot: Slot
    pair: Pair
    value: float | None
    right: float
    following: list[float]
    slips: list[tuple[Mistake, float]]


def score_coefficients(task: Task, solution: Solution, answers: Answers) -> Iterator[Item]:
    """C, H and S for each pair that was asked."""
    attempts = []
    for row, pair in zip(COEFFICIENTS.rows, task.asked, strict=True):
        attempts += _attempts(row, pair, solution, answers)
    n_explained = _count_explained(attempts)
    for slot, pair, value, right, following, slips in attempts:
        # Two mistakes can give the same value. A student usually repeats theirs for every pair.
        likeliest_first = sorted(slips, key=lambda slip: -n_explained[slip[0]])
        yield Item(
            topic=slot.column,
            label=f"{slot.row}. {slot.column} of {machine_names(pair)}",
            given=answers.shown(slot),
            right=working.decimal(right),
            out_of=OUT_OF[slot.column] / COEFFICIENTS.n_rows,
            judgement=judge_number(value, right, following, likeliest_first),
            working=_EXPLAIN[slot.column](solution, pair),
        )


def own_similarity(task: Task, solution: Solution, answers: Answers) -> dict[Pair, float]:
    """S as the student had it for LCC: the given table, completed with their own answers."""
    similarity = {pair: rounded(value) for pair, value in solution.similarity.items()}
    for slot, pair in zip(COEFFICIENTS.slots("S"), task.asked, strict=True):
        own = answers.ratio(slot)
        if own is not None:
            similarity[pair] = rounded(own)
    return similarity


def _attempts(row: str, pair: Pair, solution: Solution, answers: Answers) -> list[Attempt]:
    """The student's C, H and S for one pair. Only S can follow from earlier answers."""

    def attempt(name: str, right: float, following: list[float], slips: Slips) -> Attempt:
        slot = Slot(row, name)
        return Attempt(slot, pair, answers.ratio(slot), right, following, list(slips))

    sums = solution.sums[pair]
    c = attempt("C", sums.commonality, [], _commonality_slips(solution, pair))
    h = attempt("H", sums.handling, [], _handling_slips(solution, pair))
    own_c = c.right if c.value is None else c.value
    own_h = h.right if h.value is None else h.value
    own_s = weighted(own_c, own_h, solution.weight)
    slips = _similarity_slips(own_c, own_h, solution.weight)
    return [c, h, attempt("S", solution.similarity[pair], [own_s], slips)]


def _count_explained(attempts: Sequence[Attempt]) -> Counter[Mistake]:
    """How many of the student's values each usual mistake would have produced."""
    counts: Counter[Mistake] = Counter()
    for attempt in attempts:
        if attempt.value is not None:
            gaps = [(mistake, abs(attempt.value - result)) for mistake, result in attempt.slips]
            counts.update({mistake for mistake, gap in gaps if gap <= TOLERANCE})
    return counts


def _commonality_slips(solution: Solution, pair: Pair) -> Slips:
    both, either, _, _ = solution.sums[pair]
    yield Mistake.C_ALL_PARTS, both / len(solution.parts)
    yield Mistake.C_COUNTED_TWICE, both / (either + both)
    if either > both:
        yield Mistake.C_ONLY_ONE, both / (either - both)
    on_both, on_either = _quantities(solution, pair)
    yield Mistake.C_BY_QUANTITY, on_both / on_either


def _handling_slips(solution: Solution, pair: Pair) -> Slips:
    parts = solution.parts
    _, _, between, volume = solution.sums[pair]
    total = sum(part.quantity for part in parts)
    repeats = volume - total  # what b above 1 adds to the lower sum
    yield Mistake.H_IGNORES_B, between / total
    yield Mistake.H_ONCE_A_PART, (between - repeats) / total

    for direction in pair, pair[::-1]:
        counts = {part: list(pairwise(part.routing)).count(direction) for part in parts}
        one_way = sum(part.quantity * n for part, n in counts.items())
        yield Mistake.H_ONE_DIRECTION, one_way / total
        yield Mistake.H_ONE_DIRECTION, one_way / volume

    on_both, on_either = _quantities(solution, pair)
    yield Mistake.H_PAIRS_PARTS, between / (on_either + repeats)
    yield Mistake.H_PAIRS_PARTS, between / (on_both + repeats)
    yield Mistake.H_NOT_NEIGHBOURS, (on_both + repeats) / volume

    steps = [steps_of(part).count(pair) for part in parts]
    yield Mistake.H_NO_QUANTITY, sum(steps) / sum(max(n, 1) for n in steps)
    yield Mistake.H_NOT_DIVIDED, between
    yield Mistake.H_DIVIDED_TWICE, between / volume**2


def _similarity_slips(c: float, h: float, weight: float) -> Slips:
    yield Mistake.S_NO_WEIGHTS, c + h
    yield Mistake.S_SWAPPED, weighted(h, c, weight)
    yield Mistake.S_EQUAL_WEIGHTS, (c + h) / 2


def _quantities(solution: Solution, pair: Pair) -> tuple[int, int]:
    """The quantity of the parts that visit both machines, and of those that visit at least one."""
    visited = {part: len(set(pair) & set(part.routing)) for part in solution.parts}
    on_both = sum(part.quantity for part, count in visited.items() if count == 2)
    on_either = sum(part.quantity for part, count in visited.items() if count > 0)
    return on_both, on_either
