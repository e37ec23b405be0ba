"""Hollier's two rules for ordering machines by their from-to chart (Hollier, 1963).

A machine's From sum is the flow that leaves it, and its To sum is the flow that reaches it.
"""

from typing import NamedTuple

import numpy as np

from ...shop.operations import Floats, Ints


class _Sums(NamedTuple):
    """One entry for each machine."""

    leaving: Floats  # the From sum
    arriving: Floats  # the To sum
    ratio: Floats  # From / To, which is 0 for a machine with no flow


def by_smallest_sum(flow: Floats) -> Ints:
    """Method 1: the smallest To sum goes to the front, or From sum to the back, and is struck out.

    Among equal To sums, or equal From sums, the lowest From/To ratio wins, and then the order of
    the chart. A machine whose two sums are equal is passed over. If all are, the first one goes to
    the front.
    """
    front: list[int] = []
    back: list[int] = []
    remaining = np.arange(len(flow))
    while len(remaining):
        sums = _sums(flow[np.ix_(remaining, remaining)])
        by_rising_ratio = np.argsort(sums.ratio, kind="stable")
        candidates = by_rising_ratio[(sums.leaving != sums.arriving)[by_rising_ratio]]
        smallest = np.minimum(sums.leaving, sums.arriving)[candidates].min(initial=np.inf)
        to_front = candidates[sums.arriving[candidates] == smallest][:1]
        to_back = candidates[sums.leaving[candidates] == smallest][:1]
        if not len(candidates):
            to_front = np.array([0])
        front = [*front, *remaining[to_front]]
        back = [*remaining[to_back], *back]
        remaining = np.delete(remaining, [*to_front, *to_back])
    return np.array(front + back)


def by_ratio(flow: Floats) -> Ints:
    """Method 2: by falling From/To ratio, and on a tie the higher From sum first."""
    sums = _sums(flow)
    return np.lexsort((-sums.leaving, -sums.ratio))


def _sums(flow: Floats) -> _Sums:
    leaving = flow.sum(axis=1)
    arriving = flow.sum(axis=0)
    if_nothing_arrives = np.where(leaving > 0, np.inf, 0)
    ratio = np.divide(leaving, arriving, out=if_nothing_arrives, where=arriving > 0)
    return _Sums(leaving, arriving, ratio)
