"""`break_even`: today's lead time beside the cells', and what it takes for the cells to win."""

import math
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np
import pandas as pd

from ...display import Summarized, Summary
from ...errors import InputError
from ...messages import Change, Message
from ...wording import counted
from .layouts import Cells, networks_to_compare, read_conditions
from .network import Factors, Network
from .search import SAME, Point, first_win, with_best_lots, with_lots_kept
from .stations import overload_fact, overloads, rounded
from .times import CAVEAT, COMPONENTS, LeadTimes, data_notes, lead_times_of

# The curve has a point for every 5% of cut in set-up, and one at each break-even.
CURVE_POINTS = 21


@dataclass(frozen=True, eq=False, repr=False)
class BreakEven(Summarized):
    """Today's layout against the cells. Immutable.

    Attributes:
        today: The lead times with each machine type pooled in one department.
        cells: Those of the cells with today's set-ups and lots, or None if they are overloaded.
        lots_kept: The smallest cut in set-up at which the cells are as fast as `today`, or None
            if they never are. It has a `cut`, a `setup_factor`, a `lot_factor` and a `lead_time`.
        lots_shrinking: The same when lots shrink to their best size. Today's layout could use
            smaller lots too, so here the cells must be as fast as `today_best_lots`.
        today_best_lots: The best that today's layout can do by shrinking the same parts' lots.
    """

    today: LeadTimes
    cells: LeadTimes | None
    lots_kept: Point | None
    lots_shrinking: Point | None
    today_best_lots: Point
    _network: Network  # of the cells

    @property
    def verdict(self) -> str:
        """The cells, with today's set-ups and lots: "faster", "same", "slower" or "overloaded"."""
        if self.cells is None:
            return "overloaded"
        if math.isclose(self.cells.mean, self.today.mean, rel_tol=SAME):
            return "same"
        return "faster" if self.cells.mean < self.today.mean else "slower"

    @property
    def headline(self) -> str:
        """The verdict in one sentence."""
        today = rounded(self.today.mean)
        opening = "With today's set-ups and lots, the cells"
        if self.cells is None:
            return f"{opening} cannot do all the work. Today's mean lead time is {today}."
        if self.verdict == "same":
            return f"{opening} have the same mean lead time as today, {today}."
        return (
            f"{opening} are {self.verdict}: their mean lead time is {rounded(self.cells.mean)}, "
            f"against {today} today."
        )

    @property
    def condition(self) -> str:
        """What it takes for the cells to be as fast as today, in one sentence."""
        kept = self.lots_kept
        shrinking = self.lots_shrinking
        if kept and kept.cut == 0:
            return "The cells need no cut in set-up to match today."
        ways = []
        if kept:
            ways.append(f"by {percent_cut(kept)} with lots as they are")
        if shrinking and shrinking.lot_factor < 1 and (kept is None or shrinking.cut < kept.cut):
            ways.append(f"by {percent_cut(shrinking)} with {_lots(shrinking)}")
        if not ways:
            return "No cut in set-up makes the cells as fast as today."
        return f"To match today's lead time, cut the cells' set-ups {', or '.join(ways)}."

    @property
    def can_cut_set_ups(self) -> bool:
        """Whether the parts that the cells own have any set-up time."""
        network = self._network
        return bool(network.setup[network.owned[network.part]].any())

    @property
    def overloads(self) -> pd.DataFrame:
        """The stations that the cells overload: cell, machine, count, load, utilization, needed."""
        return overloads(self._network, Factors())

    @property
    def table(self) -> pd.DataFrame:
        """The split of the mean lead time, the mean itself and the work in process, side by side.

        The columns are "today" and "cells". The second is NaN if the cells are overloaded.
        """
        table = pd.DataFrame(
            np.nan, [*COMPONENTS, "lead time", "lots in process"], ["today", "cells"]
        )
        for name, times in (("today", self.today), ("cells", self.cells)):
            if times is not None:
                table[name] = [*times.split, times.mean, times.wip]
        return table

    @property
    def curve(self) -> pd.DataFrame:
        """The cells' mean lead time for each `cut` in set-up. It is NaN where they are overloaded.

        The columns are `lots_kept`, `lots_shrinking`, and the `lot_factor` that the latter uses.
        """
        return self._curve.copy()

    @property
    def findings(self) -> tuple[Message, ...]:
        """Any overload, and then the break-even with lots kept and with lots shrinking."""
        facts = []
        if self.cells is None:
            facts.append(overload_fact(self._network, Factors()))
        if not self._network.owned.any():
            facts.append("No cell owns a part, so the cells allow no shorter set-ups or lots.")
        elif not self.can_cut_set_ups:
            facts.append("The parts that the cells own have no set-up times, so none can be cut.")
        elif self._needs_no_cut():
            facts.append(self.condition)
            facts.append(self._finding_with_set_ups_halved())
        else:
            facts.append(self._finding_with_lots_kept())
            facts.append(self._finding_with_lots_shrinking())
        return tuple(map(Message, facts))

    @property
    def notes(self) -> tuple[Message, ...]:
        """The findings, and then what a reader should know before trusting them."""
        notes = [*self.findings, *self._fairness_notes()]
        notes += (self.cells or self.today).nearly_full()
        return (*notes, *data_notes(self._network), CAVEAT)

    def outline(self) -> Summary:
        table = self.table.map(lambda value: "" if math.isnan(value) else rounded(value))
        if self.cells is None:
            table.loc["lead time", "cells"] = "overloaded"
        return Summary(self.headline, ("", *table.columns), list(table.itertuples()), self.notes)

    def _needs_no_cut(self) -> bool:
        return all(point and point.cut == 0 for point in (self.lots_kept, self.lots_shrinking))

    def _finding_with_set_ups_halved(self) -> str:
        """What there is to gain, for cells that have no break-even to reach."""
        kept = with_lots_kept(self._network, 0.5)
        best = with_best_lots(self._network, 0.5)
        finding = (
            "If the set-ups of their own parts were halved, the lead time would be "
            f"{rounded(kept.lead_time)}"
        )
        if best.lot_factor == 1:
            return f"{finding}."
        return f"{finding} with lots kept, and {rounded(best.lead_time)} with {_lots(best)}."

    def _finding_with_lots_kept(self) -> str:
        point = self.lots_kept
        if point is None:
            return "If lots are kept, the cells never win, even with no set-up at all."
        if point.cut == 0:
            return "If lots are kept, the cells need no cut in set-up to match today."
        return f"If lots are kept, the cells win once {_set_ups_fall(point)}."

    def _finding_with_lots_shrinking(self) -> str:
        point = self.lots_shrinking
        if point is None:
            finding = "If lots shrink too, the cells never win, even with no set-up at all."
        elif point.cut == 0 and point.lot_factor == 1:
            finding = "Smaller lots do not help the cells unless set-ups fall too."
        elif point.cut == 0:
            finding = f"If lots shrink too, the cells need no cut in set-up, with {_lots(point)}."
        else:
            finding = (
                f"If lots shrink too, the cells win once {_set_ups_fall(point)}, "
                f"with {_lots(point)}."
            )
        best = self.today_best_lots
        if best.lot_factor == 1:
            return finding
        return (
            f"{finding} Here the lead time to beat is {rounded(best.lead_time)}, which today's "
            f"layout could reach with {_lots(best)}."
        )

    def _fairness_notes(self) -> list[Message]:
        """Notes on what the cells are, or are not, given credit for."""
        stations = self._network.stations
        notes = []
        bought = stations["count"].sum() - self.today.stations["count"].sum()
        if bought > 0:
            fact = (
                f"The cells have {counted(bought, 'machine')} more than today. Buying the same "
                "would shorten today's queues too."
            )
            notes.append(Message(fact))
        if stations["machine"].is_unique:
            fact = "No machine type is divided between cells, so the cells lose no pooling."
            notes.append(Message(fact))
        if self._network.conditions.move_time == 0 and self._network.shop.moves:
            fact = "Moves are taken to need no time, so the cells gain nothing by saving them."
            notes.append(Message(fact, Change("set", "move_time", purpose="to count them")))
        return notes

    @cached_property
    def _curve(self) -> pd.DataFrame:
        break_evens = [point.cut for point in (self.lots_kept, self.lots_shrinking) if point]
        cuts = np.union1d(np.linspace(0, 1, CURVE_POINTS).round(12), break_evens)
        best = [with_best_lots(self._network, 1 - cut) for cut in cuts]
        columns = {
            "lots_kept": [with_lots_kept(self._network, 1 - cut).lead_time for cut in cuts],
            "lots_shrinking": [point.lead_time for point in best],
            "lot_factor": [point.lot_factor for point in best],
        }
        table = pd.DataFrame(columns, pd.Index(cuts, name="cut"))
        table.loc[table["lots_kept"] == math.inf] = np.nan
        return table


