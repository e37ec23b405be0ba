"""The problem that a plan solves: the operations and the limits, as arrays.

A *placement* is an array of types × cells, which says how many machines stand there. The searches
judge many placements at once, stacked along a third axis. Here the cells count from 0.

Shared machines are left out, and the routings close over the gap. So a part that goes from one cell
to another by way of a shared machine still counts as changing its cell.
"""

import math
from copy import copy
from functools import reduce
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from ...arguments import whole_number
from ...compare.optimal.clock import CUT_SHORT
from ...compare.optimal.precision import precision
from ...compare.optimal.sizes import Sizes, read_sizes
from ...errors import InputError
from ...messages import Change, Message, Remedy
from ...shop.building import MAX_MACHINES
from ...shop.names import selected
from ...shop.operations import Bools, Floats, Ints, table_of_sums
from ...shop.shop import Shop
from ...wording import amount, counted, listing
from ..layout import NOT_TAKEN, Layout, capacities_of, counts_of, loads_of, shared_mask, sums_by

SLACK = 1e-10  # the share by which rounding may take a load or a sum of prices past its limit
_LARGEST_SIZE = 20_000_000  # operations × cells, since the search holds tables of that size
_LEAST_CAPACITY = 1e-100  # a load that is divided by less could overflow
_SAME_MOVES = 2e-15  # two sums of moves that differ by this share differ only by rounding
_LEAST_OUTLAY = 2.0**-20  # what a free machine counts for, so that it is not bought for nothing
_OUTLAY_DECIMALS = 11  # outlays are rounded, so that the order of a sum cannot break a tie
_LOADS_SHOWN = 3  # machine types whose loads a message spells out
_MORE_CAPACITY = Change("increase", "capacity", purpose="if the machines can work for longer")


class NotFoundError(InputError, TimeoutError):
    """No plan was found, though one may exist."""


class Candidate(NamedTuple):
    """A placement with its operations. If it breaks a limit, its moves and outlay are infinite."""

    machines: Ints  # the placement
    cell: Ints  # of each operation, or -1 on a route that is not taken
    moves: float = math.inf
    outlay: float = math.inf  # what it buys: see `PlanProblem.outlay`

    @property
    def is_feasible(self) -> bool:
        """Whether it keeps to all the limits."""
        return self.moves < math.inf

    def beats(self, other: "Candidate") -> bool:
        """Whether it has fewer moves, or as many for less money."""
        if math.isclose(self.moves, other.moves, rel_tol=_SAME_MOVES):
            return self.outlay < other.outlay
        return self.moves < other.moves


def better_of(old: Candidate, new: Candidate) -> Candidate:
    """The better of two candidates, or `old` on a tie."""
    return new if new.beats(old) else old


def considered_routes(shop: Shop, is_shared: Bools) -> Bools:
    """Whether a plan may choose each route.

    The search does not see trips to shared machines, so it would take them for free. Therefore a
    route is left out if it has more operations on shared machines than its part's first route.
    """
    routes = shop.routes
    n_shared = sums_by(routes.route, is_shared[routes.machine], len(routes.part))
    return n_shared <= n_shared[routes.is_first][routes.part]


