"""Plots as HTML images that need no file. They stay clear of pyplot, as a widget's thread must."""

import base64
import html
import io
from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from .. import plots
from ..helpers.display import escape
from ..plant.floor.floor import Floor

_DOTS_PER_INCH = 140
# A floor is drawn between these widths in inches. It grows with the machines in one of its rows.
_FLOOR_WIDTHS = (8, 14)
_INCHES_PER_MACHINE = 1.3
_FLOOR_HEIGHT_TO_WIDTH = 0.8


def picture(plot: Callable[..., Any], result: Any, width: float = 10, height: float = 6) -> str:
    """One of `plots` at this size in inches. Its title is the image's description."""
    figure = Figure((width, height), layout="constrained")
    title = plot(result, ax=figure.subplots()).get_title("left")
    png = io.BytesIO()
    figure.savefig(png, format="png", dpi=_DOTS_PER_INCH, bbox_inches="tight")
    source = f"data:image/png;base64,{base64.b64encode(png.getvalue()).decode()}"
    return f'<img alt="{html.escape(title)}" src="{source}">'


def floor_picture(floor: Floor) -> str:
    """The floor, with room for its machines' names."""
    in_a_row = np.sqrt(len(floor.positions))
    width = float(np.clip(_INCHES_PER_MACHINE * in_a_row, *_FLOOR_WIDTHS))
    return picture(plots.floor, floor, width, _FLOOR_HEIGHT_TO_WIDTH * width)


def captioned(image: str, caption: str) -> str:
    """An image with the sentences that say how to read it."""
    return f'<figure class="ck-figure">{image}<figcaption>{escape(caption)}</figcaption></figure>'
