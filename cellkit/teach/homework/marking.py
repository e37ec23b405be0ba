"""`mark_homework`: from returned workbooks to marks, feedback and a summary."""

import os
from collections.abc import Iterable, Sequence
from pathlib import Path

import pandas as pd

from ...errors import InputError, warn
from ...files.writing import write_csv, write_file
from ...messages import Do
from .collecting import collect
from .contents import read_key
from .feedback import feedback_page, summary_page
from .folders import Folder, create
from .matching import Sorter
from .questions import OUT_OF, TOTAL
from .results import Result, result_of
from .task import Task

Location = str | os.PathLike[str]
_RESTORE = "To restore it, remove that file and make the homework again with the same secret."


def mark_homework(folder: Location, returned: Location | Iterable[Location]) -> pd.DataFrame:
    """Mark the workbooks that students returned, and write their feedback.

    This writes `marks.csv`, `summary.html` and `feedback/ID.html` in the folder, in place of
    those of an earlier run. It changes no returned file. A wrong value that is then used correctly
    loses marks only once.

    Args:
        folder: The folder that `make_homework` wrote. The shops are taken from its keys.
        returned: A folder, a zip file or a workbook, or a list of these. Sub-folders and zip files
            inside are searched too. A workbook may be xlsx, xls or ods, and may have any name.

    Returns:
        A table by student, with the marks for each question, the `total`, `out_of`, and a `note`
        on anything to look at. A student with no workbook that can be marked has NaN, and not 0.

    Warns:
        InputWarning: Lists every file that is missing, doubled, damaged or altered.
    """
    place = Folder.at(folder)
    tasks, faults = _read_keys(place)
    sorter = Sorter(sorted([*tasks, *faults]), tasks)
    for file in collect(returned, place):
        sorter.add(file)

    results = []
    for student, pile in sorter.piles.items():
        if student in tasks:
            results.append(result_of(tasks[student], pile))
        else:
            results.append(Result(student, [], [faults[student]]))
    problems = [f"Student {result.student}: {note}" for result in results for note in result.notes]
    problems += sorter.strays
    if problems:
        warn("\n  ".join(["Please look at these students and files:", *problems]))

    marks = _marks_table(results)
    _write_files(place, marks, results, problems)
    return marks


def _read_keys(place: Folder) -> tuple[dict[str, Task], dict[str, str]]:
    """The task of each student, and for any key that cannot be used, the reason."""
    paths = place.key_files()
    if not paths:
        raise InputError(
            f"There are no keys in {place.keys}.",
            Do("Give the folder in which the homework was made first, and then the returned work."),
        )
    tasks = {}
    faults = {}
    for path in paths:
        try:
            task = read_key(path)
        except InputError as error:
            faults[path.stem] = f"The key cannot be used. {error.message.fact} {_RESTORE}"
        else:
            tasks[task.student] = task
    for path in place.students.glob("*.xlsx"):
        is_known = path.stem in tasks or path.stem in faults or (place.keys / path.name).exists()
        if not is_known and _is_handed_out(path):
            faults[path.stem] = f"The key {path.name} is missing. {_RESTORE}"
    return tasks, {student: fault for student, fault in faults.items() if student not in tasks}


def _is_handed_out(path: Path) -> bool:
    """Whether this is a student's workbook under the name that it was made with."""
    try:
        return read_key(path).student == path.stem
    except InputError:
        return False


def _marks_table(results: Sequence[Result]) -> pd.DataFrame:
    students = pd.Index([result.student for result in results], name="student")
    rows = [{**result.marks, "total": result.total} for result in results]
    marks = pd.DataFrame(rows, students, [*OUT_OF, "total"], dtype=float)
    marks["out_of"] = TOTAL
    marks["note"] = [" ".join(result.notes) for result in results]
    return marks


def _write_files(
    place: Folder, marks: pd.DataFrame, results: Sequence[Result], problems: Sequence[str]
) -> None:
    table = marks.reset_index()
    rows = table.astype(object).where(table.notna(), None).to_numpy().tolist()
    write_csv(place.marks, [list(table.columns), *rows])
    _write_page(place.summary, summary_page(results, problems))
    create(place.feedback)
    for result in results:
        _write_page(place.feedback / f"{result.student}.html", feedback_page(result))


def _write_page(path: Path, page: str) -> None:
    write_file(path, page.encode("utf-8", "replace"), (".html",))
