"""What calamine leaves out of an old Excel workbook.

Such a file is a small file system of equal sectors ([MS-CFB]). One of its files is the workbook,
which is a row of records, each with a kind and a length ([MS-XLS]). The workbook's own records come
first, and then those of each sheet.
"""

import re
from collections.abc import Iterator
from struct import unpack_from
from typing import NamedTuple

import numpy as np

from .marks import UNCALCULATED, Marks, failed
from .number_formats import BUILT_IN

# The kinds of record.
_FORMULA = 0x06
_END = 0x0A
_SHEET = 0x85
_NUMBERS = 0xBD  # several cells side by side
_STYLE = 0xE0
_NUMBER = 0x203
_FLAG = 0x205  # a truth value or an error
_ROW = 0x208
_SHORT_NUMBER = 0x27E
_FORMAT = 0x41E

_WORKBOOK_START = re.compile(rb"\x09\x08[\x08\x10]\0\0[\x05\x06]\x05\0")
_EXCEL_97 = 6  # the version in that first record; Excel 95 has 5
_CALCULATED = b"\xc1\x01\x08\x00"  # the start of the record that Excel adds when it calculates
_HIDDEN = 0x20  # among a row's flags
_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!"}
# Where a record's body holds what we need.
_ROW_FLAGS = 12
_RESULT_KIND = 6  # of a formula
_RESULT_ERROR = 8
_RESULT_END = slice(12, 14)
_NO_NUMBER = b"\xff\xff"  # the end of a result that is not a number
_FLAG_VALUE = 6
_FLAG_IS_ERROR = 7
# Kinds of a formula's result.
_ERROR_RESULT = 2
_EMPTY_RESULT = 3

# Where the file's header says how its sectors are chained, counted in 32-bit numbers.
_FIRST_EXTRA_LIST = 17
_N_EXTRA_LISTS = 18
_FIRST_LIST = slice(19, 128)
_SECTOR_SIZE_BYTE = 30  # it holds the power of 2


class _Record(NamedTuple):
    kind: int
    body: bytes


def xls_marks(data: bytes, index: int) -> Marks:
    """The marks of the sheet at this position."""
    stream = _stream(data)
    layouts = _style_layouts(stream)
    starts = [unpack_from("<I", body)[0] for kind, body in _records(stream, 0) if kind == _SHEET]
    marks = Marks()
    results = {}  # the kind of each formula's result
    for kind, body in _records(stream, starts[index]):
        if kind == _ROW and body[_ROW_FLAGS] & _HIDDEN:
            marks.hidden_rows.append(unpack_from("<H", body)[0])
        if kind not in (_FORMULA, _FLAG, _NUMBER, _SHORT_NUMBER, _NUMBERS):
            continue
        row, column = unpack_from("<HH", body)
        for offset, style in enumerate(_cell_styles(kind, body)):
            if layouts[style]:
                marks.layouts[row, column + offset] = layouts[style]
        if kind == _FORMULA:
            is_number = body[_RESULT_END] != _NO_NUMBER
            results[row, column] = None if is_number else body[_RESULT_KIND]
            if results[row, column] == _ERROR_RESULT:
                marks.values[row, column] = failed(_ERRORS.get(body[_RESULT_ERROR], "#N/A"))
        elif kind == _FLAG and body[_FLAG_IS_ERROR]:
            marks.values[row, column] = failed(_ERRORS.get(body[_FLAG_VALUE], "#N/A"))
    if set(results.values()) == {_EMPTY_RESULT} and _CALCULATED not in stream:
        marks.values |= dict.fromkeys(results, UNCALCULATED)
    return marks


def _style_layouts(stream: bytes) -> list[str]:
    """The number format of each cell style."""
    codes = dict(BUILT_IN)
    layouts = []
    for kind, body in _records(stream, 0):
        if kind == _FORMAT:
            codes[unpack_from("<H", body)[0]] = _format_text(body, version=stream[5])
        elif kind == _STYLE:
            layouts.append(codes.get(unpack_from("<H", body, 2)[0], ""))
    return layouts


def _format_text(body: bytes, version: int) -> str:
    """The text of a number format, which follows its id, its length and perhaps a flag."""
    if version != _EXCEL_97:
        return body[3:].decode("latin-1")
    is_wide = body[4] & 1
    return body[5:].decode("utf-16-le" if is_wide else "latin-1", errors="replace")


def _cell_styles(kind: int, body: bytes) -> list[int]:
    """The style of each cell in a record. After the place, each cell takes 6 bytes."""
    n_cells = len(body) // 6 - 1 if kind == _NUMBERS else 1
    return [unpack_from("<H", body, 4 + 6 * cell)[0] for cell in range(n_cells)]


def _stream(data: bytes) -> bytes:
    """The workbook's records, gathered from the sectors of the file."""
    size = 1 << data[_SECTOR_SIZE_BYTE]
    padded = data + bytes(-len(data) % size)
    sectors = np.frombuffer(padded, "<i4").reshape(-1, size // 4)
    following = _following(sectors)
    start = next(_WORKBOOK_START.finditer(data)).start()
    # The file numbers its sectors from the one after the header, so each is 1 further on here.
    chain = [start // size]
    while following[chain[-1] - 1] >= 0 and len(chain) < len(sectors):
        chain.append(following[chain[-1] - 1] + 1)
    return sectors[chain].tobytes()[start % size :]


def _following(sectors: np.ndarray) -> list[int]:
    """For each sector, the next one of the same file, or a negative number after the last."""
    header = sectors[0]
    holders = header[_FIRST_LIST].tolist()  # the sectors that hold this table
    extra_list = header[_FIRST_EXTRA_LIST]
    for _ in range(min(header[_N_EXTRA_LISTS], len(sectors))):
        *more, extra_list = sectors[extra_list + 1].tolist()
        holders += more
    return sectors[[holder + 1 for holder in holders if holder >= 0]].ravel().tolist()


def _records(stream: bytes, start: int) -> Iterator[_Record]:
    """The records from this byte to the end of the workbook's own part, or of a sheet."""
    while True:
        kind, length = unpack_from("<HH", stream, start)
        if kind == _END:
            return
        start += 4
        yield _Record(kind, stream[start : start + length])
        start += length
