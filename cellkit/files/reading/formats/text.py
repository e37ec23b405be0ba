"""Text files: how their columns are told apart, and their cells as a table."""

import csv
import io
import re
from collections.abc import Callable, Collection
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from ....errors import InputError
from ....messages import Do
from ....shop.building import MAX_OPERATIONS
from ....shop.names import trimmed
from ....wording import counted
from ...writing import FORMULA
from ..headers import header_score
from ..table import Table, check_size, coded_table
from .cells import ragged_cells, split_cells
from .reports import cut_at_columns, inside_bars, without_rules

# A table of more cells is shown to a Preview before it is parsed: its first rows, and how many
# more there are. The Preview may refuse it.
LARGE = 2_000_000
TOP_ROWS = 30
Preview = Callable[[Table, int], None]

_DELIMITERS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "spaces"}
_DECLARATION = re.compile(r'"?sep=([^"\n])"?[,;\t]*(?=\n)', re.IGNORECASE)  # Excel's "sep=;"
_BEFORE_EMPTY_LINE = re.compile(r"\n(?![^\n])")  # a line end with no text after it
_RETURN = re.compile("(\r|_x000[Dd]_)+\n?")
# The delimiter is chosen from the start of a file: so many lines, characters and cells of a row.
_SAMPLE_LINES = 200
_SAMPLE_CHARACTERS = 2_000_000
_SAMPLE_CELLS = 100
_OPENING = 100_000  # characters in which a delimiter or a frame of bars must show itself


class _Divided(NamedTuple):
    """Text in which one character stands between the cells."""

    text: str
    delimiter: str
    how: str  # the way in which the file's columns were told apart, for a note


class _Evidence(NamedTuple):
    """How well a character does as the delimiter. The first field counts most."""

    known_headers: int
    share_split: float  # of the lines
    evenness: int  # the negative of the number of different widths


