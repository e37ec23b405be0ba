"""What every panel shares: its look, and callbacks whose errors are shown."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import ipywidgets as ui

from ..arguments import Record
from ..display import ALERT_COLOR, escape
from ..errors import InputError

# Panels use the page's own text colour, which suits the dark theme too.
_STYLE = """<style>
.cellkit .widget-html-content {line-height:1.4; font-size:14px; min-width:0}
.cellkit .widget-html {color:var(--jp-content-font-color1, inherit)}
.cellkit table {border-collapse:collapse}
.cellkit th {border-bottom:1px solid #888}
.cellkit svg text {fill:currentColor}
.cellkit option {color:inherit; background:var(--jp-layout-color1, inherit)}
</style>"""


class Panel(ui.VBox):
    """A box of controls. Errors appear in `message`, and never only in a log."""

    def __init__(self) -> None:
        super().__init__(layout={"max_width": "980px"})
        self.add_class("cellkit")
        self.message = ui.HTML()
        self._busy = False

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: run this cell in JupyterLab to use it>"

    def _show(self, *rows: Any) -> None:
        """Lay the panel out. A list is a row of controls."""
        boxes = [row_of(*row) if isinstance(row, list) else row for row in rows]
        self.children = [ui.HTML(_STYLE, layout={"display": "none"}), *boxes]

    def _watch(self, action: Callable[[], None], *controls: Any) -> None:
        """Run `action` when a button is pressed or another control changes."""
        for control in controls:
            if isinstance(control, ui.Button):
                control.on_click(lambda _: self._run(action))
            else:
                control.observe(lambda _: self._run(action), "value")

    def _run(self, action: Callable[[], None]) -> None:
        """Run an action. Changes that it makes to controls set off no further actions."""
        if self._busy:
            return
        self._busy = True
        self.message.value = ""
        try:
            action()
        except (InputError, TimeoutError) as error:
            self.message.value = alert(str(error))
        except Exception as error:
            self.message.value = alert(f"{type(error).__name__}: {error}")
            raise  # so that the log has the traceback
        finally:
            self._busy = False


@contextmanager
def working(button: ui.Button) -> Iterator[None]:
    """Show on a button that its work is under way."""
    label = button.description
    button.description = "Working..."
    button.disabled = True
    try:
        yield
    finally:
        button.description = label
        button.disabled = False


def row_of(*controls: Any) -> ui.HBox:
    """Controls side by side, wrapping on a narrow screen."""
    return ui.HBox(controls, layout={"flex_flow": "row wrap", "align_items": "center"})


def labelled(description: str, width: int) -> Record:
    """Arguments for a control of this width in pixels whose label is never cut short."""
    layout = {"width": f"{width}px", "margin": "2px 12px 2px 2px"}
    return {"description": description, "layout": layout, "style": {"description_width": "initial"}}


def button(description: str, tooltip: str = "", **options: Any) -> ui.Button:
    """A button as wide as its label."""
    return ui.Button(description=description, tooltip=tooltip, layout={"width": "auto"}, **options)


def alert(text: str) -> str:
    """A problem, in a box that stands out."""
    style = f"border-left:4px solid {ALERT_COLOR};background:{ALERT_COLOR}22;padding:4px 8px"
    return f'<div role="alert" style="{style}">{escape(text)}</div>'
