"""A student's workbook, and its key, which is the same workbook filled in and worked."""

import io
import textwrap
from collections.abc import Iterable, Mapping
from itertools import cycle
from typing import Any

import xlsxwriter

from ...display import ALERT_COLOR, cell_color, tint
from .questions import (
    CASES,
    COEFFICIENTS,
    DESIGN,
    EFFICACY,
    FORMAT,
    INSTRUCTIONS,
    MOVES,
    QUESTIONS,
    SHOP,
    SHOP_SHEET,
    SIMILARITIES,
    STEPS,
    TEMPLATES,
    VERSION,
    Box,
    Form,
    given_values,
    right_answers,
)
from .task import Task, names, to_decimals

N_COLUMNS = 9
COLUMN_WIDTH = 10.5  # in digits, as a spreadsheet measures it
LETTERS_IN_LINE = 100  # a cautious guess, since no spreadsheet fits a merged row's height by itself
LINE_HEIGHT = 15  # in points
ROW_HEIGHT = 17  # of a table's row, in points

_BOX = {"align": "center", "bg_color": "#FFF6C8", "border": 1, "border_color": "#A0A0A0"}
_VALUE = {"align": "center", "bottom": 1, "bottom_color": "#D9D9D9"}
_LOOKS: dict[str, dict[str, Any]] = {
    "section": {"font_size": 14, "bold": True, "font_color": cell_color(0)},
    "prose": {"valign": "top", "text_wrap": True},
    "small": {"font_size": 9, "font_color": "#666666"},
    "fact": {"bold": True, "align": "left"},
    "header": {"bold": True, "align": "center", "bg_color": "#E8E8E8"},
    "value": _VALUE,
    "ratio": _VALUE | {"num_format": "0.000"},
    "block": {"align": "center", "bg_color": tint(cell_color(0), 0.25)},
    "outside": {"align": "center", "bold": True, "font_color": ALERT_COLOR},
    # A formula works only in a box with a number format. A list survives only in one for text.
    "ratio box": _BOX | {"num_format": "0.000"},
    "count box": _BOX,
    "text box": _BOX | {"num_format": "@"},
}
_BOX_LOOKS = {
    **dict.fromkeys(["C", "H", "S", "efficacy"], "ratio box"),
    **dict.fromkeys(["moves", "ones", "exceptional elements", "voids"], "count box"),
}
_ON_THE_MATRIX = (
    "The blocks of the arranged matrix are shaded. A 0 in a block is a void, and a 1 outside the "
    "blocks is an exceptional element."
)


class Worksheet:
    """A new sheet of a workbook, which is written from top to bottom as a printed page is."""

    def __init__(self, book: Any, title: str, student: str) -> None:
        self.sheet = sheet = book.add_worksheet(title)
        self.n_rows = 0
        self._looks = {name: book.add_format(look) for name, look in _LOOKS.items()}
        sheet.hide_gridlines(2)
        sheet.fit_to_pages(1, 0)  # one page wide, and as long as it needs
        sheet.set_column("A:I", COLUMN_WIDTH)
        # In a printed page's header, & begins a code, and && stands for the sign itself.
        sheet.set_header(f"&R{title}, student {student.replace('&', '&&')}")

    def row(
        self,
        values: Iterable[Any],
        looks: list[str],
        spans: Iterable[int] = (1,) * N_COLUMNS,
        height: float = ROW_HEIGHT,
    ) -> None:
        """Add a row. The looks repeat if there are more values, and a span merges columns."""
        sheet = self.sheet
        row = self.n_rows
        column = 0
        for value, name, span in zip(values, cycle(looks), spans, strict=False):
            look = self._looks[name]
            if span > 1:
                sheet.merge_range(row, column, row, column + span - 1, None, look)
            write = sheet.write_string if isinstance(value, str) else sheet.write
            write(row, column, value, look)  # `write` would make a formula of an ID such as =1
            column += span
        sheet.set_row(row, height)
        self.n_rows += 1

    def section(self, heading: str, text: str) -> None:
        """Add a heading, and paragraphs that wrap across the page."""
        self.row([heading], ["section"], height=2 * ROW_HEIGHT)
        for paragraph in text.strip().split("\n\n"):
            lines = textwrap.wrap(" ".join(paragraph.split()), LETTERS_IN_LINE)
            self.row([" ".join(lines)], ["prose"], [N_COLUMNS], (len(lines) + 0.4) * LINE_HEIGHT)

    def table(self, spans: Mapping[str, int], rows: Iterable[list[Any]], looks: list[str]) -> None:
        """Add a table. `spans` gives each column's title, and how many columns it takes."""
        self.row(spans, ["header"], spans.values())
        for values in rows:
            self.row(values, looks, spans.values())


