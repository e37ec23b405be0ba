"""Panels as HTML that needs no Python: frames recorded from the real widgets, for handout.js."""

import base64
import html
import json
import re
from collections.abc import Iterator
from contextlib import ExitStack
from itertools import product
from typing import Any

import ipywidgets as ui
from IPython import get_ipython

from cellkit.helpers.display import escape
from cellkit.widgets import Board, BudgetSlider, Explorer, Stepper
from cellkit.widgets.panel import Panel

# The controls that still work. A panel that is not listed leaves one result.
_LIVE = {
    Explorer: ("slider", "n_cells", "previous", "next", "best"),
    Stepper: ("step", "previous", "next"),
    BudgetSlider: ("budget",),
}


def install() -> None:
    """Make this kernel show every panel as a handout does."""
    formatter = get_ipython().display_formatter
    formatter.ipython_display_formatter.enabled = False  # through which ipywidgets 7 shows itself
    formatter.formatters["text/html"].for_type(Panel, still)
    formatter.formatters["text/html"].for_type(Board, embedded)
    for kind in _LIVE:
        formatter.formatters["text/html"].for_type(kind, recorded)


def embedded(board: Board) -> str:
    """A board with its own script and state. Where no script runs, its design shows."""
    state, plain = board.get_state(), board.design.outline().html()
    return f'<style>{state["_css"]}</style><div data-board="{_attribute(state)}">{plain}</div>'


def still(panel: Panel) -> str:
    """The panel as it stands, after a press of its main button."""
    for leaf in _leaves(panel):
        if isinstance(leaf, ui.Button) and leaf.button_style == "primary" and not leaf.disabled:
            leaf.click()
            break
    note = "<p><i>One result of this panel. In JupyterLab, you choose its settings.</i></p>"
    return f'<div class="cellkit panel">{note}{_layout(panel, {})}</div>'


def recorded(panel: Panel) -> str:
    """The panel with a frame for every state that its live controls can reach."""
    panel.recorded = True
    leaves = list(_leaves(panel))
    live = [leaf for leaf in leaves if leaf in [getattr(panel, n) for n in _LIVE[type(panel)]]]
    views = [leaf for leaf in leaves if isinstance(leaf, ui.HTML)]
    with ExitStack() as quiet:
        for leaf in leaves:
            quiet.enter_context(leaf.hold_sync())
        data = _record(leaves, live, views)
    markup = {view: f"<div data-view>{_still(view)}</div>" for view in views}
    layout = _layout(panel, markup | {control: _control(control) for control in live})
    if any(isinstance(leaf, ui.Button) and leaf not in live for leaf in leaves):
        layout += "<p><i>In JupyterLab, this panel has more controls.</i></p>"
    return f'<div class="cellkit panel" data-frames="{_attribute(data)}">{layout}</div>'


def _record(leaves: list[Any], live: list[Any], views: list[Any]) -> dict[str, Any]:
    """A frame holds the inputs' places, the views, and the frame that each button leads to.

    A button may stop between a slider's places, so a state is the values of all the controls.
    """
    controls = [leaf for leaf in leaves if hasattr(leaf, "value") and leaf not in views]
    buttons = [control for control in live if isinstance(control, ui.Button)]
    inputs = [control for control in live if control not in buttons]
    states, frames, pieces = [], [], {}

    def put(which: list[Any], values: Any) -> None:
        for control, value in zip(which, values, strict=True):
            control.value = value

    def here() -> int:
        state = tuple(control.value for control in controls)
        if state not in states:
            states.append(state)
        return states.index(state)

    def pooled(view: Any) -> list[int]:  # what many frames share is stored once
        parts = re.split(r"(?=<svg|<tr|<circle)|(?<=</svg>)", _still(view))
        return [pieces.setdefault(part, len(pieces)) for part in parts]

    here()  # frame 0 is the start
    grid, options = {}, [_places(control) for control in inputs]
    for at in product(*(range(len(places)) for places in options)):
        put(inputs, [places[k][1] for places, k in zip(options, at, strict=True)])
        grid[",".join(map(str, at))] = here()
    for state in states:  # which grows meanwhile
        put(controls, state)
        frames.append({"at": [*map(_place, inputs)], "views": [*map(pooled, views)], "leads": []})
        for button in buttons:
            if not button.disabled:
                button.click()
            frames[-1]["leads"].append(here())
            put(controls, state)
    put(controls, states[0])
    labels = [[label for label, _ in places] for places in options]
    return {"frames": frames, "grid": grid, "labels": labels, "pieces": [*pieces]}


def _places(control: Any) -> list[tuple[str, Any]]:
    """The label and the value of each place that a slider or a dropdown can take."""
    if hasattr(control, "options"):
        return list(control.options)
    count = round((control.max - control.min) / control.step)
    values = (round(control.min + k * control.step, 12) for k in range(count + 1))
    return [(f"{value:g}", value) for value in values]


def _place(control: Any) -> int:
    if hasattr(control, "options"):
        return control.index
    return round((control.value - control.min) / control.step)


def _control(control: Any) -> str:
    name = escape(control.description)
    if isinstance(control, ui.Button):
        return f"<button>{name}</button>"
    labels = [label for label, _ in _places(control)]
    if isinstance(control, ui.Dropdown):
        options = "".join(f"<option value={k}>{escape(text)}" for k, text in enumerate(labels))
        return f"<label>{name} <select>{options}</select></label>"
    readout = "<output></output>" * control.readout
    return f'<label>{name} <input type="range" max="{len(labels) - 1}"> {readout}</label>'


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
