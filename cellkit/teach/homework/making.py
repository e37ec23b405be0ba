"""`make_homework`: a fair shop for each student on a roster, as a workbook and a worked key.

Routings are drawn around three hidden groups of machines, and the shop is solved. If it fails a
test of fairness, another is drawn. A student's shop must stay the same between releases, or a
lecturer could not add a late student.
"""

import hashlib
import hmac
import io
import os
import random
import re
import secrets
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from typing import TypeVar

import pandas as pd

from ...arguments import FilePath, number
from ...display import ProgressBar
from ...errors import InputError
from ...files.class_lists import read_class_list
from ...files.writing import write_files
from ...messages import Change
from ...shop.names import as_names, trimmed
from ...wording import listing
from .returned import as_path, folded, read_key, workbooks_in
from .task import FINAL_CELLS, MACHINES, PARTS, Group, Part, Task, united
from .workbook import workbook_bytes

T = TypeVar("T")

# The weights of the paper's study. Beyond them, one coefficient has almost no say, and C alone
# has too many ties.
LOWEST_WEIGHT = 0.1
HIGHEST_WEIGHT = 0.9
WEIGHT_DECIMALS = 4  # the questions show no more of the weight than this
STRETCHING_ROUNDS = 200_000  # each guess at the secret costs this many hashes

LONGEST_ID = 100  # in bytes, which leaves room in a path on any system
# An ID becomes a file's name, so it must suit Windows, macOS and Linux alike.
_NO_FILE_NAME = re.compile(r'(?i)[<>:"/\\|?*\t\n]|^[.~]|\.$|^(con|prn|aux|nul|com\d|lpt\d)(\.|$)')

GROUP_SIZES = (3, 3, 2)  # the hidden groups, which make three natural cells likely
QUANTITIES = range(40, 310, 10)  # round numbers, which are easy to add by hand
# The shape of each routing. The letters a, b and c are machines of the part's own group, and x and
# y are machines of other groups. "aba" steps twice between one pair, and "aab" stays on a machine.
# Where a routing has a choice of shapes, they are equally long.
SHAPES = "ab abc ab aab aba abx abx abcx/abbx abaxy/abcxy abcxy/abaxy"
N_STEPS = range(8, 10)  # how many pairs LCC looks at, so that all students have similar work
N_CROSSING_PARTS = range(3, 5)  # how many parts move between the final cells
N_ASKED = 4  # the pairs whose coefficients the student works out
N_CANDIDATES = 10  # the asked pairs are among this many most similar ones, so that they matter
# Neighbours in LCC's order differ by at least this much. It is more than twice the error that an
# answer marked as right can have, so rounding never changes the order.
SMALLEST_GAP = 0.005


def make_homework(
    roster: Iterable[str | int] | FilePath | pd.DataFrame,
    folder: FilePath,
    secret: str | int,
    weight: float = 0.5,
    *,
    column: str | None = None,
    encoding: str | None = None,
    progress: bool = True,
) -> pd.DataFrame:
    """Write a homework workbook with a different shop for each student, and its worked key.

    The workbooks go to `folder/students/ID.xlsx`, and the keys to `folder/keys/ID.xlsx`. A new
    folder always gets new shops. A file that exists is never overwritten, so you can make the same
    call again with a late student on the roster.

    Args:
        roster: The students' IDs, as a list, a DataFrame, or a CSV, text or Excel file.
        folder: Where the homework goes. Use a new folder for each homework.
        secret: A phrase that only you know. Without it, nobody can make a student's shop or key
            from their ID. It is written to no file.
        weight: The weight of commonality in the similarity, from 0.1 to 0.9.
        column: The header of the IDs in a file, if it is not a usual one such as "student ID".
        encoding: The encoding of a text file that is not in UTF-8, such as "cp949".
        progress: Whether to show a progress bar for a large class.

    Returns:
        A table by student, with the paths of the `workbook` and the `key`. The column `new` says
        whether the workbook was written by this call.

    Raises:
        InputError: If an ID is repeated or cannot name a file, or if the folder holds homework
            that was made with another secret or weight. Nothing is written then.
    """
    root = as_path(folder, "folder")
    weight = round(number(weight, "weight", LOWEST_WEIGHT, HIGHEST_WEIGHT), WEIGHT_DECIMALS)
    if not isinstance(secret, str | int) or not str(secret).strip():
        raise InputError(
            "The secret is empty, or is not text.",
            "Choose a phrase of a few words that students cannot guess, and keep it.",
        )
    key = hashlib.pbkdf2_hmac("sha256", str(secret).encode(), b"cellkit", STRETCHING_ROUNDS)
    if isinstance(roster, str | bytes | os.PathLike | io.IOBase | pd.DataFrame):
        roster = read_class_list(roster, column, encoding)
    students = as_names(roster, "the roster")
    _check_ids(students, {trimmed(path.stem) for path in workbooks_in(root / "keys")})
    edition = _edition(root, key, weight)

    rows = []
    with ProgressBar(len(students), "Making homework", progress) as bar:
        for student in students:
            workbook, worked = (root / kind / f"{student}.xlsx" for kind in ("students", "keys"))
            missing = [path for path in (worked, workbook) if not os.path.exists(path)]
            if missing:
                task = draw_task(student, key, weight, edition)
                write_files(root, {str(p): workbook_bytes(task, p == worked) for p in missing})
            rows.append((workbook, worked, workbook in missing))
            bar.advance()
    return pd.DataFrame(rows, pd.Index(students, name="student"), ["workbook", "key", "new"])


