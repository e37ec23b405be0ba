"""The machines of a floor as boxes, with their names in the largest type that fits."""

import re
import textwrap
from typing import NamedTuple

import numpy as np
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

from ...plots.fonts import BASE_FONT
from ...plots.style import TYPE
from ...shop.operations import Floats
from ...wording import short
from .floor import Floor

LINE_SPACING = 1.05
_LONGEST_NAME = 40  # letters; the middle of a longer name is left out
_LINE_LENGTHS = (24, 20, 16, 14, 12, 10, 9, 8, 7)  # the letters in a line, which are tried in turn
_LINE_HEIGHT = 1.15  # as a multiple of the type size, like the next
_PADDING = 0.5
_WIDE_LETTER = 1.0  # the width of a letter that the base font may lack, such as a Korean one
_SMALLEST_TYPE = 4  # points
_LARGEST_TYPE = TYPE + 2
_COMFORTABLE_TYPE = 10  # boxes grow beyond their usual size only to reach this
_BREAK_PENALTY = 0.75  # a word is broken only if that makes the type larger than 1 / this
# The width and height of a box, as shares of the distance from one machine to the next.
_SMALLEST_BOX = np.array([0.42, 0.36])
_USUAL_BOX = np.array([0.72, 0.5])
_LARGEST_BOX = np.array([0.86, 0.6])

_CLOSEST_PAIR = 1.25  # the spacing is at most this many times that of the closest two machines
_LEAST_SPACING = 0.5  # but no less than this share of the usual one; boxes may then overlap
_MOST_STRETCH = 2  # the spacing in x and that in y differ by this factor at most


class Labels(NamedTuple):
    """The names on the boxes of a floor, which all have one size."""

    texts: list[str]
    type_size: float  # in points
    box: Floats  # the width and height, as shares of the spacing


def spacing(xy: Floats) -> Floats:
    """The room that each machine has in x and in y, in the unit of the positions."""
    xy = np.unique(xy, axis=0)
    if len(xy) == 1:
        return np.ones(2)
    apart = np.abs(xy[:, None] - xy)
    apart[np.diag_indices(len(xy))] = np.inf
    gaps = apart.max(axis=2).min(axis=1)
    room = np.full(2, _tight(gaps))
    for axis, other in (0, 1), (1, 0):
        could_collide = apart[..., other] < _LARGEST_BOX[other] * room[other]
        gaps = np.where(could_collide, apart[..., axis], np.inf).min(axis=1)
        if np.isfinite(gaps).any():
            widest = _MOST_STRETCH * room[other]
            room[axis] = np.clip(_tight(gaps[np.isfinite(gaps)]), room[axis], widest)
    return room


def _tight(gaps: Floats) -> float:
    """A spacing that suits nearly all machines, from the gap that each has to its neighbour."""
    usual = np.median(gaps)
    return float(np.clip(_CLOSEST_PAIR * gaps.min(), _LEAST_SPACING * usual, usual))


def fitted_labels(floor: Floor, room: Floats) -> Labels:
    """The labels of a floor on which each machine has `room` points in x and in y."""
    names = [short(name, _LONGEST_NAME) for name in floor.labels]
    counts = floor.copies.n_machines.tolist()
    longest_word = max(len(word) for name in names for word in re.split(r"(?<=-)| ", name))
    best = Labels([], 0, _USUAL_BOX)
    best_score = 0.0
    for length in _LINE_LENGTHS:
        labels = [_lines(name, count, length) for name, count in zip(names, counts, strict=True)]
        widest = max(map(_width, {line for label in labels for line in label}))
        tallest = _LINE_HEIGHT * max(map(len, labels))
        needed = (np.array([widest, tallest]) + _PADDING) / room  # for type of one point
        usual = min((_USUAL_BOX / needed).min(), _LARGEST_TYPE)
        size = max(usual, min((_LARGEST_BOX / needed).min(), _COMFORTABLE_TYPE))
        score = size if length >= longest_word else _BREAK_PENALTY * size
        if score > best_score:
            box = np.maximum(size * needed, _SMALLEST_BOX)
            best = Labels(["\n".join(label) for label in labels], max(size, _SMALLEST_TYPE), box)
            best_score = score
    return best


def _lines(name: str, count: int, length: int) -> list[str]:
    """A name in lines of this length, and a line with its count if it is several machines."""
    lines: list[str] = []
    for piece in re.split(r"(?<=\S-)(?=\S)|(?<= )", name):  # after a hyphen or a space
        if lines and len((lines[-1] + piece).rstrip()) <= length:
            lines[-1] += piece
        else:
            lines += textwrap.wrap(piece, length, drop_whitespace=False)
    lines = [line.strip() for line in lines if line.strip()]
    return lines if count == 1 else [*lines, f"({count} of them)"]


def _width(line: str) -> float:
    """The width of a line in type of one point."""
    latin = line.encode("latin-1", errors="ignore").decode("latin-1")
    font = FontProperties(family=BASE_FONT, size=text_to_path.FONT_SCALE)
    width, _, _ = text_to_path.get_text_width_height_descent(latin, font, ismath=False)
    return width / text_to_path.FONT_SCALE + _WIDE_LETTER * (len(line) - len(latin))
