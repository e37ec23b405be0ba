"""The first stage of reading: whatever the user hands over becomes a grid for each sheet."""

import csv
import datetime as dt
import io
import json
import os
import re
import warnings
import zlib
from collections import Counter
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cache, partial
from itertools import repeat, zip_longest
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import ParseError
from zipfile import BadZipFile, ZipFile

import numpy as np
import openpyxl
import pandas as pd
import python_calamine as calamine
from openpyxl.cell.read_only import ReadOnlyCell
from openpyxl.worksheet._reader import FORMULA_TAG, WorkSheetParser

from ..arguments import is_number
from ..errors import InputError
from ..messages import Call, Change, Do
from ..shop.names import trimmed
from ..wording import listing
from .tables import UNSAVED, Shown, Table, folded, make_table

MAX_BYTES = 500_000_000
MAX_UNPACKED = 120_000_000  # bytes of a workbook, which take about a minute to read
MAX_ROWS = 2_000_000  # and as many operations
MAX_CELLS = 50_000_000
MAX_LETTERS = 131_072  # in a cell of a text file

ENCODINGS = {
    "cp1252": "Western European",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp949": "Korean",
    "gbk": "simplified Chinese",
    "big5": "traditional Chinese",
    "cp932": "Japanese",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp850": "Western European, DOS",
}

_ZIP = b"PK\x03\x04"  # how xlsx and ods files begin
_XLS = b"\xd0\xcf\x11\xe0"
_OTHER_FORMATS = {
    rb"%PDF": "a PDF",
    rb"\x1f\x8b": "compressed",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a": "a picture",
    rb"\{\\rtf": "a text document",
    rb"(?i)\W*<(\?xml|!doctype|!--|html|head|body|table|meta|style|div)": "a web page or XML",
    rb"(?ms).*^\W*MIME-Version: *1": "a web page in one file (MHTML)",
}
_OPENING = 2_000  # bytes by which another format is recognized
_SAVE_AGAIN = Do("Open it in Excel, and save the table as plain .xlsx or as CSV UTF-8.")
_SPLIT_UP = Do("Export only the columns that are needed, or split the plant into areas.")
# openpyxl has no error of its own for a damaged file. These are what its parts raise.
_DAMAGE = (calamine.CalamineError, BadZipFile, ParseError, zlib.error, EOFError, OSError)
_BAD_CONTENT = (LookupError, TypeError, ValueError, NotImplementedError)

_DELIMITERS = "\t;|│,"  # of two that split equally many rows, the earlier is taken
_LINES_SAMPLED = 200
_CODE_MARKS = re.compile(r"(?m)^(\w+ *= *)?[\[ ]*\[(?=\d)|(?<=\d)( *\\|\]+[,;]?) *$")
_GUARD = re.compile(r"^'(?='*[=+\-@])")  # keeps a spreadsheet from running a name as a formula
_RETURN = re.compile(r"(?<=\S)_x000D_(?=\n|$)|\r(?=\n)")  # of a Windows line break in a cell
_NAME_FORMAT = re.compile(r"([^\W\d]+[-_ ]?)?0+([-/_]0+)*(?(1)[^\W\d]*|(?<=00)[A-Z]?)")

Cells = dict[tuple[int, int], str]  # by the numbers of their row and column


@dataclass(frozen=True)
class Book:
    """An open file. Each sheet is read when it is first asked for.

    Attributes:
        name: The name of the file.
        sheets: For the name of each sheet, what reads it. A text file has the one sheet "".
        hidden: The names of the hidden sheets, which come last.
    """

    name: str
    sheets: Mapping[str, Callable[[], Table]]
    hidden: Collection[str] = ()

    def grid(self, sheet: str | int) -> Table:
        """All cells of the sheet with this name, in any case, or at this position from 0."""
        names = list(self.sheets)
        for name in names:
            if name.strip().casefold() == str(sheet).strip().casefold():
                return self.sheets[name]()
        if is_number(sheet) and sheet in range(len(names)):
            return self.sheets[names[int(sheet)]]()
        fact = f"{self.name} has no sheet {sheet!r}."
        if names == [""]:
            raise InputError(f"{fact} It is not a workbook.", Change("omit", "sheet"))
        raise InputError(f"{fact} Its sheets are {listing(names, 30, quote=True)}.")

    def table(self, sheet: str | int, *titles: str) -> Table:
        """The rows of a sheet under the first row that has all of these titles, in any case."""
        grid = self.grid(sheet)
        for row in range(len(grid)):
            if set(folded(titles)) <= set(folded(grid.line(row))):
                return grid.below(row)
        raise InputError(
            f"{grid.source} has no header with {listing(titles, quote=True)}.",
            Do("Put those titles back above their columns."),
        )


