"""Synthetic shops by the paper's protocol, with planted cells as an option."""

import numpy as np
from numpy.typing import NDArray

from ..design.design import Design, build_design
from ..errors import InputError
from ..helpers.arguments import number, whole_number
from ..shop.building import MAX_MACHINES, MAX_OPERATIONS
from ..shop.operations import Ints
from ..shop.shop import Shop, build_shop

_REPEAT_ODDS = np.array([100, 10, 1]) / 111  # that a part visits a machine 1, 2 or 3 times
_MEAN_VISITS = 1.11  # by those odds, rounded up to leave room for chance
_MAX_ENTRIES = 200_000_000


def random_shop(
    machines: int = 12,
    parts: int = 20,
    density: float = 0.2,
    seed: int = 0,
    cells: int | None = None,
    stray: float = 0.0,
    *,
    times: bool = False,
) -> Shop:
    """A synthetic shop. The same arguments give the same shop, so a student number is a good seed.

    The matrix has `density` × machines × parts ones, and more only where that is too few to give
    every machine and part one. A part visits each of its machines 1, 2 or 3 times, with odds
    100 : 10 : 1, in random order. Quantities are whole numbers from 10 to 999.
    With `cells`, this is the shop of `planted_design`. `times` adds a whole number from 1 to 10
    to each operation, and changes nothing else.

    >>> shop = random_shop(machines=10, parts=20, density=0.3, seed=20261234)
    >>> int(shop.incidence.to_numpy().sum())
    60
    """
    if cells is None and stray != 0:
        raise InputError("stray is the share of work outside planted cells. Give cells as well.")
    cells = 1 if cells is None else cells
    return _generate(machines, parts, density, seed, cells, stray, times)[0]


def planted_design(
    machines: int = 12,
    parts: int = 20,
    density: float = 0.2,
    seed: int = 0,
    cells: int = 3,
    stray: float = 0.0,
) -> Design:
    """A synthetic shop with `cells` cells of near-equal size hidden in it, as the true design.

    The share `stray` of the matrix's ones lies outside the blocks. The shop is the result's `shop`.
    """
    shop, cell, family = _generate(machines, parts, density, seed, cells, stray, False)
    settings = {"density": density, "seed": seed, "stray": stray}
    return build_design(shop, "planted", cell, family, settings=settings)


def check_size(machines: int, parts: int, density: float) -> tuple[int, int, int]:
    """The numbers of machines, parts and ones of a random shop, if they are within the limits."""
    machines = whole_number(machines, "machines", 1, MAX_MACHINES)
    parts = whole_number(parts, "parts", 1, min(_MAX_ENTRIES // machines, MAX_OPERATIONS))
    ones = round(number(density, "density", 0, 1) * machines * parts)
    if density == 0:
        raise InputError("density is 0, which gives no operations. Choose a density above 0.")
    if (operations := max(ones, parts) * _MEAN_VISITS) > MAX_OPERATIONS:
        raise InputError(
            f"{parts:,} parts at density {density} give about {operations:,.0f} operations, and "
            f"the limit is {MAX_OPERATIONS:,}. Choose fewer parts or a lower density."
        )
    return machines, parts, ones


def _generate(
    machines: int, parts: int, density: float, seed: int, cells: int, stray: float, times: bool
) -> tuple[Shop, Ints, Ints]:
    machines, parts, ones = check_size(machines, parts, density)
    most = min(machines, parts)
    cells = whole_number(cells, "cells", 1, most, ": each needs a machine and a part")
    rng = np.random.default_rng(whole_number(seed, "seed"))
    cell, family = (rng.permutation(size) % cells for size in (machines, parts))
    heights, widths = np.bincount(cell), np.bincount(family)
    ones, area = max(ones, int(np.maximum(heights, widths).sum())), int(heights @ widths)
    strays = round(number(stray, "stray", 0, 1) * ones)
    needs = ("inside", ones - strays, area), ("outside", strays, machines * parts - area)
    for where, count, room in needs:
        if count > room:
            raise InputError(
                f"density {density} with stray {stray} needs {count:,} ones {where} the blocks of "
                f"{cells} cells, where only {room:,} fit. Lower the density, or change "
                "cells or stray."
            )

    matrix, inside = np.zeros((machines, parts), dtype=bool), cell[:, None] == family
    for c in range(cells):  # first, one 1 for every machine and part, inside its own block
        rows, columns = (rng.permutation(np.flatnonzero(side == c)) for side in (cell, family))
        count = max(len(rows), len(columns))
        matrix[np.resize(rows, count), np.resize(columns, count)] = True
    _fill(matrix, inside, ones - strays, rng)
    _fill(matrix, ~inside, strays, rng)

    machine, part = np.nonzero(matrix)
    visits = np.repeat(np.arange(len(part)), rng.choice([1, 2, 3], len(part), p=_REPEAT_ODDS))
    rng.shuffle(visits)
    shop = build_shop(
        [f"M{i + 1}" for i in range(machines)],
        [f"P{k + 1}" for k in range(parts)],
        machine[visits],
        part[visits],
        rng.integers(10, 1000, parts),
        notes=[f"Synthetic, from seed {seed}."],
        times=rng.integers(1, 11, len(visits)) if times else None,
    )
    return shop, cell, family


def _fill(
    matrix: NDArray[np.bool_], region: NDArray[np.bool_], count: int, rng: np.random.Generator
) -> None:
    """Add random ones until `region` holds `count` of them."""
    free = region & ~matrix
    room = np.count_nonzero(free)
    wanted = max(0, count - int(np.count_nonzero(region & matrix)))
    chosen = np.zeros(room, dtype=bool)
    chosen[rng.choice(room, wanted, replace=False)] = True
    matrix[free] = chosen
