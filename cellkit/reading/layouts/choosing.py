"""Choosing the sheet and the layout, and handing the table to that layout's reader."""

from dataclasses import replace
from itertools import product

import numpy as np

from ...errors import InputError
from .. import headers
from ..finding import with_header
from ..headers import Wanted, candidates, layout_of
from ..source import Book
from ..table import Table
from ..values import Reading, is_numeric
from .found import Found, has_holes, numbered
from .identity import from_above
from .lists import read_list
from .matrices import Matrix
from .rows import read_operations
from .steps import named_family, read_routings, read_step_columns, step_columns

READERS = {"operations": read_operations, "routings": read_routings, "steps": read_step_columns}


def main_sheet(book: Book, sheet: str | int | None, wanted: Wanted) -> str:
    """The sheet asked for, or else the first with routings, with a matrix, or with anything."""
    names = list(book.sheets) if sheet is None else [book.sheet_name(sheet)]

    def has_routings(table: Table) -> bool:
        return len(names) == 1 or layout_of(with_header(table, wanted), wanted) in READERS

    visible = [name for name in names if name not in book.hidden]
    tests = has_routings, lambda table: Matrix(table, wanted).likely
    for group, test in [*product((visible, names), tests), (names, len)]:
        for name in group:
            if len(table := book.sheets[name]()) and test(table):
                if name in book.hidden and sheet is None:
                    raise InputError(
                        f"{table.source} is hidden, and no visible sheet shows routings. Pass "
                        f"sheet={name!r} to read it, or name another sheet and its columns.",
                        sheet=[name, *visible],
                    )
                return name
    raise InputError(f"{table.source if names else book.name} is empty. Check the file.")


def refuse_large_matrix(top: Table, more: int, wanted: Wanted, reading: Reading) -> None:
    """Refuse a matrix of too many machines by its first rows, after which `more` are to come."""
    layout = reading.layout or layout_of(with_header(top, wanted), wanted)
    if layout not in READERS and (matrix := Matrix(top, wanted)).mostly_ones:
        matrix.refuse_large(reading, more)


def read_rows(layout: str, body: Table, wanted: Wanted, reading: Reading) -> Found:
    """The operations under a header, by the reader of this layout."""
    reading.table, reading.found_layout = body, layout
    if not len(body):
        raise InputError(f"{body.source} has a header but no rows. Add the routings under it.")
    if isinstance(wanted.get("part"), list | tuple):
        body, wanted = _joined_parts(body, wanted, reading)
    if not candidates(body, "quantity", wanted):  # it may be on another sheet
        wanted = {**wanted, "quantity": False}
    return READERS[layout](body, wanted, reading)


def read_layout(grid: Table, row: int, wanted: Wanted, reading: Reading) -> Found:
    """The operations in a table whose header, if it has one, is in this row."""
    body = reading.table = grid.below(row)
    if reading.layout == "steps" and not (wanted.get("part") or candidates(body, "part", wanted)):
        body, wanted = _first_is_part(grid, row), {**wanted, "part": "part"}
    body = reading.table = _numbered_machines(body, wanted)
    layout = _layout(grid.take(slice(row, None)), body, wanted, reading)
    if layout in READERS:
        if row:
            reading.notes.append(f"The header is row {grid.rows[row]}; what is above is skipped.")
        return read_rows(layout, body, wanted, reading)
    if layout == "matrix" or not any(wanted.get(role) for role in ("machine", "routing", "order")):
        if found := read_list(grid):
            reading.table, reading.found_layout = grid, "list"
            return found
        matrix = Matrix(grid, wanted)
        matrix.refuse_chart(reading)
        ordering = any("order" in headers.roles(title) for title in body.header)
        asked = reading.layout == "matrix" or reading.rows or wanted.get("time") is True
        if asked or ((matrix.likely or matrix.of_amounts) and not ordering):
            reading.found_layout = "matrix"
            reading.table = matrix.table.below(0) if matrix.labelled[1] else matrix.table
            return matrix.read(reading)
    for role in wanted:
        if wanted[role] is not True and not isinstance(wanted[role], list | tuple):
            headers.column(body, role, wanted)
    raise headers.unrecognized(body, wanted)


