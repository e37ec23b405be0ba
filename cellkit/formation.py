"""`form_cells`: from a shop to a design, by the paper's method or a classic one."""

from functools import partial
from typing import Any

from .classic.linkage import linkage
from .classic.rank_order import rank_order, rank_order_trace
from .design.design import Design, build_design
from .design.explaining import lcc_trace
from .helpers.arguments import choice, whole_number
from .helpers.wording import counted
from .method import lcc
from .method.hierarchy import Merge, cut
from .shop.operations import Floats
from .shop.shop import Shop, check_shop
from .similarities import Coefficient, similarity_values

METHODS = ("lcc", "single", "average", "complete", "roc")


def form_cells(
    shop: Shop,
    n_cells: int | None = None,
    weight: float = 0.5,
    coefficient: Coefficient = "weighted",
    method: str = "lcc",
    assign: str = "consecutive",
) -> Design:
    """Group the machines into cells, and the parts into families.

    The defaults are Oh and Cho's method. `coefficient` and `weight` are as in `similarity`.
    `method` is "lcc", "single", "average" or "complete" linkage, or "roc" (rank order clustering).
    `assign` is "consecutive", "machines" or "visits". Without `n_cells`, every method makes as
    many cells as LCC does naturally with the same coefficient.

    >>> import cellkit as ck
    >>> design = ck.form_cells(ck.example(), weight=0.3)
    >>> design.cells, design.moves
    ((('1', '7'), ('2', '3', '5'), ('4', '6')), 2572)
    """
    asked = cell_count(shop, n_cells)
    values = similarity_values(shop, coefficient, weight)
    merges, natural = hierarchy(shop, values, method)
    count = asked or natural

    settings: dict[str, Any] = {"coefficient": getattr(coefficient, "__name__", str(coefficient))}
    settings |= {"weight": float(weight)} if coefficient == "weighted" else {}
    settings |= {"n_cells": asked or "natural", "assign": assign}
    traces = {
        "lcc": partial(lcc_trace, values, shop.machines, count),
        "roc": partial(rank_order_trace, shop),
    }
    notes = []
    if method == "lcc" and count > natural:
        notes.append(
            f"LCC went beyond the natural number of cells, {natural}: it stopped early, "
            "and each machine not yet placed is a cell of its own."
        )
    if method != "lcc" and asked is None:
        notes.append(f"n_cells was not given, so this is LCC's natural number, {natural}.")
    if blind := sum(merge.similarity == 0 for merge in merges[: len(values) - count]):
        notes.append(f"{counted(blind, 'link')} had similarity 0, so only the tie rule chose.")
    return build_design(
        shop,
        method,
        cut(merges, count),
        settings=settings,
        notes=notes,
        natural_count=natural,
        merges=tuple(merges),
        _trace=traces.get(method),
    )


def hierarchy(shop: Shop, similarity: Floats, method: str) -> tuple[list[Merge], int]:
    """The merges that `method` makes, and LCC's natural number of cells."""
    choice(method, "method", METHODS)
    merges, natural = lcc.cluster(similarity)
    if method == "roc":
        merges = rank_order(shop.arrays, similarity)
    elif method != "lcc":
        merges = linkage(similarity, method)
    return merges, natural


def cell_count(shop: Shop, n_cells: int | None) -> int | None:
    """The argument `n_cells`, checked against the shop."""
    check_shop(shop)
    if n_cells is None:
        return None
    return whole_number(n_cells, "n_cells", 1, len(shop.machines), ", the number of machines")
