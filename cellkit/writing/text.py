"""Rows as a CSV file that a spreadsheet opens safely."""

import csv
import io
import re
from collections.abc import Iterable
from typing import Any

from .files import write_whole

# A name that a spreadsheet would run as a formula is saved behind an apostrophe.
FORMULA = re.compile(r"'*[=+\-@]")


def write_csv(path: Any, rows: Iterable[Iterable[Any]]) -> None:
    """Save the rows in UTF-8, with the mark by which Excel knows it."""
    text = io.StringIO()
    csv.writer(text).writerows(map(_field, row) for row in rows)
    write_whole(path, text.getvalue().encode("utf-8-sig"), (".csv", ".txt"))


def _field(value: Any) -> Any:
    if isinstance(value, float):  # 1.234 could be read as a thousand, and 1.2340 cannot
        return re.sub(r"\.\d{3}$", r"\g<0>0", repr(float(value)))
    if isinstance(value, str) and FORMULA.match(value):
        return f"'{value}"
    return value