def _layout(table: Table, body: Table, wanted: Wanted, reading: Reading) -> str | None:
    """The layout by the header, or by the content where the header leaves it open or misleads."""
    layout = layout_of(body, wanted)
    if layout == "operations" and named_family(body, wanted.get("machine")):
        part = [*candidates(body, "part", wanted), 0][0]
        if wanted.get("alternative") or len(body.texts(part)) == len(body):
            return "steps"
    if layout == "numbered" or (layout is None and reading.layout == "steps"):
        return reading.layout or _steps_or_matrix(table, body, wanted)
    if layout in READERS and not {"machine", "routing"} & {*wanted} and _only_marks(body):
        return "matrix"  # with a label that happens to be a known header, such as Station
    return layout


def _joined_parts(body: Table, wanted: Wanted, reading: Reading) -> tuple[Table, Wanted]:
    """The table with several columns, such as a part and its lot, joined as the part's name."""
    titles = wanted["part"] or [""]
    columns = [headers.column(body, "part", {"part": title}) or 0 for title in titles]
    reading.columns |= {f"part {k}": column for k, column in enumerate(columns[1:], 2)}
    cells = [np.take([*names, ""], from_above(index)) for index, names in map(body.names, columns)]
    names = [" ".join(filter(None, pieces)) for pieces in zip(*cells, strict=True)]
    return body.with_texts((slice(None), columns[0]), names), {**wanted, "part": titles[0]}


def _first_is_part(grid: Table, row: int) -> Table:
    """The rows of steps, with the first column as the parts. They may have no header at all."""
    body, first = grid.below(row), int(grid.codes[row:].any(axis=0).argmax())
    titles = [title for title in body.header[first + 1 :] if title]
    if (
        titles != numbered(len(titles))
        and np.isin(grid.codes[row], body.codes[body.codes > 0]).any()
    ):
        body = replace(grid.take(slice(row, None)), header=tuple(numbered(grid.width)))
    return replace(body, header=("",) * first + ("part", *body.header[first + 1 :]))


def _numbered_machines(body: Table, wanted: Wanted) -> Table:
    """The table with Op, Machine, Op, Machine as Machine 1 and Machine 2, if parts have one row."""
    columns, part = (candidates(body, role, wanted) for role in ("machine", "part"))
    spaced = len(columns) > 1 and np.diff(columns).min() == np.diff(columns).max() > 1
    alike = len({headers.key(body.header[c]) for c in columns}) == 1
    if not (spaced and alike and part and len(body.texts(part[0])) == len(body)):
        return body
    titles = {c: f"Machine {k}" for k, c in enumerate(columns, 1)}
    return replace(body, header=tuple(titles.get(c, t) for c, t in enumerate(body.header)))


def _only_marks(body: Table) -> bool:
    """Whether the last of three or more columns, and all with known titles, hold 0, 1 and x."""
    top = body.take(slice(200))
    marks = [set(top.texts(c)) <= {"0", "1", "x", "X"} for c in range(1, min(body.width, 200))]
    known = [bool(headers.roles(title) - {"part", "quantity"}) for title in body.header[1:200]]
    labels = all(body.header[1:]) and not all(map(headers.roles, body.header))
    return (
        labels
        and sum(marks) > 1
        and all(np.greater_equal(marks, known))
        and (any(known) or all(marks))
    )


def _steps_or_matrix(table: Table, body: Table, wanted: Wanted) -> str:
    """Under headers like 1, 2, 3 stand either machines from the left, or a matrix's marks."""
    matrix = Matrix(table, wanted)
    if matrix.binary and matrix.kinds.size:
        return "matrix"
    columns = step_columns(body, wanted)
    stem = next(iter(headers.families([body.header[c] for c in columns])), "")
    numbers = all(is_numeric(text) for c in columns[:20] for text in body.texts(c, 20))
    if stem and not headers.roles(stem):  # M1 and M2 are machines, unless words stand under them
        if not numbers:
            return "matrix" if matrix.likely or matrix.of_amounts else "steps"
        if headers.hints(stem, "machine") or not matrix.likely:
            return "matrix"
    packed = not has_holes(matrix.kinds > 0)
    if matrix.likely and packed and matrix.sound[0].all():
        raise InputError(
            f"{body.source}: columns {headers.columns_of(body)} could be steps that hold machines, "
            "or machines that hold step numbers. Pass layout='steps' or layout='matrix'.",
            layout=("steps", "matrix"),
        )
    holes = has_holes(body.codes[:, columns] > 0)
    marks = matrix.likely and not packed
    return "matrix" if marks or holes or wanted.get("time") is True else "steps"
