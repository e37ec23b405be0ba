"""`break_even`: today's lead time beside the cells', and what it takes for the cells to win."""

import math
from collections.abc import Callable
from copy import copy
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.optimize import brentq, minimize_scalar

from ...display import Summarized, Summary
from ...errors import InputError, warn
from ...messages import Call, Change, Message
from ...shop.shop import Shop
from ...wording import Sentences, counted, rounded
from ..layout import Layout, layout_of
from .queues import COMPONENTS, FULL, LeadTimes, Network, estimate

_CURVE_POINTS = 21  # one for every 5% of cut in set-up; each break-even adds one
_SAME = 1e-9  # two lead times count as equal if they differ by less than this share
_SETUP_TOLERANCE = 1e-7  # the break-even's set-up factor is found to within this
_LOT_TOLERANCE = 1e-4  # and the best lots to within this share; the lead time is flat there
_DIVIDING_METHODS = ("plan_cells", "advise")  # their designs have machines such as "Saw #2"


class Point(NamedTuple):
    """Set-ups and lots for the parts that cells own, and the mean lead time that they give."""

    setup_factor: float
    lot_factor: float
    lead_time: float  # infinite if a station is overloaded

    @property
    def cut(self) -> float:
        """The share by which the set-ups have fallen, from 0 to 1."""
        return 1 - self.setup_factor


