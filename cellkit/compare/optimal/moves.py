"""The fewest inter-cell moves under limits on the cells."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ...arguments import GivenGroups, choice, seeded
from ...method import lcc
from ...method.assignment import RULES
from ...method.design import Design, build_design
from ...method.hierarchy import cut
from ...method.similarities import similarity_values
from ...shop.operations import Ints
from ...shop.shop import Shop, need_routings
from .clock import Clock, timed
from .limits import Limits, first_design, read_limits
from .precision import TOO_WIDE, Precision, precision
from .problem import quick_bound
from .proof import Proof
from .search import search

# The search starts from LCC's cells at these weights, the likeliest first. A large shop gets only
# the first few, and a small one gets them all even if the time is up.
_START_WEIGHTS = (0.5, 0.1, 0, 0.9, 0.2, 0.3, 0.4, 0.6, 0.7, 0.8, 1)
_LARGE_SHOP_STARTS = 3
_LARGE_SHOP = 300  # machines
_SMALL_SHOP = 50


def minimize_moves(
    shop: Shop,
    n_cells: int,
    min_size: int = 1,
    max_size: int | None = None,
    together: GivenGroups = (),
    apart: GivenGroups = (),
    time_limit: float = 10,
    seed: int = 0,
    assign: str = "consecutive",
    proof: bool = True,
    progress: bool = True,
) -> Design:
    """Exactly `n_cells` cells of `min_size` to `max_size` machines, with the fewest moves found.

    No design within the limits has fewer moves than the result's `bound`, and `proven` says that
    the result meets it.

    Args:
        shop: A shop with routings.
        n_cells: The number of cells.
        min_size: The fewest machines in a cell.
        max_size: The most machines in a cell, or None for no limit.
        together: GivenGroups of machines. The machines of each group share a cell.
        apart: GivenGroups of machines. No two machines of a group share a cell.
        time_limit: The most seconds to take. If that cuts the work short, the notes say so.
        seed: The same seed gives the same design, unless the work is cut short.
        assign: The rule that gives each part a cell, as in `form_cells`.
        proof: Whether to try to prove the result best, after the search.
        progress: Whether a long run shows a progress bar.

    Raises:
        InputError: If the limits conflict. The message names those that do.
        TimeoutError: If the time runs out before any allowed design is found, which happens only
            with very tight rules.

    >>> import cellkit as ck
    >>> best = ck.minimize_moves(ck.example(), 3, min_size=2)
    >>> best.cells, best.moves, best.proven
    ((('1', '7'), ('2', '3', '5'), ('4', '6')), 2572, True)
    """
    need_routings(shop, "minimize_moves")
    limits = read_limits(shop, n_cells, min_size, max_size, together, apart)
    choice(assign, "assign", RULES)
    rng = seeded(seed)
    with timed(time_limit, "Minimizing moves", progress) as clock:
        cell, bound, exact = _solve(shop, limits, proof, rng, clock)

    settings = {
        "n_cells": limits.n_cells,
        "min_size": limits.min_size,
        "max_size": limits.max_size,
        "together": limits.names("together"),
        "apart": limits.names("apart"),
        "time_limit": time_limit,
        "seed": seed,
        "assign": assign,
    }
    design = build_design(shop, "minimize_moves", cell, settings=settings, notes=clock.notes)
    bound, proven = exact.settled(bound, design.moves or 0)
    design = replace(design, bound=bound, proven=proven)
    if not proven and not exact.step:
        return design.with_notes(TOO_WIDE)
    return design


def _solve(
    shop: Shop, limits: Limits, proof: bool, rng: np.random.Generator, clock: Clock
) -> tuple[Ints, float, Precision]:
    """Search from LCC's cells, and try to prove the result best. Gives the cells and a bound."""
    ops = shop.arrays
    node = limits.node
    starts = [first_design(limits, clock)]
    problem = limits.problem(ops.traffic)
    _, member = np.unique(node, return_index=True)  # one machine of each node
    starts += [cell[member] for cell in _lcc_cells(shop, limits.n_cells, clock)]
    bound = quick_bound(problem, clock)
    cell = search(problem, starts, rng, clock)

    amounts = ops.quantity[ops.crossing_parts(node)]
    exact = precision(amounts)
    if not exact.step:
        # Huge amounts drown the small ones. But a flow above the moves in hand never crosses in a
        # better design, so it can be cut down without changing which design is best.
        most = 2 * problem.moves(cell)
        problem = replace(problem, traffic=problem.traffic.clip(max=most))
        exact = precision(amounts.clip(max=most))
        cell = search(problem, [cell], rng, clock)
        bound = quick_bound(problem, clock)

    if limits.n_cells in (1, problem.n_nodes):  # there is only one design
        bound = math.inf
    elif proof and exact.step:
        cell, bound = Proof(problem, cell, exact.step, clock, bound).attempt()
    return cell[node], bound, exact


def _lcc_cells(shop: Shop, n_cells: int, clock: Clock) -> Iterator[Ints]:
    """LCC's cells at the default weight, and at others while there is time."""
    tries = [("weighted", weight) for weight in _START_WEIGHTS] + [("gupta_seifoddini", 0)]
    if len(shop.machines) > _LARGE_SHOP:
        tries = tries[:_LARGE_SHOP_STARTS]
    for coefficient, weight in tries:
        merges, _ = lcc.cluster(similarity_values(shop, coefficient, weight))
        yield cut(merges, n_cells)
        if len(shop.machines) > _SMALL_SHOP and clock.expired():
            return
