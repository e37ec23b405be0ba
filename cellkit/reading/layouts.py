"""Choosing the sheet and the layout, and handing the table to that layout's reader."""

from ..errors import InputError
from ..helpers.wording import counted
from . import headers
from .finding import with_header
from .found import Found, has_holes
from .headers import Wanted
from .lists import read_list
from .matrices import Matrix
from .rows import read_operations
from .source import Book
from .steps import read_routings, read_step_columns
from .table import Table
from .values import Reading

READERS = {"operations": read_operations, "routings": read_routings, "steps": read_step_columns}


def main_sheet(book: Book, sheet: str | int | None, wanted: Wanted) -> str:
    """The sheet asked for, or else the first with routings, with a matrix, or with anything."""
    names = list(book.sheets) if sheet is None else [book.sheet_name(sheet)]
    filled = []
    for name in names:
        if len(table := book.sheets[name]()):
            filled.append(name)
            if len(names) == 1 or layout_of(with_header(table, wanted), wanted) in READERS:
                return name
    if not filled:
        raise InputError(f"{table.source if names else book.name} is empty. Check the file.")
    return next((name for name in filled if Matrix(book.sheets[name]()).likely), filled[0])


def layout_of(body: Table, wanted: Wanted) -> str | None:
    """The layout that the header shows. "numbered" columns may be steps or a matrix's machines."""

    def has(role: str) -> bool:
        return bool(wanted.get(role) or headers.candidates(body, role, wanted))

    if not has("part"):
        return None
    steps, said = headers.step_columns(body.header)
    if wanted.get("routing"):
        return "routings"
    if has("machine"):
        return "operations"
    if len(steps) > 1 and said:
        return "steps"
    if has("routing"):
        return "routings"
    return "steps" if said else "numbered" if steps else None


def read_table(table: Table, wanted: Wanted, reading: Reading) -> Found:
    row = headers.header_row(table, wanted)
    body = reading.table = table.below(row)
    layout = layout_of(body, wanted)
    if layout == "numbered":
        layout = reading.layout or _steps_or_matrix(table.take(slice(row, None)), body)
    if layout in READERS and not wanted and _only_marks(body):
        layout = "matrix"  # with a label that happens to be a known header, such as Station
    if layout in READERS:
        if (again := (body.codes == table.codes[row]).all(axis=1)).any():
            body = body.take(~again)
            reading.notes.append(f"Skipped {counted(again.sum(), 'repeat')} of the header.")
        if not len(body):
            raise InputError(f"{table.source} has a header but no rows. Add the routings under it.")
        if row:
            reading.notes.append(f"The header is row {table.rows[row]}; what is above is skipped.")
        if not headers.candidates(body, "quantity", wanted):  # it may be on another sheet
            wanted = {**wanted, "quantity": False}
        reading.found_layout = layout
        return READERS[layout](body, wanted, reading)
    if not any(wanted.get(role) for role in ("machine", "routing", "order")):
        if found := read_list(table):
            reading.found_layout = "list"
            return found
        matrix = Matrix(table)
        ordering = any("order" in headers.roles(title) for title in body.header)
        if reading.layout == "matrix" or reading.rows or (matrix.likely and not ordering):
            reading.found_layout = "matrix"
            return matrix.read(reading)
    for role in wanted:
        headers.column(body, role, wanted)
    raise headers.unrecognized(body, wanted)


def _only_marks(body: Table) -> bool:
    """Whether all but the first of three or more columns hold just 0, 1, x and blanks."""
    sample = {text for row in range(min(len(body), 200)) for text in body.line(row)[1:]}
    labels = all(body.header[1:]) and not all(map(headers.roles, body.header))
    return labels and body.width > 2 and sample <= {"0", "1", "x", "X", ""}


def _steps_or_matrix(table: Table, body: Table) -> str:
    """Under headers 1, 2, 3 stand either machines from the left, or a matrix's marks."""
    matrix = Matrix(table)
    packed = not has_holes(matrix.kinds > 0)
    if matrix.likely and packed and not matrix.binary and matrix.sound[0].all():
        raise InputError(
            f"{body.source}: columns {headers.columns_of(body)} could be steps that hold machines, "
            "or machines that hold step numbers. Pass layout='steps' or layout='matrix'.",
            layout=("steps", "matrix"),
        )
    holes = has_holes(body.codes[:, headers.step_columns(body.header)[0]] > 0)
    return "matrix" if matrix.binary or holes or (matrix.likely and not packed) else "steps"
