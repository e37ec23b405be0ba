"""What every layout's reader gives."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from ....shop.names import selected
from ....shop.operations import Floats, Ints
from ....shop.shop import Shop, build_shop

Routes = list[tuple[int, str]]  # the part and the name of each route


@dataclass
class Found:
    """Operations that index the names, each route's in order.

    Attributes:
        layout: The layout, in words for the shop's summary.
        machines: The machines' names.
        parts: The parts' names.
        op_machine: Each operation's position in `machines`.
        op_route: Each operation's position in `routes`, or without those in `parts`.
        rows: The rows of the file that were used.
        quantity: The quantity of each part.
        ordered: Whether the operations have an order, which those of a 0/1 matrix have not.
        times: The time of each operation.
        setups: The set-up time of each operation.
        lots: The lot size of each part.
        products: The product of each part.
        routes: Every route, if the file can give a part more than one.
        counts: How many of each machine are on hand.
        is_dated: Whether the rows say when the work was done, as those of a log do.
        open_at_once: For the machines that often have several bookings open, how many.
    """

    layout: str
    machines: list[str]
    parts: list[str]
    op_machine: Ints
    op_route: Ints
    rows: Ints
    quantity: Floats | None = None
    ordered: bool = True
    times: Floats | None = None
    setups: Floats | None = None
    lots: Floats | None = None
    products: list[str | None] | None = None
    routes: Routes | None = None
    counts: Floats | None = None
    is_dated: bool = False
    open_at_once: dict[str, int] = field(default_factory=dict)

    @property
    def op_part(self) -> Ints:
        """Each operation's position in `parts`."""
        if not self.routes:
            return self.op_route
        return np.array([part for part, _ in self.routes])[self.op_route]

    def keep_operations(self, kept: NDArray[np.bool_] | Ints) -> None:
        """Leave out all other operations."""
        self.op_machine = self.op_machine[kept]
        self.op_route = self.op_route[kept]
        if self.times is not None:
            self.times = self.times[kept]
        if self.setups is not None:
            self.setups = self.setups[kept]

    def drop_machines(self, dropped: NDArray[np.bool_]) -> None:
        """Leave out some machines, with their operations."""
        self.keep_operations(~dropped[self.op_machine])
        new_position = np.cumsum(~dropped) - 1
        self.op_machine = new_position[self.op_machine]
        self.machines = selected(self.machines, ~dropped)

    def shop(self, notes: list[str]) -> Shop:
        """The shop of these operations."""
        return build_shop(
            self.machines,
            self.parts,
            self.op_machine,
            self.op_route,
            self.quantity,
            self.ordered,
            notes,
            times=self.times,
            routes=self.routes,
            counts=self.counts,
            setups=self.setups,
            lots=self.lots,
            products=self.products,
        )


def numbered(count: int) -> list[str]:
    """Names for things that have none."""
    return [str(number) for number in range(1, count + 1)]
