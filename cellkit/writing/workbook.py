"""Sheets of plain values as an xlsx workbook, in which text stays text.

openpyxl writes a workbook of empty sheets with all their styles. The cells are written here and
put into those sheets, since openpyxl would take ten times as long over them.
"""

import html
import io
import math
import re
from collections.abc import Iterable, Sequence
from functools import cache
from itertools import islice
from numbers import Integral, Real
from typing import Any, NamedTuple
from zipfile import ZIP_DEFLATED, ZipFile

import pandas as pd

from ..errors import InputError
from ..messages import Call, Do
from .files import write_whole

# Excel's limits.
SHEET_ROWS = 1_048_576
_SHEET_COLUMNS = 16_384
_CELL_LENGTH = 32_767  # in UTF-16 units, of which an emoji or a rare Chinese character takes two

CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")  # no workbook can hold these
_INSIDE_ESCAPE = re.compile("(?<=_)(?=x[0-9A-Fa-f]{4}_)")
_NO_CELLS = re.compile(rb"<sheetData ?/>|<sheetData></sheetData>")
_COMPRESSION = 3  # of 9; more takes much longer and saves little

# Column widths, in characters.
_NARROWEST = 10
_WIDEST = 50
_MARGIN = 3
_ROWS_MEASURED = 1_000


class Cell(NamedTuple):
    """A value with a look. A row may hold these beside bare values."""

    value: Any
    bold: bool = False
    fill: str = ""  # a colour like #0072B2
    layout: str = ""  # a number format
    upright: bool = False


class Sheet(NamedTuple):
    """Rows of text, numbers, None or `Cell`. All but a row's first are centred."""

    title: str
    rows: Iterable[Iterable[Any]]
    widths: Sequence[float]
    freeze: str | None = "A2"
    top: float | None = None  # the first row's height, in points


def heading(values: Iterable[Any]) -> list[Cell]:
    """A row in bold."""
    return [Cell(value, bold=True) for value in values]


def width_of(names: Iterable[str]) -> int:
    """A column width that fits these names."""
    # In GBK, a letter that takes two places on the screen also takes two bytes.
    longest = max(len(name.encode("gbk", "replace")) for name in names)
    return min(max(_NARROWEST, longest + _MARGIN), _WIDEST)


def frame_sheet(title: str, frame: pd.DataFrame) -> Sheet:
    """A table's columns under their names. The index is left out, and a gap stays blank."""
    values = frame.astype(object).where(frame.notna(), None)
    measured = values.head(_ROWS_MEASURED)
    widths = [width_of([str(name), *map(str, column)]) for name, column in measured.items()]
    return Sheet(title, [heading(map(str, frame)), *values.to_numpy().tolist()], widths)


def write_xlsx(path: Any, sheets: Iterable[Sheet]) -> None:
    """Save the sheets as a workbook."""
    write_whole(path, xlsx_bytes(sheets), (".xlsx",))


def xlsx_bytes(sheets: Iterable[Sheet]) -> bytes:
    """The workbook's file. Numbers keep every digit."""
    checked = [_checked(sheet) for sheet in sheets]
    writer = _Writer()
    try:
        for sheet in checked:
            writer.add(sheet)
    finally:  # only saving makes openpyxl close its temporary files
        empty = writer.without_cells()
    return _with_cells(empty, writer.cells)


def check_sheet(title: str, rows: int, columns: int = 1) -> None:
    """Refuse a sheet that Excel could not open."""
    if rows > SHEET_ROWS or columns > _SHEET_COLUMNS:
        raise InputError(
            f"The sheet {title!r} is past Excel's limit of {SHEET_ROWS:,} rows and "
            f"{_SHEET_COLUMNS:,} columns.",
            Call("to_csv", purpose="to save the shop or a table as text instead"),
        )


def _checked(sheet: Sheet) -> Sheet:
    """The sheet with its rows as a list, if there are not too many."""
    rows = list(islice(sheet.rows, SHEET_ROWS + 1))
    check_sheet(sheet.title, len(rows), len(sheet.widths))
    return sheet._replace(rows=rows)


