"""What one student is asked to solve."""

import hashlib
import json
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import combinations
from typing import NamedTuple

# Machines and parts are numbers from 1 here. A student sees them as M1 and P1, because a
# spreadsheet would turn the pair "1-2" into a date and "1,2" into a decimal.
Pair = tuple[int, int]
Group = frozenset[int]  # the machines of a cell, or the parts of a family
Cells = frozenset[Group]  # in no order

MACHINES = range(1, 9)
PARTS = range(1, 11)
PAIRS: tuple[Pair, ...] = tuple(combinations(MACHINES, 2))
FINAL_CELLS = 2  # the number of cells that the student must merge down to
DECIMALS = 3  # the precision that the questions ask for
HALF_UP = 1e-12  # more than the error of floating point, and less than any real difference


class Part(NamedTuple):
    """A row of the shop."""

    number: int
    quantity: int
    routing: tuple[int, ...]


@dataclass(frozen=True)
class Task:
    """One student's homework.

    Args:
        student: The student's ID.
        weight: The weight of C in the similarity S.
        parts: The shop.
        asked: The pairs whose C, H and S the student works out. S is given for all others.
    """

    student: str
    weight: float
    parts: tuple[Part, ...]
    asked: tuple[Pair, ...]

    @property
    def code(self) -> str:
        """A fingerprint of the task. It is made only from what the student can see."""
        seen = json.dumps([self.student, f"{self.weight:.6f}", self.parts, self.asked])
        return "shop-" + hashlib.sha256(seen.encode("utf-8")).hexdigest()[:10]


def as_pair(one: int, other: int) -> Pair:
    """Two machines, with the lower number first."""
    return min(one, other), max(one, other)


def rounded(value: float) -> float:
    """A value at the precision that is asked for. A half goes up, as it does on paper.

    >>> rounded(0.3125)
    0.313
    """
    return round(value + HALF_UP, DECIMALS)


def machine_names(machines: Iterable[int]) -> str:
    """Machines as a student writes them.

    >>> machine_names({7, 2})
    'M2, M7'
    """
    return ", ".join(f"M{machine}" for machine in sorted(machines))


def part_names(parts: Iterable[int]) -> str:
    """Parts as a student writes them."""
    return ", ".join(f"P{part}" for part in sorted(parts))


def cell_names(cells: Iterable[Group]) -> str:
    """Cells in braces, in the order of their first machines."""
    return " ".join("{" + machine_names(cell) + "}" for cell in sorted(cells, key=sorted))


def routing_text(routing: Iterable[int]) -> str:
    """A routing as the workbook shows it."""
    return " → ".join(f"M{machine}" for machine in routing)
