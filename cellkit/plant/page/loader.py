"""Choosing a file, and confirming how it is read."""

from typing import Any

import ipywidgets as ui

from ...display import escape
from ...errors import InputError, warn
from ...files.reading.source import MAX_BYTES
from ...files.reading.units import UNIT_NAMES
from ...messages import Do, Page
from ...paper import COURSE
from ...shop.shop import Shop
from .attempt import Attempt, first_attempt
from .controls import button, field, mark, notice, offer, paragraph, row, show
from .desk import Desk
from .file_views import first_rows, understood, what_a_file_needs
from .problems import Problems
from .reading_form import ReadingForm
from .restoring import restored, with_cells_of
from .step import Step
from .transfer import Upload
from .work import Work

EXAMPLE = COURSE / "data" / "synthetic_job_shop.csv"
_TIME_UNITS = [("another unit", ""), *((name, name) for name in UNIT_NAMES.values())]
_WELCOME = f"""<p>Upload the routings that your planning system exports, or a log of the work that
was done. You will see whether cells are worth forming, and what each would make.</p>
<p class="cellkit-hint">The file may be a workbook, CSV or text of up to {MAX_BYTES // 10**6} MB. It
goes only to the computer that runs cellkit. To go on with earlier work, upload the workbook that
you downloaded then.</p>"""


