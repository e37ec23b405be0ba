"""Two controls that programs for earlier versions may use. The page no longer shows them."""

import ipywidgets as ui

from ...shop.equipment import SHARED
from .comparing import Comparing
from .controls import button
from .loader import Loader
from .options import FEWEST


class ReleasedControls:
    """What these controls did, done by the sections that replaced them.

    Attributes:
        aside: Machines that are selected here are shared, and no others are looked for.
        form: This confirms the reading, runs the other methods, and chooses the fewest moves.
    """

    def __init__(self, loader: Loader, comparing: Comparing) -> None:
        self.aside = ui.SelectMultiple()
        self.form = button("Form cells")
        self._loader = loader
        self._comparing = comparing
        self._desk = comparing.desk
        comparing.on_change(self.aside, self._set_aside)
        comparing.on_click(self.form, self._form)
        self._desk.views.append(self._offer_machines)

    def _offer_machines(self) -> None:
        shop = self._loader.shop
        machines = shop.machines if shop else ()
        if machines != self.aside.options:
            self.aside.options = machines

    def _confirm(self) -> None:
        if self._desk.is_checking:
            self._loader.accept()

    def _set_aside(self, machines: tuple[str, ...]) -> None:
        self._confirm()
        work = self._comparing.work
        table = work.shop.machine_table
        table["role"] = [SHARED if name in machines else None for name in table["machine"]]
        self._desk.work = work.with_table(table).with_settings(find_shared=False).advised()

    def _form(self) -> None:
        self._confirm()
        work = self._comparing.work
        if work.settings.find_shared:  # only what was set aside stays out of the cells
            work = work.with_settings(find_shared=False).advised()
        self._desk.work = work.compared().choosing(FEWEST)
