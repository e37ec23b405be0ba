"""Names, counts and amounts as a message or a summary writes them."""

from collections.abc import Collection, Iterable
from itertools import islice


def listing(names: Collection[str], most: int = 8, quote: bool = False) -> str:
    """Names for a message or a summary, cut short with a count.

    >>> listing("abcde", most=3)
    'a, b, c and 2 more'
    """
    shown = ", ".join(
        repr(short(name, 100) if len(name) > 100 else name) if quote else name
        for name in islice(names, most)
    )
    return shown if len(names) <= most else f"{shown} and {len(names) - most:,} more"


def short(name: str, most: int) -> str:
    """A name on one line, with its middle left out if it is long."""
    name = " ".join(name.split())
    return name if len(name) <= most else f"{name[: most * 2 // 3]}…{name[1 - most // 3 :]}"


def counted(count: float, noun: str) -> str:
    """A count with its noun.

    >>> counted(1, "cell"), counted(2572, "move")
    ('1 cell', '2,572 moves')
    """
    return f"{amount(count)} {noun}{'' if count == 1 else 's'}"


def amount(value: float) -> str:
    """A count or a quantity for people to read."""
    return f"{value:,.0f}" if value == int(value) or value >= 1e5 else f"{value:,.6g}"


def braces(cells: Iterable[Collection[str]]) -> str:
    """Cells as the course writes them.

    >>> braces([("1", "7"), ("4", "6")])
    '{1, 7} {4, 6}'
    """
    return " ".join("{" + ", ".join(cell) + "}" for cell in cells)
