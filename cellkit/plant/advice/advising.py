"""`advise`: find cells that own their parts, test them, and say whether they are worth forming."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from ...arguments import whole_number
from ...compare.optimal.clock import Clock, timed
from ...shop.names import selected
from ...shop.operations import Floats
from ...shop.shop import Shop, check_shop
from .advice import Advice, _arrays
from .evidence import Evidence, Tried, evidence_from
from .given import shared_types
from .grouping import Grouping
from .placement import Placement
from .placing import place
from .rules import MIN_SIZE, Bools, Limits, limits_for
from .search.searching import Candidate, search_shop
from .settling import settle
from .trials import beats_shuffled, confirmed_cells, has_few_parts, try_on_unseen

SEARCH_TIME = 0.5  # The search may use this share of the time. The rest is for testing its cells.


def advise(
    shop: Shop,
    shared: Iterable[Any] | None = None,
    max_size: int = 15,
    time_limit: float = 10,
    seed: int = 0,
    *,
    progress: bool = True,
) -> Advice:
    """Say whether a shop has cells that are worth forming, and if so which.

    A cell *owns* a part if it does all of the part's operations, apart from those on shared
    machines. This finds the shared machines, the cells and the machines that remain a job shop.
    It buys nothing, may divide the machines of a type among cells, and keeps within the capacities
    of the shop's machine table. It then tests the cells on parts that they were not formed from.

    Args:
        shop: The shop.
        shared: The machines that serve all cells. With None, they are found. Machines whose role
            in the machine table is "shared" or "outside" are shared in either case.
        max_size: The most machines in one cell.
        time_limit: The most seconds to spend. Most shops need far less.
        seed: Sets the random choices. The same seed gives the same advice, unless the time ran out.
        progress: Whether to show a progress bar if the search takes long.

    Returns:
        The advice, with its verdict: "cells", "some" or "none".

    >>> import cellkit as ck
    >>> routings = {f"shaft {i}": ["Saw", "Lathe", "Inspect"] for i in range(20)}
    >>> routings |= {f"cover {i}": ["Laser", "Brake", "Inspect"] for i in range(20)}
    >>> advice = advise(ck.Shop.from_routings(routings))
    >>> advice.verdict, advice.cells, advice.shared
    ('cells', (('Brake', 'Laser'), ('Lathe', 'Saw')), ('Inspect',))
    """
    check_shop(shop)
    max_size = whole_number(max_size, "max_size", MIN_SIZE)
    seed = whole_number(seed, "seed")
    given = shared_types(shop, shared)
    limits = limits_for(shop, given, max_size, may_propose=shared is None)
    with timed(time_limit, "Looking for cells", progress) as clock:
        placement, evidence = _Adviser(shop, limits, clock, np.random.default_rng(seed)).run()
    names = None if shared is None else tuple(selected(shop.machines, given))
    settings = {"shared": names, "max_size": max_size, "time_limit": time_limit, "seed": seed}
    return Advice(*_arrays(placement), evidence, settings)


class _Finalist(NamedTuple):
    """A candidate of the search, placed and counted exactly."""

    candidate: Candidate
    placement: Placement

    @property
    def value(self) -> float:
        """The candidate's value, less any quantity that it lost in being placed."""
        rating = self.candidate.rating
        lost = rating.owned - self.placement.share_of(self.placement.owner > 0)
        return round(rating.value - max(0, lost), 9) if self.placement.n_cells else 0


class _Adviser:
    """The steps from a shop to tested cells."""

    def __init__(self, shop: Shop, limits: Limits, clock: Clock, rng: np.random.Generator) -> None:
        self.shop = shop
        self.limits = limits
        self.clock = clock
        self.rng = rng

    def run(self) -> tuple[Placement, Evidence]:
        finalists = self._finalists(np.ones(len(self.shop.parts)), self.clock.portion(SEARCH_TIME))
        placement = self._best(finalists)
        testing = self.clock.portion(1)
        trial = None
        if placement.n_cells:
            trial = try_on_unseen(self.shop, lambda half: self._from_half(half, testing), self.rng)
        if testing.ran_out:  # cells from a hurried search would fail the test for the wrong reason
            trial = None

        beats_chance = None
        found = placement
        if trial is not None and not trial.holds_up(placement):
            beats_chance = beats_shuffled(
                self.shop, placement.grouping, finalists[0].value, self.limits, testing, self.rng
            )
            beats_chance = beats_chance and not testing.ran_out
        if trial is not None and not has_few_parts(placement):
            is_kept = confirmed_cells(placement, trial, is_suspect=beats_chance is False)
            stands, shared = placement.grouping
            if not is_kept.all():
                placement = settle(self.shop, Grouping(stands[:, is_kept], shared), self.limits)

        return placement, evidence_from(placement, trial)._replace(
            method=finalists[0].candidate.name if placement.n_cells else "none",
            tried=tuple(_tried(each) for each in finalists),
            beats_chance=beats_chance,
            withdrawn=found.n_cells - placement.n_cells,
            cut_short=self.clock.ran_out,
        )

    def _finalists(self, weight: Floats, clock: Clock) -> list[_Finalist]:
        """The best cells by each method, the most valuable first."""
        finalists = [
            _Finalist(candidate, settle(self.shop, candidate.rating.worthwhile, self.limits))
            for candidate in search_shop(self.shop, weight, self.limits, clock, self.rng)
        ]
        return sorted(finalists, key=lambda finalist: -finalist.value)

    def _best(self, finalists: list[_Finalist]) -> Placement:
        if finalists:
            return finalists[0].placement
        return settle(self.shop, self._no_cells(), self.limits)

    def _no_cells(self) -> Grouping:
        return Grouping(np.zeros((len(self.shop.machines), 0), dtype=bool), self.limits.given)

    def _from_half(self, half: Bools, clock: Clock) -> Placement:
        """All parts, placed in the cells that half of them give. That half stands for the whole."""
        quantity = self.shop.arrays.quantity
        weight = half * quantity.sum() / quantity[half].sum()
        candidates = search_shop(self.shop, weight, self.limits, clock, self.rng)
        grouping = candidates[0].rating.worthwhile if candidates else self._no_cells()
        return place(self.shop, grouping.tidied(), self.limits.max_size)


def _tried(finalist: _Finalist) -> Tried:
    placement = finalist.placement
    owned = placement.share_of(placement.owner > 0)
    return Tried(finalist.candidate.name, placement.n_cells, owned)
