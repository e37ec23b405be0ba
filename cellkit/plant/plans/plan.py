"""The plan: a layout with purchases and a bound, and what each of its purchases saves.

A saving counts the moves across the border of a cell that are no longer made. Trips to shared
machines are such moves, and no purchase for a cell can save them. A *period* is the time in which
the shop's quantities are made, so with yearly quantities a payback is in years.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...arguments import ByName, Record, number
from ...compare.optimal.clock import Clock
from ...display import Summarized, Summary
from ...messages import Notes
from ...method.assignment import assign_parts
from ...method.design import Design
from ...shop.inputs import items_of
from ...shop.names import positions
from ...shop.operations import Floats, Ints
from ...shop.shop import Shop
from ...wording import counted, series
from ..layout import Layout, capacities_of, counts_of, sums_by
from . import summary
from .problem import Candidate, PlanProblem, problem_of
from .search import solve

_JUDGING_SHARE = 0.3  # judging several purchases may take this share of the plan's time limit
_LEAST_HALF_SHARE = 0.2  # a purchase holds if each half of the parts gives this share of its saving
_HALVES_SEED = 0


class Saving(NamedTuple):
    """The moves that a plan saves against another plan, on each half of the parts."""

    first_half: float
    second_half: float
    proven: bool  # whether the other plan is the best of its kind

    @property
    def moves(self) -> float:
        """The saving on all the parts."""
        return self.first_half + self.second_half


class TotalSaving(NamedTuple):
    """What all the purchases of a plan save together, against the best plan found without any."""

    moves: float  # across the border of a cell; NaN if no plan was found that buys nothing
    money: float  # in each period; NaN also if the cost of a move is not known
    proven: bool  # if not, the true saving may be lower


Savings = dict[str, Saving | None]  # by machine type
_UNKNOWN = Saving(np.nan, np.nan, proven=False)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Plan(Layout, Summarized):
    """Machines in cells, with purchases, routes and loads. Immutable.

    Attributes:
        shop: The shop that was planned, with any capacities and prices that were given for it.
        settings: The limits and the seed that the plan was made with.
        priced: Whether `extra` and `spent` are money, and not a number of machines.
        move_cost: The cost of one move, or None.
        bound: No plan within the limits has fewer moves than this.
        proven: Whether the moves meet that bound.
        was_cut_short: Whether the time limit ended some part of the search.
        saved: How many fewer moves there are than in the best plan found that buys nothing. It is
            None if no such plan was found. `total_saving` says whether it is proven.
    """

    settings: Mapping[str, Any]
    priced: bool
    move_cost: float | None
    bound: float
    proven: bool
    was_cut_short: bool
    saved: float | None
    _total: Saving | None  # against the best plan found that buys nothing
    _savings: Savings = field(default_factory=dict)  # see `savings`

    @property
    def extra(self) -> float:
        """What could be spent."""
        return self.settings["extra"]

    @property
    def moves(self) -> float:
        """Σ quantity × changes of cell, also those by way of a shared machine. See `traffic`."""
        return inter_cell_moves(self)

    @property
    def machines(self) -> pd.DataFrame:
        """Machine types × cells: how many stand there."""
        return self._by_type_and_cell(self.standing)

    @property
    def loads(self) -> pd.DataFrame | None:
        """Machine types × cells: the load, set-ups included. None without times."""
        if self.shop.operation_loads is None:
            return None
        return self._by_type_and_cell(self.station_loads)

    @cached_property
    def design(self) -> Design:
        """The cells as a plain design, without the shared machines.

        A machine type that stands in two cells is two machines there, like "Saw #1" and "Saw #2".
        """
        shop = self.station_shop.without(self.shared) if self.shared else self.station_shop
        cell = self.station_index[1][self.station_of_machine]
        cell = cell[cell > 0] - 1
        family = assign_parts(shop.arrays, cell, "consecutive")
        return Design(shop, "plan_cells", cell, family, {**self.settings, "assign": "consecutive"})

    # The purchases

    @property
    def spent(self) -> float:
        """How much of `extra` the purchases take: money, or without prices a number of machines."""
        return sum(self._costs(self.shop.prices) if self.priced else self.bought.values())

    @property
    def purchases(self) -> pd.DataFrame:
        """Each machine type to buy: how many, at what cost, and the cells where it then stands."""
        on_hand = self.shop.counts
        machines = self.machines
        rows = []
        for name, count in self.bought.items():
            places = [f"{n} in cell {cell}" for cell, n in machines.loc[name].items() if n]
            rows.append((name, on_hand[name], count, series(places)))
        table = pd.DataFrame(rows, columns=["machine", "on hand", "buy", "stands in"])
        if self.priced:
            table.insert(3, "cost", self._costs(self.shop.prices))
        return table

    @property
    def total_saving(self) -> TotalSaving:
        """What all the purchases save together: `moves`, `money`, and whether that is `proven`."""
        if self._total is None:
            return TotalSaving(np.nan, np.nan, proven=False)
        moves = self.shop.arrays.total(self._total.moves)
        return TotalSaving(moves, moves * _cost_of_move(self.move_cost), self._total.proven)

    @property
    def savings(self) -> Savings:
        """What each type that is bought saves, or None if no plan was found without it.

        With several types, the cells are planned again without each, once, when this is first used.
        """
        if not self._savings:
            is_lone = len(self.bought) < 2
            found = dict.fromkeys(self.bought, self._total) if is_lone else self._judge_purchases()
            self._savings.update(found)
        return dict(self._savings)

    def payback(self, move_cost: float | None = None, prices: ByName | None = None) -> pd.DataFrame:
        """What each machine type that is bought saves, and how soon it pays back.

        Args:
            move_cost: The cost of moving one piece across the border of a cell. Without it, the
                cost that was given to `plan_cells` is used.
            prices: The price of one machine, by type. These override the plan's own prices.

        Returns:
            A row for each type, with NaN for what cannot be known. The columns are:

            - machine, buy: the type, and how many are bought.
            - saving is: "proven", or "at most" if a better plan may exist without the purchase.
            - moves saved: how many fewer moves cross the border of a cell than in the best plan
              found that makes only the other purchases.
            - first half, second half: the same for each half of the parts, split at random.
            - holds: whether each half gives at least a fifth of the saving.
            - price: the price of those machines together.
            - saving: the moves saved × `move_cost`, in the period of the shop's quantities.
            - payback is: "proven", or "at least" where the saving is "at most".
            - payback: price / saving, as a number of such periods.
            - load, utilization: the type's whole load, and its share of the capacity on hand.

        >>> import cellkit as ck
        >>> plan = ck.plan_cells(ck.example(), 3, 2, 4, extra=1)
        >>> plan.payback(move_cost=2, prices={"2": 5268})[["machine", "saving", "payback"]]
          machine  saving  payback
        0       2  2634.0      2.0
        """
        shop = self.shop
        cost_of_move = _cost_of_move(self.move_cost if move_cost is None else move_cost)
        price = np.array(self._costs({**shop.prices, **by_machine(shop, prices, "prices")}), float)
        savings = [saving or _UNKNOWN for saving in self.savings.values()]
        first, second, is_proven = np.reshape(savings, (-1, 3)).T
        moves = first + second
        money = moves * cost_of_move
        payback = np.divide(price, money, out=price + money + np.inf, where=money > 0)
        types = pd.Index(shop.machines).get_indexer(self.bought)
        load = self.station_loads.sum(axis=1)[types] * (np.nan if self.loads is None else 1)
        offered = (capacities_of(shop) * counts_of(shop))[types]

        def certainty(figures: Floats, limit: str) -> np.ndarray:
            return np.select([np.isnan(figures), is_proven > 0], ["unknown", "proven"], limit)

        columns = {
            "machine": list(self.bought),
            "buy": list(self.bought.values()),
            "saving is": certainty(moves, summary.AT_MOST),
            "moves saved": moves,
            "first half": first,
            "second half": second,
            "holds": (moves > 0) & (np.minimum(first, second) >= _LEAST_HALF_SHARE * moves),
            "price": price,
            "saving": money,
            "payback is": certainty(payback, "at least"),
            "payback": payback,
            "load": load,
            "utilization": np.where(np.isinf(offered), np.nan, load / offered),
        }
        return pd.DataFrame(columns)

    # In words, and as a record

    @property
    def headline(self) -> str:
        """The plan in one line."""
        return (
            f"Plan: {counted(self.n_cells, 'cell')}, {counted(self.sizes.sum(), 'machine')} "
            f"({sum(self.bought.values())} to buy), {counted(self.moves, 'inter-cell move')}"
        )

    @property
    def advice(self) -> list[str]:
        """What to buy, where it goes and what it saves, in sentences."""
        return list(summary.buying(self))

    @property
    def notes(self) -> Notes:
        """What to do, what to look out for, and whether the plan is proven best."""
        return (*self.advice, *summary.cautions(self), *summary.proof(self))

    def outline(self) -> Summary:
        return Summary(self.headline, ("cell", "machines", "parts"), summary.rows(self), self.notes)

    def record(self) -> Record:
        """All that the plan adds to its layout, as plain data for JSON."""
        own = fields(Plan)[len(fields(Layout)) :]
        record = {each.name.lstrip("_"): getattr(self, each.name) for each in own}
        return record | {"savings": self.savings}

    @classmethod
    def restored(cls, layout: Layout, record: Record) -> "Plan":
        """The plan with this layout and this `record`. It never searches."""
        rest = dict(record)
        total = rest.pop("total")
        savings = rest.pop("savings")
        return cls.of(
            layout,
            _total=total and Saving(*total),
            _savings={name: savings[name] and Saving(*savings[name]) for name in layout.bought},
            **rest,
        )

    def _costs(self, prices: ByName) -> list[float]:
        """The price of each purchase, or NaN."""
        return [count * prices.get(name, np.nan) for name, count in self.bought.items()]

    def _by_type_and_cell(self, values: np.ndarray) -> pd.DataFrame:
        machines = pd.Index(self.shop.machines, name="machine")
        cells = pd.RangeIndex(1, self.n_cells + 1, name="cell")
        return pd.DataFrame(values[:, 1:].copy(), machines, cells)

    def _judge_purchases(self) -> Savings:
        """The saving against the best plan found that makes all purchases but one, for each type.

        Purchases can help or replace each other, so their savings need not add up.
        """
        settings = self.settings
        clock = Clock(_JUDGING_SHARE * settings["time_limit"])
        max_size = None if settings["max_size"] == "none" else settings["max_size"]
        problem = problem_of(self.shop, self.n_cells, settings["min_size"], max_size)
        cell = problem.own_cells(self.operation_cell)
        savings: Savings = dict.fromkeys(self.bought)
        for n_done, name in enumerate(savings):
            if clock.expired():
                break
            stage = clock.portion(1 / (len(savings) - n_done))
            machines = self._standing_without(name)
            if fewer := problem.with_only(machines.sum(axis=1)):
                start = Candidate(fewer.resized(machines), cell)
                other = solve(fewer, start, np.random.default_rng(0), stage, proof=True)
                saving = saving_against(self, problem, *other)
                if saving and self._total and self._total.moves < saving.moves:
                    saving = self._total._replace(proven=saving.proven)  # buying nothing is better
                savings[name] = saving
        return savings

    def _standing_without(self, name: str) -> Ints:
        """The placement without the machines that are bought of one type. The idlest ones go."""
        machines = self.standing[:, 1:].copy()
        machine_type = self.shop.machines.index(name)
        own = machines[machine_type]
        for _ in range(self.bought[name]):
            cells = np.flatnonzero(own)
            own[cells[np.argmin(self.station_loads[machine_type, cells + 1] / own[cells])]] -= 1
        return machines


def inter_cell_moves(layout: Layout) -> float:
    """Σ quantity × changes of cell, also those by way of a shared machine."""
    ops = layout.unshared
    is_move = (np.diff(ops.part) == 0) & (np.diff(ops.cell) != 0)
    return layout.shop.arrays.total(ops.quantity[1:] @ is_move)


def saving_against(
    layout: Layout, problem: PlanProblem, other: Candidate, bound: float
) -> Saving | None:
    """What a layout saves against another plan, for whose kind `bound` holds, if it is feasible."""
    if not other.is_feasible:
        return None
    difference = problem.layout(other).part_moves - layout.part_moves
    saved = (difference["between"] + difference["shared"]).to_numpy()
    half = np.random.default_rng(_HALVES_SEED).permutation(len(saved)) % 2
    _, is_proven = problem.exact.settled(bound, other.moves)
    first, second = sums_by(half, saved, 2).tolist()
    return Saving(first, second, bool(is_proven or saved.sum() <= 0))


def by_machine(shop: Shop, given: Any, name: str) -> dict[str, float]:
    """The argument `name`, which gives a number for some of the shop's machines, or is None."""
    if given is None:
        return {}
    values = items_of(given, name, "{'Saw': 100}", "machine")
    positions(values, shop.machines, "machine", name)  # refuses an unknown name
    return {machine: number(value, f"{name}[{machine!r}]") for machine, value in values.items()}


def _cost_of_move(move_cost: Any) -> float:
    return np.nan if move_cost is None else number(move_cost, "move_cost")
