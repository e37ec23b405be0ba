"""From a student's answers to marks.

An answer earns its marks if it is right, or if it follows correctly from the student's own earlier
answers. So each stage takes what the student wrote at the stages before it.
"""

from ..answers import Answers
from ..solution import Solution
from ..task import Task
from .clustering import score_clustering
from .coefficients import own_similarity, score_coefficients
from .items import Item
from .measures import score_design

_CELL_TOPICS = ("natural_cells", "cells")


def score(task: Task, answers: Answers) -> list[Item]:
    """Every item of the homework with its marks, in the order of the questions."""
    solution = Solution(task.parts, task.weight)
    similarity = own_similarity(task, solution, answers)
    coefficients = list(score_coefficients(task, solution, answers))
    clustering = list(score_clustering(solution, similarity, answers))
    cells_follow = all(item.marks for item in clustering if item.topic in _CELL_TOPICS)
    return [*coefficients, *clustering, *score_design(solution, answers, cells_follow)]
