"""A shop that cellkit saved: its columns are known, and every name is a name."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from ..design.sheets import SAVED_QUANTITY
from ..errors import InputError, warn
from ..helpers.wording import listing
from ..shop.names import natural_order
from ..shop.operations import Floats
from ..shop.saving import COUNT, FORMAT, HEADER, RANK, ROUTE, TIME, VERSION
from ..shop.shop import Shop, amended
from .headers import Wanted, key
from .source import Book
from .table import Table
from .values import Reading, amounts

_ROLES = dict(zip(("part", "order", "machine", "quantity"), HEADER, strict=True))
_ROLES |= {"alternative": ROUTE, "time": TIME, "preference": RANK, "count": COUNT}


def saved_table(book: Book, reading: Reading) -> tuple[Table, Wanted] | None:
    """The rows of a saved shop and the role of each column, or None for any other sheet.

    Format 2 says what it is, and may have been edited. Format 1 has no mark, and a user's export
    may have its headers. It counts as saved only if it is just what the writer would write.
    """
    grid = book.sheets[reading.sheet]()
    body = _under(grid, "step")
    marks = [title for title in body.header if re.fullmatch(rf"{FORMAT} \S+", title)]
    if marks and marks not in ([f"{FORMAT} 2"], [f"{FORMAT} {VERSION}"]):
        raise InputError(
            f"{grid.source} is in {marks[0]}, and this cellkit reads up to format {VERSION}. "
            "Update cellkit."
        )
    titles = {key(title): title for title in body.header}
    wanted = {role: titles[key(title)] for role, title in _ROLES.items() if key(title) in titles}
    first = book.ours and body.header == HEADER and (in_design(book, reading) or _as_written(body))
    if not (marks or first or "count" in wanted) or not {"part", "machine"} <= {*wanted}:
        return None
    reading.saved = reading.verbatim = True
    reading.decimal = reading.decimal or ("." if body.delimiter == "," else None)
    reading.notes.append("cellkit saved it, so every name is taken as it stands.")
    header = tuple("" if title in marks else title for title in body.header)
    body = replace(body, header=header, delimiter=None)  # a name may hold commas and line breaks
    if "preference" in wanted:
        rank = amounts(body, header.index(wanted["preference"]), "preference", reading)
        body = body.take(np.argsort(rank, kind="stable"))
    return body, {"alternative": False} | wanted


def in_design(book: Book, reading: Reading) -> bool:
    """Whether the sheet that is read is the shop in a design's workbook."""
    return reading.sheet == "Operations" and {"Summary", "Machines", "Parts"} <= {*book.sheets}


def with_parts_sheet(book: Book, shop: Shop, replaced: bool = False) -> Shop:
    """The shop with the quantities that were edited on a design's sheet Parts.

    `replaced` says that the user gave the shop, and then its own quantities hold.
    """
    body = _under(book.sheets[book.sheet_name("Parts")](), "part")
    if not {"part", "quantity"} <= {*body.header}:
        return shop
    index, names = body.names(body.header.index("part"))
    known = np.append(pd.Index(shop.parts).get_indexer(names), -1)[index]
    body, known, column = body.take(known >= 0), known[known >= 0], body.header.index("quantity")
    given = amounts(body, column, "quantity", Reading())
    saved = own = shop.arrays.quantity[known]
    if informed := SAVED_QUANTITY in body.header and not replaced:
        saved = amounts(body, body.header.index(SAVED_QUANTITY), "quantity", Reading())

    def differ(one: Floats, other: Floats) -> np.ndarray:
        return ~np.isclose(one, other, rtol=1e-14, atol=0)  # Excel keeps 15 digits

    edited = differ(given, saved) & differ(given, own)
    if not edited.any():
        return shop
    which = f"the quantity of part {listing([shop.parts[k] for k in known[edited]], quote=True)}"
    if replaced:
        return amended(shop, f"The given shop overrules {which} on the sheet Parts.")
    if not informed or (edited & differ(own, saved)).any():
        note = f"The sheets Parts and Operations disagree on {which}. Operations is used."
        warn(f"{book.name}: {note} Give both the same quantity.")
        return amended(shop, note)
    body.require(edited & np.isnan(given), column, "quantity")
    quantity = shop.arrays.quantity.copy()
    quantity[known[edited]] = given[edited]
    return amended(shop, f"The sheet Parts has changed {which}.", quantity)


def _under(grid: Table, title: str) -> Table:
    """The rows under the first that has this title."""
    rows = (k for k in range(min(len(grid), 20)) if title in map(key, grid.line(k)))
    return grid.below(next(rows, 0)) if len(grid) else grid


def _as_written(body: Table) -> bool:
    """Whether parts are in their order, steps run from 1, and nothing is left to the row above."""
    (part, parts, _), (index, steps, _) = body.distinct(0), body.distinct(1)
    step = np.array([*(int(s) if str(s).removesuffix(".0").isdecimal() else 0 for s in steps), 0])
    first = np.diff(part, prepend=-1) != 0
    counts = np.where(first, step[index], np.diff(step[index], prepend=0)) == 1
    return bool(
        natural_order([*map(str, parts)]) == [*range(len(parts))]
        and ((counts & (part >= 0)) | (step[index] == 0)).all()
        and body.codes[part >= 0, 3].all()
    )
