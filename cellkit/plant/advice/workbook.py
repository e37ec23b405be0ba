"""`read_advice`: the workbook of advice, edited or not, back as advice."""

import json
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...errors import InputError
from ...files.reading.reading import read_book
from ...files.reading.source import Book, open_book
from ...files.reading.state import Reading
from ...messages import Call, Do
from ...shop.shop import Shop, check_shop
from .advice import Advice, _arrays, given_advice
from .evidence import Evidence, Tried
from .given import placement_of, shared_types
from .sheets import FORMAT, PLACEMENT, RECORD, VERSION, fingerprint

_SAVE_AGAIN = Do("Save the advice again.")


class _Record(NamedTuple):
    """What `sheets` keeps on the sheet Record."""

    fingerprint: int
    settings: dict[str, Any]
    bought: dict[str, int]
    evidence: Evidence
    operation_cell: list[int]


def read_advice(path: Any, shop: Shop | None = None) -> Advice:
    """Load a workbook from `Advice.to_excel`.

    An unedited workbook gives the advice that was saved. If the sheet Placement or Operations was
    edited, the cells are judged as they now stand, and count as not tested on unseen parts.

    Args:
        path: The workbook, as a path or as an open or uploaded file.
        shop: A shop to use in place of the workbook's sheet Operations.

    Returns:
        The advice. Its `shop` is the whole shop, with its machine table.
    """
    book = path if isinstance(path, Book) else open_book(path)
    record = _read_record(book)
    if shop is None:
        shop = read_book(book, book.sheet_name("Operations"), {}, Reading())
    check_shop(shop)
    table = _read_placement(book)
    try:
        placement = placement_of(shop, table, shared_types(shop, None), record.bought)
    except InputError as error:
        raise InputError(error.message.after(f"{book.name}, sheet {PLACEMENT!r}: ")) from None
    if fingerprint(placement) != record.fingerprint:
        return given_advice(placement, record.settings["max_size"])
    saved = replace(placement, operation_cell=np.array(record.operation_cell, dtype=np.int64))
    return Advice(*_arrays(saved), record.evidence, record.settings)


def _read_record(book: Book) -> _Record:
    lines = _lines(book, RECORD) if RECORD in book.sheets else []
    if not lines or lines[0][0] != FORMAT:
        raise InputError(
            f"{book.name} has no sheet {RECORD!r} from cellkit, so it holds no saved advice.",
            Call("read_design", purpose="for the workbook of a design or a plan"),
            Call("read_shop", purpose="to read routings"),
        )
    version = "".join(lines[0][1:])
    if version != str(VERSION):
        raise InputError(
            f"{book.name} has format {version!r}, and this cellkit reads format {VERSION}.",
            Do("Update cellkit."),
        )
    try:
        saved = json.loads("".join(line[0][1:] for line in lines if line[0].startswith("|")))
        record = _Record(**saved)
        evidence = Evidence(**saved["evidence"])
    except (ValueError, TypeError):
        raise InputError(f"{book.name}: the sheet {RECORD!r} was changed.", _SAVE_AGAIN) from None

    # JSON has no tuples.
    if record.settings["shared"] is not None:
        record.settings["shared"] = tuple(record.settings["shared"])
    tried = tuple(Tried(*each) for each in evidence.tried)
    evidence = evidence._replace(uncertain=tuple(evidence.uncertain), tried=tried)
    return record._replace(evidence=evidence)


def _read_placement(book: Book) -> pd.DataFrame:
    """The sheet as a table for `placement_of`, which checks it."""
    lines = _lines(book, book.sheet_name(PLACEMENT))
    if not lines:
        raise InputError(f"{book.name}: the sheet {PLACEMENT!r} is empty.", _SAVE_AGAIN)
    header = [title.strip().lower() for title in lines[0]]
    table = pd.DataFrame(lines[1:], columns=header, dtype=object)
    if header.count("count") == 1:
        counts = [int(text) if text.isdecimal() else text or None for text in table["count"]]
        table["count"] = pd.Series(counts, dtype=object)
    return table


def _lines(book: Book, title: str) -> list[list[str]]:
    table = book.sheets[title]()
    lines = (table.line(row) for row in range(len(table)))
    return [line for line in lines if any(line)]
