"""Machines at given locations: the quadratic assignment problem."""

from collections.abc import Mapping
from dataclasses import dataclass
from types import MappingProxyType
from typing import Any

from ...arguments import whole_number
from ...compare.optimal.clock import timed
from ...display import Summarized, Summary
from ...wording import amount, counted
from .breeding import best_placement, travel
from .charts import check_room, read_chart

_FEWEST_ROUNDS = 10  # of breeding
_CUBED_MACHINES_PER_ROUND = 50  # there are machines³ / this more rounds
_MACHINES_SHOWN = 30


@dataclass(frozen=True, repr=False)
class Placement(Summarized):
    """Each machine's location, and how far the work travels. Immutable.

    Attributes:
        distance: Σ flow × the distance from the one machine's location to the other's.
        notes: Whether the time ran out.
    """

    _spots: tuple[tuple[str, str], ...]
    distance: float
    notes: tuple[str, ...]

    @property
    def spots(self) -> Mapping[str, str]:
        """The name of each machine's location."""
        return MappingProxyType(dict(self._spots))

    def outline(self) -> Summary:
        rows = list(self._spots[:_MACHINES_SHOWN])
        if len(self._spots) > _MACHINES_SHOWN:
            rows.append(("...", f"{len(self._spots) - _MACHINES_SHOWN:,} more"))
        machines = counted(len(self._spots), "machine")
        headline = f"Placement: {machines}, distance {amount(self.distance)}"
        return Summary(headline, ("machine", "location"), rows, self.notes)


def place(
    flow: Any, distances: Any, time_limit: float = 10, seed: int = 0, *, progress: bool = True
) -> Placement:
    """Give each machine of a from-to chart its own location, for the least distance found.

    Args:
        flow: A square DataFrame or array of the flow from the row's machine to the column's.
        distances: A square table of the distance from the row's location to the column's. There may
            be more locations than machines, and neither table has to be symmetric.
        time_limit: The most seconds to search for.
        seed: The same seed repeats the result, unless the time runs out, which the notes then say.
        progress: Whether a long search shows a progress bar.

    >>> place([[0, 9], [1, 0]], [[0, 5, 8], [5, 0, 4], [8, 2, 0]])
    Placement: 2 machines, distance 22
    machine  location
    0        2
    1        1
    """
    machines, chart = read_chart(flow, "flow", "machine")
    locations, between = read_chart(distances, "distances", "location")
    check_room(len(machines), len(locations))
    rounds = _FEWEST_ROUNDS + len(machines) ** 3 // _CUBED_MACHINES_PER_ROUND
    with timed(time_limit, "Placing", progress) as clock:
        location = best_placement(chart, between, rounds, whole_number(seed, "seed"), clock)
    pairs = tuple((machine, locations[location[index]]) for index, machine in enumerate(machines))
    return Placement(pairs, travel(chart, between, location), tuple(clock.notes))
