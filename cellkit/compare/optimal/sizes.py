"""The number of cells and their sizes: the one check of them, and holding a design to them."""

import math
from typing import Any, NamedTuple

import numpy as np

from ...arguments import whole_number
from ...errors import InputError
from ...messages import Change, Message, Remedy
from ...method.design import Design, build_design, check_design
from ...method.lcc import DECIMALS
from ...method.similarities import similarity_values
from ...shop.operations import Floats, Ints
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


_WEIGHT = 0.5  # of the similarity that says which machine to move


def trim_cells(design: Design, min_size: int = 1, max_size: int | None = None) -> Design:
    """The design within size limits, by moving as few machines as that takes.

    Each time, the machine that loses least similarity (at weight 0.5) goes from a cell that can
    spare one to a cell that has room, and one of the two cells is outside the limits.

    Args:
        design: Any design. The number of its cells stays the same.
        min_size: The fewest machines in a cell.
        max_size: The most machines in a cell, or None for no limit.

    >>> import cellkit as ck
    >>> sorted(trim_cells(ck.form_cells(ck.example(), 2), 3, 4).sizes)
    [3, 4]
    """
    check_design(design)
    sizes = sizes_for(len(design.shop.machines), design.n_cells, min_size, max_size)
    if sizes.min_size <= min(design.sizes) and max(design.sizes) <= sizes.max_size:
        return design
    similarity = similarity_values(design.shop, "weighted", _WEIGHT)
    cell = _trimmed(design.machine_cell, similarity, sizes)
    settings = {**sizes._asdict(), "assign": design.settings.get("assign", "consecutive")}
    return build_design(design.shop, f"{design.method}, trimmed", cell, settings=settings)


def _trimmed(start: Ints, similarity: Floats, limits: Sizes) -> Ints:
    cell = start.copy()
    total = similarity @ np.eye(limits.n_cells)[cell]  # of each machine with each cell
    while True:
        size = np.bincount(cell, minlength=limits.n_cells)
        too_large = size > limits.max_size
        too_small = size < limits.min_size
        if not too_large.any() and not too_small.any():
            return cell
        can_give = too_large if too_large.any() else size > limits.min_size
        can_take = too_small if too_small.any() else size < limits.max_size

        mean_at_home = total[np.arange(len(cell)), cell] / (size[cell] - 1).clip(1)
        gain = total / size.clip(1) - mean_at_home[:, None]
        gain[~(can_give[cell, None] & can_take)] = -np.inf
        machine, target = np.unravel_index(gain.round(DECIMALS).argmax(), gain.shape)

        total[:, cell[machine]] -= similarity[machine]
        total[:, target] += similarity[machine]
        cell[machine] = target
