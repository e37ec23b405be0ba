"""A student's workbook, and its key, which is the same workbook filled in and worked."""

import io
from collections.abc import Mapping
from typing import Any

from ...wording import counted
from . import questions
from .filling import given_values, right_answers
from .page import Entry, Page, new_book
from .questions import OUT_OF, QUESTIONS, RATIO, TEXT, Question, Slot
from .solution import Solution
from .solution_sheet import write_solution
from .task import MACHINES, Pair, Task, machine_names, part_names, routing_text

SHOP_WIDTHS = (10, 12, 32)
TITLE_HEIGHT = 28  # in points
ON_A_NEW_PAGE = (questions.STEPS, questions.DESIGN)  # so that no printed table is cut in two


def workbook_bytes(task: Task, is_key: bool) -> bytes:
    """The xlsx file. A student's is written without the answers, so none can hide in it."""
    solution = Solution(task.parts, task.weight)
    values: dict[Slot, Any] = {**given_values(task, solution)}
    if is_key:
        values.update(right_answers(task, solution))
    book = new_book()
    _write_shop(Page(book, questions.SHOP_SHEET, task.student, SHOP_WIDTHS), task)
    _write_questions(Page(book, questions.QUESTIONS_SHEET, task.student), task, values)
    if is_key:
        write_solution(Page(book, questions.SOLUTION_SHEET, task.student), task, solution)
    book.active = book[questions.QUESTIONS_SHEET]
    for sheet in book:
        sheet.sheet_view.tabSelected = sheet is book.active
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def _write_shop(page: Page, task: Task) -> None:
    """The shop stands alone on the first sheet, where `read_shop` finds it."""
    page.row(Entry(title, "header") for title in questions.SHOP_HEADER)
    for part in task.parts:
        routing = Entry(routing_text(part.routing), "list")
        page.row([Entry(part_names([part.number])), Entry(part.quantity), routing])


def _write_questions(page: Page, task: Task, values: Mapping[Slot, Any]) -> None:
    page.row([Entry("Homework: from routings to cells", "title")], TITLE_HEIGHT)
    page.row([Entry(questions.STUDENT, "label"), Entry(task.student, "fact", number_format=TEXT)])
    page.row([Entry(questions.WEIGHT, "label"), Entry(task.weight, "fact")])
    for text in questions.INSTRUCTIONS:
        page.paragraph(text)
    for question in QUESTIONS:
        if question in ON_A_NEW_PAGE:
            page.page_break()
        marks = counted(sum(OUT_OF[topic] for topic in question.topics), "mark")
        page.section(f"Question {question.number}. {question.title} ({marks})")
        for text in question.paragraphs:
            page.paragraph(text.format(weight=task.weight))
        if question is questions.STEPS:
            _write_similarities(page, values)
        _write_boxes(page, question, values)
    page.row([])
    page.row([Entry(questions.CODE, "small"), Entry(task.code, "small")])
    page.row([Entry(f"{questions.FORMAT} {questions.VERSION}", "small")])


def _write_similarities(page: Page, values: Mapping[Slot, Any]) -> None:
    """The upper triangle of S, laid out as the paper's Table 4."""

    def entry(pair: Pair) -> Entry:
        return Entry(values.get(questions.given_slot(pair)), number_format=RATIO)

    columns = MACHINES[1:]
    page.row([Entry("S", "header"), *(Entry(machine_names([j]), "header") for j in columns)])
    for i in MACHINES[:-1]:
        page.row([Entry(machine_names([i]), "header"), *(entry((i, j)) for j in columns)])
    page.row([])


def _write_boxes(page: Page, question: Question, values: Mapping[Slot, Any]) -> None:
    titles = [Entry(column.title, "header", column.span) for column in question.columns]
    page.row([Entry(None, "header"), *titles])
    for label in question.rows:
        entries = [Entry(label)]
        for column in question.columns:
            value = values.get(Slot(label, column.title))
            look = "value" if column.given else "answer"
            entries.append(Entry(value, look, column.span, column.number_format, column.choices))
        page.row(entries)
