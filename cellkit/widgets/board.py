"""The board: move machines between cells by hand, and try to beat the algorithm."""

from pathlib import Path
from typing import Any

import anywidget
import numpy as np
import traitlets

from ..design.design import Design, build_design, check_design
from ..errors import InputError
from ..formation import form_cells
from ..helpers.arguments import whole_number
from ..helpers.display import ALERT_COLOR, cell_color
from ..optimize import minimize_moves
from ..paper import example, table5
from ..shop.names import as_name, positions
from ..shop.shop import need_routings

MAX_BOARD_MACHINES = 100


class Board(anywidget.AnyWidget):
    """A floor on which machines are dragged between cells. `design` is its present state.

    Fewer cells always mean fewer moves, so a score counts only with as many cells as the given
    design has, each of `min_size` to `max_size` machines. Those are by default the limits that it
    was made under, or else 1 and its largest cell. `best` is the best design found on those terms
    within `time_limit` seconds.

    >>> import cellkit as ck
    >>> board = ck.widgets.Board(ck.paper.table5())
    >>> board.move(6, 1)
    >>> board.design.moves, board.best.moves
    (2504, 2504)
    """

    _esm, _css = Path(__file__).with_suffix(".js"), Path(__file__).with_suffix(".css")
    # The page adds up the moves by itself, so that it keeps up with a drag and needs no kernel.
    _floor = traitlets.Dict().tag(sync=True)
    _history: Any = traitlets.List().tag(sync=True)  # each machine's cell, from the start until now

    def __init__(
        self,
        design: Design,
        min_size: int | None = None,
        max_size: int | None = None,
        time_limit: float = 5,
    ) -> None:
        check_design(design)
        shop, sizes = design.shop, np.bincount(design.machine_cell).tolist()
        need_routings(shop, "Board")
        if len(shop.machines) > MAX_BOARD_MACHINES:
            raise InputError(
                f"The shop has {len(shop.machines):,} machines, and a board holds "
                f"{MAX_BOARD_MACHINES}. Set some aside with shop.without."
            )
        if len(sizes) == 1:
            raise InputError(
                "The design has one cell, so no machine can move. Use form_cells(shop, n_cells=2)."
            )
        low = design.settings.get("min_size", 1) if min_size is None else min_size
        high = design.settings.get("max_size") or max(sizes) if max_size is None else max_size
        self.best = found = minimize_moves(shop, len(sizes), low, high, time_limit=time_limit)
        if low <= min(sizes) and max(sizes) <= high and (design.moves or 0) < (found.moves or 0):
            self.best = design  # the search was cut short
        self._start, self._n_cells, traffic = design, len(sizes), shop.arrays.traffic
        rivals = self._rivals() | {"Best possible" if found.proven else "Best found": self.best}
        floor = {
            "names": list(shop.machines),
            "flows": [
                [i, j, float(traffic[i, j])] for i, j in np.argwhere(traffic).tolist() if i < j
            ],
            "colors": [cell_color(c) for c in range(len(sizes))],
            "alert": ALERT_COLOR,
            "limits": [int(low), int(high)],
            "rivals": [[name, d.machine_cell.tolist()] for name, d in rivals.items()],
            "proven": bool(found.proven),
        }
        super().__init__(_floor=floor, _history=[design.machine_cell.tolist()])

    def __repr__(self) -> str:
        return "<Board: run this cell in JupyterLab to use it>"

    @property
    def design(self) -> Design:
        """The cells as they stand, numbered like those of any design: by their first machine."""
        start, cell = self._start, self._history[-1]
        if cell == self._history[0]:
            return start
        settings = {"assign": start.settings.get("assign", "consecutive")}
        return build_design(start.shop, "given", np.array(cell), settings=settings)

    def move(self, machine: Any, cell: int) -> None:
        """Put a machine in the cell that has this number on the board."""
        names, now = self._start.shop.machines, list(self._history[-1])
        (index,) = positions([as_name(machine, "machine")], names, "machine", "machine")
        now[index] = whole_number(cell, "cell", 1, self._n_cells) - 1
        if now != self._history[-1]:
            self._history = [*self._history, now]

    def undo(self) -> None:
        """Take back the latest change, if there is one."""
        self._history = self._history[:-1] or self._history

    def _rivals(self) -> dict[str, Design]:
        """The paper's design, and the given one if that is another."""
        start = self._start
        if start.method == "lcc" and "weight" in start.settings:
            rivals = {"The paper's method": start}
        elif start.shop == example() and self._n_cells == 3:
            rivals = {"The paper's Table 5": table5()}
        else:
            rivals = {"The paper's method": form_cells(start.shop, self._n_cells)}
        if all(start.cells != rival.cells for rival in rivals.values()):
            rivals["At the start"] = start
        return rivals
