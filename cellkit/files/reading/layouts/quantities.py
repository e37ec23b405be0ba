"""Which column holds the quantities, when the user has not said so."""

import re
from collections.abc import Collection

import numpy as np

from ....errors import InputError
from ....messages import Change
from ....shop.operations import Floats
from ....wording import listing
from .. import headers
from ..headers import Wanted
from ..state import Reading
from ..table import Table
from ..values import as_number, is_numeric
from ..vocabulary import topic_of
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
_COUNTS_PIECES = ("quantity", "pieces")  # topics of headers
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


def is_demand_title(title: str) -> bool:
    """Whether a header sounds like the number of pieces that are to be made, in any language."""
    is_something_else = is_never_quantity(title) or is_lot_title(title)
    return topic_of(title) in _COUNTS_PIECES and not is_something_else


def choose_quantity(table: Table, part: int, wanted: Wanted, reading: Reading) -> int | None:
    """The column of quantities. If another column could hold them too, the user is told.

    A demand goes before a lot size, so of "Lot Size" and "Annual Qty" the second is used.
    """
    titled = headers.candidates(table, "quantity", wanted)
    if not titled and "lot" not in wanted:
        return None
    named = {c for name in wanted.values() for c in headers.named_columns(table.header, name)}
    free = [c for c in range(table.width) if c not in named and c != part]
    rivals = _titled_quantities(table, free, part, titled)
    demands = _without_lots(table, titled) or _without_lots(table, rivals)[:1]
    chosen = headers.column(table, "quantity", wanted, demands or titled)
    if chosen is None:
        return None
    if not demands:  # a lot size is the quantity only for want of a better column
        rivals += _larger_amounts(table, free, part, chosen)
    others = [c for c in rivals if (table.codes[:, c] != table.codes[:, chosen]).any()]
    if others:
        reading.doubt(_two_quantities(table, chosen, others))
    return chosen


def likely_quantities(table: Table, columns: list[int], part: int) -> list[int]:
    """Those of `columns` that could hold the parts' quantities, the likeliest first.

    Columns whose headers say so come first, then the others, and then lot sizes. Among equals the
    larger amounts come first, since a year's demand says more than a month's.
    """
    titled = _titled_quantities(table, columns, part)
    untitled = [c for c in columns if c not in titled and _holds_amounts_of_parts(table, c, part)]

    def rank(column: int) -> tuple[bool, bool, float]:
        total = np.nansum(_numbers_in(table, column))
        return is_lot_title(table.header[column]), column in untitled, -total

    return sorted([*titled, *untitled], key=rank)


def _without_lots(table: Table, columns: list[int]) -> list[int]:
    return [column for column in columns if not is_lot_title(table.header[column])]


def _two_quantities(table: Table, chosen: int, others: list[int]) -> InputError:
    title = table.header[chosen]
    rivals = [table.header[c] for c in others]
    lots = list(filter(is_lot_title, rivals))
    remedies = [Change("set", "quantity", [title, *rivals], "to choose one")]
    if lots:
        remedies.append(Change("set", "lot", lots, "to use the lot sizes as well"))
    return InputError(
        f"{table.source}: the quantity is taken from column {title!r}, but could also be in "
        f"{listing(rivals, quote=True)}.",
        *remedies,
    )


def doubt_ones(table: Table, reading: Reading) -> None:
    """Doubt that each quantity is 1, if an unused column of numbers could hold the quantities."""
    free = reading.free(table) if table.header else []
    part = reading.columns.get("part")
    columns = [c for c in free if _sounds_like_quantities(table, c)]
    if part is not None:
        is_foreign = headers.header_score(table.header) < 2
        rank = likely_quantities if is_foreign else _titled_quantities
        columns = list(dict.fromkeys([*rank(table, free, part), *columns]))
    titles = sorted((table.header[c] for c in columns), key=is_lot_title)
    if titles:
        fact = f"each quantity is 1, and column {listing(titles, quote=True)} is not used."
        fault = InputError(
            f"{table.source}: {fact}",
            Change("set", "quantity", titles, "if it holds the quantities"),
            Change("set", "quantity", [False], "to confirm that there are none"),
        )
        reading.doubts.append(fault)


def _titled_quantities(
    table: Table, columns: list[int], part: int, known: Collection[int] = ()
) -> list[int]:
    """The columns whose headers suggest quantities, and which have one number for each part.

    That is taken for granted of the `known` ones, which are checked when they are read.
    """
    return [
        column
        for column in columns
        if _sounds_like_quantities(table, column)
        if column in known or is_one_for_each_part(table, column, part)
    ]


def _sounds_like_quantities(table: Table, column: int) -> bool:
    """Whether a column has numbers, and a header that suggests quantities."""
    title = table.header[column]
    if is_never_quantity(title):
        return False
    is_known = headers.hints(title, "quantity") or "quantity" in headers.roles(title)
    if not is_known and topic_of(title) not in _COUNTS_PIECES:
        return False
    return any(map(is_numeric, table.texts(column, _SAMPLE)))


def _larger_amounts(table: Table, columns: list[int], part: int, lot: int) -> list[int]:
    """The columns that could be a demand under any header, since it is at least the lot size."""
    lots = _numbers_in(table, lot)
    return [
        column
        for column in columns
        if not _sounds_like_quantities(table, column)
        if _holds_amounts_of_parts(table, column, part)
        if not (_numbers_in(table, column) < lots).any()
    ]


def _numbers_in(table: Table, column: int) -> Floats:
    """A column's numbers, with NaN for anything else."""
    position, values, _ = table.distinct(column)
    return np.array([*(as_number(value, ".") for value in values), np.nan])[position]


def _holds_amounts_of_parts(table: Table, column: int, part: int) -> bool:
    """Whether a column has one whole number for each part. Unlike codes, they differ in length."""
    title = table.header[column]
    if not title or headers.hints(title, "amount") or is_never_quantity(title):
        return False
    if topic_of(title) not in (None, *_COUNTS_PIECES) and not is_lot_title(title):
        return False
    texts = table.texts(column)
    is_whole = all(map(str.isdecimal, texts))
    lengths = set(map(len, texts))
    return is_whole and len(lengths) > 1 and is_one_for_each_part(table, column, part)


def is_one_for_each_part(table: Table, column: int, part: int) -> bool:
    """Whether no part has two different values in a column. Blanks do not count."""
    owner = from_above(table.codes[:, part] - 1)
    filled = table.codes[:, column] > 0
    pairs = pair_codes(owner[filled], table.codes[filled, column])
    return bool(pairs.max(initial=-1) + 1 == len(np.unique(owner[filled])))
