"""The sheet with the worked solution in a key, which shows all the arithmetic."""

from . import arithmetic, questions, working
from .page import Entry, Page
from .questions import Question
from .solution import Solution
from .task import Task, cell_names, machine_names, part_names, routing_text


def write_solution(page: Page, task: Task, solution: Solution) -> None:
    """Work through each question in turn."""
    page.row([Entry(f"Worked solution for student {task.student}", "section")])
    page.paragraph("Each result is computed from exact values, and rounded only to be shown.")
    _heading(page, questions.COEFFICIENTS)
    for label, pair in zip(questions.COEFFICIENTS.rows, task.asked, strict=True):
        page.row([Entry(f"{label}. Machines {machine_names(pair)}", "fact")])
        page.paragraph(working.commonality(solution, pair))
        page.paragraph(working.handling(solution, pair))
        page.paragraph(working.similarity(solution, pair))
    _write_steps(page, solution)
    _write_families(page, solution)
    _write_moves(page, solution)
    _write_efficacy(page, solution)


def _heading(page: Page, question: Question) -> None:
    page.section(f"Question {question.number}. {question.title}")


def _write_steps(page: Page, solution: Solution) -> None:
    _heading(page, questions.STEPS)
    rows = []
    for label, (pair, case, cells) in zip(questions.STEPS.rows, solution.steps, strict=False):
        similarity = working.decimal(solution.similarity[pair])
        rows.append([label, machine_names(pair), similarity, case, cell_names(cells)])
    page.table({"step": 1, "pair": 1, "S": 1, "case": 1, "cells so far": 5}, rows)

    _heading(page, questions.NATURAL_CELLS)
    natural = cell_names(solution.natural_cells)
    page.paragraph(f"Every machine now has a cell, so the natural cells are {natural}.")

    page.page_break()
    _heading(page, questions.MERGE)
    deferred = " and ".join(f"({machine_names(pair)})" for pair in solution.deferred)
    page.paragraph(
        f"The deferred pairs are {deferred}. The most similar of them is "
        f"({machine_names(solution.merge.pair)}), so the cells of these two machines are merged."
    )


def _write_families(page: Page, solution: Solution) -> None:
    _heading(page, questions.DESIGN)
    for number, (cell, family) in enumerate(zip(solution.cells, solution.families, strict=True), 1):
        page.paragraph(
            f"Cell {number} has the machines {machine_names(cell)}, and makes {part_names(family)}."
        )
    rows = []
    for part in solution.parts:
        counts = [arithmetic.counts_in(part, cell) for cell in solution.cells]
        consecutive = " against ".join(str(count.consecutive) for count in counts)
        machines = " against ".join(str(count.machines) for count in counts)
        (home,) = arithmetic.best_cells(part, solution.cells)
        routing = routing_text(part.routing)
        rows.append([f"P{part.number}", routing, consecutive, machines, f"cell {home + 1}"])
    page.paragraph("The table compares each part's counts in cell 1 with those in cell 2.")
    spans = {"part": 1, "routing": 3, "consecutive steps": 2, "machines visited": 2, "goes to": 1}
    page.table(spans, rows)


def _write_moves(page: Page, solution: Solution) -> None:
    _heading(page, questions.MOVES)
    rows = []
    for part in solution.parts:
        steps = arithmetic.crossings(part, solution.cells)
        if steps:
            pairs = " and ".join(f"({machine_names(step)})" for step in steps)
            rows.append([f"P{part.number}", pairs, part.quantity, part.quantity * len(steps)])
    page.table({"part": 1, "steps between the cells": 4, "quantity": 1, "moves": 1}, rows)
    page.paragraph(working.moves(solution))


def _write_efficacy(page: Page, solution: Solution) -> None:
    _heading(page, questions.EFFICACY)
    page.paragraph(
        "The blocks of the arranged matrix are shaded. A 0 in a block is a void, and a 1 outside "
        "the blocks is an exceptional element."
    )
    machines = [machine for cell in solution.cells for machine in sorted(cell)]
    page.row([Entry(None, "header"), *(Entry(f"M{machine}", "header") for machine in machines)])
    routings = {part.number: part.routing for part in solution.parts}
    for cell, family in zip(solution.cells, solution.families, strict=True):
        for number in sorted(family):
            entries = [_element(m in routings[number], in_block=m in cell) for m in machines]
            page.row([Entry(f"P{number}", "header"), *entries])
    page.gap()
    page.paragraph(working.efficacy(solution))


def _element(visited: bool, in_block: bool) -> Entry:
    if in_block:
        return Entry(int(visited), "block")
    return Entry(1 if visited else None, "outside")
