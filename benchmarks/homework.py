"""Making and marking homework for 300 students, beside openpyxl on the same workbooks."""

import io
import tempfile
from pathlib import Path

import openpyxl
from common import header, row, timed

import cellkit as ck

N_STUDENTS = 300
SAMPLE = 10  # openpyxl gets one file in this many, and its time is scaled up


def load_all(paths: list[Path]) -> list[openpyxl.Workbook]:
    return [openpyxl.load_workbook(path) for path in paths]


def save_all(books: list[openpyxl.Workbook]) -> None:
    for book in books:
        book.save(io.BytesIO())


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        roster = range(20260001, 20260001 + N_STUDENTS)
        made, making = timed(ck.make_homework, roster, folder, secret="a benchmark", progress=False)
        marks, marking = timed(ck.mark_homework, folder, Path(folder) / "keys", progress=False)
        assert len(marks) == N_STUDENTS and (marks["total"] == marks["out_of"]).all()
        keys, loading = timed(load_all, list(made["key"])[::SAMPLE])
        saving = timed(save_all, keys + load_all(list(made["workbook"])[::SAMPLE]))[1]
    header(f"{N_STUDENTS} students", "cellkit", "openpyxl only", "its time", "ratio")
    for job, ours, peer, theirs in (
        ("make", making, "saves the workbooks and keys", saving * SAMPLE),
        ("mark", marking, "opens the returned workbooks", loading * SAMPLE),
    ):
        row(job, f"{ours:.1f} s", peer, f"{theirs:.1f} s", f"{ours / theirs:.2f}")
