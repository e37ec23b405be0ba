"""Following LCC exactly as the weight rises from 0 to 1.

Each pair's similarity is a line, such as H + weight·(C − H). LCC's result rests on a few claims
of the form "this pair ranks above that one", and holds until the first of them fails. So we run
LCC, jump to that crossing, and run it again. Floats only narrow the field: whatever is close is
decided in fractions.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import comb
from typing import Any, NamedTuple

import numpy as np
from scipy.spatial.distance import squareform

from ..method import lcc
from ..method.coefficients import Ratio, commonality, handling
from ..method.hierarchy import Merge, cut
from ..method.similarities import Coefficient, similarity_values
from ..shop.operations import Ints
from ..shop.shop import Shop

_FLOAT_ERROR = 1e-15  # of a similarity, scaled to lie from −1 to 1
_CLOSE = 4 * _FLOAT_ERROR  # similarities that differ by less are compared in fractions
_QUANTITY_NOISE = 1e-14  # the rounding error of a similarity, if quantities are not whole
_FUNCTION_NOISE = 1e-12  # the same for a user's function
_LARGEST_DENOMINATOR = 10**10  # of the fraction that a function's result is taken to stand for
_PROBES = (0.03, 0.29, 0.5, 0.83)  # a function is linear if it is so at these weights
_TINY = 1e-300  # stands in for 0 as a divisor


class Line(NamedTuple):
    """A pair's similarity over the weight, exactly."""

    slope: Fraction  # C − H
    start: Fraction  # H, the value at weight 0

    def at(self, weight: Fraction) -> Fraction:
        return self.start + weight * self.slope


class Span(NamedTuple):
    """Weights between which LCC gives the same cells. A single weight has low == high."""

    low: Fraction
    high: Fraction
    cell: Ints
    cause: Any = ()  # at `low`: the numbers of a pair, and of the pair that overtakes it
    weight: float = 0  # a round one that gives these cells; the sweep adds this and the measures
    measures: Any = None  # the moves, the volume efficacy, and the measure that chooses, by name


class Lines:
    """The distinct lines of a shop's machine pairs, in order of slope.

    Args:
        at_zero: The similarity of each of `lcc.all_pairs` at weight 0.
        at_one: The same at weight 1.
        noise: Their rounding error. Crossings that are closer than this count as simultaneous.
    """

    def __init__(self, at_zero: list[Fraction], at_one: list[Fraction], noise: float) -> None:
        self.noise = Fraction(noise)
        scale = max(map(abs, [Fraction(1), *at_zero, *at_one]))
        distinct: dict[tuple[Fraction, Fraction], Line] = {}
        lines = []
        for start, end in zip(at_zero, at_one, strict=True):
            rounded = round(start, lcc.DECIMALS), round(end, lcc.DECIMALS)  # as LCC sees them
            lines.append(distinct.setdefault(rounded, Line((end - start) / scale, start / scale)))
        self.exact = sorted(distinct.values())
        position = {line: index for index, line in enumerate(self.exact)}
        self.of_pair = np.array([position[line] for line in lines], dtype=int)
        self.slope, self.start = np.array(self.exact, dtype=float).reshape(-1, 2).T

    def priority(self, weight: Fraction) -> Ints:
        """Each pair's exact rank just above `weight`, where the steeper of two tied lines leads."""
        values = self.start + float(weight) * self.slope
        order = np.argsort(values)
        close_to_next = np.diff(values[order]) < _CLOSE
        run_ends = np.flatnonzero(np.diff(close_to_next, prepend=0, append=0))
        for first, last in run_ends.reshape(-1, 2):
            run = order[first : last + 1]
            run[:] = sorted(run, key=lambda line: (self.exact[line].at(weight), line))
        return np.argsort(order)[self.of_pair]

    def first_crossing(self, claims: Ints) -> tuple[Fraction, list]:
        """The first weight at which a claim fails, or else 1, and the claims that fail there."""
        upper, lower = self.of_pair[claims]
        gaining = claims[:, lower > upper]  # a later line is at least as steep
        upper, lower = self.of_pair[gaining]
        gap = self.start[upper] - self.start[lower]
        speed = self.slope[lower] - self.slope[upper]
        latest = (gap + _FLOAT_ERROR) / np.maximum(speed - _FLOAT_ERROR, _TINY)
        earliest = (gap - _FLOAT_ERROR) / (speed + _FLOAT_ERROR)

        failing = defaultdict(list)
        for claim in gaining.T[earliest <= latest.min(initial=1.0)].tolist():
            leader, chaser = (self.exact[line] for line in self.of_pair[claim])
            if leader.slope != chaser.slope:
                weight = (leader.start - chaser.start) / (chaser.slope - leader.slope)
                failing[weight].append(claim)
        first = min(failing, default=Fraction(1))
        return first, failing[first]