class Loader(Step):
    """The file with its likeliest reading. Once that is confirmed, it shrinks to one line.

    The earlier work stays on the desk until then, so a wrong file costs nothing.

    Attributes:
        attempt: The reading on show, or None before the first file.
    """

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self.attempt: Attempt | None = None
        self._confirmed: Attempt | None = None
        self._drawn: Attempt | None = None

        self.upload = Upload("Upload a file", self.act, self.load)
        self.example = button("Try an example")
        self.path = field(ui.Text, "Or open a file by its path").add_class("cellkit-wide")
        self.open = button("Open")
        self.review = button("Check the reading")
        self.confirm = button("Confirm, and give the advice", primary=True)
        self.back = button("Go back to your work")
        self.reset = button("Undo my choices")
        self.quantities = Upload(
            "Take quantities from another file", self.act, self._take_quantities
        )
        self.time_unit = field(ui.Dropdown, "The times are in")
        self.form = ReadingForm(self.on_change, self.choose)
        self.problems = Problems(self, self.choose)
        self.view = ui.HTML()
        self._heading = ui.HTML()
        self._finding = ui.HTML()

        self.on_click(self.example, self._load_example)
        self.on_click(self.open, self._load_path)
        self.on_click(self.review, self._review)
        self.on_click(self.confirm, self.accept)
        self.on_click(self.back, self._go_back)
        self.on_click(self.reset, self._reset)
        self._lay_out()

    @property
    def shop(self) -> Shop | None:
        """The shop of the reading that is being checked, or else that of the work."""
        if self.desk.is_checking:
            return self.attempt.shop if self.attempt else None
        return self.work.shop

    def _lay_out(self) -> None:
        self._top = row(self._heading, self.review, self.back, self.upload, self.example)
        self._top.add_class("cellkit-top")
        self._correcting = ui.VBox(
            [
                ui.HTML("<h3>If anything is wrong, change it here</h3>"),
                self.form,
                row(self.time_unit, self.quantities, self.reset),
            ]
        )
        self._check = ui.VBox(
            [self._finding, row(self.confirm), self.problems, self.view, self._correcting]
        )
        self._help = ui.HTML(what_a_file_needs())
        self._by_path = row(self.path, self.open).add_class("cellkit-aside")
        self.children = [
            self._top,
            self.progress,
            self.message,
            self._check,
            self._help,
            self._by_path,
        ]

    def refresh(self) -> None:
        attempt = self.attempt
        is_checking = self.desk.is_checking
        if self.desk.work is not self._said_of:
            self.message.value = ""
        mark(self._top, "cellkit-welcome", attempt is None)
        self.upload.label = "Upload a file" if attempt is None else "Upload another file"
        self.upload.is_primary = self.shop is None
        show(self.example, attempt is None)
        show(self.review, not is_checking)
        show(self.back, is_checking and self.desk.work)
        show(self._check, is_checking and attempt is not None)
        show(self._help, self.shop is None)
        show(self._by_path, is_checking)
        self._heading.value = self._heading_text()
        if attempt is not None:
            self._finding.value = self._finding_text(attempt)
            self._draw_attempt(attempt)

    def audience(self) -> Page:
        return self.form.audience()

    def load(self, file: Any) -> None:
        """Show the likeliest reading of a path or an uploaded file."""
        with self.working("Reading the file"):
            self.attempt = first_attempt(file)
        self.desk.is_checking = True
        self.form.more.value = False
        if self.attempt.holds_work and self.attempt.shop and not self.desk.is_unsaved:
            self.accept()

    def load_unasked(self, path: Any) -> None:
        """Go on to the advice if the file can be read with no guess, and else wait for the user."""
        self.load(path)
        plain = self.attempt and self.attempt.without_guesses()
        if plain and self.desk.is_checking:
            self.attempt = plain
            self.accept()
            for problem in plain.problems:  # nobody has seen these yet
                warn(problem.message)

    def choose(self, argument: str, value: Any) -> None:
        """Read the file again with one more choice."""
        if self.attempt is not None:
            with self.working("Reading the file"):
                self.attempt = self.attempt.choosing(argument, value)
            self.desk.is_checking = True

    def accept(self) -> None:
        """Take the reading on show, and give the advice."""
        attempt = self.attempt
        if attempt is None or attempt.shop is None:
            return
        self._draw_attempt(attempt)  # this sets the unit of the times, if it has not been shown
        earlier = self.desk.work if self._is_same_file(attempt) else None
        if earlier is None and attempt.book is not None and attempt.holds_work:
            with self.working("Restoring your work", may_cancel=True):
                self._begin(attempt, restored(attempt.book, attempt.shop))
            self.desk.saved = self.desk.work
        elif earlier is None:
            fresh = self._new_work(attempt, attempt.shop)
            self._begin(attempt, with_cells_of(attempt, self.advised(fresh)))
        elif attempt is self._confirmed and self.time_unit.value == earlier.settings.time_unit:
            self._go_back()  # nothing was changed
        else:
            fresh = self._new_work(attempt, attempt.shop)
            self._begin(attempt, self.advised(earlier.reread(fresh)))

    def _begin(self, attempt: Attempt, work: Work) -> None:
        self._confirmed = attempt
        self.desk.work = work
        self.desk.is_checking = False

    def _new_work(self, attempt: Attempt, shop: Shop) -> Work:
        doubts = tuple(problem.message for problem in attempt.problems)
        return Work(attempt.name, shop, shop, doubts).with_settings(time_unit=self.time_unit.value)

    def _is_same_file(self, attempt: Attempt) -> bool:
        return self._confirmed is not None and attempt.source is self._confirmed.source

    def _heading_text(self) -> str:
        if self.attempt is None:
            return _WELCOME
        if not self.desk.is_checking:
            return f"<b>{escape(self.work.name)}</b>: {self.attempt.proposal.counts}"
        if self.attempt.shop is None:
            return f"<h2>This file cannot be read yet: {escape(self.attempt.name)}</h2>"
        return f"<h2>Check how this file is read: {escape(self.attempt.name)}</h2>"

    def _finding_text(self, attempt: Attempt) -> str:
        if attempt.shop is None:
            return ""
        text = paragraph(f"Read as shown below, it has {attempt.proposal.counts}. Is that right?")
        if self.desk.is_unsaved and not self._is_same_file(attempt):
            loss = f"This will replace your work on {self.work.name}, which is not downloaded yet."
            text += notice(loss, is_error=False)
        return text

    def _draw_attempt(self, attempt: Attempt) -> None:
        if attempt is self._drawn:
            return
        before = self._drawn
        is_same_file = before is not None and before.source is attempt.source
        if before is None or not is_same_file or before.time_unit != attempt.time_unit:
            offer(self.time_unit, _TIME_UNITS, attempt.time_unit)
        self._drawn = attempt
        shop = attempt.shop
        self.form.draw(attempt)
        self.problems.draw(attempt.problems, self.audience())
        self.view.value = first_rows(attempt.proposal.preview)
        self.view.value += understood(attempt.proposal, self.audience())
        show(self.confirm, shop)
        show(self.time_unit, shop and shop.loads)
        show(self.quantities, shop or "quantities" in attempt.chosen)
        show(self.reset, attempt.chosen)
        show(self._correcting, attempt.book or any(each.remedies for each in attempt.problems))

    def _load_example(self) -> None:
        self.load_unasked(EXAMPLE)

    def _load_path(self) -> None:
        path = self.path.value.strip().strip('"')
        if not path:
            raise InputError("No path is given.", Do("Type one, or upload the file."))
        self.load(path)

    def _take_quantities(self, file: Any) -> None:
        self.choose("quantities", file)

    def _review(self) -> None:
        self.desk.is_checking = True
        offer(self.time_unit, _TIME_UNITS, self.work.settings.time_unit)

    def _go_back(self) -> None:
        self.attempt = self._confirmed
        self.desk.is_checking = False

    def _reset(self) -> None:
        if self.attempt is not None:
            with self.working("Reading the file"):
                self.attempt = self.attempt.without_choices()
