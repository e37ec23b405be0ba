"""Text files: their encoding, their delimiter and their cells."""

import codecs
import csv
import io
import re
from collections.abc import Collection

import numpy as np
import pandas as pd

from ..errors import InputError
from ..shop.building import MAX_OPERATIONS
from ..shop.names import trimmed
from ..writing.text import FORMULA
from .headers import header_score
from .table import Table, check_size, coded_table

_DELIMITERS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "spaces"}
_MARKS = (
    (codecs.BOM_UTF32_LE, "UTF-32"),
    (codecs.BOM_UTF32_BE, "UTF-32"),
    (codecs.BOM_UTF16_LE, "UTF-16"),
    (codecs.BOM_UTF16_BE, "UTF-16"),
    (codecs.BOM_UTF8, "UTF-8"),
)
_SAMPLE_LINES = 200


def text_table(
    data: bytes | str, name: str, encoding: str | None, words: Collection[str]
) -> tuple[Table, tuple[str, ...]]:
    """The cells of a text file, and a note on how it was read."""
    text, encoding = (data, "Plain") if isinstance(data, str) else _decoded(data, name, encoding)
    text = text.lstrip("\ufeff").rstrip("\x1a")
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    if "\0" in text:
        raise InputError(
            f"{name} is damaged, or not text: row {text.count(chr(10), 0, text.index(chr(0))) + 1} "
            "holds binary data. Export it again as CSV or xlsx."
        )
    if not text or text.isspace():
        raise InputError(f"{name} is empty. Export the routings again.")
    if (n_lines := text.count("\n")) > MAX_OPERATIONS + _SAMPLE_LINES:
        raise InputError(
            f"{name} has {n_lines:,} rows, and the limit is {MAX_OPERATIONS:,} operations. "
            "Export a shorter period, or one part of the plant."
        )
    if declared := re.match(r'"?sep=([^"\n])"?[,;\t]*(?=\n)', text, re.IGNORECASE):
        text, delimiter = text[declared.end() :], declared[1]
    else:
        delimiter = _delimiter(_sample(text), words)
    if delimiter == " ":
        text = re.sub(r"(?m)^#.*|^ +| +$", "", text.replace("\t", " "))
    tidy = _unescaped if "'" in text else str.strip if text.isascii() else trimmed
    frame = _cells(text, delimiter, n_lines + 1, name)
    codes, values = np.empty(frame.shape, dtype=np.intp, order="F"), [""]
    for column, cells in frame.items():
        positions, texts = pd.factorize(cells.to_numpy())
        codes[:, column] = positions + len(values)
        values += map(tidy, texts.tolist())
    table = coded_table(codes, values, np.arange(1, len(frame) + 1), name, delimiter)
    return table, (f"{encoding} text with {_DELIMITERS.get(delimiter, repr(delimiter))}",)


