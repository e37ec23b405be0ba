"""The first stage of reading: whatever the user hands over becomes a grid for each sheet."""

import datetime as dt
import io
import json
import os
import re
import warnings
import zlib
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass, replace
from functools import cache, lru_cache, partial
from itertools import filterfalse, repeat, zip_longest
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
from ..messages import Call, Change
from ..shop.building import MAX_MACHINES
from ..shop.names import trimmed
from ..wording import listing
from .tables import UNSAVED, BadText, Shown, Table, Texts, folded

MAX_BYTES = 500_000_000
MAX_UNPACKED = 120_000_000  # bytes of a workbook, which take about a minute to read
MAX_ROWS = 2_000_000  # and as many operations
MAX_CELLS = 50_000_000
_SPARE_LINES = 40  # for titles and totals, beyond a limit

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
    rb"(?ims)\W*<(\?xml|!doctype|!--|html|head|body|table|meta|style|div)|.*^\W*MIME-Version:": (
        "a web page, MHTML or XML"
    ),
}
_OPENING = 2_000  # bytes by which another format is recognized
_SAVE_AGAIN = "Open it in Excel, and save the table as plain .xlsx or as CSV UTF-8."
_SPLIT_UP = "Export only the columns that are needed, or split the plant into areas."
# openpyxl has no error of its own for a damaged file. These are what its parts raise.
_DAMAGE = (
    BadZipFile,
    ParseError,
    zlib.error,
    EOFError,
    OSError,
    LookupError,
    TypeError,
    ValueError,
)

_DELIMITERS = "\t;|,"  # of two that split equally many rows, the earlier is taken
_LINES_SAMPLED = 200
_CODE_MARKS = r"(?m)^(\w+ *= *)?[\[ ]*\[(?=\d)|(?<=\d)( *\\|\]+[,;]?) *$"
_CELL = re.compile(r"\S+(?: \S+)*")  # in text whose columns are aligned with spaces
# Lines of comment above the sizes of a benchmark problem. Their words are no header.
_COMMENTS = re.compile(r"(\s*#.*\n){2,}(?=\s*\d+[ \t]+\d+[ \t]*[\d.]*\s*\n)")
# An apostrophe keeps a spreadsheet from running a name as a formula.
_GUARD = r"""(?:(?<=[,;\n])|(?<=[,;\n]"))'(?='*[=+\-@])"""
_RETURN = re.compile(r"(?<=\S)_x000D_(?=\n|$)|\r(?=\n)")  # of a Windows line break in a cell
# Number formats that make a name of a number, such as 000, "M"00 and 000-00.
_NAME_FORMAT = re.compile(r"([^\W\d]+[-_ ]?)?0+([-/_]0+)*(?(1)[^\W\d]*|(?<=00)[A-Z]?)")
_FIRST_DAY = dt.datetime(1899, 12, 31)  # A long time may be shown as a moment soon after it.

# openpyxl remarks on each feature of a workbook that it skips, such as a drop-down list.
warnings.filterwarnings("ignore", module="openpyxl")


@dataclass(frozen=True)
class Book:
    """An open file. Each sheet is read when it is first asked for.

    Attributes:
        name: The name of the file.
        sheets: For the name of each sheet, what reads it. A text file has the one sheet "".
        visible: The names of the sheets that are not hidden. They come first.
    """

    name: str
    sheets: Mapping[str, Callable[[], Table]]
    visible: Texts

    def grid(self, sheet: str | int) -> Table:
        """All cells of the sheet with this name, in any case, or at this position from 0."""
        names = list(self.sheets)
        for name in names:
            if name.strip().casefold() == str(sheet).strip().casefold():
                return self.sheets[name]()
        if is_number(sheet) and sheet in range(len(names)):
            return self.sheets[names[int(sheet)]]()
        sheets = listing(names, 30, quote=True) if any(names) else "none"
        raise InputError(f"{self.name} has no sheet {sheet!r}. It has {sheets}.")

    def table(self, sheet: str | int, *titles: str) -> Table:
        """The rows of a sheet under the first row that has all of these titles, in any case."""
        grid = self.grid(sheet)
        for row in range(len(grid)):
            if set(folded(titles)) <= set(folded(grid.line(row))):
                return grid.below(row)
        raise InputError(
            f"{grid.source} has no header with {listing(titles, quote=True)}. "
            "Put those titles back above their columns.",
        )


