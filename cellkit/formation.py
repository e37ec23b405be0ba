"""`form_cells`: from a shop to a design, by the paper's method or a classic one."""

from functools import partial
from typing import Any

from .classic import sorting
from .classic.art1 import art1_cells
from .classic.linkage import LINKAGES, linkage
from .classic.p_median import MAX_MACHINES, p_median
from .design.design import Design, build_design
from .design.explaining import lcc_trace
from .errors import InputError
from .helpers.arguments import choice, number, whole_number
from .helpers.wording import counted
from .method import lcc
from .method.assignment import RULES
from .method.hierarchy import Merge, cut
from .shop.operations import Floats
from .shop.shop import Shop, check_shop
from .similarities import Coefficient, similarity_values

METHODS = ("lcc", *LINKAGES, *sorting.SORTS, "art1", "p_median")


def form_cells(
    shop: Shop,
    n_cells: int | None = None,
    weight: float = 0.5,
    coefficient: Coefficient = "weighted",
    method: str = "lcc",
    assign: str = "consecutive",
    *,
    vigilance: float | None = None,
) -> Design:
    """Group the machines into cells, and the parts into families.

    The defaults are Oh and Cho's method. `coefficient` and `weight` are as in `similarity`.
    `method` is "lcc"; "single", "average" or "complete" linkage; "roc" (rank order clustering);
    "dca" (direct clustering); "art1", which takes a `vigilance` from 0 to 1 or else finds one; or
    "p_median". `assign` is "consecutive", "machines" or "visits". Without `n_cells`, every method
    aims at as many cells as LCC makes naturally with the same coefficient.

    >>> import cellkit as ck
    >>> design = ck.form_cells(ck.example(), weight=0.3)
    >>> design.cells, design.moves
    ((('1', '7'), ('2', '3', '5'), ('4', '6')), 2572)
    """
    asked = cell_count(shop, n_cells)
    check_method(method, len(shop.machines))
    choice(assign, "assign", RULES)
    if vigilance is not None:
        choice(method, "With a vigilance, method", ["art1"])
        vigilance = number(vigilance, "vigilance", 0, 1)
    values = similarity_values(shop, coefficient, weight)
    merges, natural = hierarchy(shop, values, method)
    count = asked or natural
    settings: dict[str, Any] = {}
    if merges is not None or not (asked or vigilance is not None):
        settings["coefficient"] = getattr(coefficient, "__name__", str(coefficient))
        settings |= {"weight": float(weight)} if coefficient == "weighted" else {}

    if merges is not None:
        cell = cut(merges, count)
    elif method == "p_median":
        cell = p_median(shop.arrays, count)
    else:
        settings["vigilance"], cell = art1_cells(shop.arrays, asked, natural, vigilance)

    notes = []
    if method == "lcc" and count > natural:
        notes.append(
            f"LCC went beyond the natural number of cells, {natural}: it stopped early, "
            "and each machine not yet placed is a cell of its own."
        )
    if method != "lcc" and asked is None and vigilance is None:
        near = "as near as ART1 comes to " * (len(set(cell)) != natural)
        notes.append(f"n_cells was not given, so this is {near}LCC's natural number, {natural}.")
    if "coefficient" not in settings and coefficient != "weighted":
        notes.append(f"{method} reads only the 0/1 matrix, so the coefficient played no part.")
    if blind := sum(merge.similarity == 0 for merge in (merges or ())[: len(values) - count]):
        notes.append(f"{counted(blind, 'link')} had similarity 0, so only the tie rule chose.")
    traces = {name: partial(sorting.trace, shop, name) for name in sorting.SORTS}
    traces["lcc"] = partial(lcc_trace, values, shop.machines, count)
    return build_design(
        shop,
        method,
        cell,
        settings=settings | {"n_cells": asked or "natural", "assign": assign},
        notes=notes,
        natural_count=natural,
        merges=merges,
        _trace=traces.get(method),
    )


def hierarchy(shop: Shop, similarity: Floats, method: str) -> tuple[tuple[Merge, ...] | None, int]:
    """The merges that `method` makes, if it makes any, and LCC's natural number of cells."""
    merges, natural = lcc.cluster(similarity)
    if method in LINKAGES:
        merges = linkage(similarity, method)
    elif method in sorting.SORTS:
        merges = sorting.neighbours(shop.arrays, similarity, method)
    elif method != "lcc":
        return None, natural
    return tuple(merges), natural


def check_method(method: str, n_machines: int) -> None:
    """Refuse an unknown method, or one that cannot take so many machines."""
    if choice(method, "method", METHODS) == "p_median" and n_machines > MAX_MACHINES:
        raise InputError(
            f"The p-median is solved exactly, for up to {MAX_MACHINES} machines, and the shop has "
            f"{n_machines:,}. Use method='average' or minimize_exceptions."
        )


def cell_count(shop: Shop, n_cells: int | None) -> int | None:
    """The argument `n_cells`, checked against the shop."""
    check_shop(shop)
    if n_cells is None:
        return None
    return whole_number(n_cells, "n_cells", 1, len(shop.machines), ", the number of machines")
