"""An xlsx workbook's XML, searched for what calamine leaves out and cut to sizes it can hold.

The sheets are searched with regular expressions, because parsing a large one as XML would take
several times as long as calamine takes to read it.
"""

import html
import io
import posixpath
import re
from collections.abc import Iterator
from functools import cached_property
from itertools import groupby, islice
from typing import Any, NamedTuple
from xml.etree import ElementTree
from zipfile import ZipFile

from ..table import letter
from .marks import MAX_SPAN, UNCALCULATED, Marks, Place, failed
from .number_formats import BUILT_IN, TEXT, is_telling

SLAB_CELLS = MAX_SPAN // 5  # the most cells, gaps included, that calamine is given at a time
_TEXT_FORMAT_ID = 49
_SAMPLE = 100_000  # bytes at the start of a sheet that show how its XML is spelled

_FILLED = re.compile(rb'<c\s[^>]*?\br="([A-Z]+)[^>/]*>')
_CELL = re.compile(rb"<c(\s[^>/]*)>(.*?)</c>", re.DOTALL)
_ROW = re.compile(rb'<row\s[^>]*?\br="(\d+)"')
_HIDDEN = re.compile(rb'hidden="(?:1|true)"')
_WITHOUT_PLACE = re.compile(rb'<(c|row)(?=[\s>])(?![^>]*\sr=")[^>]*>')
# Signs of a cell that calamine may misread: a formula, an error, and a number of over 15 digits.
_SIGNS = (rb"<f[\s>/]", rb't="e"', rb"<v>\d{16}")
_ESCAPE = rb"_x[0-9A-Fa-f]{4}_"  # Excel's code for a character


class Archive:
    """The parts of an xlsx file.

    Attributes:
        names: The name of each part in the archive, by its path in lower case.
        paths: The path of each sheet, by its title.
        is_stale: Whether the file asks for its formulas to be calculated when it is opened.
    """

    def __init__(self, files: ZipFile) -> None:
        self.files = files
        self.names = {name.lower().replace("\\", "/"): name for name in files.namelist()}
        main = next(name for name in self.names if re.search(r"(^|/)workbook\.xml$", name))
        self.folder = posixpath.dirname(main)
        book = self.tree(main)
        self.paths = self._sheet_paths(book)
        settings = book.iterfind("{*}calcPr")
        self.is_stale = any(own.get("fullCalcOnLoad") in ("1", "true") for own in settings)

    def tree(self, path: str) -> ElementTree.Element:
        """A part as XML, empty if there is none."""
        if path not in self.names:
            return ElementTree.Element("none")
        return ElementTree.XML(self.files.read(self.names[path]))

    @cached_property
    def layouts(self) -> list[str]:
        """The number format of each cell style."""
        styles = self.tree(posixpath.join(self.folder, "styles.xml"))
        codes = BUILT_IN | {_TEXT_FORMAT_ID: TEXT}
        for own in styles.iterfind("{*}numFmts/*"):
            codes[int(own.get("numFmtId", 0))] = own.get("formatCode", "")
        used = styles.iterfind("{*}cellXfs/*")
        return [codes.get(int(style.get("numFmtId", 0)), "") for style in used]

    @cached_property
    def ours(self) -> bool:
        """Whether it bears the signs of cellkit's writer: its sheets, with names as Text."""
        titles = set(self.paths)
        has_our_sheets = "Operations" in titles or {"Summary", "Machines", "Parts"} <= titles
        return has_our_sheets and TEXT in self.layouts

    def _sheet_paths(self, book: ElementTree.Element) -> dict[str, str]:
        links = self.tree(posixpath.join(self.folder, "_rels/workbook.xml.rels"))
        targets = {link.get("Id"): link.attrib["Target"] for link in links}
        paths = {}
        for sheet in book.iterfind("{*}sheets/*"):
            for attribute, link in sheet.items():
                if attribute.endswith("}id") and link:
                    path = posixpath.join(self.folder, targets[link])
                    paths[sheet.attrib["name"]] = path.lstrip("/").lower()
        return paths


