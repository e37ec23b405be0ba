"""Sheets of plain values as an xlsx workbook, in which text stays text."""

import io
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import pandas as pd

from ..errors import InputError
from .files import write_whole

SHEET_ROWS, _CELL_LETTERS = 1_048_576, 32_767  # Excel's limits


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
    return min(max(10, 3 + max(len(name.encode("gbk", "replace")) for name in names)), 50)


def frame_sheet(title: str, frame: pd.DataFrame) -> Sheet:
    """A table's columns under their names. The index is left out, and a gap stays blank."""
    values = frame.astype(object).where(frame.notna(), None)
    widths = [width_of([str(name), *map(str, column[:1000])]) for name, column in values.items()]
    return Sheet(title, [heading(map(str, frame)), *values.to_numpy().tolist()], widths)


def write_xlsx(path: Any, sheets: Iterable[Sheet]) -> None:
    """Save the sheets as a workbook."""
    write_whole(path, xlsx_bytes(sheets), (".xlsx",))


def xlsx_bytes(sheets: Iterable[Sheet]) -> bytes:
    """The workbook's file. Numbers keep every digit."""
    import openpyxl  # slow to load
    from openpyxl.styles import Alignment, Font, PatternFill

    book, looks = openpyxl.Workbook(write_only=True), {}

    def written(page: Any, entry: Any, align: str) -> Any:
        value, bold, fill, layout, upright = entry if isinstance(entry, Cell) else Cell(entry)
        if isinstance(value, str) and len(value) > _CELL_LETTERS:
            raise InputError(f"{value[:30]!r}... is too long for an Excel cell. Shorten the name.")
        cell = openpyxl.cell.WriteOnlyCell(page, repr(value) if isinstance(value, float) else value)
        if value is not None:
            cell.data_type = "s" if isinstance(value, str) else "n"
        look = (bold, fill, "@" if isinstance(value, str) else layout, upright, align)
        if look not in looks:
            cell.font = Font(name="Calibri", size=11, bold=bold)
            cell.number_format = look[2] or "General"
            cell.alignment = Alignment(align, text_rotation=90 * upright)
            if fill:
                cell.fill = PatternFill("solid", fgColor=fill.lstrip("#"))
            looks[look] = cell._style  # noqa: SLF001
        cell._style = looks[look]  # noqa: SLF001  (looking a style up for every cell is slow)
        return cell

    for sheet in sheets:
        page = book.create_sheet(sheet.title)
        page.freeze_panes, page.row_dimensions[1].height = sheet.freeze, sheet.top
        for column, width in enumerate(sheet.widths, 1):
            page.column_dimensions[openpyxl.utils.get_column_letter(column)].width = width
        for row in sheet.rows:
            page.append([written(page, v, "center" if k else "left") for k, v in enumerate(row)])
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()
