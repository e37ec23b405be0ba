"""A student's workbook, and its key, which is the same workbook filled in and worked."""

import io
import re
import textwrap
from collections.abc import Iterable
from itertools import cycle
from typing import Any

import xlsxwriter

from ...display import ALERT_COLOR, cell_color, tint
from .questions import (
    CASES,
    COEFFICIENTS,
    FORMATS,
    INSTRUCTIONS,
    NATURAL_CELLS,
    QUESTIONS,
    SHOP,
    SHOP_SHEET,
    SIMILARITIES,
    STEPS,
    TEMPLATES,
    Filling,
    Form,
    given_values,
    right_answers,
)
from .task import Task

N_COLUMNS = 9
COLUMN_WIDTH = 10.5  # in digits, as a spreadsheet measures it
LETTERS_IN_LINE = 100  # a cautious guess, since no spreadsheet fits a merged row's height by itself
LINE_HEIGHT = 15  # in points
ROW_HEIGHT = 17  # of a table's row, in points

_BOX = {"align": "center", "bg_color": "#FFF6C8", "border": 1, "border_color": "#A0A0A0"}
_VALUE = {"align": "center", "bottom": 1, "bottom_color": "#D9D9D9"}
_LOOKS = {
    "heading": {"font_size": 14, "bold": True, "font_color": cell_color(0)},
    "prose": {"valign": "top", "text_wrap": True},
    "small": {"font_size": 9, "font_color": "#666666"},
    "fact": {"align": "left"},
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


class Worksheet:
    """A new sheet of a workbook, which is written from top to bottom as a printed page is."""

    def __init__(self, book: Any, title: str) -> None:
        self.sheet = sheet = book.add_worksheet(title)
        self.n_rows = 0
        self._looks = {name: book.add_format(look) for name, look in _LOOKS.items()}
        sheet.hide_gridlines(2)
        sheet.fit_to_pages(1, 0)  # one page wide, and as long as it needs
        sheet.set_column("A:I", COLUMN_WIDTH)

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

    def prose(self, text: str) -> None:
        """Add paragraphs, which empty lines divide. One that begins with # is a heading."""
        for paragraph in re.split(r"\n\n+", text.strip()):
            lines = textwrap.wrap(paragraph.lstrip("# "), LETTERS_IN_LINE)
            if paragraph.startswith("#"):
                self.row(lines, ["heading"], height=2 * LINE_HEIGHT)
            else:
                self.row(
                    [" ".join(lines)], ["prose"], [N_COLUMNS], (len(lines) + 0.3) * LINE_HEIGHT
                )

    def form(self, form: Form, values: Filling, looks: list[str]) -> None:
        """Add a table of boxes with these values."""
        spans = [1, *form.columns.values()]
        self.row([form.corner, *form.columns], ["header"], spans)
        for label in form.rows:
            self.row([label, *(values.get((label, title)) for title in form.columns)], looks, spans)


def workbook_bytes(task: Task, is_key: bool) -> bytes:
    """The xlsx file. A student's is written without the answers, so none can hide in it."""
    values = given_values(task)
    if is_key:
        values |= right_answers(task)
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        # The shop stands alone on the first sheet, where `read_shop` finds it.
        shop = Worksheet(book, SHOP_SHEET)
        shop.sheet.set_column("C:C", 3 * COLUMN_WIDTH)
        shop.form(SHOP, values, ["value"])
        _write_questions(Worksheet(book, "Questions"), task, values)
        if is_key:
            _write_solution(Worksheet(book, "Solution"), task)
        student = task.student.replace("&", "＆")  # in a header, the usual sign begins a code
        for sheet in book.worksheets():
            sheet.set_header(f"&R{sheet.name}, student {student}")
    return file.getvalue()


def _write_questions(page: Worksheet, task: Task, values: Filling) -> None:
    page.sheet.activate()
    page.prose(INSTRUCTIONS)
    page.row(["student", task.student], ["fact"])
    page.row(["weight", task.weight], ["fact"])
    for question in QUESTIONS:
        if question is NATURAL_CELLS:  # so that no printed table is cut in two
            page.sheet.set_h_pagebreaks([page.n_rows])
        page.prose(question.text.format(weight=task.weight))
        if question is STEPS:
            page.form(SIMILARITIES, values, ["ratio"])
            page.n_rows += 1
            choices = {"validate": "list", "source": list(CASES), "show_error": False}
            page.sheet.data_validation(f"D{page.n_rows + 2}:D{page.n_rows + 13}", choices)
        looks = [_BOX_LOOKS.get(title, "text box") for title in question.columns]
        if question is COEFFICIENTS:
            looks[0] = "value"  # the pairs are given
        page.form(question, values, ["value", *looks])
    for line in ["edition", task.edition], ["code", task.code], FORMATS[-1:]:
        page.row(line, ["small"])


def _write_solution(page: Worksheet, task: Task) -> None:
    page.prose(TEMPLATES.get_template("homework/solution.txt").render(task=task))
    machines = [machine for cell in task.cells for machine in sorted(cell)]
    page.row(["", *(f"M{machine}" for machine in machines)], ["header"])
    for cell, family in zip(task.cells, task.families, strict=True):
        looks = ["block" if machine in cell else "outside" for machine in machines]
        for number in sorted(family):
            marks = dict.fromkeys(cell, 0) | dict.fromkeys(task.parts[number - 1].routing, 1)
            page.row([f"P{number}", *map(marks.get, machines)], ["header", *looks])
