"""Advice, a design or a plan as one HTML file, for a reader who writes no code.

`case` gathers the facts, `sections` words them, and `document` puts the sections on pages. The
page in `widgets/workbench` shows the same sections, so the two always agree.
"""

from .document import write_report

__all__ = ["write_report"]
