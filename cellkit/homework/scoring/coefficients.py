"""Question 1: the coefficients C, H and S."""

from collections.abc import Iterator
from itertools import pairwise

from ...method.coefficients import weighted
from .. import working
from ..answers import Answers
from ..arithmetic import steps_of
from ..questions import COEFFICIENTS, OUT_OF, Slot
from ..solution import Solution
from ..task import Pair, Task, machine_names, rounded
from .items import Item, judge_number
from .mistakes import Mistake

Slips = Iterator[tuple[Mistake, float]]


def score_coefficients(task: Task, solution: Solution, answers: Answers) -> Iterator[Item]:
    """C, H and S for each pair that was asked."""
    for row, pair in zip(COEFFICIENTS.rows, task.asked, strict=True):
        yield from _score_pair(row, pair, solution, answers)


def own_similarity(task: Task, solution: Solution, answers: Answers) -> dict[Pair, float]:
    """S as the student had it for LCC: the given table, completed with their own answers."""
    similarity = {pair: rounded(value) for pair, value in solution.similarity.items()}
    for slot, pair in zip(COEFFICIENTS.slots("S"), task.asked, strict=True):
        own = answers.ratio(slot)
        if own is not None:
            similarity[pair] = rounded(own)
    return similarity


def _score_pair(row: str, pair: Pair, solution: Solution, answers: Answers) -> Iterator[Item]:
    sums = solution.sums[pair]
    right = {"C": sums.commonality, "H": sums.handling, "S": solution.similarity[pair]}
    given = {name: answers.ratio(Slot(row, name)) for name in right}
    c = right["C"] if given["C"] is None else given["C"]
    h = right["H"] if given["H"] is None else given["H"]
    following = {"S": [weighted(c, h, solution.weight)]}
    slips = {
        "C": _commonality_slips(solution, pair),
        "H": _handling_slips(solution, pair),
        "S": _similarity_slips(c, h, solution.weight),
    }
    explain = {"C": working.commonality, "H": working.handling, "S": working.similarity}
    for name in right:
        yield Item(
            topic=name,
            label=f"{row}. {name} of {machine_names(pair)}",
            given=answers.shown(Slot(row, name)),
            right=working.decimal(right[name]),
            out_of=OUT_OF[name] / COEFFICIENTS.n_rows,
            judgement=judge_number(given[name], right[name], following.get(name, []), slips[name]),
            working=explain[name](solution, pair),
        )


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
        if one_way:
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
