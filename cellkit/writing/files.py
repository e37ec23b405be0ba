"""Writing a file so that a failure loses nothing."""

import os
import shutil
import uuid
from pathlib import Path
from typing import Any

from ..errors import InputError


def write_whole(path: Any, data: bytes, suffixes: tuple[str, ...]) -> None:
    """Write beside the file and then swap, so that a failure leaves the old file as it was."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(
            f"path is a {type(path).__name__}. Give a file name, like 'a{suffixes[0]}'."
        )
    if Path(path).suffix.lower() not in suffixes:
        raise InputError(f"Cannot save this as {os.fspath(path)!r}. End the name in {suffixes[0]}.")
    target = Path(path).expanduser().resolve()
    unfinished = target.with_name(f".{uuid.uuid4().hex}.tmp")
    try:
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
    except OSError as error:
        raise InputError(
            f"Cannot write {os.fspath(path)!r}: {error.strerror or error}. Check that the folder "
            "exists and has room, and that the file is not open in Excel."
        ) from error
