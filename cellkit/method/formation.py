"""`form_cells`: from a shop to a design, by the paper's method or a classic one."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from ..arguments import choice, number, whole_number
from ..errors import InputError
from ..shop.operations import Floats, Ints
from ..shop.shop import Shop, check_shop
from ..wording import counted, series
from . import lcc
from .assignment import RULES
from .classic import clustering, sorting
from .classic.clustering import LINKAGES, MAX_MEDIAN_MACHINES
from .design import Design, build_design, lcc_trace
from .hierarchy import Merge, cut
from .similarities import Coefficient, similarity_values, takes_weight

HIERARCHIES = ("lcc", *LINKAGES, *sorting.SORTS)  # these merge machines by a coefficient
METHODS = (*HIERARCHIES, "art1", "p_median")

_ROUNDING = 1e-10  # a similarity that is this little below a threshold still reaches it


def form_cells(
    shop: Shop,
    n_cells: int | None = None,
    weight: float = 0.5,
    coefficient: Coefficient = "weighted",
    method: str = "lcc",
    assign: str = "consecutive",
    *,
    vigilance: float | None = None,
    threshold: float | None = None,
) -> Design:
    """Group the machines into cells, and the parts into families.

    The defaults are Oh and Cho's method.

    Args:
        shop: The shop.
        n_cells: The number of cells. With None, every method aims at as many cells as LCC forms
            naturally with the same coefficient.
        weight: The weight of commonality against material handling, from 0 to 1. A function of
            your own gets it too, if it takes one.
        coefficient: A coefficient's name, or a function, as in `similarity`.
        method: "lcc" for linear cell clustering; "single", "average" or "complete" linkage; "roc"
            for rank order clustering; "dca" for direct clustering; "art1"; or "p_median".
        assign: Which count decides each part's cell: "consecutive", "machines" or "visits".
        vigilance: For "art1" only, from 0 to 1. With None, a search finds one for `n_cells`.
        threshold: For a linkage, in place of `n_cells`: merge cells for as long as their
            similarity is at least this.

    >>> import cellkit as ck
    >>> design = ck.form_cells(ck.example(), weight=0.3)
    >>> design.cells, design.moves
    ((('1', '7'), ('2', '3', '5'), ('4', '6')), 2572)
    """
    asked = cell_count(shop, n_cells)
    check_method(method, len(shop.machines))
    choice(assign, "assign", RULES)
    settings: Any = {}
    if vigilance is not None:
        _check_applies("vigilance", method, ["art1"])
        vigilance = number(vigilance, "vigilance", 0, 1)
    if threshold is not None:
        _check_applies("threshold", method, LINKAGES)
        settings["threshold"] = number(threshold, "threshold", -1)
        if asked:
            raise InputError("`threshold` decides the number of cells, so leave out `n_cells`.")

    similarity = similarity_values(shop, coefficient, weight)
    merges, natural = _hierarchy(shop, similarity, method)
    count = asked or natural
    if threshold is not None:
        count = 1 + sum(merge.similarity < threshold - _ROUNDING for merge in merges or ())
    if merges is not None:
        cell = cut(merges, count)
    elif method == "art1":
        settings["vigilance"], cell = clustering.art1_cells(shop.arrays, asked, natural, vigilance)
    else:
        cell = clustering.p_median(shop.arrays, count)
    made = (merges or ())[: len(cell) - count]

    if merges is not None or (asked is None and vigilance is None):  # the coefficient played a part
        settings["coefficient"] = getattr(coefficient, "__name__", str(coefficient))
        if takes_weight(coefficient):
            settings["weight"] = float(weight)

    notes = []
    if method == "lcc" and count > natural:
        notes.append(
            f"LCC would form {counted(natural, 'cell')} here. To get the {count} that you asked "
            "for, it stopped early, and each machine that was not yet placed is a cell of its own."
        )
    if blind := sum(merge.similarity == 0 for merge in made):
        notes.append(f"{counted(blind, 'link')} had similarity 0, so only the tie rule chose.")

    trace = None  # lists the method's steps on demand
    if method == "lcc":
        trace = partial(lcc_trace, similarity, shop.machines, count)
    elif method in LINKAGES:
        trace = partial(clustering.linkage_trace, made, shop.machines)
    elif method in sorting.SORTS:
        trace = partial(sorting.trace, shop, method)
    return build_design(
        shop,
        method,
        cell,
        settings=settings | {"n_cells": asked or "natural", "assign": assign},
        notes=notes,
        natural_count=natural,
        merges=merges,
        _trace=trace,
    )


def cells_for_counts(
    shop: Shop, similarity: Floats, method: str, counts: Sequence[int]
) -> list[Ints]:
    """Each machine's cell by `method`, for each count. A method may miss a count."""
    merges, _ = _hierarchy(shop, similarity, method)
    if merges is not None:
        return [cut(merges, count) for count in counts]
    if method == "art1":
        return [clustering.art1_cells(shop.arrays, None, count, None)[1] for count in counts]
    return [clustering.p_median(shop.arrays, count) for count in counts]


def check_method(method: str, n_machines: int) -> None:
    """Refuse an unknown method, or one that cannot take so many machines."""
    choice(method, "method", METHODS)
    if method == "p_median" and n_machines > MAX_MEDIAN_MACHINES:
        raise InputError(
            f"The p-median is solved exactly, for up to {MAX_MEDIAN_MACHINES} machines, and the "
            f"shop has {n_machines:,}. Choose another method, such as 'average'."
        )


def cell_count(shop: Shop, n_cells: int | None) -> int | None:
    """The argument `n_cells`, checked against the shop."""
    check_shop(shop)
    if n_cells is None:
        return None
    return whole_number(n_cells, "n_cells", 1, len(shop.machines), ", the number of machines")


def _hierarchy(shop: Shop, similarity: Floats, method: str) -> tuple[tuple[Merge, ...] | None, int]:
    """The merges that `method` makes, if it makes any, and LCC's natural number of cells."""
    merges, natural = lcc.cluster(similarity)
    if method not in HIERARCHIES:
        return None, natural
    if method in LINKAGES:
        merges = clustering.linkage(similarity, method)
    elif method in sorting.SORTS:
        merges = sorting.neighbours(shop, similarity, method)
    return tuple(merges), natural


def _check_applies(argument: str, method: str, methods: Sequence[str]) -> None:
    """Refuse an argument that the method would ignore."""
    if method not in methods:
        raise InputError(
            f"`{argument}` only applies to the method {series(methods, 'or')}, but "
            f"the method is {method}. Change the method, or leave out the {argument}."
        )
