"""Plots as HTML images that need no file. They stay clear of pyplot, as a widget's thread must."""

import base64
import html
import io
from collections.abc import Callable
from typing import Any

from matplotlib.figure import Figure

from ... import plots
from ...display import escape
from ..floor.figures import FloorPicture
from ..floor.floor import Floor

_DOTS_PER_INCH = 140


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
    return picture(plots.floor, floor, *FloorPicture([floor]).inches)


def captioned(image: str, caption: str) -> str:
    """An image with the sentences that say how to read it."""
    return f'<figure class="ck-figure">{image}<figcaption>{escape(caption)}</figcaption></figure>'
