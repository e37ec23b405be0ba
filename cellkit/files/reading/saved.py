"""A shop that cellkit saved: its columns are known, and every name is a name."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from ...errors import InputError, warn
from ...messages import Do
from ...shop.machine_table import Entry
from ...shop.names import natural_order
from ...shop.operations import Floats
from ...shop.shop import Shop, amended
from ...wording import listing
from .. import saved_shops as saving
from ..design_workbook import SAVED_QUANTITY
from ..saved_shops import FORMAT, HEADER, MACHINE_ROW, TABLE_TITLES, VERSION
from .headers import Wanted, key
from .machine_table import entries_in
from .source import Book
from .state import Reading
from .table import Table, text_of
from .values import amounts

_FORMAT_2_ROLES = {
    "part": "part",
    "order": "step",
    "machine": "machine",
    "quantity": "quantity",
    "alternative": saving.ROUTE,
    "time": saving.TIME,
    "preference": saving.RANK,
    "count": saving.COUNT,
}
_FORMAT_3_ROLES = {"setup": saving.SETUP, "lot": saving.LOT, "product": saving.PRODUCT}
_MARK = re.compile(rf"{FORMAT} (\S+)")
_HEADER_ROWS = 20  # at the top of a sheet, among which the header is looked for
_EXCEL_PRECISION = 1e-14  # Excel keeps 15 digits


def saved_table(book: Book, reading: Reading) -> tuple[Table, Wanted] | None:
    """The operations of a saved shop and the role of each column, or None for any other sheet.

    From format 2 on, a file says what it is, and may have been edited. Format 1 has no mark, and a
    user's export may have its headers. It counts as saved only if it is as the writer left it.
    """
    body = _under(book.sheets[reading.sheet](), "step")
    version = _version(body)
    roles = _FORMAT_2_ROLES if version in (None, 2) else _FORMAT_2_ROLES | _FORMAT_3_ROLES
    columns = _columns(body, roles)
    has_our_columns = version is not None or "count" in columns
    if not {"part", "machine"} <= set(columns):
        return None
    if not has_our_columns and not _is_format_1(book, body, reading):
        return None

    reading.saved = True
    reading.verbatim = True
    if body.delimiter == "," and not reading.decimal:
        reading.decimal = "."
    reading.notes.append("cellkit saved it, so every name is taken as it stands.")
    used_elsewhere = {at for at, title in enumerate(body.header) if _MARK.fullmatch(title)}
    is_machine = _is_machine_row(body)
    if is_machine.any():
        reading.leave_out(body, is_machine, "of the machine table, which is read apart")
        body = body.take(~is_machine)
        columns.pop("count", None)
        used_elsewhere |= set(_columns(body, TABLE_TITLES).values()) - {columns["machine"]}
    body = _without_columns(body, used_elsewhere)
    if "preference" in columns:
        rank = amounts(body, columns["preference"], "preference", reading)
        body = body.take(np.argsort(rank, kind="stable"))
    wanted = {role: body.header[column] for role, column in columns.items()}
    return body, {"alternative": False} | wanted


def saved_machine_table(book: Book, reading: Reading) -> list[Entry]:
    """The rows of the machine table that was saved below a shop's operations, if there are any."""
    body = _under(book.sheets[reading.sheet](), "step")
    body = replace(body.take(_is_machine_row(body)), delimiter=None)
    return entries_in(body, _columns(body, TABLE_TITLES), reading) if len(body) else []


def in_design(book: Book, reading: Reading) -> bool:
    """Whether the sheet that is read is the shop in a design's workbook."""
    return reading.sheet == "Operations" and {"Summary", "Machines", "Parts"} <= set(book.sheets)


