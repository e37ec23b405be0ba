"""The list format of the standard benchmark matrices."""

import numpy as np

from ..shop.building import MAX_MACHINES, MAX_OPERATIONS
from .found import Found
from .matrices import numbered
from .table import Table


def read_list(table: Table) -> Found | None:
    """A line "machines parts", then each machine's number and its parts; or None."""
    filled = np.count_nonzero(table.codes, axis=1)
    start = next((row for row in range(min(len(table), 100)) if table.line(row)[0].isdecimal()), 0)
    sizes = table.line(start)[:2]
    if filled[start] != 2 or not all(map(str.isdecimal, sizes)) or start + 1 == len(table):
        return None
    m, p = map(int, sizes)
    if (
        max(m, p) < 2
        or not table.line(start + 1)[0].isdecimal()
        or (start and filled[start - 1] == 2 and (filled[start:] == 2).all())
    ):
        return None
    if table.delimiter not in (" ", "\t") and len(table) - start - 1 != m:
        return None
    if m > MAX_MACHINES or p > MAX_OPERATIONS:
        limits = f"The limits are {MAX_MACHINES:,} machines and {MAX_OPERATIONS:,} parts."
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
        message = (
            f"the list claims {m} machines and has {len(ones)}. Add the lines that are missing."
        )
        raise table.error(start, 0, message)
    pairs = [(i - 1, k - 1) for i in ones for k in ones[i]]
    machine, part = np.array(pairs, dtype=np.int64).reshape(-1, 2).T
    return Found("the benchmark list", numbered(m), numbered(p), machine, part, ordered=False)
