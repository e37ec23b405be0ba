"""`mark_homework`: from returned workbooks to marks, feedback and a summary.

Marking adds to what the folder holds. `marking.json` records each student's marks as they were
computed. So any cell of `marks.csv` that differs from it is the lecturer's own, and is kept.
"""

import json
import os
import re
from collections import Counter
from collections.abc import Iterable
from contextlib import suppress
from itertools import chain, count
from pathlib import Path
from typing import Any

import pandas as pd

from ...arguments import FilePath, Record
from ...display import ProgressBar
from ...errors import InputError, warn
from ...files.opening import open_book
from ...files.writing import csv_bytes, is_free, write_files
from ...messages import Change
from ...shop.names import trimmed
from ...wording import counted, listing
from .questions import OUT_OF, TEMPLATES, TOTAL
from .returned import NOBODY, Returns, as_path, files_in, workbooks_in
from .scoring import Script

RECORD = "cellkit marking record 1"  # the one key of marking.json
_NUMBERS = [*OUT_OF, "total", "out_of"]  # the columns of marks.csv that hold numbers
_COLUMNS = ["student", *_NUMBERS, "note"]


def mark_homework(
    folder: FilePath,
    returned: FilePath | Iterable[FilePath],
    *,
    progress: bool = True,
) -> pd.DataFrame:
    """Mark the workbooks that students returned, and add their marks and feedback to the folder.

    This writes `marks.csv`, `summary.html` and `feedback/ID.html`. Students with no work in
    `returned` keep their marks, and so does every cell of `marks.csv` that you have edited. A file
    that you wrote or saved again is renamed, and never replaced. No returned file is changed.

    Args:
        folder: The folder that `make_homework` wrote. The shops are taken from its keys.
        returned: A folder, a zip file or a workbook, or a list of these. Sub-folders and zip files
            inside are searched too. A workbook may be xlsx, xls or ods, and may have any name.
            Give the folder's own `keys` for a trial, whose files go to `folder/trial`.
        progress: Whether to show a progress bar for a large class.

    Returns:
        A table by student, with the marks for each question, the `total`, `out_of`, and a `note`
        on anything to look at. A student with no workbook that can be marked has NaN, and not 0.

    Warns:
        InputWarning: Lists every file that is missing, doubled, damaged or altered.
    """
    root = as_path(folder, "folder")
    keys = workbooks_in(root / "keys")
    if not keys:
        raise InputError(
            f"There are no keys in {root}.",
            "Give the folder in which the homework was made first, and then the returned work.",
        )
    given: Any = returned if pd.api.types.is_list_like(returned) else [returned]
    sources = [as_path(source, "returned") for source in given]
    for source in sources:
        if not os.path.exists(source):
            raise InputError(f"There is no folder or file {source}.", Change("set", "returned"))
    is_trial = sources == [root / "keys"]
    with ProgressBar(len(keys), "Marking", progress) as bar:
        returns = Returns(root, keys)
        for source in sources:
            for file in files_in(source):
                returns.add(file, source if source.is_dir() else source.parent, is_trial)
                bar.reach(len(returns.sheets))
    return _add_marks(root / "trial" if is_trial else root, returns)


def headline(marks: pd.DataFrame) -> str:
    """How many students have a mark, and how high the marks are."""
    totals = marks["total"].dropna()
    mean = f" Out of {TOTAL}, the mean is {totals.mean():.1f}." if len(totals) else ""
    return f"Marked: {len(totals)} of {counted(len(marks), 'student')}.{mean}"


def _add_marks(folder: Path, returns: Returns) -> pd.DataFrame:
    """Write the feedback, the marks and the summary, and warn of anything to look at."""
    record, edits = _earlier_marks(folder, returns.students)
    problems = returns.notes[NOBODY]
    for student in returns.students:
        notes = returns.notes[student]
        script = _script(returns, student, notes)
        row = record.setdefault(student, {"note": "No workbook was returned."})
        before = row.get("total")
        if before is None or (script and script.answers):
            if script or notes:
                row["note"] = trimmed(" ".join(notes))  # as it will be read back
            if script:
                row |= script.marks | {"mistakes": script.mistakes}
            path = folder / f"feedback/{student}.html"
            if script or not path.exists():
                problems += _save(path, _page("feedback.html", student=student, script=script))
        elif notes:
            notes.append("The earlier mark stands.")
        shown = edits.get(student, {}).get("total", before)
        if row.get("total") != before and shown is not None:
            notes.append(f"The work now earns {row['total']}, and marks.csv had {shown}.")
        if note := " ".join(notes) or row.get("note"):
            problems.append(f"Student {student}: {note}")

    rows = [
        {"student": student, **record.get(student, {}), **edits.get(student, {}), "out_of": TOTAL}
        for student in sorted(record | edits)
    ]
    columns = list(dict.fromkeys(chain(_COLUMNS, *edits.values())))
    lines = [list(map(row.get, columns)) for row in rows]
    problems += _save(folder / "marks.csv", csv_bytes([columns, *lines]))
    problems += _save(folder / "marking.json", json.dumps({RECORD: record}, indent=1).encode())

    marks = pd.DataFrame(lines, columns=columns).set_index("student").fillna({"note": ""})
    marks[_NUMBERS] = marks[_NUMBERS].apply(pd.to_numeric, errors="coerce")
    marks.attrs["folder"] = str(folder)
    mistakes = Counter(mistake for row in record.values() for mistake in row.get("mistakes", ()))
    page = _page(
        "summary.html", headline=headline(marks), problems=problems, marks=marks, mistakes=mistakes
    )
    problems += _save(folder / "summary.html", page)
    if problems:
        warn("\n  ".join(["Please look at these students and files:", *problems]))
    return marks


