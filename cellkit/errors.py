"""The error for bad input, and the warning for doubtful input."""

import inspect
import warnings
from typing import Any

from .messages import Change, Message, Remedy


class _Remediable(Exception):
    """A fact with its remedies, as in `InputError("It is empty.", Change("set", "sheet"))`.

    Attributes:
        message: The fact and the remedies as a `Message`, which any audience can word.
        remedies: Each argument that would settle the matter, with the values worth offering. The
            likeliest come first. An argument with no values is for the user to fill in.
    """

    def __init__(self, fact: object = "", *remedies: Remedy) -> None:
        self.message = Message(fact if isinstance(fact, str) else str(fact), *remedies)
        super().__init__(self.message)
        self.remedies: dict[str, tuple[Any, ...]] = {}
        for remedy in self.message.remedies:
            if isinstance(remedy, Change) and remedy.verb == "set":
                offered = self.remedies.get(remedy.argument, ())
                self.remedies[remedy.argument] = (*offered, *remedy.values)


class InputError(_Remediable, ValueError):
    """Input that cellkit refuses. The message names the cause, the place and the remedy."""


class InputWarning(_Remediable, UserWarning):
    """Input that cellkit accepts, but that looks like a slip."""


def warn(fact: str, *remedies: Remedy) -> None:
    """Issue an InputWarning that points at the user's own line of code."""
    frame = inspect.currentframe()
    level = 1
    while frame and frame.f_globals.get("__name__", "").startswith("cellkit."):
        frame = frame.f_back
        level += 1
    warnings.warn(InputWarning(fact, *remedies), stacklevel=level)
