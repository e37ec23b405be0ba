"""What calamine leaves out of Excel's binary workbooks. Record numbers are those of [MS-XLS]
and [MS-XLSB]."""

import re
from collections.abc import Iterator
from struct import unpack_from
from zipfile import ZipFile

import numpy as np

from .marks import BUILT_IN, UNCALCULATED, Marks, check_span, failed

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
            starts += unpack_from("<I", body)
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


def xlsb_marks(files: ZipFile, index: int, source: str) -> Marks:
    """The marks of the sheet at this position."""
    sheet = [body for kind, body in _items(files.read("xl/workbook.bin")) if kind == 156][index]
    link = re.search(
        f'<[^<]*Id="{_text(sheet, 8)}"[^>]*', files.read("xl/_rels/workbook.bin.rels").decode()
    )
    (path,) = re.findall(r'Target="(?:/xl/)?([^"]*)', link[0] if link else "")
    codes, layouts = dict(BUILT_IN), []
    for kind, body in _items(files.read("xl/styles.bin")):
        if kind == 44:
            codes[unpack_from("<H", body)[0]] = _text(body, 2)
        elif kind == 47 and body[:2] != b"\xff\xff":  # a cell's style, and not a named one
            layouts.append(codes.get(unpack_from("<H", body, 2)[0], ""))
    marks, row, width = Marks(), 0, 0
    for kind, body in _items(files.read(f"xl/{path}")):
        if kind == 0:
            (row,) = unpack_from("<I", body)
        elif 2 <= kind <= 11:  # a cell with a value
            column, style = unpack_from("<IH", body)
            check_span(row + 1, width := max(width, column + 1), source)
            if kind in (3, 11):
                marks.values[row, column] = failed(_ERRORS.get(body[8], "#N/A"))
            elif layouts[style]:
                marks.layouts[row, column] = layouts[style]
        elif kind == 176:
            top, bottom, left, right = unpack_from("<4I", body)
            marks.merges.append(((top, left), (bottom, right)))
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


def _items(part: bytes) -> Iterator[tuple[int, bytes]]:
    """The records of an xlsb part, whose number and length take seven bits of each byte."""
    at, head = 0, re.compile(rb"([\x80-\xff]?.)([\x80-\xff]{0,3}.)", re.DOTALL)
    while found := head.match(part, at):
        kind, size = (sum((b & 127) << 7 * k for k, b in enumerate(g)) for g in found.groups())
        yield kind, part[found.end() : (at := found.end() + size)]


def _text(body: bytes, at: int) -> str:
    return body[at + 4 : at + 4 + 2 * unpack_from("<I", body, at)[0]].decode("utf-16-le")
