"""Names, counts and amounts as a message or a summary writes them."""

from collections.abc import Collection, Iterable
from itertools import islice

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


def braces(cells: Iterable[Collection[str]]) -> str:
    """Cells as the course writes them.

    >>> braces([("1", "7"), ("4", "6")])
    '{1, 7} {4, 6}'
    """
    return " ".join("{" + ", ".join(cell) + "}" for cell in cells)
