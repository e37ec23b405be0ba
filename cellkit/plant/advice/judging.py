"""`judge_cells`: the facts and the verdict of `advise`, for cells that come from elsewhere."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from ...arguments import whole_number
from ...errors import warn
from ...method.design import Design
from ...method.formation import METHODS, form_cells
from ...method.similarities import COEFFICIENTS
from ...shop.names import selected
from ...shop.shop import Shop, check_shop
from ...wording import listing
from ..plans.plan import Plan
from .advice import Advice, given_advice
from .given import placement_of, shared_types
from .placement import Placement
from .placing import route
from .rules import MIN_SIZE, Bools
from .trials import try_on_unseen


def judge_cells(
    shop: Shop,
    cells: Any,
    shared: Iterable[Any] | None = None,
    max_size: int = 15,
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
            "shared" or "remainder". Without counts, a type is divided evenly among its cells.
        shared: The machines that serve all cells. They are taken out of any cell that has them.
            Machines with the role "shared" or "outside" are always shared, and no others are found.
        max_size: The most machines that a recommended cell may have.
        form: A function that forms such cells from a shop. It is given each half of the parts, to
            test the cells on the other half. A design from `form_cells` needs none.
        seed: Sets how the parts are split into halves.

    Returns:
        The advice on these cells.

    >>> import cellkit as ck
    >>> advice = judge_cells(ck.example(), [[1, 7], [2, 3, 5], [4, 6]])
    >>> advice.verdict, advice.families
    ('some', ((), ('7', '9'), ('10',)))
    """
    check_shop(shop)
    max_size = whole_number(max_size, "max_size", MIN_SIZE)
    seed = whole_number(seed, "seed")
    placement = _placed(shop, cells, shared_types(shop, shared))
    form = form or _method_of(cells)

    trial = None
    if form is not None:
        former = partial(_from_half, placement, form)
        trial = try_on_unseen(shop, former, np.random.default_rng(seed))
    return given_advice(placement, max_size, trial, seed=seed)


def _placed(shop: Shop, cells: Any, shared: Bools) -> Placement:
    if not isinstance(cells, Advice):
        return placement_of(shop, cells, shared)
    table = cells.placement
    is_known = table["machine"].isin(shop.machines)
    if not is_known.all():
        absent = listing(table["machine"][~is_known].unique(), quote=True)
        warn(f"The cells are judged without these machines, which this shop lacks: {absent}.")
    more = table[is_known].groupby("machine")["count"].sum() - pd.Series(dict(shop.counts))
    return placement_of(shop, table[is_known], shared, more[more > 0].astype(int).to_dict())


def _from_half(whole: Placement, form: Callable[[Shop], Any], half: Bools) -> Placement:
    """All parts, placed in the cells that `form` makes from half of them."""
    shop = whole.shop
    cells = form(shop.without(parts=selected(shop.parts, ~half)))
    if isinstance(cells, Plan):  # its routes are those of the half, so only its machines are used
        return route(shop, placement_of(cells.shop, cells, whole.shared).machines, whole.shared)
    return _placed(shop, cells, whole.shared)


def _method_of(cells: Any) -> Callable[[Shop], Any] | None:
    """The call of `form_cells` that made a design, for use on other parts, if there was one."""
    if not isinstance(cells, Design) or cells.method not in METHODS:
        return None
    design = cells
    settings = design.settings
    if "n_cells" not in settings or settings.get("coefficient", "weighted") not in COEFFICIENTS:
        return None
    if settings["n_cells"] == "natural":
        settings["n_cells"] = None
    else:
        settings.pop("vigilance", None)

    def form(half: Shop) -> Any:
        set_aside = set(half.machines) - set(design.shop.machines)
        if all(half.machines[machine] in set_aside for machine in half.arrays.machine):
            return []
        return form_cells(half.without(sorted(set_aside)), method=design.method, **settings)

    return form
