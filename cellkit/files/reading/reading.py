"""`read_shop`, and what each of its arguments means."""

import inspect
from typing import Any

from ...shop.shop import Shop
from .headers import UnclearColumns, Wanted
from .proposing.refusal import with_proposal
from .request import Request, check_request, make_request
from .source import Book
from .stages import opened, run_stages, warn_of_doubts
from .state import Reading

__all__ = ["opened", "read_book", "read_shop"]


def read_shop(
    path: Any,
    part: str | tuple[str, ...] | None = None,
    machine: str | None = None,
    order: str | tuple[str, str] | bool | None = None,
    quantity: str | bool | None = None,
    routing: str | bool | None = None,
    sheet: str | int | None = None,
    *,
    quantities: Any = None,
    rows: str | None = None,
    layout: str | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    dayfirst: bool | None = None,
    encoding: str | None = None,
    time: str | bool | None = None,
    time_per: str = "piece",
    alternative: str | bool | None = None,
    counts: Any = None,
    verbatim: bool = False,
    setup: str | bool | None = None,
    lot: str | bool | None = None,
    start: str | tuple[str, str] | None = None,
    end: str | tuple[str, str] | None = None,
    bookings: bool | None = None,
    product: str | bool | None = None,
    machine_table: Any = None,
    skip_blank_machines: bool = False,
) -> Shop:
    """Read a shop from a CSV file, a text file or a workbook.

    The usual layouts and headers need no arguments, and the shop's summary says how the file was
    understood. An argument for a column takes its header, or False if no such column is to be used.

    Args:
        path: A path, an open or uploaded file, bytes or a DataFrame.
        part: The column of the parts, or of the orders in a log. Several columns, such as
            `("Part", "Lot")`, are joined into one name.
        machine: The column of the machines, if each row is one operation.
        order: The column of step numbers or dates, or a date and its time as `("Date", "Time")`.
            With False, the rows are done in the order of the file.
        quantity: The column of each part's quantity. Without one, each quantity is 1.
        routing: The column of the routings, if one cell holds a whole routing.
        sheet: The name of the sheet, or its position from 0.
        quantities: Where else the quantities are: the name of a sheet, a file or a dict.
        rows: "machines" or "parts", to say what the rows of a matrix are.
        layout: "steps" if each step has a column, or "matrix" if each machine or part has one.
        separator: The text between the machines of a routing. "" splits `ABDC` into its letters.
        decimal: The decimal mark, "." or ",".
        dayfirst: True if 01/02 is the first of February, and False if it is January the second.
        encoding: The encoding of a text file, such as "cp1250".
        time: The column of the operations' times. True says that they stand beside the machines,
            as in `Saw(1.5)`, or are the entries of a matrix.
        time_per: "piece" if each time is for one piece, or "batch" if for the whole quantity.
        alternative: The column that tells a part's routes apart. True starts a new route wherever
            a part's steps start again.
        counts: How many of each machine are on hand: the name of a sheet, a file or a dict.
        verbatim: Whether to take every name as it stands, even `N/A` or `M1(5)`.
        setup: The column of the time to set up for one lot, in the same unit as `time`.
        lot: The column of the pieces in a lot. Without it, a part's whole quantity is one lot.
        start: The column that says when a row's work started. If each operation has a row for its
            start and another for its completion, this is the column of both times.
        end: The column that says when a row's work ended. The time from start to end is in
            minutes, and is for all of the part's pieces.
        bookings: True if the file is a log, in which one operation may have many rows. All of an
            order's rows on one machine are then one operation, placed at the first of them, with
            their times added up. With False, each row is an operation. With None it is too, but a
            file that looks like a log gets a warning.
        product: The column of the product that each part or order belongs to.
        machine_table: The machines' types, counts, capacities, prices, roles and positions: the
            name of a sheet, a file or a DataFrame.
        skip_blank_machines: Whether to skip rows that have no machine, such as work done by hand.

    Returns:
        The shop. Its `notes` say which columns were used, and which rows were left out and why.

    Raises:
        InputError: If the file cannot be read in just one way. The message names the argument that
            settles it. If the headers are unknown, it also shows the likeliest reading as a call
            to paste, and `error.proposal` holds that reading as data.

    Example:
        >>> import io
        >>> shop = read_shop(io.StringIO("Item;Qty;Route\\nP1;1.200,5;Band Saw > CNC-1"))
        >>> shop.routings["P1"], shop.quantities["P1"]
        (('Band Saw', 'CNC-1'), 1200.5)
    """
    arguments = {name: value for name, value in locals().items() if name != "path"}
    request = make_request(arguments)
    check_request(request)
    book = opened(path, request.wanted, request.reading)
    try:
        shop = run_stages(book, request)
    except UnclearColumns as refusal:
        raise with_proposal(refusal, path, book, _without_defaults(arguments)) from None
    warn_of_doubts(request.reading)
    return shop


def _without_defaults(arguments: dict[str, Any]) -> dict[str, Any]:
    """The arguments of `read_shop` that the user has set."""
    parameters = inspect.signature(read_shop).parameters
    return {
        name: value for name, value in arguments.items() if value is not parameters[name].default
    }


def read_book(book: Book, sheet: str, wanted: Wanted, reading: Reading) -> Shop:
    """Like `read_shop`, for one sheet of a file that is already open."""
    shop = run_stages(book, Request(wanted, reading, sheet))
    warn_of_doubts(reading)
    return shop
