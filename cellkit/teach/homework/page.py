"""A worksheet that is written from top to bottom, as a printed page is.

`cellkit.writing` saves plain tables. A page also needs wrapped paragraphs, boxes and drop-down
lists, so it uses openpyxl directly.
"""

import textwrap
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from openpyxl import Workbook
from openpyxl.styles import Alignment, Border, Font, NamedStyle, PatternFill, Side
from openpyxl.worksheet.cell_range import CellRange
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.pagebreak import Break

from ...display import ALERT_COLOR, cell_color, tint

N_COLUMNS = 9
COLUMN_WIDTH = 10.5  # in digits, as a spreadsheet measures it
LETTERS_IN_LINE = 100  # a cautious guess, since no spreadsheet fits a merged row's height by itself
LINE_HEIGHT = 15  # in points
ROW_HEIGHT = 19  # of a table's row, in points

_LINE = Side("thin", color="A0A0A0")
_BOX = Border(left=_LINE, right=_LINE, top=_LINE, bottom=_LINE)
_RULE = Border(bottom=Side("thin", color="D9D9D9"))
_CENTRED = Alignment(horizontal="center", vertical="center", wrap_text=True)
_LEFT = Alignment(horizontal="left", vertical="center")


def _font(size: int = 11, bold: bool = False, color: str = "#000000") -> Font:
    return Font(name="Calibri", size=size, bold=bold, color=color.lstrip("#"))


def _fill(color: str) -> PatternFill:
    return PatternFill("solid", fgColor=color.lstrip("#"))


# The arguments of each named style.
_LOOKS: dict[str, dict[str, Any]] = {
    "title": {"font": _font(16, bold=True), "alignment": _LEFT},
    "section": {"font": _font(13, bold=True, color=cell_color(0)), "alignment": _LEFT},
    "prose": {"font": _font(), "alignment": Alignment(vertical="top", wrap_text=True)},
    "small": {"font": _font(9, color="#666666"), "alignment": _LEFT},
    "label": {"font": _font(), "alignment": _LEFT},
    "fact": {"font": _font(bold=True), "alignment": _LEFT},
    "header": {"font": _font(bold=True), "alignment": _CENTRED, "fill": _fill("#E8E8E8")},
    "value": {"font": _font(), "alignment": _CENTRED, "border": _RULE},
    "list": {"font": _font(), "alignment": _LEFT, "border": _RULE},
    "answer": {"font": _font(), "alignment": _CENTRED, "fill": _fill("#FFF6C8"), "border": _BOX},
    "block": {"font": _font(), "alignment": _CENTRED, "fill": _fill(tint(cell_color(0), 0.25))},
    "outside": {"font": _font(bold=True, color=ALERT_COLOR), "alignment": _CENTRED},
}


class Entry(NamedTuple):
    """A value in a row, with its look."""

    value: Any
    look: str = "value"
    span: int = 1  # how many columns it takes
    number_format: str = "General"
    choices: Sequence[str] = ()  # offered in a drop-down list


def new_book() -> Workbook:
    """A workbook with no sheet, which knows the looks."""
    book = Workbook()
    book.remove(book.active)
    book.properties.creator = "cellkit"
    for name, look in _LOOKS.items():
        book.add_named_style(NamedStyle(f"homework {name}", **look))
    return book


class Page:
    """A new sheet of a workbook.

    Args:
        book: A workbook from `new_book`.
        title: The name on the sheet's tab.
        student: The ID that heads each printed page.
        widths: The width of each column.
    """

    def __init__(
        self,
        book: Workbook,
        title: str,
        student: str,
        widths: Sequence[float] = (COLUMN_WIDTH,) * N_COLUMNS,
    ) -> None:
        self._sheet = book.create_sheet(title)
        self._row = 0
        self._sheet.sheet_view.showGridLines = False
        self._sheet.sheet_properties.pageSetUpPr.fitToPage = True
        self._sheet.page_setup.fitToHeight = 0  # as many pages as it needs, one page wide
        # In a printed page's header, & begins a code, and && stands for the sign itself.
        self._sheet.oddHeader.right.text = f"{title}, student {student}".replace("&", "&&")
        for column, width in enumerate(widths):
            self._sheet.column_dimensions[chr(ord("A") + column)].width = width

    def row(self, entries: Iterable[Entry], height: float = ROW_HEIGHT) -> None:
        """Add a row of entries, from the left."""
        self._row += 1
        self._sheet.row_dimensions[self._row].height = height
        column = 1
        for entry in entries:
            self._put(entry, column)
            column += entry.span

    def gap(self) -> None:
        """Add a low, empty row."""
        self.row([], height=LINE_HEIGHT / 2)

    def page_break(self) -> None:
        """Begin a new page here when the sheet is printed."""
        self._sheet.row_breaks.append(Break(id=self._row))

    def section(self, text: str) -> None:
        """Add a heading."""
        self.row([])
        self.row([Entry(text, "section")], height=1.5 * LINE_HEIGHT)

    def paragraph(self, text: str) -> None:
        """Add text that wraps across the page."""
        n_lines = len(textwrap.wrap(text, LETTERS_IN_LINE))
        self.row([Entry(text, "prose", N_COLUMNS)], height=(n_lines + 0.25) * LINE_HEIGHT)

    def table(self, spans: dict[str, int], rows: Iterable[Sequence[Any]]) -> None:
        """Add a plain table. `spans` gives each column's title, and how many columns it takes."""
        self.row(Entry(title, "header", span) for title, span in spans.items())
        for values in rows:
            pairs = zip(values, spans.values(), strict=True)
            self.row(Entry(value, span=span) for value, span in pairs)
        self.gap()

    def _put(self, entry: Entry, column: int) -> None:
        sheet = self._sheet
        cell = sheet.cell(self._row, column, entry.value)
        if isinstance(entry.value, str):
            cell.data_type = "s"  # or an ID that begins with = would be a formula
        cell.style = f"homework {entry.look}"
        if entry.number_format != "General":
            cell.number_format = entry.number_format
        if entry.span > 1:
            self._widen(cell, entry)
        if entry.choices:
            choices = DataValidation(type="list", formula1='"' + ",".join(entry.choices) + '"')
            choices.add(cell)
            sheet.add_data_validation(choices)

    def _widen(self, cell: Any, entry: Entry) -> None:
        """Merge a cell with those to its right. openpyxl's `merge_cells` is many times slower."""
        last = cell.offset(column=entry.span - 1)
        self._sheet.merged_cells.ranges.add(CellRange(f"{cell.coordinate}:{last.coordinate}"))
        if "border" in _LOOKS[entry.look]:  # each of the merged cells draws its own border
            for offset in range(1, entry.span):
                cell.offset(column=offset).style = cell.style