class _Cell(NamedTuple):
    """One cell of the XML."""

    place: Place
    kind: bytes  # "n" for a number, "e" for an error, "str" for a formula's text, and so on
    style: int
    body: bytes
    stored: bytes | None  # the value, if there is an element for it

    @property
    def is_formula(self) -> bool:
        return b"<f" in self.body and self.kind not in (b"inlineStr", b"e")

    @property
    def has_result(self) -> bool:
        """Whether a formula was calculated. Only text can be an empty result."""
        return self.stored is not None if self.kind == b"str" else bool(self.stored)


class Page:
    """One sheet's cells as XML, in the one spelling that the searches here expect."""

    def __init__(self, archive: Archive, title: str) -> None:
        self.archive = archive
        self.path = archive.names[archive.paths[title]]
        self.xml = _respelled(archive.files.read(self.path))
        self.last_row = _last_filled_row(self.xml)

    def size(self, end: int) -> tuple[int, int]:
        """The number of rows, and the columns that are in use in the XML up to `end`."""
        columns = set(_FILLED.findall(self.xml, 0, end))
        width = 1 + max(map(_column, columns), default=-1)
        return min(self.xml.count(b"</row>"), self.last_row), width

    def top(self, rows: int) -> bytes:
        """A workbook in which the sheet has only its first rows."""
        starts = [row.start() for row in islice(_ROW.finditer(self.xml), rows + 1)]
        return self._workbook(starts[0], starts[-1])

    def slabs(self, width: int) -> Iterator[bytes]:
        """Workbooks that share the sheet's rows out, since calamine makes room for every gap."""
        rows_in_slab = SLAB_CELLS // width
        slabs = groupby(_ROW.finditer(self.xml), lambda row: int(row[1]) // rows_in_slab)
        starts = [next(rows).start() for _, rows in slabs]
        ends = [*starts[1:], self.xml.rfind(b"</sheetData>")]
        return map(self._workbook, starts, ends)

    def marks(self) -> Marks:
        """Errors, formulas with no result, long numbers, formats, merges and hidden rows."""
        marks = Marks(hidden_rows=self._hidden_rows())
        layouts = self.archive.layouts
        results = {}
        for cell in self._suspect_cells():
            value = self._corrected_value(cell)
            if value is not None:
                marks.values[cell.place] = value
            if cell.is_formula:
                results[cell.place] = cell.stored
            if cell.kind == b"n" and cell.style < len(layouts):
                marks.layouts[cell.place] = layouts[cell.style]
        # XlsxWriter calculates nothing, and stores 0 as the result of every formula.
        if self.archive.is_stale and set(results.values()) == {b"0"}:
            marks.values |= dict.fromkeys(results, UNCALCULATED)
        for first, last in re.findall(rb'<mergeCell ref="(\w+):(\w+)"', self.xml):
            marks.merges.append((_place(first), _place(last)))
        return marks

    def _suspect_cells(self) -> Iterator[_Cell]:
        """The cells that calamine may misread, or whose format may change their meaning."""
        signs = list(_SIGNS)
        styles = [b"%d" % k for k, layout in enumerate(self.archive.layouts) if is_telling(layout)]
        if styles:
            signs.append(rb's="(?:%s)"[^>/]*>' % b"|".join(styles))
        if self.archive.ours:
            signs.append(_ESCAPE)
        found = (match.start() for sign in signs for match in re.finditer(sign, self.xml))
        starts = {self.xml.rfind(b"<c ", 0, position) for position in found}
        for start in starts - {-1}:
            match = _CELL.match(self.xml, start)
            if match:
                yield _cell(*match.groups())

    def _corrected_value(self, cell: _Cell) -> Any:
        """The value of a cell that calamine misreads, or None if it reads it rightly."""
        stored = cell.stored or b""
        if cell.kind == b"e":
            return failed(stored.decode())
        if cell.kind == b"inlineStr" and self.archive.ours:  # format 1 has _x000D_ as it stands
            return html.unescape(re.sub("<[^>]*>", "", cell.body.decode()))
        if cell.is_formula:
            return None if cell.has_result else UNCALCULATED
        if cell.kind == b"n" and stored.isdigit():  # calamine would round it to a float
            return int(stored)
        return None

    def _hidden_rows(self) -> list[int]:
        tags = (self.xml.rfind(b"<", 0, match.start()) for match in _HIDDEN.finditer(self.xml))
        rows = (_ROW.match(self.xml, start) for start in tags)
        return [int(row[1]) - 1 for row in rows if row]

    def _workbook(self, start: int, end: int) -> bytes:
        """A copy of the workbook in which this sheet has only these bytes, and the others none."""
        rows = b"<worksheet><sheetData>%s</sheetData></worksheet>" % self.xml[start:end]
        data = io.BytesIO()
        with ZipFile(data, "w") as copy:
            for path, name in self.archive.names.items():
                if name == self.path:
                    copy.writestr(name, rows)
                elif path in self.archive.paths.values():
                    copy.writestr(name, b"")
                else:
                    copy.writestr(name, self.archive.files.read(name))
        return data.getvalue()


def _cell(attributes: bytes, body: bytes) -> _Cell:
    given = dict(re.findall(rb'(\w+)="([^"]*)"', attributes))
    value = re.search(rb"<v[^>]*>([^<]*)", body)
    return _Cell(
        place=_place(given[b"r"]),
        kind=given.get(b"t", b"n"),
        style=int(given.get(b"s", 0)),
        body=body,
        stored=value[1].strip() if value else None,
    )


def _place(name: bytes) -> Place:
    """The row and the column of a cell such as B7."""
    letters = name.rstrip(b"0123456789")
    return int(name[len(letters) :]) - 1, _column(letters)


def _column(letters: bytes) -> int:
    number = 0
    for code in letters:
        number = 26 * number + code - ord("A") + 1
    return number - 1


def _last_filled_row(xml: bytes) -> int:
    """The number of the last row that has a value. Rows below it may have only formats."""
    last = max(xml.rfind(ending) for ending in (b"</v>", b"</f>", b"</is>"))
    row = _ROW.match(xml, xml.rfind(b"<row", 0, last))
    return int(row[1]) if row and last > 0 else 0


def _respelled(xml: bytes) -> bytes:
    """A sheet's XML as Excel spells it: no prefixes, double quotes, and every place given."""
    prefix = re.search(rb"<(\w+:)worksheet", xml[:_SAMPLE])
    if prefix:
        xml = xml.replace(b"<" + prefix[1], b"<").replace(b"</" + prefix[1], b"</")
    if b" r='" in xml[:_SAMPLE]:
        xml = re.sub(rb"<[^>]*>", lambda tag: tag[0].replace(b"'", b'"'), xml)
    return _numbered(xml) if _WITHOUT_PLACE.search(xml[:_SAMPLE]) else xml


def _numbered(xml: bytes) -> bytes:
    """The XML with the place of every row and cell, which some programs leave out."""
    row = 0
    column = 0

    def placed(tag: re.Match[bytes]) -> bytes:
        nonlocal row, column
        element, attributes = tag.groups()
        given = re.search(rb'\sr="(\w+)"', attributes)
        if element == b"row":
            row = int(given[1]) if given else row + 1
            column = -1
            name = str(row)
        else:
            column = _place(given[1])[1] if given else column + 1
            name = f"{letter(column)}{row}"
        return tag[0] if given else b'<%s r="%s"%s' % (element, name.encode(), attributes)

    return re.sub(rb"<(c|row)(?=[\s>/])([^>]*)", placed, xml)
