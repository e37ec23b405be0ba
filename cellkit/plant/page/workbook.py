"""The page's workbook: the results for people to read, and what it takes to restore the work.

Format 1 restores the work from these sheets, and works out everything else again. "Page" has the
format's version, the settings and the warnings about the file. "Routings" has the shop as it was
read, and "Machine table" has the user's table. The cells are on the sheets of `read_advice`.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, fields
from typing import Any, NamedTuple, get_args

import pandas as pd

from ...errors import InputError, warn
from ...files.design_workbook import FORMAT as DESIGN_FORMAT
from ...files.design_workbook import SAVED, design_sheets
from ...files.reading.machine_table import table_entries
from ...files.reading.source import Book
from ...files.reading.state import Reading
from ...files.reading.table import Table
from ...files.saved_shops import TABLE_SHEET, shop_sheet
from ...files.writing import SHEET_ROWS, Sheet, frame_sheet, heading
from ...messages import Do
from ...shop.machine_table import checked_cells
from ..advice.sheets import PLACEMENT, RECORD
from ..floor.positions import FLOOR_SHEET
from ..report.wording import worded
from .settings import Settings
from .work import Work

FORMAT = "cellkit page format"
VERSION = 1
PAGE = "Page"
ROUTINGS = "Routings"
OPERATIONS = "Operations"  # the shop of a design, a plan or advice

# The names of the rows on the sheet Page, besides the settings.
_FILE = "file"
_CELLS = "cells"
_IS_PLAN = "plan"
_WARNING = "warning"
_YES_NO = {True: "yes", False: "no"}

_ADVICE_PARTS = "Parts owned"  # the design has a sheet Parts too
_LEFT_OUT = ("Work by cell", OPERATIONS)  # the design's sheet Operations says the same
_PAGE_WIDTHS = (24, 40)
_PLAN_SHEETS = ("Plan", "Purchases", "Payback")  # the advice's sheets hold the rest of a plan
_GUIDE = (
    "Upload this workbook to the page to go on with your work.",
    f"You may edit the sheets {PLACEMENT}, {TABLE_SHEET} and {ROUTINGS} first.",
    "The sheets from Summary on give the same cells as a matrix, with a textbook's measures.",
    "There, the job shop and the shared machines may each have a number, as if they were cells.",
)


class Saved(NamedTuple):
    """What a workbook holds besides its routings and its cells."""

    name: str  # of the file that the routings first came from
    doubts: tuple[str, ...]
    settings: Settings
    table: pd.DataFrame
    label: str  # what the page called the cells
    is_plan: bool
    has_floor: bool


def sheets_of(work: Work) -> list[Sheet]:
    """The advice, any purchases and floor, the work itself, and last the cells as a design."""
    shown = work.shown
    sheets = [
        sheet._replace(title=_ADVICE_PARTS) if sheet.title == "Parts" else sheet
        for sheet in shown.advice.sheets()
        if sheet.title not in _LEFT_OUT
    ]
    if shown.plan is not None:
        sheets += [sheet for sheet in shown.plan.sheets() if sheet.title in _PLAN_SHEETS]
    if work.floor is not None:
        sheets += work.floor.sheets()
    return [*sheets, *_work_sheets(work), *design_sheets(shown.design)]


def holds_work(book: Book) -> bool:
    """Whether the page wrote this workbook."""
    return FORMAT in dict(_named_rows(book, PAGE))


def holds_design(book: Book) -> bool:
    """Whether this is the workbook of a design or a plan, with its shop."""
    return OPERATIONS in book.sheets and DESIGN_FORMAT in dict(_named_rows(book, "Summary"))


def holds_advice(book: Book) -> bool:
    """Whether `Advice.to_excel` wrote this workbook."""
    return {PLACEMENT, RECORD, OPERATIONS} <= set(book.sheets)


def read_saved(book: Book) -> Saved:
    """The work in a workbook for which `holds_work` is true."""
    rows = _named_rows(book, PAGE)
    values = dict(rows)
    if values[FORMAT] != str(VERSION):
        raise InputError(
            f"{book.name} has format version {values[FORMAT]!r}, and this cellkit reads "
            f"version {VERSION}.",
            Do("Update cellkit."),
        )
    entries = table_entries([_sheet(book, TABLE_SHEET)], (), Reading(verbatim=True))
    table = [{"machine": entry.machine, **checked_cells(entry)} for entry in entries]
    _warn_of_unread_edits(book)
    return Saved(
        name=values.get(_FILE, book.name),
        doubts=tuple(text for name, text in rows if name == _WARNING),
        settings=_settings(values, book.name),
        table=pd.DataFrame(table, dtype=object),
        label=values.get(_CELLS) or "Your saved cells",
        is_plan=values.get(_IS_PLAN) == _YES_NO[True],
        has_floor=FLOOR_SHEET in book.sheets,
    )


def _work_sheets(work: Work) -> list[Sheet]:
    if len(work.routings.routes.route) + len(work.routings.machines) >= SHEET_ROWS:
        warn(
            "The routings are too long for a sheet, so this workbook cannot restore your work.",
            Do("Keep your file of routings, and download the machine table too."),
        )
        return []
    routings = shop_sheet(work.routings)
    return [
        frame_sheet(TABLE_SHEET, work.shop.machine_table),
        Sheet(PAGE, list(_page_sheet(work)), _PAGE_WIDTHS, freeze=None),
        routings._replace(title=ROUTINGS),
    ]


def _page_sheet(work: Work) -> Iterator[Sequence[Any]]:
    yield FORMAT, VERSION
    yield []
    for sentence in _GUIDE:
        yield [sentence]
    yield []
    yield _FILE, work.name
    yield _CELLS, work.shown.label
    yield _IS_PLAN, _YES_NO[work.purchase is not None]
    for doubt in work.doubts:
        yield _WARNING, worded(doubt)
    yield []
    yield heading(["Settings (a blank is left to the page)"])
    # A plan is found again only under the very limits that it was made for.
    settings = work.values if work.purchase else work.settings
    for name, value in asdict(settings).items():
        yield _title(name), _YES_NO[value] if isinstance(value, bool) else value


def _title(setting: str) -> str:
    return setting.replace("_", " ")


def _named_rows(book: Book, title: str) -> list[tuple[str, str]]:
    """The first two cells of each row of a sheet, if the workbook has that sheet."""
    if title not in book.sheets:
        return []
    sheet = book.sheets[title]()
    lines = [[*sheet.line(row), ""] for row in range(len(sheet))]
    return [(line[0], line[1]) for line in lines]


def _sheet(book: Book, title: str) -> Table:
    if title not in book.sheets or len(book.sheets[title]()) == 0:
        raise InputError(
            f"{book.name} has no sheet {title!r}, or it is empty, so the work cannot be restored.",
            Do("Upload the workbook as it was downloaded."),
        )
    return book.sheets[title]()


def _settings(values: Mapping[str, str], source: str) -> Settings:
    """The settings that the sheet has. The others keep their defaults."""
    settings = {}
    for setting in fields(Settings):
        title = _title(setting.name)
        text = values.get(title, "")
        if not text:
            continue
        kind, *_ = get_args(setting.type) or [setting.type]  # the int of `int | None`
        try:
            settings[setting.name] = _parsed(text, kind)
        except (KeyError, ValueError):
            raise InputError(
                f"{source}, sheet {PAGE!r}: the setting {title!r} cannot be {text!r}.",
                Do("Correct it, or leave it blank."),
            ) from None
    return Settings(**settings)


def _parsed(text: str, kind: Any) -> Any:
    if kind is bool:
        return {word: value for value, word in _YES_NO.items()}[text]
    value = kind(text)
    if kind is not str and not 0 <= value < math.inf:
        raise ValueError(text)
    return value


def _warn_of_unread_edits(book: Book) -> None:
    """The design's sheet Machines invites edits too, but only `read_design` reads them."""
    if "Machines" not in book.sheets:
        return
    sheet = book.sheets["Machines"]()
    lines = [sheet.line(row) for row in range(len(sheet))]
    if lines and lines[0][1:3] == ["cell", SAVED] and any(line[1] != line[2] for line in lines[1:]):
        warn(
            f"{book.name}: the cells on the sheet Machines were edited, and the page ignores that.",
            Do(f"Move machines on the sheet {PLACEMENT} instead."),
        )
