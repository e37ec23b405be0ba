"""`minimize_exceptions` beside a plain MILP, on Boctor's problems. Needs the public data.

The first argument, if any, is the MILP's time limit for each case in seconds.
"""

import sys

import numpy as np
import pandas as pd
from common import SHARED, header, row, timed
from scipy.optimize import milp

import cellkit as ck

MILP_SECONDS = float(sys.argv[1]) if sys.argv[1:] else 3


def plain_milp(shop: ck.Shop, n_cells: int, max_size: int) -> tuple[float, bool]:
    """The fewest exceptional elements that HiGHS finds, and whether it proves them.

    Binaries put each machine and each part in one cell. For each 1 in the matrix, a variable is at
    least the machine's binary less the part's, in every cell. The first machine is in cell 1.
    """
    matrix = shop.incidence.to_numpy()
    m, p = matrix.shape
    machine, part = matrix.nonzero()
    members = np.eye(m + p)
    cells = np.eye(n_cells)
    ones = len(part)
    outside = np.kron(np.eye(ones), np.ones((n_cells, 1)))
    blocks = [
        ([np.kron(members, np.ones(n_cells)), np.zeros((m + p, ones))], 1, 1),
        ([np.kron(members[:m].sum(axis=0), cells), np.zeros((n_cells, ones))], 0, max_size),
        ([np.kron(members[m + part] - members[machine], cells), outside], 0, np.inf),
    ]
    cost = np.repeat([0, 1], [(m + p) * n_cells, ones])
    result = milp(
        cost,
        integrality=1,
        bounds=(np.arange(len(cost)) == 0, 1),
        constraints=[(np.hstack(a), *ends) for a, *ends in blocks],
        options={"time_limit": MILP_SECONDS},
    )
    return np.inf if result.x is None else round(result.fun), result.success


def ours(shop: ck.Shop, n_cells: int, max_size: int) -> tuple[float, bool]:
    design = ck.minimize_exceptions(shop, n_cells, max_size, progress=False)
    return design.blocks["exceptional_elements"], design.proven


folder = SHARED / "benchmarks" / "exceptions"
optima = pd.read_csv(folder / "optima.csv")
runs = []
for problem, n_cells, max_size, fewest in optima.itertuples(index=False):
    shop = ck.read_shop(folder / f"boctor{problem:02}.csv")
    for name, solve in ("minimize_exceptions", ours), (f"MILP, {MILP_SECONDS:g} s", plain_milp):
        (found, proven), seconds = timed(solve, shop, n_cells, max_size)
        runs.append((name, found == fewest, proven and found == fewest, seconds))

table = pd.DataFrame(runs, columns=["name", "reached", "proven", "seconds"])
base = table["seconds"][table["name"] == "minimize_exceptions"].sum()
header("solver", "optimum reached", "proven", "slowest", "all", "ratio")
for name, own in table.groupby("name", sort=False):
    counts = (f"{own[column].sum()} of {len(own)}" for column in ("reached", "proven"))
    total = own["seconds"].sum()
    row(name, *counts, f"{own['seconds'].max():.2f} s", f"{total:.1f} s", f"{total / base:.1f}")