def open_book(source: Any, encoding: str | None = None) -> Book:
    """Open a path, bytes, an open or uploaded file, or a DataFrame. A `Book` stays as it is."""
    if isinstance(source, Book):
        return source
    if isinstance(source, pd.DataFrame):
        return Book("The DataFrame", {"": cache(partial(_frame_grid, source))})
    name, data = contents(source)
    if isinstance(data, bytes):
        if data.startswith((_ZIP, _XLS)):
            with _workbook_errors(name):
                return _open_workbook(name, data)
        data = _decoded(name, data, encoding)
    grid = _text_grid(name, data)
    return Book(name, {"": lambda: grid})


def contents(source: Any) -> tuple[str, bytes | str]:
    """The name and the contents of a path, bytes, or an open or uploaded file."""
    if type(source).__name__ == "FileUpload":
        source = source.value
    if is_upload(source):
        uploads = _uploads(source)
        if len(uploads) != 1:
            raise InputError(f"{len(uploads)} files are uploaded.", Do("Upload exactly one."))
        (upload,) = uploads
        name = upload.get("metadata", upload).get("name", "The upload")
        return name, contents(upload["content"])[1]
    if isinstance(source, bytes | bytearray | memoryview):
        check_length(len(source), "The file")
        return "The file", bytes(source)
    if isinstance(source, str | os.PathLike) or hasattr(source, "read"):
        return _read(source)
    raise InputError(
        f"Cannot read a {type(source).__name__}.",
        Do("Give a path, an open or uploaded file, or a DataFrame."),
        Call("Shop.from_routings", purpose="for a dict of routings"),
    )


def is_upload(source: Any) -> bool:
    """Whether this is an uploaded file, or the value of an upload control."""
    if not isinstance(source, Mapping | tuple | list):
        return False
    return all(isinstance(file, Mapping) and "content" in file for file in _uploads(source))


def check_length(size: int, name: str) -> None:
    """Refuse a file of too many bytes."""
    if size > MAX_BYTES:
        raise InputError(f"{name} is past the limit of {MAX_BYTES // 10**6} MB.", _SPLIT_UP)


def check_size(name: str, n_rows: int, width: int = 1) -> None:
    """Refuse a table of too many rows or cells."""
    if n_rows > MAX_ROWS + _LINES_SAMPLED or n_rows * width > MAX_CELLS:  # titles may be extra
        limits = f"{MAX_ROWS:,} rows or operations, or of {MAX_CELLS:,} cells"
        raise InputError(f"{name} is past the limit of {limits}.", _SPLIT_UP)


def _uploads(source: Any) -> list[Any]:
    """The files of an upload control, which has a dict in ipywidgets 7 and a tuple in 8."""
    if not isinstance(source, Mapping):
        return list(source)
    return [source] if "content" in source else list(source.values())


def _read(source: Any) -> tuple[str, bytes | str]:
    is_open = hasattr(source, "read")
    path = str(getattr(source, "name", "The file") if is_open else os.fspath(source))
    name = os.path.basename(path)
    try:
        if is_open:
            if hasattr(source, "seekable") and source.seekable():
                source.seek(0)
            data = source.read(MAX_BYTES + 1)
        else:
            with Path(path).expanduser().open("rb") as file:
                is_long = os.fstat(file.fileno()).st_size > MAX_BYTES
                data = None if is_long else file.read(MAX_BYTES + 1)
    except UnicodeError:
        raise InputError(
            f"{name} was opened in the wrong encoding.", Do("Give its path.")
        ) from None
    except (OSError, ValueError) as error:
        raise InputError(
            f"Cannot read {path!r:.200}: {getattr(error, 'strerror', None) or error}.",
            Do("Check the path. A relative one starts in the current folder."),
        ) from None
    check_length(MAX_BYTES + 1 if data is None else len(data), name)
    return name, data