class PlanProblem:
    """What a plan must satisfy. It has no budget until `with_budget` or `with_only` is called.

    The operations are the first of every route, then the second of every route, and so on. Routes
    are numbered longest first, so one array slice advances every route by a step. Repeats in a row
    on a type with no capacity count as one operation, since splitting them could gain nothing.

    Args:
        shop: The shop, with its capacities and prices.
        is_shared: Whether each type stands in no cell.
        sizes: The number of cells and their sizes.

    Attributes:
        owner: The part of each route.
        choices: Choices × parts: each part's routes, repeated to fill its column.
        route: The route of each operation. `part` and `type` are its part and its machine type.
        load: The load of each operation, as a number of machines.
        is_forced: Whether each operation is on its part's only route.
        steps: The slice of the operations for each step.
        source: For each pair of operations in a row, the earlier one. `target` is the later one.
        amount: For each such pair, the quantity that passes from one to the other.
        on_hand: How many machines of each type are on hand to be placed.
        needed: How many the load needs, if every part takes the route that spares the type most.
        least: The larger of those two.
        most: As many as the budget and the cells allow.
        price: The price of each type, or 0 if it cannot be bought, so that none exceeds the budget.
    """

    least: Ints
    most: Ints
    price: Floats
    budget: float

    def __init__(self, shop: Shop, is_shared: Bools, sizes: Sizes) -> None:
        self.shop = shop
        self.is_shared = is_shared
        self.sizes = sizes
        self.n_cells, self.min_size, self.max_size = sizes
        self.n_types = len(is_shared)
        self.on_hand = counts_of(shop) * ~is_shared
        self.capacity = capacities_of(shop).clip(_LEAST_CAPACITY)
        self.quantity = shop.arrays.quantity
        narrowest = np.min_scalar_type(2**self.n_cells - 1)
        self.bits = np.array([1 << cell for cell in range(self.n_cells)], narrowest)

        routes = shop.routes
        is_considered = considered_routes(shop, is_shared)
        self._rows = np.flatnonzero(is_considered[routes.route] & ~is_shared[routes.machine])
        route = routes.route[self._rows]
        machine = routes.machine[self._rows]
        is_repeat = np.diff(route * self.n_types + machine, prepend=-1) == 0
        kept = ~is_repeat | np.isfinite(self.capacity)[machine]
        route = route[kept]
        step = np.arange(len(route)) - np.searchsorted(route, route)
        longest_first = np.argsort(-np.bincount(route, minlength=len(routes.part)), kind="stable")
        self._route_number = np.argsort(longest_first)
        by_step = np.lexsort((self._route_number[route], step))
        self._operation_of_row = np.argsort(by_step)[kept.cumsum() - 1]
        row = self._rows[kept][by_step]

        self.owner = routes.part[longest_first]
        self.route = self._route_number[routes.route[row]]
        self.part = self.owner[self.route]
        self.type = routes.machine[row]
        self.load = loads_of(shop)[row] / self.capacity[self.type]
        self.size = len(row) * self.n_cells  # operations × cells

        n_routes = np.bincount(routes.part[is_considered])
        turns = np.arange(n_routes.max())[:, None] % n_routes
        self.choices = self._route_number[is_considered][n_routes.cumsum() - n_routes + turns]
        self.is_forced = (n_routes == 1)[self.part]

        widths = np.bincount(step)
        self.steps = [slice(*ends) for ends in pairwise([0, *widths.cumsum().tolist()])]
        self.target = np.arange(widths[0], len(row))
        self.source = self.target - np.repeat(widths[:-1], widths[1:])
        self.amount = self.quantity[self.part[self.target]]
        self.exact = precision(self.amount)

        shape = (len(self.owner), self.n_types)
        by_route = sparse.csr_array((self.load, (self.route, self.type)), shape)
        by_part = reduce(sparse.csr_array.minimum, (by_route[own] for own in self.choices))
        self._least_load = by_part.sum(axis=0)
        self.needed = np.ceil(self._least_load * (1 - SLACK / 2))

    # The budget

    def with_only(self, counts: Ints) -> "PlanProblem | None":
        """The problem with these machines and no purchase, or None if they are plainly too few."""
        if (counts < self.needed).any() or counts.sum() < self.n_cells * self.min_size:
            return None
        problem = copy(self)
        problem.on_hand = problem.least = problem.most = counts
        problem.price = np.zeros(self.n_types)
        problem.budget = 0
        return problem

    def with_budget(self, budget: float, price: Floats, argument: str) -> "PlanProblem":
        """The problem for a budget. Raises an InputError if plain sums show that it has no plan.

        Args:
            budget: What may be spent.
            price: What a machine of each type takes from it, which is infinite if none is sold.
            argument: The budget's name in a remedy.
        """
        least = np.maximum(self.needed, self.on_hand)
        is_short = least > self.on_hand
        needs = self._describe_loads(np.flatnonzero(is_short))
        too_few = f"There are too few machines: {needs}."
        unpriced = selected(self.shop.machines, is_short & np.isinf(price))
        if unpriced:
            give_price = (
                f"Give {listing(unpriced, quote=True)} a price, so that more can be bought."
            )
            raise _no_plan(too_few, give_price, _MORE_CAPACITY)
        cost = price[is_short] @ (least - self.on_hand)[is_short]
        spare = budget * (1 + SLACK) - cost
        if spare < 0:
            remedy = Change("increase", argument, [cost], "to buy them")
            raise _no_plan(too_few, remedy, _MORE_CAPACITY)

        n_machines = int(least.sum())
        reason = f"{n_machines:,} must stand in cells, since {needs}" if needs else ""
        if not needs and self.is_shared.any():
            reason = f"the shop has {n_machines:,} besides the shared machines"
        if conflict := self.sizes.too_many(n_machines, reason):
            raise _no_plan(conflict)
        with np.errstate(over="ignore"):
            affordable = np.divide(spare, price, out=np.full(len(price), np.inf), where=price > 0)
        more = np.minimum(affordable, self.n_cells * self.max_size - n_machines).astype(int)
        n_lacking = self.n_cells * self.min_size - n_machines
        conflict = self.sizes.too_few(n_machines, reason)
        if conflict and more.max() < n_lacking:
            enough = cost + n_lacking * price.min()
            remedy = Change("increase", argument, [enough], "to buy the missing machines")
            raise _no_plan(Message(conflict, remedy) if enough < np.inf else conflict)

        problem = copy(self)
        problem.least = least.astype(int)
        problem.most = problem.least + more
        problem.price = np.where(problem.most > self.on_hand, price, 0)
        problem.budget = budget
        return problem

    def failure(self, is_proven: bool, argument: str) -> InputError:
        """The error for a search that found no plan, although the sums allowed one."""
        utilization = self._least_load / self.on_hand.clip(1)
        busiest = np.argsort(-utilization)[: np.count_nonzero(utilization)][:_LOADS_SHOWN]
        loads = f" At the busiest types, {self._describe_loads(busiest)}." if len(busiest) else ""
        loosen = (
            Change("increase", argument, purpose="to allow more machines"),
            Change("increase", "max_size", purpose="to allow larger cells"),
            _MORE_CAPACITY,
        )
        if is_proven:
            fact = (
                "The work does not fit the capacities in cells of these sizes, with each part on "
                f"one route and each operation whole in one cell.{loads}"
            )
            return _no_plan(fact, *loosen)
        fact = f"No plan was found in time, though one may well exist.{loads}"
        return NotFoundError(Message(fact, *CUT_SHORT.remedies, *loosen))

    def _describe_loads(self, types: Ints) -> str:
        """Clauses on how many machines these types need."""
        at_least = "at least " if len(self.choices) > 1 else ""
        clauses = []
        for each in types[:_LOADS_SHOWN]:
            capacity = self.capacity[each]
            time = float(f"{self._least_load[each] * capacity:.12g}")  # without rounding errors
            clauses.append(
                f"the load of {self.shop.machines[each]!r}, {at_least}{amount(time)}, needs "
                f"{counted(self.needed[each], 'machine')} at {amount(capacity)} each "
                f"({self.on_hand[each]} on hand)"
            )
        if len(types) > _LOADS_SHOWN:
            clauses.append(f"the same goes for {counted(len(types) - _LOADS_SHOWN, 'more type')}")
        return "; ".join(clauses)

    # Placements

    @property
    def relative_price(self) -> Floats:
        """Each price as a share of the highest. These break ties between plans."""
        return self.price / (self.price.max() or 1) + _LEAST_OUTLAY

    @property
    def cheapest(self) -> int:
        """The type to buy when a cell only has to reach its smallest size."""
        return int(np.where(self.most > self.least, self.price, np.inf).argmin())

    def outlay(self, placements: np.ndarray) -> Any:
        """What one placement buys, or each of many, at the relative prices."""
        bought = placements.sum(axis=1).T - self.on_hand
        return np.round(bought @ self.relative_price, _OUTLAY_DECIMALS)

    def allows(self, placements: np.ndarray) -> Bools:
        """Which placements keep to the counts, the cell sizes and the budget."""
        count = placements.sum(axis=1, dtype=np.int32).T
        size = placements.sum(axis=0, dtype=np.int32)
        allowed = ((count >= self.least) & (count <= self.most)).all(axis=-1)
        allowed &= ((size >= self.min_size) & (size <= self.max_size)).all(axis=0)
        allowed &= placements.min(axis=(0, 1)) >= 0
        return allowed & ((count - self.on_hand) @ self.price <= self.budget * (1 + SLACK))

    def filled(self, machines: Ints) -> Ints:
        """The placement with the machines that it lacks, each put in the smallest cell."""
        machines = machines.copy()
        size = machines.sum(axis=0)
        lacking = (self.least - machines.sum(axis=1)).clip(0)
        empty_places = (self.min_size - size).clip(0).sum()
        lacking[self.cheapest] += max(empty_places - lacking.sum(), 0)
        for machine_type in np.repeat(np.arange(self.n_types), lacking):
            machines[machine_type, size.argmin()] += 1
            size[size.argmin()] += 1
        return machines

    def resized(self, machines: Ints) -> Ints:
        """The placement with machines moved from large cells to small ones until the sizes fit."""
        machines = machines.copy()
        size = machines.sum(axis=0)
        while size.max() > self.max_size or size.min() < self.min_size < size.max():
            ends = [size.argmax(), size.argmin()]
            machines[machines[:, ends[0]].argmax(), ends] += -1, 1
            size[ends] += -1, 1
        return self.filled(machines)

    # Moves and loads

    def free_moves(self, placements: np.ndarray) -> Floats:
        """The moves of each placement if capacities are ignored."""
        return self.mask_moves(np.bitwise_or.reduce((placements > 0) * self.bits[:, None], axis=1))

    def mask_moves(self, masks: np.ndarray) -> Floats:
        """The same from masks: types × placements, with a bit for each cell that has the type.

        A part does best to stay for as long as any one cell can do all its operations. The cells
        that still can are a running AND of the masks. When none is left, the part moves.
        """
        changes = np.zeros((len(self.owner), masks.shape[1]), np.min_scalar_type(len(self.steps)))
        serving = masks[self.type[self.steps[0]]]
        for step in self.steps[1:]:
            offered = masks[self.type[step]]
            serving = serving[: len(offered)] & offered
            must_move = (serving == 0).view(np.uint8)
            changes[: len(offered)] += must_move
            serving |= offered * must_move
        return self.quantity @ changes[self.choices].min(axis=0).astype(float)

    def moves(self, cell: Ints) -> Any:
        """The moves when the operations are done in these cells, for one placement or for many."""
        return self.amount @ (cell[self.source] != cell[self.target])

    def loads(self, cell: Ints) -> Floats:
        """Types × cells × placements: the load in machines, from operations × placements."""
        n_placements = cell.shape[1]
        shape = (self.n_types, self.n_cells + 1, n_placements)  # with a first column for cell -1
        index = (self.type[:, None] * shape[1] + cell + 1) * n_placements + np.arange(n_placements)
        sums = sums_by(index.ravel(), np.repeat(self.load, n_placements), math.prod(shape))
        return sums.reshape(shape)[:, 1:]

    def station_loads(self, cell: Ints) -> Floats:
        """Types × cells: the load, for one placement."""
        return self.loads(cell[:, None])[..., 0]

    def routes_taken(self, cell: Ints) -> Ints:
        """1 × parts: each part's route that has a cell, or else its first that needs none."""
        merit = np.zeros(len(self.owner))
        merit[self.route] = np.where(cell < 0, -1, 1)
        return np.take_along_axis(self.choices, merit[self.choices].argmax(axis=0)[None], axis=0)

    def checked(self, machines: Ints, cell: Ints) -> Candidate:
        """The candidate with this placement and these cells, checked against every limit."""
        is_overloaded = (self.station_loads(cell) > machines * (1 + SLACK)).any()
        lacks_machine = ((machines[self.type, cell] < 1) & (cell >= 0)).any()
        if is_overloaded or lacks_machine or not self.allows(machines):
            return Candidate(machines, cell)
        return Candidate(machines, cell, self.moves(cell), self.outlay(machines))

    def traffic(self, counts: Bools) -> Floats:
        """Types × types: the moves between them, both ways, for the operations that count."""
        ends = self.type[self.source], self.type[self.target]
        flow = table_of_sums((self.n_types, self.n_types), *ends, self.amount * counts[self.target])
        np.fill_diagonal(flow, 0)
        return flow + flow.T

    # To and from a layout

    def layout(self, found: Candidate) -> Layout:
        """The candidate as a layout, with its cells numbered by their first machine."""
        order = np.argsort((found.machines > 0).argmax(axis=0), kind="stable")
        shared = counts_of(self.shop) * self.is_shared
        standing = np.column_stack([shared, found.machines[:, order]])
        route = self._route_number[self.shop.routes.route]
        is_taken = np.isin(route, self.routes_taken(found.cell))
        cells = np.zeros(len(is_taken), int)
        cells[self._rows] = np.argsort(order)[found.cell[self._operation_of_row]] + 1
        return Layout(self.shop, standing, self.is_shared, np.where(is_taken, cells, NOT_TAKEN))

    def own_cells(self, operation_cell: Ints) -> Ints:
        """The cells of a layout's operations as a candidate holds them."""
        cell = np.zeros_like(self.type)
        cell[self._operation_of_row] = np.maximum(operation_cell[self._rows] - 1, -1)
        return cell


