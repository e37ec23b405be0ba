"""`make_homework`: from a roster to a workbook and a key for each student."""

import os
import unicodedata
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import pandas as pd

from ...arguments import number
from ...errors import InputError
from ...files.writing import write_file
from ...messages import Change, Do
from ...wording import listing
from .contents import read_key
from .fair_shops import HIGHEST_WEIGHT, LOWEST_WEIGHT, draw_task, stretched
from .folders import Folder, create
from .roster import folded, read_roster
from .task import Task

WEIGHT_DECIMALS = 4  # the questions show no more of the weight than this
_SAME_HOMEWORK = (
    Do("To add students, give the same secret and weight as before."),
    Change("set", "folder", purpose="to make a new homework"),
)


def make_homework(
    roster: Iterable[str | int] | str | os.PathLike[str] | pd.DataFrame,
    folder: str | os.PathLike[str],
    secret: str | int,
    weight: float = 0.5,
    *,
    column: str | None = None,
) -> pd.DataFrame:
    """Write a homework workbook with a different shop for each student, and its worked key.

    The workbooks go to `folder/students/ID.xlsx`, and the keys to `folder/keys/ID.xlsx`. A shop
    depends only on the student's ID, the secret and the weight. A file that exists is never
    overwritten, so you can make the same call again with a late student on the roster.

    Args:
        roster: The students' IDs, as a list, a DataFrame, or a CSV, text or Excel file.
        folder: Where the homework goes. Use a new folder for each homework.
        secret: A phrase that only you know. Without it, nobody can make a student's shop or key
            from their ID. It is written to no file.
        weight: The weight of commonality in the similarity, from 0.1 to 0.9.
        column: The header of the IDs in a file, if it is not a usual one such as "student ID".

    Returns:
        A table by student, with the paths of the `workbook` and the `key`. The column `new` says
        whether the workbook was written by this call.

    Raises:
        InputError: If an ID is repeated or cannot name a file, or if the folder holds homework
            that was made with another secret or weight. Nothing is written then.
    """
    from .workbook import workbook_bytes  # openpyxl is slow to load

    place = Folder.at(folder)
    weight = round(number(weight, "weight", LOWEST_WEIGHT, HIGHEST_WEIGHT), WEIGHT_DECIMALS)
    key = stretched(_checked_secret(secret))
    students = read_roster(roster, column)
    _check_spelling(place, students)
    _check_same_homework(place, key, weight)

    create(place.students)
    create(place.keys)
    rows = []
    for student in students:
        workbook = place.students / f"{student}.xlsx"
        worked = place.keys / f"{student}.xlsx"
        is_new = not workbook.exists()
        if is_new or not worked.exists():
            task = draw_task(student, key, weight)
            for path, is_key in (worked, True), (workbook, False):
                if not path.exists():
                    write_file(path, workbook_bytes(task, is_key), (".xlsx",))
        rows.append((workbook, worked, is_new))
    return pd.DataFrame(rows, pd.Index(students, name="student"), ["workbook", "key", "new"])


def _checked_secret(secret: Any) -> str:
    if isinstance(secret, bool) or not isinstance(secret, str | int) or not str(secret).strip():
        raise InputError(
            "The secret is empty, or is not text.",
            Do("Choose a phrase of a few words that students cannot guess, and keep it."),
        )
    return str(secret)


def _check_spelling(place: Folder, students: list[str]) -> None:
    """Refuse an ID that differs from an earlier one only in its capital letters."""
    earlier = {folded(path.stem): path.stem for path in place.key_files()}
    respelled = [
        student
        for student in students
        if folded(student) in earlier and not _is_same_text(student, earlier[folded(student)])
    ]
    if respelled:
        raise InputError(
            f"{place.keys} has keys for {listing(respelled, quote=True)} in other capitals.",
            Do("Write each ID as it was written before."),
        )


def _is_same_text(one: str, other: str) -> bool:
    return unicodedata.normalize("NFC", one) == unicodedata.normalize("NFC", other)


def _check_same_homework(place: Folder, key: bytes, weight: float) -> None:
    """Refuse to mix two homeworks in a folder. Its first intact file tells which it has."""
    for path in [*place.key_files(), *sorted(place.students.glob("*.xlsx"))]:
        earlier = _intact_task(path)
        if earlier is None:
            continue
        if earlier != draw_task(earlier.student, key, weight):
            raise InputError(
                f"{place.root} holds homework that was made with another secret or weight.",
                *_SAME_HOMEWORK,
            )
        return


def _intact_task(path: Path) -> Task | None:
    try:
        return read_key(path)
    except InputError:
        return None
