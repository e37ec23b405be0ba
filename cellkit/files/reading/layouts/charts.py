"""From-to charts, which look like matrices but have machines on both axes and no parts."""

import re
from dataclasses import replace

import numpy as np

from ....errors import InputError
from ....messages import Call, Change
from ..state import Reading
from ..table import Table
from .marks import TEXT
from .matrices import Matrix

_FROM = re.compile(r"(from|von|de|desde)([\W_]|$)|.*\bfrom$", re.IGNORECASE)
_LEAST_IN_COMMON = 0.6  # the share of the labels that a chart has on both axes


def refuse_chart(matrix: Matrix, reading: Reading) -> None:
    """Refuse a matrix that is a from-to chart."""
    if not reading.verbatim and _is_chart(matrix, asked=bool(reading.layout)):
        raise InputError(
            f"{matrix.table.source} looks like a from-to chart, with machines both ways. That has "
            "no parts, so it makes no shop.",
            Call("line_up(chart)", "to put the machines of a chart that pandas has read in a line"),
            Change("set", "verbatim", [True], "if it is a matrix of machines and parts"),
        )


def refuse_chart_in_a_corner(grid: Table, reading: Reading) -> None:
    """Refuse a sheet that starts with a from-to chart, whatever stands beside it or under it."""
    n_filled = np.count_nonzero(grid.codes, axis=1)
    block = grid.take(slice(int((n_filled > 2).argmax()), None))
    gaps = np.flatnonzero(np.diff(block.rows) > 1)
    if len(gaps):
        block = block.take(slice(gaps[0] + 1))
    is_filled = np.count_nonzero(block.codes, axis=0) > 0
    ends = np.flatnonzero(is_filled[:-1] & ~is_filled[1:])
    if len(ends):
        block = replace(block, codes=block.codes[:, : ends[0] + 1])
    block = block.take(block.codes.any(axis=1))
    n_rows, n_columns = block.codes.shape
    is_smaller = block.codes.shape != grid.codes.shape  # the whole sheet has been looked at
    if is_smaller and n_columns > 2 and 2 < n_rows <= 2 * n_columns:
        refuse_chart(Matrix(block, {}), reading)


def _is_chart(matrix: Matrix, asked: bool) -> bool:
    """Whether the axes have the same names, and the corner or the entries suit a chart.

    Numbered machines and parts also have the same names, so they need more evidence. `asked` says
    that the user has called the table a matrix.
    """
    rows, columns = (list(map(_bare_label, labels)) for labels in matrix.labels)
    common = set(rows) & set(columns)
    if common and _FROM.match(matrix.corner):
        return True
    if len(common) < max(2, _LEAST_IN_COMMON * max(len(rows), len(columns))):
        return False
    diagonal = [matrix.kinds[rows.index(name), columns.index(name)] for name in common]
    has_amounts = not matrix.regular and not matrix.mostly_ones and matrix.kinds.max() < TEXT
    if all(map(str.isdecimal, common)):
        return bool(has_amounts and not any(diagonal) and not asked)
    return bool(has_amounts or not any(diagonal) or min(map(len, common)) > 1)


def _bare_label(label: str) -> str:
    return re.sub(r"^(from|to)\W+", "", label.casefold())
