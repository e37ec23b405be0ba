"""Which column holds the quantities, when the user has not said so."""

import re

import numpy as np

from ...errors import InputError
from ...helpers.wording import listing
from ...messages import Set
from .. import headers
from ..headers import Wanted
from ..state import Reading
from ..table import Table
from ..values import is_numeric
from .groups import from_above, pair_codes

# Titles, in the form of `headers.key`, of the number of pieces that are made together.
_LOT = re.compile(
    r"^(?!.*(no|nr|num|number|id)$).*(^lots?|lotsiz|lotq|^los|losgr|lote|lott|delot|batch|partia"
    r"|partii|dávk|serie|партия|партии|로트|ロット|批量)"
)
# Titles of numbers that count pieces, but never the pieces that are to be made.
_NEVER_THE_QUANTITY = re.compile(
    r"^m[ií]n|m[ií]n$|m[ií]nim|mindest|min(batch|lot|q|ord)|^max|max$|m[aá]xim|^moq|мин|最小|最低|최소"
    r"|c[iy][ck]l|zykl|takt|цикл|cavit|nest|^qtyper$|per(hour|hr|min|shift|box|pallet|unit|assem)"
    r"|scrap|reject|ausschuss|mrb|stock|bestand|onhand|basis|^base|pack|container|transfer|multiple"
)
_SAMPLE = 20  # this many cells show whether a column holds numbers


def is_lot_title(title: str) -> bool:
    """Whether a header says that its column holds lot sizes.

    >>> is_lot_title("Lot Size"), is_lot_title("Lot No"), is_lot_title("Annual Qty")
    (True, False, False)
    """
    return bool(_LOT.match(headers.key(title)))


def is_never_quantity(title: str) -> bool:
    """Whether a header names a limit, a rate or a loss.

    >>> is_never_quantity("Min Batch Qty"), is_never_quantity("Qty per Cycle")
    (True, True)
    """
    return bool(_NEVER_THE_QUANTITY.search(headers.key(title)))


def choose_quantity(table: Table, part: int, wanted: Wanted, reading: Reading) -> int | None:
    """The column of quantities. If another column could hold them too, the user is told.

    A demand goes before a lot size, so of "Lot Size" and "Annual Qty" the second is used.
    """
    titled = headers.candidates(table, "quantity", wanted)
    if not titled and "lot" not in wanted:
        return None
    named = {c for name in wanted.values() for c in headers.named_columns(table.header, name)}
    rivals = [c for c in _sound_like_quantities(table) if c not in named]
    if set(rivals) - set(titled):
        rivals = [c for c in rivals if c in titled or _is_one_for_each_part(table, c, part)]
    demands = [c for c in titled if not is_lot_title(table.header[c])]
    demands = demands or [c for c in rivals if not is_lot_title(table.header[c])][:1]
    chosen = headers.column(table, "quantity", wanted, demands or titled)
    if chosen is not None:
        others = [c for c in rivals if (table.codes[:, c] != table.codes[:, chosen]).any()]
        if others:
            reading.doubt(_two_quantities(table, chosen, others))
    return chosen


def _two_quantities(table: Table, chosen: int, others: list[int]) -> InputError:
    title = table.header[chosen]
    rivals = [table.header[c] for c in others]
    lots = list(filter(is_lot_title, rivals))
    remedies = [Set("quantity", [title, *rivals], "to choose one")]
    if lots:
        remedies.append(Set("lot", lots, "to use the lot sizes as well"))
    return InputError(
        f"{table.source}: the quantity is taken from column {title!r}, but could also be in "
        f"{listing(rivals, quote=True)}.",
        *remedies,
    )


def doubt_ones(table: Table, reading: Reading) -> None:
    """Doubt that each quantity is 1, if an unused column of numbers could hold the quantities."""
    free = reading.free(table)
    columns = {c for c in _sound_like_quantities(table) if c in free}
    part = reading.columns.get("part")
    if part is not None and headers.header_score(table.header) < 2:  # the language is unknown
        columns |= {c for c in free if _holds_amounts_of_parts(table, c, part)}
    titles = sorted((table.header[c] for c in sorted(columns)), key=is_lot_title)
    if titles:
        fact = f"each quantity is 1, and column {listing(titles, quote=True)} is not used."
        fault = InputError(
            f"{table.source}: {fact}",
            Set("quantity", titles, "if it holds the quantities"),
            Set("quantity", [False], "to confirm that there are none"),
        )
        reading.doubts.append(fault)


def _sound_like_quantities(table: Table) -> list[int]:
    """The columns of numbers whose headers suggest quantities."""
    return [
        column
        for column, title in enumerate(table.header)
        if headers.hints(title, "quantity") or "quantity" in headers.roles(title)
        if not is_never_quantity(title)
        if any(map(is_numeric, table.texts(column, _SAMPLE)))
    ]


def _holds_amounts_of_parts(table: Table, column: int, part: int) -> bool:
    """Whether a column has one whole number for each part. Unlike codes, they differ in length."""
    title = table.header[column]
    if headers.hints(title, "amount") or is_never_quantity(title):
        return False
    texts = table.texts(column)
    is_whole = all(map(str.isdecimal, texts))
    lengths = set(map(len, texts))
    return is_whole and len(lengths) > 1 and _is_one_for_each_part(table, column, part)


def _is_one_for_each_part(table: Table, column: int, part: int) -> bool:
    """Whether no part has two different values in a column. Blanks do not count."""
    owner = from_above(table.codes[:, part] - 1)
    filled = table.codes[:, column] > 0
    pairs = pair_codes(owner[filled], table.codes[filled, column])
    return bool(pairs.max(initial=-1) + 1 == len(np.unique(owner[filled])))