def _check_ids(students: list[str], earlier: set[str]) -> None:
    """Refuse IDs that cannot each name a file of their own, beside the files that are there."""
    if not students:
        raise InputError("The roster has no students.", "Give one ID for each student.")
    unfit = [s for s in students if _NO_FILE_NAME.search(s) or len(s.encode()) > LONGEST_ID]
    if unfit:
        raise InputError(
            f"The roster has {listing(unfit, quote=True)}, which cannot be the name of a file.",
            "Use short IDs of letters, digits and hyphens.",
        )
    counts = Counter(map(folded, [*students, *earlier - set(students)]))
    repeated = sorted({student for student in students if counts[folded(student)] > 1})
    if repeated:
        raise InputError(
            f"The class has {listing(repeated, quote=True)} more than once, in the roster or in "
            "the folder, if capital letters are ignored.",
            "Give each student one ID of their own, and always write it in the same way.",
        )


def _edition(root: Path, key: bytes, weight: float) -> str:
    """The edition of the homework that the folder holds, or a new one if it holds none."""
    paths = workbooks_in(root / "keys") + workbooks_in(root / "students")
    if not paths:
        return f"edition-{secrets.token_hex(5)}"
    for path in paths:
        try:
            earlier = read_key(path)
        except InputError:
            continue
        if earlier == draw_task(earlier.student, key, weight, earlier.edition):
            return earlier.edition
        break
    raise InputError(
        f"{root} holds homework that was made with another secret or weight, or is all damaged.",
        "To add students, give the same secret and weight as before.",
        Change("set", "folder", purpose="to make a new homework"),
    )


class Dice:
    """Random choices that stay the same in every version of Python, which only `random()` does."""

    def __init__(self, seed: bytes) -> None:
        self._random = random.Random(int.from_bytes(seed)).random

    def choice(self, options: Sequence[T]) -> T:
        """One of the options."""
        return options[int(self._random() * len(options))]

    def shuffled(self, items: Iterable[T]) -> list[T]:
        """The items in a random order."""
        return sorted(items, key=lambda _: self._random())


def draw_task(student: str, key: bytes, weight: float, edition: str) -> Task:
    """The student's task, which is the first fair one that their dice give."""
    dice = Dice(hmac.digest(key, (student + edition).encode(), "sha256"))
    while True:
        task = Task(student, weight, edition, _draw_parts(dice))
        is_fair = _has_fair_steps(task) and _has_fair_families(task)
        if is_fair and (asked := _pairs_to_ask(task, dice)):
            return replace(task, asked=asked)


def _draw_parts(dice: Dice) -> tuple[Part, ...]:
    """A shop with one routing of each shape, which the groups share out between them."""
    machines = dice.shuffled(MACHINES)
    groups = [[machines.pop() for _ in range(size)] for size in GROUP_SIZES]
    routings = []
    for position, shapes in enumerate(SHAPES.split()):
        shape = dice.choice(shapes.split("/"))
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


def _has_fair_steps(task: Task) -> bool:
    """Whether LCC meets all four cases in a clear order, and the choice of the merge matters."""
    deciding = [task.similarity[pair] for pair in task.ranking[: len(task.steps) + 1]]
    return (
        len(task.steps) in N_STEPS
        and len(task.natural_cells) == FINAL_CELLS + 1
        and any(step.case == "skip" for step in task.steps)
        and len({united(pair, task.natural_cells) for pair in task.deferred}) > 1
        and all(higher - lower >= SMALLEST_GAP for higher, lower in pairwise(deciding))
    )


def _has_fair_families(task: Task) -> bool:
    """Whether a few parts cross, and before and after the merge no part ties or cell is idle."""
    for cells in task.cells, list(task.natural_cells):
        has_tie = any(len(part.best_cells(cells)) > 1 for part in task.parts)
        if has_tie or not all(task.families_of(cells)):
            return False
    return sum(bool(part.crossings(task.cells)) for part in task.parts) in N_CROSSING_PARTS


def _pairs_to_ask(task: Task, dice: Dice) -> tuple[Group, ...]:
    """Pairs that show what students get wrong, or none if the shop has no such pairs.

    For one pair, taking every b as 1 gives a clearly different H. Another has a part that visits
    both machines but never steps between them.
    """
    candidates = dice.shuffled(pair for pair in task.ranking[:N_CANDIDATES] if task.sums[pair][2])
    repeated = []
    apart = []
    for pair in candidates:
        _, _, between, volume = task.sums[pair]
        if between / task.quantity - between / volume >= SMALLEST_GAP:
            repeated.append(pair)
        if any(part.visits(pair) == 2 and pair not in part.steps for part in task.parts):
            apart.append(pair)
    if not (repeated and apart and len(candidates) >= N_ASKED):
        return ()
    distinct = list(dict.fromkeys([repeated[0], apart[0], *candidates]))
    return tuple(sorted(distinct[:N_ASKED], key=sorted))
