"""Writing files safely, and saving shops."""

import csv
import io
import os
import re
import shutil
import uuid
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..shop import Shop
from .layouts import ANY_ORDER, UNUSED
from .text import FORMULA

SHEET_ROWS, _CELL_LETTERS = 1_048_576, 32_767  # Excel's limits
SHOP_HEADER = ("part", "step", "machine", "quantity")


def write_whole(path: Any, data: bytes, suffixes: tuple[str, ...]) -> None:
    """Write beside the file and then swap, so that a failure leaves the old file as it was."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(
            f"path is a {type(path).__name__}. Give a file name, like 'a{suffixes[0]}'."
        )
    if Path(path).suffix.lower() not in suffixes:
        raise InputError(f"Cannot save this as {os.fspath(path)!r}. End the name in {suffixes[0]}.")
    target = Path(path).expanduser().resolve()
    unfinished = target.with_name(f".{uuid.uuid4().hex}.tmp")
    try:
        try:
            with unfinished.open("xb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                shutil.copymode(target, unfinished)
            os.replace(unfinished, target)
        finally:
            unfinished.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(
            f"Cannot write {os.fspath(path)!r}: {error.strerror or error}. Check that the folder "
            "exists and has room, and that the file is not open in Excel."
        ) from error


class Workbook:
    """An xlsx workbook in which text stays text and numbers keep every digit."""

    def __init__(self) -> None:
        import openpyxl  # slow to load

        self._styles, self._cell = openpyxl.styles, openpyxl.cell.WriteOnlyCell
        self._book = openpyxl.Workbook(write_only=True)
        self._looks: dict[tuple[Any, ...], Any] = {}
        self._sheet: Any = None

    def sheet(
        self,
        title: str,
        widths: Sequence[float],
        freeze: str | None = "A2",
        top: float | None = None,
    ) -> None:
        """Start a sheet. `top` is the height of its first row, in points."""
        from openpyxl.utils import get_column_letter

        self._sheet = self._book.create_sheet(title)
        self._sheet.freeze_panes = freeze
        self._sheet.row_dimensions[1].height = top
        for column, width in enumerate(widths, 1):
            self._sheet.column_dimensions[get_column_letter(column)].width = width

    def cell(
        self,
        value: Any,
        bold: bool = False,
        fill: str = "",
        layout: str = "",
        upright: bool = False,
        align: str = "center",
    ) -> Any:
        """A cell for `row`. `fill` is a colour like #0072B2, and `layout` a number format."""
        if isinstance(value, str) and len(value) > _CELL_LETTERS:
            raise InputError(f"{value[:30]!r}... is too long for an Excel cell. Shorten the name.")
        cell = self._cell(self._sheet, repr(value) if isinstance(value, float) else value)
        if value is not None:
            cell.data_type = "s" if isinstance(value, str) else "n"
        look = (bold, fill, "@" if isinstance(value, str) else layout, upright, align)
        if look not in self._looks:
            cell.font = self._styles.Font(name="Calibri", size=11, bold=bold)
            cell.number_format = look[2] or "General"
            cell.alignment = self._styles.Alignment(align, text_rotation=90 * upright)
            if fill:
                cell.fill = self._styles.PatternFill("solid", fgColor=fill.lstrip("#"))
            self._looks[look] = cell._style
        cell._style = self._looks[look]  # looking a style up for every cell is slow
        return cell

    def row(self, values: Iterable[Any], bold: bool = False) -> None:
        """Add a row of values or cells. All but the first are centred."""
        self._sheet.append(
            [
                v
                if hasattr(v, "data_type")
                else self.cell(v, bold, align="center" if k else "left")
                for k, v in enumerate(values)
            ]
        )

    def data(self) -> bytes:
        """The finished file."""
        buffer = io.BytesIO()
        self._book.save(buffer)
        return buffer.getvalue()


def width_of(names: Iterable[str]) -> int:
    """A column width that fits these names."""
    return min(max(10, 3 + max(len(name.encode("gbk", "replace")) for name in names)), 50)


def shop_rows(shop: Shop) -> Iterator[tuple[Any, ...]]:
    """One operation per row, then a row for each machine that has none."""
    ops, starts = shop._ops, shop._ops.starts.tolist()
    machine = ops.machine.tolist()
    for k, (part, quantity) in enumerate(shop.quantities.items()):
        if starts[k] == starts[k + 1]:
            yield part, UNUSED, None, quantity
        for step, i in enumerate(machine[starts[k] : starts[k + 1]], 1):
            yield part, step if ops.ordered else ANY_ORDER, shop.machines[i], quantity
    for i in sorted(set(range(ops.n_machines)) - set(machine)):
        yield None, UNUSED, shop.machines[i], None


def add_shop_sheet(book: Workbook, shop: Shop) -> None:
    """The shop as a sheet named Operations."""
    book.sheet("Operations", [width_of(shop.parts), 8, width_of(shop.machines), 12])
    book.row(SHOP_HEADER, bold=True)
    for row in shop_rows(shop):
        book.row(row)


def shop_to_excel(shop: Shop, path: Any) -> None:
    """See `Shop.to_excel`."""
    if sum(1 for _ in shop_rows(shop)) >= SHEET_ROWS:
        raise InputError(f"The shop needs more than a sheet's {SHEET_ROWS:,} rows. Use to_csv.")
    book = Workbook()
    add_shop_sheet(book, shop)
    write_whole(path, book.data(), (".xlsx",))


def shop_to_csv(shop: Shop, path: Any) -> None:
    """See `Shop.to_csv`."""

    def field(value: Any) -> Any:
        if isinstance(value, float):  # 1.234 could be read as a thousand, and 1.2340 cannot
            return re.sub(r"\.\d{3}$", r"\g<0>0", repr(value))
        return f"'{value}" if isinstance(value, str) and FORMULA.match(value) else value

    text = io.StringIO()
    csv.writer(text).writerows(map(field, row) for row in (SHOP_HEADER, *shop_rows(shop)))
    write_whole(path, text.getvalue().encode("utf-8-sig"), (".csv", ".txt"))
