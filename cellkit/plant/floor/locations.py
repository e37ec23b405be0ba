"""The locations to fill when the user lists none: today's positions, or else a grid."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from ...shop.operations import Floats
from .copies import Unit

_CLEARANCE = 0.99  # an added location is at least this many steps from any other, along x or y


class Locations(NamedTuple):
    """The places that a floor offers."""

    xy: Floats
    n_added: int = 0  # how many were made up because today's positions are too few


def grid(count: int) -> Floats:
    """The smallest near-square grid with so many locations, in steps of 1."""
    width = math.ceil(math.sqrt(count))
    y, x = np.divmod(np.arange(width * math.ceil(count / width)), width)
    return np.column_stack([x, y]).astype(float)


def todays_locations(units: Sequence[Unit]) -> Locations:
    """Today's positions, and a free place for each unit that has none to itself."""
    homes = list(dict.fromkeys(unit.home for unit in units if unit.home is not None))
    fixed_homes = {unit.home for unit in units if unit.is_fixed}
    n_needed = len(fixed_homes) + sum(not unit.is_fixed for unit in units)
    known = np.array(homes, dtype=float)
    n_added = n_needed - len(known)
    if n_added == 0:
        return Locations(known)
    return Locations(np.vstack([known, _free_places(known, n_added)]), n_added)


def with_fixed_locations(xy: Floats, units: Sequence[Unit]) -> Floats:
    """The given locations, and then those of any fixed machines that are not among them."""
    listed = set(map(tuple, xy.tolist()))
    fixed_homes = dict.fromkeys(unit.home for unit in units if unit.is_fixed)
    lacking = [home for home in fixed_homes if home not in listed]
    return np.vstack([xy, np.array(lacking).reshape(-1, 2)])


def _free_places(known: Floats, count: int) -> Floats:
    """The free points of a grid that are nearest to the middle of the known positions."""
    step = _usual_step(known, count)
    middle = known[np.abs(known - np.median(known, axis=0)).sum(axis=1).argmin()]
    # A known position is too close to at most four points, so this square has enough free ones.
    reach = math.ceil(math.sqrt(4 * len(known) + count) / 2)
    offsets = np.indices((2 * reach + 1, 2 * reach + 1)).reshape(2, -1).T - reach
    nearest_first = np.argsort(np.hypot(*offsets.T), kind="stable")
    points = middle + step * offsets[nearest_first]
    clearance, _ = KDTree(known).query(points, p=np.inf)
    return points[clearance >= _CLEARANCE * step][:count]


def _usual_step(known: Floats, n_unknown: int) -> float:
    """The usual distance from a machine to its nearest neighbour, as far as it can be told."""
    if len(known) == 1:
        return 1
    to_nearest, _ = KDTree(known).query(known, [2], p=np.inf)
    step = float(np.median(to_nearest))
    if n_unknown > len(known):  # the others must stand between the few that are known
        step = float(f"{step * math.sqrt(len(known) / (len(known) + n_unknown)):.2g}")
    return step
