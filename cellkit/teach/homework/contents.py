"""Reading a homework workbook back, whatever program has saved it since."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ...errors import InputError
from ...files.reading.source import open_book
from ...files.reading.table import Grouped, Table, text_of
from . import questions
from .answers import as_count, as_machine_pair, as_ratio
from .questions import ANSWER_SLOTS, COEFFICIENTS, FORMAT, QUESTIONS, VERSION, Slot
from .task import PAIRS, PARTS, Part, Task

# Far more than a homework needs. Anything beyond is not looked at.
MOST_ROWS = 2000
MOST_COLUMNS = 200


class Grid:
    """A sheet whose values are found by the text beside and above them."""

    def __init__(self, table: Table) -> None:
        rows = table.values[table.codes[:MOST_ROWS, :MOST_COLUMNS]].tolist()
        self._rows = [[_plain(value) for value in row] for row in rows]
        self._texts = [[text_of(value).casefold() for value in row] for row in rows]

    def find(self, pattern: str) -> tuple[int, int] | None:
        """The row and the column of the first text that matches."""
        matches = re.compile(pattern).fullmatch
        for row, texts in enumerate(self._texts):
            for column, text in enumerate(texts):
                if text and matches(text):
                    return row, column
        return None

    def text(self, row: int, column: int) -> str:
        """A value as text in lower case."""
        return self._texts[row][column]

    def beside(self, label: str, column: int) -> Any:
        """The first value to the right of a label in this column, or "" if there is none."""
        row = self._row_of(label, column)
        if row is None:
            return ""
        return next((value for value in self._rows[row][column + 1 :] if value != ""), "")

    def table(self, labels: Sequence[str], titles: Sequence[str], column: int) -> dict[Slot, Any]:
        """The values in the rows that have these labels in this column, under these titles.

        The result is empty if no label is left, or if no row above them has all the titles.
        """
        found = {label: self._row_of(label, column) for label in labels}
        rows = {label: row for label, row in found.items() if row is not None}
        wanted = {title: title.casefold() for title in titles}
        for header in reversed(self._texts[: min(rows.values(), default=0)]):
            if set(wanted.values()) <= set(header):
                return {
                    Slot(label, title): self._rows[row][header.index(text)]
                    for label, row in rows.items()
                    for title, text in wanted.items()
                }
        return {}

    def _row_of(self, label: str, column: int) -> int | None:
        labels = [texts[column] for texts in self._texts]
        return labels.index(label.casefold()) if label.casefold() in labels else None


@dataclass(frozen=True)
class Contents:
    """What a homework workbook says now, which may not be what was handed out."""

    student: str
    code: str
    weight: float | None
    parts: tuple[Part, ...]  # those rows of the shop that can still be read
    values: dict[Slot, Any]  # answers and given values, and "" for an empty box
    lost: tuple[int, ...]  # the numbers of the questions whose tables cannot be found

    @property
    def answers(self) -> dict[Slot, Any]:
        """The boxes that the student has filled in."""
        return {slot: self.values[slot] for slot in ANSWER_SLOTS if self.values.get(slot, "") != ""}


def read_contents(name: str, data: bytes) -> list[Contents]:
    """The contents of each sheet of questions in a file. A student may have copied that sheet."""
    book = open_book({"name": name, "content": data})
    # A student may have changed a copy of the shop while working, so the original comes first.
    titles = sorted(book.sheets, key=lambda title: title != questions.SHOP_SHEET)
    grids = [Grid(book.sheets[title]()) for title in titles]
    parts = max((_read_parts(grid) for grid in grids), key=len, default=())
    found = []
    for grid in grids:
        place = grid.find(rf"{FORMAT} \S+")
        if place is None:
            continue
        if grid.text(*place) != f"{FORMAT} {VERSION}":
            raise InputError(
                f"{name} is in {grid.text(*place)}, and this cellkit reads format {VERSION}. "
                "It needs a newer cellkit."
            )
        found.append(_read_questions(grid, place[1], parts))
    if not found:
        raise InputError(
            f"{name} is not a homework workbook, or the last line of its questions was deleted."
        )
    return found


def read_key(path: Path) -> Task:
    """The task in the lecturer's own copy. Its code shows whether it is still as it was made."""
    try:
        contents = read_contents(path.name, path.read_bytes())[0]
    except OSError as error:
        raise InputError(f"Cannot read the key {path}: {error.strerror}.") from error
    pairs = (as_machine_pair(contents.values.get(s, "")) for s in COEFFICIENTS.slots("pair"))
    asked = tuple(pair for pair in pairs if pair)
    task = Task(contents.student, contents.weight or 0, contents.parts, asked)
    if task.code != contents.code:
        raise InputError(f"The key {path.name} has been changed since it was made.")
    return task


def _read_questions(grid: Grid, column: int, parts: tuple[Part, ...]) -> Contents:
    """The sheet of questions, whose labels are in this column."""
    given = [questions.given_slot(pair) for pair in PAIRS]
    labels = _distinct(slot.row for slot in given)
    values = grid.table(labels, _distinct(slot.column for slot in given), column)
    lost = []
    for question in QUESTIONS:
        table = grid.table(question.rows, [each.title for each in question.columns], column)
        values.update(table)
        if not table:
            lost.append(question.number)
    return Contents(
        student=text_of(grid.beside(questions.STUDENT, column)),
        code=text_of(grid.beside(questions.CODE, column)),
        weight=as_ratio(grid.beside(questions.WEIGHT, column)),
        parts=parts,
        values=values,
        lost=tuple(lost),
    )


def _read_parts(grid: Grid) -> tuple[Part, ...]:
    """The rows of the shop, if this sheet has it."""
    part_title, quantity_title, routing_title = questions.SHOP_HEADER
    place = grid.find(part_title)
    if place is None:
        return ()
    labels = {number: f"P{number}" for number in PARTS}
    table = grid.table([*labels.values()], [quantity_title, routing_title], place[1])
    parts = []
    for number, label in labels.items():
        quantity = as_count(table.get(Slot(label, quantity_title), ""))
        routing = re.findall(r"\d{1,9}", text_of(table.get(Slot(label, routing_title), "")))
        if quantity is not None and quantity.is_integer():
            parts.append(Part(number, int(quantity), tuple(map(int, routing))))
    return tuple(parts)


def _plain(value: Any) -> Any:
    """A value without the number format that the reader keeps with it."""
    return value.value if isinstance(value, Grouped) else value


def _distinct(names: Iterable[str]) -> list[str]:
    return list(dict.fromkeys(names))