def with_parts_sheet(book: Book, shop: Shop, replaced: bool = False) -> Shop:
    """The shop with the quantities that were edited on a design's sheet Parts.

    Args:
        book: The design's workbook.
        shop: The shop on its sheet Operations.
        replaced: Whether the user gave the shop instead. Then its own quantities hold.
    """
    body = _under(book.sheets[book.sheet_name("Parts")](), "part")
    if not {"part", "quantity"} <= set(body.header):
        return shop
    position, names = body.names(body.header.index("part"))
    part = np.append(pd.Index(shop.parts).get_indexer(names), -1)[position]
    body = body.take(part >= 0)
    part = part[part >= 0]

    column = body.header.index("quantity")
    on_parts = amounts(body, column, "quantity", Reading())
    in_shop = shop.arrays.quantity[part]
    # The first workbooks did not keep the saved quantity, so they cannot show which sheet changed.
    knows_saved = SAVED_QUANTITY in body.header and not replaced
    when_saved = in_shop
    if knows_saved:
        when_saved = amounts(body, body.header.index(SAVED_QUANTITY), "quantity", Reading())
    edited = _differ(on_parts, when_saved) & _differ(on_parts, in_shop)
    if not edited.any():
        return shop

    which = f"the quantity of part {listing([shop.parts[k] for k in part[edited]], quote=True)}"
    if replaced:
        return amended(shop, f"The given shop overrules {which} on the sheet Parts.")
    if not knows_saved or (edited & _differ(in_shop, when_saved)).any():
        note = f"The sheets Parts and Operations disagree on {which}. Operations is used."
        warn(f"{book.name}: {note}", Do("Give both the same quantity."))
        return amended(shop, note)
    body.require(edited & np.isnan(on_parts), column, "quantity")
    quantity = shop.arrays.quantity.copy()
    quantity[part[edited]] = on_parts[edited]
    return amended(shop, f"The sheet Parts has changed {which}.", quantity)


def _differ(one: Floats, other: Floats) -> np.ndarray:
    return ~np.isclose(one, other, rtol=_EXCEL_PRECISION, atol=0)


def _under(grid: Table, title: str) -> Table:
    """The rows under the first that has this title, or else under the very first."""
    for row in range(min(len(grid), _HEADER_ROWS)):
        if title in map(key, grid.line(row)):
            return grid.below(row)
    return grid.below(0) if len(grid) else grid


def _version(body: Table) -> int | None:
    """The format that the header names, if it names one. A later one than ours is refused."""
    for title in body.header:
        mark = _MARK.fullmatch(title)
        if mark is None:
            continue
        if mark[1] not in map(str, range(2, VERSION + 1)):
            raise InputError(
                f"{body.source} is in {title}, and this cellkit reads up to format {VERSION}.",
                Do("Update cellkit."),
            )
        return int(mark[1])
    return None


def _columns(body: Table, titles: dict[str, str]) -> dict[str, int]:
    """Where each of the titles is, for those that the header has."""
    by_key = {key(title): at for at, title in enumerate(body.header)}
    return {role: by_key[key(title)] for role, title in titles.items() if key(title) in by_key}


def _is_machine_row(body: Table) -> np.ndarray:
    """Which rows belong to the machine table: they have no part, and say so as their step."""
    columns = _columns(body, _FORMAT_2_ROLES)
    if _version(body) in (None, 2) or "order" not in columns:
        return np.zeros(len(body), dtype=bool)
    says_so = body.values == MACHINE_ROW
    return says_so[body.codes[:, columns["order"]]] & (body.codes[:, columns["part"]] == 0)


def _without_columns(body: Table, columns: set[int]) -> Table:
    """The table without the headers of some empty columns, and with any name allowed.

    A name that we saved may hold commas and line breaks, so the delimiter is forgotten too.
    """
    header = tuple("" if at in columns else title for at, title in enumerate(body.header))
    return replace(body, header=header, delimiter=None)


def _is_format_1(book: Book, body: Table, reading: Reading) -> bool:
    if not book.ours or body.header != HEADER:
        return False
    return in_design(book, reading) or _is_as_written(body)


def _is_as_written(body: Table) -> bool:
    """Whether parts are in their order, steps run from 1, and nothing is left to the row above."""
    part, parts, _ = body.distinct(HEADER.index("part"))
    position, steps, _ = body.distinct(HEADER.index("step"))
    numbers = [int(text) if text.isdecimal() else 0 for text in map(text_of, steps)]
    step = np.array([*numbers, 0])[position]  # 0 stands for a word or a blank
    starts_part = np.diff(part, prepend=-1) != 0
    counts_on = np.where(starts_part, step, np.diff(step, prepend=0)) == 1
    if not ((counts_on & (part >= 0)) | (step == 0)).all():
        return False
    if not body.codes[part >= 0, HEADER.index("quantity")].all():
        return False
    return natural_order(list(map(str, parts))) == list(range(len(parts)))
