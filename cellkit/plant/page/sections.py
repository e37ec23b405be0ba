"""The answer, and the sections that are folded under it.

Each function here builds one section. Its controls hand new work to the controller, and its `draw`
shows the work as it then is. The texts about the cells are those of the report.
"""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Any

import ipywidgets as ui

from ...errors import InputError
from ...messages import Page
from ...shop.equipment import SHARED
from ...wording import listing
from ..layout import REMAINDER
from .controller import LABELS, READER, Action, Controller
from .controls import View, field, offer, render, row, show
from .state import ADVICE, FEWEST, PAPER, SMALLEST_CELL, Work

Draw = Callable[[Work], None]

_LARGEST_NUMBER = 10**15
_SHORTEST_SEARCH = 0.1  # seconds
_NO_CELL = {SHARED: "shared", REMAINDER: "job shop"}


def section(
    page: Controller,
    rows: Sequence[Any],
    draw: Draw | None = None,
    is_open: Callable[[], bool] = lambda: True,
) -> ui.VBox:
    """Rows that are drawn again when the work has changed, if they are in view.

    Args:
        page: The controller.
        rows: The widgets. Each `View` among them is filled from its macro.
        draw: What sets the others.
        is_open: Whether the section is unfolded.
    """
    box = ui.VBox(rows)
    drawn = None

    def refresh() -> None:
        nonlocal drawn
        work = page.shown
        show(box, work and is_open())
        if work and is_open() and work is not drawn:
            report = work.report(READER)
            for view in rows:
                if isinstance(view, View):
                    view.value = render(view.macro, work, report)
            if draw:
                draw(work)
            drawn = work

    page.views.append(refresh)
    return box.add_class("cellkit-step")


def fold(
    page: Controller,
    title: str,
    hint: str,
    rows: Sequence[Any],
    draw: Draw | None = None,
    applies: Callable[[Work], bool] = lambda _: True,
    opened: Action = lambda: None,
) -> ui.VBox:
    """A section under a title and a hint, which is offered if it `applies` to the work.

    `opened` is run when the user unfolds it.
    """
    opener = ui.ToggleButton(description=title).add_class("cellkit-opener")
    body = section(page, rows, draw, lambda: opener.value and applies(page.work))
    box = ui.VBox([opener, ui.HTML(hint).add_class("cellkit-hint"), body.add_class("cellkit-body")])
    page.watch(opener, lambda is_open: is_open and opened())
    page.views.append(lambda: show(box, page.shown and applies(page.work)))
    return box.add_class("cellkit-fold")


def setting(page: Controller, name: str, control: Any) -> Any:
    """Tie a control to one of the `Settings`."""

    def refresh() -> None:
        if page.shown:
            control.value = getattr(page.work.limits, name)

    page.watch(control, lambda value: page.change(page.work.setting(**{name: value})))
    page.views.append(refresh)
    return control


def _count(page: Controller, name: str, label: str, least: int = 1) -> Any:
    return setting(page, name, field(ui.BoundedIntText, label, min=least, max=_LARGEST_NUMBER))


def _amount(page: Controller, name: str, least: float = 0) -> Any:
    control = field(ui.BoundedFloatText, LABELS.get(name, ""), min=least, max=_LARGEST_NUMBER)
    return setting(page, name, control)


def _has_moves(work: Work) -> bool:
    return work.shop.moves is not None


def answer(page: Controller, downloads: ui.Widget) -> ui.VBox:
    """The verdict, the buttons for the files, and then what each cell makes."""
    whose = ui.HTML()
    back = page.button("Go back to the advice", lambda: page.change(page.work.choosing(ADVICE)))
    not_advised = row(whose, back)

    def draw(work: Work) -> None:
        show(not_advised, work.choice != ADVICE)
        whose.value = render("whose", work)

    return section(page, [not_advised, View("verdict"), downloads, View("reasons")], draw)


# Choosing among layouts


def comparing(page: Controller) -> ui.VBox:
    """The advice beside the cells of other methods, which are run when the fold is first opened."""
    labels = {
        "n_cells": "Cells",
        "min_size": "Fewest types in a cell",
        "max_size": "Most types in a cell",
    }
    limits = [_count(page, name, label) for name, label in labels.items()]
    again = page.button(
        "Compare with these limits",
        lambda: page.change(page.work.compared()),
        "Forming cells by the other methods",
        Page(LABELS | labels),
    )
    choice = _choice(page, "Cells to use")
    hint = "See what the cells of two other methods would make, and choose among all your cells."
    rows = View("choices"), choice, ui.HTML(render("about_the_methods")), row(*limits, again)
    return fold(page, "Compare with other methods", hint, rows, opened=partial(compare_once, page))


def compare_once(page: Controller) -> None:
    """Run the other methods, unless their cells are here."""
    if not {PAPER, FEWEST} <= set(page.work.layouts):
        page.change(page.work.compared())