# Text


def _decoded(name: str, data: bytes, encoding: str | None) -> str:
    opening = data[:_OPENING].replace(b"\0", b"")  # which makes UTF-16 look like ASCII
    for start, kind in _OTHER_FORMATS.items():
        if re.match(start, opening):
            raise InputError(f"{name} is {kind}.", _SAVE_AGAIN)
    if name.lower().endswith((".xlsx", ".xlsm", ".ods")):
        raise InputError(f"{name} is damaged, or it is not a workbook.", _SAVE_AGAIN)
    try:
        text = data.decode(encoding or json.detect_encoding(data))
    except UnicodeDecodeError as error:
        row = data.count(b"\n", 0, error.start) + 1
        usual = ", ".join(f"{code} ({language})" for code, language in ENCODINGS.items())
        raise InputError(
            f"{name}, row {row}: the text is not in {encoding or 'UTF-8'}. "
            f"The usual other encodings are {usual}.",
            Change("set", "encoding", list(ENCODINGS), "to say which it is"),
            Do("You can also save the file from Excel as CSV UTF-8."),
        ) from None
    except (LookupError, TypeError, ValueError):
        remedy = Change("set", "encoding", list(ENCODINGS))
        raise InputError(f"There is no encoding {encoding!r}.", remedy) from None
    return "\ufeff" * data.startswith(b"\xef\xbb\xbf") + text


def _text_grid(name: str, text: str) -> Table:
    looks_saved = text.startswith("\ufeff")
    text = text.lstrip("\ufeff").rstrip("\x1a")
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    check_size(name, text.count("\n"))
    if "\0" in text:
        row = text.count("\n", 0, text.index("\0")) + 1
        raise InputError(f"{name}, row {row}: the file holds binary data, not text.", _SAVE_AGAIN)
    if "[[" in text[:_OPENING] or " \\\n" in text[:_OPENING]:  # a matrix as a program has it
        text = _CODE_MARKS.sub("", text)
    lines = text.split("\n")
    delimiter = _delimiter(lines[:_LINES_SAMPLED])
    if delimiter == " ":
        check_size(name, len(lines), len(max(lines, key=len).split()))
        cells = np.array(list(zip_longest(*_split_at_spaces(lines), [""], fillvalue="")), object).T
    else:
        cells = _split(name, text, lines, delimiter)
    codes, distinct = pd.factorize(cells.ravel("F"))
    texts = [_GUARD.sub("", text) if text[:1] == "'" else text for text in map(_clean, distinct)]
    codes = codes.reshape(cells.shape, order="F")
    grid = make_table(name, codes, texts, delimiter=delimiter, looks_saved=looks_saved)
    _refuse_runaway_cells(grid)
    return grid


def _delimiter(lines: list[str]) -> str:
    """The mark that splits the most rows, and splits them alike."""
    lines = [line[:MAX_LETTERS] for line in lines]

    def score(delimiter: str) -> int:
        unquoted = (re.sub(r'"[^"]*"', "", line) for line in lines)
        widths = Counter(filter(None, map(str.count, unquoted, repeat(delimiter))))
        return widths.total() + max(widths.values(), default=0)

    best = max(_DELIMITERS, key=score)
    n_spaced = sum(len(line.split(maxsplit=1)) > 1 for line in lines)
    has_a_share = n_spaced > sum(map(bool, lines)) / 2 or re.search(
        r"(?m)^\d+ \d", "\n".join(lines)
    )
    if has_a_share and n_spaced >= score(best):
        return " "
    return best if score(best) else ","