def open_book(source: Any, encoding: str | None = None) -> Book:
    """Open a path, bytes, an open or uploaded file, or a DataFrame. A `Book` stays as it is."""
    if isinstance(source, Book):
        return source
    if isinstance(source, pd.DataFrame):
        grid = _frame_grid(source)
    else:
        name, data = contents(source)
        if isinstance(data, bytes) and data.startswith((_ZIP, _XLS)):
            return _open_workbook(name, data)
        grid = _text_grid(name, data if isinstance(data, str) else _decoded(name, data, encoding))
    return Book(grid.source, {"": lambda: grid}, [""])


def contents(source: Any) -> tuple[str, Any]:
    """The name and the bytes or text of a path, bytes, or an open or uploaded file."""
    if type(source).__name__ == "FileUpload":
        source = source.value
    if is_upload(source):
        uploads = _uploads(source)
        if len(uploads) != 1:
            raise InputError(f"{len(uploads)} files are uploaded. Upload exactly one.")
        (upload,) = uploads
        name = upload.get("metadata", upload).get("name", "The upload")
        return name, contents(upload["content"])[1]
    if isinstance(source, bytes | bytearray | memoryview):
        source = io.BytesIO(source)
    is_path = isinstance(source, str | os.PathLike)
    if not (is_path or hasattr(source, "read")):
        raise InputError(
            f"Cannot read a {type(source).__name__}.",
            "Give a path, an open or uploaded file, or a DataFrame.",
            Call("Shop.from_routings", purpose="for a dict of routings"),
        )
    path = str(source if is_path else getattr(source, "name", "The file"))
    name = os.path.basename(path)
    try:
        with open(os.path.expanduser(path), "rb") if is_path else nullcontext(source) as file:
            size = file.seekable() and file.seek(0, os.SEEK_END)
            if size:
                check_length(size, name)
                file.seek(0)
            data = file.read(size or MAX_BYTES + 1)
    except InputError:
        raise
    except (OSError, ValueError) as error:
        raise InputError(
            f"Cannot read {path!r:.200}: {getattr(error, 'strerror', error)}. "
            "Check the path. A relative one starts in the current folder.",
        ) from None
    check_length(len(data), name)
    return name, data


def is_upload(source: Any) -> bool:
    """Whether this is an uploaded file, or the value of an upload control."""
    if not isinstance(source, Mapping | tuple | list):
        return False
    return all(isinstance(file, Mapping) and "content" in file for file in _uploads(source))


def _uploads(source: Any) -> list:
    """The files of an upload control, which has a dict in ipywidgets 7 and a tuple in 8."""
    if not isinstance(source, Mapping):
        return source
    return [source] if "content" in source else list(source.values())


def check_length(size: int, name: str) -> None:
    """Refuse a file of too many bytes."""
    if size > MAX_BYTES:
        raise InputError(f"{name} is past the limit of {MAX_BYTES // 10**6} MB.", _SPLIT_UP)


def check_size(name: str, n_rows: int, width: int = 1) -> None:
    """Refuse too large a table. A matrix may have too many machines whichever way it lies."""
    is_long = n_rows > MAX_ROWS + _SPARE_LINES
    if is_long or min(n_rows, width) > MAX_MACHINES + _SPARE_LINES or n_rows * width > MAX_CELLS:
        limits = (
            f"{MAX_ROWS:,} rows or operations, {MAX_CELLS:,} cells or {MAX_MACHINES:,} machines"
        )
        raise InputError(f"{name} is past the limit of {limits}.", _SPLIT_UP)


def _grid(source: str, cells: np.ndarray, rows: Any = None, places: Any = None) -> Table:
    """An array of values as a table with no empty rows and columns. They may have own numbers."""
    codes, values = pd.factorize(cells.ravel("F"), size_hint=len(cells))
    same, texts = pd.factorize(np.array(["", *map(_text, values)], dtype=object))
    codes = same.astype(np.int32)[codes + 1].reshape(cells.shape, order="F")
    if rows is None:
        rows, places = (np.arange(size) + 1 for size in cells.shape)
    return Table(source, codes, texts, rows, places).take(codes.any(axis=1), codes.any(axis=0))


