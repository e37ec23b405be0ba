"""The p-median model of Kusiak (1987), run on machines."""

import numpy as np
from scipy import sparse

from ...messages import Change, Message
from ...shop.operations import Ints, Operations
from ...solver import Outcome, Rows, solve_integer_program

MAX_MACHINES = 200
_SECONDS = 20


def p_median(ops: Operations, p: int) -> Ints:
    """Each machine's median, in an exact solution of this integer program.

    s[i, j] counts the parts on which machines i and j agree, and x[i, j] = 1 gives i to median j.
    Maximize Σ s·x, where each machine has one median, there are p medians, and x[i, j] ≤ x[j, j].

    >>> import cellkit as ck
    >>> ck.form_cells(ck.example(), 2, method="p_median").cells
    (('1', '2', '6', '7'), ('3', '4', '5'))
    """
    m = ops.n_machines
    both = ops.shared_parts
    disagree = both.diagonal()[:, None] + both.diagonal() - 2 * both  # the number of parts, less s
    tie_break = np.diag(np.sqrt(np.arange(m) / m)) / p  # favours early machines; adds up to under 1

    x = sparse.identity(m * m, format="csr")  # row i·m + j picks x[i, j]
    is_median = x[:: m + 1]  # row j picks x[j, j]
    median_of_pair = np.arange(m * m) % m
    constraints = [
        Rows(sparse.kron(sparse.identity(m), np.ones(m)), 1, 1),
        Rows(is_median.sum(axis=0), p, p),
        Rows(x - is_median[median_of_pair], -1, 0),
    ]
    outcome, values = solve_integer_program(
        (disagree + tie_break).ravel(),
        constraints,
        whole=np.eye(m).ravel(),  # with whole medians, the rest comes out whole
        seconds=_SECONDS,
    )
    if outcome is not Outcome.OPTIMAL or values is None:
        fact = f"The p-median was not solved in {_SECONDS} seconds."
        raise TimeoutError(
            Message(fact, Change("set", "method", ["average"], "for a faster method"))
        )
    medians = np.flatnonzero(values[:: m + 1] > 0.5)
    distance = disagree - np.eye(m)  # so that a median is nearest to itself
    return medians[distance[:, medians].argmin(axis=1)]
