"""The board: move machines between cells by hand, and try to beat the algorithm."""

from typing import Any

import anywidget
import numpy as np
import traitlets

from ..arguments import whole_number
from ..compare.optimal import minimize_moves
from ..errors import InputError
from ..messages import Call
from ..method.design import Design, build_design, check_design
from ..method.formation import form_cells
from ..paper import example, table5
from ..shop.names import as_name, positions
from ..shop.shop import need_routings
from .bundle import embedded, styles, widget_module

MAX_BOARD_MACHINES = 100

_ENTRY = "web/board.js"
_STYLE = styles("web/board.css")


class Board(anywidget.AnyWidget):
    """A floor on which machines are dragged between cells.

    Fewer or larger cells always mean fewer moves. So a score counts only with as many cells as the
    given design has, each of `min_size` to `max_size` machines.

    Args:
        design: The cells to begin with: at least two, of a shop with routings and up to 100
            machines.
        min_size: The fewest machines in a cell. The default is the limit that the design was made
            under, or else 1.
        max_size: The most machines in a cell. The default is the limit that the design was made
            under, or else the size of its largest cell.
        time_limit: The seconds that the search for the best design may take.

    Attributes:
        design: The cells as they stand.
        best: The best design that was found within those limits.

    >>> import cellkit as ck
    >>> board = ck.widgets.Board(ck.paper.table5())
    >>> board.move(6, 1)
    >>> board.design.moves, board.best.moves
    (2504, 2504)
    """

    _esm = widget_module(_ENTRY)
    _css = _STYLE

    # The page adds up the moves by itself, so that it keeps up with a drag and needs no kernel.
    _floor: Any = traitlets.Dict().tag(sync=True)
    _history: Any = traitlets.List().tag(sync=True)  # each machine's cell, from the start until now

    def __init__(
        self,
        design: Design,
        min_size: int | None = None,
        max_size: int | None = None,
        time_limit: float = 5,
    ) -> None:
        _check_playable(design)
        shop = design.shop
        sizes = np.bincount(design.machine_cell).tolist()
        if min_size is None:
            min_size = design.settings.get("min_size", 1)
        if max_size is None:
            max_size = design.settings.get("max_size") or max(sizes)
        self._start = design
        self._n_cells = len(sizes)

        found = minimize_moves(shop, len(sizes), min_size, max_size, time_limit=time_limit)
        is_within_limits = min_size <= min(sizes) and max(sizes) <= max_size
        beats_search = (design.moves or 0) < (found.moves or 0)  # as when that was cut short
        self.best = design if is_within_limits and beats_search else found

        rivals = _by_the_paper(design, self._n_cells)
        rivals["Best possible" if found.proven else "Best found"] = self.best
        floor = {
            "names": shop.machines,
            "traffic": shop.arrays.traffic.tolist(),
            "cellCount": self._n_cells,
            "limits": [int(min_size), int(max_size)],
            "rivals": [
                {"name": name, "cell": rival.machine_cell.tolist()}
                for name, rival in rivals.items()
            ],
            "proven": bool(found.proven),
        }
        super().__init__(_floor=floor, _history=[design.machine_cell.tolist()])

    def __repr__(self) -> str:
        return "<Board: run this cell in JupyterLab to use it>"

    @property
    def design(self) -> Design:
        """The cells as they stand, numbered like those of any design: by their first machine."""
        cell = self._history[-1]
        if cell == self._history[0]:
            return self._start
        settings = {"assign": self._start.settings.get("assign", "consecutive")}
        return build_design(self._start.shop, "given", np.array(cell), settings=settings)

    def move(self, machine: Any, cell: int) -> None:
        """Put a machine in another cell.

        Args:
            machine: The machine's name.
            cell: The number that the cell has on the board.
        """
        names = self._start.shop.machines
        (index,) = positions([as_name(machine, "machine")], names, "machine", "machine")
        after = list(self._history[-1])
        after[index] = whole_number(cell, "cell", 1, self._n_cells) - 1
        if after != self._history[-1]:
            self._history = [*self._history, after]

    def undo(self) -> None:
        """Take back the latest change, if there is one."""
        if len(self._history) > 1:
            self._history = self._history[:-1]

    def to_html(self) -> str:
        """The board as it stands, as a piece of HTML that needs no Python and no network."""
        state = {"_floor": self._floor, "_history": self._history}
        return embedded(_ENTRY, _STYLE, state, self.design.outline().html())


def _by_the_paper(start: Design, n_cells: int) -> dict[str, Design]:
    """The paper's design with this many cells, under its name."""
    if start.method == "lcc" and "weight" in start.settings:
        return {"The paper's method": start}
    if start.shop == example() and n_cells == table5().n_cells:
        return {"The paper's Table 5": table5()}
    return {"The paper's method": form_cells(start.shop, n_cells)}


def _check_playable(design: Design) -> None:
    check_design(design)
    need_routings(design.shop, "Board")
    n_machines = len(design.shop.machines)
    if n_machines > MAX_BOARD_MACHINES:
        raise InputError(
            f"The shop has {n_machines:,} machines, and a board holds {MAX_BOARD_MACHINES}.",
            Call("shop.without(machines=...)", purpose="to set some aside"),
        )
    if not design.machine_cell.any():
        raise InputError(
            "The design has one cell, so no machine can move.",
            "Begin with at least two cells.",
            Call("form_cells(shop, n_cells=2)", purpose="to form them"),
        )
