"""The plan: where the machines stand, what to buy, and where each operation is done."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from os import PathLike
from types import MappingProxyType
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...compare.optimal.clock import CUT_SHORT
from ...compare.optimal.precision import TOO_WIDE
from ...display import Summarized, Summary
from ...files.design_workbook import design_sheets
from ...files.writing import Sheet, frame_sheet, write_xlsx
from ...messages import Message
from ...method.design import Design, build_design
from ...shop.operations import Floats, Ints
from ...shop.shop import Shop
from ...wording import counted, listing
from . import telling
from .model import Model, Solution
from .payback import AT_MOST, by_half, payback_table, with_certainty
from .request import Request, by_type, read_move_cost, read_numbers
from .savings import Alternatives, TotalSaving, plans_without_each
from .solving import Bounded
from .stations import (
    StationShop,
    Traffic,
    border_moves,
    idle_stations,
    operations_table,
    station_loads,
    station_shop,
    traffic_of,
)
from .wording import places, with_count

_CELLS_SHOWN = 12  # in a summary
_MACHINES_SHOWN = 12  # for each of those cells
_PARTS_SHOWN = 4
_NOTES_WIDTH = 130  # letters, in the workbook
_JUDGING_SHARE = 0.3  # judging several purchases may take this share of the plan's time limit
_LEAST_JUDGING_SECONDS = 3  # or this long, if that is more


class Outcome(NamedTuple):
    """How a search for a plan ended."""

    model: Model
    found: Solution
    bound: float
    without_buying: Bounded  # the best plan found that buys nothing, or NO_PLAN
    was_cut_short: bool
    seconds: float  # that it was allowed


@dataclass(frozen=True, eq=False, repr=False)
class Plan(Summarized):
    """Machines in cells, with purchases, routes and loads. Immutable.

    Attributes:
        shop: The shop that was planned.
        design: The cells as a plain design. A machine type that stands in two cells is two machines
            there, like "Saw #1" and "Saw #2". The shared machines are left out of it.
        station_shop: The same machines and routings, with the shared machines.
        extra: What could be spent.
        bound: No plan within the limits has fewer moves than this.
        proven: Whether the moves meet that bound.
        saved: How many fewer moves there are than in the best plan found that buys nothing. It is
            None if no such plan was found. `total_saving` says whether it is proven.
    """

    shop: Shop
    design: Design
    station_shop: StationShop
    extra: float
    bound: float
    proven: bool
    saved: float | None
    _request: Request
    _outcome: Outcome
    _machines: Ints  # all the shop's types × cells
    _cell: Ints  # of each of the shop's operations: see `Scope.whole_cells`

    @property
    def moves(self) -> float:
        """Σ quantity × changes of cell, also those by way of a shared machine. See `traffic`."""
        return self.design.moves or 0

    @cached_property
    def traffic(self) -> Traffic:
        """All the plant's moves: inside cells, between them, and to or among shared machines."""
        return traffic_of(self.shop, self.operations, self.shared)

    @property
    def shared(self) -> tuple[str, ...]:
        """The machines with the role "shared" or "outside", which stand in no cell."""
        return self._request.scope.shared

    @property
    def priced(self) -> bool:
        """Whether `extra` and `spent` are money, and not a number of machines."""
        return self._request.prices is not None

    @property
    def settings(self) -> dict[str, Any]:
        """The limits and the seed that the plan was made with."""
        return self.design.settings

    @property
    def machines(self) -> pd.DataFrame:
        """Machine types × cells: how many stand there."""
        return self._frame(self._machines)

    @property
    def operations(self) -> pd.DataFrame:
        """Each operation of the routes taken: part, alternative, step, machine and cell.

        An operation on a shared machine has cell 0.
        """
        return operations_table(self.shop, self._cell)

    @property
    def loads(self) -> pd.DataFrame | None:
        """Machine types × cells: the load, set-ups included. None without times."""
        if self.shop.operation_loads is None:
            return None
        return self._frame(self._loads[:, 1:])

    @property
    def stations(self) -> pd.DataFrame:
        """A row for each machine type in each cell, and then for each shared one as cell 0.

        The columns are cell, machine and count, and with times also load, capacity and utilization.
        """
        table = _stations_of(self.shop, self._machines)
        if self.shop.operation_loads is None:
            return table
        machine_type = pd.Index(self.shop.machines).get_indexer(table["machine"])
        capacity = by_type(self.shop, self._request.capacities, np.nan)
        table["load"] = self._loads[machine_type, table["cell"]]
        table["capacity"] = table["count"] * capacity[machine_type]
        table["utilization"] = table["load"] / table["capacity"]
        return table

    @property
    def station_labels(self) -> list[str]:
        """A label for each row of `stations`, like "Saw" or "Saw (2 machines)"."""
        rows = self.stations[["machine", "count"]].to_numpy()
        return [with_count(name, count) for name, count in rows]

    @property
    def bought(self) -> Mapping[str, int]:
        """How many machines of each type to buy. Other types are left out."""
        more = self.machines.sum(axis=1) - list(self.shop.counts.values())
        return MappingProxyType(more[more > 0].to_dict())

    @property
    def spent(self) -> float:
        """How much of `extra` the purchases take: money, or without prices a number of machines."""
        prices = self._request.prices
        if prices is None:
            return sum(self.bought.values())
        return sum(count * prices[name] for name, count in self.bought.items())

    @property
    def purchases(self) -> pd.DataFrame:
        """Each machine type to buy: how many, at what cost, and the cells where it then stands."""
        prices = self._request.prices or {}
        machines = self.machines
        rows = []
        for name, count in self.bought.items():
            cost = count * prices.get(name, np.nan)
            rows.append((name, self.shop.counts[name], count, cost, places(machines.loc[name])))
        table = pd.DataFrame(rows, columns=["machine", "on hand", "buy", "cost", "stands in"])
        return table if self.priced else table.drop(columns="cost")

    def payback(
        self, move_cost: float | None = None, prices: Mapping[Any, float] | None = None
    ) -> pd.DataFrame:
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
        request = self._request
        known = {**(request.prices or {}), **read_numbers(self.shop, prices, "prices")}
        bought = self.bought
        others = self._alternatives.plans
        saved = [self._saved_by_purchase(other.best) for other in others]
        table = payback_table(
            self.shop,
            self._cell,
            list(bought),
            saved=by_half(np.reshape(saved, (len(bought), len(self.shop.parts)))),
            prices=np.array([count * known.get(name, np.nan) for name, count in bought.items()]),
            capacities=request.capacities,
            move_cost=request.move_cost if move_cost is None else read_move_cost(move_cost),
        )
        table = with_certainty(table, [self._is_proven(other) for other in others])
        table.insert(0, "machine", list(bought))
        table.insert(1, "buy", list(bought.values()))
        return table

    @property
    def total_saving(self) -> TotalSaving:
        """What all the purchases save together: `moves`, `money`, and whether that is `proven`."""
        other = self._outcome.without_buying
        if not other.best.exists:
            return TotalSaving(np.nan, np.nan, proven=False)
        moves = self.shop.arrays.total(self._saved_against(other.best).sum())
        move_cost = self._request.move_cost
        money = np.nan if move_cost is None else moves * move_cost
        return TotalSaving(moves, money, proven=moves <= 0 or self._is_proven(other))

    @property
    def advice(self) -> list[str]:
        """What to buy, where it goes and what it saves, in sentences."""
        if not self.bought:
            return telling.buying_nothing(self._request, self.extra, self.proven)
        payback = self.payback()
        notes = [*telling.buying(self.purchases, payback), *self._filler_notes()]
        if self.priced:
            notes.append(telling.spending(self.spent, self.extra))
        notes.append(self._total_saving_note())
        notes += telling.judging(payback, self._alternatives.was_cut_short)
        if (payback["saving is"] == AT_MOST).any() or self._is_total_unproven():
            notes.append(telling.UPPER_LIMIT)
        return notes + telling.payback_basis(payback)

    @property
    def notes(self) -> tuple[str, ...]:
        """What to do, what to look out for, and whether the plan is proven best."""
        notes = [*self.advice, *telling.cautions(self._request, self._cell, self.stations)]
        if self.shared:
            notes += telling.sharing(self.moves, self.traffic)
        if self.proven:
            return (*notes, Message("Proven: no plan within these limits has fewer moves."))
        if self._outcome.was_cut_short:
            notes.append(CUT_SHORT)
        if not self._request.work.exact.step:
            notes.append(TOO_WIDE)
        return (*notes, telling.unproven(self.bound))

    def to_excel(self, path: str | PathLike[str]) -> None:
        """Save a workbook to pass on. `read_design` opens the plan's design from it.

        Args:
            path: The xlsx file to write.
        """
        write_xlsx(path, self.sheets())

    def sheets(self) -> list[Sheet]:
        """What `to_excel` writes: the plan's own sheets, and then those of its design."""
        has_split_types = len(self.station_shop.type) > len(self.shop.machines)
        remarks = telling.about_design_sheets(has_split_types, self.shared)
        notes = pd.DataFrame({self._headline(): [*self.notes, *remarks]})
        tables = {
            "Placement": self.machines.add_prefix("cell ").reset_index(),
            "Purchases": self.purchases,
        }
        if self.shared:
            counts = self.shop.counts
            shared = {name: counts[name] for name in self.shared}
            tables["Placement"]["shared"] = [shared.get(name, 0) for name in self.shop.machines]
        if self.bought:
            tables["Payback"] = self.payback().replace(np.inf, "never")
        tables["Plan operations"] = self.operations
        if self.shop.operation_loads is not None:
            tables["Loads"] = self.stations
        return [
            frame_sheet("Plan", notes)._replace(widths=[_NOTES_WIDTH]),
            *(frame_sheet(title, table) for title, table in tables.items()),
            *design_sheets(self.design),
        ]

    def outline(self) -> Summary:
        labels = pd.Series(self.station_labels).groupby(self.stations["cell"]).agg(list)
        families = self.design.families
        rows = []
        for cell, family in enumerate(families[:_CELLS_SHOWN], 1):
            parts = listing(family, _PARTS_SHOWN) or "none"
            rows.append((str(cell), listing(labels[cell], _MACHINES_SHOWN), parts))
        if len(families) > _CELLS_SHOWN:
            rows.append(("...", f"{len(families) - _CELLS_SHOWN:,} more", ""))
        if self.shared:
            rows.append(("shared", listing(labels[0], _MACHINES_SHOWN), ""))
        return Summary(self._headline(), ("cell", "machines", "parts"), rows, self.notes)

    def _headline(self) -> str:
        return (
            f"Plan: {counted(self.design.n_cells, 'cell')}, "
            f"{counted(self._machines.sum(), 'machine')} ({sum(self.bought.values())} to buy), "
            f"{counted(self.moves, 'inter-cell move')}"
        )

    @cached_property
    def _loads(self) -> Floats:
        return station_loads(self.shop, self._cell, self.design.n_cells)

    @cached_property
    def _alternatives(self) -> Alternatives:
        outcome = self._outcome
        seconds = max(_JUDGING_SHARE * outcome.seconds, _LEAST_JUDGING_SECONDS)
        return plans_without_each(outcome.model, outcome.found, outcome.without_buying, seconds)

    def _is_proven(self, other: Bounded) -> bool:
        """Whether a plan that this one is compared with is the best of its kind."""
        _, is_proven = self._request.work.exact.settled(other.bound, other.best.moves)
        return is_proven

    def _is_total_unproven(self) -> bool:
        return self.saved is not None and not self.total_saving.proven

    def _saved_by_purchase(self, without_it: Solution) -> Floats:
        """Each part's saving against the better of this other plan and buying nothing at all."""
        if not without_it.exists:
            return np.full(len(self.shop.parts), np.nan)
        others = [without_it, self._outcome.without_buying.best]
        savings = [self._saved_against(other) for other in others if other.exists]
        return min(savings, key=np.sum)

    def _saved_against(self, other: Solution) -> Floats:
        """How many fewer moves across the border of a cell each part makes than in another plan."""
        there = border_moves(self.shop, _whole_cells(self._request, other.cell), self.shared)
        return there - border_moves(self.shop, self._cell, self.shared)

    def _total_saving_note(self) -> Message:
        if self.saved is None:
            return telling.NEEDS_BUYING
        return telling.saving(self.moves, self.saved, self.total_saving, self.traffic.total)

    def _filler_notes(self) -> list[str]:
        sizes = self.machines.sum()
        smallest_cells = sizes.index[sizes == self._request.sizes.min_size]
        idle = idle_stations(self.shop, self._cell, self.stations)
        return telling.filling(idle, list(self.bought), smallest_cells)

    def _frame(self, values: Ints | Floats) -> pd.DataFrame:
        machines = pd.Index(self.shop.machines, name="machine")
        cells = pd.RangeIndex(1, values.shape[1] + 1, name="cell")
        return pd.DataFrame(values.copy(), machines, cells)


