"""One figure of the walkthrough on its own, for a panel that does its working in Python."""

from pathlib import Path
from typing import Any

import anywidget
import traitlets

from .walkthrough.bundle import FIGURE_STYLES, styles, widget_module
from .walkthrough.state import colors

WEB = Path(__file__).parent / "web"


class Figure(anywidget.AnyWidget):
    """A figure that draws whatever `data` is given to it, and nothing while that is None.

    Args:
        kind: "chart", "matrix" or "walk". `web/figure.js` shows what data each needs.
        layout: Its CSS properties, as for any widget.
    """

    _esm = widget_module(WEB / "figure.js")
    _css = styles(*FIGURE_STYLES) + (WEB / "figure.css").read_text(encoding="utf-8")

    kind: Any = traitlets.Unicode().tag(sync=True)
    colors: Any = traitlets.Dict(colors()).tag(sync=True)
    data: Any = traitlets.Dict(None, allow_none=True).tag(sync=True)
    weight: Any = traitlets.Float().tag(sync=True)  # at the chart's cursor, which can be dragged

    def __init__(self, kind: str, **layout: str) -> None:
        super().__init__(kind=kind, layout=layout)
