"""An xlsx workbook's XML, searched for what calamine leaves out and cut to sizes it can hold."""

import html
import io
import posixpath
import re
from collections.abc import Iterator
from functools import cached_property
from itertools import groupby, islice
from xml.etree import ElementTree
from zipfile import ZipFile

from ..table import letter
from .marks import BUILT_IN, MAX_SPAN, TELLING, UNCALCULATED, Marks, Place, failed

_FILLED = re.compile(rb'<c\s[^>]*?\br="([A-Z]+)[^>/]*>')
_CELL = re.compile(rb"<c(\s[^>/]*)>(.*?)</c>", re.DOTALL)
_ROW = re.compile(rb'<row\s[^>]*?\br="(\d+)"')


class Archive:
    """The parts of an xlsx file."""

    def __init__(self, files: ZipFile) -> None:
        self.files = files
        self.names = {name.lower().replace("\\", "/"): name for name in files.namelist()}
        main = next(name for name in self.names if re.search(r"(^|/)workbook\.xml$", name))
        self.folder, book = posixpath.dirname(main), self.tree(main)
        links = self.tree(posixpath.join(self.folder, "_rels/workbook.xml.rels"))
        targets = {link.get("Id"): link.attrib["Target"] for link in links}
        self.paths = {
            sheet.attrib["name"]: posixpath.join(self.folder, targets[link]).lstrip("/").lower()
            for sheet in book.iterfind("{*}sheets/*")
            for attribute, link in sheet.items()
            if attribute.endswith("}id") and link
        }
        self.stale = book.find("{*}calcPr[@fullCalcOnLoad]") is not None

    def tree(self, path: str) -> ElementTree.Element:
        """A part as XML, empty if there is none."""
        return ElementTree.XML(self.files.read(self.names[path]) if path in self.names else "<a/>")

    @cached_property
    def layouts(self) -> list[str]:
        """The number format of each cell style."""
        styles = self.tree(posixpath.join(self.folder, "styles.xml"))
        own = styles.iterfind("{*}numFmts/*")
        codes = BUILT_IN | {49: "@"} | {int(f.get("numFmtId", 0)): f.get("formatCode") for f in own}
        used = styles.iterfind("{*}cellXfs/*")
        return [codes.get(int(style.get("numFmtId", 0))) or "" for style in used]

    @property
    def ours(self) -> bool:
        """Whether it bears the signs of cellkit's writer: its sheets, with names as Text."""
        sheets = "Operations" in self.paths or {"Summary", "Machines", "Parts"} <= {*self.paths}
        return sheets and "@" in self.layouts


