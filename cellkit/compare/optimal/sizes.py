"""The one check of the number of cells and their sizes, for every search that takes them."""

import math
from typing import Any, NamedTuple

from ...arguments import whole_number
from ...errors import InputError
from ...messages import Change, Message, Remedy
from ...wording import counted


class Sizes(NamedTuple):
    """How many cells there must be, and the fewest and the most machines in each."""

    n_cells: int
    min_size: int
    max_size: int

    def too_many(self, machines: int, reason: str = "") -> Message | None:
        """Why the cells cannot hold this many machines, or None if they can.

        Args:
            machines: The fewest machines that must be placed.
            reason: Why there are so many, if they are not simply those of the shop.
        """
        room = self.n_cells * self.max_size
        if machines <= room:
            return None
        return Message(
            f"With {counted(self.n_cells, 'cell')} of at most {counted(self.max_size, 'machine')}, "
            f"there is room for {room:,}, but {reason or f'the shop has {machines:,}'}.",
            Change("increase", "max_size", [math.ceil(machines / self.n_cells)]),
            Change(
                "increase",
                "n_cells",
                [math.ceil(machines / self.max_size)],
                purpose="alternatively",
            ),
        )

    def too_few(self, machines: int, reason: str = "") -> Message | None:
        """Why this many machines cannot fill the cells, or None if they can.

        Args:
            machines: The most machines that can be placed.
            reason: Why there are so few, if they are not simply those of the shop.
        """
        needed = self.n_cells * self.min_size
        if machines >= needed:
            return None
        remedies: list[Remedy] = []
        if machines >= self.n_cells:
            remedies.append(Change("reduce", "min_size", [machines // self.n_cells]))
        if machines >= self.min_size:
            purpose = "alternatively" if remedies else ""
            remedies.append(
                Change("reduce", "n_cells", [machines // self.min_size], purpose=purpose)
            )
        return Message(
            f"It takes {counted(needed, 'machine')} to fill {counted(self.n_cells, 'cell')} of at "
            f"least {self.min_size:,}, but {reason or f'the shop has {machines:,}'}.",
            *(
                remedies
                or [
                    Change("reduce", "n_cells"),
                    Change("reduce", "min_size", purpose="if that is not enough"),
                ]
            ),
        )


def read_sizes(n_cells: Any, min_size: Any, max_size: Any, no_limit: int) -> Sizes:
    """The three arguments as whole numbers that agree with each other.

    Args:
        n_cells: The number of cells.
        min_size: The fewest machines in a cell.
        max_size: The most machines in a cell, or None.
        no_limit: A size that no cell can exceed, which stands in for a `max_size` of None.
    """
    n_cells = whole_number(n_cells, "n_cells", 1)
    min_size = whole_number(min_size, "min_size", 1)
    if max_size is None:
        return Sizes(n_cells, min_size, max(no_limit, min_size))
    max_size = whole_number(max_size, "max_size", 1)
    if min_size > max_size:
        raise InputError(
            f"These limits conflict. A cell cannot have at least {min_size:,} machines and at "
            f"most {max_size:,}.",
            Change("reduce", "min_size", [max_size]),
            Change("increase", "max_size", [min_size], purpose="alternatively"),
        )
    return Sizes(n_cells, min_size, max_size)


def sizes_for(machines: int, n_cells: Any, min_size: Any, max_size: Any) -> Sizes:
    """Like `read_sizes`, for cells that must hold exactly this many machines between them."""
    n_cells = whole_number(n_cells, "n_cells", 1, machines, ", the number of machines")
    sizes = read_sizes(n_cells, min_size, max_size, machines)
    conflict = sizes.too_few(machines) or sizes.too_many(machines)
    if conflict:
        raise InputError(conflict.after("These limits conflict. "))
    return sizes._replace(max_size=min(sizes.max_size, machines))
