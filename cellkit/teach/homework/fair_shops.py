"""A fair shop for each student, drawn from the lecturer's secret and the student's ID alone.

Every shop has the same numbers of machines, parts and operations. Routings are drawn around three
hidden groups of machines, and the shop is solved. If it fails a test of fairness, another is drawn.
A student's shop must stay the same between releases, or a lecturer could not add a late student.
"""

import hashlib
import hmac
import random
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import TypeVar

from .arithmetic import best_cells, crossings, families_of, steps_of, united
from .solution import Solution
from .task import FINAL_CELLS, MACHINES, PARTS, Group, Pair, Part, Task

T = TypeVar("T")

# The weights of the paper's study. Beyond them, one coefficient has almost no say, and C alone
# has too many ties.
LOWEST_WEIGHT = 0.1
HIGHEST_WEIGHT = 0.9

GROUP_SIZES = (3, 3, 2)  # the hidden groups, which make three natural cells likely
QUANTITIES = range(40, 310, 10)  # round numbers, which are easy to add by hand
# The shape of each routing. The letters a, b and c are machines of the part's own group, and x and
# y are machines of other groups. "aba" steps twice between one pair, and "aab" stays on a machine.
# Where a routing has a choice of shapes, they are equally long.
SHAPES = ("ab", "abc", "ab", "aab", "aba", "abx", "abx", "abcx abbx", "abaxy abcxy", "abcxy abaxy")

N_STEPS = range(8, 10)  # how many pairs LCC looks at, so that all students have similar work
N_CROSSING_PARTS = range(3, 5)  # how many parts move between the final cells
N_ASKED = 4  # the pairs whose coefficients the student works out
N_CANDIDATES = 10  # the asked pairs are among this many most similar ones, so that they matter
# Neighbours in LCC's order differ by at least this much. It is more than twice the error that an
# answer marked as right can have, so rounding never changes the order.
SMALLEST_GAP = 0.005
STRETCHING_ROUNDS = 200_000  # each guess at the secret costs this many hashes


class Dice:
    """Random choices that stay the same in every version of Python, which only `random()` does."""

    def __init__(self, seed: bytes) -> None:
        self._random = random.Random(int.from_bytes(seed, "big")).random

    def choice(self, options: Sequence[T]) -> T:
        """One of the options."""
        return options[int(self._random() * len(options))]

    def shuffled(self, items: Iterable[T]) -> list[T]:
        """The items in a random order."""
        return sorted(items, key=lambda _: self._random())


def stretched(secret: str) -> bytes:
    """The key from which all shops are drawn. It is slow to compute, to hinder guessing."""
    return hashlib.pbkdf2_hmac("sha256", secret.encode("utf-8"), b"cellkit", STRETCHING_ROUNDS)


def draw_task(student: str, key: bytes, weight: float) -> Task:
    """The student's task, which is the first fair one that their dice give."""
    dice = Dice(hmac.digest(key, student.encode("utf-8"), "sha256"))
    while True:
        solution = Solution(_draw_parts(dice), weight)
        if not (_has_fair_steps(solution) and _has_fair_families(solution)):
            continue
        asked = _pairs_to_ask(solution, dice)
        if asked:
            return Task(student, weight, solution.parts, asked)


def _draw_parts(dice: Dice) -> tuple[Part, ...]:
    """A shop with one routing of each shape, which the groups share out between them."""
    machines = dice.shuffled(MACHINES)
    groups = [[machines.pop() for _ in range(size)] for size in GROUP_SIZES]
    routings = []
    for position, shapes in enumerate(SHAPES):
        shape = dice.choice(shapes.split())
        large_enough = [group for group in groups if "c" not in shape or len(group) > 2]
        own = large_enough[position % len(large_enough)]
        other = dice.choice([group for group in groups if group is not own])
        machine = dict(zip("abc", dice.shuffled(own), strict=False))
        machine.update(zip("xy", dice.shuffled(other), strict=False))
        routing = [machine[letter] for letter in shape]
        # Turning the routing round, or moving its end to the front, varies where it leaves home.
        cut = dice.choice([0, 0, -1]) if "x" in shape else 0
        routing = routing[cut:] + routing[:cut]
        routings.append(dice.choice([routing, routing[::-1]]))
    return tuple(
        Part(number, dice.choice(QUANTITIES), tuple(routing))
        for number, routing in zip(PARTS, dice.shuffled(routings), strict=True)
    )


def _has_fair_steps(solution: Solution) -> bool:
    """Whether LCC meets all four cases in a clear order, and the choice of the merge matters."""
    natural = solution.natural_cells
    if len(solution.steps) not in N_STEPS or len(natural) != FINAL_CELLS + 1:
        return False
    if not any(step.case == "skip" for step in solution.steps):
        return False
    if len({united(pair, natural) for pair in solution.deferred}) < 2:
        return False
    deciding = solution.ranking[: len(solution.steps) + 1]
    values = [solution.similarity[pair] for pair in deciding]
    return all(higher - lower >= SMALLEST_GAP for higher, lower in pairwise(values))


def _has_fair_families(solution: Solution) -> bool:
    """Whether the families are clear before and after the merge, and a few parts cross."""
    n_crossing = sum(bool(crossings(part, solution.cells)) for part in solution.parts)
    if n_crossing not in N_CROSSING_PARTS:
        return False
    designs = [solution.cells, tuple(solution.natural_cells)]
    return all(_has_clear_families(solution.parts, cells) for cells in designs)


def _has_clear_families(parts: Sequence[Part], cells: Sequence[Group]) -> bool:
    """Whether no part ties between two cells, and every cell has a family."""
    no_tie = all(len(best_cells(part, cells)) == 1 for part in parts)
    return no_tie and all(families_of(parts, cells))


def _pairs_to_ask(solution: Solution, dice: Dice) -> tuple[Pair, ...]:
    """Pairs that show what students get wrong, or none if the shop has no such pairs.

    One pair has a part with b above 1. Another has a part that visits both machines but never
    steps between them.
    """
    candidates = [pair for pair in solution.ranking[:N_CANDIDATES] if solution.sums[pair].between]
    candidates = dice.shuffled(candidates)
    repeated = [pair for pair in candidates if _repeats_matter(solution, pair)]
    apart = [pair for pair in candidates if _has_part_apart(solution.parts, pair)]
    if not (repeated and apart and len(candidates) >= N_ASKED):
        return ()
    distinct = list(dict.fromkeys([repeated[0], apart[0], *candidates]))
    return tuple(sorted(distinct[:N_ASKED]))


def _repeats_matter(solution: Solution, pair: Pair) -> bool:
    """Whether a student who takes every b as 1 gets a clearly different H."""
    sums = solution.sums[pair]
    quantity = sum(part.quantity for part in solution.parts)
    return sums.between / quantity - sums.handling >= SMALLEST_GAP


def _has_part_apart(parts: Sequence[Part], pair: Pair) -> bool:
    """Whether some part visits both machines, but never steps between them."""
    return any(set(pair) <= set(part.routing) and pair not in steps_of(part) for part in parts)
