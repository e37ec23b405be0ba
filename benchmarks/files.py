"""Reading the synthetic ERP export beside pandas, ten times that export, and files past a limit."""

import multiprocessing
import resource
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

import numpy as np
import pandas as pd
from common import SHARED, header, row, timed

import cellkit as ck
from cellkit.files.opening import MAX_ROWS, MAX_UNPACKED
from cellkit.shop.building import MAX_MACHINES

EXPORT = SHARED / "samples" / "synthetic_erp_export.csv"
CSV_RUNS = 9  # these take a tenth of a second, so one slow run would distort the ratio
XLSX_RUNS = 2
MATRIX_PARTS = 2_000

read_export = partial(ck.read_shop, time="Run Hrs/Pc", setup="Setup Hrs", lot="Lot Size")


def compare(job: str, ours: Callable, peer: str, theirs: Callable, runs: int) -> None:
    """Print the median times of two calls. They take turns, so both meet the same noise."""
    times = [(timed(ours)[1], timed(theirs)[1]) for _ in range(runs)]
    seconds, other = np.median(times, axis=0)
    row(job, f"{seconds:.3f} s", peer, f"{other:.3f} s", f"{seconds / other:.1f}")


def compare_speeds(folder: Path) -> Path:
    """Time the export as CSV, as xlsx and at ten times its size. Return the large file."""
    frame = pd.read_csv(EXPORT, dtype=str)
    part = ck.read_shop(EXPORT).parts[0]
    title = frame.columns[(frame == part).any()][0]
    large = folder / "large.csv"
    copies = [frame.assign(**{title: frame[title] + f"-{copy}"}) for copy in range(10)]
    pd.concat(copies).to_csv(large, index=False)
    book = folder / "export.xlsx"
    pd.read_csv(EXPORT).to_excel(book, index=False)

    header("job", "cellkit", "beside", "its time", "ratio")
    ours = partial(read_export, EXPORT)
    compare("the export as CSV", ours, "`read_csv`", partial(pd.read_csv, EXPORT), CSV_RUNS)
    theirs = partial(pd.read_excel, book)
    compare("the export as xlsx", partial(read_export, book), "`read_excel`", theirs, XLSX_RUNS)
    compare("ten times the export", partial(read_export, large), "the export", ours, CSV_RUNS)
    return large


def past_the_limits(folder: Path) -> dict[str, Path]:
    """Write a file beyond each limit."""
    rows = folder / "rows.csv"
    rows.write_text("part,machine\n" + "Gear,Saw\n" * (MAX_ROWS + 1_000), "utf-8")
    matrix = folder / "matrix.csv"
    names = ",".join(f"P{part}" for part in range(MATRIX_PARTS))
    marks = ",".join(["1", *"0" * 99] * (MATRIX_PARTS // 100))
    lines = [f"M{machine},{marks}" for machine in range(MAX_MACHINES + 1)]
    matrix.write_text("\n".join([f"Machine,{names}", *lines]), "utf-8")
    book = folder / "huge.xlsx"
    with ZipFile(book, "w", ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", b"<row/>" * (MAX_UNPACKED // 5))
    return {
        "too many rows": rows,
        f"a matrix of {MAX_MACHINES + 1:,} machines and {MATRIX_PARTS:,} parts": matrix,
        "too large a workbook": book,
    }


def measure(job: str, path: Path, read: Callable) -> None:
    """Print the outcome of one reading, its time, and the peak memory of its process."""
    start = time.perf_counter()
    try:
        outcome = f"{read(path).n_operations:,} operations"
    except ck.InputError as error:
        outcome = "refused" if "limit" in str(error) else str(error)
    seconds = time.perf_counter() - start
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    row(job, outcome, f"{seconds:.2f} s", f"{megabytes:.0f} MB")


def main() -> None:
    fresh = multiprocessing.get_context("forkserver")  # so that each peak is the job's own
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        jobs = [("ten times the export", compare_speeds(folder), read_export)]
        jobs += [(job, path, ck.read_shop) for job, path in past_the_limits(folder).items()]
        header("file", "outcome", "time", "peak memory")
        for job in jobs:
            process = fresh.Process(target=measure, args=job)
            process.start()
            process.join()


if __name__ == "__main__":
    main()
