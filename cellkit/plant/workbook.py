"""The one workbook for a layout: advice, a plan, a floor, or the work on the page.

Most sheets only report. The shop is read back from the sheet Routings or, without one, from
Operations. The sheet Record holds all that a search found, so an unedited workbook gives back just
what was saved. If the shop, Placement or Floor was edited, the cells are judged as they now stand.
An edit to any other sheet is named.
"""

import json
import textwrap
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..arguments import Record
from ..errors import InputError, warn
from ..files import read_design, read_shop
from ..files.check_sums import CHECK_SUMS, edited_sheets, fingerprint, sheet_rows, with_fingerprints
from ..files.design_workbook import design_sheets
from ..files.lookups import machine_entries
from ..files.opening import Book, open_book
from ..files.saved_shops import TABLE_SHEET, shop_rows, shop_sheet
from ..files.values import numbers
from ..files.writing import SHEET_ROWS, Cell, Sheet, frame_sheet, heading, write_xlsx
from ..messages import REPORT, Call, Change, Message
from ..method.design import Design
from ..shop.equipment import SHARED
from ..shop.shop import Shop, check_shop, with_entries
from . import old_workbooks
from .advice import Advice, judged, placed
from .floor import FLOOR_SHEET, Floor, lay_out
from .layout import REMAINDER, Layout, layout_of
from .old_workbooks import PAGE
from .plans import Plan

FORMAT = "cellkit layout format"
VERSION = 1
PLACEMENT = "Placement"
ROUTINGS = "Routings"
OPERATIONS = "Operations"
RECORD = "Record"


_SENTENCE_WIDTH = 130  # of a column of sentences, in characters
_PAGE_WIDTHS = (24, 40)
_PIECE = 10_000  # The record's text is cut into pieces of this length, which fit in a cell.
_TITLES = {
    "size": "number of machines",
    "parts": "parts owned",
    "share": "share of all quantity",
    "main_products": "main products",
    "own_work": "share of its work for its own parts",
    "work_share": "share of all unshared work",
    "near_misses": "near misses",
    "done_in": "done in",
}
_NUMBER_FORMATS = dict.fromkeys(["share", "own_work", "work_share", "utilization"], "0%")
_NUMBER_FORMATS["load"] = "#,##0.0"
_HOW_TO_EDIT = (
    f"To try other cells, edit the sheet {PLACEMENT}. A cell is a number, 'shared' or 'remainder', "
    "which is the job shop. The sheets do not recalculate, so open the workbook in cellkit again."
)
_ABOUT_THE_PAGE = (
    "Upload this workbook to the page to go on with your work. You may edit the sheets "
    f"{PLACEMENT}, {TABLE_SHEET}, {ROUTINGS} and {FLOOR_SHEET} first."
)
_ABOUT_THE_DESIGN = (
    "The sheets from Summary on give the same cells as a design, with a textbook's measures. "
    "There, a machine type that stands in two places is two machines, such as Saw #1 and Saw #2."
)


# Writing


def write_layout(
    path: Any, layout: Layout, floor: Floor | None = None, overwrite: bool = False
) -> None:
    """Save advice, a plan or any other layout, with its floor if it has one."""
    write_xlsx(path, layout_sheets(layout, floor), overwrite)


def layout_sheets(
    layout: Layout,
    floor: Floor | None = None,
    advice: Advice | None = None,
    routings: Shop | None = None,
    page: Record | None = None,
) -> list[Sheet]:
    """All the sheets of the workbook. The last three arguments are for the page alone.

    Args:
        layout: The cells.
        floor: Their floor.
        advice: The verdict on them.
        routings: The shop as it was read, which the user's machine table is laid over.
        page: What else the page needs to go on with the work.
    """
    shop = layout.shop
    has_design = page is not None or not isinstance(layout, Advice)
    design = _design(layout, floor)
    about = [_HOW_TO_EDIT, _ABOUT_THE_DESIGN] if has_design else [_HOW_TO_EDIT]
    if isinstance(layout, Advice):
        advice = layout

    sheets = []
    if advice is not None:
        sheets += _advice_sheets(advice, about, "Parts owned" if has_design else "Parts")
    if isinstance(layout, Plan):
        sheets += _plan_sheets(layout, about)
    else:
        sheets += _work_sheets(layout, "Work by cell", "Stations")
    sheets.insert(1, frame_sheet(PLACEMENT, layout.placement))
    if floor is not None:
        sheets += floor.sheets()

    routings = routings or shop
    if page is not None:
        rows = [[_ABOUT_THE_PAGE], [], *page["settings"].items()]
        sheets.append(Sheet(PAGE, rows, _PAGE_WIDTHS, freeze=None))
        sheets.append(frame_sheet(TABLE_SHEET, shop.machine_table))
    design_has_the_shop = page is None and has_design and design.shop == shop
    if fits_on_a_sheet(routings) and not design_has_the_shop:
        sheets.append(shop_sheet(routings)._replace(title=ROUTINGS if has_design else OPERATIONS))
    record = {
        "shop": fingerprint(shop_rows(shop)),
        "notes": [Message(note).worded(REPORT) for note in routings.notes],
        "layout": packed(layout),
        "floor": floor and floor.record(),
        "page": page,
    }
    sheets.append(_record_sheet(record))
    if has_design:
        sheets += design_sheets(design)
    return with_fingerprints(sheets)


