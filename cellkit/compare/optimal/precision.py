"""What floating point lets an optimiser prove. Every claim of a proof goes through here."""

import math
from typing import NamedTuple

import numpy as np

from ...shop.operations import Floats

TOO_WIDE = "The amounts differ too much in size for the arithmetic to carry a proof."

_NOISE = 1e-13  # of the total: well above the rounding error of any sum that a proof makes

# With whole amounts, results differ by a whole unit. These two are shares of that unit.
_WHOLE_STEP = 0.99  # a better result saves at least this much, noise included
_MOST_WHOLE_NOISE = 0.005

# With other amounts, the step is a multiple of the noise. It must be far below every amount.
_STEP_IN_NOISES = 10
_SMALLEST_AMOUNT_IN_NOISES = 1e4
_LARGE_AMOUNT = 10  # a larger amount counts as this, which keeps the step under 0.01
_BOUND_MARGIN = 1e-9  # a bound that is not whole is lowered by this share, to be safe


class Precision(NamedTuple):
    """A proof shows that nothing is better by `step` or more. With a step of 0 there is none."""

    step: float
    unit: int = 0  # every result is a multiple of this, if it is not 0

    def settled(self, bound: float, value: float) -> tuple[float, bool]:
        """The bound to report beside a result of this `value`, and whether that is proven best."""
        if value == 0 or bound == math.inf or (self.step and bound >= value - self.step):
            return value, True
        if self.unit:
            return self.unit * math.ceil(max(bound, 0) / self.unit - _MOST_WHOLE_NOISE), False
        return max(min(bound, value), 0) * (1 - _BOUND_MARGIN), False


def precision(amounts: Floats) -> Precision:
    """The precision of results that are sums of some of these amounts.

    With whole amounts, a better result saves their greatest common divisor, so a proof is exact.
    With others it holds to 10⁻¹² of their total, which must be under 0.01 and far below the
    smallest of them. Give the single amounts: in a sum, a small one can vanish.

    >>> precision(np.array([6.0, 0, 10])), precision(np.array([1e19, 3]))
    (Precision(step=1.98, unit=2), Precision(step=0, unit=0))
    """
    amounts = amounts[amounts > 0]
    noise = _NOISE * float(amounts.sum())
    if len(amounts) and (amounts % 1 == 0).all():
        unit = math.gcd(*map(int, np.unique(amounts)))
        if noise < _MOST_WHOLE_NOISE * unit:
            return Precision(_WHOLE_STEP * unit, unit)
    elif _SMALLEST_AMOUNT_IN_NOISES * noise < amounts.min(initial=_LARGE_AMOUNT):
        return Precision(_STEP_IN_NOISES * noise)
    return Precision(0)