def _split(name: str, text: str, lines: list[str], delimiter: str) -> np.ndarray:
    width = 1 + max(map(str.count, lines, repeat(delimiter)))
    if '"' in text:  # a row may then take several lines, and a cell may hold delimiters
        try:
            width = max(map(len, csv.reader(lines, delimiter=delimiter, skipinitialspace=True)))
        except csv.Error:  # a runaway cell, which is named below
            width *= 2
    check_size(name, len(lines), width)
    if delimiter == "│":  # pandas takes only ASCII
        text, delimiter = text.replace("│", "\t"), "\t"
    try:
        return pd.read_csv(
            io.StringIO(delimiter * width + "\n" + text),  # the first row sets the width
            sep=delimiter,
            header=None,
            dtype=object,
            na_filter=False,
            skip_blank_lines=False,
            skipinitialspace=True,
        ).to_numpy()[1:]
    except pd.errors.ParserError as error:
        row = re.findall(r"(?:row|line) (\d+)", str(error)) or ["1"]
        fact = f"{name}, row {row[0]}: a quote mark is never closed."
        raise InputError(fact, Do("Remove it, or close it.")) from None


def _split_at_spaces(lines: list[str]) -> list[list[str]]:
    """The words of each line. If they stand in columns, a cell may be blank or have a space."""
    n_gapped = sum("  " in line.strip() for line in lines)
    is_dense = re.search(r"(?m)(^| )[01x] [01x]( |$)", "\n".join(lines[:_LINES_SAMPLED]))
    if is_dense or n_gapped <= sum(map(bool, lines)) / 3:
        return [line.split() for line in lines]
    found = [list(re.finditer(r"\S+( \S+)*", line)) for line in lines]
    fullest = max(found, key=len)
    starts = np.array([cell.start() for cell in fullest])
    ends = np.array([cell.end() for cell in fullest])

    def fits(cell: re.Match[str]) -> bool:
        return np.count_nonzero((starts < cell.end()) & (ends > cell.start())) <= 1

    is_aligned = [len(cells) > 1 and all(map(fits, cells)) for cells in found]
    covered = np.zeros(max(map(len, lines)), dtype=int)
    for cells, aligned in zip(found, is_aligned, strict=True):
        for cell in cells * aligned:
            covered[cell.start() : cell.end()] = 1
    edges = np.flatnonzero(np.diff(covered, prepend=0) > 0)
    rows = []
    for cells, aligned in zip(found, is_aligned, strict=True):
        places = edges.searchsorted([cell.start() for cell in cells], side="right") - 1
        row = [cell[0] for cell in cells]
        if len(edges) >= len(fullest) and (aligned or len(row) == 1) and all(np.diff(places)):
            by_place = dict(zip(places.clip(0), row, strict=True))
            row = [by_place.get(place, "") for place in range(len(edges))]
        rows.append(row)
    return rows


def _refuse_runaway_cells(grid: Table) -> None:
    """Refuse a cell in which a stray quote mark has swallowed whole rows."""
    if max(map(len, grid.texts)) > MAX_LETTERS:
        row = grid.where(lambda text: len(text) > MAX_LETTERS).any(axis=1)
        fact = f"a cell is past the limit of {MAX_LETTERS:,} letters."
        raise grid.error(row, None, fact, Do("Look for a stray quote mark."))
    for code in [code for code, text in enumerate(grid.texts) if "\n" in text]:
        text = grid.texts[code]
        n_delimiters = text.count(grid.delimiter) - text.count(grid.delimiter + " ")
        width = np.count_nonzero(grid.codes[:_LINES_SAMPLED], axis=1).max() if n_delimiters else 0
        if n_delimiters >= max(width - 1, 1) * text.count("\n"):
            row, column = np.argwhere(grid.codes == code)[0]
            fact = "a stray quote mark joins this row to the next ones."
            raise grid.error(row, column, fact, Do("Remove the quote mark."))


def _clean(text: str) -> str:
    return trimmed(_RETURN.sub("", text) if "_x" in text or "\r" in text else text)


# Workbooks and DataFrames


