"""From a file of routings to advice, without code: the page, and the panel of notebook 6.

The work, which knows no widgets:
    attempt.py    a file with one way to read it
    work.py       the shop, its cells, plans and floor; with settings.py and options.py
    workbook.py   the work as a workbook; restoring.py brings it back

The sections of the page, from the top. Each is a `Step` (step.py) that draws itself from the desk
(desk.py), and whose actions run in turn (runner.py):
    loader.py     with reading_form.py, file_views.py and problems.py
    answer.py     the verdict and the cells, in the report's words; saving.py has the downloads
    machines.py   the machine table, with machine_rows.py and machine_grid.js
    comparing.py, moving.py, buying.py, laying_out.py, lead_times.py, tuning.py

controls.py and transfer.py have the small widgets. released.py serves programs for older versions.
"""

import os
from pathlib import Path

import ipywidgets as ui

from ...method.design import Design
from ...shop.shop import Shop
from ...widgets.panel import Panel
from ..advice.advice import Advice
from ..floor.floor import Floor
from ..plans.plan import Plan
from ..report import sections
from .answer import Reasons, Verdict
from .buying import Buying
from .comparing import Comparing
from .controls import mark
from .desk import Desk
from .laying_out import LayingOut
from .lead_times import LeadTimes
from .loader import Loader
from .machines import Machines
from .moving import Moving
from .options import FEWEST
from .released import ReleasedControls
from .saving import Downloading, Saving
from .transfer import Download
from .tuning import Tuning
from .work import Work

_STYLE = Path(__file__).with_name("workbench.css").read_text(encoding="utf-8")
_UNSAVED = "cellkit-unsaved"  # the page asks before a reload while anything has this class


class Workbench(Panel):
    """Upload routings, confirm how they are read, and get advice on cells.

    `shop`, `advice`, `design`, `plan` and `floor` are what is on show, or None until it is there.

    Args:
        path: A file to begin with. If `read_shop` can read it with no arguments, the advice follows
            at once. Otherwise the likeliest reading waits to be confirmed.
    """

    def __init__(self, path: str | os.PathLike[str] = "") -> None:
        super().__init__()
        self.add_class("cellkit-bench")
        self._desk = desk = Desk()
        desk.views.append(self._mark_unsaved)  # first, so that work is guarded before it is shown
        download = Download()
        self.loader = Loader(desk)
        self.verdict = Verdict(desk)
        self.downloading = Downloading(desk, download)
        self.reasons = Reasons(desk)
        self.machines = Machines(desk, download)
        self.comparing = Comparing(desk)
        self.moving = Moving(desk)
        self.buying = Buying(desk)
        self.laying_out = LayingOut(desk)
        self.lead_times = LeadTimes(desk)
        self.tuning = Tuning(desk)
        self.saving = Saving(desk)
        self._name_released_controls()
        self._show(
            ui.HTML(f"<style>{sections.STYLE}{_STYLE}</style>", layout={"display": "none"}),
            download,
            self.loader,
            self.verdict,
            self.downloading,
            self.reasons,
            self.machines,
            self.comparing,
            self.moving,
            self.buying,
            self.laying_out,
            self.lead_times,
            self.tuning,
            self.saving,
        )
        self.loader.act_now(lambda: self._begin_with(os.fspath(path)))

    @property
    def shop(self) -> Shop | None:
        """The shop with its machine table. While a reading is being checked, it is that reading."""
        return self.loader.shop

    @property
    def advice(self) -> Advice | None:
        """The verdict on the cells that are on show, whether they were advised or chosen."""
        return self._work.shown.advice if self._work else None

    @property
    def designs(self) -> dict[str, Design]:
        """The designs to choose among, by name, and the chosen one as "yours".

        The other methods are run now, if they have not been compared yet.
        """
        if self._work and FEWEST not in self._work.options:
            self.comparing.act_now(self.comparing.compare)
        if self._work is None:
            return {}
        designs = {name: option.design for name, option in self._work.options.items()}
        return designs | {"yours": self._work.chosen.design}

    @property
    def design(self) -> Design | None:
        """The chosen cells with any moves by hand, and without any purchase."""
        return self._work.chosen.design if self._work else None

    @property
    def plan(self) -> Plan | None:
        """The plan with purchases, if the user has chosen one."""
        return self._work.shown.plan if self._work else None

    @property
    def floor(self) -> Floor | None:
        """The floor of the plan, or else of the chosen cells."""
        return self._work.floor if self._work else None

    @property
    def _work(self) -> Work | None:
        """The work, if cells are on show."""
        return None if self._desk.is_checking else self._desk.work

    def _begin_with(self, path: str) -> None:
        if path:
            self.loader.path.value = path
            self.loader.load_unasked(path)

    def _mark_unsaved(self) -> None:
        mark(self, _UNSAVED, self._desk.is_unsaved)

    def _name_released_controls(self) -> None:
        """Keep the names by which programs for earlier versions reach the controls."""
        released = ReleasedControls(self.loader, self.comparing)
        self.aside = released.aside
        self.form = released.form
        self.message = self.comparing.message
        self.n_cells = self.comparing.n_cells
        self.min_size = self.comparing.min_size
        self.max_size = self.comparing.max_size
        self.machine = self.moving.machine
        self.cell = self.moving.cell
        self.move = self.moving.move
        self.undo = self.moving.undo
        self.file = self.saving.file
        self.save = self.saving.save
