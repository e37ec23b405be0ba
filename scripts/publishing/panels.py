"""Panels as HTML that needs no Python. This runs in a lesson's kernel.

A panel with `to_html` works out its own results in the browser. A panel of plain sliders is
recorded instead: `static/panels.js` shows what the library computed for each of their settings.
"""

import html
import json
import re
from collections.abc import Iterator
from contextlib import ExitStack
from itertools import product
from typing import Any

import ipywidgets as ui
from IPython import get_ipython

from cellkit import widgets

RECORDED = (widgets.BudgetSlider, widgets.LeadTimeSliders)
_PANELS = [getattr(widgets, name) for name in widgets.__all__]
LIVE = [*RECORDED, *(panel for panel in _PANELS if hasattr(panel, "to_html"))]


def install() -> None:
    """Make this kernel give HTML for each panel that can stay live."""
    formatter = get_ipython().display_formatter
    formatter.ipython_display_formatter.enabled = False  # through which ipywidgets 7 shows itself
    for panel in LIVE:
        as_html = recorded if panel in RECORDED else panel.to_html
        formatter.formatters["text/html"].for_type(panel, as_html)


def recorded(panel: ui.Box) -> str:
    """The panel's sliders and its view, with a frame for every setting of the sliders."""
    leaves = list(_leaves(panel))
    views = [leaf for leaf in leaves if isinstance(leaf, ui.HTML)]
    sliders = [leaf for leaf in leaves if leaf not in views]
    with ExitStack() as quiet:  # the front end need not hear of each setting
        for leaf in leaves:
            quiet.enter_context(leaf.hold_sync())
        recording = _record(sliders, views)
    controls = "".join(_slider(slider) for slider in sliders)
    return (
        f'<div class="recorded" data-recording="{html.escape(json.dumps(recording))}">'
        f"{controls}<div data-view>{_view(views)}</div></div>"
    )


def _record(sliders: list[Any], views: list[ui.HTML]) -> dict[str, Any]:
    """Each frame is a list of positions in `pieces`, so that what frames share is stored once."""
    start = [slider.value for slider in sliders]
    settings = [_settings(slider) for slider in sliders]
    values = [list(setting.values()) for setting in settings]
    pieces: dict[str, int] = {}
    frames = {}
    for places in product(*(range(len(choices)) for choices in values)):
        for slider, choices, place in zip(sliders, values, places, strict=True):
            slider.value = choices[place]
        parts = re.split(r"(?=<div|<tr)", _view(views))
        frames[",".join(map(str, places))] = [pieces.setdefault(p, len(pieces)) for p in parts]
    for slider, value in zip(sliders, start, strict=True):
        slider.value = value
    return {"frames": frames, "pieces": list(pieces), "labels": [list(s) for s in settings]}


def _settings(slider: Any) -> dict[str, Any]:
    """The label and the value of each place that a slider can take."""
    if isinstance(slider, ui.SelectionSlider):
        return dict(slider.options)
    return {str(value): value for value in range(slider.min, slider.max + 1, slider.step)}


def _slider(slider: Any) -> str:
    values = list(_settings(slider).values())
    control = f'<input type="range" max="{len(values) - 1}" value="{values.index(slider.value)}">'
    return (
        f"<label><span>{html.escape(slider.description)}</span>{control}<output></output></label>"
    )


def _view(views: list[ui.HTML]) -> str:
    return "".join(view.value for view in views)


def _leaves(widget: Any) -> Iterator[Any]:
    """The controls and the views that are on show."""
    if widget.layout.display == "none":
        return
    if isinstance(widget, ui.Box):
        for child in widget.children:
            yield from _leaves(child)
    else:
        yield widget
