"""The plan: where the machines stand, what to buy, and where each operation is done."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from os import PathLike
from types import MappingProxyType
from typing import Any

import numpy as np
import pandas as pd

from ...design.design import Design, build_design
from ...helpers.display import Summarized, Summary
from ...helpers.wording import amount, counted, listing
from ...optimize.clock import CUT_SHORT
from ...optimize.precision import TOO_WIDE
from ...shop.operations import Floats, Ints
from ...shop.shop import Shop, build_shop
from ...writing.workbook import Sheet, frame_sheet, write_xlsx
from .model import Solution
from .request import Request

_ROWS_SHOWN = 12


@dataclass(frozen=True, eq=False, repr=False)
class Plan(Summarized):
    """Machines in cells, purchases, routes and loads. Immutable. Cells are those of `design`."""

    shop: Shop
    design: Design  # a kind that stands in two cells is two machines here, like "Saw #2"
    extra: float  # what could be spent
    bound: float  # no plan within the limits has fewer moves
    proven: bool  # whether the moves meet that bound
    saved: float | None  # moves, against the best plan found that buys nothing, if there is one
    _request: Request
    _machines: Ints
    _cell: Ints  # of each of the shop's operations, or −1 on a route not taken
    _cut_short: bool

    @property
    def moves(self) -> float:
        """Σ quantity × steps between cells."""
        return self.design.moves or 0

    @property
    def settings(self) -> dict[str, Any]:
        """The limits and the seed that the plan was made with."""
        return self.design.settings

    @property
    def machines(self) -> pd.DataFrame:
        """Kinds × cells: how many stand there."""
        return self._frame(self._machines)

    @property
    def operations(self) -> pd.DataFrame:
        """Each operation of the routes taken: part, alternative, step, machine and cell."""
        table = self.shop.operations[["part", "alternative", "step", "machine"]]
        return table.assign(cell=self._cell + 1)[self._cell >= 0].reset_index(drop=True)

    @property
    def bought(self) -> Mapping[str, int]:
        """How many of each kind to buy. Other kinds are left out."""
        more = self.machines.sum(axis=1) - list(self.shop.counts.values())
        return MappingProxyType(more[more > 0].to_dict())

    @property
    def spent(self) -> float:
        """How much of `extra` the purchases take: money, or without prices a number of machines."""
        return sum(self._price(kind) * count for kind, count in self.bought.items())

    @property
    def loads(self) -> pd.DataFrame | None:
        """Kinds × cells: Σ quantity × time. None without times."""
        routes, loads = self.shop.routes, np.zeros((len(self._machines), self.design.n_cells + 1))
        if routes.time is None:
            return None
        work = self.shop.arrays.quantity[routes.part[routes.route]] * routes.time
        np.add.at(loads, (routes.machine, self._cell), work)
        return self._frame(loads[:, :-1]).map(lambda load: float(f"{load:.14g}"))

    @property
    def stations(self) -> pd.DataFrame:
        """Each kind in each cell: machines, and any load, capacity and utilization."""
        cell, kind = np.nonzero(self._machines.T)
        count, kinds = self._machines[kind, cell], np.array(self.shop.machines, dtype=object)
        table = pd.DataFrame({"cell": cell + 1, "machine": kinds[kind], "count": count})
        if (loads := self.loads) is not None:
            table["load"] = loads.to_numpy()[kind, cell]
            table["capacity"] = pd.Series(count * self._request.capacity[kind]).replace(
                np.inf, np.nan
            )
            table["utilization"] = table["load"] / table["capacity"]
        return table

    @property
    def station_labels(self) -> list[str]:
        """A label for each row of `stations`, like "Saw" or "Saw ×2"."""
        rows = self.stations[["machine", "count"]].to_numpy()
        return [kind + f" ×{count}" * (count > 1) for kind, count in rows]

    @property
    def purchases(self) -> pd.DataFrame:
        """Each kind to buy: how many, at what cost, and the cells where the kind then stands."""
        rows = [
            (kind, self.shop.counts[kind], count, count * self._price(kind), self._where(kind))
            for kind, count in self.bought.items()
        ]
        table = pd.DataFrame(rows, columns=["machine", "on hand", "buy", "cost", "stands in"])
        return table.drop(columns=["cost"] * (self._request.prices is None))

    @property
    def notes(self) -> tuple[str, ...]:
        """What to do, what to look out for, and whether the plan is proven best."""
        notes = [*self.advice, *self._cautions()]
        notes += [CUT_SHORT] * self._cut_short
        if self.proven:
            return (*notes, "Proven: no plan within these limits has fewer moves.")
        notes += [] if self._request.work.exact.step else [TOO_WIDE]
        return (
            *notes,
            f"Not proven best. No plan has fewer than {counted(self.bound, 'move')}, the bound.",
        )

    def to_excel(self, path: str | PathLike[str]) -> None:
        """Save a workbook to pass on. `read_design` opens the plan's design from it."""
        write_xlsx(path, self.sheets())

    def sheets(self) -> list[Sheet]:
        """What `to_excel` writes: the plan's own sheets, and then those of its design."""
        told = pd.DataFrame({self.outline().headline: self.notes})
        tables = {
            "Placement": self.machines.add_prefix("cell ").reset_index(),
            "Purchases": self.purchases,
            "Plan operations": self.operations,
            **({} if self.shop.times is None else {"Loads": self.stations}),
        }
        own = [frame_sheet(title, table) for title, table in tables.items()]
        return [frame_sheet("Plan", told)._replace(widths=[130]), *own, *self.design.sheets()]

    def outline(self) -> Summary:
        labels, families = pd.Series(self.station_labels), self.design.families
        rows = [
            (str(c), listing(list(own), 12), listing(families[c - 1], 4) or "none")
            for c, own in list(labels.groupby(self.stations["cell"]))[:_ROWS_SHOWN]
        ]
        if rest := len(families[_ROWS_SHOWN:]):
            rows.append(("...", f"{rest:,} more", ""))
        headline = (
            f"Plan: {counted(len(families), 'cell')}, {counted(self._machines.sum(), 'machine')} "
            f"({sum(self.bought.values())} to buy), {counted(self.moves, 'inter-cell move')}"
        )
        return Summary(headline, ("cell", "machines", "parts"), rows, self.notes)

    @property
    def advice(self) -> list[str]:
        """What to buy, where it goes and what it saves, in sentences."""
        if not self.bought:
            sure = "saves" if self.proven else "was found to save"
            return [f"Buy nothing: no purchase within the limits {sure} a move."] * (self.extra > 0)
        lines = [
            f"Buy {count} more of {machine_named(kind)}, to have {self._where(kind)}."
            for kind, count in self.bought.items()
        ]
        if rest := lines[_ROWS_SHOWN:]:
            lines[_ROWS_SHOWN:] = [f"Buy {counted(len(rest), 'more kind')}, as the purchases list."]
        if self._request.prices is not None:
            lines.append(f"That costs {amount(self.spent)} of the {amount(self.extra)} to spend.")
        if self.saved is None:
            return [*lines, "Without buying, no plan was found to meet the sizes and capacities."]
        before = self.moves + self.saved
        return [
            *lines,
            f"That saves {counted(self.saved, 'move')} ({self.saved / before:.0%}): the best plan "
            f"found without buying has {amount(before)}.",
        ]

    def _cautions(self) -> list[str]:
        routes, stations, taken = self.shop.routes, self.stations, self._cell >= 0
        notes, others = [], np.setdiff1d(routes.route[taken], np.flatnonzero(routes.is_first))
        if changed := [f"{self.shop.parts[routes.part[r]]} ({routes.names[r]})" for r in others]:
            notes.append(f"Another route for {counted(len(changed), 'part')}: {listing(changed)}.")
        if "load" in stations and stations["utilization"].notna().any():
            top = stations.loc[stations["utilization"].idxmax()]
            notes.append(
                f"The busiest is {machine_named(top['machine'])} in cell {top['cell']}, at "
                f"{top['utilization']:.0%} of its capacity."
            )
        idle, kinds = self._machines > 0, self.shop.machines
        idle[routes.machine[taken], self._cell[taken]] = False
        if names := [f"{machine_named(kinds[i])} in cell {c + 1}" for i, c in np.argwhere(idle)]:
            notes.append(f"No work goes to {listing(names)}.")
        if bare := [str(c) for c, family in enumerate(self.design.families, 1) if not family]:
            notes.append(
                f"No family has its home in cell{'s' * (len(bare) > 1)} {listing(bare)}: parts "
                "only pass through. Try fewer cells, with a larger max_size if they need it."
            )
        return notes

    def _where(self, kind: str) -> str:
        counts = self._machines[self.shop.machines.index(kind)]
        *places, last = (f"{n} in cell {c}" for c, n in enumerate(counts, 1) if n)
        return f"{', '.join(places)} and {last}" if places else last

    def _price(self, kind: str) -> float:
        prices = self._request.prices
        return 1 if prices is None else float(prices[self.shop.machines.index(kind)])

    def _frame(self, values: Ints | Floats) -> pd.DataFrame:
        cells = pd.RangeIndex(1, values.shape[1] + 1, name="cell")
        return pd.DataFrame(values.copy(), pd.Index(self.shop.machines, name="machine"), cells)


