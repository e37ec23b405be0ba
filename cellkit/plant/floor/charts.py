"""The square tables that users give: from-to charts, and distances between spots."""

from typing import Any

import numpy as np
import pandas as pd

from ...errors import InputError
from ...helpers.wording import listing
from ...shop.names import as_names, refuse_repeats
from ...shop.operations import Floats

MOST = 1000  # machines or spots
LARGEST = 1e100  # so that no sum of products overflows
_TOTALS = {"total", "totals", "grand total", "sum", "sums", "all"}


def read_chart(chart: Any, place: str, kind: str) -> tuple[list[str], Floats]:
    """The names and values of a DataFrame, or of an array, whose rows count from 0."""
    if not isinstance(chart, pd.DataFrame | np.ndarray | list | tuple) or (
        np.array(chart, object).ndim != 2
    ):
        raise InputError(
            f"{place} is not a table. Give a DataFrame with a row and a column for each {kind}"
            f"{', such as shop.flow' * (kind == 'machine')}."
        )
    chart = pd.DataFrame(chart)
    if len(chart) != len(chart.columns) or chart.empty:
        raise InputError(
            f"{place} is {len(chart)} × {len(chart.columns)}, but must be square, with a row and "
            f"a column for each {kind}. If its first column has names, read it with index_col=0."
        )
    check_room(0, len(chart))
    names, columns = (as_names(axis, f"the labels of {place}") for axis in chart.axes)
    refuse_repeats(names, kind, place)
    if lone := sorted(set(names) ^ set(columns)):
        raise InputError(
            f"The row and column labels of {place} do not match: {listing(lone, quote=True)} "
            f"on one side only. Give each {kind} a row and a column."
        )
    if names[-1].casefold() in _TOTALS:
        raise InputError(f"{place} ends in totals, {names[-1]!r}. Drop that row and that column.")
    chart = chart.set_axis(columns, axis=1)[names]
    entries = pd.Series(chart.to_numpy(object).ravel())
    values = pd.to_numeric(entries, errors="coerce").to_numpy(float).reshape(chart.shape)
    for i, j in np.argwhere(~((values >= 0) & (values <= LARGEST))):
        entry, where = chart.iat[i, j], f"{place} from {names[i]!r} to {names[j]!r}"
        if pd.isna(entry) is True:
            raise InputError(f"{where} is missing. If a blank means 0, use .fillna(0).")
        fault = "negative" if values[i, j] < 0 else "no usable number"
        raise InputError(f"{where} is {fault}: {entry!s:.40}. Give one from 0 to {LARGEST:g}.")
    return names, values


def check_room(machines: int, spots: int) -> None:
    """Refuse too few spots, or more than can be searched."""
    if spots < machines:
        raise InputError(f"Too few spots: {spots:,} for {machines:,} machines. Give each its own.")
    if spots > MOST:
        raise InputError(
            f"{spots:,} machines or spots pass the limit of {MOST:,}. Split the floor."
        )
