"""Figures for a projector. Each takes `ax` and `title`, and returns the Axes that it drew on."""

from ..lazy import on_first_use

__getattr__, __dir__, __all__ = on_first_use(__name__, __file__)
