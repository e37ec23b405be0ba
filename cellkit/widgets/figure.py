"""Figures for a panel that does its working in Python: the walkthrough's own, or a plot."""

import base64
import html
import io
from collections.abc import Callable
from typing import Any

import anywidget
import matplotlib.figure
import traitlets
from matplotlib.axes import Axes

from .bundle import styles, widget_module
from .walkthrough import FIGURE_STYLES


class Figure(anywidget.AnyWidget):
    """A figure that draws whatever `data` is given to it, and nothing while that is None.

    Args:
        kind: "chart", "matrix" or "walk". `web/figure.js` shows what data each needs.
        layout: Its CSS properties, as for any widget.
    """

    _esm = widget_module("web/figure.js")
    _css = styles(*FIGURE_STYLES, "web/figure.css")

    kind: Any = traitlets.Unicode().tag(sync=True)
    data: Any = traitlets.Dict(None, allow_none=True).tag(sync=True)
    weight: Any = traitlets.Float().tag(sync=True)  # at the chart's cursor, which can be dragged

    def __init__(self, kind: str, **layout: str) -> None:
        super().__init__(kind=kind, layout=layout)


def picture(plot: Callable[[Axes], Axes], width: float, height: float) -> str:
    """A plot of this size in inches as an HTML image, which its title describes.

    It stays clear of pyplot, since a panel's callbacks may run on another thread.
    """
    figure = matplotlib.figure.Figure((width, height), layout="constrained")
    title = html.escape(plot(figure.subplots()).get_title("left"))
    png = io.BytesIO()
    figure.savefig(png, format="png")
    data = base64.b64encode(png.getvalue()).decode()
    return f'<img alt="{title}" style="max-width:100%" src="data:image/png;base64,{data}">'
