"""From a file of routings to advice, without code: the page, and the panel of lesson 6.

`state` has the immutable work and every change to it. `controller` keeps the present state with
those before it, and runs the controls' actions. The sections of the page are in `reading`,
`sections`, `machine_table` and `saving`, and `controls` has their parts. `serving` starts Voila.
"""

import ipywidgets as ui

from ...arguments import FilePath
from ...method.design import Design
from ...shop.shop import Shop
from ...widgets.panel import Panel
from ..advice import Advice
from ..floor import Floor
from ..plans import Plan
from ..report import STYLE
from . import sections
from .controller import Controller
from .controls import asset, mark
from .machine_table import MachineGrid, machine_table
from .reading import load, reading_section
from .saving import saving
from .state import ADVICE, BY_HAND, FEWEST, PAPER, TRIMMED

# The keys of `Workbench.designs`. Any other layout has the name that the page shows.
_KEYS = {
    ADVICE: "advice",
    PAPER: "the paper's",
    TRIMMED: "the paper's, trimmed to the limits",
    FEWEST: "optimised",
    BY_HAND: "changed by hand",
}


class Workbench(Panel):
    """Upload routings, confirm how they are read, and get advice on cells.

    `shop`, `advice`, `design`, `plan` and `floor` are what is on show, or None until it is there.

    Args:
        path: A file to begin with. If `read_shop` can read it with no arguments, the advice follows
            at once. Otherwise the likeliest reading waits to be confirmed.
    """

    def __init__(self, path: FilePath = "") -> None:
        super().__init__()
        self.add_class("cellkit-bench")
        self._page = page = Controller()
        # The browser asks before a reload while anything has this class.
        page.views.append(lambda: mark(self, "cellkit-unsaved", page.work is not page.saved))
        grid = MachineGrid()
        downloads, save_to_path = saving(page, grid)
        self._show(
            ui.HTML(f"<style>{STYLE}{asset('workbench.css')}</style>", layout={"display": "none"}),
            page.download,
            reading_section(page),
            sections.answer(page, downloads),
            machine_table(page, grid),
            sections.comparing(page),
            sections.moving(page),
            sections.buying(page),
            sections.laying_out(page),
            sections.lead_times(page),
            sections.limits(page),
            save_to_path,
            page.bar,
        )
        page.run(lambda: None if path == "" else load(page, path, unasked=True))

    @property
    def shop(self) -> Shop | None:
        """The shop with its machine table. While a reading is being checked, it is that reading."""
        work, _, reading = self._page.state
        return reading.proposal.shop if reading else work and work.shop

    @property
    def advice(self) -> Advice | None:
        """The verdict on the cells that are on show, whether they were advised or chosen."""
        return self._page.work.advice if self._page.shown else None

    @property
    def designs(self) -> dict[str, Design]:
        """The designs to choose among, by name, and the chosen one as "yours".

        The other methods are run now, if they have not been compared yet.
        """
        page = self._page
        if page.shown is None:
            return {}
        page.run(lambda: sections.compare_once(page))
        designs = {_KEYS.get(name, name): each.design for name, each in page.work.layouts.items()}
        return designs | {"yours": page.work.shown.design}

    @property
    def design(self) -> Design | None:
        """The cells on show, as a design."""
        return self._page.work.shown.design if self._page.shown else None

    @property
    def plan(self) -> Plan | None:
        """The plan with purchases, if the user has chosen one."""
        return self._page.work.plan if self._page.shown else None

    @property
    def floor(self) -> Floor | None:
        """The floor of the cells on show, once it has been laid out."""
        return self._page.work.floor if self._page.shown else None