def _text(value: Any, number_format: str = "") -> str:
    """A cell's value as text. A whole number that its format makes a name, as 007, is shown so."""
    if type(value) is str:
        return trimmed(_RETURN.sub("", value) if "_x" in value or "\r" in value else value)
    if isinstance(value, Shown):
        return value
    if isinstance(value, calamine.CellError):
        return Shown(value.value)
    if isinstance(value, dt.datetime) and value.year <= 1900:
        value -= _FIRST_DAY
    text = str(value).removesuffix(" 00:00:00")
    if is_number(value) and value % 1 == 0:
        text = str(int(value))
        template = re.sub(r'["\\]', "", re.sub("General|#", "0", number_format))
        if _NAME_FORMAT.fullmatch(template):
            digits = text.zfill(template.count("0"))
            n_first = len(digits) - template.count("0") + 1  # the first place takes any left over
            text = template.replace("0", "{}").format(digits[:n_first], *digits[n_first:])
    elif isinstance(value, dt.time) and number_format.endswith("m"):
        text = text.removesuffix(":00")
    return Shown(text, value)


def _frame_grid(frame: pd.DataFrame) -> Table:
    """A DataFrame as a sheet would show it. Labels that only count the rows are left out."""
    check_size("The DataFrame", *frame.shape)
    has_header = not frame.columns.equals(pd.RangeIndex(frame.shape[1]))
    if frame.index.name or not pd.api.types.is_integer_dtype(frame.index):
        frame = frame.reset_index(names=frame.index.names, allow_duplicates=True)
    header = frame.columns.to_frame().to_numpy(dtype=object).T if has_header else []
    cells = np.vstack([*header, frame.to_numpy(dtype=object)])
    return _grid("The DataFrame", np.frompyfunc(_frame_value, 1, 1)(cells))


def _frame_value(value: Any) -> Any:
    if isinstance(value, str):
        return "" if value.startswith("Unnamed: ") else str(value)  # pandas's name for a blank
    return " > ".join(map(str, value)) if isinstance(value, Iterable) else value


# Text


def _decoded(name: str, data: bytes, encoding: str | None) -> str:
    opening = data[:_OPENING].replace(b"\0", b"")  # which makes UTF-16 look like ASCII
    for start, kind in _OTHER_FORMATS.items():
        if re.match(start, opening):
            raise InputError(f"{name} is {kind}.", _SAVE_AGAIN)
    try:
        # The mark at the start of the file is kept, as cellkit's own files are known by it.
        return data.decode(encoding or json.detect_encoding(data).removesuffix("-sig"))
    except (LookupError, TypeError, ValueError) as error:
        row = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        usual = ", ".join(f"{code} ({language})" for code, language in ENCODINGS.items())
        raise InputError(
            f"{name}, row {row}: the text is not in the encoding {encoding or 'UTF-8'}. "
            f"The usual other encodings are {usual}.",
            Change("set", "encoding", list(ENCODINGS), "to say which it is"),
            "You can also save the file from Excel as CSV UTF-8.",
        ) from None


def _text_grid(name: str, whole: str) -> Table:
    check_size(name, max(map(whole.count, "\r\n")))
    # Line ends of every kind become "\n".
    text = io.IncrementalNewlineDecoder(None, translate=True).decode(whole, final=True)
    text = text.strip("\ufeff\x1a").replace("│", "|")
    if "\0" in text:
        raise InputError(f"{name} holds binary data, and not text.", _SAVE_AGAIN)
    if re.search(r"\[\[| \\\n", text[:_OPENING]):  # a matrix as a program has it
        text = re.sub(_CODE_MARKS, "", text)
    if comments := _COMMENTS.match(text):
        text = re.sub(".", "", comments[0]) + text[comments.end() :]  # The rows keep their numbers.
    if "'" in text:
        text = re.sub(_GUARD, "", text)
    delimiter = _delimiter(text.split("\n", _LINES_SAMPLED)[:_LINES_SAMPLED])
    if delimiter == " ":
        text = _with_tabs(text.split("\n"))
    grid = _grid(name, _split(name, text, delimiter.replace(" ", "\t")))
    grid = replace(grid, delimiter=delimiter, looks_saved=whole.startswith("\ufeffpart,step,"))
    if '"' in text and not grid.looks_saved:
        _refuse_stray_quotes(grid)
    return grid