def text_table(
    text: str, name: str, words: Collection[str], preview: Preview, ours: bool
) -> tuple[Table, str]:
    """The cells of a text file, and how they were told apart.

    Args:
        text: The whole file.
        name: The file's name, for messages.
        words: The headers that the user named.
        preview: What is shown the first rows of a large table.
        ours: Whether cellkit saved the file. Its names are then left exactly as they are.
    """
    text = text.lstrip("\ufeff").rstrip("\x1a")  # old programs end a file with Ctrl-Z
    if "\r" in text:  # every kind of line end becomes \n, in one pass
        text = io.IncrementalNewlineDecoder(None, translate=True).decode(text, final=True)
    n_lines = text.count("\n")
    _check_text(text, n_lines, name)
    if ours:
        text, delimiter, how = _Divided(text, ",", _DELIMITERS[","])
    else:
        text, delimiter, how = _divided(without_rules(text), words)
    n_cells = text.count(delimiter) + n_lines
    check_size(n_lines + 1, n_cells // (n_lines + 1), name)
    if n_cells > LARGE:
        _show_top(text, delimiter, name, preview)
    table = _table(text, delimiter, name, ours)
    if not ours and "_x000" in text:
        table = without_returns(table)
    return table, how


def without_returns(table: Table) -> Table:
    """The table with plain line breaks. Excel's are \\r\\n, which some programs pass on in code."""
    values = table.values.tolist()
    all_text = "".join(value for value in values if type(value) is str)
    if "\r" not in all_text and "_x000" not in all_text:
        return table
    values = [_RETURN.sub("\n", value).strip() if type(value) is str else value for value in values]
    plain = coded_table(table.codes, values, table.rows, table.source, table.delimiter)
    return replace(plain, stray_quotes=table.stray_quotes)


def _check_text(text: str, n_lines: int, name: str) -> None:
    if "\0" in text:
        row = text.count("\n", 0, text.index("\0")) + 1
        raise InputError(
            f"{name} is damaged, or not text: row {row} holds binary data.",
            Do("Export it again as CSV or xlsx."),
        )
    if not text or text.isspace():
        raise InputError(f"{name} is empty.", Do("Export the routings again."))
    if n_lines > MAX_OPERATIONS + _SAMPLE_LINES:  # some of the lines are titles and headers
        raise InputError(
            f"{name} has {n_lines:,} rows, and the limit is {MAX_OPERATIONS:,} operations.",
            Do("Export a shorter period, or one part of the plant."),
        )


def _divided(text: str, words: Collection[str]) -> _Divided:
    """Find the delimiter, or give the text one if its columns are drawn or aligned."""
    declared = _DECLARATION.match(text)
    if declared:
        text = text[declared.end() :]
        delimiter = declared[1]
    else:
        delimiter = _likeliest_delimiter(_sample(text), words)
    how = _DELIMITERS.get(delimiter, repr(delimiter))

    if delimiter == "|" and re.search(r"(?m)^ *\|", text[:_OPENING]):
        text, n_outside = inside_bars(text)
        if n_outside:
            how += f" (skipping {counted(n_outside, 'line')} outside them)"
    if delimiter == " ":
        text = re.sub(r"(?m)^#.*", "", text)  # comments, as benchmark files have them
    if delimiter == " " or not (declared or delimiter in text[:_OPENING]):
        with_tabs = cut_at_columns(text, _sample(text), words)
        if with_tabs:
            return _Divided(with_tabs, "\t", "aligned columns")
    if delimiter == " ":
        text = re.sub(r"(?m)^ +| +$", "", text.replace("\t", " "))
    return _Divided(text, delimiter, how)


def _sample(text: str) -> list[str]:
    lines = text[:_SAMPLE_CHARACTERS].split("\n", _SAMPLE_LINES)[:_SAMPLE_LINES]
    return [line for line in lines if line.strip()]


def _likeliest_delimiter(lines: list[str], words: Collection[str]) -> str:
    """The delimiter that shows known headers, or else that splits the most rows most evenly."""
    evidence = {delimiter: _evidence(lines, delimiter, words) for delimiter in "\t;|,"}
    best = max(evidence, key=evidence.__getitem__)
    if evidence[best].known_headers or evidence[best].share_split > 0.5:
        return best
    return " " if _evidence(lines, " ", words).share_split > 0.5 else best


def _evidence(lines: list[str], delimiter: str, words: Collection[str]) -> _Evidence:
    scores = [header_score(row[:_SAMPLE_CELLS], words) for row in _split(lines, delimiter)]
    n_known = max(scores, default=0)
    data = [line for line in lines if not line.startswith("#")] or lines
    widths = [len(row) for row in _split(data, delimiter)]
    return _Evidence(
        known_headers=n_known if n_known > 1 else 0,  # one alone may be chance
        share_split=sum(width > 1 for width in widths) / (len(widths) or 1),
        evenness=-len(set(widths)),
    )


def _split(lines: list[str], delimiter: str) -> list[list[str]]:
    try:
        return list(csv.reader(lines, delimiter=delimiter, skipinitialspace=True))
    except csv.Error:  # a huge field: the real parse will say what is wrong
        return [line.split(delimiter) for line in lines]


def _show_top(text: str, delimiter: str, name: str, preview: Preview) -> None:
    """Show the first rows to the preview, unless they end inside quotes."""
    *lines, rest = text.split("\n", TOP_ROWS)
    top = "\n".join(lines)
    if lines and top.count('"') % 2 == 0:
        # Empty lines are rare, so finding them is far quicker than finding the others.
        n_empty = len(_BEFORE_EMPTY_LINE.findall(rest))
        n_more = rest.count("\n") + 1 - n_empty
        preview(_table(top, delimiter, name, ours=False), n_more)


def _table(text: str, delimiter: str, name: str, ours: bool) -> Table:
    frame, stray_quotes = split_cells(text, delimiter, name, trust_quotes=ours)
    tidy = _quickest_tidying(text)
    codes = np.empty(frame.shape, dtype=np.intp, order="F")
    values = [""]
    for column, cells in frame.items():
        positions, texts = pd.factorize(cells.to_numpy())
        codes[:, column] = positions + len(values)
        values += map(tidy, texts.tolist())
    if max(map(len, values)) > csv.field_size_limit():
        ragged_cells(text, delimiter, name, ours)  # this refuses it, and knows its row
    table = coded_table(codes, values, np.arange(1, len(frame) + 1), name, delimiter)
    return replace(table, stray_quotes=stray_quotes)


def _quickest_tidying(text: str) -> Callable[[str], str]:
    """The least that the cells of this text need, to lose their outer spaces and escapes."""
    if "'" in text:
        return _unescaped
    return str.strip if text.isascii() else trimmed


def _unescaped(text: str) -> str:
    """A cell without the apostrophe that keeps a spreadsheet from running it as a formula."""
    text = trimmed(text)
    return text[1:] if text.startswith("'") and FORMULA.match(text) else text