def buying(page: Controller) -> ui.VBox:
    """A plan for each budget. Nothing is bought unless the user chooses it."""
    labels = {
        "n_cells": "Cells to plan",
        "min_size": "Fewest machines in a cell",
        "max_size": "Most machines in a cell",
    }
    limits = map(partial(_count, page), ["n_cells", "min_size", "plan_size"], labels.values())
    budget = _amount(page, "budget")
    move_cost = _amount(page, "move_cost")
    find = page.button(
        "Find what to buy",
        lambda: page.change(page.work.planned(page.work.shown.shared)),
        "Making a plan for each budget",
        Page(LABELS | labels),
        primary=True,
    )
    choice = _choice(page, "Go on with")

    def draw(work: Work) -> None:
        budget.description = "Most money to spend" if work.shop.prices else "Most machines to buy"
        show(move_cost, work.shop.prices)
        show(choice, work.plans)

    hint = "A second machine of a busy type can keep work inside its cell. See what it gains."
    controls = row(budget, move_cost, *limits, find)
    rows = View("about_buying"), controls, View("plans"), choice, View("purchases")
    return fold(page, "Buy machines", hint, rows, draw, _has_moves)


def _choice(page: Controller, label: str) -> ui.RadioButtons:
    """A list of all the layouts, to choose the one on show."""
    choice = field(ui.RadioButtons, label).add_class("cellkit-choice")

    def refresh() -> None:
        if work := page.shown:
            offer(choice, {name: name for name in work.layouts}, work.choice)

    page.watch(choice, lambda name: page.change(page.work.choosing(name)))
    page.views.append(refresh)
    return choice


# Changing the cells, and what follows from them


def moving(page: Controller) -> ui.VBox:
    """Moves by hand. Each is judged at once."""
    machine = field(ui.Dropdown, "Machine to move").add_class("cellkit-wide")
    source = field(ui.Dropdown, "From")
    count = field(ui.BoundedIntText, "How many", min=1)
    target = field(ui.Dropdown, "To")

    def offer_sources(_: object = None) -> None:
        """Ask where the machines come from, and how many, only if there is a choice."""
        placement = page.work.shown.placement
        counts = placement[placement["machine"] == machine.value].set_index("cell")["count"]
        offer(source, _places(counts.index), source.value)
        show(source, len(counts) > 1)
        count.max = int(counts[source.value])
        count.value = count.max
        show(count, count.max > 1)

    def move() -> None:
        if target.value == source.value:
            raise InputError(f"{machine.value} is there already.", "Choose another place.")
        page.change(page.work.moved(machine.value, target.value, source.value, count.value))

    def draw(work: Work) -> None:
        cells = work.shown.placement.groupby("machine")["cell"].agg(list)
        places = {name: listing(_places(cells[name]).values()) for name in work.shop.machines}
        offer(machine, {name: f"{name} ({places[name]})" for name in places}, machine.value)
        offer_sources()
        new = work.shown.n_cells + 1
        offer(target, _places(range(1, new)) | {new: "a new cell"} | _NO_CELL, target.value)

    page.watch(machine, offer_sources)
    page.watch(source, offer_sources)
    controls = row(machine, source, count, target, page.button("Move", move, primary=True))
    hint = "Put a machine in another cell, share it, or leave it in the job shop."
    return fold(page, "Move machines by hand", hint, [controls, View("cells")], draw)


def _places(cells: Iterable[Any]) -> dict[Any, str]:
    return {cell: _NO_CELL.get(cell, f"cell {cell}") for cell in cells}


def laying_out(page: Controller) -> ui.VBox:
    """The machines are placed when the fold is opened, and again at the press of a button."""
    unit = field(ui.Text, "Unit of the positions", placeholder="m", continuous_update=False)

    def lay_out() -> None:
        page.change(page.work.laid_out())

    place = page.button("Lay out the floor", lay_out, "Placing the machines", primary=True)

    def draw(work: Work) -> None:
        show(unit, work.shop.positions)
        show(place, work.floor is None)

    hint = (
        "Give each machine a place, so that the work travels the shortest way. With positions in "
        "the machine table, compare that with today."
    )
    rows = row(setting(page, "length_unit", unit), place), View("floor")
    return fold(page, "See the floor", hint, rows, draw, _has_moves, lay_out)


def lead_times(page: Controller) -> ui.VBox:
    """Today's lead time beside that of the cells, for a shop that has times."""

    def applies(work: Work) -> bool:
        return work.shop.loads is not None and work.shown.n_cells > 0

    hint = "Cells can be slower than today, unless set-ups shrink. See by how much they must."
    rows = row(_amount(page, "period"), _amount(page, "move_time")), View("lead_times")
    return fold(page, "Compare lead times", hint, rows, applies=applies)


def limits(page: Controller) -> ui.VBox:
    """The settings of the advice, which few users need. A change gives new advice at once."""
    largest = _count(page, "largest_cell", "Largest cell to advise", SMALLEST_CELL)
    seconds = _amount(page, "time_limit", _SHORTEST_SEARCH)
    hint = "Allow larger or only smaller cells, or search for longer."
    return fold(page, "Change the limits of the advice", hint, [row(largest, seconds)])
