"""A shop as the rows of its saved file."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from .operations import Operations
from .routes import Routes

HEADER = ("part", "step", "machine", "quantity")
# Format 2 adds those of these that the shop needs, and an empty column that gives the version.
ROUTE, RANK, TIME, COUNT = "alternative", "preference", "time per piece", "machines on hand"
FORMAT, VERSION = "cellkit shop format", 2
# In the step column: a route or a machine with no operation, and an operation of unknown order.
UNUSED, ANY_ORDER = "unused", "any"


def shop_rows(
    machines: Sequence[str], parts: Sequence[str], ops: Operations, routes: Routes, counts: Any
) -> Iterator[tuple[Any, ...]]:
    """The header, one operation per row, then a row for each machine that has none."""
    lengths = np.diff(routes.starts)
    idle = np.flatnonzero(np.bincount(routes.machine, minlength=len(machines)) == 0)
    route = np.append(np.repeat(np.arange(len(lengths)), lengths.clip(1)), [-1] * len(idle))
    route = route.astype(np.int64)
    busy = np.append(lengths, 0)[route] > 0
    operation = np.where(busy, busy.cumsum() - 1, -1)
    machine = np.append(routes.machine, -1)[operation]
    machine[route < 0] = idle

    def column(values: Any, index: np.ndarray, otherwise: Any = None) -> list[Any]:
        return np.append(np.array(values, dtype=object), [otherwise])[index].tolist()

    step = np.arange(len(routes.route)) - routes.starts[routes.route] + 1
    columns = {
        "part": column(np.array(parts, dtype=object)[routes.part], route),
        "step": column(step if ops.ordered else [ANY_ORDER] * len(step), operation, UNUSED),
        "machine": column(machines, machine),
        "quantity": column(ops.totals(ops.quantity)[routes.part], route),
    }
    if set(routes.names) != {"1"}:
        rank = np.arange(len(lengths)) - np.flatnonzero(routes.is_first)[routes.part] + 1
        columns |= {ROUTE: column(routes.names, route), RANK: column(rank, route)}
    if routes.time is not None:
        columns[TIME] = column(routes.time, operation)
    if max(counts) > 1:
        columns[COUNT] = column(counts, machine)
    if len(columns) > len(HEADER):
        columns[f"{FORMAT} {VERSION}"] = [None] * len(route)
    yield tuple(columns)
    yield from zip(*columns.values(), strict=True)
