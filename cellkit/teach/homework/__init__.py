"""Homework on the paper's method: a different shop for each student, and its marking.

A `task` is one student's shop. `arithmetic` does the method on it as a student would by hand, and
`solution` gathers the results. `questions` holds the layout of the workbook, which writing and
reading share.

To make homework (`making`): `roster`, `fair_shops`, then `workbook`, `solution_sheet` and `page`.
To mark it (`marking`): `collecting`, `contents`, `matching`, `scoring/`, then `feedback`.
"""

from .making import make_homework
from .marking import mark_homework

__all__ = ["make_homework", "mark_homework"]
