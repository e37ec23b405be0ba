"""Sheets of plain values as an xlsx workbook, in which text stays text."""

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
from .files import write_whole

SHEET_ROWS, _SHEET_COLUMNS, _CELL_LETTERS = 1_048_576, 16_384, 32_767  # Excel's limits
CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")  # no workbook can hold these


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
    """The workbook's file. Numbers keep every digit.

    openpyxl writes all but the cells, for which it would take ten times as long.
    """
    import openpyxl  # slow to load
    from openpyxl.styles import Alignment, Font, PatternFill

    sheets, book = list(sheets), openpyxl.Workbook(write_only=True)
    tables = [list(islice(sheet.rows, SHEET_ROWS + 1)) for sheet in sheets]
    for sheet, rows in zip(sheets, tables, strict=True):
        check_sheet(sheet.title, len(rows), len(sheet.widths))

    @cache
    def style(centred: bool, bold: bool, fill: str, layout: str, upright: bool) -> int:
        cell = openpyxl.cell.WriteOnlyCell(book.worksheets[0])
        cell.font = Font(name="Calibri", size=11, bold=bold)
        cell.number_format = layout or "General"
        cell.alignment = Alignment("center" if centred else "left", text_rotation=90 * upright)
        if fill:
            cell.fill = PatternFill("solid", fgColor=fill.lstrip("#"))
        return cell.style_id

    @cache
    def written(entry: Any, centred: bool) -> str:
        value, bold, fill, layout, upright = entry if isinstance(entry, Cell) else Cell(entry)
        look = style(centred, bold, fill, "@" if isinstance(value, str) else layout, upright)
        return f's="{look}"{_content(value)}'

    letters = [openpyxl.utils.get_column_letter(k + 1) for k in range(_SHEET_COLUMNS)]
    bodies: dict[str, Any] = {}
    for sheet, rows in zip(sheets, tables, strict=True):
        page, xml = book.create_sheet(sheet.title), ["<sheetData>"]
        page.freeze_panes = sheet.freeze
        for letter, width in zip(letters, sheet.widths, strict=False):
            page.column_dimensions[letter].width = width
        for r, row in enumerate(rows, 1):
            height = f' ht="{sheet.top}" customHeight="1"' if sheet.top and r == 1 else ""
            cells = [f'<c r="{letters[k]}{r}" {written(v, k > 0)}' for k, v in enumerate(row)]
            xml.append(f'<row r="{r}"{height}>{"".join(cells)}</row>')
        bodies[f"xl/worksheets/sheet{len(bodies) + 1}.xml"] = "".join(xml).encode()
    book.save(empty := io.BytesIO())
    with ZipFile(empty) as old, ZipFile(full := io.BytesIO(), "w", ZIP_DEFLATED) as new:
        for name in old.namelist():
            pieces = re.split(rb"<sheetData ?/>|<sheetData></sheetData>", old.read(name))
            new.writestr(name, (bodies.get(name, b"") + b"</sheetData>").join(pieces), None, 3)
    return full.getvalue()


def check_sheet(title: str, rows: int, columns: int = 1) -> None:
    """Refuse a sheet that Excel could not open."""
    if rows > SHEET_ROWS or columns > _SHEET_COLUMNS:
        raise InputError(
            f"The sheet {title!r} is past Excel's limit of {SHEET_ROWS:,} rows and "
            f"{_SHEET_COLUMNS:,} columns. Use to_csv of the shop, or of the table that you need."
        )


def _content(value: Any) -> str:
    """The XML of a cell from its type on."""
    if isinstance(value, Real) and math.isfinite(value):
        return f"><v>{int(value) if isinstance(value, Integral) else float(value)}</v></c>"
    if pd.isna(value):
        return "/>"
    if len(text := str(value)) > _CELL_LETTERS:
        raise InputError(f"{text[:30]!r}... is too long for an Excel cell. Shorten the name.")
    # _x000D_ is Excel's code for a character. Cut in two, it is plain text to every program.
    pieces = re.split("(?<=_)(?=x[0-9A-Fa-f]{4}_)", html.escape(CONTROL.sub(" ", text), False))
    runs = [f'<t xml:space="preserve">{piece}</t>' for piece in pieces]
    body = "".join(f"<r>{run}</r>" for run in runs) if len(runs) > 1 else runs[0]
    return f' t="inlineStr"><is>{body}</is></c>'