def packed(layout: Layout) -> Record:
    """A layout without its shop, as plain data for the sheet Record."""
    record: Record = {
        "placement": layout.placement.to_dict("list"),
        "bought": dict(layout.bought),
        "operation_cell": layout.operation_cell.tolist(),
    }
    if isinstance(layout, Plan):
        record["plan"] = layout.record()
    if isinstance(layout, Advice):
        record |= layout.record()
    return record


def fits_on_a_sheet(shop: Shop) -> bool:
    """Whether Excel has enough rows for the shop's operations and its machine table."""
    return len(shop.routes.route) + 2 * len(shop.machine_table) < SHEET_ROWS


def _design(layout: Layout, floor: Floor | None) -> Design:
    """The cells as a design. A plan's own lacks the shared machines, which a floor needs."""
    if floor is None or not (isinstance(layout, Plan) and layout.shared):
        return layout.design
    return replace(Layout.of(layout).design, method=layout.design.method)


def _advice_sheets(advice: Advice, about: Sequence[str], parts_title: str) -> list[Sheet]:
    sections = {
        "Why": [advice.reason],
        "Findings": advice.findings,
        "What could not be judged": advice.unknowns,
        "This workbook": about,
    }
    cells = advice.cell_table.dropna(axis=1, how="all").reset_index()
    return [
        _sentences("Advice", advice.headline, sections),
        _table("Cells", cells),
        _table(parts_title, advice.part_table, cell="none"),
        _table("Near misses", advice.near_misses, done_in=REMAINDER),
    ]


def _plan_sheets(plan: Plan, about: Sequence[str]) -> list[Sheet]:
    summary = _sentences("Plan", plan.headline, {"Notes": plan.notes, "This workbook": about})
    sheets = [summary, _table("Purchases", plan.purchases)]
    if plan.bought:
        sheets.append(_table("Payback", plan.payback().replace(np.inf, "never")))
    return sheets + _work_sheets(plan, "Plan operations", "Loads")


def _work_sheets(layout: Layout, operations_title: str, stations_title: str) -> list[Sheet]:
    """Where each operation is done, and the load of each station."""
    tables = {operations_title: layout.operations, stations_title: layout.stations}
    sheets = []
    for title, table in tables.items():
        no_cell = np.where(table["machine"].isin(layout.shared), SHARED, REMAINDER)
        if len(table) < SHEET_ROWS:
            sheets.append(_table(title, table, cell=no_cell))
    return sheets


def _sentences(title: str, headline: str, sections: Mapping[str, Sequence[str]]) -> Sheet:
    rows: list[Sequence[Any]] = [heading([headline])]
    for name, paragraphs in sections.items():
        if paragraphs:
            rows += [[], heading([name])]
        for paragraph in paragraphs:
            text = Message(paragraph).worded(REPORT)
            rows += [[line] for line in textwrap.wrap(text, _SENTENCE_WIDTH)]
    return Sheet(title, rows, [_SENTENCE_WIDTH], freeze=None)


def _table(title: str, frame: pd.DataFrame, **no_cell: Any) -> Sheet:
    """A table with its titles in words, and its shares in percent.

    `no_cell` has the word that stands for cell 0, by the name of the column.
    """
    frame = frame.astype(object)
    for name, word in no_cell.items():
        frame[name] = np.where(frame[name] > 0, frame[name], word)
    sheet = frame_sheet(title, frame.rename(columns=_TITLES))
    rows: Any = sheet.rows
    for column, name in enumerate(frame):
        if name in _NUMBER_FORMATS:
            for row in rows[1:]:
                row[column] = Cell(row[column], layout=_NUMBER_FORMATS[name])
    return sheet


