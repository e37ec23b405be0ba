"""What the Workbench's steps share: each takes the work so far, and hands more on."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

import ipywidgets as ui

from ...design.design import Design
from ...helpers.display import escape
from ...plant.floor.floors import Floor
from ...plant.plans.plan import Plan
from ...report.wording import without_code
from ...shop.shop import Shop
from ..panel import Panel, alert

SECONDS = 10  # for each search


class Work(NamedTuple):
    """The results of the steps so far."""

    shop: Shop | None = None
    warnings: tuple[str, ...] = ()  # about the file
    design: Design | None = None
    limits: tuple[int, int, int] = (1, 1, 1)  # cells, least size, greatest size
    plan: Plan | None = None
    floor: Floor | None = None


class Step(Panel):
    """Whatever changes here or earlier clears this step and all later ones, so none is stale."""

    def __init__(self, following: "Step | None" = None) -> None:
        super().__init__()
        self.given, self.view, self._following = Work(), ui.HTML(), following
        self._arguments: dict[str, Any] = {}  # the control for each argument of the library's
        self._rows: list[Any] = []
        self.add_class("cellkit-step")

    def take(self, work: Work) -> None:
        """Start again from what the earlier steps have made."""
        self.given = work
        self._run(self._start)

    def _start(self) -> None:
        """Fit the controls to `given`."""
        self._clear()

    def _clear(self) -> None:
        self.view.value = ""
        self._hand_on()

    def _hand_on(self, **results: Any) -> None:
        if self._following:
            self._following.take(self.given._replace(**results))

    def _lay_out(self, title: str, hint: str, *rows: Any) -> None:
        self._show(ui.HTML(f"<h2>{title}</h2><p>{hint}</p>"), *rows)
        self._rows = list(self.children)

    def _need_routings(self, *controls: Any) -> None:
        """Without cells that have moves, lock the controls and say why."""
        design = self.given.design
        lacks = design is None or design.moves is None
        for control in controls:
            control.disabled = lacks
        if lacks:
            needed = "routings, and this file is only a matrix" if design else "the cells of step 2"
            self.view.value = f"<p>This needs {needed}.</p>"

    @contextmanager
    def _working(self, doing: str, seconds: int = 0) -> Iterator[None]:
        """A bar that the browser fills over these seconds, or keeps moving if there are none."""
        before, limit = self.view.value, f", for up to {seconds} seconds" * bool(seconds)
        pace = f' style="animation:cellkit-fill {seconds}s linear forwards"' * bool(seconds)
        bar = f'<div role="progressbar"><div{pace}></div></div>'
        self.view.value = f"{escape(doing)}{limit}…{bar}"
        try:
            yield
        finally:
            self.view.value = before

    def _plain(self, text: object) -> str:
        """A message of the library's, with each argument called by its control's label."""
        return without_code(str(text), self._arguments)

    def _say(self, problems: list[Exception]) -> None:
        """Show the problems under the control that mends the first, and mark every such control."""
        said = dict.fromkeys(map(self._plain, problems))
        self.message.value = "".join(map(alert, said))
        named = [name for problem in problems for name in getattr(problem, "remedies", ())]
        mending = [self._arguments[name] for name in named if name in self._arguments]
        mending += [c for c in self._arguments.values() if f"“{c.description}”" in "".join(said)]
        for control in self._arguments.values():
            (control.add_class if control in mending else control.remove_class)("cellkit-mend")
        rows = self._rows
        if mending:
            rows = [row for row in rows if row is not self.message]
            at = [mending[0] in getattr(row, "children", ()) for row in rows].index(True)
            rows.insert(at + 1, self.message)
        self.children = rows


def field(kind: Any, label: str, width: int = 228, **options: Any) -> Any:
    """A control under its label."""
    control = kind(description=label, layout={"width": f"{width}px"}, **options)
    return control.add_class("cellkit-field")


def show(control: Any, shown: object) -> None:
    """Show or hide a control."""
    control.layout.display = None if shown else "none"