def problem_of(shop: Shop, n_cells: int, min_size: int, max_size: int | None) -> PlanProblem:
    """The problem without a budget, unless it is empty or too large."""
    whole_number(n_cells, "n_cells", 1, MAX_MACHINES)
    sizes = read_sizes(n_cells, min_size, max_size, MAX_MACHINES)
    is_shared = shared_mask(shop)
    if is_shared[shop.arrays.machine].all():
        raise InputError(
            "Every operation is done on a shared or outside machine, so no work is left for cells.",
            "Take those roles from some machines in the machine table.",
        )
    n_machines = max(counts_of(shop)[~is_shared].sum(), sizes.n_cells * sizes.min_size)
    size = sizes.n_cells * np.count_nonzero(~is_shared[shop.routes.machine])
    if n_machines > MAX_MACHINES or size > _LARGEST_SIZE:
        raise InputError(
            f"A plan can have up to {MAX_MACHINES:,} machines and {_LARGEST_SIZE:,} operations × "
            f"cells, but this one has {n_machines:,} and {size:,}.",
            Change("reduce", "n_cells"),
            "If that is not enough, split the plant into areas.",
        )
    return PlanProblem(shop, is_shared, sizes._replace(max_size=min(sizes.max_size, MAX_MACHINES)))


def _no_plan(reason: str, *remedies: Remedy) -> InputError:
    return InputError(Message(reason, *remedies).after("No plan exists. "))