def lines_of(shop: Shop, coefficient: Coefficient) -> Lines | None:
    """The lines of a coefficient, or None if it is not linear in the weight."""
    ops = shop.arrays
    pairs = lcc.all_pairs(ops.n_machines)
    if coefficient == "weighted":
        noise = 0 if ops.whole else _QUANTITY_NOISE
        return Lines(_fractions(handling(ops), pairs), _fractions(commonality(ops), pairs), noise)

    ends = start, end = [similarity_values(shop, coefficient, weight)[pairs] for weight in (0, 1)]
    for weight in _PROBES:
        values = similarity_values(shop, coefficient, weight)[pairs]
        if not np.allclose(values, start + weight * (end - start), 1e-9, _FUNCTION_NOISE):
            return None
    at_zero, at_one = (
        [Fraction(value).limit_denominator(_LARGEST_DENOMINATOR) for value in side] for side in ends
    )
    return Lines(at_zero, at_one, _FUNCTION_NOISE)


def stretches(lines: Lines, n_machines: int, n_cells: int | None) -> Iterator[Span]:
    """Every stretch from 0 to 1 in which LCC uses the same pairs. Neighbours may share cells."""
    pair_at = squareform(np.arange(comb(n_machines, 2)))  # machines × machines: the pair's number
    low = Fraction(0)
    crossings: list = []
    while low < 1:
        # The priorities alone decide the merges, so any table can stand in for the similarities.
        merges, natural = lcc.cluster(pair_at, lines.priority(low + lines.noise))
        count = n_cells or natural
        # Of the crossings at `low`, the cause is one that replaced a pair in use with another.
        used = {pair_at[i, j] for i, j, _ in merges[: n_machines - count]}
        swaps = [(rising in used) - (falling in used) for falling, rising in crossings]
        cause = crossings[np.argmax(swaps)] if crossings else ()
        high, crossings = lines.first_crossing(_claims(merges, natural, count, pair_at))
        if high + lines.noise >= 1:
            high = Fraction(1)
        yield Span(low, high, cut(merges, count), cause)
        low = high


def _claims(merges: Sequence[Merge], natural: int, count: int, pair_at: Ints) -> Ints:
    """The claims on which `count` cells rest. The cells stay for as long as all of them hold.

    Each column is one claim: a pair, and below it a pair that it outranks.
    """
    size = len(pair_at)
    pair = np.array([pair_at[i, j] for i, j, _ in merges], dtype=int)
    n_links = size - natural  # the merges of step 1
    n_used = size - count

    # Step 1 links each machine to its nearest neighbour, which must outrank the machine's others.
    nearest = np.zeros(size, dtype=int)
    for i, j, _ in reversed(merges[:n_links]):
        nearest[i] = nearest[j] = pair_at[i, j]
    claims = [(np.repeat(nearest, size - 1), pair_at[~np.eye(size, dtype=bool)])]

    if n_used < n_links:  # stopping early: each link made outranks each link not made
        made = pair[:n_used]
        not_made = pair[n_used:n_links]
        claims.append((np.repeat(made, len(not_made)), np.tile(not_made, len(made))))
    elif n_used > n_links:  # step 3: each merge outranks the next, and its own rivals
        claims.append((pair[n_links : n_used - 1], pair[n_links + 1 : n_used]))
        cell = cut(merges, natural)
        for step in range(n_links, n_used):
            i, j, _ = merges[step]
            in_second = cell == cell[j]
            if step < n_used - 1:
                rivals = pair_at[cell == cell[i]][:, in_second].ravel()
            else:  # the last merge must outrank every pair that is still between two cells
                rivals = pair_at[cell[:, None] < cell]
            claims.append((np.full(len(rivals), pair[step]), rivals))
            cell[in_second] = cell[i]
    return np.hstack(claims)


def _fractions(ratio: Ratio, pairs: tuple[Ints, Ints]) -> list[Fraction]:
    sums = zip(ratio.above[pairs], ratio.below[pairs], strict=True)
    return [Fraction(above) / Fraction(below or 1) for above, below in sums]
