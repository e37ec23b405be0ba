"""Choosing the layout, and handing the table to that layout's reader."""

from dataclasses import replace

import numpy as np

from ....errors import InputError
from ....messages import Change, Do
from .. import headers
from ..accounting import HEADER
from ..header_rows import with_header
from ..headers import UnclearColumns, Wanted, candidates, layout_of
from ..state import Reading
from ..table import Table
from ..values import TOTAL, is_numeric
from ..vocabulary import topic_of
from .charts import refuse_chart, refuse_chart_in_a_corner
from .found import Found, numbered
from .groups import from_above, has_holes
from .lists import read_list
from .margins import COLUMNS, ROWS
from .marks import ONE, TEXT, ZERO, kinds_of_values
from .matrices import Matrix
from .rows import read_operations
from .steps import named_family, read_routings, read_step_columns, step_columns

READERS = {"operations": read_operations, "routings": read_routings, "steps": read_step_columns}
_NOT_IN_A_MATRIX = ("machine", "routing", "order", "setup", "start", "end")
_MARKS = {"0", "1", "x", "X"}
_SAMPLE = 20  # this many cells, or columns, show whether they hold numbers
_LONG = 1000  # rows
_SEARCHED = 200  # rows and columns


def refuse_large_matrix(top: Table, more: int, wanted: Wanted, reading: Reading) -> None:
    """Refuse a matrix of too many machines by its first rows, after which `more` are to come."""
    layout = reading.layout or layout_of(with_header(top, wanted), wanted)
    if layout in READERS:
        return
    matrix = Matrix(top, wanted)
    if matrix.mostly_ones:
        matrix.refuse_large(reading, more)


def read_rows(layout: str, body: Table, wanted: Wanted, reading: Reading) -> Found:
    """The operations under a header, by the reader of this layout."""
    reading.table = body
    reading.found_layout = layout
    if not len(body):
        fact = f"{body.source} has a header but no rows."
        raise InputError(fact, Do("Add the routings under it."))
    if isinstance(wanted.get("part"), list | tuple):
        body, wanted = _joined_parts(body, wanted, reading)
    elsewhere = [  # these may be on another sheet
        role
        for role in ("quantity", "lot", "product")
        if role in wanted and not candidates(body, role, wanted)
    ]
    return READERS[layout](body, {**wanted, **dict.fromkeys(elsewhere, False)}, reading)


def read_layout(grid: Table, row: int, wanted: Wanted, reading: Reading) -> Found:
    """The operations in a table whose header, if it has one, is in this row."""
    body = grid.below(row)
    if reading.layout == "steps" and not (wanted.get("part") or candidates(body, "part", wanted)):
        body = _first_is_part(grid, row)
        wanted = {**wanted, "part": "part"}
    body = _numbered_machines(body, wanted)
    reading.table = body
    layout = _layout(grid.take(slice(row, None)), body, wanted, reading)
    if layout in READERS:
        if grid.rows[row] not in body.rows[:1]:
            reading.leave_out(grid, row, HEADER)
        if row:
            reading.notes.append(f"The header is row {grid.rows[row]}.")
        return read_rows(layout, body, wanted, reading)
    if layout == "matrix" or not any(map(wanted.get, _NOT_IN_A_MATRIX)):
        found = _read_numbers(grid, body, wanted, reading)
        if found:
            return found
    for role, name in wanted.items():
        if name is not True and not isinstance(name, list | tuple):
            headers.column(body, role, wanted)  # refuses a name that is not there
    raise headers.unrecognized(body, wanted)


def _read_numbers(grid: Table, body: Table, wanted: Wanted, reading: Reading) -> Found | None:
    """The shop in a benchmark list or a matrix, or None if the table is neither."""
    found = read_list(grid, reading)
    if found:
        reading.table = grid
        reading.found_layout = "list"
        return found
    is_asked = reading.layout == "matrix" or reading.rows or wanted.get("time") is True
    if not is_asked and _is_a_long_list(grid, body, wanted):
        return None
    matrix = Matrix(grid, wanted)
    refuse_chart(matrix, reading)
    if not matrix.regular:
        refuse_chart_in_a_corner(grid, reading)
    if not is_asked and not _is_meant_as_matrix(matrix, body):
        return None
    reading.found_layout = "matrix"
    reading.table = matrix.table.below(0) if matrix.labelled[COLUMNS] else matrix.table
    try:
        return matrix.read(reading)
    except InputError as refusal:
        if is_asked or matrix.mostly_ones:
            raise
        raise UnclearColumns(refusal.message) from None  # it may be no matrix after all


def _is_meant_as_matrix(matrix: Matrix, body: Table) -> bool:
    """Whether a table of marks or numbers is a matrix."""
    return not _lists_operations(matrix, body) and (matrix.likely or matrix.of_amounts)


def _is_a_long_list(grid: Table, body: Table, wanted: Wanted) -> bool:
    """Whether the first rows of a long table show that it is no matrix, which saves much time."""
    if len(grid) < _LONG or len(grid) < 2 * grid.width:
        return False
    return _lists_operations(Matrix(grid.take(slice(_SEARCHED)), wanted), body)


