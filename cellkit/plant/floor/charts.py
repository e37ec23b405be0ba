"""The square tables that users give: from-to charts, and distances between locations."""

from typing import Any

import numpy as np
import pandas as pd

from ...errors import InputError
from ...messages import Call
from ...shop.names import as_names, refuse_repeats
from ...shop.operations import Floats
from ...wording import listing

MAX_LOCATIONS = 1000  # the search holds several tables of locations × locations
LARGEST = 1e100  # so that no sum of products overflows
_TOTALS = {"total", "totals", "grand total", "sum", "sums", "all"}


def read_chart(chart: Any, argument: str, subject: str) -> tuple[list[str], Floats]:
    """The names of a table's rows, and its values with the columns in that same order.

    Args:
        chart: A DataFrame, or an array whose rows are then named "0", "1" and so on.
        argument: The name of that argument, as a message writes it.
        subject: What a row stands for: "machine" or "location".
    """
    if isinstance(chart, list | tuple):
        chart = np.array(chart, object)
    if not isinstance(chart, pd.DataFrame | np.ndarray) or chart.ndim != 2:
        raise InputError(
            f"{argument} is not a table.",
            f"Give a DataFrame with a row and a column for each {subject}, as shop.flow has.",
        )
    n_rows, n_columns = chart.shape
    if n_rows != n_columns or not n_rows:
        raise InputError(
            f"{argument} is {n_rows} × {n_columns}, but it must be square, with a row and a column "
            f"for each {subject}.",
            Call("pd.read_csv(path, index_col=0)", "if its first column holds the names"),
        )
    check_room(0, n_rows)

    frame = pd.DataFrame(chart)
    names, columns = (as_names(labels, f"the labels of {argument}") for labels in frame.axes)
    refuse_repeats(names, subject, argument)
    if unmatched := sorted(set(names) ^ set(columns)):
        raise InputError(
            f"The row and column labels of {argument} do not match: "
            f"{listing(unmatched, quote=True)} can be found on one side only.",
            f"Give each {subject} a row and a column.",
        )
    if names[-1].casefold() in _TOTALS:
        raise InputError(
            f"{argument} ends in a row of totals, {names[-1]!r}.",
            "Remove that row and that column.",
        )
    entries = frame.set_axis(columns, axis=1)[names].to_numpy()
    values = pd.to_numeric(entries.ravel(), errors="coerce").astype(float).reshape(entries.shape)
    for row, column in np.argwhere(~((values >= 0) & (values <= LARGEST))):
        raise InputError(
            f"The entry of {argument} from {names[row]!r} to {names[column]!r} is "
            f"{entries[row, column]!s:.40}, and not a number from 0 to {LARGEST:g}.",
            "Correct it.",
            Call(".fillna(0)", "if it is a blank that means 0"),
        )
    return names, values


def check_room(n_machines: int, n_locations: int) -> None:
    """Refuse too few locations, or more than can be searched."""
    if n_locations < n_machines:
        raise InputError(
            f"There are too few locations: {n_locations:,} for {n_machines:,} machines.",
            "Give each machine a location of its own.",
        )
    if n_locations > MAX_LOCATIONS:
        raise InputError(
            f"There are {n_locations:,} machines or locations, which is above the limit of "
            f"{MAX_LOCATIONS:,}.",
            "Split the floor into smaller areas.",
        )
