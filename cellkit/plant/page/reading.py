"""Choosing a file, and confirming how it is read."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any

import ipywidgets as ui

from ...errors import InputError
from ...files.opening import ENCODINGS, MAX_BYTES, contents, open_book
from ...files.proposals import Proposal, propose, trial
from ...messages import Change, Do, Page
from ...paper import COURSE
from ..workbook import holds_layout, shop_title
from .controller import Controller
from .controls import Upload, field, mark, offer, render, row, show
from .saving import restored
from .state import Settings, Work

EXAMPLE = COURSE / "data" / "synthetic_job_shop.csv"
AUTOMATIC = ...  # the value of a control that the user has not set; None would leave a list blank

# The label of the control for each argument of `read_shop`: first those that name a column.
COLUMNS = {
    "part": "Part or order",
    "machine": "Machine",
    "routing": "Whole routing in one column",
    "order": "Step number or date",
    "quantity": "Quantity",
    "time": "Operation time",
    "setup": "Set-up time",
    "lot": "Lot size",
    "start": "Start of the work",
    "end": "End of the work",
    "product": "Product",
    "alternative": "Alternative route",
}
_LOOKUPS = {
    "quantities": "Quantities from",
    "counts": "Machines on hand from",
    "machine_table": "Machine table from",
}
_CHOICES = {
    "bookings": "An order's rows on one machine",
    "time_per": "Each time is for",
    "skip_blank_machines": "Rows with no machine",
    "hidden_rows": "Hidden rows",
    "encoding": "Encoding",
    "rows": "A matrix's rows",
    "layout": "Numbered columns",
    "decimal": "Decimal mark",
    "dayfirst": "Date order",
    "separator": "Between machines",
    "verbatim": "Odd machine names",
}
# What each list calls its values, besides the file's own titles.
_OPTIONS: dict[str, dict[Any, str]] = {role: {False: "none"} for role in COLUMNS} | {
    "time": {False: "none", True: "beside or in place of machines"},
    "alternative": {False: "none", True: "where steps start again"},
    "bookings": {True: "are one operation", False: "are separate operations"},
    "time_per": {"piece": "one piece", "batch": "the whole quantity"},
    "skip_blank_machines": {True: "skip them"},
    "hidden_rows": {True: "read them", False: "leave them out"},
    "encoding": {code: f"{name} ({code})" for code, name in ENCODINGS.items()},
    "rows": {"machines": "machines", "parts": "parts"},
    "layout": {"steps": "steps", "matrix": "a matrix"},
    "decimal": {".": "point", ",": "comma"},
    "dayfirst": {True: "day first", False: "month first"},
    "separator": {" ": "space", "": "nothing"} | {sign: sign for sign in "->,;/|"},
    "verbatim": {True: "take as they stand"},
}
_LABELS = {"sheet": "Sheet"} | COLUMNS | _CHOICES | _LOOKUPS
_READER = Page(_LABELS, _OPTIONS)
_DOING = "Reading the file", _READER

# Choosing a column for the first makes the others pointless.
_EXCLUDES = {
    "machine": ["routing"],
    "routing": ["machine"],
    "time": ["start", "end"],
    "start": ["time", "setup"],
    "sheet": list(COLUMNS),
}
_TITLES_OFFERED = 500  # in one list
_MOST_BUTTONS = 4  # for one remedy


@dataclass(frozen=True, eq=False)
class Reading:
    """One way to read a file.

    Attributes:
        name: The name of the file.
        file: An open workbook, or else the name and the contents of the file.
        chosen: The arguments of `read_shop` that the user has chosen.
        read: `propose`, which adds guesses to these, or `trial`, which does not.
    """

    name: str
    file: Any
    chosen: Mapping[str, Any]
    read: Callable[..., Proposal] = propose

    @cached_property
    def proposal(self) -> Proposal:
        """The shop, or the reason why there is none."""
        return self.read(self.file, **self.chosen)

    def choosing(self, argument: str, value: Any) -> "Reading":
        """The reading after one more choice. AUTOMATIC leaves the argument to the proposal."""
        clashing = _EXCLUDES.get(argument, []) if value else []
        chosen = {name: own for name, own in self.chosen.items() if name not in clashing}
        chosen[argument] = value
        if value is AUTOMATIC:
            del chosen[argument]
        return replace(self, chosen=chosen)


def load(page: Controller, source: Any, unasked: bool = False) -> None:
    """Restore the work in a workbook of cellkit's, or show the likeliest reading of another file.

    With `unasked`, the advice follows at once if `read_shop` needs no argument for the file.
    """
    name, data = contents(source)
    reading = Reading(name, {"name": name, "content": data}, {})
    if data[:2] == b"PK":  # a workbook is slow to open, so all its readings share one
        reading = replace(reading, file=open_book(reading.file))
        if holds_layout(reading.file):
            reading = replace(reading, chosen={"sheet": shop_title(reading.file), "verbatim": True})
            _begin(page, restored(reading.file), reading)
            page.saved = page.work
            return
    plain = replace(reading, read=trial)
    if unasked and plain.proposal.shop:
        _confirm(page, plain)
    else:
        page.change(checking=reading)


def _confirm(page: Controller, reading: Reading) -> None:
    """Give the advice. With another reading of the same file, the work so far is carried over."""
    shop: Any = reading.proposal.shop
    work, confirmed, _ = page.state
    if confirmed is None or reading.file is not confirmed.file:
        work = Work(reading.name, shop, shop, Settings(time_unit=reading.proposal.time_unit))
        _begin(page, work.advised(), reading)
        return
    if reading is not confirmed:
        work = work.reread(shop).with_settings(time_unit=reading.proposal.time_unit)
    page.change(work, confirmed=reading, checking=None)


def _begin(page: Controller, work: Work, reading: Reading) -> None:
    if page.work:
        work = work.saying(f"Undo brings back your work on {page.work.name}.")
    page.change(work, confirmed=reading, checking=None)


def reading_section(page: Controller) -> ui.VBox:
    """The file with its likeliest reading. Once that is confirmed, it shrinks to one line."""

    def choose(argument: str, value: Any) -> None:
        if isinstance(value, str) and argument in _LOOKUPS:
            value = value.strip().strip('"') or AUTOMATIC
        page.change(checking=page.state.checking.choosing(argument, value))

    def open_path() -> None:
        if not path.value.strip():
            raise InputError("No path is given.", Do("Type one, or upload the file."))
        load(page, path.value.strip().strip('"'))

    heading = ui.HTML()
    review = page.button("Check the reading", lambda: page.change(checking=page.state.confirmed))
    back = page.button("Go back to your work", partial(page.change, checking=None))
    upload = Upload("", lambda file: page.act(partial(load, page, file), *_DOING))
    example = page.button("Try an example", partial(load, page, EXAMPLE, unasked=True))
    top = row(heading, review, back, upload, example).add_class("cellkit-top")

    finding = ui.HTML()
    confirm = page.button(
        "Confirm, and give the advice",
        lambda: _confirm(page, page.state.checking),
        "Looking for cells",
        primary=True,
    )
    remedies = row()
    view = ui.HTML()
    controls = {
        name: field(
            ui.Text, label, placeholder="a sheet's name, or a path", continuous_update=False
        )
        if name in _LOOKUPS
        else field(ui.Dropdown, label)
        for name, label in _LABELS.items()
    }
    more = ui.Checkbox(description="More settings", indent=False)
    quantities = Upload(
        "Take quantities from another file",
        lambda file: page.act(partial(choose, "quantities", file), *_DOING),
    )
    check = ui.VBox([finding, remedies, view, row(*controls.values()), row(quantities, more)])
    example_file = ui.HTML(render("what_a_file_needs"))
    path = field(ui.Text, "Or open a file by its path").add_class("cellkit-wide")
    by_path = row(path, page.button("Open", open_path, *_DOING)).add_class("cellkit-aside")

    def refresh() -> None:
        work, _, reading = page.state
        is_empty = not (work or reading)
        has_shop = reading.proposal.shop if reading else work
        upload.label = "Upload a file" if is_empty else "Upload another file"
        upload.is_primary = not has_shop
        mark(top, "cellkit-welcome", is_empty)
        shown = {
            example: is_empty,
            review: page.shown,
            back: work and reading,
            check: reading,
            example_file: not has_shop,
            by_path: not page.shown,
        }
        for control, is_shown in shown.items():
            show(control, is_shown)
        heading.value = render("heading", work, reading, MAX_BYTES)
        if reading:
            draw(reading.proposal)

    def buttons(error: InputError) -> Iterator[ui.Button]:
        """A button for each remedy that needs only a click."""
        for name, values in error.remedies.items():
            for value in values[:_MOST_BUTTONS] if name in _LABELS else ():
                label = _READER.sentence(Change("set", name, [value])).removesuffix(".")
                yield page.button(label, partial(choose, name, value), *_DOING)

    def draw(proposal: Proposal) -> None:
        error = proposal.error
        finding.value = render("finding", proposal, _READER)
        view.value = render("preview", proposal, COLUMNS, _READER)
        remedies.children = list(buttons(error)) if error else [confirm]
        asked = error.remedies if error else {}
        used = {**proposal.arguments, **proposal.columns}
        needed = {*asked, *used}
        if len(proposal.sheets) > 1:
            needed.add("sheet")
        if proposal.table and proposal.layout not in ("matrix", "list"):
            needed |= {"part", "quantity"} if proposal.shop else {"part", "machine", "routing"}
        for name, control in controls.items():
            _set(control, name, proposal, used.get(name))
            show(control, more.value or name in needed)
            mark(control, "cellkit-mend", name in asked)

    for name, control in controls.items():
        page.watch(control, partial(choose, name), *_DOING)
    page.watch(more, lambda _: None)  # drawing shows the other controls
    page.views.append(refresh)
    return ui.VBox([top, check, example_file, by_path]).add_class("cellkit-step")


def _set(control: Any, name: str, proposal: Proposal, used: Any) -> None:
    """Make the control for an argument show the value that the reading uses, which may be None."""
    if name in _LOOKUPS:
        control.value = used["name"] if isinstance(used, dict) else used or ""
    elif name == "sheet":
        offer(control, {sheet: sheet for sheet in proposal.sheets}, proposal.sheet)
    elif name in COLUMNS:
        labels = dict(_OPTIONS[name])
        for title in filter(
            None, [used, *proposal.choices[name], *proposal.titles[:_TITLES_OFFERED]]
        ):
            labels.setdefault(title, " + ".join(title) if isinstance(title, tuple) else title)
        offer(control, labels, used)
    else:
        offer(control, {AUTOMATIC: "automatic"} | _OPTIONS[name], used)