def _lists_operations(matrix: Matrix, body: Table) -> bool:
    """Whether the rows are operations with columns of flags or numbers, and no matrix.

    A matrix has no column of steps. It may have several columns of names, but one of them then
    gives each row a label of its own.
    """
    if any("order" in headers.roles(title) for title in body.header):
        return True
    top = body.take(slice(_SEARCHED))
    kinds = kinds_of_values(top)[top.codes]
    # Among zeros and ones a number is a name too, but in other matrices it is an entry.
    is_name = kinds > ONE if matrix.binary or matrix.mostly_ones else kinds == TEXT
    n_names = is_name.sum(axis=0)
    holds_names = (n_names > 1) & (n_names == np.count_nonzero(top.codes, axis=0))
    names = [
        column
        for column in np.flatnonzero(holds_names).tolist()
        if not TOTAL.fullmatch(headers.key(body.header[column]))
    ]
    if len(names) < 2 or not matrix.labelled[COLUMNS]:
        return False
    topics = {topic_of(body.header[column]) for column in names}
    names_both = "machine" in topics and bool(topics & {"part", "order"})
    has_labels = any(len(top.texts(column)) == len(top) for column in names)
    return names_both or not has_labels or ZERO not in kinds


def _layout(table: Table, body: Table, wanted: Wanted, reading: Reading) -> str | None:
    """The layout by the header, or by the content where the header leaves it open or misleads."""
    layout = layout_of(body, wanted)
    if layout == "operations" and _names_step_columns(body, wanted):
        return "steps"
    if layout == "numbered" or (layout is None and reading.layout == "steps"):
        return reading.layout or _steps_or_matrix(table, body, wanted)
    is_named = "machine" in wanted or "routing" in wanted
    if layout == "steps" and wanted.get("time") is True and _holds_only_numbers(body, wanted):
        return "matrix"  # of times, with titles such as Op 1 for its machines
    if layout in READERS and not is_named and _holds_only_marks(body):
        return "matrix"  # with a label that happens to be a known header, such as Station
    return layout


def _names_step_columns(body: Table, wanted: Wanted) -> bool:
    """Whether the user's machine column is the first of Asset 1, Asset 2, with a route in a row."""
    if not named_family(body, wanted.get("machine")):
        return False
    part = next(iter(candidates(body, "part", wanted)), 0)
    return bool(wanted.get("alternative")) or len(body.texts(part)) == len(body)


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
    body = grid.below(row)
    first = int(grid.codes[row:].any(axis=0).argmax())
    titles = [title for title in body.header[first + 1 :] if title]
    titles_recur = np.isin(grid.codes[row], body.codes[body.codes > 0]).any()
    if titles_recur and titles != numbered(len(titles)):  # so they are machines
        body = replace(grid.take(slice(row, None)), header=tuple(numbered(grid.width)))
    blanks = ("",) * first
    return replace(body, header=(*blanks, "part", *body.header[first + 1 :]))


def _numbered_machines(body: Table, wanted: Wanted) -> Table:
    """The table with Op, Machine, Op, Machine as Machine 1 and Machine 2, if parts have one row."""
    columns = candidates(body, "machine", wanted)
    part = candidates(body, "part", wanted)
    distances = set(np.diff(columns).tolist())
    are_spaced = len(distances) == 1 and min(distances) > 1
    are_alike = len({headers.key(body.header[c]) for c in columns}) == 1
    if not (are_spaced and are_alike and part and len(body.texts(part[0])) == len(body)):
        return body
    titles = {column: f"Machine {k}" for k, column in enumerate(columns, 1)}
    return replace(body, header=tuple(titles.get(c, t) for c, t in enumerate(body.header)))


def _holds_only_marks(body: Table) -> bool:
    """Whether several columns hold only 0, 1 and x, among them all that have a known title."""
    labels = body.header[1:_SEARCHED]
    if not len(body) or not all(body.header[1:]) or all(map(headers.roles, body.header)):
        return False
    top = body.take(slice(_SEARCHED))
    has_marks = np.array([set(top.texts(c + 1)) <= _MARKS for c in range(len(labels))], bool)
    is_known = np.array([bool(headers.roles(t) - {"part", "quantity"}) for t in labels], bool)
    deciding = has_marks[is_known] if is_known.any() else has_marks
    return bool(has_marks.sum() > 1 and deciding.all())


def _holds_only_numbers(body: Table, wanted: Wanted) -> bool:
    """Whether the columns of steps hold bare numbers, so that no time stands beside a machine."""
    cells = body.codes[:_SEARCHED, step_columns(body, wanted)]
    return bool((kinds_of_values(body)[cells] < TEXT).all())


def _steps_or_matrix(table: Table, body: Table, wanted: Wanted) -> str:
    """Under headers like 1, 2, 3 stand either machines from the left, or a matrix's marks."""
    matrix = Matrix(table, wanted)
    if matrix.binary and matrix.kinds.size:
        return "matrix"
    columns = step_columns(body, wanted)
    by_titles = _layout_under_names(matrix, body, columns)
    if by_titles:
        return by_titles
    is_packed = not has_holes(matrix.kinds > 0)
    if matrix.likely and is_packed and matrix.sound[ROWS].all():
        raise InputError(
            f"{body.source}: columns {headers.columns_of(body)} could be steps that hold machines, "
            "or machines that hold step numbers.",
            Change("set", "layout", ["steps", "matrix"]),
        )
    has_gaps = has_holes(body.codes[:, columns] > 0) or (matrix.likely and not is_packed)
    return "matrix" if has_gaps or wanted.get("time") is True else "steps"


def _layout_under_names(matrix: Matrix, body: Table, columns: list[int]) -> str | None:
    """The layout under titles like M1 and M2. They are machines, unless words stand under them."""
    stem = next(iter(headers.families([body.header[c] for c in columns])), "")
    if not stem or headers.roles(stem):
        return None
    texts = [text for column in columns[:_SAMPLE] for text in body.texts(column, _SAMPLE)]
    if not all(map(is_numeric, texts)):
        return "matrix" if matrix.likely or matrix.of_amounts else "steps"
    return "matrix" if headers.hints(stem, "machine") or not matrix.likely else None
