"""Similarity coefficients: how much two machines belong together.

For machines i, j and a part with quantity q: X = 1 if the part visits both, Y = 1 if it visits
exactly one, n counts how often i and j are neighbours in its routing, and b = max(n, 1).
"""

from typing import Any, NamedTuple

import numpy as np

from ..shop.operations import Floats, Operations


class Ratio(NamedTuple):
    """A coefficient for every pair of machines, before the division."""

    above: Floats
    below: Floats

    def value(self) -> Floats:
        """The quotient, with 0/0 as 0."""
        return np.divide(self.above, self.below, np.zeros_like(self.above), where=self.below > 0)


def commonality(ops: Operations) -> Ratio:
    """C = ΣX / Σ(X + Y): the Jaccard coefficient of McAuley (1972)."""
    return Ratio(ops.shared_parts, _either(ops.shared_parts))


def handling(ops: Operations) -> Ratio:
    """H = Σ q·n / Σ q·b, over all parts of the shop. Here b = 1 + max(n − 1, 0)."""
    return Ratio(ops.traffic, ops.quantity.sum() + ops.repeat_traffic)


def gupta_seifoddini(ops: Operations) -> Ratio:
    """Σ q(X + n) / Σ q(X + n + Y): Gupta and Seifoddini (1990), without processing times."""
    return Ratio(ops.shared_quantity + ops.traffic, _either(ops.shared_quantity) + ops.traffic)


def weighted(c: Any, h: Any, weight: Any) -> Any:
    """S = (f_c·C + f_h·H) / (f_c + f_h), where weight = f_c / (f_c + f_h)."""
    return weight * c + (1 - weight) * h


def _either(both: Floats) -> Floats:
    """Σ(X + Y) from ΣX: what visits i, plus what visits j, less what was counted twice."""
    own = both.diagonal()
    return own[:, None] + own - both
