"""The square tables that users give: from-to charts, and distances between locations."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...errors import InputError
from ...messages import Call, Do
from ...shop.names import as_names, refuse_repeats
from ...shop.operations import Floats
from ...wording import listing

MAX_LOCATIONS = 1000  # the search holds several tables of locations × locations
LARGEST = 1e100  # so that no sum of products overflows
_TOTALS = {"total", "totals", "grand total", "sum", "sums", "all"}


class Chart(NamedTuple):
    """A square table whose rows and columns are in the same order."""

    names: list[str]
    values: Floats


def read_chart(chart: Any, argument: str, subject: str) -> Chart:
    """Check a DataFrame, or an array whose rows are then named "0", "1" and so on.

    Args:
        chart: What the user gave.
        argument: The name of that argument.
        subject: What a row stands for: "machine" or "location".
    """
    frame = _square_frame(chart, argument, subject)
    names = as_names(frame.index, f"the labels of `{argument}`")
    columns = as_names(frame.columns, f"the labels of `{argument}`")
    refuse_repeats(names, subject, f"`{argument}`")
    unmatched = sorted(set(names) ^ set(columns))
    if unmatched:
        raise InputError(
            f"The row and column labels of `{argument}` do not match: "
            f"{listing(unmatched, quote=True)} can be found on one side only.",
            Do(f"Give each {subject} a row and a column."),
        )
    if names[-1].casefold() in _TOTALS:
        raise InputError(
            f"`{argument}` ends in a row of totals, {names[-1]!r}.",
            Do("Remove that row and that column."),
        )
    return Chart(names, _numbers(frame.set_axis(columns, axis=1)[names], names, argument))


def check_room(n_machines: int, n_locations: int) -> None:
    """Refuse too few locations, or more than can be searched."""
    if n_locations < n_machines:
        raise InputError(
            f"There are too few locations: {n_locations:,} for {n_machines:,} machines.",
            Do("Give each machine a location of its own."),
        )
    if n_locations > MAX_LOCATIONS:
        raise InputError(
            f"There are {n_locations:,} machines or locations, which is above the limit of "
            f"{MAX_LOCATIONS:,}.",
            Do("Split the floor into smaller areas."),
        )


def _square_frame(chart: Any, argument: str, subject: str) -> pd.DataFrame:
    is_array = isinstance(chart, pd.DataFrame | np.ndarray | list | tuple)
    if not is_array or np.array(chart, object).ndim != 2:
        example = ", such as shop.flow" if subject == "machine" else ""
        raise InputError(
            f"`{argument}` is not a table.",
            Do(f"Give a DataFrame with a row and a column for each {subject}{example}."),
        )
    frame = pd.DataFrame(chart)
    if len(frame) != len(frame.columns) or frame.empty:
        raise InputError(
            f"`{argument}` is {len(frame)} × {len(frame.columns)}, but it must be square, with a "
            f"row and a column for each {subject}.",
            Call("pd.read_csv(path, index_col=0)", purpose="if its first column holds the names"),
        )
    check_room(0, len(frame))
    return frame


def _numbers(frame: pd.DataFrame, names: list[str], argument: str) -> Floats:
    entries = pd.Series(frame.to_numpy(object).ravel())
    values = pd.to_numeric(entries, errors="coerce").to_numpy(float).reshape(frame.shape)
    faulty = np.argwhere(~((values >= 0) & (values <= LARGEST)))
    if not len(faulty):
        return values
    row, column = faulty[0]
    entry = frame.iat[row, column]
    place = f"The entry of `{argument}` from {names[row]!r} to {names[column]!r}"
    if pd.api.types.is_scalar(entry) and pd.isna(entry):
        raise InputError(f"{place} is missing.", Call(".fillna(0)", purpose="if a blank means 0"))
    fault = "negative" if values[row, column] < 0 else "not a usable number"
    raise InputError(
        f"{place} is {fault}: {entry!s:.40}.", Do(f"Give a number from 0 to {LARGEST:g}.")
    )
