"""`form_cells`: from a shop to a design, by the paper's method or a classic one."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import pandas as pd

from ..arguments import choice, number, whole_number
from ..errors import InputError
from ..messages import Change
from ..shop.operations import Floats, Ints, Operations
from ..shop.shop import Shop, check_shop
from ..wording import counted
from . import lcc
from .assignment import RULES
from .classic import p_median, sorting
from .classic.art1 import art1_at_least, art1_cells
from .classic.linkage import LINKAGES, linkage
from .design import Design, build_design
from .explaining import lcc_trace
from .hierarchy import Merge, cut
from .similarities import Coefficient, similarity_values

# Methods that make no merges. Each gives a cell for every machine, as near to a count as it can.
_PARTITIONS: dict[str, Callable[[Operations, int], Ints]] = {
    "art1": art1_at_least,
    "p_median": p_median.p_median,
}
METHODS = ("lcc", *LINKAGES, *sorting.SORTS, *_PARTITIONS)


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

    The defaults are Oh and Cho's method.

    Args:
        shop: The shop.
        n_cells: The number of cells. With None, every method aims at as many cells as LCC forms
            naturally with the same coefficient.
        weight: The weight of commonality against material handling, from 0 to 1.
        coefficient: A coefficient's name, or a function, as in `similarity`.
        method: "lcc" for linear cell clustering; "single", "average" or "complete" linkage; "roc"
            for rank order clustering; "dca" for direct clustering; "art1"; or "p_median".
        assign: Which count decides each part's cell: "consecutive", "machines" or "visits".
        vigilance: For "art1" only, from 0 to 1. With None, a search finds one for `n_cells`.

    >>> import cellkit as ck
    >>> design = ck.form_cells(ck.example(), weight=0.3)
    >>> design.cells, design.moves
    ((('1', '7'), ('2', '3', '5'), ('4', '6')), 2572)
    """
    asked = cell_count(shop, n_cells)
    check_method(method, len(shop.machines))
    choice(assign, "assign", RULES)
    vigilance = _checked_vigilance(vigilance, method)

    similarity = similarity_values(shop, coefficient, weight)
    merges, natural = _hierarchy(shop, similarity, method)
    count = asked or natural
    follows_lcc = asked is None and vigilance is None
    uses_coefficient = merges is not None or follows_lcc
    settings = _coefficient_settings(coefficient, weight) if uses_coefficient else {}

    if merges is not None:
        cell = cut(merges, count)
    elif method == "art1":
        settings["vigilance"], cell = art1_cells(shop.arrays, asked, natural, vigilance)
    else:
        cell = _PARTITIONS[method](shop.arrays, count)

    notes = _count_notes(method, len(set(cell)), natural, follows_lcc)
    if not uses_coefficient and coefficient != "weighted":
        notes.append(f"{method} reads only the 0/1 matrix, so the coefficient played no part.")
    if merges is not None:
        notes += _tie_notes(merges[: len(cell) - count])
    return build_design(
        shop,
        method,
        cell,
        settings=settings | {"n_cells": asked or "natural", "assign": assign},
        notes=notes,
        natural_count=natural,
        merges=merges,
        _trace=_tracer(shop, similarity, method, count),
    )


def cells_for_counts(
    shop: Shop, similarity: Floats, method: str, counts: Sequence[int]
) -> list[Ints]:
    """Each machine's cell by `method`, for each count. A method may miss a count."""
    merges, _ = _hierarchy(shop, similarity, method)
    if merges is None:
        return [_PARTITIONS[method](shop.arrays, count) for count in counts]
    return [cut(merges, count) for count in counts]


def check_method(method: str, n_machines: int) -> None:
    """Refuse an unknown method, or one that cannot take so many machines."""
    choice(method, "method", METHODS)
    if method == "p_median" and n_machines > p_median.MAX_MACHINES:
        raise InputError(
            f"The p-median is solved exactly, for up to {p_median.MAX_MACHINES} machines, and the "
            f"shop has {n_machines:,}.",
            Change("set", "method", ["average"], purpose="for a method without this limit"),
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
    if method in _PARTITIONS:
        return None, natural
    if method in LINKAGES:
        merges = linkage(similarity, method)
    elif method in sorting.SORTS:
        merges = sorting.neighbours(shop.arrays, similarity, method)
    return tuple(merges), natural


def _checked_vigilance(vigilance: float | None, method: str) -> float | None:
    if vigilance is None:
        return None
    if method != "art1":
        raise InputError(
            f"`vigilance` only applies to `method='art1'`, but the method is {method!r}. "
            "Change the method, or leave out the vigilance."
        )
    return number(vigilance, "vigilance", 0, 1)


def _coefficient_settings(coefficient: Coefficient, weight: float) -> dict[str, Any]:
    if coefficient == "weighted":
        return {"coefficient": coefficient, "weight": float(weight)}
    return {"coefficient": getattr(coefficient, "__name__", str(coefficient))}


def _count_notes(method: str, count: int, natural: int, follows_lcc: bool) -> list[str]:
    """How the number of cells came about, unless that is obvious."""
    if method == "lcc" and count > natural:
        return [
            f"LCC would form {counted(natural, 'cell')} here. To get the {count} that you asked "
            "for, it stopped early, and each machine that was not yet placed is a cell of its own."
        ]
    if method == "lcc" or not follows_lcc:
        return []
    note = f"No number of cells was given, so the aim was LCC's natural number, {natural}."
    if count != natural:
        note += " This is as near as the method comes to it."
    return [note]


def _tie_notes(merges: Sequence[Merge]) -> list[str]:
    blind = sum(merge.similarity == 0 for merge in merges)
    if not blind:
        return []
    return [f"{counted(blind, 'link')} had similarity 0, so only the tie rule chose."]


def _tracer(
    shop: Shop, similarity: Floats, method: str, count: int
) -> Callable[[], pd.DataFrame] | None:
    """The function that lists the method's steps on demand, if it has steps to show."""
    if method == "lcc":
        return partial(lcc_trace, similarity, shop.machines, count)
    if method in sorting.SORTS:
        return partial(sorting.trace, shop, method)
    return None
