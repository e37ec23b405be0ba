"""Machines on given spots: the quadratic assignment problem."""

from collections.abc import Mapping
from dataclasses import dataclass
from types import MappingProxyType
from typing import Any

from ...helpers.arguments import whole_number
from ...helpers.display import Summarized, Summary
from ...helpers.wording import amount, counted
from ...optimize.clock import timed
from .breeding import CUT_SHORT, best_spots, travel
from .charts import check_room, read_chart


@dataclass(frozen=True, repr=False)
class Placement(Summarized):
    """Each machine's spot, and how far the work travels. Immutable."""

    _spots: tuple[tuple[str, str], ...]
    distance: float  # Σ flow × the distance from the one machine's spot to the other's
    notes: tuple[str, ...]

    @property
    def spots(self) -> Mapping[str, str]:
        """The name of each machine's spot."""
        return MappingProxyType(dict(self._spots))

    def outline(self) -> Summary:
        rows = list(self._spots)
        rows[30:] = [("...", f"{len(rows) - 30:,} more")] if rows[30:] else []
        machines = counted(len(self._spots), "machine")
        headline = f"Placement: {machines}, distance {amount(self.distance)}"
        return Summary(headline, ("machine", "spot"), rows, self.notes)


def place(
    flow: Any, distances: Any, time_limit: float = 10, seed: int = 0, *, progress: bool = True
) -> Placement:
    """Put each machine of a from-to chart on its own spot, for the least distance found.

    `distances` is a table of spots × spots, from the row's to the column's. There may be more
    spots than machines, and neither table need be symmetric.

    >>> place([[0, 9], [1, 0]], [[0, 5, 8], [5, 0, 4], [8, 2, 0]])
    Placement: 2 machines, distance 22
    machine  spot
    0        2
    1        1
    """
    machines, chart = read_chart(flow, "flow", "machine")
    spots, way = read_chart(distances, "distances", "spot")
    check_room(len(machines), len(spots))
    with timed(time_limit, "Placing", progress) as clock:
        spot = best_spots(chart, way, 10 + len(chart) ** 3 // 50, whole_number(seed, "seed"), clock)
    pairs = tuple((machine, spots[k]) for machine, k in zip(machines, spot, strict=False))
    return Placement(pairs, travel(chart, way, spot), (CUT_SHORT,) * clock.ran_out)
