"""The settings of the advice, which few users need."""

from .controls import amount_field, count_field, row
from .desk import LABELS, Desk
from .settings import SMALLEST_CELL
from .step import Fold

_SHORTEST_SEARCH = 0.1  # seconds


class Tuning(Fold):
    """A change gives new advice at once."""

    def __init__(self, desk: Desk) -> None:
        hint = "Allow larger or only smaller cells, or search for longer."
        super().__init__(desk, "Change the limits of the advice", hint)
        largest = count_field("Largest cell to advise", SMALLEST_CELL)
        seconds = amount_field(LABELS["time_limit"], _SHORTEST_SEARCH)
        self.largest_cell = self.setting("largest_cell", largest, self.advised)
        self.time_limit = self.setting("time_limit", seconds, self.advised)
        self.arguments = {"max_size": self.largest_cell}
        self.hold(row(self.largest_cell, self.time_limit), self.progress, self.message, self.echo)
