"""What calamine does not report of a sheet, though Excel shows it."""

from dataclasses import dataclass, field
from typing import Any

from ....errors import InputError
from ....messages import Do, Message
from ..table import Broken

Place = tuple[int, int]  # row and column, from 0
MAX_SPAN = 25_000_000  # calamine takes 32 bytes for each cell between a sheet's corners
UNCALCULATED = Broken(
    Message("the formula has no saved result.", Do("Open the workbook in Excel and save it."))
)


@dataclass
class Marks:
    """The corrections to calamine's reading of one sheet.

    Attributes:
        values: The cells that calamine gives as blank or inexact.
        layouts: The number formats that may change what a cell means.
        merges: The first and the last cell of each merged range.
        hidden_rows: The rows, from 0, that are hidden or filtered out.
    """

    values: dict[Place, Any] = field(default_factory=dict)
    layouts: dict[Place, str] = field(default_factory=dict)
    merges: list[tuple[Place, Place]] = field(default_factory=list)
    hidden_rows: list[int] = field(default_factory=list)


def failed(code: str) -> Broken:
    """A cell that shows an error such as #REF!."""
    remedy = Do("Correct its formula, or type the value.")
    return Broken(Message(f"the cell shows the error {code}.", remedy))


def check_span(rows: int, columns: int, source: str) -> None:
    """Refuse a sheet that calamine could not hold."""
    if rows * columns > MAX_SPAN:
        raise InputError(
            f"{source} reaches to row {rows:,} and column {columns:,}, and the limit is "
            f"{MAX_SPAN:,} cells.",
            Do("Delete any stray cell out there, or save it as xlsx or CSV."),
        )
