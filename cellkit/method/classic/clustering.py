"""Three older ways to cluster machines: linkage, the ART1 network and the p-median.

ART1 and the p-median were published for parts. Here they group machines, so that the families
follow as for every other method.
"""

import heapq
from collections.abc import Sequence

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.cluster import hierarchy

from ...errors import InputError
from ...messages import Change
from ...shop.operations import Floats, Ints, Operations
from ...solver import Outcome, Rows, solve_integer_program
from ...wording import counted
from ..hierarchy import Merge
from ..lcc import DECIMALS, all_pairs

LINKAGES = ("single", "average", "complete")

_CHOICE_BIAS = 0.5  # ART1 favours the larger of two templates that lie wholly inside a machine
_WORK = 5_000_000  # runs × machines² after which a search for a vigilance may give up
_LEAST_RUNS = 20

MAX_MEDIAN_MACHINES = 200
_MEDIAN_SECONDS = 20


def linkage(similarity: Floats, method: str) -> list[Merge]:
    """The merges of single (McAuley, 1972), average or complete linkage. scipy breaks ties.

    Two cells are as similar as their most similar pair, their mean pair, or their least similar.

    >>> table = np.array([[0, 9, 5], [9, 0, 1], [5, 1, 0]])
    >>> [linkage(table, method)[-1].similarity for method in LINKAGES]
    [5.0, 3.0, 1.0]
    """
    if len(similarity) == 1:
        return []
    values = similarity[all_pairs(len(similarity))].round(DECIMALS)
    top = values.max()
    member = list(range(len(similarity)))  # one machine of each of scipy's clusters
    merges = []
    for a, b, distance, _ in hierarchy.linkage(top - values, method):
        member.append(member[int(a)])
        merges.append(Merge(member[-1], member[int(b)], float(top - distance)))
    return merges


def linkage_trace(merges: Sequence[Merge], machines: Sequence[str]) -> pd.DataFrame:
    """One row per merge: the two cells, their similarity, and the cells of several machines."""
    groups: list = [(name,) for name in machines]
    rows = []
    for i, j, similarity in merges:
        first, second = (group for group in groups if machines[i] in group or machines[j] in group)
        groups[groups.index(first)] = tuple(sorted(first + second, key=machines.index))
        groups.remove(second)
        rows.append(((first, second), similarity, tuple(g for g in groups if len(g) > 1)))
    index = pd.RangeIndex(1, len(rows) + 1, name="step")
    return pd.DataFrame(rows, index, ["merged", "similarity", "cells"])


def art1(machines: list[set], vigilance: float) -> tuple[Ints, float, float]:
    """Present the machines in turn to an ART1 network (Kaparthi and Suresh, 1992).

    A machine x is its set of parts. It tries the templates t by falling |t ∧ x| / (½ + |t|). The
    first with |t ∧ x| / |x| ≥ vigilance takes it and becomes t ∧ x. If none does, x starts one.

    Returns each machine's cell, and two bounds. Every vigilance above the first and up to the
    second gives the same cells.

    >>> art1([{1, 2, 3}, {1, 2}, {3, 4}], vigilance=0.5)[0].tolist()
    [0, 0, 1]
    """
    templates: list[set] = []
    cell = np.zeros(len(machines), int)
    low = 0.0
    high = 1.0
    for machine, parts in enumerate(machines):
        if not parts:  # an idle machine would wipe a template out, so it just joins the first cell
            continue
        shared = [len(template & parts) for template in templates]
        choice = [n / (_CHOICE_BIAS + len(t)) for n, t in zip(shared, templates, strict=True)]
        for candidate in sorted(range(len(templates)), key=choice.__getitem__, reverse=True):
            match = shared[candidate] / len(parts)
            if match >= vigilance:
                cell[machine] = candidate
                templates[candidate] &= parts
                high = min(high, match)
                break
            low = max(low, match)
        else:
            cell[machine] = len(templates)
            templates.append(set(parts))
    return cell, low, high


def _vigilances(machines: list[set], n_cells: int) -> tuple[dict[int, float], bool]:
    """Search for `n_cells`. Returns a vigilance for each count met, and whether that is all.

    The count mostly rises with the vigilance, but not always. So this halves every range that no
    run has covered, first those with `n_cells` between the counts at their ends.
    """
    found = {1: 0.0}
    gaps = [(0, 0.0, 1.0, 1, len(machines))]  # the priority, both ends, and the counts there
    for _ in range(max(_LEAST_RUNS, _WORK // len(machines) ** 2)):
        if n_cells in found or not gaps:
            break
        _, start, end, before, after = heapq.heappop(gaps)
        vigilance = (start + end) / 2
        cell, low, high = art1(machines, vigilance)
        count = int(cell.max()) + 1
        found.setdefault(count, vigilance)
        for left, right, first, last in (start, low, before, count), (high, end, count, after):
            if left < right:
                priority = (first - n_cells) * (last - n_cells)
                heapq.heappush(gaps, (priority, left, right, first, last))
    return found, not gaps


def art1_cells(
    ops: Operations, asked: int | None, natural: int, vigilance: float | None
) -> tuple[float, Ints]:
    """The vigilance and the cells. With no count `asked` for, a search aims at `natural` cells."""
    machines = [*map(set, ops.incidence.tolil().rows)]
    if vigilance is None:
        wanted = asked or natural
        found, complete = _vigilances(machines, wanted)
        nearest = sorted(found, key=lambda count: (abs(count - wanted), -count))
        if asked and asked not in found:
            tried = "from 0 to 1" if complete else "that was tried"
            raise InputError(
                f"No vigilance {tried} gives n_cells={asked} by ART1.",
                Change("set", "n_cells", nearest, "for a count that it does give"),
            )
        vigilance = found[nearest[0]]
    cell, _, _ = art1(machines, vigilance)
    if asked and asked != cell.max() + 1:
        raise InputError(
            f"A vigilance of {vigilance:g} gives {counted(cell.max() + 1, 'cell')}, not {asked}. "
            "Leave out `n_cells` or `vigilance`."
        )
    return vigilance, cell


def p_median(ops: Operations, p: int) -> Ints:
    """Each machine's median, in an exact solution of Kusiak's (1987) integer program.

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
        seconds=_MEDIAN_SECONDS,
    )
    if outcome is not Outcome.OPTIMAL or values is None:
        raise TimeoutError(
            f"The p-median was not solved in {_MEDIAN_SECONDS} seconds. Choose another method."
        )
    medians = np.flatnonzero(values[:: m + 1] > 0.5)
    distance = disagree - np.eye(m)  # so that a median is nearest to itself
    return medians[distance[:, medians].argmin(axis=1)]
