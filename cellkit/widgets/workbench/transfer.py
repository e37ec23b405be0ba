"""Files between the browser and Python."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import anywidget

_HERE = Path(__file__).parent
PIECE = 4 * 2**20  # Jupyter drops the connection on a message over 10 MiB


class Upload(anywidget.AnyWidget):
    """A button whose file comes in pieces, each when it is asked for.

    `accept(name, size)` is asked first. `receive` gets the whole file as `read_shop` takes one.
    """

    _esm = (_HERE / "upload.js").read_text(encoding="utf-8")

    def __init__(self, accept: Callable[[str, int], bool], receive: Callable[[Any], None]) -> None:
        super().__init__()
        self._accept, self._receive = accept, receive
        self._file: dict[str, Any] = {}
        self._data = bytearray()
        self.on_msg(self._hear)

    def cancel(self) -> None:
        """Drop the file that is on its way."""
        if self._file:
            self.send({"id": self._file["id"]})
        self._file, self._data = {}, bytearray()

    def _hear(self, _: object, message: dict[str, Any], pieces: list[bytes]) -> None:
        if "name" in message:
            accepted = self._accept(message["name"], message["size"])
            self._file, self._data = message, bytearray()
            if not accepted:
                return self.cancel()
        elif message["id"] != self._file.get("id"):
            return
        self._data += b"".join(pieces)
        if (have := len(self._data)) < self._file["size"]:
            return self.send({"id": message["id"], "start": have, "end": have + PIECE})
        whole = {"name": self._file["name"], "content": bytes(self._data)}
        self.cancel()
        self._receive(whole)


class Download(anywidget.AnyWidget):
    """Unseen, it hands files to the browser to save."""

    _esm = (_HERE / "download.js").read_text(encoding="utf-8")

    def give(self, name: str, data: bytes) -> None:
        """Save `data` under this name."""
        self.send({"name": name}, [data])
