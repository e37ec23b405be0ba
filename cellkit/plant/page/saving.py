"""The report and the workbook, and the way from a workbook back to the work."""

from contextlib import suppress
from dataclasses import asdict, replace
from functools import partial
from typing import Any

import ipywidgets as ui

from ...errors import InputError
from ...files.opening import Book
from ...files.writing import Sheet, check_output, write_file, xlsx_bytes
from ..advice import Advice
from ..floor import FLOOR_SHEET
from ..layout import Layout
from ..plans import Plan
from ..workbook import ROUTINGS, fits_on_a_sheet, layout_sheets, open_layout, packed
from .controller import Controller
from .controls import field, row, typed_path
from .machine_table import MachineGrid, say_if_edited
from .sections import fold
from .state import ADVICE, SAVINGS_UNKNOWN, Settings, Work, same

FROM_WORKBOOK = "The workbook's cells"
_HINT = "The report prints on a few pages. The workbook has every table, and restores your work."


def saving(page: Controller, grid: MachineGrid) -> tuple[ui.HBox, ui.VBox]:
    """The buttons for the two downloads, and the section that writes the workbook to a path."""
    path = field(ui.Text, "Path of the workbook", value="my_cells.xlsx").add_class("cellkit-wide")
    overwrite = field(ui.Dropdown, "Replace the file", options=[("no", False), ("yes", True)])

    def finish() -> None:
        say_if_edited(page, grid)
        page.change(page.work.finished())

    def give_report() -> None:
        finish()
        page.download.give("cells_report.html", page.work.report().html().encode(errors="replace"))

    def give_workbook(give: Any) -> None:
        finish()
        give(xlsx_bytes(sheets_of(page.work)))
        if fits_on_a_sheet(page.work.routings):
            page.saved = page.work
        else:
            page.say(
                "The routings are too long for a sheet, so this workbook cannot restore your work. "
                "Keep your file of routings, and download the machine table too."
            )

    def save() -> None:
        target = typed_path(path.value)
        rule = {"suffixes": (".xlsx",), "overwrite": overwrite.value}
        check_output(target, **rule)
        give_workbook(partial(write_file, target, **rule))
        overwrite.value = False
        page.say(f"The workbook is saved as {target}.")

    doing = "Laying out the floor and writing the file"
    download = partial(give_workbook, partial(page.download.give, "cells.xlsx"))
    downloads = row(
        page.button("Download the report", give_report, doing, primary=True),
        page.button("Download the workbook", download, doing, primary=True),
        ui.HTML(_HINT).add_class("cellkit-hint"),
    )
    hint = "Write the workbook on the computer that runs cellkit, instead of downloading it."
    controls = row(path, overwrite, page.button("Save workbook", save, doing))
    return downloads, fold(page, "Save to a path", hint, [controls])


def sheets_of(work: Work) -> list[Sheet]:
    """The workbook of the layout on show, with all else that the work holds."""
    record = {
        "name": work.name,
        "settings": asdict(work.settings),
        "layouts": {name: packed(layout) for name, layout in work.layouts.items()},
        "choice": work.choice,
        "own": sorted(work.own),
    }
    return layout_sheets(work.plan or work.advice, work.floor, work.advice, work.routings, record)


def restored(book: Book) -> Work:
    """The work in any workbook of cellkit's. Only what that does not hold is searched for."""
    saved = open_layout(book)
    shown = saved.layout
    record = saved.record.get("page") or {}
    layouts = dict(saved.others(record.get("layouts", {})))
    notes: list[str] = [*saved.notes]
    if shown.given_design:  # `read_design` has noted the edits to a design's workbook
        notes += shown.given_design.notes
    settings = Settings(**record.get("settings", {}))
    own = frozenset(layouts).intersection(record.get("own", ())) | {ADVICE}
    name = record.get("name", book.name)
    work = Work(name, saved.routings, shown.shop, settings, layouts, own=own)

    if not layouts and isinstance(shown, Advice) and not shown.is_given:
        work = replace(work.with_settings(largest_cell=shown.max_size), layouts={ADVICE: shown})
    if ROUTINGS in saved.edited or not work.layouts:
        work = work.advised()
    if record.get("was_plan"):  # page format 1 did not keep what a purchase saves
        with suppress(InputError):
            work = work.planned(shown.shared)
    work = _showing(work, shown, record.get("choice") or FROM_WORKBOOK)
    if shown.bought and not work.plan:
        notes.append(SAVINGS_UNKNOWN)
    if FLOOR_SHEET in book.sheets:
        try:
            work = replace(work, floor=saved.floor())
        except InputError as misfit:
            notes.append(f"The saved floor is not used. {misfit.message.fact}")
    return replace(work, news=tuple(notes))


def _showing(work: Work, shown: Layout, choice: str) -> Work:
    """The work with a workbook's cells on show, under their saved name if they are here."""
    names = [name for name, layout in work.layouts.items() if same(layout, shown)]
    if isinstance(shown, Plan):
        names = [name for name in names if name in work.plans]
    if names:
        return work.choosing(choice if choice in names else names[0])
    return work.adding(FROM_WORKBOOK if choice in work.layouts else choice, shown)
