"""What calamine does not report of a sheet, though Excel shows it."""

import re
from dataclasses import dataclass, field
from typing import Any

from ...errors import InputError
from ..table import Broken, Grouped

Place = tuple[int, int]  # row and column, from 0
MAX_SPAN = 25_000_000  # calamine takes 32 bytes for each cell between a sheet's corners
UNCALCULATED = Broken("the formula has no saved result. Open the workbook in Excel and save it.")
BUILT_IN = dict.fromkeys([*range(3, 9), *range(37, 45)], "#,##0")  # number formats, by their id
TELLING = re.compile("^00+$|#,##")  # the number formats that change what a cell means


@dataclass
class Marks:
    """Cells that calamine gives as blank or inexact, number formats, and merged ranges."""

    values: dict[Place, Any] = field(default_factory=dict)
    layouts: dict[Place, str] = field(default_factory=dict)
    merges: list[tuple[Place, Place]] = field(default_factory=list)


def failed(code: str) -> Broken:
    """A cell that shows an error such as #REF!."""
    return Broken(f"the cell shows the error {code}. Mend its formula, or type the value.")


def shown(value: Any, layout: str) -> Any:
    """A whole number as its format shows it.

    >>> shown(7.0, "000"), shown(1200.0, "#,##0"), shown(7.5, "000")
    ('007', Grouped(value=1200), 7.5)
    """
    if type(value) not in (int, float) or value % 1 or not TELLING.search(layout):
        return value
    if "#" not in layout:
        return f"{int(value):0{len(layout)}d}"
    return Grouped(int(value)) if value >= 1000 else value


def check_span(rows: int, columns: int, source: str) -> None:
    """Refuse a sheet that calamine could not hold."""
    if rows * columns > MAX_SPAN:
        raise InputError(
            f"{source} reaches to row {rows:,} and column {columns:,}, and the limit is "
            f"{MAX_SPAN:,} cells. Delete any stray cell out there, or save it as xlsx or CSV."
        )
