"""The values in the tables of the questions: those that are given, and the right answers."""

from typing import Any

from . import questions
from .questions import COEFFICIENTS, Question, Slot
from .solution import Solution
from .task import Task, machine_names, part_names, rounded


def given_values(task: Task, solution: Solution) -> dict[Slot, str | float]:
    """The pairs that are asked for, and the similarities of all others."""
    values: dict[Slot, str | float] = {}
    for pair, similarity in solution.similarity.items():
        values[questions.given_slot(pair)] = rounded(similarity)
    for slot, pair in zip(COEFFICIENTS.slots("pair"), task.asked, strict=True):
        values[slot] = machine_names(pair)
        values[questions.given_slot(pair)] = f"see {slot.row}"
    return values


def right_answers(task: Task, solution: Solution) -> dict[Slot, Any]:
    """What a student with full marks writes."""
    answers: dict[Slot, Any] = {}

    def fill(question: Question, column: str, values: list[Any]) -> None:
        answers.update(zip(question.slots(column), values, strict=False))

    sums = [solution.sums[pair] for pair in task.asked]
    fill(COEFFICIENTS, "C", [rounded(each.commonality) for each in sums])
    fill(COEFFICIENTS, "H", [rounded(each.handling) for each in sums])
    fill(COEFFICIENTS, "S", [rounded(solution.similarity[pair]) for pair in task.asked])
    fill(questions.STEPS, "pair", [machine_names(step.pair) for step in solution.steps])
    fill(questions.STEPS, "case", [step.case for step in solution.steps])
    natural = sorted(solution.natural_cells, key=min)
    fill(questions.NATURAL_CELLS, "machines", [machine_names(cell) for cell in natural])
    fill(questions.MERGE, "pair", [machine_names(solution.merge.pair)])
    fill(questions.DESIGN, "machines", [machine_names(cell) for cell in solution.cells])
    fill(questions.DESIGN, "parts", [part_names(family) for family in solution.families])
    fill(questions.MOVES, "moves", [solution.moves])
    fill(questions.EFFICACY, "ones", [solution.blocks.ones])
    fill(questions.EFFICACY, "exceptional elements", [solution.blocks.exceptional])
    fill(questions.EFFICACY, "voids", [solution.blocks.voids])
    fill(questions.EFFICACY, "efficacy", [rounded(solution.blocks.efficacy)])
    return answers
