"""Finding the table in a grid: its header, and the rows under it."""

from . import headers
from .headers import Wanted
from .table import Table


def with_header(table: Table, wanted: Wanted) -> Table:
    """The rows under the header."""
    return table.below(headers.header_row(table, wanted))
