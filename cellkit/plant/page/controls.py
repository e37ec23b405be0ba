"""Controls and scraps of HTML in the page's style. workbench.css gives them their look."""

from collections.abc import Iterable, Sequence
from typing import Any

import ipywidgets as ui

from ...display import escape

LARGEST_NUMBER = 10**15


def button(label: str, primary: bool = False) -> ui.Button:
    """A button as wide as its label. A primary one is the next thing to press."""
    style = "primary" if primary else ""
    return ui.Button(description=label, button_style=style, layout={"width": "auto"})


def field(kind: Any, label: str, **options: Any) -> Any:
    """A control of this class under its label."""
    return kind(description=label, **options).add_class("cellkit-field")


def count_field(label: str, least: int = 1) -> Any:
    """A field for a whole number."""
    return field(ui.BoundedIntText, label, min=least, max=10**6)


def amount_field(label: str, least: float = 0) -> Any:
    """A field for any number that is not negative."""
    return field(ui.BoundedFloatText, label, min=least, max=LARGEST_NUMBER)


def row(*controls: Any) -> ui.HBox:
    """Controls side by side, which wrap on a narrow screen."""
    return ui.HBox(controls).add_class("cellkit-row")


def show(control: Any, is_shown: object) -> None:
    """Show or hide a control."""
    control.layout.display = None if is_shown else "none"


def mark(control: Any, css_class: str, is_marked: object) -> None:
    """Give a control a class of the style sheet, or take it away."""
    if is_marked:
        control.add_class(css_class)
    else:
        control.remove_class(css_class)


def offer(control: Any, options: Sequence[tuple[str, Any]], value: Any) -> None:
    """Give a list its labels and values, and select `value`, or else the first."""
    if tuple(options) != tuple(control.options):
        control.options = tuple(options)
    values = [own for _, own in options]
    if values:
        control.index = values.index(value) if value in values else 0


def paragraph(text: str) -> str:
    """Plain text as a paragraph."""
    return f"<p>{escape(text)}</p>"


def status(text: str) -> str:
    """What an action has done, in bold. A screen reader announces it."""
    return f'<p role="status"><b>{escape(text)}</b></p>'


def notice(text: str, is_error: bool) -> str:
    """A problem in a box. An error stands out, and what is only worth checking is calmer."""
    if is_error:
        return f'<div role="alert" class="cellkit-error">{escape(text)}</div>'
    return f'<div role="note" class="cellkit-note">{escape(text)}</div>'


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """A table that scrolls sideways on a narrow screen."""
    lines = [_line(header, "th"), *(_line(values, "td") for values in rows)]
    return f'<div class="cellkit-table"><table>{"".join(lines)}</table></div>'


def _line(values: Sequence[object], tag: str) -> str:
    return "<tr>" + "".join(f"<{tag}>{escape(value)}</{tag}>" for value in values) + "</tr>"


def headed(title: str, html: str) -> str:
    """HTML under a heading. Without HTML, there is no heading."""
    return f"<h3>{escape(title)}</h3>{html}" if html else ""


def folded(title: str, html: str) -> str:
    """HTML that is hidden under a title until that is clicked. Without HTML, there is no title."""
    return f"<details><summary>{escape(title)}</summary>{html}</details>" if html else ""