def _record_sheet(record: Record) -> Sheet:
    text = json.dumps(record, separators=(",", ":"), default=np.generic.item)
    text = text.replace(" ", r"\u0020")  # Without spaces, trimming a cell cannot change it.
    rows: list[Sequence[Any]] = [
        [FORMAT, VERSION],
        ["cellkit needs the rows below to open this workbook again. Please do not edit them."],
    ]
    rows += [[f"|{text[start : start + _PIECE]}"] for start in range(0, len(text), _PIECE)]
    return Sheet(RECORD, rows, [_SENTENCE_WIDTH], freeze=None)


# Reading


class SavedLayout(NamedTuple):
    """What a workbook holds.

    Attributes:
        book: The workbook.
        routings: The shop without the sheet Machine table.
        layout: The cells: as they were saved, or as they stand after an edit.
        record: What the sheet Record holds.
        edited: The sheets that were edited. Routings stands for any change to the shop.
        notes: A word on each edit that has no effect.
    """

    book: Book
    routings: Shop
    layout: Layout
    record: Record
    edited: set[str]
    notes: list[Message]

    def others(self, layouts: Record) -> Iterator[tuple[str, Layout]]:
        """The page's layouts by name. One that does not fit an edited shop gets a note instead."""
        for name, record in layouts.items():
            try:
                places = pd.DataFrame(record["placement"])
                layout = placed(self.layout.shop, places, record["bought"])
                yield name, _unpacked(layout, record, ROUTINGS in self.edited)
            except InputError as misfit:
                self.notes.append(Message(f"“{name}” does not fit the shop. {misfit.message.fact}"))

    def floor(self) -> Floor:
        """The floor: as it was saved or, after an edit, from the positions on the sheet Floor."""
        if self.record.get("floor") and not self.edited & {ROUTINGS, PLACEMENT, FLOOR_SHEET}:
            with _intact_record(self.book):
                return Floor.restored(self.layout, self.record["floor"])
        self.book.grid(FLOOR_SHEET)  # Without that sheet, the machine table would be taken for it.
        return lay_out(self.layout, positions=self.book)


def read_layout(path: Any, shop: Shop | None = None) -> Layout:
    """Load the plan or the advice that a workbook holds, with no new search.

    If the sheet Placement or the shop was edited, the result is the advice on the cells as they now
    stand, with the same purchases. An edit to a sheet that only reports gets a warning.

    Args:
        path: The workbook, as a path or as an open or uploaded file.
        shop: A shop to use in place of the workbook's own.
    """
    return _with_warnings(open_layout(path, shop)).layout


def read_advice(path: Any, shop: Shop | None = None) -> Advice:
    """Load a workbook from `Advice.to_excel`, with no new search.

    An unedited workbook gives the advice that was saved. If the sheet Placement or Operations was
    edited, the cells are judged as they now stand. The workbook of a plan gives the verdict on it.

    Args:
        path: The workbook, as a path or as an open or uploaded file.
        shop: A shop to use in place of the workbook's own.
    """
    return judged(read_layout(path, shop))


def read_floor(path: Any, shop: Shop | None = None) -> Floor:
    """Load a workbook from `Floor.to_excel` or from the page, with no new search.

    Args:
        path: The workbook, as a path or as an open or uploaded file.
        shop: A shop to use in place of the workbook's own.
    """
    return _with_warnings(open_layout(path, shop)).floor()


def open_layout(source: Any, given: Shop | None = None) -> SavedLayout:
    """Read the workbook of a layout in any format, or that of a design."""
    book = open_book(source)
    if "Summary" in book.sheets and RECORD not in book.sheets:
        design = read_design(book, given)
        return SavedLayout(book, design.shop, layout_of(design), {}, set(), [])

    edited = set(edited_sheets(book))
    record = _read_record(book, RECORD in edited)
    is_old = "shop" not in record
    if is_old:
        edited = old_workbooks.edited_design_sheets(book)
    elif CHECK_SUMS not in book.sheets:
        edited = {CHECK_SUMS, PLACEMENT, FLOOR_SHEET}
    unread = edited - {PLACEMENT, FLOOR_SHEET}
    if given is None:
        unread -= {TABLE_SHEET, shop_title(book)}
        first_notes = None if shop_title(book) in edited else record.get("notes")
        routings, shop, notes = _read_shop(book, first_notes)
    else:
        check_shop(given)
        routings, shop, notes = given, given, []

    with _intact_record(book):
        layout = _read_placement(book, shop, record["layout"]["bought"])
        if is_old:
            is_same_shop = old_workbooks.is_unedited(layout, record["layout"])
        else:
            is_same_shop = record["shop"] == fingerprint(shop_rows(shop))
        edited = (edited - {ROUTINGS}) if is_same_shop else (edited | {ROUTINGS})
        layout = _unpacked(layout, record["layout"], bool(edited & {ROUTINGS, PLACEMENT}))
    for title in sorted(unread):
        notes.append(
            Message(
                f"The sheet {title} was edited or deleted, and that has no effect on the cells.",
                f"Make the change on the sheet {PLACEMENT} or {shop_title(book)}.",
            )
        )
    return SavedLayout(book, routings, layout, record, edited, notes)