class _Writer:
    """openpyxl's workbook of empty sheets, and the XML of each sheet's cells by its path."""

    def __init__(self) -> None:
        import openpyxl  # slow to load

        self.book = openpyxl.Workbook(write_only=True)
        self.cells: dict[str, bytes] = {}
        self._letters = [openpyxl.utils.get_column_letter(k + 1) for k in range(_SHEET_COLUMNS)]
        # Most cells repeat another's value or look, so each of these is worked out once.
        self._cell_xml = cache(self._new_cell_xml)
        self._style = cache(self._new_style)

    def add(self, sheet: Sheet) -> None:
        page = self.book.create_sheet(sheet.title)
        page.freeze_panes = sheet.freeze
        for letter, width in zip(self._letters, sheet.widths, strict=False):
            page.column_dimensions[letter].width = width
        rows = []
        for number, row in enumerate(sheet.rows, 1):
            height = f' ht="{sheet.top}" customHeight="1"' if sheet.top and number == 1 else ""
            cells = [
                f'<c r="{self._letters[column]}{number}" {self._cell_xml(entry, column > 0)}'
                for column, entry in enumerate(row)
            ]
            rows.append(f'<row r="{number}"{height}>{"".join(cells)}</row>')
        path = f"xl/worksheets/sheet{len(self.cells) + 1}.xml"
        self.cells[path] = f"<sheetData>{''.join(rows)}</sheetData>".encode()

    def without_cells(self) -> io.BytesIO:
        data = io.BytesIO()
        self.book.save(data)
        return data

    def _new_cell_xml(self, entry: Any, centred: bool) -> str:
        """The XML of a cell from its style on."""
        cell = entry if isinstance(entry, Cell) else Cell(entry)
        layout = "@" if isinstance(cell.value, str) else cell.layout  # "@" is the format Text
        look = Cell(None, cell.bold, cell.fill, layout, cell.upright)
        return f's="{self._style(look, centred)}"{_content(cell.value)}'

    def _new_style(self, look: Cell, centred: bool) -> int:
        """The number under which the workbook keeps this look."""
        from openpyxl.cell import WriteOnlyCell
        from openpyxl.styles import Alignment, Font, PatternFill

        cell = WriteOnlyCell(self.book.worksheets[0])
        cell.font = Font(name="Calibri", size=11, bold=look.bold)
        cell.number_format = look.layout or "General"
        cell.alignment = Alignment(
            horizontal="center" if centred else "left", text_rotation=90 if look.upright else 0
        )
        if look.fill:
            cell.fill = PatternFill("solid", fgColor=look.fill.lstrip("#"))
        return cell.style_id


def _with_cells(empty: io.BytesIO, cells: dict[str, bytes]) -> bytes:
    """A copy of the workbook in which each sheet has its cells."""
    data = io.BytesIO()
    with ZipFile(empty) as old, ZipFile(data, "w", ZIP_DEFLATED, compresslevel=_COMPRESSION) as new:
        for path in old.namelist():
            xml = old.read(path)
            if path in cells:
                before, after = _NO_CELLS.split(xml)
                xml = before + cells[path] + after
            new.writestr(path, xml)
    return data.getvalue()


def _content(value: Any) -> str:
    """The XML of a cell from its type on."""
    if isinstance(value, Real) and math.isfinite(value):
        number = int(value) if isinstance(value, Integral) else float(value)
        return f"><v>{number}</v></c>"
    if pd.isna(value):
        return "/>"
    text = CONTROL.sub(" ", str(value))
    if len(text.encode("utf-16-le")) // 2 > _CELL_LENGTH:
        raise InputError(
            f"{text[:30]!r}... is too long for an Excel cell, which holds {_CELL_LENGTH:,} "
            "characters.",
            Do("Shorten the name."),
        )
    # _x000D_ is Excel's code for a character. Cut in two, it is plain text to every program.
    pieces = _INSIDE_ESCAPE.split(html.escape(text, quote=False))
    runs = [f'<t xml:space="preserve">{piece}</t>' for piece in pieces]
    body = "".join(f"<r>{run}</r>" for run in runs) if len(runs) > 1 else runs[0]
    return f' t="inlineStr"><is>{body}</is></c>'
