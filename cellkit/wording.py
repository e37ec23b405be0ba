"""Names, counts, amounts and shares as a message or a summary writes them."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import islice

import numpy as np

Sentences = Iterator[str]

_LONGEST_QUOTED = 100  # characters
_NO_DECIMALS_FROM = 100_000


def listing(names: Collection[str], most: int = 8, quote: bool = False) -> str:
    """Names for a message or a summary, cut short with a count.

    >>> listing("abcde", most=3)
    'a, b, c and 2 more'
    """
    first = islice(names, most)
    shown = ", ".join(map(_quoted, first) if quote else first)
    return shown if len(names) <= most else f"{shown} and {len(names) - most:,} more"


def short(name: str, most: int) -> str:
    """A name on one line, with its middle left out if it is long."""
    name = " ".join(name.split())
    if len(name) <= most:
        return name
    head = most * 2 // 3
    tail = most // 3 - 1
    return f"{name[:head]}…{name[-tail:]}"


def _quoted(name: str) -> str:
    return repr(short(name, _LONGEST_QUOTED) if len(name) > _LONGEST_QUOTED else name)


def counted(count: float, noun: str) -> str:
    """A count with its noun.

    >>> counted(1, "cell"), counted(2572, "move")
    ('1 cell', '2,572 moves')
    """
    return f"{amount(count)} {noun}{'' if count == 1 else 's'}"


def amount(value: float) -> str:
    """A count or a quantity for people to read."""
    return f"{value:,.0f}" if value == int(value) or value >= _NO_DECIMALS_FROM else f"{value:,.6g}"


def rounded(value: float, digits: int = 3) -> str:
    """An estimate to a few significant digits. The digits before the point are all kept.

    >>> rounded(36.85176, 4), rounded(12345.6), rounded(0.0000662)
    ('36.85', '12,346', '0.0000662')
    """
    if abs(value) >= 10 ** (digits - 1):
        return f"{value:,.0f}"
    return np.format_float_positional(round(value, 9), digits, fractional=False, trim="-")


def percent(share: float) -> str:
    """A share in whole percent. Only none and all are written as 0% and 100%.

    >>> percent(0.856), percent(0.998), percent(0.001), percent(1)
    ('86%', 'over 99%', 'under 1%', '100%')
    """
    share = round(share, 9)
    if 0 < share < 0.01:
        return "under 1%"
    if 0.99 < share < 1:
        return "over 99%"
    return f"{share:.0%}"


def series(items: Sequence[str], word: str = "and") -> str:
    """A few items as a sentence lists them.

    >>> series(["Saw", "Mill", "Drill"]), series(["Saw"])
    ('Saw, Mill and Drill', 'Saw')
    """
    *others, last = items
    return f"{', '.join(others)} {word} {last}" if others else last


def with_count(name: str, count: int) -> str:
    """A machine type with its number of machines.

    >>> with_count("Saw", 1), with_count("Mill", 2)
    ('Saw', 'Mill ×2')
    """
    return name if count == 1 else f"{name} ×{count}"


def called(kind: str, name: str) -> str:
    """A name in a sentence, where a bare number would read as a count.

    >>> called("machine", "7"), called("machine", "Saw")
    ('machine 7', 'Saw')
    """
    return f"{kind} {name}" if name[:1].isdigit() else name


def braces(cells: Iterable[Collection[str]]) -> str:
    """Cells as the course writes them.

    >>> braces([("1", "7"), ("4", "6")])
    '{1, 7} {4, 6}'
    """
    return " ".join("{" + ", ".join(cell) + "}" for cell in cells)
