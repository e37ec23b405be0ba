"""Synthetic shops by the paper's protocol, with planted cells as an option."""

import numpy as np

from ..arguments import number, seeded, whole_number
from ..errors import InputError
from ..method.design import Design, build_design
from ..shop.building import MAX_MACHINES, MAX_OPERATIONS
from ..shop.operations import Bools, Ints
from ..shop.shop import Shop, build_shop

_REPEAT_ODDS = np.array([100, 10, 1]) / 111  # that a part visits a machine 1, 2 or 3 times
_MEAN_VISITS = 1.11  # by those odds, rounded up to leave room for chance
_MAX_ENTRIES = 200_000_000  # machines × parts
_QUANTITIES = (10, 1000)  # from the first up to, but not including, the second
_TIMES = (1, 11)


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
    """A synthetic shop by the paper's protocol.

    A part visits each of its machines 1, 2 or 3 times, with odds 100 : 10 : 1, in random order.
    Quantities are whole numbers from 10 to 999.

    Args:
        machines: The number of machines.
        parts: The number of parts.
        density: The share of ones in the matrix. There are more only if that is too few to give
            every machine and every part an operation.
        seed: The same arguments give the same shop.
        cells: How many cells to hide in the shop, as `planted_design` does. None hides none.
        stray: With `cells`, the share of the ones that lies outside their blocks.
        times: Whether each operation gets a time from 1 to 10. That changes nothing else.

    >>> shop = random_shop(machines=10, parts=20, density=0.3, seed=20261234)
    >>> int(shop.incidence.to_numpy().sum())
    60
    """
    if cells is None and stray != 0:
        raise InputError("`stray` is the share of work outside planted cells. Give `cells` too.")
    cells = 1 if cells is None else cells
    return planted_design(machines, parts, density, seed, cells, stray, times=times).shop


def planted_design(
    machines: int = 12,
    parts: int = 20,
    density: float = 0.2,
    seed: int = 0,
    cells: int = 3,
    stray: float = 0.0,
    *,
    times: bool = False,
) -> Design:
    """A synthetic shop with `cells` cells of near-equal size hidden in it, as the true design.

    The shop itself is the result's `shop`.

    Args:
        machines: The number of machines.
        parts: The number of parts.
        density: The share of ones in the matrix.
        seed: The same arguments give the same shop.
        cells: The number of cells.
        stray: The share of the ones that lies outside the blocks.
        times: Whether each operation gets a time from 1 to 10.
    """
    machines, parts, ones = check_size(machines, parts, density)
    most = min(machines, parts)
    cells = whole_number(cells, "cells", 1, most, ": each needs a machine and a part")
    rng = seeded(seed)
    cell = rng.permutation(machines) % cells
    family = rng.permutation(parts) % cells
    matrix = _random_matrix(cell, family, ones, number(stray, "stray", 0, 1), rng)

    machine, part = np.nonzero(matrix)
    repeats = rng.choice([1, 2, 3], len(part), p=_REPEAT_ODDS)
    visits = np.repeat(np.arange(len(part)), repeats)
    rng.shuffle(visits)
    shop = build_shop(
        [f"M{i + 1}" for i in range(machines)],
        [f"P{k + 1}" for k in range(parts)],
        machine[visits],
        part[visits],
        rng.integers(*_QUANTITIES, parts),
        notes=[f"Synthetic, from seed {seed}."],
        times=rng.integers(*_TIMES, len(visits)) if times else None,
    )
    settings = {"density": density, "seed": seed, "stray": stray}
    return build_design(shop, "planted", cell, family, settings=settings)


def check_size(machines: int, parts: int, density: float) -> tuple[int, int, int]:
    """The numbers of machines, parts and ones of a random shop, if they are within the limits."""
    machines = whole_number(machines, "machines", 1, MAX_MACHINES)
    parts = whole_number(parts, "parts", 1, min(_MAX_ENTRIES // machines, MAX_OPERATIONS))
    ones = round(number(density, "density", 0, 1) * machines * parts)
    if density == 0:
        raise InputError("`density` is 0, which gives no operations. Choose a density above 0.")
    operations = max(ones, parts) * _MEAN_VISITS
    if operations > MAX_OPERATIONS:
        raise InputError(
            f"The shop would have about {operations:,.0f} operations, and the limit is "
            f"{MAX_OPERATIONS:,}. Choose fewer parts or a lower density."
        )
    return machines, parts, ones


def _random_matrix(
    cell: Ints, family: Ints, ones: int, stray: float, rng: np.random.Generator
) -> Bools:
    """A matrix with about this many ones, of which the share `stray` lies outside the blocks."""
    heights = np.bincount(cell)
    widths = np.bincount(family)
    least = np.maximum(heights, widths)  # of the ones in each block
    ones = max(ones, least.sum())
    ones_outside = round(stray * ones)
    ones_inside = ones - ones_outside
    area_inside = int(heights @ widths)
    _check_room(ones_inside, area_inside, "inside")
    _check_room(ones_outside, len(cell) * len(family) - area_inside, "outside")

    matrix = np.zeros((len(cell), len(family)), dtype=bool)
    for block, count in enumerate(least):  # first, a 1 for each machine and part in its own block
        rows = rng.permutation(np.flatnonzero(cell == block))
        columns = rng.permutation(np.flatnonzero(family == block))
        matrix[np.resize(rows, count), np.resize(columns, count)] = True
    inside = cell[:, None] == family
    for region, total in (inside, ones_inside), (~inside, ones_outside):  # then, the rest at random
        free = region & ~matrix
        wanted = max(0, total - np.count_nonzero(region & matrix))
        chosen = matrix[free]  # all False so far
        chosen[rng.choice(len(chosen), wanted, replace=False)] = True
        matrix[free] = chosen
    return matrix


def _check_room(ones: int, room: int, where: str) -> None:
    if ones > room:
        raise InputError(
            f"This `density` and `stray` need {ones:,} ones {where} the blocks, where only "
            f"{room:,} fit. Lower the density, or change `cells` or `stray`."
        )
