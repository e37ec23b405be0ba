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

_FLOAT_ERROR = 1e-15  # of a similarity, which lies from 0 to 1
_CLOSE = 4 * _FLOAT_ERROR  # similarities that differ by less are compared in fractions
_QUANTITY_NOISE = 1e-14  # the rounding error of a similarity, if quantities are not whole
_TINY = 1e-300  # stands in for 0 as a divisor


class Line(NamedTuple):
    """A pair's similarity over the weight, exactly."""

    slope: Fraction  # C − H
    start: Fraction  # H, the value at weight 0

    def at(self, weight: Fraction) -> Fraction:
        return self.start + weight * self.slope


class Claims(NamedTuple):
    """Statements that each pair in `above` outranks the pair at the same place in `below`."""

    above: Ints
    below: Ints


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
        commonalities = _fractions(commonality(ops), pairs)
        handlings = _fractions(handling(ops), pairs)
        # Sums of fractional quantities carry rounding noise. Lines that LCC cannot tell apart
        # count as one, and crossings within the noise count as simultaneous.
        self.noise = Fraction(0 if ops.whole else _QUANTITY_NOISE)
        distinct: dict[tuple[Fraction, Fraction], Line] = {}
        lines = [
            distinct.setdefault((c, round(h, lcc.DECIMALS)), Line(c - h, h))
            for c, h in zip(commonalities, handlings, strict=True)
        ]
        self.exact = sorted(distinct.values())
        position = {line: index for index, line in enumerate(self.exact)}
        self.of_pair = np.array([position[line] for line in lines], dtype=np.int64)
        self.slope, self.start = np.array(self.exact, dtype=np.float64).reshape(-1, 2).T

    def priority(self, weight: Fraction) -> Ints:
        """Each pair's exact rank just above `weight`, where the steeper of two tied lines leads."""
        values = self.start + float(weight) * self.slope
        order = np.argsort(values)
        close_to_next = np.diff(values[order]) < _CLOSE
        run_ends = np.flatnonzero(np.diff(np.concatenate([[0], close_to_next, [0]])))
        for first, last in run_ends.reshape(-1, 2):
            run = order[first : last + 1].tolist()
            run.sort(key=lambda line: (self.exact[line].at(weight), line))
            order[first : last + 1] = run
        rank = np.empty_like(order)
        rank[order] = np.arange(len(order))
        return rank[self.of_pair]

    def first_crossing(self, claims: Claims) -> tuple[Fraction, list[tuple[int, int]]]:
        """The first weight, 1 at most, at which a claim fails, and the claims that fail there."""
        upper = self.of_pair[claims.above]
        lower = self.of_pair[claims.below]
        gaining = np.flatnonzero(lower > upper)  # a later line is at least as steep
        gap = self.start[upper[gaining]] - self.start[lower[gaining]]
        speed = self.slope[lower[gaining]] - self.slope[upper[gaining]]
        latest = (gap + _FLOAT_ERROR) / np.maximum(speed - _FLOAT_ERROR, _TINY)
        earliest = (gap - _FLOAT_ERROR) / (speed + _FLOAT_ERROR)

        failing: dict[Fraction, list[tuple[int, int]]] = {Fraction(1): []}
        for claim in gaining[earliest <= latest.min(initial=1.0)]:
            leader = self.exact[upper[claim]]
            chaser = self.exact[lower[claim]]
            if leader.slope != chaser.slope:
                weight = (leader.start - chaser.start) / (chaser.slope - leader.slope)
                pairs = (int(claims.above[claim]), int(claims.below[claim]))
                failing.setdefault(weight, []).append(pairs)
        first = min(failing)
        return first, failing[first]


def stretches(ops: Operations, n_cells: int | None) -> Iterator[tuple[Stretch, Ints]]:
    """Every stretch from 0 to 1, with the cells that the tie rule gives at its very start."""
    lines = Lines(ops)
    c = commonality(ops).value()
    h = handling(ops).value()
    pair_at = _pair_numbers(ops.n_machines)
    low = Fraction(0)
    while low + lines.noise < 1:
        values: Floats = weighted(c, h, float(low))
        merges, natural = lcc.cluster(values)
        cells_at_low = cut(merges, n_cells or natural)

        merges, natural = lcc.cluster(values, lines.priority(low + lines.noise))
        count = n_cells or natural
        high, crossing = lines.first_crossing(_claims(merges, natural, count, pair_at))
        if high + lines.noise >= 1:
            high = Fraction(1)
        used = frozenset(int(pair_at[i, j]) for i, j, _ in merges[: ops.n_machines - count])
        yield Stretch(low, high, cut(merges, count), used, crossing), cells_at_low
        low = high


def _pair_numbers(n_machines: int) -> Ints:
    """Machines × machines: the position of the pair in `lcc.all_pairs`."""
    pair_at = np.zeros((n_machines, n_machines), dtype=np.int64)
    first, second = lcc.all_pairs(n_machines)
    pair_at[first, second] = pair_at[second, first] = np.arange(len(first))
    return pair_at


def _claims(merges: Sequence[Merge], natural: int, count: int, pair_at: Ints) -> Claims:
    """The claims on which `count` cells rest. The cells stay for as long as all of them hold."""
    size = len(pair_at)
    pair = np.array([pair_at[i, j] for i, j, _ in merges], dtype=np.int64)
    n_links = size - natural  # the merges of step 1
    n_used = size - count

    # Step 1 links each machine to its nearest neighbour, which must outrank the machine's others.
    nearest = np.zeros(size, dtype=np.int64)
    for step in reversed(range(n_links)):
        nearest[merges[step].i] = nearest[merges[step].j] = pair[step]
    claims = [Claims(np.repeat(nearest, size - 1), pair_at[~np.eye(size, dtype=bool)])]

    if n_used < n_links:  # stopping early: each link made outranks each link not made
        made = pair[:n_used]
        not_made = pair[n_used:n_links]
        claims.append(Claims(np.repeat(made, len(not_made)), np.tile(not_made, len(made))))
    elif n_used > n_links:  # step 3: each merge outranks the next, and its own rivals
        claims.append(Claims(pair[n_links : n_used - 1], pair[n_links + 1 : n_used]))
        cell = cut(merges, natural)
        for step in range(n_links, n_used):
            in_first = cell == cell[merges[step].i]
            in_second = cell == cell[merges[step].j]
            if step < n_used - 1:
                rivals = pair_at[in_first][:, in_second].ravel()
            else:  # the last merge must outrank every pair that is still between two cells
                rivals = pair_at[cell[:, None] < cell]
            claims.append(Claims(np.full(len(rivals), pair[step]), rivals))
            cell[in_second] = cell[merges[step].i]
    return Claims(
        np.concatenate([claim.above for claim in claims]),
        np.concatenate([claim.below for claim in claims]),
    )


def _fractions(ratio: Ratio, pairs: tuple[Ints, Ints]) -> list[Fraction]:
    sums = zip(ratio.above[pairs].tolist(), ratio.below[pairs].tolist(), strict=True)
    return [Fraction(above) / Fraction(below) if below else Fraction(0) for above, below in sums]
