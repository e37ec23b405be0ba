"""Finding the files that students returned, reading them, and telling whose each one is.

They are only ever read, whatever program has saved them since.
"""

import io
import lzma
import os
import re
import zlib
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from itertools import chain
from pathlib import Path
from typing import Any
from zipfile import BadZipFile, ZipFile, is_zipfile

import pandas as pd

from ...errors import InputError
from ...files.opening import open_book
from ...messages import Change
from ...shop.names import trimmed
from ...wording import listing
from .questions import (
    COEFFICIENTS,
    FACTS,
    FORMATS,
    QUESTIONS,
    SHOP,
    SHOP_SHEET,
    SIMILARITIES,
    Box,
    Form,
    given_values,
)
from .task import PARTS, Group, Part, Task

LARGEST_FILE = 50_000_000  # in bytes; a workbook with photographs of the working is smaller
DEEPEST_ZIP = 3  # a course's download may be a zip of students' own zips
NOBODY = ""  # has the notes on files that belong to no student

# Files that a system, an open spreadsheet or marking itself leaves, and that no student returned.
_LITTER = re.compile(
    r"/(__MACOSX/|\._|\.~lock\.|~\$|(\.DS_Store|Thumbs\.db|desktop\.ini|feedback/[^/]*\.html)$"
    r"|(marks|marking|summary)( \(kept \d+\))?\.(csv|json|html)$)"
)
_OFFICE_PARTS = {"[Content_Types].xml", "mimetype", "xl/workbook.xml"}  # such a zip is a document
_ZIP_ERRORS = (OSError, EOFError, ValueError, RuntimeError, BadZipFile, zlib.error, lzma.LZMAError)
_NOTHING = re.compile(r"(?i)[-–—/]*|n/?a|none|stop|end|done")  # fills an unused row
_ASKED = COEFFICIENTS.boxes("pair")  # the only boxes of a question that are given
_RESTORE = "To restore it, remove that file and make the homework again with the same secret."

File = tuple[Path, bytes | str]  # with its content, or the reason why it cannot be read
Lines = list[list[str]]  # the rows of a sheet
Values = dict[Box, str]  # what a sheet of questions and its shop hold, with "" for an empty box


def as_path(path: Any, argument: str) -> Path:
    """The path that the user gives for an argument."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"{path!r:.60} is not a path.", Change("set", argument))
    return Path(os.path.abspath(os.path.expanduser(path)))


def workbooks_in(folder: Path) -> list[Path]:
    """The workbooks in a folder, without the hidden files that programs leave."""
    return sorted(folder.glob("[!.~]*.xlsx"))


def folded(name: str) -> str:
    """A name in the form in which Windows and macOS compare the names of files."""
    return trimmed(name).casefold()


class Returns:
    """A class's returned work, sorted by student. What is inside a file counts, and not its name.

    Attributes:
        tasks: The task of each student whose key can be used.
        students: All the students' IDs.
        sheets: For each student, the name and the values of each returned sheet.
        notes: For each student, and for `NOBODY`, what the lecturer should look at.
    """

    def __init__(self, root: Path, keys: list[Path]) -> None:
        self.tasks: dict[str, Task] = {}
        self.sheets: dict[str, list[tuple[str, Values]]] = defaultdict(list)
        self.notes: dict[str, list[str]] = defaultdict(list)
        self._keys = set()
        for path in keys:
            try:
                task = read_key(path)
                self.tasks[task.student] = task
                self._keys.add(path.read_bytes())
            except InputError as error:
                self.notes[path.stem].append(f"{error.message.fact} {_RESTORE}")
        for path in workbooks_in(root / "students"):
            with suppress(InputError):
                if not (root / "keys" / path.name).exists() and read_key(path).student == path.stem:
                    self.notes[path.stem].append(f"The key {path.name} is missing. {_RESTORE}")
        self.students = sorted({*self.tasks, *self.notes})
        self._by_id = {folded(student): student for student in self.students}

    def add(self, file: File, base: Path, is_trial: bool) -> None:
        """Take in a file from the folder `base`. Only a trial takes the keys for returned work."""
        path, data = file
        # The name may be in another encoding than Python's.
        name = path.relative_to(base).as_posix().encode(errors="replace").decode()
        named = self._named_in(name)
        try:
            if isinstance(data, str):
                raise InputError(f"{name} {data}.")
            if not is_trial:
                if path.parent.stem == "keys":
                    return
                if data in self._keys:
                    raise InputError(f"{name} is a copy of your own key.")
            for values in read_sheets(name, data):
                if answers_in(values) or path.parent.stem != "students":
                    self._sort(name, values, named)
        except InputError as error:  # The reader's remedies are for a table of routings.
            self.notes[named].append(f"{error.message.fact} This file is not marked.")

    def _sort(self, name: str, values: Values, named: str) -> None:
        """Add a sheet to its student's, or note why it cannot be marked."""
        task = task_in(values)
        claimed = self._by_id.get(folded(task.student), NOBODY)
        tasks = self.tasks.values()
        same_code = [key for key in tasks if key.code == values["code", ""]]
        same_shop = (key for key in tasks if len({*key.parts} & {*task.parts}) > len(PARTS) / 2)
        key = next(chain(same_code, same_shop), None)
        if key is None:
            note = f"{name}, with the ID {task.student!r:.60}, matches no key of this homework."
            self.notes[claimed or named].append(note)
        elif claimed not in (NOBODY, key.student):
            self.notes[claimed].append(f"{name} has this ID, but the shop of {key.student}.")
        else:
            self.sheets[key.student].append((name, values))
            changed = [
                " ".join(box).strip()
                for box, given in given_values(key).items()
                if given != "?" and values.get(box, "") != str(given).removesuffix(".0")
            ]
            if changed:
                note = f"{name} was altered at {listing(changed)}. The key's values are used."
                self.notes[key.student].append(note)

    def _named_in(self, name: str) -> str:
        """The student whose ID is a word of this path, if there is just one."""
        any_id = "|".join(map(re.escape, sorted(self._by_id, key=len, reverse=True)))
        found = set(re.findall(rf"(?<![^\W_])({any_id})(?![^\W_])", folded(name)))
        return self._by_id[found.pop()] if len(found) == 1 else NOBODY