def _script(returns: Returns, student: str, notes: list[str]) -> Script | None:
    """Mark the student's one set of answers. Between two different sets, the lecturer chooses."""
    scripts = []
    for name, values in returns.sheets[student]:
        if lost := set("1234567") - {row[0] for row, _ in values}:
            notes.append(
                f"In {name}, the table of question {listing(sorted(lost))} cannot be found. "
                "Restore its row labels and column titles, and mark again."
            )
            return None
        scripts.append((name, Script(returns.tasks[student], values)))
    if not scripts:
        return None
    answered = [(name, script) for name, script in scripts if script.answers]
    name, script = (answered or scripts)[0]
    if any(other.items != script.items for _, other in answered):
        totals = [f"{name} ({other.marks['total']:g} marks)" for name, other in answered]
        notes.append(
            f"There are different sets of answers, in {', '.join(totals)}. Keep the one that "
            "counts, and mark again."
        )
        return None
    if len(scripts) > 1:
        notes.append(f"The questions came more than once, in {listing(dict(scripts))}.")
    if not answered:
        notes.append(f"{name} has no answers in its boxes.")
    if script.doubtful:
        notes.append(
            f"In {name}, these answers cannot be what their questions ask for: "
            f"{'; '.join(sorted(script.doubtful))}. If you can tell what is meant, type it "
            "plainly in that file, and mark again."
        )
    return script


def _earlier_marks(folder: Path, students: list[str]) -> tuple[Record, Record]:
    """The marks as they were computed, and the cells that the lecturer has changed or added."""
    # A spreadsheet saves the ID 007 as 7.
    padded = {student.lstrip("0"): student for student in students}
    written = {}
    with suppress(InputError):  # there is no such file, or it is no table of marks
        table = open_book(folder / "marks.csv").table(0, "student", "total", "out_of")
        for line in map(table.line, range(len(table))):
            cells = zip(table.header, line, strict=True)
            row: Any = {title: _cell(title, text) for title, text in cells if text}
            student = row.pop("student", "")
            written[student if student in students else padded.get(student, student)] = row
    try:
        record = json.loads((folder / "marking.json").read_bytes())[RECORD]
    except (OSError, ValueError, LookupError, TypeError):  # marks.csv is all that there is
        record = {s: {c: row[c] for c in _COLUMNS if c in row} for s, row in written.items()}
    edits = {
        student: {c: value for c, value in row.items() if value != record.get(student, {}).get(c)}
        for student, row in written.items()
    }
    return record, edits


def _page(template: str, **values: Any) -> bytes:
    return TEMPLATES.get_template(f"homework/{template}").render(values).encode(errors="replace")


def _cell(title: str, text: str) -> Any:
    is_mark = title in _NUMBERS and re.fullmatch(r"\d+([.,]\d+)?", text)
    return float(text.replace(",", ".")) if is_mark else text


def _save(path: Path, data: bytes) -> list[str]:
    """Write a file. One that someone else has saved is renamed first, and a note says so."""
    notes = []
    try:
        if not is_free(path) and path.read_bytes() != data:
            names = (path.with_stem(f"{path.stem} (kept {number})") for number in count(1))
            kept = path.rename(next(name for name in names if not os.path.lexists(name)))
            notes.append(f"The earlier {path.name} may hold your edits, and is now {kept.name}.")
    except OSError as error:
        raise InputError(
            f"Cannot rename {path}: {error.strerror}.", "Close it if it is open in Excel."
        ) from error
    write_files(path.parent, {path.name: data})
    return notes
