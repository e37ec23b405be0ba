"""The outlines of the areas on a floor.

Each location gets the ground that is nearer to it than to any other, which is its Voronoi region.
An area is the ground of its machines. Locations that touch in the sense of `lay_out` have regions
that touch, so a cell that is in one piece gets one outline.
"""

from collections.abc import Sequence

import numpy as np
from matplotlib.path import Path
from scipy.spatial import Voronoi

from ...shop.operations import Floats

_FULL_GRID = 0.7  # locations that fill this share of a grid are taken to stand on that grid
_EMPTY = ""  # the area of a location with no machine


def outlines(xy: Floats, areas: Sequence[str], spare: Floats, margin: Floats) -> dict[str, Path]:
    """The outline of each area. One that is in pieces, or has a hole, has several loops.

    Args:
        xy: The x and y of each machine.
        areas: The area of each machine.
        spare: The x and y of each location that has no machine.
        margin: How far the ground reaches beyond the outermost machines, in x and in y.
    """
    low = xy.min(axis=0) - margin
    high = xy.max(axis=0) + margin
    area_at = dict.fromkeys(_empty_locations(xy, spare, low, high), _EMPTY)
    area_at |= zip(map(tuple, xy.tolist()), areas, strict=True)
    scale = (high - low).max()  # Qhull is most precise with coordinates near 1
    sites = (np.array(list(area_at)) - low) / scale
    diagram = Voronoi(_with_mirror_images(sites, (high - low) / scale))
    site_area = [*area_at.values(), *[_EMPTY] * (len(diagram.points) - len(sites))]

    # Collect each area's borders, all directed so that the area lies on their left.
    borders: dict[str, dict[int, list[int]]] = {area: {} for area in areas}
    for pair, (start, end) in zip(diagram.ridge_points, diagram.ridge_vertices, strict=True):
        if site_area[pair[0]] == site_area[pair[1]]:
            continue
        along = diagram.vertices[end] - diagram.vertices[start]
        across = diagram.points[pair[0]] - diagram.points[pair[1]]
        first_is_left = along[0] * across[1] > along[1] * across[0]
        left, right = pair if first_is_left else pair[::-1]
        if site_area[left] != _EMPTY:
            borders[site_area[left]].setdefault(start, []).append(end)
        if site_area[right] != _EMPTY:
            borders[site_area[right]].setdefault(end, []).append(start)
    corners = diagram.vertices * scale + low
    return {area: _joined(own, corners) for area, own in borders.items()}


def _empty_locations(xy: Floats, spare: Floats, low: Floats, high: Floats) -> list[tuple]:
    """The spare locations in view, and any gaps in the grid on which the machines stand."""
    xs = np.unique(xy[:, 0])
    ys = np.unique(xy[:, 1])
    in_view = ((spare > low) & (spare < high)).all(axis=1)
    empty = [(x, y) for x, y in spare[in_view].tolist()]
    if len(xy) >= _FULL_GRID * len(xs) * len(ys):
        empty += [(x, y) for x in xs.tolist() for y in ys.tolist()]
    return empty


def _with_mirror_images(sites: Floats, size: Floats) -> Floats:
    """The sites and their images in the four walls, which makes each region end at the walls."""
    images = [sites]
    for axis in 0, 1:
        for wall in 0, size[axis]:
            image = sites.copy()
            image[:, axis] = 2 * wall - sites[:, axis]
            images.append(image)
    return np.vstack(images)


def _joined(borders: dict[int, list[int]], corners: Floats) -> Path:
    """Closed loops from single borders, which are given by their first corner and are used up."""
    loops = []
    for first, ends in borders.items():
        while ends:
            loop = [first]
            while borders.get(loop[-1]):
                loop.append(borders[loop[-1]].pop())
            loops.append(Path(corners[loop], closed=True))
    return Path.make_compound_path(*loops)
