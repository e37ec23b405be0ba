"""Text files: their delimiter and their cells."""

import csv
import io
import re
from collections.abc import Callable, Collection

import numpy as np
import pandas as pd

from ...errors import InputError
from ...helpers.wording import counted
from ...shop.building import MAX_OPERATIONS
from ...shop.names import trimmed
from ...writing.text import FORMULA
from ..headers import header_score
from ..table import Table, check_size, coded_table
from .reports import cut_at_columns, inside_bars, without_rules

_DELIMITERS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "spaces"}
_SAMPLE_LINES, TOP_ROWS = 200, 30
# A table of more cells is shown to a Preview before it is parsed: its first rows, and how many
# more there are. The Preview may refuse it.
LARGE = 2_000_000
Preview = Callable[[Table, int], None]


def text_table(
    text: str, name: str, words: Collection[str], preview: Preview, ours: bool
) -> tuple[Table, str]:
    """The cells of a text file, and how they were told apart. `ours` leaves names as they are."""
    text = text.lstrip("\ufeff").rstrip("\x1a")
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    if "\0" in text:
        raise InputError(
            f"{name} is damaged, or not text: row {text.count(chr(10), 0, text.index(chr(0))) + 1} "
            "holds binary data. Export it again as CSV or xlsx."
        )
    if not text or text.isspace():
        raise InputError(f"{name} is empty. Export the routings again.")
    if (n_lines := text.count("\n")) > MAX_OPERATIONS + _SAMPLE_LINES:
        raise InputError(
            f"{name} has {n_lines:,} rows, and the limit is {MAX_OPERATIONS:,} operations. "
            "Export a shorter period, or one part of the plant."
        )
    text = text if ours else without_rules(text)
    if declared := re.match(r'"?sep=([^"\n])"?[,;\t]*(?=\n)', text, re.IGNORECASE):
        text, delimiter = text[declared.end() :], declared[1]
    else:
        delimiter = "," if ours else _delimiter(_sample(text), words)
    how = _DELIMITERS.get(delimiter, repr(delimiter))
    if delimiter == "|" and re.search(r"(?m)^ *\|", text[:100_000]):
        text, outside = inside_bars(text)
        how += f" (skipping {counted(outside, 'line')} outside them)" * (outside > 0)
    if delimiter == " " or (not declared and delimiter not in text[:100_000]):
        text = re.sub(r"(?m)^#.*", "", text) if delimiter == " " else text
        if cut := cut_at_columns(text, _sample(text), words):
            text, delimiter, how = cut, "\t", "aligned columns"
        elif delimiter == " ":
            text = re.sub(r"(?m)^ +| +$", "", text.replace("\t", " "))
    n_cells = text.count(delimiter) + n_lines
    check_size(n_lines + 1, n_cells // (n_lines + 1), name)
    if n_cells > LARGE:
        *top, rest = text.split("\n", TOP_ROWS)
        if top and (lines := "\n".join(top)).count('"') % 2 == 0:
            preview(_table(lines, delimiter, name), len(re.findall(r"\n[^\n]", rest)) + 1)
    table = _table(text, delimiter, name)
    return table if ours else without_returns(table), how


def without_returns(table: Table) -> Table:
    """The table with plain line breaks. Excel's are \\r\\n, which some programs pass on in code."""
    values = table.values.tolist()
    if not re.search("\r|_x000[Dd]_", "".join(v for v in values if type(v) is str)):
        return table
    values = [
        re.sub("(\r|_x000[Dd]_)+\n?", "\n", v).strip() if type(v) is str else v for v in values
    ]
    return coded_table(table.codes, values, table.rows, table.source, table.delimiter)


def _table(text: str, delimiter: str, name: str) -> Table:
    tidy = _unescaped if "'" in text else str.strip if text.isascii() else trimmed
    frame = _cells(text, delimiter, text.count("\n") + 1, name)
    codes, values = np.empty(frame.shape, dtype=np.intp, order="F"), [""]
    for column, cells in frame.items():
        positions, texts = pd.factorize(cells.to_numpy())
        codes[:, column] = positions + len(values)
        values += map(tidy, texts.tolist())
    if max(map(len, values)) > csv.field_size_limit():
        _ragged_cells(text, delimiter, len(frame), name)  # refuses it, and knows its row
    return coded_table(codes, values, np.arange(1, len(frame) + 1), name, delimiter)


def _sample(text: str) -> list[str]:
    lines = text[:2_000_000].split("\n", _SAMPLE_LINES)[:_SAMPLE_LINES]
    return [line for line in lines if line.strip()]


def _split(lines: list[str], delimiter: str) -> list[list[str]]:
    try:
        return list(csv.reader(lines, delimiter=delimiter, skipinitialspace=True))
    except csv.Error:  # a huge field: the real parse will say what is wrong
        return [line.split(delimiter) for line in lines]


def _delimiter(lines: list[str], words: Collection[str]) -> str:
    """The delimiter that shows known headers, or else that splits the most rows most evenly."""
    data = [line for line in lines if not line.startswith("#")] or lines

    def evidence(delimiter: str) -> tuple[int, float, int]:
        known = max((header_score(row[:100], words) for row in _split(lines, delimiter)), default=0)
        widths = [len(row) for row in _split(data, delimiter)]
        split = sum(width > 1 for width in widths) / (len(widths) or 1)
        return known * (known > 1), split, -len(set(widths))

    best = max("\t;|,", key=evidence)
    known, split, _ = evidence(best)
    return " " if not known and split <= 0.5 and evidence(" ")[1] > 0.5 else best


def _cells(text: str, delimiter: str, n_lines: int, name: str) -> pd.DataFrame:
    """The cells as text.

    pandas is the quicker parser, but version 2 can fail or hang on rows of unequal length.
    """
    data = text.encode(errors="replace")
    if not _is_rectangle(data, delimiter):
        return _ragged_cells(text, delimiter, n_lines, name)
    return pd.read_csv(
        io.BytesIO(data),
        sep=delimiter,
        header=None,
        dtype=object,
        na_filter=False,
        skip_blank_lines=False,
        skipinitialspace=True,
        low_memory=False,
    )


def _is_rectangle(data: bytes, delimiter: str) -> bool:
    """Whether all lines have equally many delimiters, and none of them is inside quotes."""
    if delimiter not in "\t;|,":
        return False
    others = bytes(set(range(256)) - set(f'{delimiter}"\n'.encode()))
    marks = data.translate(None, others).replace(b'""', b"")
    marks += b"" if data.endswith(b"\n") else b"\n"
    line = delimiter.encode() * marks.index(b"\n") + b"\n"
    return len(line) > 1 and marks == line * (len(marks) // len(line))


def _ragged_cells(text: str, delimiter: str, n_lines: int, name: str) -> pd.DataFrame:
    """The cells of any text, with short rows padded."""
    cells: list[str] = []
    widths: list[int] = []
    lines = io.StringIO(text + "\n\n")  # the last row is empty, unless a quote swallows it
    try:
        for row in csv.reader(lines, delimiter=delimiter, skipinitialspace=True):
            cells += row
            widths.append(len(row))
    except csv.Error:  # the cell outgrew the parser's limit
        widths.append(1)
    if widths[-1]:
        raise InputError(
            f"{name}, row {len(widths)}: a quote mark is never closed, or a cell is longer than "
            f"{csv.field_size_limit():,} letters. The file may be damaged or cut short. "
            "Mend that row, or export the file again."
        )
    width = max(1, *widths)
    check_size(n_lines, width, name)
    padded = np.full((len(widths), width), "", dtype=object)
    padded[np.arange(width) < np.array(widths)[:, None]] = np.array(cells, dtype=object)
    return pd.DataFrame(padded, dtype=object)


def _unescaped(text: str) -> str:
    text = trimmed(text)
    return text[1:] if text.startswith("'") and FORMULA.match(text) else text
