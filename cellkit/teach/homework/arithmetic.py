"""The paper's method as a student does it by hand, with every sum on the way.

`cellkit.method` gives only the results. A worked solution needs the sums, and marking must be able
to carry on from a student's own values. The tests check that the two agree.
"""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from itertools import combinations, pairwise
from typing import NamedTuple

from .task import MACHINES, PAIRS, Group, Pair, Part, as_pair


class Sums(NamedTuple):
    """The four sums behind the coefficients of one pair of machines."""

    both: int  # ΣX
    either: int  # Σ(X + Y)
    between: int  # Σ q·n
    volume: int  # Σ q·b

    @property
    def commonality(self) -> float:
        """C, with 0/0 as 0."""
        return self.both / self.either if self.either else 0.0

    @property
    def handling(self) -> float:
        """H."""
        return self.between / self.volume


class Step(NamedTuple):
    """A pair that LCC looks at, its case, and the cells after it."""

    pair: Pair
    case: str
    cells: frozenset[Group]


class Counts(NamedTuple):
    """What ties a part to a cell. As tuples, they compare just as the rule for families does."""

    consecutive: int
    machines: int


class Blocks(NamedTuple):
    """The counts of the arranged machine-part matrix."""

    ones: int
    exceptional: int
    voids: int

    @property
    def efficacy(self) -> float:
        """The grouping efficacy."""
        return (self.ones - self.exceptional) / (self.ones + self.voids)


def steps_of(part: Part) -> list[Pair]:
    """The pair of machines of each step. Two operations in a row on one machine make no step."""
    return [as_pair(a, b) for a, b in pairwise(part.routing) if a != b]


def pair_sums(parts: Sequence[Part]) -> dict[Pair, Sums]:
    """The sums of every pair of machines."""
    visitors = dict.fromkeys(MACHINES, 0)
    both = dict.fromkeys(PAIRS, 0)
    between = dict.fromkeys(PAIRS, 0)
    volume = dict.fromkeys(PAIRS, sum(part.quantity for part in parts))
    for part in parts:
        visited = sorted(set(part.routing))
        for machine in visited:
            visitors[machine] += 1
        for pair in combinations(visited, 2):
            both[pair] += 1
        for pair, n in Counter(steps_of(part)).items():
            between[pair] += part.quantity * n
            volume[pair] += part.quantity * (n - 1)  # so far, it was counted with b = 1
    return {
        (i, j): Sums(
            both[i, j], visitors[i] + visitors[j] - both[i, j], between[i, j], volume[i, j]
        )
        for i, j in PAIRS
    }


def ranked(similarity: Mapping[Pair, float]) -> list[Pair]:
    """The pairs from most to least similar. Equal ones keep their order."""
    return sorted(similarity, key=lambda pair: -similarity[pair])


def case_of(pair: Pair, cells: Iterable[Group]) -> str:
    """Which of LCC's four cases a pair is, given the cells so far."""
    homes = [cell for cell in cells if not cell.isdisjoint(pair)]
    if not homes:
        return "start"
    if len(homes) == 2:
        return "defer"
    return "skip" if homes[0].issuperset(pair) else "join"


def united(pair: Pair, cells: frozenset[Group]) -> frozenset[Group]:
    """The cells after the two machines, with any cells that they are in, have become one cell."""
    homes = {cell for cell in cells if not cell.isdisjoint(pair)}
    return (cells - homes) | {frozenset(pair).union(*homes)}


def is_complete(cells: Iterable[Group]) -> bool:
    """Whether every machine is in exactly one cell."""
    return sorted(machine for cell in cells for machine in cell) == list(MACHINES)


def lcc_steps(pairs: Iterable[Pair]) -> list[Step]:
    """LCC's steps through these pairs, until every machine has a cell."""
    steps = []
    cells: frozenset[Group] = frozenset()
    for pair in pairs:
        case = case_of(pair, cells)
        if case in ("start", "join"):
            cells = united(pair, cells)
        steps.append(Step(pair, case, cells))
        if sum(map(len, cells)) == len(MACHINES):
            break
    return steps


def merge_steps(pairs: Iterable[Pair], cells: frozenset[Group], n_cells: int) -> list[Step]:
    """The merges along these pairs that leave no more than `n_cells` cells."""
    steps = []
    for pair in pairs:
        if len(cells) <= n_cells:
            break
        if case_of(pair, cells) == "defer":
            cells = united(pair, cells)
            steps.append(Step(pair, "merge", cells))
    return steps


def counts_in(part: Part, cell: Group) -> Counts:
    """A part's consecutive steps in a cell, and the machines of the cell that it visits."""
    consecutive = sum(cell.issuperset(step) for step in steps_of(part))
    return Counts(consecutive, len(cell.intersection(part.routing)))


def best_cells(part: Part, cells: Sequence[Group]) -> list[int]:
    """The position of the cell that the part belongs to, or of each cell that ties for it."""
    counts = [counts_in(part, cell) for cell in cells]
    return [position for position, count in enumerate(counts) if count == max(counts)]


def families_of(parts: Sequence[Part], cells: Sequence[Group]) -> tuple[Group, ...]:
    """The family of each cell."""
    home = {part.number: best_cells(part, cells)[0] for part in parts}
    return tuple(
        frozenset(number for number in home if home[number] == position)
        for position in range(len(cells))
    )


def crossings(part: Part, cells: Iterable[Group]) -> list[Pair]:
    """The part's steps that lead from one cell to another."""
    return [step for step in steps_of(part) if case_of(step, cells) == "defer"]


def moves_of(parts: Sequence[Part], cells: Iterable[Group]) -> int:
    """The inter-cell moves."""
    return sum(part.quantity * len(crossings(part, cells)) for part in parts)


def blocks_of(parts: Sequence[Part], cells: Sequence[Group], families: Sequence[Group]) -> Blocks:
    """The ones, exceptional elements and voids, when each cell makes the family beside it."""
    inside = 0
    area = 0
    for cell, family in zip(cells, families, strict=True):
        inside += sum(counts_in(part, cell).machines for part in parts if part.number in family)
        area += len(cell) * len(family)
    ones = sum(len(set(part.routing)) for part in parts)
    return Blocks(ones, exceptional=ones - inside, voids=area - inside)
