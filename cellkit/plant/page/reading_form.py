"""The arguments of `read_shop` as controls, of which only those that matter now are in view."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

import ipywidgets as ui

from ...messages import Call, Change, Message, Page, Remedy
from .attempt import Attempt
from .controls import field, mark, offer, row, show

AUTOMATIC = ...  # the value of a control that the user has not set; None would leave a list blank
_MOST_TITLES = 500  # in one list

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
_NO_COLUMN = {"time": "beside or in place of machines", "alternative": "where steps start again"}
_ENCODINGS = {
    "utf-8": "Unicode",
    "cp1252": "Western European",
    "cp850": "Western European, DOS",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp949": "Korean",
    "cp932": "Japanese",
    "gbk": "simplified Chinese",
    "big5": "traditional Chinese",
}
_CHOICES: dict[str, tuple[str, dict[Any, str]]] = {
    "bookings": (
        "An order's rows on one machine",
        {True: "are one operation", False: "are separate operations"},
    ),
    "time_per": ("Each time is for", {"piece": "one piece", "batch": "the whole quantity"}),
    "skip_blank_machines": ("Rows with no machine", {True: "skip them"}),
    "encoding": ("Encoding", {code: f"{name} ({code})" for code, name in _ENCODINGS.items()}),
    "rows": ("A matrix's rows", {"machines": "machines", "parts": "parts"}),
    "layout": ("Numbered columns", {"steps": "steps", "matrix": "a matrix"}),
    "decimal": ("Decimal mark", {".": "point", ",": "comma"}),
    "dayfirst": ("Date order", {True: "day first", False: "month first"}),
    "separator": ("Between machines", {" ": "space", "": "nothing", **{m: m for m in "->,;/|"}}),
    "verbatim": ("Odd machine names", {True: "take as they stand"}),
}
_LOOKUPS = {
    "quantities": "Quantities from",
    "counts": "Machines on hand from",
    "machine_table": "Machine table from",
}


class _Reader(Page):
    """A reader of the form, who will have a machine table to fill in once it is confirmed."""

    def action(self, remedy: Change | Call) -> str:
        if _is_for_the_table(remedy):
            return "edit the machine table after you have confirmed"
        return super().action(remedy)


class ReadingForm(ui.VBox):
    """A control is in view if the reading uses it or a problem names it. `more` shows them all.

    Args:
        watch: What ties a control to an action that gets its new value, such as `Step.on_change`.
        choose: The action that takes an argument's name and its value, or None for no value.
    """

    def __init__(self, watch: Callable[..., None], choose: Callable[[str, Any], None]) -> None:
        self.sheet = field(ui.Dropdown, "Sheet")
        self.columns = {role: field(ui.Dropdown, label) for role, label in COLUMNS.items()}
        self.choices = {name: field(ui.Dropdown, label) for name, (label, _) in _CHOICES.items()}
        self.lookups = {
            name: field(ui.Text, label, placeholder="a sheet's name, or a path")
            for name, label in _LOOKUPS.items()
        }
        self.controls = {"sheet": self.sheet, **self.columns, **self.choices, **self.lookups}
        self.more = ui.Checkbox(description="More settings", indent=False)
        self._choose = choose
        self._needed: set[str] = set()
        self._available: set[str] = set()
        for control in self.lookups.values():
            control.continuous_update = False
        for name, control in self.controls.items():
            watch(control, partial(self._changed, name))
        self.more.observe(lambda _: self._show_controls(), "value")
        super().__init__([row(*self.controls.values()), self.more])

    def draw(self, attempt: Attempt) -> None:
        """Set every control to what the reading uses."""
        proposal = attempt.proposal
        seen = proposal.preview
        offer(self.sheet, [(name, name) for name in seen.sheets], seen.sheet)
        for role, control in self.columns.items():
            used = proposal.columns.get(role, proposal.arguments.get(role, False))
            offer(control, _column_options(attempt, role, used), used)
        for name, control in self.choices.items():
            used = proposal.arguments.get(name, AUTOMATIC)
            offer(control, _choice_options(name, used), used)
        for name, control in self.lookups.items():
            used = proposal.arguments.get(name, "")
            control.value = used["name"] if isinstance(used, dict) else str(used)

        named = [name for name in _named(attempt) if name in self.controls]
        for name, control in self.controls.items():
            mark(control, "cellkit-mend", seen.error is not None and name in named)
        self._needed = {*named, *_in_use(attempt)}
        self._available = set(self.controls) if attempt.book else set(named)
        if len(seen.sheets) < 2:
            self._available.discard("sheet")
        show(self.more, attempt.book)
        self._show_controls()

    def audience(self) -> Page:
        """A reader who can use these controls."""
        labels = {name: control.description for name, control in self.controls.items()}
        options = {role: _no_column(role) for role in COLUMNS}
        return _Reader(labels, options | {name: texts for name, (_, texts) in _CHOICES.items()})

    def _changed(self, name: str, value: Any) -> None:
        if name in self.lookups:
            value = value.strip().strip('"') or None
        self._choose(name, None if value is AUTOMATIC else value)

    def _show_controls(self) -> None:
        for name, control in self.controls.items():
            show(control, name in self._available and (self.more.value or name in self._needed))


def _no_column(role: str) -> dict[Any, str]:
    return {False: "none", True: _NO_COLUMN[role]} if role in _NO_COLUMN else {False: "none"}


def _column_options(attempt: Attempt, role: str, used: Any) -> list[tuple[str, Any]]:
    """No column, then the likeliest columns for this role, and then all the others."""
    hinted = [value for problem in attempt.problems for value in problem.remedies.get(role, ())]
    likely = attempt.proposal.choices.get(role, ())
    labels = _no_column(role)
    for title in filter(None, [used, *likely, *hinted, *attempt.proposal.preview.header]):
        if isinstance(title, tuple | list):
            labels.setdefault(tuple(title), " + ".join(title))
        else:
            labels.setdefault(title, str(title))
    return [(label, value) for value, label in labels.items()][:_MOST_TITLES]


def _choice_options(name: str, used: Any) -> list[tuple[str, Any]]:
    labels: dict[Any, str] = {AUTOMATIC: "automatic", **_CHOICES[name][1]}
    labels.setdefault(used, str(used))
    return [(label, value) for value, label in labels.items()]


def _is_for_the_table(remedy: Remedy) -> bool:
    return isinstance(remedy, Change) and remedy.argument == "counts" and not remedy.values


def _named(attempt: Attempt) -> Iterable[str]:
    """The arguments that would settle a problem."""
    for problem in attempt.problems:
        yield from (name for name, values in problem.remedies.items() if values)
        yield from _arguments_in(problem.message)


def _arguments_in(note: str) -> Iterable[str]:
    remedies = note.remedies if isinstance(note, Message) else ()
    for remedy in remedies:
        if isinstance(remedy, Change) and not _is_for_the_table(remedy):
            yield remedy.argument


def _in_use(attempt: Attempt) -> Iterable[str]:
    """The arguments that this reading rests on, or that a note on it names."""
    proposal = attempt.proposal
    yield from ("sheet", *proposal.arguments, *proposal.columns)
    if proposal.preview.layout not in ("matrix", "list"):
        yield from ("part", "quantity")
    if attempt.shop is None:
        yield from ("machine", "routing")
        return
    for note in attempt.shop.notes:
        yield from _arguments_in(note)
