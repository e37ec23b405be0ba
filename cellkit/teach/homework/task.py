"""One student's shop, solved as a student does it by hand, with every sum on the way.

`cellkit.method` gives only the results. A worked solution needs the sums, and marking must be able
to carry on from a student's own values. The tests check that the two agree.
"""

import hashlib
import json
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, combinations, pairwise, product
from typing import NamedTuple

from ...method.coefficients import weighted

# Machines and parts are numbers from 1 here. A student sees them as M1 and P1, because a
# spreadsheet would turn the pair "1-2" into a date and "1,2" into a decimal.
Group = frozenset[int]  # a pair of machines, the machines of a cell, or the parts of a family
Groups = list[Group]
Cells = frozenset[Group]  # in no order

MACHINES = range(1, 9)
PARTS = range(1, 11)
PAIRS = tuple(map(Group, combinations(MACHINES, 2)))
FINAL_CELLS = 2  # the number of cells that the student must merge down to
DECIMALS = 3  # the precision that the questions ask for
_HALF_UP = 1e-12  # more than the error of floating point, and less than any real difference


class Part(NamedTuple):
    """A row of the shop."""

    number: int
    quantity: int
    routing: tuple[int, ...]

    @property
    def steps(self) -> Groups:
        """The pair of each step. Two operations in a row on one machine make no step."""
        return [Group(step) for step in pairwise(self.routing) if step[0] != step[1]]

    def visits(self, machines: Group) -> int:
        """How many of these machines it visits."""
        return len(machines.intersection(self.routing))

    def counts(self, cell: Group) -> tuple[int, int]:
        """Its consecutive steps and its machines in a cell, which compare as the rule says."""
        return sum(step <= cell for step in self.steps), self.visits(cell)

    def best_cells(self, cells: Groups) -> list[int]:
        """The position of the cell that it belongs to, or of each cell that ties for it."""
        counts = list(map(self.counts, cells))
        return [position for position, count in enumerate(counts) if count == max(counts)]

    def crossings(self, cells: Iterable[Group]) -> Groups:
        """Its steps that lead from one cell to another."""
        return [step for step in self.steps if case_of(step, cells) == "defer"]


class PairTaken(NamedTuple):
    """A pair that LCC looks at, its case, and the cells after it."""

    pair: Group
    case: str
    cells: Cells


