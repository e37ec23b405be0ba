"""What one reading of a file was told, and what it has learned so far."""

from dataclasses import dataclass, field

from numpy.typing import ArrayLike

from ...errors import InputError
from .accounting import Ledger
from .table import Table


@dataclass
class Reading:
    """The state that the stages of reading share.

    The first fields are the arguments of `read_shop` that have the same names.

    Attributes:
        saved: Whether cellkit saved the file, so that nothing in it needs to be guessed.
        notes: How the file was understood, for the shop's summary.
        doubts: What may be a slip. Each becomes a warning if a shop comes out.
        causes: The doubts that would also explain a refusal, and are then added to it.
        ledger: The rows that are left out, with the reason for each.
        sheet: The name of the sheet that is read.
        table: The rows under the header. A preview shows them even if the file is refused.
        found_layout: "operations", "routings", "steps", "matrix" or "list".
        columns: The column that has each role.
    """

    separator: str | None = None
    decimal: str | None = None
    dayfirst: bool | None = None
    rows: str | None = None
    layout: str | None = None
    encoding: str | None = None
    time_per: str = "piece"
    verbatim: bool = False
    bookings: bool | None = None
    skip_blank_machines: bool = False

    saved: bool = False
    notes: list[str] = field(default_factory=list)
    doubts: list[InputError] = field(default_factory=list)
    causes: list[InputError] = field(default_factory=list)
    ledger: Ledger = field(default_factory=Ledger)
    sheet: str = ""
    table: Table | None = None
    found_layout: str | None = None
    columns: dict[str, int] = field(default_factory=dict)

    def free(self, table: Table) -> list[int]:
        """The columns that have no role yet."""
        taken = set(self.columns.values())
        return [column for column in range(table.width) if column not in taken]

    def doubt(self, fault: InputError) -> None:
        """Warn of what is not sure to be a fault, and keep it for the summary."""
        self.notes.append(fault.message)
        self.doubts.append(fault)

    def suspect(self, fault: InputError) -> None:
        """Like `doubt`, for something that may cause a later stage to refuse the file."""
        self.doubt(fault)
        self.causes.append(fault)

    def leave_out(self, table: Table, rows: ArrayLike | slice, reason: str) -> None:
        """Record why some rows of a table are not used.

        Args:
            table: The table that still holds the rows.
            rows: The rows, as positions, a mask or a slice.
            reason: Words that can follow "3 rows", such as "with no machine".
        """
        self.ledger.record(table.take(rows).rows, reason)
