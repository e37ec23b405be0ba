"""Controls and HTML in the page's style. workbench.css gives them their look."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import anywidget
import ipywidgets as ui
import jinja2
import traitlets

from ... import wording
from ...arguments import Record
from ...files.opening import MAX_BYTES

PIECE = 4 * 2**20  # bytes of an upload; Jupyter drops the connection on a message over 10 MiB


def asset(name: str) -> str:
    """The text of a script or a style sheet in this folder."""
    return Path(__file__).with_name(name).read_text(encoding="utf-8")


_VIEWS = jinja2.Template(asset("views.html.j2"), autoescape=True, trim_blocks=True)
_MACROS = _VIEWS.make_module(vars(wording))


def render(view: str, *values: object) -> str:
    """The HTML of a macro in views.html.j2."""
    # A dollar sign gets an element of its own, or Jupyter would typeset $x$.
    return str(getattr(_MACROS, view)(*values)).replace("$", "<span>$</span>")


class View(ui.HTML):
    """HTML that its section draws from the work, with one of the macros."""

    def __init__(self, macro: str) -> None:
        super().__init__()
        self.macro = macro


def field(kind: Any, label: str, **options: Any) -> Any:
    """A control of this class under its label."""
    return kind(description=label, **options).add_class("cellkit-field")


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


def offer(control: Any, labels: Mapping[Any, str], value: Any) -> None:
    """Give a list a label for each of its values, and select `value`, or else the first."""
    options = tuple(zip(labels.values(), labels, strict=True))
    if options != tuple(control.options):
        control.options = options
    if options:
        control.index = list(labels).index(value) if value in labels else 0


def typed_path(text: str) -> str:
    """A path without the quotation marks that Windows puts around a copied one."""
    return text.strip(' "')


class Upload(anywidget.AnyWidget):
    """A button whose file comes in pieces, each when it is asked for.

    Args:
        label: What the button says.
        receive: What gets the whole file, in a form that `read_shop` takes.
    """

    _esm = asset("upload.js")
    label = traitlets.Unicode().tag(sync=True)
    most_bytes = traitlets.Int(MAX_BYTES).tag(sync=True)  # the browser refuses a larger file

    def __init__(self, label: str, receive: Callable[[Any], None]) -> None:
        super().__init__(label=label)
        self._receive = receive
        self._file: Record = {}  # the id, name and size of the file that is on its way
        self._data = bytearray()
        self.on_msg(self._hear)

    def _hear(self, _: object, message: Record, pieces: list[bytes]) -> None:
        """Ask for the next piece of the latest file, or hand that file over."""
        if "name" in message:  # a new file is announced
            self._file = message
            self._data.clear()
        if message["id"] != self._file.get("id"):
            return
        self._data += b"".join(pieces)
        received = len(self._data)
        if received < self._file["size"]:
            self.send({"id": message["id"], "start": received, "end": received + PIECE})
        else:
            self.send({"id": message["id"]})
            self._receive({"name": self._file["name"], "content": bytes(self._data)})
            self._data.clear()


class Download(anywidget.AnyWidget):
    """Unseen, it hands files to the browser to save."""

    _esm = asset("download.js")

    def give(self, name: str, data: bytes) -> None:
        """Save `data` under this name."""
        self.send({"name": name}, [data])