def _delimiter(lines: Texts) -> str:
    """The mark that splits the most rows, and splits them alike. Spaces come last."""
    lines = [re.sub(r'"[^"]*"', "", line.strip(" ")) for line in lines if line]

    def score(delimiter: str) -> int:
        widths = Counter(line.count(delimiter) for line in lines if delimiter in line)
        return widths.total() + max(widths.values(), default=0)

    best = max(_DELIMITERS, key=score)
    n_spaced = sum(" " in line for line in lines)
    is_spaced = 2 * n_spaced > len(lines) or re.search(r"(?m)^\d+ \d+ \d", "\n".join(lines))
    if is_spaced and n_spaced >= score(best):
        return " "
    return best if score(best) else ","


def _split(name: str, text: str, delimiter: str) -> np.ndarray:
    """The cells of a text, whose rows may differ in length."""
    unquoted = re.sub(r'"[^"]*"', "", text) if '"' in text else ""
    lines = text.split("\n")
    width = max(map(str.count, lines + unquoted.split("\n"), repeat(delimiter)))
    check_size(name, len(lines), width + 1)
    try:
        return pd.read_csv(
            io.BytesIO((delimiter * max(width, 1) + "\n" + text).encode(errors="replace")),
            sep=delimiter,
            header=0,  # the row that is added above, which sets the width
            dtype=object,
            na_filter=False,
            skip_blank_lines=False,
            skipinitialspace=True,
        ).to_numpy()
    except pd.errors.ParserError as error:
        row = re.findall(r"\d+", str(error))[0]
        raise InputError(
            f"{name}, row {row}: a quote mark is never closed. Remove it, or close it."
        ) from None


def _with_tabs(lines: Texts) -> str:
    """Text with tabs between its words. If they stand in columns, a cell may be blank."""
    gapped = [line for line in lines if "  " in line.strip() and "page" not in line.lower()]
    is_dense = re.search(r"\b[01x] [01x]\b", "\n".join(gapped[:_LINES_SAMPLED]))
    if is_dense or 3 * len(gapped) <= sum(map(bool, lines)):
        return "\n".join("\t".join(line.split()) for line in lines)
    outline = "".join(map(max, zip_longest(*gapped, fillvalue=" ")))
    spans = [slice(*cell.span()) for cell in _CELL.finditer(outline)]
    is_aligned = len(spans) >= max(len(_CELL.findall(line)) for line in gapped)
    rows = []
    for line in lines:
        cells = _CELL.findall(line)
        cut = [line[span].strip() for span in spans]
        rows.append("\t".join(cut if is_aligned and list(filter(None, cut)) == cells else cells))
    return "\n".join(rows)


def _refuse_stray_quotes(grid: Table) -> None:
    """Refuse a cell that has swallowed whole rows: each of its lines has a row's delimiters."""
    n_expected = max(np.median(grid.n_filled[:_LINES_SAMPLED]) - 1, 1) if len(grid) else 0
    delimiter = re.compile(re.escape(grid.delimiter) + "(?! )")
    with grid.locating():
        for text in grid.texts:
            if "\n" in text and len(delimiter.findall(text)) >= n_expected * text.count("\n"):
                raise BadText(
                    text,
                    "a stray quote mark joins this row to the next ones. Remove the quote mark.",
                )


# Workbooks


def _open_workbook(name: str, data: bytes) -> Book:
    read: Callable[..., Table]
    with _workbook_errors(name):
        files = ZipFile(io.BytesIO(data)) if data.startswith(_ZIP) else None
        if (sum(item.file_size for item in files.filelist) if files else len(data)) > MAX_UNPACKED:
            raise InputError(
                f"{name} unpacks to more than the limit of {MAX_UNPACKED // 10**6} MB. "
                "Save the sheet of routings as CSV."
            )
        if files and "xl/workbook.xml" in files.namelist():
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, keep_links=False)
            is_hidden = {sheet.title: sheet.sheet_state != "visible" for sheet in book.worksheets}
            read = partial(
                _xlsx_grid, book, re.search(b'fullCalcOnLoad="[1t]', files.read("xl/workbook.xml"))
            )
        else:
            book = calamine.load_workbook(io.BytesIO(data))
            is_hidden = {
                sheet.name: sheet.visible != calamine.SheetVisibleEnum.Visible
                for sheet in book.sheets_metadata
            }
            read = partial(_calamine_grid, book, files is None)

    @cache
    def grid(title: str) -> Table:
        with _workbook_errors(name):
            return replace(read(title, f"{name}, sheet {title!r}"), sheet=title)

    sheets = {title: partial(grid, title) for title in sorted(is_hidden, key=is_hidden.__getitem__)}
    return Book(name, sheets, list(filterfalse(is_hidden.get, is_hidden)))