def build_plan(request: Request, outcome: Outcome, settings: Mapping[str, Any]) -> Plan:
    """The plan for the outcome of a search. `settings` are the arguments to record."""
    scope = request.scope
    shop = scope.whole
    found = outcome.found
    machines = scope.whole_placement(found.machines)
    cell = _whole_cells(request, found.cell)
    split = station_shop(shop, operations_table(shop, cell), _stations_of(shop, machines))

    label = split.cell[split.cell > 0]
    in_cells = split.shop.without(scope.shared) if scope.shared else split.shop
    settings = {"n_cells": request.sizes.n_cells, **settings, "assign": "consecutive"}
    design = build_design(in_cells, "plan_cells", label, settings=settings)

    # The design numbers its cells by their first machine, and the plan's tables follow it.
    old_numbers = pd.unique(label)
    new_number = np.argsort([0, *old_numbers])
    bound, proven = request.work.exact.settled(outcome.bound, found.moves)
    saved = None
    if outcome.without_buying.best.exists:
        saved = shop.arrays.total(outcome.without_buying.best.moves - found.moves)
    return Plan(
        shop=shop,
        design=design,
        station_shop=split._replace(cell=new_number[split.cell]),
        extra=settings["extra"],
        bound=(design.moves or 0) if proven else bound,
        proven=proven,
        saved=saved,
        _request=request,
        _outcome=outcome,
        _machines=machines[:, old_numbers - 1],
        _cell=np.where(cell > 0, new_number[cell], cell),
    )


def _whole_cells(request: Request, cell: Ints) -> Ints:
    """The cells of a solution's operations, as those of the whole shop's operations."""
    return request.scope.whole_cells(cell[request.work.position])


def _stations_of(shop: Shop, machines: Ints) -> pd.DataFrame:
    """The cell, machine and count of each station. A type that is in no cell comes last."""
    on_hand = np.array(list(shop.counts.values()))
    in_no_cell = np.where(machines.any(axis=1), 0, on_hand)
    counts = np.column_stack([machines, in_no_cell])
    column, machine_type = np.nonzero(counts.T)
    return pd.DataFrame(
        {
            "cell": np.where(column < machines.shape[1], column + 1, 0),
            "machine": np.array(shop.machines, dtype=object)[machine_type],
            "count": counts[machine_type, column],
        }
    )
