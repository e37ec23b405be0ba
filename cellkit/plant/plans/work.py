"""The operations of all routes, arranged so that one array slice advances every route a step."""

from itertools import pairwise

import numpy as np

from ...compare.optimal.precision import precision
from ...shop.operations import Floats, Ints
from ...shop.shop import Shop


class Work:
    """The first operation of every route, then the second of every route, and so on.

    Routes are numbered longest first, so the routes that have a given step are always the first
    so many. Repeats in a row on a type with no capacity count as one operation, since nothing
    could be gained by splitting them.

    Args:
        shop: The shop, without its shared machines.
        capacity: The time that one machine of each type offers. It is infinite if unlimited.

    Attributes:
        quantity: The quantity of each part.
        owner: The part of each route.
        choices: Choices × parts: each part's routes, repeated to fill its column.
        position: For each operation of `shop.routes`, its number here.
        route: The route of each operation.
        part: The part of each operation.
        type: The machine type of each operation.
        load: The load of each operation, as a number of machines.
        forced: Whether each operation is on its part's only route.
        steps: The slice of the operations for each step.
        source: For each pair of operations in a row, the earlier one.
        target: For each such pair, the later one.
        amount: For each such pair, the quantity that passes from one to the other.
        exact: How precisely sums of those amounts can be compared.
    """

    def __init__(self, shop: Shop, capacity: Floats) -> None:
        routes = shop.routes
        starts_route = np.diff(routes.route, prepend=-1) != 0
        changes_type = np.diff(routes.machine, prepend=-1) != 0
        kept = starts_route | changes_type | np.isfinite(capacity)[routes.machine]
        route = routes.route[kept]
        step = np.arange(len(route)) - np.searchsorted(route, route)

        lengths = np.bincount(route, minlength=len(routes.part))
        longest_first = np.argsort(-lengths, kind="stable")
        route_number = np.argsort(longest_first)
        by_step = np.lexsort((route_number[route], step))

        self.quantity = shop.arrays.quantity
        self.owner = routes.part[longest_first]
        self.position = np.argsort(by_step)[kept.cumsum() - 1]
        self.route = route_number[route][by_step]
        self.part = self.owner[self.route]
        self.type = routes.machine[kept][by_step]
        self.load = np.zeros(len(route))
        if shop.operation_loads is not None:
            self.load = shop.operation_loads[kept][by_step] / capacity[self.type]

        n_routes = np.bincount(routes.part)
        turns: Ints = np.arange(int(n_routes.max()))
        self.choices = route_number[np.flatnonzero(routes.is_first) + turns[:, None] % n_routes]
        self.forced = (n_routes == 1)[self.part]

        widths = np.bincount(step)
        self.steps = [slice(start, end) for start, end in pairwise([0, *widths.cumsum().tolist()])]
        self.target = np.arange(widths[0], len(route))
        self.source = self.target - np.repeat(widths[:-1], widths[1:])
        self.amount = self.quantity[self.part[self.target]]
        self.exact = precision(self.amount)

    @property
    def n_operations(self) -> int:
        """How many operations all the routes have together."""
        return len(self.type)

    @property
    def has_choice(self) -> bool:
        """Whether any part has more than one route."""
        return len(self.choices) > 1

    def traffic(self, amount: Floats, n_types: int) -> Floats:
        """Types × types: the sum of `amount` over the steps between them, in both directions."""
        pair = self.type[self.source] * n_types + self.type[self.target]
        flow = np.bincount(pair, amount, n_types * n_types).reshape(n_types, n_types)
        return (flow + flow.T) * (1.0 - np.eye(n_types))

    def fewest_moves(self, masks: np.ndarray) -> Floats:
        """The moves of each placement if capacities are ignored. See `fewest_changes`."""
        return self.quantity @ self.fewest_changes(masks).astype(np.float64)

    def fewest_changes(self, masks: np.ndarray) -> np.ndarray:
        """Parts × placements: how often the part must change its cell, on its best route.

        A part does best to stay for as long as any one cell can do all its operations. The cells
        that still can are a running AND of the masks. When none is left, the part moves.

        Args:
            masks: Types × placements: one bit for each cell in which the type stands.
        """
        counter = np.min_scalar_type(len(self.steps))
        changes = np.zeros((len(self.owner), masks.shape[1]), counter)
        serving = masks[self.type[self.steps[0]]]
        for step in self.steps[1:]:
            offered = masks[self.type[step]]
            serving = serving[: len(offered)] & offered
            must_move = (serving == 0).view(np.uint8)
            changes[: len(offered)] += must_move
            serving |= offered * must_move
        return changes[self.choices].min(axis=0)


def cell_bits(n_cells: int) -> np.ndarray:
    """One bit for each cell, in the narrowest integer type that holds them all."""
    narrowest = np.min_scalar_type(2**n_cells - 1)
    return np.array([1 << cell for cell in range(n_cells)], dtype=narrowest)


def cell_masks(placements: np.ndarray, bits: np.ndarray) -> np.ndarray:
    """Types × placements: the bits of the cells that have the type."""
    return np.bitwise_or.reduce((placements > 0) * bits[:, None], axis=1)
