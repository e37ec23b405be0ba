"""Moving machines by hand."""

from typing import Any

import ipywidgets as ui

from ...errors import InputError
from ...messages import Change
from ...shop.equipment import SHARED
from ...wording import amount, listing
from ..advice.advice import Advice
from ..advice.given import REMAINDER
from ..advice.verdicts import percent
from .answer import cell_table
from .controls import button, count_field, field, offer, paragraph, row, show
from .desk import Desk
from .options import ADVICE, OWN
from .step import Fold
from .work import Work

_NO_CELL = {SHARED: "shared", REMAINDER: "job shop"}
_LOCKED = (
    "The cells of a plan cannot be changed by hand. Under “Buy machines”, choose to buy nothing "
    "first."
)


class Moving(Fold):
    """Each move is judged at once. The list of cells counts from 0, as a design does."""

    def __init__(self, desk: Desk) -> None:
        hint = "Put a machine in another cell, share it, or leave it in the job shop."
        super().__init__(desk, "Move machines by hand", hint)
        self.machine = field(ui.Dropdown, "Machine to move").add_class("cellkit-wide")
        self.source = field(ui.Dropdown, "From")
        self.count = count_field("How many")
        self.cell = field(ui.Dropdown, "To")
        self.arguments = {"source": self.source, "count": self.count, "to": self.cell}
        self.move = button("Move", primary=True)
        self.undo = button("Undo all moves")
        self.view = ui.HTML()
        self._start = ADVICE  # the key of the cells that the moves began with
        self._offered: tuple[Any, ...] = ()
        self.on_click(self.move, self._move)
        self.on_click(self.undo, self._undo)
        for control in (self.machine, self.source):
            self.on_change(control, lambda _: None)  # drawing fits the other controls to it
        controls = row(self.machine, self.source, self.count, self.cell, self.move, self.undo)
        self.hold(controls, self.message, self.echo, self.view)

    def draw(self, work: Work) -> None:
        advice = work.chosen.advice
        placement = advice.placement
        places = placement.groupby("machine", sort=False)["cell"].agg(list)
        machines = [
            (f"{name} ({listing([_place(cell) for cell in places[name]])})", name)
            for name in advice.shop.machines
        ]
        offer(self.machine, machines, self.machine.value)
        own = placement[placement["machine"] == self.machine.value]
        self._offer_sources(dict(zip(own["cell"], own["count"], strict=True)))
        n_cells = len(advice.cells)
        targets: list[tuple[str, Any]] = [(_place(cell + 1), cell) for cell in range(n_cells)]
        targets.append(("a new cell", n_cells))
        targets += [(label, place) for place, label in _NO_CELL.items()]
        offer(self.cell, targets, self.cell.value)
        show(self.undo, OWN in work.options)
        self.move.disabled = work.purchase is not None
        if work.purchase is not None:
            self.view.value = paragraph(_LOCKED)
        elif self.opener.value:  # the same table is at the top, but that is now out of sight
            self.view.value = cell_table(self.desk.case(work))

    def _offer_sources(self, counts: dict[Any, int]) -> None:
        """Ask where the machines come from, and how many, only if there is a choice."""
        offer(self.source, [(_place(place), place) for place in counts], self.source.value)
        show(self.source, len(counts) > 1)
        on_hand = int(counts[self.source.value])
        show(self.count, on_hand > 1)
        offered = self.machine.value, self.source.value, on_hand
        if offered != self._offered:
            self._offered = offered
            self.count.max = on_hand
            self.count.value = on_hand

    def _move(self) -> None:
        before = self.work
        name = self.machine.value
        target = self.cell.value
        to = target if target in _NO_CELL else target + 1
        if to == self.source.value:
            raise InputError(f"{name} is there already.", Change("set", "to", purpose="to move it"))
        after = before.moved(name, to, self.source.value, self.count.value)
        if before.choice != OWN:
            self._start = before.choice
        effect = _effect(before.chosen.advice, after.chosen.advice)
        self.tell(f"You moved {name}. {effect}")
        self.desk.work = after

    def _undo(self) -> None:
        self.desk.work = self.work.without_own(self._start)


def _place(cell: Any) -> str:
    return _NO_CELL.get(cell, f"cell {cell}")


def _effect(before: Advice, after: Advice) -> str:
    """What a move does to the share that is made in one cell, and to the moves across borders."""
    effect = (
        f"Now {percent(after.in_one_cell)} of the quantity is made in one cell, against "
        f"{percent(before.in_one_cell)} before."
    )
    if before.moves is None or after.moves is None:
        return effect
    change = after.moves.crossing - before.moves.crossing
    if change == 0:
        return f"{effect} The moves across a border stay the same."
    direction = "rise" if change > 0 else "fall"
    return f"{effect} The moves across a border {direction} by {amount(abs(change))}."
