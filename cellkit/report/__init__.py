"""A design or a plan as one HTML file, for a reader who writes no code."""

from .document import write_report

__all__ = ["write_report"]
