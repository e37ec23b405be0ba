"""Files between the browser and Python."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import anywidget
import traitlets

from ...files.reading.source import MAX_BYTES, check_length
from .runner import Action

_HERE = Path(__file__).parent
PIECE = 4 * 2**20  # Jupyter drops the connection on a message over 10 MiB


class Upload(anywidget.AnyWidget):
    """A button whose file comes in pieces, each when it is asked for.

    Args:
        label: What the button says.
        act: What runs an action and shows its errors, such as `Step.act`.
        receive: The action that gets the whole file, in a form that `read_shop` takes.
    """

    _esm = (_HERE / "upload.js").read_text(encoding="utf-8")
    label = traitlets.Unicode().tag(sync=True)
    is_primary = traitlets.Bool().tag(sync=True)

    def __init__(
        self, label: str, act: Callable[[Action], None], receive: Callable[[Any], None]
    ) -> None:
        super().__init__(label=label)
        self._act = act
        self._receive = receive
        self._file: dict[str, Any] = {}  # the id, name and size of the file that is on its way
        self._data = bytearray()
        self.on_msg(self._hear)

    def cancel(self) -> None:
        """Drop the file that is on its way."""
        if self._file:
            self.send({"id": self._file["id"]})
        self._file = {}
        self._data = bytearray()

    def _hear(self, _: object, message: dict[str, Any], pieces: list[bytes]) -> None:
        is_new_file = "name" in message
        if is_new_file:
            self._file = message
            self._data = bytearray()
        if message["id"] == self._file.get("id"):
            self._data += b"".join(pieces)
            self._go_on(self._file["name"], self._file["size"])

    def _go_on(self, name: str, size: int) -> None:
        """Refuse the file, ask for its next piece, or hand it over."""
        received = len(self._data)
        if size > MAX_BYTES:
            self.cancel()
            self._act(partial(check_length, size, name))
        elif received < size:
            self.send({"id": self._file["id"], "start": received, "end": received + PIECE})
        else:
            whole = {"name": name, "content": bytes(self._data)}
            self.cancel()
            self._act(partial(self._receive, whole))


class Download(anywidget.AnyWidget):
    """Unseen, it hands files to the browser to save."""

    _esm = (_HERE / "download.js").read_text(encoding="utf-8")

    def give(self, name: str, data: bytes) -> None:
        """Save `data` under this name."""
        self.send({"name": name}, [data])
