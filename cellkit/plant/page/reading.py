"""Choosing a file, and confirming how it is read."""

import tomllib
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any

import ipywidgets as ui

from ...errors import InputError
from ...files.opening import ENCODINGS, MAX_BYTES, contents, open_book
from ...files.proposals import Proposal, propose, trial
from ...files.stages import ROLES
from ...messages import Change, Page
from ...paper import COURSE
from ..workbook import holds_layout, shop_title
from .controller import Controller
from .controls import Upload, asset, field, mark, offer, render, row, show, typed_path
from .saving import restored
from .state import Settings, Work

EXAMPLE = COURSE / "data" / "synthetic_job_shop.csv"
AUTOMATIC = ...  # the value of a control that the user has not set; None would leave a list blank

_FORM = tomllib.loads(asset("reading_form.toml"))
_LOOKUPS = "quantities", "counts", "machine_table"  # These take a sheet's name or a path.
_LABELS = {name: control["label"] for name, control in _FORM.items()}
_OPTIONS = {name: dict(control.get("options", ())) for name, control in _FORM.items()}
_OPTIONS["encoding"] = {code: f"{name} ({code})" for code, name in ENCODINGS.items()}
_READER = Page(_LABELS, _OPTIONS | {role: {False: "none"} | _OPTIONS[role] for role in ROLES})
_DOING = "Reading the file", _READER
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
        clashing = _FORM[argument].get("excludes", []) if value else []
        chosen = {name: own for name, own in self.chosen.items() if name not in clashing}
        if argument == "time_per" and "time" in self.proposal.guessed:
            chosen["time"] = self.proposal.arguments["time"]  # The choice is about this column.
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
    unit = reading.proposal.time_unit
    work, confirmed, _ = page.state
    if confirmed is None or reading.file is not confirmed.file:
        work = Work(reading.name, shop, shop, Settings(time_unit=unit))
        _begin(page, work.advised(), reading)
        return
    if reading is not confirmed:
        work = work.reread(shop).with_settings(time_unit=unit or work.settings.time_unit)
    page.change(work, confirmed=reading, checking=None)


def _begin(page: Controller, work: Work, reading: Reading) -> None:
    if page.work:
        work = work.saying(f"Undo brings back your work on {page.work.name}.")
    page.change(work, confirmed=reading, checking=None)


def reading_section(page: Controller) -> ui.VBox:
    """The file with its likeliest reading. Once that is confirmed, it shrinks to one line."""

    def choose(argument: str, value: Any) -> None:
        if isinstance(value, str) and argument in _LOOKUPS:
            value = typed_path(value) or AUTOMATIC
        page.change(checking=page.state.checking.choosing(argument, value))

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
    controls = {name: _control(name) for name in _LABELS}
    more = ui.Checkbox(description="More settings", indent=False)
    quantities = Upload(
        "Take quantities from another file",
        lambda file: page.act(partial(choose, "quantities", file), *_DOING),
    )
    check = ui.VBox([finding, remedies, view, row(*controls.values()), row(quantities, more)])
    example_file = ui.HTML(render("what_a_file_needs"))

    def refresh() -> None:
        work, _, reading = page.state
        is_empty = not (work or reading)
        upload.label = "Upload a file" if is_empty else "Upload another file"
        show(example, is_empty)
        show(review, page.shown)
        show(back, work and reading)
        show(check, reading)
        show(example_file, not (reading.proposal.shop if reading else work))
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
        view.value = render("preview", proposal, _READER)
        remedies.children = list(buttons(error)) if error else [confirm]
        asked = error.remedies if error else {}
        used = {**proposal.arguments, **proposal.columns}
        needed = {*asked, *used}
        if len(proposal.sheets) > 1:
            needed.add("sheet")
        if proposal.table and proposal.layout not in ("matrix", "list"):
            needed |= {"part", "quantity"}
        for name, control in controls.items():
            _set(control, name, proposal, used.get(name))
            show(control, more.value or name in needed)
            mark(control, "cellkit-mend", name in asked)

    for name, control in controls.items():
        page.watch(control, partial(choose, name), *_DOING)
    page.watch(more, lambda _: None)  # drawing shows the other controls
    page.views.append(refresh)
    return ui.VBox([top, check, example_file]).add_class("cellkit-step")


def _control(name: str) -> Any:
    if name in _LOOKUPS:
        hint = "a sheet's name, or a path"
        return field(ui.Text, _LABELS[name], placeholder=hint, continuous_update=False)
    return field(ui.Dropdown, _LABELS[name])


def _set(control: Any, name: str, proposal: Proposal, used: Any) -> None:
    """Make the control for an argument show the value that the reading uses, which may be None."""
    if name in _LOOKUPS:
        control.value = used["name"] if isinstance(used, dict) else used or ""
    elif name == "sheet":
        offer(control, {sheet: sheet for sheet in proposal.sheets}, proposal.sheet)
    elif name in ROLES:
        labels = dict(_READER.options[name])
        likeliest_first = used, *proposal.choices[name], *proposal.titles
        for title in filter(None, likeliest_first[:_TITLES_OFFERED]):
            labels.setdefault(title, " + ".join(title) if isinstance(title, tuple) else title)
        offer(control, labels, used)
    else:
        offer(control, {AUTOMATIC: "automatic"} | _OPTIONS[name], used)
