"""What it takes to read the workbooks of cellkit 1, beyond what `workbook` does for today's.

Advice format 1 has the sheets Placement, Operations and Record. Its record has the keys of
`workbook.packed`, and one check sum for the shop and the placement together. Page format 1 adds the
sheets Routings, Machine table and Page. Plans and floors had no record: their workbook is a
design's, with the positions on the sheet Floor.
"""

import math
import zlib
from typing import Any

import numpy as np

from ..arguments import Record
from ..errors import InputError
from ..files.check_sums import sheet_rows
from ..files.design_workbook import SAVED
from ..files.opening import Book
from .layout import Layout, loads_of

ADVICE_FORMAT = "cellkit advice format"
PAGE_FORMAT = "cellkit page format"
PAGE = "Page"

# The type of each setting on the sheet Page. A title there has spaces for the underscores.
_SETTINGS = {
    **dict.fromkeys(["largest_cell", "n_cells", "min_size", "max_size", "plan_size"], int),
    **dict.fromkeys(["time_limit", "budget", "move_cost", "period", "move_time"], float),
    "find_shared": ("no", "yes").index,
    "time_unit": str,
    "length_unit": str,
}


def check_version(book: Book, version: str, known: int) -> None:
    """Refuse a workbook that a later cellkit wrote."""
    if version != str(known):
        raise InputError(
            f"{book.name} has format version {version!r}, and this cellkit reads version {known}.",
            "Update cellkit.",
        )


def is_unedited(layout: Layout, record: Record) -> bool:
    """Whether the shop and the places of its machines have the check sum of an advice's record."""
    shop = layout.shop
    known = {} if shop.operation_loads is None else shop.capacities
    capacities = np.array([known.get(name, np.inf) for name in shop.machines])
    routes = shop.routes
    whole = routes.part, routes.route, routes.machine, layout.standing, layout.is_shared
    amounts = shop.arrays.quantity, loads_of(shop), capacities
    text = [" ".join(map(str, array.ravel().tolist())) for array in whole]
    text += [" ".join(f"{value:.6g}" for value in array.tolist()) for array in amounts]
    return zlib.crc32("\n".join(text).encode()) == record["fingerprint"]


def edited_design_sheets(book: Book) -> set[str]:
    """The sheets of a page's design on which a cell is no longer as it was saved."""
    edited = set()
    for title in {"Machines", "Parts"} & set(book.sheets):
        header, *rows = sheet_rows(book, title) or [[]]
        if header[1:3] == ["cell", SAVED] and any(row[1] != row[2] for row in rows):
            edited.add(title)
    return edited


def upgraded(book: Book, advice: Record) -> Record:
    """Today's record, from that of advice and from any sheet Page.

    The page kept only the cells on show. "was_plan" says whether they came from a plan.
    """
    if PAGE not in book.sheets:
        return {"layout": advice}
    rows = [(row[0], row[1]) for row in sheet_rows(book, PAGE)]
    values = dict(rows)
    check_version(book, values.get(PAGE_FORMAT, ""), 1)
    settings = {}
    for name, kind in _SETTINGS.items():
        title = name.replace("_", " ")
        if text := values.get(title):
            settings[name] = _setting(book, title, text, kind)
    page = {
        "name": values.get("file", book.name),
        "settings": settings,
        "choice": values.get("cells"),
        "was_plan": values.get("plan") == "yes",
    }
    warnings = [text for title, text in rows if title == "warning"]
    return {"layout": advice, "notes": warnings, "page": page}


def _setting(book: Book, title: str, text: str, kind: Any) -> Any:
    try:
        value = kind(text)
        if kind is not str and not 0 <= value < math.inf:
            raise ValueError(text)
    except ValueError:
        raise InputError(
            f"{book.name}, sheet {PAGE!r}: the setting {title!r} cannot be {text!r}.",
            "Correct it, or leave it blank.",
        ) from None
    return value
