"""Step 1: choosing a file, and settling how it is read."""

import warnings
from typing import Any

import ipywidgets as ui

from ...helpers.course_files import COURSE
from ...helpers.display import escape
from ...reading.preview import preview
from ...reading.reading import opened
from ...reading.source import MAX_BYTES, Book, check_length
from ...reading.values import Reading
from ...report.wording import facts_of
from ..panel import button
from .file_views import first_rows, understood
from .step import Step, field, show
from .transfer import Upload

_AUTO = ("automatic", ...)  # a value of None would leave the list blank
_TITLES = 500  # in one list
_COLUMNS = {
    "part": "Part or order",
    "machine": "Machine",
    "order": "Step number or date",
    "quantity": "Quantity",
    "routing": "Whole routing in one column",
    "time": "Operation time",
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
    "encoding": ("Encoding", {code: f"{name} ({code})" for code, name in _ENCODINGS.items()}),
    "time_per": ("Each time is for", {"piece": "one piece", "batch": "the whole quantity"}),
    "rows": ("A matrix's rows", {"machines": "machines", "parts": "parts"}),
    "layout": ("Numbered columns", {"steps": "steps", "matrix": "a matrix"}),
    "decimal": ("Decimal mark", {".": "point", ",": "comma"}),
    "dayfirst": ("Date order", {True: "day first", False: "month first"}),
    "separator": ("Between machines", {" ": "space", "": "nothing", **{m: m for m in "->,;/|"}}),
    "verbatim": ("Odd machine names", {True: "take as they stand"}),
}
_LOOKUPS = {"quantities": "Quantities from", "counts": "Machines on hand from"}


class Loader(Step):
    """`read_shop` as controls, with the file's first rows and what was made of them."""

    def __init__(self, following: Step) -> None:
        super().__init__(following)
        self._source: Any = None
        self._book: Book | None = None
        self.upload = Upload(self._accept, lambda file: self._run(lambda: self._load(file)))
        self.example = button("Try an example", "A synthetic job shop")
        self.path, self.open = field(ui.Text, "Or a file's path", 330), button("Open")
        self.sheet = field(ui.Dropdown, "Sheet", options=[_AUTO])
        self.columns = {
            role: field(ui.Dropdown, label, options=[_AUTO]) for role, label in _COLUMNS.items()
        }
        self.choices = {
            name: field(ui.Dropdown, label, options=[_AUTO, *((v, k) for k, v in options.items())])
            for name, (label, options) in _CHOICES.items()
        }
        hint: dict[str, Any] = {
            "placeholder": "a sheet's name, or a path",
            "continuous_update": False,
        }
        self.lookups = {name: field(ui.Text, label, **hint) for name, label in _LOOKUPS.items()}
        self.quantities = self.lookups["quantities"]
        self.more = ui.Checkbox(description="More settings", indent=False)
        self._arguments = {"sheet": self.sheet, **self.columns, **self.choices, **self.lookups}

        encoding, time_per, *rare = *self.choices.values(), *self.lookups.values()
        *roles, alternative = self.columns.values()
        self._usual, self._rare = [*roles, time_per, alternative], rare
        self._watch(lambda: self._load(self.path.value.strip().strip('"')), self.open)
        self._watch(lambda: self._load(COURSE / "data" / "synthetic_job_shop.csv"), self.example)
        self._watch(self._reopen, encoding)
        self._watch(self._turn_sheet, self.sheet)
        self._watch(self._read, *self._usual, *rare)
        self.more.observe(lambda _: self._show_controls(), "value")
        self._lay_out(
            "1. Open your routings",
            f"CSV, text or a workbook of up to {MAX_BYTES // 10**6} MB, as your planning system "
            "exports it. It goes only to the computer that runs cellkit.",
            [self.upload, self.example, self.path, self.open],
            self.message,
            [self.sheet, encoding, self.more],
            *(row[at : at + 4] for row in (self._usual, rare) for at in (0, 4)),
            self.view,
        )

    def _start(self) -> None:
        """Forget the last file, and all that was said about it."""
        self.upload.cancel()
        self._source = self._book = None
        self.more.value = False
        for control in self._arguments.values():
            control.value = _unset(control)
        self._offer([], [], [])
        self._clear()

    def _accept(self, name: str, size: int) -> bool:
        def check() -> None:
            self._start()
            self.path.value = ""
            check_length(size, name)

        self._run(check)
        return not self.message.value

    def _load(self, source: Any) -> None:
        self._start()
        self.path.value = source if isinstance(source, str) else ""
        if source == "":
            self.view.value = "<p>Upload a file, or type its path first.</p>"
        else:
            self._source = source
            self._reopen()

    def _reopen(self) -> None:
        self._book = None
        self._clear()
        with self._working("Opening the file"):
            self._book = opened(self._source, {}, Reading(**_chosen(self.choices)))
        self._turn_sheet()

    def _turn_sheet(self) -> None:
        for control in self.columns.values():
            control.index = 0
        self._read()

    def _read(self) -> None:
        if self._book is None:
            return self._reopen()
        self._clear()
        with self._working("Reading the routings"):
            seen = preview(self._book, 5, **_chosen(self._arguments))
        self._offer(seen.sheets, seen.header, [seen.error, *seen.warnings])
        self.view.value = first_rows(seen, _COLUMNS) + understood(seen, self._plain)
        for doubt in seen.warnings:
            warnings.warn(doubt, stacklevel=1)
        if seen.error:
            raise seen.error
        self._hand_on(shop=seen.shop, warnings=tuple(map(facts_of, seen.warnings)))

    def _offer(self, sheets: list[str], header: list[str], problems: list[Any]) -> None:
        """List these sheets and columns, and those that a problem suggests. Keep what is chosen."""
        for name in "sheet", *self.columns:
            control, labels = self._arguments[name], dict[Any, str]({...: _AUTO[0]})
            labels |= {} if name in ("sheet", "part", "machine") else {False: "none"}
            labels |= {True: _NO_COLUMN[name]} if name in _NO_COLUMN else {}
            chosen, titles = control.value, sheets if name == "sheet" else header[:_TITLES]
            hinted = [value for p in problems if p for value in p.remedies.get(name, ())]
            for title in filter(None, [*titles, *hinted, chosen]):
                labels.setdefault(title, " + ".join(title) if type(title) is tuple else str(title))
            control.options = [(label, value) for value, label in labels.items()]
            control.index = list(labels).index(chosen)
        self.sheet.disabled = not sheets

    def _say(self, problems: list[Exception]) -> None:
        super()._say(problems)
        said = self.message.value + self.view.value
        self.more.value |= any(f"“{escape(c.description)}”" in said for c in self._rare)
        self._show_controls()

    def _show_controls(self) -> None:
        for control in *self._arguments.values(), self.more:
            show(control, self._book and (self.more.value or control not in self._rare))
        show(self.choices["encoding"], self._source)


def _chosen(controls: dict[str, Any]) -> dict[str, Any]:
    """The arguments that the user has set."""
    return {name: c.value for name, c in controls.items() if c.value != _unset(c)}


def _unset(control: Any) -> Any:
    return "" if isinstance(control, ui.Text) else ...
