"""The one place that gives an integer program to HiGHS, and that reads how it ended."""

import time
from collections.abc import Sequence
from enum import Enum
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp


class Outcome(Enum):
    """How a solve ended. Only `OPTIMAL` and `INFEASIBLE` may be used in a proof."""

    OPTIMAL = "optimal"
    INFEASIBLE = "infeasible"
    OUT_OF_TIME = "out of time"
    FAILED = "failed"


_OUTCOMES = {0: Outcome.OPTIMAL, 1: Outcome.OUT_OF_TIME}  # by scipy's status code


class Rows(NamedTuple):
    """The constraints `low <= matrix @ x <= high`."""

    matrix: Any
    low: ArrayLike
    high: ArrayLike


class Solved(NamedTuple):
    """The outcome, and the best values found for the unknowns, if any were."""

    outcome: Outcome
    values: NDArray[np.float64] | None


def solve_integer_program(
    cost: ArrayLike,
    constraints: Sequence[Rows],
    *,
    whole: ArrayLike,
    seconds: float,
    least: ArrayLike = 0,
    most: ArrayLike = np.inf,
) -> Solved:
    """Minimize `cost @ x`, with no gap allowed.

    Args:
        cost: The cost of each unknown.
        constraints: The blocks of rows.
        whole: 1 for each unknown that must be a whole number, and 0 for the others.
        seconds: The time limit. HiGHS can run far past it on a large model.
        least: The lowest value of each unknown.
        most: The highest value of each unknown.
    """
    blocks = [LinearConstraint(_for_highs(matrix), low, high) for matrix, low, high in constraints]
    deadline = time.monotonic() + seconds
    # HiGHS's presolve fails on some small infeasible models that it can solve without it.
    for presolve in True, False:
        seconds_left = max(deadline - time.monotonic(), 0)
        result = milp(
            cost,
            integrality=whole,
            bounds=Bounds(least, most),
            constraints=blocks,
            options={"time_limit": seconds_left, "mip_rel_gap": 0, "presolve": presolve},
        )
        if result.status in _OUTCOMES:
            return Solved(_OUTCOMES[result.status], result.x)
        # scipy gives one status both to an infeasible model and to one that HiGHS refuses, such
        # as one with a coefficient above 10¹⁵. Only its message tells the two apart.
        if result.message.startswith("The problem is infeasible"):
            return Solved(Outcome.INFEASIBLE, None)
    return Solved(Outcome.FAILED, result.x)


def _for_highs(matrix: Any) -> sparse.csc_array:
    """A constraint matrix with 32-bit indices, which scipy before 1.15 insists on."""
    matrix = sparse.csc_array(matrix, dtype=np.float64)
    matrix.indices = matrix.indices.astype(np.int32)
    matrix.indptr = matrix.indptr.astype(np.int32)
    return matrix