def _open_workbook(name: str, data: bytes) -> Book:
    files = ZipFile(io.BytesIO(data)) if data.startswith(_ZIP) else None
    unpacked = sum(item.file_size for item in files.infolist()) if files else len(data)
    if unpacked > MAX_UNPACKED:
        raise InputError(
            f"{name} unpacks to {unpacked // 10**6:,} MB, and the limit is "
            f"{MAX_UNPACKED // 10**6} MB.",
            Do("Save the sheet of routings as CSV."),
        )
    read: Callable[..., Table]
    if files and "xl/workbook.xml" in files.namelist():
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, keep_links=False)
        is_visible = {sheet.title: sheet.sheet_state == "visible" for sheet in book.worksheets}
        is_stale = b'fullCalcOnLoad="1"' in files.read("xl/workbook.xml")
        read = partial(_xlsx_grid, book, is_stale)
    else:
        book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(data))
        is_visible = {
            sheet.name: sheet.visible == calamine.SheetVisibleEnum.Visible
            for sheet in book.sheets_metadata
            if sheet.typ == calamine.SheetTypeEnum.WorkSheet
        }
        read = partial(_calamine_grid, book, files is None)

    def grid(title: str) -> Table:
        with _workbook_errors(name):
            return replace(read(title, f"{name}, sheet {title!r}"), sheet=title)

    hidden = [title for title in is_visible if not is_visible[title]]
    titles = sorted(is_visible, key=hidden.__contains__)
    return Book(name, {title: cache(partial(grid, title)) for title in titles}, hidden)


@contextmanager
def _workbook_errors(name: str) -> Iterator[None]:
    """Name a damaged workbook, and silence openpyxl's remarks on the features that it skips."""
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")
            yield
    except InputError:
        raise
    except (*_DAMAGE, *_BAD_CONTENT) as error:
        fact = f"{name} is damaged, has a password, or is not a workbook."
        raise InputError(fact, _SAVE_AGAIN) from error


class _SheetParser(WorkSheetParser):
    """openpyxl's parser, which also tells a formula with no saved result from a blank.

    One pass of it gives the values, their formats, the hidden rows and the merged cells.
    """

    is_stale = False  # XlsxWriter saves 0 for every result, and asks for them to be calculated

    def parse_cell(self, element: Any) -> dict[str, Any]:
        cell = super().parse_cell(element)
        is_lacking = cell["value"] is None or (self.is_stale and cell["value"] == 0)
        if is_lacking and cell["data_type"] == "n" and element.find(FORMULA_TAG) is not None:
            cell.update(value=UNSAVED, data_type="e")
        return cell


def _xlsx_grid(book: Any, is_stale: bool, title: str, source: str) -> Table:
    sheet = book[title]

    @cache
    def format_of(style: int) -> str:
        return ReadOnlyCell(sheet, 1, 1, None, style_id=style).number_format if style else ""

    @cache
    def text_of(value: Any, data_type: str, style: int) -> str:
        return Shown(value) if data_type == "e" else _text(value, format_of(style))

    cells: Cells = {}
    looks_saved = False
    with sheet._get_source() as xml:
        formats = book._date_formats, book._timedelta_formats
        parser = _SheetParser(xml, sheet._shared_strings, True, book.epoch, *formats)
        parser.is_stale = is_stale
        for row, line in parser.parse():
            for cell in line:
                if cell["value"] is not None:
                    text = text_of(cell["value"], cell["data_type"], cell["style_id"])
                    cells[row, cell["column"]] = text
            if row == 1 and line:
                looks_saved = format_of(line[0]["style_id"]) == "@"
    rows = parser.row_dimensions.items()
    hidden = tuple(int(row) for row, look in rows if look.get("hidden") in ("1", "true"))
    merges = parser.merged_cells.mergeCell if parser.merged_cells else []
    ranges = [(area.min_row, area.min_col, area.max_row, area.max_col) for area in merges]
    return replace(_grid_of(source, cells, ranges), hidden=hidden, looks_saved=looks_saved)


