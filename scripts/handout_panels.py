"""Panels as HTML that needs no Python: frames recorded from the real widgets, for handout.js."""

import base64
import html
import json
import re
from collections.abc import Iterator
from typing import Any

import anywidget
import ipywidgets as ui
from IPython import get_ipython

from cellkit.helpers.display import escape
from cellkit.widgets.panel import Panel

_SLIDERS = ui.IntSlider, ui.FloatSlider, ui.SelectionSlider
_STEPPING = "previous", "next", "best"  # a panel's buttons that do nothing but move its slider


def install() -> None:
    """Make this kernel show every panel as a handout does."""
    formatter = get_ipython().display_formatter
    formatter.ipython_display_formatter.enabled = False  # through which ipywidgets 7 shows itself
    formatter.formatters["text/html"].for_type(Panel, recorded)
    formatter.formatters["text/html"].for_type(anywidget.AnyWidget, embedded)


def embedded(widget: anywidget.AnyWidget) -> str:
    """A board with its own script and state. Where no script runs, its design shows."""
    state = widget.get_state()
    plain = widget.design.outline().html()
    return f'<style>{state["_css"]}</style><div data-widget="{_attribute(state)}">{plain}</div>'


def recorded(panel: Panel) -> str:
    """A frame for each place of the panel's slider, or a still if no slider redraws it."""
    panel.recorded = True
    leaves = list(_leaves(panel))
    sliders = [leaf for leaf in leaves if isinstance(leaf, _SLIDERS)]
    if len(sliders) == 1:
        (slider,) = sliders
        start = _nearest(slider)
        buttons = [getattr(panel, name) for name in _STEPPING if hasattr(panel, name)]
        views = [leaf for leaf in leaves if leaf is not slider and leaf not in buttons]
        frames, leads = _record(slider, views, buttons, start)
        if any(frame != frames[0] for frame in frames):
            live = {view: f"<div data-view>{_still(view)}</div>" for view in views}
            live |= {button: f"<button>{escape(button.description)}</button>" for button in buttons}
            live[slider] = (
                f'<label>{escape(slider.description)} <input type="range" autocomplete="off" '
                f'max="{len(frames) - 1}" value="{start}"> '
                f"<output{' hidden' * (not slider.readout)}></output></label>"
            )
            order = [buttons.index(leaf) for leaf in leaves if leaf in buttons]
            data = _pooled(frames) | {
                "labels": [label for label, _ in _places(slider)],
                "leads": [[row[k] for k in order] for row in leads],
            }
            layout = _layout(panel, live)
            return f'<div class="cellkit panel" data-frames="{_attribute(data)}">{layout}</div>'
    for leaf in leaves:
        if isinstance(leaf, ui.Button) and leaf.button_style == "primary" and not leaf.disabled:
            leaf.click()
            break
    note = "<small>One result of this panel. In JupyterLab, you choose its settings.</small>"
    return f'<div class="cellkit panel">{_layout(panel, {})}{note}</div>'


def _record(slider: Any, views: list[Any], buttons: list[Any], start: int) -> tuple[list, list]:
    """At each place of the slider: what the views show, and where each button leads."""
    values, frames, leads = [value for _, value in _places(slider)], [], []
    slider.value = values[-1]  # so that the first frame is drawn afresh too
    for place, value in enumerate(values):
        slider.value = value
        frames.append([_still(view) for view in views])
        leads.append([])
        for button in buttons:
            if not button.disabled:
                button.click()
            leads[place].append(_nearest(slider))
            slider.value = value
    slider.value = values[start]
    return frames, leads


def _places(slider: Any) -> list[tuple[str, Any]]:
    """The label and the value of each place that a slider can take."""
    if isinstance(slider, ui.SelectionSlider):
        pairs = (o if isinstance(o, tuple) else (o, o) for o in slider.options)
        return [(str(label), value) for label, value in pairs]
    count = round((slider.max - slider.min) / slider.step)
    values = (round(slider.min + k * slider.step, 12) for k in range(count + 1))
    return [(f"{value:g}", value) for value in values]


def _nearest(slider: Any) -> int:
    if isinstance(slider, ui.SelectionSlider):
        return slider.index
    return round((slider.value - slider.min) / slider.step)


def _pooled(frames: list[list[str]]) -> dict[str, Any]:
    """Frames as lists of pieces, so that a picture which many frames share is stored once."""
    pool: dict[str, int] = {}

    def pieces(view: str) -> list[int]:
        parts = re.split(r"(?=<svg|<table|<img|<circle)|(?<=</svg>)", view)
        return [pool.setdefault(part, len(pool)) for part in parts]

    return {"frames": [[pieces(view) for view in frame] for frame in frames], "pieces": [*pool]}


def _shown(box: ui.Box) -> list[Any]:
    """A box's visible children. A hidden style sheet still counts."""
    return [
        child
        for child in box.children
        if child.layout.display != "none" or str(getattr(child, "value", "")).startswith("<style")
    ]


def _leaves(widget: Any) -> Iterator[Any]:
    if isinstance(widget, ui.Box):
        for child in _shown(widget):
            yield from _leaves(child)
    else:
        yield widget


def _layout(widget: Any, live: dict[Any, str]) -> str:
    if not isinstance(widget, ui.Box):
        return live.get(widget) or _still(widget)
    inner = "".join(_layout(child, live) for child in _shown(widget))
    return f'<div class="{"row" if isinstance(widget, ui.HBox) else "column"}">{inner}</div>'


def _still(widget: Any) -> str:
    """What a widget shows. A control that cannot work here is the words of its setting."""
    if isinstance(widget, ui.HTML):
        return widget.value and f'<div class="widget-html-content">{widget.value}</div>'
    if isinstance(widget, ui.Image):
        source = f"data:image/{widget.format};base64,{base64.b64encode(widget.value).decode()}"
        return f'<img alt="The panel\'s picture" src="{source}">'
    if isinstance(widget, ui.Button | ui.FileUpload) or not getattr(widget, "description", ""):
        return ""
    setting = getattr(widget, "label", widget.value)
    setting = ", ".join(setting) if isinstance(setting, tuple) else setting
    if setting in ("", None):
        return ""
    setting = ("no", "yes")[setting] if isinstance(setting, bool) else setting
    return f"<span>{escape(widget.description)}: <b>{escape(setting)}</b></span>"


def _attribute(data: Any) -> str:
    return html.escape(json.dumps(data))
