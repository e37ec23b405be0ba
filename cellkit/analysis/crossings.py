"""Following LCC exactly as the weight rises from 0 to 1.

Each pair's similarity is a line, S = H + weight·(C − H). LCC's result rests on a few statements
of the form "this pair ranks above that one", and holds until the first of them fails. So we run
LCC, jump to that crossing, and run it again. Floats only narrow the field: whatever is close is
decided in fractions.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ..method import lcc
from ..method.coefficients import Ratio, commonality, handling, weighted
from ..method.hierarchy import Merge, cut
from ..shop.operations import Floats, Ints, Operations

_FLOAT_ERROR = 1e-15  # of a similarity, which lies in 0..1


class Stretch(NamedTuple):
    """Weights between which LCC uses the same pairs."""

    low: Fraction
    high: Fraction
    cell: Ints
    used: frozenset[int]  # the pairs that made the cells, as positions in `lcc.all_pairs`
    crossing: list[tuple[int, int]]  # at `high`: a pair, and the pair that overtakes it


class Lines:
    """The distinct lines of a shop's machine pairs, in order of slope."""

    def __init__(self, ops: Operations) -> None:
        pairs = lcc.all_pairs(ops.n_machines)
        exact = [_fractions(formula(ops), pairs) for formula in (commonality, handling)]
        # Sums of fractional quantities carry rounding noise. Lines that LCC cannot tell apart
        # count as one, and crossings within the noise as simultaneous.
        self.noise = Fraction(0 if ops.whole else 1e-14)
        same: dict[tuple[Fraction, Fraction], tuple[Fraction, Fraction]] = {}
        lines = [
            same.setdefault((c, round(h, lcc.DECIMALS)), (c - h, h))
            for c, h in zip(*exact, strict=True)
        ]
        self.exact = sorted(same.values())  # (slope, value at weight 0)
        position = {line: index for index, line in enumerate(self.exact)}
        self.of_pair = np.array([position[line] for line in lines], dtype=np.int64)
        self.slope, self.start = np.array(self.exact, dtype=np.float64).reshape(-1, 2).T

    def priority(self, weight: Fraction) -> Ints:
        """Each pair's exact rank just above `weight`, where the steeper of two tied lines leads."""
        values = self.start + float(weight) * self.slope
        order = np.argsort(values)
        close = np.concatenate([[0], np.diff(values[order]) < 4 * _FLOAT_ERROR, [0]])
        for first, last in np.flatnonzero(np.diff(close)).reshape(-1, 2):
            order[first : last + 1] = sorted(
                order[first : last + 1].tolist(),
                key=lambda line: (self.exact[line][1] + weight * self.exact[line][0], line),
            )
        rank = np.empty_like(order)
        rank[order] = np.arange(len(order))
        return rank[self.of_pair]

    def first_crossing(self, above: Ints, below: Ints) -> tuple[Fraction, list[tuple[int, int]]]:
        """The first weight, 1 at most, at which a pair in `below` overtakes its pair in `above`."""
        top, bottom = self.of_pair[above], self.of_pair[below]
        gains = np.flatnonzero(bottom > top)
        gap = self.start[top[gains]] - self.start[bottom[gains]]
        speed = self.slope[bottom[gains]] - self.slope[top[gains]]
        latest = (gap + _FLOAT_ERROR) / np.maximum(speed - _FLOAT_ERROR, 1e-300)
        earliest = (gap - _FLOAT_ERROR) / (speed + _FLOAT_ERROR)
        found: dict[Fraction, list[tuple[int, int]]] = {Fraction(1): []}
        for k in gains[earliest <= latest.min(initial=1.0)]:
            (slope, start), (other_slope, other_start) = self.exact[top[k]], self.exact[bottom[k]]
            if slope != other_slope:
                weight = (start - other_start) / (other_slope - slope)
                found.setdefault(weight, []).append((int(above[k]), int(below[k])))
        return min(found), found[min(found)]


def stretches(ops: Operations, n_cells: int | None) -> Iterator[tuple[Stretch, Ints]]:
    """Every stretch from 0 to 1, with the cells that the tie rule gives at its very start."""
    lines, size = Lines(ops), ops.n_machines
    c, h = commonality(ops).value(), handling(ops).value()
    pair_at = np.zeros((size, size), dtype=np.int64)
    first, second = lcc.all_pairs(size)
    pair_at[first, second] = pair_at[second, first] = np.arange(len(first))
    low = Fraction(0)
    while low + lines.noise < 1:
        values: Floats = weighted(c, h, float(low))
        merges, natural = lcc.cluster(values)
        at_low = cut(merges, n_cells or natural)
        merges, natural = lcc.cluster(values, lines.priority(low + lines.noise))
        count = n_cells or natural
        high, crossing = lines.first_crossing(*_rests_on(merges, natural, count, pair_at))
        high = high if high + lines.noise < 1 else Fraction(1)
        used = frozenset(int(pair_at[i, j]) for i, j, _ in merges[: size - count])
        yield Stretch(low, high, cut(merges, count), used, crossing), at_low
        low = high


def _rests_on(
    merges: Sequence[Merge], natural: int, count: int, pair_at: Ints
) -> tuple[Ints, Ints]:
    """Pairs `above` and `below`: the cells stay while each of the first outranks its second."""
    size = len(pair_at)
    pair = np.array([pair_at[i, j] for i, j, _ in merges], dtype=np.int64)
    links, wanted = size - natural, size - count

    # Step 1 links each machine to its nearest neighbour, which must outrank the machine's others.
    nearest = np.zeros(size, dtype=np.int64)
    for step in reversed(range(links)):
        nearest[merges[step].i] = nearest[merges[step].j] = pair[step]
    claims = [(np.repeat(nearest, size - 1), pair_at[~np.eye(size, dtype=bool)])]

    if wanted < links:  # stopping early: each link made outranks each link not made
        made, not_made = pair[:wanted], pair[wanted:links]
        claims.append((np.repeat(made, len(not_made)), np.tile(not_made, len(made))))
    elif wanted > links:  # step 3: each merge outranks the next, and all between the same cells
        claims.append((pair[links : wanted - 1], pair[links + 1 : wanted]))
        cell = cut(merges, natural)
        for step in range(links, wanted):
            a, b = cell == cell[merges[step].i], cell == cell[merges[step].j]
            rivals = (
                pair_at[a][:, b].ravel() if step < wanted - 1 else pair_at[cell[:, None] < cell]
            )
            claims.append((np.full(len(rivals), pair[step]), rivals))
            cell[b] = cell[merges[step].i]
    above, below = map(np.concatenate, zip(*claims, strict=True))
    return above, below


def _fractions(ratio: Ratio, pairs: tuple[Ints, Ints]) -> list[Fraction]:
    sums = zip(ratio.above[pairs].tolist(), ratio.below[pairs].tolist(), strict=True)
    return [Fraction(above) / Fraction(below) if below else Fraction(0) for above, below in sums]
