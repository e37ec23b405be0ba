"""Logs that have one row for the start of each operation and another for its completion."""

import re
from collections import defaultdict, deque
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ....messages import Change, Do
from ....shop.operations import Floats, Ints
from ....wording import counted
from .. import headers
from ..state import Reading
from ..table import Table, text_of
from ..vocabulary import sounds_like
from .dates import seconds_each_way
from .groups import by_key, changes, pair_codes
from .order import holds_times

# Words for an event, beside those that a header of starts or ends has in any language.
_START = re.compile(r"ini[cz]|старт|^((job|clock|track|move|check|log)?(in|on)|open(ed)?)$")
_END = re.compile(
    r"compl[eé]t|fertig|beend|termin|完成|^(job|op|work|run)?(end(ed)?|stop(ped)?|done|closed?)$"
    r"|^(job|clock|track|move|check|log)?(out|off)$"
)
_OTHER, _STARTS, _ENDS = range(3)
_MOST_KINDS = 12  # a column of events holds no more different words than this
_LEAST_PAIRED = 0.6  # the share of the starts, or of the completions, that must have a partner
_SAMPLE = 2000  # rows that show how many different words a column holds


class Pairs(NamedTuple):
    """The rows of each operation, in the file's order. One that has a single row has it twice."""

    starts: Ints
    ends: Ints


def pair_events(
    table: Table, part: Ints, machine: Ints, asked: bool, reading: Reading
) -> Pairs | None:
    """Pair the rows, if a column says which of them are starts and which are completions.

    Args:
        table: The rows under their header.
        part: The part of each row.
        machine: The machine of each row.
        asked: Whether the user says that the rows come in pairs. A column of two words in any
            language is then used. Otherwise the words must be known, or it is only mentioned.
        reading: The state of the reading.
    """
    top = table.take(slice(_SAMPLE))
    columns = [c for c in reading.free(table) if 1 < len(top.texts(c)) <= _MOST_KINDS]
    if not columns:
        return None
    operation = pair_codes(part, machine)
    if operation.max() + 1 == len(table):
        return None
    for column in columns:
        kinds = _kinds_by_word(table, column)
        if _STARTS in kinds and _ENDS in kinds:
            pairs = _pair_up(kinds, operation, _moments(table, reading).keys)
            n_paired = int((pairs.starts != pairs.ends).sum())
            n_events = (kinds == _STARTS).sum()
            if not asked:  # a status "open" or "done" pairs up now and then by chance
                n_events = max(n_events, (kinds == _ENDS).sum())
            if n_paired >= _LEAST_PAIRED * n_events:
                _account(table, column, kinds, pairs, reading)
                return pairs
    return _pair_by_turns(table, columns, operation, asked, reading)


def _kinds_by_word(table: Table, column: int) -> Ints:
    index, values, _ = table.distinct(column)
    return np.array([*map(_kind_of, map(text_of, values)), _OTHER])[index]


def _kind_of(word: str) -> int:
    if sounds_like(word, "start") or _START.search(headers.key(word)):
        return _STARTS
    if sounds_like(word, "end") or _END.search(headers.key(word)):
        return _ENDS
    return _OTHER


class _When(NamedTuple):
    column: int | None
    keys: Floats


def _moments(table: Table, reading: Reading) -> _When:
    """When each row happened. Without a column that says so, the rows are taken in turn."""
    named = [reading.columns["start"]] if "start" in reading.columns else []
    for column in named or [c for c in reading.free(table) if holds_times(table, c)]:
        for way in seconds_each_way(table, column, reading.dayfirst):
            if not np.isnan(way).any():
                return _When(column, way)
    return _When(None, np.arange(len(table), dtype=float))


def _pair_up(kinds: Ints, operation: Ints, moments: Floats) -> Pairs:
    """Give each completion the earliest start of its part and machine that is still open."""
    waiting: dict[int, deque[int]] = defaultdict(deque)
    end_of = np.arange(len(kinds))
    stays = kinds != _OTHER
    for row in np.lexsort((kinds == _ENDS, moments)).tolist():
        starts = waiting[operation[row]]
        if kinds[row] == _STARTS:
            starts.append(row)
        elif kinds[row] == _ENDS and starts:
            end_of[starts.popleft()] = row
            stays[row] = False
    return Pairs(np.flatnonzero(stays), end_of[stays])


def _pair_by_turns(
    table: Table, columns: list[int], operation: Ints, asked: bool, reading: Reading
) -> Pairs | None:
    """Pair the rows by a column whose two words take turns within each part and machine."""
    columns = [c for c in columns if len(table.texts(c)) == 2 and table.codes[:, c].all()]
    if not columns or (np.bincount(operation) % 2).any():
        return None
    when = _moments(table, reading)
    rows = by_key(operation, when.keys).rows
    for column in columns:
        words = table.codes[rows, column].reshape(-1, 2)
        if (words != words[0]).any():
            continue
        if asked:
            kinds = np.where(table.codes[:, column] == words[0, 0], _STARTS, _ENDS)
            pairs = _pair_up(kinds, operation, when.keys)
            _account(table, column, kinds, pairs, reading)
            return pairs
        if when.column is not None and changes(operation, when.keys).any():
            _mention_pairs(table, column, rows[:2], table.header[when.column], reading)
    return None


def _mention_pairs(table: Table, column: int, rows: Ints, stamps: str, reading: Reading) -> None:
    if reading.bookings is None:
        fault = table.error(
            sorted(rows),
            column,
            "each operation seems to have two rows, such as one for its start and one for its "
            "completion. They are read as two operations.",
            Change("set", "start", [stamps], "to pair them and take their times"),
            Change("set", "bookings", [True], "to make them one"),
            Change("set", "bookings", [False], "to keep them apart"),
        )
        reading.suspect(fault)


def _account(table: Table, column: int, kinds: Ints, pairs: Pairs, reading: Reading) -> None:
    reading.columns["event"] = column
    reading.leave_out(table, kinds == _OTHER, "of events that are neither a start nor a completion")
    n_paired = int((pairs.starts != pairs.ends).sum())
    reading.notes.append(
        f"A row for the start and a row for the completion are read as one operation: "
        f"{counted(n_paired, 'pair')}."
    )
    single = pairs.starts[pairs.starts == pairs.ends]
    if not len(single):
        return
    fact = f"a start or a completion has no partner in {counted(len(single), 'row')}."
    if "start" in reading.columns:
        fact += " Each is read as an operation that takes no time."
        reading.doubt(table.error(single, column, fact, Do("Add the missing rows.")))
    else:
        reading.notes.append(table.error(single, column, f"{fact} Each is an operation.").message)


def one_row_each(table: Table, pairs: Pairs, reading: Reading) -> Table:
    """The rows of the starts. Their blanks, and their times, are filled from the completions."""
    starts = table.take(pairs.starts)
    ends = table.codes[pairs.ends]
    from_end = starts.codes == 0
    for role in {"time", "setup"} & set(reading.columns):
        column = reading.columns[role]
        from_end[:, column] |= ends[:, column] > 0
    return replace(starts, codes=np.where(from_end, ends, starts.codes))
