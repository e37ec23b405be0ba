"""Plots as HTML images that need no file. They stay clear of pyplot, as a widget's thread must."""

import base64
import html
import io
from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from .. import plots
from ..plant.floor.floors import Floor


def picture(plot: Callable[..., Any], result: Any, width: float = 10, height: float = 6) -> str:
    """One of `plots` at this size in inches. Its title is the image's description."""
    figure, png = Figure((width, height), layout="constrained"), io.BytesIO()
    title = plot(result, ax=figure.subplots()).get_title("left")
    figure.savefig(png, format="png", dpi=140)
    source = f"data:image/png;base64,{base64.b64encode(png.getvalue()).decode()}"
    return f'<img alt="{html.escape(title)}" src="{source}">'


def floor_picture(floor: Floor) -> str:
    """The floor, with room for its machines' names."""
    side = float(np.clip(2 + 1.6 * np.sqrt(len(floor.positions)), 8, 14))
    return picture(plots.floor, floor, side, 0.8 * side)
