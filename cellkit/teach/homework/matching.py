"""Whose each returned file is, and whether it is still the workbook that was handed out."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from ...errors import InputError
from ...wording import listing, short
from .answers import LONGEST_SHOWN, as_ratio
from .collecting import File
from .contents import Contents, read_contents
from .filling import given_values
from .roster import folded
from .solution import Solution
from .task import Task

SAME_NUMBER = 1e-9  # spreadsheets may change the last digit of a number when they save it
_NOT_MARKED = "This file is not marked."


class Returned(NamedTuple):
    """A sheet of questions that a student returned."""

    name: str  # of its file
    contents: Contents


@dataclass
class Pile:
    """All that concerns one student: the sheets to mark, and notes for the lecturer."""

    sheets: list[Returned] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


class Sorter:
    """Sorts files into a pile for each student. What is inside a file counts, and not its name.

    Args:
        students: All the students' IDs.
        tasks: The task of each student whose key could be read.

    Attributes:
        piles: Each student's pile.
        strays: Notes on the files that belong to no student.
    """

    def __init__(self, students: Iterable[str], tasks: Mapping[str, Task]) -> None:
        self.piles = {student: Pile() for student in students}
        self.strays: list[str] = []
        self._tasks = tasks
        self._by_id = {folded(student): student for student in self.piles}
        self._by_code = {task.code: student for student, task in tasks.items()}
        self._by_shop = {task.parts: student for student, task in tasks.items()}
        longest_first = sorted(self._by_id, key=len, reverse=True)
        any_id = "|".join(map(re.escape, longest_first))
        self._id_in_name = re.compile(rf"(?<![^\W_])({any_id})(?![^\W_])")

    def add(self, file: File) -> None:
        """Put a file on its student's pile, or note why it cannot be marked."""
        if file.fault:
            self._note(self._named_in(file.name), file.fault)
            return
        try:
            sheets = read_contents(file.name, file.data)
        except InputError as error:
            # The reader's remedies are for a table of routings, and do not suit homework.
            self._note(self._named_in(file.name), f"{error.message.fact} {_NOT_MARKED}")
            return
        except Exception:  # one odd file must not stop the marking of a class
            self._note(self._named_in(file.name), f"{file.name} cannot be read. {_NOT_MARKED}")
            return
        for contents in sheets:
            self._add_sheet(Returned(file.name, contents))

    def _add_sheet(self, sheet: Returned) -> None:
        name, contents = sheet
        owner = self._by_code.get(contents.code) or self._by_shop.get(contents.parts)
        claimed = self._by_id.get(folded(contents.student))
        named = self._named_in(name)
        shown_id = short(contents.student, LONGEST_SHOWN)
        if owner is None and claimed and self._is_mostly_theirs(contents, claimed):
            owner = claimed
        if owner is None:
            fault = f"{name}, with the ID {shown_id!r}, matches no key of this homework."
            self._note(claimed or named, fault)
        elif claimed not in (None, owner):
            self._note(claimed, f"{name} has this student's ID, but the shop of {owner}.")
        else:
            self.piles[owner].sheets.append(sheet)
            changes = list(_changes(contents, self._tasks[owner]))
            if changes:
                note = f"{name} was altered: {listing(changes)}. The key's shop is used."
                self._note(owner, note)
            if named not in (None, owner):
                for student in owner, named:
                    self._note(student, f"{name} is named for {named}, but is the work of {owner}.")

    def _is_mostly_theirs(self, contents: Contents, student: str) -> bool:
        """Whether a workbook with no known code still has most of the student's shop."""
        parts = self._tasks[student].parts if student in self._tasks else ()
        return len(set(parts) & set(contents.parts)) > len(parts) / 2

    def _named_in(self, name: str) -> str | None:
        """The student whose ID is a word of this path, if there is just one."""
        found = set(self._id_in_name.findall(folded(name)))
        return self._by_id[found.pop()] if len(found) == 1 else None

    def _note(self, student: str | None, note: str) -> None:
        notes = self.strays if student is None else self.piles[student].notes
        if note not in notes:
            notes.append(note)


def _changes(contents: Contents, task: Task) -> Iterator[str]:
    """What differs from the workbook that was handed out, apart from the answers."""
    if folded(contents.student) != folded(task.student):
        yield "the student's ID"
    if contents.code != task.code:
        yield "the code"
    if not _is_same(contents.weight, task.weight):
        yield "the weight"
    if not contents.parts:
        yield "the whole shop"
    else:
        yield from (f"part P{part.number}" for part in task.parts if part not in contents.parts)
    for slot, given in given_values(task, Solution(task.parts, task.weight)).items():
        now = contents.values.get(slot, "")
        if slot.column == "pair" and now != given:
            yield f"the pair in {slot.row}"
        elif isinstance(given, float) and not _is_same(as_ratio(now), given):
            yield f"the given S of {slot.row} and {slot.column}"


def _is_same(now: float | None, given: float) -> bool:
    return now is not None and abs(now - given) < SAME_NUMBER
