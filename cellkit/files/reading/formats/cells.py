"""Splitting text into cells, once its delimiter is known."""

import csv
import io
from collections import Counter
from typing import NamedTuple

import numpy as np
import pandas as pd

from ....errors import InputError
from ....messages import Do
from ..table import check_size

# The lines between two quote marks are taken for rows if this share is as wide as the table.
_FULL_ROWS_SHARE = 0.75


class Cells(NamedTuple):
    """A file's cells as text, with a row for each of its rows."""

    frame: pd.DataFrame
    stray_quotes: tuple[int, ...] = ()  # rows, from 1, whose quote mark is read as a plain letter


class _Record(NamedTuple):
    """What the parser takes for one row. In quotes, a cell may run over several lines."""

    row: int  # from 0
    first_line: int
    end_line: int


def split_cells(text: str, delimiter: str, name: str, trust_quotes: bool = False) -> Cells:
    """The cells of a file. Unless `trust_quotes` is true, no quote mark may swallow whole rows.

    pandas is the quicker parser, but version 2 can fail or hang on rows of unequal length.
    """
    data = text.encode(errors="replace")
    if not _is_rectangle(data, delimiter):
        return ragged_cells(text, delimiter, name, trust_quotes)
    frame = pd.read_csv(
        io.BytesIO(data),
        sep=delimiter,
        header=None,
        dtype=object,
        na_filter=False,
        skip_blank_lines=False,
        skipinitialspace=True,
        low_memory=False,
    )
    return Cells(frame)


def _is_rectangle(data: bytes, delimiter: str) -> bool:
    """Whether all lines have equally many delimiters, and none of them is inside quotes."""
    if delimiter not in "\t;|,":
        return False
    others = bytes(set(range(256)) - set(f'{delimiter}"\n'.encode()))
    skeleton = data.translate(None, others).replace(b'""', b"")
    if not data.endswith(b"\n"):
        skeleton += b"\n"
    line = delimiter.encode() * skeleton.index(b"\n") + b"\n"
    return len(line) > 1 and skeleton == line * (len(skeleton) // len(line))


def ragged_cells(text: str, delimiter: str, name: str, trust_quotes: bool) -> Cells:
    """The cells of any text, with short rows padded."""
    cells: list[str] = []
    widths: list[int] = []
    long_records = []
    # The last row is empty, unless a quote swallows it.
    parser = csv.reader(io.StringIO(text + "\n\n"), delimiter=delimiter, skipinitialspace=True)
    line = 0
    try:
        for row in parser:
            if parser.line_num > line + 1:
                long_records.append(_Record(len(widths), line, parser.line_num))
            line = parser.line_num
            cells += row
            widths.append(len(row))
    except csv.Error:  # the cell outgrew the parser's limit
        widths.append(1)
    if widths[-1]:
        raise InputError(
            f"{name}, row {len(widths)}: a quote mark is never closed, or a cell is longer than "
            f"{csv.field_size_limit():,} letters. The file may be damaged or cut short.",
            Do("Correct that row, or export the file again."),
        )

    stray_quotes: list[int] = []
    if long_records and not trust_quotes:
        freed = _swallowed_rows(text.split("\n"), delimiter, long_records, widths)
        cells, widths, stray_quotes = _with_rows_freed(cells, widths, freed)
    width = max(1, *widths)
    check_size(text.count("\n") + 1, width, name)
    padded = np.full((len(widths), width), "", dtype=object)
    padded[np.arange(width) < np.array(widths)[:, None]] = np.array(cells, dtype=object)
    return Cells(pd.DataFrame(padded, dtype=object), tuple(stray_quotes))


def _swallowed_rows(
    lines: list[str], delimiter: str, records: list[_Record], widths: list[int]
) -> dict[int, list[list[str]]]:
    """For each record that is really several rows, those rows.

    A text such as `"U profile` opens a quote, and `drill 1/2"` some rows below closes it. Unlike
    the lines of a true cell, the lines between the two are each as wide as the table.
    """
    in_doubt = {record.row for record in records}
    counts = Counter(width for row, width in enumerate(widths) if width > 1 and row not in in_doubt)
    if not counts:
        return {}
    usual_width = counts.most_common(1)[0][0]
    has_spaced_delimiters = any(f"{delimiter} " in line for line in lines[: records[0].first_line])
    freed = {}
    for record in records:
        own = lines[record.first_line : record.end_line]
        rows = [_line_alone(line, delimiter) for line in own]
        is_full = [len(row) == usual_width for row in rows if row]
        if not is_full[0] or np.mean(is_full) < _FULL_ROWS_SHARE:
            continue
        if has_spaced_delimiters or not _is_prose(own, delimiter):
            freed[record.row] = rows
    return freed


def _line_alone(line: str, delimiter: str) -> list[str]:
    """The cells of one line, in which a quote mark that is not closed is a plain letter."""
    rows = list(csv.reader([line + "\n", "\n"], delimiter=delimiter, skipinitialspace=True))
    if len(rows) == 2:  # the empty line after it is a row of its own, so no quote was left open
        return rows[0]
    *closed, rest = rows[0]
    return [*closed, *f'"{rest.rstrip(chr(10))}'.split(delimiter)]


def _is_prose(lines: list[str], delimiter: str) -> bool:
    """Whether, in the cells that run over these lines, a space follows every comma or semicolon."""
    record = next(csv.reader(io.StringIO("\n".join(lines)), delimiter=delimiter))
    text = "".join(cell for cell in record if "\n" in cell).replace("\n", " ")
    return delimiter in text and text.count(delimiter) == text.count(f"{delimiter} ")


def _with_rows_freed(
    cells: list[str], widths: list[int], freed: dict[int, list[list[str]]]
) -> tuple[list[str], list[int], list[int]]:
    """The cells and the rows' widths with some records replaced, and where those now start."""
    if not freed:
        return cells, widths, []
    new_cells: list[str] = []
    new_widths: list[int] = []
    first_rows = []
    start = 0
    for record, width in enumerate(widths):
        if record in freed:
            first_rows.append(len(new_widths) + 1)
        for row in freed.get(record, [cells[start : start + width]]):
            new_cells += row
            new_widths.append(len(row))
        start += width
    return new_cells, new_widths, first_rows
