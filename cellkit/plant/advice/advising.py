"""`advise` finds cells, `judge_cells` takes them as they are, and both test them."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ...arguments import number, whole_number
from ...compare.optimal.clock import Clock, timed
from ...errors import InputError, warn
from ...messages import Change
from ...method.design import Design
from ...method.formation import METHODS, form_cells
from ...method.similarities import COEFFICIENTS
from ...shop.equipment import OUTSIDE, SHARED
from ...shop.names import selected
from ...shop.operations import Bools
from ...shop.shop import Shop, check_shop, machine_names
from ...wording import listing
from ..layout import NOT_TAKEN, REMAINDER, Layout, counts_of, ratio, sums_by
from .advice import MAX_SIZE, MIN_HELD, Advice, Evidence, judged
from .assessment import FEW_PARTS, MIN_SIZE, Assessment
from .given_cells import placed, shared_types, table_of
from .placing import Grouping, place
from .rating import Limits, demand_of, needed_by_several
from .search import Search, search_shop

MAX_TYPES = 2000  # The search holds tables of types × types.
# Some work cannot be cut short. It takes up to a second for so many types, or so many operations.
TYPES_PER_SECOND = 1000
OPERATIONS_PER_SECOND = 200_000
SEARCH_TIME = 0.5  # The search may use this share of the time. The rest is for testing its cells.
MACHINES_PER_SHARED = 5  # At most one machine in this many is proposed as shared.
HIGH_VOLUME = 0.05  # A product with this share of the quantity is a reason for a cell by itself.
MAX_SPLITS = 5  # The parts are split into halves at most this often,
CLEAR_OUTCOME = 3  # or until the outcome is about this many standard errors from its threshold.
HALVES_SEED = 0  # The halves are always the same, so that the user's seed cannot steer the verdict.
MIN_DOUBT = 0.5  # A machine is uncertain if at least this share of the halves place it otherwise.


def advise(
    shop: Shop,
    shared: Iterable[Any] | None = None,
    max_size: int = MAX_SIZE,
    time_limit: float = 10,
    seed: int = 0,
    *,
    progress: bool = True,
) -> Advice:
    """Say whether a shop has cells that are worth forming, and if so which.

    A cell *owns* a part if it does all of the part's operations, apart from those on shared
    machines. This finds the shared machines, the cells and the machines that remain a job shop.
    It buys nothing, may divide the machines of a type among cells, and keeps within the capacities
    of the shop's machine table. It then tests the cells on parts that they were not formed from.

    Args:
        shop: The shop, with at most 2,000 machine types.
        shared: The machines that serve all cells. With None, they are found. Machines whose role
            in the machine table is "shared" or "outside" are shared in either case.
        max_size: The most machines in one cell.
        time_limit: The most seconds to spend. Most shops need far less. A large shop must be given
            a second for each 1,000 machine types, and a second for each 200,000 operations.
        seed: Picks the samples of a shop with more than 300 parts. The same seed gives the same
            advice, unless the time ran out.
        progress: Whether to show a progress bar if the search takes long.

    Returns:
        The advice, with its verdict: "cells", "some" or "none".

    >>> import cellkit as ck
    >>> routings = {f"shaft {i}": ["Saw", "Lathe", "Inspect"] for i in range(20)}
    >>> routings |= {f"cover {i}": ["Laser", "Brake", "Inspect"] for i in range(20)}
    >>> advice = advise(ck.Shop.from_routings(routings))
    >>> advice.verdict, advice.cells, advice.shared
    ('cells', (('Brake', 'Laser'), ('Lathe', 'Saw')), ('Inspect',))
    """
    check_shop(shop)
    limits = _limits(shop, shared, whole_number(max_size, "max_size", MIN_SIZE))
    seed = whole_number(seed, "seed")
    time_limit = number(time_limit, "time_limit")
    _refuse_large(shop, time_limit)
    with timed(time_limit, "Looking for cells", progress) as clock:
        cells, evidence = _found(shop, limits, clock, np.random.default_rng(seed))
    names = None if shared is None else tuple(selected(shop.machines, limits.given))
    settings = {"shared": names, "time_limit": time_limit, "seed": seed}
    return Advice.of(cells, limits.max_size, evidence, settings)


def judge_cells(
    shop: Shop,
    cells: Any,
    shared: Iterable[Any] | None = None,
    max_size: int | None = None,
    *,
    form: Callable[[Shop], Any] | None = None,
    seed: int = 0,
) -> Advice:
    """Judge given cells by the parts that they own.

    Every cell is kept, even one that `advise` would not recommend. `cell_table` then says what is
    wrong with it, and the verdict counts only the others. Machines in no cell are the remainder.

    Args:
        shop: The whole shop, with its shared machines.
        cells: A design, a plan, an advice, a list of machines for each cell, or a DataFrame with
            the columns `cell` and `machine`, and perhaps `count`. In a table, a cell may also be
            "shared" or "job shop". Without counts, a type is divided evenly among its cells.
        shared: The machines that serve all cells. They are taken out of any cell that has them.
            With None, they are found for a design or for lists, and a plan, an advice or a table
            keeps its own. Machines with the role "shared" or "outside" are always shared.
        max_size: The most machines that a recommended cell may have. With None, it is 15, or that
            of the advice that is judged.
        form: A function that forms such cells from a shop. It is given each half of the parts, to
            test the cells on the other half. A design from `form_cells` needs none.
        seed: Picks the sample of a large shop in which the shared machines are looked for.

    Returns:
        The advice on these cells.

    >>> import cellkit as ck
    >>> advice = judge_cells(ck.example(), [[1, 7], [2, 3, 5], [4, 6]], shared=[])
    >>> advice.verdict, advice.families
    ('some', ((), ('7', '9'), ('10',)))
    """
    check_shop(shop)
    if max_size is not None:
        max_size = whole_number(max_size, "max_size", MIN_SIZE)
    seed = whole_number(seed, "seed")
    if not (form is None or callable(form)):
        raise InputError(
            f"form is a {type(form).__name__}, not a function.",
            "Give a function that takes a shop and returns its cells.",
        )
    layout = _layout_of(shop, cells, shared)
    if shared is None and not isinstance(cells, Layout | pd.DataFrame):
        layout = _with_services(layout, np.random.default_rng(seed))
    advice = judged(layout, cells if isinstance(cells, Advice) else None, max_size)
    evidence = advice.evidence
    if former := form or _method_of(cells):

        def from_half(half: Bools) -> Layout:
            half_shop = advice.shop.without(parts=selected(shop.parts, ~half))
            return _layout_of(advice.shop, former(half_shop), advice.shared)

        evidence = _tested(advice, evidence, from_half, Clock(math.inf))
    return Advice.of(layout, advice.max_size, evidence, {"seed": seed, **advice.arguments})


# Finding cells


def _limits(shop: Shop, shared: Iterable[Any] | None, max_size: int) -> Limits:
    """The limits for a shop. Subcontractors and stock bookings do not count as its machines."""
    given = shared_types(shop, shared)
    counts = counts_of(shop) * [kind.role != OUTSIDE for kind in shop.types]
    spare = counts.sum() // MACHINES_PER_SHARED - counts[given].sum()
    return Limits(max_size, given, max(0, spare) if shared is None else 0)


def _refuse_large(shop: Shop, time_limit: float = math.inf) -> None:
    if len(shop.machines) > MAX_TYPES:
        raise InputError(
            f"The shop has {len(shop.machines):,} machine types, and cells and shared machines "
            f"can be looked for among at most {MAX_TYPES:,}.",
            "Take one part of the plant at a time, or give machines that are alike one type.",
        )
    seconds = len(shop.routes.route) / OPERATIONS_PER_SECOND + len(shop.machines) / TYPES_PER_SECOND
    if seconds > max(time_limit, 1):
        raise InputError(
            "The shop has too many machine types and operations for so short a time limit.",
            Change("increase", "time_limit", [math.ceil(seconds)]),
        )


def _found(
    shop: Shop, limits: Limits, clock: Clock, rng: np.random.Generator
) -> tuple[Assessment, Evidence]:
    """The best cells that the search finds, and how they did in the test."""
    no_cells = Grouping(np.zeros((len(shop.machines), 0), dtype=bool), limits.given)
    finalists = []
    searching = clock.portion(SEARCH_TIME)
    for candidate in search_shop(shop, np.ones(len(shop.parts)), limits, searching, rng):
        cells = _within_the_rules(shop, candidate.grouping, limits)
        lost = max(0, candidate.rating.owned - cells.in_one_cell)  # as by a lack of capacity
        value = round(candidate.rating.value - lost, 9) if cells.n_cells else 0
        finalists.append((value, candidate.method, cells))
        if clock.expired():
            break
    finalists.sort(key=lambda finalist: -finalist[0])
    tried = tuple((name, cells.n_cells, cells.in_one_cell) for _, name, cells in finalists)
    cells = found = finalists[0][-1] if finalists else _within_the_rules(shop, no_cells, limits)
    if (is_luck := _rests_on_luck(found)).any():
        cells = _within_the_rules(shop, found.grouping.only(~is_luck), limits)

    def from_half(half: Bools) -> Layout:
        """All parts, placed in the cells that half of them give. That half stands for the whole."""
        weight = ratio(half, cells.share_of(half))
        candidates = search_shop(shop, weight, limits, clock.portion(SEARCH_TIME), rng)
        return place(shop, candidates[0].grouping if candidates else no_cells, limits.max_size)

    evidence = Evidence("none", tried, withdrawn=found.n_cells - cells.n_cells)
    if cells.n_cells:
        evidence = _tested(cells, evidence._replace(method=tried[0][0]), from_half, clock)
    return cells, evidence._replace(cut_short=clock.ran_out)


def _within_the_rules(shop: Shop, grouping: Grouping, limits: Limits) -> Assessment:
    """Place the machines, and give up one thing after another until no rule is broken.

    The cell that owns the most comes first.
    """
    while True:
        cells = Assessment.of(place(shop, grouping, limits.max_size), limits.max_size)
        grouping = stands, shared = cells.grouping.copy()
        use = cells.visiting[:, 1:]
        # A type must not be overloaded just because its machines were parted.
        strained = cells.is_overloaded.any(axis=1) & ((cells.standing > 0).sum(axis=1) > 1)
        is_needed = limits.given | needed_by_several(use, cells.visiting.sum(axis=1))
        needless = np.flatnonzero(shared & ~is_needed)
        if strained.any():
            stands[strained, np.where(stands, use, np.inf)[strained].argmin(axis=1)] = False
        elif any(cells.faults):  # giving up the worse half may mend the others
            faulty = ~cells.is_recommended
            stands[:, faulty & (cells.owned <= np.median(cells.owned[faulty]))] = False
        elif len(needless):
            shared[needless] = False
            for machine in needless[use[needless].any(axis=1)]:
                stands[machine, use[machine].argmax()] = True
        else:
            order = np.append(0, np.argsort(-cells.owned, kind="stable") + 1)
            cell = np.append(np.argsort(order), NOT_TAKEN)[cells.operation_cell]
            return replace(cells, standing=cells.standing[:, order], operation_cell=cell)


def _rests_on_luck(cells: Assessment) -> Bools:
    """Whether each cell rests on a few parts that happen to fit it, among many that do not.

    Luck plays no part for a product of high volume, or for a part that needs only one machine.
    """
    is_sure = (cells.product_shares[cells.product] >= HIGH_VOLUME) | (cells.lengths == 1)
    is_luck = cells.by_cell(cells.owner, cells.weights) < FEW_PARTS
    is_luck &= 2 * cells.by_cell(cells.owner, cells.part_shares * is_sure) <= cells.owned
    for cell in np.flatnonzero(is_luck):
        is_luck[cell] = cells.evidence_for(np.arange(cells.n_cells) == cell) < 0
    return is_luck & (not cells.too_few_parts)


# Taking cells as they are


def _layout_of(shop: Shop, cells: Any, shared: Iterable[Any] | None) -> Layout:
    """The layout of anything that `judge_cells` takes. No shared machines are looked for."""
    names = None if shared is None else selected(shop.machines, shared_types(shop, shared))
    if not isinstance(cells, Layout):
        lists = cells.cells if isinstance(cells, Design) else cells
        table = cells if isinstance(cells, pd.DataFrame) else table_of(lists)
        return placed(shop, table, shared=names or ())

    # A plan's own shop also holds the capacities and prices that it was given.
    own = cells.shop
    if not isinstance(cells, Advice) and own.counts == shop.counts:
        shop = replace(shop, types=own.types)
    if shop == own and names in (None, list(cells.shared)):
        return cells
    table = cells.placement
    if names is not None:
        table["cell"] = table["cell"].replace(SHARED, REMAINDER)
    is_known = table["machine"].isin(machine_names(shop))
    if not is_known.all():
        absent = listing(table["machine"][~is_known].unique(), quote=True)
        warn(f"The cells are judged without these machines, which this shop lacks: {absent}.")
    # Machines outside the cells are as many as this shop has. Any that the cells lack are bought.
    table["count"] *= ~table["cell"].isin([SHARED, REMAINDER])
    bought = dict.fromkeys(shop.machines, cells.standing.sum())
    return placed(shop, table[is_known], bought, names or ())


def _with_services(layout: Layout, rng: np.random.Generator) -> Layout:
    """The layout in which the machines that serve several of its cells are shared."""
    shop = layout.shop
    _refuse_large(shop)
    limits = _limits(shop, None, layout.standing.sum())
    demand = demand_of(shop, shop.routes.is_first)
    if len(demand.quantity) == 0:
        return layout
    shared = Search(demand, limits, Clock(math.inf), rng).services_of(layout.standing[:, 1:] > 0)
    return placed(shop, layout.placement, shared=selected(shop.machines, shared))


def _method_of(cells: Any) -> Callable[[Shop], Any] | None:
    """The call of `form_cells` that made a design, for use on other parts, if there was one."""
    if not isinstance(cells, Design) or cells.method not in METHODS:
        return None
    settings = cells.settings
    if "n_cells" not in settings or settings.get("coefficient", "weighted") not in COEFFICIENTS:
        return None
    if settings["n_cells"] == "natural":
        del settings["n_cells"]
    else:
        settings.pop("vigilance", None)

    def form(half: Shop) -> Any:
        set_aside = set(half.machines) - set(cells.shop.machines)
        if all(half.machines[machine] in set_aside for machine in half.arrays.machine):
            return []
        return form_cells(half.without(sorted(set_aside)), method=cells.method, **settings)

    return form


# The test on unseen parts


def _tested(
    cells: Assessment, evidence: Evidence, from_half: Callable[[Bools], Layout], clock: Clock
) -> Evidence:
    """Form cells from each half of the parts in turn, and count what they own of the other half.

    Args:
        cells: The cells that were formed from all parts.
        evidence: What is known of them so far.
        from_half: Forms cells from the parts that it is given, and places all parts in them.
        clock: If it leaves no time for the first split, the cells count as having failed.
    """
    scores = np.zeros(2)  # of the parts left out: the share owned, and what chance would own
    doubts = []
    for n_splits, one_half in enumerate(_halves(cells), 1):
        for half in one_half, ~one_half:
            if clock.expired():
                return evidence._replace(held=evidence.held or 0)
            other = Assessment.of(from_half(half), cells.max_size)
            chances = other.chances(other.sizes > 0)
            scores += np.array([other.owner > 0, chances]) @ (other.part_shares * ~half)
            doubts.append(_placed_otherwise(cells.grouping, other.grouping))
        unseen, by_lot = (scores / n_splits).clip(max=1).tolist()
        chance = max(by_lot, cells.by_chance)
        held = float(ratio(unseen - chance, cells.in_one_cell - chance))
        uncertain = selected(cells.shop.machines, np.mean(doubts, axis=0) >= MIN_DOUBT)
        evidence = evidence._replace(unseen=unseen, held=held, uncertain=tuple(uncertain))
        error = np.linalg.norm(cells.product_shares) / math.sqrt(n_splits)
        if abs(held - MIN_HELD) > CLEAR_OUTCOME * error:
            break
    return evidence


def _halves(cells: Assessment) -> Iterator[Bools]:
    """One half of each random split of the products. Those next in quantity are parted.

    The products draw their lots in an order that rests on their routings, and not on their names.
    """
    has_work = cells.part_shares * (np.diff(cells.shop.arrays.starts) > 0)
    shares = sums_by(cells.product, has_work).round(12)
    if np.count_nonzero(shares) < 2:
        return
    rng = np.random.default_rng(HALVES_SEED)
    routes = cells.shop.routes
    codes = rng.random(len(cells.standing))[routes.machine] * routes.step
    routing_key = sums_by(cells.product[routes.operation_part], codes, len(shares)).round(6)
    turn = np.argsort(np.lexsort((routing_key, shares)))
    for _ in range(MAX_SPLITS):
        order = np.lexsort((rng.random(len(shares))[turn], -shares))
        pair, side = np.divmod(np.argsort(order), 2)
        yield (rng.integers(2, size=len(shares))[pair] == side)[cells.product]


def _placed_otherwise(ours: Grouping, theirs: Grouping) -> Bools:
    """Whether `theirs` places each type otherwise, once its cells are matched with ours."""
    common = theirs.stands.T @ ours.stands.astype(np.float64)
    likeness = common / (theirs.stands.sum(axis=0)[:, None] + ours.stands.sum(axis=0) - common)
    is_match = (common > 0) & (likeness == likeness.max(axis=1, keepdims=True, initial=0))
    as_ours = theirs.stands @ is_match.astype(np.float64) > 0
    return (ours.stands & ~as_ours).any(axis=1) | (ours.shared != theirs.shared)
