"""The error for bad input, and the warning for doubtful input."""

import inspect
import warnings


class InputError(ValueError):
    """Input that cellkit refuses. The message names the cause, the place and the remedy."""


class InputWarning(UserWarning):
    """Input that cellkit accepts, but that looks like a slip."""


def warn(message: str) -> None:
    """Issue an InputWarning that points at the user's own line of code."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").startswith("cellkit."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, InputWarning, stacklevel=level)