@dataclass(frozen=True, eq=False, repr=False)
class BreakEven(Summarized):
    """Today's layout against the cells. Immutable.

    Attributes:
        today: The lead times with each machine type pooled in one department.
        lots_kept: The smallest cut in set-up at which the cells are as fast as `today`, or None
            if they never are. It has a `cut`, a `setup_factor`, a `lot_factor` and a `lead_time`.
        lots_shrinking: The same when lots shrink to their best size. Today's layout could use
            smaller lots too, so here the cells must be as fast as `today_best_lots`.
        today_best_lots: The best that today's layout can do by shrinking the same parts' lots.
    """

    today: LeadTimes
    _cells: LeadTimes  # which may be overloaded
    lots_kept: Point | None
    lots_shrinking: Point | None
    today_best_lots: Point

    @property
    def cells(self) -> LeadTimes | None:
        """The cells' lead times with today's set-ups and lots, or None if they are overloaded."""
        return None if self._cells.is_overloaded else self._cells

    @property
    def verdict(self) -> str:
        """The cells, with today's set-ups and lots: "faster", "same", "slower" or "overloaded"."""
        return verdict_on(self._cells, self.today)

    @property
    def headline(self) -> str:
        """The verdict in one sentence."""
        today = estimate(self.today.mean)
        unchanged = "set-ups and lots" if self.can_cut_set_ups else "lots"
        opening = f"With today's {unchanged}, the cells"
        if self.cells is None:
            return f"{opening} cannot do all the work. Today's mean lead time is {today}."
        if self.verdict == "same":
            return f"{opening} have the same mean lead time as today, {today}."
        return (
            f"{opening} are {self.verdict}: their mean lead time is "
            f"{estimate(self.cells.mean)}, against {today} today."
        )

    @property
    def condition(self) -> str:
        """What it takes for the cells to be as fast as today, in one sentence."""
        kept = self.lots_kept
        shrinking = self.lots_shrinking
        if kept and not kept.cut:
            return "The cells match today's lead time as they are."
        if shrinking and not shrinking.cut:
            return f"To match today's lead time, the cells need {_lots(shrinking)}."
        ways = dict.fromkeys(f"by {_percent_cut(way)} with {_lots(way)}" for way in self.ways)
        if ways:
            return f"To match today's lead time, cut the cells' set-ups {', or '.join(ways)}."
        change = "cut in set-up" if self.can_cut_set_ups else "size of lot"
        return f"No {change} makes the cells as fast as today."

    @property
    def ways(self) -> list[Point]:
        """Those of `lots_kept` and `lots_shrinking` at which the cells do win."""
        return list(filter(None, (self.lots_kept, self.lots_shrinking)))

    @property
    def can_cut_set_ups(self) -> bool:
        """Whether the parts that the cells own have any set-up time."""
        network = self._cells.network
        return bool(network.by_part(network.setup)[network.owned].any())

    @property
    def overloads(self) -> pd.DataFrame:
        """The stations that the cells overload: cell, machine, count, load, utilization, needed."""
        return self._cells.overloads

    @property
    def table(self) -> pd.DataFrame:
        """The split of the mean lead time, the mean itself and the work in process, side by side.

        The columns are "today" and "cells". The second is NaN if the cells are overloaded.
        """
        columns = {
            name: [*times.split, times.mean, times.wip] if times else np.nan
            for name, times in (("today", self.today), ("cells", self.cells))
        }
        return pd.DataFrame(columns, [*COMPONENTS, "lead time", "lots in process"])

    @property
    def curve(self) -> pd.DataFrame:
        """The cells' mean lead time for each `cut` in set-up. It is NaN where they are overloaded.

        The columns are `lots_kept`, `lots_shrinking`, and the `lot_factor` that the latter uses.
        """
        return self._curve.copy()

    @property
    def findings(self) -> tuple[Message, ...]:
        """Any overload, and then the break-even with lots kept and with lots shrinking."""
        return tuple(map(Message, self._findings()))

    @property
    def notes(self) -> tuple[Message, ...]:
        """The findings, what the cells get credit for, and what to know before trusting them."""
        network = self._cells.network
        notes = list(self._findings())
        if bought := network.stations["count"].sum() - sum(network.shop.counts.values()):
            notes.append(
                f"The cells have {counted(bought, 'machine')} more than today. Buying the same "
                "would shorten today's queues too."
            )
        if network.stations["machine"].is_unique:
            notes.append("No machine type is divided between cells, so the cells lose no pooling.")
        if network.shop.moves and not network.move_time:
            fact = "Moves are taken to need no time, so the cells gain nothing by saving them."
            notes.append(Message(fact, Change("set", "move_time", purpose="to count them")))
        return tuple(map(Message, [*notes, *(self.cells or self.today).notes]))

    def outline(self) -> Summary:
        table = self.table.map(estimate)
        return Summary(self.headline, ("", *table), list(table.itertuples()), self.notes)

    def _findings(self) -> Sentences:
        if self.cells is None:
            yield self._cells.overload_fact()
        if not self._cells.network.owned.any():
            yield "No cell owns a part, so the cells allow no smaller lots."
        elif self.verdict in ("faster", "same") or not self.can_cut_set_ups:
            yield self.condition
        else:
            yield f"If lots are kept, {outcome(self.lots_kept)}."
            shrinking = self.lots_shrinking
            finding = f"If lots shrink too, {outcome(shrinking)}"
            finding += f", with {_lots(shrinking)}." if shrinking else "."
            best = self.today_best_lots
            if best.lot_factor < 1:
                finding += (
                    f" Here the lead time to beat is {estimate(best.lead_time)}, which "
                    f"today's layout could reach with {_lots(best)}."
                )
            yield finding

    @cached_property
    def _curve(self) -> pd.DataFrame:
        network = self._cells.network
        break_evens = [way.cut for way in self.ways]
        cuts = np.union1d(np.linspace(0, 1, _CURVE_POINTS).round(12), break_evens)
        _, lot_factor, best = np.transpose([_with_best_lots(network, 1 - cut) for cut in cuts])
        kept = [_point(network, 1 - cut).lead_time for cut in cuts]
        columns = {"lots_kept": kept, "lots_shrinking": best, "lot_factor": lot_factor}
        table = pd.DataFrame(columns, pd.Index(cuts, name="cut"))
        table.loc[np.isinf(kept)] = np.nan
        return table


def break_even(
    cells: Any, period: float | None = None, variability: float = 1, move_time: float = 0
) -> BreakEven:
    """Compare the cells' lead time with today's, and find the cut in set-up at which they win.

    Today, each machine type is pooled in one department. Set-ups and lots change only for the
    parts that a cell owns. If only the cells overload a station, the result reports that.

    Args:
        cells: A design, a plan or advice. Its shop is today's layout.
        period: The working time in which the shop's quantities are made, in the unit of its times.
            With None, each machine works for its capacity.
        variability: How much an operation's time varies from lot to lot, as variance / mean².
        move_time: The time for each move of a lot between cells or departments.

    Raises:
        InputError: If the shop has no times, or a station is already overloaded today.
    """
    today, in_cells = today_and_cells(cells, period, variability, move_time)
    pooled = copy(today.network)
    pooled.owned = in_cells.owned
    today_best_lots = _with_best_lots(pooled, 1)
    return BreakEven(
        today,
        LeadTimes(in_cells),
        _first_win(_point, in_cells, today.mean),
        _first_win(_with_best_lots, in_cells, today_best_lots.lead_time),
        today_best_lots,
    )


