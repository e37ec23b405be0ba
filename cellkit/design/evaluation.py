"""`evaluate`: a design from cells that the user names."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from ..errors import InputError
from ..helpers.arguments import choice
from ..helpers.wording import listing
from ..method import assignment
from ..shop.names import as_list, as_names, positions, refuse_repeats, selected
from ..shop.operations import Ints
from ..shop.shop import Shop, check_shop
from .design import Design, build_design


def evaluate(
    shop: Shop,
    cells: Iterable[Iterable[Any]],
    families: Iterable[Iterable[Any]] | None = None,
    assign: str = "consecutive",
) -> Design:
    """Score cells given by hand. Without `families`, parts go to cells by the rule `assign`.

    >>> import cellkit as ck
    >>> ck.evaluate(ck.example(), [[1, 7], [2, 3, 5], [4, 6]]).moves
    2572
    """
    check_shop(shop)
    choice(assign, "assign", assignment.RULES)
    cell, cell_sizes = _labels(cells, shop.machines, "machine", "cells")
    family, family_sizes = None, [0] * len(cell_sizes)
    if families is not None:
        family, family_sizes = _labels(families, shop.parts, "part", "families")
    if len(family_sizes) != len(cell_sizes):
        raise InputError(
            f"There are {len(cell_sizes)} cells but {len(family_sizes)} families. "
            "Give one family for each cell; it may be []."
        )
    for index, sizes in enumerate(zip(cell_sizes, family_sizes, strict=True)):
        if sizes == (0, 0):
            raise InputError(f"Cell {index + 1} of cells is empty. Remove it or give it a machine.")
    settings = {"assign": assign} if families is None else {}
    return build_design(shop, "given", cell, family, settings=settings)


def _labels(groups: Any, known: Sequence[str], kind: str, place: str) -> tuple[Ints, list[int]]:
    """The group of each known name, and each group's size. Each name must occur once."""
    lists = [as_names(group, place) for group in as_list(groups, place, "[[1, 7], [2, 3, 5]]")]
    names, sizes = [name for group in lists for name in group], list(map(len, lists))
    label = np.full(len(known), -1)
    label[positions(names, known, kind, place)] = np.repeat(np.arange(len(lists)), sizes)
    refuse_repeats(names, kind, place)
    if missing := selected(known, label < 0):
        raise InputError(
            f"{place} misses {kind} {listing(missing, quote=True)}. "
            f"Put every {kind} in one of the {place}, or set it aside with shop.without."
        )
    return label, sizes
