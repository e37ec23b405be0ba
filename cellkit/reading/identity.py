"""Whether a part's rows are one route, or several that must not be merged."""

import numpy as np
import pandas as pd

from ..shop.operations import Ints
from .table import Table
from .values import Reading

Routes = list[tuple[int, str]] | None


def routes_of(table: Table, part: Ints, parts: list[str], reading: Reading) -> tuple[Ints, Routes]:
    """Each row's route, and each route's part and name, by the column of alternatives."""
    if (column := reading.columns.get("alternative")) is None:
        return part, None
    label, names = table.names(column)
    route, pairs = pd.factorize(part * (len(names) + 1) + label + 1)
    owner, label = np.divmod(pairs, len(names) + 1)
    names = ["1", *names]
    return route, [(k, names[n]) for k, n in zip(owner.tolist(), label.tolist(), strict=True)]


def refuse_repeats(table: Table, column: int, route: Ints, what: str, remedy: str = "") -> None:
    """Refuse a name that may have only one row."""
    for k in np.flatnonzero(np.bincount(route) > 1).tolist():
        name = table.line(int((route == k).argmax()))[column]
        message = f"part {name!r} has more than one {what}. Keep one row{remedy}."
        raise table.error(route == k, column, message)
