"""Homework on the paper's method: a different shop for each student, and its marking.

A `task` is one student's shop with its solution, and `questions` is the layout of its workbook.
`making` draws fair shops, and `workbook` writes them. `returned` finds and reads the files that
come back, `scoring` judges their answers, and `marking` adds the results to the lecturer's folder.
"""

from .making import make_homework
from .marking import headline, mark_homework

__all__ = ["headline", "make_homework", "mark_homework"]
