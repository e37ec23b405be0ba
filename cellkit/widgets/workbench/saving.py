"""Step 5: the workbook and the report."""

from pathlib import Path

import ipywidgets as ui

from ...helpers.display import escape
from ...report.document import report_html
from ...writing.workbook import Sheet, write_xlsx, xlsx_bytes
from ..panel import button
from .step import Step, field
from .transfer import Download


class Saving(Step):
    """Both files hold the plan, or without one the cells, and the floor if there is one."""

    def __init__(self) -> None:
        super().__init__()
        self._replace: Path | None = None  # the file that the user has been warned about
        self.report = button("Download the report", button_style="primary")
        self.workbook = button("Download the workbook", button_style="primary")
        self.file = field(ui.Text, "Or save to a path", 330, value="my_cells.xlsx")
        self.save, self.download = button("Save workbook"), Download()
        self._watch(self._give_report, self.report)
        self._watch(self._give_workbook, self.workbook)
        self._watch(self._save, self.save)
        self._lay_out(
            "5. Take it with you",
            "The report opens in any browser, and prints. The workbook has every table.",
            [self.report, self.workbook, self.file, self.save, self.download],
            self.message,
            self.view,
        )

    def _clear(self) -> None:
        work, self._replace = self.given, None
        self.report.disabled = self.workbook.disabled = self.save.disabled = work.design is None
        held = "the plan of step 3" if work.plan else "your cells of step 2"
        held += " and its floor" if work.floor else ", with no floor"
        said = f"The files hold {held}." if work.design else "This needs the cells of step 2."
        self.view.value = f"<p>{said}</p>"

    def _sheets(self) -> list[Sheet]:
        results = self.given.plan or self.given.design, self.given.floor
        return [sheet for result in results if result for sheet in result.sheets()]

    def _give_report(self) -> None:
        work = self.given
        with self._working("Writing the report"):
            page = report_html(work.plan or work.design, work.floor, notes=work.warnings)
        self.download.give("cells_report.html", page.encode(errors="replace"))

    def _give_workbook(self) -> None:
        with self._working("Writing the workbook"):
            self.download.give("cells.xlsx", xlsx_bytes(self._sheets()))

    def _save(self) -> None:
        target, warned = Path(self.file.value.strip().strip('"')).expanduser(), self._replace
        self._clear()
        if target.is_file() and warned != target:
            self._replace, said = target, f"{target} exists. Press Save again to replace it."
        else:
            with self._working("Writing the workbook"):
                write_xlsx(target, self._sheets())
            said = f"Saved {target}, in {target.resolve().parent}."
        self.view.value += f"<p><b>{escape(said)}</b></p>"