def workbook_bytes(task: Task, is_key: bool) -> bytes:
    """The xlsx file. A student's is written without the answers, so none can hide in it."""
    values = given_values(task)
    if is_key:
        values |= right_answers(task)
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        # The shop stands alone on the first sheet, where `read_shop` finds it.
        shop = Worksheet(book, SHOP_SHEET, task.student)
        shop.sheet.set_column("C:C", 3 * COLUMN_WIDTH)
        _write_table(shop, SHOP, values, ["value"])
        _write_questions(Worksheet(book, "Questions", task.student), task, values)
        if is_key:
            _write_solution(Worksheet(book, "Solution", task.student), task, values)
    return file.getvalue()


def _write_table(page: Worksheet, table: Form, values: dict[Box, Any], looks: list[str]) -> None:
    rows = ([row, *(values.get((row, title)) for title in table.columns)] for row in table.rows)
    page.table({table.corner: 1, **table.columns}, rows, looks)


def _write_questions(page: Worksheet, task: Task, values: dict[Box, Any]) -> None:
    page.sheet.activate()
    page.section("Homework: from routings to cells", INSTRUCTIONS)
    page.row(["student", task.student], ["fact"])
    page.row(["weight", task.weight], ["fact"])
    page_breaks = []  # so that no printed table is cut in two
    for question in QUESTIONS:
        if question in (STEPS, DESIGN):
            page_breaks.append(page.n_rows)
        page.section(question.heading, question.text.format(weight=task.weight))
        if question is STEPS:
            _write_table(page, SIMILARITIES, values, ["ratio"])
            page.n_rows += 1
            choices = {"validate": "list", "source": list(CASES), "show_error": False}
            page.sheet.data_validation(f"D{page.n_rows + 2}:D{page.n_rows + 13}", choices)
        looks = [_BOX_LOOKS.get(title, "text box") for title in question.columns]
        if question is COEFFICIENTS:
            looks[0] = "value"  # the pairs are given
        _write_table(page, question, values, ["value", *looks])
    page.n_rows += 1
    for line in ["edition", task.edition], ["code", task.code], [f"{FORMAT} {VERSION}"]:
        page.row(line, ["small"])
    page.sheet.set_h_pagebreaks(page_breaks)


def _write_solution(page: Worksheet, task: Task, values: dict[Box, Any]) -> None:
    working: Any = TEMPLATES.get_template("working.txt").module
    page.section(COEFFICIENTS.heading, working.coefficients(task))

    page.section(STEPS.heading, "Each S is computed from exact values, and rounded to be shown.")
    rows: list[list[Any]] = []
    for pair, case, cells in task.steps:
        so_far = " | ".join(sorted(map(names, cells)))
        rows.append([names(pair), to_decimals(task.similarity[pair]), case, so_far])
    page.table({"pair": 1, "S": 1, "case": 1, "cells so far": 6}, rows, ["ratio"])
    page.section("Questions 3 and 4. The natural cells and the merge", working.merge(task))

    page.sheet.set_h_pagebreaks([page.n_rows])
    page.section(DESIGN.heading, working.families(task))
    rows = []
    for label, part in zip(SHOP.rows, task.parts, strict=True):
        counts = zip(*map(part.counts, task.cells), strict=True)
        compared = [f"{first} against {second}" for first, second in counts]
        rows.append(
            [label, values[label, "routing"], *compared, part.best_cells(task.cells)[0] + 1]
        )
    spans = {"part": 1, "routing": 3, "consecutive steps": 2, "machines visited": 2, "cell": 1}
    page.table(spans, rows, ["value"])
    page.section(MOVES.heading, working.moves(task))

    page.section(EFFICACY.heading, working.efficacy(task) + _ON_THE_MATRIX)
    machines = [machine for cell in task.cells for machine in sorted(cell)]
    page.row(["", *(f"M{machine}" for machine in machines)], ["header"])
    for cell, family in zip(task.cells, task.families, strict=True):
        looks = ["block" if machine in cell else "outside" for machine in machines]
        for number in sorted(family):
            marks = dict.fromkeys(cell, 0) | dict.fromkeys(task.parts[number - 1].routing, 1)
            page.row([f"P{number}", *map(marks.get, machines)], ["header", *looks])
