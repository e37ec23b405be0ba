"""Advice, a design or a plan as one HTML file, for a reader who writes no code.

`report` and `tables` choose the words and the figures, and the two templates set them out. The
page shows the same sections, so the two always agree.
"""

from .report import STYLE, Report, write_report

__all__ = ["STYLE", "Report", "write_report"]