def today_and_cells(cells: Any, *conditions: Any) -> tuple[LeadTimes, Network]:
    """Today's lead times and the network of the cells, for the arguments of `break_even`."""
    if isinstance(cells, Shop):
        raise InputError(
            "A shop has no cells to compare with today's layout.",
            Call("advise(shop)", "to find some"),
        )
    layout = layout_of(cells)
    if is_divided(layout):
        warn(
            "This design's shop is already divided into stations, so it is not today's layout.",
            "Compare the plan or the advice itself, and not its design.",
        )
    today = LeadTimes(Network(layout_of(layout.shop), *conditions))
    return today.checked("Today's layout is already overloaded. "), Network(layout, *conditions)


def is_divided(layout: Layout) -> bool:
    """Whether the layout comes from the design of a plan or of advice, and not from the whole."""
    return layout.given_design is not None and layout.given_design.method in _DIVIDING_METHODS


def verdict_on(cells: LeadTimes, today: LeadTimes) -> str:
    """Whether the cells are "faster", the "same", "slower" or "overloaded"."""
    if cells.is_overloaded:
        return "overloaded"
    if math.isclose(cells.mean, today.mean, rel_tol=_SAME):
        return "same"
    return "faster" if cells.mean < today.mean else "slower"


def outcome(point: Point | None) -> str:
    """A break-even as part of a sentence."""
    if point is None:
        return "the cells never win, even with no set-up at all"
    if point.cut == 0:
        return "the cells need no cut in set-up"
    return f"the cells win once their set-ups fall by {_percent_cut(point)}"


def _percent_cut(point: Point) -> str:
    """The cut in set-up as a percentage. It is rounded up, so that the cut is enough."""
    return f"{math.ceil(100 * point.cut)}%"


def _lots(point: Point) -> str:
    if point.lot_factor == 1:
        return "lots as they are"
    return f"lots at {rounded(100 * point.lot_factor, 2)}% of their present size"


def _point(network: Network, setup_factor: float, lot_factor: float = 1.0) -> Point:
    return Point(setup_factor, lot_factor, LeadTimes(network, setup_factor, lot_factor).fair_mean)


def _with_best_lots(network: Network, setup_factor: float) -> Point:
    """The lead time when all the owned parts' lots shrink by the one factor that is best."""
    kept = _point(network, setup_factor)
    owned_rate = network.rate * network.owned
    if kept.lead_time == math.inf or not owned_rate.any():  # smaller lots would only add set-ups
        return kept
    # Lots can shrink until the average one is a single piece, or until set-ups fill a station.
    other_work = LeadTimes(network, 0).utilization
    owned_setups = LeadTimes(network, setup_factor).utilization - other_work
    average_lot = np.average(network.shop.lot_sizes, weights=owned_rate)
    smallest = math.log(max(1 / average_lot, *owned_setups / (FULL - other_work)))
    if smallest >= 0:
        return kept

    def at(logarithm: float) -> Point:
        return _point(network, setup_factor, math.exp(logarithm))

    found = minimize_scalar(
        lambda logarithm: -1 / at(logarithm).lead_time,  # which stays finite at an overload
        bounds=(smallest, 0),
        options={"xatol": _LOT_TOLERANCE},
    )
    return min(kept, at(found.x), at(smallest), key=lambda point: point.lead_time)


def _first_win(
    point_at: Callable[[Network, float], Point], network: Network, to_beat: float
) -> Point | None:
    """The smallest cut in set-up at which the cells are as fast as `to_beat`, or None for never."""

    def lead(setup_factor: float) -> float:
        """Above 0 where the cells are ahead. It is -1 at an overload."""
        return to_beat / point_at(network, setup_factor).lead_time - 1 + _SAME

    if lead(1) >= 0:
        return point_at(network, 1)
    if lead(0) < 0:
        return None
    return point_at(network, brentq(lead, 0, 1, xtol=_SETUP_TOLERANCE))