def _decoded(data: bytes, name: str, encoding: str | None) -> tuple[str, str]:
    encoding = next((marked for mark, marked in _MARKS if data.startswith(mark)), encoding)
    even, odd = data[:400:2].count(0), data[1:400:2].count(0)
    if encoding is None and max(even, odd) > max(4 * min(even, odd), len(data[:400]) // 8):
        encoding = "UTF-16-LE" if odd > even else "UTF-16-BE"
    try:
        return data.decode(encoding or "UTF-8"), encoding or "UTF-8"
    except LookupError:
        raise InputError(f"encoding is {encoding!r}. Give one such as 'cp949'.") from None
    except UnicodeDecodeError as error:
        if encoding is None and (guess := _code_page(data)):
            return data.decode(guess), guess
        row = data.count(b"\n", 0, error.start) + 1
        raise InputError(
            f"{name}, row {row}: the file is damaged, or its encoding is not "
            f"{encoding or 'UTF-8, UTF-16, CP949 or Windows-1252'}. Save it as CSV UTF-8, "
            "or name its encoding, as in encoding='cp1251'."
        ) from None


def _code_page(data: bytes) -> str | None:
    """CP949 or Windows-1252, if the bytes make likely text in one of them."""
    korean = data.decode("cp949", errors="replace")
    if "\ufffd" not in korean:
        hangul, hanja = (len(re.findall(span, korean)) for span in ("[가-힣]", "[一-鿿]"))
        # Everyday Korean has both bytes above 160. An accent before a plain letter does not.
        everyday = len(re.findall(rb"[\xa1-\xfe]{2}", data)) / len(
            re.findall(r"[^\0-\x7f]", korean)
        )
        inside_word = re.search("[A-Za-z][가-힣][A-Za-z]", korean)
        if (
            everyday > 0.7
            and hanja <= hangul / 10
            and (re.search("[가-힣]{2}", korean) or not inside_word)
        ):
            return "CP949"
    # Western text has no long runs of accents, no unassigned bytes, and no scraps of UTF-8.
    foreign = re.search(
        rb"[\x80-\x9f\xa1-\xff]{4}|[\x81\x8d\x8f\x90\x9d]|[\xc2\xc3][\x80-\xbf]", data
    )
    return None if foreign else "Windows-1252"


def _sample(text: str) -> list[str]:
    lines = text[:2_000_000].split("\n", _SAMPLE_LINES)[:_SAMPLE_LINES]
    return [line for line in lines if line.strip()]


def _split(lines: list[str], delimiter: str) -> list[list[str]]:
    try:
        return list(csv.reader(lines, delimiter=delimiter, skipinitialspace=True))
    except csv.Error:  # a huge field: the real parse will say what is wrong
        return [line.split(delimiter) for line in lines]


def _delimiter(lines: list[str], words: Collection[str]) -> str:
    """The delimiter that shows known headers, or else that splits the most rows most evenly."""
    data = [line for line in lines if not line.startswith("#")] or lines

    def evidence(delimiter: str) -> tuple[int, float, int]:
        known = max((header_score(row[:100], words) for row in _split(lines, delimiter)), default=0)
        widths = [len(row) for row in _split(data, delimiter)]
        split = sum(width > 1 for width in widths) / (len(widths) or 1)
        return known * (known > 1), split, -len(set(widths))

    best = max("\t;|,", key=evidence)
    known, split, _ = evidence(best)
    return " " if not known and split <= 0.5 and evidence(" ")[1] > 0.5 else best


def _cells(text: str, delimiter: str, n_lines: int, name: str) -> pd.DataFrame:
    """The cells as text.

    pandas is the quicker parser, but version 2 can fail or hang on rows of unequal length.
    """
    check_size(n_lines, text.count(delimiter) // n_lines + 1, name)
    data = text.encode(errors="replace")
    if not _is_rectangle(data, delimiter):
        return _ragged_cells(text, delimiter, n_lines, name)
    return pd.read_csv(
        io.BytesIO(data),
        sep=delimiter,
        header=None,
        dtype=object,
        na_filter=False,
        skip_blank_lines=False,
        skipinitialspace=True,
        low_memory=False,
    )


def _is_rectangle(data: bytes, delimiter: str) -> bool:
    """Whether all lines have equally many delimiters, and none of them is inside quotes."""
    if delimiter not in "\t;|,":
        return False
    others = bytes(set(range(256)) - set(f'{delimiter}"\n'.encode()))
    marks = data.translate(None, others).replace(b'""', b"")
    marks += b"" if data.endswith(b"\n") else b"\n"
    line = delimiter.encode() * marks.index(b"\n") + b"\n"
    return len(line) > 1 and marks == line * (len(marks) // len(line))


def _ragged_cells(text: str, delimiter: str, n_lines: int, name: str) -> pd.DataFrame:
    """The cells of any text, with short rows padded."""
    cells: list[str] = []
    widths: list[int] = []
    lines = io.StringIO(text + "\n\n")  # the last row is empty, unless a quote swallows it
    try:
        for row in csv.reader(lines, delimiter=delimiter, skipinitialspace=True):
            cells += row
            widths.append(len(row))
    except csv.Error:  # the cell outgrew the parser's limit
        widths.append(1)
    if widths[-1]:
        raise InputError(
            f"{name}, row {len(widths)}: a quote mark is never closed, or a cell is longer than "
            f"{csv.field_size_limit():,} letters. The file may be damaged or cut short. "
            "Mend that row, or export the file again."
        )
    width = max(1, *widths)
    check_size(n_lines, width, name)
    padded = np.full((len(widths), width), "", dtype=object)
    padded[np.arange(width) < np.array(widths)[:, None]] = np.array(cells, dtype=object)
    return pd.DataFrame(padded, dtype=object)


def _unescaped(text: str) -> str:
    text = trimmed(text)
    return text[1:] if text.startswith("'") and FORMULA.match(text) else text
