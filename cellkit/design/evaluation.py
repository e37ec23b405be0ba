"""`evaluate`: a design from cells that the user names."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from ..errors import InputError
from ..helpers.arguments import choice
from ..helpers.wording import listing
from ..messages import Call, Do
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
    """The design with cells that you choose, so that it can be measured and drawn.

    Args:
        shop: The shop.
        cells: The machines of each cell. Every machine must be in exactly one.
        families: The parts of each cell, in the same order. With None, `assign` decides.
        assign: The rule that gives each part a cell, as in `form_cells`.

    >>> import cellkit as ck
    >>> ck.evaluate(ck.example(), [[1, 7], [2, 3, 5], [4, 6]]).moves
    2572
    """
    check_shop(shop)
    choice(assign, "assign", assignment.RULES)
    cell, cell_sizes = _labels(cells, shop.machines, "machine", "cells")
    family = None
    family_sizes = [0] * len(cell_sizes)
    if families is not None:
        family, family_sizes = _labels(families, shop.parts, "part", "families")
    if len(family_sizes) != len(cell_sizes):
        raise InputError(
            f"There are {len(cell_sizes)} cells but {len(family_sizes)} families. "
            "Give one family for each cell; it may be []."
        )
    for index, sizes in enumerate(zip(cell_sizes, family_sizes, strict=True)):
        if sizes == (0, 0):
            raise InputError(f"Cell {index + 1} is empty. Remove it or give it a machine.")
    settings = {"assign": assign} if families is None else {}
    return build_design(shop, "given", cell, family, settings=settings)


def _labels(groups: Any, known: Sequence[str], kind: str, place: str) -> tuple[Ints, list[int]]:
    """The group of each known name, and each group's size. Each name must occur once."""
    lists = [as_names(group, place) for group in as_list(groups, place, "[[1, 7], [2, 3, 5]]")]
    names = [name for group in lists for name in group]
    sizes = list(map(len, lists))
    label = np.full(len(known), -1)
    label[positions(names, known, kind, place)] = np.repeat(np.arange(len(lists)), sizes)
    refuse_repeats(names, kind, place)
    if missing := selected(known, label < 0):
        raise InputError(
            f"The list of {place} misses {kind} {listing(missing, quote=True)}.",
            Do(f"Put every {kind} in one of them."),
            Call(f"shop.without({kind}s=...)", purpose=f"to leave a {kind} out"),
        )
    return label, sizes
