"""The p-median model of Kusiak (1987), run on machines."""

import numpy as np
from scipy import sparse
from scipy.optimize import milp

from ..shop.operations import Ints, Operations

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
    m, both = ops.n_machines, ops.shared_parts
    differ = both.diagonal()[:, None] + both.diagonal() - 2 * both  # parts − s, to be minimized
    late = np.diag(np.sqrt(np.arange(m) / m)) / p  # adds up to under 1, so it only settles ties
    pair = np.arange(m * m)
    x = sparse.identity(m * m, format="csr")  # row i·m + j picks x[i, j]
    is_median = x[:: m + 1]
    constraints = [
        (sparse.kron(sparse.identity(m), np.ones(m)), 1, 1),
        (is_median.sum(axis=0), p, p),
        (x - is_median[pair % m], -1, 0),
    ]
    result = milp(
        (differ + late).ravel(),
        integrality=np.eye(m).ravel(),  # with whole medians, the rest comes out whole
        constraints=constraints,
        options={"mip_rel_gap": 0, "time_limit": _SECONDS},
    )
    if not result.success:
        raise TimeoutError(f"The p-median was not solved in {_SECONDS} s. Use another method.")
    medians = np.flatnonzero(result.x[:: m + 1] > 0.5)
    return medians[(differ - np.eye(m))[:, medians].argmin(axis=1)]  # itself, or the first nearest
