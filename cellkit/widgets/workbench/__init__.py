"""From a file of routings to a plan, without code: the page, and the panel of notebook 6."""

import os
from pathlib import Path

import ipywidgets as ui

from ...design.design import Design
from ...plant.floor.floors import Floor
from ...plant.plans.plan import Plan
from ...shop.shop import Shop
from ..panel import Panel
from .buying import Buying
from .cells import Cells
from .laying_out import LayingOut
from .loader import Loader
from .saving import Saving
from .step import Work

_STYLE = Path(__file__).with_name("workbench.css").read_text(encoding="utf-8")


class Workbench(Panel):
    """Read a file, form cells, choose what to buy, lay out the floor, and download the result.

    `shop`, `design`, `plan` and `floor` are what is on show, or None before their step is done.
    """

    def __init__(self, path: str | os.PathLike[str] = "") -> None:
        super().__init__()
        self.saving = Saving()
        self.laying_out = LayingOut(self.saving)
        self.buying = Buying(self.laying_out)
        self.cells = cells = Cells(self.buying)
        self.loader = Loader(cells)
        self.message, self.file, self.save = cells.message, self.saving.file, self.saving.save
        self.aside, self.n_cells, self.form = cells.aside, cells.n_cells, cells.form
        self.min_size, self.max_size = cells.min_size, cells.max_size
        self.machine, self.cell = cells.machine, cells.cell
        self.move, self.undo = cells.move, cells.undo

        style = ui.HTML(f"<style>{_STYLE}</style>", layout={"display": "none"})
        self._show(style, self.loader, cells, self.buying, self.laying_out, self.saving)
        self.loader.example.on_click(lambda _: self.form.click())
        self.loader.take(Work())
        if path:
            self.loader.path.value = os.fspath(path)
            self.loader.open.click()
            self.form.click()

    @property
    def shop(self) -> Shop | None:
        """The file's shop, with any machines that are set aside."""
        return self.saving.given.shop

    @property
    def designs(self) -> dict[str, Design]:
        """The designs that step 2 compares, by name."""
        return self.cells.designs

    @property
    def design(self) -> Design | None:
        """The user's cells: the optimised ones, with any moves made by hand."""
        return self.saving.given.design

    @property
    def plan(self) -> Plan | None:
        """The plan that is chosen in step 3."""
        return self.saving.given.plan

    @property
    def floor(self) -> Floor | None:
        """The floor of the plan, or else of the design."""
        return self.saving.given.floor
