"""The one place that gives an integer program to HiGHS, and that reads how it ended."""

import time
from collections.abc import Sequence
from enum import Enum
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

# scipy's status codes. It gives the last both for an infeasible model and for one that HiGHS
# refuses, such as one with a coefficient above 10¹⁵. Only its message tells the two apart.
_OPTIMAL = 0
_LIMIT_REACHED = 1
_INFEASIBLE_OR_REFUSED = 2


class Outcome(Enum):
    """How a solve ended. Only `OPTIMAL` and `INFEASIBLE` may be used in a proof."""

    OPTIMAL = "optimal"
    INFEASIBLE = "infeasible"
    OUT_OF_TIME = "out of time"
    FAILED = "failed"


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
        constraints: The blocks of rows. A block with no rows is ignored.
        whole: 1 for each unknown that must be a whole number, and 0 for the others.
        seconds: The time limit. HiGHS can run far past it on a large model.
        least: The lowest value of each unknown.
        most: The highest value of each unknown.
    """
    blocks = [Rows(_for_highs(rows.matrix), rows.low, rows.high) for rows in constraints]
    filled = [LinearConstraint(*rows) for rows in blocks if rows.matrix.shape[0]]
    deadline = time.monotonic() + seconds

    def solve(presolve: bool) -> Solved:
        seconds_left = max(deadline - time.monotonic(), 0)
        result = milp(
            cost,
            integrality=whole,
            bounds=Bounds(least, most),
            constraints=filled,
            options={"time_limit": seconds_left, "mip_rel_gap": 0, "presolve": presolve},
        )
        return Solved(_outcome(result.status, result.message), result.x)

    solved = solve(presolve=True)
    if solved.outcome is Outcome.FAILED:
        # HiGHS's presolve fails on some small infeasible models that it can solve without it.
        return solve(presolve=False)
    return solved


def _outcome(status: int, message: str) -> Outcome:
    if status == _OPTIMAL:
        return Outcome.OPTIMAL
    if status == _LIMIT_REACHED:
        return Outcome.OUT_OF_TIME
    if status == _INFEASIBLE_OR_REFUSED and message.startswith("The problem is infeasible"):
        return Outcome.INFEASIBLE
    return Outcome.FAILED


def _for_highs(matrix: Any) -> sparse.csc_array:
    """A constraint matrix with 32-bit indices, which scipy before 1.15 insists on."""
    matrix = sparse.csc_array(matrix, dtype=np.float64)
    matrix.indices = matrix.indices.astype(np.int32)
    matrix.indptr = matrix.indptr.astype(np.int32)
    return matrix
