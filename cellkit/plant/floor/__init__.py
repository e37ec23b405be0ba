"""Where machines stand: along a line, at given locations, or on a floor with cells.

    lines       `line_up`: exactly, by search, or by Hollier's rules
    qap         `place`, and the search that floors use too
    laying_out  `lay_out`, which reads `positions`, searches in `arranging` and gives a `floor`

A *location* is a place where one machine can stand. Some public names call it a spot.
"""

from .floor import Floor, fits_on_a_floor
from .laying_out import lay_out
from .lines import Line, line_up
from .positions import FLOOR_SHEET
from .qap import Placement, place

__all__ = [
    "FLOOR_SHEET",
    "Floor",
    "Line",
    "Placement",
    "fits_on_a_floor",
    "lay_out",
    "line_up",
    "place",
]
