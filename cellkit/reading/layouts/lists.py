"""The text formats of the standard benchmarks: cell formation lists and job shops."""

import numpy as np

from ...shop.building import MAX_MACHINES, MAX_OPERATIONS, refuse_large
from ..table import Table, text_of
from ..values import as_number
from .found import Found, has_holes, numbered

_MAX_IDLE = 100_000


def read_list(table: Table) -> Found | None:
    """A line "machines parts", then each machine's number and its parts; a job shop; or None."""
    filled = np.count_nonzero(table.codes, axis=1)
    start = next((row for row in range(min(len(table), 100)) if table.line(row)[0].isdecimal()), 0)
    sizes = table.line(start)[:2]
    if filled[start] != 2 or not all(map(str.isdecimal, sizes)) or start + 1 == len(table):
        return None
    m, p = map(int, sizes)
    prose = table.delimiter == " " and table.width > 2
    headed = start and filled[start - 1] == table.width and not prose
    if max(m, p) < 2 or headed or not table.line(start + 1)[0].isdecimal():
        return None
    if table.delimiter not in (" ", "\t") and len(table) - start - 1 != m:
        return None
    rest = table.take(slice(start + 1, None))
    texts = {text_of(value) for value in table.values[np.unique(rest.codes[:100])]}
    if texts <= {"", "0", "1"} and sorted([len(rest), filled[-1]]) == sorted([m, p]):
        return None  # a matrix under its size
    if jobs := _job_shop(rest, p):
        if len(rest) != m:
            message = f"the job shop claims {m} jobs and has {len(rest)}. Correct this line."
            raise table.error(start, 0, message)
        return jobs
    if m > MAX_MACHINES or p > min(MAX_OPERATIONS, filled.sum() + _MAX_IDLE):
        limits = (
            f"The limits are {MAX_MACHINES:,} machines and {MAX_OPERATIONS:,} parts, of which "
            f"{_MAX_IDLE:,} may have no operation."
        )
        raise table.error(start, 0, f"the list claims {m:,} × {p:,}. {limits} Check this line.")
    ones: dict[int, set[int]] = {}
    for row in range(start + 1, len(table)):
        line = table.line(row)
        for column, text in enumerate(line):
            kind, most = ("part", p) if column else ("machine", m)
            if (text or not column) and not (text.isdecimal() and 1 <= int(text) <= most):
                raise table.error(row, column, f"{text!r} is no {kind}. Use 1 to {most}.")
        if int(line[0]) in ones:
            raise table.error(row, 0, f"machine {line[0]} is listed twice. Join its lines.")
        ones[int(line[0])] = {int(text) for text in line[1:] if text}
    if len(ones) < m:
        message = f"the list claims {m} machines and has {len(ones)}. Add the missing lines."
        raise table.error(start, 0, message)
    pairs = [(i - 1, k - 1) for i in ones for k in ones[i]]
    machine, part = np.array(pairs, dtype=np.int64).reshape(-1, 2).T
    return Found("the benchmark list", numbered(m), numbered(p), machine, part, ordered=False)


def _job_shop(table: Table, n_machines: int) -> Found | None:
    """After a line "jobs machines", each job's machines with their times; or None."""
    ends = table.values == "-1"  # some files end each line so
    row, column = np.nonzero((table.codes > 0) & ~ends[table.codes])
    lengths = np.bincount(row)
    if (lengths % 2).any() or has_holes(table.codes > 0):
        return None
    numbers = np.array([as_number(value, ".") for value in table.values])[table.codes[row, column]]
    machine, times = numbers[::2], numbers[1::2]
    first = int(machine.min() > 0)
    whole = (machine % 1 == 0) & (machine >= 0) & (machine < n_machines + first)
    # A list has no machine 0, and no line of it holds twice as many numbers as there are parts.
    if not (whole & (times >= 0)).all() or (first and (lengths != 2 * n_machines).any()):
        return None
    refuse_large(n_machines)
    machines = [str(first + i) for i in range(n_machines)]
    operations = machine.astype(np.int64) - first, row[::2]
    return Found("a job shop with times", machines, numbered(len(table)), *operations, times=times)
