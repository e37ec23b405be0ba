"""The error for bad input, and the warning for doubtful input."""

import inspect
import warnings
from collections.abc import Iterable
from typing import Any


class _Remediable(Exception):
    """`remedies` maps each argument that would settle the matter to values worth offering.

    The likeliest come first. An argument with no values is for the user to fill in.
    """

    def __init__(self, *message: object, **remedies: Iterable[Any]) -> None:
        super().__init__(*message)
        self.remedies = {name: tuple(values) for name, values in remedies.items()}


class InputError(_Remediable, ValueError):
    """Input that cellkit refuses. The message names the cause, the place and the remedy."""


class InputWarning(_Remediable, UserWarning):
    """Input that cellkit accepts, but that looks like a slip."""


def warn(message: str, **remedies: Iterable[Any]) -> None:
    """Issue an InputWarning that points at the user's own line of code."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").startswith("cellkit."):
        frame, level = frame.f_back, level + 1
    warnings.warn(InputWarning(message, **remedies), stacklevel=level)