class Page:
    """One sheet's cells as XML, in the one spelling that the searches here expect."""

    def __init__(self, archive: Archive, title: str) -> None:
        self.archive, self.path = archive, archive.names[archive.paths[title]]
        xml = archive.files.read(self.path)
        if prefix := re.search(rb"<(\w+:)worksheet", xml[:1000]):
            xml = xml.replace(b"<" + prefix[1], b"<").replace(b"</" + prefix[1], b"</")
        if b" r='" in xml[:100_000]:
            xml = re.sub(rb"<[^>]*>", lambda tag: tag[0].replace(b"'", b'"'), xml)
        self.xml = xml
        if re.search(rb'<(c|row)(?=[\s>])(?![^>]*\sr=")[^>]*>', xml[:100_000]):
            self.xml = _numbered(xml)
        last = max(self.xml.rfind(b"</v>"), self.xml.rfind(b"</f>"), self.xml.rfind(b"</is>"))
        row = _ROW.match(self.xml, self.xml.rfind(b"<row", 0, last))
        self.last_row = int(row[1]) if row and last > 0 else 0

    def size(self, end: int) -> tuple[int, int]:
        """The number of rows, and the columns that are in use in the XML up to `end`."""
        columns = set(_FILLED.findall(self.xml, 0, end))
        width = max((_place(column + b"1")[1] + 1 for column in columns), default=0)
        return min(self.xml.count(b"</row>"), self.last_row), width

    def top(self, rows: int) -> bytes:
        """A workbook in which the sheet has only its first rows."""
        starts = [row.start() for row in islice(_ROW.finditer(self.xml), rows + 1)]
        return self._workbook(starts[0], starts[-1])

    def slabs(self, width: int) -> Iterator[bytes]:
        """Workbooks that share the sheet's rows out, since calamine makes room for every gap."""
        step = MAX_SPAN // 5 // width
        groups = groupby(_ROW.finditer(self.xml), lambda row: int(row[1]) // step)
        starts = [next(rows).start() for _, rows in groups]
        return map(self._workbook, starts, [*starts[1:], self.xml.rfind(b"</sheetData>")])

    def marks(self) -> Marks:
        """Errors, formulas with no result, long numbers, number formats and merged ranges."""
        xml, layouts, marks = self.xml, self.archive.layouts, Marks()
        styles = b"|".join(b"%d" % k for k, layout in enumerate(layouts) if TELLING.search(layout))
        signs = [rb"<f[\s>/]", rb't="e"', rb"<v>\d{16}", rb's="(?:%s)"[^>/]*>' % (styles or b"-")]
        signs += [rb"_x[0-9A-Fa-f]{4}_"] * self.archive.ours
        results = {}
        for start in {xml.rfind(b"<c ", 0, m.start()) for s in signs for m in re.finditer(s, xml)}:
            if start < 0 or not (cell := _CELL.match(xml, start)):
                continue
            given, body = dict(re.findall(rb'(\w+)="([^"]*)"', cell[1])), cell[2]
            place, kind = _place(given[b"r"]), given.get(b"t", b"n")
            stored = re.search(rb"<v[^>]*>([^<]*)", body)
            value = stored[1].strip() if stored else b""
            if kind == b"e":
                marks.values[place] = failed(value.decode())
            elif kind == b"inlineStr" and self.archive.ours:  # format 1 has _x000D_ as it stands
                marks.values[place] = html.unescape(re.sub("<[^>]*>", "", body.decode()))
            elif b"<f" in body and kind != b"inlineStr":
                results[place] = value
                if not (stored if kind == b"str" else value):
                    marks.values[place] = UNCALCULATED
            elif kind == b"n" and value.isdigit():
                marks.values[place] = int(value)
            if kind == b"n" and (style := int(given.get(b"s", 0))) < len(layouts):
                marks.layouts[place] = layouts[style]
        if self.archive.stale and {*results.values()} == {b"0"}:  # XlsxWriter's stand-in
            marks.values |= dict.fromkeys(results, UNCALCULATED)
        ranges = re.findall(rb'<mergeCell ref="(\w+):(\w+)"', xml)
        marks.merges = [(_place(first), _place(last)) for first, last in ranges]
        return marks

    def _workbook(self, start: int, end: int) -> bytes:
        rows = b"<worksheet><sheetData>%s</sheetData></worksheet>" % self.xml[start:end]
        archive = self.archive
        with ZipFile(data := io.BytesIO(), "w") as new:
            for path, name in archive.names.items():
                sheet = path in archive.paths.values()
                new.writestr(
                    name, rows * (name == self.path) if sheet else archive.files.read(name)
                )
        return data.getvalue()


def _place(name: bytes) -> Place:
    letters = name.rstrip(b"0123456789")
    column = sum((byte - 64) * 26**k for k, byte in enumerate(reversed(letters)))
    return int(name[len(letters) :]) - 1, column - 1


def _numbered(xml: bytes) -> bytes:
    """The XML with the place of every row and cell, which some programs leave out."""
    row = column = 0

    def placed(tag: re.Match[bytes]) -> bytes:
        nonlocal row, column
        given = re.search(rb'\sr="(\w+)"', tag[2])
        if tag[1] == b"row":
            row, column = int(given[1]) if given else row + 1, -1
        else:
            column = _place(given[1])[1] if given else column + 1
        name = str(row) if tag[1] == b"row" else f"{letter(column)}{row}"
        return tag[0] if given else b'<%s r="%s"%s' % (tag[1], name.encode(), tag[2])

    return re.sub(rb"<(c|row)(?=[\s>/])([^>]*)", placed, xml)