@contextmanager
def _workbook_errors(name: str) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except (calamine.CalamineError, *_DAMAGE) as error:
        raise InputError(
            f"{name} is damaged, has a password, or is not a workbook.", _SAVE_AGAIN
        ) from error


def _xlsx_grid(book: Any, is_stale: Any, title: str, source: str) -> Table:
    """One pass of openpyxl's parser gives values, formats, hidden rows and merged cells.

    A workbook `is_stale` if it asks to be calculated. XlsxWriter then saves 0 for every result.
    """
    sheet = book[title]
    cells: dict = {}

    @cache
    def format_of(style: int) -> str:
        return ReadOnlyCell(sheet, 1, 1, None, style_id=style).number_format if style else ""

    text_of = lru_cache(maxsize=None, typed=True)(_text)  # True and 1 are equal, but differ

    class Parser(WorkSheetParser):
        def parse_cell(self, element: Any) -> int:
            """Keep the cell's text, and give its style."""
            row, column, value, kind, style = super().parse_cell(element).values()
            is_lacking = kind == "n" and (value is None or (is_stale and value == 0))
            if is_lacking and element.find(FORMULA_TAG) is not None:
                cells[row, column] = Shown(UNSAVED)
            elif value is not None:
                cells[row, column] = (
                    Shown(value) if kind == "e" else text_of(value, format_of(style))
                )
            return style

    parser = Parser(
        sheet._get_source(),  # noqa: SLF001
        sheet._shared_strings,  # noqa: SLF001
        data_only=True,
        epoch=book.epoch,
        date_formats=book._date_formats,  # noqa: SLF001
        timedelta_formats=book._timedelta_formats,  # noqa: SLF001
    )
    first_styles = [styles[0] for _, styles in parser.parse() if styles]
    numbers = np.array(list(cells), dtype=int).reshape(-1, 2).T
    (rows, row), (places, column) = (np.unique(own, return_inverse=True) for own in numbers)
    check_size(source, len(rows), len(places))
    values = np.full((len(rows), len(places)), "", dtype=object)
    values[row, column] = np.array(list(cells.values()), dtype=object)
    grid = replace(
        _grid(source, values, rows, places),
        hidden=[
            int(number)
            for number, look in parser.row_dimensions.items()
            if look.get("hidden") in ("1", "true")
        ],
        looks_saved="@" in map(format_of, first_styles[:1]),  # "@" is the format Text
    )
    merges = parser.merged_cells.mergeCell if parser.merged_cells else []
    return _with_merges(grid, [area.bounds for area in merges])


def _calamine_grid(book: Any, is_xls: bool, title: str, source: str) -> Table:
    sheet = book.get_sheet_by_name(title, load_merged_cells=is_xls)
    check_size(source, sheet.total_height, sheet.total_width)
    lines = sheet.to_python(skip_empty_area=False, preserve_errors=True)
    values = np.frompyfunc(_text, 1, 1)(np.array(lines, dtype=object, ndmin=2))
    merges = np.reshape(sheet.merged_cell_ranges if is_xls else [], (-1, 4))
    return _with_merges(_grid(source, values), merges[:, [1, 0, 3, 2]] + 1)


def _with_merges(grid: Table, merges: Any) -> Table:
    """The grid in which each merged range's value fills its other cells.

    It goes across only in the body of a table: to the right of another value, and under a title.
    So a title, a caption and "Total" stay in their first cell.
    """
    codes = grid.codes.copy()
    for left, top, right, bottom in merges:
        start, stop = grid.rows.searchsorted([top, bottom + 1])
        first, last = grid.places.searchsorted([left, right + 1])
        if start < stop and first < last:
            if not (codes[start, :first].any() and codes[:start, first:last].any(axis=0).all()):
                last = first + 1
            codes[start:stop, first:last] = codes[start, first]
    return replace(grid, codes=codes)
