"""Hollier's two rules for ordering machines by their from-to chart (Hollier, 1963)."""

import numpy as np

from ...shop.operations import Floats, Ints


def by_smallest_sum(flow: Floats) -> Ints:
    """Method 1: the smallest To sum goes to the front, or From sum to the back, and is struck out.

    Equal sums of one kind go by the lowest From/To ratio, and then by the order of the chart.
    A machine whose two sums are equal is passed over; if all are, the first goes to the front.
    """
    front: list[int] = []
    back: list[int] = []
    left = np.arange(len(flow))
    while len(left):
        out, into, ratio = _sums(flow[np.ix_(left, left)])
        smaller = np.where(out == into, np.inf, np.minimum(out, into))
        ranked = np.argsort(ratio, kind="stable")
        first, last = (ranked[sums[ranked] == smaller.min()] for sums in (into, out))
        first, last = (tied[out[tied] != into[tied]][:1] for tied in (first, last))
        first = first if len(first) + len(last) else np.array([0])
        front, back = [*front, *left[first]], [*left[last], *back]
        left = np.delete(left, [*first, *last])
    return np.array(front + back)


def by_ratio(flow: Floats) -> Ints:
    """Method 2: by falling From/To ratio, and on a tie the higher From sum first."""
    out, _, ratio = _sums(flow)
    return np.lexsort((-out, -ratio))


def _sums(flow: Floats) -> tuple[Floats, Floats, Floats]:
    """The From sums, the To sums and their ratios. A machine with no flow has the ratio 0."""
    out, into = flow.sum(axis=1), flow.sum(axis=0)
    return out, into, np.divide(out, into, out=np.where(out > 0, np.inf, 0), where=into > 0)
