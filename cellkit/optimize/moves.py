"""The fewest inter-cell moves under limits on the cells."""

import math
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from ..design.design import Design, build_design
from ..helpers.arguments import choice, whole_number
from ..method import lcc
from ..method.assignment import RULES
from ..method.hierarchy import cut
from ..shop.operations import Ints
from ..shop.shop import Shop, need_routings
from ..similarities import similarity_values
from .bounds import quick_bound
from .clock import CUT_SHORT, Clock, timed
from .limits import first_design, read_limits
from .precision import TOO_WIDE, precision
from .proof import Proof
from .search import search


def minimize_moves(
    shop: Shop,
    n_cells: int,
    min_size: int = 1,
    max_size: int | None = None,
    together: Iterable[Iterable[Any]] = (),
    apart: Iterable[Iterable[Any]] = (),
    time_limit: float = 10,
    seed: int = 0,
    assign: str = "consecutive",
    proof: bool = True,
    progress: bool = True,
) -> Design:
    """Exactly `n_cells` cells of `min_size` to `max_size` machines, with the fewest moves found.

    Each group in `together` shares a cell, and no two machines of a group in `apart` do.
    No design within the limits has fewer moves than the result's `bound`, and `proven` says that
    the result meets it. `proof=False` runs only the search. A seed repeats the result, unless
    `time_limit` (in seconds) cuts the work short, which the design's notes then say.

    Limits that conflict raise an InputError that names them. If time runs out before any allowed
    design is found, which takes very tight rules, that is a TimeoutError.

    >>> import cellkit as ck
    >>> best = ck.minimize_moves(ck.example(), 3, min_size=2)
    >>> best.cells, best.moves, best.proven
    ((('1', '7'), ('2', '3', '5'), ('4', '6')), 2572, True)
    """
    need_routings(shop, "minimize_moves")
    limits = read_limits(shop, n_cells, min_size, max_size, together, apart)
    choice(assign, "assign", RULES)
    ops, rng = shop.arrays, np.random.default_rng(whole_number(seed, "seed"))
    with timed(time_limit, "Minimizing moves", progress) as clock:
        starts = [first_design(limits, clock)]
        problem, node = limits.problem(ops.traffic), limits.node
        member = np.unique(node, return_index=True)[1]
        starts += [cell[member] for cell in _lcc_cells(shop, limits.n_cells, clock)]
        bound = quick_bound(problem, clock)
        cell = search(problem, starts, rng, clock)
        part, source, target = ops.steps
        amounts = ops.quantity[part[node[source] != node[target]]]
        if not (exact := precision(amounts)).step:
            # A flow above the moves in hand never crosses in a better design, so its size is moot.
            most = 2 * problem.moves(cell)
            problem = replace(problem, traffic=problem.traffic.clip(max=most))
            exact = precision(amounts.clip(max=most))
            cell, bound = search(problem, [cell], rng, clock), quick_bound(problem, clock)
        if limits.n_cells in (1, problem.n_nodes):
            bound = math.inf
        elif proof and exact.step and bound < problem.moves(cell) - exact.step:
            cell, proved = Proof(problem, cell, exact.step, clock).attempt()
            bound = max(bound, proved)

    settings = {"n_cells": limits.n_cells, "min_size": limits.min_size, "max_size": limits.max_size}
    rules = {
        kind: tuple(rule.names for rule in limits.rules if rule.kind == kind)
        for kind in ("together", "apart")
    }
    rest = {"time_limit": time_limit, "seed": seed, "assign": assign}
    notes = [CUT_SHORT] * clock.ran_out
    design = build_design(
        shop, "minimize_moves", cell[node], settings={**settings, **rules, **rest}, notes=notes
    )
    bound, proven = exact.settled(bound, design.moves or 0)
    design = replace(design, bound=bound, proven=proven)
    return design if proven or exact.step else design.with_notes(TOO_WIDE)


def _lcc_cells(shop: Shop, n_cells: int, clock: Clock) -> Iterable[Ints]:
    """LCC's cells at the default weight, and at others while there is time."""
    small = len(shop.machines) <= 300
    weights = (0.5, 0.1, 0, 0.9, 0.2, 0.3, 0.4, 0.6, 0.7, 0.8, 1)[: None if small else 3]
    tries = [("weighted", weight) for weight in weights] + [("gupta_seifoddini", 0)] * small
    for coefficient, weight in tries:
        yield cut(lcc.cluster(similarity_values(shop, coefficient, weight))[0], n_cells)
        if len(shop.machines) > 50 and clock.expired():
            return
