"""The editable machine table."""

from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import anywidget
import ipywidgets as ui
import pandas as pd
import traitlets

from ...files.reading.machine_table import read_machine_table
from .controls import button, folded, row
from .desk import Desk
from .machine_rows import Row, filled_up, grid_rows, table_from_grid, with_edited_table
from .options import sharing
from .step import Fold
from .transfer import Download, Upload
from .work import Work

FILE_NAME = "machine_table.xlsx"
_GUIDE = """<ul>
<li><b>Type.</b> Give machines the same type if they can do each other's work.</li>
<li><b>Count.</b> This is how many such machines you have.</li>
<li><b>Hours available.</b> This is the capacity: how long one machine can work while the file's
quantities are made. If the file's times are in another unit, such as minutes, use that.</li>
<li><b>Price.</b> This is the price of one more machine.</li>
<li><b>Role.</b> A <i>shared</i> machine serves all cells and stands in none. An <i>outside</i> one
is a subcontractor or a stock booking. A <i>fixed</i> one cannot be moved from its position.</li>
<li><b>x and y.</b> This is where the machine stands today, in any unit of length.</li></ul>"""


class MachineGrid(anywidget.AnyWidget):
    """The table in the browser. It keeps the edits until the user applies them all at once.

    Attributes:
        rows: The rows, as `grid_rows` gives them.
        time_unit: The unit for the titles of the columns with times, or "".
        edition: A number that rises when the edits that the browser holds are no longer wanted.
        is_edited: Whether the browser holds edits that have not been applied.
    """

    _esm = Path(__file__).with_name("machine_grid.js").read_text(encoding="utf-8")
    rows: Any = traitlets.List().tag(sync=True)
    time_unit = traitlets.Unicode().tag(sync=True)
    edition = traitlets.Int().tag(sync=True)
    is_edited = traitlets.Bool().tag(sync=True)

    def __init__(self, apply: Callable[[list[Row]], None]) -> None:
        super().__init__()
        self.on_msg(lambda _, message, buffers: apply(message["rows"]))


class Machines(Fold):
    """The table can be edited in place, or downloaded and uploaded. Either gives new advice."""

    def __init__(self, desk: Desk, download: Download) -> None:
        hint = (
            "Say which machines are alike, how many you have, which serve all cells, and their "
            "hours, prices and positions."
        )
        super().__init__(desk, "Edit the machine table", hint)
        self.grid = MachineGrid(lambda rows: self.act(lambda: self.apply(table_from_grid(rows))))
        self.upload = Upload("Upload a machine table", self.act, self._take_file)
        self.download = button("Download the machine table")
        finding = ui.Checkbox(description="Let the advice find shared machines", indent=False)
        self.find_shared = self.setting("find_shared", finding, self.advised)
        self._download = download
        self._drawn: tuple[Any, ...] = (None, None)
        self.grid.observe(lambda change: setattr(desk, "has_edits", change["new"]), "is_edited")
        self.on_click(self.download, self._give_file)
        self.hold(
            ui.HTML(folded("What the columns mean", _GUIDE)),
            self.grid,
            self.progress,
            self.message,
            self.echo,
            row(self.download, self.upload, self.find_shared),
        )

    def draw(self, work: Work) -> None:
        shared = work.found_shared
        drawn_shop, drawn_shared = self._drawn
        with self.grid.hold_sync():
            if work.shop is not drawn_shop or shared != drawn_shared:
                self.grid.rows = grid_rows(work)
            if work.shop is not drawn_shop:
                self.grid.edition += 1
                self.grid.is_edited = False
            self.grid.time_unit = work.settings.time_unit
        self._drawn = work.shop, shared

    def apply(self, table: pd.DataFrame) -> None:
        """Take this version of the table on show, and give new advice."""
        self.desk.work = self.advised(with_edited_table(self.work, table))

    def _take_file(self, file: Any) -> None:
        self.apply(filled_up(read_machine_table(file), self.work))

    def _give_file(self) -> None:
        self.desk.warn_of_edits()
        shop = sharing(self.work.shop, self.work.found_shared)
        with TemporaryDirectory() as folder:
            path = Path(folder, FILE_NAME)
            shop.write_machine_table(path)
            self._download.give(FILE_NAME, path.read_bytes())