def files_in(source: Path) -> Iterator[File]:
    """A file, or each of those in a folder or a zip file."""
    for path in sorted([source, *source.rglob("*")]):
        if path.is_file():
            yield from _unpacked(path, partial(path.open, "rb"))
        elif not path.is_dir():
            yield path, "is not an ordinary file"


def _unpacked(path: Path, opened: Callable, depth: int = 0) -> Iterator[File]:
    """A file, or each file inside a zip file."""
    if _LITTER.search(path.as_posix()):
        return
    try:
        with opened() as stream:
            # A zip file on disk is read one member at a time, so it may be of any size.
            data = stream.read(LARGEST_FILE + 1)
            whole = io.BytesIO(data) if depth else stream
            members = (archive := ZipFile(whole)).infolist() if is_zipfile(whole) else []
            if members and min(member.header_offset for member in members) > 0:
                # Without its end, it passes for the last whole workbook in it.
                yield path, "is a zip file that was cut short. Download it again"
            elif members and depth < DEEPEST_ZIP and _OFFICE_PARTS.isdisjoint(archive.namelist()):
                for member in members:
                    inner = Path(f"{path}/{member.filename}".replace("\\", "/"))
                    if not member.is_dir():
                        yield from _unpacked(inner, partial(archive.open, member), depth + 1)
            elif len(data) > LARGEST_FILE:
                yield path, f"is larger than {LARGEST_FILE // 10**6} MB"
            else:
                yield path, data
    except _ZIP_ERRORS:
        yield path, "is damaged, has a password, or may not be read"


def answers_in(values: Values) -> Values:
    """The boxes that the student has filled in."""
    return {
        box: value
        for box, value in values.items()
        if box[0][0].isdigit() and box not in _ASKED and not _NOTHING.fullmatch(value)
    }


def task_in(values: Values) -> Task:
    """The task as a sheet gives it now, which may not be what was handed out."""

    def numbers(box: Box) -> tuple[int, ...]:
        return tuple(map(int, re.findall(r"\d{1,9}", values.get(box, ""))))

    student, weight, edition, _ = (values[fact, ""] for fact in FACTS)
    parts = tuple(
        Part(number, sum(numbers((row, "quantity"))), numbers((row, "routing")))
        for number, row in enumerate(SHOP.rows, 1)
    )
    asked = tuple(map(Group, map(numbers, _ASKED)))
    return Task(student, float(pd.to_numeric(weight, errors="coerce")), edition, parts, asked)


def read_key(path: Path) -> Task:
    """The task in the lecturer's own copy. Its code shows whether it is still as it was made."""
    values = read_sheets(path.name, path)[0]
    task = task_in(values)
    if task.code != values["code", ""]:
        raise InputError(f"The key {path.name} has been changed since it was made.")
    return task


def read_sheets(name: str, source: bytes | Path) -> list[Values]:
    """The values of each sheet of questions in a file. A student may have copied that sheet."""
    book = open_book({"name": name, "content": source})
    shop: Values = {}
    found = []
    # A student may have changed a copy of the shop while working, so the original comes last.
    for grid in map(book.grid, sorted(book.sheets, key=lambda title: title == SHOP_SHEET)):
        rows = list(map(grid.line, range(len(grid))))
        for row in rows:
            for column, text in enumerate(row):
                if text == SHOP.corner:
                    shop |= _read_form(rows, column, SHOP)
                elif text in FORMATS:
                    found.append(_read_questions(rows, column))
                elif text.startswith("cellkit homework format"):
                    raise InputError(f"{name} is in {text:.40}, which needs a newer cellkit.")
    if not found:
        raise InputError(
            f"{name} is not a homework workbook, or the last line of its questions was deleted."
        )
    return [shop | values for values in found]


def _read_questions(rows: Lines, column: int) -> Values:
    """The values in a sheet of questions whose labels are in this column."""
    values: Values = {}
    for form in SIMILARITIES, *QUESTIONS:
        values |= _read_form(rows, column, form)
    for fact in FACTS:
        beside = (text for row in rows if row[column] == fact for text in row[column + 1 :])
        values[fact, ""] = next(filter(None, beside), "")
    return values


def _read_form(rows: Lines, column: int, form: Form) -> Values:
    """The values in a form's boxes. There are none if its titles or all its labels are gone."""
    header = None
    values: Values = {}
    for row in rows:
        if header and row[column] in form.rows:
            for title in form.columns:
                values.setdefault((row[column], title), row[header.index(title)])
        elif not values and form.columns.keys() <= set(row):
            header = row
    return values
