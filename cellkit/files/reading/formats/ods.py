"""What calamine leaves out of an OpenDocument workbook."""

import datetime as dt
import re
from collections import defaultdict
from itertools import product
from typing import Any
from xml.etree.ElementTree import Element, iterparse
from zipfile import ZipFile

from ..spans import span_minutes
from .marks import UNCALCULATED, Marks, check_span, failed
from .number_formats import layout_showing

# How a formula's error is shown in any language, such as #REF!, #N/A, #NV or Err:502.
_ERROR = re.compile(r"#[^\W\d][\w/]*[!?]|#N[/.]?[A-Z]\.?|\w+:\d{3}")


def ods_marks(files: ZipFile, name: str) -> dict[str, Marks]:
    """The marks of each sheet. calamine loads all sheets at once, so all are measured here."""
    sheets: dict[str, Marks] = defaultdict(Marks)
    sheet = _Sheet(Marks(), name)
    for event, element in iterparse(files.open("content.xml"), ("start", "end")):
        if event == "start" and element.tag.endswith("}table"):
            title = _attributes(element).get("name", "")
            sheet = _Sheet(sheets[title], f"{name}, sheet {title!r}")
        elif event == "end" and element.tag.endswith("}table-row"):
            sheet.add_row(element)
            element.clear()  # to save memory
    return sheets


class _Sheet:
    """Gathers a sheet's marks. One element can stand for many equal rows or cells."""

    def __init__(self, marks: Marks, source: str) -> None:
        self.marks = marks
        self.source = source
        self.n_rows = 0
        self.width = 0

    def add_row(self, row: Element) -> None:
        about_row = _attributes(row)
        rows = range(self.n_rows, self.n_rows + int(about_row.get("number-rows-repeated", 1)))
        self.n_rows = rows.stop
        is_filled = False
        columns = range(0)
        for cell in row:
            about = _attributes(cell)
            n_columns = int(about.get("number-columns-repeated", 1))
            columns = range(columns.stop, columns.stop + n_columns)
            if about.get("value-type") or "formula" in about:
                is_filled = True
                self._add_cell(cell, about, rows, columns)
        if is_filled and about_row.get("visibility", "visible") != "visible":
            self.marks.hidden_rows.extend(rows)

    def _add_cell(self, cell: Element, about: dict[str, str], rows: range, columns: range) -> None:
        self.width = max(self.width, columns.stop)
        check_span(self.n_rows, self.width, self.source)
        text = "".join("".join(line.itertext()) for line in cell.iterfind("{*}p"))
        value = _corrected_value(cell, about, text)
        if value is not None:
            self.marks.values |= dict.fromkeys(product(rows, columns), value)
        elif about.get("value-type") == "float":
            layout = layout_showing(text, about.get("value", ""))
            if layout:
                self.marks.layouts |= dict.fromkeys(product(rows, columns), layout)

        down = int(about.get("number-rows-spanned", 1))
        across = int(about.get("number-columns-spanned", 1))
        if down * across > 1:
            last = rows[0] + down - 1, columns[-1] + across - 1
            self.marks.merges.append(((rows[0], columns[0]), last))


def _corrected_value(cell: Element, about: dict[str, str], text: str) -> Any:
    """The value of a cell that calamine misreads, or None if it reads it rightly."""
    kind = about.get("value-type")
    if kind == "error" or ("formula" in about and _shows_error(about, text)):
        return failed(text)
    if not kind and len(cell) == 0:
        return UNCALCULATED
    if kind == "time":  # calamine knows none of 24 hours or more
        return _duration(about.get("time-value", ""))
    return None


def _shows_error(about: dict[str, str], text: str) -> bool:
    """Whether a formula's text is an error, and not a result such as "#2 Mill"."""
    if about.get("string-value") == "":  # the result is empty, so the text is something else
        return text.startswith("#") or bool(_ERROR.fullmatch(text))
    return text.startswith(("#", "Err:")) and bool(_ERROR.fullmatch(text))


def _duration(text: str) -> dt.timedelta | None:
    """A length of time such as PT120H00M00S."""
    minutes = span_minutes(text.removeprefix("-"))
    if minutes is None or minutes >= dt.timedelta.max / dt.timedelta(minutes=1):
        return None
    return dt.timedelta(minutes=-minutes if text.startswith("-") else minutes)


def _attributes(element: Element) -> dict[str, str]:
    """An element's attributes, by their names without the namespace."""
    return {name.rpartition("}")[2]: value for name, value in element.items()}