def _calamine_grid(book: Any, is_xls: bool, title: str, source: str) -> Table:
    sheet = book.get_sheet_by_name(title, load_merged_cells=is_xls)
    check_size(source, sheet.height, sheet.width)
    top, left = sheet.start or (0, 0)
    cells = {
        (row, column): Shown(value.value) if isinstance(value, calamine.CellError) else _text(value)
        for row, line in enumerate(sheet.to_python(preserve_errors=True), top + 1)
        for column, value in enumerate(line, left + 1)
        if value != ""
    }
    merges = sheet.merged_cell_ranges if is_xls else []
    return _grid_of(source, cells, np.reshape(merges, (-1, 4)) + 1)


def _grid_of(source: str, cells: Cells, merges: Any) -> Table:
    """The grid of some cells, in which a merged range's value fills its other cells.

    It goes across only in the body of a table: to the right of another value, and under a title.
    So a title, a caption and "Total" stay in their first cell.
    """
    places = np.array(list(cells), dtype=int).reshape(-1, 2)
    rows, row = np.unique(places[:, 0], return_inverse=True)
    columns, column = np.unique(places[:, 1], return_inverse=True)
    check_size(source, len(rows), len(columns))
    texts = {id(text): text for text in cells.values()}  # equal cells mostly share one object
    codes = np.zeros((len(rows), len(columns)), dtype=np.int32)
    codes[row, column] = 1 + pd.factorize(np.array(list(map(id, cells.values()))))[0]
    first_filled = (codes > 0).argmax(axis=0) if len(merges) and cells else np.zeros(0)
    for top, left, bottom, right in merges:
        if (top, left) in cells:
            start, stop = rows.searchsorted([top, bottom + 1])
            first, last = columns.searchsorted([left, right + 1])
            across = first + np.flatnonzero(first_filled[first:last] < start)
            filled = [first, *across] if codes[start, :first].any() else [first]
            codes[start:stop, filled] = codes[start, first]
    return make_table(source, codes, ["", *texts.values()], rows=rows, columns=columns)


def _frame_grid(frame: pd.DataFrame) -> Table:
    """A DataFrame as a sheet would show it. Labels that only count from 0 are left out."""
    check_size("The DataFrame", *frame.shape)
    has_labels = frame.index.name or not pd.api.types.is_integer_dtype(frame.index)
    header = frame.columns.to_frame().to_numpy(dtype=object).T
    if isinstance(frame.columns, pd.RangeIndex) and frame.columns.start == 0:
        header = header[:0]
    cells = np.vstack([header, frame.to_numpy(dtype=object)])
    if has_labels:
        corner = np.tile(np.array(frame.index.names, dtype=object), (len(header), 1))
        labels = np.vstack([corner, frame.index.to_frame().to_numpy(dtype=object)])
        cells = np.hstack([labels, cells])
    flat = cells.ravel()
    if {list, tuple, np.ndarray, dict, set} & set(map(type, flat)):
        flat = np.array([_text(value) for value in flat], dtype=object)
    codes, values = pd.factorize(flat)
    texts = [re.sub(r"^Unnamed: \d+$", "", text) and text for text in map(_text, values)]
    return make_table("The DataFrame", codes.reshape(cells.shape), [*texts, ""])


def _text(value: Any, number_format: str = "") -> str:
    """A cell's value as text. A whole number that its format makes a name, as 007, is shown so."""
    if isinstance(value, str):
        return value if isinstance(value, Shown) else _clean(str(value))
    if isinstance(value, list | tuple | np.ndarray):
        return " > ".join(map(_text, value))
    if pd.isna(value):
        return ""
    if is_number(value) and value == int(value):
        template = re.sub(r'["\\]', "", number_format)
        if value < 0 or not _NAME_FORMAT.fullmatch(template):
            return Shown(str(int(value)), value)
        digits = str(int(value)).zfill(template.count("0"))
        n_first = len(digits) - template.count("0") + 1  # the first place takes what is left over
        return Shown(template.replace("0", "{}").format(digits[:n_first], *digits[n_first:]), value)
    if isinstance(value, dt.timedelta):
        minutes, seconds = divmod(round(value.total_seconds(), 3), 60)
        return Shown(f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}", value)
    if isinstance(value, dt.time) and number_format and "s" not in number_format.lower():
        return Shown(str(value).removesuffix(":00"), value)
    return Shown(str(value).removesuffix(" 00:00:00"), value)