def build_plan(
    request: Request, found: Solution, bound: float, before: float, cut_short: bool, **settings: Any
) -> Plan:
    """The plan for a solution. `before` is the moves without buying, which may be infinite."""
    shop, routes, cell = request.shop, request.shop.routes, found.cell[request.work.position]
    kind, home = np.nonzero(found.machines)
    station = np.cumsum(found.machines > 0).reshape(found.machines.shape) - 1
    names, taken = _station_names([shop.machines[i] for i in kind]), cell >= 0
    split = build_shop(
        names,
        shop.parts,
        station[routes.machine, cell][taken],
        routes.part[routes.route][taken],
        shop.arrays.quantity,
        times=None if routes.time is None else routes.time[taken],
        counts=found.machines[kind, home],
    )
    label = pd.Series(home, names)[list(split.machines)].to_numpy()
    settings = {"n_cells": request.n_cells, **settings, "assign": "consecutive"}
    design = build_design(split, "plan_cells", label, settings=settings)
    order = pd.unique(label)  # the design numbers its cells by their first machine
    cell, moves = np.where(taken, np.argsort(order)[cell], -1), design.moves or 0
    bound, proven = request.work.exact.settled(bound, found.moves)
    bound = moves if proven else bound
    saved = None if before == np.inf else shop.arrays.total(before - found.moves)
    rest = request, found.machines[:, order], cell, cut_short and not proven
    return Plan(shop, design, settings["extra"], bound, proven, saved, *rest)


def machine_named(kind: str) -> str:
    """A kind in a sentence, where a bare number would read as a count."""
    return f"machine {kind}" if kind[:1].isdigit() else kind


def _station_names(kinds: list[str]) -> list[str]:
    """The kinds, numbered where one occurs twice, by a mark that no name has."""
    mark, total, seen = " #", Counter(kinds), Counter[str]()
    while any(mark in kind for kind in total):
        mark += "#"
    names = []
    for kind in kinds:
        seen[kind] += 1
        names.append(f"{kind}{mark}{seen[kind]}" if total[kind] > 1 else kind)
    return names