def _unpacked(layout: Layout, record: Record, is_edited: bool) -> Layout:
    """The plan or the advice that `packed` was given, from its machines in their places."""
    if is_edited:
        earlier = Advice.restored(layout, record) if "evidence" in record else None
        return judged(layout, earlier, edited=True)
    layout = replace(layout, operation_cell=np.array(record["operation_cell"], dtype=np.int64))
    if "plan" in record:
        return Plan.restored(layout, record["plan"])
    return Advice.restored(layout, record) if "evidence" in record else layout


@contextmanager
def _intact_record(book: Book) -> Iterator[None]:
    """Blame the sheet Record if what it holds cannot be used."""
    try:
        yield
    except InputError:
        raise
    except (LookupError, TypeError, ValueError):
        raise InputError(
            f"{book.name}: the sheet {RECORD!r} was changed.",
            "Take that sheet from the workbook as it was saved, or save the workbook again.",
        ) from None


def _with_warnings(saved: SavedLayout) -> SavedLayout:
    for note in saved.notes:
        warn(note.after(f"{saved.book.name}: "))
    return saved


def _read_record(book: Book, is_edited: bool) -> Record:
    """The workbook's record, in today's form."""
    rows = sheet_rows(book, RECORD) if RECORD in book.sheets else []
    name, *version = rows[0] if rows else [""]
    if name not in (FORMAT, old_workbooks.ADVICE_FORMAT):
        raise InputError(
            f"{book.name} has no sheet {RECORD!r} from cellkit, so it holds no saved advice.",
            Call("read_shop", purpose="to read routings"),
        )
    old_workbooks.check_version(book, "".join(version), VERSION)
    with _intact_record(book):
        if is_edited:
            raise ValueError(RECORD)
        record = json.loads("".join(row[0][1:] for row in rows if row[0].startswith("|")))
    return record if name == FORMAT else old_workbooks.upgraded(book, record)


def holds_layout(book: Book) -> bool:
    """Whether cellkit saved cells in this workbook."""
    grids = [book.grid(title) for title in (RECORD, "Summary") if title in book.sheets]
    return any(grid and grid.line(0)[0].startswith("cellkit ") for grid in grids)


def shop_title(book: Book) -> str:
    """The sheet that holds the whole shop."""
    return ROUTINGS if {ROUTINGS, PAGE} & set(book.sheets) else OPERATIONS


def _read_shop(book: Book, notes: Sequence[str] | None) -> tuple[Shop, Shop, list[Message]]:
    """The shop without and with any sheet Machine table, and the doubts about that sheet."""
    title = shop_title(book)
    if title not in book.sheets:
        raise InputError(
            f"{book.name} has no sheet {title!r}, so it does not hold the shop.",
            Change("set", "shop", purpose="to use your own shop"),
        )
    routings = read_shop(book, sheet=title, verbatim=True)
    if notes is not None:  # those on the file that the shop first came from
        routings = replace(routings, notes=tuple(notes))
    if TABLE_SHEET not in book.sheets:
        return routings, routings, []
    return routings, *with_entries(routings, machine_entries(book, TABLE_SHEET), settled=True)


def _read_placement(book: Book, shop: Shop, bought: Record) -> Layout:
    table = book.table(PLACEMENT, "cell", "machine", "count")
    columns = {title: table.cells(table.column(title)) for title in ("cell", "machine")}
    places = pd.DataFrame(columns).assign(count=numbers(table, table.column("count")))
    try:
        return placed(shop, places, bought)
    except InputError as error:
        raise InputError(error.message.after(f"{book.name}, sheet {PLACEMENT!r}: ")) from None
