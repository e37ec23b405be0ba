"""What calamine leaves out of an old Excel workbook. Record numbers are those of [MS-XLS]."""

import re
from collections.abc import Iterator
from struct import unpack_from

import numpy as np

from .marks import BUILT_IN, UNCALCULATED, Marks, failed

_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!"}
_FORMULA, _END, _SHEET, _NUMBERS, _STYLE = 0x06, 0x0A, 0x85, 0xBD, 0xE0
_NUMBER, _FLAG, _SHORT_NUMBER, _FORMAT = 0x203, 0x205, 0x27E, 0x41E


def xls_marks(data: bytes, index: int) -> Marks:
    """The marks of the sheet at this position."""
    stream, codes, layouts, starts = _stream(data), dict(BUILT_IN), [], []
    for kind, body in _records(stream, 0):
        if kind == _FORMAT:  # Excel 95 has a shorter count of letters, and no flags
            text = body[5 if stream[5] == 6 else 3 :].replace(b"\0", b"")
            codes[unpack_from("<H", body)[0]] = text.decode("latin-1")
        elif kind == _STYLE:
            layouts.append(codes.get(unpack_from("<H", body, 2)[0], ""))
        elif kind == _SHEET:
            starts.append(unpack_from("<I", body)[0])
    marks, results = Marks(), {}
    for kind, body in _records(stream, starts[index]):
        if kind in (_FORMULA, _FLAG, _NUMBER, _SHORT_NUMBER, _NUMBERS):
            row, column = place = unpack_from("<HH", body)
            for k in range(len(body) // 6 - 1 if kind == _NUMBERS else 1):
                if layout := layouts[unpack_from("<H", body, 4 + 6 * k)[0]]:
                    marks.layouts[row, column + k] = layout
            if kind == _FORMULA:
                results[place] = body[6] if body[12:14] == b"\xff\xff" else 0
            if (kind == _FLAG and body[7]) or results.get(place) == 2:
                marks.values[place] = failed(_ERRORS.get(body[6 if kind == _FLAG else 8], "#N/A"))
    if {*results.values()} == {3} and b"\xc1\x01\x08\x00" not in stream:
        marks.values |= dict.fromkeys(results, UNCALCULATED)  # all empty, and never calculated
    return marks


def _stream(data: bytes) -> bytes:
    """The workbook's records, gathered from the sectors of its compound file."""
    size = 1 << data[30]
    sectors = np.frombuffer(data + bytes(-len(data) % size), "<i4").reshape(-1, size // 4)
    table, more = sectors[0, 19:128].tolist(), sectors[0, 17]
    for _ in range(min(sectors[0, 18], len(sectors))):
        *entries, more = sectors[more + 1].tolist()
        table += entries
    following = sectors[[k + 1 for k in table if k >= 0]].ravel().tolist()
    start = next(re.finditer(rb"\x09\x08[\x08\x10]\0\0[\x05\x06]\x05\0", data)).start()
    chain = [start // size]
    while following[chain[-1] - 1] >= 0 and len(chain) < len(sectors):
        chain.append(following[chain[-1] - 1] + 1)
    return sectors[chain].tobytes()[start % size :]


def _records(stream: bytes, at: int) -> Iterator[tuple[int, bytes]]:
    while (head := unpack_from("<HH", stream, at))[0] != _END:
        yield head[0], stream[at + 4 : (at := at + 4 + head[1])]
