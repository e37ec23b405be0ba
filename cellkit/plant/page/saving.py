"""The report and the workbook, for the cells that are on show."""

from pathlib import Path

import ipywidgets as ui

from ...files.writing import write_xlsx, xlsx_bytes
from ..report.document import report_html
from .controls import button, field, row
from .desk import Desk, conditions
from .step import Fold, Step
from .transfer import Download
from .work import Work
from .workbook import sheets_of

REPORT_NAME = "cells_report.html"
WORKBOOK_NAME = "cells.xlsx"
_HINT = "The report prints on a few pages. The workbook has every table, and restores your work."


class Downloading(Step):
    """Both files have the floor, which is laid out first if there are cells and no floor yet."""

    def __init__(self, desk: Desk, download: Download) -> None:
        super().__init__(desk)
        self.report = button("Download the report", primary=True)
        self.workbook = button("Download the workbook", primary=True)
        self._download = download
        self.on_click(self.report, self._give_report)
        self.on_click(self.workbook, self._give_workbook)
        hint = ui.HTML(_HINT).add_class("cellkit-hint")
        self.children = [row(self.report, self.workbook, hint), self.progress, self.message]

    def _finished(self) -> Work:
        self.desk.warn_of_edits()
        if self.work.shown.advice.verdict != "none":
            self.desk.work = self.laid_out(self.work)
        return self.work

    def _give_report(self) -> None:
        work = self._finished()
        with self.working("Writing the report"):
            page = report_html(work.shown.result, work.floor, notes=work.doubts, **conditions(work))
        self._download.give(REPORT_NAME, page.encode(errors="replace"))

    def _give_workbook(self) -> None:
        work = self._finished()
        with self.working("Writing the workbook"):
            self._download.give(WORKBOOK_NAME, xlsx_bytes(sheets_of(work)))
        self.desk.saved = work


class Saving(Fold):
    """The workbook is written where the kernel runs. A file is replaced only at a second press."""

    def __init__(self, desk: Desk) -> None:
        hint = "Write the workbook on the computer that runs cellkit, instead of downloading it."
        super().__init__(desk, "Save to a path", hint)
        self.file = field(ui.Text, "Path of the workbook", value="my_cells.xlsx")
        self.file.add_class("cellkit-wide")
        self.save = button("Save workbook")
        self._warned_of: Path | None = None
        self.on_click(self.save, self._save)
        self.hold(row(self.file, self.save), self.progress, self.message, self.echo)

    def _save(self) -> None:
        target = Path(self.file.value.strip().strip('"')).expanduser()
        if target.is_file() and target != self._warned_of:
            self._warned_of = target
            self.tell(f"{target} exists. Press Save again to replace it.")
            return
        self._warned_of = None
        self.desk.warn_of_edits()
        with self.working("Writing the workbook"):
            write_xlsx(target, sheets_of(self.work))
        self.desk.saved = self.work
        self.tell(f"The workbook is saved as {target.resolve()}.")
