"""Reading and writing a shop of 20,000 parts as xlsx and CSV, beside pandas."""

import tempfile
from functools import partial
from pathlib import Path

import pandas as pd
from common import header, row, timed

import cellkit as ck

if __name__ == "__main__":
    shop = ck.random_shop(1000, 20_000, 0.00722)
    print(f"{len(shop.parts):,} parts, {shop.n_operations:,} operations")
    header("job", "cellkit", "pandas with", "pandas", "cellkit / pandas")
    with tempfile.TemporaryDirectory() as folder:
        book, text, copy = (Path(folder) / name for name in ("a.xlsx", "a.csv", "b.xlsx"))
        shop.to_excel(book)
        shop.to_csv(text)
        frame = pd.read_csv(text)
        frame.to_excel(copy, index=False)
        assert ck.read_shop(book) == ck.read_shop(copy) == shop
        read, write = partial(pd.read_excel, book), partial(frame.to_excel, copy, index=False)
        for job, ours, peer, theirs in (
            ("read xlsx", partial(ck.read_shop, book), "openpyxl", read),
            (
                "read xlsx",
                partial(ck.read_shop, book),
                "calamine",
                partial(read, engine="calamine"),
            ),
            (
                "write xlsx",
                partial(shop.to_excel, book),
                "openpyxl",
                partial(write, engine="openpyxl"),
            ),
            ("read CSV", partial(ck.read_shop, text), "its own parser", partial(pd.read_csv, text)),
        ):
            seconds, other = timed(ours, runs=3)[1], timed(theirs)[1]
            row(job, f"{seconds:.2f} s", peer, f"{other:.2f} s", f"{seconds / other:.2f}")