@dataclass(frozen=True)
class Task:
    """One student's homework. Each stage of its solution is worked out when it is first needed.

    Args:
        student: The student's ID.
        weight: The weight of C in the similarity S.
        edition: A random word that sets this homework apart from others with the same secret.
        parts: The shop.
        asked: The pairs whose C, H and S the student works out. S is given for all others.
    """

    student: str
    weight: float
    edition: str
    parts: tuple[Part, ...]
    asked: tuple[Group, ...] = ()

    @cached_property
    def code(self) -> str:
        """A fingerprint of the task. It is made only from what the student can see."""
        seen = [self.student, f"{self.weight:.6f}", self.parts, list(map(sorted, self.asked))]
        return "shop-" + hashlib.sha256((json.dumps(seen) + self.edition).encode()).hexdigest()[:10]

    @cached_property
    def quantity(self) -> int:
        """The pieces of all parts together."""
        return sum(part.quantity for part in self.parts)

    @cached_property
    def sums(self) -> Mapping[Group, tuple[int, ...]]:
        """For every pair, ΣX and Σ(X + Y), which give C, and Σ q·n and Σ q·b, which give H."""
        visitors = defaultdict(set)
        between = dict.fromkeys(PAIRS, 0)
        volume = dict.fromkeys(PAIRS, self.quantity)  # as if every b were 1
        for part in self.parts:
            for machine in part.routing:
                visitors[machine].add(part)
            for pair, n in Counter(part.steps).items():
                between[pair] += part.quantity * n
                volume[pair] += part.quantity * (n - 1)
        sums = {}
        for pair in PAIRS:
            one, other = (visitors[machine] for machine in pair)
            sums[pair] = len(one & other), len(one | other), between[pair], volume[pair]
        return sums

    def coefficients(self, pair: Group) -> tuple[float, ...]:
        """C, H and S."""
        both, either, between, volume = self.sums[pair]
        c = both / max(either, 1)
        h = between / volume
        return c, h, weighted(c, h, self.weight)

    @cached_property
    def similarity(self) -> dict[Group, float]:
        """S, for every pair."""
        return {pair: self.coefficients(pair)[2] for pair in PAIRS}

    @cached_property
    def ranking(self) -> Groups:
        """The pairs from most to least similar."""
        return ranked(self.similarity)

    @cached_property
    def steps(self) -> list[PairTaken]:
        """LCC's steps up to the natural cells."""
        return lcc_steps(self.ranking)

    @property
    def natural_cells(self) -> Cells:
        """The cells when every machine has been placed."""
        return self.steps[-1].cells

    @property
    def deferred(self) -> Groups:
        """The pairs that LCC deferred. It merges along the first."""
        return [step.pair for step in self.steps if step.case == "defer"]

    @cached_property
    def cells(self) -> Groups:
        """The final cells, in the order of their first machines."""
        return sorted(united(self.deferred[0], self.natural_cells), key=min)

    @cached_property
    def families(self) -> Groups:
        """The family of each final cell."""
        return self.families_of(self.cells)

    def families_of(self, cells: Groups) -> Groups:
        """The family of each of any cells."""
        return [
            Group(part.number for part in self.parts if part.best_cells(cells)[0] == position)
            for position in range(len(cells))
        ]

    def moves(self, cells: Iterable[Group]) -> int:
        """The inter-cell moves between any cells."""
        return sum(part.quantity * len(part.crossings(cells)) for part in self.parts)

    def blocks(self, cells: Groups, families: Groups) -> tuple[int, ...]:
        """The ones, exceptional elements and voids, when each cell makes the family beside it."""
        ones = {(machine, part.number) for part in self.parts for machine in part.routing}
        area = set(chain(*map(product, cells, families)))
        return len(ones), len(ones - area), len(area - ones)


def efficacy_of(ones: float, exceptional: float, voids: float) -> float:
    """The grouping efficacy."""
    return (ones - exceptional) / (ones + voids)


def ranked(similarity: dict[Group, float]) -> Groups:
    """The pairs from most to least similar. Equal ones keep their order."""
    return sorted(similarity, key=similarity.__getitem__, reverse=True)


def case_of(pair: Group, cells: Iterable[Group]) -> str:
    """Which of LCC's four cases a pair is, given the cells so far."""
    homes = [cell for cell in cells if cell & pair]
    if not homes:
        return "start"
    if len(homes) == 2:
        return "defer"
    return "skip" if pair <= homes[0] else "join"


def united(pair: Group, cells: Cells) -> Cells:
    """The cells after the two machines, with any cells that they are in, have become one cell."""
    homes = {cell for cell in cells if cell & pair}
    return (cells - homes) | {pair.union(*homes)}


def is_complete(cells: Iterable[Group]) -> bool:
    """Whether every machine is in exactly one cell."""
    return sorted(chain(*cells)) == list(MACHINES)


def lcc_steps(pairs: Iterable[Group]) -> list[PairTaken]:
    """LCC's steps through these pairs, until every machine has a cell."""
    steps = []
    cells = Cells()
    for pair in pairs:
        case = case_of(pair, cells)
        if case in ("start", "join"):
            cells = united(pair, cells)
        steps.append(PairTaken(pair, case, cells))
        if is_complete(cells):
            break
    return steps


def to_decimals(value: float) -> float:
    """A value at the precision that is asked for. A half goes up, as it does on paper.

    >>> to_decimals(0.3125)
    0.313
    """
    return round(value + _HALF_UP, DECIMALS)


def names(numbers: Iterable[int], letter: str = "M") -> str:
    """Machines or parts as a student writes them.

    >>> names({7, 2}), names([3], "P")
    ('M2, M7', 'P3')
    """
    return ", ".join(f"{letter}{number}" for number in sorted(numbers))
