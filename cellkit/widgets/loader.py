"""Choosing a file and confirming its columns, without code."""

from collections.abc import Callable
from typing import Any

import ipywidgets as ui

from ..reading.reading import main_sheet, read_book, with_header
from ..reading.source import Book, open_book
from ..reading.values import Reading
from ..shop.shop import Shop
from .panel import Panel, button, labelled, row_of

_AUTO = ("automatic", None)
_CHOICES: dict[str, list[Any]] = {
    "rows": ["machines", "parts"],
    "layout": ["steps", "matrix"],
    "decimal": [".", ","],
    "dayfirst": [True, False],
    "separator": [" ", "-", ">", ",", ";", "/"],
    "encoding": ["cp949", "cp1252", "cp1250", "cp1251", "cp932", "gbk"],
}


class Loader(Panel):
    """`read_shop` as controls, each named after its argument. It reports each shop to `on_shop`."""

    def __init__(self, path: str, on_shop: Callable[[Shop | None], None]) -> None:
        super().__init__()
        self._on_shop, self._source = on_shop, None
        self._book: Book | None = None
        self.upload = ui.FileUpload(accept=".csv,.tsv,.txt,.xlsx,.xlsm", layout={"width": "130px"})
        self.path = ui.Text(path, **labelled("or type a path", 430))
        self.open = button("Open")
        self.sheet = ui.Dropdown(options=[_AUTO], **labelled("sheet", 260))
        self.columns = {
            role: ui.Dropdown(options=[_AUTO], **labelled(role, 260))
            for role in ("part", "machine", "order", "quantity", "routing")
        }
        self.choices = {
            name: ui.Dropdown(
                options=[_AUTO, *((repr(v), v) for v in values)], **labelled(name, 190)
            )
            for name, values in _CHOICES.items()
        }
        self.quantities = ui.Text(
            placeholder="another sheet's name, or a path",
            continuous_update=False,
            **labelled("quantities", 330),
        )
        more = ui.Accordion([row_of(*self.choices.values(), self.quantities)])
        more.set_title(0, "More settings, if a message asks for one")
        more.selected_index = None
        self._view = ui.HTML()

        self._watch(lambda: self._load(self.upload), self.upload)
        self._watch(lambda: self._load(self.path.value.strip().strip('"')), self.open)
        self._watch(self._reopen, self.sheet, self.choices["encoding"])
        settings = [control for name, control in self.choices.items() if name != "encoding"]
        self._watch(self._read, *self.columns.values(), *settings, self.quantities)
        self._show(
            [self.upload, self.path, self.open],
            [self.sheet, *self.columns.values()],
            more,
            self.message,
            self._view,
        )

    def _load(self, source: Any) -> None:
        """Start on another file, forgetting what was said about the last."""
        self._source, self.quantities.value = source, ""
        for control in self.sheet, *self.choices.values():
            control.index = 0
        if source is self.upload:
            self.path.value = ""
        self._reopen()

    def _reopen(self) -> None:
        self._book, sheet = None, self.sheet.value
        self._forget()
        book = open_book(self._source, self.choices["encoding"].value)
        self.sheet.options = [_AUTO, *((name, name) for name in book.sheets if name)]
        self.sheet.index = 0 if sheet is None else 1 + list(book.sheets).index(sheet)
        header = with_header(book.sheets[main_sheet(book, sheet, {})](), {}).header[:200]
        titles = [
            f"{t}.{n}" if (n := header[:k].count(t)) else t for k, t in enumerate(header) if t
        ]
        for role, control in self.columns.items():
            none = [("none", False)] * (role not in ("part", "machine"))
            control.options = [_AUTO, *none, *((title, title) for title in titles)]
            control.index = 0
        self._book = book
        self._read()

    def _read(self) -> None:
        if self._book is None:
            return self._reopen()
        self._forget()
        wanted = {role: c.value for role, c in self.columns.items() if c.value is not None}
        reading = Reading(**{name: control.value for name, control in self.choices.items()})
        shop = read_book(
            self._book, self.sheet.value, wanted, reading, self.quantities.value or None
        )
        self._view.value = shop._repr_html_()
        self._on_shop(shop)

    def _forget(self) -> None:
        """Drop the last shop first, so that a failed read never leaves it looking current."""
        self._view.value = ""
        self._on_shop(None)
