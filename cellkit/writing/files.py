"""Writing a file so that a failure loses nothing."""

import os
import shutil
import uuid
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..messages import Do


def check_path(path: Any, suffixes: tuple[str, ...]) -> None:
    """Refuse anything but a file name that ends in one of `suffixes`. The first is the usual."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(
            f"`path` is a {type(path).__name__}.", Do(f"Give a file name, like 'a{suffixes[0]}'.")
        )
    if Path(path).suffix.lower() not in suffixes:
        raise InputError(
            f"Cannot save this as {os.fspath(path)!r}.", Do(f"End the name in {suffixes[0]}.")
        )


def write_whole(path: Any, data: bytes, suffixes: tuple[str, ...]) -> None:
    """Write beside the file and then swap, so that a failure leaves the old file as it was."""
    check_path(path, suffixes)
    try:
        _replace(Path(path).expanduser().resolve(), data)
    except OSError as error:
        raise InputError(
            f"Cannot write {os.fspath(path)!r}: {error.strerror or error}.",
            Do(
                "Check that the folder exists and has room, and that the file is not open in Excel."
            ),
        ) from error


def _replace(target: Path, data: bytes) -> None:
    unfinished = target.with_name(f".{uuid.uuid4().hex}.tmp")
    try:
        with unfinished.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, unfinished)
        os.replace(unfinished, target)
    finally:
        unfinished.unlink(missing_ok=True)
