"""Where machines stand: along a line, at given locations, or on a floor with cells.

    lines       `line_up`, by `ordering` (exact or by search) or by `hollier` (two rules)
    placing     `place`, by `breeding` placements and improving each by `swapping`
    laying_out  `lay_out`, which gives a `Floor` (in `floor`). It takes the machines from `subject`
                and `copies`, their locations from `positions` or `locations`, and searches in
                `arranging`, which keeps `areas` whole. `relocating` compares the result with today.

A *location* is a place where one machine can stand. The released names call it a spot.
"""

from .floor import Floor
from .laying_out import lay_out
from .lines import Line, line_up
from .placing import Placement, place

__all__ = ["Floor", "Line", "Placement", "lay_out", "line_up", "place"]
