"""What floating point lets an optimiser prove. Every claim of a proof goes through here."""

import math
from typing import NamedTuple

import numpy as np

from ..shop.operations import Floats

_ROUNDING = 1e-13  # of the total: well above the error of any sum that a proof makes
TOO_WIDE = "The amounts differ too much in size for the arithmetic to carry a proof."


class Precision(NamedTuple):
    """A proof shows that nothing is better by `step` or more. With a step of 0 there is none."""

    step: float
    unit: int = 0  # every result is a multiple of this, if it is not 0

    def settled(self, bound: float, value: float) -> tuple[float, bool]:
        """The bound to report beside a result of this `value`, and whether that is proven best."""
        if value == 0 or bound == math.inf or (self.step and bound >= value - self.step):
            return value, True
        if self.unit:
            return self.unit * math.ceil(max(bound, 0) / self.unit - 0.005), False
        return max(min(bound, value), 0) * (1 - 1e-9), False


def precision(amounts: Floats) -> Precision:
    """The precision of results that are sums of some of these amounts.

    With whole amounts, a better result saves their greatest common divisor, so a proof is exact.
    With others it holds to 10⁻¹² of their total, which must be under 0.01 and far below the
    smallest of them. Give the single amounts: in a sum, a small one can vanish.

    >>> precision(np.array([6.0, 0, 10])), precision(np.array([1e19, 3]))
    (Precision(step=1.98, unit=2), Precision(step=0, unit=0))
    """
    amounts = amounts[amounts > 0]
    noise = _ROUNDING * float(amounts.sum())
    if len(amounts) and (amounts % 1 == 0).all():
        unit = math.gcd(*map(int, np.unique(amounts)))
        return Precision(0.99 * unit, unit) if noise < 0.005 * unit else Precision(0)
    return Precision(10 * noise if 1e4 * noise < amounts.min(initial=10) else 0)