def break_even(
    cells: Cells, period: float | None = None, variability: float = 1, move_time: float = 0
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
    conditions = read_conditions(cells, period, variability, move_time)
    pooled, in_cells = networks_to_compare(cells, conditions)
    today = lead_times_today(pooled)
    flow = in_cells.flow(Factors())
    today_best_lots = with_best_lots(replace(pooled, owned=in_cells.owned), 1)
    return BreakEven(
        today=today,
        cells=None if flow is None else LeadTimes(in_cells, Factors(), flow),
        lots_kept=first_win(partial(with_lots_kept, in_cells), today.mean),
        lots_shrinking=first_win(partial(with_best_lots, in_cells), today_best_lots.lead_time),
        today_best_lots=today_best_lots,
        _network=in_cells,
    )


def lead_times_today(pooled: Network) -> LeadTimes:
    """Today's lead times. An error says that it is about today, and not about the cells."""
    try:
        return lead_times_of(pooled, Factors())
    except InputError as error:
        raise InputError(error.message.after("Today's layout is already overloaded. ")) from None


def _set_ups_fall(point: Point) -> str:
    return f"the set-ups of their own parts fall by {percent_cut(point)}"


def _lots(point: Point) -> str:
    if point.lot_factor == 1:
        return "lots as they are"
    return f"lots at {rounded(100 * point.lot_factor, 2)}% of their present size"


def percent_cut(point: Point) -> str:
    """The cut in set-up as a percentage. It is rounded up, so that the cut is enough."""
    return f"{math.ceil(100 * point.cut)}%"
