"""Reading and writing a shop of 20,000 parts as xlsx and CSV, beside pandas."""

import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from common import header, row, timed

import cellkit as ck
from cellkit.files.proposals import propose

XLSX_RUNS = 1  # openpyxl takes many seconds
CSV_RUNS = 15  # these take a tenth of a second, so one slow run would distort the ratio


def compare(
    job: str, ours: Callable[[], Any], peer: str, theirs: Callable[[], Any], runs: int
) -> None:
    """Print the median times of two calls. They take turns, so both meet the same noise."""
    times = [(timed(ours)[1], timed(theirs)[1]) for _ in range(runs)]
    seconds, other = np.median(times, axis=0)
    row(job, f"{seconds:.2f} s", peer, f"{other:.2f} s", f"{seconds / other:.2f}")


def compare_workbooks(shop: ck.Shop, frame: pd.DataFrame, folder: Path) -> None:
    book = folder / "ours.xlsx"
    copy = folder / "theirs.xlsx"
    shop.to_excel(book)
    frame.to_excel(copy, index=False)
    assert ck.read_shop(book) == ck.read_shop(copy) == shop
    for engine in ("openpyxl", "calamine"):
        theirs = partial(pd.read_excel, book, engine=engine)
        compare("read xlsx", partial(ck.read_shop, book), engine, theirs, XLSX_RUNS)
    theirs = partial(frame.to_excel, copy, index=False, engine="openpyxl")
    compare("write xlsx", partial(shop.to_excel, book), "openpyxl", theirs, XLSX_RUNS)


def compare_text(shop: ck.Shop, frame: pd.DataFrame, saved: Path) -> None:
    """A file that cellkit saved needs no checks, so an export and a proposal are timed too."""
    export = saved.with_name("export.csv")
    foreign = saved.with_name("foreign.csv")
    frame.to_csv(export, index=False)
    frame.to_csv(foreign, index=False, header=["Teil", "Vorgang", "Anlage", "Bedarf"])
    assert ck.read_shop(saved) == ck.read_shop(export) == propose(foreign).shop == shop
    jobs = [
        ("read CSV", ck.read_shop, saved),
        ("read CSV from another program", ck.read_shop, export),
        ("propose a reading of unknown headers", propose, foreign),
    ]
    for job, read, path in jobs:
        compare(job, partial(read, path), "its own parser", partial(pd.read_csv, path), CSV_RUNS)


def main() -> None:
    shop = ck.random_shop(1000, 20_000, 0.00722)
    print(f"{len(shop.parts):,} parts, {shop.n_operations:,} operations")
    header("job", "cellkit", "pandas with", "pandas", "cellkit / pandas")
    with tempfile.TemporaryDirectory() as folder:
        saved = Path(folder) / "saved.csv"
        shop.to_csv(saved)
        frame = pd.read_csv(saved)
        compare_workbooks(shop, frame, Path(folder))
        compare_text(shop, frame, saved)


if __name__ == "__main__":
    main()
