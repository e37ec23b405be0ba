"""A shop as the rows of its saved file."""

from collections.abc import Iterator, Sequence
from typing import Any

from .operations import Operations

HEADER = ("part", "step", "machine", "quantity")
# In the step column: a part or a machine with no operation, and an operation of unknown order.
UNUSED, ANY_ORDER = "unused", "any"


def shop_rows(
    machines: Sequence[str], parts: Sequence[str], ops: Operations
) -> Iterator[tuple[Any, ...]]:
    """The header, one operation per row, then a row for each machine that has none."""
    starts, machine = ops.starts.tolist(), ops.machine.tolist()
    yield HEADER
    for k, (part, quantity) in enumerate(
        zip(parts, ops.totals(ops.quantity).tolist(), strict=True)
    ):
        if starts[k] == starts[k + 1]:
            yield part, UNUSED, None, quantity
        for step, i in enumerate(machine[starts[k] : starts[k + 1]], 1):
            yield part, step if ops.ordered else ANY_ORDER, machines[i], quantity
    for i in sorted(set(range(ops.n_machines)) - set(machine)):
        yield None, UNUSED, machines[i], None
